/* Charts with a column for each node: its load, how that changes, and what it takes over. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/chart/node_data.h"
#include "sim/model/event.h"

enum { MOST_NAMED = 72 /* in one row of panels */, MOST_SPACED = 60, MOST_COLUMNS_OF_LOAD = 50 };

static size_t at_start(struct chart_rows of_cell)
{
    (void)of_cell;
    return 0;
}

static bool removes_nodes(const struct summary_row *step)
{
    return step->type && step->type->flags & EVENT_REMOVES;
}

static size_t first_loss(struct chart_rows of_cell)
{
    for (size_t i = 1; i < of_cell.count; i++)
        if (removes_nodes(of_cell.items[i].summary))
            return i - 1 +
                   first_change((struct chart_rows){of_cell.items + i - 1, of_cell.count - i + 1});
    return of_cell.count;
}

/* A node's place in its panel, from 1. The panel's marks list the nodes that it has so far. */
static double place_of(struct text_pool *pool, struct panel *panel, const char *name, size_t guess)
{
    if (guess < panel->mark_count && panel->marks[guess].label == name)
        return (double)guess + 1;
    size_t i = 0;
    while (i < panel->mark_count && panel->marks[i].label != name)
        i++;
    if (i == panel->mark_count)
        panel_mark(pool, panel, (struct mark){(double)i + 1, .label = name});
    return (double)i + 1;
}

static void finish_columns(struct chart_builder *builder, const char *explanation)
{
    struct chart *chart = &builder->chart;
    const size_t abreast = chart->panel_count < 3 ? chart->panel_count : 3;
    bool named = true;
    for (size_t i = 0; i < chart->panel_count; i++)
        named &= chart->panels[i].mark_count * abreast <= MOST_NAMED;
    for (size_t i = 0; !named && i < chart->panel_count; i++)
        chart->panels[i].mark_count = 0;
    chart->shape = SHAPE_COLUMNS;
    chart->x.label = named ? NULL : "node, in list order";
    chart->y.reference = 0;
    chart->subject.explanation = explanation;
}

static void add_part(struct chart_builder *builder, struct panel *panel, const char *meaning,
                     struct look look, struct point box)
{
    trace_point(builder->pool, panel_trace(builder->pool, panel, meaning, look), box);
    const bool stands_for_all = look.role != ROLE_DATA || builder->series.groups.count == 1;
    chart_legend(builder->pool, &builder->chart, meaning,
                 stands_for_all && builder->query->rows.count > 1 ? plain_look(look.role) : look);
}

/* What a node's load is divided by, in the view that the query asks for. */
static double unit_of(enum node_view view, const struct snapshot *all,
                      const struct node_figure *node)
{
    if (view == VIEW_PEAK)
        return all->load * node->weight / all->weight;
    return view == VIEW_LOAD ? all->load / (double)all->count : 1;
}

static void add_loads(struct chart_builder *builder, size_t row, const struct snapshot *all)
{
    const size_t series = builder->series.groups.of_item[row];
    const double series_count = (double)builder->series.groups.count;
    const double width = (all->count > MOST_SPACED ? 1 : 0.78) / series_count;
    const struct look look = look_of(builder, row);
    struct panel *panel = all->count > 0 ? picture_of(builder, row) : NULL;
    for (size_t i = 0; panel && i < all->count; i++) {
        const struct node_figure *node = &all->nodes[i];
        const double unit = unit_of(builder->query->view, all, node);
        const double fair = all->load * node->weight / all->weight;
        const double x = place_of(builder->pool, panel, node->name, i) +
                         ((double)series - (series_count - 1) / 2) * width;
        add_part(builder, panel, group_name(&builder->series, row), look,
                 (struct point){x, node->load / unit, 0, width, .name = node->name});
        add_part(builder, panel, "fair share", plain_look(ROLE_GUIDE),
                 (struct point){x, fair / unit, 0, .high = series_count > 1 ? width : 1});
    }
}

static int by_falling_load(const void *left, const void *right)
{
    const struct point *a = left;
    const struct point *b = right;
    return (a->y < b->y) - (a->y > b->y);
}

