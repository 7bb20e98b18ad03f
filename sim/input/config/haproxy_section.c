/* Splits an HAProxy config into sections, and applies `defaults` and `default-server` to them. */
#include "sim/input/config/haproxy_section.h"

#include <inttypes.h>
#include <string.h>

#define SECTIONS                                                                              \
    "global,defaults,frontend,backend,listen,peers,resolvers,userlist,mailers,cache,program," \
    "ring,http-errors,log-forward,fcgi-app,crt-store,traces,acme,log-profile"
#define PLACING_KEYWORDS \
    "mode,balance,hash-type,hash-balance-factor,default-server,server,server-template"
#define KEYWORDS_WITH_TEXT "cookie,resolvers,agent-send,namespace,guid,sni,redir,check-sni"

enum { MOST_WEIGHT = 256, MOST_IN_TEMPLATE = 1000000, MOST_DEFAULTS = 100, LONGEST_TRACK = 16 };

static const char *parent_name(const struct statement *head)
{
    return head->count >= 3 && word_is(head, head->count - 2, "from") ? word(head, head->count - 1)
                                                                      : NULL;
}

static const struct section *defaults_for(const struct section *section)
{
    const char *parent = parent_name(section->head);
    const struct section *found = section->latest_defaults;
    if (!parent)
        return word_is(section->head, 0, "defaults") ? NULL : found;
    while (found && !word_is(found->head, 1, parent))
        found = found->latest_defaults;
    return found;
}

static struct section *open_section(struct config *config, const struct statement *head,
                                    const struct section *before)
{
    struct section *section = hs_arena_alloc(&config->scratch, 1, sizeof *section, config->error);
    if (!section)
        return NULL;
    section->head = head;
    section->latest_defaults =
        before && !word_is(before->head, 0, "defaults") ? before->latest_defaults : before;
    section->defaults = defaults_for(section);
    size_t depth = 0;
    for (const struct section *above = section->defaults; above; above = above->defaults)
        depth++;
    if (depth > MOST_DEFAULTS)
        (void)config_reject(config, head->origin, "defaults nest %d deep at most", MOST_DEFAULTS);
    else if (!section->defaults && parent_name(head))
        (void)config_reject(config, head->origin, "no defaults section before this is named '%s'",
                            parent_name(head));
    else
        return section;
    return NULL;
}

/* A proxy counts as a pool from its first server on, so a statistics page does not. */
static bool extend_section(struct config *config, struct section *section,
                           const struct statement *line)
{
    const struct statement *head = section->head;
    if (!section->has_servers && is_among(word(line, 0), "server,server-template") &&
        is_among(word(head, 0), "backend,listen")) {
        section->has_servers = true;
        if (!config_add_pool(config,
                             (struct pool){word(head, 1), head->origin, .content = section}))
            return false;
    }
    return add_statement(config, &section->body, *line);
}

/* Lines above the first heading are the body of a backend that was pasted without its own. */
static struct section *open_nameless_backend(struct config *config, const struct statement *first)
{
    static const char *const words[] = {"backend"};
    const struct statement head = {first->origin, (const char **)words, 1, '\n'};
    const struct statement *kept =
        hs_arena_copy(&config->scratch, &head, 1, sizeof head, config->error);
    return kept ? open_section(config, kept, NULL) : NULL;
}

/* Without `global` or `defaults` it is a fragment, whose mode may come from defaults elsewhere. */
static bool is_whole_config(const struct config *config, const struct statements *lines)
{
    bool has_preamble = false;
    for (size_t i = 0; i < lines->count; i++)
        has_preamble |= is_among(word(&lines->items[i], 0), "global,defaults");
    return config->gap_count == 0 && has_preamble;
}

static bool hashes(const struct section *section)
{
    const struct statement *balance = find_keyword(section, "balance");
    const char *method = balance ? word(balance, 1) : "";
    return is_among(method, "source,uri,url_param,hash") || starts_with(method, "hdr(") ||
           starts_with(method, "rdp-cookie");
}

