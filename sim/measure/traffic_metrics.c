/* The metrics of traffic.csv, each of a whole run: first the formulas, then their rows. */
#include "sim/measure/noise.h"
#include "sim/measure/recovery.h"
#include "sim/measure/results.h"

#define CHANCE_DEVIATIONS 3 /* standard deviations that a count may stray by */
enum { FEW_REQUESTS = 1000, LEAST_FOR_A_LEVEL = 100 };

static double ratio(double part, double whole)
{
    return whole > 0 ? part / whole : NAN;
}

/*
 * Whether the last window is a remnant: short, with few requests, and with no change in it or just
 * before it. It could then be the worst window, or end a dip, only by chance, and often would.
 */
static bool ends_in_remnant(const struct timeline *timeline)
{
    const size_t count = timeline->window_count;
    const nanos length = timeline->cell->traffic->window;
    const struct window *last = &timeline->windows[count - 1];
    return count > 1 && last->seconds < in_seconds(length) / 2 &&
           last->counts[COUNT_REQUESTS] < FEW_REQUESTS &&
           (timeline->change_count == 0 ||
            timeline->changes[timeline->change_count - 1] < (nanos)(count - 2) * length);
}

static size_t judged_windows(const struct timeline *timeline)
{
    return timeline->window_count - ends_in_remnant(timeline);
}

/* The highest value of a metric in any window from number `first` on. */
static double worst_window(const struct timeline *timeline, size_t first, enum window_metric metric)
{
    const size_t end = judged_windows(timeline);
    double most = NAN;
    for (size_t i = first; i < end; i++)
        most = fmax(most, window_metrics[metric].of_window(&timeline->windows[i]));
    return most;
}

static double worst_origin(const struct timeline *timeline)
{
    return worst_window(timeline, 0, WINDOW_ORIGIN);
}

static double worst_peak(const struct timeline *timeline)
{
    return worst_window(timeline, 0, WINDOW_PEAK);
}

static double hit_rate(const struct timeline *timeline)
{
    return hit_rate_of(timeline->totals);
}

/*
 * Whether the time before the first change gives a level to compare with. Under churn that change
 * may come within the first few requests, which would make the level a matter of chance.
 */
static bool has_level(const struct timeline *timeline)
{
    return timeline->change_count > 0 && (timeline->cell->scenario.timing.mtbf == 0 ||
                                          timeline->before[COUNT_REQUESTS] >= LEAST_FOR_A_LEVEL);
}

static double origin_before(const struct timeline *timeline)
{
    return has_level(timeline)
               ? ratio(origin_requests(timeline->before), in_seconds(timeline->changes[0]))
               : NAN;
}

/* The two halves are counts of nearly independent misses, so their variances are the counts. */
static double drift(const struct timeline *timeline)
{
    if (timeline->change_count == 0)
        return NAN;
    const size_t whole = (size_t)(timeline->changes[0] / timeline->cell->traffic->window);
    const size_t count = whole < timeline->window_count ? whole : timeline->window_count;
    double first = 0;
    double second = 0;
    for (size_t i = 0; i < count / 2; i++) {
        first += origin_requests(timeline->windows[i].counts);
        second += origin_requests(timeline->windows[count - 1 - i].counts);
    }
    if (count >= 2 && fabs(second - first) <= CHANCE_DEVIATIONS * sqrt(first + second))
        return 0;
    return ratio(second - first, first);
}

static size_t first_changed_window(const struct timeline *timeline)
{
    return (size_t)(timeline->changes[0] / timeline->cell->traffic->window);
}

static double origin_peak(const struct timeline *timeline)
{
    if (timeline->change_count == 0)
        return NAN;
    return ratio(worst_window(timeline, first_changed_window(timeline), WINDOW_ORIGIN),
                 origin_before(timeline));
}

static double extra_misses(const struct timeline *timeline)
{
    return timeline->has_baseline
               ? (double)timeline->totals[COUNT_MISSES] - (double)timeline->baseline[COUNT_MISSES]
               : NAN;
}

static double extra_origin(const struct timeline *timeline)
{
    return timeline->has_baseline
               ? origin_requests(timeline->totals) - origin_requests(timeline->baseline)
               : NAN;
}

static bool can_recover(const struct timeline *timeline)
{
    return has_level(timeline) && reads_of(timeline->before) > 0;
}

static double recovery_seconds(const struct timeline *timeline)
{
    return can_recover(timeline) ? first_recovery(timeline, judged_windows(timeline)) : NAN;
}

