/* Writes the specs of the default charts, from the metric table and from what the run holds. */
#include "sim/chart/default_charts.h"

#include <string.h>

#include "sim/base/text.h"
#include "sim/chart/palette.h"
#include "sim/chart/select.h"
#include "sim/model/event.h"

enum { MOST_PICTURED_IN_A_SWEEP = 12, MOST_PICTURED = 24 };

struct chooser {
    const struct chart_context *context;
    struct chart_specs specs;
    column_set swept;  /* the setting that runs along x, or 0 */
    bool many_steps;   /* too many for a panel each */
    bool uneven_steps; /* whether some cells have more steps than others, as plans do */
    bool many_schemes; /* too many for one panel of lines, so a ranking compares them best */
};

/* The chart's name is its `stem`, the measure, and the `ending`. `step` may be NULL. */
static void add_spec(struct chooser *chooser, struct chart_spec spec, const char *stem,
                     const char *measure, const char *ending, const char *step)
{
    struct text_pool *pool = chooser->context->pool;
    struct chart_spec *added = POOL_PUSH(pool, chooser->specs.items, chooser->specs.count);
    if (!added)
        return;
    *added = spec;
    added->source = SPEC_BY_DEFAULT;
    added->name =
        pool_printf(pool, "%s%s%s%s", stem, measure ? "-" : "", measure ? measure : "", ending);
    const struct condition conditions[] = {{"measure", measure}, {"step", step}};
    for (size_t i = 0; i < COUNT_OF(conditions); i++)
        pool->failed |=
            conditions[i].value && !add_condition(added, conditions[i], &pool->memory, pool->error);
}

static bool has_limit(const struct chooser *chooser, const struct metric *metric)
{
    const struct limit *limit = find_limit(&chooser->context->study->limits, metric->name);
    return limit && limit->metric == metric;
}

static bool is_charted(const struct chooser *chooser, const struct metric *metric)
{
    return has_limit(chooser, metric) ||
           (metric->better != NEITHER_IS_BETTER && metric->charts != CHARTS_NONE);
}

/* A metric's usual chart has each change in a panel; with many changes they run along x. */
static void add_movement_charts(struct chooser *chooser, const char *measure)
{
    for (const struct metric *m = step_metrics; m < step_metrics + STEP_METRIC_COUNT; m++) {
        if (m->file != IN_MOVEMENT || !is_charted(chooser, m))
            continue;
        const struct chart_spec usual = {.y = m->name};
        const bool sums_up = m->combine == COMBINE_LAST &&
                             (chooser->uneven_steps ||
                              (chooser->many_schemes && chooser->context->results->step_count > 2));
        if (has_limit(chooser, m) || sums_up)
            add_spec(chooser, usual, m->name, measure, "", "worst");
        else if (m->charts != CHARTS_BY_STEP && !chooser->many_steps)
            add_spec(chooser, usual, m->name, measure, "", NULL);
        if (m->charts != CHARTS_BY_STEP && chooser->many_steps)
            add_spec(chooser, (struct chart_spec){m->name, .x = "step"}, m->name, measure,
                     "-by-step", NULL);
    }
}

/* What is 0 until nodes go down, such as the share that is unserved. */
static void add_outage_charts(struct chooser *chooser, const char *measure)
{
    const bool ranks_losses = chooser->context->study->has_what_ifs;
    for (const struct metric *m = step_metrics; m < step_metrics + STEP_METRIC_COUNT; m++)
        if (m->file == IN_BALANCE && m->often_zero && is_charted(chooser, m))
            add_spec(chooser, (struct chart_spec){m->name, .x = ranks_losses ? "step" : NULL},
                     m->name, measure, "", ranks_losses ? NULL : "worst");
}

static void add_balance_charts(struct chooser *chooser, const char *measure)
{
    const bool has_events = chooser->context->results->step_count > 1;
    for (const struct metric *m = step_metrics; m < step_metrics + STEP_METRIC_COUNT; m++) {
        if (m->file != IN_BALANCE || m->often_zero || !is_charted(chooser, m))
            continue;
        if (m->charts != CHARTS_BY_STEP || (!has_events && has_limit(chooser, m)))
            add_spec(chooser, (struct chart_spec){.y = m->name}, m->name, measure, "", "0");
        const bool is_ranked =
            has_limit(chooser, m) || (chooser->many_schemes && m->charts == CHARTS_BOTH);
        if (has_events && is_ranked && chooser->context->results->cell_count > 1)
            add_spec(chooser, (struct chart_spec){.y = m->name}, m->name, measure, "-worst",
                     "worst");
    }
}

/* Where the changes lead. Running totals tell something only if there are many, or nodes return. */
static void add_history_charts(struct chooser *chooser, const char *measure)
{
    const bool each = chooser->context->study->has_what_ifs;
    for (const struct metric *m = step_metrics; m < step_metrics + STEP_METRIC_COUNT; m++) {
        bool wanted =
            !each && (chooser->many_steps || chooser->context->study->events & EVENT_RESTORES);
        if (m->file == IN_BALANCE && m->charts == CHARTS_BOTH)
            wanted = chooser->many_steps || !chooser->swept;
        else if (m->file == IN_BALANCE)
            wanted = each || has_limit(chooser, m);
        if (wanted && (m->charts == CHARTS_BY_STEP || m->charts == CHARTS_BOTH))
            add_spec(chooser, (struct chart_spec){m->name, .x = "step"}, m->name, measure,
                     "-by-step", NULL);
    }
}

