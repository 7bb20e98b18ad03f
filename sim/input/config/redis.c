/*
 * Listings of a Redis or Valkey cluster: CLUSTER NODES, SLOTS and SHARDS, nodes.conf, and what
 * `redis-cli --cluster` prints. A master's slots become its tokens.
 */
#include <stdlib.h>
#include <string.h>

#include "schemes/systems/redis_cli.h"
#include "sim/base/array.h"
#include "sim/input/config/statement.h"

#define ID_LETTERS DIGITS "abcdef." /* people shorten an id with dots */
#define MARKS " \t\n[]{},\""

enum listing_column { ID, ADDRESS, FLAGS, MASTER, PING, PONG, EPOCH, LINK, FIRST_SLOT };
enum { ID_LENGTH = 40 };

struct redis_member {
    const char *origin, *id, *address;
    const char *master_id; /* NULL if it is a master */
    uint64_t *slots;
    size_t slot_count;
    bool has_failed;
};

struct listing {
    struct config *config;
    struct redis_member *members;
    size_t count, slots;
};

static struct redis_member *add_member(struct listing *listing, struct redis_member member)
{
    struct config *config = listing->config;
    return member.address &&
                   APPEND(&config->scratch, listing->members, listing->count, config->error, member)
               ? &listing->members[listing->count - 1]
               : NULL;
}

static bool add_slots(struct listing *listing, struct redis_member *master, uint64_t first,
                      uint64_t last)
{
    struct config *config = listing->config;
    if (first > last || last >= HS_REDIS_SLOTS ||
        (listing->slots += last - first + 1) > 2 * (size_t)HS_REDIS_SLOTS)
        return config_reject(config, master->origin, "slots go from 0 to %d, and are listed once",
                             HS_REDIS_SLOTS - 1);
    for (uint64_t slot = first; slot <= last; slot++)
        if (!APPEND(&config->list->memory, master->slots, master->slot_count, config->error, slot))
            return false;
    return true;
}

/* "5" or "0-5460". */
static bool add_range(struct listing *listing, struct redis_member *master, struct hs_key range)
{
    struct hs_key end = range;
    const struct hs_key start = span_has(range, '-') ? span_cut(&end, '-') : range;
    uint64_t first = 0;
    uint64_t last = 0;
    return span_number(start, &first) && span_number(end, &last)
               ? add_slots(listing, master, first, last)
               : config_reject(listing->config, master->origin,
                               "slots are numbers or ranges, not '%s'", shown(range).text);
}

/* Prompts, warnings and other commands' answers may stand around the lines. */
static bool is_node_line(const struct statement *line)
{
    const char *id = word(line, ID);
    return !id[strspn(id, ID_LETTERS)] && strchr(word(line, ADDRESS), ':');
}

static bool read_node_line(struct listing *listing, const struct statement *line)
{
    struct config *config = listing->config;
    if (!is_among(word(line, LINK), "connected,disconnected"))
        return config_reject(
            config, line->origin,
            "this line of CLUSTER NODES is cut short or wrapped: it lacks 'connected'");
    /* The address is ip:port@bus-port,hostname. A node that has lost it goes by its id. */
    const char *flags = word(line, FLAGS);
    const char *address = word(line, is_among("noaddr", flags) ? ID : ADDRESS);
    struct redis_member *member = add_member(
        listing,
        (struct redis_member){line->origin, word(line, ID),
                              config_printf(config, "%.*s", (int)strcspn(address, "@,"), address),
                              is_among("master", flags) ? NULL : word(line, MASTER),
                              .has_failed = is_among("fail", flags) || is_among("noaddr", flags)});
    /* A slot on its way, "[slot->-id]" or "[slot-<-id]", is still in its source's ranges. */
    for (size_t i = FIRST_SLOT; member && i < line->count && word(line, i)[0] != '#'; i++)
        if (word(line, i)[0] == '[')
            config_note(config, line->origin, "a migrating slot is counted with its old master");
        else if (!add_range(listing, member, span_of(word(line, i))))
            return false;
    return member != NULL;
}

