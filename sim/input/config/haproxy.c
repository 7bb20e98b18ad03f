/* One of HAProxy's `backend` and `listen` sections: what it hashes, how, and onto which servers. */
#include <string.h>

#include "schemes/systems/haproxy_hash.h"
#include "sim/input/config/format.h"
#include "sim/input/config/haproxy_section.h"

/* A `balance` method, or the expression after `balance hash`. */
static const struct method {
    const char *name; /* one that ends in '(' goes on with an argument and ')' */
    bool is_expression, needs_http;
    const char *key;     /* the scheme's option */
    const char *pattern; /* of the request key; NULL for a header or a parameter */
} methods[] = {
    {"source", .key = "source", .pattern = "$remote_addr"},
    {"uri", .needs_http = true, .key = "uri", .pattern = KEY_RAW_PATH},
    {"url_param", .needs_http = true, .key = "whole"},
    {"hdr(", .needs_http = true, .key = "header"},
    {"rdp-cookie", .key = "whole", .pattern = "${RDP cookie}"},
    {"rdp-cookie(", .key = "whole", .pattern = "${RDP cookie}"},
    {"src", .is_expression = true, .key = "src", .pattern = "$remote_addr"},
    {"path", .is_expression = true, .key = "uri", .pattern = KEY_RAW_PATH},
    {"pathq", .is_expression = true, .key = "whole", .pattern = "$request_uri"},
    {"url", .is_expression = true, .key = "whole", .pattern = "$request_uri"},
    {"query", .is_expression = true, .key = "whole", .pattern = "$args"},
    {"url_param(", .is_expression = true, .key = "whole"},
    {"urlp(", .is_expression = true, .key = "whole"},
    {"req.fhdr(", .is_expression = true, .key = "whole"},
    {0},
};

/* Sets `argument` to what stands in the parentheses. NULL if there is no such row. */
static const struct method *find_method(const char *text, bool is_expression,
                                        struct hs_key *argument)
{
    for (const struct method *method = methods; method->name; method++) {
        struct hs_key rest = span_of(text);
        if (method->is_expression != is_expression || !span_skip(&rest, method->name))
            continue;
        *argument = strchr(method->name, '(') ? span_cut(&rest, ')') : span_of("");
        if (rest.length == 0 && !span_has(*argument, ','))
            return method;
    }
    return NULL;
}

static const char *pattern_of(struct config *config, const struct method *method,
                              struct hs_key argument)
{
    if (method->pattern)
        return method->pattern;
    const char *name = config_copy(config, argument);
    if (!name)
        return NULL;
    return starts_with(method->name, "url") ? config_printf(config, KEY_PARAMETER, name)
                                            : config_header_pattern(config, name);
}

static bool check_mode(struct config *config, const struct section *section,
                       const struct statement *balance)
{
    const struct statement *mode = find_keyword(section, "mode");
    if (mode ? word_is(mode, 1, "http") : !section->is_in_whole_config) {
        if (!mode)
            config_warn(config, config->pool->origin,
                        "no mode is given, and mode http is assumed. In mode tcp, which is "
                        "HAProxy's default, balance %s falls back to round robin",
                        word(balance, 1));
        return true;
    }
    return config_unmodelled(config, balance->origin,
                             "balance %s needs mode http, and in mode %s%s it falls back to round "
                             "robin, so keys have no fixed place",
                             word(balance, 1), mode ? word(mode, 1) : "tcp",
                             mode ? "" : ", the default,");
}

static bool read_cut(struct config *config, const struct statement *balance, size_t at,
                     uint64_t most)
{
    const char *keyword = word(balance, at);
    uint64_t value = 0;
    if (!config_count(config, balance->origin, keyword, word(balance, at + 1), 1, INT32_MAX,
                      &value))
        return false;
    if (value > most)
        return config_unmodelled(config, balance->origin, "%s is modelled up to %s", keyword,
                                 grouped(most).text);
    config_note(config, balance->origin,
                "'%s' cuts each path short, so the balance depends on your real paths; give "
                "them as --keys",
                keyword);
    return config_option(config, balance->origin, keyword, word(balance, at + 1));
}

