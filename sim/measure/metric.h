/*
 * The metric table: one row for each figure that hashsim reports. CSV columns, the summary, shard
 * fields, axis labels, answers and limits all follow from the rows.
 *
 * A row stands beside its formula: in placement_metrics.c for a step, traffic_metrics.c for a run
 * under traffic, and window_metrics.c for a window. docs/architecture.md says how to add one.
 */
#ifndef SIM_MEASURE_METRIC_H
#define SIM_MEASURE_METRIC_H

#include "sim/measure/measure.h"

/* Each list is in the order of the CSV columns, so a new metric goes at the end of its list. */

enum step_metric {
    METRIC_CV,
    METRIC_PEAK,
    METRIC_LOW,
    METRIC_NOISE,
    METRIC_FLOOR,
    METRIC_MOVED,
    METRIC_IDEAL,
    METRIC_BETWEEN_SURVIVORS,
    METRIC_MOVED_TOTAL,
    METRIC_DISPLACED,
    METRIC_DONORS,
    METRIC_RECEIVERS,
    METRIC_LOST,
    METRIC_ANY_LOST,
    METRIC_BYTES,
    METRIC_SECONDS,
    METRIC_PEAK_VS_START,
    METRIC_UNSERVED,
    METRIC_UNDER_REPLICATED,
    METRIC_REPAIR_SECONDS,
    METRIC_MAX_LOAD,
    METRIC_UTILISATION,
    METRIC_HEADROOM,
    STEP_METRIC_COUNT
};

enum traffic_metric {
    TRAFFIC_HIT_RATE,
    TRAFFIC_ORIGIN_PEAK,
    TRAFFIC_EXTRA_MISSES,
    TRAFFIC_RECOVERY_SECONDS,
    TRAFFIC_PEAK,
    TRAFFIC_FAILED,
    TRAFFIC_STALE,
    TRAFFIC_MISROUTED_SHARE,
    TRAFFIC_MOVED_TOTAL,
    TRAFFIC_EXTRA_ORIGIN,
    TRAFFIC_ORIGIN,
    TRAFFIC_WORST_PEAK,
    TRAFFIC_ORIGIN_BEFORE,
    TRAFFIC_DRIFT,
    TRAFFIC_WARMUP_SECONDS,
    TRAFFIC_STEADY_RECOVERY_SECONDS,
    TRAFFIC_PENDING_SECONDS,
    TRAFFIC_PEAK_VS_START,
    TRAFFIC_EXTRA_ORIGIN_OF_CHANGES,
    TRAFFIC_ORIGIN_NOISE,
    TRAFFIC_ORIGIN_PEAK_NOISE,
    TRAFFIC_PEAK_NOISE,
    TRAFFIC_PEAK_VS_START_NOISE,
    TRAFFIC_MAX_LOAD,
    TRAFFIC_UTILISATION,
    TRAFFIC_HEADROOM,
    TRAFFIC_MAX_LOAD_NOISE,
    TRAFFIC_UTILISATION_NOISE,
    TRAFFIC_HEADROOM_NOISE,
    TRAFFIC_METRIC_COUNT
};

enum window_metric {
    WINDOW_LIVE,
    WINDOW_REQUESTS,
    WINDOW_HITS,
    WINDOW_MISSES,
    WINDOW_FAILED,
    WINDOW_WRITES,
    WINDOW_STALE,
    WINDOW_PEAK,
    WINDOW_MISROUTED,
    WINDOW_CLIENT_HITS,
    WINDOW_HIT_RATE,
    WINDOW_ORIGIN,
    WINDOW_SURGE,
    WINDOW_METRIC_COUNT
};

enum { METRIC_COUNT = STEP_METRIC_COUNT + TRAFFIC_METRIC_COUNT + WINDOW_METRIC_COUNT };

enum metric_file {
    IN_BALANCE,  /* a value for each trial, step and measure */
    IN_MOVEMENT, /* the same, from step 1 */
    IN_TRAFFIC,  /* a value for each trial; the summary has it at step 0, with measure "traffic" */
    IN_TIMELINE, /* a value for each trial and window; not in the summary */
    METRIC_FILE_COUNT
};

extern const char *const metric_file_names[METRIC_FILE_COUNT]; /* such as "balance.csv" */

enum metric_direction { LOWER_IS_BETTER, HIGHER_IS_BETTER, NEITHER_IS_BETTER };

/* The 95% interval that the summary gives for the mean over trials. */
enum metric_interval {
    INTERVAL_STUDENT,
    INTERVAL_WILSON, /* each trial gives 0 or 1, so the mean is a probability */
};

