/*
 * Plays a trial's events, and has each step tallied and measured. A step that must be scanned waits
 * until there are enough to be worth a pass over the keys; an incremental one is measured at once.
 * The only placements alive are those of the waiting steps, the one before them and the start's.
 */
#include "sim/run/trial.h"

#include <math.h>

#include "schemes/extension.h"
#include "sim/measure/space.h"
#include "sim/model/key_owners.h"
#include "sim/model/scheduler.h"
#include "sim/run/estimate.h"
#include "sim/run/incremental.h"
#include "sim/run/losses.h"
#include "sim/run/step_groups.h"
#include "sim/run/step_metrics.h"
#include "sim/run/trial_detail.h"
#include "sim/traffic/playback.h"

enum { MAX_WAITING_BYTES = 32 << 20, MOST_FLOWS = 50000 };

struct gradual_switch {
    struct hs_placement *outgoing; /* the latest under the old scheme; NULL if none is under way */
    nanos start, span;
};

struct trial {
    const struct cell *cell;
    const struct hs_spec *spec; /* the scheme in use */
    bool is_first;              /* of its cell, so that it keeps loads, flows and arcs */
    struct trial_setup setup;
    struct key_scan scan;
    struct scaled_progress progress[WORK_KINDS];
    enum step_method step_method;
    struct incremental *incremental; /* NULL if every step is scanned */
    bool has_scanned;
    struct gradual_switch gradual;
    struct sizing sizing, group_sizing;
    struct scheduler scheduler;
    struct placed_keys placed_keys; /* for the scheduler, when it asks for them */
    struct crash_log crashes;
    struct trial_result *result;
    size_t step_room; /* in the result */
    struct trial_detail detail;
    struct hs_arena memory;

    struct hs_placement *start;
    struct hs_placement *latest; /* of the latest step that is not a what-if step */
    struct hs_placement *retired[MAX_PENDING_STEPS]; /* to be freed after the next scan */
    struct pending_step pending_steps[MAX_PENDING_STEPS];
    size_t pending_step_numbers[MAX_PENDING_STEPS];
    size_t pending_count;
    size_t measured_step; /* the latest with figures that is not a what-if step */
    double
        *node_loads; /* of that step, as for compute_metrics(); NULL unless an event needs them */
    struct hs_arena pending_memory;
    size_t waiting_bytes;
};

static void clear_pending_steps(struct trial *trial)
{
    for (size_t i = 0; i < MAX_PENDING_STEPS; i++) {
        hs_placement_free(trial->retired[i]);
        trial->retired[i] = NULL;
    }
    for (size_t i = 0; i < trial->pending_count; i++)
        for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
            hs_arena_free(
                &LISTED_TALLY(&trial->pending_steps[i].tallies[measure])->step.flows.memory);
    hs_arena_free(&trial->pending_memory);
    trial->pending_count = 0;
    trial->waiting_bytes = 0;
}

/* Computes the metrics of the pending steps, whose tallies must be complete, and frees them. */
static bool finish_pending_steps(struct trial *trial, struct hs_error *error)
{
    struct step_result *steps = trial->result->steps;
    for (size_t i = 0; i < trial->pending_count; i++) {
        struct step_result *step = &steps[trial->pending_step_numbers[i]];
        double *node_loads = step->what_if ? NULL : trial->node_loads;
        if (!compute_metrics(&trial->pending_steps[i], trial->cell, &trial->setup.weights,
                             &steps[trial->measured_step], step, node_loads, error) ||
            (step->loads && !keep_loads(trial->result, step, step->loads, error)) ||
            (trial->is_first &&
             !record_step_detail(&trial->detail, &trial->pending_steps[i], step, error)))
            return false;
        if (!step->what_if)
            trial->measured_step = trial->pending_step_numbers[i];
    }
    clear_pending_steps(trial);
    return true;
}

static bool scan_pending_steps(struct trial *trial, struct hs_error *error)
{
    return scan_steps(&trial->scan, trial->pending_steps, trial->pending_count, error) &&
           finish_pending_steps(trial, error);
}

/* Whether the step that is being added gets its loads and flows. */
static bool keeps_detail(const struct trial *trial)
{
    if (!trial->is_first || trial->cell->detail == DETAIL_NONE)
        return false;
    return trial->cell->detail == DETAIL_ALL || trial->result->step_count == 0 ||
           !scheduler_has_more_steps(&trial->scheduler);
}

