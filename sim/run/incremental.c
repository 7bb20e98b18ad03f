/* Sets up the tracker, and translates each step's placements into the states of its versions. */
#include "sim/run/incremental.h"

#include <stdlib.h>

#include "schemes/extension.h"
#include "sim/run/tracker.h"

struct incremental {
    const struct cell *cell;
    struct trial_preview preview;
    struct hs_placement *superset;
    struct tracker *tracker;
    bool has_ended; /* by a node or a scheme that the preview did not foresee */

    /* By version: the states before and after the latest step that was asked about. */
    enum hs_node_state *before, *after;

    /* By machine: how it was last seen, and which version that is. It saves comparing names. */
    struct hs_node *seen;
    hs_node_id *seen_versions;
    struct hs_arena memory;
};

static hs_node_id version_of(struct incremental *incremental, hs_node_id machine,
                             const struct hs_node *node)
{
    if (machine >= incremental->preview.versions.machine_count)
        return HS_NO_NODE;
    if (!is_same_version(&incremental->seen[machine], node)) {
        incremental->seen[machine] = *node;
        incremental->seen_versions[machine] =
            find_version(&incremental->preview.versions, machine, node);
    }
    return incremental->seen_versions[machine];
}

/* Gives each version its state in `p`. Returns whether the tracker can stand in for `p`. */
static bool find_states(struct incremental *incremental, const struct hs_placement *p,
                        enum hs_node_state *states)
{
    const struct hs_placement *superset = incremental->superset;
    for (size_t version = 0; version < superset->node_count; version++)
        states[version] = HS_GONE;
    incremental->has_ended |= p->spec != superset->spec;
    for (size_t i = 0, least = 0; !incremental->has_ended && i < p->listed_count; i++) {
        const struct hs_node *node = &p->nodes[p->listed[i]];
        const hs_node_id version = version_of(incremental, p->listed[i], node);
        incremental->has_ended = version == HS_NO_NODE || version < least;
        least = (size_t)version + 1;
        if (!incremental->has_ended)
            states[version] = node->state;
    }
    return !incremental->has_ended && p->live_count >= incremental->cell->replication.replicas &&
           hs_extension_of(p->spec->scheme)->keeps_candidates(superset, p, states);
}

/* Builds the placement on every version of every node. */
static bool build_whole(struct incremental *incremental, const struct trial_setup *setup,
                        struct hs_error *error)
{
    struct hs_arena *memory = &incremental->memory;
    if (!look_ahead(&incremental->preview, incremental->cell, setup, memory, error))
        return false;
    const struct node_versions *versions = &incremental->preview.versions;
    incremental->before =
        hs_arena_alloc(memory, versions->count, sizeof *incremental->before, error);
    incremental->after = hs_arena_alloc(memory, versions->count, sizeof *incremental->after, error);
    incremental->seen =
        hs_arena_alloc(memory, versions->machine_count, sizeof *incremental->seen, error);
    incremental->seen_versions =
        hs_arena_alloc(memory, versions->machine_count, sizeof(hs_node_id), error);
    if (!incremental->before || !incremental->after || !incremental->seen ||
        !incremental->seen_versions)
        return false;
    const struct hs_cluster cluster = {.nodes = versions->nodes, .count = versions->count};
    incremental->superset =
        hs_placement_new(&incremental->cell->spec, &cluster, &setup->context, NULL, error);
    return incremental->superset != NULL;
}

static bool start_tracker(struct incremental *incremental, const struct trial_setup *setup,
                          enum step_method method, size_t threads, struct hs_error *error)
{
    const struct cell *cell = incremental->cell;
    const struct hs_scheme *scheme = cell->spec.scheme;
    const struct hs_layout layout =
        scheme->layout ? scheme->layout(incremental->superset) : (struct hs_layout){0};
    if (scheme->layout && layout.ends[0] == UINT64_MAX)
        return false; /* the length of such an arc has 65 bits */
    if (!should_step_incrementally(cell, method, &incremental->preview, layout.count, threads))
        return false;
    incremental->tracker = tracker_new(incremental->superset, &incremental->preview.versions,
                                       incremental->after, cell, setup, error);
    return incremental->tracker != NULL;
}

struct incremental *incremental_new(const struct cell *cell, const struct trial_setup *setup,
                                    const struct hs_placement *start, enum step_method method,
                                    size_t threads)
{
    struct incremental *incremental =
        may_step_incrementally(cell, method) ? calloc(1, sizeof *incremental) : NULL;
    if (!incremental)
        return NULL;
    incremental->cell = cell;
    struct hs_error ignored; /* a scan meets any real fault too, and reports it with its step */
    if (build_whole(incremental, setup, &ignored) &&
        find_states(incremental, start, incremental->after) &&
        start_tracker(incremental, setup, method, threads, &ignored))
        return incremental;
    incremental_free(incremental);
    return NULL;
}

void incremental_free(struct incremental *incremental)
{
    if (!incremental)
        return;
    tracker_free(incremental->tracker);
    hs_placement_free(incremental->superset);
    hs_arena_free(&incremental->memory);
    free(incremental);
}

bool incremental_covers(struct incremental *incremental, const struct hs_placement *before,
                        const struct hs_placement *p)
{
    return incremental && find_states(incremental, p, incremental->after) &&
           find_states(incremental, before ? before : p, incremental->before);
}

bool incremental_tally(struct incremental *incremental, struct pending_step *step,
                       struct hs_error *error)
{
    step->space_knows_before = step->space_knows_start = step->before != NULL;
    /* After a what-if step or a scanned one, the tracker must first catch up with `before`. */
    return tracker_move(incremental->tracker, incremental->before, NULL, error) &&
           tracker_move(incremental->tracker, incremental->after, step->tallies, error);
}
