/*
 * The fields that a shard stores of each trial, step, window and load. A shard's header lists them
 * by name, and a reader matches the names with its own. So a new metric, measure or field needs no
 * new format.
 */
#ifndef SIM_SHARD_FIELDS_H
#define SIM_SHARD_FIELDS_H

#include <stdio.h>

#include "sim/measure/results.h"

/* The header has one line for each. */
enum record_kind {
    RECORD_TRIAL,
    RECORD_STEP,
    RECORD_WINDOW,
    RECORD_FIGURES, /* these three are the lists of the metric table and the measure table */
    RECORD_TRAFFIC,
    RECORD_MEASURES,
    RECORD_LOAD,
    RECORD_KINDS
};

/* The values are the letters that the header uses. */
enum field_type {
    FIELD_WORD = 'w',   /* uint64_t or int64_t */
    FIELD_SIZE = 'z',   /* size_t */
    FIELD_FLAG = 'b',   /* bool */
    FIELD_NUMBER = 'n', /* double */
    FIELD_TEXT = 't',   /* const char *, which may be NULL */
};

enum { MAX_FIELDS = 128 };
#define UNKNOWN_FIELD SIZE_MAX

struct shard_field {
    enum field_type type;
    size_t offset; /* in the record's struct or array; UNKNOWN_FIELD if this version lacks it */
};

struct field_list {
    struct shard_field fields[MAX_FIELDS];
    size_t count;
};

/* What one shard holds, in the order in which it is stored. */
struct shard_layout {
    struct field_list records[RECORD_KINDS];
};

/* The layout that this version writes, and the header lines that describe it. */
void current_layout(struct shard_layout *layout);
void write_layout(FILE *out);

enum { SHARD_FORMAT = 3 };

/*
 * Reads those lines, and returns false if they are malformed. An earlier format has fewer or none,
 * since it always holds the same fields in the others.
 */
bool read_layout(FILE *in, unsigned long format, struct shard_layout *layout);

/* Gives every field of a record the value that it keeps if the shard lacks it: NAN for numbers. */
void clear_fields(enum record_kind record, void *base);

#endif
