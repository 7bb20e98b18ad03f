/* Plays each cell's events, and checks every state of the cluster against the scheme in use. */
#include "sim/run/dry_run.h"

#include "schemes/extension.h"
#include "schemes/libraries.h"
#include "sim/base/dictionary.h"
#include "sim/model/rollup.h"
#include "sim/model/scheduler.h"

struct dry_run {
    notice_fn *notice;
    struct dictionary warnings; /* those already given */
    struct hs_arena memory;
};

static bool warn_once(struct dry_run *run, const char *subject, const char *remark,
                      struct hs_error *error)
{
    const char *text = hs_arena_printf(&run->memory, error, "%s %s", subject, remark);
    const uint32_t given = run->warnings.count;
    uint32_t number = 0;
    if (!text || !dictionary_add_text(&run->warnings, text, &number, error))
        return false;
    if (number == given)
        run->notice(NOTICE_WARNING, "%s", text);
    return true;
}

/* Warns of weights and tokens that the scheme ignores, and of a spec that is likely a mistake. */
static bool warn_of_ignored(struct dry_run *run, const struct hs_spec *spec,
                            const struct membership *membership, struct hs_error *error)
{
    bool weights = false;
    bool tokens = false;
    for (size_t i = 0; i < membership->count; i++) {
        weights |= membership->nodes[i].weight != membership->nodes[0].weight;
        tokens |= membership->nodes[i].token_count > 0;
    }
    const struct hs_library *library = hs_library_of(spec);
    const char *name = library ? library->name : spec->scheme->name;
    if (weights && !hs_spec_has(spec, HS_USES_WEIGHTS) &&
        !warn_once(run, name, "ignores weights; balance is still judged against them", error))
        return false;
    if (weights && library && library->unweighted &&
        !warn_once(run, name,
                   "has no weights, but the simulation follows them; make them equal to match it",
                   error))
        return false;
    const struct hs_extension *extension = hs_extension_of(spec->scheme);
    struct hs_error warning;
    if (extension->warns && extension->warns(spec, &warning) &&
        !warn_once(run, name, warning.message, error))
        return false;
    return !tokens || hs_spec_has(spec, HS_USES_TOKENS) ||
           warn_once(run, name, "ignores tokens", error);
}

static bool check_replication(struct dry_run *run, const struct cell *cell, struct hs_error *error)
{
    const struct hs_replication replication = cell->replication;
    size_t live = 0;
    bool zoned = false;
    for (size_t i = 0; replication.replicas + replication.spread > 0 && i < cell->nodes->count;
         i++) {
        live += owns_keys(cell->on_failure, &cell->nodes->nodes[i]);
        zoned |= cell->nodes->nodes[i].zone != NULL;
    }
    if (live > 0 && replication.replicas > live)
        return hs_reject(error, "%zu replicas need as many nodes, but only %zu %s up",
                         replication.replicas, live, live == 1 ? "is" : "are");
    return !replication.spread || zoned ||
           warn_once(run, "spread", "does nothing, since no node has a zone", error);
}

/* Nodes without a zone count as one more zone, which is rarely what the user means. */
static bool warn_of_zoneless(struct dry_run *run, const struct cell *cell,
                             const struct hs_spec *spec, const struct membership *membership,
                             struct hs_error *error)
{
    if (cell->replication.replicas <= 1 ||
        !(cell->replication.spread || hs_spec_has(spec, HS_SPREADS)))
        return true;
    const char *zone = NULL;
    const char *zoneless = NULL;
    for (size_t i = 0; i < membership->count; i++) {
        const struct hs_node *node = &membership->nodes[i];
        if (!owns_keys(cell->on_failure, node))
            continue;
        if (node->zone && !zone)
            zone = node->zone;
        if (!node->zone && !zoneless)
            zoneless = membership->labels[i];
    }
    if (!zone || !zoneless)
        return true;
    const char *remark = hs_arena_printf(
        &run->memory, error,
        "has no zone, so it counts as a zone of its own, with any others that have none, and may "
        "get a copy of every key. Give its zone in the node list, or in its event: "
        "{join: 1, zone: %s}",
        zone);
    return remark && warn_once(run, zoneless, remark, error);
}

