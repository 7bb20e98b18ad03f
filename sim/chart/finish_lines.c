/* Readies the lines of a filled chart for drawing: their order, their length, and their guides. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/chart/fill.h"

enum { MOST_POINTS = 1500, LONGEST_NOTE = 80, LONGEST_JOINT_NAME = 40 /* bytes */ };
#define SAME_WITHIN 0.004 /* of the value; lines that are nowhere further apart look like one */
#define JOINED_WITHIN 0.1 /* the same for lines that are also within 1% of the axis */

static int by_x(const void *left, const void *right)
{
    const struct point *a = left;
    const struct point *b = right;
    return (a->x > b->x) - (a->x < b->x);
}

/* Of each run of neighbours only the worst stays, so that no spike is lost. */
static void thin_line(const struct metric *metric, struct trace *line)
{
    const size_t stride = 1 + (line->point_count - 1) / MOST_POINTS;
    for (size_t i = 0; i < line->point_count; i++) {
        struct point *kept = &line->points[i / stride];
        if (i % stride == 0 || isnan(kept->y) ||
            metric_is_worse(metric, line->points[i].y, kept->y))
            *kept = line->points[i];
    }
    line->point_count = (line->point_count + stride - 1) / stride;
}

/* `part` is of the value, and `distance` is absolute. Both must hold. */
static bool coincide(const struct trace *a, const struct trace *b, double part, double distance)
{
    for (size_t i = 0; i < a->point_count && a->point_count == b->point_count; i++)
        if (fabs(a->points[i].x - b->points[i].x) > 0 ||
            !isnan(a->points[i].y) != !isnan(b->points[i].y) ||
            fabs(a->points[i].y - b->points[i].y) > fmin(part * fabs(a->points[i].y), distance))
            return false;
    return a->point_count == b->point_count && a->look.role == b->look.role;
}

/* Whether it is a guide that never leaves the metric's perfect value, and so tells nothing. */
static bool is_perfect_guide(const struct chart_builder *builder, const struct trace *trace)
{
    for (size_t i = 0; i < trace->point_count; i++)
        if (trace->points[i].y > builder->query->y->reference * (1 + SAME_WITHIN))
            return false;
    return trace->look.role == ROLE_GUIDE;
}

/* Sorts and thins the lines, and drops needless guides. Returns whether two series coincide. */
static bool tidy_panel(struct chart_builder *builder, struct panel *panel)
{
    bool any_coincide = false;
    size_t kept = 0;
    for (size_t i = 0; i < panel->trace_count; i++) {
        struct trace trace = panel->traces[i];
        qsort(trace.points, trace.point_count, sizeof *trace.points, by_x);
        thin_line(builder->query->y, &trace);
        bool repeats = false;
        for (size_t k = 0; k < kept; k++)
            repeats |= coincide(&panel->traces[k], &trace, SAME_WITHIN, INFINITY);
        if (trace.look.role == ROLE_GUIDE && (repeats || is_perfect_guide(builder, &trace)))
            continue;
        if (trace.look.role == ROLE_GUIDE)
            chart_legend(builder->pool, &builder->chart, trace.points[0].name, trace.look);
        any_coincide |= repeats;
        panel->traces[kept++] = trace;
    }
    panel->trace_count = kept;
    return any_coincide;
}

/* A line may well pass below a yardstick that is only other lines', so the footnote says whose it
 * is. */
static void note_partial_guide(struct chart_builder *builder)
{
    const struct named_groups *series = &builder->series;
    bool *is_guided = pool_alloc(builder->pool, series->groups.count, sizeof *is_guided);
    bool any_guided = false;
    for (size_t i = 0; is_guided && i < builder->query->rows.count; i++) {
        const struct named_value yardstick = yardstick_of(builder, i);
        if (yardstick.name && yardstick.value > builder->query->y->reference * (1 + SAME_WITHIN))
            is_guided[series->groups.of_item[i]] = any_guided = true;
    }
    const char *others = "";
    for (size_t i = 0; any_guided && i < series->groups.count; i++)
        if (!is_guided[i])
            others = pool_join(builder->pool, others, ", or to ", series->names[i]);
    if (*others)
        chart_note(builder->pool, &builder->chart,
                   pool_printf(builder->pool, "The dotted line does not apply to %s.",
                               strlen(others) < LONGEST_NOTE ? others : "every series"));
}

void merge_coinciding_lines(struct text_pool *pool, struct panel *panel)
{
    double low = NAN;
    double high = NAN;
    for (struct trace *t = panel->traces; t < panel->traces + panel->trace_count; t++) {
        qsort(t->points, t->point_count, sizeof *t->points, by_x);
        for (size_t i = 0; i < t->point_count; i++) {
            low = fmin(low, t->points[i].y);
            high = fmax(high, t->points[i].y);
        }
    }
    for (struct trace *line = panel->traces; line < panel->traces + panel->trace_count; line++) {
        struct trace *kept = line + 1;
        size_t unnamed = 0;
        for (const struct trace *t = kept; t < panel->traces + panel->trace_count; t++) {
            if (!coincide(line, t, JOINED_WITHIN, (high - low) / 100))
                *kept++ = *t;
            else if (strlen(line->name) + strlen(t->name) <= LONGEST_JOINT_NAME || t == line + 1)
                line->name = pool_join(pool, line->name, ", ", t->name);
            else
                unnamed++;
        }
        panel->trace_count = (size_t)(kept - panel->traces);
        if (unnamed > 0)
            line->name = pool_printf(pool, "%s and %zu more", line->name, unnamed);
    }
}

void finish_lines(struct chart_builder *builder)
{
    bool any_coincide = false;
    for (size_t i = 0; i < builder->chart.panel_count && !builder->pool->failed; i++)
        any_coincide |= tidy_panel(builder, &builder->chart.panels[i]);
    if (builder->query->kind != X_TIME)
        note_partial_guide(builder);
    if (any_coincide)
        chart_note(builder->pool, &builder->chart,
                   "Where lines coincide, the lower ones are drawn wider.");
}
