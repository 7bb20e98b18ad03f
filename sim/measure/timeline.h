/* What became of the requests of one trial, window by window. */
#ifndef SIM_MEASURE_TIMELINE_H
#define SIM_MEASURE_TIMELINE_H

#include <math.h>

#include "sim/measure/metric.h"
#include "sim/model/experiment.h"

/* Hits, misses, failed and writes add up to the requests. The others count some of those again. */
enum count {
    COUNT_REQUESTS,
    COUNT_HITS,
    COUNT_MISSES,
    COUNT_FAILED,
    COUNT_WRITES,
    COUNT_STALE,
    COUNT_MISROUTED,
    COUNT_CLIENT_HITS,
    COUNT_FAILED_WRITES,
    COUNT_SURGE,
    COUNT_KINDS
};

struct window {
    uint64_t counts[COUNT_KINDS];
    size_t live;    /* in the clients' list at its end */
    double peak;    /* NAN if no request went to a node */
    double seconds; /* its length; see window_seconds() */
};

/* The ways in which a node can be the busiest. All but the first go by what it answers. */
enum load_kind { LOAD_VS_SHARE, LOAD_VS_START, LOAD_PER_SECOND, LOAD_VS_CAPACITY, LOAD_KINDS };

/* A figure that is in proportion to a count of requests, out of some number. */
struct counted_figure {
    double value; /* NAN if there were no requests */
    double count, out_of;
};

struct busiest_nodes {
    struct counted_figure by[LOAD_KINDS];
};

/* What the formulas of the traffic metrics work from. */
struct timeline {
    const struct cell *cell;
    const struct step_result *steps;
    size_t step_count;
    struct window *windows;
    size_t window_count;
    struct busiest_nodes *busiest; /* by window */
    double sustained[LOAD_KINDS];  /* what some node surely reached, going by runs of windows */
    nanos pending;                 /* see the metric pending_seconds */
    nanos *changes;                /* when anything happened, in order */
    nanos *changing_until;         /* for each: the end of the latest gradual switch so far, or 0 */
    size_t change_count;
    uint64_t totals[COUNT_KINDS]; /* of all the windows */
    uint64_t before[COUNT_KINDS]; /* from time 0 to the first change */
    bool has_baseline; /* whether anything could happen, so that there is a run to compare with */
    uint64_t baseline[COUNT_KINDS];     /* the totals of the same requests with no event */
    uint64_t *baseline_hits;            /* by window, in that run */
    uint64_t surges_alone[COUNT_KINDS]; /* the totals with no event but the surges */
};

/* Returns 0 if `traffic` is NULL. */
size_t count_windows(const struct traffic *traffic);

/* The time over which the requests of window number `index` came. The last window may be short. */
double window_seconds(const struct traffic *traffic, size_t index, uint64_t requests);

/* These take a set of counts. The hit rate is NAN if there are no reads. */
double reads_of(const uint64_t *counts);
double hit_rate_of(const uint64_t *counts);
double origin_requests(const uint64_t *counts);

/* Whether clients learn of changes late, so that requests can be misrouted. */
bool has_propagation(const struct cell *cell);

/* Whether there are surges and also changes to the cluster, so that a third run tells them apart.
 */
bool has_surges_and_changes(const struct cell *cell);

/* Applies every traffic metric of the table. What does not apply is NAN. */
void compute_traffic_metrics(const struct timeline *timeline, double values[TRAFFIC_METRIC_COUNT]);

#endif
