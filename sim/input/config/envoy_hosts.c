/* Reads endpoints in their three forms: load assignments, v2's `hosts`, and /clusters as JSON. */
#include "sim/input/config/envoy_survey.h"

#include <string.h>
#include <strings.h>

#include "sim/input/config/format.h"

struct host_reader {
    struct config *config;
    bool by_hostname;  /* use_hostname_for_hashing */
    bool resolves;     /* it is a DNS cluster, whose addresses double as host names */
    bool has_fallback; /* endpoints of a lower priority */
    size_t draining;   /* hosts that count neither as healthy nor as unhealthy */
    bool has_warned;   /* of a hash_key that is no string */
};

/* A host, in whichever form it came. The settings may be NULL. */
struct envoy_host {
    const char *origin;
    const struct setting *address, *hostname, *hash_key, *weight, *zone;
    bool is_down;
};

/* Envoy's YAML loader makes a boolean or a 32-bit integer of what looks like one, unless quoted. */
static bool is_string(const struct setting *setting)
{
    const struct hs_key text = span_of(setting->text);
    uint64_t number = 0;
    const bool is_integer = hs_parse_decimal(text.bytes, text.length, &number) &&
                            number - (uint64_t)INT32_MIN <= UINT32_MAX;
    return setting->kind == SETTING_TEXT &&
           (setting->is_quoted ||
            !(is_integer || span_is_among(text, "true false yes no on off y n null ~")));
}

/* Sets `name` to what is hashed in place of the host's address, or NULL if nothing is. */
static bool find_identity(struct host_reader *reader, const struct envoy_host *host,
                          const char **name)
{
    *name = NULL;
    if (host->hash_key && is_string(host->hash_key) && *host->hash_key->text) {
        *name = host->hash_key->text;
        return true;
    }
    if (host->hash_key && !is_string(host->hash_key) && !reader->has_warned) {
        reader->has_warned = true;
        config_warn(reader->config, host->hash_key->origin,
                    "hash_key: %s is no string, so Envoy ignores it and hashes the "
                    "%s; write it in quotes",
                    host->hash_key->text, reader->by_hostname ? "host name" : "address");
    }
    if (!reader->by_hostname)
        return true;
    const char *written = text_of(field(host->address, "socket_address/address"), "");
    *name =
        *text_of(host->hostname, "") || !reader->resolves ? text_of(host->hostname, "") : written;
    return **name || config_reject(reader->config, host->origin,
                                   "use_hostname_for_hashing needs a hostname for each endpoint");
}

static bool find_endpoints(struct config *config, const struct envoy_host *host,
                           struct endpoints *found)
{
    const struct setting *pipe = field(host->address, "pipe/path");
    const struct setting *socket = field(host->address, "socket_address");
    uint64_t port = 0;
    if (pipe) {
        *found = (struct endpoints){(const char **)&pipe->text, 1, .is_literal = true};
        return true;
    }
    if (!*text_of(field(socket, "address"), ""))
        return config_reject(config, host->origin,
                             "the endpoint has no socket_address.address; is the file cut short?");
    if (!config_count(config, host->origin, "socket_address.port_value",
                      text_of(field(socket, "port_value"), ""), 0, UINT16_MAX, &port))
        return false;
    const char *port_text = config_printf(config, "%u", (unsigned)port);
    return port_text && resolve_host(config, field(socket, "address")->text, port_text, found);
}

/* Each address of a name is a host of its own. With one identity for all, they are one node. */
static bool add_host(struct host_reader *reader, const struct envoy_host *host)
{
    struct config *config = reader->config;
    struct endpoints endpoints;
    const char *name = NULL;
    uint64_t weight = 0;
    if (!find_identity(reader, host, &name) || !find_endpoints(config, host, &endpoints) ||
        (!name && !note_stand_in(config, &endpoints)) ||
        !config_count(config, host->origin, "load_balancing_weight", text_of(host->weight, "1"), 1,
                      UINT32_MAX, &weight))
        return false;
    for (size_t i = 0; i < (name ? 1 : endpoints.count); i++) {
        struct hs_node *node =
            config_node(config, host->origin, name ? name : endpoints.items[i], endpoints.items[i]);
        if (!node)
            return false;
        if (name && endpoints.count > 1)
            config_doubt(config, host->origin,
                         "the hosts behind '%s' are all hashed by that name, and are taken for "
                         "one; the shares are near, but not the host of a given key",
                         name);
        /* On a ring they have the same points, but in Maglev's table each takes its turn. */
        const bool take_turns =
            name && config->spec.scheme && hs_option_find(config->spec.scheme, "size");
        node->weight = (double)(weight * (take_turns ? endpoints.count : 1));
        node->state = host->is_down ? HS_DOWN : HS_UP;
        node->zone = config_keep(config, text_of(host->zone, NULL));
        if (host->zone && !node->zone)
            return false;
    }
    return true;
}

static bool read_health(struct host_reader *reader, const struct setting *status, bool *is_down)
{
    reader->draining += says(status, "DRAINING");
    *is_down = status && !says(status, "HEALTHY") && !says(status, "UNKNOWN");
    return !*is_down || span_is_among(span_of(status->text), "UNHEALTHY DRAINING TIMEOUT") ||
           config_unmodelled(reader->config, status->origin, "the health status %s is not modelled",
                             status->text);
}

