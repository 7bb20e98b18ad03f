/* One of nginx's `upstream` blocks: its method, and its servers. */
#include <string.h>

#include "sim/input/config/format.h"
#include "sim/input/config/nginx_survey.h"

#define METHODS                                                                      \
    "hash,ip_hash,least_conn,least_time,random,fair,consistent_hash,chash,url_hash," \
    "balancer_by_lua_block,balancer_by_lua_file"
#define PINNING_DIRECTIVES "sticky,session_sticky,jvm_route,hash_method,hash_again"
#define DIRECTIVES_THAT_FETCH_SERVERS "state,upsync"
#define HARMLESS_DIRECTIVES                                                                   \
    "zone,keepalive,keepalive_requests,keepalive_time,keepalive_timeout,ntlm,queue,resolver," \
    "resolver_timeout"
#define HARMLESS_PARAMETERS "max_fails,fail_timeout,max_conns,slow_start,resolve,route,sid"

struct nginx_server {
    const struct statement *line;
    uint64_t weight;
    bool is_down, is_backup;
};

static bool read_parameter(struct config *config, const char *text, struct nginx_server *server)
{
    const char *origin = server->line->origin;
    const char *name = config_printf(config, "%.*s", (int)strcspn(text, "="), text);
    if (!name)
        return false;
    if (starts_with(text, "weight="))
        return config_count(config, origin, name, strchr(text, '=') + 1, 1, INT32_MAX,
                            &server->weight);
    server->is_down |= is_among(text, "down,drain");
    server->is_backup |= is_among(text, "backup");
    if (is_among(name, "service"))
        return config_unmodelled(config, origin, "service= takes its servers from DNS records");
    return is_among(text, "down,drain,backup") || is_among(name, HARMLESS_PARAMETERS) ||
           config_reject(config, origin, "'%s' is no parameter of a server; is a ';' missing?",
                         text);
}

static bool add_node(struct config *config, const struct nginx_server *server, const char *name,
                     const char *address)
{
    struct hs_node *node = config_node(config, server->line->origin, name, address);
    if (node) {
        node->weight = (double)server->weight;
        node->state = server->is_down ? HS_DOWN : HS_UP;
    }
    return node != NULL;
}

/*
 * The ring hashes a server as it is written, so a name is one member whatever it resolves to. A
 * repeated server has the same points again, and in effect the larger of its weights.
 */
static bool add_to_ring(struct config *config, const struct nginx_server *server,
                        const struct endpoints *endpoints)
{
    const char *name = word(server->line, 1);
    struct hs_node *earlier = config_find_node(config, name);
    if (endpoints->count > 1)
        config_doubt(config, server->line->origin,
                     "the %zu addresses of %s take turns at its keys, and count as one server",
                     endpoints->count, name);
    if (!earlier)
        return add_node(config, server, name, endpoints->count > 1 ? name : endpoints->items[0]);
    config_warn(config, server->line->origin,
                "%s is listed twice, which gives it no further points", name);
    earlier->weight =
        earlier->weight > (double)server->weight ? earlier->weight : (double)server->weight;
    earlier->state = server->is_down ? earlier->state : HS_UP;
    return true;
}

/* Every other method makes a server of each address, and of each repeat. */
static bool add_to_table(struct config *config, const struct nginx_server *server,
                         const struct endpoints *endpoints)
{
    const bool is_as_written = endpoints->is_literal || endpoints->is_unresolved;
    for (size_t i = 0; i < endpoints->count; i++) {
        const char *name = is_as_written ? word(server->line, 1) : endpoints->items[i];
        if (config_find_node(config, name))
            name = config_printf(config, "%s (server %zu)", name, config->list->set.count + 1);
        if (!add_node(config, server, name, endpoints->items[i]))
            return false;
    }
    return true;
}

static bool read_server(struct config *config, const struct statement *line, bool is_ring)
{
    struct nginx_server server = {line, .weight = 1};
    if (line->count < 2 || line->end == '{')
        return config_reject(config, line->origin,
                             "write server ADDRESS; if this is a template, render it first");
    for (size_t i = 2; i < line->count; i++)
        if (!read_parameter(config, line->words[i], &server))
            return false;
    if (server.is_backup) {
        config_note(config, line->origin, "the backup server %s takes no keys, and is left out",
                    word(line, 1));
        return true;
    }
    struct endpoints endpoints;
    return resolve_address(config, word(line, 1), "80", &endpoints) &&
           note_stand_in(config, &endpoints) &&
           (is_ring ? add_to_ring : add_to_table)(config, &server, &endpoints);
}

static bool read_hash(struct config *config, const struct statement *hash)
{
    const char *key = word(hash, 1);
    const bool is_consistent = word_is(hash, 2, "consistent");
    const bool is_binary = is_among(key, "$binary_remote_addr,${binary_remote_addr}");
    if (hash->count != 2 + (size_t)is_consistent)
        return config_reject(config, hash->origin,
                             "write hash KEY, or hash KEY consistent; is a ';' missing?");
    if (!strchr(key, '$'))
        return config_unmodelled(
            config, hash->origin,
            "the key '%s' has no $variable, so every request goes to one server", key);
    const struct statements *rewrites = ((const struct upstream *)config->pool->content)->rewrites;
    const bool has_path = has_name_part(span_of(key), "uri") && !strstr(key, "request_uri");
    if (rewrites && rewrites->count > 0 &&
        (has_path || has_name_part(span_of(key), "arg args query")))
        config_doubt(config, rewrites->items->origin,
                     "this may change %s before it is hashed, and is not modelled; give the "
                     "upstream alone, and keys as they are after it",
                     key);
    return config_scheme(config, is_consistent ? "nginx" : "nginx-hash") &&
           config_option(config, hash->origin, "key", is_binary ? "address" : "text") &&
           config_request_key(config, is_binary ? "$remote_addr" : key,
                              config_printf(config, "hash %s", key));
}

