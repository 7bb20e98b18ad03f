/* The requests that each node gets in one window, and which nodes are the busiest. */
#ifndef SIM_TRAFFIC_WINDOW_LOADS_H
#define SIM_TRAFFIC_WINDOW_LOADS_H

#include "sim/measure/timeline.h"

struct window_load {
    uint64_t requests, failed;
    double due;     /* its fair share of the requests, summed over the placements that had it */
    double size;    /* its weight there, times their requests */
    uint64_t among; /* all the requests, to any node, that were sent by those placements */
};

/* The placements that it is given are those of placement_by_capacity(). */
struct window_loads {
    struct window_load *nodes; /* by node */
    hs_node_id *busy;          /* the nodes that have requests */
    size_t node_count, busy_count;
    uint64_t settled;  /* the requests that window_loads_settle() has been told of */
    double start_size; /* the weight of all live nodes at the start */

    /* The sums over a run of windows in which one placement sent everything. */
    struct window_load *run;
    double run_seconds;
};

bool window_loads_init(struct window_loads *loads, const struct hs_placement *start,
                       size_t node_count, struct hs_arena *memory, struct hs_error *error);

static inline void window_loads_count(struct window_loads *loads, hs_node_id node)
{
    if (loads->nodes[node].requests++ == 0)
        loads->busy[loads->busy_count++] = node;
}

/* Says that `requests` of those counted were sent by `placement`, which is not the newest. */
void window_loads_settle(struct window_loads *loads, const struct hs_placement *placement,
                         uint64_t requests);

/*
 * Gives the busiest nodes of a window that has lasted `seconds`, and starts the next. Requests that
 * have not been settled were sent by `newest`.
 */
struct busiest_nodes window_loads_close(struct window_loads *loads,
                                        const struct hs_placement *newest, double seconds);

/* The same for the run of windows so far. Call it before `newest` is replaced. */
struct busiest_nodes window_loads_close_run(struct window_loads *loads,
                                            const struct hs_placement *newest);

#endif
