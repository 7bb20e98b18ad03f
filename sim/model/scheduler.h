/* Plays the listed events and the churn of one trial on its cluster, in order of time. */
#ifndef SIM_MODEL_SCHEDULER_H
#define SIM_MODEL_SCHEDULER_H

#include "sim/model/cluster_state.h"

struct scheduler {
    const struct scenario *scenario;
    struct cluster_state cluster;
    struct pcg targets, times;
    const struct placed_keys *keys; /* for the caller to set; see scheduler_needs_keys() */

    /* The events that are under way and the next one to start, in the order of the list. */
    struct scheduled_event *queue;
    size_t queue_length;
    size_t queued; /* how many events have entered the queue so far */
};

/* Everything that the scheduler makes lives in `memory`. */
bool scheduler_begin(struct scheduler *scheduler, const struct node_set *nodes,
                     const struct scenario *scenario, const struct trial_rng *rng,
                     struct hs_arena *memory, struct hs_error *error);
bool scheduler_is_over(const struct scheduler *scheduler);

/* Whether a step is still to come. The events that are left may make none. */
bool scheduler_has_more_steps(const struct scheduler *scheduler);

/*
 * Whether the next change picks the busiest nodes, so that scheduler_advance() needs `loads`. Those
 * give each node's load over its fair share; with NULL, all nodes count as equal.
 */
bool scheduler_needs_loads(const struct scheduler *scheduler);

/*
 * Whether it picks the owners of a key, and if so at what `time`. Unless the scheduler's `keys` are
 * then set, the first nodes stand in for those.
 */
bool scheduler_needs_keys(const struct scheduler *scheduler, nanos *time);

/*
 * Plays the next change, and describes it in `change`. The membership has changed only if
 * `change->is_step` is set. A failure, for example, becomes a step in a later call, once clients
 * act on it. The scheduler must not be over.
 */
bool scheduler_advance(struct scheduler *scheduler, const double *loads, struct change *change,
                       struct hs_error *error);

/*
 * Sets the scenario's step_count, or a number above MAX_STEPS if there are too many. Where that
 * depends on the nodes or on chance, it plays the events once, as far as they are valid.
 */
void count_steps(struct scenario *scenario, const struct node_set *nodes);

#endif
