/*
 * Clusters come in a bootstrap, in xDS resource lists, in the admin's /config_dump, in the output
 * of istioctl, or alone. So they are known by their own fields, and not by where they stand.
 */
#include "sim/input/config/envoy_survey.h"

#include <string.h>
#include <strings.h>

#include "sim/base/array.h"

static bool has_type(const struct setting *setting, const char *name)
{
    const char *dot = strrchr(text_of(field(setting, "@type"), ""), '.');
    return dot && strcmp(dot + 1, name) == 0;
}

static bool is_cluster(const struct setting *setting)
{
    static const char *const signs[] = {"lb_policy",       "load_balancing_policy",
                                        "load_assignment", "eds_cluster_config",
                                        "host_statuses",   "lb_type"};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (field(setting, signs[i]))
            return true;
    const bool is_listed = is_field(setting->parent, "clusters") &&
                           !is_field(setting->parent->parent, "weighted_clusters");
    return field(setting, "name") && (is_listed || has_type(setting, "Cluster"));
}

static bool is_redis_proxy(const struct setting *setting)
{
    return has_type(setting, "RedisProxy") ||
           strstr(text_of(field(setting, "name"), ""), ".redis_proxy");
}

/* A dump shows the bootstrap's clusters again, and a cluster that is being updated twice. */
static bool is_repeat(const struct envoy_survey *survey, const struct setting *setting)
{
    return is_field(setting, "dynamic_warming_clusters") ||
           (survey->is_admin_dump && has_type(setting, "BootstrapConfigDump"));
}

static bool visit(void *context, const struct setting *setting, bool *descend)
{
    struct envoy_survey *survey = context;
    struct setting_list *list = NULL;
    if (is_cluster(setting))
        list = &survey->clusters;
    else if (field(setting, "cluster_name") && field(setting, "endpoints"))
        list = &survey->assignments;
    else if (is_redis_proxy(setting))
        list = &survey->redis_proxies;
    else if (field(setting, "hash_policy") ||
             (is_field(setting, "route") && field(setting, "cluster")))
        list = &survey->routes;
    survey->has_listeners |= is_field(setting, "filter_chains");
    *descend = !list && !is_repeat(survey, setting);
    return !list || APPEND(&survey->config->scratch, list->items, list->count,
                           survey->config->error, setting);
}

/* The endpoints that stand apart but belong to this cluster, or NULL. */
static const struct setting *assignment_of(const struct envoy_survey *survey,
                                           const struct setting *cluster)
{
    const char *name = text_of(field(cluster, "eds_cluster_config/service_name"),
                               text_of(field(cluster, "name"), ""));
    for (size_t i = 0; i < survey->assignments.count; i++)
        if (strcmp(text_of(field(survey->assignments.items[i], "cluster_name"), ""), name) == 0)
            return survey->assignments.items[i];
    return NULL;
}

static bool add_pool(struct config *config, const char *origin, struct envoy_pool content)
{
    const struct setting *main = content.cluster ? content.cluster : content.assignment;
    const struct pool pool = {
        .name = text_of(field(main, content.cluster ? "name" : "cluster_name"), ""),
        .origin = origin,
        .content = hs_arena_copy(&config->scratch, &content, 1, sizeof content, config->error),
        .hashes = (field(content.cluster, "name") || field(content.cluster, "load_assignment")) &&
                  balancer_of(content.cluster).policy != POLICY_OTHER,
    };
    return pool.content && config_add_pool(config, pool);
}

bool find_envoy_clusters(struct config *config)
{
    struct envoy_survey *survey =
        hs_arena_alloc(&config->scratch, 1, sizeof *survey, config->error);
    if (!survey)
        return false;
    survey->config = config;
    for (size_t i = 0; i < config->excerpt_count; i++)
        survey->is_admin_dump |= strstr(config->excerpts[i].text, "ClustersConfigDump") != NULL;
    bool ok = visit_all_trees(config, visit, survey);
    for (size_t i = 0; ok && i < survey->clusters.count; i++) {
        const struct setting *cluster = survey->clusters.items[i];
        ok = add_pool(config, cluster->origin,
                      (struct envoy_pool){survey, cluster, assignment_of(survey, cluster)});
    }
    for (size_t i = 0; ok && survey->clusters.count == 0 && i < survey->assignments.count; i++) {
        const struct setting *assignment = survey->assignments.items[i];
        ok = add_pool(config, assignment->origin, (struct envoy_pool){survey, NULL, assignment});
    }
    return ok;
}

/* The typed load_balancing_policy supersedes lb_policy and its settings. */
struct envoy_balancer balancer_of(const struct setting *cluster)
{
    const struct setting *typed =
        field(cluster, "load_balancing_policy/policies/0/typed_extension_config/typed_config");
    const struct setting *chosen = typed ? field(typed, "@type") : field(cluster, "lb_policy");
    const char *dot = strrchr(text_of(chosen, ""), '.');
    struct envoy_balancer balancer = {
        .name = dot ? dot + 1 : text_of(chosen, "ROUND_ROBIN (round robin, the default)"),
        .origin = chosen ? chosen->origin : NULL,
        .common = typed ? NULL : field(cluster, "common_lb_config"),
    };
    if (strcasecmp(balancer.name, typed ? "RingHash" : "RING_HASH") == 0) {
        balancer.policy = POLICY_RING;
        balancer.settings = typed ? typed : field(cluster, "ring_hash_lb_config");
    } else if (strcasecmp(balancer.name, "MAGLEV") == 0) {
        balancer.policy = POLICY_MAGLEV;
        balancer.settings = typed ? typed : field(cluster, "maglev_lb_config");
    }
    return balancer;
}

bool sends_to(const struct setting *setting, const char *cluster)
{
    const bool is_weighted = is_field(setting, "name") && setting->parent &&
                             is_field(setting->parent->parent, "clusters");
    if (is_weighted || is_field(setting, "cluster") || is_field(setting, "catch_all_cluster"))
        return strcmp(setting->text, cluster) == 0;
    for (size_t i = 0; i < setting->count; i++)
        if (sends_to(setting->items[i], cluster))
            return true;
    return false;
}
