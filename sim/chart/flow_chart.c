/* The heat map of who hands load to whom at one step. */
#include <math.h>
#include <string.h>

#include "sim/chart/node_data.h"

enum { MOST_BINS = 40, MOST_NAMED = 24, LEGEND_STEPS = 4 };

struct heat_map {
    struct dictionary nodes; /* before and after the change, in list order */
    size_t width, bins;      /* beyond MOST_BINS, `width` neighbours share a row and a column */
    double moved[MOST_BINS][MOST_BINS];
};

static bool list_nodes(struct heat_map *map, const struct snapshot *snapshot,
                       struct hs_error *error)
{
    uint32_t node = 0;
    for (size_t i = 0; i < snapshot->count; i++)
        if (!dictionary_add_text(&map->nodes, snapshot->nodes[i].name, &node, error))
            return false;
    return true;
}

static bool add_up_flows(struct heat_map *map, const struct node_data *data, struct hs_error *error)
{
    if (!list_nodes(map, &data->before, error) || !list_nodes(map, &data->after, error))
        return false;
    const uint32_t known = map->nodes.count;
    map->width = known > MOST_BINS ? (known + MOST_BINS - 1) / MOST_BINS : 1;
    map->bins = (known + map->width - 1) / map->width;
    for (const struct node_flow *f = data->flows; f < data->flows + data->flow_count; f++) {
        uint32_t from = 0;
        uint32_t to = 0;
        if (!dictionary_add_text(&map->nodes, f->from, &from, error) ||
            !dictionary_add_text(&map->nodes, f->to, &to, error))
            return false;
        if (map->nodes.count > known)
            return hs_fail(error, "flows.csv names a node that is not in loads.csv");
        map->moved[from / map->width][to / map->width] += f->share;
    }
    return true;
}

/* Every node is named if all fit, and else every fourth. */
static void draw_map(struct chart_builder *builder, size_t row, const struct heat_map *map)
{
    struct text_pool *pool = builder->pool;
    struct panel *panel = picture_of(builder, row);
    if (panel && map->width > 1)
        panel->title =
            pool_join(pool, panel->title, ", ", pool_printf(pool, "%zu nodes a row", map->width));
    for (size_t from = 0; from < map->bins; from++) {
        const char *name = pool_printf(pool, "%s", map->nodes.entries[from * map->width].bytes);
        if (map->bins <= MOST_NAMED || from % 4 == 0)
            panel_mark(pool, panel,
                       (struct mark){(double)from + 1, (double)map->bins, .label = name});
        for (size_t to = 0; to < map->bins; to++)
            if (map->moved[from][to] > 0)
                trace_point(pool, panel_trace(pool, panel, "", plain_look(ROLE_DATA)),
                            (struct point){(double)to + 1, (double)from + 1, map->moved[from][to],
                                           .high = map->moved[from][to]});
    }
}

/* All the maps share one scale of colours. */
static void colour_maps(struct chart_builder *builder)
{
    struct chart *chart = &builder->chart;
    double hottest = 0;
    for (const struct panel *p = chart->panels; p < chart->panels + chart->panel_count; p++)
        for (size_t i = 0; i < p->traces->point_count; i++)
            hottest = fmax(hottest, p->traces->points[i].low);
    for (const struct panel *p = chart->panels; p < chart->panels + chart->panel_count; p++)
        for (size_t i = 0; i < p->traces->point_count; i++)
            p->traces->points[i].colour = heat_colour(p->traces->points[i].low / hottest);
    for (int i = 0; i < LEGEND_STEPS; i++)
        chart_legend(builder->pool, chart,
                     pool_printf(builder->pool, "%s of all",
                                 format_quantity(UNIT_FRACTION, hottest / pow(4, i)).text),
                     (struct look){.colour = heat_colour(1 / pow(4, i))});
}

bool fill_flows(struct chart_builder *builder)
{
    struct text_pool *pool = builder->pool;
    const struct chart_query *query = builder->query;
    struct chart *chart = &builder->chart;
    static const struct node_picture picture = {first_change, .most_by_default = 12,
                                                .needs_flows = true};
    const struct node_data *data = start_node_chart(builder, &picture);
    size_t maps = 0;
    for (size_t i = 0; data && i < query->rows.count && !pool->failed; i++) {
        if (data[i].flow_count == 0)
            continue;
        struct heat_map map = {.width = 1};
        pool->failed = !add_up_flows(&map, &data[i], pool->error);
        if (!pool->failed)
            draw_map(builder, i, &map);
        dictionary_free(&map.nodes);
        maps++;
    }
    if (!data || pool->failed || maps == 0)
        return data != NULL;

    colour_maps(builder);
    chart->shape = SHAPE_GRID;
    chart->title = chart_words(builder, "Who hands {measure} to whom");
    chart->x = (struct axis){.label = chart_words(builder, "node that takes")};
    chart->y = (struct axis){.label = chart_words(builder, "node that gives")};
    chart_note(pool, chart, "White is nothing.");
    if (maps < query->rows.count)
        chart_note(pool, chart, "A case with no flows, or too many to keep, has no map.");
    chart->subject.source = "flows.csv";
    chart->subject.explanation = "A row is a node that gives, a column one that takes, and darker "
                                 "means more. One row or one "
                                 "column is a minimal change; a filled square is a reshuffle.";
    return true;
}
