/* The values of the step metrics. */
#ifndef SIM_MEASURE_FIGURES_H
#define SIM_MEASURE_FIGURES_H

#include "sim/measure/metric.h"

/* One measure at one step, indexed by enum step_metric. What is not known is NAN. */
struct figures {
    double value[STEP_METRIC_COUNT];
    double theory[STEP_METRIC_COUNT];
};

#endif
