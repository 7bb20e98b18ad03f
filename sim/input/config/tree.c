/*
 * JSON goes through the YAML parser too, because that keeps the line of every value for messages.
 * The little in which JSON configs are not YAML is rewritten first.
 */
#include "sim/input/config/tree.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/format/yaml_in.h"

/* The value of the escape \uXXXX at `text`, or 0 if there is none. */
static unsigned long escaped_unit(const char *text)
{
    char digits[5] = "";
    if (!starts_with(text, "\\u") || strspn(text + 2, "0123456789abcdefABCDEF") < 4)
        return 0;
    return strtoul(memcpy(digits, text + 2, 4), NULL, 16);
}

/* Copies the string at `*in`. JSON writes an emoji as two escapes, and YAML as one, \UXXXXXXXX. */
static char *copy_string(const char **in, char *out)
{
    const char *at = *in;
    for (*out++ = *at++; *at && *at != '"' && *at != '\n';) {
        const unsigned long high = escaped_unit(at);
        const unsigned long low = high >> 10 == 0x36 ? escaped_unit(at + 6) : 0;
        if (low >> 10 == 0x37) {
            out += sprintf(out, "\\U%08lx", 0x10000 + ((high & 0x3ff) << 10 | (low & 0x3ff)));
            at += 12;
            continue;
        }
        if (*at == '\\' && at[1])
            *out++ = *at++;
        *out++ = *at++;
    }
    if (*at)
        *out++ = *at++;
    *in = at;
    return out;
}

/* How long the comment at `text` is, or 0. mcrouter allows those of C. */
static size_t comment_length(const char *text)
{
    if (starts_with(text, "//"))
        return strcspn(text, "\n");
    if (!starts_with(text, "/*"))
        return 0;
    const char *end = strstr(text + 2, "*/");
    return end ? (size_t)(end + 2 - text) : strlen(text);
}

/* In place, as the result is never longer. Every line keeps its number. */
static void rewrite_json(char *text)
{
    const char *in = text;
    char *out = text;
    for (bool after_word = false; *in;) {
        const size_t comment = after_word ? 0 : comment_length(in);
        for (size_t i = 0; i < comment; i++)
            *out++ = *in++ == '\n' ? '\n' : ' ';
        if (comment > 0)
            continue;
        after_word = !strchr(" \t\n,{}[]\"", *in);
        if (*in == '"') {
            out = copy_string(&in, out);
        } else {
            *out++ = (char)(*in == '\t' ? ' ' : *in);
            in++;
        }
    }
    *out = '\0';
}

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

static const struct setting *parse(struct config *config, const struct excerpt *excerpt, char *text)
{
    const char first = text[strspn(text, " \t\n")];
    if (first == '{' || first == '[' || first == '/')
        rewrite_json(text);
    return yaml_read_part(text, excerpt->file, excerpt->lines_above, &config->scratch,
                          config->error);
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

bool visit_tree(const struct setting *root, setting_visitor *visit, void *context)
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
            add_doubt(&config->list->doubts, "a part is left out: %s", config->error->message);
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
