/* Splits the unevenness of a cluster's load among its causes. */
#ifndef SIM_ADVISE_CAUSES_H
#define SIM_ADVISE_CAUSES_H

#include "sim/advise/key_survey.h"
#include "sim/input/config/remedy_table.h"

/* In the order in which they act, from the fair shares to what the keys weigh. */
enum cause {
    CAUSE_CAPACITY, /* the weights are not in proportion to the capacities */
    CAUSE_WEIGHTS,  /* the scheme does not follow them, or rounds them */
    CAUSE_COLLISIONS,
    CAUSE_SMALL_RING,  /* there are so few positions that many points share one by chance */
    CAUSE_NARROW_HASH, /* keys reach a sliver of the ring */
    CAUSE_HEAVY_NODES, /* a node holds one copy of a key at most, whatever its weight */
    CAUSE_ZONES,       /* copies go to distinct zones, which differ in size */
    CAUSE_POINT_HASH,  /* points cluster beyond chance */
    CAUSE_LUCK,
    CAUSE_DESIGN,       /* the scheme's own shares, or the room that its bound leaves */
    CAUSE_KEY_CLUSTERS, /* the hashes of the keys crowd into some arcs of the ring */
    CAUSE_KEY_HASH,     /* the key hash is uneven in some other way */
    CAUSE_FEW_KEYS,
    CAUSE_HASH_TAG,
    CAUSE_EQUAL_HASHES, /* many keys have the very same hash, as when only a part is hashed */
    CAUSE_POPULARITY,
    CAUSE_BIG_KEYS,
    CAUSE_COUNT
};

/* The zone whose nodes have the most copies for their weight. */
struct busiest_zone {
    const char *name;
    double weight, copies; /* as fractions of the cluster's */
};

/* Why one measure is as uneven as it is. */
struct causes {
    double peak, whole_cv; /* NAN if the measure was not taken, or says nothing of the load */
    hs_node_id busiest;
    double cv[CAUSE_COUNT]; /* what each would cause alone; their squares about add up */
    enum cause main;

    /* Of a hashed ring. */
    size_t points, lost_points, unreachable_points;
    const char *loser, *winner;
    double positions;
    double rank; /* the fraction of random rings that have a lower peak of first copies */

    struct busiest_zone zone;
    struct tag_survey tags;
    struct equal_hash_survey equal_hashes;
    struct arc_survey arcs;
    struct named_key heaviest[NAMED_KEYS];
    double floor; /* the peak that the heaviest key makes alone, on the largest node */
};

/* A cause with this part of the variance gets its evidence and its remedy. */
#define LARGE_PART 0.2

/* The cause that what single keys weigh in a measure counts as. */
static inline enum cause cause_of_weights(enum measure measure)
{
    return !measures[measure].weigh      ? CAUSE_FEW_KEYS
           : measures[measure].is_stored ? CAUSE_BIG_KEYS
                                         : CAUSE_POPULARITY;
}

bool find_causes(struct causes of[MEASURE_COUNT], struct what_if *w, struct hs_error *error);

/* Whether the cause is at work, and is a defect that is worth mending. */
bool is_fault(const struct causes *causes, enum cause cause);

/* Whether the cause is a fault, or has at least this part of the variance. */
bool has_part(const struct causes *causes, enum cause cause, double part);

/* The flag of the remedies that may mend a cause, and the flags for all causes with this part. */
unsigned problem_of(enum cause cause);
unsigned problems_of(const struct causes *causes, double part);

/* The sum of the squared cvs of the causes from `first` on. */
double variance_from(const struct causes *causes, enum cause first);

#endif
