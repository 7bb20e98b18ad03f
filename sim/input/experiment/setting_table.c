/* One row for each setting of an experiment. docs/architecture.md says how to add one. */
#include "sim/input/experiment/setting_table.h"

#include <string.h>

#include "sim/base/array.h"
#include "sim/input/experiment/cell_reading.h"

#define MAX_CACHE 1e12
#define MAX_CONCURRENCY 1e7

/* Each gives a row its type and its field, and compiles only if the field has that type. */
/* NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses */
#define FIELD(value_type, c_type, field)                                                  \
    .type = (value_type), .offset = _Generic(&((struct cell_reading *)0)->field, c_type * \
                                             : offsetof(struct cell_reading, field))
/* NOLINTEND(bugprone-macro-parentheses) */
#define SECTION .type = VALUE_SECTION
#define VERBATIM .type = VALUE_VERBATIM
#define TEXT(field) FIELD(VALUE_TEXT, const char *, field)
#define FLAG(field) FIELD(VALUE_FLAG, bool, field)
#define CHOICE(field, names) FIELD(VALUE_CHOICE, size_t, field), .choices = (names)
#define COUNT(field, low, high) \
    FIELD(VALUE_COUNT, uint64_t, field), .min = (low), .max = (double)(high)
#define REAL(field, low, high) FIELD(VALUE_REAL, double, field), .min = (low), .max = (high)
#define DURATION(field) FIELD(VALUE_DURATION, nanos, field)
#define POSITIVE_DURATION(field) DURATION(field), .min = 1
#define SIZE(field) FIELD(VALUE_SIZE, double, field)
#define CAPACITY(field) FIELD(VALUE_CAPACITY, struct cache_room, field), .max = MAX_CACHE
#define BYTE_RATE(field) FIELD(VALUE_BYTE_RATE, double, field)

#define DESIGN_CHOICE .is_choice = true
#define LOWER_IS_CHEAPER DESIGN_CHOICE, .cheaper = CHEAPER_LOWER
#define HIGHER_IS_CHEAPER DESIGN_CHOICE, .cheaper = CHEAPER_HIGHER

const char *const draw_names[] = {[DRAW_ALL] = "all", [DRAW_REPORT] = "report", NULL};
static const char *const time_unit_names[] = {"s", "ms", "us", "ns", NULL};

