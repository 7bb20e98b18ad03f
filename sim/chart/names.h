/* The names of a chart's series, panels and bars: those of the results, with step and measure. */
#ifndef SIM_CHART_NAMES_H
#define SIM_CHART_NAMES_H

#include "sim/chart/query.h"

struct named_groups {
    struct groups groups;
    const char **names; /* distinct, and without what all the rows share; "" for a single group */
};

struct named_groups name_groups(const struct chart_context *context, struct chart_rows rows,
                                column_set columns);

/* The name of the group that row `index` is in. */
const char *group_name(const struct named_groups *named, size_t index);

/* The settings and the scheme that all the rows share: "10 nodes, vnodes". */
const char *shared_words(const struct chart_context *context, struct chart_rows rows);

/* The step that all the query's rows are of, such as "fail node-3"; or "". */
const char *shared_step(const struct chart_context *context, const struct chart_query *query);

const char *scheme_in_words(const struct chart_context *context, size_t cell);

#endif
