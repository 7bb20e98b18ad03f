/* The figures of a step that has not been measured. */
#include "sim/measure/figures.h"

#include <math.h>

struct figures unknown_figures(void)
{
    struct figures figures;
    for (size_t i = 0; i < STEP_METRIC_COUNT; i++)
        figures.value[i] = figures.theory[i] = NAN;
    return figures;
}