/* The words after `balance uri` and `balance hdr()`, which may change the key and its pattern. */
static bool read_modifiers(struct config *config, const struct statement *balance,
                           struct method *method)
{
    bool ok = true;
    for (size_t i = 2; ok && method->needs_http && i < balance->count; i++) {
        if (word_is(balance, i, "use_domain_only"))
            method->key = "domain";
        if (!word_is(balance, 1, "uri"))
            continue;
        if (word_is(balance, i, "whole")) {
            method->key = "whole";
            method->pattern = "$request_uri";
        } else if (is_among(word(balance, i), "len,depth")) {
            ok = read_cut(config, balance, i,
                          word_is(balance, i, "len") ? HS_HAPROXY_MOST_LENGTH
                                                     : HS_HAPROXY_MOST_DEPTH);
        }
    }
    return ok;
}

static bool read_expression(struct config *config, const struct statement *balance)
{
    const char *expression = word(balance, 2);
    config_note(config, balance->origin, "each key is taken to be the text that %s gives",
                expression);
    return config_request_key(config, config_printf(config, "${fetch %s}", expression),
                              config_printf(config, "balance hash %s", expression));
}

static bool read_balance(struct config *config, const struct section *section,
                         const struct statement *balance)
{
    const bool is_expression = word_is(balance, 1, "hash");
    const bool has_operand = is_expression || word_is(balance, 1, "url_param");
    struct hs_key argument;
    const struct method *found =
        find_method(word(balance, 1 + is_expression), is_expression, &argument);
    if (has_operand && balance->count < 3)
        return config_reject(config, balance->origin, "balance %s needs an argument",
                             word(balance, 1));
    if (!found)
        return is_expression ? read_expression(config, balance)
                             : config_reject(config, balance->origin, "write balance hdr(NAME)");
    struct method method = *found;
    if (has_operand && !is_expression)
        argument = span_of(word(balance, 2));
    return (!method.needs_http || check_mode(config, section, balance)) &&
           read_modifiers(config, balance, &method) &&
           config_option(config, balance->origin, "key", method.key) &&
           config_request_key(config, pattern_of(config, &method, argument),
                              config_printf(config, "balance %s%s%s", word(balance, 1),
                                            has_operand ? " " : "",
                                            has_operand ? word(balance, 2) : ""));
}

/* "hash-type METHOD [FUNCTION [avalanche]]". Only a bare `consistent` has the avalanche unasked. */
static bool read_hash_type(struct config *config, const struct statement *type)
{
    const bool is_consistent = type && word_is(type, 1, "consistent");
    if (!config_scheme(config, is_consistent ? "haproxy" : "haproxy-map"))
        return false;
    if (!type)
        return true;
    if (!is_among(word(type, 1), "consistent,map-based") ||
        (type->count > 2 && !is_among(word(type, 2), "sdbm,djb2,wt6,crc32")))
        return config_unmodelled(config, type->origin,
                                 "hash-type %s %s is not modelled; consistent and map-based are, "
                                 "with sdbm, djb2, wt6 or crc32",
                                 word(type, 1), word(type, 2));
    return type->count == 2 || (config_option(config, type->origin, "hash", word(type, 2)) &&
                                config_option(config, type->origin, "avalanche",
                                              word_is(type, 3, "avalanche") ? "yes" : "no"));
}

static bool is_ring(const struct config *config)
{
    return config->spec.scheme && hs_option_find(config->spec.scheme, "hash_key");
}