bool find_backends(struct config *config)
{
    struct statements lines = {0};
    if (!read_all_statements(config, SYNTAX_SHELL, &lines))
        return false;
    const size_t first_pool = config->pool_count;
    const bool is_whole = is_whole_config(config, &lines);
    struct section *section = NULL;
    int open_ifs = 0;
    for (const struct statement *line = lines.items; line < lines.items + lines.count; line++) {
        const bool is_heading = is_among(word(line, 0), SECTIONS);
        open_ifs += word_is(line, 0, ".if") - word_is(line, 0, ".endif");
        if (is_heading || !section)
            section = is_heading ? open_section(config, line, section)
                                 : open_nameless_backend(config, line);
        if (!section || (!is_heading && !extend_section(config, section, line)))
            return false;
        section->is_in_whole_config = is_whole;
        if (open_ifs > 0 && is_among(word(line, 0), PLACING_KEYWORDS))
            section->conditional = line;
    }
    for (size_t i = first_pool; i < config->pool_count; i++)
        config->pools[i].hashes = hashes(config->pools[i].content);
    return true;
}

const struct statement *find_keyword(const struct section *section, const char *keyword)
{
    for (; section; section = section->defaults)
        for (size_t i = section->body.count; i-- > 0;)
            if (word_is(&section->body.items[i], 0, keyword))
                return &section->body.items[i];
    return NULL;
}

/* Keywords that do not bear on placement are passed over, with any argument of free text. */
static bool read_keywords(struct config *config, const struct statement *line, size_t first,
                          struct haproxy_server *server)
{
    bool ok = true;
    for (size_t i = first; ok && i < line->count; i++) {
        const char *keyword = line->words[i];
        if (is_among(keyword, "disabled,enabled"))
            server->is_disabled = word_is(line, i, "disabled");
        else if (is_among(keyword, "backup,no-backup"))
            server->is_backup = word_is(line, i, "backup");
        else if (word_is(line, i, "weight"))
            ok = config_count(config, line->origin, keyword, word(line, ++i), 0, MOST_WEIGHT,
                              &server->weight);
        else if (word_is(line, i, "id"))
            ok = config_count(config, line->origin, keyword, word(line, ++i), 1, INT32_MAX,
                              &server->id);
        else if (word_is(line, i, "hash-key"))
            server->hash_key = word(line, ++i);
        else if (word_is(line, i, "track"))
            server->track = word(line, ++i);
        else if (is_among(keyword, KEYWORDS_WITH_TEXT))
            i++;
    }
    return ok;
}

static bool add_server(struct config *config, struct servers *servers, struct haproxy_server server)
{
    if (servers->count == MAX_NODES)
        return config_reject(config, server.line->origin, "a backend has %s servers at most",
                             grouped(MAX_NODES).text);
    return server.name &&
           APPEND(&config->scratch, servers->items, servers->count, config->error, server);
}

static bool read_server(struct config *config, struct haproxy_server server,
                        struct servers *servers)
{
    const struct statement *line = server.line;
    server.name = word(line, 1);
    server.address = word(line, 2);
    if (line->count < 3)
        return config_reject(config, line->origin, "write server NAME ADDRESS");
    return read_keywords(config, line, 3, &server) && add_server(config, servers, server);
}

/* "server-template PREFIX [FIRST-]LAST ADDRESS ..." */
static bool read_template(struct config *config, struct haproxy_server server,
                          struct servers *servers)
{
    const struct statement *line = server.line;
    const char *range = word(line, 2);
    const char *dash = strchr(range, '-');
    const char *start = dash ? config_printf(config, "%.*s", (int)(dash - range), range) : "1";
    uint64_t first = 0;
    uint64_t last = 0;
    bool ok = start &&
              config_count(config, line->origin, "the first number", start, 0, INT32_MAX, &first) &&
              config_count(config, line->origin, "the last number", dash ? dash + 1 : range, first,
                           first + MOST_IN_TEMPLATE, &last) &&
              read_keywords(config, line, 4, &server);
    server.address = word(line, 3);
    for (uint64_t number = first; ok && number <= last; number++) {
        server.name = config_printf(config, "%.100s%" PRIu64, word(line, 1), number);
        server.slot++;
        ok = add_server(config, servers, server);
    }
    return ok;
}

