/* Scores every node for a key, by hashing the two together or by mixing their hashes. */
#include "schemes/table/described_rendezvous.h"

#include <stdio.h>
#include <stdlib.h>

#include "schemes/hash/key_text.h"
#include "schemes/kernel/rendezvous.h"
#include "schemes/table/label.h"

#define KEY_FIELD "{key}"

enum { MOST_AROUND_KEY = 1000 }; /* bytes of the hashed text before the key, and after it */
enum { OPTION_HASH, OPTION_TEXT, OPTION_MIX, OPTION_TIE, OPTION_HASH_TAG, OPTION_ENCODING };

const struct hs_option hs_rendezvous_options[] = {
    [OPTION_HASH] = HS_HASH_OPTION,
    [OPTION_TEXT] = {"text", HS_TEXT, "", "what is hashed for a node's score, as in {name}-{key}",
                     HS_DETAILS(.holds_commas = true)},
    [OPTION_MIX] = {"mix", HS_CHOICE, "own", "without text: how the hashes of key and name combine",
                    HS_CHOICES("own", "xorshift")},
    [OPTION_TIE] = {"tie", HS_CHOICE, "name", "which of two nodes with the same score wins",
                    HS_CHOICES("name", "greater-name", "first")},
    [OPTION_HASH_TAG] = {"hash_tag", HS_TEXT, "",
                         .help = "two characters round the part of a key that is hashed"},
    [OPTION_ENCODING] = {"encoding", HS_CHOICE, "utf-8",
                         "low-bytes hashes each character of a key as its lowest byte",
                         HS_CHOICES("utf-8", "low-bytes")},
    {0},
};

struct scorer {
    hs_node_id node;
    const char *name;
    struct hs_key before, after; /* the text around the key */
    uint64_t seed;               /* without a text: the hash of the name */
};

struct described_rendezvous {
    struct hs_hasher hasher;
    struct scorer *scorers; /* the live nodes, in the order in which they win a tie */
    bool has_text, xorshifts, takes_low_bytes;
};

bool hs_is_described_rendezvous(const struct hs_spec *spec)
{
    if (spec->scheme->options != hs_rendezvous_options)
        return false;
    for (size_t i = OPTION_HASH + 1; hs_rendezvous_options[i].name; i++)
        if (strcmp(spec->values[i].text, hs_rendezvous_options[i].initial) != 0)
            return true;
    return false;
}

static const struct hs_hash *named_hash(const struct hs_spec *spec)
{
    return hs_hash_find(spec->values[OPTION_HASH].text);
}

struct hs_hasher hs_rendezvous_key_hasher(const struct hs_spec *spec)
{
    const char *tag = spec->values[OPTION_HASH_TAG].text;
    if (!hs_is_described_rendezvous(spec))
        return (struct hs_hasher){.hash = named_hash(spec)};
    return (struct hs_hasher){&hs_key_reference, .marks = {tag[0], tag[tag[0] != '\0']}};
}

static bool check_text(const struct hs_placement *p, const char *text, struct hs_error *error)
{
    const char *key = strstr(text, KEY_FIELD);
    char rest[HS_VALUE_SIZE] = "";
    if (key)
        snprintf(rest, sizeof rest, "%.*s{x00}%s", (int)(key - text), text,
                 key + strlen(KEY_FIELD));
    if (!hs_label_check(rest, NULL) || hs_label_is_numbered(rest) ||
        strstr(strstr(rest, "{name}") + 1, "{name}"))
        return hs_reject(error, "text needs {name} and {key}, once each; its only other field is "
                                "a byte such as {x00}");
    if (!hs_spec_is(p->spec, "mix", "own"))
        return hs_reject(error, "text hashes key and name together, and mix apart; give only one");
    for (size_t i = 0; i < p->live_count; i++)
        if (strlen(p->nodes[p->live[i]].name) > MOST_AROUND_KEY - HS_VALUE_SIZE)
            return hs_reject(error, "a node's name may have %d bytes at most",
                             MOST_AROUND_KEY - HS_VALUE_SIZE);
    return true;
}

bool hs_described_rendezvous_check(const struct hs_placement *p, struct hs_error *error)
{
    const char *tag = p->spec->values[OPTION_HASH_TAG].text;
    const char *text = p->spec->values[OPTION_TEXT].text;
    if (!hs_is_described_rendezvous(p->spec))
        return true;
    if (*tag && strlen(tag) != 2)
        return hs_reject(error, "hash_tag must be two characters, such as {}, not '%s'", tag);
    if (named_hash(p->spec)->decimal)
        return hs_reject(error, "hash=%s takes only numbers, so it goes with no other option",
                         named_hash(p->spec)->name);
    return !*text || check_text(p, text, error);
}

struct kept_label {
    struct hs_key *text;
    struct hs_arena *memory;
    struct hs_error *error;
};

static void keep_label(void *context, const struct hs_key *labels, size_t count)
{
    (void)count;
    const struct kept_label *kept = context;
    *kept->text = (struct hs_key){
        hs_arena_copy(kept->memory, labels->bytes, labels->length, 1, kept->error), labels->length};
}

