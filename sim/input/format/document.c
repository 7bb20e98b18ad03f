/* Finds the list that a document holds, within wrappers such as kubectl's "items". */
#include "sim/input/format/document.h"

#include <string.h>

#include "sim/base/figure.h"

enum { PATH_SIZE = 256 };

/* What a list of nodes or keys is commonly called, among other lists beside it. */
#define NODE_LISTS "nodes servers hosts instances members endpoints subsets"
#define LIST_NAMES                                                                               \
    "items nodes servers hosts instances members addresses endpoints targets keys buckets hits " \
    "results rows records data value all children services"

struct field_walk {
    field_visitor *visit;
    void *context;
    char path[PATH_SIZE];
};

/* Cloud tags, and Kubernetes's conditions and addresses, are pairs that act as members. */
static const struct setting *value_of_pair(const struct setting *item, const char **name)
{
    static const char *const pairs[][2] = {
        {"Key", "Value"}, {"type", "status"}, {"type", "address"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        if (setting_find(item, pairs[i][0]) && setting_find(item, pairs[i][1])) {
            *name = setting_find(item, pairs[i][0])->text;
            return setting_find(item, pairs[i][1]);
        }
    }
    return item;
}

static bool walk_fields(struct field_walk *walk, const struct setting *setting, const char *name,
                        size_t length, bool is_listed)
{
    if (length + 1 + strlen(name) >= PATH_SIZE)
        return true;
    length = (size_t)(stpcpy(stpcpy(walk->path + length, length && *name ? "." : ""), name) -
                      walk->path);
    const bool is_null = !setting->is_quoted && span_is_among(setting_span(setting), "null ~");
    if (setting->kind == SETTING_TEXT)
        return is_null || walk->visit(walk->context, walk->path, setting_span(setting), is_listed);
    /* Prometheus gives a time with each value. */
    if (strcmp(walk->path, "value") == 0 && setting->kind == SETTING_LIST && setting->count == 2 &&
        is_figure(setting->items[0]))
        return walk_fields(walk, setting->items[1], "sample", length, is_listed);
    bool ok = true;
    for (size_t i = 0; ok && i < setting->count; i++) {
        const struct setting *item = setting->items[i];
        const char *key = setting->kind == SETTING_MAP ? item->key : "";
        item = setting->kind == SETTING_MAP ? item : value_of_pair(item, &key);
        ok = walk_fields(walk, item, key, length,
                         is_listed || (setting->kind == SETTING_LIST && item->count > 0));
    }
    return ok;
}

bool visit_fields(const struct setting *setting, const char *start, field_visitor *visit,
                  void *context)
{
    return walk_fields(&(struct field_walk){visit, .context = context}, setting, start, 0, false);
}

bool is_figure(const struct setting *setting)
{
    return parse_figure(setting_span(setting), ',', &(struct figure){0});
}

/* Failing records with the main heading, any will do, so that the user is told their fields. */
enum search_goal { NAMED_RECORDS, MAPPED_ENTRIES, ANY_RECORDS };

struct entry_search {
    struct rows *rows;
    struct document_entries *found;
    enum search_goal goal;
    struct hs_error *error;
    bool has_member; /* the one that the user chose */
};

static bool add_items(struct entry_search *s, const struct setting *parent)
{
    for (size_t i = 0; i < parent->count; i++)
        if (!APPEND(&s->rows->memory, s->found->items, s->found->count, s->error,
                    (struct document_entry){parent->items[i], parent->kind == SETTING_MAP}))
            return false;
    return true;
}

static bool is_no_main_field(void *context, const char *path, struct hs_key text, bool is_listed)
{
    (void)text;
    const struct headings *headings = context;
    struct hs_key rest = span_of(path);
    return is_listed ||
           !(is_main_heading(rest, headings) ||
             is_main_heading(headings->named ? span_cut_last(&rest, '.') : distinctive_end(rest),
                             headings));
}

/* An object with a list of nodes, such as "CacheNodes", is their pool and no node itself. */
static bool is_record(const struct entry_search *s, const struct setting *item)
{
    const bool wants_nodes = heading_rank(span_of("host"), s->rows->headings.main);
    for (size_t i = 0; wants_nodes && i < item->count; i++)
        if (item->items[i]->kind == SETTING_LIST && item->items[i]->count > 0 &&
            has_name_part(span_of(item->items[i]->key), NODE_LISTS))
            return false;
    return item->kind == SETTING_MAP &&
           !visit_fields(item, "", is_no_main_field, &s->rows->headings);
}

/* What an object is called: the value of its first field such as "name" or "CacheClusterId". */
static const char *label_of(const struct setting *item)
{
    const struct setting *metadata = setting_find(item, "metadata");
    for (size_t i = 0; item->kind == SETTING_MAP && i < item->count; i++)
        if (*item->items[i]->text &&
            has_name_part(span_of(item->items[i]->key), "name id identifier"))
            return item->items[i]->text;
    return metadata ? label_of(metadata) : NULL;
}

/* Rows such as ["a", 2] have cells of several kinds, unlike lists of addresses side by side. */
static bool is_table_of_rows(const struct setting *list)
{
    const struct hs_key first = setting_span(list->items[0]->items[0]);
    size_t widest = 0;
    for (size_t i = 0; i < list->count; i++) {
        widest = widest > list->items[i]->count ? widest : list->items[i]->count;
        for (size_t k = 0; k < list->items[i]->count; k++) {
            const struct setting *cell = list->items[i]->items[k];
            if (is_figure(cell) || !span_has(setting_span(cell), '.') ||
                is_address(setting_span(cell)) != is_address(first))
                return true;
        }
    }
    return widest == 1;
}

static bool holds_entries(const struct entry_search *s, const struct setting *list)
{
    const struct setting *first = list->items[0];
    if (first->kind == SETTING_TEXT)
        return !s->rows->headings.named || s->goal == ANY_RECORDS;
    if (first->kind == SETTING_LIST)
        return first->count > 0 && first->items[0]->kind == SETTING_TEXT &&
               (s->rows->headings.named || is_table_of_rows(list));
    for (size_t i = 0; i < list->count; i++)
        if (s->goal == ANY_RECORDS || is_record(s, list->items[i]))
            return true;
    return false;
}

/* A mapping whose members are the entries has only numbers, or only fields, and wraps no other. */
static bool is_map_of_entries(const struct setting *map)
{
    size_t numbers = 0;
    for (size_t i = 0; i < map->count; i++) {
        const struct setting *item = map->items[i];
        numbers += is_figure(item);
        if (item->count > 0 &&
            (heading_rank(span_of(item->key), LIST_NAMES) || (map->count == 1 && item->count > 1)))
            return false;
        for (size_t k = 0; k < item->count; k++)
            if (item->items[k]->kind == SETTING_MAP &&
                heading_rank(span_of(item->items[k]->key), LIST_NAMES))
                return false;
        if (item->kind == SETTING_LIST ||
            (*item->text && !is_figure(item) && !span_is_among(setting_span(item), "null ~")))
            return false;
    }
    return numbers == 0 || numbers == map->count;
}

static bool search(struct entry_search *s, const struct setting *within);

/* The parts of a list or a mapping that hold entries. */
struct held_parts {
    size_t count, usual, best_rank; /* the rank is 0 for the user's choice */
    const struct setting *best;
    struct document_entries entries; /* of the best; the arena keeps them as the array grows */
    struct hs_error names;
};

static void note_part(struct held_parts *parts, const struct setting *part, const char *name,
                      const char *wanted, struct document_entries entries)
{
    const bool is_member = part->parent->kind == SETTING_MAP;
    const size_t rank = is_member ? heading_rank(span_of(part->key), LIST_NAMES) : 0;
    const bool is_wanted = name && wanted && strcmp(name, wanted) == 0;
    parts->usual += rank > 0 || has_name_part(span_of(part->key), NODE_LISTS);
    if (is_wanted || (rank > 0 && rank < parts->best_rank))
        *parts = (struct held_parts){parts->count, parts->usual, is_wanted ? 0 : rank, part,
                                     .entries = entries};
    if (name)
        hs_error_append(&parts->names, "%s %.40s", parts->count ? "," : ":",
                        shown(span_of(name)).text);
    parts->count++;
}

/*
 * Of the parts that hold entries, takes the one that the user chose, the only one, or one with a
 * usual name. Those of a list are all taken, unless they are pools with names.
 */
static bool search_parts(struct entry_search *s, const struct setting *within)
{
    const char *flag = s->rows->headings.member_flag;
    struct doubts *doubts = s->rows->source->doubts;
    const bool is_list = within->kind == SETTING_LIST;
    const bool is_one_pool =
        is_list && within->key && span_is_among(span_of(within->key), "Reservations subsets");
    const size_t start = s->found->count;
    struct held_parts parts = {.best_rank = SIZE_MAX};
    for (size_t i = 0, before = start; i < within->count; i++, before = s->found->count) {
        const struct setting *part = within->items[i];
        const char *name = is_list ? label_of(part) : part->key;
        if (!search(s, part))
            return false;
        if (s->found->count > before)
            note_part(
                &parts, part, is_one_pool ? NULL : name, s->rows->headings.member,
                (struct document_entries){s->found->items + before, s->found->count - before});
    }
    s->has_member |= parts.best_rank == 0;
    if (parts.best) {
        memmove(s->found->items + start, parts.entries.items,
                parts.entries.count * sizeof *s->found->items);
        s->found->count = start + parts.entries.count;
    }
    if (parts.best && parts.usual > 1 && parts.best_rank > 0)
        doubt(doubts, parts.best->origin,
              "only the list '%s' is read; confirm it, or choose another, with %s",
              shown(span_of(parts.best->key)).text, flag);
    if (parts.best || parts.count < 2 || is_one_pool)
        return true;
    const struct hs_error what =
        is_list ? formatted("several pools") : formatted("%zu lists", parts.count);
    if (!*parts.names.message)
        doubt(doubts, within->origin, "%zu lists are read as one; give only one", parts.count);
    return !*parts.names.message ||
           setting_reject(within, s->error, "there are %s; choose with %s from%s", what.message,
                          flag, parts.names.message);
}

static bool search(struct entry_search *s, const struct setting *within)
{
    bool is_passed = within->count == 0 || (within->key && strcmp(within->key, "vars") == 0);
    /* A mapping beside a list of records holds their statistics, and no entries. */
    for (size_t i = 0; s->goal == MAPPED_ENTRIES && i < within->count; i++) {
        const struct setting *part = within->items[i];
        is_passed |= within->kind == SETTING_LIST ||
                     (part->kind == SETTING_LIST && part->count > 0 && part->items[0]->count > 0);
    }
    if (is_passed)
        return true;
    if (within->kind == SETTING_LIST ? holds_entries(s, within)
                                     : s->goal == MAPPED_ENTRIES && is_map_of_entries(within))
        return add_items(s, within);
    return search_parts(s, within);
}

/* The list or mapping of this name that is nearest to the top, or NULL. */
static const struct setting *find_member(const struct setting *within, const char *name)
{
    const struct setting *found = within->kind == SETTING_MAP ? setting_find(within, name) : NULL;
    found = found && found->count > 0 ? found : NULL;
    for (size_t i = 0; !found && within->kind == SETTING_MAP && i < within->count; i++)
        found = find_member(within->items[i], name);
    return found;
}

/* Whether it has a number for each entry, goes by their names, or is called "weights" or "down". */
static bool describes(const struct setting *other, const struct setting *list,
                      const struct headings *headings)
{
    const struct hs_key key = span_of(other->key);
    bool has_figures = other->kind == SETTING_LIST && other->count == list->count &&
                       !has_name_part(key, "ports ids");
    bool has_names = false;
    for (size_t i = 0; i < list->count; i++) {
        const char *name = list->items[i]->count ? label_of(list->items[i]) : list->items[i]->text;
        has_figures = has_figures && is_figure(other->items[i]);
        has_names |= other->kind == SETTING_MAP && name && strcmp(other->items[0]->key, name) == 0;
    }
    return has_figures || has_names ||
           (headings->states &&
            (has_name_part(key, headings->bearing) || span_is_among(key, headings->states)));
}

static void doubt_surroundings(const struct entry_search *s, const struct setting *list)
{
    const struct headings *headings = &s->rows->headings;
    const struct setting *within = list ? list->parent : NULL;
    if (!within || within->kind != SETTING_MAP)
        return;
    if (headings->member && headings->member != headings->named && !s->has_member)
        doubt(s->rows->source->doubts, list->origin,
              "there is no pool '%s', and '%s' is read instead; name that, or none",
              shown(span_of(headings->member)).text, shown(span_of(list->key)).text);
    for (size_t i = 0; i < within->count; i++)
        if (within->items[i] != list && within->items[i]->count > 0 &&
            describes(within->items[i], list, headings))
            doubt(s->rows->source->doubts, within->items[i]->origin,
                  "'%s' is not used; if it matters, give each entry a field such as '%s', and else "
                  "remove it",
                  shown(span_of(within->items[i]->key)).text, headings->number);
}

bool find_entries(struct rows *rows, const struct setting *root, struct document_entries *entries,
                  struct hs_error *error)
{
    struct entry_search s = {rows, entries, .error = error};
    if (rows->has_patterns) /* an inventory's reader has found them */
        return add_items(&s, root);
    s.has_member = rows->headings.member && find_member(root, rows->headings.member);
    if (s.has_member)
        root = find_member(root, rows->headings.member);
    /* An object at the top is first taken for a wrapper, since it often has a name of its own. */
    const struct setting alone = {SETTING_LIST, .items = (struct setting **)&root, .count = 1};
    bool ok = true;
    for (; ok && entries->count == 0 && s.goal <= ANY_RECORDS; s.goal++)
        ok = search(&s, root) &&
             (entries->count > 0 || s.goal == MAPPED_ENTRIES || root->kind != SETTING_MAP ||
              !holds_entries(&s, &alone) || add_items(&s, &alone));
    if (ok && entries->count > 0)
        doubt_surroundings(&s, entries->items->value->parent);
    return ok;
}