/* "+ server ..." as in a diff, or a server after any other mark or number. */
static bool is_marked_server(const struct statement *line)
{
    const char *first = word(line, 0);
    const char *after_mark = first + strcspn(first, LETTERS);
    return after_mark > first &&
           is_among(*after_mark ? after_mark : word(line, 1), "server,server-template");
}

/* `usual` is what the `default-server` lines so far have set. */
static bool list_servers(struct config *config, const struct section *section,
                         struct haproxy_server *usual, struct servers *servers)
{
    if (section->conditional)
        return config_reject(config, section->conditional->origin,
                             "'%s' is within .if, and conditions are not evaluated; remove them",
                             word(section->conditional, 0));
    bool ok = !section->defaults || list_servers(config, section->defaults, usual, servers);
    for (size_t i = 0; ok && i < section->body.count; i++) {
        const struct statement *line = usual->line = &section->body.items[i];
        if (word_is(line, 0, "default-server"))
            ok = read_keywords(config, line, 1, usual);
        else if (word_is(line, 0, "server"))
            ok = read_server(config, *usual, servers);
        else if (word_is(line, 0, "server-template"))
            ok = read_template(config, *usual, servers);
        else if (is_marked_server(line))
            ok = config_reject(config, line->origin,
                               "'%s' is no keyword; if this is a diff, give each whole file",
                               word(line, 0));
    }
    return ok;
}

/*
 * Sets `found` to the server that `track` names, or NULL, and moves `pool` to its backend.
 * `by_pool` keeps the servers of each backend, once they have been needed.
 */
static bool find_tracked(struct config *config, struct servers *by_pool, const char *track,
                         size_t *pool, const struct haproxy_server **found)
{
    const char *slash = strchr(track, '/');
    *found = NULL;
    for (size_t i = 0; slash && i <= config->pool_count; i++) {
        if (i == config->pool_count)
            return true;
        if (config->pools[i].format == config->format &&
            strlen(config->pools[i].name) == (size_t)(slash - track) &&
            starts_with(track, config->pools[i].name)) {
            *pool = i;
            break;
        }
    }
    struct servers *servers = &by_pool[*pool];
    if (servers->count == 0 && !list_servers(config, config->pools[*pool].content,
                                             &(struct haproxy_server){.weight = 1}, servers))
        return false;
    for (size_t i = 0; i < servers->count && !*found; i++)
        if (strcmp(servers->items[i].name, slash ? slash + 1 : track) == 0)
            *found = &servers->items[i];
    return true;
}

static bool follow_track(struct config *config, struct servers *by_pool,
                         struct haproxy_server *server)
{
    size_t pool = (size_t)(config->pool - config->pools);
    const struct haproxy_server *link = server;
    for (size_t length = 0; link->track; length++) {
        const char *track = link->track;
        if (length == LONGEST_TRACK)
            return config_reject(config, server->line->origin, "track %s goes round in a circle",
                                 server->track);
        if (!find_tracked(config, by_pool, track, &pool, &link))
            return false;
        if (!link) {
            config_doubt(config, server->line->origin,
                         "%s is not in this file, and is taken to be up", track);
            return true;
        }
        server->is_disabled |= link->is_disabled;
    }
    return true;
}

bool read_servers(struct config *config, const struct section *section, struct servers *servers)
{
    struct servers *by_pool =
        hs_arena_alloc(&config->scratch, config->pool_count, sizeof *by_pool, config->error);
    bool ok =
        by_pool && list_servers(config, section, &(struct haproxy_server){.weight = 1}, servers);
    for (struct haproxy_server *server = servers->items;
         ok && server < servers->items + servers->count; server++) {
        if (server->slot > 1)
            server->is_disabled = server[-1].is_disabled;
        else
            ok = follow_track(config, by_pool, server);
    }
    return ok;
}