static bool read_method(struct config *config, const struct pool *pool)
{
    const struct statement *balance = find_keyword(pool->content, "balance");
    const struct statement *factor = find_keyword(pool->content, "hash-balance-factor");
    if (!balance)
        return config_unmodelled(config, pool->origin,
                                 "the backend has no 'balance' line, so it uses round robin "
                                 "and keys have no fixed place");
    if (!pool->hashes)
        return config_unmodelled(config, balance->origin,
                                 "balance %s hashes nothing, so keys have no fixed place; source, "
                                 "uri, url_param, hdr(), rdp-cookie and hash do",
                                 word(balance, 1));
    return read_hash_type(config, find_keyword(pool->content, "hash-type")) &&
           read_balance(config, pool->content, balance) &&
           (!factor || word_is(factor, 1, "0") || !is_ring(config) ||
            config_unmodelled(config, factor->origin,
                              "hash-balance-factor depends on the requests in flight, and is not "
                              "modelled. The scheme haproxy shows where keys go first, and bounded "
                              "what such a limit does"));
}

static const char *hash_key_of(const struct haproxy_server *server)
{
    return server->hash_key ? server->hash_key : "id";
}

static bool read_hash_key(struct config *config, const struct servers *servers)
{
    const char *key = hash_key_of(servers->items);
    for (const struct haproxy_server *server = servers->items;
         server < servers->items + servers->count; server++)
        if (strcmp(hash_key_of(server), key) != 0 || !is_among(key, "id,addr,addr-port"))
            return config_unmodelled(config, server->line->origin,
                                     "hash-key %s is not modelled here; all servers must have the "
                                     "same one of id, addr and addr-port",
                                     hash_key_of(server));
    return config_option(config, servers->items->line->origin, "hash_key", key);
}

/*
 * A backup server takes no keys, but it does use up an id. The slots of a template take the
 * addresses of its name in turn, and those that get none are down.
 */
static bool add_node(struct config *config, const struct haproxy_server *server,
                     bool is_placed_by_address)
{
    struct endpoints endpoints;
    const char *written =
        strchr(server->address, '@') ? strchr(server->address, '@') + 1 : server->address;
    if (!resolve_address(config, written, "", &endpoints) ||
        (is_placed_by_address && !note_stand_in(config, &endpoints)))
        return false;
    const bool is_dynamic = server->slot > 0 && !endpoints.is_literal;
    const bool is_vacant = is_dynamic && !endpoints.is_unresolved && server->slot > endpoints.count;
    const char *address =
        endpoints.items[is_dynamic && server->slot <= endpoints.count ? server->slot - 1 : 0];
    if (is_vacant || (is_dynamic && endpoints.is_unresolved) || starts_with(written, "{{"))
        address = NULL;
    if (server->slot == 1 && endpoints.is_unresolved)
        config_doubt(config, server->line->origin,
                     "every server of the template is taken to have an address; if some have "
                     "none, list the addresses with --resolve NAME=ADDRESS,...");

    struct hs_node *node =
        config_node(config, server->line->origin,
                    is_placed_by_address && address ? address : server->name, address);
    if (!node)
        return false;
    node->weight = server->is_backup ? 0 : (double)server->weight;
    node->state = server->is_disabled || is_vacant || node->weight == 0 ? HS_DOWN : HS_UP;
    node->id = (uint32_t)server->id;
    return true;
}

static void warn_of_persistence(const struct config *config, const struct section *section)
{
    static const char *const keywords[] = {"cookie", "stick", "use-server", NULL};
    for (const char *const *keyword = keywords; *keyword; keyword++)
        if (find_keyword(section, *keyword))
            config_doubt(config, find_keyword(section, *keyword)->origin,
                         "requests that '%s' directs are not hashed, and not modelled", *keyword);
}

