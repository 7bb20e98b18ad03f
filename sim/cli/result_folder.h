/* Writes the result folder of an experiment: its CSV files, charts and report. */
#ifndef SIM_CLI_RESULT_FOLDER_H
#define SIM_CLI_RESULT_FOLDER_H

#include "sim/cli/command.h"
#include "sim/cli/run_notice.h"
#include "sim/input/experiment/experiment_file.h"
#include "sim/output/result_files.h"
#include "sim/report/page.h"
#include "sim/report/report.h"

/* How one command writes its result folders, and what it has found in them so far. */
struct folder_writer {
    struct machine machine;
    bool plots;
    const char *version; /* of the hashsim that computed the figures */
    enum format format;  /* of the answers */

    /* With several experiments: room for an entry each, and those so far. Else NULL. */
    struct index_entry *entries;
    size_t entry_count;
    struct hs_arena *memory; /* for their texts */

    /* Names the experiments so far in which no cell met all the limits; "" if there are none. */
    struct hs_error missed_limits;
};

/* Reads --threads and --no-plots, and warns if there is no gnuplot. */
bool folder_writer_init(struct folder_writer *writer, const struct arguments *arguments,
                        struct hs_error *error);

/* Runs the experiment on the writer's machine, and fills the folder at `path`. */
bool write_result_folder(const struct experiment_file *file, const char *path,
                         struct folder_writer *writer, struct hs_error *error);

/* The command's exit status. If `ok`, it is STATUS_OVER_LIMIT where limits were missed. */
enum status folder_writer_status(const struct folder_writer *writer, bool ok,
                                 struct hs_error *error);

/*
 * Writes the page in `parent` that leads to the entries' reports. If a file that hashsim did not
 * write has that name, it is left alone, with a warning.
 */
bool write_index_page(const char *parent, const struct folder_writer *writer,
                      struct hs_error *error);

/* Prints the question unless it is NULL, then the answer, and then where its report is. */
bool print_answer(const struct answer *answer, const char *question, const char *folder,
                  enum format format, struct hs_error *error);

/* The --format of an answer, which cannot be CSV. */
bool read_answer_format(const struct arguments *arguments, enum format *format,
                        struct hs_error *error);

/* Drafts a file with this text and a line end. */
bool draft_text(struct folder *folder, const char *name, const char *text, struct hs_error *error);

/* Runs the experiment under a progress bar, and drafts the CSV files with write_results(). */
bool draft_results(const struct experiment *experiment, struct run_scope scope,
                   struct machine machine, struct observer observer, bool *outages,
                   struct folder *folder, struct hs_error *error);

/* Reviews the drafts, adds the answer, the charts and the reports to them, and commits all. */
bool complete_folder(struct folder *folder, const struct folder_writer *writer,
                     const struct run_facts *facts, struct review *review, struct hs_error *error);

/* For folder_commit(), to keep every file that the folder already has. */
bool keeps_all(const char *name);

/* Drafts run.yaml. */
bool draft_settings(const struct experiment_file *file, struct folder *folder,
                    struct hs_error *error);

#endif
