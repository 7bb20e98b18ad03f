/*
 * How long the hit rate stays below its earlier level after a change. Both functions look at the
 * first `window_count` windows, and need a change and some reads before it. They return the longest
 * dip in seconds, or INFINITY if the run ends in a dip.
 */
#ifndef SIM_MEASURE_RECOVERY_H
#define SIM_MEASURE_RECOVERY_H

#include "sim/measure/timeline.h"

/* A dip ends at the first window that is back at the level, even if it is so by chance. */
double first_recovery(const struct timeline *timeline, size_t window_count);

/*
 * A dip ends where the hits that it lacks, summed from its start, reach their maximum. That is
 * where the underlying hit rate crosses the level, however much single windows scatter. A later
 * wave of misses, as one TTL after the first, belongs to the same dip.
 */
double steady_recovery(const struct timeline *timeline, size_t window_count);

#endif