/* What a scheme's option buys in balance, and what that costs when a node comes or goes. */
static void add_trade_off(struct chooser *chooser, const char *measure)
{
    const struct metric *risk = &step_metrics[METRIC_ANY_LOST];
    const bool by_risk = chooser->context->study->events & EVENT_CRASHES &&
                         first_row_of(chooser->context->results->cells, risk, measure);
    const struct chart_spec spec = {step_metrics[METRIC_PEAK].name,
                                    .x = by_risk ? risk->name : step_metrics[METRIC_MOVED].name};
    if (chooser->swept & chooser->context->options)
        add_spec(chooser, spec, "trade_off", measure, "", NULL);
}

static void add_measure_charts(struct chooser *chooser, const char *measure)
{
    const struct result_reader *results = chooser->context->results;
    add_movement_charts(chooser, measure);
    add_balance_charts(chooser, measure);
    add_outage_charts(chooser, measure);
    if (results->step_count > 1) {
        add_history_charts(chooser, measure);
        add_trade_off(chooser, measure);
    }
    if (results->cell_count > (chooser->swept ? MOST_PICTURED_IN_A_SWEEP : MOST_PICTURED))
        return;
    add_spec(chooser, (struct chart_spec){"load", .x = "node"}, "loads", measure, "", NULL);
    add_spec(chooser, (struct chart_spec){"ownership", .x = "node"}, "ownership", measure, "",
             NULL);
    add_spec(chooser, (struct chart_spec){"takeover", .x = "node"}, "takeover", measure, "", NULL);
}

/* The space is drawn where no keys are, and keys are not drawn against popularity. */
static void add_placement_charts(struct chooser *chooser)
{
    const struct result_reader *results = chooser->context->results;
    const bool has_keys = has_measure(results, "keys", true);
    const bool by_popularity =
        chooser->swept &&
        starts_with(results->dimensions[first_factor(chooser->swept)], "popularity");
    if (has_measure(results, "keys", false))
        add_measure_charts(chooser, "space");
    if (has_keys && !by_popularity)
        add_measure_charts(chooser, "keys");
    if (has_measure(results, "requests", true))
        add_measure_charts(chooser, "requests");
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        if (measures[measure].is_optional && has_measure(results, measures[measure].name, true))
            add_measure_charts(chooser, measures[measure].name);
    if (results->step_count > 1)
        add_spec(chooser, (struct chart_spec){"flows", .x = "node"}, "flows",
                 has_keys ? "keys" : "space", "", NULL);
    add_spec(chooser, (struct chart_spec){"arcs", .x = "node"}, "ring-arcs", NULL, "", NULL);
}

static bool is_ever_above_zero(const struct result_reader *results, const struct metric *metric)
{
    for (size_t i = 0; i < results->cell_count; i++) {
        const struct summary_row *row = first_row_of(&results->cells[i], metric, NULL);
        if (row && row->mean > 0)
            return true;
    }
    return false;
}

static void add_traffic_charts(struct chooser *chooser)
{
    const struct result_reader *results = chooser->context->results;
    for (const struct metric *m = window_metrics; m < window_metrics + WINDOW_METRIC_COUNT; m++)
        if (is_charted(chooser, m))
            add_spec(chooser, (struct chart_spec){m->name, .x = "time"}, m->name, NULL, "-timeline",
                     NULL);
    for (const struct metric *m = traffic_metrics; m < traffic_metrics + TRAFFIC_METRIC_COUNT; m++)
        if (is_charted(chooser, m))
            add_spec(chooser, (struct chart_spec){.y = m->name}, m->name, "traffic", "", NULL);

    const struct metric *failed = &traffic_metrics[TRAFFIC_FAILED];
    const struct metric *moved = &traffic_metrics[TRAFFIC_MOVED_TOTAL];
    const struct chart_spec peak_by_hit_rate = {traffic_metrics[TRAFFIC_PEAK].name,
                                                .x = traffic_metrics[TRAFFIC_HIT_RATE].name};
    if (results->cell_count > 1 && results->step_count == 1)
        add_spec(chooser, peak_by_hit_rate, "trade_off", "traffic", "", NULL);
    if (results->cell_count > 1 && is_ever_above_zero(results, failed) &&
        is_ever_above_zero(results, moved))
        add_spec(chooser, (struct chart_spec){failed->name, .x = moved->name}, "waiting", "traffic",
                 "", NULL);
    add_movement_charts(chooser, "keys");
    add_outage_charts(chooser, has_measure(results, "requests", true) ? "requests" : "keys");
}

/* Two limits ask which choices meet both. */
static void add_limits_chart(struct chooser *chooser)
{
    const struct limits *limits = &chooser->context->study->limits;
    if (limits->count == 2 && chooser->context->results->cell_count > 1)
        add_spec(
            chooser,
            (struct chart_spec){limits->items[0].metric->name, .x = limits->items[1].metric->name},
            "limits", NULL, "", NULL);
}

struct chart_specs default_chart_specs(const struct chart_context *context)
{
    const struct result_reader *results = context->results;
    struct chooser chooser = {
        context,
        .swept = best_numeric_factor(context->factors, ~SCHEME_COLUMN, NULL, results->cell_count),
        .many_steps = results->step_count > 1 + MOST_STEP_PANELS || context->study->has_what_ifs,
        .many_schemes = context->look_count > PALETTE_SIZE};
    for (const struct result_cell *c = results->cells; c < results->cells + results->cell_count;
         c++)
        chooser.uneven_steps |= c->rows[c->row_count - 1].step + 1 != results->step_count;
    add_limits_chart(&chooser);
    if (has_measure(results, "traffic", true))
        add_traffic_charts(&chooser);
    else if (results->cell_count > 0)
        add_placement_charts(&chooser);
    return chooser.specs;
}
