/* Finds a run's factors in its specs and swept columns, and groups and names its cells by them. */
#include "sim/results/factors.h"

#include <math.h>
#include <string.h>

#include "schemes/base/number.h"
#include "schemes/registry.h"
#include "sim/input/experiment/reader.h"

enum { FEWEST_FOR_AN_AXIS = 3 };
#define DISPLAY_NAME_OPTION "as"
_Static_assert(1 + (int)MAX_SWEEPS <= (int)SCHEME_FACTOR, "each dimension needs a factor");

/* Specs. They are taken apart as text, since a scheme may be a plug-in that is not loaded. */

struct spec_option {
    const char *name, *value; /* NULL past the last option */
    const char *rest;         /* of the spec */
};

/* The option after the separator at `at`. Only a comma before another "name=" ends its value. */
static struct spec_option option_at(struct text_pool *pool, const char *at)
{
    if (!*at++)
        return (struct spec_option){.name = NULL};
    const char *end = at + strcspn(at, ",");
    while (*end && end[1 + strspn(end + 1, "abcdefghijklmnopqrstuvwxyz0123456789_")] != '=')
        end += 1 + strcspn(end + 1, ",");
    const size_t length = strcspn(at, "=,");
    const char *value = at + length + (at[length] == '=');
    return (struct spec_option){pool_printf(pool, "%.*s", (int)length, at),
                                pool_printf(pool, "%.*s", (int)(end - value), value), end};
}

static struct spec_option first_option(struct text_pool *pool, const char *spec)
{
    return option_at(pool, spec + strcspn(spec, ":"));
}

static const char *scheme_of(struct text_pool *pool, const char *spec)
{
    return pool_printf(pool, "%.*s", (int)strcspn(spec, ":"), spec);
}

/* NULL if the scheme is not built in, or has no such option. */
static const struct hs_option *declared_option(const char *spec, const char *name)
{
    for (size_t i = 0; hs_scheme_at(i); i++) {
        const char *scheme = hs_scheme_at(i)->name;
        if (strlen(scheme) == strcspn(spec, ":") && starts_with(spec, scheme))
            return hs_option_find(hs_scheme_at(i), name);
    }
    return NULL;
}

/* Wording */

static struct setting_wording word_option(struct text_pool *pool, const char *spec,
                                          const char *name)
{
    const struct hs_option *option = declared_option(spec, name);
    const struct hs_option_details details =
        option ? hs_option_details(option) : (struct hs_option_details){0};
    const char *caption = details.caption ? details.caption : name;
    const bool counts = details.caption && option->type == HS_COUNT;
    struct setting_wording wording = {
        caption, counts ? "" : pool_printf(pool, "%s ", strchr(caption, '(') ? name : caption),
        counts ? pool_printf(pool, " %s", caption) : "", .is_choice = true};
    if (details.cheaper != HS_NEITHER_IS_CHEAPER)
        wording.cheaper = details.cheaper == HS_LOWER_IS_CHEAPER ? CHEAPER_LOWER : CHEAPER_HIGHER;
    return wording;
}

/* A column without a wording goes by the last part of its path, unless that is a list's index. */
static struct setting_wording word_column(struct text_pool *pool, const char *column)
{
    const struct setting_wording *known = column_wording(column);
    struct setting_wording wording = known ? *known : (struct setting_wording){0};
    const char *key = strrchr(column, '.') ? strrchr(column, '.') + 1 : column;
    if (!wording.caption && !wording.before && !wording.after && isnan(value_number(key)))
        wording.before = pool_printf(pool, "%s ", key);
    wording.caption = wording.caption ? wording.caption : column;
    wording.before = wording.before ? wording.before : "";
    wording.after = wording.after ? wording.after : "";
    return wording;
}

