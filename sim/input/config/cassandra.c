/*
 * What Cassandra's `nodetool ring` prints: a row for each token, under the name of its datacenter.
 * `nodetool status` has a row for each node, with its count of tokens or else its only one.
 */
#include <math.h>
#include <string.h>

#include "schemes/placement.h"
#include "schemes/replicas.h"
#include "sim/base/array.h"
#include "sim/input/config/statement.h"

enum { MOST_WORDS_IN_NAME = 8, HOST_ID_LENGTH = 36 };

#define OWNS_ROUNDING 0.0011 /* nodetool status prints tenths of a percent */

struct ring_row {
    const char *origin, *address, *rack;
    const char *token; /* or NULL */
    bool is_down, is_joining;
    struct figure load;   /* with no unit if it is not known */
    double owns;          /* its share of the data, replicas included; NAN if it is not known */
    uint64_t token_count; /* that the row stands for */
};

static double owns_in(const struct statement *line)
{
    struct figure share;
    for (size_t i = 2; i < line->count; i++) {
        struct hs_key text = span_of(word(line, i));
        if (span_skip_suffix(&text, "%") && parse_figure(text, ',', &share))
            return share.value / 100;
    }
    return NAN;
}

/* The words from `first` up to `end`, as the name of a rack or datacenter may have spaces. */
static char *joined_words(struct config *config, const struct statement *line, size_t first,
                          size_t end)
{
    char *text = config_printf(config, "%s", first < end ? word(line, first) : "");
    for (size_t i = first + 1; text && i < end && i < first + MOST_WORDS_IN_NAME; i++)
        text = config_printf(config, "%s %s", text, word(line, i));
    return text;
}

/* Columns have fixed widths, so a rack of 12 characters or more runs into the status. */
static bool read_rack_and_status(struct config *config, const struct statement *line, size_t state,
                                 struct ring_row *row)
{
    static const char *const statuses[] = {"Up", "Down", "?"};
    const char *text = joined_words(config, line, 1, state);
    if (!text)
        return false;
    for (size_t i = 0; i < COUNT_OF(statuses); i++) {
        struct hs_key rack = span_of(text);
        if (!span_skip_suffix(&rack, statuses[i]))
            continue;
        rack = trimmed(rack);
        row->is_down = strcmp(statuses[i], "Down") == 0;
        row->rack = config_copy(config, rack);
        return row->rack != NULL;
    }
    return config_reject(config, line->origin, "the status is Up, Down or ?, not '%s'",
                         word(line, state - 1));
}

/* Cassandra counts in powers of 1,024, and before 3.6 wrote them as KB, MB and so on. */
static struct figure load_at(const struct statement *line, size_t at)
{
    struct hs_error text = {0};
    struct figure load;
    hs_error_append(&text, "%s %.1s%sB", word(line, at),
                    word_is(line, at + 1, "bytes") ? "" : word(line, at + 1),
                    word_is(line, at + 1, "bytes") ? "" : "i");
    return parse_figure(span_of(text.message), ',', &load) ? load : (struct figure){0};
}

/* The column of the state, or 0 for a line that is no row of the ring. */
static size_t find_state(const struct statement *line)
{
    for (size_t i = 2; i <= MOST_WORDS_IN_NAME; i++)
        if (is_among(word(line, i), "Normal,Joining,Leaving,Moving"))
            return i;
    return 0;
}

/* Address, rack, status, state, load (one word or two), share and token. */
static bool read_ring_row(struct config *config, const struct statement *line, struct ring_row *row)
{
    const size_t state = find_state(line);

    *row = (struct ring_row){line->origin,
                             word(line, 0),
                             .token = word(line, line->count - 1),
                             .is_joining = word_is(line, state, "Joining"),
                             .load = load_at(line, state + 1),
                             .owns = owns_in(line),
                             .token_count = 1};
    if (state == 0 || line->count < state + 4 || strpbrk(row->token, "%?"))
        return config_reject(config, line->origin,
                             "a row has an address, rack, status, state, load, share and token; "
                             "this one is cut short or wrapped");
    return read_rack_and_status(config, line, state, row);
}

