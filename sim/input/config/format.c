/* What the readers of configs share: building the node list and the scheme, and choosing a pool. */
#include "sim/input/config/format.h"

#include <ctype.h>

#include <stdlib.h>
#include <string.h>

#include "schemes/registry.h"
#include "sim/base/text.h"

enum { MAX_CONFIG_FILES = 10000, MOST_POOLS_LISTED = 20 };

char *config_load(struct config *config, struct source *source)
{
    char *text = source_document(source, &config->scratch, config->error);
    if (!text)
        return NULL;
    config->loaded_bytes += strlen(text);
    if (++config->loaded_files <= MAX_CONFIG_FILES && config->loaded_bytes <= MAX_DOCUMENT)
        return text;
    hs_error_set(config->error, HS_ERROR_INPUT,
                 "with its includes, a config has %s files and %d MiB at most",
                 grouped(MAX_CONFIG_FILES).text, MAX_DOCUMENT >> 20);
    return NULL;
}

const char *config_keep(struct config *config, const char *text)
{
    return text ? hs_arena_printf(&config->list->memory, config->error, "%s", text) : NULL;
}

bool config_note_unmodelled(struct config *config, const char *origin, const char *cause)
{
    if (cause && !config->unmodelled)
        config->unmodelled = config_printf(config, "%s: %.400s", origin, cause);
    return cause && config->unmodelled;
}

bool config_scheme(struct config *config, const char *name)
{
    const struct hs_scheme *scheme = hs_scheme_find(name, NULL, config->error);
    return scheme && hs_spec_init(&config->spec, scheme, config->error);
}

bool config_option(struct config *config, const char *origin, const char *option, const char *value)
{
    return hs_spec_is(&config->spec, option, value) ||
           hs_spec_set(&config->spec, option, value, config->error) || config_blame(config, origin);
}

bool config_request_key(struct config *config, const char *pattern, const char *written)
{
    struct request_key *key = &config->list->deployment.request_key;
    *key = (struct request_key){config_keep(config, pattern), config_keep(config, written)};
    return key->pattern && key->written;
}

const char *config_header_pattern(struct config *config, const char *header)
{
    if (strcmp(header, ":path") == 0)
        return "$request_uri";
    char *pattern =
        config_printf(config, "${http_%s}", strcmp(header, ":authority") == 0 ? "host" : header);
    for (char *at = pattern; at && *at; at++)
        *at = (char)(*at == '-' ? '_' : tolower((unsigned char)*at));
    return pattern;
}

struct hs_node *config_find_node(const struct config *config, const char *name)
{
    uint32_t number = 0;
    return dictionary_find(&config->list->names, span_of(name), &number)
               ? &config->list->nodes[number]
               : NULL;
}

struct hs_node *config_node(struct config *config, const char *origin, const char *name,
                            const char *address)
{
    struct node_list *list = config->list;
    if (!name)
        return NULL;
    if (strstr(name, "{{") || strstr(name, "<%")) {
        (void)config_reject(config, origin, "'%s' is part of a template; render that first", name);
        return NULL;
    }
    struct hs_node *node = node_list_add(list, span_of(name), config->error);
    if (!node) {
        (void)config_blame(config, origin);
        return NULL;
    }
    list->addresses[list->set.count - 1] = config_keep(config, address);
    return !address || list->addresses[list->set.count - 1] ? node : NULL;
}

bool config_observed(struct config *config, struct figure load)
{
    struct node_set *set = &config->list->set;
    if (load.unit != UNIT_MULTIPLE && (set->observed || set->count == 1))
        return node_list_set_figure(config->list, FIGURE_OBSERVED, load, config->error);
    set->observed = NULL;
    return true;
}

bool config_count(struct config *config, const char *origin, const char *what, const char *text,
                  uint64_t min, uint64_t max, uint64_t *value)
{
    return hs_read_count(what, text, min, max, value, config->error) ||
           config_blame(config, origin);
}

