/*
 * An event takes one or more rounds: its repeats, its batches, or the nodes of an `each`. A round
 * is one change, or two if it is undone later, as when nodes go down and come up. The rounds of
 * different events may interleave, so each event under way waits in a queue with the time of its
 * next change.
 */
#include "sim/model/scheduler.h"

#include <stdlib.h>

struct scheduled_event {
    const struct event *event;
    nanos time; /* of its next change */
    uint64_t round;
    bool returning;         /* as in struct change */
    struct selection nodes; /* those chosen for it that it is not yet done with */
    struct pcg times;
};

enum next { NEXT_NOTHING, NEXT_PENDING_CHANGE, NEXT_SCHEDULED_EVENT, NEXT_CHURN };

/* Events are listed in order of time, so only one that has not started need be in the queue. */
static void queue_next_event(struct scheduler *scheduler)
{
    if (scheduler->queued == scheduler->scenario->event_count)
        return;
    const struct event *event = &scheduler->scenario->events[scheduler->queued++];
    scheduler->queue[scheduler->queue_length++] =
        (struct scheduled_event){event, event->at, .times = pcg_split(&scheduler->times)};
}

bool scheduler_begin(struct scheduler *scheduler, const struct node_set *nodes,
                     const struct scenario *scenario, const struct trial_rng *rng,
                     struct hs_arena *memory, struct hs_error *error)
{
    *scheduler = (struct scheduler){
        .scenario = scenario,
        .targets = rng->targets,
        .times = rng->times,
        .queue = hs_arena_alloc(memory, scenario->event_count, sizeof *scheduler->queue, error),
    };
    if (!scheduler->queue)
        return false;
    queue_next_event(scheduler);
    return cluster_state_begin(&scheduler->cluster, nodes, scenario, rng, memory, error);
}

/* Of those that are due at the same time, the one listed first. NULL if the queue is empty. */
static struct scheduled_event *first_scheduled(const struct scheduler *scheduler)
{
    struct scheduled_event *first = NULL;
    for (size_t i = 0; i < scheduler->queue_length; i++)
        if (!first || scheduler->queue[i].time < first->time)
            first = &scheduler->queue[i];
    return first;
}

/*
 * Which of the three sources has the next change. A listed event goes before a damping timeout that
 * expires at the same time, so a node that is back just in time is not dropped.
 */
static enum next what_is_next(const struct scheduler *scheduler)
{
    const struct pending_change *pending = cluster_state_first_pending(&scheduler->cluster);
    const struct scheduled_event *scheduled = first_scheduled(scheduler);
    const nanos listed = scheduled ? scheduled->time : NEVER;
    const nanos due = churn_next_time(&scheduler->cluster.churn);
    const nanos churn = due < scheduler->scenario->timing.end ? due : NEVER;
    if (pending && (pending->urgent || (pending->due < listed && pending->due < churn)))
        return NEXT_PENDING_CHANGE;
    if (churn < listed)
        return NEXT_CHURN;
    return scheduled ? NEXT_SCHEDULED_EVENT : NEXT_NOTHING;
}

bool scheduler_is_over(const struct scheduler *scheduler)
{
    return what_is_next(scheduler) == NEXT_NOTHING;
}

bool scheduler_has_more_steps(const struct scheduler *scheduler)
{
    const struct scenario *scenario = scheduler->scenario;
    bool more = scheduler->cluster.pending_count > 0 ||
                churn_next_time(&scheduler->cluster.churn) < scenario->timing.end;
    for (size_t i = 0; !more && i < scheduler->queue_length; i++)
        more = !event_has(scheduler->queue[i].event, EVENT_TRAFFIC_ONLY);
    for (size_t i = scheduler->queued; !more && i < scenario->event_count; i++)
        more = !event_has(&scenario->events[i], EVENT_TRAFFIC_ONLY);
    return more;
}

static bool is_starting(const struct scheduled_event *scheduled)
{
    return scheduled->round == 0 && !scheduled->returning;
}

