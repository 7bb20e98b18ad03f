/* mcrouter's JSON config. Its hashes are not modelled, so only the servers of a pool are read. */
#include <string.h>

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

/* The weights of a route's or the pool's own hash, wherever in the config that is. */
static const struct setting *find_weights(const struct setting *within, const struct pool *pool)
{
    const struct setting *found = field(within, "hash/weights");
    if (found && (within == pool->content || says(field(within, "pool"), pool->name)))
        return found;
    found = NULL;
    for (size_t i = 0; !found && i < within->count; i++)
        found = find_weights(within->items[i], pool);
    return found;
}

static bool read_pool(struct config *config, const struct pool *pool)
{
    const struct setting *servers = field(pool->content, "servers");
    const struct setting *root = servers;
    while (root->parent)
        root = root->parent;
    const struct setting *weights = find_weights(root, pool);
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
    return config_unmodelled(config, pool->origin,
                             "mcrouter's hashes, ch3 (furc) among them, are not modelled. Of the "
                             "schemes here jump is nearest, as it also numbers its servers");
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
    .try_scheme = "jump",
    .recognise = is_mcrouter,
    .find_pools = find_pools,
    .read_pool = read_pool,
};
