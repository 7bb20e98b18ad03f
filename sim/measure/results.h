/* What the engine gives back for a trial: its steps, their detail, and its windows of traffic. */
#ifndef SIM_MEASURE_RESULTS_H
#define SIM_MEASURE_RESULTS_H

#include "sim/base/spool.h"
#include "sim/measure/figures.h"
#include "sim/measure/timeline.h"
#include "sim/model/experiment.h"

struct node_load {
    const char *name;
    double weight, capacity;    /* the second is NAN if not given */
    double load[MEASURE_COUNT]; /* in the measure's unit; NAN if not measured */
};

struct flow {
    const char *from, *to;
    double moved[MEASURE_COUNT]; /* as for a load */
};

/* A part of a ring that has one owner. */
struct arc {
    const char *node, *previous; /* its owner, and that before the step */
    double start, end;           /* as fractions of the ring */
};

struct step_result {
    const char *planned, *happened; /* the event, as in struct change */
    nanos time;
    size_t live;  /* if 0, the step has no figures but of what is lost */
    bool what_if; /* whether it is undone at once, so that it adds to no total */
    struct figures figures[MEASURE_COUNT];

    /* Only in the first trial, and at the steps that the cell's `detail` asks for. */
    struct node_load *loads; /* one for each live node, in list order; NULL if spooled */
    bool loads_spooled;      /* as they are from step 2 on; see read_loads() */
    uint64_t loads_offset;
    struct flow *flows; /* none once the trial has reached its limit of flows */
    size_t flow_count;
    struct arc *arcs; /* only at steps 0 and 1, and only the first arcs of a large ring */
    size_t arc_count;

    size_t live_nodes; /* `live` counts groups, where the results are by group; not in shards */
};

struct figures unknown_figures(void);

bool is_measured(const struct step_result *step, enum measure measure);

measure_set measures_of(const struct step_result *step);

/* A figure of the step, on the measure that a limit on it is judged on unless the user chooses. */
double step_figure(const struct step_result *step, enum step_metric metric);

struct trial_result {
    struct step_result *steps;
    size_t step_count;
    struct window *windows; /* these two only with traffic */
    size_t window_count;
    double traffic_metrics[TRAFFIC_METRIC_COUNT];
    struct spool spooled_loads;
    struct hs_arena memory;
};

void trial_result_free(struct trial_result *result);

/*
 * Copies a step's loads into the result. The array need not outlive the call, but the names in it
 * must last as long as the result. There can be steps times nodes of them, so most go to the spool.
 */
bool keep_loads(struct trial_result *result, struct step_result *step,
                const struct node_load *loads, struct hs_error *error);

/* Points `*loads` to the loads of any step, or to NULL if it has none. They may be in `memory`. */
bool read_loads(struct trial_result *result, const struct step_result *step,
                const struct node_load **loads, struct hs_arena *memory, struct hs_error *error);

struct cell_result {
    const struct cell *cell;
    const struct trial_result *trials;
    size_t trial_count;
};

#endif
