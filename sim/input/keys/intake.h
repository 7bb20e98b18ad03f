/* Where every kind of key file hands in its requests. */
#ifndef SIM_INPUT_KEYS_INTAKE_H
#define SIM_INPUT_KEYS_INTAKE_H

#include "sim/base/id_table.h"
#include "sim/input/format/source.h"
#include "sim/input/keys/key_file.h"

#define MAX_REQUESTS UINT64_C(1000000000000000)

/* What a format tells besides the keys. */
enum trait {
    HAS_TIMES = 1,
    HAS_WRITES = 2,
    HAS_COUNTS = 4,   /* so its order is not that of the requests */
    IS_INVENTORY = 8, /* it lists what is stored, and a key that comes again counts once */
};

struct record {
    struct hs_key key;
    uint64_t count; /* of requests */
    uint64_t size;  /* of the value; 0 if it is not known */
    nanos time;     /* not negative */
    bool is_write;
};

enum { ID_BATCH = 1024 };

/* Reads from a binary trace, whose keys are numbers. */
struct id_reads {
    size_t count;
    uint64_t ids[ID_BATCH], sizes[ID_BATCH];
    nanos times[ID_BATCH];
};

/* Lines of one kind that gave no request. */
struct skipped {
    uint64_t count, first_line;
};

struct intake {
    struct key_file *file;
    const struct key_options *options;

    struct source source;
    struct hs_error account; /* of how the file was read, for the user */
    unsigned traits;
    struct skipped empty, keyless, unreadable;

    struct id_table ids;
    size_t capacity;
    uint64_t binary_line, padded_line, rounded_line; /* of the first key that is so */
    nanos latest, longest_step_back;
};

/* For a record on the source's latest line. An error names that. */
bool intake_add(struct intake *intake, const struct record *record, struct hs_error *error);

/* The same, but faster, for what source_lines() gave: bare keys, DICTIONARY_BATCH at most. */
bool intake_add_lines(struct intake *intake, const struct hs_key *lines, size_t count,
                      struct hs_error *error);

/* For a trace that has nothing but such reads. A key is an id's digits, which are written once. */
bool intake_add_ids(struct intake *intake, const struct id_reads *reads, struct hs_error *error);

/* Multiplies the requests so far, when counts turn out to have more decimals. */
void intake_scale(struct intake *intake, uint64_t factor);

/* Completes the key file, and tells the user what was read. */
bool intake_finish(struct intake *intake, struct hs_error *error);
void intake_close(struct intake *intake);

static inline void intake_skip(const struct intake *intake, struct skipped *kind)
{
    if (kind->count++ == 0)
        kind->first_line = intake->source.line;
}

#endif
