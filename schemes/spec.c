/* Reads specs, and keeps their values within struct hs_spec. */
#include "schemes/spec.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "schemes/base/number.h"
#include "schemes/extension.h"
#include "schemes/hash/catalog.h"
#include "schemes/libraries.h"
#include "schemes/registry.h"

#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyz0123456789_"
#define DISPLAY_OPTION "as"

/*
 * The options of a continued table have no place in `values`. Those that are set are kept in the
 * last third of `text`, as a list of strings that ends with an empty one. Each string is a byte
 * that holds the option's index plus one, with the flag GIVEN as in hs_value, and then the value.
 */
enum { TEXT_SIZE = HS_MAX_OPTIONS * HS_VALUE_SIZE, LIST_START = TEXT_SIZE * 2 / 3 };
enum { MOST_OPTIONS = 63, GIVEN = MOST_OPTIONS + 1 };

static bool read_value(const struct hs_option *option, const char *text, struct hs_value *value,
                       struct hs_error *error)
{
    if (strlen(text) >= sizeof value->text)
        return hs_reject(error, "%s may have %d bytes at most", option->name, HS_VALUE_SIZE - 1);
    snprintf(value->text, sizeof value->text, "%s", text);
    const bool names_hash = option->choices == hs_hash_names;
    if (!*text && !*option->initial && (option->type != HS_CHOICE || names_hash)) {
        value->number = option->type == HS_TEXT ? 0 : -1;
        return true;
    }

    uint64_t count = 0;
    size_t choice = 0;
    bool ok = true;
    switch (option->type) {
    case HS_COUNT:
        ok = hs_read_count(option->name, text, (uint64_t)option->min, (uint64_t)option->max, &count,
                           error);
        value->number = (double)count;
        break;
    case HS_REAL:
        ok = hs_read_real(option->name, text, option->min, option->max, &value->number, error);
        break;
    case HS_CHOICE:
        ok = names_hash ? hs_hash_choose(option->name, text, &choice, error)
                        : hs_choose(option->name, text, option->choices, &choice, error);
        value->number = (double)choice;
        break;
    case HS_TEXT:
        break;
    }
    return ok;
}

bool hs_spec_init(struct hs_spec *spec, const struct hs_scheme *scheme, struct hs_error *error)
{
    const size_t count = hs_option_count(scheme);
    if (!scheme->lookup || (scheme->bound && !scheme->walk))
        return hs_fail(error, "%s needs a lookup, and a walk if it has a bound", scheme->name);
    if (count > HS_MAX_OPTIONS || hs_option_at(scheme, MOST_OPTIONS))
        return hs_fail(error,
                       "%s may have %d options in its own table, and %d in all with "
                       "HS_MORE_OPTIONS",
                       scheme->name, HS_MAX_OPTIONS, MOST_OPTIONS);

    *spec = (struct hs_spec){.scheme = scheme};
    snprintf(spec->text, sizeof spec->text, "%s", scheme->name);
    const struct hs_option *option = NULL;
    for (size_t i = 0; (option = hs_option_at(scheme, i)); i++) {
        struct hs_value unkept;
        if (!read_value(option, option->initial, i < count ? &spec->values[i] : &unkept, error))
            return false;
    }
    return true;
}

/* The index of an option for hs_option_at(), or SIZE_MAX if the scheme has none of that name. */
static size_t index_of(const struct hs_scheme *scheme, const char *name)
{
    const struct hs_option *option = NULL;
    for (size_t i = 0; (option = hs_option_at(scheme, i)); i++)
        if (strcmp(option->name, name) == 0)
            return i;
    return SIZE_MAX;
}

/* Where the list holds the option's string, or else the empty string that ends the list. */
static size_t find_listed(const struct hs_spec *spec, size_t index)
{
    size_t at = LIST_START;
    while (spec->text[at] && (spec->text[at] & ~GIVEN) != (int)index + 1)
        at += strlen(spec->text + at) + 1;
    return at;
}

static bool too_long(struct hs_error *error)
{
    return hs_reject(error, "the options are too long; shorten their values");
}

static bool store(struct hs_spec *spec, size_t index, const struct hs_value *value,
                  struct hs_error *error)
{
    if (index < hs_option_count(spec->scheme)) {
        spec->values[index] = *value;
        return true;
    }
    char *old = spec->text + find_listed(spec, index);
    const size_t old_size = *old ? strlen(old) + 1 : 0;
    memmove(old, old + old_size, (size_t)(spec->text + TEXT_SIZE - old) - old_size);

    const size_t end = find_listed(spec, index);
    const size_t size = strlen(value->text) + 1;
    if (end + 1 + size >= TEXT_SIZE)
        return too_long(error);
    spec->text[end] = (char)((index + 1) | (value->given ? GIVEN : 0));
    memcpy(spec->text + end + 1, value->text, size);
    spec->text[end + 1 + size] = '\0';
    return true;
}

