/* Charts of one metric of summary.csv against another, with a point for each choice. */
#include <math.h>
#include <string.h>

#include "sim/chart/fill.h"

enum { MOST_DEFAULT_POINTS = 16 };

/* A row's figure on x: at the row's step if the spec picks steps, or else at its own worst. */
static const struct summary_row *x_figure(const struct chart_builder *builder, struct chart_row row)
{
    const struct chart_query *query = builder->query;
    const struct result_cell *cell = &builder->context->results->cells[row.cell];
    const bool of_steps = query->y->file != IN_TRAFFIC;
    const struct summary_row *found =
        first_row_of(cell, query->x, of_steps ? row.summary->measure : NULL);
    if (found && query->x->file != IN_TRAFFIC &&
        (!query->all_steps || (query->series | query->panels) & STEP_COLUMN))
        return find_summary_row(cell, row.summary->step, found->measure, found->metric);
    for (const struct summary_row *at = found; at && at < cell->rows + cell->row_count; at++)
        if (at->metric == found->metric && at->measure == found->measure &&
            metric_is_worse(query->x, at->mean, found->mean))
            found = at;
    return found;
}

/* Whether each point is a whole cell, which the run's limits can judge. */
static bool shows_cells(const struct chart_query *query)
{
    return query->all_steps && !((query->series | query->panels) & ~CELL_COLUMNS) &&
           !query->spec->limit;
}

/* Sets the x axis, the title and the notes, once all the points are there. */
static void describe(struct chart_builder *builder, const char *x_measure)
{
    struct text_pool *pool = builder->pool;
    const struct chart_query *query = builder->query;
    struct chart *chart = &builder->chart;
    chart->x = metric_axis(builder, query->x, x_measure);
    chart->x.reference = NAN;
    chart->x.scale = chart->y.scale = SCALE_LOG_IF_WIDE;
    chart->title = pool_join(
        pool, chart->title, " against ",
        metric_in_words(builder->context->study, query->x, query->x->label, x_measure, NULL));
    chart_note(pool, chart,
               chart->x.limit_text && chart->y.limit_text && shows_cells(query)
                   ? "The values that the limits judged."
                   : "Means over the trials.");
    if (query->x->better != NEITHER_IS_BETTER && query->y->better != NEITHER_IS_BETTER)
        chart_note(pool, chart,
                   pool_printf(pool, "%s %s is better.",
                               query->y->better == LOWER_IS_BETTER ? "Lower" : "Upper",
                               query->x->better == LOWER_IS_BETTER ? "left" : "right"));
    chart->subject.metric = NULL;
    chart->subject.is_trade_off = true;
    chart->subject.explanation = TRADE_OFF_EXPLANATION;
}

/* With two limits, a point is inside both lines just if its cell meets them. */
static struct point place_point(const struct chart_builder *builder, struct chart_row row,
                                const struct summary_row *x)
{
    const struct chart_query *query = builder->query;
    const struct criterion *across = limit_on(builder, query->x, x->measure);
    const struct criterion *up = limit_on(builder, query->y, row.summary->measure);
    if (across && up && shows_cells(query))
        return (struct point){across->cells[row.cell].figure, up->cells[row.cell].figure, NAN,
                              .high = NAN};
    return (struct point){x->mean, row.summary->mean, NAN, .high = NAN};
}

/* Points are joined by a line only if they differ in one numeric setting and nothing else. */
bool fill_trade_off(struct chart_builder *builder)
{
    const struct chart_context *context = builder->context;
    const struct chart_query *query = builder->query;
    struct text_pool *pool = builder->pool;
    if (!start_chart(builder))
        return false;
    const bool joined = query->along_x &&
                        query->along_x == best_numeric_column(context, query->rows, query->along_x);
    const bool terse = joined && builder->series.groups.count * builder->panels.groups.count > 1;
    if (!joined && query->rows.count > MOST_DEFAULT_POINTS &&
        query->spec->source == SPEC_BY_DEFAULT)
        return true;
    const struct named_groups labels = name_groups(context, query->rows, query->along_x);
    const struct named_groups cases = name_groups(context, query->rows, CELL_COLUMNS);
    const char *x_measure = NULL;
    for (size_t i = 0; i < query->rows.count && !pool->failed; i++) {
        const struct chart_row row = query->rows.items[i];
        const struct summary_row *x = x_figure(builder, row);
        if (!x || isnan(x->mean + row.summary->mean))
            continue;
        const char *label =
            terse ? value_of(context, row.cell, query->along_x) : group_name(&labels, i);
        struct point point = place_point(builder, row, x);
        point.name = group_name(&cases, i);
        point.label = *label ? label : NULL;
        struct trace *trace = trace_of(builder, i);
        if (trace && !joined && trace->point_count > 0)
            trace = panel_trace(pool, panel_of(builder, i), point.name, look_of(builder, i));
        trace_point(pool, trace, point);
        x_measure = x->measure;
    }
    if (terse)
        chart_note(
            pool, &builder->chart,
            pool_printf(pool, "Labels give the %s.",
                        context->factors->items[first_factor(query->along_x)].wording.caption));
    if (x_measure)
        describe(builder, x_measure);
    return true;
}