/* The list lasts until the step has been measured, and keep_loads() has copied it. */
static bool list_nodes(struct trial *trial, const struct pending_step *pending,
                       struct step_result *step, struct hs_error *error)
{
    const struct rollup *rollup = pending->groups ? &pending->groups->now : NULL;
    const struct hs_placement *p = rollup ? &rollup->groups : pending->placement;
    const double *capacities = rollup ? rollup->capacities : pending->capacities;
    step->loads = hs_arena_alloc(&trial->pending_memory, p->live_count, sizeof *step->loads, error);
    for (size_t i = 0; step->loads && i < p->live_count; i++) {
        const hs_node_id node = p->live[i];
        step->loads[i].name = rollup ? p->nodes[node].name : pending->labels[node];
        step->loads[i].weight = p->nodes[node].weight;
        step->loads[i].capacity = capacities ? capacities[node] : NAN;
        for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
            step->loads[i].load[measure] = NAN;
    }
    return step->loads != NULL;
}

/*
 * Appends a step to the result. The array starts with room for all the steps that are expected,
 * since an arena does not free an array that has been outgrown.
 */
static struct step_result *next_step(struct trial *trial, struct hs_error *error)
{
    struct trial_result *result = trial->result;
    if (result->step_count == trial->step_room) {
        const size_t expected = (size_t)cell_steps(trial->cell);
        trial->step_room = trial->step_room ? trial->step_room + trial->step_room / 2 + 1
                                            : expected + expected / 16;
        struct step_result *steps =
            hs_arena_alloc(&result->memory, trial->step_room, sizeof *steps, error);
        if (!steps)
            return NULL;
        for (size_t i = 0; i < result->step_count; i++)
            steps[i] = result->steps[i];
        result->steps = steps;
    }
    return &result->steps[result->step_count++];
}

/* Adds the result of a step, without its figures yet. `pending` is NULL if no node owns keys. */
static bool add_result(struct trial *trial, const struct pending_step *pending,
                       const struct change *change, struct hs_error *error)
{
    struct trial_result *result = trial->result;
    const bool lists_nodes = pending && keeps_detail(trial);
    struct step_result *step = next_step(trial, error);
    if (!step)
        return false;
    step->planned = hs_arena_printf(&result->memory, error, "%s", change->planned);
    step->happened = hs_arena_printf(&result->memory, error, "%s", change->happened);
    step->time = change->time;
    step->what_if = change->what_if;
    step->live_nodes = pending ? pending->placement->live_count : 0;
    step->live =
        pending && pending->groups ? pending->groups->now.groups.live_count : step->live_nodes;
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        step->figures[measure] = unknown_figures();
    return step->planned && step->happened &&
           (!lists_nodes || list_nodes(trial, pending, step, error));
}

/* Gives the step the nodes' capacities as they are now, and what they were sized for. */
static bool note_capacities(struct trial *trial, struct pending_step *step, struct hs_error *error)
{
    const double *capacities = trial->scheduler.cluster.membership.capacities;
    const struct hs_placement *p = step->placement;
    if (!step->before) {
        const struct hs_placement *sized =
            placement_by_capacity(p, capacities, &trial->pending_memory, error);
        if (!sized)
            return false;
        trial->sizing = (struct sizing){
            fmin((double)cell_copies(trial->cell), (double)p->live_count), sized->live_weight};
    }
    step->sizing = trial->sizing;
    if (capacities)
        step->capacities = hs_arena_copy(&trial->pending_memory, capacities, p->node_count,
                                         sizeof *capacities, error);
    return !capacities || step->capacities;
}

/* Finds the groups in the states that the step compares, and what they were sized for. */
static bool note_groups(struct trial *trial, struct pending_step *step, const struct change *change,
                        struct hs_error *error)
{
    struct hs_arena *memory = &trial->pending_memory;
    const bool is_replaced = change->event && change->event->type == &replace_event_type;
    step->groups = find_step_groups(trial->cell, step, is_replaced, memory, error);
    if (!step->groups)
        return false;
    if (!step->before) {
        const struct rollup *now = &step->groups->now;
        const struct hs_placement *sized =
            placement_by_capacity(&now->groups, now->capacities, memory, error);
        if (!sized)
            return false;
        trial->group_sizing =
            (struct sizing){trial->sizing.copies * now->spread, sized->live_weight};
    }
    step->group_sizing = trial->group_sizing;
    return true;
}

