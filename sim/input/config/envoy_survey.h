/* Finds Envoy's clusters in a document of any shape, with what other parts of it say of them. */
#ifndef SIM_INPUT_CONFIG_ENVOY_SURVEY_H
#define SIM_INPUT_CONFIG_ENVOY_SURVEY_H

#include "sim/input/config/tree.h"

struct setting_list {
    const void **items; /* each is a struct setting */
    size_t count;
};

/* The parts that matter, from all excerpts. */
struct envoy_survey {
    struct config *config;
    struct setting_list clusters;
    struct setting_list assignments; /* endpoints that stand apart from their cluster, as in EDS */
    struct setting_list routes;      /* and whatever else has a hash_policy */
    struct setting_list redis_proxies;
    bool has_listeners;
    bool is_admin_dump;
};

/* The content of a pool. Either setting may be NULL, but not both. */
struct envoy_pool {
    const struct envoy_survey *survey;
    const struct setting *cluster, *assignment;
};

bool find_envoy_clusters(struct config *config);

enum envoy_policy { POLICY_OTHER, POLICY_RING, POLICY_MAGLEV };

struct envoy_balancer {
    enum envoy_policy policy;
    const char *name;
    const char *origin;             /* NULL if the cluster names no policy */
    const struct setting *settings; /* of that policy; may be NULL */
    const struct setting *common;   /* common_lb_config where it applies, or NULL */
};

struct envoy_balancer balancer_of(const struct setting *cluster);

/* Whether a route or a filter sends anything to the cluster of this name. */
bool sends_to(const struct setting *setting, const char *cluster);

/* Adds a node for each host of the top priority, named by whatever Envoy hashes for it. */
bool read_envoy_hosts(struct config *config, const struct envoy_pool *pool, bool by_hostname);

#endif