/* Under `by`, those are all one group, which is rarely what the user means. */
static bool warn_of_ungrouped(struct dry_run *run, const struct cell *cell,
                              const struct membership *membership, struct hs_error *error)
{
    const struct node_column *column = cell->by.column;
    const bool is_replaced = cell->by.after != column;
    for (size_t i = 0; column && !column->machines && i < membership->count; i++) {
        const bool has_group = column->source == COLUMN_OF_ZONES ? membership->nodes[i].zone != NULL
                               : i < cell->nodes->count          ? column->values[i] != NULL
                                                                 : is_replaced;
        if (has_group || !owns_keys(cell->on_failure, &membership->nodes[i]))
            continue;
        const char *remark = hs_arena_printf(
            &run->memory, error, "have no %s are together in the group " NO_GROUP, column->name);
        return remark && warn_once(run, "nodes that", remark, error);
    }
    return true;
}

/* Checks one state of the cluster. An error starts with `origin`, unless that is NULL. */
static bool check_state(struct dry_run *run, const struct cell *cell, const struct hs_spec *spec,
                        const struct membership *membership, const char *origin,
                        struct hs_error *error)
{
    const struct hs_cluster cluster = membership_cluster(membership);
    if (hs_replication_check(cell->replication, spec, error) &&
        check_replication(run, cell, error) && hs_placement_check(spec, &cluster, error))
        return warn_of_ignored(run, spec, membership, error) &&
               warn_of_zoneless(run, cell, spec, membership, error) &&
               warn_of_ungrouped(run, cell, membership, error);
    return origin && hs_fail_within(error, "%s: ", origin);
}

/* Capacities that are all 1 say only that the nodes are equal. */
static bool warn_of_bare_capacities(struct dry_run *run, const struct cell *cell,
                                    struct hs_error *error)
{
    const struct node_set *nodes = cell->nodes;
    bool are_bare = false;
    for (size_t i = 0; nodes->capacities && !cell_has_capacities(cell) && i < nodes->count; i++)
        are_bare |= nodes->capacities[i] != 1;
    return !are_bare || !cell_has_demand(cell) ||
           warn_once(run, "the capacities",
                     "have no unit, so they set the fair shares alone; for the utilisation, write "
                     "them like 4TB or 40000/s",
                     error);
}

static bool check_cell(struct dry_run *run, const struct cell *cell, struct hs_error *error)
{
    struct trial_rng rng = trial_rng_new(cell->seed, 0, 0);
    rng.first_node = 0; /* so that messages name nodes as the user does */
    const struct hs_spec *spec = &cell->spec;
    struct scheduler scheduler;
    if (!scheduler_begin(&scheduler, cell->nodes, &cell->scenario, &rng, &run->memory, error) ||
        !check_state(run, cell, spec, &scheduler.cluster.membership, cell->origin, error) ||
        !warn_of_bare_capacities(run, cell, error))
        return false;

    /* Which node is the busiest, or has a key, is not known yet. What follows waits for the run. */
    for (bool guessed = false; !scheduler_is_over(&scheduler);) {
        guessed |=
            scheduler_needs_loads(&scheduler) || scheduler_needs_keys(&scheduler, &(nanos){0});
        struct change change;
        if (!scheduler_advance(&scheduler, NULL, &change, error))
            return false;
        if (!change.is_step || membership_live_count(&scheduler.cluster.membership) == 0)
            continue;
        spec = change.event->spec ? change.event->spec : spec;
        if (!check_state(run, cell, spec, &scheduler.cluster.membership, change.event->origin,
                         error))
            return false;
        if (guessed)
            break;
    }
    return true;
}

bool check_experiment(const struct experiment *experiment, notice_fn *notice,
                      struct hs_error *error)
{
    struct dry_run run = {.notice = notice};
    bool ok = true;
    for (size_t i = 0; ok && i < experiment->cell_count; i++) {
        ok = check_cell(&run, &experiment->cells[i], error);
        hs_arena_free(&run.memory);
    }
    dictionary_free(&run.warnings);
    return ok;
}
