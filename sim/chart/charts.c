/* Makes the chart of each spec: resolves it, fills the chart, and applies the user's labels. */
#include "sim/chart/charts.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "sim/chart/answer_chart.h"
#include "sim/chart/default_charts.h"
#include "sim/chart/fill.h"
#include "sim/results/outline.h"

typedef bool fill_fn(struct chart_builder *builder);

static fill_fn *filler_of(const struct chart_query *query)
{
    static fill_fn *const by_kind[] = {[X_NUMBER] = fill_lines,
                                       [X_CATEGORY] = fill_bars,
                                       [X_STEP] = fill_lines,
                                       [X_TIME] = fill_timeline,
                                       [X_METRIC] = fill_trade_off};
    static fill_fn *const by_view[] = {[VIEW_LOAD] = fill_loads,
                                       [VIEW_PEAK] = fill_loads,
                                       [VIEW_AMOUNT] = fill_loads,
                                       [VIEW_TAKEOVER] = fill_takeover,
                                       [VIEW_OWNERSHIP] = fill_ownership,
                                       [VIEW_FLOWS] = fill_flows,
                                       [VIEW_ARCS] = fill_ring};
    return query->kind == X_NODE ? by_view[query->view] : by_kind[query->kind];
}

/* How many of the points have a value, one other than 0, and one that a log scale cannot show. */
struct value_counts {
    size_t known, nonzero, not_positive;
};

static struct value_counts count_values(const struct chart *chart)
{
    struct value_counts counts = {0};
    for (const struct panel *p = chart->panels; p < chart->panels + chart->panel_count; p++) {
        for (const struct trace *t = p->traces; t < p->traces + p->trace_count; t++) {
            for (size_t i = 0; t->look.role != ROLE_GUIDE && i < t->point_count; i++) {
                counts.known += isnan(t->points[i].y) ? 0 : 1;
                counts.nonzero += fabs(t->points[i].y) > 0;
                counts.not_positive += t->points[i].y <= 0;
            }
        }
    }
    return counts;
}

/* "limit 1.2×". In a trade-off it has one for each axis. */
static void name_limits(struct text_pool *pool, struct chart *chart)
{
    const char *limits = pool_join(pool, chart->y.limit_text ? chart->y.limit_text : "", " and ",
                                   chart->x.limit_text ? chart->x.limit_text : "");
    if (*limits)
        chart_legend(pool, chart,
                     pool_printf(pool, "limit%s %s",
                                 chart->x.limit_text && chart->y.limit_text ? "s" : "", limits),
                     plain_look(ROLE_LIMIT));
}

static void apply_spec(struct chart_builder *builder)
{
    const struct chart_spec *spec = builder->query->spec;
    struct text_pool *pool = builder->pool;
    struct chart *chart = &builder->chart;
    const bool has_values = chart->shape != SHAPE_RING && chart->shape != SHAPE_GRID;
    chart->name = spec->name;
    chart->title = spec->title ? spec->title : chart->title;
    chart->x.label = spec->x_label ? spec->x_label : chart->x.label;
    chart->y.label = spec->y_label ? spec->y_label : chart->y.label;
    if (spec->log && has_values) {
        chart->x.scale = asks_for_log(spec, 'x') ? SCALE_LOG : SCALE_LINEAR;
        chart->y.scale = asks_for_log(spec, 'y') ? SCALE_LOG : SCALE_LINEAR;
    }
    if (chart->y.scale == SCALE_LOG && count_values(chart).not_positive > 0)
        chart_note(pool, chart, "The log scale leaves out values of 0.");
    if (builder->query->unmeasured > 0 && spec->source != SPEC_BY_DEFAULT)
        chart_note(pool, chart,
                   pool_printf(pool, "%zu of the run's cases lack this figure, and are left out.",
                               builder->query->unmeasured));
    if (spec->limit && has_values) {
        /* A multiple is written without its sign, since the user's label may say what it is of. */
        const enum quantity_unit unit = chart->y.unit == UNIT_MULTIPLE ? UNIT_COUNT : chart->y.unit;
        chart->y.limit = builder->query->limit;
        chart->y.limit_text = pool_printf(pool, "%s", format_exactly(unit, chart->y.limit).text);
    }
}

enum chart_outcome { CHART_ADDED, NOTHING_TO_SHOW, CHART_FAILED };

