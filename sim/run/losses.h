/*
 * What a trial loses, where that depends on more than one step. A step's tally takes every copy to
 * be in place, and every key to be there still. That is wrong for a crash during a repair, and for
 * keys that were lost before. And a step that leaves no node up has no tally at all.
 */
#ifndef SIM_RUN_LOSSES_H
#define SIM_RUN_LOSSES_H

#include "sim/measure/results.h"
#include "sim/model/journal.h"
#include "sim/model/trial_setup.h"

/*
 * Corrects `lost` and `any_lost` in the measured steps of `result`, if the trial needs that. Unless
 * `has_history`, no placement depends on the one before it.
 */
bool follow_losses(const struct cell *cell, const struct trial_setup *setup,
                   const struct journal *journal, bool has_history, struct trial_result *result,
                   struct hs_error *error);

#endif
