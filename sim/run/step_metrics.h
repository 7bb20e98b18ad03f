/* From a step's tallies to its figures. */
#ifndef SIM_RUN_STEP_METRICS_H
#define SIM_RUN_STEP_METRICS_H

#include "sim/measure/results.h"
#include "sim/run/key_scan.h"

/*
 * Fills in the result's figures and, if it has them, its loads, from the step's finished tallies.
 * `previous` is the result of the step that totals go on from. Unless it is NULL, `node_loads` gets
 * each node's load over its fair share, on the cell's measure.
 */
bool compute_metrics(const struct pending_step *step, const struct cell *cell,
                     const struct key_weights *weights, const struct step_result *previous,
                     struct step_result *result, double *node_loads, struct hs_error *error);

#endif
