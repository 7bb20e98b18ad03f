/*
 * Adds up who holds what, and what moved. Keys, requests and intervals of the hash space all pass
 * through here as weighted items. The sums are integers, so their order does not matter.
 */
#ifndef SIM_MEASURE_TALLY_H
#define SIM_MEASURE_TALLY_H

#include "schemes/assign.h"
#include "sim/measure/flows.h"
#include "sim/measure/roles.h"
#include "sim/model/rollup.h"

/* What moved between two assignments of the same items. */
struct moves {
    amount *gave, *took; /* by node */
    amount between_survivors;
    struct flow_table flows; /* kept only if it is given a limit; its owner frees it */
};

struct tally {
    size_t node_count;
    const role_set *roles;
    amount items; /* their weight in all, whatever the copies */
    amount *held;
    bool has_crash, has_held_nodes; /* whether any node has just crashed, or is held */

    /*
     * The items that this step loses: all their copies were on empty nodes, and one of those has
     * just crashed. While a crashed node is still listed, they need not move in the step.
     */
    amount lost;

    /* Of items with several copies: those that have all of them on held nodes, and any. */
    amount unserved, under_replicated;

    /*
     * An item's requests are shared by its copies that are not on held nodes, or else all go to the
     * first of those. This is what each node thereby serves beyond what it holds; see
     * served_shares().
     */
    amount *served_beyond;
    bool first_copy_serves;

    struct moves step, since_start;
    amount *scratch, *unpaired; /* by node; all zero between calls */

    struct group_tally *by_group; /* NULL, or a tally that gets every batch too */
};

/* The groups of the nodes in the three states that a batch compares. Two are unset at step 0. */
struct step_groups {
    struct rollup now, before, start;
    role_set *roles; /* by group; only ROLE_SURVIVOR */
};

struct group_tally {
    struct tally tally;
    const struct step_groups *groups;
    struct hs_assignment now, before, start; /* room for one batch */
};

/* The tally of what the results list: the groups if there are any, or else the nodes. */
#define LISTED_TALLY(of_nodes) ((of_nodes)->by_group ? &(of_nodes)->by_group->tally : (of_nodes))

/* One block of items, and where they are now, were a step ago, and were at the start. */
struct batch {
    size_t count;
    const uint64_t *weights; /* NULL counts each item as one, all of it on its owner */
    const struct hs_assignment *now;
    const struct hs_assignment *before, *start; /* NULL where there is nothing to compare */
    bool is_stored; /* whether an item stays whole on its owner, though a bound divides its requests
                     */
};

/* `roles` must be filled in already, and last as long as the tally. */
bool tally_init(struct tally *tally, size_t node_count, const role_set *roles,
                struct hs_arena *memory, struct hs_error *error);

/* Has the tally count by group too. No item may have more than `copies`. */
bool tally_add_groups(struct tally *tally, const struct step_groups *groups, size_t copies,
                      struct hs_arena *memory, struct hs_error *error);

void tally_batch(struct tally *tally, const struct batch *batch);
void tally_merge(struct tally *into, const struct tally *from);

/*
 * Sets what is held and served, what is a copy short and what has moved since the start to `added`
 * less `removed`.
 */
void tally_take_state(struct tally *tally, const struct tally *added, const struct tally *removed);

/* Turns each node's share of what is held into the share of the requests that it serves. */
void served_shares(const struct tally *tally, double *shares);

amount amount_sum(const amount *amounts, size_t count);

#endif