/* clang-format off */
const struct setting_row setting_rows[] = {
    {"title", VERBATIM, .values = "text", .fallback = "the file's name",
     .help = "shown on the charts and the report"},
    {"schemes", VERBATIM, .values = "specs", .fallback = "required, unless a config sets it",
     .help = "the schemes to compare; 'hashsim schemes' lists them"},

    {"nodes", SECTION, .takes_text = true, .values = "a count or a file",
     .required = true, .example = "nodes: 10",
     .help = "the cluster: generated nodes, a node file or a system's config",
     .wording = {.caption = "number of nodes", .after = " nodes", LOWER_IS_CHEAPER}},
    {"nodes.count", COUNT(node_count, 1, MAX_NODES), .help = "how many nodes to generate"},
    {"nodes.pool", TEXT(node_options.pool), .fallback = "the only one that hashes",
     .help = "which pool of a config to take"},
    {"nodes.format", TEXT(node_options.format), .fallback = "detected",
     .help = "the kind of node file; list takes each line as a name"},
    {"nodes.column", TEXT(node_options.column), .fallback = "detected",
     .help = "the column of a node table that holds the names"},
    {"nodes.resolve", TEXT(node_options.resolve), .values = "NAME=ADDRESS,...",
     .help = "the addresses that a config's host names stand for"},
    {"nodes.encoding", TEXT(node_options.encoding), .fallback = "detected",
     .help = "the file's character encoding"},
    {"nodes.file", TEXT(node_file), .help = "a node file or a system's config"},
    {"nodes.names", VERBATIM, .values = "a list", .help = "the nodes' names"},
    {"nodes.weights", VERBATIM, .values = "a list", .help = "a weight for each name"},
    {"nodes.zones", VERBATIM, .values = "a count or a list",
     .help = "the zones to deal generated nodes round, or a zone for each name",
     .wording = {.caption = "number of zones", .after = " zones", LOWER_IS_CHEAPER}},
    {"nodes.capacity", VERBATIM, .values = "a size, a rate, a list of them, equal, or a file",
     .fallback = "a node file's",
     .help = "what each node can take, as in 4TB or 40000/s; fair shares then follow it",
     .wording = {.caption = "capacity of a node", .before = "capacity ", LOWER_IS_CHEAPER}},

    {"keys", SECTION, .takes_text = true, .values = "a count or a file",
     .initial = DEFAULT_KEYS, .recorded = true,
     .help = "generated keys, a key file or a trace; 0 measures the hash space alone"},
    {"keys.format", TEXT(key_options.format), .fallback = "detected",
     .help = "the kind of key file or trace"},
    {"keys.encoding", TEXT(key_options.encoding), .fallback = "detected",
     .help = "the file's character encoding"},
    {"keys.column", TEXT(key_options.column), .fallback = "detected",
     .help = "the column of the keys, by heading or number"},
    {"keys.header", FLAG(keys_have_header), .initial = "yes",
     .help = "whether a table's first row holds headings"},
    {"keys.time", TEXT(key_options.time_column), .fallback = "detected",
     .help = "the column of the requests' times"},
    {"keys.time_unit", CHOICE(time_unit, time_unit_names), .initial = "s",
     .help = "the unit of the numbers in that column"},
    {"keys.op", TEXT(key_options.op_column), .fallback = "detected",
     .help = "the column that tells reads from writes"},
    {"keys.size", TEXT(key_options.size_column), .fallback = "detected",
     .help = "the column of the values' sizes"},
    {"keys.file", TEXT(key_file), .required = true, .example = "{file: trace.csv}",
     .help = "a key file or a trace"},

    {"sizes", SECTION, .takes_text = true, .values = "a size", .fallback = "a key file's",
     .example = "sizes: {median: 2KB, p99: 1MB}",
     .help = "the size of each key's value, which adds the measure bytes",
     .wording = {.caption = "size of a value", .before = "values of "}},
    {"sizes.median", SIZE(median_size), .required = true,
     .help = "the median of sizes that are log-normal",
     .wording = {.caption = "median size of a value", .before = "median size "}},
    {"sizes.p99", SIZE(p99_size), .required = true,
     .help = "the size that one key in a hundred exceeds",
     .wording = {.caption = "99th percentile of the sizes", .before = "p99 size "}},
    {"demand", TEXT(demand), .values = "a size or a rate",
     .fallback = "the traffic's rate or the keys' sizes",
     .help = "the load on the whole cluster, as in 500000/s or 120TB, before any copies",
     .wording = {.caption = "demand", .before = "demand "}},
    {"measure", TEXT(cell.measure), .values = "a measure", .fallback = "the main measure",
     .help = "what limits judge, such as keys or bytes"},

    {"popularity", SECTION, .takes_text = true, .values = "uniform",
     .initial = "uniform", .recorded = true,
     .help = "how requests are spread over the keys",
     .wording = {.caption = "popularity"}},
    {"popularity.zipf", REAL(cell.popularity.exponent, 0, MAX_ZIPF),
     .help = "key i gets the weight (i + 1)^-zipf",
     .wording = {.caption = "Zipf exponent", .before = "Zipf "}},
    {"popularity.hot", COUNT(cell.popularity.hot_keys, 1, MAX_KEYS), .unit = "keys",
     .help = "how many keys are hot",
     .wording = {.caption = "number of hot keys", .after = " hot keys"}},
    {"popularity.share", REAL(cell.popularity.hot_share, 0, 1),
     .help = "the hot keys' share of the requests",
     .wording = {.caption = "share of requests for the hot keys", .before = "hot share ",
                 .is_detail = true}},

    {"replicas", COUNT(replicas, 1, HS_MAX_REPLICAS), .fallback = "1",
     .help = "how many nodes hold a copy of each key",
     .wording = {.caption = "number of replicas", .after = " replicas", LOWER_IS_CHEAPER}},
    {"spread", CHOICE(spread, spread_names), .initial = "none",
     .help = "whether the copies of a key go to distinct zones",
     .wording = {.before = "replicas spread by ", .unsaid = "none", DESIGN_CHOICE}},
    {"on_failure", CHOICE(on_failure, on_failure_names), .fallback = "a config's own, or remap",
     .help = "whether a down node's keys go to other nodes, or stay and are not served",
     .wording = {.caption = "on failure", .after = " on failure", DESIGN_CHOICE}},
    {"by", TEXT(grouping.by), .values = "zone, or a column of the nodes", .fallback = NO_GROUPING,
     .help = "the groups that take the place of the nodes in balance and movement",
     .wording = {.caption = "grouping", .before = "by ", .unsaid = NO_GROUPING}},
    {"consumers", COUNT(grouping.consumers, 1, MAX_CONSUMERS),
     .help = "groups the nodes, as partitions, by the Kafka consumer that reads them",
     .wording = {.caption = "number of consumers", .after = " consumers", LOWER_IS_CHEAPER}},
    {"assignor", CHOICE(grouping.assignor, assignor_names), .initial = "range",
     .help = "how those consumers share the partitions",
     .wording = {.caption = "assignor", .after = " assignor", DESIGN_CHOICE}},
    {"trials", COUNT(cell.trials, 1, MAX_TRIALS), .initial = "10", .recorded = true,
     .help = "how often each cell is run, with other random choices"},
    {"seed", COUNT(cell.seed, 0, UINT64_MAX), .values = "a whole number",
     .initial = "0", .recorded = true,
     .help = "chooses the random streams"},
    {"detail", CHOICE(cell.detail, detail_names), .initial = "all",
     .help = "which steps loads.csv and flows.csv hold; the ends are step 0 and the last"},

    {"transfer", SECTION, .example = "transfer: {size: 1KB, rate: 100MB/s}",
     .help = "what it takes to move keys between nodes"},
    {"handoff", FLAG(cell.transfer.handoff), .initial = "no", .needs = "transfer",
     .help = "short for transfer.handoff",
     .wording = {.caption = "handoff", .unsaid = "no", DESIGN_CHOICE}},
    {"transfer.size", SIZE(cell.transfer.size), .fallback = "the keys' sizes, or required",
     .help = "the size of a value"},
    {"transfer.rate", BYTE_RATE(cell.transfer.rate), .required = true,
     .help = "how fast one node sends or receives",
     .wording = {.caption = "transfer rate", .before = "transfers at ", LOWER_IS_CHEAPER,
                 .is_detail = true}},
    {"transfer.handoff", FLAG(cell.transfer.handoff), .initial = "no",
     .help = "whether old owners serve a join or a leave until its keys are copied",
     .wording = {.caption = "handoff", .unsaid = "no", DESIGN_CHOICE}},

    {"damping", DURATION(cell.scenario.timing.damping), .initial = "0",
     .help = "the health-check timeout: how long a node is away before clients drop it",
     .wording = {.caption = "health-check timeout",
                 .before = "timeout ", DESIGN_CHOICE}},

    {"traffic", SECTION, .example = "traffic: {rate: 10000, duration: 300s, cache: 20000}",
     .help = "a stream of requests that meets an LRU cache on each node"},
    {"traffic.rate", REAL(traffic.rate, 1e-6, 1e9), .unit = "requests a second",
     .fallback = "a trace's times, or required", .example = "rate: 10000",
     .help = "how fast requests come",
     .wording = {.caption = "requests a second", .after = " requests a second"}},
    {"traffic.duration", POSITIVE_DURATION(traffic.duration),
     .fallback = "a key file's length", .example = "duration: 300s",
     .help = "the time that is counted"},
    {"traffic.warmup", DURATION(traffic.warmup), .word = "auto", .initial = "0",
     .help = "traffic before time 0, which is not counted"},
    {"traffic.window", POSITIVE_DURATION(traffic.window), .initial = "1s",
     .help = "the time in one row of the timeline"},
    {"traffic.cache", CAPACITY(cache),
     .required = true, .example = "cache: 20000",
     .help = "the room in each node's cache",
     .wording = {.caption = "size of a node's cache", .before = "cache of ",
                 LOWER_IS_CHEAPER, .is_detail = true}},
    {"traffic.value_size", SIZE(value_size), .fallback = "the keys' sizes",
     .help = "the size of a value, for a cache in bytes",
     .wording = {.caption = "size of a value", .before = "values of ", .is_detail = true}},
    {"traffic.ttl", POSITIVE_DURATION(traffic.ttl), .word = "none",
     .help = "how long a value stays valid after it was stored",
     .wording = {.caption = "TTL", .before = "TTL ", LOWER_IS_CHEAPER}},
    {"traffic.writes", REAL(traffic.writes, 0, 1), .random = true,
     .fallback = "a trace's writes, or 0",
     .help = "the share of requests that are writes",
     .wording = {.caption = "share of writes", .before = "writes ", .is_detail = true}},
    {"traffic.concurrency", COUNT(traffic.concurrency, 0, MAX_CONCURRENCY), .unit = "requests",
     .help = "how many of the latest requests are in flight, for a load bound",
     .wording = {.caption = "requests in flight", .after = " in flight", .is_detail = true}},
    {"traffic.client_cache", COUNT(traffic.client_cache, 0, MAX_CACHE), .unit = "keys",
     .initial = "0",
     .help = "the room in a cache in front of all nodes",
     .wording = {.caption = "keys in the client cache", .before = "client cache of ", .unsaid = "0",
                 LOWER_IS_CHEAPER}},
    {"traffic.hot_copies", SECTION, .example = "hot_copies: {top: 10, copies: 3}",
     .help = "keeps the most popular keys on several nodes"},
    {"traffic.hot_copies.top", COUNT(traffic.hot_keys, 0, MAX_HOT_KEYS), .unit = "keys",
     .required = true,
     .help = "how many keys get copies",
     .wording = {.caption = "hot keys with copies", .before = "copies of the top ",
                 LOWER_IS_CHEAPER, .is_detail = true}},
    {"traffic.hot_copies.copies", COUNT(traffic.hot_copies, 1, HS_MAX_REPLICAS), .random = true,
     .required = true,
     .help = "how many nodes hold each of them",
     .wording = {.caption = "copies of a hot key", .before = "hot keys on ", .after = " nodes",
                 .unsaid = "1", LOWER_IS_CHEAPER}},

    {"propagation", DURATION(traffic.propagation), .random = true,
     .initial = "0", .needs = "traffic",
     .help = "the time over which clients learn of a change",
     .wording = {.caption = "propagation time", .before = "propagation ",
                 HIGHER_IS_CHEAPER}},
    {"duration", POSITIVE_DURATION(cell.scenario.timing.end), .example = "duration: 365d",
     .help = "how long churn goes on, where there is no traffic",
     .wording = {.caption = "duration", .before = "for "}},
    {"churn", SECTION, .random = true, .example = "churn: {mtbf: 30d, mttr: 10m}",
     .help = "each node crashes and is repaired after exponential times"},
    {"churn.mtbf", POSITIVE_DURATION(cell.scenario.timing.mtbf), .required = true,
     .help = "a node's mean time between failures",
     .wording = {.caption = "mean time between failures", .before = "a crash per node every "}},
    {"churn.mttr", POSITIVE_DURATION(cell.scenario.timing.mttr), .required = true,
     .help = "the mean time to repair one",
     .wording = {.caption = "mean time to repair", .before = "back after "}},

    {"events", VERBATIM, .values = "a list of events", .initial = "[]", .recorded = true,
     .help = "what happens to the cluster, in order"},
    {"plans", VERBATIM, .values = "named lists of events",
     .help = "alternatives to compare, in place of events"},
    {"limits", VERBATIM, .values = "a mapping",
     .help = "the worst value that each metric may have, as in {peak: 1.25}"},
    {"charts", VERBATIM, .values = "a list of charts",
     .help = "charts to draw, as in [{x: points, y: peak}]"},
    {"draw", CHOICE(draw, draw_names), .initial = "all",
     .help = "whether to draw all the charts that fit, or only those that the report shows"},
};
/* clang-format on */

