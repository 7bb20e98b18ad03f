/* Building up charts in an arena, and cutting those with many panels into pages. */
#include "sim/chart/chart.h"

#include <string.h>

enum { PANELS_PER_PAGE = 6, SMALL_PANELS_PER_PAGE = 30, MAX_PAGES = 4 };

const char *const image_formats[] = {"svg", "png", "pdf", "gp", NULL};

bool wants_format(const struct image_options *options, enum image_format format)
{
    if (options->formats)
        return (options->formats >> format & 1) != 0;
    return format == IMAGE_SVG || format == IMAGE_PNG;
}

struct panel *chart_panel(struct text_pool *pool, struct chart *chart, const char *title)
{
    if (pool->failed)
        return NULL;
    for (size_t i = 0; i < chart->panel_count; i++)
        if (strcmp(chart->panels[i].title, title) == 0)
            return &chart->panels[i];
    /* One more than can be shown tells chart_set_add() that some are left out. */
    if (chart->panel_count > (size_t)SMALL_PANELS_PER_PAGE * MAX_PAGES)
        return NULL;
    struct panel *panel = POOL_PUSH(pool, chart->panels, chart->panel_count);
    if (panel)
        panel->title = title;
    return panel;
}

struct trace *panel_trace(struct text_pool *pool, struct panel *panel, const char *name,
                          struct look look)
{
    if (pool->failed || !panel)
        return NULL;
    for (size_t i = 0; i < panel->trace_count; i++)
        if (panel->traces[i].look.role == look.role && strcmp(panel->traces[i].name, name) == 0)
            return &panel->traces[i];
    struct trace *trace = POOL_PUSH(pool, panel->traces, panel->trace_count);
    if (trace)
        *trace = (struct trace){.name = name, .look = look};
    return trace;
}

void chart_legend(struct text_pool *pool, struct chart *chart, const char *name, struct look look)
{
    if (pool->failed || !*name)
        return;
    for (size_t i = 0; i < chart->legend_count; i++)
        if (chart->legend[i].look.role == look.role && strcmp(chart->legend[i].name, name) == 0)
            return;
    struct legend_entry *entry = POOL_PUSH(pool, chart->legend, chart->legend_count);
    if (!entry)
        return;
    /* Guides and limits come last. */
    for (; entry > chart->legend && entry[-1].look.role >= ROLE_GUIDE &&
           entry[-1].look.role > look.role;
         entry--)
        *entry = entry[-1];
    *entry = (struct legend_entry){name, look};
}

void trace_point(struct text_pool *pool, struct trace *trace, struct point point)
{
    struct point *added = trace ? POOL_PUSH(pool, trace->points, trace->point_count) : NULL;
    if (added)
        *added = point;
}

void panel_mark(struct text_pool *pool, struct panel *panel, struct mark mark)
{
    struct mark *added = panel ? POOL_PUSH(pool, panel->marks, panel->mark_count) : NULL;
    if (added)
        *added = mark;
}

void chart_note(struct text_pool *pool, struct chart *chart, const char *sentence)
{
    chart->footnote = pool_join(pool, chart->footnote ? chart->footnote : "", " ", sentence);
}

/* Panels that hold only a few lines each stay readable at a much smaller size. */
static size_t panels_per_page(const struct chart *chart)
{
    size_t lines = 0;
    for (size_t i = 0; i < chart->legend_count; i++)
        lines += chart->legend[i].look.role == ROLE_DATA;
    return chart->shape == SHAPE_LINES && lines <= 3 ? SMALL_PANELS_PER_PAGE : PANELS_PER_PAGE;
}

void chart_set_add(struct chart_set *set, const struct chart *chart)
{
    struct text_pool *pool = set->pool;
    const size_t most = panels_per_page(chart);
    const size_t needed = (chart->panel_count + most - 1) / most;
    const size_t pages = needed < MAX_PAGES ? needed : MAX_PAGES;
    for (size_t i = 0; i < pages; i++) {
        const size_t each = needed > pages ? most : (chart->panel_count + pages - 1) / pages;
        struct chart *page = POOL_PUSH(pool, set->charts, set->chart_count);
        if (!page)
            return;
        *page = *chart;
        page->panels += i * each;
        page->panel_count -= i * each;
        if (page->panel_count > each)
            page->panel_count = each;
        if (i > 0)
            page->name = pool_printf(pool, "%s-%zu", chart->name, i + 1);
        if (pages > 1)
            chart_note(pool, page,
                       pool_printf(pool, "Page %zu of %zu; the title is about them all.%s", i + 1,
                                   pages, needed > pages ? " The CSV files have more." : ""));
    }
}
