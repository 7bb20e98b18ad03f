/* Walks the sweeps of the settings, and reads single values out of mappings. */
#include "sim/input/experiment/reader.h"

#include <stdarg.h>
#include <string.h>
#include <strings.h>

#include "sim/base/array.h"

bool reader_next_cell(struct reader *reader)
{
    size_t count = reader->sweep_count;
    reader->sweep_count = 0;
    while (count-- > 0) {
        struct setting *sweep = reader->sweeps[count];
        if (++sweep->chosen < sweep->count)
            return true;
        sweep->chosen = 0;
    }
    return false;
}

const char *section_of(const struct setting *setting)
{
    while (setting->parent->parent)
        setting = setting->parent;
    return setting->key;
}

static const char *name_of(const struct setting *setting)
{
    while (setting->parent && setting->parent->kind == SETTING_LIST)
        setting = setting->parent;
    return setting->key ? setting->key : "an experiment";
}

static bool note_sweep(struct reader *reader, struct setting *list)
{
    if (list->count == 0)
        return setting_reject(list, reader->error, "the list for %s is empty", name_of(list));
    if (reader->sweep_count == MAX_SWEEPS)
        return setting_reject(list, reader->error, "at most %d settings can be swept", MAX_SWEEPS);
    list->swept = true;
    reader->sweeps[reader->sweep_count++] = list;
    return true;
}

struct setting *reader_sweep(struct reader *reader, struct setting *alternatives)
{
    return note_sweep(reader, alternatives) ? alternatives->items[alternatives->chosen] : NULL;
}

struct setting *reader_pick(struct reader *reader, struct setting *setting)
{
    while (setting && setting->kind == SETTING_LIST)
        setting = reader_sweep(reader, setting);
    return setting;
}

static bool check_text(struct reader *reader, const struct setting *setting)
{
    if (setting->kind == SETTING_MAP)
        return setting_reject(setting, reader->error,
                              "%s takes a plain value, but YAML reads braces as a mapping; if it "
                              "is text, quote it: \"{name}\"",
                              name_of(setting));
    return *setting->text ||
           setting_reject(setting, reader->error, "%s has no value", name_of(setting));
}

struct setting *reader_pick_text(struct reader *reader, struct setting *setting)
{
    setting = reader_pick(reader, setting);
    return setting && check_text(reader, setting) ? setting : NULL;
}

bool reader_check_keys(struct reader *reader, const struct setting *map, const char *const *known)
{
    if (map->kind != SETTING_MAP)
        return setting_reject(map, reader->error, "%s must be a mapping, such as {%s: ...}",
                              name_of(map), known[0]);
    for (size_t i = 0; i < map->count; i++) {
        size_t index = 0;
        if (!hs_choose("setting", map->items[i]->key, known, &index, reader->error))
            return setting_blame(map->items[i], reader->error);
    }
    return true;
}

/* Points `item` to the text under `key`, or to NULL if there is no such key. */
static bool find_text(struct reader *reader, const struct setting *map, const char *key,
                      const struct setting **item)
{
    struct setting *found = setting_find(map, key);
    *item = found ? reader_pick_text(reader, found) : NULL;
    return !found || *item;
}

bool read_text(struct reader *reader, const struct setting *map, const char *key,
               const char **value)
{
    const struct setting *item = NULL;
    const bool ok = find_text(reader, map, key, &item);
    if (item)
        *value = item->text;
    return ok;
}

bool parse_flag(const char *what, const char *text, bool *value, struct hs_error *error)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcasecmp(text, words[i]) == 0) {
            *value = i % 2 == 1;
            return true;
        }
    }
    return hs_reject(error, "%s must be yes or no, not '%s'", what, text);
}

bool read_choice(struct reader *reader, const struct setting *map, const char *key,
                 const char *const *choices, size_t *index)
{
    const struct setting *item = NULL;
    return find_text(reader, map, key, &item) &&
           (!item || hs_choose(key, item->text, choices, index, reader->error) ||
            setting_blame(item, reader->error));
}

bool read_count(struct reader *reader, const struct setting *map, const char *key, uint64_t min,
                uint64_t max, uint64_t *value)
{
    const struct setting *item = NULL;
    return find_text(reader, map, key, &item) &&
           (!item || hs_read_count(key, item->text, min, max, value, reader->error) ||
            setting_blame(item, reader->error));
}

bool read_duration(struct reader *reader, const struct setting *map, const char *key, nanos min,
                   nanos *value)
{
    const struct setting *item = NULL;
    if (!find_text(reader, map, key, &item))
        return false;
    if (item && !parse_duration(key, item->text, value, reader->error))
        return setting_blame(item, reader->error);
    return !item || *value >= min ||
           setting_reject(item, reader->error, "%s must be longer than 0s", key);
}

bool read_real(struct reader *reader, const struct setting *map, const char *key, double min,
               double max, double *value)
{
    const struct setting *item = NULL;
    return find_text(reader, map, key, &item) &&
           (!item || hs_read_real(key, item->text, min, max, value, reader->error) ||
            setting_blame(item, reader->error));
}

void reader_notice(struct reader *reader, enum notice_kind kind, const struct setting *item,
                   const char *format, ...)
{
    char text[400];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);

    const uint32_t given = reader->notices.count;
    uint32_t number = 0;
    struct hs_error ignored; /* without memory, a notice is merely repeated */
    if (!dictionary_add_text(&reader->notices, text, &number, &ignored) || number == given)
        reader->inputs->notice(kind, "%s: %s", item->origin, text);
}

struct input *reader_credit(struct reader *reader, struct setting *item, struct input *input)
{
    if (input)
        item->path = input->path;
    else
        (void)setting_blame(item, reader->error);
    return input;
}
