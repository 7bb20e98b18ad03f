/* Fair shares change with the node list, so each request is judged by the list that sent it. */
#include "sim/traffic/window_loads.h"

#include <math.h>
#include <string.h>

#include "schemes/placement.h"

bool window_loads_init(struct window_loads *loads, const struct hs_placement *start,
                       size_t node_count, struct hs_arena *memory, struct hs_error *error)
{
    *loads = (struct window_loads){
        .nodes = hs_arena_alloc(memory, node_count, sizeof *loads->nodes, error),
        .busy = hs_arena_alloc(memory, node_count, sizeof *loads->busy, error),
        .node_count = node_count,
        .start_size = start->live_weight,
        .run = hs_arena_alloc(memory, node_count, sizeof *loads->run, error),
    };
    return loads->nodes && loads->busy && loads->run;
}

void window_loads_settle(struct window_loads *loads, const struct hs_placement *placement,
                         uint64_t requests)
{
    for (size_t i = 0; requests > 0 && i < placement->live_count; i++) {
        struct window_load *node = &loads->nodes[placement->live[i]];
        node->due += (double)requests * hs_fair_share(placement, placement->live[i]);
        node->size += (double)requests * placement->nodes[placement->live[i]].weight;
        node->among += requests;
    }
    loads->settled += requests;
}

/* Until scale() has been applied, the values are not yet divided by the requests or the time. */
static void rank_node(struct busiest_nodes *busiest, const struct window_load *node,
                      double over_share, double size)
{
    const double answered = (double)(node->requests - node->failed);
    const struct counted_figure own[LOAD_KINDS] = {
        [LOAD_VS_SHARE] = {over_share, .count = (double)node->requests},
        [LOAD_PER_SECOND] = {answered, .count = answered},
        [LOAD_VS_CAPACITY] = {answered / size, .count = answered},
    };
    for (enum load_kind kind = 0; kind < LOAD_KINDS; kind++)
        if (own[kind].value > busiest->by[kind].value)
            busiest->by[kind] = own[kind];
}

static struct busiest_nodes scale(struct busiest_nodes busiest, const struct window_loads *loads,
                                  double sent, double seconds)
{
    busiest.by[LOAD_VS_START] = busiest.by[LOAD_VS_CAPACITY];
    const double divisors[LOAD_KINDS] = {[LOAD_VS_SHARE] = sent,
                                         [LOAD_VS_START] = sent / loads->start_size,
                                         [LOAD_PER_SECOND] = seconds,
                                         [LOAD_VS_CAPACITY] = seconds};
    for (enum load_kind kind = 0; kind < LOAD_KINDS; kind++) {
        busiest.by[kind].value = sent > 0 ? busiest.by[kind].value / divisors[kind] : NAN;
        busiest.by[kind].out_of = sent;
    }
    return busiest;
}

static void rank_by_placement(struct busiest_nodes *busiest, struct window_load *nodes,
                              hs_node_id node, const struct hs_placement *placement)
{
    rank_node(busiest, &nodes[node], (double)nodes[node].requests / hs_fair_share(placement, node),
              placement->nodes[node].weight);
    nodes[node].requests = nodes[node].failed = 0;
}

/* The usual window, in which one placement sent everything. It touches only the busy nodes. */
static struct busiest_nodes rank_steady(struct window_loads *loads,
                                        const struct hs_placement *placement)
{
    struct busiest_nodes busiest = {0};
    for (size_t i = 0; i < loads->busy_count; i++) {
        const hs_node_id node = loads->busy[i];
        loads->run[node].requests += loads->nodes[node].requests;
        loads->run[node].failed += loads->nodes[node].failed;
        rank_by_placement(&busiest, loads->nodes, node, placement);
    }
    return busiest;
}

/*
 * A window in which the node list changed. A node that was listed only briefly has so few requests
 * that chance alone would make it the peak. So if it was listed for less than half of the window's
 * requests, its excess is spread over half of them.
 */
static struct busiest_nodes rank_changing(struct window_loads *loads)
{
    const double sent = (double)loads->settled;
    struct busiest_nodes busiest = {.by[LOAD_VS_SHARE].value = sent};
    for (size_t i = 0; i < loads->busy_count; i++) {
        const struct window_load *node = &loads->nodes[loads->busy[i]];
        const double spread = fmax(1, sent / 2 / (double)node->among);
        const double peak = 1 + ((double)node->requests - node->due) / (node->due * spread);
        rank_node(&busiest, node, peak * sent, node->size / (double)node->among);
    }
    memset(loads->nodes, 0, loads->node_count * sizeof *loads->nodes);
    return busiest;
}

struct busiest_nodes window_loads_close(struct window_loads *loads,
                                        const struct hs_placement *newest, double seconds)
{
    uint64_t sent = 0;
    for (size_t i = 0; i < loads->busy_count; i++)
        sent += loads->nodes[loads->busy[i]].requests;
    const bool changed = loads->settled > 0;
    if (changed)
        window_loads_settle(loads, newest, sent - loads->settled);
    else
        loads->run_seconds += seconds;
    const struct busiest_nodes busiest =
        changed ? rank_changing(loads) : rank_steady(loads, newest);
    loads->busy_count = 0;
    loads->settled = 0;
    return scale(busiest, loads, (double)sent, seconds);
}

struct busiest_nodes window_loads_close_run(struct window_loads *loads,
                                            const struct hs_placement *newest)
{
    struct busiest_nodes busiest = {0};
    double sent = 0;
    for (size_t i = 0; newest && loads->run_seconds > 0 && i < newest->live_count; i++) {
        sent += (double)loads->run[newest->live[i]].requests;
        rank_by_placement(&busiest, loads->run, newest->live[i], newest);
    }
    busiest = scale(busiest, loads, sent, loads->run_seconds);
    loads->run_seconds = 0;
    return busiest;
}