const char *value_in_words(struct text_pool *pool, const struct setting_wording *wording,
                           const char *value)
{
    const char *after = wording->after ? wording->after : "";
    if (strcmp(value, "yes") == 0 || strcmp(value, "no") == 0)
        return pool_printf(pool, "%s%s", *value == 'n' ? "no " : "", wording->caption);
    const size_t length = strlen(after);
    const bool is_singular = strcmp(value, "1") == 0 && length > 0 && after[length - 1] == 's';
    const size_t digits = strspn(value, "0123456789");
    if (!value[digits] && digits > 3 && digits < 10)
        value = pool_printf(pool, "%s", grouped((uint64_t)value_number(value)).text);
    return pool_printf(pool, "%s%s%.*s", wording->before ? wording->before : "", value,
                       (int)length - is_singular, after);
}

static const char *with_details(struct text_pool *pool, const char *head, const char *details)
{
    return *head && *details ? pool_printf(pool, "%s (%s)", head, details)
                             : pool_join(pool, head, "", details);
}

const char *spec_in_words(struct text_pool *pool, const char *spec)
{
    const char *details = "";
    for (struct spec_option o = first_option(pool, spec); o.name; o = option_at(pool, o.rest)) {
        const struct setting_wording wording = word_option(pool, spec, o.name);
        if (strcmp(o.name, DISPLAY_NAME_OPTION) == 0)
            return o.value;
        details = pool_join(pool, details, ", ", value_in_words(pool, &wording, o.value));
    }
    return with_details(pool, scheme_of(pool, spec), details);
}

/* Listing */

double value_number(const char *value)
{
    double number = 0;
    nanos time = 0;
    if (hs_parse_number(value, &number))
        return number;
    if (parse_duration("", value, &time, NULL))
        return in_seconds(time);
    return parse_byte_rate("", value, &number, NULL) ? number : NAN;
}

size_t first_factor(factor_set set)
{
    return (size_t)__builtin_ctzll(set);
}

static size_t find_factor(const struct factors *factors, factor_set among, const char *name)
{
    for (; among; among &= among - 1) {
        const char *other = factors->items[first_factor(among)].name;
        if (other && strcmp(other, name) == 0)
            return first_factor(among);
    }
    return NO_FACTOR;
}

static bool add_factor(struct factors *factors, size_t index, const char *name)
{
    const size_t cells = factors->results->cell_count;
    factors->items[index] = (struct factor){name, word_column(factors->pool, name), UNIT_COUNT,
                                            pool_alloc(factors->pool, cells, sizeof(char *))};
    return !factors->pool->failed;
}

/* The factor of a spec's option, which is added if it is new. NO_FACTOR if there is no room. */
static size_t factor_of_option(struct factors *factors, const char *spec, const char *name)
{
    /* The columns of settings are not those of options, even if an option has such a name. */
    const factor_set columns = setting_row_find(name) ? 0 : FACTOR_BIT(SCHEME_FACTOR) - 1;
    size_t index = find_factor(factors, columns | factors->options, name);
    for (size_t i = SCHEME_FACTOR + 1; index == NO_FACTOR && i < FACTOR_LIMIT; i++)
        if (!factors->items[i].name && add_factor(factors, i, name))
            index = i;
    if (index != NO_FACTOR && !(factors->options & FACTOR_BIT(index))) {
        factors->items[index].wording = word_option(factors->pool, spec, name);
        factors->options |= FACTOR_BIT(index);
    }
    return index;
}

static const char *keep(struct factors *factors, struct result_reader *results, const char *text)
{
    const char *kept = result_reader_keep(results, text, factors->pool->error);
    factors->pool->failed |= !kept;
    return kept ? kept : "";
}

