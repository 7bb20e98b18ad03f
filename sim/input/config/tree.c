/* Loads a config that is YAML or JSON, and finds settings in it. */
#include "sim/input/config/tree.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "sim/input/format/yaml_in.h"

/* A line that starts at the margin and is neither "key: value" nor anything else that YAML has. */
static bool is_prose(const char *line)
{
    const size_t word = strcspn(line, " :\n");
    return !strchr(" \t\n#-{}[]\"'", *line) && line[word] != ':';
}

/* Blanks out sentences above and below the YAML. Returns the line of the last, or 0 for none. */
static size_t drop_prose(char *text)
{
    const char *first = NULL;
    const char *last = NULL;
    for (const char *line = text; *line; line += strcspn(line, "\n"), line += *line != '\0') {
        if (*line != '\n' && !is_prose(line)) {
            first = first ? first : line;
            last = line;
        }
    }
    size_t dropped = 0;
    size_t number = 1;
    for (char *at = text; first && *at; number++) {
        const size_t length = strcspn(at, "\n");
        if (length > 0 && (at < first || at > last)) {
            memset(at, ' ', length);
            dropped = number;
        }
        at += length + (at[length] != '\0');
    }
    return dropped;
}

/* What starts like JSON may be YAML's flow style, but if it is neither, JSON's error says more. */
static const struct setting *parse(struct config *config, const struct excerpt *excerpt,
                                   const char *text)
{
    const bool is_json = is_one_of(text[strspn(text, " \t\n")], "{[/");
    const struct setting *root =
        is_json ? json_read_part(span_of(text), excerpt->file, excerpt->lines_above,
                                 &config->scratch, config->error)
                : NULL;
    if (root || (is_json && config->error->kind != HS_ERROR_INPUT))
        return root;
    return yaml_read_part(text, excerpt->file, excerpt->lines_above, &config->scratch,
                          is_json ? &(struct hs_error){0} : config->error);
}

const struct setting *read_tree(struct config *config, const struct excerpt *excerpt)
{
    char *text = config_printf(config, "%s", excerpt->text);
    const struct setting *root = text ? parse(config, excerpt, text) : NULL;
    if (root || !text || config->error->kind != HS_ERROR_INPUT)
        return root;
    const size_t dropped = drop_prose(text);
    root = dropped ? parse(config, excerpt, text) : NULL;
    if (root)
        config->notice(NOTICE_WARNING, "%s:%zu: text around the config is left out", excerpt->file,
                       excerpt->lines_above + dropped);
    else if (config->error->kind == HS_ERROR_INPUT && strstr(excerpt->text, "{{"))
        hs_error_append(config->error, ". If this is a template, render it first");
    return root;
}

static bool visit_tree(const struct setting *root, setting_visitor *visit, void *context)
{
    bool descend = true;
    bool ok = visit(context, root, &descend);
    for (size_t i = 0; ok && descend && i < root->count; i++)
        ok = visit_tree(root->items[i], visit, context);
    return ok;
}

bool visit_all_trees(struct config *config, setting_visitor *visit, void *context)
{
    for (const struct excerpt *excerpt = config->excerpts;
         excerpt < config->excerpts + config->excerpt_count; excerpt++) {
        if (excerpt->format != config->format)
            continue;
        const struct setting *root = read_tree(config, excerpt);
        if (root ? !visit_tree(root, visit, context)
                 : config->excerpt_count == 1 || config->error->kind != HS_ERROR_INPUT)
            return false;
        if (!root)
            config_doubt(config, "", "a part is left out: %s", config->error->message);
    }
    return true;
}

/* `name` ends at a slash. */
static bool names_field(const char *key, const char *name)
{
    for (; *name && *name != '/'; name++) {
        if (*name == '_' && *key != '_')
            continue;
        if (tolower((unsigned char)*key++) != *name)
            return false;
    }
    return !*key;
}

bool is_field(const struct setting *setting, const char *name)
{
    return setting && setting->key && names_field(setting->key, name);
}

const struct setting *field(const struct setting *setting, const char *path)
{
    const char *slash = strchr(path, '/');
    const struct setting *merged = NULL; /* by YAML's "<<: *anchor" */
    for (size_t i = 0; setting && i < setting->count; i++) {
        if (is_field(setting->items[i], path))
            return slash ? field(setting->items[i], slash + 1) : setting->items[i];
        merged = is_field(setting->items[i], "<<") ? setting->items[i] : merged;
    }
    const struct setting *found = NULL;
    for (size_t i = 0; merged && merged->kind == SETTING_LIST && !found && i < merged->count; i++)
        found = field(merged->items[i], path);
    return merged && !found ? field(merged, path) : found;
}

const struct setting *item_of(const struct setting *list, size_t index)
{
    if (list && list->kind == SETTING_MAP)
        return index == 0 ? list : NULL;
    return list && index < list->count ? list->items[index] : NULL;
}

const char *text_of(const struct setting *setting, const char *absent)
{
    const struct setting *wrapped = field(setting, "value");
    if (wrapped)
        return wrapped->text;
    return setting ? setting->text : absent;
}

bool says(const struct setting *setting, const char *text)
{
    return setting && strcasecmp(text_of(setting, ""), text) == 0;
}

bool check_tree_whole(struct config *config, const struct setting *setting)
{
    while (setting->count > 0)
        setting = setting->items[setting->count - 1];
    return config_check_whole(config, setting->origin, ENDS_WITH_INDENT);
}
