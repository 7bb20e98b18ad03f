/* How far a few trials show that a limit holds in a given share of all trials. */
#ifndef SIM_RESULTS_TOLERANCE_H
#define SIM_RESULTS_TOLERANCE_H

#include "sim/measure/limits.h"

/* The chance that sampling error is allowed to have of deciding a verdict, or a winner. */
#define SIGNIFICANCE 0.05

/* The chance of at least this many successes. */
double binomial_tail(size_t successes, size_t trials, double chance);

/* The fewest trials that, if the limit holds in all of them, show it for that share: 59 for 95%. */
double trials_to_show(double share);

/*
 * The confidence with which a normal population has at least `share` of its values within the
 * limit, from two or more of them. It is 0.95 just where the one-sided tolerance bound meets it.
 * With `is_skewed`, the bound lies further out, to allow for the long tail of a peak.
 */
double tolerance_confidence(const double *values, size_t count, struct limit limit, double share,
                            bool is_skewed);

#endif
