/* Summing up a figure over trials. */
#ifndef SIM_MEASURE_STATISTICS_H
#define SIM_MEASURE_STATISTICS_H

#include "sim/measure/metric.h"

struct statistics {
    size_t count;
    double mean;
    double ci_low, ci_high; /* a 95% interval of the mean; NAN for a single value */
    double p5, median, p95, p99;
};

void sort_sample(double *values, size_t count);

/*
 * Sorts the values, of which there must be at least one, and describes them. Quantiles interpolate
 * between neighbours. An infinite value makes all that depends on it infinite or NAN.
 */
struct statistics describe_sample(double *values, size_t count);

/* The quantile at `fraction` of at least one sorted value, between neighbours as above. */
double sample_quantile(const double *sorted, size_t count, double fraction);

/* The chance that Student's distribution lies further from 0 than `t`, on either side. */
double student_p_value(double t, size_t degrees);

/* The two-sided sign test: the chance that a fair coin gives a split at least this uneven. */
double sign_test_p_value(size_t wins, size_t losses);

/* Changes the interval that describe_sample() gave to the metric's kind and range. */
void set_interval(struct statistics *statistics, const struct metric *metric);

/* The t that Student's distribution stays within, on either side, with probability 0.95. */
double student_t95(size_t degrees);

#endif
