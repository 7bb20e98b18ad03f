/* The rules on how an event's settings combine. They go by the event's row, not by its name. */
#include "sim/input/experiment/check_events.h"

#include "sim/model/target.h"

static bool check_each(const struct event *event, const struct timing *timing,
                       struct hs_error *error)
{
    const char *name = event->type->name;
    if (!event->each)
        return !event->by_zone ||
               hs_reject(error,
                         "'by' goes with each, as in {%s: each, by: zone}; for one zone, write "
                         "{%s: all, zone: a}",
                         name, name);
    if (!event_has(event, EVENT_TAKES_EACH))
        return hs_reject(error,
                         "%s does not take each; write {%s: all}, or try nodes one by one with a "
                         "sweep: {%s: [node-0, node-1]}",
                         name, name, name);
    if (event->count > 0 || event->times > 1 || event->every > 0)
        return hs_reject(error,
                         "each tries every node once, so it takes no count, times or every; write "
                         "{%s: each}",
                         name);
    if (timing->mtbf > 0 && !timing->has_traffic)
        return hs_reject(
            error,
            "'%s: each' needs every node to be up, so it does not go with churn; run the two apart",
            name);
    return !timing->has_traffic ||
           hs_reject(error,
                     "'%s: each' undoes every loss at once, so traffic would never meet one; "
                     "remove traffic, or give each loss a run of its own with a sweep: {at: 60s, "
                     "%s: %s}",
                     name, name, event->by_zone ? "all, zone: [a, b]" : "[node-0, node-1]");
}

static bool check_owners(const struct event *event, struct hs_error *error)
{
    const char *name = event->type->name;
    if (!targets_owners(event))
        return !event->key || !chooses_nodes(event) ||
               hs_reject(error, "'key' goes with owners, as in {%s: owners, key: %.100s}", name,
                         event->key);
    return (event->count == 0 && !event->zone) ||
           hs_reject(error, "owners are all the nodes of one key, so they take no count or zone; "
                            "'replicas' says how many they are");
}

static bool check_repeats(const struct event *event, struct hs_error *error)
{
    const char *name = event->type->name;
    if (event->batch > 1 && event->count == 0 && !targets_all(event) && !targets_owners(event))
        return hs_reject(error,
                         "'%s: %s' is one node, so 'batch' has no effect; write %s: all, or choose "
                         "several with 'count'",
                         name, event->subject, name);
    if (event_has(event, EVENT_DOWN_AND_UP))
        return true;
    if (event->every > 0 && event->times == 0)
        return hs_reject(error, "'every' needs 'times', as in times: 4, every: 5m");
    if (event->times > 1 && (targets_name(event) || targets_all(event)))
        return hs_reject(error, "'%s: %s' can happen only once; to repeat, write %s with times",
                         name, event->subject, event->type->example);
    return true;
}

/* Whether the event may have a second round, and so needs to be told when that comes. */
static bool may_repeat(const struct event *event)
{
    if (event_has(event, EVENT_IN_BATCHES))
        return targets_all(event) || event->count > event->batch || event->copies > event->batch;
    return event->times > 1;
}

static bool check_intervals(const struct event *event, struct hs_error *error)
{
    const struct event_type *type = event->type;
    const bool lacks_interval = may_repeat(event) && event->every == 0 && !time_is_given(event->up);
    if (!event_has(event, EVENT_DOWN_AND_UP))
        return !lacks_interval ||
               hs_reject(error, "a repeated %s in time needs 'every', as in times: 4, every: 5m",
                         type->name);
    if (lacks_interval || !time_is_given(event->down))
        return hs_reject(error, "a %s in time needs 'down' and '%s', as in %s", type->name,
                         event_type_takes(type, "up") ? "up" : "every", type->example);
    if (event->every > 0 && event->down.mean > 0)
        return hs_reject(error, "a batch must be back before the next goes, so 'down' needs a "
                                "limit; write down: {min: 2s, max: 10s}");
    return event->every == 0 || event->down.max <= event->every ||
           hs_reject(error,
                     "'down' is longer than 'every', but a batch must be back before the next "
                     "goes; write every: %.10gs or more, and a larger 'batch' to go faster",
                     in_seconds(event->down.max));
}

static bool check_time(const struct event *event, nanos earliest, const struct timing *timing,
                       struct hs_error *error)
{
    if (event->at == NO_TIME)
        return hs_reject(error, "the event needs a time, as in {at: 60s, fail: first}, since there "
                                "is traffic, a duration, damping or another time");
    if (event->at < earliest)
        return hs_reject(error, "events must be in order of time, but %.10gs comes after %.10gs",
                         in_seconds(event->at), in_seconds(earliest));
    return check_intervals(event, error) &&
           check_event_ends(event, event->times ? event->times : 1, timing, error);
}

/* Whether `earlier` is still going on when `event` starts. */
static bool overlaps(const struct event *earlier, const struct event *event)
{
    const bool endless = event_has(earlier, EVENT_TRAFFIC_ONLY) && earlier->span == 0;
    return earlier->type == event->type && (endless || earlier->at + earlier->span > event->at);
}

/* A key follows one of two schemes at most, and surges share the requests between them. */
static bool check_overlaps(const struct event *first, const struct event *event,
                           struct hs_error *error)
{
    double share = event->share;
    if (!event_has(event, EVENT_CHANGES_SCHEME | EVENT_TRAFFIC_ONLY))
        return true;
    for (const struct event *earlier = first; earlier < event; earlier++) {
        if (!overlaps(earlier, event))
            continue;
        if (event_has(event, EVENT_CHANGES_SCHEME))
            return hs_reject(error, "an earlier %s is still under way; write at: %.10gs or later",
                             event->type->name, in_seconds(earlier->at + earlier->span));
        if (earlier->key_number == event->key_number)
            return hs_reject(error,
                             "'%s' is still surging; end the earlier surge first, with 'for'",
                             event->key);
        share += earlier->share;
    }
    return share <= 1 + 1e-12 ||
           hs_reject(error,
                     "with the surges that are still going on, this makes %s of the requests; "
                     "lower the shares, or end the earlier surges with 'for'",
                     format_quantity(UNIT_FRACTION, share).text);
}

bool check_event(const struct scenario *scenario, size_t index, struct hs_error *error)
{
    const struct event *event = &scenario->events[index];
    const struct timing *timing = &scenario->timing;
    return check_each(event, timing, error) && check_owners(event, error) &&
           check_repeats(event, error) &&
           (!timing->timed || check_time(event, index > 0 ? event[-1].at : 0, timing, error)) &&
           (!timing->timed || check_overlaps(scenario->events, event, error));
}
