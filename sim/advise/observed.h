/* Sets the loads that a user has measured against those that the placement predicts. */
#ifndef SIM_ADVISE_OBSERVED_H
#define SIM_ADVISE_OBSERVED_H

#include "sim/measure/results.h"

enum imbalance_source { FROM_PLACEMENT, FROM_CHANCE, FROM_DATA, SOURCE_COUNT };
enum { NAMED_NODES = 3 };

struct observed_loads {
    double *loads;          /* as the step's are; NULL if the nodes have none, or all have 0 */
    struct figures figures; /* the peak, low, cv and noise, and any utilisation */
    size_t busiest;
    enum measure predictor; /* whose shares are the prediction */
    size_t left_out;        /* nodes that have a load and no part in the placement */

    /* Shares of the variance. Only counts have a known sampling error; else chance is with data. */
    double parts[SOURCE_COUNT];
    enum imbalance_source main;
    bool are_counts;
    bool defy_placement; /* whether they are clearly nearer the fair shares than the predicted */

    /* The nodes that are unlike the others, and of those the furthest out. */
    size_t outlier_count;
    struct {
        size_t node;
        double ratio; /* its load over that which the other nodes predict for it */
    } outliers[NAMED_NODES];
};

bool compare_observed(struct observed_loads *observed, const struct cell *cell,
                      const struct step_result *step, struct hs_arena *memory,
                      struct hs_error *error);

/* Gives the step these loads and figures, as the measure `observed`. */
void keep_observed(const struct observed_loads *observed, struct step_result *step);

#endif