/* A flap keeps to the nodes that it chose first, while a repeated leave must choose anew. */
static bool must_choose(const struct scheduled_event *scheduled)
{
    const struct event *event = scheduled->event;
    const bool chooses_once = goes_through_nodes(event) || event_has(event, EVENT_DOWN_AND_UP);
    return chooses_nodes(event) && (!chooses_once || is_starting(scheduled));
}

/* The event that makes the next change, if it must first choose its nodes. Otherwise NULL. */
static const struct scheduled_event *next_to_choose(const struct scheduler *scheduler)
{
    const struct scheduled_event *scheduled = first_scheduled(scheduler);
    return what_is_next(scheduler) == NEXT_SCHEDULED_EVENT && must_choose(scheduled) ? scheduled
                                                                                     : NULL;
}

bool scheduler_needs_loads(const struct scheduler *scheduler)
{
    const struct scheduled_event *scheduled = next_to_choose(scheduler);
    return scheduled && targets_busiest(scheduled->event);
}

bool scheduler_needs_keys(const struct scheduler *scheduler, nanos *time)
{
    const struct scheduled_event *scheduled = next_to_choose(scheduler);
    *time = scheduled ? scheduled->time : 0;
    return scheduled && targets_owners(scheduled->event);
}

/*
 * Chooses the nodes of the event's next round. A node counts as down only if a listed event took it
 * down, so that churn cannot make a listed event impossible.
 */
static bool choose_targets(struct scheduler *scheduler, const double *loads,
                           struct scheduled_event *scheduled, struct hs_error *error)
{
    const struct event *event = scheduled->event;
    const struct membership *membership = &scheduler->cluster.membership;
    enum hs_node_state *states = calloc(membership->count, sizeof *states);
    if (!states)
        return hs_out_of_memory(error);
    for (size_t i = 0; i < membership->count; i++) {
        /* A flap or a restart ends by itself, so `recover` must not pick its nodes. */
        const struct health *health = &scheduler->cluster.health[i];
        const bool down =
            health->failed || (health->outages > 0 && event->type->subject != SUBJECT_DOWN_NODES);
        states[i] = down ? HS_DOWN : HS_UP;
        states[i] = membership->nodes[i].state == HS_GONE ? HS_GONE : states[i];
    }
    const struct target_context context = {membership, states, &scheduler->targets, loads,
                                           scheduler->keys};
    const bool ok = select_targets(event, &context, &scheduled->nodes, error);
    free(states);

    /* Only now is it known how many batches there are. */
    return ok && (!event_has(event, EVENT_IN_BATCHES) ||
                  check_event_ends(event, (scheduled->nodes.count - 1) / event->batch + 1,
                                   &scheduler->scenario->timing, error));
}

/*
 * Applies the change and labels it. The label names the nodes as they were before the change,
 * unless the change adds them.
 */
static bool apply_change(struct cluster_state *cluster, struct change *change,
                         struct hs_error *error)
{
    const struct event_type *type = change->event->type;
    cluster->now = change->time;
    if (chooses_nodes(change->event))
        return describe_change(change, &cluster->membership, error) &&
               type->apply(cluster, change, error);
    return type->apply(cluster, change, error) &&
           describe_change(change, &cluster->membership, error);
}

static bool play_churn(struct cluster_state *cluster, struct change *change, struct hs_error *error)
{
    const hs_node_id node = cluster->churn.next;
    *change = (struct change){cluster->health[node].churned ? &churn_repair : &churn_failure,
                              .time = churn_next_time(&cluster->churn), .recurs = true};
    return select_range(&cluster->membership, node, 1, &change->nodes, error) &&
           apply_change(cluster, change, error);
}

/*
 * Moves an event on from the change that it has just made to `done` nodes, and returns whether it
 * has another. Random times may lead past the end of the traffic, and then the rest is left out.
 */
