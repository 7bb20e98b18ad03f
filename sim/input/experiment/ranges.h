/* Sweeps that are written as {from: 12, to: 60, step: 3}. */
#ifndef SIM_INPUT_EXPERIMENT_RANGES_H
#define SIM_INPUT_EXPERIMENT_RANGES_H

#include "sim/input/format/setting.h"

/* Turns every range within the setting into the list of its values. */
bool expand_ranges(struct setting *setting, struct hs_arena *memory, struct hs_error *error);

#endif