static bool append_to_text(struct hs_spec *spec, const char *option, const char *value,
                           struct hs_error *error)
{
    const bool has_list = hs_option_at(spec->scheme, hs_option_count(spec->scheme)) != NULL;
    const size_t size = has_list ? LIST_START : TEXT_SIZE;
    const size_t used = strlen(spec->text);
    if (used + strlen(option) + strlen(value) + sizeof ",=" > size)
        return too_long(error);
    snprintf(spec->text + used, size - used, "%c%s=%s", strchr(spec->text, ':') ? ',' : ':', option,
             value);
    return true;
}

/* The length of the name if `text` starts with "name=", and otherwise 0. */
static size_t option_name_length(const char *text)
{
    const size_t length = strspn(text, NAME_LETTERS);
    return text[length] == '=' ? length : 0;
}

static const char *after_comma(const char *comma)
{
    return comma + 1 + strspn(comma + 1, " ");
}

/* The first comma that "name=" follows, or NULL. Any other comma is part of a value. */
static const char *next_separator(const char *text)
{
    const char *comma = strchr(text, ',');
    while (comma && option_name_length(after_comma(comma)) == 0)
        comma = strchr(comma + 1, ',');
    return comma;
}

bool hs_display_name(const char *text, char name[HS_VALUE_SIZE])
{
    for (const char *at = strchr(text, ':'); at; at = next_separator(at + 1)) {
        const char *option = after_comma(at);
        if (strncmp(option, DISPLAY_OPTION "=", sizeof DISPLAY_OPTION) == 0) {
            const char *value = option + sizeof DISPLAY_OPTION;
            const char *end = next_separator(value);
            snprintf(name, HS_VALUE_SIZE, "%.*s", end ? (int)(end - value) : HS_VALUE_SIZE, value);
            return true;
        }
    }
    return false;
}

/* The display name is kept in the text alone, so it must read back from there unchanged. */
static bool set_display_name(struct hs_spec *spec, const char *name, struct hs_error *error)
{
    if (hs_display_name(spec->text, (char[HS_VALUE_SIZE]){0}))
        return hs_reject(error, DISPLAY_OPTION " is given twice");
    if (!*name || strlen(name) >= HS_VALUE_SIZE || next_separator(name))
        return hs_reject(error,
                         DISPLAY_OPTION " takes a name of 1 to %d bytes, in which no comma is "
                                        "followed by 'word='",
                         HS_VALUE_SIZE - 1);
    return append_to_text(spec, DISPLAY_OPTION, name, error);
}

static bool reject_unknown_option(const struct hs_scheme *scheme, const char *name,
                                  struct hs_error *error)
{
    const char *names[MOST_OPTIONS + 2] = {NULL};
    size_t count = 0;
    for (; hs_option_at(scheme, count); count++)
        names[count] = hs_option_at(scheme, count)->name;
    names[count] = DISPLAY_OPTION;
    hs_error_unknown(error, "option", name, names);
    return false;
}

static bool set_option(struct hs_spec *spec, const char *name, const char *text,
                       struct hs_error *error)
{
    const size_t index = index_of(spec->scheme, name);
    if (index == SIZE_MAX)
        return strcmp(name, DISPLAY_OPTION) == 0 ? set_display_name(spec, text, error)
                                                 : reject_unknown_option(spec->scheme, name, error);
    struct hs_value value = {.given = true};
    if (!read_value(hs_option_at(spec->scheme, index), text, &value, error))
        return false;
    if (hs_spec_given(spec, name))
        return hs_reject(error, "%s is given twice", name);
    return append_to_text(spec, name, text, error) && store(spec, index, &value, error);
}

bool hs_spec_set(struct hs_spec *spec, const char *option, const char *value,
                 struct hs_error *error)
{
    struct hs_spec changed = *spec;
    if (!set_option(&changed, option, value, error))
        return hs_fail_within(error, "%.*s: ", (int)strcspn(spec->text, ":"), spec->text);
    const struct hs_extension *extension = hs_extension_of(spec->scheme);
    changed.scheme = extension->variant ? extension->variant(&changed) : changed.scheme;
    *spec = changed;
    return true;
}

void hs_spec_attach(struct hs_spec *spec, const void *attachment)
{
    if (hs_option_count(spec->scheme) < HS_MAX_OPTIONS)
        memcpy(spec->values[HS_MAX_OPTIONS - 1].text, &attachment, sizeof attachment);
}

const void *hs_spec_attachment(const struct hs_spec *spec)
{
    const void *attachment = NULL;
    if (hs_option_count(spec->scheme) < HS_MAX_OPTIONS)
        memcpy(&attachment, spec->values[HS_MAX_OPTIONS - 1].text, sizeof attachment);
    return attachment;
}

static bool starts_known_option(const struct hs_scheme *scheme, const char *text)
{
    char name[HS_VALUE_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)option_name_length(text), text);
    return hs_option_find(scheme, name) || strcmp(name, DISPLAY_OPTION) == 0;
}

