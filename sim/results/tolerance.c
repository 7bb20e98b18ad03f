/* The binomial and the noncentral t distribution, as far as verdicts need them. */
#include "sim/results/tolerance.h"

#include <math.h>

enum { INTEGRATION_POINTS = 600 };
#define DEVIATIONS_COVERED 8.0

/*
 * A peak is the worst of many values, and has a longer tail than a normal population. On 10 to 50
 * trials of rings, the plain bound for 95% is too low in 17% to 30% of the runs, and this one in
 * 5%.
 */
#define LONG_TAIL 1.4

double binomial_tail(size_t successes, size_t trials, double chance)
{
    /* The terms are kept as logarithms, since the first may be too small for a double. */
    double log_term = (double)trials * log(chance);
    double tail = exp(log_term);
    for (size_t k = trials; k > successes; k--) {
        log_term += log((double)k / (double)(trials - k + 1) * (1 - chance) / chance);
        tail += exp(log_term);
    }
    return tail;
}

double trials_to_show(double share)
{
    return ceil(log(SIGNIFICANCE) / log(share));
}

static double normal_below(double z)
{
    return erfc(-z / M_SQRT2) / 2;
}

static double normal_quantile(double share)
{
    double z = 0;
    for (int halvings = 1; halvings < 50; halvings++)
        z += ldexp(normal_below(z) < share ? DEVIATIONS_COVERED : -DEVIATIONS_COVERED, -halvings);
    return z;
}

/* P(T <= t), as the mean of a normal probability over the ratio s of two standard deviations. */
static double noncentral_t_below(double t, double degrees, double shift)
{
    const double end = 1 + DEVIATIONS_COVERED / sqrt(2 * degrees);
    double sum = 0;
    double weights = 0;
    for (int i = 0; i < INTEGRATION_POINTS; i++) {
        const double s = end * (i + 0.5) / INTEGRATION_POINTS;
        const double weight = exp((degrees - 1) * log(s) - degrees * (s * s - 1) / 2);
        sum += weight * normal_below(t * s - shift);
        weights += weight;
    }
    return sum / weights;
}

double tolerance_confidence(const double *values, size_t count, struct limit limit, double share,
                            bool is_skewed)
{
    const double n = (double)count;
    double mean = 0;
    double squares = 0;
    for (size_t i = 0; i < count; i++) {
        const double deviation = values[i] - mean;
        mean += deviation / (double)(i + 1);
        squares += deviation * (values[i] - mean);
    }
    if (squares == 0)
        return limit_holds(limit, mean);
    const double room =
        (limit.metric->better == HIGHER_IS_BETTER ? -1 : 1) * (limit.threshold - mean);
    const double deviations = normal_quantile(share) * (is_skewed && share > 0.5 ? LONG_TAIL : 1);
    return noncentral_t_below(room / sqrt(squares / (n - 1) / n), n - 1, deviations * sqrt(n));
}
