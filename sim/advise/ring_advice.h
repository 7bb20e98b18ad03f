/* How many virtual nodes a random ring needs, for its busiest node to stay under a peak. */
#ifndef SIM_ADVISE_RING_ADVICE_H
#define SIM_ADVISE_RING_ADVICE_H

#include "sim/model/experiment.h"

/* No node may have more than `peak` times its fair share, with the probability `confidence`. */
struct goal {
    double peak, confidence;
};

/* Why no number of virtual nodes meets a goal. */
enum unmet_reason {
    UNMET_NONE,
    UNMET_RING_SIZE, /* it would take more points than a ring holds, or than were tried */
    UNMET_FEW_KEYS,
    UNMET_HOT_KEY, /* one key is more than any node may have */
    UNMET_SKEW,    /* popular keys meet on a node too often */
};

struct ring_advice {
    enum unmet_reason unmet;
    uint64_t points; /* for a node of weight 1 */
    uint64_t all_points, bytes;
    double chance; /* of meeting the goal with them */

    /* These are set only where the keys are the reason that the goal is unmet. */
    double least_peak;    /* that of the largest ring, at the goal's confidence */
    double floor;         /* the hottest key's share over the largest fair share */
    double hottest;       /* that share */
    uint64_t enough_keys; /* about how many equally popular keys would meet the goal */
};

/* Whether advise_points() covers the cell's replicas and capacities. */
bool has_theory(const struct cell *cell);

/* For the cell's live nodes, and its keys if it has any. */
bool advise_points(struct ring_advice *advice, const struct cell *cell, struct goal goal,
                   struct hs_error *error);

#endif
