/* Reads `limits`. Each key is a row of the metric table, whose unit says what the value may be. */
#include "sim/input/experiment/read_limits.h"

#include <stdio.h>
#include <string.h>

#include "sim/base/units.h"
#include "sim/input/experiment/demand.h"

#define EXAMPLE "limits: {peak: 1.25, moved: 12%}"
#define LARGEST_THRESHOLD 1e18

static const char confidence_key[] = "confidence";

static bool reject_unknown(const struct setting *item, struct hs_error *error)
{
    const char *names[METRIC_COUNT + 2] = {confidence_key};
    size_t count = 1;
    for (size_t i = 0; i < METRIC_COUNT; i++)
        if (metric_of_limit(metric_at(i)->name, false) == metric_at(i))
            names[count++] = metric_at(i)->name;
    hs_error_unknown(error, "limit", item->key, names);
    return false;
}

/* Only a running total goes beyond the whole, so "moved: 12" is a slip for 12%. */
static bool parse_fraction(const struct metric *metric, const char *what, const char *text,
                           double *fraction, struct hs_error *error)
{
    return hs_read_real(what, text, 0, LARGEST_THRESHOLD, fraction, error) &&
           (*fraction <= 1 || strchr(text, '%') || metric->combine == COMBINE_LAST ||
            hs_reject(error, "%s is a fraction; write %s%% for a percentage", what, text));
}

static bool parse_multiple(const struct metric *metric, const char *what, const char *text,
                           double *multiple, struct hs_error *error)
{
    return hs_read_real(what, text, 0, LARGEST_THRESHOLD, multiple, error) &&
           (!metric_is_worse(metric, metric->reference, *multiple) ||
            hs_reject(error, "%s is a multiple, and %g is perfect, so nothing can meet %s", what,
                      metric->reference, text));
}

bool parse_threshold(const struct metric *metric, const char *what, const char *text,
                     double *threshold, struct hs_error *error)
{
    char number[80];
    nanos time = 0;
    struct figure load;
    if (metric->in_demand_unit) {
        if (!parse_load(what, text, &load, error))
            return false;
        *threshold = load.value;
        return true;
    }
    switch (metric->unit) {
    case UNIT_FRACTION:
        return parse_fraction(metric, what, text, threshold, error);
    case UNIT_MULTIPLE:
        return parse_multiple(metric, what, text, threshold, error);
    case UNIT_BYTES:
        return strcmp(text, "0") == 0 || parse_size(what, text, threshold, error);
    case UNIT_SECONDS:
        if (!parse_duration(what, text, &time, error))
            return false;
        *threshold = in_seconds(time);
        return true;
    case UNIT_PER_SECOND:
        if (strlen(text) < sizeof number && strcmp(text + strcspn(text, "/"), "/s") == 0) {
            snprintf(number, sizeof number, "%.*s", (int)strcspn(text, "/"), text);
            text = number;
        }
        break;
    case UNIT_COUNT:
        break;
    }
    return hs_read_real(what, text, 0, LARGEST_THRESHOLD, threshold, error);
}

/* The unit that a threshold on a load is written in; UNIT_COUNT for none. */
static enum quantity_unit unit_written(const char *text)
{
    struct figure load;
    struct hs_error ignored;
    return parse_load("", text, &load, &ignored) ? load.unit : UNIT_COUNT;
}

static bool read_item(const struct setting *item, bool under_traffic, struct limits *limits,
                      struct hs_error *error)
{
    const struct metric *metric = metric_of_limit(item->key, under_traffic);
    if (!metric && strcmp(item->key, confidence_key) != 0)
        return reject_unknown(item, error);
    if (item->kind != SETTING_TEXT)
        return hs_reject(error, "limits.%s takes one number, and cannot be swept", item->key);
    if (!metric)
        return hs_read_real("limits.confidence", item->text, 0, 1, &limits->confidence, error) &&
               (limits->confidence > 0 || hs_reject(error, "limits.confidence must be above 0"));
    if (find_limit(limits, metric->name))
        return hs_reject(error, "limits.%s is given twice", metric->name);
    struct limit *limit = &limits->items[limits->count++];
    limit->metric = metric;
    char what[80];
    snprintf(what, sizeof what, "limits.%s", metric->name);
    return parse_threshold(metric, what, item->text, &limit->threshold, error);
}

bool read_limits(const struct setting *root, struct limits *limits, struct hs_error *error)
{
    *limits = (struct limits){.confidence = DEFAULT_CONFIDENCE};
    const struct setting *map = setting_find(root, "limits");
    if (!map)
        return true;
    if (map->kind != SETTING_MAP)
        return setting_reject(map, error, "limits is a mapping, as in %s", EXAMPLE);
    for (size_t i = 0; i < map->count; i++)
        if (!read_item(map->items[i], setting_find(root, "traffic") != NULL, limits, error))
            return setting_blame(map->items[i], error);
    return limits->count > 0 || map->count == 0 ||
           setting_reject(map, error, "limits has a confidence but no limit; write %s", EXAMPLE);
}

