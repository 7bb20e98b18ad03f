/* The CSV files of a run. */
#ifndef SIM_OUTPUT_RESULT_FILES_H
#define SIM_OUTPUT_RESULT_FILES_H

#include "sim/output/folder.h"
#include "sim/run/engine.h"

/*
 * Runs the experiment, and drafts its CSV files in the folder as the trials end. The observer gets
 * each cell with its first trial alone, before that is written, and may add a measure to it. Unless
 * `outages` is NULL, it is set for each cell in which, at some step, no node is up.
 */
bool write_results(const struct experiment *experiment, const struct machine *machine,
                   struct observer observer, bool *outages, struct folder *folder,
                   struct hs_error *error);

#endif
