/*
 * What `_cat/shards` of Elasticsearch and OpenSearch prints. Each index is a pool, each shard a
 * node, and each row one copy of a shard. The rows may come in any order.
 */
#include <string.h>

#include "schemes/replicas.h"
#include "sim/input/config/statement.h"

#define STATES "STARTED,RELOCATING,INITIALIZING,UNASSIGNED"

enum shard_field { INDEX, SHARD, PRIREP, STATE, DOCS, IP, NODE, SHARD_FIELDS };

/* The headings that `h=` takes for each. */
static const char *const headings[SHARD_FIELDS] = {
    "index,i,idx", "shard,s,sh", "prirep,p,pr,primaryOrReplica", "state,st", "docs,d,dc",
    "ip",          "node,n"};

/* Which word of a whole row has each field. */
struct shard_columns {
    size_t at[SHARD_FIELDS];
    size_t count; /* of the headings; 0 if the listing has none */
};

struct shard_copy {
    const char *origin, *shard, *docs;
    const char *host; /* NULL if it is unassigned */
    bool is_primary, is_active;
};

struct shard_copies {
    struct shard_copy *items;
    size_t count;
};

static bool read_headings(const struct statement *line, struct shard_columns *columns)
{
    struct shard_columns found = {.count = line->count};
    for (enum shard_field field = 0; field < SHARD_FIELDS; field++)
        while (found.at[field] < line->count &&
               !is_among(word(line, found.at[field]), headings[field]))
            found.at[field]++;
    if (found.at[INDEX] == line->count || found.at[SHARD] == line->count ||
        found.at[PRIREP] == line->count)
        return false;
    for (enum shard_field field = 0; field < SHARD_FIELDS; field++)
        columns->at[field] = found.at[field] < line->count ? found.at[field] : SIZE_MAX;
    columns->count = line->count;
    return true;
}

/*
 * A copy that is not active has blank cells, so its words cannot be counted. A node's name follows
 * its address, and may have spaces. A copy that relocates is still on the node before the "->".
 * It is "" if the row ends too soon, and NULL for an error.
 */
static const char *read_host(struct config *config, const struct statement *row,
                             const struct shard_columns *columns)
{
    size_t end = 0;
    while (end < row->count && !word_is(row, end, "->"))
        end++;
    const bool is_last = columns->count == 0 || columns->at[NODE] + 1 == columns->count;
    const bool follows_address = columns->count == 0 || columns->at[IP] == columns->at[NODE] - 1;
    size_t first = columns->at[PRIREP] + 1;
    while (follows_address && first < end && !is_address(span_of(word(row, first))))
        first++;
    if (follows_address && first < end)
        first++;
    else if (columns->count == 0 && starts_with_one_of(span_of(word(row, end - 1)), DIGITS))
        return "";
    else if (is_last)
        first = end - 1;
    else
        first = columns->at[NODE] < end ? columns->at[NODE] : end - 1;
    const char *host = word(row, first);
    while (host && is_last && ++first < end)
        host = config_printf(config, "%s %s", host, word(row, first));
    return host;
}

static bool read_copy(struct config *config, const struct statement *row,
                      const struct shard_columns *columns, struct shard_copy *copy)
{
    const char *state = "STARTED";
    for (size_t i = 0; i < row->count; i++)
        state = is_among(word(row, i), STATES) ? word(row, i) : state;
    *copy = (struct shard_copy){
        .origin = row->origin,
        .shard = word(row, columns->at[SHARD]),
        .docs = word(row, columns->at[DOCS]),
        .is_primary = word_is(row, columns->at[PRIREP], "p"),
        .is_active = is_among(state, "STARTED,RELOCATING"),
    };
    if (columns->at[STATE] == SIZE_MAX && row->count < columns->count)
        return config_reject(config, row->origin, "this row has blank cells, and no state");
    if (columns->at[NODE] == SIZE_MAX || strcmp(state, "UNASSIGNED") == 0)
        return true;
    copy->host = read_host(config, row, columns);
    if (copy->host && (!*copy->host || is_among(copy->host, STATES)))
        return config_reject(config, row->origin, "this row names no node");
    return copy->host != NULL;
}

static bool add_copy(struct config *config, struct dictionary *indices, const char *index,
                     struct shard_copy copy)
{
    const size_t first_pool = config->pool_count - indices->count;
    uint32_t number = 0;
    if (!dictionary_add_text(indices, index, &number, config->error))
        return false;
    if (first_pool + number == config->pool_count) {
        const void *none =
            hs_arena_alloc(&config->scratch, 1, sizeof(struct shard_copies), config->error);
        if (!none ||
            !config_add_pool(config, (struct pool){index, copy.origin, none, .hashes = true}))
            return false;
    }
    struct shard_copies *copies = (struct shard_copies *)config->pools[first_pool + number].content;
    return APPEND(&config->scratch, copies->items, copies->count, config->error, copy);
}

static bool find_indices(struct config *config)
{
    struct statements lines = {0};
    struct dictionary indices = {0};
    struct shard_columns columns = {.at = {INDEX, SHARD, PRIREP, STATE, DOCS, IP, NODE}};
    bool ok = read_all_statements(config, SYNTAX_LINES, &lines);
    for (size_t i = 0; ok && i < lines.count; i++) {
        const struct statement *row = &lines.items[i];
        struct shard_copy copy;
        if (!read_headings(row, &columns) && is_among(word(row, columns.at[PRIREP]), "p,r"))
            ok = read_copy(config, row, &columns, &copy) &&
                 add_copy(config, &indices, word(row, columns.at[INDEX]), copy);
    }
    dictionary_free(&indices);
    return ok;
}

