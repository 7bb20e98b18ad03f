/* The table of flags, and the parsing and help text that follow from it. */
#include "sim/cli/flags.h"

#include <string.h>

#include "schemes/base/number.h"
#include "sim/base/array.h"

static const struct flag_row {
    const char *name;
    const char *value; /* NULL for a switch */
    const char *help;
    bool repeats;
} rows[FLAG_COUNT] = {
    [FLAG_NONE] = {"", "", "", .repeats = true},
    [FLAG_SCHEME] = {"--scheme", "SPEC", "name or name:option=value,...; see 'hashsim schemes'",
                     .repeats = true},
    [FLAG_NODES] = {"--nodes", "NODES",
                    .help = "a count, names joined by commas, a file, or a system's config"},
    [FLAG_OBSERVED] = {"--observed", "FILE",
                       .help = "a table of key and node, or - for standard input"},
    [FLAG_POOL] = {"--pool", "NAME",
                   .help = "which pool of a config, or group of an inventory, to read"},
    [FLAG_NODE_FORMAT] = {"--node-format", "FORMAT",
                          .help =
                              "what kind of node file it is, such as list (default: by content)"},
    [FLAG_NODE_COLUMN] = {"--node-column", "COLUMN",
                          .help = "the column of names, by heading or number; ip:port joins two"},
    [FLAG_RESOLVE] = {"--resolve", "LIST", "NAME=ADDRESS,... for the host names in a config",
                      .repeats = true},
    [FLAG_MATCH] = {"--match", "BY", .help = "name or address: what makes two nodes one machine"},
    [FLAG_TO] = {"--to", "NODES", .help = "the nodes after the change"},
    [FLAG_TO_SCHEME] = {"--to-scheme", "SPEC", .help = "the scheme after the change"},
    [FLAG_KEYS] = {"--keys", "KEYS", .help = "a count, a file, or - for standard input"},
    [FLAG_KEY_COLUMN] = {"--key-column", "COLUMN",
                         .help = "the column of keys, by heading or number (default: key)"},
    [FLAG_NO_HEADER] = {"--no-header", .help = "the key table's first row is data"},
    [FLAG_KEY_FORMAT] = {"--key-format", "FORMAT",
                         .help = "what kind of key file or trace it is (default: by content)"},
    [FLAG_ENCODING] = {"--encoding", "NAME",
                       .help = "the input files' text encoding, such as windows-1252"},
    [FLAG_ZIPF] = {"--zipf", "A", .help = "skew the requests: key i has the popularity (i + 1)^-A"},
    [FLAG_LOADS] = {"--loads", "FILE", .help = "the load that each node was seen to have"},
    [FLAG_MEASURE] = {"--measure", "NAME",
                      .help = "what to judge, such as keys, requests or bytes"},
    [FLAG_CAPACITY] = {"--capacity", "SIZE",
                       .help = "what a node can take: 4TB, 40000/s, a list, equal, or a file"},
    [FLAG_DEMAND] = {"--demand", "TOTAL",
                     .help = "the load on the whole cluster, such as 500000/s or 120TB"},
    [FLAG_BY] = {"--by", "COLUMN",
                 .help = "group the nodes by zone, host, leader, broker or any column"},
    [FLAG_CONSUMERS] = {"--consumers", "N",
                        .help = "group partitions by which of N Kafka consumers reads them"},
    [FLAG_ASSIGNOR] = {"--assignor", "NAME",
                       .help = "how consumers share them: range (the default) or roundrobin"},
    [FLAG_REPLICAS] = {"--replicas", "R", .help = "keep each key on R distinct nodes"},
    [FLAG_SPREAD] = {"--spread", "zone", .help = "put a key's replicas in distinct zones"},
    [FLAG_ON_FAILURE] = {"--on-failure", "HOW",
                         .help = "remap or hold a down node's keys; a config sets its own"},
    [FLAG_MAX_MOVED] = {"--max-moved", "F", .help = "exit with 3 if more than this fraction moves"},
    [FLAG_MAX_PEAK] = {"--max-peak", "P",
                       .help = "exit with 3 if a node has more than P times its fair share"},
    [FLAG_STRICT] = {"--strict", .help = "exit with 2 if there is any doubt about an input file"},
    [FLAG_SUMMARY] = {"--summary", .help = "one row for each scheme and measure, and no nodes"},
    [FLAG_FORMAT] = {"--format", "FORMAT", .help = "table, csv, json or markdown"},
    [FLAG_OUT] = {"--out", "DIR", .help = "the result folder"},
    [FLAG_SET] = {"--set", "PATH=VALUE", "change a setting, as in popularity.zipf=[0.8,1.2]",
                  .repeats = true},
    [FLAG_SEED] = {"--seed", "N", .help = "short for --set seed=N"},
    [FLAG_THREADS] = {"--threads", "N",
                      .help = "threads to use (default: all processors); no result changes"},
    [FLAG_NO_PLOTS] = {"--no-plots", .help = "write no charts"},
    [FLAG_SHARD] = {"--shard", "I/N",
                    .help = "do part I (from 0) of N, for 'merge'; auto asks Slurm"},
    [FLAG_FLOWS] = {"--flows", .help = "list how much each node hands to each other node"},
    [FLAG_Y] = {"--y", "METRIC", .help = "what the chart shows, such as peak, moved or hit_rate"},
    [FLAG_X] = {"--x", "COLUMN", .help = "a swept setting, scheme, step, time, node or a metric"},
    [FLAG_SERIES] = {"--series", "COLUMN", .help = "draw a line or bar for each value of this"},
    [FLAG_PANELS] = {"--panels", "COLUMN", .help = "draw a panel for each value of this"},
    [FLAG_WHERE] = {"--where", "COLUMN=VALUE", "pick rows, as in measure=keys; may be repeated",
                    .repeats = true},
    [FLAG_NAME] = {"--name", "NAME", .help = "the name of the chart's files (default: Y-by-X)"},
    [FLAG_TITLE] = {"--title", "TEXT",
                    .help = "the title (default: what the chart shows, with figures)"},
    [FLAG_X_LABEL] = {"--x-label", "TEXT", .help = "the label of the x axis"},
    [FLAG_Y_LABEL] = {"--y-label", "TEXT", .help = "the label of the metric's axis"},
    [FLAG_LOG] = {"--log", "AXES",
                  .help = "logarithmic axes: x, y, xy or none (default: as needed)"},
    [FLAG_LIMIT] = {"--limit", "VALUE", .help = "draw a line at this value, such as 1.2 or 12%"},
    [FLAG_SIZE] = {"--size", "WxH", .help = "the charts' size in pixels (default: 1280x720)"},
    [FLAG_IMAGE] = {"--image", "TYPE", "svg, png, pdf or gp; may be repeated", .repeats = true},
    [FLAG_PEAK] = {"--peak", "P", .help = "the most that a node may have, over its fair share"},
    [FLAG_CONFIDENCE] = {"--confidence", "C",
                         .help = "the probability of staying under --peak (default: 0.95)"},
    [FLAG_LIST] = {"--list", .help = "list the examples"},
    [FLAG_SIZES] = {"--nodes", "N", "a cluster size, or several joined by commas", .repeats = true},
    [FLAG_HASHES] = {"--hashes", .help = "time the key hashes instead of the schemes"},
    [FLAG_PLUGIN] = {"--plugin", "FILE", "load a scheme of your own from a shared object",
                     .repeats = true},
    [FLAG_HELP] = {"--help", .help = "show this text"},
};

