/* The figures by which a run's cells are judged and compared, with a value for each trial. */
#ifndef SIM_RESULTS_CRITERIA_H
#define SIM_RESULTS_CRITERIA_H

#include "sim/base/text_pool.h"
#include "sim/measure/limits.h"
#include "sim/results/reader.h"

/* Which of a trial's steps make its value. A metric of the whole run has only one. */
enum span {
    SPAN_ALL,        /* combined as the metric's row says; of windows, the worst */
    SPAN_WORST_STEP, /* the step whose mean over the trials is worst */
    SPAN_LAST_STEP,
};

/* What one cell has of a criterion. */
struct trial_values {
    const char *measure; /* as in summary.csv */
    size_t step;         /* unless the span is SPAN_ALL */
    double *values;      /* by trial; NAN where there is none */
    size_t trials;
    double figure;    /* the one to show: what the limit judged, or else the mean. It may be NAN */
    double yardstick; /* the mean of the metric that this one is compared with, or NAN */
};

struct criterion {
    const struct metric *metric;
    enum span span;
    enum measure measure; /* the one that is wanted, as for judged_measure() */
    enum quantity_unit unit;
    bool higher_is_better;
    int priority;              /* as in struct metric */
    const struct limit *limit; /* NULL if it has none */
    double threshold;          /* the limit as it compares with the figures; NAN without one */
    struct trial_values *cells;
};

/* Fills in `cells` for all the criteria, and reads each file at most once for them. */
bool read_criteria(struct criterion *criteria, size_t count, struct result_reader *results,
                   struct text_pool *pool);

#endif
