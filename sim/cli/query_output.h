/* Runs the query of a command, makes its answer and, with --out, also writes a result folder. */
#ifndef SIM_CLI_QUERY_OUTPUT_H
#define SIM_CLI_QUERY_OUTPUT_H

#include "sim/cli/command.h"
#include "sim/cli/query.h"
#include "sim/output/result_files.h"
#include "sim/report/answer_layout.h"
#include "sim/report/report.h"
#include "sim/results/config_changes.h"

/* Start it zeroed but for the first three fields, and free it also after a failure. */
struct query_output {
    const char *command;
    const char *question; /* one line, for the report's title */
    struct observer observer;

    struct limits limits; /* see read_limit_flags() */

    /*
     * The command, or its observer, may set a `headline` and `notes`. They go into the answer on
     * the terminal and in the folder alike, as do the texts below into files of the folder.
     */
    struct run_facts facts;
    const char *diagnosis, *changes;

    struct review review; /* its `answer` is there after the run */
};

/* Takes --max-moved and --max-peak as limits. */
bool read_limit_flags(struct query_output *output, const struct arguments *arguments,
                      struct hs_error *error);

/* A limit that cannot be measured is an error, since it must not look as if it held. */
bool run_query_with_output(struct query *query, const struct arguments *arguments,
                           struct query_output *output, struct hs_error *error);

/* If `ok`, it is STATUS_OVER_LIMIT, with a message, where any scheme breaks any limit. */
enum status query_status(const struct query_output *output, bool ok, struct hs_error *error);

void query_output_free(struct query_output *output);

#endif
