/* Which measures a step has, and where a trial keeps the loads of its nodes. */
#include "sim/measure/results.h"

#include <math.h>

enum { STEPS_IN_MEMORY = 2 }; /* the start and one change, which `balance` and `diff` show */

struct figures unknown_figures(void)
{
    struct figures figures;
    for (size_t i = 0; i < STEP_METRIC_COUNT; i++)
        figures.value[i] = figures.theory[i] = NAN;
    return figures;
}

bool is_measured(const struct step_result *step, enum measure measure)
{
    return !isnan(step->figures[measure].value[METRIC_CV]);
}

measure_set measures_of(const struct step_result *step)
{
    measure_set present = 0;
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        present |= (measure_set)is_measured(step, measure) << measure;
    return present;
}

double step_figure(const struct step_result *step, enum step_metric metric)
{
    measure_set having = 0;
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        having |= (measure_set)!isnan(step->figures[measure].value[metric]) << measure;
    return step->figures[judged_measure(&step_metrics[metric], having, MEASURE_COUNT)]
        .value[metric];
}

void trial_result_free(struct trial_result *result)
{
    spool_free(&result->spooled_loads);
    hs_arena_free(&result->memory);
    *result = (struct trial_result){0};
}

bool keep_loads(struct trial_result *result, struct step_result *step,
                const struct node_load *loads, struct hs_error *error)
{
    if (step - result->steps < STEPS_IN_MEMORY) {
        step->loads = hs_arena_copy(&result->memory, loads, step->live, sizeof *loads, error);
        return step->loads != NULL;
    }
    step->loads = NULL;
    step->loads_spooled = true;
    step->loads_offset = result->spooled_loads.size;
    return spool_write(&result->spooled_loads, loads, step->live * sizeof *loads, error);
}

bool read_loads(struct trial_result *result, const struct step_result *step,
                const struct node_load **loads, struct hs_arena *memory, struct hs_error *error)
{
    *loads = step->loads;
    if (!step->loads_spooled)
        return true;
    uint64_t offset = step->loads_offset;
    struct node_load *room = hs_arena_alloc(memory, step->live, sizeof *room, error);
    *loads = room;
    return room &&
           spool_read(&result->spooled_loads, &offset, room, step->live * sizeof *room, error);
}
