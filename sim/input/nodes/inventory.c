/* Reads the hosts of an Ansible inventory's group, with its children, and spells out ranges. */
#include <stdio.h>

#include "sim/input/format/setting.h"
#include "sim/input/nodes/syntaxes.h"

enum { LONGEST_HOST = 255, MOST_NESTED_GROUPS = 16, MOST_GROUPS = 1000 };

/* A heading such as [cache] or [cache:children]. An IPv6 address in brackets is none. */
static bool read_section(struct hs_key line, struct hs_key *group, struct hs_key *kind)
{
    struct hs_key word = take_word(&line);
    if (!span_skip(&word, "[") || word.length < 2 || word.bytes[--word.length] != ']' ||
        !(is_blank_or_comment(line) || starts_with_one_of(trimmed(line), ";")))
        return false;
    const struct hs_key name = span_cut(&word, ':');
    if (!is_made_of(name, LETTERS DIGITS "_-") || !has_any_of(name, LETTERS) ||
        (word.length > 0 && !span_is_among(word, "children vars")))
        return false;
    *group = name;
    *kind = word;
    return true;
}

static enum fit fit_inventory(const struct fit_request *file)
{
    struct hs_key unused;
    size_t sections = 0;
    for (size_t at = 0; at < file->sample->count; at++)
        sections += read_section(file->sample->lines[at], &unused, &unused);
    return sections > 0 && sections < file->sample->count ? FIT_YES : FIT_NO;
}

/* One line of an inventory that names a host or a child group. */
struct inventory_line {
    struct hs_key group, name, variables;
    size_t number;
    bool is_group;
};

struct inventory {
    struct rows *rows;
    struct inventory_line *members;
    size_t count;
    struct dictionary visited_groups;
    struct setting_builder tree;
    struct setting *hosts;
    struct hs_error *error;
};

static bool list_members(struct inventory *inventory, struct hs_key text, size_t lines_above)
{
    struct hs_key group = span_of("ungrouped");
    struct hs_key kind = span_of("");
    for (size_t number = lines_above + 1; text.length > 0; number++) {
        struct hs_key line = span_cut(&text, '\n');
        if (read_section(line, &group, &kind) || span_is(kind, "vars"))
            continue;
        const struct hs_key name = take_word(&line);
        if (name.length == 0 || name.bytes[0] == '#' || name.bytes[0] == ';')
            continue;
        if (!APPEND(
                &inventory->rows->memory, inventory->members, inventory->count, inventory->error,
                (struct inventory_line){group, name, line, number, .is_group = kind.length > 0}))
            return false;
    }
    return true;
}

/* [01:10], [1:9:2] or [a:f]. A first number with a leading zero sets the width. */
struct host_range {
    uint64_t first, last, step;
    int width;
    bool is_letters;
};

static bool read_range(struct hs_key text, struct host_range *range)
{
    const struct hs_key first = span_cut(&text, ':');
    const struct hs_key last = span_cut(&text, ':');
    *range = (struct host_range){.step = 1};
    if (text.length > 0 && (!span_number(text, &range->step) || range->step == 0))
        return false;
    range->is_letters = first.length == 1 && last.length == 1 && is_made_of(first, LETTERS) &&
                        is_made_of(last, LETTERS);
    if (range->is_letters) {
        range->first = (unsigned char)first.bytes[0];
        range->last = (unsigned char)last.bytes[0];
    } else if (!span_number(first, &range->first) || !span_number(last, &range->last)) {
        return false;
    }
    range->width = first.bytes[0] == '0' ? (int)first.length : 0;
    return range->first <= range->last;
}

static bool add_host(struct inventory *inventory, const struct inventory_line *line)
{
    struct setting_builder *tree = &inventory->tree;
    tree->line = line->number;
    const char *name = span_copy(tree->memory, line->name, tree->error);
    struct setting *host = name ? builder_add(tree, inventory->hosts, name, span_of("")) : NULL;
    struct hs_key rest = without_comment(line->variables);
    for (struct hs_key value; host && (value = take_word(&rest)).length > 0;) {
        const struct shown_text variable = shown(span_cut(&value, '='));
        host->kind = SETTING_MAP;
        host = builder_add(tree, host, variable.text, value) ? host : NULL;
    }
    return host != NULL;
}

