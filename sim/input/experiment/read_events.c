/* Turns the items of a list into events, by the rows of the event table. */
#include "sim/input/experiment/read_events.h"

#include <string.h>

#include "sim/input/experiment/check_events.h"
#include "sim/input/experiment/demand.h"
#include "sim/input/experiment/read_event_subject.h"
#include "sim/model/scheduler.h"

#define TRAFFIC_EXAMPLE "traffic: {rate: 10000, duration: 300s, cache: 20000}"

static const struct event_setting *find_event_setting(const char *name)
{
    const struct event_setting *row = event_settings;
    while (row->name && strcmp(row->name, name) != 0)
        row++;
    return row->name ? row : NULL;
}

static bool reject_unknown_event(struct reader *reader, const struct setting *item)
{
    const struct setting *unknown = NULL;
    for (size_t i = 0; !unknown && i < item->count; i++)
        if (!find_event_setting(item->items[i]->key))
            unknown = item->items[i];
    if (!unknown)
        return setting_reject(item, reader->error,
                              "an event is written like 'join: 1' or {fail: random, count: 2}");
    size_t count = 0;
    while (event_types[count].name)
        count++;
    const char **names = hs_arena_alloc(reader->memory, count + 1, sizeof *names, reader->error);
    if (!names)
        return false;
    for (size_t i = 0; i < count; i++)
        names[i] = event_types[i].name;
    hs_error_unknown(reader->error, "event", unknown->key, names);
    return setting_blame(unknown, reader->error);
}

static bool read_type(struct reader *reader, const struct setting *item, struct event *event)
{
    for (const struct event_type *type = event_types; type->name; type++) {
        if (!setting_find(item, type->name))
            continue;
        if (event->type)
            return setting_reject(item, reader->error,
                                  "%s and %s are two events; start each with its own '- '",
                                  event->type->name, type->name);
        event->type = type;
    }
    if (!event->type)
        (void)reject_unknown_event(reader, item);
    return event->type != NULL;
}

/* A setting of another kind of event is no typo, so the message says where it belongs. */
static bool reject_misplaced(struct reader *reader, const struct setting *given,
                             const struct event_type *type)
{
    hs_error_set(reader->error, HS_ERROR_INPUT, "%s takes no '%s', which goes with", type->name,
                 given->key);
    const char *separator = " ";
    for (const struct event_type *other = event_types; other->name; other++) {
        if (event_type_takes(other, given->key)) {
            hs_error_append(reader->error, "%s%s", separator, other->name);
            separator = ", ";
        }
    }
    hs_error_append(reader->error, "; it takes at");
    for (size_t i = 0; i < MAX_EVENT_SETTINGS && type->settings[i]; i++)
        hs_error_append(reader->error, ", %s", type->settings[i]);
    return setting_blame(given, reader->error);
}

static bool check_keys(struct reader *reader, const struct setting *item,
                       const struct event_type *type)
{
    const char *known[MAX_EVENT_SETTINGS + 3] = {type->name, "at"};
    memcpy(known + 2, type->settings, sizeof type->settings);
    for (size_t i = 0; i < item->count; i++) {
        const char *key = item->items[i]->key;
        if (type->subject == SUBJECT_SCHEME && strchr(key, '='))
            return setting_reject(item->items[i], reader->error,
                                  "YAML splits {...} at every comma, so quote the whole spec: "
                                  "{%s: \"%s,%s\"}",
                                  type->name, setting_find(item, type->name)->text, key);
        if (find_event_setting(key) && strcmp(key, "at") != 0 && !event_type_takes(type, key))
            return reject_misplaced(reader, item->items[i], type);
    }
    return reader_check_keys(reader, item, known);
}

/* Reads "5s", {min: 2s, max: 40s} or {mean: 5s}. */
static bool read_random_time(struct reader *reader, struct setting *setting,
                             struct random_time *time)
{
    const char *name = setting->key;
    const struct setting *item = reader_pick(reader, setting);
    if (!item)
        return false;
    if (item->kind != SETTING_MAP) {
        if (!parse_duration(name, item->text, &time->max, reader->error))
            return setting_blame(item, reader->error);
        time->min = time->max;
        return time->max > 0 ||
               setting_reject(item, reader->error, "%s must be longer than 0s", name);
    }
    if (!reader_check_keys(reader, item, (const char *const[]){"min", "max", "mean", NULL}))
        return false;
    if (item->count != (setting_find(item, "mean") ? 1 : 2))
        return setting_reject(item, reader->error,
                              "%s is a time such as 5s, {min: 2s, max: 40s} or {mean: 5s}", name);
    return read_duration(reader, item, "min", 0, &time->min) &&
           read_duration(reader, item, "max", 1, &time->max) &&
           read_duration(reader, item, "mean", 1, &time->mean) &&
           (time->min <= time->max ||
            setting_reject(item, reader->error,
                           "%s has a min above its max; write {min: %.10gs, max: %.10gs}", name,
                           in_seconds(time->max), in_seconds(time->min)));
}

/* `item` must have the setting. */
static bool read_setting(struct reader *reader, const struct setting *item,
                         const struct event_setting *row, struct event *event)
{
    void *value = (char *)event + row->offset;
    size_t choice = 0;
    switch (row->type) {
    case EVENT_SETTING_COUNT:
        return read_count(reader, item, row->name, 1, row->max, value);
    case EVENT_SETTING_WEIGHT:
        return read_real(reader, item, row->name, MIN_WEIGHT, MAX_WEIGHT, value);
    case EVENT_SETTING_TEXT:
        return read_text(reader, item, row->name, value);
    case EVENT_SETTING_MOMENT:
        return read_duration(reader, item, row->name, 0, value);
    case EVENT_SETTING_TIME:
        return read_duration(reader, item, row->name, 1, value);
    case EVENT_SETTING_RANDOM_TIME:
        return read_random_time(reader, setting_find(item, row->name), value);
    case EVENT_SETTING_CHOICE:
        if (!read_choice(reader, item, row->name, row->choices, &choice))
            return false;
        *(bool *)value = choice > 0;
    }
    return true;
}

