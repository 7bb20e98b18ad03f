/* The verdict of `balance` on one scheme: whether it is healthy, and if not, in which measure. */
#ifndef SIM_ADVISE_DIAGNOSIS_H
#define SIM_ADVISE_DIAGNOSIS_H

#include "sim/advise/observed.h"
#include "sim/advise/tuning.h"

/* What the remedies aim at, unless there is a limit. */
#define GOOD_PEAK 1.1
#define GOOD_CONFIDENCE 0.95

#define UNEVEN_CV 0.15

/* The worst first. */
enum health {
    HEALTH_UNSERVED, /* nodes are down and keep their keys */
    HEALTH_OVER_LIMIT,
    HEALTH_OVER_CAPACITY,
    HEALTH_UNEVEN,
    HEALTH_FALLS_BACK, /* so many nodes are down that the system does something else */
    HEALTH_IN_DOUBT,   /* the load is even, if the input was read right */
    HEALTH_GOOD,
};

struct diagnosis {
    /* The caller sets these, and zeroes the rest. */
    double limit; /* on the peak; NAN for none */
    size_t doubt_count;

    const struct step_result *start;
    enum measure judged;  /* by a limit; the verdict may be about a worse one */
    enum measure filling; /* the one that fills the capacities, if those have a unit */
    enum health health;
    bool is_about_observed;        /* if not, the verdict is about the tuning's measure */
    bool has_remedies;             /* whether they were looked for */
    const struct proposal *remedy; /* the one that the verdict names, or NULL */
    struct observed_loads observed;
    struct tuning tuning;
};

/* `start` is the first trial's, and has a measure. Free the diagnosis also after a failure. */
bool diagnose(struct diagnosis *diagnosis, const struct cell *cell, const struct step_result *start,
              enum hs_simd simd, struct hs_error *error);

void diagnosis_free(struct diagnosis *diagnosis);

#endif