static bool add_pending_step(struct trial *trial, const struct hs_placement *before,
                             const struct hs_placement *p, const struct change *change,
                             struct hs_error *error)
{
    struct hs_arena *memory = &trial->pending_memory;
    trial->pending_step_numbers[trial->pending_count] = trial->result->step_count;
    struct pending_step *pending = &trial->pending_steps[trial->pending_count++];
    *pending = (struct pending_step){
        .placement = p, .before = before, .start = before ? trial->start : NULL};

    role_set *roles = hs_arena_alloc(memory, p->node_count, sizeof *roles, error);
    if (trial->is_first)
        pending->labels = hs_arena_copy(memory, trial->scheduler.cluster.membership.labels,
                                        p->node_count, sizeof *pending->labels, error);
    if (!roles || (trial->is_first && !pending->labels) ||
        !note_capacities(trial, pending, error) ||
        (trial->cell->by.column && !note_groups(trial, pending, change, error)))
        return false;
    if (before)
        assign_roles(before, p, &trial->scheduler.cluster, change, &trial->crashes, roles);
    if (trial->cell->on_failure == ON_FAILURE_HOLD)
        mark_held_nodes(p, &trial->scheduler.cluster.membership, roles);
    const size_t flow_room = keeps_detail(trial) ? trial->detail.flow_room : 0;
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        const bool is_unused =
            measures[measure].applies && !includes_measure(trial->scan.counted, measure);
        struct tally *tally = &pending->tallies[measure];
        if (!tally_init(tally, is_unused ? 0 : p->node_count, roles, memory, error) ||
            (pending->groups && !is_unused &&
             !tally_add_groups(tally, pending->groups, cell_copies(trial->cell), memory, error)))
            return false;
        LISTED_TALLY(tally)->step.flows.limit = flow_room;
        tally->first_copy_serves = trial->cell->traffic && cell_copies(trial->cell) > 1;
    }
    return true;
}

/*
 * Builds `p` if an earlier, incremental step left it unbuilt. Such placements do not depend on the
 * one before them, so they can be built at any time.
 */
static bool build_late(const struct trial *trial, struct hs_placement *p, struct hs_error *error)
{
    const bool is_unbuilt = p && trial->incremental && p->spec == &trial->cell->spec && !p->state;
    return !is_unbuilt || hs_placement_build(p, NULL, error);
}

static bool build_step(struct trial *trial, struct hs_placement *before, struct hs_placement *p,
                       const struct change *change, struct hs_error *error)
{
    if (before && !(build_late(trial, trial->start, error) && build_late(trial, before, error)))
        return false;
    if (!hs_placement_build(p, before, error))
        return change->event && hs_fail_within(error, "%s: ", change->event->origin);
    trial->waiting_bytes += p->memory.bytes;
    const bool switches = change->event && event_has(change->event, EVENT_CHANGES_SCHEME);
    return !switches || trial->cell->keys->count > 0 || layouts_compare(p, before) ||
           hs_reject(error,
                     "%s: what '%s' moves cannot be measured on the hash space alone; write "
                     "keys: 1M in place of keys: 0",
                     change->event->origin, change->planned);
}

/*
 * Takes over the duty to free `p`. Unless the step is only tried, `p` becomes the latest placement.
 * Whichever is no longer needed after this step is retired, and freed after the next scan.
 */
static void adopt_placement(struct trial *trial, struct hs_placement *p, bool what_if)
{
    if (!trial->start)
        trial->start = p;
    else if (what_if)
        trial->retired[trial->pending_count] = p;
    else if (trial->latest != trial->start)
        trial->retired[trial->pending_count] = trial->latest;
    if (!what_if)
        trial->latest = p;
}

