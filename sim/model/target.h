/* Which nodes an event applies to. */
#ifndef SIM_MODEL_TARGET_H
#define SIM_MODEL_TARGET_H

#include "sim/model/event.h"
#include "sim/model/pcg.h"

struct placed_keys;

struct selection {
    const hs_node_id *nodes;
    size_t count;
};

/* What the choice of an event's nodes may depend on. */
struct target_context {
    const struct membership *membership;
    const enum hs_node_state *states; /* by node; they count in place of the membership's */
    struct pcg *random;
    const double *loads; /* by node, over its fair share; with NULL, all count as equal */
    const struct placed_keys *keys; /* with NULL, the first nodes stand in for a key's owners */
};

/*
 * A word such as "random" as a sentence has it, with "{}" for the number of nodes. NULL if it is no
 * such word, or cannot stand for that many.
 */
const char *target_phrase(const char *subject, bool several);

/* Whether the event's subject is a choice among the cluster's nodes. */
bool chooses_nodes(const struct event *event);

/* Whether it takes its chosen nodes a group at a time, and not all at once. */
bool goes_through_nodes(const struct event *event);

/* Whether the subject is the word "all" (or "each"), "busiest" or "owners". */
bool targets_all(const struct event *event);
bool targets_busiest(const struct event *event);
bool targets_owners(const struct event *event);

/* Whether its nodes are drawn: as "random", or as the owners of a key that is not named. */
bool targets_random(const struct event *event);

/* Whether the subject is a node's name, and no such word. */
bool targets_name(const struct event *event);

/*
 * Chooses the event's nodes, in the membership's memory. A node's own label wins over a word such
 * as "last". With `by: zone`, the nodes of each zone stand together.
 */
bool select_targets(const struct event *event, const struct target_context *context,
                    struct selection *selection, struct hs_error *error);

/* The first of `nodes` that the event takes in one round: a batch, a zone, or all of them. */
struct selection first_group(const struct event *event, const struct membership *membership,
                             struct selection nodes);

/* Selects `count` consecutive ids from `first`. */
bool select_range(const struct membership *membership, size_t first, size_t count,
                  struct selection *selection, struct hs_error *error);

#endif
