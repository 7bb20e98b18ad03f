/*
 * Follows the owners of a trial's keys from step to step. A step costs time in proportion to the
 * keys that it can move, and not to all keys.
 *
 * One placement is built, on every node that the trial will ever have. In any state of the cluster,
 * a key's owners are its first candidates there that are up. Each node has a list of the groups of
 * keys whose walk has met it, and only those can move when it goes down or comes up.
 */
#ifndef SIM_RUN_TRACKER_H
#define SIM_RUN_TRACKER_H

#include "sim/measure/tally.h"
#include "sim/run/key_groups.h"
#include "sim/run/look_ahead.h"

struct tracker;

/*
 * `superset` is the placement on all the versions, and both must outlive the tracker. `states` are
 * theirs at the start. NULL is an error.
 */
struct tracker *tracker_new(const struct hs_placement *superset,
                            const struct node_versions *versions, const enum hs_node_state *states,
                            const struct cell *cell, const struct trial_setup *setup,
                            struct hs_error *error);
void tracker_free(struct tracker *tracker);

/*
 * Goes to another state, given by version. At least as many nodes must be up as there are replicas,
 * and no two versions of one machine. Unless they are NULL, the fresh `tallies` get just what a
 * scan of all keys and of the whole space would give them for this step.
 */
bool tracker_move(struct tracker *tracker, const enum hs_node_state *states,
                  struct tally tallies[MEASURE_COUNT], struct hs_error *error);

#endif
