/* Reads a config: finds it in the text, has its system's reader list the pools, and reads one. */
#include <string.h>

#include "schemes/extension.h"
#include "schemes/placement.h"
#include "sim/input/config/format.h"

#define SAFE_IN_SHELL LETTERS DIGITS "_-+=.,:/@"

/* Other manifests may stand before a ConfigMap, so the search goes further than for a list. */
enum { SEARCHED_BYTES = 2 << 20 };

/* Looks at the start of the source as if every CR, and every \n within a string, ended a line. */
static bool recognise(struct config *config, struct source *source)
{
    struct hs_key start;
    if (!source_peek(source, &start, config->error))
        return false;
    if (has_any_of(start, " {") &&
        !source_peek_up_to(source, SEARCHED_BYTES, &start, config->error))
        return false;
    char *text = config_copy(config, start);
    if (!text)
        return false;
    const bool is_escaped = has_quoted_files(text) || strstr(text, " connected");
    for (char *at = text; *at; at++) {
        if (*at == '\r') {
            *at = '\n';
        } else if (is_escaped && at[0] == '\\' && (at[1] == 'n' || at[1] == 't')) {
            at[0] = ' ';
            at[1] = at[1] == 'n' ? '\n' : ' ';
        }
    }

    config->format = recognise_format(text);
    return config->format || refuse_unread_format(text, config->error) ||
           config_blame(config, config->file);
}

/* Ends a refusal with the system that the text was taken for, and what to do. Always false. */
static bool add_remedy(struct config *config)
{
    if (config->error->kind == HS_ERROR_INPUT)
        hs_error_append(config->error, " (read as %s). %s", config->format->system,
                        config->format->remedy);
    return false;
}

static bool is_first_of_format(const struct config *config, size_t index)
{
    for (size_t i = 0; i < index; i++)
        if (config->excerpts[i].format == config->excerpts[index].format)
            return false;
    return true;
}

static bool find_pools(struct config *config)
{
    for (size_t i = 0; i < config->excerpt_count; i++) {
        if (!is_first_of_format(config, i))
            continue;
        config->format = config->excerpts[i].format;
        if (!config->format->find_pools(config))
            return false;
    }
    return config->pool_count > 0 ||
           config_reject(config, config->file, "there is no %s with %ss", config->format->pool_kind,
                         config->format->server_kind);
}

/* As one word of a command that can be pasted. Text that needs more than quotes is left to the
 * user. */
static const char *shell_word(struct config *config, const char *text, const char *placeholder)
{
    if (*text && !text[strspn(text, SAFE_IN_SHELL)])
        return text;
    return strchr(text, '\'') ? placeholder : config_printf(config, "'%s'", text);
}

/* The refusal is kept for later, as it applies only if the user names no scheme. */
static bool keep_refusal(struct config *config)
{
    const char *pool = config->choices->pool;
    const bool is_piped = strcmp(config->file, "standard input") == 0;
    const char *file = is_piped ? "-" : shell_word(config, config->file, "FILE");
    const char *pool_word = pool ? shell_word(config, pool, "NAME") : "";
    if (!file || !pool_word)
        return false;
    struct deployment *deployment = &config->list->deployment;
    deployment->own_scheme =
        config->spec.scheme ? config->spec.scheme->name : config->format->try_scheme;
    deployment->omission = config->lacks_method ? "" : config_keep(config, config->unmodelled);
    deployment->unmodelled = hs_arena_printf(
        &config->list->memory, config->error,
        "%s (read as %s). To place its %ss with a scheme of your choice, name one (in an "
        "experiment, under schemes): hashsim balance --nodes %s%s%s --scheme %s",
        config->unmodelled, config->format->system, config->format->server_kind, file,
        pool ? " --pool " : "", pool_word, deployment->own_scheme);
    return deployment->omission && deployment->unmodelled;
}

static void report_reading(const struct config *config)
{
    const struct config_format *format = config->format;
    const struct node_set *set = &config->list->set;
    const char *name = config->pool->name;
    config_note(config, config->pool->origin, "%s %s%s%s%s%s; %s %s%s, the first is '%.100s'%s%s",
                format->system, format->pool_kind, *name ? " '" : "", name, *name ? "'" : "",
                config->pool_count > 1 && !config->choices->pool ? ", the only one that hashes"
                                                                 : "",
                grouped(set->count).text, format->server_kind, plural(set->count), set->nodes->name,
                config->unmodelled ? "" : "; scheme ", config->unmodelled ? "" : config->spec.text);
    if (config->stand_in)
        config_doubt(config, config->pool->origin,
                     "%s goes by the addresses that names such as '%s' resolve to. Each name "
                     "stands in for one address, so the figures are typical, not exact; give "
                     "--resolve %s=ADDRESS,...",
                     format->system, config->stand_in, config->stand_in);
}

/* What the scheme would refuse later is refused here, where the file is known. */
static bool finish(struct config *config)
{
    struct node_list *list = config->list;
    const struct hs_cluster cluster = {.nodes = list->nodes, .count = list->set.count};
    if (cluster.count == 0)
        return config_reject(config, config->pool->origin, "there are no %ss that take keys",
                             config->format->server_kind);
    /* The user's options may yet select in an attachment. */
    if (!config->unmodelled && !hs_spec_attachment(&config->spec) &&
        !hs_placement_check(&config->spec, &cluster, config->error))
        return config_blame(config, config->pool->origin);
    if (config->spec.scheme) {
        list->deployment.nearest =
            hs_arena_copy(&list->memory, &config->spec, 1, sizeof config->spec, config->error);
        if (!list->deployment.nearest)
            return false;
    }
    list->deployment.system = config->format->system;
    list->has_pools = true;
    list->spec = config->unmodelled ? NULL : list->deployment.nearest;
    report_reading(config);
    return !config->unmodelled || keep_refusal(config);
}

static bool read_config(struct config *config, struct source *source)
{
    char *text = config_load(config, source);
    if (!text || !check_resolve_list(config) || !find_excerpts(config, text))
        return false;
    if (!find_pools(config))
        return add_remedy(config);
    if (!config_choose_pool(config))
        return false;
    config->format = config->pool->format;
    if (config->format->read_pool(config, config->pool) && finish(config))
        return true;
    if (config->unmodelled && config->error->kind == HS_ERROR_INPUT)
        hs_error_prepend(config->error, "%s. Also, ", config->unmodelled);
    return add_remedy(config);
}

bool read_if_config(struct node_list *list, struct source *source,
                    const struct node_options *choices, struct hs_error *error)
{
    struct config config = {.file = source->name,
                            .choices = choices,
                            .list = list,
                            .notice = source->notice,
                            .error = error};
    const bool ok = recognise(&config, source) && (!config.format || read_config(&config, source));
    hs_arena_free(&config.scratch);
    return ok;
}
