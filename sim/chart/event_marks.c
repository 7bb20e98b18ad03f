/* Finds when the events of a timeline happened, and turns them into marks above its panels. */
#include <math.h>
#include <string.h>

#include "sim/chart/fill.h"

enum { MOST_MARKS = 400, MOST_LANES = 4 };

struct cell_events {
    struct mark *marks; /* in order of time; a step's x is NAN if its time differs between trials */
    size_t count;
    bool in_surge;
};

struct event_scan {
    struct chart_builder *builder;
    struct cell_events *cells;
};

/* Takes the time of a step from the first trial, and forgets it if another trial differs. */
static bool take_step(void *context, size_t index, const char *const *texts, struct hs_error *error)
{
    const struct event_scan *scan = context;
    struct cell_events *cell = &scan->cells[index];
    double step = 0;
    double time = 0;
    if (!parse_result_number(texts[1], &step, error) ||
        !parse_result_number(texts[2], &time, error))
        return false;
    if (!(step >= 1 && step <= MOST_MARKS))
        return true;
    if (step <= (double)cell->count) {
        struct mark *mark = &cell->marks[(size_t)step - 1];
        mark->x = mark->x == time ? time : NAN;
        return true;
    }
    const struct summary_row *row =
        find_summary_row(&scan->builder->context->results->cells[index], (size_t)step, NULL, NULL);
    while ((double)cell->count < step) {
        struct mark *mark = POOL_PUSH(scan->builder->pool, cell->marks, cell->count);
        if (!mark)
            return false;
        const bool known = row && (double)cell->count == step && strcmp(texts[0], "0") == 0;
        *mark = (struct mark){known ? time : NAN, .label = known ? row->event : "",
                              .type = known ? row->type : NULL};
    }
    return true;
}

/* A surge is no step. It lasts for as long as the first trial's windows count requests of it. */
static bool take_window(void *context, size_t index, const char *const *texts,
                        struct hs_error *error)
{
    const struct event_scan *scan = context;
    struct cell_events *cell = &scan->cells[index];
    double time = 0;
    double requests = 0;
    if (strcmp(texts[0], "0") != 0)
        return true;
    if (!parse_result_number(texts[1], &time, error) ||
        !parse_result_number(texts[2], &requests, error))
        return false;
    if (cell->in_surge)
        cell->marks[cell->count - 1].end = time;
    if (requests > 0 && !cell->in_surge) {
        struct mark *mark = POOL_PUSH(scan->builder->pool, cell->marks, cell->count);
        if (!mark)
            return false;
        *mark = (struct mark){time, .label = "one key surges"};
    }
    cell->in_surge = requests > 0;
    return true;
}

static bool same_events(const struct cell_events *a, const struct cell_events *b)
{
    for (size_t i = 0; i < a->count && a->count == b->count; i++)
        if (fabs(a->marks[i].x - b->marks[i].x) > 0)
            return false;
    return a->count == b->count;
}

/* A run of events of one kind is labelled once, with that kind and their number. */
static void add_lane(struct text_pool *pool, struct panel *panel, const struct cell_events *cell,
                     size_t lane, uint32_t colour)
{
    for (size_t first = 0, end = 0; first < cell->count; first = end) {
        const char *label = cell->marks[first].label;
        const struct event_type *type = cell->marks[first].type;
        for (end++; type && end < cell->count && cell->marks[end].type == type;)
            end++;
        if (end - first > 1)
            label = pool_printf(pool, "%s (%zu steps)", type->name, end - first);
        for (size_t i = first; i < end; i++) {
            if (isnan(cell->marks[i].x))
                continue;
            panel_mark(
                pool, panel,
                (struct mark){cell->marks[i].x, cell->marks[i].end, label, colour, .lane = lane});
            label = "";
        }
    }
}

/* If the series of a panel have different events, each gets a lane in its own colour. */
static void mark_panel(struct chart_builder *builder, const struct cell_events *cells, size_t group)
{
    const struct chart_rows rows = builder->query->rows;
    const struct groups *panels = &builder->panels.groups;
    const size_t first = panels->first_item[group];
    struct panel *panel = panel_of(builder, first);
    bool alike = true;
    for (size_t i = first; i < rows.count; i++)
        if (panels->of_item[i] == group)
            alike &= same_events(&cells[rows.items[first].cell], &cells[rows.items[i].cell]);
    if (alike)
        add_lane(builder->pool, panel, &cells[rows.items[first].cell], 0, COLOUR_NEUTRAL);
    for (size_t i = first, lane = 0; !alike && i < rows.count && lane < MOST_LANES; i++)
        if (panels->of_item[i] == group && cells[rows.items[i].cell].count > 0)
            add_lane(builder->pool, panel, &cells[rows.items[i].cell], lane++,
                     look_of(builder, i).colour);
}

/* The files are read for the first timeline, and the context keeps the events for the others. */
static bool read_events(struct chart_builder *builder)
{
    struct result_reader *results = builder->context->results;
    struct text_pool *pool = builder->pool;
    struct event_scan scan = {builder, pool_alloc(pool, results->cell_count, sizeof *scan.cells)};
    const char *const steps[] = {"trial", "step", "time", NULL};
    const char *const windows[] = {
        "trial", "time",
        pool_printf(pool, OPTIONAL_COLUMN("%s"), window_metrics[WINDOW_SURGE].name), NULL};
    *builder->context->events = scan.cells;
    return !pool->failed &&
           result_reader_scan(results, metric_file_names[IN_BALANCE], steps, take_step, &scan,
                              pool->error) &&
           result_reader_scan(results, metric_file_names[IN_TIMELINE], windows, take_window, &scan,
                              pool->error);
}

bool mark_events(struct chart_builder *builder)
{
    if (builder->pool->failed || (!*builder->context->events && !read_events(builder)))
        return false;
    for (size_t i = 0; i < builder->panels.groups.count && i < builder->chart.panel_count; i++)
        mark_panel(builder, *builder->context->events, i);
    return true;
}
