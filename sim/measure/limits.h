/* Limits: the thresholds that a design must stay within to be good enough. */
#ifndef SIM_MEASURE_LIMITS_H
#define SIM_MEASURE_LIMITS_H

#include "sim/measure/metric.h"

#define DEFAULT_CONFIDENCE 0.95

/* The threshold is on the side on which the metric is worse. */
struct limit {
    const struct metric *metric;
    double threshold;
};

struct limits {
    struct limit items[METRIC_COUNT];
    size_t count;
    double confidence; /* the share of the trials in which a limit must hold */
};

/* The metric that a limit of this name bounds, or NULL. Some names are in several files. */
const struct metric *metric_of_limit(const char *name, bool under_traffic);

/* The limit on the metric of this name, or NULL. */
const struct limit *find_limit(const struct limits *limits, const char *name);

/* Whether `value` is on the good side of the threshold, or on it. NAN is not. */
bool limit_holds(struct limit limit, double value);

#endif
