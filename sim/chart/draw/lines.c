/*
 * Draws lines with bands, labelled points, and marks for events. A trace whose one point has no x
 * holds for every x.
 */
#include <inttypes.h>
#include <math.h>

#include "sim/chart/draw/line_labels.h"

enum {
    WIDEST_DIRECT_LABEL = 400,
    MOST_EVENT_LINES = 4, /* more events than this only get a tick above the panel */
    LANE_HEIGHT = 27,
    MOST_MARKERS = 24, /* on one line; a longer one has markers only here and there */
};
#define LINE_WIDTH 2.6

static size_t count_lanes(const struct chart *chart)
{
    size_t lanes = 0;
    for (const struct panel *p = chart->panels; p < chart->panels + chart->panel_count; p++)
        for (size_t i = 0; i < p->mark_count; i++)
            lanes = p->marks[i].lane >= lanes ? p->marks[i].lane + 1 : lanes;
    return lanes;
}

/* Labels on the lines themselves name them, or their points. */
static bool has_point_labels(const struct chart *chart)
{
    for (const struct panel *p = chart->panels; p < chart->panels + chart->panel_count; p++)
        for (const struct trace *t = p->traces; t < p->traces + p->trace_count; t++)
            for (size_t i = 0; i < t->point_count; i++)
                if (t->points[i].label && t->look.dash > 0)
                    return true;
    return false;
}

/* A single panel with a few short names has them at the ends of its lines, and no legend on top. */
static void arrange(struct layout *layout)
{
    const struct chart *chart = layout->chart;
    const size_t rows = (chart->panel_count + layout->columns - 1) / layout->columns;
    layout->x = scale_x(chart, 1 + 11 / layout->columns);
    layout->y = scale_y(chart, 1 + 8 / rows);
    layout->bottom_label = chart->x.label;
    layout->side_label = chart->y.label;
    layout->left = ticks_width(&chart->y, &layout->y);
    layout->gap = 30;
    layout->above = (double)count_lanes(chart) * (rows > 2 ? 8 : LANE_HEIGHT);
    layout->below = 12;
    layout->bottom = 22;

    double widest = 0;
    for (size_t i = 0; i < chart->legend_count; i++)
        widest = fmax(widest, text_pixels(chart->legend[i].name, TEXT_SIZE));
    layout->labels_lines =
        chart->panel_count == 1 && chart->legend_count > 0 &&
        chart->legend->look.role != ROLE_LIMIT && chart->legend_count <= MOST_DIRECT_LABELS &&
        widest <= WIDEST_DIRECT_LABEL && !has_point_labels(chart) && !chart->subject.is_trade_off;
    layout->right = layout->labels_lines ? LEGEND_SAMPLE + widest : 10;
}

static void write_setup(const struct layout *layout)
{
    write_range(layout, 'x', &layout->x);
    write_range(layout, 'y', &layout->y);
    fputs("set grid xtics ytics back linestyle 99\n", layout->out);
    fputs("set style fill transparent solid 0.15 noborder\n", layout->out);
}

/* Events */

/* A period is shaded. A moment is a tick at `top`, or a line from there down if `full_height`. */
static void write_mark(const struct layout *layout, const struct mark *mark, double top,
                       bool full_height)
{
    if (mark->end > mark->x)
        fprintf(layout->out,
                "set object rectangle from first %.9g, graph 0 to first %.9g, graph 1 behind "
                "fillcolor '#%06" PRIx32 "' fillstyle solid 1 noborder\n",
                mark->x, mark->end, shade(mark->colour, 0.87));
    else
        fprintf(layout->out,
                "set arrow from first %.9g, graph %.3f to first %.9g, graph %.3f nohead "
                "linecolor '#%06" PRIx32 "' linewidth %s\n",
                mark->x, full_height ? 0 : top, mark->x, top + 7 / layout->panel.height,
                mark->colour, full_height ? "1" : "1.5");
}

/* A label that would run into the one before it, or far off the panel, is left out. */
static void write_marks(const struct layout *layout, const struct panel *panel)
{
    const double lane_height = layout->above / fmax(1, (double)count_lanes(layout->chart));
    const double room = layout->panel.width + (layout->columns == 1 ? layout->right : 20);
    const bool few = panel->mark_count <= MOST_EVENT_LINES && count_lanes(layout->chart) == 1;
    double taken = -INFINITY;
    for (const struct mark *mark = panel->marks; mark < panel->marks + panel->mark_count; mark++) {
        const double top = 1 + (double)mark->lane * lane_height / layout->panel.height;
        write_mark(layout, mark, top, few);
        if (mark > panel->marks && mark->lane != mark[-1].lane)
            taken = -INFINITY;
        const struct wrapped text = wrap_text(mark->label, SMALL_SIZE, fmin(room, 320), 1);
        const double start = fmin(pixel_x(layout, mark->x) - 3, room - text.width);
        if (text.count == 0 || start < taken || lane_height < LANE_HEIGHT)
            continue;
        taken = start + text.width + 10;
        const uint32_t colour =
            count_lanes(layout->chart) > 1 ? shade(mark->colour, -0.35) : COLOUR_MUTED;
        write_label(layout, text.lines[0], (struct text_style){SMALL_SIZE, colour, false},
                    "graph %.3f, %.3f", start / layout->panel.width,
                    top + 17 / layout->panel.height);
    }
}