static bool is_status_row(const struct statement *line)
{
    const char *code = word(line, 0);
    return strlen(code) == 2 && strchr("UD?", code[0]) && strchr("NLJMS", code[1]) &&
           line->count > 2;
}

/*
 * A code such as UN, the address, the load, the count of tokens, the share, an id and the rack.
 * Without virtual nodes there is no count, and the token stands after the id.
 */
static bool read_status_row(struct config *config, const struct statement *line,
                            struct ring_row *row)
{
    size_t rack = line->count - 1;
    for (size_t i = 2; i + 1 < line->count; i++)
        rack = strlen(word(line, i)) == HOST_ID_LENGTH ? i + 1 : rack;
    *row = (struct ring_row){line->origin,
                             word(line, 1),
                             .is_down = word(line, 0)[0] == 'D',
                             .is_joining = word(line, 0)[1] == 'J',
                             .load = load_at(line, 2),
                             .owns = owns_in(line),
                             .token_count = 1};
    if (!span_number(span_of(word(line, word_is(line, 2, "?") ? 3 : 4)), &row->token_count) &&
        rack + 1 < line->count)
        row->token = word(line, rack++);
    row->rack = joined_words(config, line, rack, line->count);
    return row->rack &&
           (row->token || config_unmodelled(config, config->pool->origin,
                                            "nodetool status does not list tokens, so they can "
                                            "only be drawn; for the real ones give the "
                                            "output of nodetool ring"));
}

struct datacenter {
    struct ring_row *rows;
    size_t count;
    double *owns;   /* by node */
    bool is_random; /* RandomPartitioner, whose tokens go up to 2^127 */
};

/* Of a token of RandomPartitioner, this gives the upper 64 bits. */
static bool parse_token(const char *text, bool is_random, uint64_t *token)
{
    if (!is_random)
        return hs_parse_decimal(text, strlen(text), token) && (*text == '-' || *token <= INT64_MAX);
    uint128 value = 0;
    for (; is_one_of(*text, DIGITS) && value <= ((uint128)1 << 127) / 10; text++)
        value = 10 * value + (unsigned)(*text - '0');
    *token = (uint64_t)(value >> 63);
    return !*text;
}

/* Without tokens, a node's count of them is its weight. */
static bool add_row(struct config *config, const struct datacenter *ring,
                    const struct ring_row *row)
{
    struct hs_node *node = config_find_node(config, row->address);
    if (!node) {
        node = config_node(config, row->origin, row->address, row->address);
        if (!node || !config_observed(config, row->load) ||
            !(node->zone = config_keep(config, row->rack)))
            return false;
        if (row->is_down)
            config_note(config, row->origin, "%s is down, and keeps its tokens", row->address);
        node->state = row->is_down ? HS_DOWN : HS_UP;
        node->weight = fmax(1, (double)row->token_count);
        ring->owns[config->list->set.count - 1] = row->owns;
    }
    uint64_t value = 0;
    if (!row->token || !parse_token(row->token, ring->is_random, &value))
        return !row->token || config_unmodelled(config, row->origin,
                                                "'%s' is no token of Murmur3Partitioner or "
                                                "RandomPartitioner, and others are not modelled",
                                                row->token);
    uint64_t *tokens = (uint64_t *)node->tokens;
    const bool ok = APPEND(&config->list->memory, tokens, node->token_count, config->error, value);
    node->tokens = tokens;
    return ok;
}

static bool is_lone_token(const struct statement *line)
{
    const char *text = word(line, 0);
    return line->count == 1 && !text[strspn(text, "-0123456789")];
}

/* To show that the ring closes, nodetool prints the last row's token once more above the first. */
static bool check_ring_closes(struct config *config, const struct statements *lines)
{
    const struct statement *last = &lines->items[lines->count - 1];
    if (is_status_row(last) || lines->count == 1)
        return true;
    if (!is_lone_token(lines->items)) {
        config_doubt(config, lines->items->origin,
                     "the line under the heading that repeats the last token is missing, so "
                     "rows may be missing too");
        return true;
    }
    return word_is(last, last->count - 1, word(lines->items, 0)) ||
           config_reject(config, last->origin,
                         "the ring is cut short: its last row should have the token under the "
                         "heading, %s",
                         word(lines->items, 0));
}