static bool has_events(const struct cell *cell)
{
    return cell->scenario.event_count > 0 || cell->scenario.timing.mtbf > 0;
}

/* The setting without which the cell has no figure of this metric, or NULL if it has one. */
static const char *missing_setting(const struct metric *metric, const struct cell *cell)
{
    if (metric == &traffic_metrics[TRAFFIC_MISROUTED_SHARE])
        metric = &window_metrics[WINDOW_MISROUTED];
    if ((metric->file == IN_TRAFFIC || metric->file == IN_TIMELINE) && !cell->traffic)
        return "traffic";
    if ((metric->file == IN_MOVEMENT || metric->needs_events) && !has_events(cell))
        return "events";
    if (!metric_applies(metric, cell))
        return metric->needs ? metric->needs : "further settings";
    for (size_t i = 0; metric->needs_level && i < cell->scenario.event_count; i++)
        if (cell->scenario.events[i].at == 0)
            return "some time before the first event, as in 'at: 30s'";
    return NULL;
}

/* Whether the cell's figure is known without that setting, as a plan of no events moves nothing. */
static bool goes_without_saying(const struct metric *metric, const struct cell *cell)
{
    if (metric->file == IN_TIMELINE || metric == &step_metrics[METRIC_UNSERVED])
        return true;
    return !has_events(cell) && metric->better != NEITHER_IS_BETTER &&
           (metric->file == IN_MOVEMENT || metric->needs_events);
}

/* Without keys a scheme is measured by its ring, or else by a formula, which not all have. */
static bool needs_keys(const struct metric *metric, const struct cell *cell)
{
    const struct hs_scheme *scheme = cell->spec.scheme;
    if (cell->keys->count > 0 || scheme->layout)
        return false;
    if (!scheme->shares || cell->replication.replicas > 1)
        return true;
    return metric->file == IN_MOVEMENT && has_events(cell) &&
           (!scheme->expected_move || metric > &step_metrics[METRIC_MOVED_TOTAL]);
}

/* A limit must be measured in some cell, and must have a value in every one. */
static bool check_measured(const struct metric *metric, const struct setting *item,
                           const struct experiment *experiment, struct hs_error *error)
{
    const struct cell *end = experiment->cells + experiment->cell_count;
    bool measured = false;
    for (const struct cell *cell = experiment->cells; cell < end; cell++)
        measured |= !missing_setting(metric, cell);
    for (const struct cell *cell = experiment->cells; cell < end; cell++) {
        const char *missing = missing_setting(metric, cell);
        if (missing && !(measured && goes_without_saying(metric, cell)))
            return setting_reject(item, error,
                                  "%s is measured only with %s; add that%s, or drop this limit",
                                  item->key, missing, measured ? " to every combination" : "");
        if (needs_keys(metric, cell))
            return setting_reject(item, error,
                                  "%s cannot be measured for %s without keys; write keys: 100000, "
                                  "or drop this limit",
                                  item->key, cell->spec.scheme->name);
    }
    return true;
}

static bool check_limit(struct limit limit, const struct setting *item,
                        const struct experiment *experiment, notice_fn *notice,
                        struct hs_error *error)
{
    if (!check_measured(limit.metric, item, experiment, error))
        return false;
    const enum quantity_unit unit = experiment->cells->demand.unit;
    if (limit.metric->in_demand_unit && is_unit_of_load(unit_written(item->text)) &&
        unit_written(item->text) != unit)
        return setting_reject(
            item, error, "%s is in %s here, as the demand and the capacity are; write it like %s",
            item->key, load_unit_name(unit), unit == UNIT_BYTES ? "4TB" : "40000/s");
    if (limit.metric->interval == INTERVAL_WILSON && limit.threshold > 0 && limit.threshold < 1)
        notice(NOTICE_WARNING,
               "%s: %s is 0 or 1 in each trial; to allow it a chance of %s, write "
               "{%s: 0, confidence: %g}",
               item->origin, item->key, item->text, item->key, 1 - limit.threshold);
    return true;
}

bool check_limits(const struct setting *root, const struct experiment *experiment,
                  notice_fn *notice, struct hs_error *error)
{
    struct limits limits;
    if (!read_limits(root, &limits, error))
        return false;
    const struct setting *map = setting_find(root, "limits");
    for (const struct limit *limit = limits.items; limit < limits.items + limits.count; limit++) {
        const struct setting *item = setting_find(map, limit->metric->name);
        if (!check_limit(*limit, item ? item : setting_find(map, limit->metric->alias), experiment,
                         notice, error))
            return false;
    }
    return true;
}
