/* Builds a tree of settings from JSON, so that each value has its line as those of YAML do. */
#include <string.h>

#include "sim/base/text.h"
#include "sim/input/format/fields.h"
#include "sim/input/format/yaml_in.h"

#define BARE_WORD LETTERS DIGITS "_.+-"

enum { MAX_JSON_VALUES = 5000000 };

struct json_reader {
    struct setting_builder tree;
    struct hs_key rest;
    char *room; /* as long as the text; a name stays here until its value is read */
    size_t values;
};

/* Skips white space and comments, and then takes `mark` if that is next. */
static bool skip_to(struct json_reader *r, const char *mark)
{
    for (const char *end = NULL; r->rest.length > 0;) {
        if (end && span_skip(&r->rest, end)) {
            r->tree.line += *end == '\n';
            end = NULL;
        } else if (end || starts_with_one_of(r->rest, " \t\r\n")) {
            r->tree.line += r->rest.bytes[0] == '\n';
            r->rest = span_after(r->rest, 1);
        } else if (starts_with_one_of(r->rest, "/#")) {
            end = span_skip(&r->rest, "/*") ? "*/" : "\n";
        } else {
            break;
        }
    }
    return span_skip(&r->rest, mark);
}

static bool reject_damage(struct json_reader *r)
{
    return builder_reject(&r->tree, "the JSON is damaged or cut short, at '%.20s'",
                          shown(span_cut(&r->rest, '\n')).text);
}

/* Takes a string or a bare word. */
static bool take_text(struct json_reader *r, char *room, struct hs_key *text)
{
    struct hs_key rest = r->rest;
    if (!starts_with_one_of(rest, "\"'"))
        *text = take_run_of(&rest, BARE_WORD);
    else if (!take_string(&rest, rest.bytes[0], room, text))
        return reject_damage(r);
    const bool is_empty = rest.length == r->rest.length;
    r->rest = rest;
    return !is_empty || reject_damage(r);
}

static bool read_value(struct json_reader *r, struct setting *parent, const char *key,
                       size_t depth);

/* Up to the mark that closes them, or to the end of the text if that is "". */
static bool read_members(struct json_reader *r, struct setting *parent, const char *closing,
                         size_t depth)
{
    while (!skip_to(r, closing) || (!*closing && r->rest.length > 0)) {
        struct hs_key name = span_of("");
        if (parent->kind == SETTING_MAP &&
            !(take_text(r, r->room, &name) &&
              (skip_to(r, ":") || skip_to(r, "=") || reject_damage(r))))
            return false;
        ((char *)memmove(r->room, name.bytes, name.length))[name.length] = '\0';
        if (!read_value(r, parent, parent->kind == SETTING_MAP ? r->room : NULL, depth))
            return false;
        skip_to(r, ",");
    }
    return true;
}

static bool read_value(struct json_reader *r, struct setting *parent, const char *key, size_t depth)
{
    const bool is_cast = skip_to(r, "tolist(") || skip_to(r, "toset(") || skip_to(r, "tomap(");
    const bool is_map = span_skip(&r->rest, "{");
    const bool is_text = !is_map && !span_skip(&r->rest, "[");
    const bool is_quoted = is_text && starts_with_one_of(r->rest, "\"'");
    struct hs_key text = span_of("");
    if (depth >= MAX_DOCUMENT_DEPTH || ++r->values > MAX_JSON_VALUES)
        return builder_reject(&r->tree,
                              "JSON has %s values at most, %d deep; for more, write one record a "
                              "line, as with jq -c '.[]'",
                              grouped(MAX_JSON_VALUES).text, MAX_DOCUMENT_DEPTH);
    if (is_text && !take_text(r, r->room + (key ? strlen(key) + 1 : 0), &text))
        return false;
    if (is_text && !is_quoted && !starts_with_one_of(text, "-" DIGITS) &&
        !span_is_among(text, "true false null none nan"))
        return reject_damage(r);
    struct setting *value = builder_add(&r->tree, parent, key, text);
    if (!value)
        return false;
    value->kind = is_text ? SETTING_TEXT : is_map ? SETTING_MAP : SETTING_LIST;
    value->is_quoted = is_quoted;
    return (is_text || read_members(r, value, is_map ? "}" : "]", depth + 1)) &&
           (!is_cast || skip_to(r, ")") || reject_damage(r));
}

struct setting *json_read_part(struct hs_key text, const char *name, size_t lines_above,
                               struct hs_arena *memory, struct hs_error *error)
{
    struct json_reader r = {{name, memory, error, true, .line = lines_above + 1},
                            text,
                            .room = hs_arena_alloc(memory, text.length + 2, 1, error)};
    struct setting *all = r.room ? builder_add(&r.tree, NULL, NULL, span_of("")) : NULL;
    if (!all)
        return NULL;
    skip_to(&r, "");
    all->kind = starts_with_one_of(r.rest, LETTERS) ? SETTING_MAP : SETTING_LIST;
    return !read_members(&r, all, "", 0) ? NULL : all->kind == SETTING_MAP ? all : only_or_all(all);
}