static bool spell_around_key(struct hs_placement *p, struct scorer *scorer, struct hs_error *error)
{
    const char *text = p->spec->values[OPTION_TEXT].text;
    const char *key = strstr(text, KEY_FIELD);
    const struct hs_key name = {scorer->name, strlen(scorer->name)};
    char before[HS_VALUE_SIZE];
    snprintf(before, sizeof before, "%.*s", (int)(key - text), text);
    return hs_visit_labels(before, name, 0, 1, keep_label,
                           &(struct kept_label){&scorer->before, &p->memory, error}, error) &&
           hs_visit_labels(key + strlen(KEY_FIELD), name, 0, 1, keep_label,
                           &(struct kept_label){&scorer->after, &p->memory, error}, error) &&
           scorer->before.bytes && scorer->after.bytes;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(((const struct scorer *)a)->name, ((const struct scorer *)b)->name);
}

static int by_greater_name(const void *a, const void *b)
{
    return -by_name(a, b);
}

bool hs_described_rendezvous_build(struct hs_placement *p, struct hs_error *error)
{
    const struct hs_spec *spec = p->spec;
    struct described_rendezvous *table = hs_arena_alloc(&p->memory, 1, sizeof *table, error);
    struct scorer *scorers = hs_arena_alloc(&p->memory, p->live_count, sizeof *scorers, error);
    if (!table || !scorers)
        return false;
    *table = (struct described_rendezvous){
        .hasher = {named_hash(spec), .simd = p->context.simd},
        .scorers = scorers,
        .has_text = !hs_spec_is(spec, "text", ""),
        .xorshifts = hs_spec_is(spec, "mix", "xorshift"),
        .takes_low_bytes = hs_spec_is(spec, "encoding", "low-bytes"),
    };
    for (size_t i = 0; i < p->live_count; i++) {
        const char *name = p->nodes[p->live[i]].name;
        scorers[i] = (struct scorer){p->live[i], name, .seed = hs_hash_name(name)};
        if (table->xorshifts)
            hs_hash_keys(&table->hasher, &(struct hs_key){name, strlen(name)}, 1, &scorers[i].seed);
        if (table->has_text && !spell_around_key(p, &scorers[i], error))
            return false;
    }
    if (!hs_spec_is(spec, "tie", "first"))
        qsort(scorers, p->live_count, sizeof *scorers,
              hs_spec_is(spec, "tie", "name") ? by_name : by_greater_name);
    p->state = table;
    return true;
}

/* A key that is ready to be scored. Its bytes stand in `room` at MOST_AROUND_KEY. */
struct scored_key {
    size_t length;
    uint64_t hash; /* without a text */
    char room[MOST_AROUND_KEY + HS_LONGEST_REFERENCED_KEY + MOST_AROUND_KEY];
};

static void prepare_key(const struct described_rendezvous *table, uint64_t reference,
                        struct scored_key *scored)
{
    char digits[HS_NUMBERED_KEY_SIZE];
    const struct hs_key key = hs_referenced_key(reference, digits);
    char *bytes = memcpy(scored->room + MOST_AROUND_KEY, key.bytes, key.length);
    scored->length = table->takes_low_bytes ? 0 : key.length;
    for (size_t at = 0; table->takes_low_bytes && at < key.length;)
        bytes[scored->length++] = (char)(uint8_t)hs_take_character(key, &at);
    scored->hash = 0;
    if (!table->has_text)
        hs_hash_keys(&table->hasher, &(struct hs_key){bytes, scored->length}, 1, &scored->hash);
}

/* Vigna's xorshift64*. */
static uint64_t xorshift(uint64_t x)
{
    x ^= x >> 12;
    x ^= x << 25;
    return (x ^ x >> 27) * UINT64_C(2685821657736338717);
}

static uint64_t score_of(const struct described_rendezvous *table, size_t index,
                         struct scored_key *key)
{
    const struct scorer *scorer = &table->scorers[index];
    if (!table->has_text)
        return table->xorshifts ? xorshift(key->hash ^ scorer->seed)
                                : hs_score(hs_redraw(key->hash, 1), scorer->seed);
    char *bytes = key->room + MOST_AROUND_KEY;
    memcpy(bytes + key->length, scorer->after.bytes, scorer->after.length);
    const struct hs_key text = {
        memcpy(bytes - scorer->before.length, scorer->before.bytes, scorer->before.length),
        scorer->before.length + key->length + scorer->after.length};
    uint64_t score = 0;
    hs_hash_keys(&table->hasher, &text, 1, &score);
    return score;
}

hs_node_id hs_described_rendezvous_walk(const struct hs_placement *p, struct hs_walk *walk)
{
    const struct described_rendezvous *table = p->state;
    if (walk->steps == p->live_count)
        return HS_NO_NODE;
    struct scored_key key;
    prepare_key(table, walk->hash, &key);
    const bool is_first = walk->steps++ == 0;
    const size_t last = walk->cursor;
    const uint64_t last_score = is_first ? UINT64_MAX : score_of(table, last, &key);
    uint64_t best = 0;
    for (size_t i = p->live_count; i-- > 0;) {
        const uint64_t score = score_of(table, i, &key);
        if (score >= best &&
            (score < last_score || (score == last_score && (is_first || i > last)))) {
            best = score;
            walk->cursor = i;
        }
    }
    return table->scorers[walk->cursor].node;
}
