/* Takes what `traffic` and `transfer` leave out from the key file, and checks the result. */
#include "sim/input/experiment/read_traffic.h"

#include <math.h>

#include "sim/traffic/warmup.h"

static bool has_own_popularity(const struct cell *cell)
{
    return cell->keys->listed && cell->popularity.kind == POPULARITY_UNIFORM;
}

static uint64_t requests_in(const struct key_set *keys)
{
    uint64_t total = keys->requests ? 0 : keys->count;
    for (uint64_t i = 0; keys->requests && i < keys->count; i++)
        total += keys->requests[i];
    return total;
}

/* A key file says how long the run is, unless a shorter duration is given. */
static bool fit_to_file(struct reader *reader, const struct setting *map,
                        const struct key_set *keys, struct traffic *traffic)
{
    const int64_t total = (int64_t)(traffic->replayed ? keys->order->length : requests_in(keys));
    const bool warms_from_file = traffic->replayed || !traffic->auto_warmup;
    const int64_t counted =
        total + (warms_from_file ? first_request_at(traffic, -traffic->warmup) : 0);
    if (counted <= 0)
        return setting_reject(map, reader->error,
                              "the warm-up uses up all %s requests of the key file",
                              grouped((uint64_t)total).text);
    const double seconds = fmin((double)counted / traffic->rate, in_seconds(LONGEST_TIME));
    nanos end = llround(seconds * (double)SECOND);
    while (first_request_at(traffic, end) > counted)
        end--;
    if (traffic->duration == 0 || end < traffic->duration)
        traffic->duration = end;
    return true;
}

static void announce_warmup(struct reader *reader, const struct setting *item,
                            const struct traffic *traffic, struct warmup warmup)
{
    static const char *const reasons[] = {
        [WARM_WHEN_FULL] = "the caches are full",
        [WARM_WHEN_EXPIRED] = "the first entries expire",
        [WARM_WHEN_KEYS_SEEN] = "nearly all requests are for keys seen before",
    };
    const struct short_text length = format_quantity(UNIT_SECONDS, in_seconds(traffic->warmup));
    if (warmup.end == WARM_AT_HALF_OF_TRACE)
        reader_notice(reader, NOTICE_WARNING, item,
                      "the warm-up takes %s, half of the trace, and the caches are still filling "
                      "then; use a longer trace or a smaller cache",
                      length.text);
    else
        reader_notice(reader, NOTICE_INFO, item, "the warm-up takes %s, since %s after about %s",
                      length.text, reasons[warmup.end],
                      format_quantity(UNIT_SECONDS, warmup.seconds_to_end).text);
}

/* Works out `warmup: auto`, and tells the user. The traffic must have its rate or its clock. */
static bool settle_warmup(struct reader *reader, struct cell_reading *reading)
{
    struct traffic *traffic = &reading->traffic;
    const struct setting *item = given_setting(reading, "traffic.warmup");
    struct warmup warmup = {0};
    traffic->auto_warmup = given_as_word(reading, "traffic.warmup");
    traffic->least_warmup = traffic->warmup;
    if (!traffic->auto_warmup)
        return true;
    if (!find_warmup(&reading->cell, traffic, &warmup, reader->error))
        return false;
    if (warmup.seconds > in_seconds(LONGEST_TIME))
        return setting_reject(
            item, reader->error,
            "at this rate the caches would not be warm in 100 years; give a time");
    traffic->warmup = llround(warmup.seconds * (double)SECOND);
    traffic->least_warmup = llround(warmup.least_seconds * (double)SECOND);
    announce_warmup(reader, item, traffic, warmup);
    return true;
}

/* Without a rate, the requests come at a trace's own times, and the run ends with the last. */
static bool follow_clock(struct reader *reader, struct cell_reading *reading)
{
    const struct setting *map = given_setting(reading, "traffic");
    const struct replay *order = reading->cell.keys->order;
    struct traffic *traffic = &reading->traffic;
    const nanos last = replay_time(order, order->length - 1);
    if (last == 0 || last > LONGEST_TIME)
        return setting_reject(map, reader->error,
                              "the trace's times span %s; give a rate, as in rate: 10000",
                              last == 0 ? "no time" : "more than 100 years");
    traffic->clock = order;
    if (!settle_warmup(reader, reading))
        return false;
    if (last < traffic->warmup)
        return setting_reject(map, reader->error, "the warm-up uses up all %s of the trace",
                              format_quantity(UNIT_SECONDS, in_seconds(last)).text);
    traffic->warmup_requests = (int64_t)replay_count_before(order, traffic->warmup);
    const nanos end = last - traffic->warmup + 1;
    if (traffic->duration == 0 || end < traffic->duration)
        traffic->duration = end;
    return true;
}

static bool settle_length(struct reader *reader, struct cell_reading *reading)
{
    const struct setting *map = given_setting(reading, "traffic");
    const struct key_set *keys = reading->cell.keys;
    struct traffic *traffic = &reading->traffic;
    if (traffic->replayed && keys->order->times && !given_setting(reading, "traffic.rate"))
        return follow_clock(reader, reading);
    if (!require_setting(reader, reading, "traffic.rate") || !settle_warmup(reader, reading))
        return false;
    if (in_seconds(traffic->duration + traffic->warmup) * traffic->rate > MAX_TRAFFIC_REQUESTS)
        return setting_reject(map, reader->error, "a trial has %g requests at most",
                              MAX_TRAFFIC_REQUESTS);
    if (!has_own_popularity(&reading->cell))
        return require_setting(reader, reading, "traffic.duration");
    return (!traffic->replayed && traffic->duration > 0) || fit_to_file(reader, map, keys, traffic);
}

