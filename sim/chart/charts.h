/* From specs to charts that are ready to be drawn. */
#ifndef SIM_CHART_CHARTS_H
#define SIM_CHART_CHARTS_H

#include "sim/chart/chart_spec.h"
#include "sim/chart/rows.h"
#include "sim/model/experiment.h"
#include "sim/results/answer.h"

/* The context's pool must be that of the set. */

/* Adds one chart. It is an error if the results cannot give it. */
bool add_chart(struct chart_set *set, const struct chart_context *context,
               const struct chart_spec *spec);

/*
 * Adds the answer's chart, the experiment's own, and the default ones whose names those have not
 * taken; with `draw: report`, only those of the last that the report shows. If the results cannot
 * give one of its own, the set gets a warning, and the other charts all the same.
 */
bool add_all_charts(struct chart_set *set, const struct chart_context *context,
                    const struct answer *answer, struct chart_specs own);

/* Refuses, before any work, the charts in an experiment's settings that its results cannot give. */
bool check_chart_specs(const struct setting *root, const struct experiment *experiment,
                       struct hs_error *error);

#endif
