/*
 * One-sided bounds on counts, widened by Bonferroni's rule for the windows and nodes that could as
 * well have been the worst. A level that lasts is bounded more tightly by several windows together.
 */
#include "sim/measure/noise.h"

#include "sim/base/normal.h"

#define ERROR_RATE 0.025 /* for single windows, and as much again for several together */
#define NEAR_DEVIATIONS 2

/* Byar's lower limit of a Poisson mean, as a fraction of the count. */
static double lower_limit(double count, double deviations)
{
    const double root = 1 - 1 / (9 * count) - deviations / (3 * sqrt(count));
    return root > 0 ? root * root * root : 0;
}

/* The number of requests is fixed, so a count scatters less than Poisson's by its share of them. */
static double level_below(struct counted_figure figure, double deviations)
{
    if (!(figure.count > 0))
        return 0;
    const double share = figure.count * lower_limit(figure.count, deviations) / figure.out_of;
    return figure.value * lower_limit(figure.count, deviations * sqrt(fmax(0, 1 - share)));
}

static double deviations_among(double rivals)
{
    return -normal_quantile(ERROR_RATE / fmax(rivals, 1));
}

double least_level(struct counted_figure figure, double rivals)
{
    return level_below(figure, deviations_among(rivals));
}

/* The windows from `first` up to `end`, taken `length` at a time. */
struct window_series {
    const struct timeline *timeline;
    enum load_kind kind; /* LOAD_KINDS for the load on the database */
    size_t first, end, length;
    double rivals_each;
};

static struct counted_figure figure_at(const struct window_series *series, size_t first)
{
    const struct timeline *timeline = series->timeline;
    if (series->kind < LOAD_KINDS)
        return timeline->busiest[first].by[series->kind];
    struct counted_figure figure = {0};
    double seconds = 0;
    for (size_t i = first; i < first + series->length && i < series->end; i++) {
        figure.count += origin_requests(timeline->windows[i].counts);
        figure.out_of += (double)timeline->windows[i].counts[COUNT_REQUESTS];
        seconds += timeline->windows[i].seconds;
    }
    figure.value = figure.count / seconds;
    return figure;
}

static double highest_level(const struct window_series *series, double windows)
{
    const double deviations = deviations_among(windows * series->rivals_each);
    double level = 0;
    for (size_t i = series->first; i < series->end; i += series->length)
        level = fmax(level, level_below(figure_at(series, i), deviations));
    return level;
}

/* A first bound takes every window for a rival, and tells which are near enough to be one. */
static double least_in_series(const struct window_series *series)
{
    const double level =
        highest_level(series, ceil((double)(series->end - series->first) / (double)series->length));
    double near = 0;
    for (size_t i = series->first; i < series->end; i += series->length) {
        const struct counted_figure figure = figure_at(series, i);
        near += figure.value * (1 + NEAR_DEVIATIONS / sqrt(figure.count)) >= level || level == 0;
    }
    return highest_level(series, near);
}

double least_origin(const struct timeline *timeline, size_t first, size_t end)
{
    struct window_series series = {timeline, LOAD_KINDS, first, end, .length = 1, .rivals_each = 1};
    double level = least_in_series(&series);
    series.rivals_each = ceil(log2((double)(end - first)));
    for (series.length = 2; series.length / 2 < end - first; series.length *= 2)
        level = fmax(level, least_in_series(&series));
    return level;
}

double least_load(const struct timeline *timeline, enum load_kind kind, size_t end)
{
    struct window_series series = {timeline, kind, .end = end, .length = 1};
    for (size_t i = 0; i < end; i++)
        series.rivals_each = fmax(series.rivals_each, (double)timeline->windows[i].live);
    return fmax(least_in_series(&series), timeline->sustained[kind]);
}
