/* Finds free places for the labels of points, and for the names at the ends of lines. */
#include "sim/chart/draw/line_labels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PLACED = 256, LABEL_SIZE = 15, LABEL_HEIGHT = 18 };

/* Labels of points */

struct placed_boxes {
    struct box boxes[MOST_PLACED];
    size_t count;
};

static void occupy(struct placed_boxes *placed, struct box box)
{
    if (placed->count < MOST_PLACED)
        placed->boxes[placed->count++] = box;
}

static bool is_free(const struct layout *layout, const struct placed_boxes *placed, struct box box)
{
    for (const struct box *b = placed->boxes; b < placed->boxes + placed->count; b++)
        if (box.left < b->left + b->width && b->left < box.left + box.width &&
            box.top < b->top + b->height && b->top < box.top + box.height)
            return false;
    return box.left >= 0 && box.left + box.width <= layout->panel.width + 20 && box.top >= -12 &&
           box.top + box.height <= layout->panel.height - 2;
}

/* Whether any segment of the panel's lines, or a limit, runs through the box. */
static bool crosses_a_line(const struct layout *layout, const struct panel *panel, struct box box)
{
    for (const struct trace *t = panel->traces; t < panel->traces + panel->trace_count; t++) {
        for (const struct point *p = t->points + 1;
             t->look.dash > 0 && p < t->points + t->point_count; p++) {
            const double x[] = {pixel_x(layout, p[-1].x), pixel_x(layout, p->x)};
            const double y[] = {pixel_y(layout, p[-1].y), pixel_y(layout, p->y)};
            const double from = fmax(box.left, fmin(x[0], x[1]));
            const double to = fmin(box.left + box.width, fmax(x[0], x[1]));
            const double slope = (y[1] - y[0]) / (x[1] - x[0]);
            const double enters = isfinite(slope) ? y[0] + slope * (from - x[0]) : y[0];
            const double leaves = isfinite(slope) ? y[0] + slope * (to - x[0]) : y[1];
            if (from <= to && fmax(enters, leaves) > box.top &&
                fmin(enters, leaves) < box.top + box.height)
                return true;
        }
    }
    const struct chart *chart = layout->chart;
    const double x = chart->x.limit_text ? pixel_x(layout, chart->x.limit) : NAN;
    const double y = chart->y.limit_text ? pixel_y(layout, chart->y.limit) : NAN;
    return (x > box.left && x < box.left + box.width) || (y > box.top && y < box.top + box.height);
}

struct label_search {
    const struct layout *layout;
    const struct panel *panel;
    struct placed_boxes placed;
    int reach; /* how many lines of text away from its point a label may go */
    bool avoids_lines;
};

/* Tries places round the point, the nearest first. Returns whether it found one. */
static bool place_label(struct label_search *search, const struct point *point, struct look look)
{
    const struct layout *layout = search->layout;
    const struct text_style style = {LABEL_SIZE + 2 * look.is_strong, shade(look.colour, -0.35),
                                     look.is_strong};
    const struct wrapped text =
        wrap_text(point->label, style.size * (style.bold ? BOLD : 1), layout->panel.width * 0.9, 1);
    /* A label beyond the limit would seem to stand for a value there. */
    const double limit =
        layout->chart->y.limit_text ? pixel_y(layout, layout->chart->y.limit) : NAN;
    for (int attempt = 0; attempt < 4 * search->reach; attempt++) {
        const int lines = attempt / 4;
        const double up = (attempt / 2 % 2 ? -1 : 1) * (12 + LABEL_HEIGHT * lines);
        const bool leftwards = attempt % 2;
        const double x = pixel_x(layout, point->x) +
                         (leftwards ? -1 : 1) * (lines > 0 ? 22 : 9 + 3 * look.is_strong);
        const double y = pixel_y(layout, point->y) - up;
        const struct box box = {x - (leftwards ? text.width : 0), y - 8, text.width, 16};
        if (!is_free(layout, &search->placed, box) ||
            (lines > 0 && (y - limit) * (y + up - limit) < 0) ||
            (search->avoids_lines && crosses_a_line(layout, search->panel, box)))
            continue;
        occupy(&search->placed, box);
        write_label(layout, text.lines[0], style, "graph %.3f, %.3f%s", x / layout->panel.width,
                    1 - y / layout->panel.height, leftwards ? " right" : "");
        if (lines > 0)
            fprintf(layout->out,
                    "set arrow from %.9g, %.9g to graph %.3f, %.3f nohead linecolor '#aaaaaa'\n",
                    point->x, point->y, (x + (leftwards ? 3 : -3)) / layout->panel.width,
                    1 - y / layout->panel.height);
        return true;
    }
    return false;
}