static bool schedule_next_change(struct scheduled_event *scheduled, size_t done, nanos end)
{
    const struct event *event = scheduled->event;
    const nanos latest = end ? end : LONGEST_TIME;
    const bool has_second_half = event_has(event, EVENT_DOWN_AND_UP) ||
                                 (event_has(event, EVENT_TRAFFIC_ONLY) && event->span > 0);
    scheduled->returning = has_second_half && !scheduled->returning;
    if (scheduled->returning) {
        scheduled->time = time_after(scheduled->time + event->span, event->down, &scheduled->times);
        return scheduled->time <= latest;
    }
    scheduled->round++;
    if (goes_through_nodes(event)) {
        scheduled->nodes.nodes += done;
        scheduled->nodes.count -= done;
    }
    if (goes_through_nodes(event) ? scheduled->nodes.count == 0 : scheduled->round >= event->times)
        return false;
    scheduled->time = event->every ? event->at + (nanos)scheduled->round * event->every
                                   : time_after(scheduled->time, event->up, &scheduled->times);
    return end ? scheduled->time < end : scheduled->time <= latest;
}

static bool play_scheduled(struct scheduler *scheduler, const double *loads, struct change *change,
                           struct hs_error *error)
{
    struct cluster_state *cluster = &scheduler->cluster;
    struct scheduled_event *scheduled = first_scheduled(scheduler);
    const struct event *event = scheduled->event;
    if (is_starting(scheduled))
        queue_next_event(scheduler);
    if (must_choose(scheduled) && !choose_targets(scheduler, loads, scheduled, error))
        return hs_fail_within(error, "%s: ", event->origin);

    *change = (struct change){event,
                              scheduled->time,
                              first_group(event, &cluster->membership, scheduled->nodes),
                              scheduled->returning,
                              .what_if = event->each,
                              .recurs = scheduled->round > 0 && time_is_given(event->up) &&
                                        has_random_times(event)};
    if (!apply_change(cluster, change, error))
        return hs_fail_within(error, "%s: ", event->origin);

    if (!schedule_next_change(scheduled, change->nodes.count, cluster->timing->end))
        for (scheduler->queue_length--; scheduled < scheduler->queue + scheduler->queue_length;
             scheduled++)
            *scheduled = scheduled[1];
    return true;
}

bool scheduler_advance(struct scheduler *scheduler, const double *loads, struct change *change,
                       struct hs_error *error)
{
    struct cluster_state *cluster = &scheduler->cluster;
    cluster_state_undo_what_if(cluster);
    const enum next next = what_is_next(scheduler);
    const bool ok = next == NEXT_PENDING_CHANGE
                        ? cluster_state_apply_pending(cluster, change, error)
                    : next == NEXT_CHURN ? play_churn(cluster, change, error)
                                         : play_scheduled(scheduler, loads, change, error);
    return ok &&
           (!change->is_step || cluster->timing->end > 0 ||
            membership_live_count(&cluster->membership) > 0 ||
            hs_reject(
                error,
                "%s: '%s' leaves no live node; without traffic or a duration, one must stay up",
                change->event->origin, change->happened));
}

static size_t count_steps_by_playing(struct scenario scenario, const struct node_set *nodes)
{
    const struct trial_rng rng = trial_rng_new(0, 0, 0);
    struct hs_arena memory = {0};
    struct hs_error ignored; /* the same error is reported when the experiment is checked */
    struct scheduler scheduler;
    struct change change;
    scenario.timing.mtbf = 0;
    bool ok = scheduler_begin(&scheduler, nodes, &scenario, &rng, &memory, &ignored);
    while (ok && !scheduler_is_over(&scheduler) && scheduler.cluster.steps <= MAX_STEPS)
        ok = scheduler_advance(&scheduler, NULL, &change, &ignored);
    hs_arena_free(&memory);
    return scheduler.cluster.steps;
}

void count_steps(struct scenario *scenario, const struct node_set *nodes)
{
    bool certain = true;
    uint64_t count = 0;
    for (size_t i = 0; i < scenario->event_count && count <= MAX_STEPS; i++) {
        const struct event *event = &scenario->events[i];
        certain &= !goes_through_nodes(event) && !has_random_times(event);
        if (!event_has(event, EVENT_TRAFFIC_ONLY))
            count += event->times * (event_has(event, EVENT_DOWN_AND_UP) ? 2 : 1);
    }
    scenario->step_count =
        certain || count > MAX_STEPS ? (size_t)count : count_steps_by_playing(*scenario, nodes);
}
