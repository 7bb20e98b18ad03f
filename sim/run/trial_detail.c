/* Turns a step's tallies into rows of flows, and its layouts into arcs. */
#include "sim/run/trial_detail.h"

#include <math.h>
#include <stdlib.h>

#include "schemes/table/nodes.h"
#include "sim/base/array.h"
#include "sim/measure/movement.h"
#include "sim/measure/space.h"

enum { MOST_ARCS = 600 }; /* as many as a picture can show */
enum { MOST_RINGS = 2 };  /* at the start, and after the first change */

struct flow_entry {
    uint64_t pair; /* the node that gives in the high half, the one that takes in the low half */
    enum measure measure;
    double moved;
};

static int by_pair(const void *left, const void *right)
{
    const struct flow_entry *a = left;
    const struct flow_entry *b = right;
    return (a->pair > b->pair) - (a->pair < b->pair);
}

/* Partitions that are on no machine have no row among the loads, and so none among the flows. */
static bool is_listed(const struct pending_step *step, const struct pair_flow *flow)
{
    return !step->groups || (hs_is_up(&step->groups->before.groups, flow->from) &&
                             hs_is_up(&step->groups->now.groups, flow->to));
}

static size_t list_entries(const struct pending_step *step, struct flow_entry *entries)
{
    size_t count = 0;
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        const struct tally *tally = LISTED_TALLY(&step->tallies[measure]);
        const struct flow_table *table = &tally->step.flows;
        if (table->count == 0)
            continue;
        const double unit = measures[measure].unit == UNIT_FRACTION
                                ? (double)sum_movement(tally, &tally->step).whole
                                : 1;
        for (size_t i = 0; i < table->slot_count; i++) {
            const struct pair_flow *slot = &table->slots[i];
            if (slot->moved && is_listed(step, slot))
                entries[count++] = (struct flow_entry){(uint64_t)slot->from << 32 | slot->to,
                                                       measure, (double)slot->moved / unit};
        }
    }
    qsort(entries, count, sizeof *entries, by_pair);
    return count;
}

/* Of a node, or of a group if the results are by group. */
static const char *listed_name(const struct pending_step *step, hs_node_id id)
{
    return step->groups ? step->groups->now.groups.nodes[id].name : step->labels[id];
}

static bool keep_flows(struct trial_detail *detail, const struct pending_step *step,
                       const struct flow_entry *entries, size_t count, struct step_result *result,
                       struct hs_error *error)
{
    size_t pairs = 0;
    for (size_t i = 0; i < count; i++)
        pairs += i == 0 || entries[i].pair != entries[i - 1].pair;
    const bool fit = pairs <= detail->flow_room;
    detail->flow_room = fit ? detail->flow_room - pairs : 0;
    if (pairs == 0 || !fit)
        return true;
    result->flows = hs_arena_alloc(detail->memory, pairs, sizeof *result->flows, error);

    for (const struct flow_entry *e = entries; result->flows && e < entries + count; e++) {
        if (e == entries || e->pair != e[-1].pair) {
            struct flow *flow = &result->flows[result->flow_count++];
            flow->from = listed_name(step, (hs_node_id)(e->pair >> 32));
            flow->to = listed_name(step, (hs_node_id)e->pair);
            for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
                flow->moved[measure] =
                    isnan(result->figures[measure].value[METRIC_MOVED]) ? NAN : 0;
        }
        result->flows[result->flow_count - 1].moved[e->measure] = e->moved;
    }
    return result->flows != NULL;
}

static bool list_flows(struct trial_detail *detail, const struct pending_step *step,
                       struct step_result *result, struct hs_error *error)
{
    size_t count = 0;
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        const struct tally *t = LISTED_TALLY(&step->tallies[measure]);
        if (t->step.flows.out_of_memory)
            return hs_out_of_memory(error);
        if (t->step.flows.overflowed)
            detail->flow_room = 0;
        count += t->step.flows.count;
    }
    if (count == 0 || detail->flow_room == 0)
        return true;
    struct hs_arena memory = {0};
    struct flow_entry *entries = hs_arena_alloc(&memory, count, sizeof *entries, error);
    const bool ok =
        entries && keep_flows(detail, step, entries, list_entries(step, entries), result, error);
    hs_arena_free(&memory);
    return ok;
}

/* Moves `next` on to the interval that holds `position`, and shortens `end` to fit within it. */
static hs_node_id owner_at(const struct hs_layout *layout, uint64_t position, size_t *next,
                           uint64_t *end)
{
    while (*next < layout->count && layout->ends[*next] < position)
        ++*next;
    if (*next == layout->count)
        return layout->owners[0];
    *end = layout->ends[*next] < *end ? layout->ends[*next] : *end;
    return layout->owners[*next];
}

static bool list_arcs(const struct trial_detail *detail, const struct pending_step *step,
                      const struct hs_layout *now, const struct hs_layout *before,
                      struct step_result *result, struct hs_error *error)
{
    const double size = (double)now->max + 1;
    size_t next[2] = {0, 0};
    struct arc *arc = NULL;
    for (uint64_t from = 0, end = 0; end < now->max; from = end + 1) {
        end = now->max;
        hs_node_id owner = owner_at(now, from, &next[0], &end);
        hs_node_id former = owner_at(before, from, &next[1], &end);
        if (step->groups) {
            const struct rollup *earlier =
                step->before ? &step->groups->before : &step->groups->now;
            owner = step->groups->now.of[owner * step->groups->now.width];
            former = earlier->of[former * earlier->width];
        }
        const char *node = listed_name(step, owner);
        const char *previous = listed_name(step, former);
        if (!arc || arc->node != node || arc->previous != previous) {
            if (result->arc_count == MOST_ARCS)
                break;
            arc = ARRAY_PUSH(detail->memory, result->arcs, result->arc_count, error);
            if (!arc)
                return false;
            *arc = (struct arc){node, previous, .start = (double)from / size};
        }
        arc->end = ((double)end + 1) / size;
    }
    return true;
}

bool wants_arcs(const struct trial_detail *detail, const struct pending_step *step)
{
    return step->before == step->start && detail->rings_kept < MOST_RINGS &&
           step->placement->spec->scheme->layout;
}

bool record_step_detail(struct trial_detail *detail, const struct pending_step *step,
                        struct step_result *result, struct hs_error *error)
{
    if (step->before && !list_flows(detail, step, result, error))
        return false;
    const struct hs_placement *now = step->placement;
    const struct hs_placement *before = step->before ? step->before : now;
    if (!wants_arcs(detail, step) || !layouts_compare(now, before))
        return true;
    detail->rings_kept++;
    const struct hs_layout layouts[] = {now->spec->scheme->layout(now),
                                        before->spec->scheme->layout(before)};
    return !hs_is_ring(&layouts[0]) ||
           list_arcs(detail, step, &layouts[0], &layouts[1], result, error);
}
