/* A table of keys, each with the node on which a real system was seen to put it. */
#ifndef SIM_INPUT_KEYS_OBSERVED_H
#define SIM_INPUT_KEYS_OBSERVED_H

#include "sim/base/dictionary.h"
#include "sim/base/notice.h"
#include "sim/input/format/doubts.h"

/* Rows that repeat a key and its node make one observation. */
struct observation {
    struct hs_key key;
    uint32_t name; /* its number among the file's node names */
    uint64_t line; /* of its first row */
    uint64_t rows;
};

/* Start it zeroed, and free it also after a failure. */
struct observed_file {
    const char *name;
    struct observation *observations;
    size_t count;
    uint64_t rows;
    struct dictionary keys, names;
    struct doubts doubts;
    struct hs_arena memory;
};

/* Reads the columns `key` and `node`. "-" is standard input, and `encoding` may be NULL. */
bool read_observed_file(struct observed_file *file, const char *path, const char *encoding,
                        notice_fn *notice, struct hs_error *error);
void observed_file_free(struct observed_file *file);

#endif
