/* Draws an answer's figures: what it speaks for in colour, and the rest in grey. */
#include "sim/chart/answer_chart.h"

#include <math.h>
#include <string.h>

#include "sim/chart/fill.h"

enum { MOST_TIMELINES = 4, MOST_POINTS = 20, MOST_BARS = 32, MOST_PANELS = 4, LONGEST_LABEL = 36 };
enum { GREY_PASSING = 0x707070, GREY_LINE = 0x858585, GREY_FAILING = 0xb4b4b4 };
enum { MARKER_CROSS = 2, MARKER_DOT = 7 };

/* Looks and labels */

static bool stands_out(const struct answer *answer, const struct answer_option *option)
{
    return option->leads || answer->option_count == 1 ||
           (option->is_named && answer->status == NOT_JUDGED && answer->cost != answer->lead);
}

struct look answer_look(const struct answer *answer, size_t cell)
{
    const struct answer_option *option = answer->by_cell[cell];
    size_t like_it = 0;
    for (const struct answer_option *o = answer->options; o < option; o++)
        like_it += stands_out(answer, o) == stands_out(answer, option);
    if (stands_out(answer, option))
        return (struct look){ROLE_DATA, numbered_look(like_it).colour, .dash = 1,
                             .is_strong = true};
    return (struct look){ROLE_CONTEXT, shade(GREY_LINE, 0.25 * (double)(like_it % 3)), .dash = 1};
}

static uint32_t colour_of(const struct answer *answer, const struct answer_option *option)
{
    if (stands_out(answer, option))
        return option->judgement == BREAKS ? COLOUR_LIMIT : numbered_look(0).colour;
    return option->judgement == PASSES ? GREY_PASSING : GREY_FAILING;
}

static const char *marked(struct text_pool *pool, const struct answer_option *option,
                          const char *text)
{
    return pool_join(pool, judgement_mark(option, true), " ", text);
}

static const char *figure_text(struct text_pool *pool, const struct answer *answer,
                               const struct answer_option *option, size_t column)
{
    return pool_printf(pool, "%s",
                       format_figure(&answer->columns[column], option->figures[column]).text);
}

/* The figure is named unless it can be read off the axis, as that of the worst window can. */
const char *answer_label(struct text_pool *pool, const struct answer *answer, size_t cell)
{
    const struct answer_option *option = answer->by_cell[cell];
    const struct answer_column *lead = &answer->columns[answer->lead];
    const struct metric *metric = lead->criterion->metric;
    const bool is_on_axis =
        metric->noise && metric->unit == find_metric(IN_TIMELINE, metric->over_time)->unit;
    const char *figure = pool_join(pool, is_on_axis ? "" : lead->heading, " ",
                                   figure_text(pool, answer, option, answer->lead));
    return marked(pool, option,
                  pool_join(pool, answer->option_count > 1 ? option->name : "", ": ", figure));
}

static struct axis column_axis(const struct chart_context *context, const struct answer *answer,
                               size_t index)
{
    const struct answer_column *column = &answer->columns[index];
    const struct metric *metric = column->criterion->metric;
    const char *measure = column->criterion->cells[answer->options->cell].measure;
    struct axis axis = {metric_in_words(context->study, metric, metric->axis, measure, NULL),
                        SCALE_LOG_IF_WIDE, column->unit, .reference = NAN, .limit = column->limit};
    if (!isnan(column->limit)) {
        axis.limit_text =
            pool_printf(context->pool, "%s", format_exactly(column->unit, column->limit).text);
        axis.passing_side = column->higher_is_better ? 1 : -1;
    }
    return axis;
}

/* Bars */

