/* Charts of timeline.csv: a window's metric over time, as the mean and the range of the trials. */
#include <math.h>
#include <string.h>

#include "sim/chart/fill.h"

enum { MOST_LABELLED = 8, LONGEST_LEGEND = 90 /* bytes of names, which fit in one row */ };
enum window_column { TRIAL, TIME, VALUE, REQUESTS, HITS, MISSES, FAILED, WRITES, COLUMN_COUNT };

struct window_total {
    double time, sum, low, high;
    size_t trials;
};

struct cell_windows {
    bool wanted;
    struct window_total *windows;
    size_t count, next;
    double trial;      /* that is being read */
    double only_trial; /* to draw; NAN for the mean of all */
};

struct timeline_scan {
    struct text_pool *pool;
    struct cell_windows *cells;
    const struct metric *metric;
    bool counts_origin; /* whether the values are counts, still to be divided by the window */
    double trials;
};

/* Release 0.1.0 wrote only the counts from which the hit rate and the origin's load follow. */
static double value_from_counts(struct timeline_scan *scan, const double *numbers)
{
    if (scan->metric == &window_metrics[WINDOW_HIT_RATE])
        return numbers[HITS] / (numbers[REQUESTS] - numbers[WRITES]);
    scan->counts_origin = scan->metric == &window_metrics[WINDOW_ORIGIN];
    return scan->counts_origin ? numbers[MISSES] + numbers[FAILED] : NAN;
}

static double window_seconds(const struct cell_windows *cell)
{
    return cell->count > 1 ? cell->windows[1].time - cell->windows[0].time : NAN;
}

/* Adds a row of timeline.csv to its window. The rows of a cell come by trial, and then by time. */
static bool take_window(void *context, size_t index, const char *const *texts,
                        struct hs_error *error)
{
    struct timeline_scan *scan = context;
    struct cell_windows *cell = &scan->cells[index];
    double numbers[COLUMN_COUNT] = {0};
    if (!cell->wanted)
        return true;
    for (size_t i = 0; i <= (*texts[VALUE] ? VALUE : WRITES); i++)
        if (!parse_result_number(texts[i], &numbers[i], error))
            return false;
    if (!isnan(cell->only_trial) && numbers[TRIAL] != cell->only_trial)
        return true;
    if (numbers[TRIAL] != cell->trial)
        cell->next = 0;
    cell->trial = numbers[TRIAL];
    scan->trials = fmax(scan->trials, numbers[TRIAL] + 1);
    if (cell->next == cell->count) {
        struct window_total *added = POOL_PUSH(scan->pool, cell->windows, cell->count);
        if (!added)
            return false;
        *added = (struct window_total){numbers[TIME], .low = NAN, .high = NAN};
    }
    struct window_total *window = &cell->windows[cell->next++];
    const double value = *texts[VALUE] ? numbers[VALUE] : value_from_counts(scan, numbers);
    if (isfinite(value))
        *window = (struct window_total){window->time, window->sum + value, fmin(window->low, value),
                                        fmax(window->high, value), window->trials + 1};
    return true;
}

static bool scan_windows(struct result_reader *results, struct timeline_scan *scan)
{
    const char *value = pool_printf(scan->pool, OPTIONAL_COLUMN("%s"), scan->metric->name);
    const char *const columns[COLUMN_COUNT + 1] = {"trial", "time",   value,    "requests",
                                                   "hits",  "misses", "failed", "writes"};
    return !scan->pool->failed && result_reader_scan(results, metric_file_names[IN_TIMELINE],
                                                     columns, take_window, scan, scan->pool->error);
}

static void widen(double range[2], double value)
{
    range[0] = fmin(range[0], value);
    range[1] = fmax(range[1], value);
}

