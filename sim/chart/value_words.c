/* Rounds figures, adds their units, and words ranges and lists of them for titles. */
#include "sim/chart/value_words.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "sim/base/array.h"
#include "sim/chart/chart.h"
#include "sim/output/rounding.h"

enum { MOST_LISTED = 4, LONGEST_LIST = 60 /* bytes */ };

const char *metric_words(struct text_pool *pool, const char *pattern, const char *measure)
{
    return pool_printf(pool, "%s", metric_text(pattern, measure, NULL).text);
}

static const char *with_unit(struct text_pool *pool, enum quantity_unit unit, double value,
                             bool exact)
{
    static const char *const suffixes[] = {
        [UNIT_MULTIPLE] = "×", [UNIT_FRACTION] = "%", [UNIT_COUNT] = "",
        [UNIT_BYTES] = " B",   [UNIT_SECONDS] = " s", [UNIT_PER_SECOND] = "/s",
    };
    static const char *const byte_suffixes[] = {" KB", " MB", " GB", " TB", " PB"};
    const char *suffix = suffixes[unit];
    value *= unit == UNIT_FRACTION ? 100 : 1;
    for (size_t i = 0; unit == UNIT_BYTES && value >= 1000 && i < COUNT_OF(byte_suffixes); i++) {
        value /= 1000;
        suffix = byte_suffixes[i];
    }
    const bool is_whole = fabs(value - round(value)) < 1e-9 && fabs(value) < 1000;
    const struct short_text number =
        exact || is_whole ? unrounded(is_whole ? round(value) : value)
                          : rounded_to(value, place_of_digits(value, fabs(value) < 1 ? 2 : 3));
    return pool_printf(pool, "%s%s", number.text, suffix);
}

const char *value_words(struct text_pool *pool, enum quantity_unit unit, double value)
{
    return with_unit(pool, unit, value, false);
}

const char *limit_words(struct text_pool *pool, enum quantity_unit unit, double value)
{
    return with_unit(pool, unit, value, true);
}

void add_value(struct text_pool *pool, struct named_values *values, double value, const char *name)
{
    struct named_value *added = isnan(value) ? NULL : POOL_PUSH(pool, values->items, values->count);
    if (added)
        *added = (struct named_value){value, name};
}

const struct named_value *extreme_value(struct named_values values, bool highest)
{
    const struct named_value *found = values.items;
    for (const struct named_value *q = values.items; q < values.items + values.count; q++)
        found = (highest ? q->value > found->value : q->value < found->value) ? q : found;
    return found;
}

double spread_between(struct named_values values)
{
    return values.count > 0
               ? extreme_value(values, true)->value - extreme_value(values, false)->value
               : -1;
}

/* A name of several parts would run into the commas of a title: "a, b, c" becomes "a (b, c)". */
static const char *bracketed(struct text_pool *pool, const char *name)
{
    const char *comma = strstr(name, ", ");
    return comma ? pool_printf(pool, "%.*s (%s)", (int)(comma - name), name, comma + 2) : name;
}

/* "5% with jump", or "5% with jump and 3 others" if more have that value once it is rounded. */
static const char *tied_words(struct text_pool *pool, struct named_values values,
                              const struct named_value *item, enum quantity_unit unit)
{
    const char *value = value_words(pool, unit, item->value);
    size_t others = 0;
    const char *other = "";
    for (const struct named_value *q = values.items; q < values.items + values.count; q++) {
        if (q != item && strcmp(value_words(pool, unit, q->value), value) == 0) {
            others++;
            other = q->name;
        }
    }
    const char *words = pool_join(pool, value, " with ", bracketed(pool, item->name));
    if (others == 1 && strlen(other) <= 12 && !strchr(other, ','))
        return pool_join(pool, words, " and ", other);
    return others ? pool_printf(pool, "%s and %zu more", words, others) : words;
}

const char *range_words(struct text_pool *pool, struct named_values values, enum quantity_unit unit,
                        bool higher_is_better)
{
    if (values.count == 0 || pool->failed)
        return "";
    const struct named_value *best = extreme_value(values, higher_is_better);
    const struct named_value *worst = extreme_value(values, !higher_is_better);
    const char *value = value_words(pool, unit, best->value);
    if (values.count == 1)
        return pool_join(pool, value, " with ", best->name);
    if (strcmp(value, value_words(pool, unit, worst->value)) == 0)
        return pool_printf(pool, "%s for %s", value, values.count == 2 ? "both" : "all");
    return pool_printf(pool, "%s, %s", tied_words(pool, values, best, unit),
                       tied_words(pool, values, worst, unit));
}

/* The length of a name without the number that it ends in, as "damping " of "damping 2s"; or 0. */
static size_t stem_length(const char *name)
{
    size_t length = strlen(name);
    while (length > 0 && !strchr(" =", name[length - 1]))
        length--;
    return isdigit((unsigned char)name[length]) ? length : 0;
}

const char *list_words(struct text_pool *pool, struct named_values values)
{
    size_t stem = values.count > 1 ? stem_length(values.items->name) : 0;
    for (size_t i = 1; i < values.count; i++)
        if (stem_length(values.items[i].name) != stem ||
            strncmp(values.items[i].name, values.items->name, stem) != 0)
            stem = 0;
    const char *list = "";
    for (size_t i = 0; i < values.count && values.count <= MOST_LISTED; i++) {
        const char *name = values.items[i].name + (i > 0 ? stem : 0);
        list = pool_list(pool, list, stem > 0 ? name : bracketed(pool, name), i, values.count);
    }
    return *list && strlen(list) <= LONGEST_LIST ? list : NULL;
}