/* Where every point of a line has a label, one that has no room can be guessed from the others. */
void write_point_labels(const struct layout *layout, const struct panel *panel)
{
    struct label_search search = {layout, .panel = panel};
    const struct trace *end = panel->traces + panel->trace_count;
    for (const struct trace *t = panel->traces; t < end; t++)
        for (const struct point *p = t->points; p < t->points + t->point_count; p++)
            if (p->label)
                occupy(&search.placed,
                       (struct box){pixel_x(layout, p->x) - 4, pixel_y(layout, p->y) - 4, 8, 8});
    for (const struct trace *t = panel->traces; t < end; t++) {
        search.reach = t->point_count > 1 && t->points[0].label && t->points[1].label ? 2 : 8;
        for (const struct point *p = t->points; p < t->points + t->point_count; p++) {
            bool placed = !p->label || !isfinite(pixel_x(layout, p->x) + pixel_y(layout, p->y));
            for (int pass = 0; pass < 2 && !placed; pass++) {
                search.avoids_lines = pass == 0;
                placed = place_label(&search, p, t->look);
            }
        }
    }
}

/* Labels at the ends of lines */

struct line_end {
    const struct legend_entry *entry;
    double y;
};

static int by_height(const void *left, const void *right)
{
    const struct line_end *a = left;
    const struct line_end *b = right;
    return a->y != b->y ? (a->y > b->y) - (a->y < b->y) : (a->entry > b->entry ? 1 : -1);
}

/* Where the line of a legend's entry ends. A guide's trace has its series' name after its own. */
static double last_value(const struct chart *chart, const struct legend_entry *entry)
{
    if (entry->look.role == ROLE_LIMIT)
        return chart->y.limit;
    const struct panel *panel = chart->panels;
    for (const struct trace *t = panel->traces; t < panel->traces + panel->trace_count; t++)
        if (t->look.role == entry->look.role && starts_with(t->name, entry->name) &&
            (t->look.role == ROLE_GUIDE || strlen(t->name) == strlen(entry->name)))
            for (size_t i = t->point_count; i-- > 0;)
                if (!isnan(t->points[i].y))
                    return t->points[i].y;
    return NAN;
}

/*
 * Each name stands level with the end of its line, or as near to that as the others allow. That of
 * a line with no figures stands at the top, where it cannot be read as 0.
 */
void plot_direct_labels(struct layout *layout)
{
    const struct chart *chart = layout->chart;
    const size_t count = chart->legend_count;
    struct line_end ends[MOST_DIRECT_LABELS];
    for (size_t i = 0; i < count; i++) {
        const double y = pixel_y(layout, last_value(chart, &chart->legend[i]));
        ends[i] = (struct line_end){&chart->legend[i], fmin(fmax(0, y), layout->panel.height)};
    }
    qsort(ends, count, sizeof *ends, by_height);
    for (size_t i = 1; i < count; i++)
        ends[i].y = fmax(ends[i].y, ends[i - 1].y + LEGEND_LINE - 2);
    for (size_t i = count; i-- > 0;)
        ends[i].y =
            fmin(ends[i].y, i + 1 < count ? ends[i + 1].y - LEGEND_LINE + 2 : layout->panel.height);
    for (size_t i = 0; i < count; i++)
        plot_legend_entry(layout, ends[i].entry, layout->panel.left + layout->panel.width + 8,
                          layout->panel.top + ends[i].y);
}