/* Whether an `http-request` rule changes the part of a request that the pattern stands for. */
static bool changes_key(struct config *config, const struct statement *rule, const char *pattern)
{
    const struct hs_key action = span_of(word(rule, 1));
    const char *header = config_header_pattern(config, word(rule, 2));
    if (!has_name_part(action, "set add del replace normalize"))
        return false;
    if (has_name_part(action, "header value"))
        return header && strcmp(header, pattern) == 0;
    const char *parts =
        span_is(action, "set-src")                         ? "addr"
        : word_is(rule, 1, "set-query")                    ? "uri args parameter"
        : is_among(word(rule, 1), "set-path,replace-path") ? "uri path"
        : is_among(word(rule, 1), "set-pathq,replace-pathq,set-uri,replace-uri,normalize-uri")
            ? "uri path args parameter"
            : "";
    return !starts_with(pattern, "${http_") && has_name_part(span_of(pattern), parts);
}

/* The rules of frontends and defaults come before the hash too, but not those of other backends. */
static bool doubt_rewrites(struct config *config, const struct pool *pool)
{
    const char *pattern = config->list->deployment.request_key.pattern;
    struct statements all = {0};
    if (pattern && !read_all_statements(config, SYNTAX_SHELL, &all))
        return false;
    bool applies = true;
    for (size_t i = 0; i < all.count; i++) {
        const struct statement *line = &all.items[i];
        if (is_among(word(line, 0), "frontend,defaults,backend,listen"))
            applies = is_among(word(line, 0), "frontend,defaults") || word_is(line, 1, pool->name);
        if (applies && word_is(line, 0, "http-request") && changes_key(config, line, pattern))
            config_doubt(config, line->origin,
                         "%s may change the key before it is hashed, and is not modelled; remove "
                         "it here, and give keys as they are after it",
                         word(line, 1));
    }
    return true;
}

static bool read_backend(struct config *config, const struct pool *pool)
{
    const struct section *section = pool->content;
    struct servers servers = {0};
    if (!check_lines_whole(config, &section->body) || !read_servers(config, section, &servers) ||
        !read_method(config, pool) || (is_ring(config) && !read_hash_key(config, &servers)))
        return false;
    const bool by_address = is_ring(config) && !hs_spec_is(&config->spec, "hash_key", "id");
    for (size_t i = 0; i < servers.count; i++)
        if (!add_node(config, &servers.items[i], by_address))
            return false;
    if (pool->hashes)
        warn_of_persistence(config, section);
    return doubt_rewrites(config, pool);
}

/* Keywords are in lower case, unlike the headings of a table. */
static bool starts_with_keyword(struct hs_key line, const char *keywords, size_t fewest_arguments)
{
    const struct hs_key first = take_word(&line);
    return is_made_of(first, LOWER_CASE "-") && span_is_among(first, keywords) &&
           count_words(line) >= fewest_arguments;
}

/* It takes two of a section, a setting and a server, or else "server NAME HOST:PORT". */
static bool is_haproxy(const char *text)
{
    bool has_section = false;
    bool has_setting = false;
    bool has_server = false;
    for (struct hs_key rest = span_of(text); rest.length > 0;) {
        struct hs_key line = without_comment(span_cut(&rest, '\n'));
        has_section |= starts_with_keyword(line, "defaults", 0) ||
                       starts_with_keyword(line, "backend listen frontend", 1);
        has_setting |= starts_with_keyword(line, "balance bind mode hash-type", 1);
        has_server |= starts_with_keyword(line, "server server-template", 2);
        const bool is_server = span_skip(&line, "server ") && take_word(&line).length > 0;
        struct hs_key address = take_word(&line);
        if (is_server && is_made_of(span_cut_last(&address, ':'), DIGITS) && address.length > 0)
            return true;
    }
    return has_section + has_setting + has_server >= 2;
}

const struct config_format haproxy_format = {
    .system = "HAProxy",
    .pool_kind = "backend",
    .server_kind = "server",
    .remedy = "Give a file that passes: haproxy -c -f FILE",
    .try_scheme = "haproxy",
    .recognise = is_haproxy,
    .find_pools = find_backends,
    .read_pool = read_backend,
};
