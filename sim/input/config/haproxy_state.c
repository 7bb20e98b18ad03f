/*
 * What HAProxy's `show servers state` prints, and its server-state file. It has the ids, weights
 * and states of a running process, which a config with templates lacks, but not the method.
 */
#include <string.h>

#include "schemes/systems/haproxy_hash.h"
#include "sim/input/config/statement.h"

enum state_column {
    BACKEND = 1,
    ID,
    NAME,
    ADDRESS,
    OPERATIONAL,
    ADMINISTRATIVE,
    WEIGHT,
    PORT = 18
};

static struct hs_key backend_of(const struct statement *line)
{
    return span_of(is_made_of(span_of(word(line, 0)), DIGITS) ? word(line, BACKEND) : "");
}

/* A server takes keys while it is starting (1) or running (2), unless in maintenance or drain. */
static bool read_row(struct config *config, const struct statement *row)
{
    const char *host = word(row, ADDRESS);
    const char *address =
        config_printf(config, strchr(host, ':') ? "[%s]:%s" : "%s:%s", host, word(row, PORT));
    uint64_t id = 0;
    uint64_t weight = 0;
    uint64_t flags = 0;
    if (!address ||
        !config_count(config, row->origin, "srv_id", word(row, ID), 1, INT32_MAX, &id) ||
        !config_count(config, row->origin, "srv_admin_state", word(row, ADMINISTRATIVE), 0,
                      UINT32_MAX, &flags) ||
        !config_count(config, row->origin, "srv_uweight", word(row, WEIGHT), 0,
                      HS_HAPROXY_MOST_WEIGHT, &weight))
        return false;
    struct hs_node *node = config_node(config, row->origin, word(row, NAME),
                                       is_among(host, "-,0.0.0.0") ? NULL : address);
    if (!node)
        return false;
    const uint64_t merely_once_disabled = 0x04; /* set by the config, and kept after `enable` */
    const bool is_up = is_among(word(row, OPERATIONAL), "1,2") && weight > 0 &&
                       (flags & ~merely_once_disabled) == 0;
    node->id = (uint32_t)id;
    node->weight = (double)weight;
    node->state = is_up ? HS_UP : HS_DOWN;
    return true;
}

static bool read_backend_state(struct config *config, const struct pool *pool)
{
    const struct statements *rows = pool->content;
    bool ok = check_lines_whole(config, rows);
    for (size_t i = 0; ok && i < rows->count; i++)
        ok = read_row(config, &rows->items[i]);
    return ok && config_scheme(config, "haproxy") &&
           config_unmodelled(config, pool->origin,
                             "a server state says neither how the backend balances nor which "
                             "servers are backups");
}

static bool is_state(const char *text)
{
    return strstr(text, "# be_id be_name srv_id srv_name srv_addr") != NULL;
}

const struct config_format haproxy_state_format = {
    .system = "HAProxy",
    .pool_kind = "backend",
    .server_kind = "server",
    .remedy = "Give all that its socket prints for: show servers state",
    .recognise = is_state,
    .find_pools = find_line_pools,
    .pool_of = backend_of,
    .read_pool = read_backend_state,
};