static bool read_settings(struct reader *reader, const struct setting *item,
                          const struct cell *cell, struct event *event)
{
    for (const struct event_setting *row = event_settings; row->name; row++) {
        const struct setting *given = setting_find(item, row->name);
        if (given && row->needs_traffic && !cell->traffic)
            return setting_reject(given, reader->error,
                                  "'%s' needs traffic; leave it out, or add " TRAFFIC_EXAMPLE,
                                  row->name);
        if (given && !read_setting(reader, item, row, event))
            return false;
    }
    return true;
}

/* Keeps the setting that the event's label ends with as text. It is a weight or a name. */
static bool note_outcome(struct reader *reader, const struct setting *item, struct event *event)
{
    const struct event_type *type = event->type;
    if (!type->outcome)
        return true;
    const struct event_setting *row = find_event_setting(type->outcome);
    if (!row || !setting_find(item, row->name))
        return setting_reject(item, reader->error, "%s needs '%s', as in %s", type->name,
                              type->outcome, type->example);
    const void *value = (const char *)event + row->offset;
    event->outcome =
        row->type == EVENT_SETTING_TEXT
            ? *(const char *const *)value
            : hs_arena_printf(reader->memory, reader->error, "%.9g", *(const double *)value);
    return event->outcome != NULL;
}

static bool check_needs_traffic(struct reader *reader, const struct setting *item,
                                const struct cell *cell, const struct event_type *type)
{
    return cell->traffic || !(type->flags & EVENT_TRAFFIC_ONLY) ||
           setting_reject(item, reader->error,
                          "%s needs traffic; add " TRAFFIC_EXAMPLE
                          ", or for a steady load write popularity: {hot: 1, share: 20%%}",
                          type->name);
}

static bool read_capacity(struct reader *reader, const struct setting *item,
                          const struct node_set *nodes, struct event *event)
{
    struct figure load;
    if (!event->capacity_text)
        return true;
    if (!parse_load("capacity", event->capacity_text, &load, reader->error))
        return setting_blame(item, reader->error);
    event->capacity = load.value;
    return (nodes->capacities && nodes->capacity_unit == load.unit) ||
           setting_reject(item, reader->error,
                          "the other nodes need a capacity in the same unit, as in nodes: {count: "
                          "12, capacity: %s}",
                          event->capacity_text);
}

static bool read_event(struct reader *reader, const struct setting *item,
                       struct cell_reading *reading, struct event *event)
{
    *event = (struct event){.origin = item->origin, .at = NO_TIME, .batch = 1};
    return read_type(reader, item, event) && check_keys(reader, item, event->type) &&
           check_needs_traffic(reader, item, &reading->cell, event->type) &&
           read_settings(reader, item, &reading->cell, event) &&
           read_capacity(reader, item, reading->cell.nodes, event) &&
           read_event_subject(reader, item, reading, event) && note_outcome(reader, item, event);
}

static bool is_each(const char *name)
{
    return name && strcmp(name, "each") == 0;
}

/* As with the other words for nodes, a node that is really called "each" wins. */
static void mark_what_ifs(struct event *events, struct cell *cell)
{
    for (struct event *event = events; event < events + cell->scenario.event_count; event++) {
        if (is_each(event->to) ||
            (is_each(event->subject) && event->type->subject == SUBJECT_NEW_NODES))
            return;
        event->each = chooses_nodes(event) && is_each(event->subject);
        for (size_t i = 0; event->each && i < cell->nodes->count; i++)
            event->each = !is_each(cell->nodes->nodes[i].name);
        cell->scenario.has_what_ifs |= event->each;
    }
}

static bool mentions_time(const struct event *event)
{
    return event->at != NO_TIME || event->every > 0 || time_is_given(event->down) ||
           time_is_given(event->up);
}

/* Checks the events, and then gives `at` and `times` their defaults. */
static bool complete_events(struct event *events, struct scenario *scenario, struct hs_error *error)
{
    for (size_t i = 0; i < scenario->event_count; i++)
        scenario->timing.timed |= mentions_time(&events[i]);
    for (size_t i = 0; i < scenario->event_count; i++) {
        if (!check_event(scenario, i, error))
            return hs_fail_within(error, "%s: ", events[i].origin);
        events[i].at = scenario->timing.timed ? events[i].at : 0;
        events[i].times = events[i].times ? events[i].times : 1;
    }
    return true;
}

bool read_events(struct reader *reader, const struct setting *list, struct cell_reading *reading)
{
    struct scenario *scenario = &reading->cell.scenario;
    if (list->kind == SETTING_MAP || *list->text)
        return setting_reject(list, reader->error, "events is a list; start each with '- '");
    struct event *events =
        hs_arena_alloc(reader->memory, list->count, sizeof *events, reader->error);
    if (!events)
        return false;
    scenario->events = events;
    for (size_t i = 0; i < list->count; i++, scenario->event_count++) {
        const struct setting *item = reader_pick(reader, list->items[i]);
        if (!item || !read_event(reader, item, reading, &events[i]))
            return false;
    }
    mark_what_ifs(events, &reading->cell);
    if (!complete_events(events, scenario, reader->error))
        return false;
    count_steps(scenario, reading->cell.nodes);
    return scenario->step_count <= MAX_STEPS ||
           setting_reject(list, reader->error, "the events may make %s steps at most",
                          grouped(MAX_STEPS).text);
}
