/* How many trials, steps and requests a cell has, worked out without running it. */
#ifndef SIM_RUN_ESTIMATE_H
#define SIM_RUN_ESTIMATE_H

#include "sim/model/experiment.h"

/* Whether anything in the cell differs from one trial to the next. */
bool cell_varies(const struct cell *cell);

/* The trials that will be run: one, if nothing in the cell is left to vary. */
size_t cell_trials(const struct cell *cell);

/*
 * These count one trial. The steps of churn are an estimate. The requests include the warm-up, and
 * the runs that events are compared with.
 */
double cell_steps(const struct cell *cell);
double cell_requests(const struct cell *cell);

#endif
