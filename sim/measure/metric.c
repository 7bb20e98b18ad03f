/* Looking up the rows of the metric table, and the rules that all of them share. */
#include "sim/measure/metric.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "sim/base/text.h"

const char *const metric_file_names[METRIC_FILE_COUNT] = {
    [IN_BALANCE] = "balance.csv",
    [IN_MOVEMENT] = "movement.csv",
    [IN_TRAFFIC] = "traffic.csv",
    [IN_TIMELINE] = "timeline.csv",
};

const struct metric *metric_at(size_t index)
{
    if (index < STEP_METRIC_COUNT)
        return &step_metrics[index];
    index -= STEP_METRIC_COUNT;
    return index < TRAFFIC_METRIC_COUNT ? &traffic_metrics[index]
                                        : &window_metrics[index - TRAFFIC_METRIC_COUNT];
}

static bool is_called(const struct metric *metric, const char *name)
{
    return strcmp(metric->name, name) == 0 || (metric->alias && strcmp(metric->alias, name) == 0);
}

const struct metric *find_metric(enum metric_file file, const char *name)
{
    for (size_t i = 0; i < METRIC_COUNT; i++)
        if (metric_at(i)->file == file && is_called(metric_at(i), name))
            return metric_at(i);
    return NULL;
}

enum measure judged_measure(const struct metric *metric, measure_set having, enum measure chosen)
{
    if (metric->basis == BASIS_UNITS)
        chosen = MEASURE_BYTES; /* a rate has no values there */
    /* Whether anything is lost does not depend on what it is weighed by. */
    if (metric->basis == BASIS_EXACT &&
        (chosen == MEASURE_COUNT || metric->interval == INTERVAL_WILSON))
        chosen = MEASURE_SPACE;
    return includes_measure(having, chosen) ? chosen : main_measure(having);
}

bool metric_applies(const struct metric *metric, const struct cell *cell)
{
    return !metric->applies || metric->applies(cell);
}

bool metric_is_worse(const struct metric *metric, double a, double b)
{
    return metric->better == HIGHER_IS_BETTER ? a < b : a > b;
}

/* Moves `*text` past `prefix`, if it starts with that. */
static bool skip(const char **text, const char *prefix)
{
    const bool found = starts_with(*text, prefix);
    *text += found ? strlen(prefix) : 0;
    return found;
}

struct metric_text metric_text(const char *pattern, const char *measure, const char *value)
{
    struct metric_text result = {""};
    const enum measure known = measure ? find_measure(measure) : MEASURE_COUNT;
    const char *noun = known < MEASURE_COUNT ? measures[known].noun : measure;
    for (size_t used = 0; *pattern && used + 1 < sizeof result.text;
         used += strlen(result.text + used)) {
        if (noun && skip(&pattern, "{measure}"))
            snprintf(result.text + used, sizeof result.text - used, "%s", noun);
        else if (value && skip(&pattern, "{value}"))
            snprintf(result.text + used, sizeof result.text - used, "%s", value);
        else
            result.text[used] = *pattern++;
    }
    return result;
}