/* Ends `value` where the next option starts, and returns that option, or NULL after the last. */
static char *cut_value(const struct hs_scheme *scheme, const char *name, char *value)
{
    const struct hs_option *option = hs_option_find(scheme, name);
    const bool holds_commas = option && hs_option_details(option).holds_commas;
    const char *comma = next_separator(value);
    while (comma && holds_commas && !starts_known_option(scheme, after_comma(comma)))
        comma = next_separator(comma + 1);
    if (!comma)
        return NULL;
    value[comma - value] = '\0';
    return value + (after_comma(comma) - value);
}

/* Sets each option of "name=value,name=value", cutting the text up as it goes. */
static bool set_options(struct hs_spec *spec, char *options, struct hs_error *error)
{
    while (options) {
        char *value = options + strcspn(options, "=,");
        if (*value != '=')
            return hs_reject(error, "%.*s: write options as name=value, not '%.*s'",
                             (int)strcspn(spec->text, ":"), spec->text, (int)(value - options),
                             options);
        *value++ = '\0';
        char *next = cut_value(spec->scheme, options, value);
        if (!hs_spec_set(spec, options, value, error))
            return false;
        options = next;
    }
    return true;
}

/* Starts a spec under a library's name. What the library sets counts as its defaults. */
static bool init_library(struct hs_spec *spec, const struct hs_library *library,
                         struct hs_error *error)
{
    if (!hs_spec_parse(spec, library->spec, NULL, error))
        return false;
    snprintf(spec->text, LIST_START, "%s", library->name);
    for (size_t i = 0; i < HS_MAX_OPTIONS; i++)
        spec->values[i].given = false;
    for (char *listed = spec->text + LIST_START; *listed; listed += strlen(listed) + 1)
        *listed &= ~GIVEN;
    return true;
}

bool hs_spec_parse(struct hs_spec *spec, const char *text, const struct hs_scheme *const *extra,
                   struct hs_error *error)
{
    char name[TEXT_SIZE];
    if (strlen(text) >= sizeof name)
        return hs_reject(error, "a scheme spec may have %zu bytes at most", sizeof name - 1);
    snprintf(name, sizeof name, "%s", text);
    char *options = strchr(name, ':');
    if (options)
        *options++ = '\0';

    const struct hs_library *library = hs_scheme_among(name, extra) ? NULL : hs_library_find(name);
    if (library)
        return init_library(spec, library, error) && set_options(spec, options, error);
    const struct hs_scheme *scheme = hs_scheme_find(name, extra, error);
    return scheme && hs_spec_init(spec, scheme, error) && set_options(spec, options, error);
}

/* NULL unless the option is one of the scheme's own table. */
static const struct hs_value *find_value(const struct hs_spec *spec, const char *option)
{
    const struct hs_option *options = spec->scheme->options;
    for (size_t i = 0; options && options[i].name; i++)
        if (strcmp(options[i].name, option) == 0)
            return &spec->values[i];
    return NULL;
}

const char *hs_spec_text(const struct hs_spec *spec, const char *option)
{
    const struct hs_value *value = find_value(spec, option);
    if (value)
        return value->text;
    const size_t index = index_of(spec->scheme, option);
    if (index == SIZE_MAX)
        return NULL;
    const char *listed = spec->text + find_listed(spec, index);
    return *listed ? listed + 1 : hs_option_at(spec->scheme, index)->initial;
}

double hs_spec_number(const struct hs_spec *spec, const char *option)
{
    const struct hs_value *value = find_value(spec, option);
    if (value)
        return value->number;
    const struct hs_option *row = hs_option_find(spec->scheme, option);
    struct hs_value read = {0};
    return row && read_value(row, hs_spec_text(spec, option), &read, NULL) ? read.number : NAN;
}

bool hs_spec_given(const struct hs_spec *spec, const char *option)
{
    const struct hs_value *value = find_value(spec, option);
    if (value)
        return value->given;
    const size_t index = index_of(spec->scheme, option);
    return index != SIZE_MAX && (spec->text[find_listed(spec, index)] & GIVEN);
}

bool hs_spec_is(const struct hs_spec *spec, const char *option, const char *value)
{
    const char *text = hs_spec_text(spec, option);
    return text && strcmp(text, value) == 0;
}

struct hs_hasher hs_spec_hasher(const struct hs_spec *spec)
{
    if (spec->scheme->key_hasher)
        return spec->scheme->key_hasher(spec);
    const char *name = hs_spec_text(spec, "hash");
    return (struct hs_hasher){.hash = hs_hash_find(name ? name : HS_DEFAULT_HASH)};
}

const struct hs_hash *hs_spec_hash(const struct hs_spec *spec)
{
    return hs_spec_hasher(spec).hash;
}

bool hs_spec_has(const struct hs_spec *spec, unsigned traits)
{
    const struct hs_scheme *scheme = spec->scheme;
    const unsigned held =
        scheme->traits | (scheme->option_traits ? scheme->option_traits(spec) : 0);
    return (held & traits) == traits;
}
