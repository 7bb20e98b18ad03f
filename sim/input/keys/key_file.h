/* Key lists, key tables and traces. A key that comes again is one key with more requests. */
#ifndef SIM_INPUT_KEYS_KEY_FILE_H
#define SIM_INPUT_KEYS_KEY_FILE_H

#include "sim/base/dictionary.h"
#include "sim/base/notice.h"
#include "sim/input/format/doubts.h"
#include "sim/input/keys/request_key.h"
#include "sim/model/keys.h"

/* Each text may be NULL. A column is given by its heading, or by its number from 1. */
struct key_options {
    const char *format, *encoding;
    const char *column; /* of the keys. It makes any file but an access log a table */
    const char *time_column, *op_column, *size_column;
    nanos time_unit;                /* of the numbers in the time column; 0 for seconds */
    struct request_key request_key; /* what to take from an access log if `column` is NULL */
    bool no_header;
    bool keep_order;
    bool keep_timing; /* with the order: when each request came, and whether it is a write */
};

/* Start it zeroed. */
struct key_file {
    struct key_set set;
    const char *name;
    uint64_t text_line; /* where the first key is that is no decimal number; 0 for nowhere */

    struct dictionary keys;
    uint64_t *requests;
    uint64_t *sizes; /* the largest of each key, once any has one */
    uint64_t request_count;
    struct replay order;
    struct doubts doubts;
};

bool read_key_file(struct key_file *file, const char *path, const struct key_options *options,
                   notice_fn *notice, struct hs_error *error);
void key_file_free(struct key_file *file);

/* Refuses keys that the hash cannot take. */
bool check_keys_suit(const struct key_file *file, const struct hs_hash *hash,
                     struct hs_error *error);

#endif
