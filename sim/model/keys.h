/* The distinct keys of an experiment, generated or listed, handed out in blocks. */
#ifndef SIM_MODEL_KEYS_H
#define SIM_MODEL_KEYS_H

#include "schemes/assign.h"
#include "schemes/base/number.h"
#include "schemes/hash/key_text.h"
#include "sim/model/replay.h"

#define MAX_KEYS UINT64_C(1000000000000)
#define KEY_PREFIX HS_NUMBERED_KEY_PREFIX
#define DEFAULT_KEYS "1000000"

struct key_set {
    uint64_t count;
    const struct hs_key *listed; /* NULL if they are generated */
    const uint64_t *requests;    /* by key; NULL if each has one */
    const struct replay *order;  /* the keys of the file, row by row; NULL unless asked for */
    bool counted; /* whether the rows give counts, so that their order is not that of requests */
    double mean_size;      /* of a key's value, in bytes; 0 if keys have no sizes */
    const uint64_t *sizes; /* by key, of listed ones: its largest value, or 0 if none is known */
    double median_size, size_deviation; /* without those: of log-normal sizes, and of their log */
};

/* The same in every trial, and spread evenly over the quantiles whatever a key's popularity. */
uint64_t log_normal_size(const struct key_set *set, uint64_t key);

/* In bytes. The set must have sizes. A key that has none, or is not in the set, gets the mean. */
static inline uint64_t key_value_size(const struct key_set *set, uint64_t key)
{
    if (key < set->count && !set->sizes)
        return log_normal_size(set, key);
    return key < set->count && set->sizes[key] ? set->sizes[key] : (uint64_t)(set->mean_size + 0.5);
}

struct size_sums {
    double total, squares, largest;
};

/* Of a set that has sizes. Of very many log-normal ones, it is an estimate. */
struct size_sums sum_sizes(const struct key_set *set);

enum { KEY_TEXT_SIZE = sizeof KEY_PREFIX + HS_DECIMAL_DIGITS };

/* Holds one block of generated keys. Start it zeroed. */
struct key_buffer {
    struct hs_key keys[HS_BLOCK];
    char text[HS_BLOCK * KEY_TEXT_SIZE];
    size_t stem_length; /* of what all the keys share; 0 if they differ in length */
};

/* The keys of one trial. */
struct key_range {
    const struct key_set *set;
    uint64_t first; /* the number in the first generated key; a multiple of HS_BLOCK */
};

uint64_t key_block_count(const struct key_set *set);
size_t key_block_size(const struct key_set *set, uint64_t block);

/* A block's keys, valid until the buffer's next use. With `decimal`, generated key i is just i. */
const struct hs_key *key_block(struct key_range range, uint64_t block, bool decimal,
                               struct key_buffer *buffer);

/* The hashes of up to HS_BLOCK generated keys, given by their numbers in any order. */
void hash_generated_keys(uint64_t first, const uint64_t *numbers, size_t count,
                         const struct hs_hasher *hasher, uint64_t *hashes);

void hash_key_block(struct key_range range, uint64_t block, const struct hs_hasher *hasher,
                    struct key_buffer *buffer, uint64_t *hashes);

#endif
