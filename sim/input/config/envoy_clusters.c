/* What Envoy's admin page /clusters prints: lines of the form cluster::host::name::value. */
#include <string.h>

#include "sim/input/config/statement.h"

struct host_line {
    const char *cluster, *host, *name, *value; /* all but the first are "" if it has no host */
};

static char *cut_at_separator(char *text)
{
    char *separator = text ? strstr(text, "::") : NULL;
    if (separator)
        *separator = '\0';
    return separator ? separator + 2 : NULL;
}

/* A host is ip:port, [ipv6]:port or a socket's path. False only if memory runs out. */
static bool split_line(struct config *config, const struct statement *line, struct host_line *parts)
{
    char *cluster = config_printf(config, "%s", word(line, 0));
    char *host = cut_at_separator(cluster);
    const bool is_host = host && *host && strchr("0123456789[/@", *host);
    char *name = is_host ? cut_at_separator(*host == '[' ? strchr(host, ']') : host) : NULL;
    const char *value = cut_at_separator(name);
    *parts = value ? (struct host_line){cluster, host, name, value}
                   : (struct host_line){cluster, "", "", ""};
    return cluster != NULL;
}

static bool find_clusters(struct config *config)
{
    struct statements lines = {0};
    bool ok = read_all_statements(config, SYNTAX_LINES, &lines);
    for (size_t i = 0; ok && i < lines.count; i++) {
        struct host_line parts;
        ok = split_line(config, &lines.items[i], &parts);
        if (!ok || !*parts.host)
            continue;
        struct statements *own = statement_pool_named(
            config, (struct pool){parts.cluster, .origin = lines.items[i].origin});
        ok = own && add_statement(config, own, lines.items[i]);
    }
    return ok;
}

/* What the lines so far have said of one host. */
struct host {
    const char *origin, *address, *zone;
    uint64_t weight;
    bool is_down, stands_by;
};

static bool add_host(struct config *config, const struct host *host)
{
    if (!host->address || host->stands_by)
        return true;
    struct hs_node *node = config_node(config, host->origin, host->address, host->address);
    if (!node)
        return false;
    node->weight = (double)host->weight;
    node->state = host->is_down ? HS_DOWN : HS_UP;
    node->zone = config_keep(config, host->zone);
    return !host->zone || node->zone;
}

static bool take_value(struct config *config, const char *origin, struct host_line parts,
                       struct host *host)
{
    if (is_among(parts.name, "health_flags"))
        host->is_down = !is_among(parts.value, "healthy,/pending_dynamic_removal");
    else if (is_among(parts.name, "priority"))
        host->stands_by = strcmp(parts.value, "0") != 0;
    else if (is_among(parts.name, "zone") && *parts.value)
        host->zone = parts.value;
    else if (is_among(parts.name, "weight"))
        return config_count(config, origin, "weight", parts.value, 1, UINT32_MAX, &host->weight);
    return true;
}

static bool read_cluster(struct config *config, const struct pool *pool)
{
    const struct statements *lines = pool->content;
    struct host host = {0};
    if (!check_lines_whole(config, lines))
        return false;
    for (const struct statement *line = lines->items; line < lines->items + lines->count; line++) {
        struct host_line parts;
        if (!split_line(config, line, &parts))
            return false;
        if (!host.address || strcmp(host.address, parts.host) != 0) {
            if (!add_host(config, &host))
                return false;
            host = (struct host){line->origin, parts.host, .weight = 1};
        }
        if (!take_value(config, line->origin, parts, &host))
            return false;
    }
    config->lacks_method = true;
    return add_host(config, &host) &&
           config_unmodelled(config, pool->origin, "/clusters lists the hosts, but not the policy");
}

static bool is_clusters_page(const char *text)
{
    return strstr(text, "::cx_active::") || strstr(text, "::rq_total::") ||
           strstr(text, "::health_flags::") || strstr(text, "::weight::") ||
           strstr(text, "::hostname::");
}

const struct config_format envoy_clusters_format = {
    .system = "Envoy",
    .pool_kind = "cluster",
    .server_kind = "host",
    .remedy = "Give all that its admin port prints: curl http://ADMIN/clusters",
    .try_scheme = "envoy-ring",
    .recognise = is_clusters_page,
    .find_pools = find_clusters,
    .read_pool = read_cluster,
};
