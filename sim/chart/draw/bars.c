/* Draws horizontal bars with whiskers and values. A point's x is its row; a guide is a tick. */
#include <math.h>

#include "sim/chart/draw/layout.h"

enum {
    LEAST_ROW_HEIGHT = 17,
    TALLEST_ROW = 150,
    FEW_ROWS = 7,
    FRAME_HEIGHT = 250,
    LEAST_TEXT_SIZE = 13
};
enum { MOST_EDGED_ROWS = 16 }; /* thinner bars would be hidden by the edges of their whiskers */

/* With many rows, all the panels stand side by side. */
static size_t count_columns(const struct chart *chart)
{
    const bool in_one_row = chart->panel_count <= 3 || chart->row_count > FEW_ROWS;
    return in_one_row ? chart->panel_count : (chart->panel_count + 1) / 2;
}

static double name_width(const struct chart *chart)
{
    return SLIDE_WIDTH * (count_columns(chart) > 2 ? 0.25 : 0.36);
}

/* Long names wrap, and the chart grows to hold them. */
static double least_height(const struct chart *chart)
{
    size_t lines = 1;
    for (size_t i = 0; i < chart->row_count; i++) {
        const size_t needed =
            wrap_text(chart->rows[i], LEAST_TEXT_SIZE, name_width(chart), MOST_TEXT_LINES).count;
        lines = needed > lines ? needed : lines;
    }
    return FRAME_HEIGHT + (double)(chart->row_count * lines) * LEAST_ROW_HEIGHT;
}

static double row_text_size(const struct layout *layout)
{
    const struct chart *chart = layout->chart;
    const size_t rows = chart->row_count * (chart->panel_count > layout->columns ? 2 : 1);
    const double needed = fmax(least_height(chart) - FRAME_HEIGHT, (double)rows * LEAST_ROW_HEIGHT);
    const double room = (layout->height - FRAME_HEIGHT) / needed * LEAST_ROW_HEIGHT;
    return fmax(LEAST_TEXT_SIZE,
                fmin(rows <= 4 && layout->columns <= 2 ? 21 : 17, floor(room * 0.6)));
}

static struct wrapped row_name(const struct layout *layout, size_t row)
{
    return wrap_text(layout->chart->rows[row], row_text_size(layout), name_width(layout->chart),
                     MOST_TEXT_LINES);
}

static const struct axis *axis_of(const struct layout *layout, const struct panel *panel)
{
    return panel->axis ? panel->axis : &layout->chart->y;
}

static struct scale scale_of(const struct layout *layout, const struct chart *chart)
{
    return scale_y(chart, layout->columns > 3 ? 3 : 1 + 6 / layout->columns);
}

static double values_width(const struct layout *layout)
{
    const struct chart *chart = layout->chart;
    double widest = 0;
    for (const struct panel *p = chart->panels; p < chart->panels + chart->panel_count; p++)
        for (const struct trace *t = p->traces; t < p->traces + p->trace_count; t++)
            for (size_t i = 0; i < t->point_count; i++)
                if (t->points[i].label)
                    widest = fmax(widest, text_pixels(t->points[i].label, row_text_size(layout)));
    return widest + 10;
}

static void arrange(struct layout *layout)
{
    const struct chart *chart = layout->chart;
    layout->columns = count_columns(chart);
    layout->y = scale_of(layout, chart);
    layout->bottom_label = chart->y.label;
    for (size_t i = 0; i < chart->row_count; i++)
        layout->left = fmax(layout->left, row_name(layout, i).width + 12);
    layout->right = values_width(layout);
    layout->gap = layout->right + 14;
    layout->below = 10;
    layout->bottom = chart->y.label ? 24 : 34;
}

static void write_setup(const struct layout *layout)
{
    /* A few bars stand in the middle, so that they do not grow fat. */
    const double rows = (double)layout->chart->row_count;
    const double spare = fmax(0.1, (layout->panel.height / TALLEST_ROW - rows) / 2);
    write_range(layout, 'x', &layout->y);
    fprintf(layout->out, "set yrange [%.3g:%.3g]; unset ytics\n", rows + 0.5 + spare, 0.5 - spare);
    fputs("set grid xtics back linestyle 99\n", layout->out);
}

