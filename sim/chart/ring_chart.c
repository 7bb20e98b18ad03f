/*
 * The picture of a ring. Only the arcs that matter are in colour: those that moved or, if nothing
 * changes, those of the busiest node. Bars beside it say whose they are.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/chart/node_data.h"

enum { MOST_BARS = 9, MOST_ARCS_APART = 80, PLAIN_ARC = 0xe0e0e0, OTHER_PLAIN_ARC = 0xcfcfcf };
#define OPEN_RING 0.92 /* of the circle, if arcs.csv has only the start of the ring */

struct ring_arc {
    double start, end;
    const char *node, *previous;
};

struct ring {
    struct ring_arc *arcs;
    size_t count;
};

struct arc_scan {
    struct chart_builder *builder;
    struct ring *rings; /* by row */
};

static bool take_arc(void *context, size_t cell, const char *const *texts, struct hs_error *error)
{
    const struct arc_scan *scan = context;
    const struct chart_rows rows = scan->builder->query->rows;
    struct ring_arc arc = {.node = texts[3], .previous = texts[4]};
    double step = 0;
    if (!parse_result_number(texts[0], &step, error) ||
        !parse_result_number(texts[1], &arc.start, error) ||
        !parse_result_number(texts[2], &arc.end, error))
        return false;
    for (size_t i = 0; i < rows.count; i++) {
        if (rows.items[i].cell != cell || (double)rows.items[i].summary->step != step)
            continue;
        struct ring_arc *added =
            POOL_PUSH(scan->builder->pool, scan->rings[i].arcs, scan->rings[i].count);
        if (!added)
            return false;
        *added = arc;
    }
    return true;
}

/* arcs.csv has the start and the first step. */
static size_t first_step(struct chart_rows of_cell)
{
    return of_cell.count > 1 ? 1 : 0;
}

/* Counts the steps that arcs.csv has of each cell. */
static bool count_steps(void *context, size_t cell, const char *const *texts,
                        struct hs_error *error)
{
    (void)error;
    ((size_t *)context)[cell] = strcmp(texts[0], "0") == 0 ? 1 : 2;
    return true;
}

/* Leaves the query the rows of schemes that are rings, at the steps that arcs.csv has of them. */
static bool keep_rings(struct chart_builder *builder)
{
    struct result_reader *results = builder->context->results;
    struct chart_rows *rows = &builder->query->rows;
    size_t *steps = pool_alloc(builder->pool, results->cell_count, sizeof *steps);
    if (!steps || (result_reader_has(results, "arcs.csv") &&
                   !result_reader_scan(results, "arcs.csv", (const char *const[]){"step", NULL},
                                       count_steps, steps, builder->pool->error)))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < rows->count; i++)
        if (rows->items[i].summary->step < steps[rows->items[i].cell])
            rows->items[kept++] = rows->items[i];
    rows->count = kept;
    return true;
}

/* Shares */

struct named_values {
    struct named_value *items;
    size_t count;
};

static void add_value(struct text_pool *pool, struct named_values *values, double value,
                      const char *name)
{
    struct named_value *added = POOL_PUSH(pool, values->items, values->count);
    if (added)
        *added = (struct named_value){value, name};
}

static const char *share_in_words(struct text_pool *pool, double share)
{
    return pool_printf(pool, "%s", format_quantity(UNIT_FRACTION, share).text);
}

static void add_share(struct text_pool *pool, struct named_values *shares, const char *name,
                      double share)
{
    for (size_t i = shares->count; i-- > 0;) {
        if (shares->items[i].name == name) {
            shares->items[i].value += share;
            return;
        }
    }
    add_value(pool, shares, share, name);
}

static int by_falling_value(const void *left, const void *right)
{
    const struct named_value *a = left;
    const struct named_value *b = right;
    return a->value != b->value ? (a->value < b->value) - (a->value > b->value)
                                : strcmp(a->name, b->name);
}

/* The largest first: what each node takes or gives at a change, or else what it owns. */
static struct named_values list_shares(struct text_pool *pool, const struct node_data *data,
                                       bool givers)
{
    struct named_values shares = {0};
    for (const struct node_flow *f = data->flows; f < data->flows + data->flow_count; f++)
        add_share(pool, &shares, givers ? f->from : f->to, f->share);
    for (size_t i = 0; data->before.count == 0 && i < data->after.count; i++)
        add_value(pool, &shares, data->after.nodes[i].load / data->after.load,
                  data->after.nodes[i].name);
    if (pool->failed)
        return (struct named_values){0};
    if (shares.count > 0)
        qsort(shares.items, shares.count, sizeof *shares.items, by_falling_value);
    return shares;
}

/* The last bar stands for all the nodes that have no room, and shows their mean. */
static void add_bars(struct text_pool *pool, struct panel *panel, const char *heading,
                     struct named_values shares, uint32_t first_colour, uint32_t colour)
{
    const size_t bars = shares.count < MOST_BARS ? shares.count : MOST_BARS;
    for (size_t i = 0; i < bars; i++) {
        const size_t nodes = i + 1 == bars ? shares.count - i : 1;
        double share = 0;
        for (size_t k = 0; k < nodes; k++)
            share += shares.items[i + k].value / (double)nodes;
        const char *name = nodes > 1 ? pool_printf(pool, "%zu more", nodes) : shares.items[i].name;
        trace_point(pool, panel_trace(pool, panel, heading, plain_look(ROLE_CONTEXT)),
                    (struct point){(double)i + 1, share, NAN, NAN, i == 0 ? first_colour : colour,
                                   .name = name,
                                   .label = pool_join(pool, share_in_words(pool, share), " ",
                                                      nodes > 1 ? "avg" : "")});
    }
}

