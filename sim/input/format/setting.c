/* Finds and adds the items of a tree of settings. */
#include "sim/input/format/setting.h"

#include <string.h>

#include "sim/base/array.h"

struct setting *setting_find(const struct setting *parent, const char *key)
{
    for (size_t i = 0; i < parent->count; i++)
        if (strcmp(parent->items[i]->key, key) == 0)
            return parent->items[i];
    return NULL;
}

bool setting_append(struct setting *parent, const char *key, struct setting *item,
                    struct hs_arena *memory, struct hs_error *error)
{
    item->parent = parent;
    item->key = key ? key : hs_arena_printf(memory, error, "%zu", parent->count);
    parent->items = array_extend(memory, parent->items, parent->count, sizeof(void *), error);
    if (!item->key || !parent->items)
        return false;
    parent->items[parent->count++] = item;
    return true;
}

/* Puts the item in place of one with that key, or else last. */
static bool setting_put(struct setting *parent, const char *key, struct setting *item,
                        struct hs_arena *memory, struct hs_error *error)
{
    for (size_t i = 0; i < parent->count; i++) {
        if (strcmp(parent->items[i]->key, key) == 0) {
            item->parent = parent;
            item->key = key;
            parent->items[i] = item;
            return true;
        }
    }
    if (parent->kind == SETTING_LIST)
        return setting_reject(item, error, "'%s' is a list of %zu, numbered from 0; it has no '%s'",
                              parent->key, parent->count, key);
    return setting_append(parent, key, item, memory, error);
}

bool setting_assign(struct setting *root, const char *path, struct setting *value,
                    struct hs_arena *memory, struct hs_error *error)
{
    for (struct setting *parent = root;;) {
        const size_t length = strcspn(path, ".");
        const char *key = hs_arena_printf(memory, error, "%.*s", (int)length, path);
        if (!key)
            return false;
        if (!path[length])
            return setting_put(parent, key, value, memory, error);

        struct setting *inner = setting_find(parent, key);
        if (!inner || inner->kind == SETTING_TEXT) {
            const struct setting map = {SETTING_MAP, .text = "", .origin = value->origin};
            inner = hs_arena_copy(memory, &map, 1, sizeof map, error);
            if (!inner || !setting_put(parent, key, inner, memory, error))
                return false;
        }
        parent = inner;
        path += length + 1;
    }
}

static const char *present_origin(struct setting_builder *tree)
{
    if (!tree->name || !tree->is_file)
        return tree->name ? tree->name : "";
    if (!tree->origin || tree->origin_line != tree->line)
        tree->origin = hs_arena_printf(tree->memory, tree->error, "%s:%zu", tree->name, tree->line);
    tree->origin_line = tree->line;
    return tree->origin;
}

struct setting *builder_add(struct setting_builder *tree, struct setting *parent, const char *key,
                            struct hs_key text)
{
    const char *origin = present_origin(tree);
    struct setting *added = hs_arena_alloc(
        tree->memory, 1, sizeof *added + text.length + 2 + (key ? strlen(key) : 0), tree->error);
    if (!origin || !added)
        return NULL;
    char *room = memcpy(added + 1, text.bytes, text.length);
    *added = (struct setting){.text = room,
                              .origin = origin,
                              .file = tree->is_file ? tree->name : NULL,
                              .line = tree->line,
                              .length = text.length};
    key = key ? memcpy(room + text.length + 1, key, strlen(key) + 1) : NULL;
    return !parent || setting_append(parent, key, added, tree->memory, tree->error) ? added : NULL;
}

bool builder_blame(struct setting_builder *tree)
{
    return present_origin(tree) && hs_fail_within(tree->error, "%s: ", present_origin(tree));
}

struct setting *only_or_all(struct setting *all)
{
    all->kind = SETTING_LIST;
    if (all->count != 1)
        return all;
    all->items[0]->parent = NULL;
    all->items[0]->key = NULL;
    return all->items[0];
}