static void write_row_names(const struct layout *layout)
{
    const struct text_style style = {row_text_size(layout), COLOUR_TEXT, false};
    for (size_t row = 0; row < layout->chart->row_count; row++) {
        const struct wrapped name = row_name(layout, row);
        for (size_t i = 0; i < name.count; i++)
            write_label(layout, name.lines[i], style, "graph 0, first %zu right offset -1, %.2g",
                        row + 1,
                        (((double)name.count - 1) / 2 - (double)i) * style.size / TEXT_SIZE * 0.85);
    }
}

/* A value stands after its bar, and beyond any whisker, guide or limit that it would run into. */
static void write_value(const struct layout *layout, const struct panel *panel,
                        const struct point *bar)
{
    const struct text_style style = {row_text_size(layout), COLOUR_TEXT, false};
    const double width = (text_pixels(bar->label, style.size) + 12) / layout->panel.width;
    const struct axis *axis = axis_of(layout, panel);
    double obstacles[2] = {axis->limit_text ? axis->limit : NAN, NAN};
    for (const struct trace *t = panel->traces; t < panel->traces + panel->trace_count; t++)
        for (size_t i = 0; t->look.role == ROLE_GUIDE && i < t->point_count; i++)
            obstacles[1] = t->points[i].x == bar->x ? t->points[i].y : obstacles[1];

    const double from_zero = layout->y.log ? layout->y.min : 0;
    double start = scale_position(&layout->y, fmax(from_zero, fmax(bar->y, bar->high)));
    for (size_t i = 0; i < 4; i++) {
        const double obstacle = scale_position(&layout->y, obstacles[i % 2]);
        start = obstacle > start && obstacle < start + width ? obstacle : start;
    }
    write_label(layout, bar->label, style, "graph %.3f, first %.9g",
                fmin(start, 1) + 7 / layout->panel.width, bar->x);
}

/* Whiskers and guides have a white edge, so that they show on a dark bar too. */
static void plot_strokes(struct layout *layout, const struct panel *panel,
                         const struct trace *trace, const char *columns, double width)
{
    if (layout->chart->row_count <= MOST_EDGED_ROWS)
        plot_trace(layout, panel, trace, "%s with vectors nohead linecolor 'white' linewidth %.2g",
                   columns, width + 2);
    plot_trace(layout, panel, trace, "%s with vectors nohead linecolor '#333333' linewidth %.2g",
               columns, width);
}

static void write_panel(struct layout *layout, const struct panel *panel)
{
    const struct axis *axis = axis_of(layout, panel);
    const struct trace *end = panel->traces + panel->trace_count;
    if (panel->axis) {
        struct panel alone = *panel;
        layout->y = scale_of(
            layout,
            &(struct chart){.shape = SHAPE_BARS, .y = *axis, .panels = &alone, .panel_count = 1});
        write_range(layout, 'x', &layout->y);
    }
    write_ticks(layout, 'x', axis, &layout->y, is_lowest(layout) || panel->axis);
    shade_passing_region(layout, axis, &layout->y, NULL);
    if (is_leftmost(layout))
        write_row_names(layout);
    for (const struct trace *t = panel->traces; t < end; t++)
        for (const struct point *p = t->points; p < t->points + t->point_count; p++)
            if (p->label)
                write_value(layout, panel, p);
    write_upright_limit(layout, axis);

    for (const struct trace *t = panel->traces; t < end; t++) {
        if (t->look.role == ROLE_GUIDE)
            continue;
        plot_trace(layout, panel, t,
                   "2:1:(%.7g):2:($1 - 0.32):($1 + 0.32):5 with boxxyerror linecolor rgb variable "
                   "fillstyle solid 1 noborder",
                   layout->y.log ? layout->y.min : 0);
        plot_strokes(layout, panel, t, "($4 > $3 ? $3 : NaN):1:($4 - $3):(0)", 1.4);
    }
    for (const struct trace *t = panel->traces; t < end; t++)
        if (t->look.role == ROLE_GUIDE)
            plot_strokes(layout, panel, t, "2:($1 - 0.44):(0):(0.88)", 2.5);
}

const struct shape_writer bars_writer = {
    .data_columns = "row, value, the low and high ends of the whisker, colour",
    .coloured_points = true,
    .least_height = least_height,
    .arrange = arrange,
    .write_setup = write_setup,
    .write_panel = write_panel,
    .write_sample = write_box_sample,
};