/* Sets `gap` to the most by which a node's ownership differs from what the listing says. */
static bool compare_owns(struct config *config, const struct hs_placement *p, const double *owns,
                         struct hs_replication replication, double *gap)
{
    struct hs_replicator replicator;
    double *ours = hs_arena_alloc(&config->scratch, p->node_count, sizeof *ours, config->error);
    if (!ours || !hs_replicator_init(&replicator, p, replication, &config->scratch, config->error))
        return false;
    const struct hs_layout ring = p->spec->scheme->layout(p);
    for (size_t i = 0; i < ring.count; i++) {
        hs_node_id holders[HS_MAX_REPLICAS];
        hs_replicate(&replicator, ring.ends[i], holders);
        const uint64_t length = ring.ends[i] - ring.ends[(i ? i : ring.count) - 1];
        for (size_t k = 0; k < replicator.copies && holders[k] != HS_NO_NODE; k++)
            ours[holders[k]] += ring.count == 1 ? 1 : (double)length * 0x1p-64;
    }
    for (size_t i = 0; i < p->node_count; i++)
        *gap = fmax(*gap, fabs(ours[i] - owns[i]));
    return true;
}

/* The column Owns adds up to the number of replicas, and shows whether racks count for them. */
static bool check_owns(struct config *config, const double *owns, bool *racks_count)
{
    const struct node_set *set = &config->list->set;
    struct hs_node *nodes =
        hs_arena_copy(&config->scratch, set->nodes, set->count, sizeof *nodes, config->error);
    double sum = 0;
    for (size_t i = 0; nodes && i < set->count; i++) {
        nodes[i].state = HS_UP;
        sum += owns[i];
    }
    if (!nodes || config->unmodelled || !(sum > 0))
        return nodes != NULL;
    const size_t replicas = (size_t)fmin(fmax(round(sum), 1), HS_MAX_REPLICAS);
    struct hs_placement *p =
        hs_placement_new(&config->spec, &(struct hs_cluster){nodes, .count = set->count},
                         &(struct hs_context){0}, NULL, config->error);
    double gaps[2] = {0, 0};
    const bool ok =
        p &&
        compare_owns(config, p, owns, (struct hs_replication){replicas, false}, &gaps[false]) &&
        compare_owns(config, p, owns, (struct hs_replication){replicas, true}, &gaps[true]);
    hs_placement_free(p);
    if (gaps[*racks_count] > OWNS_ROUNDING && gaps[!*racks_count] <= OWNS_ROUNDING)
        *racks_count = !*racks_count;
    if (gaps[*racks_count] > OWNS_ROUNDING)
        config_doubt(
            config, config->pool->origin,
            "the tokens give shares that differ from the column Owns by up to %s of the data; "
            "give all that nodetool ring KEYSPACE prints",
            format_quantity(UNIT_FRACTION, fmin(gaps[0], gaps[1])).text);
    else if (ok && replicas > 1)
        config_note(config, config->pool->origin, "the column Owns is that of --replicas %zu",
                    replicas);
    return ok || config_blame(config, config->pool->origin);
}

/* A node that joins in an experiment gets the mean count of tokens, or that of weight 1. */
static bool set_scheme(struct config *config, const struct datacenter *ring)
{
    const char *origin = config->pool->origin;
    struct node_list *list = config->list;
    double most = 0;
    for (size_t i = 0; i < list->set.count; i++)
        most = fmax(most, list->nodes[i].weight);
    for (size_t i = 0; i < list->set.count; i++)
        list->nodes[i].weight /= most;
    const char *tokens = config_printf(
        config, "%.0f", fmax(most, round((double)ring->count / (double)list->set.count)));
    list->holds_on_failure = true;
    /* Only where racks count is a datacenter a ring of its own. */
    bool racks_count = false;
    for (size_t i = 0; i < config->pool_count; i++)
        racks_count |= config->pools[i].format == config->format &&
                       strcmp(config->pools[i].name, config->pool->name) != 0;
    return tokens && config_scheme(config, "cassandra") &&
           config_option(config, origin, "tokens", tokens) &&
           (!ring->is_random ||
            config_option(config, origin, "partitioner", "RandomPartitioner")) &&
           check_owns(config, ring->owns, &racks_count) &&
           (!racks_count || config_option(config, origin, "strategy", "NetworkTopologyStrategy"));
}

