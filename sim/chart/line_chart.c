/* Charts of summary.csv that are lines: over a numeric setting, or over the steps. */
#include <math.h>

#include "sim/chart/fill.h"

enum { MOST_NAMED_STEPS = 8 };

/* With few steps, each is marked with its event, if all the cells of the panel have the same. */
static void mark_steps(struct chart_builder *builder)
{
    const struct chart_rows rows = builder->query->rows;
    const struct groups steps =
        group_rows(builder->context, rows, builder->query->panels | STEP_COLUMN);
    bool *differs = pool_alloc(builder->pool, steps.count, sizeof *differs);
    if (!differs || builder->context->results->step_count > MOST_NAMED_STEPS ||
        builder->chart.panel_count > 2)
        return;
    for (size_t i = 0; i < rows.count; i++)
        differs[steps.of_item[i]] |= rows.items[i].summary->event !=
                                     rows.items[steps.first_item[steps.of_item[i]]].summary->event;
    for (size_t i = 0; i < steps.count; i++) {
        const struct summary_row *row = rows.items[steps.first_item[i]].summary;
        if (!differs[i] && row->step > 0)
            panel_mark(builder->pool, panel_of(builder, steps.first_item[i]),
                       (struct mark){(double)row->step, .label = row->event, .colour = 0xcccccc});
    }
}

static void add_yardstick(struct chart_builder *builder, size_t row, double x)
{
    struct text_pool *pool = builder->pool;
    const struct named_value yardstick = yardstick_of(builder, row);
    if (!yardstick.name || isnan(x))
        return;
    const char *name = pool_join(pool, yardstick.name, " for ", group_name(&builder->series, row));
    trace_point(pool, panel_trace(pool, panel_of(builder, row), name, plain_look(ROLE_GUIDE)),
                (struct point){x, yardstick.value, NAN, NAN, .name = yardstick.name});
}

/* A scheme that lacks the swept option has no x, and is drawn as a level line. */
bool fill_lines(struct chart_builder *builder)
{
    const struct chart_context *context = builder->context;
    const struct chart_query *query = builder->query;
    struct chart *chart = &builder->chart;
    if (!start_chart(builder))
        return false;
    const bool by_step = query->kind == X_STEP;
    const struct named_groups places =
        name_groups(context, query->rows, by_step ? 0 : query->along_x);
    for (size_t i = 0; i < query->rows.count; i++) {
        const struct chart_row row = query->rows.items[i];
        struct point point = summary_point(builder, i);
        point.x = by_step ? (double)row.summary->step
                          : value_number(value_of(context, row.cell, query->along_x));
        point.name = isnan(point.x) ? "" : group_name(&places, i);
        trace_point(builder->pool, trace_of(builder, i), point);
        add_yardstick(builder, i, point.x);
    }

    if (by_step) {
        chart->x = (struct axis){"step (changes so far)", .unit = UNIT_COUNT, .whole = true,
                                 .reference = NAN};
        mark_steps(builder);
    } else {
        chart->x = factor_axis(&context->factors->items[first_factor(query->along_x)]);
        chart->y.scale = SCALE_LOG_IF_WIDE;
    }
    note_trials(builder);
    finish_lines(builder);
    chart->title =
        pool_join(builder->pool, chart->title, " by ", by_step ? "step" : chart->x.label);
    return true;
}
