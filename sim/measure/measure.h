/* The measure table: one row for each thing whose spread over the nodes hashsim reports. */
#ifndef SIM_MEASURE_MEASURE_H
#define SIM_MEASURE_MEASURE_H

#include "sim/base/quantity.h"

/* In the order of the CSV columns, so a new measure goes at the end. */
enum measure {
    MEASURE_SPACE,
    MEASURE_KEYS,
    MEASURE_REQUESTS,
    MEASURE_BYTES,
    MEASURE_OBSERVED,
    MEASURE_COUNT
};

/* Bit i stands for measure i. */
typedef unsigned measure_set;

static inline bool includes_measure(measure_set set, enum measure measure)
{
    return set >> measure & 1;
}

/*
 * How coarse the measured items are, which sets the sampling noise. The hash space can be divided
 * at will, so there the first two fields are 0.
 */
struct granularity {
    double concentration; /* the sum of the items' squared shares */
    double largest;       /* the share of the largest item */
    double copies;        /* of each item, on distinct nodes */
};

struct cell;
struct experiment;
struct key_weights;

struct measure_row {
    const char *name;        /* in the result files */
    const char *noun;        /* in sentences: "hash space" */
    enum quantity_unit unit; /* of a node's load in loads.csv and flows.csv */
    bool is_stored;          /* whether each replica holds a copy of it, and it can be moved */
    bool is_optional;        /* whether it has a column only where some cell has the measure */
    int precedence;          /* see main_measure() */

    /* The rest is for a measure that is counted key by key. */
    bool (*applies)(const struct cell *cell);
    const char *needs; /* what that takes besides keys; NULL if the keys can stand in for it */
    struct granularity (*granularity)(const struct key_weights *weights);

    /*
     * What each key of a block weighs: its `requests`, or weights that are written to `room`.
     * Without this function, each key weighs 1.
     */
    const uint64_t *(*weigh)(const struct key_weights *weights, uint64_t block,
                             const uint64_t *requests, uint64_t *room);
};

extern const struct measure_row measures[MEASURE_COUNT];

/* The measures for which the cell's keys are counted. */
measure_set counted_measures(const struct cell *cell);

/* The measures that have a column in tables of loads and flows. */
measure_set column_measures(const struct experiment *experiment);

/* MEASURE_COUNT if there is none of that name. */
enum measure find_measure(const char *name);

/*
 * The measure that is judged unless the user names one: of those `present`, the one of the highest
 * precedence. That is requests, else keys, else the space, which also stands for an empty set.
 */
enum measure main_measure(measure_set present);

/* The measure that the user chose for the cell, or MEASURE_COUNT. */
enum measure chosen_measure(const struct cell *cell);

/* That measure if it is `present`, and otherwise the main one. */
enum measure cell_measure(const struct cell *cell, measure_set present);

/* The main one of the measures that are stored. It is what a change is said to move. */
enum measure stored_measure(measure_set present);

#endif
