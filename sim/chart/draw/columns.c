/*
 * Draws a column for each node. A point is a box from `low` up to `y`, and `high` is its width. A
 * guide is a dash of that width. The panel's marks name the nodes.
 */
#include <math.h>

#include "sim/chart/draw/layout.h"

static void arrange(struct layout *layout)
{
    const struct chart *chart = layout->chart;
    layout->y = scale_y(chart, chart->panel_count > layout->columns ? 4 : 8);
    layout->bottom_label = chart->x.label;
    layout->side_label = chart->y.label;
    layout->left = ticks_width(&chart->y, &layout->y);
    layout->gap = 30;
    layout->below = names_height(chart, (layout->width - 150) / (double)layout->columns - 30);
}

static void write_setup(const struct layout *layout)
{
    write_range(layout, 'y', &layout->y);
    fputs("set grid ytics back linestyle 99\n", layout->out);
}

static void write_panel(struct layout *layout, const struct panel *panel)
{
    const struct trace *end = panel->traces + panel->trace_count;
    double nodes = 1;
    for (const struct trace *t = panel->traces; t < end; t++)
        for (size_t i = 0; i < t->point_count; i++)
            nodes = fmax(nodes, round(t->points[i].x));
    fprintf(layout->out, "set xrange [0.4:%.1f]; %s\n", nodes + 0.6,
            panel->mark_count > 0 ? "unset xtics" : "set xtics autofreq nomirror");
    write_ticks(layout, 'y', &layout->chart->y, &layout->y, is_leftmost(layout));
    write_names_below(layout, panel);
    shade_passing_region(layout, NULL, NULL, &layout->chart->y);

    for (const struct trace *t = panel->traces; t < end; t++) {
        if (t->look.role == ROLE_GUIDE)
            continue;
        plot_trace(layout, panel, t, "1:2:($1 - $4 / 2):($1 + $4 / 2):%s:2 with boxxyerror",
                   layout->y.log ? "($3 > 0 ? $3 : 1e-30)" : "3");
        write_fill_style(layout->out, t->look);
    }
    for (const struct trace *t = panel->traces; t < end; t++)
        if (t->look.role == ROLE_GUIDE)
            plot_trace(layout, panel, t,
                       "($1 - $4 / 2):2:4:(0) with vectors nohead linecolor '#222222' linewidth 2");
    plot_limit(layout);
}

const struct shape_writer columns_writer = {
    .data_columns = "node's place in the list, top, bottom and width of its column",
    .arrange = arrange,
    .write_setup = write_setup,
    .write_panel = write_panel,
    .write_sample = write_box_sample,
};
