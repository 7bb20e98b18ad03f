/*
 * The thousand generated keys of a block share a stem and end in 000 to 999. From one block to the
 * next, only the stem's changed digits are written: as a rule, one byte a key.
 */
#include "sim/model/keys.h"

#include <string.h>

#include "sim/base/normal.h"

enum { MOST_SIZES_SUMMED = 1 << 24 };

_Static_assert(HS_BLOCK == 1000, "a block is what three digits count");

/* Multiples of the golden ratio fill the range from 0 to 1 more evenly than random numbers do. */
uint64_t log_normal_size(const struct key_set *set, uint64_t key)
{
    double size = set->median_size;
    if (set->size_deviation > 0) {
        const uint64_t turn = key * UINT64_C(0x9e3779b97f4a7c15) + (UINT64_C(1) << 63);
        size *= exp(set->size_deviation * normal_quantile(((double)(turn >> 12) + 0.5) * 0x1p-52));
    }
    return size < 1 ? 1 : (uint64_t)fmin(size + 0.5, 0x1p62);
}

struct size_sums sum_sizes(const struct key_set *set)
{
    const uint64_t most = set->size_deviation > 0 ? MOST_SIZES_SUMMED : 1;
    const uint64_t count = set->sizes || set->count < most ? set->count : most;
    struct size_sums sums = {0};
    for (uint64_t key = 0; key < count; key++) {
        const double size = (double)key_value_size(set, key);
        sums.total += size;
        sums.squares += size * size;
        sums.largest = size > sums.largest ? size : sums.largest;
    }
    sums.total *= (double)set->count / (double)count;
    sums.squares *= (double)set->count / (double)count;
    return sums;
}

uint64_t key_block_count(const struct key_set *set)
{
    return (set->count + HS_BLOCK - 1) / HS_BLOCK;
}

size_t key_block_size(const struct key_set *set, uint64_t block)
{
    const uint64_t rest = set->count - block * HS_BLOCK;
    return rest < HS_BLOCK ? (size_t)rest : HS_BLOCK;
}

static size_t write_key(char *text, bool decimal, uint64_t number)
{
    const char *digits_at = stpcpy(text, decimal ? "" : KEY_PREFIX);
    const size_t length = (size_t)(digits_at - text);
    return length + hs_format_decimal(number, text + length);
}

static void write_first_block(struct key_buffer *buffer, bool decimal)
{
    char *text = buffer->text;
    for (size_t i = 0; i < HS_BLOCK; i++) {
        buffer->keys[i] = (struct hs_key){text, write_key(text, decimal, i)};
        text += buffer->keys[i].length;
    }
    buffer->stem_length = 0;
}

static void write_block(struct key_buffer *buffer, const char *stem, size_t length)
{
    for (size_t i = 0; i < HS_BLOCK; i++) {
        char *text = memcpy(buffer->text + i * (length + 3), stem, length);
        text[length] = (char)('0' + i / 100);
        text[length + 1] = (char)('0' + i / 10 % 10);
        text[length + 2] = (char)('0' + i % 10);
        buffer->keys[i] = (struct hs_key){text, length + 3};
    }
    buffer->stem_length = length;
}

static void change_stem(struct key_buffer *buffer, const char *stem, size_t length)
{
    for (size_t at = 0; at < length; at++) {
        const char digit = stem[at];
        if (buffer->text[at] != digit)
            for (size_t i = 0; i < HS_BLOCK; i++)
                buffer->text[i * (length + 3) + at] = digit;
    }
}

const struct hs_key *key_block(struct key_range range, uint64_t block, bool decimal,
                               struct key_buffer *buffer)
{
    if (range.set->listed)
        return range.set->listed + block * HS_BLOCK;

    const uint64_t thousands = block + (decimal ? 0 : range.first / HS_BLOCK);
    char stem[KEY_TEXT_SIZE];
    const size_t length = write_key(stem, decimal, thousands);
    if (thousands == 0)
        write_first_block(buffer, decimal);
    else if (length == buffer->stem_length)
        change_stem(buffer, stem, length);
    else
        write_block(buffer, stem, length);
    return buffer->keys;
}

void hash_key_block(struct key_range range, uint64_t block, const struct hs_hasher *hasher,
                    struct key_buffer *buffer, uint64_t *hashes)
{
    const struct hs_key *keys = key_block(range, block, hasher->hash->decimal, buffer);
    hs_hash_keys(hasher, keys, key_block_size(range.set, block), hashes);
}

void hash_generated_keys(uint64_t first, const uint64_t *numbers, size_t count,
                         const struct hs_hasher *hasher, uint64_t *hashes)
{
    const bool decimal = hasher->hash->decimal;
    struct key_buffer buffer;
    for (size_t i = 0; i < count; i++) {
        char *text = buffer.text + i * KEY_TEXT_SIZE;
        buffer.keys[i] =
            (struct hs_key){text, write_key(text, decimal, numbers[i] + (decimal ? 0 : first))};
    }
    hs_hash_keys(hasher, buffer.keys, count, hashes);
}