/* Lines */

/* Whether `upper`, which is drawn later, would hide most of `lower`. */
static bool covers(const struct layout *layout, const struct trace *upper,
                   const struct trace *lower)
{
    size_t hidden = 0;
    for (size_t i = 0; i < lower->point_count && i < upper->point_count; i++) {
        const struct point *a = &lower->points[i];
        const struct point *b = &upper->points[i];
        hidden += !(fabs(pixel_x(layout, a->x) - pixel_x(layout, b->x)) > 2) &&
                  fabs(pixel_y(layout, a->y) - pixel_y(layout, b->y)) <= 5;
    }
    return upper->look.role == lower->look.role && upper->look.marker && upper->look.dash &&
           5 * hidden >= 4 * lower->point_count;
}

static void write_marker(FILE *out, struct look look, double size)
{
    fprintf(out, " pointtype %u pointsize marker_size", look.marker);
    if (size != 1)
        fprintf(out, " * %.2g", size);
}

/* Lines that coincide all stay visible, because each is drawn wider than those on top of it. */
static void plot_line(struct layout *layout, const struct panel *panel, const struct trace *trace)
{
    double covered = 0;
    for (const struct trace *t = trace + 1; t < panel->traces + panel->trace_count; t++)
        covered += covers(layout, t, trace);
    covered = fmin(covered, 5);
    if (trace->look.dash == 0) {
        plot_trace(layout, panel, trace, "1:2 with points");
        write_line_style(layout->out, trace->look, LINE_WIDTH);
        write_marker(layout->out, trace->look, trace->look.is_strong ? 1.6 : 1.1);
        return;
    }
    const bool is_guide = trace->look.role == ROLE_GUIDE;
    const bool is_level = isnan(trace->points[0].x);
    const bool is_small = layout->rows > 2;
    const bool is_long = trace->point_count > MOST_MARKERS;
    const bool marked = !is_level && trace->look.marker && !(is_long && panel->trace_count == 1);
    if (is_level) {
        begin_part(layout);
        fprintf(layout->out, "%.9g with lines", trace->points[0].y);
    } else {
        plot_trace(layout, panel, trace, "1:2 with %s", marked ? "linespoints" : "lines");
    }
    const double width =
        (is_long || is_small ? 1.8 : LINE_WIDTH) + (trace->look.is_strong ? 0.6 : 0);
    write_line_style(layout->out, trace->look, is_guide ? 2 : width + 3 * covered);
    if (marked)
        write_marker(layout->out, trace->look, (is_small ? 0.6 : 1) + 0.4 * covered);
    /* Intervals that differ keep the markers of long lines from hiding each other. */
    if (marked && is_long)
        fprintf(layout->out, " pointinterval %zu",
                trace->point_count / 9 + (size_t)(trace - panel->traces));
}

static bool has_band(const struct trace *trace)
{
    for (size_t i = 0; i < trace->point_count; i++)
        if (trace->points[i].high > trace->points[i].low && !isnan(trace->points[i].x))
            return true;
    return false;
}

static void write_sample(FILE *out, struct look look)
{
    fputs(look.marker ? "linespoints" : "lines", out);
    write_line_style(out, look, look.role == ROLE_DATA ? LINE_WIDTH : 2);
    if (look.marker)
        write_marker(out, look, 1);
}

static void write_panel(struct layout *layout, const struct panel *panel)
{
    const struct chart *chart = layout->chart;
    write_ticks(layout, 'x', &chart->x, &layout->x, is_lowest(layout));
    write_ticks(layout, 'y', &chart->y, &layout->y, is_leftmost(layout));
    shade_passing_region(layout, &chart->x, &layout->x, &chart->y);
    write_marks(layout, panel);
    write_point_labels(layout, panel);
    write_upright_limit(layout, &chart->x);

    const struct trace *end = panel->traces + panel->trace_count;
    for (const struct trace *t = panel->traces; t < end; t++)
        if (has_band(t))
            plot_trace(layout, panel, t, "1:3:4 with filledcurves fillcolor '#%06" PRIx32 "'",
                       t->look.colour);
    static const enum trace_role layers[] = {ROLE_CONTEXT, ROLE_DATA, ROLE_GUIDE};
    for (size_t i = 0; i < COUNT_OF(layers); i++)
        for (const struct trace *t = panel->traces; t < end; t++)
            if (t->look.role == layers[i])
                plot_line(layout, panel, t);
    plot_limit(layout);
    if (layout->labels_lines)
        plot_direct_labels(layout);
}

const struct shape_writer lines_writer = {
    .data_columns = "x, y, and the low and high edges of the band",
    .arrange = arrange,
    .write_setup = write_setup,
    .write_panel = write_panel,
    .write_sample = write_sample,
};