/* A host that has no shard of this index is idle, so those of all indices count. */
static bool list_hosts(struct config *config, struct node_column *column)
{
    const char **hosts = NULL;
    for (const struct pool *pool = config->pools; pool < config->pools + config->pool_count;
         pool++) {
        const struct shard_copies *copies = pool->content;
        for (size_t i = 0; pool->format == config->format && i < copies->count; i++)
            if (copies->items[i].host && !APPEND(&config->scratch, hosts, column->machine_count,
                                                 config->error, copies->items[i].host))
                return false;
    }
    column->machines = hosts;
    return true;
}

/* What the rows say of one shard. */
struct shard_rows {
    const struct shard_copy *primary;
    size_t copies, placed;
};

static bool add_hosts(struct config *config, const struct shard_copies *copies,
                      const uint64_t *numbers, struct shard_rows *shards)
{
    struct node_column column = {"host", .machine_kind = "host", .node_kind = "shard",
                                 .verb = "holds"};
    if (!list_hosts(config, &column))
        return false;
    if (!column.machines)
        return true;
    for (size_t i = 0; i < config->list->set.count; i++)
        column.width = shards[i].copies > column.width ? shards[i].copies : column.width;
    const size_t width = column.width > HS_MAX_REPLICAS ? 0 : column.width;
    const char **hosts = width ? node_list_add_column(config->list, column, config->error) : NULL;
    column.name = "primary";
    column.verb = "has the primary of";
    column.width = 1;
    const char **primaries = node_list_add_column(config->list, column, config->error);
    bool ok = (hosts || !width) && primaries;
    for (size_t i = 0; ok && i < copies->count; i++) {
        const char *host = config_keep(config, copies->items[i].host);
        ok = host || !copies->items[i].host;
        if (host && hosts)
            hosts[numbers[i] * width + shards[numbers[i]].placed++] = host;
        if (copies->items[i].is_primary)
            primaries[numbers[i]] = host;
    }
    return ok;
}

static bool add_shard(struct config *config, size_t number, const struct shard_copy *primary)
{
    if (!primary)
        return config_reject(config, config->pool->origin,
                             "the listing is cut short: shard %zu has no primary", number);
    struct hs_node *node =
        config_node(config, primary->origin, config_printf(config, "%zu", number), NULL);
    if (!node)
        return false;
    node->state = primary->is_active ? HS_UP : HS_DOWN;
    uint64_t docs = 0;
    const bool is_counted = primary->is_active && span_number(span_of(primary->docs), &docs);
    return config_observed(config,
                           (struct figure){(double)docs, is_counted ? UNIT_COUNT : UNIT_MULTIPLE});
}

static bool read_index(struct config *config, const struct pool *index)
{
    const struct shard_copies *copies = index->content;
    uint64_t *numbers =
        hs_arena_alloc(&config->scratch, copies->count, sizeof *numbers, config->error);
    struct shard_rows *shards =
        hs_arena_alloc(&config->scratch, copies->count + 1, sizeof *shards, config->error);
    size_t count = 0;
    size_t unassigned = 0;
    if (!numbers || !shards)
        return false;
    for (size_t i = 0; i < copies->count; i++) {
        const struct shard_copy *copy = &copies->items[i];
        if (!config_count(config, copy->origin, "shard", copy->shard, 0, MAX_NODES, &numbers[i]))
            return false;
        /* With a number beyond the rows, some shard below it is found to be missing. */
        struct shard_rows *shard = &shards[numbers[i] < copies->count ? numbers[i] : copies->count];
        count = (size_t)(shard - shards) < count ? count : (size_t)(shard - shards) + 1;
        if (copy->is_primary && shard->primary && numbers[i] < copies->count)
            return config_reject(config, copy->origin,
                                 "shard %s has a second primary; give one listing", copy->shard);
        shard->primary = copy->is_primary ? copy : shard->primary;
        shard->copies += copy->host != NULL;
        unassigned += !copy->is_primary && !copy->is_active && !copy->host;
    }
    if (unassigned > 0)
        config_doubt(config, index->origin,
                     "%zu of the replicas are on no host, and are not counted", unassigned);
    for (size_t number = 0; number < count; number++)
        if (!add_shard(config, number, shards[number].primary))
            return false;
    config->list->holds_on_failure = true;
    config_note(config, index->origin,
                "the index is taken to have been made with these shards; if it was split or "
                "shrunk, give --scheme elasticsearch:routing_shards=N");
    return config_check_whole(config, copies->items[copies->count - 1].origin,
                              ENDS_AT_NEXT_HEADING) &&
           add_hosts(config, copies, numbers, shards) && config_scheme(config, "elasticsearch");
}

static bool shows_shards(struct hs_key line)
{
    struct hs_key words[STATE + 1];
    bool has_prirep = false;
    for (struct hs_key rest = line, next; (next = take_word(&rest)).length > 0;)
        has_prirep |= span_is(next, "prirep");
    for (size_t i = 0; i < COUNT_OF(words); i++)
        words[i] = take_word(&line);
    return has_prirep ||
           (is_made_of(words[SHARD], DIGITS) && span_is_among(words[PRIREP], "p r") &&
            span_is_among(words[STATE], "started relocating initializing unassigned"));
}

const struct config_format elasticsearch_format = {
    .system = "Elasticsearch",
    .pool_kind = "index",
    .server_kind = "shard",
    .remedy = "Give all that this returns: GET _cat/shards/INDEX?v",
    .shows = shows_shards,
    .find_pools = find_indices,
    .read_pool = read_index,
};
