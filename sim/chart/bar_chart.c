/* Charts of summary.csv that are bars: a ranking of schemes, of settings, or of nodes to lose. */
#include <math.h>
#include <stdlib.h>

#include "sim/chart/fill.h"

enum { MOST_ROWS = 60, MOST_RANKED_LOSSES = 16 };

struct bar_row {
    size_t group;
    size_t block; /* rows keep the order of their blocks, and are ranked only within one */
    double order;
};

static int by_rank(const void *left, const void *right)
{
    const struct bar_row *a = left;
    const struct bar_row *b = right;
    if (a->block != b->block)
        return a->block > b->block ? 1 : -1;
    if (a->order != b->order)
        return a->order > b->order ? 1 : -1;
    return (a->group > b->group) - (a->group < b->group);
}

static bool ranks_losses(const struct chart_query *query)
{
    return query->along_x & (STEP_COLUMN | EVENT_COLUMN) && has_what_ifs(query);
}

/* Puts the best first, by the mean over the panels. Steps, and bars in series, keep their order. */
static void order_choices(const struct chart_builder *builder, const struct groups *bars,
                          struct bar_row *rows)
{
    const struct chart_query *query = builder->query;
    const struct groups along = group_rows(builder->context, query->rows, query->along_x);
    const double sign = query->y->better == HIGHER_IS_BETTER ? -1 : 1;
    size_t *counts = pool_alloc(builder->pool, bars->count, sizeof *counts);
    for (size_t i = 0; counts && i < query->rows.count; i++) {
        const double mean = query->rows.items[i].summary->mean;
        struct bar_row *row = &rows[bars->of_item[i]];
        if (query->series || query->along_x & STEP_COLUMN)
            row->block = along.of_item[i];
        else
            row->order +=
                ((isnan(mean) ? 1e300 : sign * mean) - row->order) / (double)++counts[row->group];
    }
}

/* Puts the worst losses first, by how near they come to the worst of their own panel. */
static void order_losses(const struct chart_builder *builder, const struct groups *bars,
                         struct bar_row *rows)
{
    const struct chart_query *query = builder->query;
    const struct groups *panels = &builder->panels.groups;
    double *worst = pool_alloc(builder->pool, panels->count, sizeof *worst);
    for (size_t i = 0; worst && i < panels->count; i++)
        worst[i] = NAN;
    for (size_t i = 0; worst && i < query->rows.count; i++) {
        const struct summary_row *summary = query->rows.items[i].summary;
        double *so_far = &worst[panels->of_item[i]];
        if (summary->what_if &&
            (isnan(*so_far) || metric_is_worse(query->y, summary->mean, *so_far)))
            *so_far = summary->mean;
    }
    for (size_t i = 0; worst && i < query->rows.count; i++) {
        const struct summary_row *summary = query->rows.items[i].summary;
        struct bar_row *row = &rows[bars->of_item[i]];
        if (summary->what_if)
            row->order = fmin(row->block > 0 ? row->order : INFINITY,
                              fabs(summary->mean / worst[panels->of_item[i]] - 1));
        row->block |= summary->what_if;
    }
}

static struct bar_row *rank_rows(const struct chart_builder *builder, const struct groups *bars)
{
    struct bar_row *rows = pool_alloc(builder->pool, bars->count, sizeof *rows);
    if (!rows)
        return NULL;
    for (size_t i = 0; i < bars->count; i++)
        rows[i].group = i;
    (ranks_losses(builder->query) ? order_losses : order_choices)(builder, bars, rows);
    qsort(rows, bars->count, sizeof *rows, by_rank);
    return rows;
}

static void add_row_name(struct chart_builder *builder, const char *name)
{
    const char **slot = POOL_PUSH(builder->pool, builder->chart.rows, builder->chart.row_count);
    if (slot)
        *slot = name;
}

/* Gives each group its row, from 1. Of too many, those in the middle get 0 and are left out. */
static size_t *place_rows(struct chart_builder *builder, const struct named_groups *bars)
{
    const size_t count = bars->groups.count;
    const struct bar_row *ranked = rank_rows(builder, &bars->groups);
    size_t *places = pool_alloc(builder->pool, count, sizeof *places);
    const size_t most = ranks_losses(builder->query) ? MOST_RANKED_LOSSES : MOST_ROWS;
    const size_t head = most * 2 / 3;
    const size_t hidden = count > most + 1 ? count - most : 0;
    for (size_t i = 0; places && i < count; i++) {
        if (hidden > 0 && i == head)
            add_row_name(builder, pool_printf(builder->pool, "(%s more)", grouped(hidden).text));
        if (i >= head && i < head + hidden)
            continue;
        add_row_name(builder, bars->names[ranked[i].group]);
        places[ranked[i].group] = builder->chart.row_count;
    }
    return places;
}

