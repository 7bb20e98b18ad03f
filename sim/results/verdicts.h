/* The one judge of limits: whether each cell meets each of them, and how sure that is. */
#ifndef SIM_RESULTS_VERDICTS_H
#define SIM_RESULTS_VERDICTS_H

#include "sim/output/folder.h"
#include "sim/results/study.h"

#define VERDICTS_FILE "verdicts.csv"

/* Whether a verdict is settled, or else what could have decided it. The later ones are graver. */
enum certainty { SETTLED, FEW_TRIALS, FEW_KEYS, WINDOW_NOISE, NOT_MEASURED, NOT_SEEN };

/* Its limit and its measure are those of its criterion. */
struct verdict {
    double value; /* the `confidence` quantile of the trials' values; NAN if it was not measured */
    bool passed;
    size_t held, trials; /* in how many of the trials with a value the limit held */
    enum certainty certainty;
    const char *remedy; /* what would settle it: "raise the trials"; NULL if it is settled */
};

/*
 * The metric whose figures a limit is held against. Under traffic that sees every window, unless
 * the user chose a measure that is stored.
 */
const struct metric *judged_metric(const struct study *study, const struct limit *limit);

/* How much longer the traffic would have to run for all the cell's events to take effect. */
double pending_seconds(const struct result_cell *cell);

/* Makes the verdicts, and makes what they judged the figures of their criteria. */
bool judge_limits(struct study *study);

const struct verdict *verdict_on(const struct study *study, size_t cell, size_t limit);

/* True without limits. */
bool meets_limits(const struct study *study, size_t cell);

/*
 * The verdict that leaves it open whether the cell meets the limits. NULL if that is settled, as it
 * is by any one failure that is.
 */
const struct verdict *unsettled_verdict(const struct study *study, size_t cell);

/* "held in 19 of 20 trials", with the remedy if there is one. */
const char *verdict_reason(const struct study *study, const struct verdict *verdict);

/* Whether the folder has the file already, and any verdict there is not today's. */
bool differs_from_stored_verdicts(struct study *study);

/* Drafts the file if there are limits, unless the folder has it: stored figures never change. */
bool draft_verdicts(const struct study *study, struct folder *folder, struct hs_error *error);

/* The limits of a folder that a command filled, which only this file has. */
bool read_judged_limits(struct result_reader *results, struct limits *limits,
                        struct hs_error *error);

#endif
