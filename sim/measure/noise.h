/*
 * The worst of many windows is high partly by chance. These give the level that the expected value
 * surely reached, at 95% confidence, in one of the windows from `first` up to `end`.
 */
#ifndef SIM_MEASURE_NOISE_H
#define SIM_MEASURE_NOISE_H

#include "sim/measure/timeline.h"

double least_origin(const struct timeline *timeline, size_t first, size_t end);
double least_load(const struct timeline *timeline, enum load_kind kind, size_t end);

/* The same for one figure, which is the highest of so many `rivals` at its level. */
double least_level(struct counted_figure figure, double rivals);

#endif
