/* One Envoy cluster, in YAML or JSON: its policy, and what the routes to it hash. */
#include <string.h>

#include "sim/input/config/envoy_survey.h"

#define REDIS_PORT ":6379"

static bool pass_on(struct config *config, const struct setting *setting, const char *option)
{
    return !setting || config_option(config, setting->origin, option, text_of(setting, ""));
}

static bool not_modelled(struct config *config, const struct setting *setting)
{
    return !setting || config_unmodelled(config, setting->origin, "%s%s%s is not modelled",
                                         setting->key, *setting->text ? " " : "", setting->text);
}

/* Settings that both policies have, in any of the three places where Envoy takes them. */
static const struct setting *shared_setting(struct envoy_balancer balancer, const char *name)
{
    const struct setting *const places[] = {
        balancer.settings, field(balancer.settings, "consistent_hashing_lb_config"),
        balancer.common, field(balancer.common, "consistent_hashing_lb_config")};
    for (size_t i = 0; i < sizeof places / sizeof(void *); i++)
        if (field(places[i], name))
            return field(places[i], name);
    return NULL;
}

static bool read_ring(struct config *config, const struct setting *settings)
{
    const struct setting *function = field(settings, "hash_function");
    const bool is_murmur = says(function, "MURMUR_HASH_2");
    return config_scheme(config, "envoy-ring") &&
           pass_on(config, field(settings, "minimum_ring_size"), "min_size") &&
           pass_on(config, field(settings, "maximum_ring_size"), "max_size") &&
           (is_murmur ? config_option(config, function->origin, "point_hash", "murmur2")
                      : says(function, "XX_HASH") || says(function, "DEFAULT_HASH") ||
                            not_modelled(config, function));
}

static bool read_policy(struct config *config, const struct envoy_pool *pool, bool *by_hostname)
{
    const struct setting *cluster = pool->cluster;
    config->lacks_method = !cluster || field(cluster, "host_statuses");
    if (config->lacks_method)
        return config_unmodelled(config, config->pool->origin,
                                 "this lists the cluster's hosts, but not its policy");
    const struct envoy_balancer balancer = balancer_of(cluster);
    if (balancer.policy == POLICY_OTHER)
        return config_unmodelled(config, balancer.origin ? balancer.origin : cluster->origin,
                                 "the policy %s does not hash, or is not modelled; RING_HASH and "
                                 "MAGLEV are",
                                 balancer.name);
    /* Among the hosts of a single locality, its weight makes no difference. */
    const struct setting *assignment =
        pool->assignment ? pool->assignment : field(cluster, "load_assignment");
    *by_hostname = says(shared_setting(balancer, "use_hostname_for_hashing"), "true");
    return (balancer.policy == POLICY_RING
                ? read_ring(config, balancer.settings)
                : config_scheme(config, "envoy-maglev") &&
                      pass_on(config, field(balancer.settings, "table_size"), "size")) &&
           not_modelled(config, shared_setting(balancer, "hash_balance_factor")) &&
           not_modelled(config, field(cluster, "lb_subset_config")) &&
           (!field(assignment, "endpoints/1") ||
            not_modelled(config, shared_setting(balancer, "locality_weighted_lb_config")));
}

static bool check_discovery(struct config *config, const struct setting *cluster)
{
    const struct setting *type = field(cluster, "type");
    const struct setting *extension = field(cluster, "cluster_type/name");
    if (field(cluster, "lb_type"))
        return config_reject(config, field(cluster, "lb_type")->origin,
                             "lb_type belongs to the v1 API, whose ring is not modelled");
    if (extension && strstr(extension->text, "redis"))
        return config_reject(config, extension->origin,
                             "this is a Redis Cluster, whose slots place the keys; give the output "
                             "of redis-cli cluster nodes instead");
    if (extension && !strstr(extension->text, "dns"))
        return not_modelled(config, extension->parent);
    return !type || span_is_among(span_of(type->text), "STATIC STRICT_DNS EDS") ||
           (says(type, "LOGICAL_DNS") && !config->choices->resolve) || not_modelled(config, type);
}

/* One hash_policy gives one value. Several are combined in a way that no key can stand for. */
static bool read_hash_policy(struct config *config, const struct setting *policies)
{
    const struct setting *policy = item_of(policies, 0);
    const struct setting *header = field(policy, "header/header_name");
    const struct setting *parameter = field(policy, "query_parameter/name");
    const bool is_alone = !item_of(policies, 1) || says(field(policy, "terminal"), "true");
    const char *written = config_printf(
        config, "hash_policy: %s%s%s", policy && policy->count ? policy->items[0]->key : "",
        header || parameter ? " " : "", text_of(header ? header : parameter, ""));
    if (!is_alone || field(policy, "header/regex_rewrite")) {
        config_doubt(config, policies->origin,
                     "this hash_policy combines or rewrites values, which is not modelled. "
                     "Shares and movement hold, but not the host of a given key");
        return config_request_key(config, "${combined values}", written);
    }
    if (header)
        return config_request_key(config, config_header_pattern(config, header->text), written);
    if (parameter)
        return config_request_key(config, config_printf(config, KEY_PARAMETER, parameter->text),
                                  written);
    const bool is_client = field(policy, "source_ip") ||
                           says(field(policy, "connection_properties/source_ip"), "true");
    return config_request_key(config, is_client ? "$remote_addr" : "${cookie}", written);
}

