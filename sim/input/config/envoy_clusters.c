/* What Envoy's admin page /clusters prints: lines of the form cluster::host::name::value. */
#include <string.h>

#include "sim/input/config/statement.h"

/* Takes the text up to the next "::" that is not within the brackets of an IPv6 address. */
static struct hs_key take_part(struct hs_key *text)
{
    struct hs_key part = take_until(text, starts_with_one_of(*text, "[") ? "]" : ":");
    for (; text->length > 0 && !span_skip(text, "::"); part.length++)
        *text = span_after(*text, 1);
    return part;
}

/* Only the lines about hosts count. A host is ip:port, [ipv6]:port or a socket's path. */
static struct hs_key cluster_of(const struct statement *line)
{
    struct hs_key rest = span_of(word(line, 0));
    const struct hs_key cluster = take_part(&rest);
    return starts_with_one_of(take_part(&rest), DIGITS "[/@") && span_has(rest, ':') ? cluster
                                                                                     : span_of("");
}

/* Reads the lines about one host, and moves `at` past them. */
static bool read_host(struct config *config, const struct statements *lines, size_t *at)
{
    const char *origin = lines->items[*at].origin;
    struct hs_node host = {0};
    uint64_t weight = 1;
    bool stands_by = false;
    for (; *at < lines->count; ++*at) {
        struct hs_key rest = span_of(word(&lines->items[*at], 0));
        take_part(&rest);
        const struct hs_key address = take_part(&rest);
        const struct hs_key name = take_part(&rest);
        if (host.name && !span_is(address, host.name))
            break;
        host.name = host.name ? host.name : config_copy(config, address);
        if (span_is(name, "health_flags") &&
            !span_is_among(rest, "healthy /pending_dynamic_removal"))
            host.state = HS_DOWN;
        stands_by |= span_is(name, "priority") && !span_is(rest, "0");
        if (!host.name ||
            (span_is(name, "zone") && rest.length > 0 &&
             !(host.zone = config_keep(config, rest.bytes))) ||
            (span_is(name, "weight") && !config_count(config, lines->items[*at].origin, "weight",
                                                      rest.bytes, 1, UINT32_MAX, &weight)))
            return false;
    }
    struct hs_node *node = stands_by ? NULL : config_node(config, origin, host.name, host.name);
    if (node)
        *node = (struct hs_node){node->name, host.zone, (double)weight, .state = host.state};
    return stands_by || node;
}

static bool read_cluster(struct config *config, const struct pool *pool)
{
    const struct statements *lines = pool->content;
    bool ok = config->lacks_method = check_lines_whole(config, lines);
    for (size_t at = 0; ok && at < lines->count;)
        ok = read_host(config, lines, &at);
    return ok &&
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
    .find_pools = find_line_pools,
    .pool_of = cluster_of,
    .read_pool = read_cluster,
};
