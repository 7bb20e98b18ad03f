/* The groups of a step's nodes, and the step's metrics with those in place of the nodes. */
#ifndef SIM_RUN_STEP_GROUPS_H
#define SIM_RUN_STEP_GROUPS_H

#include "sim/measure/results.h"
#include "sim/run/key_scan.h"

/* For a step that has its placements and capacities; see struct rollup_request. NULL is an error.
 */
const struct step_groups *find_step_groups(const struct cell *cell, const struct pending_step *step,
                                           bool is_replaced, struct hs_arena *memory,
                                           struct hs_error *error);

/* The even shares of the nodes: by weight before and after the step, and by capacity after it. */
struct yardsticks {
    struct even_shares before, after, sized;
};

/* What the measures of a step share. `sized` is as in struct step_sample. NULL is an error. */
struct group_metrics *group_metrics_new(const struct pending_step *step,
                                        const struct hs_placement *sized, struct yardsticks even,
                                        struct hs_arena *memory, struct hs_error *error);

/*
 * Turns the nodes' sample into that of the groups, and gives the result its figures and loads on
 * that measure. By node, `shares` are what each holds, and `served` what it serves if that differs.
 */
void measure_groups(struct group_metrics *metrics, struct step_sample sample, const double *shares,
                    const double *served, struct step_result *result);

#endif
