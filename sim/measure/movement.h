/* Sums over a tally, on which the movement metrics build. */
#ifndef SIM_MEASURE_MOVEMENT_H
#define SIM_MEASURE_MOVEMENT_H

#include "sim/measure/tally.h"

struct movement {
    amount moved;
    amount whole; /* what that is a fraction of */
};

/* Sums up `moves`, which is the tally's `step` or its `since_start`. */
struct movement sum_movement(const struct tally *tally, const struct moves *moves);

/* The fraction of the tally's items that `moves` covers. */
double fraction_moved(const struct tally *tally, const struct moves *moves);

/* The most that one node sends or receives in the step. An unreachable node sends nothing. */
amount largest_transfer(const struct tally *tally);

/* The most that one node must get back, having returned from a crash with its keys. */
amount largest_refill(const struct tally *tally);

size_t count_nonzero(const amount *amounts, size_t count);

#endif
