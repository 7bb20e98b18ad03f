/* A chart's spec resolved against the results: which rows it draws, and what tells them apart. */
#ifndef SIM_CHART_QUERY_H
#define SIM_CHART_QUERY_H

#include "sim/chart/chart_spec.h"
#include "sim/chart/rows.h"

enum { MOST_STEP_PANELS = 6 }; /* more steps than this do not get a panel each */

enum x_kind {
    X_NUMBER,   /* a numeric setting: lines */
    X_CATEGORY, /* schemes, other settings, or the steps of a ranking: bars */
    X_STEP,
    X_TIME,
    X_NODE,
    X_METRIC,
};

struct chart_query {
    const struct chart_spec *spec;
    enum x_kind kind;
    enum node_view view;
    const struct metric *y; /* for X_NODE it is the peak, by whose rows the steps are found */
    const struct metric *x; /* for X_METRIC */
    double limit;           /* the spec's own, if it has one */

    /* No two rows agree in all these columns. For X_METRIC, `along_x` is what labels the points. */
    struct chart_rows rows;
    column_set along_x, series, panels;
    bool worst_steps;  /* whether each row is the worst of several steps */
    size_t unmeasured; /* cells that lack the figure, unless `where` picks among the cells */
    bool all_steps;    /* whether no step was left out by `where` */
};

/* Fails, with what to write instead, unless the results can give just what the spec asks for. */
bool resolve_chart(const struct chart_context *context, const struct chart_spec *spec,
                   struct chart_query *query);

/* Whether any row is of a step that is only tried, as by `fail: each`. */
bool has_what_ifs(const struct chart_query *query);

/*
 * The last part of resolving, for a query that has its rows: decides what the spec leaves open
 * of x, series, panels and steps.
 */
void arrange_query(const struct chart_context *context, struct chart_query *query);

#endif
