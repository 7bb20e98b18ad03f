/* Reads one cell's values as the table of settings describes them. */
#include "sim/input/experiment/cell_reading.h"

#include <string.h>

/* A setting that was written at the wrong level is more likely than a typo that spells it. */
static bool check_level(struct reader *reader, const struct setting *item)
{
    const struct setting_row *match = setting_row_within(NULL, item->key);
    for (size_t i = setting_row_count; !match && i-- > 0;)
        if (strcmp(setting_row_key(&setting_rows[i]), item->key) == 0)
            match = &setting_rows[i];
    if (!match)
        return true;
    const struct setting_row *section = setting_row_section(match);
    return setting_reject(item, reader->error, "unknown setting '%s' here; it belongs %s%s",
                          item->key, section ? "under " : "at the top level",
                          section ? section->path : "");
}

bool check_section(struct reader *reader, const struct setting *map,
                   const struct setting_row *section)
{
    const char *known[MAX_SETTING_ROWS + 1] = {NULL};
    size_t count = 0;
    for (size_t i = 0; i < setting_row_count; i++)
        if (setting_row_section(&setting_rows[i]) == section)
            known[count++] = setting_row_key(&setting_rows[i]);
    for (size_t i = 0; map->kind == SETTING_MAP && i < map->count; i++)
        if (!setting_row_within(section, map->items[i]->key) && !check_level(reader, map->items[i]))
            return false;
    return reader_check_keys(reader, map, known);
}

/* A double cannot hold UINT64_MAX, and rounds it up to 2^64. */
static uint64_t as_count(double bound)
{
    return bound >= 0x1p64 ? UINT64_MAX : (uint64_t)bound;
}

/* "2G" is two billion keys, and "2GB" a size. */
static bool parse_capacity(const struct setting_row *row, const char *text,
                           struct cache_room *capacity, struct hs_error *error)
{
    const char *key = setting_row_key(row);
    if (strpbrk(text, "Bb"))
        return parse_size(key, text, &capacity->bytes, error);
    if (hs_read_count(key, text, as_count(row->min), as_count(row->max), &capacity->keys, error))
        return true;
    hs_error_append(error, "; or give a size, such as 2GB");
    return false;
}

/* Parses `text` into the row's field. Sections and verbatim settings have none. */
static bool parse_value(const struct setting_row *row, const char *text,
                        struct cell_reading *reading, struct hs_error *error)
{
    const char *key = setting_row_key(row);
    void *field = (char *)reading + row->offset;
    switch (row->type) {
    case VALUE_SECTION:
    case VALUE_VERBATIM:
        break;
    case VALUE_TEXT:
        *(const char **)field = text;
        break;
    case VALUE_FLAG:
        return parse_flag(key, text, field, error);
    case VALUE_CHOICE:
        return hs_choose(key, text, row->choices, field, error);
    case VALUE_COUNT:
        return hs_read_count(key, text, as_count(row->min), as_count(row->max), field, error);
    case VALUE_REAL:
        return hs_read_real(key, text, row->min, row->max, field, error);
    case VALUE_DURATION:
        return parse_duration(key, text, field, error) &&
               (*(nanos *)field >= (nanos)row->min ||
                hs_reject(error, "%s must be longer than 0s", key));
    case VALUE_SIZE:
        return parse_size(key, text, field, error);
    case VALUE_BYTE_RATE:
        return parse_byte_rate(key, text, field, error);
    case VALUE_CAPACITY:
        return parse_capacity(row, text, field, error);
    }
    return true;
}

/* Whether the value that was just read for this row makes trials differ. */
static bool is_random(const struct setting_row *row, const struct cell_reading *reading)
{
    const void *field = (const char *)reading + row->offset;
    if (!row->random)
        return false;
    if (row->type == VALUE_COUNT)
        return *(const uint64_t *)field > as_count(row->min);
    if (row->type == VALUE_DURATION)
        return *(const nanos *)field > (nanos)row->min;
    return row->type != VALUE_REAL || *(const double *)field > row->min;
}

/* The mapping that the row's setting would be in, or NULL if the cell has no such section. */
static const struct setting *map_of(const struct setting_row *row,
                                    const struct cell_reading *reading)
{
    const struct setting_row *section = setting_row_section(row);
    const struct setting *map = section ? reading->given[section - setting_rows] : reading->root;
    return map && map->kind == SETTING_MAP ? map : NULL;
}

static bool refuse_missing(struct reader *reader, const struct setting_row *row,
                           const struct cell_reading *reading)
{
    return setting_reject(map_of(row, reading), reader->error, "'%s' is missing, as in %s",
                          setting_row_key(row),
                          row->example ? row->example : setting_row_section(row)->example);
}

static bool is_word(const struct setting_row *row, const struct setting *item)
{
    return row->word && strcmp(item->text, row->word) == 0;
}

/* Returns the cell's item of the setting, parsed or checked. NULL is an error. */
static struct setting *read_item(struct reader *reader, const struct setting_row *row,
                                 struct setting *setting, struct cell_reading *reading)
{
    if (row->type == VALUE_VERBATIM)
        return setting;
    if (row->type == VALUE_SECTION) {
        struct setting *item = reader_pick(reader, setting);
        const bool is_plain = item && row->takes_text && item->kind == SETTING_TEXT;
        return is_plain || (item && check_section(reader, item, row)) ? item : NULL;
    }
    struct setting *item = reader_pick_text(reader, setting);
    if (!item || is_word(row, item) || parse_value(row, item->text, reading, reader->error))
        return item;
    if (row->word)
        hs_error_append(reader->error, "; or write %s", row->word);
    (void)setting_blame(item, reader->error);
    return NULL;
}

static bool read_row(struct reader *reader, const struct setting_row *row,
                     struct cell_reading *reading)
{
    const struct setting *map = map_of(row, reading);
    struct setting *setting = map ? setting_find(map, setting_row_key(row)) : NULL;
    if (!setting)
        return !map || !row->required || refuse_missing(reader, row, reading);
    if (row->needs && !given_setting(reading, row->needs))
        return setting_reject(setting, reader->error, "%s needs %s, as in %s", row->path,
                              row->needs, setting_row_find(row->needs)->example);
    struct setting *item = read_item(reader, row, setting, reading);
    reading->given[row - setting_rows] = item;
    reading->cell.has_random_setting |= item && is_random(row, reading);
    return item != NULL;
}

bool read_rows(struct reader *reader, struct cell_reading *reading)
{
    const struct setting_row *const end = setting_rows + setting_row_count;
    for (const struct setting_row *row = setting_rows; row < end; row++)
        if (row->initial && !parse_value(row, row->initial, reading, reader->error))
            return false;
    for (const struct setting_row *row = setting_rows; row < end; row++)
        if (!read_row(reader, row, reading))
            return false;
    return true;
}

struct setting *given_setting(const struct cell_reading *reading, const char *path)
{
    return reading->given[setting_row_find(path) - setting_rows];
}

bool given_as_word(const struct cell_reading *reading, const char *path)
{
    const struct setting *item = given_setting(reading, path);
    return item && is_word(setting_row_find(path), item);
}

bool require_setting(struct reader *reader, const struct cell_reading *reading, const char *path)
{
    return given_setting(reading, path) || refuse_missing(reader, setting_row_find(path), reading);
}