static double steady_recovery_seconds(const struct timeline *timeline)
{
    return can_recover(timeline) ? steady_recovery(timeline, judged_windows(timeline)) : NAN;
}

/* Each window counts by its number of requests. */
static double mean_peak(const struct timeline *timeline)
{
    double sum = 0;
    double weight = 0;
    for (size_t i = 0; i < timeline->window_count; i++) {
        const struct window *window = &timeline->windows[i];
        if (!isnan(window->peak)) {
            sum += window->peak * (double)window->counts[COUNT_REQUESTS];
            weight += (double)window->counts[COUNT_REQUESTS];
        }
    }
    return ratio(sum, weight);
}

static double failed_in_all(const struct timeline *timeline)
{
    return (double)timeline->totals[COUNT_FAILED];
}

static double stale_in_all(const struct timeline *timeline)
{
    return (double)timeline->totals[COUNT_STALE];
}

static double misrouted_share(const struct timeline *timeline)
{
    const uint64_t *totals = timeline->totals;
    return has_propagation(timeline->cell)
               ? ratio((double)totals[COUNT_MISROUTED], (double)totals[COUNT_REQUESTS])
               : NAN;
}

static double keys_moved(const struct timeline *timeline)
{
    double moved = 0;
    for (size_t i = 0; i < timeline->step_count; i++)
        moved = fmax(moved, timeline->steps[i].figures[MEASURE_KEYS].value[METRIC_MOVED_TOTAL]);
    return moved;
}

static bool has_auto_warmup(const struct cell *cell)
{
    return cell->traffic && cell->traffic->auto_warmup;
}

static double warmup_seconds(const struct timeline *timeline)
{
    return in_seconds(timeline->cell->traffic->warmup);
}

static double pending_seconds(const struct timeline *timeline)
{
    return in_seconds(timeline->pending);
}

static double extra_origin_of_changes(const struct timeline *timeline)
{
    return origin_requests(timeline->totals) - origin_requests(timeline->surges_alone);
}

static double worst_load(const struct timeline *timeline, enum load_kind kind)
{
    const size_t end = judged_windows(timeline);
    double most = NAN;
    for (size_t i = 0; i < end; i++)
        most = fmax(most, timeline->busiest[i].by[kind].value);
    return most;
}

static double peak_vs_start(const struct timeline *timeline)
{
    return worst_load(timeline, LOAD_VS_START);
}

static bool has_rate(const struct cell *cell)
{
    return cell->traffic && cell->demand.unit == UNIT_PER_SECOND;
}

static bool has_rate_and_capacities(const struct cell *cell)
{
    return has_rate(cell) && cell_has_capacities(cell);
}

/* The traffic stands for the demand, which may be larger. */
static double to_scale(const struct timeline *timeline, double load)
{
    return load * (timeline->cell->demand.total / mean_rate(timeline->cell->traffic));
}

static double max_load(const struct timeline *timeline)
{
    return to_scale(timeline, worst_load(timeline, LOAD_PER_SECOND));
}

static double utilisation(const struct timeline *timeline)
{
    return to_scale(timeline, worst_load(timeline, LOAD_VS_CAPACITY));
}

static double headroom(const struct timeline *timeline)
{
    return timeline->cell->demand.total / utilisation(timeline);
}

/* A replayed trace has just the requests that there were, so none of its figure is chance. */
static double excess(const struct timeline *timeline, double value, double least)
{
    return isnan(value) ? NAN : timeline->cell->traffic->replayed ? 0 : fmax(0, value - least);
}

static double origin_noise(const struct timeline *timeline)
{
    return excess(timeline, worst_origin(timeline),
                  least_origin(timeline, 0, judged_windows(timeline)));
}

/* The level before may also be low by chance. */
static double origin_peak_noise(const struct timeline *timeline)
{
    const double value = origin_peak(timeline);
    if (isnan(value))
        return NAN;
    const double before =
        origin_before(timeline) * (1 + 1 / sqrt(origin_requests(timeline->before)));
    return excess(timeline, value,
                  least_origin(timeline, first_changed_window(timeline), judged_windows(timeline)) /
                      before);
}

static double load_noise(const struct timeline *timeline, enum load_kind kind)
{
    return excess(timeline, worst_load(timeline, kind),
                  least_load(timeline, kind, judged_windows(timeline)));
}

/* Some node always has its fair share. */
static double peak_noise(const struct timeline *timeline)
{
    return fmin(load_noise(timeline, LOAD_VS_SHARE), worst_peak(timeline) - 1);
}

