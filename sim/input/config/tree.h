/* Configs that are YAML or JSON: loading them, and ways to look at what that gives. */
#ifndef SIM_INPUT_CONFIG_TREE_H
#define SIM_INPUT_CONFIG_TREE_H

#include "sim/input/config/format.h"
#include "sim/input/format/setting.h"

/* NULL is an error. */
const struct setting *read_tree(struct config *config, const struct excerpt *excerpt);

/* Returns false for an error. Setting `descend` to false skips all that lies within the setting. */
typedef bool setting_visitor(void *context, const struct setting *setting, bool *descend);

/*
 * Visits every setting in the excerpts of the format that is being read. Among several excerpts,
 * one that is not valid is passed over with a warning.
 */
bool visit_all_trees(struct config *config, setting_visitor *visit, void *context);

/*
 * The setting at a path such as "address/pipe/path", or NULL. `setting` may be NULL. As in protocol
 * buffers, lb_policy also finds lbPolicy.
 */
const struct setting *field(const struct setting *setting, const char *path);

/* Item `index` of a list, or NULL. Envoy also takes a mapping as a list of that one item. */
const struct setting *item_of(const struct setting *list, size_t index);

/* Whether the setting is the field of this name in its parent. */
bool is_field(const struct setting *setting, const char *name);

/* The text, also if it is wrapped as {value: 5}; or `absent` for a NULL setting. */
const char *text_of(const struct setting *setting, const char *absent);

/* Whether there is such a setting and it has this text, in any case. */
bool says(const struct setting *setting, const char *text);

/* As config_check_whole(), for a chosen pool that ends with this setting. */
bool check_tree_whole(struct config *config, const struct setting *setting);

#endif
