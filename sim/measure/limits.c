/* What a limit's name means, and when a limit holds. */
#include "sim/measure/limits.h"

#include <math.h>
#include <string.h>

#include "schemes/base/number.h"
#include "sim/base/array.h"

#define ROUNDING_ERROR 1e-8 /* relative; the result files hold nine digits */

const struct metric *metric_of_limit(const char *name, bool under_traffic)
{
    /* Under traffic, a limit on the peak must hold in every window. */
    if (under_traffic && strcmp(name, window_metrics[WINDOW_PEAK].name) == 0)
        return &window_metrics[WINDOW_PEAK];
    static const enum metric_file files[] = {IN_BALANCE, IN_MOVEMENT, IN_TRAFFIC, IN_TIMELINE};
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (find_metric(files[i], name))
            return find_metric(files[i], name);
    return NULL;
}

const struct limit *find_limit(const struct limits *limits, const char *name)
{
    for (size_t i = 0; i < limits->count; i++)
        if (strcmp(limits->items[i].metric->name, name) == 0)
            return &limits->items[i];
    return NULL;
}

bool limit_holds(struct limit limit, double value)
{
    if (fabs(value - limit.threshold) <= ROUNDING_ERROR * fabs(limit.threshold))
        return true;
    return !isnan(value) && !metric_is_worse(limit.metric, value, limit.threshold);
}
