/* mcrouter's JSON config. Of its hashes, only Ch3 without weights or a salt is modelled. */
#include <string.h>

#include "sim/base/array.h"
#include "sim/base/text.h"
#include "sim/input/config/tree.h"

static bool visit_pool(void *context, const struct setting *setting, bool *descend)
{
    *descend = !is_field(setting->parent, "pools") || !field(setting, "servers");
    return *descend ||
           config_add_pool(context, (struct pool){text_of(field(setting, "name"), setting->key),
                                                  setting->origin, .content = setting});
}

static bool find_pools(struct config *config)
{
    return visit_all_trees(config, visit_pool, config);
}

static bool names_pool(const struct setting *route, const struct pool *pool)
{
    const struct setting *named = field(route, "pool");
    const char *children = text_of(field(route, "children"), "");
    return says(named, pool->name) || says(field(named, "name"), pool->name) ||
           (starts_with(children, "Pool|") && strcmp(children + strlen("Pool|"), pool->name) == 0);
}

/* A setting of the pool or of a route to it, wherever in the config that is. */
static const struct setting *find_setting(const struct setting *within, const struct pool *pool,
                                          const char *path, const char *usual)
{
    const struct setting *found = field(within, path);
    if (found && !(usual && found->kind == SETTING_TEXT && says(found, usual)) &&
        (within == pool->content || names_pool(within, pool)))
        return found;
    found = NULL;
    for (size_t i = 0; !found && i < within->count; i++)
        found = find_setting(within->items[i], pool, path, usual);
    return found;
}

/* A route that takes the pool's servers as its children, and chooses among them by no hash. */
static const struct setting *find_unhashed(const struct setting *within, const char *servers)
{
    const char *text = within->kind == SETTING_TEXT ? within->text : "";
    const char *start = strstr(text, servers);
    if (start && strcmp(start, servers) == 0) {
        const struct setting *route =
            within->parent->kind == SETTING_LIST ? within->parent->parent : within->parent;
        const char *type = start > text ? text : text_of(field(route, "type"), "");
        return starts_with(type, "HashRoute") ? NULL : within;
    }
    const struct setting *found = NULL;
    for (size_t i = 0; !found && i < within->count; i++)
        found = find_unhashed(within->items[i], servers);
    return found;
}

/* Notes any setting that makes the hash another than plain Ch3. */
static bool check_hash(struct config *config, const struct setting *root, const struct pool *pool)
{
    static const struct {
        const char *path, *usual;
    } settings[] = {
        {"hash_func", "Ch3"},   {"hash/hash_func", "Ch3"}, {"hash", "Ch3"},
        {"salt", ""},           {"hash/salt", ""},         {"hash_salt", ""},
        {"shard_splits", NULL}, {"bucketize", "false"},    {"hash/weights", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        const struct setting *found = find_setting(root, pool, settings[i].path, settings[i].usual);
        if (found && !(is_field(found, "hash") && found->kind != SETTING_TEXT))
            return config_unmodelled(
                config, found->origin,
                "this %s is not modelled; only Ch3 is, without weights or a salt", found->key);
    }
    const char *servers = config_printf(config, "Pool|%s", pool->name);
    const struct setting *unhashed = servers ? find_unhashed(root, servers) : NULL;
    return unhashed ? config_unmodelled(config, unhashed->origin,
                                        "this route does not hash keys to the pool's servers, as "
                                        "PoolRoute and HashRoute do")
                    : servers != NULL;
}

static bool read_pool(struct config *config, const struct pool *pool)
{
    const struct setting *servers = field(pool->content, "servers");
    const struct setting *root = servers;
    while (root->parent)
        root = root->parent;
    const struct setting *weights = find_setting(root, pool, "hash/weights", NULL);
    if (!check_tree_whole(config, pool->content))
        return false;
    for (size_t i = 0; i < servers->count; i++) {
        const struct setting *server = servers->items[i];
        if (servers->kind != SETTING_LIST || server->kind != SETTING_TEXT || *server->text == '@')
            return config_reject(config, server->origin,
                                 "servers is a list of \"host:port\"; macros are not expanded");
        struct hs_node *node = config_node(config, server->origin, server->text, server->text);
        if (!node)
            return false;
        if (weights && !hs_read_real("a weight", text_of(item_of(weights, i), "0.5"), 0, 1,
                                     &node->weight, config->error))
            return config_blame(config, weights->origin);
        node->state = node->weight > 0 ? HS_UP : HS_DOWN;
    }
    config->list->holds_on_failure = true;
    return config_scheme(config, "mcrouter") && check_hash(config, root, pool);
}

static bool is_mcrouter(const char *text)
{
    return strstr(text, "\"pools\"") && has_field(text, "pools") && has_field(text, "servers");
}

const struct config_format mcrouter_format = {
    .system = "mcrouter",
    .pool_kind = "pool",
    .server_kind = "server",
    .remedy = "For the config with its macros expanded, send mcrouter: get "
              "__mcrouter__.preprocessed_config",
    .recognise = is_mcrouter,
    .find_pools = find_pools,
    .read_pool = read_pool,
};
