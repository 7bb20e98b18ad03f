/* The metrics of timeline.csv, each of one window: first the formulas, then their rows. */
#include "sim/measure/timeline.h"

static double window_origin(const struct window *window)
{
    return origin_requests(window->counts) / window->seconds;
}

static double window_peak(const struct window *window)
{
    return window->peak;
}

static double live(const struct window *window)
{
    return (double)window->live;
}

static double window_hit_rate(const struct window *window)
{
    return hit_rate_of(window->counts);
}

/* Defines the formula of a metric that is simply one of the window's counts. */
#define COUNTER(function, kind)                         \
    static double function(const struct window *window) \
    {                                                   \
        return (double)window->counts[kind];            \
    }

COUNTER(requests, COUNT_REQUESTS)
COUNTER(hits, COUNT_HITS)
COUNTER(misses, COUNT_MISSES)
COUNTER(failed, COUNT_FAILED)
COUNTER(writes, COUNT_WRITES)
COUNTER(stale, COUNT_STALE)
COUNTER(misrouted, COUNT_MISROUTED)
COUNTER(client_hits, COUNT_CLIENT_HITS)
COUNTER(surging, COUNT_SURGE)

static bool has_surge(const struct cell *cell)
{
    return scenario_has(&cell->scenario, EVENT_TRAFFIC_ONLY);
}

static bool has_client_cache(const struct cell *cell)
{
    return cell->traffic && cell->traffic->client_cache > 0;
}

/* clang-format off */
const struct metric window_metrics[WINDOW_METRIC_COUNT] = {
    [WINDOW_LIVE] = {
        "live", IN_TIMELINE, UNIT_COUNT, HIGHER_IS_BETTER, .of_window = live,
        .charts = CHARTS_NONE,
        .label = "live nodes",
        .axis = "nodes in the clients' list",
        .sentence = "The nodes in the clients' list at the end of the window."},
    [WINDOW_REQUESTS] = {
        "requests", IN_TIMELINE, UNIT_COUNT, NEITHER_IS_BETTER, .of_window = requests,
        .combine = COMBINE_SUM,
        .label = "requests",
        .axis = "requests in a window",
        .sentence = "All requests: the sum of hits, misses, failed and writes."},
    [WINDOW_HITS] = {
        "hits", IN_TIMELINE, UNIT_COUNT, HIGHER_IS_BETTER, .of_window = hits,
        .combine = COMBINE_SUM,
        .charts = CHARTS_NONE,
        .label = "hits",
        .axis = "hits in a window",
        .sentence = "Reads that a cache answered."},
    [WINDOW_MISSES] = {
        "misses", IN_TIMELINE, UNIT_COUNT, .of_window = misses, .combine = COMBINE_SUM,
        .charts = CHARTS_NONE,
        .label = "misses",
        .axis = "misses in a window",
        .sentence = "Reads that the node did not have, and that went on to the origin."},
    [WINDOW_FAILED] = {
        "failed", IN_TIMELINE, UNIT_COUNT, .of_window = failed, .combine = COMBINE_SUM,
        .often_zero = true,
        .label = "failed requests",
        .axis = "failed requests in a window",
        .sentence = "Reads and writes that went to a node which did not answer."},
    [WINDOW_WRITES] = {
        "writes", IN_TIMELINE, UNIT_COUNT, NEITHER_IS_BETTER, .of_window = writes,
        .combine = COMBINE_SUM, .often_zero = true,
        .label = "writes",
        .axis = "writes in a window",
        .sentence = "Writes that reached their node."},
    [WINDOW_STALE] = {
        "stale", IN_TIMELINE, UNIT_COUNT, .of_window = stale, .combine = COMBINE_SUM,
        .often_zero = true,
        .label = "stale values served",
        .axis = "stale hits in a window",
        .sentence = "Hits on a value that a write had replaced elsewhere."},
    [WINDOW_PEAK] = {
        "peak", IN_TIMELINE, UNIT_MULTIPLE, .of_window = window_peak, .reference = 1,
        .label = "peak load",
        .axis = "busiest node's requests (× fair share)",
        .sentence = "The busiest node's requests in the window, over its fair share of them."},
    [WINDOW_MISROUTED] = {
        "misrouted", IN_TIMELINE, UNIT_COUNT, .of_window = misrouted, .applies = has_propagation,
        .combine = COMBINE_SUM, .often_zero = true,
        .needs = "propagation",
        .label = "requests sent to a former owner",
        .axis = "misrouted requests in a window",
        .sentence = "Requests whose client had not yet learnt of the key's new node."},
    [WINDOW_CLIENT_HITS] = {
        "client_hits", IN_TIMELINE, UNIT_COUNT, HIGHER_IS_BETTER, .of_window = client_hits,
        .applies = has_client_cache, .combine = COMBINE_SUM,
        .needs = "traffic.client_cache",
        .charts = CHARTS_NONE,
        .label = "hits in the client cache",
        .axis = "client cache hits in a window",
        .sentence = "Hits that the client cache answered, so that they reached no node."},
    [WINDOW_HIT_RATE] = {
        "hit_rate", IN_TIMELINE, UNIT_FRACTION, HIGHER_IS_BETTER, .of_window = window_hit_rate,
        .label = "hit rate",
        .axis = "hits (% of reads)",
        .sentence = "Hits over reads, counting the reads that failed."},
    [WINDOW_ORIGIN] = {
        "origin", IN_TIMELINE, UNIT_PER_SECOND, .of_window = window_origin,
        .label = "load on the database",
        .axis = "database (origin) requests a second",
        .sentence = "Misses and failed requests a second."},
    [WINDOW_SURGE] = {
        "surge_requests", IN_TIMELINE, UNIT_COUNT, NEITHER_IS_BETTER, .of_window = surging,
        .applies = has_surge, .combine = COMBINE_SUM, .often_zero = true,
        .needs = "a surge",
        .label = "requests for a surging key",
        .axis = "requests for a surging key in a window",
        .sentence = "Requests for a key while it surges."},
};
/* clang-format on */
