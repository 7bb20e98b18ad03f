/* Turns hosts into endpoints, with the help of the list that --resolve gives. */
#include "sim/input/config/format.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

struct ip_address {
    char text[INET6_ADDRSTRLEN];
    bool is_ipv6;
};

/* False if the text is no IP address. It may be in brackets. */
static bool parse_ip(struct hs_key text, struct ip_address *ip)
{
    if (text.length > 2 && text.bytes[0] == '[' && text.bytes[text.length - 1] == ']')
        text = (struct hs_key){text.bytes + 1, text.length - 2};
    if (text.length >= sizeof ip->text)
        return false;
    snprintf(ip->text, sizeof ip->text, "%.*s", (int)text.length, text.bytes);
    ip->is_ipv6 = span_has(text, ':');
    const int family = ip->is_ipv6 ? AF_INET6 : AF_INET;
    struct in6_addr binary;
    return inet_pton(family, ip->text, &binary) == 1 &&
           inet_ntop(family, &binary, ip->text, sizeof ip->text);
}

/* Takes the next address from the list. `name` keeps its value if the item has none. */
static struct hs_key next_item(struct hs_key *list, struct hs_key *name)
{
    struct hs_key item = span_cut(list, ',');
    if (span_has(item, '='))
        *name = trimmed(span_cut(&item, '='));
    return trimmed(item);
}

static struct hs_key resolve_list(const struct config *config)
{
    return span_of(config->choices->resolve ? config->choices->resolve : "");
}

bool check_resolve_list(struct config *config)
{
    struct hs_key name = {0};
    struct ip_address ip;
    for (struct hs_key list = resolve_list(config); list.length > 0;) {
        const struct hs_key address = next_item(&list, &name);
        if (name.length == 0 || !parse_ip(address, &ip))
            return hs_reject(
                config->error,
                "--resolve takes NAME=ADDRESS,... with IP addresses and no ports, as in "
                "cache=192.0.2.1,192.0.2.2,api=192.0.2.3; not '%.*s'",
                (int)address.length, address.bytes);
    }
    return true;
}

static bool add_endpoint(struct config *config, struct endpoints *endpoints, const char *host,
                         bool is_ipv6, const char *port)
{
    const char *item = config_printf(config, "%s%s%s%s%s", is_ipv6 ? "[" : "", host,
                                     is_ipv6 ? "]" : "", *port ? ":" : "", port);
    return item &&
           APPEND(&config->scratch, endpoints->items, endpoints->count, config->error, item);
}

bool resolve_host(struct config *config, const char *host, const char *port,
                  struct endpoints *endpoints)
{
    struct ip_address ip = {0};
    *endpoints = (struct endpoints){.is_literal = parse_ip(span_of(host), &ip)};
    if (endpoints->is_literal)
        return add_endpoint(config, endpoints, ip.text, ip.is_ipv6, port);
    struct hs_key name = {0};
    for (struct hs_key list = resolve_list(config); list.length > 0;) {
        const struct hs_key address = next_item(&list, &name);
        if (span_is(name, host) && parse_ip(address, &ip) &&
            !add_endpoint(config, endpoints, ip.text, ip.is_ipv6, port))
            return false;
    }
    endpoints->is_unresolved = endpoints->count == 0;
    return !endpoints->is_unresolved || add_endpoint(config, endpoints, host, false, port);
}

bool resolve_address(struct config *config, const char *address, const char *default_port,
                     struct endpoints *endpoints)
{
    if (strchr(address, '/')) {
        *endpoints = (struct endpoints){.is_literal = true};
        return add_endpoint(config, endpoints, address, false, "");
    }
    const char *colon = strrchr(address, ':');
    if (!colon || strchr(colon, ']'))
        return resolve_host(config, address, default_port, endpoints);
    const char *host = config_printf(config, "%.*s", (int)(colon - address), address);
    return host && resolve_host(config, host, colon + 1, endpoints);
}

bool note_stand_in(struct config *config, const struct endpoints *endpoints)
{
    if (!endpoints->is_unresolved || config->stand_in)
        return true;
    const char *name = endpoints->items[0];
    config->stand_in = config_printf(config, "%.*s", (int)strcspn(name, ":"), name);
    return config->stand_in != NULL;
}
