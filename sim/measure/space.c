/* Sweeps the layouts side by side, cutting the space wherever any of them changes its owner. */
#include "sim/measure/space.h"

#include <string.h>

enum { NOW, BEFORE, START, SIDES };

struct swept_layout {
    struct hs_layout layout; /* empty if the side is absent */
    size_t next;             /* the first interval that is not yet behind the sweep */
    struct hs_assigner assigner;
};

bool layouts_compare(const struct hs_placement *p, const struct hs_placement *other)
{
    if (!other || !p->spec->scheme->layout || !other->spec->scheme->layout)
        return false;
    const struct hs_layout a = p->spec->scheme->layout(p);
    const struct hs_layout b = other->spec->scheme->layout(other);
    return a.max == b.max && strcmp(a.space, b.space) == 0 &&
           hs_hasher_equal(&p->hasher, &other->hasher);
}

/*
 * The last position, from `from` on, up to which no layout changes its owner. The space is also cut
 * in the middle, so that the length of a piece always fits in 64 bits.
 */
static uint64_t piece_end(struct swept_layout *sides, uint64_t from)
{
    const uint64_t max = sides[NOW].layout.max;
    uint64_t end = from <= max / 2 ? max / 2 : max;
    for (struct swept_layout *side = sides; side < sides + SIDES; side++) {
        while (side->next < side->layout.count && side->layout.ends[side->next] < from)
            side->next++;
        if (side->next < side->layout.count && side->layout.ends[side->next] < end)
            end = side->layout.ends[side->next];
    }
    return end;
}

static const struct hs_assignment *assign(struct swept_layout *side, const uint64_t *ends,
                                          size_t count)
{
    if (!side->assigner.placement)
        return NULL;
    hs_assign(&side->assigner, ends, NULL, count);
    return &side->assigner.block;
}

/*
 * How many key hashes fall on each position of a layout. A hash falls on its remainder by the
 * layout's size. Unless that size divides the number of hashes, the first `longer` positions get
 * one hash more than `each`.
 */
struct position_weights {
    uint64_t each, longer;
};

/*
 * `max` is the highest key hash. The one hash more matters on a ring that is not much smaller than
 * the hash, and in a table that a very narrow hash feeds. A table is far smaller than a hash of 31
 * bits or more, so its slots are then taken as equal.
 */
static struct position_weights weigh_positions(uint64_t max, const struct hs_layout *layout)
{
    const bool counts = hs_is_ring(layout) ? max / UINT32_MAX <= layout->max : max < INT32_MAX;
    if (!counts || layout->max == max || layout->max == UINT64_MAX)
        return (struct position_weights){1, 0};
    return (struct position_weights){max / (layout->max + 1), max % (layout->max + 1) + 1};
}

static uint64_t weight_of_piece(struct position_weights weights, uint64_t from, uint64_t end)
{
    const uint64_t past_longer = end < weights.longer ? end + 1 : weights.longer;
    return (end - from + 1) * weights.each + (past_longer > from ? past_longer - from : 0);
}

/* Each piece is tallied as one key, with its last position for a hash and its length for weight. */
static void sweep(struct tally *tally, struct swept_layout *sides, uint64_t max_hash)
{
    uint64_t ends[HS_BLOCK];
    uint64_t lengths[HS_BLOCK];
    const struct position_weights weights = weigh_positions(max_hash, &sides[NOW].layout);
    uint64_t from = 0;
    for (bool done = false; !done;) {
        struct batch batch = {.weights = lengths};
        for (; batch.count < HS_BLOCK && !done; batch.count++) {
            const uint64_t end = piece_end(sides, from);
            ends[batch.count] = end;
            lengths[batch.count] = weight_of_piece(weights, from, end);
            done = end == sides[NOW].layout.max;
            from = end + 1;
        }
        batch.now = assign(&sides[NOW], ends, batch.count);
        batch.before = assign(&sides[BEFORE], ends, batch.count);
        batch.start = assign(&sides[START], ends, batch.count);
        tally_batch(tally, &batch);
    }
}

bool tally_space(struct tally *tally, struct hs_replication replication,
                 const struct hs_placement *now, const struct hs_placement *before,
                 const struct hs_placement *start, struct hs_error *error)
{
    const uint64_t max_hash = now->hasher.hash->max;
    const struct hs_placement *placements[SIDES] = {now, before, start};
    struct swept_layout sides[SIDES] = {0};
    struct hs_arena memory = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < SIDES; i++) {
        const struct hs_placement *p = placements[i];
        if (p) {
            sides[i].layout = p->spec->scheme->layout(p);
            ok = hs_assigner_init(&sides[i].assigner, p, replication, &(struct hs_demand){0},
                                  &memory, error);
        }
    }
    if (ok)
        sweep(tally, sides, max_hash);
    hs_arena_free(&memory);
    return ok;
}