/* Lines that end at one level differ in their worst moments, so those then get the labels. */
static void label_worst_moments(struct chart_builder *builder)
{
    const struct panel *panel = builder->chart.panels;
    if (builder->pool->failed || builder->chart.panel_count != 1 ||
        panel->trace_count > MOST_LABELLED)
        return;
    double ends[] = {NAN, NAN};
    double worst[] = {NAN, NAN};
    for (const struct trace *t = panel->traces; t < panel->traces + panel->trace_count; t++) {
        widen(ends, t->points[t->point_count - 1].y);
        widen(worst, worst_point(builder->query->y, t)->y);
    }
    if (!(2 * (ends[1] - ends[0]) < worst[1] - worst[0]))
        return;
    size_t length = 0;
    for (const struct trace *t = panel->traces; t < panel->traces + panel->trace_count; t++) {
        worst_point(builder->query->y, t)->label = t->name;
        length += strlen(t->name);
    }
    /* A legend still helps where lines cross, but not at the price of a second row. */
    if (length > LONGEST_LEGEND)
        builder->chart.legend_count = 0;
}

/* A mean over trials would flatten the worst window, so the answer draws the judged trial. */
static double judged_trial(const struct answer *answer, size_t cell)
{
    const struct trial_values *own = &answer->columns[answer->lead].criterion->cells[cell];
    size_t closest = 0;
    for (size_t trial = 0; trial < own->trials; trial++)
        if (own->values[trial] == own->figure || isnan(own->values[closest]) ||
            fabs(own->values[trial] - own->figure) < fabs(own->values[closest] - own->figure))
            closest = trial;
    return (double)closest;
}

/* A dot at the worst window of each line has its label. */
static void label_answer(struct chart_builder *builder)
{
    for (size_t i = 0; i < builder->query->rows.count; i++) {
        const struct trace *line = trace_of(builder, i);
        if (!line || line->point_count == 0)
            continue;
        struct point worst = *worst_point(builder->query->y, line);
        const struct answer_option *option =
            builder->answer->by_cell[builder->query->rows.items[i].cell];
        worst.label = answer_label(builder->pool, builder->answer, option->cell);
        add_marker(builder->pool, panel_of(builder, i), option, worst, line->look.colour,
                   line->look.is_strong);
    }
    builder->chart.legend_count = 0;
}

bool fill_timeline(struct chart_builder *builder)
{
    const struct chart_query *query = builder->query;
    struct result_reader *results = builder->context->results;
    struct text_pool *pool = builder->pool;
    struct chart *chart = &builder->chart;
    struct timeline_scan scan = {pool, pool_alloc(pool, results->cell_count, sizeof *scan.cells),
                                 .metric = query->y};
    if (!scan.cells || !start_chart(builder))
        return false;
    for (size_t i = 0; i < query->rows.count; i++) {
        const size_t cell = query->rows.items[i].cell;
        scan.cells[cell] = (struct cell_windows){
            .wanted = true,
            .only_trial = builder->answer ? judged_trial(builder->answer, cell) : NAN};
    }
    if (!scan_windows(results, &scan))
        return false;

    for (size_t i = 0; i < query->rows.count; i++) {
        struct cell_windows *cell = &scan.cells[query->rows.items[i].cell];
        struct trace *line = cell->count > 0 ? trace_of(builder, i) : NULL;
        const double factor = scan.counts_origin ? 1 / window_seconds(cell) : 1;
        for (const struct window_total *w = cell->windows; line && w < cell->windows + cell->count;
             w++)
            trace_point(pool, line,
                        (struct point){w->time,
                                       w->trials ? factor * w->sum / (double)w->trials : NAN,
                                       factor * w->low, .high = factor * w->high});
    }
    chart->x = (struct axis){"time", .unit = UNIT_SECONDS, .reference = 0};
    chart->title = pool_printf(pool, "%s over time", chart->title);
    chart->subject.source = metric_file_names[IN_TIMELINE];
    const char *trials =
        scan.trials > 1
            ? pool_printf(pool, "Mean of %.0f trials. Bands reach from the lowest to the highest.",
                          scan.trials)
            : "One trial.";
    chart_note(pool, chart,
               builder->answer
                   ? "Each line is the trial that comes closest to the figure in its label."
                   : trials);
    finish_lines(builder);
    (builder->answer ? label_answer : label_worst_moments)(builder);
    return chart->panel_count == 0 || mark_events(builder);
}
