/* Turns rows of summary.csv into points, with the spread of their trials and their yardsticks. */
#include <math.h>

#include "sim/chart/fill.h"

enum { MOST_BANDS = 5 };

/* The bands of many lines would hide them. */
static bool shows_spread(const struct chart_builder *builder)
{
    return builder->chart.shape == SHAPE_BARS || builder->series.groups.count <= MOST_BANDS;
}

struct point summary_point(const struct chart_builder *builder, size_t row)
{
    const struct summary_row *summary = builder->query->rows.items[row].summary;
    struct point point = {NAN, summary->mean, summary->p5, .high = summary->p95};
    if (builder->query->y->interval == INTERVAL_WILSON && summary->trials > 1) {
        point.low = fmax(0, summary->ci_low);
        point.high = fmin(1, summary->ci_high);
    }
    if (isnan(summary->mean) || !shows_spread(builder))
        point.low = point.high = NAN;
    return point;
}

void note_trials(struct chart_builder *builder)
{
    struct text_pool *pool = builder->pool;
    struct chart *chart = &builder->chart;
    double trials = 1;
    for (size_t i = 0; i < builder->query->rows.count; i++)
        trials = fmax(trials, builder->query->rows.items[i].summary->trials);
    if (trials == 1) {
        chart_note(pool, chart, "One trial.");
        return;
    }
    chart_note(pool, chart,
               pool_printf(pool, "Mean of %s trials.", grouped((uint64_t)trials).text));
    if (shows_spread(builder))
        chart_note(pool, chart,
                   pool_join(pool, chart->shape == SHAPE_BARS ? "Whiskers" : "Bands", " ",
                             builder->query->y->interval == INTERVAL_WILSON
                                 ? "are 95% intervals of the mean."
                                 : "hold the middle 90% of the trials."));
    if (chart->y.limit_text)
        chart_note(pool, chart, "The answer's chart has the values that the limit judged.");
}

/* Theory is the yardstick of balance. A yardstick that is as good as perfect tells nothing. */
struct named_value yardstick_of(const struct chart_builder *builder, size_t row)
{
    const struct metric *metric = builder->query->y;
    const struct chart_row at = builder->query->rows.items[row];
    const bool is_alone = builder->query->rows.count == 1;
    if (metric->theory && metric->file == IN_BALANCE && !(is_alone && isnan(at.summary->theory)))
        return (struct named_value){at.summary->theory,
                                    isnan(at.summary->theory) ? NULL : "theory"};
    const struct summary_row *other =
        metric->compared_with
            ? find_summary_row(&builder->context->results->cells[at.cell], at.summary->step,
                               at.summary->measure, metric->compared_with)
            : NULL;
    if (!other || isnan(other->mean) || (builder->query->worst_steps && metric->reference > 0))
        return (struct named_value){.name = NULL};
    /* A scheme that spreads one key's requests over several nodes can go below the floor. */
    if (metric == &step_metrics[METRIC_PEAK] && at.summary->mean < 0.99 * other->mean)
        return (struct named_value){.name = NULL};
    return (struct named_value){other->mean,
                                find_metric(metric->file, metric->compared_with)->label};
}