/* The last method wins, as in nginx. */
static bool read_method(struct config *config, const struct statements *directives)
{
    const struct statement *method = NULL;
    for (size_t i = 0; i < directives->count; i++)
        if (is_among(word(&directives->items[i], 0), METHODS))
            method = &directives->items[i];
    if (!method)
        return config_unmodelled(
            config, config->pool->origin,
            "the upstream has neither hash nor ip_hash, so it uses round robin "
            "and keys have no fixed place");
    if (word_is(method, 0, "hash"))
        return read_hash(config, method);
    if (word_is(method, 0, "ip_hash"))
        return config_scheme(config, "nginx-ip-hash") &&
               config_request_key(config, "$remote_addr", "ip_hash");
    return config_unmodelled(config, method->origin,
                             "the method %s is not modelled; hash and ip_hash are",
                             word(method, 0));
}

static bool swallows_server(const struct statement *directive)
{
    for (size_t i = 1; i + 1 < directive->count; i++)
        if (word_is(directive, i, "server") && !(i == 1 && word_is(directive, 0, "zone")))
            return true;
    return false;
}

static bool read_directive(struct config *config, const struct statement *directive, bool is_ring)
{
    const char *name = word(directive, 0);
    if (starts_with(name, "..."))
        return config_reject(config, directive->origin, "the upstream is cut short here");
    if (directive->end == '}' || swallows_server(directive))
        return config_reject(config, directive->origin, "a ';' is missing");
    if (is_among(name, "server"))
        return read_server(config, directive, is_ring);
    if (is_among(name, PINNING_DIRECTIVES))
        return config_unmodelled(config, directive->origin, "%s is not modelled", name);
    if (is_among(name, DIRECTIVES_THAT_FETCH_SERVERS))
        return config_reject(config, directive->origin,
                             "%s keeps the servers elsewhere; write them in its place", name);
    if (!is_among(name, METHODS "," HARMLESS_DIRECTIVES) && !starts_with(name, "check"))
        config_doubt(config, directive->origin,
                     "'%s' is not known, and is taken not to affect placement", name);
    return true;
}

/* On the ring a host name is hashed as written, so it is no mere stand-in; a placeholder is. */
static void explain_names_on_ring(struct config *config)
{
    if (!config->stand_in)
        return;
    if (strchr(config->stand_in, '$'))
        config_doubt(config, config->pool->origin,
                     "'%s' has yet to be substituted, so the figures are typical, not exact",
                     config->stand_in);
    else
        config_note(config, config->pool->origin,
                    "names such as '%s' are hashed as written. If one resolves to several "
                    "addresses, those take turns, and the figures are typical, not exact; "
                    "--resolve NAME=ADDRESS says what each stands for",
                    config->stand_in);
    config->stand_in = NULL;
}

static bool read_upstream(struct config *config, const struct pool *pool)
{
    const struct upstream *upstream = pool->content;
    const struct statements *directives = &upstream->directives;
    if (!upstream->end)
        return config_reject(config, pool->origin,
                             "the upstream is cut short: it has no closing '}'");
    if (upstream->missing)
        return config_reject(config, upstream->missing_at, "cannot find the include %s",
                             upstream->missing);
    if (!config_check_whole(config, upstream->end,
                            *pool->name ? ENDS_WITH_BRACE : ENDS_AT_NEXT_HEADING) ||
        !read_method(config, directives))
        return false;
    const bool is_ring = config->spec.scheme && strcmp(config->spec.scheme->name, "nginx") == 0;
    for (size_t i = 0; i < directives->count; i++)
        if (!read_directive(config, &directives->items[i], is_ring))
            return false;
    if (is_ring || !config->spec.scheme)
        explain_names_on_ring(config);
    return true;
}

/* The start of one of the usual blocks, or a directive that ends the line. */
static bool shows_directive(struct hs_key line)
{
    while (line.length > 0) {
        struct hs_key words = take_until(&line, ";{}\"");
        const struct hs_key name = take_word(&words);
        const size_t arguments = count_words(words);
        if (starts_with_one_of(line, "{") &&
            (span_is(name, "upstream")
                 ? arguments == 1
                 : arguments == 0 && span_is_among(name, "http stream events server")))
            return true;
        if (arguments > 0 && span_is_among(name, "include server hash") && span_skip(&line, ";") &&
            is_blank_or_comment(line))
            return true;
        take_run_of(&line, ";{}\"");
    }
    return false;
}

const struct config_format nginx_format = {
    .system = "nginx",
    .pool_kind = "upstream",
    .server_kind = "server",
    .remedy = "For the whole config, includes and all, give what this prints: nginx -T",
    .try_scheme = "nginx",
    .shows = shows_directive,
    .find_pools = find_upstreams,
    .read_pool = read_upstream,
};