/* `--cluster create` and `add-node` list the nodes before and after. The last listing counts. */
static bool read_check_line(struct listing *listing, const struct statement *line)
{
    struct hs_key ranges = span_of(word(line, 0));
    if (word_is(line, 1, "Performing"))
        listing->count = listing->slots = 0;
    if (is_among(word(line, 0), "M:,S:"))
        return add_member(listing,
                          (struct redis_member){line->origin, word(line, 1), word(line, 2),
                                                .master_id = word_is(line, 0, "M:") ? NULL : "-"});
    struct redis_member *member = listing->count ? &listing->members[listing->count - 1] : NULL;
    if (member && word_is(line, 0, "replicates"))
        member->master_id = word(line, 1);
    if (!member || !span_skip(&ranges, "slots:") || member->master_id)
        return true;
    for (take_run_of(&ranges, MARKS); ranges.length > 0; take_run_of(&ranges, MARKS))
        if (!add_range(listing, member, take_until(&ranges, MARKS)))
            return false;
    if (word(line, 1)[0] == '(' && strtoull(word(line, 1) + 1, NULL, 10) != member->slot_count)
        config_doubt(listing->config, line->origin,
                     "the ranges hold not as many as the line says; paste it unchanged");
    return true;
}

/* "ADDRESS (ID) -> 9 keys | 5461 slots | 1 slaves." */
static bool is_summary(const struct statement *line)
{
    return word_is(line, 4, "keys") && word_is(line, 7, "slots");
}

/* `--cluster info` only counts the slots, so each master gets the next so many. */
static bool read_summary(struct listing *listing, const struct statement *line)
{
    struct config *config = listing->config;
    uint64_t count = 0;
    struct redis_member *master = add_member(
        listing, (struct redis_member){line->origin, word(line, 0), .address = word(line, 0)});
    config->list->deployment.guess =
        "it counts each master's slots but does not list them, so the shares hold, but not the "
        "master of a given key or what moves; give the output of redis-cli cluster nodes";
    return master &&
           config_count(config, line->origin, "the slots", word(line, 6), 0, HS_REDIS_SLOTS,
                        &count) &&
           (count == 0 || add_slots(listing, master, listing->slots, listing->slots + count - 1));
}

/* Takes the next value of a reply, be it numbered as on a terminal, bare as in a pipe, or JSON. */
static struct hs_key take_value(struct hs_key *text)
{
    for (;;) {
        take_run_of(text, MARKS);
        struct hs_key value = take_until(text, MARKS);
        const bool is_index = value.length > 0 && is_one_of(value.bytes[value.length - 1], ")#");
        if (!is_index && !span_is_among(value, "=> : (empty"))
            return value;
    }
}

/* CLUSTER SLOTS has two numbers for each range, and then the host, port and id of its master. */
static bool read_slots_reply(struct listing *listing, const char *origin, struct hs_key text)
{
    struct config *config = listing->config;
    while (text.length > 0) {
        uint64_t first = 0;
        uint64_t last = 0;
        const bool has_first = span_number(take_value(&text), &first);
        struct hs_key rest = text;
        const bool has_range = has_first && span_number(take_value(&rest), &last);
        const struct hs_key host = take_value(&rest);
        const struct hs_key port = take_value(&rest);
        if (!has_range || is_made_of(host, DIGITS) || !is_made_of(port, DIGITS))
            continue;
        text = rest;
        const char *address = config_printf(config, "%s:%s", shown(host).text, shown(port).text);
        struct redis_member *master = NULL;
        for (size_t i = 0; address && i < listing->count; i++)
            master =
                strcmp(listing->members[i].address, address) == 0 ? &listing->members[i] : master;
        master = master ? master
                        : add_member(listing,
                                     (struct redis_member){origin, address, .address = address});
        if (!master || !add_slots(listing, master, first, last))
            return false;
    }
    return true;
}

/* After a failover the old master is still listed, and the slots are its successor's. */
static bool add_shard(struct listing *listing, struct redis_member master)
{
    struct redis_member *latest = listing->count ? &listing->members[listing->count - 1] : NULL;
    const bool is_rival = latest && master.slots && latest->slots == master.slots;
    if (is_rival && latest->has_failed)
        *latest = master;
    return is_rival ? master.address != NULL : add_member(listing, master) != NULL;
}

