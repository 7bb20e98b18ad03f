/* Passes over the keys that test why they do not follow the nodes' shares. */
#include "sim/advise/key_survey.h"

#include <math.h>

#include "schemes/systems/common.h"
#include "schemes/table/described_rendezvous.h"
#include "schemes/table/sort.h"
#include "sim/advise/variants.h"
#include "sim/base/dictionary.h"

#define WORK_TO_REHASH 5e6 /* the keys that are hashed again for a test stop at this much work */
enum {
    MOST_ARCS = 1024,
    KEYS_AN_ARC = 10,
    LONGEST_KEY_SHOWN = 100,
    MOST_GENERATED_KEYS = 10000000
};

struct weighed_block {
    uint64_t requests[HS_BLOCK], room[HS_BLOCK];
    const uint64_t *weights;
};

/* The two characters around a hash tag. A hash that names none may still use braces. */
static const char *marks_of(const struct hs_hasher *hasher)
{
    return hasher->marks[0] && hasher->marks[1] ? hasher->marks : "{}";
}

/* The key's tag if that alone gives its hash, or else the whole key. */
static struct hs_key hashed_part(const struct hs_hasher *hasher, struct hs_key key)
{
    const struct hs_key both[2] = {key, hs_tagged_part(key, marks_of(hasher))};
    if (both[1].length == key.length)
        return key;
    uint64_t hashes[2];
    hs_hash_keys(hasher, both, 2, hashes);
    return hashes[0] == hashes[1] ? both[1] : key;
}

static bool remove_marks(struct hs_key *key, const char marks[2], struct hs_arena *memory,
                         struct hs_error *error)
{
    char *bytes = hs_arena_alloc(memory, key->length, 1, error);
    size_t length = 0;
    for (size_t i = 0; bytes && i < key->length; i++)
        if (key->bytes[i] != marks[0] && key->bytes[i] != marks[1])
            bytes[length++] = key->bytes[i];
    *key = (struct hs_key){bytes, length};
    return bytes != NULL;
}

int shown_length(struct hs_key key)
{
    size_t length = key.length < LONGEST_KEY_SHOWN ? key.length : LONGEST_KEY_SHOWN;
    while (length > 0 && length < key.length && (key.bytes[length] & 0xc0) == 0x80)
        length--;
    return (int)length;
}

/* Key `number`'s weight in a measure. Call it for each key in turn, with the same `block`. */
static double next_weight(const struct what_if *w, enum measure measure, uint64_t number,
                          struct weighed_block *block)
{
    if (number % HS_BLOCK == 0) {
        weigh_block(&w->counted, number / HS_BLOCK, block->requests);
        block->weights =
            weigh_in(measure, &w->counted, number / HS_BLOCK, block->requests, block->room);
    }
    return block->weights ? (double)block->weights[number % HS_BLOCK] : 1;
}

bool survey_tags(struct tag_survey *survey, const struct what_if *w, enum measure measure,
                 struct hs_arena *memory, struct hs_error *error)
{
    const struct key_set *keys = w->cell->keys;
    const struct hs_hasher *hasher = &w->today->hasher;
    *survey = (struct tag_survey){.whole = *keys};
    if (!keys->listed || hasher->hash->decimal)
        return true;
    struct hs_key *whole = hs_arena_copy(memory, keys->listed, keys->count, sizeof *whole, error);
    struct tag_load *tags = hs_arena_alloc(memory, keys->count, sizeof *tags, error);
    struct dictionary parts = {0};
    struct weighed_block block = {0};
    struct hs_key heaviest = {0};
    double total = 0;
    double squares = 0;  /* of the keys' weights */
    double products = 0; /* what the squares of the tags' weights have on top of that */
    bool ok = whole && tags;
    for (uint64_t i = 0; ok && i < keys->count; i++) {
        const struct hs_key part = hashed_part(hasher, whole[i]);
        const double weight = next_weight(w, measure, i, &block);
        uint32_t number = 0;
        total += weight;
        squares += weight * weight;
        if (part.length == whole[i].length)
            continue;
        ok = dictionary_add(&parts, part, &number, error) &&
             remove_marks(&whole[i], marks_of(hasher), memory, error);
        products += 2 * tags[number].load * weight;
        tags[number].load += weight;
        if (++tags[number].keys > 1 && tags[number].load > survey->heaviest.load) {
            survey->heaviest = tags[number];
            heaviest = part;
        }
    }
    dictionary_free(&parts);
    if (!ok || products <= squares / 2)
        return ok;
    survey->whole.listed = whole;
    survey->heaviest.load /= total;
    survey->tag = hs_arena_printf(memory, error, "%c%.*s%c", marks_of(hasher)[0],
                                  shown_length(heaviest), heaviest.bytes, marks_of(hasher)[1]);
    return survey->tag != NULL;
}

