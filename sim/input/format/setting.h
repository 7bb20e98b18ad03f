/* An experiment, a config or any other YAML or JSON: a tree of settings that knows where each came
 * from. */
#ifndef SIM_INPUT_FORMAT_SETTING_H
#define SIM_INPUT_FORMAT_SETTING_H

#include "schemes/base/arena.h"
#include "sim/base/span.h"

enum setting_kind { SETTING_TEXT, SETTING_LIST, SETTING_MAP };

struct setting {
    enum setting_kind kind;
    const char *key;    /* its name in a mapping, or its index in a list */
    const char *text;   /* "" unless it is text */
    const char *origin; /* "file:line", or the flag that set it */
    const char *file;   /* that its paths are relative to; NULL for the working folder */
    struct setting *parent;
    struct setting **items;
    size_t count;
    size_t line, length; /* from a reader: its line, and the bytes of its text, zeros included */
    bool is_quoted;      /* so that "1" is no number */

    /* Filled in while the experiment is read. */
    const char *path; /* the file that the text names, if it names one */
    bool swept;
    size_t chosen; /* the item of a sweep that the present cell takes */
};

/* Puts the setting's origin in front of the error. False, like hs_fail_within(). */
#define setting_blame(setting, error) hs_fail_within(error, "%s: ", (setting)->origin)
#define setting_reject(setting, error, ...) \
    (hs_error_set(error, HS_ERROR_INPUT, __VA_ARGS__), setting_blame(setting, error))

/* NULL if there is none. */
struct setting *setting_find(const struct setting *parent, const char *key);

/* Gives `item` the key, and puts it last. In a list, pass NULL for the key. */
bool setting_append(struct setting *parent, const char *key, struct setting *item,
                    struct hs_arena *memory, struct hs_error *error);

/* Puts `value` at a path such as "events.0.fail", and makes the mappings on the way. */
bool setting_assign(struct setting *root, const char *path, struct setting *value,
                    struct hs_arena *memory, struct hs_error *error);

static inline struct hs_key setting_span(const struct setting *setting)
{
    return (struct hs_key){setting->text, setting->length};
}

/* For the readers of documents. Set the first three fields; without a name there are no origins. */
struct setting_builder {
    const char *name;
    struct hs_arena *memory;
    struct hs_error *error;
    bool is_file; /* and no flag, so that it has lines */
    size_t lines_above, line, origin_line;
    const char *origin;
};

/* Adds text at the present line to `parent`, which may be NULL, as `key` is in a list. */
struct setting *builder_add(struct setting_builder *tree, struct setting *parent, const char *key,
                            struct hs_key text);

/* Both are false, with the present line in front of the error. */
bool builder_blame(struct setting_builder *tree);
#define builder_reject(tree, ...) \
    (hs_error_set((tree)->error, HS_ERROR_INPUT, __VA_ARGS__), builder_blame(tree))

/* The only item of `all` as a root, or else `all` as a list. */
struct setting *only_or_all(struct setting *all);

#endif
