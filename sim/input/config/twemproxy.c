/* twemproxy's nutcracker.yml: a mapping of pools. */
#include <string.h>

#include "schemes/systems/continuum.h"
#include "sim/input/config/tree.h"

/* The alias in "host:port:weight alias", or NULL. */
static const char *alias_of(const struct setting *server)
{
    const char *space = strrchr(server->text, ' ');
    return space ? space + 1 : NULL;
}

/*
 * Aliases are hashed whole, and addresses without the default port. The two rules agree unless an
 * alias ends in that port, so only then does a pool with both need its addresses cut short.
 */
static bool is_named(const struct setting *servers)
{
    bool all_named = true;
    for (size_t i = 0; i < servers->count; i++) {
        const char *alias = alias_of(servers->items[i]);
        if (alias && hs_address_stem(alias).length < strlen(alias))
            return true;
        all_named &= alias != NULL;
    }
    return all_named;
}

/* A socket's path keeps the colon after it, as it does in twemproxy's labels. */
static bool read_server(struct config *config, const struct setting *server, bool named)
{
    const char *alias = alias_of(server);
    char *address = config_printf(config, "%.*s", (int)strcspn(server->text, " "), server->text);
    if (!address)
        return false;
    char *colon = strrchr(address, ':');
    const bool is_socket = address[0] == '/';
    if (!colon || (!is_socket && colon == strchr(address, ':')) ||
        (alias && alias != server->text + strlen(address) + 1))
        return config_reject(
            config, server->origin,
            "a server is host:port:weight, or that, one space and a name; not '%s'", server->text);
    uint64_t weight = 0;
    if (!config_count(config, server->origin, "weight", colon + 1, 1, INT32_MAX, &weight))
        return false;
    colon[is_socket ? 1 : 0] = '\0';
    const struct hs_key stem = named ? hs_address_stem(address) : span_of(address);
    const char *name = alias ? alias : config_copy(config, stem);
    struct hs_node *node = config_node(config, server->origin, name, address);
    if (node)
        node->weight = (double)weight;
    return node != NULL;
}

static bool hashes(const struct setting *pool)
{
    const struct setting *distribution = field(pool, "distribution");
    return !distribution || says(distribution, "ketama") || says(distribution, "modula");
}

static bool read_hashing(struct config *config, const struct setting *pool)
{
    const struct setting *distribution = field(pool, "distribution");
    const struct setting *hash = field(pool, "hash");
    const struct setting *tag = field(pool, "hash_tag");
    if (!config_scheme(config, says(distribution, "modula") ? "twemproxy-modula" : "twemproxy"))
        return false;
    if (!hashes(pool) &&
        !config_unmodelled(
            config, distribution->origin,
            "under distribution '%s' keys have no fixed place; ketama and modula hash",
            distribution->text))
        return false;
    if (tag && strlen(tag->text) != 2)
        return config_reject(config, tag->origin,
                             "hash_tag is two characters in quotes, as \"{}\"");
    return (!hash || config_option(config, hash->origin, "hash", hash->text)) &&
           (!tag || config_option(config, tag->origin, "hash_tag", tag->text));
}

/* Pools are at the top of nutcracker.yml. Deeper in another file, they need a further sign. */
static bool visit_pool(void *context, const struct setting *setting, bool *descend)
{
    const bool is_at_top = !setting->parent || !setting->parent->parent;
    *descend = !field(setting, "servers") ||
               !(is_at_top || field(setting, "listen") || field(setting, "distribution"));
    return *descend ||
           config_add_pool(context, (struct pool){setting->key ? setting->key : "", setting->origin,
                                                  setting, .hashes = hashes(setting)});
}

static bool find_pools(struct config *config)
{
    return visit_all_trees(config, visit_pool, config);
}

static bool read_pool(struct config *config, const struct pool *pool)
{
    const struct setting *servers = field(pool->content, "servers");
    if (!check_tree_whole(config, pool->content) || !read_hashing(config, pool->content))
        return false;
    if (servers->kind != SETTING_LIST)
        return config_reject(config, servers->origin, "servers is a list of host:port:weight");
    config->list->holds_on_failure = !says(field(pool->content, "auto_eject_hosts"), "true");
    const bool named = is_named(servers);
    bool ok = config_option(config, pool->origin, "named", named ? "yes" : "no");
    for (size_t i = 0; ok && i < servers->count; i++)
        ok = read_server(config, servers->items[i], named);
    return ok;
}

/* Whether the line has ":port:weight". A time of day has no number of three digits. */
static bool shows_weighted_server(struct hs_key line)
{
    while (span_has(line, ':')) {
        span_cut(&line, ':');
        struct hs_key rest = line;
        if (take_run_of(&rest, DIGITS).length >= 3 && span_skip(&rest, ":") &&
            starts_with_one_of(rest, DIGITS))
            return true;
    }
    return false;
}

static bool is_twemproxy(const char *text)
{
    if (has_field(text, "dyn_listen"))
        return false;
    if (!has_field(text, "servers"))
        return has_field(text, "distribution") && has_field(text, "listen hash");
    return has_field(text, "listen distribution hash") || has_line(text, shows_weighted_server);
}

const struct config_format twemproxy_format = {
    .system = "twemproxy",
    .pool_kind = "pool",
    .server_kind = "server",
    .remedy = "Give a file that passes: nutcracker -t -c FILE",
    .recognise = is_twemproxy,
    .find_pools = find_pools,
    .read_pool = read_pool,
};