bool find_heaviest_keys(struct named_key heaviest[NAMED_KEYS], const struct what_if *w,
                        enum measure measure, struct hs_arena *memory, struct hs_error *error)
{
    const struct key_set *keys = w->counted.keys;
    struct weighed_block block = {0};
    uint64_t numbers[NAMED_KEYS + 1] = {0};
    double weights[NAMED_KEYS + 1] = {0};
    for (uint64_t i = 0; i < keys->count && (keys->listed || i < MOST_GENERATED_KEYS); i++) {
        const double weight = next_weight(w, measure, i, &block);
        size_t at = NAMED_KEYS;
        for (; at > 0 && weights[at - 1] < weight; at--) {
            weights[at] = weights[at - 1];
            numbers[at] = numbers[at - 1];
        }
        weights[at] = weight;
        numbers[at] = i;
    }
    const double largest = measures[measure].granularity(&w->counted).largest;
    for (size_t i = 0; i < NAMED_KEYS && weights[i] > 0; i++) {
        struct key_buffer buffer = {0};
        const struct hs_key key =
            key_block(w->setup.keys, numbers[i] / HS_BLOCK, false, &buffer)[numbers[i] % HS_BLOCK];
        heaviest[i] =
            (struct named_key){hs_arena_printf(memory, error, "%.*s", shown_length(key), key.bytes),
                               largest * weights[i] / weights[0]};
        if (!heaviest[i].name)
            return false;
    }
    return true;
}

bool survey_equal_hashes(struct equal_hash_survey *survey, const struct what_if *w,
                         const struct key_set *keys, struct hs_error *error)
{
    *survey = (struct equal_hash_survey){0};
    if (!keys->listed)
        return true;
    struct hs_arena memory = {0};
    const struct hs_points sorted = {
        .positions = hs_arena_alloc(&memory, keys->count, sizeof *sorted.positions, error),
        .owners = hs_arena_alloc(&memory, keys->count, sizeof *sorted.owners, error),
        .count = keys->count,
    };
    bool ok = sorted.positions && sorted.owners;
    for (uint32_t i = 0; ok && i < keys->count; i++) {
        hs_hash_keys(&w->today->hasher, &keys->listed[i], 1, &sorted.positions[i]);
        sorted.owners[i] = i;
    }
    ok = ok && hs_sort_points(sorted, error);
    double pairs = 0;
    for (size_t i = 1, run = 1; ok && i < sorted.count; i++) {
        run = sorted.positions[i] == sorted.positions[i - 1] ? run + 1 : 1;
        pairs += (double)run - 1;
        if (run > survey->most_keys)
            *survey =
                (struct equal_hash_survey){.most_keys = run,
                                           .examples = {keys->listed[sorted.owners[i - run + 1]],
                                                        keys->listed[sorted.owners[i]]}};
    }
    hs_arena_free(&memory);

    /* A pair for every four keys adds half again to the variance of the nodes' counts. */
    const double count = (double)keys->count;
    const double by_chance = count * count / 2 / ((double)w->today->hasher.hash->max + 1);
    survey->is_beyond_chance = pairs > 3 * by_chance + count / 4 + 10;
    return ok;
}

