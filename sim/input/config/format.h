/* What the reader of one system's config declares, and what it is given to work with. */
#ifndef SIM_INPUT_CONFIG_FORMAT_H
#define SIM_INPUT_CONFIG_FORMAT_H

#include "schemes/base/number.h"
#include "schemes/scheme.h"
#include "sim/input/format/sample.h"
#include "sim/input/nodes/node_file.h"

/* A run of lines that is one config, or part of one, within whatever was pasted around it. */
struct excerpt {
    const struct config_format *format;
    const char *text; /* with LF line ends */
    const char *file;
    size_t lines_above;
    const char *dumped_path; /* the file that it was, if `nginx -T` printed it; or NULL */
};

/* A line such as "..." or "{% for %}", which stands for text that is not there. */
struct config_gap {
    const char *file;
    size_t line, indent;
    size_t previous; /* the last line before it that is neither blank nor a comment */
    bool is_template;
};

/* One of a config's upstreams, backends, clusters and so on. An origin is "file:line". */
struct pool {
    const char *name, *origin;
    const void *content; /* the reader's own */
    bool hashes;
    const struct config_format *format; /* set by config_add_pool() */
};

struct config {
    const char *file;
    const struct node_options *choices;
    struct node_list *list;
    notice_fn *notice;
    struct hs_error *error;
    struct hs_arena scratch; /* lasts until the config is read */
    size_t loaded_files, loaded_bytes;

    struct excerpt *excerpts;
    struct config_gap *gaps;
    struct pool *pools;
    size_t excerpt_count, gap_count, pool_count;

    const struct config_format *format; /* that is being read */
    const struct pool *pool;            /* that was chosen */
    struct hs_spec spec;                /* no scheme until the reader sets one */
    const char *unmodelled;             /* the first cause given to config_unmodelled() */
    bool lacks_method;    /* which is that cause, so that naming a scheme settles it */
    const char *stand_in; /* the first name that note_stand_in() found unresolved */
};

struct statement;

struct config_format {
    const char *system;    /* as people write it */
    const char *pool_kind; /* what the system calls a pool */
    const char *server_kind;
    const char *remedy;     /* how to get a text that can be read; it ends every refusal */
    const char *try_scheme; /* to suggest if a pool's own method is not modelled */

    /* Whether the text, or else a line, has signs of this format that no list of names would. */
    bool (*recognise)(const char *text);
    bool (*shows)(struct hs_key line);

    /* Adds the pools of all excerpts that have this format. */
    bool (*find_pools)(struct config *config);

    /* For find_line_pools(): a line's pool or nothing, and whether it heads a pool that hashes. */
    struct hs_key (*pool_of)(const struct statement *line);
    bool (*opens_pool)(const struct statement *line); /* may be NULL */

    /* Adds the chosen pool's nodes, and sets the scheme or says why there is none. */
    bool (*read_pool)(struct config *config, const struct pool *pool);
};

extern const struct config_format cassandra_format, ceph_format, elasticsearch_format, envoy_format,
    envoy_clusters_format, haproxy_format, haproxy_state_format, kafka_format, mcrouter_format,
    nginx_format, redis_format, twemproxy_format;

/*
 * Reads the source into `list` if it is a known config or has one within it, and then sets
 * list->deployment.system. Any other source is left unread, or refused if its format is known.
 */
bool read_if_config(struct node_list *list, struct source *source,
                    const struct node_options *choices, struct hs_error *error);

/*
 * Fills in the config's excerpts and gaps. It looks inside Markdown fences, between shell prompts,
 * in each YAML document, and in the values of a ConfigMap. The text is changed on the way.
 */
bool find_excerpts(struct config *config, char *text);

/* Whether the text may hold a whole file as one quoted string, with \n for its line ends. */
bool has_quoted_files(const char *text);

/* NULL if the text shows the signs of no format. The second then refuses one that it can name. */
const struct config_format *recognise_format(const char *text);
bool refuse_unread_format(const char *text, struct hs_error *error);

/* Whether any line passes the test, which gets it trimmed and without its comment. */
bool has_line(const char *text, bool (*test)(struct hs_key line));

/* Whether YAML or JSON has a field with one of these names, which stand between spaces. */
bool has_field(const char *text, const char *names);