/* CLUSTER SHARDS has pairs of numbers after "slots", and then the named fields of each node. */
static bool read_shards_reply(struct listing *listing, const char *origin, struct hs_key text)
{
    struct redis_member shard = {.origin = origin};
    struct hs_key host = span_of("");
    struct hs_key port = host;
    bool is_master = false;
    for (struct hs_key name; (name = take_value(&text)).length > 0;) {
        struct hs_key rest = text;
        const struct hs_key value = take_value(&rest);
        uint64_t first = 0;
        uint64_t last = 0;
        if (span_is(name, "slots"))
            shard = (struct redis_member){.origin = origin};
        for (rest = text; span_is(name, "slots") && span_number(take_value(&rest), &first) &&
                          span_number(take_value(&rest), &last);)
            if (!add_slots(listing, &shard, first, last))
                return false;
        host = span_is(name, "ip") ? value : host;
        port = span_is_among(name, "port tls-port") ? value : port;
        is_master = span_is(name, "role") ? span_is_among(value, "master primary") : is_master;
        if (!span_is(name, "health") || !is_master)
            continue;
        shard.id = shard.address =
            config_printf(listing->config, "%s:%s", shown(host).text, shown(port).text);
        shard.has_failed = span_is_among(value, "fail failed");
        if (!add_shard(listing, shard))
            return false;
    }
    return true;
}

/* Replicas become no nodes, nor does a master that has failed and lost its slots to one. */
static bool add_node(struct config *config, const struct redis_member *member,
                     struct shard_member *kept)
{
    *kept = (struct shard_member){
        config_keep(config, member->id),
        config_keep(config, member->master_id ? member->master_id : member->id), HS_NO_NODE};
    if (!kept->id || !kept->master_id || member->master_id ||
        (member->has_failed && member->slot_count == 0))
        return kept->id && kept->master_id;
    kept->node = (hs_node_id)config->list->set.count;
    struct hs_node *node = config_node(config, member->origin, member->address, member->address);
    if (!node)
        return false;
    if (member->has_failed)
        config_warn(config, member->origin, "%s has failed, but still owns its slots",
                    member->address);
    config->list->holds_on_failure |= member->has_failed;
    node->state = member->has_failed ? HS_DOWN : HS_UP;
    node->tokens = member->slots;
    node->token_count = member->slot_count;
    return true;
}

/* The latest node's count of keys, if the listing has one. Its count of slots checks the ranges. */
static bool add_key_count(struct config *config, const struct statements *lines,
                          const struct redis_member *master)
{
    struct figure keys = {0};
    const struct statement *summary = NULL;
    for (const struct statement *line = lines->items; line < lines->items + lines->count; line++)
        if (is_summary(line) && word_is(line, 0, master->address))
            summary = line;
    if (summary)
        (void)parse_figure(span_of(word(summary, 3)), ',', &keys);
    if (summary && strtoull(word(summary, 6), NULL, 10) != master->slot_count)
        config_doubt(config, summary->origin,
                     "this count of slots is not the %s in the ranges, which are used; list the "
                     "cluster again",
                     grouped(master->slot_count).text);
    return config_observed(config, keys);
}

static int by_address(const void *a, const void *b)
{
    return strcmp(((const struct redis_member *)a)->address,
                  ((const struct redis_member *)b)->address);
}

/* Of several kinds of listing in one paste, the one that tells most is read. */
static bool find_members(struct listing *listing, const struct statements *own,
                         const struct statements *all)
{
    struct config *config = listing->config;
    bool ok = true;
    for (size_t i = 0; ok && i < (own->count ? own : all)->count; i++)
        ok = own->count ? read_node_line(listing, &own->items[i])
                        : read_check_line(listing, &all->items[i]);
    for (size_t i = 0; ok && listing->count == 0 && i < config->excerpt_count; i++) {
        const char *text = config->excerpts[i].text;
        if (config->excerpts[i].format == config->format && !strstr(text, " slots | "))
            ok = (strstr(text, "replication-offset") ? read_shards_reply : read_slots_reply)(
                listing, config->pool->origin, span_of(text));
    }
    const bool is_read = listing->count > 0;
    for (size_t i = 0; ok && !is_read && i < all->count; i++)
        ok = !is_summary(&all->items[i]) || read_summary(listing, &all->items[i]);
    return ok;
}