/* Arcs */

/* Colours the arcs of `owner`, or those that moved if it is NULL. Few arcs are told apart. */
static void add_arcs(struct text_pool *pool, struct panel *panel, const struct ring *ring,
                     const char *owner, uint32_t colour)
{
    const double reach = ring->arcs[ring->count - 1].end;
    const double zoom = reach < 1 ? OPEN_RING / reach : 1;
    struct trace *trace = panel_trace(pool, panel, "arcs", plain_look(ROLE_DATA));
    /* gnuplot draws nothing for a wedge that goes all the way round. */
    trace_point(pool, trace, (struct point){0, 0.6, NAN, NAN, .colour = PLAIN_ARC});
    trace_point(pool, trace, (struct point){0.4, reach * zoom, NAN, NAN, .colour = PLAIN_ARC});
    for (size_t i = 0; i < ring->count; i++) {
        const struct ring_arc *arc = &ring->arcs[i];
        const bool stands_out = owner ? arc->node == owner : arc->node != arc->previous;
        if (stands_out || (ring->count <= MOST_ARCS_APART && i % 2))
            trace_point(pool, trace,
                        (struct point){arc->start * zoom, arc->end * zoom, NAN, NAN,
                                       stands_out ? colour : OTHER_PLAIN_ARC, .name = arc->node});
    }
}

static void draw_ring(struct chart_builder *builder, size_t row, const struct ring *ring,
                      const struct node_data *data)
{
    struct text_pool *pool = builder->pool;
    const bool changes = data->before.count > 0;
    const uint32_t colour = look_of(builder, row).colour;
    const struct named_values takers = list_shares(pool, data, false);
    const struct named_values givers = list_shares(pool, data, true);
    struct panel *panel = picture_of(builder, row);
    if (!panel)
        return;
    if (!changes) {
        const struct named_value largest =
            takers.count > 0 ? takers.items[0] : (struct named_value){NAN, ""};
        add_arcs(pool, panel, ring, largest.name, colour);
        add_bars(pool, panel, "largest shares of the ring", takers, colour, OTHER_PLAIN_ARC);
        panel->centre[0] = share_in_words(pool, largest.value);
        panel->centre[1] = "belongs to";
        panel->centre[2] = largest.name;
        return;
    }
    const struct chart_row at = builder->query->rows.items[row];
    double moved = 0;
    for (size_t i = 0; i < takers.count; i++)
        moved += takers.items[i].value;
    add_arcs(pool, panel, ring, NULL, colour);
    add_bars(pool, panel, "goes to", takers, colour, colour);
    const struct summary_row *mean = find_summary_row(&builder->context->results->cells[at.cell],
                                                      at.summary->step, "space", "moved");
    if (takers.count == 0 && mean && mean->mean > 0)
        return; /* there were too many flows to keep */
    panel->centre[0] = share_in_words(pool, moved);
    panel->centre[1] = givers.count > 0 ? "moves from" : "moves";
    panel->centre[2] = givers.count == 1  ? givers.items[0].name
                       : givers.count > 1 ? pool_printf(pool, "%zu nodes", givers.count)
                                          : NULL;
}

bool fill_ring(struct chart_builder *builder)
{
    struct text_pool *pool = builder->pool;
    const struct chart_query *query = builder->query;
    struct chart *chart = &builder->chart;
    if (!keep_rings(builder))
        return false;
    static const struct node_picture picture = {first_step, .most_by_default = 6,
                                                .measure = "space", .needs_flows = true};
    const struct node_data *data = start_node_chart(builder, &picture);
    if (!data || query->rows.count == 0)
        return data != NULL;
    struct arc_scan scan = {builder, pool_alloc(pool, query->rows.count, sizeof *scan.rings)};
    const char *const columns[] = {"step", "start", "end", "node", "previous", NULL};
    if (!scan.rings || !result_reader_scan(builder->context->results, "arcs.csv", columns, take_arc,
                                           &scan, pool->error))
        return false;

    const bool changes = query->rows.items[0].summary->step > 0;
    bool any_open = false;
    for (size_t i = 0; i < query->rows.count; i++) {
        const struct ring *ring = &scan.rings[i];
        if (ring->count > 0)
            draw_ring(builder, i, ring, &data[i]);
        any_open |= ring->count > 0 && ring->arcs[ring->count - 1].end < 1;
    }
    chart->shape = SHAPE_RING;
    chart->y = (struct axis){.label = NULL};
    chart->title = changes ? "The arcs that change their owner"
                           : "The arcs of the node with the largest share";
    chart_note(pool, chart, "Hashes run clockwise from the top.");
    if (any_open)
        chart_note(
            pool, chart,
            "An open ring shows only its first arcs, magnified; the figures are for all of it.");
    chart->subject.source = "arcs.csv";
    chart->subject.explanation =
        changes ? "The arcs in colour change their owner, and the bars say which nodes get them."
                : "The arcs in colour belong to the node with the largest share of the ring.";
    return true;
}