static bool stands_by(struct host_reader *reader, const struct setting *priority)
{
    if (!priority || says(priority, "0"))
        return false;
    if (!reader->has_fallback)
        config_note(reader->config, priority->origin,
                    "endpoints of a lower priority stand by, and are left out");
    reader->has_fallback = true;
    return true;
}

static bool read_locality(struct host_reader *reader, const struct setting *locality)
{
    const struct setting *items = field(locality, "lb_endpoints");
    if (stands_by(reader, field(locality, "priority")))
        return true;
    for (size_t i = 0; item_of(items, i); i++) {
        const struct setting *item = item_of(items, i);
        struct envoy_host host = {
            .origin = item->origin,
            .address = field(item, "endpoint/address"),
            .hostname = field(item, "endpoint/hostname"),
            .hash_key = field(item, "metadata/filter_metadata/envoy.lb/hash_key"),
            .weight = field(item, "load_balancing_weight"),
            .zone = field(locality, "locality/zone"),
        };
        if (!read_health(reader, field(item, "health_status"), &host.is_down) ||
            !add_host(reader, &host))
            return false;
    }
    return true;
}

static bool read_bare_address(struct host_reader *reader, const struct setting *item)
{
    return add_host(reader, &(struct envoy_host){item->origin, .address = item});
}

static bool read_host_status(struct host_reader *reader, const struct setting *item)
{
    const struct setting *health = field(item, "health_status");
    struct envoy_host host = {item->origin, field(item, "address"), .weight = field(item, "weight"),
                              .zone = field(item, "locality/zone")};
    if (stands_by(reader, field(item, "priority")))
        return true;
    if (!read_health(reader, field(health, "eds_health_status"), &host.is_down))
        return false;
    host.is_down |= says(field(health, "failed_active_health_check"), "true") ||
                    says(field(health, "failed_outlier_check"), "true");
    return add_host(reader, &host);
}

/* By default, keys spill to the next priority below 1 / 1.4 healthy, and panic is below half. */
static bool check_health(const struct host_reader *reader, const struct setting *cluster,
                         const struct setting *assignment)
{
    struct config *config = reader->config;
    const struct node_set *set = &config->list->set;
    const struct setting *threshold = field(cluster, "common_lb_config/healthy_panic_threshold");
    const double counted = (double)set->count - (double)reader->draining;
    double panic_percent = threshold ? 0 : 50;
    double factor_percent = 140;
    double healthy = 0;
    (void)hs_parse_number(text_of(threshold, ""), &panic_percent);
    (void)hs_parse_number(text_of(field(assignment, "policy/overprovisioning_factor"), "140"),
                          &factor_percent);
    for (size_t i = 0; i < set->count; i++)
        healthy += set->nodes[i].state == HS_UP;
    if (reader->has_fallback && healthy * factor_percent < 100 * counted)
        return config_unmodelled(config, config->pool->origin,
                                 "so few hosts are healthy that keys spill to the next priority, "
                                 "which is not modelled");
    if (healthy * 100 >= panic_percent * counted)
        return !config->spec.scheme || 2 * healthy >= (double)set->count ||
               config_option(config, config->pool->origin, "fallback", "no");
    return config_unmodelled(config, config->pool->origin,
                             "so few hosts are healthy that Envoy is in panic mode and uses them "
                             "all, which is not modelled");
}

static bool is_dns_cluster(const struct setting *cluster)
{
    return says(field(cluster, "type"), "STRICT_DNS") ||
           says(field(cluster, "type"), "LOGICAL_DNS") ||
           strstr(text_of(field(cluster, "cluster_type/name"), ""), "dns");
}

/* A dump has the addresses that the names of a DNS cluster resolved to, so its endpoints win. */
bool read_envoy_hosts(struct config *config, const struct envoy_pool *pool, bool by_hostname)
{
    const struct setting *cluster = pool->cluster;
    const struct setting *assignment =
        pool->assignment ? pool->assignment : field(cluster, "load_assignment");
    struct host_reader reader = {config, by_hostname, .resolves = is_dns_cluster(cluster)};
    const struct {
        const struct setting *list;
        bool (*read)(struct host_reader *reader, const struct setting *item);
    } forms[] = {{field(assignment, "endpoints"), read_locality},
                 {field(cluster, "host_statuses"), read_host_status},
                 {field(cluster, "hosts"), read_bare_address}};

    if (says(field(cluster, "type"), "EDS") && !pool->assignment)
        return config_reject(config, field(cluster, "type")->origin,
                             "the cluster's endpoints come from EDS, and are not in this file");
    for (size_t form = 0; form < sizeof forms / sizeof *forms; form++) {
        const struct setting *list = forms[form].list;
        for (size_t i = 0; item_of(list, i); i++)
            if (!forms[form].read(&reader, item_of(list, i)))
                return false;
        if (list)
            return check_health(&reader, cluster, assignment);
    }
    return config_reject(config, config->pool->origin,
                         "the cluster has no load_assignment.endpoints");
}
