/* Starts a chart of any kind: names its series and panels, chooses their looks, and captions it. */
#include <math.h>
#include <string.h>

#include "sim/chart/fill.h"

/* Looks */

struct look look_of(const struct chart_builder *builder, size_t row)
{
    if (builder->answer)
        return answer_look(builder->answer, builder->query->rows.items[row].cell);
    if (builder->series.groups.count > 1)
        return builder->looks[builder->series.groups.of_item[row]];
    struct look look = numbered_look(builder->context->looks[builder->query->rows.items[row].cell]);
    look.dash = 1; /* there is no other line to tell it from */
    return look;
}

/*
 * A series takes the look of its cells, or a variant of it if an earlier series has that too.
 * Series that cut across the looks, or that all have the run's only scheme, go through the palette
 * instead.
 */
static void choose_looks(struct chart_builder *builder)
{
    const struct chart_context *context = builder->context;
    const struct chart_row *rows = builder->query->rows.items;
    const struct groups *series = &builder->series.groups;
    builder->looks = pool_alloc(builder->pool, series->count, sizeof *builder->looks);
    size_t *users = pool_alloc(builder->pool, context->look_count, sizeof *users);
    size_t *given = pool_alloc(builder->pool, context->look_count, sizeof *given);
    if (!given)
        return;
    bool cuts_across = false;
    bool repeats = false;
    for (size_t i = 0; i < builder->query->rows.count; i++) {
        const size_t first = series->first_item[series->of_item[i]];
        const size_t look = context->looks[rows[i].cell];
        cuts_across |= look != context->looks[rows[first].cell];
        repeats |= i == first && users[look]++ > 0;
    }
    const bool one_scheme = !(context->factors->varying & SCHEME_COLUMN);
    for (size_t i = 0; i < series->count; i++) {
        const size_t look = context->looks[rows[series->first_item[i]].cell];
        builder->looks[i] = cuts_across || (repeats && one_scheme)
                                ? numbered_look(i)
                                : variant_look(look, given[look]++, users[look]);
    }
}

struct panel *panel_of(struct chart_builder *builder, size_t row)
{
    return chart_panel(builder->pool, &builder->chart, group_name(&builder->panels, row));
}

struct trace *trace_of(struct chart_builder *builder, size_t row)
{
    if (builder->pool->failed)
        return NULL;
    const char *name = group_name(&builder->series, row);
    const struct look look = look_of(builder, row);
    struct panel *panel = panel_of(builder, row);
    if (panel)
        chart_legend(builder->pool, &builder->chart, name, look);
    return panel_trace(builder->pool, panel, name, look);
}

/* Axes */

const char *chart_words(const struct chart_builder *builder, const char *pattern)
{
    return metric_in_words(builder->context->study, builder->query->y, pattern,
                           builder->chart.subject.measure, NULL);
}

/* A limit on the worst window of a run also bounds each window. */
const struct criterion *limit_on(const struct chart_builder *builder, const struct metric *metric,
                                 const char *measure)
{
    const struct study *study = builder->context->study;
    const struct chart_rows rows = builder->query->rows;
    for (const struct criterion *c = study->criteria; c < study->criteria + study->limits.count;
         c++) {
        const bool bounds_windows = metric->file == IN_TIMELINE && c->metric->noise &&
                                    c->metric->unit == metric->unit && c->metric->over_time &&
                                    strcmp(c->metric->over_time, metric->name) == 0;
        for (size_t i = 0; (c->metric == metric || bounds_windows) && i < rows.count; i++)
            if (strcmp(c->cells[rows.items[i].cell].measure, measure) == 0)
                return c;
    }
    return NULL;
}

struct axis metric_axis(const struct chart_builder *builder, const struct metric *metric,
                        const char *measure)
{
    const struct study *study = builder->context->study;
    const struct criterion *judged = limit_on(builder, metric, measure);
    const enum quantity_unit unit = unit_of_metric(study, metric);
    const bool near_full = metric->better == HIGHER_IS_BETTER && unit == UNIT_FRACTION;
    return (struct axis){
        .label = metric_in_words(study, metric, metric->axis, measure, NULL),
        .unit = unit,
        .reference = near_full ? NAN : metric->reference,
        .limit = judged ? judged->threshold : 0,
        .limit_text =
            judged ? pool_printf(builder->pool, "%s", format_exactly(unit, judged->threshold).text)
                   : NULL,
    };
}

struct axis factor_axis(const struct factor *factor)
{
    return (struct axis){factor->wording.caption, SCALE_LOG_IF_WIDE, factor->unit, .swept = true,
                         .reference = NAN};
}

struct point *worst_point(const struct metric *metric, const struct trace *trace)
{
    struct point *worst = trace->points;
    for (struct point *p = trace->points; p < trace->points + trace->point_count; p++)
        if (isnan(worst->y) || metric_is_worse(metric, p->y, worst->y))
            worst = p;
    return worst;
}

/* The start */

/* Rows of keys may stand in for requests. Measures that are shown apart are simply called load. */
static const char *measure_of(const struct chart_query *query)
{
    measure_set shown = 0;
    for (size_t i = 0; i < query->rows.count; i++)
        shown |= 1U << find_measure(query->rows.items[i].summary->measure);
    if (!(shown & (shown - 1)))
        return query->rows.items[0].summary->measure;
    return (query->series | query->panels) & MEASURE_COLUMN ||
                   includes_measure(shown, MEASURE_SPACE)
               ? "load"
               : measures[main_measure(shown)].name;
}

static const char *explain(struct text_pool *pool, const struct metric *metric)
{
    static const char *const directions[] = {[LOWER_IS_BETTER] = "Lower is better.",
                                             [HIGHER_IS_BETTER] = "Higher is better.",
                                             [NEITHER_IS_BETTER] = ""};
    return pool_join(pool, metric->sentence, " ", directions[metric->better]);
}

/* The one change that a chart is about heads its panel, unless panels have other titles. */
static void write_captions(struct chart_builder *builder)
{
    const struct chart_query *query = builder->query;
    const char *step = shared_step(builder->context, query);
    const char *shared = shared_words(builder->context, query->rows);
    if (builder->panels.groups.count == 1 && query->rows.items[0].summary->step > 0 &&
        !query->worst_steps && query->kind != X_NODE)
        builder->panels.names[0] = step;
    else
        shared = pool_join(builder->pool, shared, ", ", step);
    const char *question = builder->context->study->facts.question;
    builder->chart.subtitle = pool_join(builder->pool, question ? question : "", "  ·  ", shared);
}

void name_series_and_panels(struct chart_builder *builder)
{
    const struct chart_query *query = builder->query;
    builder->series = name_groups(builder->context, query->rows, query->series);
    builder->panels = name_groups(builder->context, query->rows, query->panels);
    choose_looks(builder);
}

bool start_chart(struct chart_builder *builder)
{
    const struct chart_query *query = builder->query;
    struct chart *chart = &builder->chart;
    const char *measure = measure_of(query);
    name_series_and_panels(builder);
    write_captions(builder);
    chart->x = (struct axis){.unit = UNIT_COUNT, .reference = NAN};
    chart->y = metric_axis(builder, query->y, measure);
    chart->subject = (struct chart_subject){
        .metric = query->y,
        .measure = measure,
        .only_start = !query->all_steps,
        .view = query->view,
        .explanation = explain(builder->pool, query->y),
        .source = "summary.csv",
    };
    chart->title = pool_capitalise(builder->pool, chart_words(builder, query->y->label));
    return !builder->pool->failed;
}