static void add_load_curve(struct chart_builder *builder, size_t row, const struct snapshot *all)
{
    struct trace *curve = all->count > 0 ? trace_of(builder, row) : NULL;
    for (const struct node_figure *node = all->nodes; node < all->nodes + all->count; node++)
        trace_point(builder->pool, curve,
                    (struct point){0, node->load / unit_of(builder->query->view, all, node), NAN,
                                   NAN, .name = node->name});
    if (!curve || builder->pool->failed)
        return;
    qsort(curve->points, curve->point_count, sizeof *curve->points, by_falling_load);
    for (size_t i = 0; i < curve->point_count; i++)
        curve->points[i].x = (double)i + 1;
}

/* So many columns would make a slab. Curves can share a panel, and go by each node's fair share. */
static void fill_load_curves(struct chart_builder *builder, const struct node_data *data)
{
    struct chart_query *query = builder->query;
    if (!query->spec->panels && builder->series.groups.count == 1 &&
        builder->panels.groups.count <= PALETTE_SIZE) {
        query->series |= query->panels;
        query->panels = 0;
        name_series_and_panels(builder);
    }
    query->view = query->view == VIEW_LOAD ? VIEW_PEAK : query->view;
    for (size_t i = 0; i < query->rows.count && !builder->pool->failed; i++)
        add_load_curve(builder, i, &data[i].after);
    builder->chart.x = (struct axis){"nodes, the busiest first", .unit = UNIT_COUNT, .whole = true,
                                     .reference = NAN};
    builder->chart.subject.explanation =
        "The nodes in order of their load. The flatter the curve, the more even the load.";
}

static void label_loads(struct chart_builder *builder, enum node_view view, bool equal_weights)
{
    struct axis *y = &builder->chart.y;
    const bool is_of_fair_shares = view == VIEW_PEAK || (view == VIEW_LOAD && equal_weights);
    const char *pattern =
        is_of_fair_shares ? "{measure} (× fair share)" : "{measure} (× the average node's)";
    if (view == VIEW_AMOUNT) {
        y->unit = measures[find_measure(builder->query->spec->y)].unit;
        pattern = y->unit == UNIT_FRACTION ? "{measure} (% of all)" : "{measure}";
    }
    y->label = chart_words(builder, pattern);
    y->limit_text = is_of_fair_shares ? y->limit_text : NULL;
}

static bool has_equal_weights(const struct node_data *data, size_t count)
{
    for (const struct node_data *d = data; d < data + count; d++)
        for (size_t i = 1; i < d->after.count; i++)
            if (d->after.nodes[i].weight != d->after.nodes[0].weight)
                return false;
    return true;
}

bool fill_loads(struct chart_builder *builder)
{
    static const struct node_picture picture = {at_start, MOST_PICTURES, .has_series = true};
    const struct node_data *data = start_node_chart(builder, &picture);
    const struct chart_rows rows = builder->query->rows;
    if (!data || rows.count == 0)
        return data != NULL;
    size_t most_nodes = 0;
    for (size_t i = 0; i < rows.count; i++)
        most_nodes = data[i].after.count > most_nodes ? data[i].after.count : most_nodes;
    if (most_nodes > MOST_COLUMNS_OF_LOAD) {
        fill_load_curves(builder, data);
    } else {
        for (size_t i = 0; i < rows.count && !builder->pool->failed; i++)
            add_loads(builder, i, &data[i].after);
        finish_columns(builder,
                       "Each column is a node, and the dash is its fair share. The column that "
                       "stands furthest above its dash is the node that fills up first.");
    }
    builder->chart.title = chart_words(builder, "The load of each node");
    label_loads(builder, builder->query->view, has_equal_weights(data, rows.count));
    return true;
}

static size_t last_change(struct chart_rows of_cell)
{
    size_t last = of_cell.count - 1;
    while (last > 0 && of_cell.items[last].summary->what_if)
        last--;
    return last > 0 ? last : of_cell.count;
}

/* Whether some share changes, other than by the loss of nodes, which the takeover shows. */
static bool changes_ownership(const struct node_data *data, const struct summary_row *step)
{
    bool changes = data->after.count > data->before.count ||
                   (data->after.count < data->before.count && !removes_nodes(step));
    for (size_t i = 0; data->after.count == data->before.count && i < data->after.count; i++)
        changes |= data->after.nodes[i].load != data->before.nodes[i].load;
    return changes;
}