static bool is_same_tree(const struct setting *a, const struct setting *b)
{
    bool is_same = a && b ? a->count == b->count && strcmp(a->text, b->text) == 0 &&
                                strcmp(a->key, b->key) == 0
                          : a == b;
    for (size_t i = 0; is_same && a && i < a->count; i++)
        is_same = is_same_tree(a->items[i], b->items[i]);
    return is_same;
}

/* The first of the list that sends to the cluster. Others that hash otherwise are in doubt. */
static const struct setting *find_sender(struct config *config, struct setting_list list)
{
    const struct setting *first = NULL;
    for (size_t i = 0; i < list.count; i++)
        if (!first && sends_to(list.items[i], config->pool->name) &&
            (field(list.items[i], "hash_policy") || !is_field(list.items[i], "route")))
            first = list.items[i];
    for (size_t i = 0; first && i < list.count; i++) {
        const struct setting *other = list.items[i];
        if (sends_to(other, config->pool->name) &&
            !is_same_tree(field(other, "hash_policy"), field(first, "hash_policy")))
            config_doubt(
                config, other->origin,
                "this route's hash_policy, or lack of one, is not modelled: all requests are "
                "hashed as in line %zu. Delete the routes that your keys do not take",
                origin_line(first->origin));
    }
    return first;
}

static bool read_redis_proxy(struct config *config, const struct setting *filter)
{
    const struct setting *inner =
        field(filter, field(filter, "config") ? "config" : "typed_config");
    const struct setting *routing = field(inner ? inner : filter, "prefix_routes");
    const struct setting *tagging = field(inner ? inner : filter, "settings/enable_hashtagging");
    const struct setting *route = NULL;
    bool ok =
        config_option(config, filter->origin, "hash", "murmur2") &&
        config_option(config, filter->origin, "hashtagging", says(tagging, "true") ? "yes" : "no");
    for (size_t i = 0; ok && (route = item_of(field(routing, "routes"), i)); i++) {
        const bool is_own = says(field(route, "cluster"), config->pool->name);
        const bool removes = is_own && says(field(route, "remove_prefix"), "true");
        if (!is_own)
            config->list->deployment.guess =
                "its proxy routes some prefixes to other clusters, but all keys are placed on this "
                "one; leave those out of the keys";
        if ((is_own && field(route, "key_formatter")) ||
            (removes && (hs_spec_given(&config->spec, "remove_prefix") ||
                         says(field(routing, "case_insensitive"), "true"))))
            config_doubt(config, route->origin,
                         "how this route rewrites keys is not modelled; give them as they reach "
                         "the cluster");
        else if (removes)
            ok = config_option(config, route->origin, "remove_prefix",
                               text_of(field(route, "prefix"), ""));
    }
    return ok;
}

/* The key and its hash are set by whatever sends requests to the cluster. */
static bool read_sender(struct config *config, const struct envoy_pool *parts)
{
    const struct envoy_survey *survey = parts->survey;
    const struct setting *own = shared_setting(balancer_of(parts->cluster), "hash_policy");
    const struct pool *pool = config->pool;
    const struct setting *proxy = find_sender(config, survey->redis_proxies);
    const struct setting *route = find_sender(config, survey->routes);
    const char *address = config->list->set.count ? config->list->addresses[0] : "";
    if (proxy)
        return read_redis_proxy(config, proxy);
    if (own || route)
        return read_hash_policy(config, own ? own : field(route, "hash_policy"));
    if (survey->has_listeners)
        config_doubt(config, pool->origin,
                     "no route to the cluster has a hash_policy here; a route without one "
                     "picks hosts at random");
    else if (strstr(address, REDIS_PORT))
        config_doubt(config, pool->origin,
                     "the file has no listener. If it is a redis_proxy, keys are hashed "
                     "differently; then add --scheme %s:hash=murmur2",
                     config->spec.scheme->name);
    return true;
}

static bool read_cluster(struct config *config, const struct pool *pool)
{
    const struct envoy_pool *parts = pool->content;
    bool by_hostname = false;
    return check_tree_whole(config, parts->cluster ? parts->cluster : parts->assignment) &&
           check_discovery(config, parts->cluster) && read_policy(config, parts, &by_hostname) &&
           read_envoy_hosts(config, parts, by_hostname) &&
           (!pool->hashes || read_sender(config, parts));
}

static bool is_envoy(const char *text)
{
    return strstr(text, "type.googleapis.com/envoy.") ||
           has_field(text, "static_resources staticResources load_assignment loadAssignment "
                           "lb_policy lbPolicy lb_endpoints lbEndpoints lb_type host_statuses "
                           "hostStatuses eds_cluster_config edsClusterConfig ");
}

const struct config_format envoy_format = {
    .system = "Envoy",
    .pool_kind = "cluster",
    .server_kind = "host",
    .remedy = "For a running Envoy's clusters with their endpoints, give what this prints: "
              "curl 'http://ADMIN/config_dump?include_eds'",
    .try_scheme = "envoy-ring",
    .recognise = is_envoy,
    .find_pools = find_envoy_clusters,
    .read_pool = read_cluster,
};
