/* Counts the trials, steps and requests of a cell from its settings. */
#include "sim/run/estimate.h"

#include <math.h>

#include "schemes/in_flight.h"
#include "sim/measure/timeline.h"
#include "sim/model/target.h"

/* Whether trials differ in how `spec` places the cell's keys. */
static bool placement_varies(const struct cell *cell, const struct hs_spec *spec, bool names_vary)
{
    const struct hs_hash *hash = hs_spec_hash(spec);
    const bool keys_vary = !cell->keys->listed && cell->keys->count > 0 && !hash->decimal;
    const bool divides_keys =
        cell->traffic && hs_bounds_requests(spec) && cell->traffic->concurrency == 0;
    return keys_vary || divides_keys || hash->drawn || hs_spec_has(spec, HS_DRAWS) ||
           (names_vary && hs_spec_has(spec, HS_USES_NAMES));
}

bool cell_varies(const struct cell *cell)
{
    const struct event *events = cell->scenario.events;
    bool names_vary = cell->nodes->generated;
    for (size_t i = 0; i < cell->scenario.event_count; i++)
        names_vary |= generates_names(&events[i]);
    bool varying = cell->has_random_setting || (cell->traffic && !cell->traffic->replayed) ||
                   placement_varies(cell, &cell->spec, names_vary);
    for (size_t i = 0; i < cell->scenario.event_count; i++)
        varying |= targets_random(&events[i]) || has_random_times(&events[i]) ||
                   picks_requests(&events[i]) ||
                   (events[i].spec && placement_varies(cell, events[i].spec, names_vary));
    return varying;
}

size_t cell_trials(const struct cell *cell)
{
    return cell_varies(cell) ? (size_t)cell->trials : 1;
}

double cell_steps(const struct cell *cell)
{
    return 1 + (double)cell->scenario.step_count +
           round(expected_churn(&cell->scenario, cell->nodes));
}

double cell_requests(const struct cell *cell)
{
    const struct traffic *t = cell->traffic;
    const double plays = cell_steps(cell) > 1 || cell->scenario.event_count > 0
                             ? 2 + has_surges_and_changes(cell)
                             : 1;
    return t ? plays * (double)(first_request_at(t, t->duration) - first_request_at(t, -t->warmup))
             : 0;
}
