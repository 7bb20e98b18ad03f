/* The first trial's loads and flows, for the charts that show single nodes. */
#ifndef SIM_CHART_NODE_DATA_H
#define SIM_CHART_NODE_DATA_H

#include "sim/chart/fill.h"

struct node_figure {
    const char *name;
    double weight,
        load; /* the weight is its capacity if it has one, since fair shares follow that */
};

/* The live nodes of one cell at one step, in list order. */
struct snapshot {
    struct node_figure *nodes;
    size_t count;
    double weight, load; /* in all */
};

struct node_flow {
    const char *from, *to;
    double share; /* of all the load */
};

/* What there is to know about one row of a query. Equal names have equal addresses. */
struct node_data {
    double base_step;              /* the step that it is compared with */
    struct snapshot before, after; /* at that and at its own step; `before` is empty at step 0 */
    struct node_flow *flows;       /* none if the run had too many to keep */
    size_t flow_count;
};

/* Given a cell's rows in order of step, returns the index of one, or their count for none. */
typedef size_t step_picker(struct chart_rows of_cell);

enum { MOST_PICTURES = 24 };

/* What a kind of chart needs of the results. */
struct node_picture {
    step_picker *pick_step;
    size_t most_by_default; /* panels, if the user did not ask for the chart */
    const char *measure;    /* NULL for each row's own */
    bool has_series;        /* whether several cells can share a panel */
    bool since_start;       /* whether `before` is the start, and not the step before */
    bool needs_flows;
};

/*
 * Leaves the query no more rows than pictures can show, which may be none, and starts the chart.
 * Returns the data by row. NULL is an error.
 */
struct node_data *start_node_chart(struct chart_builder *builder,
                                   const struct node_picture *picture);

/* The panel of a row, like panel_of(), but titled with the scheme if with nothing else. */
struct panel *picture_of(struct chart_builder *builder, size_t row);

/* A step_picker: the first change, or the start if there is none. */
size_t first_change(struct chart_rows of_cell);

#endif