bool config_add_pool(struct config *config, struct pool pool)
{
    pool.format = config->format;
    return APPEND(&config->scratch, config->pools, config->pool_count, config->error, pool);
}

size_t origin_line(const char *origin)
{
    const char *colon = strrchr(origin, ':');
    return colon ? strtoul(colon + 1, NULL, 10) : 0;
}

/* Pools that share a name are told apart as NAME:LINE. */
static bool is_wanted(const struct pool *pool, const char *wanted)
{
    struct hs_key rest = span_of(wanted);
    uint64_t line = 0;
    return span_skip(&rest, pool->name) &&
           (rest.length == 0 || (span_skip(&rest, ":") && span_number(rest, &line) &&
                                 line == origin_line(pool->origin)));
}

static bool shares_name(const struct config *config, const struct pool *pool)
{
    for (const struct pool *other = config->pools; other < config->pools + config->pool_count;
         other++)
        if (other != pool && strcmp(other->name, pool->name) == 0)
            return true;
    return !*pool->name;
}

/* Appends the names of the pools that hash, or of those that do not. */
static void list_pools(struct config *config, bool hashing, const char *introduction)
{
    size_t listed = 0;
    for (const struct pool *pool = config->pools; pool < config->pools + config->pool_count;
         pool++) {
        if (pool->hashes != hashing || ++listed > MOST_POOLS_LISTED)
            continue;
        hs_error_append(config->error, "%s%s", listed == 1 ? introduction : ", ", pool->name);
        if (shares_name(config, pool))
            hs_error_append(config->error, ":%zu", origin_line(pool->origin));
    }
    if (listed > MOST_POOLS_LISTED)
        hs_error_append(config->error, " and %zu more", listed - MOST_POOLS_LISTED);
}

static void explain_choice(struct config *config, size_t candidates)
{
    const struct config_format *format = config->pools->format;
    if (config->choices->pool && candidates == 0)
        hs_error_set(config->error, HS_ERROR_INPUT, "%s has no %s %s '%s'", config->file,
                     format->system, format->pool_kind, config->choices->pool);
    else
        hs_error_set(config->error, HS_ERROR_INPUT, "%s has %zu %s %s%s", config->file,
                     config->pool_count, format->system, format->pool_kind,
                     strrchr(format->pool_kind, 0)[-1] == 'x' ? "es" : "s");
    hs_error_append(config->error,
                    "; choose with --pool NAME (in an experiment, nodes: {file: ..., pool: NAME})");
    list_pools(config, true, ". These hash: ");
    list_pools(config, false, ". These need --scheme too: ");
}

bool config_choose_pool(struct config *config)
{
    const char *wanted = config->choices->pool;
    size_t candidates = 0;
    for (const struct pool *pool = config->pools; pool < config->pools + config->pool_count;
         pool++) {
        if (wanted ? is_wanted(pool, wanted) : pool->hashes || config->pool_count == 1) {
            config->pool = pool;
            candidates++;
        }
    }
    if (candidates != 1)
        explain_choice(config, candidates);
    return candidates == 1;
}

bool config_check_whole(struct config *config, const char *last, enum pool_end end)
{
    const char *origin = config->pool->origin;
    for (size_t i = 0; i < config->gap_count; i++) {
        const struct config_gap *gap = &config->gaps[i];
        const bool trails = end == ENDS_AT_NEXT_HEADING || (end == ENDS_WITH_INDENT && gap->indent);
        if (!starts_with(origin, gap->file) || origin[strlen(gap->file)] != ':' ||
            gap->previous < origin_line(origin) || gap->previous >= origin_line(last) + trails)
            continue;
        return hs_reject(
            config->error,
            gap->is_template
                ? "%s:%zu: this line of the %s is part of a template; render that first"
                : "%s:%zu: the %s is cut short here, so servers may be missing; if "
                  "none are, delete this line",
            gap->file, gap->line, config->format->pool_kind);
    }
    return true;
}