/* Like hs_reject() and hs_fail_within(), these two are false. */
#define config_blame(config, origin) hs_fail_within((config)->error, "%s: ", origin)
#define config_reject(config, origin, ...) \
    (hs_error_set((config)->error, HS_ERROR_INPUT, __VA_ARGS__), config_blame(config, origin))

/* What the user is told of a line: how it is read, what it likely does not mean, or a doubt. */
#define config_tell(config, kind, origin, ...) \
    (config)->notice(kind, "%s: %s", origin, formatted(__VA_ARGS__).message)
#define config_note(config, ...) config_tell(config, NOTICE_INFO, __VA_ARGS__)
#define config_warn(config, ...) config_tell(config, NOTICE_WARNING, __VA_ARGS__)
#define config_doubt(config, origin, ...) doubt(&(config)->list->doubts, origin, __VA_ARGS__)

/*
 * Notes that the pool places keys in a way that no scheme models. Reading goes on, since the user
 * may name a scheme for its servers. So this is true, unless memory runs out.
 */
#define config_unmodelled(config, origin, ...) \
    config_note_unmodelled(config, origin, config_printf(config, __VA_ARGS__))
bool config_note_unmodelled(struct config *config, const char *origin, const char *cause);

/* These return scratch memory; NULL is an error. */
#define config_printf(config, ...) hs_arena_printf(&(config)->scratch, (config)->error, __VA_ARGS__)
#define config_copy(config, span) span_copy(&(config)->scratch, span, (config)->error)
char *config_load(struct config *config, struct source *source);

/* A copy that lasts as long as the node list. NULL is an error, and is passed on. */
const char *config_keep(struct config *config, const char *text);

bool config_scheme(struct config *config, const char *name);

/* Sets an option of the scheme. One that has its default value stays out of the spec's text. */
bool config_option(struct config *config, const char *origin, const char *option,
                   const char *value);

/* Says what part of a request is hashed; see struct request_key. NULL for either is an error. */
bool config_request_key(struct config *config, const char *pattern, const char *written);

/* The pattern for a header's value, in scratch memory. NULL is an error. */
const char *config_header_pattern(struct config *config, const char *header);

/* NULL if no node has this name yet. */
struct hs_node *config_find_node(const struct config *config, const char *name);

/* As node_list_add(), but an error has the origin. A NULL name is an error that is passed on. */
struct hs_node *config_node(struct config *config, const char *origin, const char *name,
                            const char *address);

/* The load that the latest node was seen to have. If one has no unit, the loads are dropped. */
bool config_observed(struct config *config, struct figure load);

/* As hs_read_count(), but an error has the origin. */
bool config_count(struct config *config, const char *origin, const char *what, const char *text,
                  uint64_t min, uint64_t max, uint64_t *value);

bool config_add_pool(struct config *config, struct pool pool);

/* Sets config->pool: the one asked for, the only one, or the only one that hashes. */
bool config_choose_pool(struct config *config);

/* How a pool ends, which decides whether a gap just after its last line is part of it. */
enum pool_end { ENDS_WITH_BRACE, ENDS_WITH_INDENT, ENDS_AT_NEXT_HEADING };

/* Refuses the chosen pool if there is a gap between its origin and `last`. */
bool config_check_whole(struct config *config, const char *last, enum pool_end end);

size_t origin_line(const char *origin);

/* Refuses a list that is not "NAME=ADDRESS,...". A further address may follow without the name. */
bool check_resolve_list(struct config *config);

struct endpoints {
    const char **items; /* "ip:port" or "[ipv6]:port", as programs print them */
    size_t count;       /* at least 1 */
    bool is_literal;    /* the host was an address already */
    bool is_unresolved; /* the one item is then "name:port" */
};

/* What a host stands for. `port` may be "", and is then left out with its colon. */
bool resolve_host(struct config *config, const char *host, const char *port,
                  struct endpoints *endpoints);

/* The same for "host", "host:port" or "[ipv6]:port". A socket's path counts as a literal. */
bool resolve_address(struct config *config, const char *address, const char *default_port,
                     struct endpoints *endpoints);

/* For a name that placement depends on: has the user warned if it was not resolved. */
bool note_stand_in(struct config *config, const struct endpoints *endpoints);

#endif
