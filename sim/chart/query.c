/* Looks up a spec's axes and columns in the results, and refuses what they cannot give. */
#include "sim/chart/query.h"

#include <stdio.h>
#include <string.h>

#include "schemes/base/number.h"
#include "sim/chart/select.h"
#include "sim/input/experiment/read_limits.h"
#include "sim/measure/figures.h"

enum { MOST_NAMES = METRIC_COUNT + MAX_COLUMNS + 16 };

static const char *const node_views[] = {
    [VIEW_LOAD] = "load",           [VIEW_PEAK] = "peak",   [VIEW_TAKEOVER] = "takeover",
    [VIEW_OWNERSHIP] = "ownership", [VIEW_FLOWS] = "flows", [VIEW_ARCS] = "arcs",
};

/* Names */

/* The names that would have been accepted, for the message about one that is not. */
struct name_choices {
    const char *names[MOST_NAMES + 1];
    size_t count;
};

static void offer(struct name_choices *choices, const char *name)
{
    for (size_t i = 0; i < choices->count; i++)
        if (strcmp(choices->names[i], name) == 0)
            return;
    choices->names[choices->count++] = name;
}

static bool is_measured(const struct chart_context *context, const struct metric *metric)
{
    for (size_t i = 0; i < context->results->cell_count; i++)
        if (first_row_of(&context->results->cells[i], metric, NULL))
            return true;
    return false;
}

/*
 * Finds a metric that these results have, of windows or else of the summary, and offers the names
 * of all. Under traffic a name means the whole run's figure, unless steps or a measure are asked
 * for.
 */
static const struct metric *find_measured(const struct chart_context *context,
                                          const struct chart_spec *spec, const char *name,
                                          bool of_windows, struct name_choices *choices)
{
    const char *measure = measure_named(spec);
    const bool prefers_steps =
        measure ? strcmp(measure, "traffic") != 0 : spec->x && strcmp(spec->x, "step") == 0;
    const struct metric *found = NULL;
    for (size_t i = 0; i < METRIC_COUNT; i++) {
        const struct metric *metric = metric_at(i);
        if ((metric->file == IN_TIMELINE) != of_windows || !is_measured(context, metric))
            continue;
        offer(choices, metric->name);
        if (strcmp(metric->name, name) == 0 && !(found && prefers_steps))
            found = metric;
    }
    /* As in limits, the peak under traffic is that of the worst window. */
    const struct metric *worst = &traffic_metrics[TRAFFIC_WORST_PEAK];
    const bool is_run_peak = found == &traffic_metrics[TRAFFIC_PEAK] && !measure;
    return is_run_peak && is_measured(context, worst) ? worst : found;
}

static bool is_metric(const char *name)
{
    for (size_t i = 0; i < METRIC_COUNT; i++)
        if (strcmp(metric_at(i)->name, name) == 0)
            return true;
    return false;
}

static bool reject_name(const struct chart_context *context, const char *what, const char *name,
                        const struct name_choices *choices)
{
    hs_error_unknown(context->pool->error, what, name, choices->names);
    if (is_metric(name))
        hs_error_append(context->pool->error,
                        "; '%s' is a metric, but the run has no figures of it for such a chart",
                        name);
    return false;
}

static bool find_node_view(const struct chart_context *context, struct chart_query *query,
                           struct name_choices *choices)
{
    query->y = &step_metrics[METRIC_PEAK];
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(node_views) + MEASURE_COUNT; i++) {
        const bool is_view = i < COUNT_OF(node_views);
        const char *name = is_view ? node_views[i] : measures[i - COUNT_OF(node_views)].name;
        if (!name || !(is_view || has_measure(context->results, name, true)))
            continue;
        offer(choices, name);
        if (strcmp(name, query->spec->y) == 0) {
            query->view = is_view ? (enum node_view)i : VIEW_AMOUNT;
            found = true;
        }
    }
    return found;
}

