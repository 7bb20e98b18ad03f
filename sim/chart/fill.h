/* Filling a chart from a query: one function for each kind of chart, and what they share. */
#ifndef SIM_CHART_FILL_H
#define SIM_CHART_FILL_H

#include "sim/chart/names.h"
#include "sim/chart/palette.h"
#include "sim/chart/select.h"
#include "sim/results/answer.h"

#define TRADE_OFF_EXPLANATION                                                                  \
    "Each point is one choice, and the axes are two things that it costs. Rule out any point " \
    "that another beats on both, and choose among the rest."

/* A figure with the name of what has it. */
struct named_value {
    double value;
    const char *name;
};

/* A chart while it is being filled, with what that takes. */
struct chart_builder {
    const struct chart_context *context;
    struct text_pool *pool;
    struct chart_query *query;
    struct chart chart;
    struct named_groups series, panels;
    struct look *looks;          /* by series */
    const struct answer *answer; /* if it is the answer's chart; else NULL */
};

/*
 * Each adds the panels, and a title that says what they show. A chart that is left without panels
 * has nothing to show. False is a failure to read the results.
 */
bool fill_lines(struct chart_builder *builder); /* over a setting, or over the steps */
bool fill_bars(struct chart_builder *builder);
bool fill_trade_off(struct chart_builder *builder);
bool fill_timeline(struct chart_builder *builder);
bool fill_loads(struct chart_builder *builder);
bool fill_ownership(struct chart_builder *builder);
bool fill_takeover(struct chart_builder *builder);
bool fill_flows(struct chart_builder *builder);
bool fill_ring(struct chart_builder *builder);

/* In builder.c */

/* Names the series and panels, and sets up the y axis and the subject from the query's metric. */
bool start_chart(struct chart_builder *builder);
void name_series_and_panels(struct chart_builder *builder);

/* The panel of a row, and its series' trace there, which also gets into the legend. */
struct panel *panel_of(struct chart_builder *builder, size_t row);
struct trace *trace_of(struct chart_builder *builder, size_t row);

/* The look of a row's series. Without series it is its scheme's, which holds throughout the run. */
struct look look_of(const struct chart_builder *builder, size_t row);

/* One of the texts of the query's metric, for the chart's measure. */
const char *chart_words(const struct chart_builder *builder, const char *pattern);

/* The criterion of the run's limit on a metric, if that was judged on this measure; or NULL. */
const struct criterion *limit_on(const struct chart_builder *builder, const struct metric *metric,
                                 const char *measure);

/* The axis of a metric, with that limit on it if there is one. */
struct axis metric_axis(const struct chart_builder *builder, const struct metric *metric,
                        const char *measure);

/* The axis of a numeric factor. */
struct axis factor_axis(const struct factor *factor);

/* The highest point of a line, or the lowest where higher is better. */
struct point *worst_point(const struct metric *metric, const struct trace *trace);

/* In answer_chart.c */

/* The look of a cell in the answer's chart, and its name there with its mark and its figure. */
struct look answer_look(const struct answer *answer, size_t cell);
const char *answer_label(struct text_pool *pool, const struct answer *answer, size_t cell);

/* A dot for an option, or a cross if it fails. */
void add_marker(struct text_pool *pool, struct panel *panel, const struct answer_option *option,
                struct point point, uint32_t colour, bool is_strong);

/* In summary_points.c */

/* A row's mean, with the range that its band or whisker shows. The caller sets its x. */
struct point summary_point(const struct chart_builder *builder, size_t row);

/* Says in the footnote what the points and their bands or whiskers are. */
void note_trials(struct chart_builder *builder);

/* The yardstick of a row's metric, such as theory or the ideal; its name is NULL for none. */
struct named_value yardstick_of(const struct chart_builder *builder, size_t row);

/* In finish_lines.c and event_marks.c */

/* Sorts each line by x, thins long ones, drops repeated guides, and notes lines that coincide. */
void finish_lines(struct chart_builder *builder);

/* Makes one line, with a joint name, of those in a panel that would hide each other. */
void merge_coinciding_lines(struct text_pool *pool, struct panel *panel);

/* Marks the events of a timeline above each panel. */
bool mark_events(struct chart_builder *builder);

#endif
