/* Means, quantiles and 95% intervals of a sample. */
#include "sim/measure/statistics.h"

#include <math.h>
#include <stdlib.h>

enum { MANY_DEGREES = 200 };
#define NORMAL_95 1.959963984540054

/* P(|t| < sqrt(degrees) tan(angle)), by Abramowitz and Stegun 26.7.3 and 26.7.4. */
static double central_mass(double angle, size_t degrees)
{
    const double cosine = cos(angle);
    double term = degrees % 2 ? cosine : 1;
    double sum = 0;
    for (size_t k = 2 + degrees % 2; k <= degrees; k += 2) {
        sum += term;
        term *= cosine * cosine * (double)(k - 1) / (double)k;
    }
    return degrees % 2 ? (angle + sin(angle) * sum) / M_PI_2 : sin(angle) * sum;
}

/* Abramowitz and Stegun 26.7.5, which is good to ten digits from MANY_DEGREES on. */
static double near_normal_t95(double n)
{
    const double z = NORMAL_95;
    const double zz = z * z;
    const double g1 = (zz + 1) / 4;
    const double g2 = ((5 * zz + 16) * zz + 3) / 96;
    const double g3 = (((3 * zz + 19) * zz + 17) * zz - 15) / 384;
    const double g4 = ((((79 * zz + 776) * zz + 1482) * zz - 1920) * zz - 945) / 92160;
    return z * (1 + (g1 + (g2 + (g3 + g4 / n) / n) / n) / n);
}

double student_t95(size_t degrees)
{
    if (degrees >= MANY_DEGREES)
        return near_normal_t95((double)degrees);
    double low = 0;
    double high = M_PI_2;
    while (high - low > 1e-14) {
        const double middle = (low + high) / 2;
        if (central_mass(middle, degrees) < 0.95)
            low = middle;
        else
            high = middle;
    }
    return sqrt((double)degrees) * tan(low);
}

double student_p_value(double t, size_t degrees)
{
    return fmax(0, 1 - central_mass(atan(fabs(t) / sqrt((double)degrees)), degrees));
}

double sign_test_p_value(size_t wins, size_t losses)
{
    const size_t tosses = wins + losses;
    double log_term = -(double)tosses * M_LN2;
    double tail = 0;
    for (size_t heads = 0; heads <= wins && heads <= losses; heads++) {
        tail += exp(log_term);
        log_term += log((double)(tosses - heads) / (double)(heads + 1));
    }
    return fmin(1, 2 * tail);
}

static int by_value(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

double sample_quantile(const double *sorted, size_t count, double fraction)
{
    const double position = fraction * (double)(count - 1);
    const size_t below = (size_t)position;
    if (position == (double)below || sorted[below] == sorted[below + 1])
        return sorted[below];
    return sorted[below] + (position - (double)below) * (sorted[below + 1] - sorted[below]);
}

void sort_sample(double *values, size_t count)
{
    qsort(values, count, sizeof *values, by_value);
}

struct statistics describe_sample(double *values, size_t count)
{
    sort_sample(values, count);
    /* Summing differences keeps the mean of equal values exact. */
    double excess = 0;
    for (size_t i = 0; i < count; i++)
        excess += values[i] - values[0];
    const double mean = values[0] + excess / (double)count;

    double squares = 0;
    for (size_t i = 0; i < count; i++)
        squares += (values[i] - mean) * (values[i] - mean);
    double margin = NAN;
    if (count > 1)
        margin = student_t95(count - 1) * sqrt(squares / (double)(count - 1) / (double)count);

    return (struct statistics){
        .count = count,
        .mean = mean,
        .ci_low = mean - margin,
        .ci_high = mean + margin,
        .p5 = sample_quantile(values, count, 0.05),
        .median = sample_quantile(values, count, 0.5),
        .p95 = sample_quantile(values, count, 0.95),
        .p99 = sample_quantile(values, count, 0.99),
    };
}

/*
 * For a sample of zeros and ones. Unlike Student's interval, it stays within 0 and 1, and does not
 * shrink to a point when no trial saw the event.
 */
static void use_wilson_interval(struct statistics *statistics)
{
    const double p = statistics->mean;
    const double a = NORMAL_95 * NORMAL_95 / (double)statistics->count;
    const double margin = sqrt(a * p * (1 - p) + a * a / 4);
    statistics->ci_low = p > 0 ? (p + a / 2 - margin) / (1 + a) : 0;
    statistics->ci_high = p < 1 ? (p + a / 2 + margin) / (1 + a) : 1;
}

void set_interval(struct statistics *statistics, const struct metric *metric)
{
    if (statistics->count < 2)
        return;
    if (metric->interval == INTERVAL_WILSON)
        use_wilson_interval(statistics);
    const enum metric_range range = metric->range;
    const double least = range == RANGE_FROM_ONE;
    if (range != RANGE_ANY && statistics->ci_low < least)
        statistics->ci_low = least;
    if ((range == RANGE_TO_ONE || (range == RANGE_OF_UNIT && metric->unit == UNIT_FRACTION)) &&
        statistics->ci_high > 1)
        statistics->ci_high = 1;
}