/* Unless the chart is added, the pool's error says why. */
static enum chart_outcome build_chart(struct chart_set *set, const struct chart_context *context,
                                      const struct chart_spec *spec, const struct answer *answer)
{
    struct chart_query query;
    struct chart_builder builder = {context, context->pool, &query, .answer = answer};
    if (!resolve_chart(context, spec, &query))
        return context->pool->failed ? CHART_FAILED : NOTHING_TO_SHOW;
    if (!filler_of(&query)(&builder) || context->pool->failed)
        return CHART_FAILED;
    const struct value_counts counts = count_values(&builder.chart);
    /* A default chart of nothing but zeros is left out, where zeros are what anyone expects. */
    const bool is_uneventful = query.y->file == IN_TRAFFIC && context->results->step_count == 1;
    const bool is_needless = spec->source == SPEC_BY_DEFAULT && counts.nonzero == 0 && !answer &&
                             (query.y->often_zero || is_uneventful);
    if (counts.known == 0 || is_needless) {
        hs_error_set(context->pool->error, HS_ERROR_INPUT, "these results have no figures of '%s'",
                     spec->y);
        return NOTHING_TO_SHOW;
    }
    apply_spec(&builder);
    if (answer)
        frame_answer_chart(context->pool, &builder.chart, answer);
    name_limits(context->pool, &builder.chart);
    chart_set_add(set, &builder.chart);
    return context->pool->failed ? CHART_FAILED : CHART_ADDED;
}

bool add_chart(struct chart_set *set, const struct chart_context *context,
               const struct chart_spec *spec)
{
    return build_chart(set, context, spec, NULL) == CHART_ADDED;
}

/* If a chart over time or of single nodes says it best, it is made from a spec like others. */
static bool add_answer_chart(struct chart_set *set, const struct chart_context *context,
                             const struct answer *answer)
{
    if (answer->option_count == 0)
        return true;
    const struct chart_spec spec = answer_chart_spec(context, answer);
    if (spec.y && build_chart(set, context, &spec, answer) == CHART_ADDED)
        return true;
    struct chart chart = chart_of_figures(context, answer);
    frame_answer_chart(context->pool, &chart, answer);
    name_limits(context->pool, &chart);
    chart_set_add(set, &chart);
    return !context->pool->failed;
}

/* Further pages get numbered names, which a later chart may have too. The earlier one stays. */
static void drop_repeated_names(struct chart_set *set)
{
    size_t kept = 0;
    for (size_t i = 0; i < set->chart_count; i++) {
        size_t k = 0;
        while (k < kept && strcasecmp(set->charts[k].name, set->charts[i].name) != 0)
            k++;
        if (k == kept)
            set->charts[kept++] = set->charts[i];
    }
    set->chart_count = kept;
}

bool add_all_charts(struct chart_set *set, const struct chart_context *context,
                    const struct answer *answer, struct chart_specs own)
{
    struct text_pool *pool = context->pool;
    bool is_replaced = false;
    for (size_t i = 0; i < own.count; i++)
        is_replaced |= strcasecmp(own.items[i].name, ANSWER_CHART) == 0;
    if (!is_replaced && !add_answer_chart(set, context, answer))
        return false;
    for (const struct chart_spec *spec = own.items; spec < own.items + own.count; spec++) {
        const enum chart_outcome outcome = build_chart(set, context, spec, NULL);
        if (outcome == CHART_FAILED)
            return false;
        if (outcome == NOTHING_TO_SHOW)
            set->warning = pool_join(pool, set->warning ? set->warning : "", "; ",
                                     pool_printf(pool, "the chart '%s' is not drawn: %s",
                                                 spec->name, pool->error->message));
    }
    if (pool->failed)
        return false;
    drop_repeated_names(set);
    set->reported = set->chart_count;
    const struct chart_specs defaults = default_chart_specs(context);
    for (size_t i = 0; !pool->failed && i < defaults.count; i++)
        if (build_chart(set, context, &defaults.items[i], NULL) == CHART_FAILED)
            return false;
    if (pool->failed)
        return false;
    drop_repeated_names(set);
    const size_t asked_for = set->reported;
    choose_report_charts(set, answer);
    const char *draw = study_setting(context->study, "draw");
    if (draw && strcmp(draw, draw_names[DRAW_REPORT]) == 0)
        set->chart_count = set->reported > asked_for ? set->reported : asked_for;
    return true;
}

/* The specs are resolved as they will be after the run, but against its outline. */
bool check_chart_specs(const struct setting *root, const struct experiment *experiment,
                       struct hs_error *error)
{
    struct study outline = {.pool.error = error};
    struct chart_context context;
    struct chart_specs specs = {0};
    bool ok =
        read_chart_specs(root, &specs, &outline.pool.memory, error) &&
        (specs.count == 0 || (outline_results(&outline.results, experiment, error) &&
                              list_factors(&outline.factors, &outline.results, &outline.pool) &&
                              prepare_chart_context(&context, &outline)));
    for (size_t i = 0; ok && i < specs.count; i++) {
        struct chart_query query;
        ok =
            resolve_chart(&context, &specs.items[i], &query) || blame_chart(&specs.items[i], error);
    }
    study_free(&outline);
    return ok;
}