static bool add_value(struct arguments *arguments, enum flag flag, const char *value,
                      struct hs_error *error)
{
    struct values *values = &arguments->of[flag];
    if (values->count > 0 && !rows[flag].repeats)
        return hs_reject(error, "%s is given twice", rows[flag].name);
    const char **slot = ARRAY_PUSH(&arguments->memory, values->items, values->count, error);
    if (slot)
        *slot = value;
    return slot != NULL;
}

static bool find_flag(const enum flag *allowed, const char *word, enum flag *flag,
                      struct hs_error *error)
{
    enum flag known[FLAG_COUNT];
    size_t count = 0;
    for (; allowed[count] != FLAG_NONE; count++)
        known[count] = allowed[count];
    known[count++] = FLAG_PLUGIN;
    known[count++] = FLAG_HELP;
    const char *names[FLAG_COUNT + 1] = {NULL};
    for (size_t i = 0; i < count; i++)
        names[i] = rows[known[i]].name;

    char name[64];
    size_t index = count - 1;
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    if (strcmp(name, "-h") != 0 && !hs_choose("option", name, names, &index, error))
        return false;
    *flag = known[index];
    return true;
}

/* Reads the flag at `*at`, and moves on to its value if that is the next word. */
static bool parse_flag(struct arguments *arguments, const enum flag *allowed, char ***at,
                       char **end, struct hs_error *error)
{
    enum flag flag = FLAG_NONE;
    if (!find_flag(allowed, **at, &flag, error))
        return false;
    const struct flag_row *row = &rows[flag];
    const char *value = strchr(**at, '=');
    if (!row->value)
        return value ? hs_reject(error, "%s takes no value", row->name)
                     : add_value(arguments, flag, "", error);
    if (value)
        value++;
    else if (*at + 1 < end && strncmp((*at)[1], "--", 2) != 0)
        value = *++*at;
    if (!value || !*value)
        return hs_reject(error, "%s needs a value: %s", row->name, row->help);
    return add_value(arguments, flag, value, error);
}