/* Takes a cell's values from its columns and its spec. For now, `telling` is the options given. */
static void take_values(struct factors *factors, struct result_reader *results, size_t cell)
{
    struct text_pool *pool = factors->pool;
    const char *spec = results->cells[cell].scheme;
    for (size_t i = 0; i < results->dimension_count; i++)
        factors->items[i].values[cell] = results->cells[cell].values[i];
    factors->items[SCHEME_FACTOR].values[cell] = keep(factors, results, scheme_of(pool, spec));
    for (struct spec_option o = first_option(pool, spec); o.name; o = option_at(pool, o.rest)) {
        const size_t index = factor_of_option(factors, spec, o.name);
        if (index == NO_FACTOR)
            continue;
        factors->items[index].values[cell] = keep(factors, results, o.value);
        factors->telling[cell] |= FACTOR_BIT(index);
    }
}

/* Gives the options that a spec leaves open their defaults, and notes what the factor is like. */
static void survey_factor(struct factors *factors, struct result_reader *results, size_t index)
{
    struct factor *factor = &factors->items[index];
    const struct setting_row *row = setting_row_find(factor->name);
    bool is_numeric = true;
    for (size_t cell = 0; cell < results->cell_count; cell++) {
        const char **value = &factor->values[cell];
        const struct hs_option *option =
            *value ? NULL : declared_option(results->cells[cell].scheme, factor->name);
        if (!*value)
            *value = keep(factors, results, option && option->initial ? option->initial : "");
        is_numeric &= !**value || !isnan(value_number(*value));
        factors->varying |= *value != factor->values[0] ? FACTOR_BIT(index) : 0;
    }
    factors->numeric |= is_numeric ? FACTOR_BIT(index) : 0;
    if (strcmp(factor->name, "plan") == 0 || starts_with(factor->name, "plans."))
        factors->plans |= FACTOR_BIT(index);
    factors->designed |= factor->wording.is_choice ? FACTOR_BIT(index) : factors->plans;
    if (strcmp(factor->name, "node_set") == 0)
        factors->implied = FACTOR_BIT(0);
    if (row && row->type == VALUE_DURATION)
        factor->unit = UNIT_SECONDS;
    if (row && row->type == VALUE_BYTE_RATE)
        factor->wording.caption =
            pool_printf(factors->pool, "%s (each second)", factor->wording.caption);
    if (row && is_numeric && results->cell_count > 0 && strchr(factor->values[0], 'B'))
        factor->unit = UNIT_BYTES;
}

/*
 * A name has the settings that vary, and the options that a spec gives and others do not. It has a
 * default only if that is a number which other specs of the scheme change. A name from `as` stands
 * for all the options that its cells share.
 */
static void choose_telling_factors(struct factors *factors)
{
    const size_t cells = factors->results->cell_count;
    const size_t alias = find_factor(factors, factors->options, DISPLAY_NAME_OPTION);
    const factor_set head =
        FACTOR_BIT(SCHEME_FACTOR) | (alias == NO_FACTOR ? 0 : FACTOR_BIT(alias));
    const struct groups schemes = group_items(factors, head, NULL, cells);
    factor_set *within = pool_alloc(factors->pool, schemes.count, sizeof *within);
    for (size_t cell = 0; within && cell < cells; cell++)
        within[schemes.of_item[cell]] |=
            differing_factors(factors, schemes.first_item[schemes.of_item[cell]], cell);
    factors->names_scheme = schemes.count > 1;
    for (size_t cell = 0; within && cell < cells; cell++) {
        const factor_set given = factors->telling[cell];
        const factor_set varying = within[schemes.of_item[cell]] & factors->options;
        factor_set options = varying & (given | factors->numeric);
        if (schemes.count > 1 && !(given & head))
            options |= given;
        factors->names_scheme |= varying && !options;
        factors->telling[cell] =
            (options | (factors->varying & ~factors->options & ~factors->implied)) & ~head;
    }
}

