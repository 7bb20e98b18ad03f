/* The command line's flags. Parsing and --help both come from one table. */
#ifndef SIM_CLI_FLAGS_H
#define SIM_CLI_FLAGS_H

#include <stdint.h>
#include <stdio.h>

#include "schemes/base/arena.h"
#include "sim/output/table_writer.h"

enum flag {
    FLAG_NONE, /* ends a list of flags; in struct arguments, it stands for the operands */
    FLAG_SCHEME,
    FLAG_NODES,
    FLAG_OBSERVED,
    FLAG_POOL,
    FLAG_NODE_FORMAT,
    FLAG_NODE_COLUMN,
    FLAG_RESOLVE,
    FLAG_MATCH,
    FLAG_TO,
    FLAG_TO_SCHEME,
    FLAG_KEYS,
    FLAG_KEY_COLUMN,
    FLAG_NO_HEADER,
    FLAG_KEY_FORMAT,
    FLAG_ENCODING,
    FLAG_ZIPF,
    FLAG_LOADS,
    FLAG_MEASURE,
    FLAG_CAPACITY,
    FLAG_DEMAND,
    FLAG_BY,
    FLAG_CONSUMERS,
    FLAG_ASSIGNOR,
    FLAG_REPLICAS,
    FLAG_SPREAD,
    FLAG_ON_FAILURE,
    FLAG_MAX_MOVED,
    FLAG_MAX_PEAK,
    FLAG_STRICT,
    FLAG_SUMMARY,
    FLAG_FORMAT,
    FLAG_OUT,
    FLAG_SET,
    FLAG_SEED,
    FLAG_THREADS,
    FLAG_NO_PLOTS,
    FLAG_SHARD,
    FLAG_FLOWS,
    FLAG_Y,
    FLAG_X,
    FLAG_SERIES,
    FLAG_PANELS,
    FLAG_WHERE,
    FLAG_NAME,
    FLAG_TITLE,
    FLAG_X_LABEL,
    FLAG_Y_LABEL,
    FLAG_LOG,
    FLAG_LIMIT,
    FLAG_SIZE,
    FLAG_IMAGE,
    FLAG_PEAK,
    FLAG_CONFIDENCE,
    FLAG_LIST,
    FLAG_SIZES,
    FLAG_HASHES,
    FLAG_PLUGIN,
    FLAG_HELP,
    FLAG_COUNT
};

struct values {
    const char **items;
    size_t count;
};

/* Start it zeroed. */
struct arguments {
    struct values of[FLAG_COUNT];
    struct values words;                    /* all of them, as typed */
    const struct hs_scheme *const *plugins; /* as for hs_scheme_find() */
    struct hs_arena memory;                 /* also for whatever a command wants to last as long */
};

/* Takes "--flag value" and "--flag=value" for the `allowed` flags, --plugin and --help. */
bool parse_arguments(struct arguments *arguments, const enum flag *allowed, int count, char **words,
                     struct hs_error *error);

/* The flag's first value, or NULL if it was not given. A switch has the value "". */
const char *flag_value(const struct arguments *arguments, enum flag flag);

/* The same, but NULL comes with an error. */
const char *flag_required(const struct arguments *arguments, enum flag flag,
                          struct hs_error *error);

/* Each leaves `value` alone if the flag was not given. */
bool flag_count(const struct arguments *arguments, enum flag flag, uint64_t min, uint64_t max,
                uint64_t *value, struct hs_error *error);
bool flag_real(const struct arguments *arguments, enum flag flag, double min, double max,
               double *value, struct hs_error *error);
bool flag_choice(const struct arguments *arguments, enum flag flag, const char *const *choices,
                 size_t *index, struct hs_error *error);
bool flag_format(const struct arguments *arguments, enum format *format, struct hs_error *error);

/* With --strict, refuses inputs that raised this many doubts, unless that is none. */
bool check_strict(const struct arguments *arguments, size_t doubts, struct hs_error *error);

void print_flags(FILE *out, const enum flag *flags);

#endif