bool expand_pattern(struct hs_key pattern, bool (*add)(void *context, struct hs_key name),
                    void *context, struct hs_error *error)
{
    struct hs_key after = pattern;
    const struct hs_key before = span_cut(&after, '[');
    struct host_range range;
    if (!span_has(after, ']') || !read_range(span_cut(&after, ']'), &range))
        return add(context, pattern);
    double names = 1;
    struct host_range other;
    for (struct hs_key rest = pattern; span_cut(&rest, '['), rest.length > 0;)
        names *= read_range(span_cut(&rest, ']'), &other)
                     ? (double)(other.last - other.first) / (double)other.step + 1
                     : 1;
    if (pattern.length > LONGEST_HOST || names > MAX_NODES)
        return hs_reject(error, "a host pattern has %d bytes at most, and a cluster %s nodes",
                         LONGEST_HOST, grouped(MAX_NODES).text);
    for (uint64_t value = range.first;; value += range.step) {
        char name[2 * LONGEST_HOST];
        if (range.is_letters)
            snprintf(name, sizeof name, "%.*s%c%.*s", (int)before.length, before.bytes, (int)value,
                     (int)after.length, after.bytes);
        else
            snprintf(name, sizeof name, "%.*s%0*" PRIu64 "%.*s", (int)before.length, before.bytes,
                     range.width, value, (int)after.length, after.bytes);
        if (!expand_pattern(span_of(name), add, context, error))
            return false;
        if (range.last - value < range.step)
            return true;
    }
}

static bool add_group(struct inventory *inventory, struct hs_key group, size_t depth)
{
    const uint32_t known = inventory->visited_groups.count;
    uint32_t number = 0;
    if (!dictionary_add(&inventory->visited_groups, group, &number, inventory->error))
        return false;
    if (depth > MOST_NESTED_GROUPS || known > MOST_GROUPS)
        return hs_reject(inventory->error, "a group has %d groups within it at most, %d deep",
                         MOST_GROUPS, MOST_NESTED_GROUPS);
    const bool is_all = span_is(group, "all");
    for (size_t i = 0; number == known && i < inventory->count; i++) {
        const struct inventory_line *member = &inventory->members[i];
        if (member->is_group
                ? is_same_text(member->group, group) &&
                      !add_group(inventory, member->name, depth + 1)
                : (is_all || is_same_text(member->group, group)) && !add_host(inventory, member))
            return false;
    }
    return true;
}

/* The group that the user named, or the only one that has hosts. */
static bool choose_group(const struct inventory *inventory, struct hs_key *chosen)
{
    const char *wanted = inventory->rows->headings.member;
    *chosen = span_of(wanted ? wanted : "all");
    const struct inventory_line *members = inventory->members;
    const struct inventory_line *latest = NULL;
    bool has_wanted = span_is(*chosen, "all");
    bool has_several = false;
    for (size_t i = 0; i < inventory->count; i++) {
        has_wanted |= is_same_text(members[i].group, *chosen);
        has_several |=
            !members[i].is_group && latest && !is_same_text(members[i].group, latest->group);
        latest = members[i].is_group ? latest : &members[i];
    }
    if (wanted ? has_wanted : !has_several)
        return true;
    hs_error_set(inventory->error, HS_ERROR_INPUT,
                 "this is an Ansible inventory%s%s%s; choose with %s from: all",
                 wanted ? " without the group '" : " with several groups", wanted ? wanted : "",
                 wanted ? "'" : "", inventory->rows->headings.member_flag);
    for (size_t i = 0; i < inventory->count; i++)
        if (i == 0 || !is_same_text(members[i].group, members[i - 1].group))
            hs_error_append(inventory->error, ", %s", shown(members[i].group).text);
    return false;
}

static bool open_inventory(struct rows *rows, struct hs_error *error)
{
    struct inventory inventory = {
        rows, .tree = {rows->source->name, &rows->memory, error, .is_file = true}, .error = error};
    const size_t lines_above = (size_t)rows->source->line;
    const char *text = source_document(rows->source, &rows->memory, error);
    inventory.hosts = text ? builder_add(&inventory.tree, NULL, NULL, span_of("")) : NULL;
    if (!inventory.hosts)
        return false;
    inventory.hosts->kind = SETTING_MAP;
    rows->has_patterns = true;
    struct hs_key group;
    const bool ok = list_members(&inventory, span_of(text), lines_above) &&
                    choose_group(&inventory, &group) && add_group(&inventory, group, 0);
    dictionary_free(&inventory.visited_groups);
    return ok ? open_document(rows, inventory.hosts, error)
              : hs_fail_within(error, "%s: ", rows->source->name);
}

DOCUMENT_SYNTAX(inventory_syntax, "an Ansible inventory", fit_inventory, open_inventory);
