/* The measure table: one row for each thing whose spread over the nodes hashsim reports. */
#ifndef SIM_MEASURE_MEASURE_H
#define SIM_MEASURE_MEASURE_H

#include "sim/base/quantity.h"

/* In the order of the CSV columns, so a new measure goes at the end. */
enum measure { MEASURE_SPACE, MEASURE_KEYS, MEASURE_REQUESTS, MEASURE_COUNT };

/* Bit i stands for measure i. */
typedef unsigned measure_set;

struct measure_row {
    const char *name;        /* in the result files */
    const char *noun;        /* in sentences: "hash space" */
    enum quantity_unit unit; /* of a node's load in loads.csv and flows.csv */
    bool is_stored;          /* whether each replica holds a copy of it, and it can be moved */
    int precedence;          /* see main_measure() */
};

extern const struct measure_row measures[MEASURE_COUNT];

/* MEASURE_COUNT if there is none of that name. */
enum measure find_measure(const char *name);

/*
 * The measure that is judged unless the user names one: of those `present`, the one of the highest
 * precedence. That is requests, else keys, else the space, which also stands for an empty set.
 */
enum measure main_measure(measure_set present);

/* The same among the measures that are stored. It is what a change is said to move. */
enum measure stored_measure(measure_set present);

#endif
