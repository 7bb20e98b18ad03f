/* What can be said about events from their rows and settings, without playing them. */
#include "sim/model/event.h"

#include <string.h>

const struct event_type *find_event_type(const char *name, size_t length)
{
    for (const struct event_type *type = event_types; type->name; type++)
        if (strlen(type->name) == length && strncmp(type->name, name, length) == 0)
            return type;
    return NULL;
}

bool event_type_takes(const struct event_type *type, const char *setting)
{
    for (size_t i = 0; i < MAX_EVENT_SETTINGS && type->settings[i]; i++)
        if (strcmp(type->settings[i], setting) == 0)
            return true;
    return false;
}

bool scenario_has(const struct scenario *scenario, unsigned flags)
{
    for (size_t i = 0; i < scenario->event_count; i++)
        if (event_has(&scenario->events[i], flags))
            return true;
    return false;
}

bool has_random_times(const struct event *event)
{
    return time_is_random(event->down) || time_is_random(event->up);
}

bool picks_requests(const struct event *event)
{
    return event->share > 0 || event->span > 0;
}

bool generates_names(const struct event *event)
{
    return event->new_identity || (event->type->subject == SUBJECT_NEW_NODES && event->count > 0);
}

bool check_event_ends(const struct event *event, uint64_t rounds, const struct timing *timing,
                      struct hs_error *error)
{
    const double longest_round = in_seconds(event->every) + in_seconds(event->span) +
                                 in_seconds(event->down.max + event->down.mean) +
                                 in_seconds(event->up.max + event->up.mean);
    if ((double)rounds * longest_round > in_seconds(LONGEST_TIME - event->at))
        return hs_reject(error, "the %s must end within 100 years", event->type->name);

    const nanos end = timing->end;
    const nanos period = event->every ? event->every : event->down.min + event->up.min;
    const nanos last_start = event->at + (nanos)(rounds - 1) * period;
    const nanos last = last_start + event->down.min + event->span;
    if (end == 0 || (last_start < end && last <= end))
        return true;
    return hs_reject(
        error, "the event %s at %.10gs%s, past the end of the %s at %.10gs; make %sduration longer",
        last > event->at ? "ends" : "is", in_seconds(last),
        has_random_times(event) ? " at the earliest" : "", timing->has_traffic ? "traffic" : "run",
        in_seconds(end), timing->has_traffic ? "traffic." : "");
}

/* The nodes of the start, and those that join it. */
static uint64_t count_machines(const struct scenario *scenario, const struct node_set *start)
{
    uint64_t count = start->count;
    for (size_t i = 0; i < scenario->event_count && count < MAX_NODES; i++) {
        const struct event *event = &scenario->events[i];
        if (event->type->subject == SUBJECT_NEW_NODES && !event->nodes)
            count += event->subject ? 1 : event->count * event->times;
    }
    return count < MAX_NODES ? count : MAX_NODES;
}

double expected_churn(const struct scenario *scenario, const struct node_set *start)
{
    const struct timing *timing = &scenario->timing;
    if (timing->mtbf == 0)
        return 0;
    return 2 * (double)count_machines(scenario, start) * (double)timing->end / (double)timing->mtbf;
}

size_t count_most_nodes(const struct scenario *scenario, const struct node_set *start)
{
    size_t listed = 0;
    for (size_t i = 0; i < scenario->event_count; i++)
        if (scenario->events[i].nodes && scenario->events[i].nodes->count > listed)
            listed = scenario->events[i].nodes->count;
    const uint64_t count = count_machines(scenario, start) + listed;
    return count < MAX_NODES ? (size_t)count : MAX_NODES;
}