/* Without an `x`, a `y` that only windows or only nodes have decides the kind of chart. */
static bool resolve_y(const struct chart_context *context, struct chart_query *query)
{
    const struct chart_spec *spec = query->spec;
    struct name_choices choices = {.count = 0};
    if (query->kind == X_NODE)
        return find_node_view(context, query, &choices) ||
               reject_name(context, "y for single nodes", spec->y, &choices);
    query->y = find_measured(context, spec, spec->y, query->kind == X_TIME, &choices);
    if (!query->y && !spec->x) {
        query->y = find_measured(context, spec, spec->y, true, &choices);
        query->kind = query->y ? X_TIME : X_NODE;
        if (query->y || find_node_view(context, query, &choices))
            return true;
        query->y = NULL;
    }
    if (!query->y)
        return reject_name(context, query->kind == X_TIME ? "metric over time" : "metric", spec->y,
                           &choices);
    return query->kind != X_STEP || query->y->file != IN_TRAFFIC ||
           hs_reject(
               context->pool->error,
               "'%s' is a figure of the whole run, so it has no steps; use time or scheme as x",
               spec->y);
}

/* Finds the kind of x. A column is X_CATEGORY for now; choose_x() may still make it X_NUMBER. */
static bool resolve_x(const struct chart_context *context, struct chart_query *query)
{
    const char *x = query->spec->x;
    const struct column_names columns = list_columns(context);
    const struct {
        const char *name;
        enum x_kind kind;
        bool exists;
    } specials[] = {{"step", X_STEP, true},
                    {"time", X_TIME, has_measure(context->results, "traffic", true)},
                    {"node", X_NODE, true}};
    struct name_choices choices = {.count = 0};
    query->kind = X_CATEGORY;
    if (!x)
        return true;
    for (size_t i = 0; i < columns.count && columns.sets[i] & CELL_COLUMNS; i++) {
        offer(&choices, columns.names[i]);
        query->along_x |= strcmp(x, columns.names[i]) == 0 ? columns.sets[i] : 0;
    }
    for (size_t i = 0; i < COUNT_OF(specials) && !query->along_x; i++) {
        if (specials[i].exists)
            offer(&choices, specials[i].name);
        if (specials[i].exists && strcmp(x, specials[i].name) == 0) {
            query->kind = specials[i].kind;
            query->along_x = query->kind == X_STEP ? STEP_COLUMN : 0;
            return true;
        }
    }
    if (query->along_x)
        return true;
    query->kind = X_METRIC;
    query->x = find_measured(context, query->spec, x, false, &choices);
    return query->x || reject_name(context, "x", x, &choices);
}

/* Adds the columns that `text` lists to `set`. None may be among those already `taken`. */
static bool resolve_columns(const struct chart_context *context, const char *field,
                            const char *text, column_set taken, column_set *set)
{
    struct hs_error *error = context->pool->error;
    const struct column_names columns = list_columns(context);
    for (const char *at = text; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL) {
        char what[32];
        char name[128];
        at += strspn(at, " ");
        snprintf(what, sizeof what, "column in '%s'", field);
        snprintf(name, sizeof name, "%.*s", (int)strcspn(at, ","), at);
        size_t index = 0;
        if (!hs_choose(what, name, columns.names, &index, error))
            return false;
        if (columns.sets[index] & taken)
            return hs_reject(error, "'%s' can be only one of x, series and panels", name);
        *set |= columns.sets[index];
    }
    return true;
}

/* Checks */

