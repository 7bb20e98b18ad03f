/*
 * Listings of a Redis or Valkey cluster: CLUSTER NODES, nodes.conf, and what `redis-cli --cluster`
 * prints. A master's slots become its tokens.
 */
#include <stdlib.h>
#include <string.h>

#include "schemes/systems/redis_cli.h"
#include "sim/base/array.h"
#include "sim/input/config/statement.h"

#define REMEDY "Give all that this prints: redis-cli cluster nodes"
#define ID_LETTERS DIGITS "abcdef." /* people shorten an id with dots */

enum column { ID, ADDRESS, FLAGS, MASTER, PING, PONG, EPOCH, LINK, FIRST_SLOT };

/* A member of the cluster, in either kind of listing. */
struct member {
    const char *origin, *id, *address;
    const char *master_id; /* its own id if it is a master */
    const char *const *ranges;
    size_t range_count;
    bool has_failed;
    const char *keys; /* how many it has, or NULL */
};

struct listing {
    struct member *members;
    size_t count;
};

static struct member *add_member(struct config *config, struct listing *listing)
{
    return ARRAY_PUSH(&config->scratch, listing->members, listing->count, config->error);
}

/* "5" or "0-5460". */
static bool read_range(struct config *config, const char *origin, const char *range,
                       uint64_t **slots, size_t *count)
{
    const char *dash = strchr(range, '-');
    const char *end = dash ? dash + 1 : range;
    uint64_t first = 0;
    uint64_t last = 0;
    if (!hs_parse_decimal(range, strcspn(range, "-"), &first) ||
        !hs_parse_decimal(end, strlen(end), &last) || first > last || last >= HS_REDIS_SLOTS)
        return config_reject(config, origin,
                             "slots are numbers or rising ranges from 0 to %d, not '%s'",
                             HS_REDIS_SLOTS - 1, range);
    for (uint64_t slot = first; slot <= last && *count <= HS_REDIS_SLOTS; slot++) {
        uint64_t *added = ARRAY_PUSH(&config->list->memory, *slots, *count, config->error);
        if (!added)
            return false;
        *added = slot;
    }
    return true;
}

/* A slot on its way, "[slot->-id]" or "[slot-<-id]", is still among the ranges of its source. */
static bool read_slots(struct config *config, const struct member *master, struct hs_node *node)
{
    uint64_t *slots = NULL;
    size_t moving = 0;
    for (size_t i = 0; i < master->range_count; i++) {
        if (master->ranges[i][0] == '[')
            moving++;
        else if (!read_range(config, master->origin, master->ranges[i], &slots, &node->token_count))
            return false;
    }
    node->tokens = slots;
    if (moving > 0)
        config->notice(NOTICE_INFO, "%s: %zu migrating slot%s counted with the old master",
                       master->origin, moving, moving == 1 ? " is" : "s are");
    return true;
}

/* Replicas become no nodes, nor does a master that has failed and lost its slots to one. */
static bool read_member(struct config *config, const struct member *member,
                        struct shard_member *kept)
{
    *kept = (struct shard_member){config_keep(config, member->id),
                                  config_keep(config, member->master_id), HS_NO_NODE};
    if (!kept->id || !kept->master_id)
        return false;
    if (member->master_id != member->id || (member->has_failed && member->range_count == 0))
        return true;
    kept->node = (hs_node_id)config->list->set.count;
    struct hs_node *node = config_node(config, member->origin, member->address, member->address);
    if (node && member->has_failed)
        config->notice(NOTICE_WARNING, "%s: %s has failed, but still owns its slots",
                       member->origin, member->address);
    struct figure keys;
    struct node_list *list = config->list;
    if (node && member->keys && parse_figure(span_of(member->keys), ',', &keys) &&
        (list->set.observed || list->set.count == 1))
        return node_list_set_figure(list, FIGURE_OBSERVED, keys, config->error) &&
               read_slots(config, member, node);
    list->set.observed = NULL;
    return node && read_slots(config, member, node);
}

static int by_address(const void *a, const void *b)
{
    return strcmp(((const struct member *)a)->address, ((const struct member *)b)->address);
}

