/* The windows of a run, and the sums that the metrics of a window and of a run have in common. */
#include "sim/measure/timeline.h"

#include <math.h>

size_t count_windows(const struct traffic *traffic)
{
    return traffic ? (size_t)((traffic->duration - 1) / traffic->window) + 1 : 0;
}

double window_seconds(const struct traffic *traffic, size_t index, uint64_t requests)
{
    const double whole = in_seconds(traffic->window);
    const double left = in_seconds(traffic->duration - (nanos)index * traffic->window);
    if (left >= whole)
        return whole;
    /* A trace's last requests may be stamped with a second that has only just begun. */
    return fmin(whole, traffic->clock ? ceil(left) : fmax(left, (double)requests / traffic->rate));
}

/* A read that failed is a read, and no hit. A write is no read, whether or not it failed. */
double reads_of(const uint64_t *counts)
{
    return (double)(counts[COUNT_REQUESTS] - counts[COUNT_WRITES] - counts[COUNT_FAILED_WRITES]);
}

double hit_rate_of(const uint64_t *counts)
{
    const double reads = reads_of(counts);
    return reads > 0 ? (double)counts[COUNT_HITS] / reads : NAN;
}

double origin_requests(const uint64_t *counts)
{
    return (double)(counts[COUNT_MISSES] + counts[COUNT_FAILED]);
}

bool has_propagation(const struct cell *cell)
{
    return cell->traffic && cell->traffic->propagates;
}

bool has_surges_and_changes(const struct cell *cell)
{
    const struct scenario *scenario = &cell->scenario;
    return scenario_has(scenario, EVENT_TRAFFIC_ONLY) &&
           (scenario->step_count > 0 || scenario->timing.mtbf > 0);
}
