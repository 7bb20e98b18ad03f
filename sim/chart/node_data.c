/* Picks the cells and steps that a chart of single nodes shows, and reads their loads and flows. */
#include "sim/chart/node_data.h"

#include <math.h>
#include <string.h>

#include "sim/measure/figures.h"

enum { MOST_NODES = 2000 };

struct node_scan {
    const struct chart_builder *builder;
    struct node_data *data;
    const char *measure; /* that is being read */
    bool for_all_rows;   /* whether rows of other measures take it too */
};

static bool is_wanted(const struct node_scan *scan, size_t row, size_t cell)
{
    const struct chart_row at = scan->builder->query->rows.items[row];
    return at.cell == cell &&
           (scan->for_all_rows || strcmp(at.summary->measure, scan->measure) == 0);
}

static bool add_node(const struct chart_builder *builder, struct snapshot *snapshot,
                     const char *const *texts, struct hs_error *error)
{
    struct node_figure node = {.name = texts[1]};
    if (!parse_result_number(texts[2], &node.weight, error) ||
        !parse_result_number(texts[3], &node.load, error))
        return false;
    if (isnan(node.load))
        return true;
    if (*texts[4] && !parse_result_number(texts[4], &node.weight, error))
        return false;
    struct node_figure *added = POOL_PUSH(builder->pool, snapshot->nodes, snapshot->count);
    if (added)
        *added = node;
    snapshot->weight += node.weight;
    snapshot->load += node.load;
    return added != NULL;
}

static bool take_load(void *context, size_t cell, const char *const *texts, struct hs_error *error)
{
    const struct node_scan *scan = context;
    const struct chart_rows rows = scan->builder->query->rows;
    double step = 0;
    bool ok = parse_result_number(texts[0], &step, error);
    for (size_t i = 0; ok && i < rows.count; i++) {
        const double base = scan->data[i].base_step;
        if (is_wanted(scan, i, cell) &&
            (step == (double)rows.items[i].summary->step || step == base))
            ok =
                add_node(scan->builder, step == base ? &scan->data[i].before : &scan->data[i].after,
                         texts, error);
    }
    return ok;
}

static bool take_flow(void *context, size_t cell, const char *const *texts, struct hs_error *error)
{
    const struct node_scan *scan = context;
    const struct chart_builder *builder = scan->builder;
    double step = 0;
    double moved = 0;
    if (!parse_result_number(texts[0], &step, error) ||
        !parse_result_number(texts[3], &moved, error))
        return false;
    for (size_t i = 0; i < builder->query->rows.count; i++) {
        struct node_data *data = &scan->data[i];
        if (!is_wanted(scan, i, cell) ||
            step != (double)builder->query->rows.items[i].summary->step ||
            !(moved > 0 && data->before.load > 0))
            continue;
        struct node_flow *flow = POOL_PUSH(builder->pool, data->flows, data->flow_count);
        if (!flow)
            return false;
        *flow = (struct node_flow){texts[1], texts[2], moved / data->before.load};
    }
    return true;
}

/* The step that a row's step is measured against: the latest before it that is no what-if. */
static double base_step(const struct result_cell *cell, const struct summary_row *row)
{
    for (size_t i = (size_t)(row - cell->rows); i-- > 0;)
        if (cell->rows[i].step < row->step && !cell->rows[i].what_if)
            return (double)cell->rows[i].step;
    return NAN;
}

/* Keeps one step of each cell, unless the spec has chosen steps or shows them apart. */
static void pick_steps(struct chart_query *query, step_picker *pick)
{
    struct chart_row *rows = query->rows.items;
    const bool is_shown = (query->series | query->panels) & STEP_COLUMN;
    if (is_shown || !query->all_steps || query->worst_steps) {
        query->panels |= is_shown || query->worst_steps ? 0 : STEP_COLUMN;
        return;
    }
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < query->rows.count; first = end) {
        while (end < query->rows.count && rows[end].cell == rows[first].cell &&
               rows[end].summary->measure == rows[first].summary->measure)
            end++;
        const size_t picked = pick((struct chart_rows){rows + first, end - first});
        if (picked < end - first)
            rows[kept++] = rows[first + picked];
    }
    query->rows.count = kept;
    query->all_steps = false;
}