bool parse_arguments(struct arguments *arguments, const enum flag *allowed, int count, char **words,
                     struct hs_error *error)
{
    arguments->words = (struct values){(const char **)words, (size_t)count};
    bool flags_ended = false;
    for (char **at = words; at < words + count; at++) {
        const bool is_flag = !flags_ended && (*at)[0] == '-' && (*at)[1] != '\0';
        if (is_flag && strcmp(*at, "--") == 0)
            flags_ended = true;
        else if (!(is_flag ? parse_flag(arguments, allowed, &at, words + count, error)
                           : add_value(arguments, FLAG_NONE, *at, error)))
            return false;
    }
    return true;
}

const char *flag_value(const struct arguments *arguments, enum flag flag)
{
    return arguments->of[flag].count > 0 ? arguments->of[flag].items[0] : NULL;
}

const char *flag_required(const struct arguments *arguments, enum flag flag, struct hs_error *error)
{
    const char *value = flag_value(arguments, flag);
    if (!value)
        hs_error_set(error, HS_ERROR_INPUT, "%s %s is missing: %s", rows[flag].name,
                     rows[flag].value, rows[flag].help);
    return value;
}

bool flag_count(const struct arguments *arguments, enum flag flag, uint64_t min, uint64_t max,
                uint64_t *value, struct hs_error *error)
{
    const char *text = flag_value(arguments, flag);
    return !text || hs_read_count(rows[flag].name, text, min, max, value, error);
}

bool flag_real(const struct arguments *arguments, enum flag flag, double min, double max,
               double *value, struct hs_error *error)
{
    const char *text = flag_value(arguments, flag);
    return !text || hs_read_real(rows[flag].name, text, min, max, value, error);
}

bool flag_choice(const struct arguments *arguments, enum flag flag, const char *const *choices,
                 size_t *index, struct hs_error *error)
{
    const char *text = flag_value(arguments, flag);
    return !text || hs_choose(rows[flag].name + strlen("--"), text, choices, index, error);
}

bool flag_format(const struct arguments *arguments, enum format *format, struct hs_error *error)
{
    size_t index = *format;
    const bool ok = flag_choice(arguments, FLAG_FORMAT, format_names, &index, error);
    *format = (enum format)index;
    return ok;
}

static void print_flag(FILE *out, enum flag flag)
{
    const struct flag_row *row = &rows[flag];
    fprintf(out, "  %s %-*s %s\n", row->name, 20 - (int)strlen(row->name),
            row->value ? row->value : "", row->help);
}

bool check_strict(const struct arguments *arguments, size_t doubts, struct hs_error *error)
{
    return doubts == 0 || !flag_value(arguments, FLAG_STRICT) ||
           hs_reject(error, "--strict allows no doubt about the input; settle the %s above",
                     doubts == 1 ? "warning" : "warnings");
}

void print_flags(FILE *out, const enum flag *flags)
{
    for (; *flags != FLAG_NONE; flags++)
        print_flag(out, *flags);
    print_flag(out, FLAG_PLUGIN);
}