static void add_bar_panel(const struct chart_context *context, struct chart *chart,
                          const struct answer *answer, size_t column)
{
    struct text_pool *pool = context->pool;
    const struct criterion *criterion = answer->columns[column].criterion;
    struct axis *axis = pool_alloc(pool, 1, sizeof *axis);
    if (!axis)
        return;
    *axis = column_axis(context, answer, column);
    axis->scale = SCALE_LINEAR;
    axis->reference = 0;
    axis->whole = axis->unit == UNIT_COUNT;
    struct panel *panel =
        chart_panel(pool, chart,
                    pool_join(pool, pool_capitalise(pool, answer->columns[column].heading),
                              ", limit ", axis->limit_text ? axis->limit_text : ""));
    double row = 0;
    for (const struct answer_option *o = answer->options;
         panel && o < answer->options + answer->option_count; o++) {
        if (o->is_minor && answer->option_count > MOST_BARS)
            continue;
        const double figure = o->figures[column];
        const bool loses_here = answer->status == NOT_JUDGED && answer->cost != answer->lead &&
                                o->leads != (column == answer->lead);
        panel->axis = axis;
        trace_point(pool, panel_trace(pool, panel, "", plain_look(ROLE_DATA)),
                    (struct point){++row, isinf(figure) ? NAN : figure, NAN, NAN,
                                   loses_here ? GREY_FAILING : colour_of(answer, o), o->name,
                                   figure_text(pool, answer, o, column)});
        const double ideal = criterion->cells[o->cell].yardstick;
        if (criterion->metric->file != IN_MOVEMENT || isnan(ideal))
            continue;
        trace_point(pool, panel_trace(pool, panel, "ideal", plain_look(ROLE_GUIDE)),
                    (struct point){row, ideal, NAN, .high = NAN});
        chart_legend(pool, chart, "the least that an even scheme must move",
                     plain_look(ROLE_GUIDE));
    }
}

/* A panel for each limit, and two in any case. */
static void draw_bars(const struct chart_context *context, struct chart *chart,
                      const struct answer *answer)
{
    chart->shape = SHAPE_BARS;
    for (const struct answer_option *o = answer->options;
         o < answer->options + answer->option_count; o++) {
        const char **row = o->is_minor && answer->option_count > MOST_BARS
                               ? NULL
                               : POOL_PUSH(context->pool, chart->rows, chart->row_count);
        if (row)
            *row = marked(context->pool, o, o->name);
    }
    for (size_t i = 0; i < answer->shown_columns && i < MOST_PANELS; i++)
        if (i < 2 || !isnan(answer->columns[i].limit))
            add_bar_panel(context, chart, answer, i);
    if (chart->row_count < answer->option_count)
        chart_note(context->pool, chart,
                   pool_printf(context->pool, "%zu of %s options.", chart->row_count,
                               grouped(answer->option_count).text));
}

/* Lines and points */

static const char *line_name(const struct chart_context *context, const struct answer *answer,
                             size_t cell)
{
    return name_by_factors(context->factors, cell, ~FACTOR_BIT(answer->axis));
}

void add_marker(struct text_pool *pool, struct panel *panel, const struct answer_option *option,
                struct point point, uint32_t colour, bool is_strong)
{
    struct trace *trace = panel ? POOL_PUSH(pool, panel->traces, panel->trace_count) : NULL;
    if (trace)
        *trace = (struct trace){option->name,
                                .look = {is_strong ? ROLE_DATA : ROLE_CONTEXT, colour,
                                         option->judgement == BREAKS ? MARKER_CROSS : MARKER_DOT,
                                         .is_strong = is_strong}};
    trace_point(pool, trace, point);
}

/* Where an option lies: at its value of the swept factor, or else at its cost. */
static struct point place_of(const struct chart_context *context, const struct chart *chart,
                             const struct answer *answer, const struct answer_option *option)
{
    const double figure = option->figures[answer->lead];
    return (struct point){
        chart->x.swept ? value_number(context->factors->items[answer->axis].values[option->cell])
                       : option->figures[answer->cost],
        isinf(figure) ? NAN : figure, NAN, NAN, .name = option->name};
}

/*
 * Joins the options that differ only along the axis. Over that axis, a line is in colour if it has
 * the first option, or one that the answer speaks for.
 */