static bool fit_to_keys(struct reader *reader, struct cell_reading *reading)
{
    const struct setting *map = given_setting(reading, "traffic");
    const struct key_set *keys = reading->cell.keys;
    struct traffic *traffic = &reading->traffic;
    if (keys->count == 0)
        return setting_reject(map, reader->error, "traffic needs keys, but there are 0");
    traffic->replayed = has_own_popularity(&reading->cell) && !keys->counted;
    traffic->own_writes =
        traffic->replayed && keys->order->has_writes && !given_setting(reading, "traffic.writes");
    if (!settle_length(reader, reading))
        return false;
    return traffic->duration / traffic->window <= MAX_WINDOWS ||
           setting_reject(map, reader->error,
                          "a trial has %s windows at most; set a longer 'window'",
                          grouped(MAX_WINDOWS).text);
}

/* A cache in bytes holds so many values of one size, or else as many of a trace's as fit. */
static bool settle_cache(struct reader *reader, struct cell_reading *reading)
{
    const struct setting *cache = given_setting(reading, "traffic.cache");
    const struct setting *value_size = given_setting(reading, "traffic.value_size");
    const double bytes = reading->cache.bytes;
    struct traffic *traffic = &reading->traffic;
    if (bytes == 0) {
        traffic->cache = reading->cache.keys;
        return !value_size || cache->parent->swept || given_setting(reading, "transfer") ||
               setting_reject(value_size, reader->error,
                              "value_size has no effect, since cache: %s counts keys; give the "
                              "cache in bytes, as in cache: 2GB, or leave value_size out",
                              cache->text);
    }
    if (!value_size && reading->cell.keys->mean_size == 0)
        return setting_reject(cache, reader->error,
                              "a cache of %s needs the size of a value; add value_size: 1KB, or "
                              "use keys that have sizes, or give a number of keys",
                              cache->text);
    if (value_size && reading->value_size > bytes)
        return setting_reject(cache, reader->error,
                              "a cache of %s cannot hold one value of %s; make it larger, or write "
                              "cache: 0 for no cache",
                              cache->text, value_size->text);
    traffic->sized_by_key = !value_size;
    const double room = value_size ? hs_snap_to_whole(bytes / reading->value_size) : bytes;
    traffic->cache = (uint64_t)fmin(room, 0x1p62);
    return true;
}

bool settle_transfer(struct reader *reader, struct cell_reading *reading)
{
    struct cell *cell = &reading->cell;
    const struct setting *handoff = given_setting(reading, "handoff");
    if (handoff && given_setting(reading, "transfer.handoff"))
        return setting_reject(handoff, reader->error, "'handoff' is given twice");
    struct transfer *transfer = &cell->transfer;
    if (!given_setting(reading, "transfer"))
        return true;
    if (transfer->size == 0)
        transfer->size = reading->value_size;
    transfer->by_key = transfer->size == 0;
    if (reading->demand && cell->demand.unit == UNIT_BYTES)
        transfer->data = cell->demand.total;
    if (transfer->by_key)
        transfer->size = cell->keys->mean_size;
    else if (given_setting(reading, "sizes"))
        reader_notice(reader, NOTICE_WARNING, given_setting(reading, "transfer"),
                      "transfers take every value to have %s, and not its own size; leave that "
                      "setting out to go by 'sizes'",
                      format_exactly(UNIT_BYTES, transfer->size).text);
    return transfer->size > 0 || transfer->data > 0 ||
           require_setting(reader, reading, "transfer.size");
}

static bool check_duration(struct reader *reader, const struct cell_reading *reading)
{
    const struct cell *cell = &reading->cell;
    const struct setting *churn = given_setting(reading, "churn");
    if (!churn)
        return true;
    if (cell->scenario.timing.end == 0)
        return setting_reject(churn, reader->error,
                              "churn needs traffic or a duration, as in duration: 365d");
    return expected_churn(&cell->scenario, cell->nodes) <= MAX_STEPS / 2.0 ||
           setting_reject(churn, reader->error, "churn would make more than %s steps",
                          grouped(MAX_STEPS / 2).text);
}

bool settle_traffic(struct reader *reader, struct cell_reading *reading)
{
    struct cell *cell = &reading->cell;
    struct timing *timing = &cell->scenario.timing;
    timing->has_traffic = given_setting(reading, "traffic") != NULL;
    timing->timed = timing->has_traffic || timing->damping > 0 || timing->end > 0;
    if (!timing->has_traffic)
        return check_duration(reader, reading);
    if (timing->end > 0)
        return setting_reject(
            given_setting(reading, "duration"), reader->error,
            "the traffic sets the length of this run, so 'duration' belongs under traffic");
    if (!settle_cache(reader, reading) || !fit_to_keys(reader, reading))
        return false;
    reading->traffic.propagates = given_setting(reading, "propagation") != NULL;
    timing->end = reading->traffic.duration;
    cell->traffic =
        hs_arena_copy(reader->memory, &reading->traffic, 1, sizeof reading->traffic, reader->error);
    return cell->traffic && check_duration(reader, reading);
}