static bool read_listing(struct config *config, struct listing listing)
{
    struct node_list *list = config->list;
    struct shard_member *kept =
        hs_arena_alloc(&list->memory, listing.count, sizeof *kept, config->error);
    if (!kept)
        return false;
    /* Each node lists its peers in an order of its own. */
    if (listing.members)
        qsort(listing.members, listing.count, sizeof *listing.members, by_address);
    size_t slots = 0;
    for (size_t i = 0; i < listing.count; i++) {
        if (!read_member(config, &listing.members[i], &kept[i]))
            return false;
        slots += kept[i].node == HS_NO_NODE ? 0 : list->nodes[kept[i].node].token_count;
        if (slots > 2 * (size_t)HS_REDIS_SLOTS)
            return config_reject(config, listing.members[i].origin, "slots are listed repeatedly");
    }
    qsort(kept, listing.count, sizeof *kept, compare_member_ids);
    list->deployment.members = kept;
    list->deployment.member_count = listing.count;
    if (slots > 0 && slots < HS_REDIS_SLOTS)
        return config_reject(config, config->pool->origin,
                             "there is no master for %s slot%s: the listing is cut short, or the "
                             "cluster is not fully covered",
                             grouped(HS_REDIS_SLOTS - slots).text, plural(HS_REDIS_SLOTS - slots));
    return config_scheme(config, "redis-cluster") &&
           (slots > 0 ||
            config_unmodelled(config, config->pool->origin, "no master has slots yet"));
}

/* Prompts, warnings and other commands' answers may stand around the lines. */
static bool is_node_line(const struct statement *line)
{
    const char *id = word(line, ID);
    return !id[strspn(id, ID_LETTERS)] && strchr(word(line, ADDRESS), ':');
}

/* Each excerpt is one listing, as when a cluster is shown before and after a change. */
static bool find_node_listings(struct config *config)
{
    for (size_t i = 0; i < config->excerpt_count; i++) {
        struct statements lines = {0};
        struct statements *listing = NULL;
        if (config->excerpts[i].format == config->format &&
            !read_statements(config, &config->excerpts[i], SYNTAX_LINES, &lines))
            return false;
        for (size_t k = 0; k < lines.count; k++) {
            const struct statement *line = &lines.items[k];
            if (!is_node_line(line))
                continue;
            if (!listing)
                listing =
                    add_statement_pool(config, (struct pool){"", line->origin, .hashes = true});
            if (!listing || !add_statement(config, listing, *line))
                return false;
        }
    }
    return true;
}

static bool read_node_line(struct config *config, const struct statement *line,
                           struct member *member)
{
    if (!is_among(word(line, LINK), "connected,disconnected"))
        return config_reject(
            config, line->origin,
            "a line of CLUSTER NODES has an id, an address, flags, a master, three "
            "numbers, connected or disconnected, and then slots; this one is cut "
            "short or wrapped");
    /* The address is ip:port@bus-port,hostname. A node that has lost it goes by its id. */
    const char *address = word(line, ADDRESS);
    const char *flags = word(line, FLAGS);
    *member = (struct member){
        .origin = line->origin,
        .id = word(line, ID),
        .address = is_among("noaddr", flags)
                       ? word(line, ID)
                       : config_printf(config, "%.*s", (int)strcspn(address, "@,"), address),
        .master_id = word(line, is_among("master", flags) ? ID : MASTER),
        .ranges = line->words + FIRST_SLOT,
        .range_count = line->count - FIRST_SLOT,
        .has_failed = is_among("fail", flags) || is_among("noaddr", flags),
    };
    return member->address != NULL;
}

static bool read_node_listing(struct config *config, const struct pool *pool)
{
    const struct statements *lines = pool->content;
    struct listing listing = {0};
    for (size_t i = 0; i < lines->count; i++) {
        struct member *member = add_member(config, &listing);
        if (!member || !read_node_line(config, &lines->items[i], member))
            return false;
    }
    return read_listing(config, listing);
}