static double peak_vs_start_noise(const struct timeline *timeline)
{
    return load_noise(timeline, LOAD_VS_START);
}

static double max_load_noise(const struct timeline *timeline)
{
    return to_scale(timeline, load_noise(timeline, LOAD_PER_SECOND));
}

static double utilisation_noise(const struct timeline *timeline)
{
    return to_scale(timeline, load_noise(timeline, LOAD_VS_CAPACITY));
}

static double headroom_noise(const struct timeline *timeline)
{
    return timeline->cell->demand.total / (utilisation(timeline) - utilisation_noise(timeline)) -
           headroom(timeline);
}

#define NOISE_OF(what)                                                            \
    .better = NEITHER_IS_BETTER, .range = RANGE_FROM_ZERO, .charts = CHARTS_NONE, \
    .label = "noise in the " what, .axis = "noise in the " what,                  \
    .sentence = "How much worse chance alone may have made the " what ", at 95% confidence."

/* clang-format off */
const struct metric traffic_metrics[TRAFFIC_METRIC_COUNT] = {
    [TRAFFIC_HIT_RATE] = {
        "hit_rate", IN_TRAFFIC, UNIT_FRACTION, HIGHER_IS_BETTER, .of_run = hit_rate,
        .priority = 1,
        .over_time = "hit_rate",
        .clause = "the hit rate is {value}",
        .label = "hit rate",
        .axis = "hits (% of reads)",
        .sentence = "Hits over reads, in the whole run."},
    [TRAFFIC_ORIGIN_PEAK] = {
        "origin_peak", IN_TRAFFIC, UNIT_MULTIPLE, .of_run = origin_peak, .reference = 1,
        .noise = "origin_peak_noise",
        .needs_events = true, .needs_level = true,
        .over_time = "origin",
        .clause = "the database peaks at {value} its earlier load",
        .label = "relative database peak",
        .axis = "database load in the worst window (× the load before)",
        .sentence = "The origin's load in the worst window from the first event on, over its "
                    "level before that event."},
    [TRAFFIC_EXTRA_MISSES] = {
        "extra_misses", IN_TRAFFIC, UNIT_COUNT, .of_run = extra_misses, .range = RANGE_ANY,
        .needs_events = true,
        .label = "extra misses",
        .axis = "misses beyond a run without events",
        .sentence = "Misses beyond those of the same run with no event."},
    [TRAFFIC_RECOVERY_SECONDS] = {
        "recovery_seconds", IN_TRAFFIC, UNIT_SECONDS, .of_run = recovery_seconds,
        .needs_events = true, .needs_level = true,
        .label = "time to the first recovery",
        .axis = "time until one window's hit rate is back",
        .sentence = "The longest time from a change until one window's hit rate is back within "
                    "one point of its level before the first event, even if by chance."},
    [TRAFFIC_PEAK] = {
        "peak", IN_TRAFFIC, UNIT_MULTIPLE, .of_run = mean_peak, .reference = 1,
        .range = RANGE_FROM_ONE,
        .label = "peak load in an average window",
        .axis = "busiest node's requests (× fair share)",
        .sentence = "The mean over the windows of the busiest node's requests over its fair "
                    "share."},
    [TRAFFIC_FAILED] = {
        "failed", IN_TRAFFIC, UNIT_COUNT, .of_run = failed_in_all, .often_zero = true,
        .priority = 4,
        .clause = "{value} requests fail",
        .at_best = "fails the fewest requests",
        .label = "failed requests",
        .axis = "failed requests",
        .sentence = "Requests that went to a node which did not answer, in the whole run."},
    [TRAFFIC_STALE] = {
        "stale", IN_TRAFFIC, UNIT_COUNT, .of_run = stale_in_all, .often_zero = true,
        .priority = 3,
        .clause = "{value} stale values are served",
        .at_best = "serves the fewest stale values",
        .label = "stale values",
        .axis = "stale hits",
        .sentence = "Hits on a value that a write had replaced elsewhere, in the whole run."},
    [TRAFFIC_MISROUTED_SHARE] = {
        "misrouted_share", IN_TRAFFIC, UNIT_FRACTION, .of_run = misrouted_share, .often_zero = true,
        .priority = 3,
        .label = "misrouted requests",
        .axis = "misrouted (% of all requests)",
        .sentence = "The share of requests whose client had not yet learnt of the key's new node."},
    [TRAFFIC_MOVED_TOTAL] = {
        "moved_total", IN_TRAFFIC, UNIT_FRACTION, .of_run = keys_moved, .range = RANGE_FROM_ZERO,
        .counts_copies = true,
        .label = "keys moved in all",
        .axis = "keys moved over the run (% of all)",
        .sentence = "The sum over all steps of the fraction of keys that moved."},
    [TRAFFIC_EXTRA_ORIGIN] = {
        "extra_origin", IN_TRAFFIC, UNIT_COUNT, .of_run = extra_origin, .range = RANGE_ANY,
        .priority = 8, .needs_events = true,
        .over_time = "origin",
        .clause = "the database gets {value} extra requests",
        .at_best = "costs the database the fewest extra requests",
        .label = "extra database requests",
        .axis = "database requests beyond a run without events",
        .sentence = "Misses and failed requests beyond those of the same run with no event."},
    [TRAFFIC_ORIGIN] = {
        "origin", IN_TRAFFIC, UNIT_PER_SECOND, .of_run = worst_origin, .noise = "origin_noise",
        .priority = 9, .only_with_changes = true, .compared_with = "origin_before",
        .over_time = "origin",
        .clause = "the database peaks at {value}",
        .label = "database peak",
        .axis = "database requests a second, in the worst window",
        .sentence = "Misses and failed requests a second, in the worst window of the run."},
    [TRAFFIC_WORST_PEAK] = {
        "worst_peak", IN_TRAFFIC, UNIT_MULTIPLE, .of_run = worst_peak, .reference = 1,
        .range = RANGE_FROM_ONE, .noise = "peak_noise",
        .priority = 2,
        .over_time = "peak",
        .clause = "the busiest node reaches {value} its share",
        .label = "worst peak load",
        .axis = "busiest node's requests in the worst window (× fair share)",
        .sentence = "The busiest node's requests over its fair share, in the worst window."},
    [TRAFFIC_ORIGIN_BEFORE] = {
        "origin_before", IN_TRAFFIC, UNIT_PER_SECOND, NEITHER_IS_BETTER, .of_run = origin_before,
        .needs_events = true, .needs_level = true,
        .charts = CHARTS_NONE,
        .label = "level before the first event",
        .axis = "database requests a second, before the first event",
        .sentence = "Misses and failed requests a second, from time 0 to the first event."},
    [TRAFFIC_DRIFT] = {
        "drift", IN_TRAFFIC, UNIT_FRACTION, NEITHER_IS_BETTER, .of_run = drift, .range = RANGE_ANY,
        .needs_events = true, .needs_level = true, .often_zero = true,
        .charts = CHARTS_NONE,
        .label = "drift before the first event",
        .axis = "change in the database load before the first event (%)",
        .sentence = "How the origin's load changes from the first half of the windows before the "
                    "first event to the second half; 0 if chance explains the change."},
    [TRAFFIC_WARMUP_SECONDS] = {
        "warmup_seconds", IN_TRAFFIC, UNIT_SECONDS, NEITHER_IS_BETTER, .of_run = warmup_seconds,
        .applies = has_auto_warmup, .needs = "traffic.warmup: auto",
        .label = "warm-up time",
        .axis = "time until the hit rate is level",
        .sentence = "The length of the warm-up that warmup: auto chose."},
    [TRAFFIC_STEADY_RECOVERY_SECONDS] = {
        "steady_recovery_seconds", IN_TRAFFIC, UNIT_SECONDS, .of_run = steady_recovery_seconds,
        .priority = 5, .needs_events = true, .needs_level = true,
        .over_time = "hit_rate",
        .at_best = "recovers soonest",
        .clause = "the recovery time is {value}",
        .label = "recovery time",
        .axis = "time until the hit rate is back",
        .sentence = "The longest time from a change until the hit rate stays within one point "
                    "of its level before the first event."},
    [TRAFFIC_PENDING_SECONDS] = {
        "pending_seconds", IN_TRAFFIC, UNIT_SECONDS, NEITHER_IS_BETTER, .of_run = pending_seconds,
        .often_zero = true, .charts = CHARTS_NONE,
        .label = "time still needed",
        .axis = "time until every event has taken effect",
        .sentence = "How much longer the traffic must run to show the effect of every listed "
                    "event."},
    [TRAFFIC_PEAK_VS_START] = {
        "peak_vs_start", IN_TRAFFIC, UNIT_MULTIPLE, .of_run = peak_vs_start, .reference = 1,
        .noise = "peak_vs_start_noise", .charts = CHARTS_NONE,
        .over_time = "peak",
        .clause = "the busiest node reaches {value} its original share",
        .label = "peak over original share",
        .axis = "busiest node's requests in the worst window (× fair share at the start)",
        .sentence = "The most requests that a node answers in a window, over its fair share of "
                    "them at the start."},
    [TRAFFIC_EXTRA_ORIGIN_OF_CHANGES] = {
        "extra_origin_of_changes", IN_TRAFFIC, UNIT_COUNT, .of_run = extra_origin_of_changes,
        .applies = has_surges_and_changes, .needs = "a surge and another event",
        .range = RANGE_ANY, .needs_events = true,
        .over_time = "origin",
        .priority = 8,
        .clause = "the changes cost the database {value} extra requests",
        .label = "extra database requests from the changes",
        .axis = "database requests beyond a run with the surges alone",
        .sentence = "Misses and failed requests beyond those of the same run with no event but "
                    "the surges."},
    [TRAFFIC_ORIGIN_NOISE] = {
        "origin_noise", IN_TRAFFIC, UNIT_PER_SECOND, .of_run = origin_noise,
        NOISE_OF("load on the database")},
    [TRAFFIC_ORIGIN_PEAK_NOISE] = {
        "origin_peak_noise", IN_TRAFFIC, UNIT_MULTIPLE, .of_run = origin_peak_noise,
        .needs_events = true, .needs_level = true,
        NOISE_OF("peak load on the database")},
    [TRAFFIC_PEAK_NOISE] = {
        "peak_noise", IN_TRAFFIC, UNIT_MULTIPLE, .of_run = peak_noise,
        NOISE_OF("peak load")},
    [TRAFFIC_PEAK_VS_START_NOISE] = {
        "peak_vs_start_noise", IN_TRAFFIC, UNIT_MULTIPLE, .of_run = peak_vs_start_noise,
        NOISE_OF("peak against the start")},
    [TRAFFIC_MAX_LOAD] = {
        "max_load", IN_TRAFFIC, UNIT_PER_SECOND, .of_run = max_load, .noise = "max_load_noise",
        .applies = has_rate, .needs = "demand", .charts = CHARTS_NONE,
        .over_time = "peak",
        .clause = "the busiest node reaches {value}",
        .label = "highest load",
        .axis = "busiest node's requests a second, in the worst window",
        .sentence = "The most requests a second that a node answers in a window."},
    [TRAFFIC_UTILISATION] = {
        "utilisation", IN_TRAFFIC, UNIT_FRACTION, .of_run = utilisation, .alias = "utilization",
        .applies = has_rate_and_capacities, .needs = "nodes.capacity",
        .noise = "utilisation_noise", .range = RANGE_FROM_ZERO, .priority = 5,
        .over_time = "peak",
        .clause = "the fullest node reaches {value} of its capacity",
        .label = "utilisation",
        .axis = "load on the fullest node in the worst window (% of its capacity)",
        .sentence = "The highest load of any node over its capacity, in the worst window."},
    [TRAFFIC_HEADROOM] = {
        "headroom", IN_TRAFFIC, UNIT_PER_SECOND, HIGHER_IS_BETTER, .of_run = headroom,
        .applies = has_rate_and_capacities, .needs = "nodes.capacity",
        .noise = "headroom_noise",
        .clause = "the first node is full at a demand of {value}",
        .label = "headroom",
        .axis = "requests a second at which the first node is full",
        .sentence = "The demand at which the first node is full, in the worst window."},
    [TRAFFIC_MAX_LOAD_NOISE] = {
        "max_load_noise", IN_TRAFFIC, UNIT_PER_SECOND, .of_run = max_load_noise,
        .applies = has_rate, .needs = "demand",
        NOISE_OF("highest load")},
    [TRAFFIC_UTILISATION_NOISE] = {
        "utilisation_noise", IN_TRAFFIC, UNIT_FRACTION, .of_run = utilisation_noise,
        .applies = has_rate_and_capacities, .needs = "nodes.capacity",
        NOISE_OF("utilisation")},
    [TRAFFIC_HEADROOM_NOISE] = {
        "headroom_noise", IN_TRAFFIC, UNIT_PER_SECOND, .of_run = headroom_noise,
        .applies = has_rate_and_capacities, .needs = "nodes.capacity",
        NOISE_OF("headroom")},
};
/* clang-format on */

void compute_traffic_metrics(const struct timeline *timeline, double values[TRAFFIC_METRIC_COUNT])
{
    for (size_t i = 0; i < TRAFFIC_METRIC_COUNT; i++) {
        const struct metric *metric = &traffic_metrics[i];
        values[i] = metric_applies(metric, timeline->cell) ? metric->of_run(timeline) : NAN;
    }
}