static bool read_datacenter(struct config *config, const struct pool *datacenter)
{
    const struct statements *lines = datacenter->content;
    struct datacenter ring = {
        hs_arena_alloc(&config->scratch, lines->count, sizeof *ring.rows, config->error),
        .owns = hs_arena_alloc(&config->scratch, lines->count, sizeof *ring.owns, config->error)};
    bool ok = ring.rows && ring.owns && check_lines_whole(config, lines);
    for (size_t i = lines->count > 0 && is_lone_token(lines->items); ok && i < lines->count; i++) {
        const struct statement *line = &lines->items[i];
        struct ring_row *row = &ring.rows[ring.count];
        ok = (is_status_row(line) ? read_status_row : read_ring_row)(config, line, row);
        if (row->is_joining && ring.count + 1 >= i)
            config_note(config, line->origin, "joining nodes own nothing yet, and are left out");
        ring.is_random |= ok && row->token && strlen(row->token) > HS_DECIMAL_DIGITS;
        ring.count += !row->is_joining;
    }
    for (size_t i = 0; ok && i < ring.count; i++)
        ok = add_row(config, &ring, &ring.rows[i]);
    return ok &&
           (ring.count == 0 || (check_ring_closes(config, lines) && set_scheme(config, &ring)));
}

/* Anything that starts like an address is taken for a row, so that a damaged one is noticed. */
static bool is_row(const struct statement *line)
{
    const char *first = word(line, 0);
    return find_state(line) > 0 || is_status_row(line) || is_lone_token(line) ||
           (first[0] >= '0' && first[0] <= '9' && strpbrk(first, ".:"));
}

static bool find_datacenters(struct config *config)
{
    struct statements lines = {0};
    struct statements *rows = NULL;
    bool has_heading = false;
    bool ok = read_all_statements(config, SYNTAX_LINES, &lines);
    for (size_t i = 0; ok && i < lines.count; i++) {
        const struct statement *line = &lines.items[i];
        const bool names_datacenter = word_is(line, 0, "Datacenter:");
        const bool is_heading = word_is(line, 0, "Address") || word_is(line, 1, "Address");
        if (is_heading && word_is(line, 1, "DC"))
            return config_reject(config, line->origin,
                                 "the table has a column too many, as before Cassandra 1.2");
        if (names_datacenter || (is_heading && (!rows || rows->count > 0))) {
            const char *name = joined_words(config, line, 1, names_datacenter ? line->count : 0);
            rows = add_statement_pool(config, (struct pool){name, line->origin, .hashes = true});
            ok = name && rows;
        }
        has_heading |= is_heading;
        if (ok && !has_heading && find_state(line) > 0)
            return config_reject(config, line->origin,
                                 "the ring is cut short: it lacks its heading, and perhaps rows");
        ok = ok && (!rows || !is_row(line) || add_statement(config, rows, *line));
    }
    return ok;
}

/* The heading of `ring` or `status`, or a row of `ring`. */
static bool shows_ring(struct hs_key line)
{
    const bool is_status = span_skip(&line, "--");
    const bool is_heading = span_is(take_word(&line), "Address");
    struct hs_key last = span_of("");
    bool has_state = false;
    for (struct hs_key next; (next = take_word(&line)).length > 0; last = next) {
        if (is_heading && (is_status ? last.length == 0 && span_is(next, "Load")
                                     : span_is(last, "Status") && span_is(next, "State")))
            return true;
        has_state |=
            span_is_among(last, "Up Down") && span_is_among(next, "Normal Leaving Joining");
    }
    return has_state && last.length >= 10 && is_made_of(last, DIGITS "-");
}

const struct config_format cassandra_format = {
    .system = "Cassandra",
    .pool_kind = "datacenter",
    .server_kind = "node",
    .remedy = "Give all that this prints: nodetool ring",
    .shows = shows_ring,
    .find_pools = find_datacenters,
    .read_pool = read_datacenter,
};