static void add_lines(const struct chart_context *context, struct chart *chart,
                      const struct answer *answer)
{
    struct text_pool *pool = context->pool;
    struct panel *panel = chart_panel(pool, chart, "");
    for (size_t cell = 0; cell < answer->option_count; cell++) {
        const struct answer_option *o = answer->by_cell[cell];
        struct trace *line =
            panel_trace(pool, panel, line_name(context, answer, cell), plain_look(ROLE_CONTEXT));
        trace_point(pool, line, place_of(context, chart, answer, o));
        if (line && chart->x.swept)
            line->look.is_strong |=
                o == answer->options || o->is_chosen || (o->leads && !o->is_minor);
    }
    if (pool->failed)
        return;
    if (chart->x.swept)
        merge_coinciding_lines(pool, panel);
    size_t counts[2] = {0};
    for (struct trace *line = panel->traces; line < panel->traces + panel->trace_count; line++) {
        const size_t number = counts[line->look.is_strong]++;
        if (line->look.is_strong)
            line->look = (struct look){ROLE_DATA, numbered_look(number).colour, .dash = 1};
        else
            line->look = (struct look){ROLE_CONTEXT, chart->x.swept ? GREY_LINE : GREY_FAILING,
                                       .dash = 1 + (unsigned)(number % 5)};
        if (chart->x.swept || line->point_count > 1)
            chart_legend(pool, chart, line->name, line->look);
    }
}

/* The colour of the line that passes closest to a point, which is its own or the joint one. */
static uint32_t colour_at(const struct panel *panel, size_t lines, struct point point)
{
    uint32_t colour = GREY_PASSING;
    double least = INFINITY;
    for (const struct trace *t = panel->traces; t < panel->traces + lines; t++) {
        for (const struct point *p = t->points; p < t->points + t->point_count; p++) {
            colour = p->x == point.x && fabs(p->y - point.y) < least ? t->look.colour : colour;
            least = p->x == point.x ? fmin(least, fabs(p->y - point.y)) : least;
        }
    }
    return colour;
}

static void draw_lines(const struct chart_context *context, struct chart *chart,
                       const struct answer *answer)
{
    struct text_pool *pool = context->pool;
    const struct factor *factor = &context->factors->items[answer->axis];
    chart->x = factor_axis(factor);
    chart->y = column_axis(context, answer, answer->lead);
    add_lines(context, chart, answer);
    const size_t lines = pool->failed ? 0 : chart->panels->trace_count;
    for (const struct answer_option *o = answer->options;
         lines > 0 && o < answer->options + answer->option_count; o++) {
        struct point point = place_of(context, chart, answer, o);
        const bool is_chosen = o->is_chosen && answer->status != NOT_JUDGED;
        const char *figure = figure_text(pool, answer, o, answer->lead);
        if (is_chosen)
            point.label = marked(
                pool, o,
                pool_join(pool,
                          name_by_factors(context->factors, o->cell, FACTOR_BIT(answer->axis)),
                          ": ", figure));
        else if (o->is_named && (!o->leads || o == answer->options))
            point.label = marked(pool, o, figure);
        if (isfinite(point.x + point.y))
            add_marker(pool, chart->panels, o, point, colour_at(chart->panels, lines, point),
                       is_chosen);
    }
}

/* Whether two options would be drawn as one point. */
static bool lie_together(const struct answer *answer, const struct answer_option *a,
                         const struct answer_option *b)
{
    const size_t columns[] = {answer->lead, answer->cost};
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        if (!(fabs(a->figures[columns[i]] - b->figures[columns[i]]) <=
              0.002 * fabs(a->figures[columns[i]])))
            return false;
    return a->judgement == b->judgement;
}

/* Where several lines have names of their own, their points need only their values. */
static const char *point_label(const struct chart_context *context, const struct answer *answer,
                               const struct answer_option *option, bool is_terse)
{
    struct text_pool *pool = context->pool;
    if (stands_out(answer, option))
        return marked(pool, option,
                      pool_printf(pool, "%s: %s, %s", option->name,
                                  figure_text(pool, answer, option, answer->lead),
                                  figure_text(pool, answer, option, answer->cost)));
    const char *value = is_terse ? context->factors->items[answer->axis].values[option->cell] : "";
    const char *name = *value ? value : option->name;
    return option->judgement == PASSES ? marked(pool, option, name) : name;
}