const size_t setting_row_count = COUNT_OF(setting_rows);
_Static_assert(COUNT_OF(setting_rows) <= MAX_SETTING_ROWS, "raise MAX_SETTING_ROWS");

/* The columns that are not named after a setting. */
static const struct {
    const char *column;
    struct setting_wording wording;
} other_columns[] = {
    {"node_set", {.caption = "nodes", DESIGN_CHOICE}},
    {"plan", {.caption = "plan", DESIGN_CHOICE}},
    {"key_set", {.caption = "number of keys", .before = "keys "}},
    {"points",
     {.caption = "virtual nodes (points) per node", .after = " virtual nodes", LOWER_IS_CHEAPER}},
};

const struct setting_row *setting_row_find(const char *path)
{
    for (size_t i = 0; i < setting_row_count; i++)
        if (strcmp(setting_rows[i].path, path) == 0)
            return &setting_rows[i];
    return NULL;
}

const struct setting_row *setting_row_within(const struct setting_row *section, const char *key)
{
    for (const struct setting_row *row = setting_rows; row < setting_rows + setting_row_count;
         row++)
        if (strcmp(setting_row_key(row), key) == 0 && setting_row_section(row) == section)
            return row;
    return NULL;
}

const struct setting_row *setting_row_section(const struct setting_row *row)
{
    const char *dot = strrchr(row->path, '.');
    const size_t length = dot ? (size_t)(dot - row->path) : 0;
    for (const struct setting_row *above = row; dot && above-- > setting_rows;)
        if (strncmp(above->path, row->path, length) == 0 && !above->path[length])
            return above;
    return NULL;
}

const char *setting_row_key(const struct setting_row *row)
{
    const char *dot = strrchr(row->path, '.');
    return dot ? dot + 1 : row->path;
}

const struct setting_wording *column_wording(const char *column)
{
    for (size_t i = 0; i < COUNT_OF(other_columns); i++)
        if (strcmp(other_columns[i].column, column) == 0)
            return &other_columns[i].wording;
    const struct setting_row *row = setting_row_find(column);
    return row ? &row->wording : NULL;
}