bool list_factors(struct factors *factors, struct result_reader *results, struct text_pool *pool)
{
    *factors = (struct factors){results, .pool = pool};
    factors->telling = pool_alloc(pool, results->cell_count, sizeof *factors->telling);
    add_factor(factors, SCHEME_FACTOR, "scheme");
    if (results->dimension_count > SCHEME_FACTOR)
        return hs_reject(pool->error, "summary.csv has more columns than any run writes");
    for (size_t i = 0; i < results->dimension_count; i++)
        add_factor(factors, i, results->dimensions[i]);
    for (size_t cell = 0; cell < results->cell_count && !pool->failed; cell++)
        take_values(factors, results, cell);
    for (size_t i = 0; i < FACTOR_LIMIT && !pool->failed; i++)
        if (factors->items[i].name)
            survey_factor(factors, results, i);
    if (!pool->failed)
        choose_telling_factors(factors);
    return !pool->failed;
}

/* Groups */

factor_set differing_factors(const struct factors *factors, size_t a, size_t b)
{
    factor_set found = 0;
    for (factor_set left = factors->varying; left; left &= left - 1) {
        const char *const *values = factors->items[first_factor(left)].values;
        found |= values[a] != values[b] ? FACTOR_BIT(first_factor(left)) : 0;
    }
    return found;
}

/* Equal values have equal addresses, so the addresses identify a group. */
struct groups group_items(const struct factors *factors, factor_set set,
                          const struct group_key *keys, size_t count)
{
    struct text_pool *pool = factors->pool;
    struct groups groups = {.of_item = pool_alloc(pool, count, sizeof *groups.of_item)};
    struct dictionary seen = {0};
    for (size_t i = 0; i < count && !pool->failed; i++) {
        const struct group_key key = keys ? keys[i] : (struct group_key){.cell = i};
        uintptr_t words[COUNT_OF(key.others) + FACTOR_LIMIT];
        size_t length = COUNT_OF(key.others);
        memcpy(words, key.others, sizeof key.others);
        for (factor_set left = set & factors->varying; left; left &= left - 1)
            words[length++] = (uintptr_t)factors->items[first_factor(left)].values[key.cell];
        uint32_t group = 0;
        pool->failed = !dictionary_add(
            &seen, (struct hs_key){(char *)words, length * sizeof *words}, &group, pool->error);
        groups.of_item[i] = group;
        size_t *first =
            group == groups.count ? POOL_PUSH(pool, groups.first_item, groups.count) : NULL;
        if (first)
            *first = i;
    }
    dictionary_free(&seen);
    groups.count = pool->failed ? 0 : groups.count;
    return groups;
}

/* Of equals the last is taken, since `nodes` comes first and suits series and panels. */
factor_set best_numeric_factor(const struct factors *factors, factor_set candidates,
                               const struct group_key *keys, size_t count)
{
    factor_set best = 0;
    size_t most = FEWEST_FOR_AN_AXIS;
    for (factor_set left = candidates & factors->numeric & factors->varying; left;
         left &= left - 1) {
        const size_t index = first_factor(left);
        const struct groups groups = group_items(factors, FACTOR_BIT(index), keys, count);
        size_t values = 0;
        for (const size_t *item = groups.first_item; item < groups.first_item + groups.count;
             item++)
            values += *factors->items[index].values[keys ? keys[*item].cell : *item] != '\0';
        if (values >= most) {
            best = FACTOR_BIT(index);
            most = values;
        }
    }
    return best;
}

/* Names */

/* A swept mapping stands in its column as "hot=10,share=0.3". */
static const char *factor_in_words(const struct factors *factors, size_t cell, size_t index)
{
    struct text_pool *pool = factors->pool;
    const struct factor *factor = &factors->items[index];
    const char *value = factor->values[cell];
    const bool is_mapping = strchr(value, '=') && !(factors->options & FACTOR_BIT(index)) &&
                            (setting_row_find(factor->name) || !column_wording(factor->name));
    if (!is_mapping)
        return value_in_words(pool, &factor->wording, value);
    const char *words = "";
    for (struct spec_option o = first_option(pool, pool_printf(pool, ":%s", value)); o.name;
         o = option_at(pool, o.rest))
        words = pool_join(pool, words, ", ", pool_join(pool, o.name, " ", o.value));
    return words;
}

