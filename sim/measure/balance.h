/* What the balance metrics build on: shares, fair shares and sampling error. */
#ifndef SIM_MEASURE_BALANCE_H
#define SIM_MEASURE_BALANCE_H

#include "sim/measure/measure.h"
#include "sim/measure/tally.h"

/* Each node's share of what the tally holds. */
void shares_of(const struct tally *tally, double *shares);

/*
 * From `shares`, which go by node, gives each live node its fair share, and its load: its share
 * over the fair one. Both results are in the order of `p->live`.
 */
void compare_with_fair_shares(const struct hs_placement *p, const double *shares,
                              double *fair_shares, double *loads);

/* The variance of a node's share, if it gets a copy of each item independently of the others. */
double sampling_variance(double share, struct granularity granularity);

/* The root mean square cv that these expected shares lead to. */
double expected_cv(const struct hs_placement *p, const struct hs_expected_share *shares,
                   struct granularity granularity);

#endif