/* Places keys on the membership as it is now, which `change` brought about. */
static bool take_step(struct trial *trial, const struct change *change, struct hs_error *error)
{
    const struct cell *cell = trial->cell;
    struct hs_placement *before = trial->latest;
    const struct hs_cluster cluster = membership_cluster(&trial->scheduler.cluster.membership);
    struct hs_placement *p =
        prepare_placement(cell->on_failure, trial->spec, &cluster, &trial->setup.context, error);
    if (!p)
        return change->event && hs_fail_within(error, "%s: ", change->event->origin);
    if (!before)
        trial->incremental =
            incremental_new(cell, &trial->setup, p, trial->step_method, trial->scan.threads);
    const bool is_incremental = incremental_covers(trial->incremental, before, p);
    if (is_incremental && !scan_pending_steps(trial, error)) {
        hs_placement_free(p);
        return false;
    }
    adopt_placement(trial, p, change->what_if);
    if (!add_pending_step(trial, before, p, change, error) ||
        !add_result(trial, &trial->pending_steps[trial->pending_count - 1], change, error))
        return false;

    struct progress *progress = &trial->progress[WORK_ON_NODES].progress;
    progress->advance(progress, WORK_PER_NODE * (double)cell->nodes->count);
    trial->has_scanned |= !is_incremental;
    if (!is_incremental)
        return build_step(trial, before, p, change, error);
    trial->scan.progress->advance(trial->scan.progress, (double)cell->keys->count);
    struct pending_step *step = &trial->pending_steps[0];
    if (trial->is_first && wants_arcs(&trial->detail, step) &&
        !build_step(trial, before, p, change, error))
        return false;
    return incremental_tally(trial->incremental, step, error) && finish_pending_steps(trial, error);
}

static void set_outgoing(struct trial *trial, struct hs_placement *p)
{
    if (trial->gradual.outgoing != trial->start)
        hs_placement_free(trial->gradual.outgoing);
    trial->gradual.outgoing = p;
}

/* The step of a switch moves all keys. If it is gradual, the placement before it is kept. */
static bool take_switch(struct trial *trial, const struct change *change, struct hs_error *error)
{
    struct hs_placement *before = trial->latest;
    if (!scan_pending_steps(trial, error))
        return false;
    set_outgoing(trial, NULL);
    if (!take_step(trial, change, error))
        return false;
    if (change->event->span > 0) {
        trial->retired[trial->pending_count - 1] = NULL;
        trial->gradual = (struct gradual_switch){before, change->time, change->event->span};
    }
    return true;
}

/* Measures a step on the keys as they lie while a gradual switch is under way. */
static bool take_step_in_switch(struct trial *trial, const struct change *change,
                                struct hs_error *error)
{
    const struct cluster_state *state = &trial->scheduler.cluster;
    const struct hs_cluster cluster = membership_cluster(&state->membership);
    if (!scan_pending_steps(trial, error) || !take_step(trial, change, error))
        return false;
    struct hs_placement *outgoing =
        place_outgoing(trial->cell->on_failure, trial->gradual.outgoing->spec, &cluster,
                       trial->gradual.outgoing, error);
    if (!outgoing)
        return hs_fail_within(error, "%s: ", change->event->origin);
    struct pending_step *step = &trial->pending_steps[0];
    step->outgoing = outgoing;
    step->outgoing_before = trial->gradual.outgoing;
    step->switched = (double)(state->now - trial->gradual.start) / (double)trial->gradual.span;
    const bool ok = scan_pending_steps(trial, error);
    set_outgoing(trial, outgoing);
    return ok;
}

static bool pending_steps_are_full(const struct trial *trial)
{
    return trial->pending_count == MAX_PENDING_STEPS ||
           trial->waiting_bytes + trial->pending_memory.bytes > MAX_WAITING_BYTES;
}

/* If the next change takes the owners of a key, tells the scheduler where the keys then lie. */
static bool offer_keys(struct trial *trial, struct hs_error *error)
{
    nanos time = 0;
    if (!scheduler_needs_keys(&trial->scheduler, &time))
        return true;
    const struct gradual_switch *gradual = &trial->gradual;
    trial->placed_keys = (struct placed_keys){
        &trial->setup, trial->cell->replication, trial->latest, gradual->outgoing,
        gradual->outgoing ? (double)(time - gradual->start) / (double)gradual->span : 0};
    trial->scheduler.keys = &trial->placed_keys;
    return build_late(trial, trial->latest, error);
}