/* Names the `open` columns, and shows how to pick the value that `example` has in the first. */
static bool reject_mix(const struct chart_context *context, const struct chart_query *query,
                       column_set open, struct chart_row example)
{
    const struct column_names columns = list_columns(context);
    const char *names = "";
    size_t first = columns.count;
    for (size_t i = 0; i < columns.count; i++) {
        if (columns.sets[i] & open) {
            names = pool_join(context->pool, names, "' and '", columns.names[i]);
            first = i < first ? i : first;
        }
    }
    const char *name = columns.names[first];
    const char *value = columns.sets[first] == MEASURE_COLUMN ? example.summary->measure
                        : columns.sets[first] == SCHEME_COLUMN
                            ? spec_without_sweeps(context->factors, example.cell)
                            : value_of(context, example.cell, columns.sets[first]);
    struct hs_error *error = context->pool->error;
    hs_error_set(error, HS_ERROR_INPUT, "rows that differ in '%s' would be mixed into one point; ",
                 names);
    if (query->spec->source == SPEC_IN_FLAGS)
        hs_error_append(error,
                        "name it in --panels or --series, or pick one value, as in --where %s=%s",
                        name, value);
    else
        hs_error_append(error,
                        "name it in 'panels' or 'series', or pick one value, as in where: {%s: %s}",
                        name, value);
    return false;
}

/* A column that follows from those shown, as the count of nodes does from a list, is no mix. */
static bool check_no_mix(const struct chart_context *context, const struct chart_query *query)
{
    const struct chart_row *rows = query->rows.items;
    const struct groups groups = group_rows(context, query->rows,
                                            query->along_x | query->series | query->panels |
                                                STEP_COLUMN * !query->worst_steps);
    column_set open = 0;
    size_t example = 0;
    for (size_t i = 0; i < query->rows.count && groups.count > 0; i++) {
        const column_set found =
            differences(context, rows[groups.first_item[groups.of_item[i]]], rows[i]);
        example = !open && found ? i : example;
        open |= found & ~STEP_COLUMN;
    }
    return groups.count > 0 && (!open || reject_mix(context, query, open, rows[example]));
}

/* Unlike an experiment's limit, a line may be at any share or multiple, even one that cannot be
 * met. */
static bool resolve_limit(struct chart_query *query, struct hs_error *error)
{
    const char *text = query->spec->limit;
    const enum quantity_unit unit = query->y->unit;
    if (!text)
        return true;
    if (unit == UNIT_SECONDS || unit == UNIT_BYTES || unit == UNIT_PER_SECOND) {
        if (!parse_threshold(query->y, "a chart's limit", text, &query->limit, error))
            return false;
    } else if (!hs_parse_number(text, &query->limit)) {
        return hs_reject(error, "a chart's limit is a number such as 1.2 or 12%%, not '%.100s'",
                         text);
    }
    return query->limit > 0 || !asks_for_log(query->spec, 'y') ||
           hs_reject(error, "a log scale has no place for the limit %.100s; leave out 'log'", text);
}

static bool check_log(const struct chart_context *context, const struct chart_query *query)
{
    if (!asks_for_log(query->spec, 'x') || query->kind != X_NUMBER)
        return true;
    const size_t swept = first_factor(query->along_x);
    for (size_t i = 0; i < query->rows.count; i++) {
        const char *value = context->results->cells[query->rows.items[i].cell].values[swept];
        if (value_number(value) <= 0)
            return hs_reject(context->pool->error,
                             "a log scale has no place for the value %s of '%s'; leave out 'log', "
                             "or pick the other values with 'where'",
                             value, context->results->dimensions[swept]);
    }
    return true;
}

bool resolve_chart(const struct chart_context *context, const struct chart_spec *spec,
                   struct chart_query *query)
{
    *query = (struct chart_query){.spec = spec};
    if (!resolve_x(context, query) || !resolve_y(context, query) ||
        !resolve_limit(query, context->pool->error) ||
        !resolve_columns(context, "series", spec->series, query->along_x, &query->series) ||
        !resolve_columns(context, "panels", spec->panels, query->along_x | query->series,
                         &query->panels) ||
        !select_rows(context, query))
        return false;
    arrange_query(context, query);
    return check_no_mix(context, query) && check_log(context, query) && !context->pool->failed;
}