/* The values that a metric can take. An interval is cut off at their ends. */
enum metric_range {
    RANGE_OF_UNIT, /* from 0, and for a fraction up to 1 */
    RANGE_FROM_ZERO,
    RANGE_FROM_ONE,
    RANGE_TO_ONE, /* from 0 */
    RANGE_ANY,
};

/* Which measure a limit on a metric of steps is judged on; see judged_measure(). */
enum metric_basis {
    BASIS_CHOSEN,
    BASIS_EXACT, /* the space, where a sample of keys could miss what is rare */
    BASIS_UNITS, /* the one that has the metric's own unit, whatever the user chose */
};

/* How a trial's steps, or its windows, make the one figure that a limit judges. */
enum metric_combination {
    COMBINE_WORST,
    COMBINE_SUM,
    COMBINE_LAST, /* the metric is a running total already */
};

/* Which charts a run draws of a metric unasked. One that has no better side gets none. */
enum metric_charts {
    CHARTS_USUAL,   /* across the schemes or a sweep; of a window's metric, over time */
    CHARTS_BY_STEP, /* only over the steps */
    CHARTS_BOTH,
    CHARTS_NONE,
};

struct cell;
struct step_sample;
struct timeline;
struct window;

/* In the texts, "{measure}" stands for keys, requests or hash space; see metric_text(). */
struct metric {
    const char *name; /* of the column; unique within a file */
    enum metric_file file;
    enum quantity_unit unit;
    enum metric_direction better;
    enum metric_interval interval;
    enum metric_combination combine;
    enum metric_charts charts;
    enum metric_range range;
    enum metric_basis basis;
    const char *alias; /* another spelling of the name, or NULL */

    /* The metric of the same file that says how much worse chance may have made it, or NULL. */
    const char *noise;

    /* An answer goes from the highest priority down. One of 0 is in it only if it has a limit. */
    int priority;
    bool in_demand_unit;    /* whether its unit is bytes instead, where the demand is a size */
    bool counts_copies;     /* whether, with replicas, it is a share of the copies */
    bool often_zero;        /* whether it is worth a chart or a column only where it is not 0 */
    bool needs_events;      /* whether a traffic metric is known only with events */
    bool needs_level;       /* whether it also needs some time before the first of them */
    bool stays_by_node;     /* whether it tells what befalls the data, which no grouping changes */
    bool only_with_changes; /* whether it is worth a column only if the cluster changes */

    const char *compared_with; /* the metric of the same file that is its yardstick, or NULL */
    double reference;          /* the value of a perfect result if that is not 0, such as 1 */

    const char *over_time; /* the metric of windows that shows how it comes about, or NULL */

    /* For headlines. Without them, they say "the LABEL is {value}" and "has the lowest LABEL". */
    const char *clause;  /* "the busiest node has {value} its share" */
    const char *at_best; /* what the best option does: "moves the fewest {measure}" */

    const char *label;    /* a noun for titles and headings: "peak load" */
    const char *axis;     /* with the unit: "busiest node's {measure} (× fair share)" */
    const char *sentence; /* the definition */

    /* Whether a cell has the settings that it needs; NULL if all do. Else it has no column. */
    bool (*applies)(const struct cell *cell);
    const char *needs; /* those settings, for the error about a limit on it */

    /* The formula, of which a row has the one that suits its file. NAN means not known. */
    double (*of_step)(const struct step_sample *step);
    double (*of_run)(const struct timeline *timeline);
    double (*of_window)(const struct window *window);
    double (*theory)(const struct step_sample *step); /* of a perfectly random hash; optional */
};

extern const struct metric step_metrics[STEP_METRIC_COUNT];
extern const struct metric traffic_metrics[TRAFFIC_METRIC_COUNT];
extern const struct metric window_metrics[WINDOW_METRIC_COUNT];

/* The three lists as one, for an index below METRIC_COUNT. */
const struct metric *metric_at(size_t index);

/* These return NULL if there is no such metric. */
const struct metric *find_metric(enum metric_file file, const char *name);

/*
 * The measure to judge a metric of steps on, among those that are `having` values of it. `chosen`
 * is the user's choice, or MEASURE_COUNT.
 */
enum measure judged_measure(const struct metric *metric, measure_set having, enum measure chosen);

bool metric_applies(const struct metric *metric, const struct cell *cell);

/* Whether `a` is on the worse side of `b`. Where neither side is better, that is the higher. */
bool metric_is_worse(const struct metric *metric, double a, double b);

struct metric_text {
    char text[256];
};

/*
 * One of a row's texts, with "{measure}" and "{value}" filled in. `measure` is as in the CSV files,
 * and `value` is already formatted. Either may be NULL if the text does not use it.
 */
struct metric_text metric_text(const char *pattern, const char *measure, const char *value);

#endif
