/* The charts of `hashsim bench`: each cost against the size of the cluster or of the key. */
#include "sim/chart/bench_charts.h"

#include <math.h>

#include "sim/chart/palette.h"

enum { MOST_LINES = PALETTE_SIZE };

static const struct cost_view bytes_view = {"bytes", .title = "Memory that lookups read",
                                            .axis = "bytes"};

/* The rows of as many subjects as one chart can tell apart. */
struct bench_page {
    const struct bench_view *view;
    const struct bench_row *rows, *end;
    size_t number;
    const char *subtitle;
};

static const struct bench_row *end_of_page(const struct bench_row *row, const struct bench_row *end)
{
    for (size_t lines = 0; row < end && lines < MOST_LINES; lines++)
        for (const char *subject = row->subject; row < end && row->subject == subject;)
            row++;
    return row;
}

static struct point point_of(const struct bench_page *page, const struct bench_row *row,
                             const struct cost_view *cost)
{
    const double x = (double)row->size;
    if (cost == &bytes_view)
        return (struct point){x, (double)row->bytes, NAN, .high = NAN};
    const struct spread times = spread_of(row->costs[cost - page->view->costs]);
    const double unit = cost->per_second;
    return (struct point){x, times.median * unit, times.low * unit, .high = times.high * unit};
}

static const char *panel_title(const struct bench_page *page, const struct bench_row *row)
{
    if (!page->view->of_placements)
        return "";
    return row->failed > 0 ? "a fifth of the nodes failed" : "all nodes up";
}

static void add_chart(struct chart_set *set, const struct bench_page *page,
                      const struct cost_view *cost)
{
    const char *suffix = page->number > 1 ? pool_printf(set->pool, "-%zu", page->number) : "";
    struct chart chart = {
        .name = pool_printf(set->pool, "%s-%s%s", page->view->name, cost->name, suffix),
        .shape = SHAPE_LINES,
        .title = cost->title,
        .subtitle = page->subtitle,
        .footnote =
            cost == &bytes_view
                ? ""
                : pool_printf(set->pool, "Medians; bands span the repeats. %s", page->view->caveat),
        .x = {page->view->size_axis, SCALE_LOG_IF_WIDE, .swept = true, .reference = NAN},
        .y = {cost->axis, SCALE_LOG_IF_WIDE, .reference = 0},
    };
    size_t line = 0;
    for (const struct bench_row *row = page->rows; row < page->end; row++) {
        line += row > page->rows && row->subject != row[-1].subject;
        const struct point point = point_of(page, row, cost);
        if (isnan(point.y))
            continue;
        const struct look look = numbered_look(line);
        struct panel *panel = chart_panel(set->pool, &chart, panel_title(page, row));
        trace_point(set->pool, panel_trace(set->pool, panel, row->subject, look), point);
        chart_legend(set->pool, &chart, row->subject, look);
    }
    chart_set_add(set, &chart);
}

void add_bench_charts(struct chart_set *set, const struct bench_view *view,
                      const struct bench_report *report, const char *processor)
{
    const struct bench_row *end = report->rows + report->row_count;
    struct bench_page page = {
        .view = view,
        .end = report->rows,
        .subtitle = pool_printf(set->pool, "%s, %s", processor, hs_simd_name(report->simd)),
    };
    while (page.end < end) {
        page.number++;
        page.rows = page.end;
        page.end = end_of_page(page.rows, end);
        for (size_t i = 0; i < COST_COUNT && view->costs[i].name; i++)
            add_chart(set, &page, &view->costs[i]);
        if (view->of_placements)
            add_chart(set, &page, &bytes_view);
    }
}
