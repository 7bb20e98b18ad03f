/*
 * A cluster as it is, and as its clients see it. The membership is what clients believe. Whether a
 * node really answers is kept apart from that, since they drop it only once the damping (the
 * health-check timeout) has run out. Events change the cluster through the functions here.
 */
#ifndef SIM_MODEL_CLUSTER_STATE_H
#define SIM_MODEL_CLUSTER_STATE_H

#include "sim/model/change.h"
#include "sim/model/churn.h"
#include "sim/model/journal.h"
#include "sim/model/trial_rng.h"

enum fault {
    FAULT_FAILURE, /* lasts until a listed event ends it */
    FAULT_OUTAGE,  /* ended by the event that began it; several may overlap */
    FAULT_CHURN,
};

/* Why a node does not answer. There may be several reasons at once. */
struct health {
    bool failed, churned;
    uint32_t outages;
    nanos away_since;
};

static inline bool node_answers(const struct health *health)
{
    return !health->failed && !health->churned && health->outages == 0;
}

/* A loss or a return that clients have yet to act on. */
struct pending_change {
    struct change change;
    nanos due;
    bool urgent; /* it comes before anything else that happens at the same time */
};

struct cluster_state {
    const struct timing *timing;
    struct membership membership;
    struct journal journal;
    bool keeps_journal; /* only traffic and crashes need one */
    struct churn churn;
    nanos now;
    size_t steps;
    uint64_t new_identities;        /* how many times a node has come back under a new name */
    struct selection what_if_nodes; /* the nodes that a what-if change has taken away */
    struct health *health;          /* by node */
    struct pending_change *pending;
    size_t pending_count, pending_capacity;
};

/* Everything lives in `memory`. */
bool cluster_state_begin(struct cluster_state *cluster, const struct node_set *nodes,
                         const struct scenario *scenario, const struct trial_rng *rng,
                         struct hs_arena *memory, struct hs_error *error);

/* Makes the change a step: clients start to use the membership as it is now. */
bool cluster_state_publish(struct cluster_state *cluster, struct change *change,
                           enum entry_kind kind, struct hs_error *error);

/* Puts a change in the journal that affects the traffic alone. It does not count as a step. */
bool cluster_state_record(struct cluster_state *cluster, const struct change *change,
                          enum entry_kind kind, struct hs_error *error);

/* For nodes that have just joined: they answer, have empty caches, and may fail by churn. */
bool cluster_state_start_nodes(struct cluster_state *cluster, struct selection nodes,
                               struct hs_error *error);

/*
 * Makes a step that is only tried, with the change's nodes in `state`. They must be up, and
 * cluster_state_undo_what_if() brings them up again.
 */
bool cluster_state_begin_what_if(struct cluster_state *cluster, struct change *change,
                                 enum hs_node_state state, struct hs_error *error);
void cluster_state_undo_what_if(struct cluster_state *cluster);

/*
 * Has the change's nodes stop answering, or answer again. That is not a step yet: it becomes a
 * pending change, which clients act on at once for a return, and after the damping for a loss.
 */
bool cluster_state_inject_fault(struct cluster_state *cluster, const struct change *change,
                                enum fault fault, struct hs_error *error);

/* The pending change that is next in line, or NULL. */
struct pending_change *cluster_state_first_pending(const struct cluster_state *cluster);

/*
 * Turns that change into a step, and copies it to `change`. Clients drop those of its nodes that
 * have been away for long enough, or take back those that answer again. If there are none, the step
 * is labelled "(no change)".
 */
bool cluster_state_apply_pending(struct cluster_state *cluster, struct change *change,
                                 struct hs_error *error);

#endif
