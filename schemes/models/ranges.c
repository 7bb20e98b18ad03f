/* Sorts the keys by hash once, so that the load of any range is a difference of two sums. */
#include "schemes/models/ranges.h"

#include <stdlib.h>

#include "schemes/base/number.h"
#include "schemes/table/ring.h"

/* The workload's keys in order of hash. */
struct sorted_keys {
    struct hs_points keys; /* an "owner" is the key's number */
    uint64_t *amounts;     /* by key number */
    uint64_t *sums;        /* of the amounts before each place in `keys` */
    bool by_requests;
    double limit; /* in the units of the amounts */
};

static void collect_keys(void *context, const uint64_t *hashes, const uint64_t *requests,
                         size_t count)
{
    struct sorted_keys *sorted = context;
    for (size_t i = 0; i < count; i++) {
        const size_t key = sorted->keys.count++;
        sorted->keys.positions[key] = hashes[i];
        sorted->keys.owners[key] = (uint32_t)key;
        sorted->amounts[key] = sorted->by_requests ? requests[i] : 1;
    }
}

/* Where popularity gives no whole requests, there are as many requests as keys. */
static double limit_of(const struct hs_spec *spec, const struct hs_demand *demand, bool by_requests)
{
    const double limit = hs_spec_number(spec, "limit");
    const double total = (double)(by_requests ? demand->requests : demand->keys);
    if (limit < 1)
        return hs_snap_to_whole(limit * total);
    if (by_requests && demand->one_request > 1)
        return limit * (double)demand->one_request;
    return limit * (total / (double)demand->keys);
}

static bool sort_keys(struct sorted_keys *sorted, const struct hs_placement *p,
                      struct hs_arena *memory, struct hs_error *error)
{
    const struct hs_workload *workload = p->context.workload;
    const uint64_t count = workload->demand.keys;
    if (count > HS_MAX_RING_POINTS)
        return hs_reject(error, "split holds its keys in memory, and takes %d at most",
                         HS_MAX_RING_POINTS);
    sorted->by_requests = hs_spec_is(p->spec, "by", "requests");
    sorted->limit = limit_of(p->spec, &workload->demand, sorted->by_requests);
    sorted->keys.positions = hs_arena_alloc(memory, count, sizeof(uint64_t), error);
    sorted->keys.owners = hs_arena_alloc(memory, count, sizeof(uint32_t), error);
    sorted->amounts = hs_arena_alloc(memory, count, sizeof(uint64_t), error);
    sorted->sums = hs_arena_alloc(memory, count + 1, sizeof(uint64_t), error);
    if (!sorted->keys.positions || !sorted->keys.owners || !sorted->amounts || !sorted->sums)
        return false;

    workload->scan(workload, &p->hasher, collect_keys, sorted);
    if (!hs_sort_points(sorted->keys, error))
        return false;
    for (size_t i = 0; i < count; i++)
        sorted->sums[i + 1] = sorted->sums[i] + sorted->amounts[sorted->keys.owners[i]];
    return true;
}

/* The keys of a range are those from `begin` up to, but not including, `end`. */
struct range_span {
    size_t begin, end;
};

static struct range_span span_of(const struct sorted_keys *sorted, const struct hs_range *range)
{
    const struct hs_points keys = sorted->keys;
    return (struct range_span){
        hs_bisect(keys.positions, 0, keys.count, range->first),
        range->last == UINT64_MAX ? keys.count
                                  : hs_bisect(keys.positions, 0, keys.count, range->last + 1),
    };
}

static double amount_of(const struct sorted_keys *sorted, struct range_span span)
{
    return (double)(sorted->sums[span.end] - sorted->sums[span.begin]);
}

static double load_of(const struct sorted_keys *sorted, const struct hs_range *range)
{
    return amount_of(sorted, span_of(sorted, range)) / (double)sorted->sums[sorted->keys.count];
}

/* A range with one hash in it stays as it is, however hot: halving could not divide its load. */
static bool must_split(const struct sorted_keys *sorted, const struct hs_range *range)
{
    const struct range_span span = span_of(sorted, range);
    return amount_of(sorted, span) > sorted->limit &&
           sorted->keys.positions[span.begin] != sorted->keys.positions[span.end - 1];
}

static bool halve(struct hs_ranges *ranges, size_t index, const struct sorted_keys *sorted,
                  struct hs_error *error)
{
    if (ranges->count == ranges->capacity) {
        struct hs_range *items = realloc(ranges->items, 2 * ranges->capacity * sizeof *items);
        if (!items)
            return hs_out_of_memory(error);
        ranges->items = items;
        ranges->capacity *= 2;
    }
    struct hs_range *lower = &ranges->items[index];
    const uint64_t middle = lower->first + (lower->last - lower->first) / 2;
    ranges->items[ranges->count++] = (struct hs_range){
        .first = middle + 1, .last = lower->last, .parent = index, .parent_load = lower->load};
    lower->last = middle;
    lower->load = load_of(sorted, lower);
    return true;
}

static bool split_all(struct hs_ranges *ranges, const struct sorted_keys *sorted,
                      struct hs_error *error)
{
    for (size_t i = 0; i < ranges->count; i++) {
        ranges->items[i].initial_load = ranges->items[i].load = load_of(sorted, &ranges->items[i]);
        while (must_split(sorted, &ranges->items[i]))
            if (!halve(ranges, i, sorted, error))
                return false;
    }
    return true;
}

bool hs_ranges_split(struct hs_ranges *ranges, const struct hs_placement *p, struct hs_error *error)
{
    if (!p->context.workload || p->context.workload->demand.keys == 0) {
        const double size = (double)p->hasher.hash->max + 1;
        for (struct hs_range *r = ranges->items; r < ranges->items + ranges->count; r++)
            r->initial_load = r->load = ((double)(r->last - r->first) + 1) / size;
        return true;
    }
    struct hs_arena scratch = {0};
    struct sorted_keys sorted = {0};
    const bool ok = sort_keys(&sorted, p, &scratch, error) && split_all(ranges, &sorted, error);
    hs_arena_free(&scratch);
    return ok;
}