/* With replicas the shares add up to their number, as in nodetool. */
static void add_shares(struct chart_builder *builder, size_t row, const struct snapshot *all,
                       bool is_after)
{
    const double copies =
        fmin(fmax(1, builder->context->study->facts.replicas), (double)all->count);
    const struct look look = {is_after ? ROLE_DATA : ROLE_CONTEXT,
                              .colour = look_of(builder, row).colour};
    struct panel *panel = picture_of(builder, row);
    for (size_t i = 0; panel && i < all->count; i++) {
        const struct node_figure *node = &all->nodes[i];
        const double x = place_of(builder->pool, panel, node->name, i) + (is_after ? 0.2 : -0.2);
        const double share = copies * node->load / all->load;
        add_part(builder, panel, is_after ? "after" : "before", look,
                 (struct point){x, share, 0, 0.4, .name = node->name});
    }
}

bool fill_ownership(struct chart_builder *builder)
{
    const struct chart_query *query = builder->query;
    struct chart *chart = &builder->chart;
    static const struct node_picture picture = {last_change, .most_by_default = 6,
                                                .since_start = true};
    const struct node_data *data = start_node_chart(builder, &picture);
    bool worth_drawing = query->spec->source != SPEC_BY_DEFAULT;
    for (size_t i = 0; data && i < query->rows.count; i++)
        worth_drawing |= changes_ownership(&data[i], query->rows.items[i].summary);
    if (!data || query->rows.count == 0 || !worth_drawing)
        return data != NULL;

    for (size_t i = 0; i < query->rows.count; i++) {
        add_shares(builder, i, &data[i].before, false);
        add_shares(builder, i, &data[i].after, true);
    }
    chart->title = chart_words(builder, "Each node's share before and after");
    const char *pattern = builder->context->study->facts.replicas > 1
                              ? "{measure} that the node has a copy of (% of all)"
                              : "the node's share of the {measure}";
    chart->y = (struct axis){chart_words(builder, pattern), .unit = UNIT_FRACTION};
    finish_columns(builder,
                   "Each node's share at the start, and after the last change. A node that "
                   "joins has only the second column, and one that goes only the first.");
    return true;
}

/* The survivors keep their order, so one pass pairs the lists. */
static void add_takeover(struct chart_builder *builder, size_t row, const struct node_data *data)
{
    const struct snapshot *before = &data->before;
    const struct snapshot *after = &data->after;
    const double nodes = (double)before->count;
    const double width = before->count > MOST_SPACED ? 1 : 0.78;
    struct panel *panel = picture_of(builder, row);
    struct look looks[ROLE_GUIDE];
    for (enum trace_role role = ROLE_DATA; role < ROLE_GUIDE; role++)
        looks[role] = (struct look){role, .colour = look_of(builder, row).colour};
    for (size_t i = 0, next = 0; panel && i < before->count; i++) {
        const struct node_figure *node = &before->nodes[i];
        const double x = place_of(builder->pool, panel, node->name, i);
        const double had = nodes * node->load / before->load;
        if (next == after->count || after->nodes[next].name != node->name) {
            add_part(builder, panel, "the lost node's load", looks[ROLE_LOST],
                     (struct point){x, had, 0, width, .name = node->name});
            continue;
        }
        const double has = nodes * after->nodes[next++].load / after->load;
        add_part(builder, panel, "load as before", looks[ROLE_CONTEXT],
                 (struct point){x, fmin(had, has), 0, width, .name = node->name});
        add_part(builder, panel, "net load taken over", looks[ROLE_DATA],
                 (struct point){x, has, fmin(had, has), width, .name = node->name});
        add_part(builder, panel, "fair share afterwards", plain_look(ROLE_GUIDE),
                 (struct point){x, nodes * node->weight / after->weight, 0, .high = 1});
    }
}

bool fill_takeover(struct chart_builder *builder)
{
    const struct chart_query *query = builder->query;
    static const struct node_picture picture = {first_loss, .most_by_default = MOST_PICTURES};
    const struct node_data *data = start_node_chart(builder, &picture);
    if (!data || query->rows.count == 0)
        return data != NULL;
    for (size_t i = 0; i < query->rows.count; i++)
        if (data[i].after.count > 0 && data[i].after.count < data[i].before.count)
            add_takeover(builder, i, &data[i]);
    builder->chart.title = "Who takes over the lost load";
    builder->chart.y.label = chart_words(builder, "{measure} (× the average node's before)");
    builder->chart.y.limit_text = NULL;
    finish_columns(builder, "The hollow column is the node that was lost, and the strong parts are "
                            "where its load went. Many thin parts are safer than one thick one.");
    return true;
}
