/* The sections of an HAProxy config, and what a `backend` or `listen` section comes to. */
#ifndef SIM_INPUT_CONFIG_HAPROXY_SECTION_H
#define SIM_INPUT_CONFIG_HAPROXY_SECTION_H

#include "sim/input/config/statement.h"

/* The content of a pool. */
struct section {
    const struct statement *head;
    struct statements body;
    const struct section *defaults;        /* that it starts from, or NULL */
    const struct section *latest_defaults; /* before it in the file, or NULL */
    const struct statement *conditional;   /* a line within .if that bears on placement, or NULL */
    bool has_servers;
    bool is_in_whole_config; /* and not in an extract, which may have left its defaults behind */
};

/* Adds a pool for each section with servers. */
bool find_backends(struct config *config);

/* The last line with this keyword in the section or else its defaults, or NULL. */
const struct statement *find_keyword(const struct section *section, const char *keyword);

struct haproxy_server {
    const struct statement *line;
    const char *name, *address;
    const char *track;    /* "[backend/]server", or NULL */
    const char *hash_key; /* NULL for the default */
    uint64_t weight, id;
    size_t slot; /* within a server-template, from 1; else 0 */
    bool is_disabled, is_backup;
};

struct servers {
    struct haproxy_server *items;
    size_t count;
};

/* Lists the section's servers. One that tracks a disabled server is disabled too. */
bool read_servers(struct config *config, const struct section *section, struct servers *servers);

#endif
