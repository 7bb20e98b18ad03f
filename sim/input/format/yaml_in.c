/* Builds a tree of settings from libyaml's events. */
#include "sim/input/format/yaml_in.h"

#include <string.h>
#include <yaml.h>

#include "sim/base/dictionary.h"
#include "sim/base/text.h"
#include "sim/input/format/source.h"

enum { MAX_SETTINGS = 1000000, MAX_MAPPING = 1000, MAX_ANCHORS = 1000 };

/* A setting with the size of all within it. Aliases are spelt out once all is known to fit. */
struct anchor {
    const struct setting *setting; /* NULL while it is still open */
    size_t settings, bytes;
};

struct loader {
    struct setting_builder tree;
    bool takes_several;
    yaml_parser_t parser;
    yaml_event_t event;
    size_t settings, bytes;
    struct dictionary anchor_names;
    struct anchor anchors[MAX_ANCHORS];
};

static bool next_event(struct loader *loader)
{
    const yaml_parser_t *parser = &loader->parser;
    struct setting_builder *tree = &loader->tree;
    yaml_event_delete(&loader->event);
    const bool ok = yaml_parser_parse(&loader->parser, &loader->event);
    tree->line =
        tree->lines_above + 1 + (ok ? loader->event.start_mark : parser->problem_mark).line;
    if (ok || parser->error == YAML_MEMORY_ERROR ||
        !parser->problem) /* libyaml does not always say */
        return ok || hs_out_of_memory(tree->error);
    if (parser->error == YAML_READER_ERROR)
        return hs_reject(tree->error, "cannot read %s as UTF-8 text: %s at byte %zu", tree->name,
                         parser->problem, parser->problem_offset);
    hs_error_set(tree->error, HS_ERROR_INPUT, "not valid YAML: %s", parser->problem);
    if (parser->context && tree->is_file)
        hs_error_append(tree->error, " %s from line %zu", parser->context,
                        tree->lines_above + parser->context_mark.line + 1);
    hs_error_append(tree->error, ". Indent with spaces, and quote text that holds { } [ ] , # "
                                 "or ': ', as in label: \"{name}#{i}\"");
    return builder_blame(tree);
}

static bool count_in(struct loader *loader, size_t settings, size_t bytes)
{
    return ((loader->settings += settings) <= MAX_SETTINGS &&
            (loader->bytes += bytes) <= MAX_DOCUMENT) ||
           builder_reject(&loader->tree,
                          "with its aliases spelt out, a file has %s settings and %d MiB at most",
                          grouped(MAX_SETTINGS).text, MAX_DOCUMENT >> 20);
}

static struct anchor *find_anchor(struct loader *loader, const yaml_char_t *name)
{
    uint32_t number = 0;
    return dictionary_add_text(&loader->anchor_names, (const char *)name, &number,
                               loader->tree.error) &&
                   (number < MAX_ANCHORS ||
                    builder_reject(&loader->tree, "a file has %s anchors at most",
                                   grouped(MAX_ANCHORS).text))
               ? &loader->anchors[number]
               : NULL;
}

/* It shares the anchor's items for now. */
static bool fill_alias(struct loader *loader, struct setting *setting)
{
    const yaml_char_t *name = loader->event.data.alias.anchor;
    const struct anchor *anchor = find_anchor(loader, name);
    if (!anchor || !anchor->setting)
        return anchor &&
               builder_reject(&loader->tree,
                              "the alias *%.100s must come after its anchor's value, and not deep "
                              "within it; if it is text, quote it",
                              (const char *)name);
    const struct setting place = *setting;
    *setting = *anchor->setting;
    setting->key = place.key;
    setting->parent = place.parent;
    return count_in(loader, anchor->settings, anchor->bytes);
}

static struct setting *read_node(struct loader *loader, struct setting *parent, const char *key,
                                 size_t depth);

static bool read_items(struct loader *loader, struct setting *parent, size_t depth)
{
    struct hs_error *error = loader->tree.error;
    while (next_event(loader)) {
        if (loader->event.type == YAML_SEQUENCE_END_EVENT ||
            loader->event.type == YAML_MAPPING_END_EVENT)
            return true;
        const struct setting *first =
            read_node(loader, parent->kind == SETTING_LIST ? parent : NULL, NULL, depth);
        if (!first)
            return false;
        if (parent->kind == SETTING_LIST)
            continue;
        if (first->kind != SETTING_TEXT)
            return setting_reject(first, error, "a setting's name must be plain text");
        if (setting_find(parent, first->text))
            return setting_reject(first, error, "'%s' is given twice", first->text);
        if (parent->count == MAX_MAPPING)
            return setting_reject(first, error, "a mapping has %s settings at most",
                                  grouped(MAX_MAPPING).text);
        struct setting *item =
            next_event(loader) ? read_node(loader, parent, first->text, depth) : NULL;
        if (!item)
            return false;
        item->origin = first->origin;
        item->line = first->line;
    }
    return false;
}

