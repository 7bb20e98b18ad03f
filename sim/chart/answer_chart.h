/* The chart of an answer, which draws the figures of its table, and the charts that go with it. */
#ifndef SIM_CHART_ANSWER_CHART_H
#define SIM_CHART_ANSWER_CHART_H

#include "sim/chart/chart_spec.h"
#include "sim/chart/rows.h"
#include "sim/results/answer.h"

#define ANSWER_CHART "answer"

/* The answer must be a study's, and have an option. */

/* A chart over time, of each loss or of each node, if one suits the answer. Else `y` is NULL. */
struct chart_spec answer_chart_spec(const struct chart_context *context,
                                    const struct answer *answer);

/* Bars, lines or points, whichever suits the options and the columns that decide. */
struct chart chart_of_figures(const struct chart_context *context, const struct answer *answer);

/* Gives either kind the headline and the scenario, and shades what passes. */
void frame_answer_chart(struct text_pool *pool, struct chart *chart, const struct answer *answer);

/*
 * The set starts with the `reported` charts that were asked for, the answer's among them. This
 * moves up those of the others that add something to the answer, and cuts `reported` to what fits.
 */
void choose_report_charts(struct chart_set *set, const struct answer *answer);

#endif
