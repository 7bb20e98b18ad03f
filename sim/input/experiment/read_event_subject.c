/* One function for each kind of subject that is more than plain text. */
#include "sim/input/experiment/read_event_subject.h"

#include <string.h>

#include "sim/base/span.h"
#include "sim/input/experiment/read_cluster.h"
#include "sim/model/target.h"

/* A number stands for so many generated nodes, and anything else is one node's name. */
static bool read_new_nodes(struct event *event, struct hs_error *error)
{
    const char *text = event->subject;
    double number = 0;
    if (!hs_parse_number(text, &number))
        return true;
    event->subject = NULL;
    return hs_read_count(event->type->name, text, 1, MAX_NODES, &event->count, error);
}

/* The scheme gets the nodes and options that it would get in `schemes`, or in `diff`. */
static bool read_new_scheme(struct reader *reader, struct setting *given,
                            const struct cell_reading *reading, struct event *event)
{
    struct hs_spec *spec = hs_arena_alloc(reader->memory, 1, sizeof *spec, reader->error);
    const struct setting *item = spec ? reader_pick(reader, given) : NULL;
    if (!item || !read_scheme_spec(reader, item, spec))
        return false;
    const struct input *nodes =
        inputs_fit(reader->inputs, reading->given_nodes, spec, reader->error);
    if (!nodes || !inputs_keys_suit(reading->keys, spec, reader->error))
        return setting_blame(item, reader->error);
    event->spec = spec;
    event->subject = spec->text;
    event->nodes = &nodes->nodes.set;
    return true;
}

/* The number of the key that is called `name`, or the count of the keys if none is. */
static uint64_t find_key(const struct key_set *keys, const char *name)
{
    struct hs_key text = span_of(name);
    uint64_t number = 0;
    if (!keys->listed)
        return span_skip(&text, KEY_PREFIX) && span_number(text, &number) && number < keys->count
                   ? number
                   : keys->count;
    while (number < keys->count && (keys->listed[number].length != text.length ||
                                    memcmp(keys->listed[number].bytes, name, text.length) != 0))
        number++;
    return number;
}

/* A name that the cell's keys do not have is a new key, and the same one each time it is used. */
static void number_new_key(struct cell *cell, struct event *event)
{
    struct scenario *scenario = &cell->scenario;
    for (size_t i = 0; event->key && i < scenario->event_count; i++) {
        if (scenario->events[i].share > 0 && scenario->events[i].key &&
            strcmp(scenario->events[i].key, event->key) == 0) {
            event->key_number = scenario->events[i].key_number;
            return;
        }
    }
    event->key_number = cell->keys->count + scenario->new_key_count++;
}

static bool check_new_key(const struct cell *cell, const struct event *event,
                          struct hs_error *error)
{
    const struct hs_hash *hash = hs_spec_hash(&cell->spec);
    return !event->key || !hash->decimal || span_number(span_of(event->key), &(uint64_t){0}) ||
           hs_reject(error, "hash=%s takes only keys that are numbers; leave out 'key'",
                     hash->name);
}

static bool read_surge(struct reader *reader, struct cell *cell, struct event *event)
{
    struct hs_error *error = reader->error;
    if (!hs_parse_number(event->subject, &event->share) || !(event->share > 0) || event->share > 1)
        return hs_reject(error, "%s takes a share of the requests up to 100%%, as in %s",
                         event->type->name, event->type->example);
    event->key_number = event->key ? find_key(cell->keys, event->key) : cell->keys->count;
    if (event->key_number < cell->keys->count) {
        const struct key_weights weights = weigh_keys(cell->keys, cell->popularity);
        const double usual = share_of_key(&weights, event->key_number);
        return usual < event->share ||
               hs_reject(error,
                         "'%s' takes %s of the requests as it is; give a larger share, or leave "
                         "out 'key' for a new one",
                         event->key, format_quantity(UNIT_FRACTION, usual).text);
    }
    number_new_key(cell, event);
    return check_new_key(cell, event, error);
}

/* A mistyped key would go unnoticed, since any text has owners. */
static bool read_owned_key(struct reader *reader, const struct setting *item, struct cell *cell,
                           struct event *event)
{
    event->copies = cell_copies(cell);
    event->key_number = event->key ? find_key(cell->keys, event->key) : 0;
    if (!event->key || event->key_number < cell->keys->count)
        return true;
    if (cell->keys->listed)
        reader_notice(reader, NOTICE_WARNING, item,
                      "'%.100s' is not among the keys; the target is the nodes that it would have",
                      event->key);
    return check_new_key(cell, event, reader->error) || setting_blame(item, reader->error);
}

bool read_event_subject(struct reader *reader, const struct setting *item,
                        struct cell_reading *reading, struct event *event)
{
    const struct event_type *type = event->type;
    if (type->subject == SUBJECT_SCHEME)
        return read_new_scheme(reader, setting_find(item, type->name), reading, event);
    if (!read_text(reader, item, type->name, &event->subject))
        return false;
    if (type->subject == SUBJECT_NEW_NODES)
        return read_new_nodes(event, reader->error) || setting_blame(item, reader->error);
    if (type->subject == SUBJECT_SHARE)
        return read_surge(reader, &reading->cell, event) || setting_blame(item, reader->error);
    return !targets_owners(event) || read_owned_key(reader, item, &reading->cell, event);
}