/* The node that starts with the latest event. */
static struct setting *read_node(struct loader *loader, struct setting *parent, const char *key,
                                 size_t depth)
{
    const yaml_event_t *event = &loader->event;
    const bool is_text = event->type == YAML_SCALAR_EVENT;
    const bool is_map = event->type == YAML_MAPPING_START_EVENT;
    const struct hs_key text =
        is_text ? (struct hs_key){(const char *)event->data.scalar.value, event->data.scalar.length}
                : span_of("");
    struct setting *setting = builder_add(&loader->tree, parent, key, text);
    if (!setting || event->type == YAML_ALIAS_EVENT)
        return setting && fill_alias(loader, setting) ? setting : NULL;
    setting->kind = is_text ? SETTING_TEXT : is_map ? SETTING_MAP : SETTING_LIST;
    setting->is_quoted = is_text && event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
    const yaml_char_t *name = is_text  ? event->data.scalar.anchor
                              : is_map ? event->data.mapping_start.anchor
                                       : event->data.sequence_start.anchor;
    struct anchor unnamed;
    struct anchor *anchor = name ? find_anchor(loader, name) : &unnamed;
    const struct anchor before = {NULL, loader->settings, loader->bytes};
    if (anchor)
        *anchor = before;
    const bool ok =
        anchor && count_in(loader, 1, text.length) &&
        (!span_has(text, '\0') || builder_reject(&loader->tree, "text holds a zero byte")) &&
        (depth <= MAX_DOCUMENT_DEPTH ||
         builder_reject(&loader->tree, "settings nest %d deep at most", MAX_DOCUMENT_DEPTH)) &&
        (is_text || read_items(loader, setting, depth + 1));
    if (ok)
        *anchor = (struct anchor){setting, loader->settings - before.settings,
                                  loader->bytes - before.bytes};
    return ok ? setting : NULL;
}

/* Gives each alias items of its own. */
static bool spell_out(const struct setting_builder *tree, struct setting *setting, size_t depth)
{
    struct setting *const *items = setting->items;
    const size_t count = setting->count;
    if (depth > MAX_DOCUMENT_DEPTH + 1)
        return setting_reject(setting, tree->error, "settings nest %d deep at most",
                              MAX_DOCUMENT_DEPTH);
    const bool is_alias = count > 0 && items[0]->parent != setting;
    setting->count = is_alias ? 0 : count;
    for (size_t i = 0; i < count; i++) {
        struct setting *item =
            is_alias ? hs_arena_copy(tree->memory, items[i], 1, sizeof *item, tree->error)
                     : items[i];
        if (!item ||
            (is_alias && !setting_append(setting, item->key, item, tree->memory, tree->error)) ||
            !spell_out(tree, item, depth + 1))
            return false;
    }
    return true;
}

static struct setting *read_documents(struct loader *loader)
{
    struct setting_builder *tree = &loader->tree;
    struct setting *all = builder_add(tree, NULL, NULL, span_of(""));
    bool ok = all != NULL;
    while (ok && (ok = next_event(loader)) && loader->event.type != YAML_STREAM_END_EVENT) {
        if (loader->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        const struct setting *root = next_event(loader) ? read_node(loader, all, NULL, 0) : NULL;
        if (root && root->count == 0 && !*root->text && (all->count > 1 || loader->takes_several))
            all->count--;
        ok = root && (all->count < 2 || loader->takes_several ||
                      setting_reject(root, tree->error,
                                     "a file holds one experiment or config; this is a second"));
    }
    ok = ok && (all->count > 0 || hs_reject(tree->error, "%s is empty", tree->name)) &&
         spell_out(tree, all, 0);
    return ok ? only_or_all(all) : NULL;
}

static struct setting *load(const char *text, struct setting_builder tree, bool takes_several)
{
    struct loader loader = {tree, .takes_several = takes_several};
    if (!yaml_parser_initialize(&loader.parser) && !hs_out_of_memory(tree.error))
        return NULL;
    yaml_parser_set_input_string(&loader.parser, (const unsigned char *)text, strlen(text));
    struct setting *root = read_documents(&loader);
    yaml_event_delete(&loader.event);
    yaml_parser_delete(&loader.parser);
    dictionary_free(&loader.anchor_names);
    return root;
}

struct setting *yaml_read_typed(const char *path, notice_fn *notice, struct hs_arena *memory,
                                struct hs_error *error)
{
    struct source source;
    const char *text = source_open_text(&source, path, NULL, notice, error)
                           ? source_document(&source, memory, error)
                           : NULL;
    source_close(&source);
    const struct setting_builder tree = {path, memory, error, .is_file = true};
    return text ? load(text, tree, false) : NULL;
}

struct setting *yaml_read_file(const char *path, struct hs_arena *memory, struct hs_error *error)
{
    return yaml_read_typed(path, NULL, memory, error);
}

struct setting *yaml_read_part(const char *text, const char *name, size_t lines_above,
                               struct hs_arena *memory, struct hs_error *error)
{
    return load(text,
                (struct setting_builder){name, memory, error, true, .lines_above = lines_above},
                true);
}

struct setting *yaml_read_value(const char *text, const char *origin, struct hs_arena *memory,
                                struct hs_error *error)
{
    struct setting_builder tree = {origin, memory, .error = error};
    return text[0] && strchr("[{\"'", text[0]) ? load(text, tree, false)
                                               : builder_add(&tree, NULL, NULL, span_of(text));
}
