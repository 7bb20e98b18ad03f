/*
 * What Cassandra's `nodetool ring` prints: a row for each token, under the name of its datacenter.
 * `nodetool status` has a row for each node and no tokens, so it gives the nodes alone.
 */
#include <string.h>

#include "sim/base/array.h"
#include "sim/input/config/statement.h"

enum { MOST_WORDS_IN_NAME = 8, HOST_ID_LENGTH = 36 };

struct row {
    const char *origin;
    const char *address, *rack;
    bool is_down, is_joining, has_token;
    uint64_t token;
    struct figure load;   /* with no unit if it is not known */
    uint64_t token_count; /* that the row stands for */
};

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
                                 struct row *row)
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
        row->rack = config_printf(config, "%.*s", (int)rack.length, rack.bytes);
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
static bool read_ring_row(struct config *config, const struct statement *line, struct row *row)
{
    const size_t state = find_state(line);
    const char *token = word(line, line->count - 1);
    *row = (struct row){line->origin, word(line, 0), .is_joining = word_is(line, state, "Joining")};
    if (state == 0 || line->count < state + 4 || strpbrk(token, "%?"))
        return config_reject(config, line->origin,
                             "a row has an address, rack, status, state, load, share and token; "
                             "this one is cut short or wrapped");
    row->has_token = hs_parse_decimal(token, strlen(token), &row->token) &&
                     (token[0] == '-' || row->token <= INT64_MAX);
    row->token_count = 1;
    row->load = load_at(line, state + 1);
    return read_rack_and_status(config, line, state, row) &&
           (row->has_token ||
            config_unmodelled(config, line->origin,
                              "'%s' is no token of Murmur3Partitioner; RandomPartitioner and "
                              "ByteOrderedPartitioner are not modelled",
                              token));
}

static bool is_status_row(const struct statement *line)
{
    const char *code = word(line, 0);
    return strlen(code) == 2 && strchr("UD?", code[0]) && strchr("NLJMS", code[1]) &&
           line->count > 2;
}

/* A code such as UN, the address, the load, the count of tokens, the share, an id and the rack. */
static bool read_status_row(struct config *config, const struct statement *line, struct row *row)
{
    size_t rack = line->count - 1;
    for (size_t i = 2; i + 1 < line->count; i++)
        rack = strlen(word(line, i)) == HOST_ID_LENGTH ? i + 1 : rack;
    *row = (struct row){line->origin,
                        word(line, 1),
                        joined_words(config, line, rack, line->count),
                        .is_down = word(line, 0)[0] == 'D',
                        .is_joining = word(line, 0)[1] == 'J',
                        .load = load_at(line, 2)};
    if (!span_number(span_of(word(line, word_is(line, 2, "?") ? 3 : 4)), &row->token_count))
        row->token_count = 1; /* without virtual nodes, that column is missing */
    return row->rack &&
           config_unmodelled(config, config->pool->origin,
                             "nodetool status does not list tokens; for the real ones give the "
                             "output of nodetool ring");
}

static struct hs_node *node_of(struct config *config, const struct row *row)
{
    struct hs_node *node = config_find_node(config, row->address);
    if (node)
        return node;
    node = config_node(config, row->origin, row->address, row->address);
    if (!node)
        return NULL;
    if (row->is_down)
        config->notice(NOTICE_INFO, "%s: %s is down, and keeps its tokens", row->origin,
                       row->address);
    node->state = row->is_down ? HS_DOWN : HS_UP;
    node->zone = config_keep(config, row->rack);
    if (row->load.unit == UNIT_BYTES &&
        (config->list->set.observed || config->list->set.count == 1))
        return node->zone &&
                       node_list_set_figure(config->list, FIGURE_OBSERVED, row->load, config->error)
                   ? node
                   : NULL;
    config->list->set.observed = NULL;
    return node->zone ? node : NULL;
}

static bool add_row(struct config *config, const struct row *row)
{
    struct hs_node *node = node_of(config, row);
    if (!node || !row->has_token)
        return node != NULL;
    uint64_t *tokens = (uint64_t *)node->tokens;
    uint64_t *token = ARRAY_PUSH(&config->list->memory, tokens, node->token_count, config->error);
    if (token)
        *token = row->token;
    node->tokens = tokens;
    return token != NULL;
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

/* A node that joins in an experiment gets as many tokens as the others have on average. */
static bool set_scheme(struct config *config, uint64_t tokens)
{
    const char *origin = config->pool->origin;
    const size_t nodes = config->list->set.count;
    const char *mean = config_printf(config, "%" PRIu64, nodes ? (tokens + nodes / 2) / nodes : 1);
    config->list->holds_on_failure = true;
    if (!mean || !config_scheme(config, "cassandra") ||
        !config_option(config, origin, "tokens", mean))
        return false;
    /* Only under this strategy is a datacenter a ring of its own. */
    for (size_t i = 0; i < config->pool_count; i++)
        if (config->pools[i].format == config->format &&
            strcmp(config->pools[i].name, config->pool->name) != 0)
            return config_option(config, origin, "strategy", "NetworkTopologyStrategy");
    return true;
}

static bool read_datacenter(struct config *config, const struct pool *datacenter)
{
    const struct statements *lines = datacenter->content;
    if (!check_lines_whole(config, lines))
        return false;
    uint64_t tokens = 0;
    bool any_joining = false;
    for (size_t i = 0; i < lines->count; i++) {
        const struct statement *line = &lines->items[i];
        struct row row;
        if (i == 0 && is_lone_token(line))
            continue;
        if (!(is_status_row(line) ? read_status_row : read_ring_row)(config, line, &row) ||
            (!row.is_joining && !add_row(config, &row)))
            return false;
        tokens += row.is_joining ? 0 : row.token_count;
        any_joining |= row.is_joining;
    }
    if (any_joining)
        config->notice(NOTICE_INFO, "%s: joining nodes own nothing yet, and are left out",
                       datacenter->origin);
    return (lines->count == 0 || check_ring_closes(config, lines)) && set_scheme(config, tokens);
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

/* cassandra.yaml has no ring in it. It is recognised so that it is refused. */
static bool is_ring(const char *text)
{
    return has_line(text, shows_ring) ||
           has_field(text, "num_tokens seed_provider endpoint_snitch");
}

const struct config_format cassandra_format = {
    .system = "Cassandra",
    .pool_kind = "datacenter",
    .server_kind = "node",
    .remedy = "Give all that this prints: nodetool ring",
    .recognise = is_ring,
    .find_pools = find_datacenters,
    .read_pool = read_datacenter,
};
