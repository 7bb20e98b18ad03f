/* Results that come from no folder: those that an experiment will have, or a command has. */
#ifndef SIM_RESULTS_OUTLINE_H
#define SIM_RESULTS_OUTLINE_H

#include "sim/measure/results.h"
#include "sim/results/reader.h"

/* In an outline, this step stands for all the later ones too. */
enum { LAST_OUTLINED_STEP = 32 };

/*
 * Fills in the cells and dimensions as result_reader_load() will, and a row of the summary for each
 * figure that the run may give. The rows have no figures, their events are NULL, and there is no
 * folder to scan.
 */
bool outline_results(struct result_reader *results, const struct experiment *experiment,
                     struct hs_error *error);

/* Adds a cell of the experiment with the figures of its first trial, unless it has none. */
bool add_cell_result(struct result_reader *results, const struct experiment *experiment,
                     const struct cell_result *result, struct hs_error *error);

#endif