/* Where the bars are schemes, each keeps its colour, and its series get shades of that. */
static uint32_t bar_colour(const struct chart_builder *builder, size_t row)
{
    const struct groups *series = &builder->series.groups;
    const struct axis *axis = &builder->chart.y;
    const struct limit limit = {builder->query->y, axis->limit};
    if (builder->answer && axis->limit_text &&
        !limit_holds(limit, builder->query->rows.items[row].summary->mean))
        return COLOUR_LIMIT;
    const size_t look = builder->context->looks[builder->query->rows.items[row].cell];
    const bool of_schemes = builder->query->along_x &
                            varying_columns(builder->context, builder->query->rows) & SCHEME_COLUMN;
    return of_schemes ? variant_look(look, series->of_item[row], series->count).colour
                      : look_of(builder, row).colour;
}

static void add_bar(struct chart_builder *builder, size_t row, struct point bar,
                    enum trace_role role)
{
    struct text_pool *pool = builder->pool;
    const struct metric *metric = builder->query->y;
    bar.colour = role == ROLE_DATA ? bar_colour(builder, row) : shade(COLOUR_NEUTRAL, 0.55);
    bar.label =
        isnan(bar.y)
            ? (metric->file == IN_TRAFFIC && metric->unit == UNIT_SECONDS ? "not within the run"
                                                                          : "no figure")
            : pool_printf(pool, "%s", format_quantity(builder->chart.y.unit, bar.y).text);
    trace_point(pool, panel_trace(pool, panel_of(builder, row), "", plain_look(role)), bar);
}

static void add_yardstick_tick(struct chart_builder *builder, size_t row, double place)
{
    struct text_pool *pool = builder->pool;
    const struct named_value yardstick = yardstick_of(builder, row);
    const double perfect = builder->query->y->reference;
    if (!yardstick.name || (perfect > 0 && yardstick.value < 1.01 * perfect))
        return;
    const struct look look = plain_look(ROLE_GUIDE);
    trace_point(pool, panel_trace(pool, panel_of(builder, row), yardstick.name, look),
                (struct point){place, yardstick.value, NAN, .high = NAN});
    chart_legend(pool, &builder->chart, yardstick.name, look);
}

/* One bar says little, so paler ones show a good and a bad trial, and its yardsticks. */
static void fill_single_figure(struct chart_builder *builder)
{
    const struct chart_row row = builder->query->rows.items[0];
    const struct metric *metric = builder->query->y;
    const struct named_value yardstick = yardstick_of(builder, 0);
    struct point bar = summary_point(builder, 0);
    const bool varies = bar.high > bar.low && metric->interval != INTERVAL_WILSON;
    const struct named_value comparisons[] = {
        {bar.low, varies ? "1 trial in 20 is below" : NULL},
        {bar.high, varies ? "1 trial in 20 is above" : NULL},
        yardstick,
        {metric->reference, metric->reference > 0 && !yardstick.name ? "at best" : NULL},
    };
    bar.x = 1;
    add_row_name(builder, scheme_in_words(builder->context, row.cell));
    add_bar(builder, 0, bar, ROLE_DATA);
    for (size_t i = 0; i < COUNT_OF(comparisons); i++) {
        if (!comparisons[i].name)
            continue;
        add_row_name(builder, comparisons[i].name);
        add_bar(builder, 0,
                (struct point){(double)builder->chart.row_count, comparisons[i].value, NAN,
                               .high = NAN},
                ROLE_CONTEXT);
    }
    if (builder->chart.row_count == 1 && builder->query->spec->source == SPEC_BY_DEFAULT)
        builder->chart.panel_count = 0;
}

/* If every panel would have one bar, the panels become the bars of a single one. */
bool fill_bars(struct chart_builder *builder)
{
    struct chart_query *query = builder->query;
    const bool losses = ranks_losses(query);
    if (losses) {
        query->panels |= query->series;
        query->series = 0;
        /* Plans may come to the same loss at different steps. */
        if (count_groups(builder->context, query->rows, ~STEP_COLUMN) == query->rows.count)
            query->along_x = EVENT_COLUMN;
    }
    if (count_groups(builder->context, query->rows, query->along_x | query->series) == 1) {
        query->along_x |= query->panels;
        query->panels = 0;
    }
    if (!start_chart(builder))
        return false;
    builder->chart.shape = SHAPE_BARS;
    builder->chart.y.reference = 0;

    const struct named_groups bars =
        name_groups(builder->context, query->rows, query->along_x | query->series);
    const size_t *places = query->rows.count > 1 ? place_rows(builder, &bars) : NULL;
    for (size_t i = 0; places && i < query->rows.count; i++) {
        struct point bar = summary_point(builder, i);
        bar.x = (double)places[bars.groups.of_item[i]];
        bar.name = group_name(&bars, i);
        if (bar.x == 0)
            continue;
        add_bar(builder, i, bar,
                losses && !query->rows.items[i].summary->what_if ? ROLE_CONTEXT : ROLE_DATA);
        add_yardstick_tick(builder, i, bar.x);
    }
    if (query->rows.count == 1)
        fill_single_figure(builder);
    note_trials(builder);
    if (losses)
        builder->chart.title =
            pool_printf(builder->pool, "%s after each loss", builder->chart.title);
    return true;
}