static void draw_points(const struct chart_context *context, struct chart *chart,
                        const struct answer *answer)
{
    struct text_pool *pool = context->pool;
    const struct answer_option *end = answer->options + answer->option_count;
    chart->x = column_axis(context, answer, answer->cost);
    chart->y = column_axis(context, answer, answer->lead);
    chart->subject.explanation = TRADE_OFF_EXPLANATION;
    chart->subject.is_trade_off = true;
    if (answer->axis != NO_FACTOR)
        add_lines(context, chart, answer);
    const bool is_terse = chart->legend_count > 0;
    if (is_terse)
        chart_note(pool, chart,
                   pool_printf(pool, "Labels give the %s.",
                               context->factors->items[answer->axis].wording.caption));
    for (const struct answer_option *o = answer->options; o < end; o++) {
        size_t earlier = 0;
        size_t later = 0;
        for (const struct answer_option *other = answer->options; other < end; other++)
            *(other < o ? &earlier : &later) += other != o && lie_together(answer, o, other);
        struct point point = place_of(context, chart, answer, o);
        point.label = pool_join(pool, point_label(context, answer, o, is_terse), " ",
                                later > 0 ? pool_printf(pool, "and %zu more", later) : "");
        if (earlier == 0)
            add_marker(pool, chart_panel(pool, chart, ""), o, point,
                       stands_out(answer, o) ? colour_of(answer, o) : GREY_LINE,
                       stands_out(answer, o));
    }
}

/* Choosing the kind */

/* Points need a finite figure on both axes, and short labels. */
static bool suits_points(const struct answer *answer)
{
    for (const struct answer_option *o = answer->options;
         o < answer->options + answer->option_count; o++)
        if (!isfinite(o->figures[answer->lead] + o->figures[answer->cost]) ||
            (answer->axis == NO_FACTOR && text_width(o->name) > LONGEST_LABEL))
            return false;
    return answer->cost != answer->lead && answer->option_count > 2 &&
           answer->option_count <= MOST_POINTS;
}

struct chart chart_of_figures(const struct chart_context *context, const struct answer *answer)
{
    const struct criterion *lead = answer->columns[answer->lead].criterion;
    struct chart chart = {
        .subject = {lead->metric, .explanation = lead->metric->sentence, .source = ANSWER_FILE}};
    if (suits_points(answer))
        draw_points(context, &chart, answer);
    else if (answer->axis != NO_FACTOR && context->study->limits.count < 2)
        draw_lines(context, &chart, answer);
    else
        draw_bars(context, &chart, answer);
    return chart;
}

struct chart_spec answer_chart_spec(const struct chart_context *context,
                                    const struct answer *answer)
{
    const struct study *study = context->study;
    const struct criterion *lead = answer->columns[answer->lead].criterion;
    const struct trial_values *first = &lead->cells[answer->options->cell];
    struct chart_spec spec = {.name = ANSWER_CHART, .source = SPEC_BY_DEFAULT};
    if (study->limits.count > 1)
        return spec;
    if (lead->metric->over_time && answer->option_count <= MOST_TIMELINES &&
        (answer->option_count == 1 ||
         (lead->metric->noise &&
          has_metric(context->results, &traffic_metrics[TRAFFIC_ORIGIN_BEFORE])))) {
        spec.y = lead->metric->over_time;
        spec.x = "time";
        spec.series = "scheme";
        for (size_t i = 0; i < context->results->dimension_count; i++)
            spec.series =
                pool_join(context->pool, spec.series, ",", context->results->dimensions[i]);
    } else if (answer->option_count == 1 && first->trials == 1 &&
               lead->metric->file != IN_TRAFFIC &&
               (study->has_what_ifs
                    ? lead->metric->combine == COMBINE_WORST
                    : study->steps == 0 && lead->metric == &step_metrics[METRIC_PEAK])) {
        spec.y = lead->metric->name;
        spec.x = study->has_what_ifs ? "step" : "node";
        context->pool->failed |=
            !add_condition(&spec, (struct condition){"measure", first->measure},
                           &context->pool->memory, context->pool->error);
    }
    return spec;
}

void frame_answer_chart(struct text_pool *pool, struct chart *chart, const struct answer *answer)
{
    chart->name = ANSWER_CHART;
    chart->title = answer->headline;
    chart->subtitle = answer->scenario;
    if (chart->y.limit_text)
        chart->y.passing_side = answer->columns[answer->lead].higher_is_better ? 1 : -1;
    if (answer->status != NOT_JUDGED && (chart->y.limit_text || chart->shape == SHAPE_BARS))
        chart_note(pool, chart, "What is within the limits lies on green.");
    if (answer->note_count > 0)
        chart_note(pool, chart, answer->notes[0]);
}