/* Of many cells, a default chart shows those that differ from the first only in their scheme. */
static void limit_pictures(struct chart_builder *builder, size_t by_default)
{
    const struct chart_context *context = builder->context;
    struct chart_rows *rows = &builder->query->rows;
    const bool is_default = builder->query->spec->source == SPEC_BY_DEFAULT;
    const bool narrowed = is_default && rows->count > by_default;
    const size_t most = is_default ? by_default : MOST_PICTURES;
    const size_t all = rows->count;
    rows->count = 0;
    for (size_t i = 0; i < all && rows->count < most; i++) {
        const struct chart_row row = rows->items[i];
        const double nodes = value_number(context->results->cells[row.cell].values[0]);
        const column_set apart = differences(context, rows->items[0], row) & CELL_COLUMNS;
        if (!(is_default && nodes > MOST_NODES) &&
            !(narrowed && apart & ~(SCHEME_COLUMN | context->options)))
            rows->items[rows->count++] = row;
    }
    if (rows->count < all)
        chart_note(builder->pool, &builder->chart,
                   pool_printf(builder->pool, "%zu of %zu cases.", rows->count, all));
}

struct node_data *start_node_chart(struct chart_builder *builder,
                                   const struct node_picture *picture)
{
    struct result_reader *results = builder->context->results;
    struct hs_error *error = builder->pool->error;
    struct chart_query *query = builder->query;
    const char *measure = picture->measure;
    pick_steps(query, picture->pick_step);
    if (!picture->has_series) {
        query->panels |= query->series | (picture->since_start ? 0 : STEP_COLUMN);
        query->series = 0;
    }
    limit_pictures(builder, picture->most_by_default);
    const struct chart_rows rows = builder->query->rows;
    struct node_scan scan = {builder, pool_alloc(builder->pool, rows.count + 1, sizeof *scan.data),
                             .for_all_rows = measure != NULL};
    if (!scan.data || rows.count == 0)
        return scan.data;
    if (!start_chart(builder))
        return NULL;
    for (size_t i = 0; i < rows.count; i++)
        scan.data[i].base_step =
            picture->since_start && rows.items[i].summary->step > 0
                ? 0
                : base_step(&results->cells[rows.items[i].cell], rows.items[i].summary);
    builder->chart.subject.metric = NULL;
    builder->chart.subject.source = "loads.csv";
    if (builder->context->study->settings)
        chart_note(builder->pool, &builder->chart, "The first trial.");

    for (size_t m = 0; m < MEASURE_COUNT; m++) {
        scan.measure = measures[m].name;
        bool needed = false;
        for (size_t i = 0; i < rows.count; i++)
            needed |= strcmp(measure ? measure : rows.items[i].summary->measure, scan.measure) == 0;
        const char *const loads[] = {
            "step", "node", "weight", scan.measure, OPTIONAL_COLUMN("capacity"), NULL};
        const char *const flows[] = {"step", "from", "to", scan.measure, NULL};
        if (needed && (!result_reader_scan(results, "loads.csv", loads, take_load, &scan, error) ||
                       (picture->needs_flows && result_reader_has(results, "flows.csv") &&
                        !result_reader_scan(results, "flows.csv", flows, take_flow, &scan, error))))
            return NULL;
    }
    return scan.data;
}

struct panel *picture_of(struct chart_builder *builder, size_t row)
{
    const char *title = group_name(&builder->panels, row);
    if (!*title && builder->series.groups.count == 1)
        title = scheme_in_words(builder->context, builder->query->rows.items[row].cell);
    return chart_panel(builder->pool, &builder->chart, title);
}

size_t first_change(struct chart_rows of_cell)
{
    size_t picked = of_cell.count > 1 ? 1 : 0;
    /* Of the losses that `each` tries in turn, the worst is the one to look at. */
    for (size_t i = picked; i < of_cell.count && of_cell.items[i].summary->what_if; i++)
        if (of_cell.items[i].summary->mean > of_cell.items[picked].summary->mean)
            picked = i;
    return picked;
}
