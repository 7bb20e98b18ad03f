/*
 * The full scan: one pass over a trial's keys. It serves several steps at once, so that each key is
 * hashed only once for them all.
 */
#ifndef SIM_RUN_KEY_SCAN_H
#define SIM_RUN_KEY_SCAN_H

#include "sim/base/progress.h"
#include "sim/measure/placement_metrics.h"
#include "sim/model/popularity.h"

enum { MAX_PENDING_STEPS = 12 };

/* One step's placement and what is counted on it, until its metrics have been computed. */
struct pending_step {
    const struct hs_placement *placement;
    const struct hs_placement *before, *start; /* both NULL at step 0 */
    const char *const *labels; /* by node, as of this step; NULL but in a cell's first trial */
    const double *capacities;  /* by node, or NULL */
    struct sizing sizing;
    const struct step_groups *groups; /* NULL unless the cell's results are by group */
    struct sizing group_sizing;

    /*
     * During a gradual switch, the keys whose turn comes after `switched` still lie as these two
     * have them. Such a step must be scanned alone, and has no figures of the space.
     */
    const struct hs_placement *outgoing, *outgoing_before;
    double switched;

    struct tally tallies[MEASURE_COUNT];

    /* Whether the tally of the space could compare the layout with those two. */
    bool space_knows_before, space_knows_start;
};

struct key_scan {
    struct key_range keys;
    const struct key_weights *weights;
    struct hs_replication replication;
    size_t threads;
    struct progress *progress;
    measure_set counted;
    uint64_t switch_order; /* see switch_turn() */
};

/*
 * Fills in the steps' tallies: of the space if the scheme has a layout, and of the counted
 * measures. All the placements must be built.
 */
bool scan_steps(const struct key_scan *scan, struct pending_step *steps, size_t count,
                struct hs_error *error);

#endif