/* A line of CLUSTER NODES; or of CLUSTER SLOTS or SHARDS, so that those are refused. */
static bool shows_node(struct hs_key line)
{
    struct hs_key id = take_word(&line);
    const struct hs_key address = take_word(&line);
    struct hs_key flags = take_word(&line);
    if (span_is(id, "1)") && span_is(address, "1)"))
        return span_is_among(flags, "(integer) \"slots\"");
    span_skip(&id, "\"");
    return is_made_of(id, ID_LETTERS) && span_has(address, ':') &&
           span_is_among(span_cut(&flags, ','), "myself master slave");
}

static bool is_node_listing(const char *text)
{
    return has_line(text, shows_node);
}

const struct config_format redis_format = {
    .system = "Redis",
    .pool_kind = "cluster listing",
    .server_kind = "master",
    .remedy = REMEDY,
    .recognise = is_node_listing,
    .find_pools = find_node_listings,
    .read_pool = read_node_listing,
};

/* `--cluster create` and `add-node` list the nodes before and after. The last listing counts. */
static bool find_check_listing(struct config *config)
{
    struct statements lines = {0};
    if (!read_all_statements(config, SYNTAX_LINES, &lines))
        return false;
    size_t start = 0;
    for (size_t i = 0; i < lines.count; i++)
        start = word_is(&lines.items[i], 1, "Performing") ? i : start;
    while (start < lines.count && !is_among(word(&lines.items[start], 0), "M:,S:"))
        start++;
    if (start == lines.count)
        return true;
    struct statements *listing =
        add_statement_pool(config, (struct pool){"", lines.items[start].origin, .hashes = true});
    if (listing)
        *listing = (struct statements){lines.items + start, lines.count - start};
    return listing != NULL;
}

/* From "slots:[0-5460],[7000]", or the same without brackets. */
static bool split_ranges(struct config *config, const char *slots, struct member *member)
{
    const char **ranges = NULL;
    member->range_count = 0;
    for (slots += strspn(slots, "slots:[],"); *slots; slots += strspn(slots, "[],")) {
        const size_t length = strcspn(slots, "[],");
        const char **range =
            ARRAY_PUSH(&config->scratch, ranges, member->range_count, config->error);
        if (range)
            *range = config_printf(config, "%.*s", (int)length, slots);
        if (!range || !*range)
            return false;
        slots += length;
    }
    member->ranges = ranges;
    return true;
}

static bool read_check_listing(struct config *config, const struct pool *pool)
{
    const struct statements *lines = pool->content;
    struct listing listing = {0};
    struct member *member = NULL;
    for (const struct statement *line = lines->items; line < lines->items + lines->count; line++) {
        if (!member || is_among(word(line, 0), "M:,S:")) {
            member = add_member(config, &listing);
            if (!member)
                return false;
            *member = (struct member){line->origin, word(line, 1), word(line, 2),
                                      .master_id = word_is(line, 0, "M:") ? word(line, 1) : "-"};
        } else if (word_is(line, 0, "replicates")) {
            member->master_id = word(line, 1);
        } else if (starts_with(word(line, 0), "slots:") &&
                   !split_ranges(config, word(line, 0), member)) {
            return false;
        }
    }
    struct statements all = {0};
    if (!read_all_statements(config, SYNTAX_LINES, &all))
        return false;
    for (const struct statement *line = all.items; line < all.items + all.count; line++)
        for (size_t i = 0; word_is(line, 4, "keys") && i < listing.count; i++)
            if (word_is(line, 0, listing.members[i].address))
                listing.members[i].keys = word(line, 3);
    return read_listing(config, listing);
}

static bool shows_master(struct hs_key line)
{
    return span_skip(&line, "M: ") && is_made_of(take_word(&line), ID_LETTERS) &&
           span_has(line, ':');
}

/* `--cluster info` gives only counts of slots. It is recognised so that it is refused. */
static bool is_check_listing(const char *text)
{
    return (has_line(text, shows_master) && strstr(text, "slots:")) ||
           (strstr(text, " keys | ") && strstr(text, " slots | "));
}

const struct config_format redis_check_format = {
    .system = "Redis",
    .pool_kind = "cluster listing",
    .server_kind = "master",
    .remedy = REMEDY,
    .recognise = is_check_listing,
    .find_pools = find_check_listing,
    .read_pool = read_check_listing,
};
