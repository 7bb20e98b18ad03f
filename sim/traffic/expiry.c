/* Turns the TTL into ticks, and gives values in an automatic warm-up their ages. */
#include "sim/traffic/expiry.h"

/* The ticks after which `time` has passed in full. */
static int64_t ticks_in(const struct traffic *traffic, nanos time)
{
    return traffic->clock ? time : first_request_at(traffic, time);
}

static double trace_rate(const struct traffic *traffic)
{
    const struct replay *clock = traffic->clock;
    return clock ? (double)clock->length / in_seconds(replay_time(clock, clock->length - 1))
                 : traffic->rate;
}

struct expiry expiry_new(const struct traffic *traffic, const struct key_weights *weights)
{
    const int64_t ttl = ticks_in(traffic, traffic->ttl);
    return (struct expiry){
        .ttl = traffic->ttl > 0 && ttl == 0 ? 1 : ttl,
        .staggered_until = traffic->auto_warmup ? ticks_in(traffic, traffic->warmup / 2) : 0,
        .clock = traffic->clock,
        .first_request = first_request_at(traffic, -traffic->warmup),
        .weights = weights,
        .requests_in_ttl = trace_rate(traffic) * in_seconds(traffic->ttl),
    };
}

/* A number from 0 to 1 that is spread evenly over the keys, in another way for each multiplier. */
static double scatter(uint64_t key, uint64_t multiplier)
{
    return (double)((key + 1) * multiplier) * 0x1p-64;
}

/*
 * Caches that start empty would expire their popular keys all at once, in waves one TTL apart.
 * In caches that have run for long, a key that is read n times in a TTL is present with the chance
 * n / (1 + n), and then has anything from none to all of the TTL left. So in the first half of an
 * automatic warm-up, that share of the keys expires as if it had been present at the start.
 */
int64_t expiry_after_miss(const struct expiry *expiry, uint64_t key, int64_t now)
{
    if (now < expiry->staggered_until && now < expiry->ttl) {
        const double reads = expiry->requests_in_ttl * share_of_key(expiry->weights, key);
        const bool was_present = scatter(key, UINT64_C(0x91e10da5c79e7b1d)) < reads / (1 + reads);
        const int64_t end =
            (int64_t)(scatter(key, UINT64_C(0xc13fa9a902a6328f)) * (double)expiry->ttl);
        if (was_present && now < end)
            return end;
    }
    return now + expiry->ttl;
}