static bool read_listing(struct config *config, const struct pool *pool)
{
    struct node_list *list = config->list;
    struct listing listing = {.config = config};
    struct statements all = {0};
    if (!read_all_statements(config, SYNTAX_LINES, &all) ||
        !find_members(&listing, pool->content, &all))
        return false;
    struct shard_member *kept =
        hs_arena_alloc(&list->memory, listing.count, sizeof *kept, config->error);
    if (!kept)
        return false;
    if (listing.members) /* each node lists its peers in an order of its own */
        qsort(listing.members, listing.count, sizeof *listing.members, by_address);
    for (size_t i = 0; i < listing.count; i++)
        if (!add_node(config, &listing.members[i], &kept[i]) ||
            (kept[i].node != HS_NO_NODE && !add_key_count(config, &all, &listing.members[i])))
            return false;
    for (size_t i = 0; i < all.count; i++)
        if (word_is(&all.items[i], 0, "[ERR]"))
            config_doubt(config, all.items[i].origin,
                         "Redis reports an error here, so other nodes may place keys otherwise; "
                         "mend it, and list the cluster again");
    qsort(kept, listing.count, sizeof *kept, compare_member_ids);
    list->deployment.members = kept;
    list->deployment.member_count = listing.count;
    const size_t slots = listing.slots;
    if (slots > 0 && slots < HS_REDIS_SLOTS)
        return config_reject(config, pool->origin,
                             "there is no master for %s slot%s: the listing is cut short, or the "
                             "cluster is not fully covered",
                             grouped(HS_REDIS_SLOTS - slots).text, plural(HS_REDIS_SLOTS - slots));
    return config_scheme(config, "redis-cluster") &&
           (slots > 0 || config_unmodelled(config, pool->origin, "no master has slots yet"));
}

/* Each excerpt with CLUSTER NODES is one listing, as when it is shown before and after a change. */
static bool find_listings(struct config *config)
{
    const size_t earlier_pools = config->pool_count;
    struct pool pool = {"", .hashes = true};
    for (size_t i = 0; i < config->excerpt_count; i++) {
        struct statements lines = {0};
        struct statements *own = NULL;
        if (config->excerpts[i].format == config->format &&
            !read_statements(config, &config->excerpts[i], SYNTAX_LINES, &lines))
            return false;
        for (const struct statement *line = lines.items; line && line < lines.items + lines.count;
             line++) {
            pool.origin = pool.origin && !is_node_line(line) ? pool.origin : line->origin;
            own = own || !is_node_line(line) ? own : add_statement_pool(config, pool);
            if (is_node_line(line) && !(own && add_statement(config, own, *line)))
                return false;
        }
    }
    return config->pool_count > earlier_pools || !pool.origin || add_statement_pool(config, pool);
}

/* A line of CLUSTER NODES, the first of SLOTS on a terminal, or a master in `--cluster check`. */
static bool shows_node(struct hs_key line)
{
    struct hs_key id = take_word(&line);
    const struct hs_key address = take_word(&line);
    struct hs_key flags = take_word(&line);
    if (span_is_among(id, "1) M:"))
        return span_is(address, "1)")
                   ? span_is(flags, "(integer)")
                   : is_made_of(address, ID_LETTERS) && span_has(flags, ':') && id.bytes[0] == 'M';
    span_skip(&id, "\"");
    return is_made_of(id, ID_LETTERS) && span_has(address, ':') &&
           span_is_among(span_cut(&flags, ','), "myself master slave");
}

static bool is_listing(const char *text)
{
    struct hs_key rest = span_of(text);
    bool is_bare_slots = true; /* two slots, a host, a port and an id */
    for (size_t i = 0; i < 4; i++)
        is_bare_slots &= is_made_of(take_value(&rest), DIGITS) == (i != 2);
    return (is_bare_slots && take_value(&rest).length == ID_LENGTH) || has_line(text, shows_node) ||
           (strstr(text, " keys | ") && strstr(text, " slots | ")) ||
           (strstr(text, "replication-offset") && strstr(text, "slots"));
}

const struct config_format redis_format = {
    .system = "Redis",
    .pool_kind = "cluster listing",
    .server_kind = "master",
    .remedy = "Give all that this prints: redis-cli cluster nodes",
    .recognise = is_listing,
    .find_pools = find_listings,
    .read_pool = read_listing,
};