/* Plays the next change and, if it is a step, adds that step. */
static bool advance(struct trial *trial, struct hs_error *error)
{
    if ((scheduler_needs_loads(&trial->scheduler) || pending_steps_are_full(trial)) &&
        !scan_pending_steps(trial, error))
        return false;
    struct change change;
    if (!offer_keys(trial, error) ||
        !scheduler_advance(&trial->scheduler, trial->node_loads, &change, error))
        return false;
    if (trial->cell->replication.replicas > 0) /* otherwise no loss is reported */
        crash_log_note(&trial->crashes, &change);
    if (!change.is_step)
        return true;
    if (change.event->spec)
        trial->spec = change.event->spec;
    const struct hs_cluster cluster = membership_cluster(&trial->scheduler.cluster.membership);
    if (!has_owners(trial->cell->on_failure, &cluster))
        return add_result(trial, NULL, &change, error);
    if (event_has(change.event, EVENT_CHANGES_SCHEME))
        return take_switch(trial, &change, error);
    if (trial->gradual.outgoing &&
        trial->scheduler.cluster.now < trial->gradual.start + trial->gradual.span)
        return take_step_in_switch(trial, &change, error);
    return take_step(trial, &change, error);
}

/* Makes room for each node's load, if some event will ask for the busiest node. */
static bool track_node_loads(struct trial *trial, struct hs_error *error)
{
    const struct scenario *scenario = &trial->cell->scenario;
    for (size_t i = 0; i < scenario->event_count; i++) {
        if (targets_busiest(&scenario->events[i])) {
            trial->node_loads = hs_arena_alloc(&trial->memory, trial->setup.context.most_nodes,
                                               sizeof(double), error);
            return trial->node_loads != NULL;
        }
    }
    return true;
}

static bool play(struct trial *trial, struct hs_error *error)
{
    const struct cell *cell = trial->cell;
    /*
     * A first trial's loads point to the membership's labels, which must then last with the result.
     */
    struct hs_arena *memory = trial->is_first ? &trial->result->memory : &trial->memory;
    const struct change start = {.planned = "start", .happened = "start"};
    trial->crashes.nodes = hs_arena_alloc(&trial->memory, trial->setup.context.most_nodes,
                                          sizeof *trial->crashes.nodes, error);
    if (!trial->crashes.nodes ||
        !scheduler_begin(&trial->scheduler, cell->nodes, &cell->scenario, &trial->setup.rng, memory,
                         error) ||
        !track_node_loads(trial, error) || !take_step(trial, &start, error))
        return false;
    while (!scheduler_is_over(&trial->scheduler))
        if (!advance(trial, error))
            return false;
    return scan_pending_steps(trial, error);
}

bool run_trial(const struct cell *cell, size_t number, const struct machine *machine,
               struct trial_result *result, struct hs_error *error)
{
    struct trial trial = {.cell = cell,
                          .spec = &cell->spec,
                          .is_first = number == 0,
                          .step_method = machine->step_method,
                          .result = result};
    if (trial.is_first)
        trial.detail = (struct trial_detail){
            .memory = &result->memory, .flow_room = machine->all_flows ? SIZE_MAX : MOST_FLOWS};
    result->spooled_loads.folder = machine->scratch;
    set_up_trial(&trial.setup, cell, number, machine->simd);
    for (enum work_kind kind = 0; kind < WORK_KINDS; kind++)
        trial.progress[kind] =
            scale_progress(machine->progress, machine->rates ? machine->rates->seconds[kind] : 1);
    trial.scan = (struct key_scan){trial.setup.keys,
                                   &trial.setup.weights,
                                   cell->replication,
                                   machine->threads,
                                   &trial.progress[WORK_ON_KEYS].progress,
                                   counted_measures(cell),
                                   trial.setup.rng.switch_order};
    bool ok = play(&trial, error);

    clear_pending_steps(&trial);
    incremental_free(trial.incremental);
    set_outgoing(&trial, NULL);
    if (trial.latest != trial.start)
        hs_placement_free(trial.latest);
    hs_placement_free(trial.start);
    struct journal *journal = &trial.scheduler.cluster.journal;
    journal->capacities = trial.scheduler.cluster.membership.capacities;
    ok = ok && follow_losses(cell, &trial.setup, journal, trial.has_scanned, result, error);
    if (ok && cell->traffic)
        ok = play_traffic(cell, &trial.setup, journal, &trial.progress[WORK_ON_REQUESTS].progress,
                          result, error);
    hs_arena_free(&trial.memory);
    return ok;
}
