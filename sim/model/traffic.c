/* Converts between times and request numbers, at a fixed rate or by a trace's clock. */
#include "sim/model/traffic.h"

#include <math.h>

#include "schemes/base/number.h"

int64_t first_request_at(const struct traffic *traffic, nanos time)
{
    if (!traffic->clock)
        return (int64_t)ceil(hs_snap_to_whole(in_seconds(time) * traffic->rate));
    return (int64_t)replay_count_before(traffic->clock, traffic->warmup + time) -
           traffic->warmup_requests;
}

double mean_rate(const struct traffic *traffic)
{
    return traffic->clock ? (double)first_request_at(traffic, traffic->duration) /
                                in_seconds(traffic->duration)
                          : traffic->rate;
}

bool is_still_spreading(const struct traffic *traffic, struct moment change, int64_t request,
                        double part)
{
    if (!traffic->clock)
        return (double)(request - change.request) <
               in_seconds(traffic->propagation) * traffic->rate * part;
    const uint64_t index = (uint64_t)(request + traffic->warmup_requests);
    return index < traffic->clock->length &&
           (double)(replay_time(traffic->clock, index) - traffic->warmup - change.time) <
               (double)traffic->propagation * part;
}