/* The scheme's options come first. Only `in_full` gives values that go without saying. */
static const char *factors_in_words(const struct factors *factors, size_t cell, factor_set set,
                                    bool in_full)
{
    const char *words = "";
    const factor_set parts[] = {set & factors->options & SPEC_FACTORS,
                                set & factors->options & ~SPEC_FACTORS, set & factors->plans,
                                set & ~(factors->options | factors->plans | SPEC_FACTORS)};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        for (factor_set left = parts[i]; left; left &= left - 1) {
            const struct factor *factor = &factors->items[first_factor(left)];
            const char *value = factor->name ? factor->values[cell] : "";
            const char *unsaid = in_full ? NULL : factor->wording.unsaid;
            if (*value && !(unsaid && strcmp(value, unsaid) == 0))
                words = pool_join(factors->pool, words, ", ",
                                  factor_in_words(factors, cell, first_factor(left)));
        }
    }
    return words;
}

static const char *scheme_name(const struct factors *factors, size_t cell)
{
    const size_t alias = find_factor(factors, factors->options, DISPLAY_NAME_OPTION);
    const bool has_alias = alias != NO_FACTOR && *factors->items[alias].values[cell];
    return factors->items[has_alias ? alias : SCHEME_FACTOR].values[cell];
}

const char *name_by_factors(const struct factors *factors, size_t cell, factor_set set)
{
    const bool has_scheme = set & FACTOR_BIT(SCHEME_FACTOR);
    const char *head = has_scheme && factors->names_scheme ? scheme_name(factors, cell) : "";
    set &= has_scheme ? factors->telling[cell] : factors->varying;
    const factor_set design = factors->designed & ~FACTOR_BIT(0);
    return pool_join(
        factors->pool,
        with_details(factors->pool, head, factors_in_words(factors, cell, set & design, !*head)),
        ", ", factors_in_words(factors, cell, set & ~design, true));
}

const char *describe_shared(const struct factors *factors, size_t cell, factor_set set)
{
    struct text_pool *pool = factors->pool;
    const char *spec = factors->results->cells[cell].scheme;
    const char *name = set & FACTOR_BIT(SCHEME_FACTOR) ? scheme_name(factors, cell) : "";
    factor_set given = 0;
    for (struct spec_option o = first_option(pool, spec); o.name; o = option_at(pool, o.rest))
        given |= FACTOR_BIT(find_factor(factors, factors->options, o.name));
    if (name != factors->items[SCHEME_FACTOR].values[cell])
        given = 0;
    return pool_join(pool, factors_in_words(factors, cell, set & ~factors->options, false), ", ",
                     with_details(pool, name, factors_in_words(factors, cell, set & given, true)));
}

void make_names_distinct(struct text_pool *pool, const char **names, size_t count)
{
    struct dictionary seen = {0};
    for (size_t i = 0; i < count && !pool->failed; i++) {
        const uint32_t known = seen.count;
        uint32_t number = 0;
        pool->failed = !dictionary_add_text(&seen, names[i], &number, pool->error);
        if (number < known)
            names[i] = pool_printf(pool, "%s #%zu", names[i], i + 1);
    }
    dictionary_free(&seen);
}

const char *spec_without_sweeps(const struct factors *factors, size_t cell)
{
    struct text_pool *pool = factors->pool;
    const char *spec = factors->results->cells[cell].scheme;
    const char *options = "";
    for (struct spec_option o = first_option(pool, spec); o.name; o = option_at(pool, o.rest))
        if (find_factor(factors, factors->options, o.name) > SCHEME_FACTOR)
            options = pool_join(pool, options, ",", pool_printf(pool, "%s=%s", o.name, o.value));
    return pool_join(pool, scheme_of(pool, spec), ":", options);
}
