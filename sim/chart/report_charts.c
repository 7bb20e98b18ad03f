/* Picks the default charts that add something to an answer's own. */
#include <string.h>

#include "sim/chart/answer_chart.h"

enum { MOST_REPORTED = 4 /* with the answer's */, MOST_PICTURED = 8, MOST_TIMELINES = 6 };

static bool is_alike(const struct chart_subject *subject, struct chart_subject wanted)
{
    const bool shows_loads = subject->view == VIEW_PEAK && wanted.view == VIEW_LOAD;
    return (subject->view == wanted.view || shows_loads) && subject->metric == wanted.metric &&
           (!wanted.measure || !subject->measure ||
            strcmp(subject->measure, wanted.measure) == 0) &&
           (!wanted.metric || !subject->only_start || wanted.only_start);
}

/* Moves up the first chart of that subject, unless the report has one already, or is full. */
static void report(struct chart_set *set, struct chart_subject wanted)
{
    size_t found = 0;
    while (found < set->chart_count && !is_alike(&set->charts[found].subject, wanted))
        found++;
    if (found == set->chart_count || found < set->reported || set->reported >= MOST_REPORTED)
        return;
    const struct chart chart = set->charts[found];
    memmove(&set->charts[set->reported + 1], &set->charts[set->reported],
            (found - set->reported) * sizeof chart);
    set->charts[set->reported++] = chart;
}

/* The picture of single nodes that shows why the figures are as they are. */
static enum node_view telling_view(const struct study *study)
{
    if (study->is_of_losses)
        return VIEW_TAKEOVER;
    return study->steps > 0 && (study->factors.plans || !study->settings) ? VIEW_OWNERSHIP
                                                                          : VIEW_LOAD;
}

void choose_report_charts(struct chart_set *set, const struct answer *answer)
{
    const struct study *study = answer->study;
    set->reported = set->reported < MOST_REPORTED ? set->reported : MOST_REPORTED;
    if (answer->option_count == 0)
        return;
    const struct criterion *lead = answer->columns[answer->lead].criterion;
    const size_t first = answer->options->cell;
    const char *measure = lead->cells[first].measure;
    const char *over_time = lead->metric->over_time ? lead->metric->over_time : lead->metric->name;

    /* How the lead comes about: over time, step by step, or node by node. */
    if (answer->option_count <= MOST_TIMELINES &&
        has_metric(&study->results, &traffic_metrics[TRAFFIC_ORIGIN_BEFORE]) &&
        find_metric(IN_TIMELINE, over_time))
        report(set, (struct chart_subject){.metric = find_metric(IN_TIMELINE, over_time)});
    if (lead->metric == &step_metrics[METRIC_MOVED_TOTAL])
        report(set, (struct chart_subject){study->events & EVENT_DOWN_AND_UP
                                               ? lead->metric
                                               : &step_metrics[METRIC_MOVED],
                                           .measure = measure});
    if (answer->option_count <= MOST_PICTURED)
        report(set, (struct chart_subject){.view = telling_view(study), .measure = measure});
    if (lead->metric == &step_metrics[METRIC_PEAK] && study->steps == 0 && answer->option_count > 1)
        report(set, (struct chart_subject){&step_metrics[METRIC_CV], .measure = measure,
                                           .only_start = true});

    /* The other side of a trade-off, if the answer's chart has only the one. */
    const struct criterion *cost = answer->columns[answer->cost].criterion;
    if (cost != lead && set->reported > 0 && set->charts->shape == SHAPE_LINES &&
        !set->charts->subject.is_trade_off)
        report(set, (struct chart_subject){cost->metric, .measure = cost->cells[first].measure});
}