/* Wilson and Hilferty's cube root makes chi-square normal; 3.9 deviations are 1 in 20,000. */
bool is_beyond_chance(double chi_square, double cells)
{
    const double variance = 2 / (9 * (cells - 1));
    return cbrt(chi_square / (cells - 1)) > 1 - variance + 3.9 * sqrt(variance);
}

struct arc_survey survey_arcs(const struct what_if *w, const struct key_set *keys)
{
    const struct hs_placement *p = w->today;
    struct arc_survey survey = {0};
    if (!p->spec->scheme->layout)
        return survey;
    const struct hs_layout layout = p->spec->scheme->layout(p);
    if (!hs_is_ring(&layout) || layout.max < UINT16_MAX || keys->count / KEYS_AN_ARC < 4)
        return survey;
    for (survey.arcs = MOST_ARCS; survey.arcs > keys->count / KEYS_AN_ARC;)
        survey.arcs /= 2;

    uint64_t counts[MOST_ARCS] = {0};
    struct key_buffer buffer = {0};
    const uint64_t arc_length = layout.max / survey.arcs + 1;
    for (uint64_t block = 0; block < key_block_count(keys); block++) {
        uint64_t hashes[HS_BLOCK];
        hash_key_block((struct key_range){keys, w->setup.keys.first}, block, &p->hasher, &buffer,
                       hashes);
        for (size_t i = 0; i < key_block_size(keys, block); i++)
            counts[hashes[i] / arc_length % survey.arcs]++;
    }
    const double expected = survey.expected = (double)keys->count / (double)survey.arcs;
    double chi_square = 0;
    for (size_t arc = 0; arc < survey.arcs; arc++) {
        chi_square += pow((double)counts[arc] - expected, 2) / expected;
        survey.fullest = counts[arc] > survey.fullest ? counts[arc] : survey.fullest;
    }
    survey.is_clustered = is_beyond_chance(chi_square, (double)survey.arcs);
    return survey;
}

static bool count_hashed_by(const struct what_if *w, const struct hs_placement *p,
                            struct hs_hasher strong, const struct key_set *keys, double *counts,
                            struct hs_error *error)
{
    const uint64_t max = p->hasher.hash->max;
    const double part = fmin(1, WORK_TO_REHASH / work_to_count(w, p->spec));
    struct hs_arena memory = {0};
    struct hs_assigner assigner;
    struct key_buffer buffer = {0};
    const bool ok =
        hs_assigner_init(&assigner, p, w->cell->replication, &w->counted.demand, &memory, error);
    for (uint64_t block = 0; ok && (double)block < part * (double)key_block_count(keys); block++) {
        uint64_t hashes[HS_BLOCK];
        uint64_t requests[HS_BLOCK];
        const size_t count = key_block_size(keys, block);
        hash_key_block((struct key_range){keys, w->setup.keys.first}, block, &strong, &buffer,
                       hashes);
        for (size_t i = 0; strong.hash->max > max && i < count; i++)
            hashes[i] %= max + 1;
        weigh_block(&w->counted, block, requests);
        hs_assign(&assigner, hashes, requests, count);
        for (size_t i = 0; i < count * assigner.block.copies; i++)
            if (assigner.block.owners[i] != HS_NO_NODE)
                counts[assigner.block.owners[i]]++;
    }
    hs_arena_free(&memory);
    return ok;
}

/* Where keys are hashed together with names, the hash is part of the placement. */
bool count_strongly_hashed(struct what_if *w, const struct key_set *keys, double *counts,
                           struct hs_error *error)
{
    const struct hs_hasher strong = {hs_hash_find(HS_DEFAULT_HASH), .simd = w->today->hasher.simd};
    if (!hs_is_described_rendezvous(w->today->spec))
        return count_hashed_by(w, w->today, strong, keys, counts, error);
    struct variant variant = unchanged_variant(w);
    struct hs_placement *p = change_option(&variant.spec, "hash", HS_DEFAULT_HASH, error)
                                 ? place_variant(w, &variant, error)
                                 : NULL;
    const bool ok = p && count_hashed_by(w, p, p->hasher, keys, counts, error);
    hs_placement_free(p);
    return ok;
}
