/* What the formulas of the step metrics work from, and the call that applies them all. */
#ifndef SIM_MEASURE_PLACEMENT_METRICS_H
#define SIM_MEASURE_PLACEMENT_METRICS_H

#include "sim/measure/balance.h"
#include "sim/measure/even_shares.h"
#include "sim/measure/figures.h"
#include "sim/measure/movement.h"
#include "sim/model/experiment.h"

/* A step's movement by a formula of the scheme's own, where there is no tally to count it in. */
struct exact_move {
    double moved;
    double between_survivors; /* NAN if it is not known */
};

/* What the cluster was sized for: its live nodes at step 0. */
struct sizing {
    double copies; /* of each key */
    double total;  /* of their capacities, or else of their weights */
};

/* One step of one trial, on one measure. */
struct step_sample {
    const struct cell *cell;
    enum measure measure;
    bool copies_share_groups; /* whether chance decides how many copies of a key a group has */
    struct granularity granularity;
    const struct hs_placement *now; /* see placement_by_capacity() */
    struct sizing start;

    /* For each live node, in the order of `now->live`. See compare_with_fair_shares(). */
    const double *fair_shares;
    const double *loads;  /* its share over its fair share */
    const double *served; /* the same for the requests that it serves; see served_shares() */

    const double *part_up; /* of each group, how much is not held; NULL for nodes */

    const struct even_shares *even;
    double ideal; /* the fraction that the change of nodes and weights calls for moving */

    /*
     * The step's tally, for what holds now. It always has the roles, but its sums are empty for a
     * space that is known by formula alone.
     */
    const struct tally *state;

    /*
     * The same tally for what moved, or else a formula's result. Both are NULL if the step's
     * movement cannot be measured.
     */
    const struct tally *tally;
    struct movement movement; /* the sums of that tally's step */
    const struct exact_move *exact_move;
    bool knows_start;               /* whether the tally's `since_start` was filled in */
    const struct figures *previous; /* of the step that totals go on from; NULL to start at 0 */

    const struct hs_expected_share *expected_shares; /* by node; NULL if theory has none */
    double expected_move;                            /* NAN if theory has none */
};

/* Which rows of the table a sample is for; see `stays_by_node`. */
enum metric_rows { ROWS_BY_NODE = 1, ROWS_BY_GROUP = 2, ALL_ROWS = ROWS_BY_NODE | ROWS_BY_GROUP };

/* Fills in every metric of those rows that applies, and leaves the others as they are. */
void compute_step_metrics(const struct step_sample *step, enum metric_rows rows,
                          struct figures *figures);

#endif
