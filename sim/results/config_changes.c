/* Compares two node lists and their schemes. Each kind of difference is a row of a table. */
#include "sim/results/config_changes.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "schemes/extension.h"
#include "sim/base/array.h"

enum { MOST_NAMED = 6, DETAIL_SIZE = 200 };

/* A node on both sides. One side is NULL if it was added or removed. */
struct node_pair {
    const struct hs_node *before, *after;
    const char *old_address, *new_address; /* NULL if not known */
    double old_capacity, new_capacity;     /* 0 if not known */
};

/* Whether the node changed in this way. If so, it may write what is shown beside the name. */
typedef bool change_test(struct node_pair pair, char detail[DETAIL_SIZE]);

static bool is_kept(struct node_pair pair)
{
    return pair.before && pair.after;
}

static bool was_added(struct node_pair pair, char detail[DETAIL_SIZE])
{
    if (pair.before)
        return false;
    const bool has_address = pair.new_address && strcmp(pair.new_address, pair.after->name) != 0;
    const bool has_weight = pair.after->weight != 1;
    snprintf(detail, DETAIL_SIZE, "%.100s%s%s%s", has_address ? pair.new_address : "",
             has_address && has_weight ? ", " : "", has_weight ? "weight " : "",
             has_weight ? format_exactly(UNIT_COUNT, pair.after->weight).text : "");
    return true;
}

static bool was_removed(struct node_pair pair, char detail[DETAIL_SIZE])
{
    return was_added((struct node_pair){pair.after, pair.before, pair.new_address,
                                        .new_address = pair.old_address},
                     detail);
}

static bool changed_address(struct node_pair pair, char detail[DETAIL_SIZE])
{
    if (!pair.old_address || !pair.new_address || strcmp(pair.old_address, pair.new_address) == 0)
        return false;
    snprintf(detail, DETAIL_SIZE, "was at %.100s", pair.old_address);
    return true;
}

/* A node that is named by its address is listed under its new address instead. */
static bool changed_name(struct node_pair pair, char detail[DETAIL_SIZE])
{
    if (!is_kept(pair) || strcmp(pair.before->name, pair.after->name) == 0 ||
        changed_address(pair, detail))
        return false;
    snprintf(detail, DETAIL_SIZE, "was %.100s", pair.before->name);
    return true;
}

static bool changed_weight(struct node_pair pair, char detail[DETAIL_SIZE])
{
    if (!is_kept(pair) || pair.before->weight == pair.after->weight)
        return false;
    snprintf(detail, DETAIL_SIZE, "from %s to %s",
             format_exactly(UNIT_COUNT, pair.before->weight).text,
             format_exactly(UNIT_COUNT, pair.after->weight).text);
    return true;
}

static bool changed_capacity(struct node_pair pair, char detail[DETAIL_SIZE])
{
    if (!(pair.old_capacity > 0 && pair.new_capacity > 0) || pair.old_capacity == pair.new_capacity)
        return false;
    snprintf(detail, DETAIL_SIZE, "%s of what it was",
             format_quantity(UNIT_FRACTION, pair.new_capacity / pair.old_capacity).text);
    return true;
}

static bool changed_state(struct node_pair pair, char detail[DETAIL_SIZE])
{
    if (!is_kept(pair) || pair.before->state == pair.after->state)
        return false;
    snprintf(detail, DETAIL_SIZE, "now %s", pair.after->state == HS_UP ? "up" : "down");
    return true;
}

static const char *zone_of(const struct hs_node *node)
{
    return node->zone ? node->zone : "none";
}

static bool changed_zone(struct node_pair pair, char detail[DETAIL_SIZE])
{
    if (!is_kept(pair) || strcmp(zone_of(pair.before), zone_of(pair.after)) == 0)
        return false;
    snprintf(detail, DETAIL_SIZE, "from %.80s to %.80s", zone_of(pair.before), zone_of(pair.after));
    return true;
}

static bool changed_id(struct node_pair pair, char detail[DETAIL_SIZE])
{
    if (!is_kept(pair) || pair.before->id == pair.after->id)
        return false;
    snprintf(detail, DETAIL_SIZE, "from %s to %s", grouped(pair.before->id).text,
             grouped(pair.after->id).text);
    return true;
}

static bool changed_tokens(struct node_pair pair, char detail[DETAIL_SIZE])
{
    if (!is_kept(pair))
        return false;
    const size_t count = pair.before->token_count;
    if (count == pair.after->token_count)
        return count > 0 &&
               memcmp(pair.before->tokens, pair.after->tokens, count * sizeof(uint64_t)) != 0;
    snprintf(detail, DETAIL_SIZE, "from %s to %s", grouped(count).text,
             grouped(pair.after->token_count).text);
    return true;
}

static const struct change_kind {
    change_test *applies;
    const char *of_one, *of_several; /* follows "1 server" or "2 servers" */
} kinds[] = {
    {was_added, "was added", "were added"},
    {was_removed, "was removed", "were removed"},
    {changed_address, "has a new address", "have new addresses"},
    {changed_name, "has a new name", "have new names"},
    {changed_weight, "has a new weight", "have new weights"},
    {changed_capacity, "has a new capacity", "have new capacities"},
    {changed_state, "changed state", "changed state"},
    {changed_zone, "is in another zone", "are in other zones"},
    {changed_id, "has a new id", "have new ids"},
    {changed_tokens, "has other tokens or slots", "have other tokens or slots"},
};

struct config_comparison {
    struct node_pair *pairs; /* those of the list before, in its order, and then the new ones */
    size_t pair_count;
    struct config_changes *changes;
    struct hs_arena *memory;
    struct hs_error *error;
};

static bool pair_nodes(struct config_comparison *c, const struct node_set *before,
                       const struct node_set *after)
{
    c->pairs = hs_arena_alloc(c->memory, before->count + after->count, sizeof *c->pairs, c->error);
    if (!c->pairs)
        return false;
    for (size_t i = 0; i < before->count; i++)
        c->pairs[c->pair_count++] =
            (struct node_pair){.before = &before->nodes[i],
                               .old_address = before->addresses ? before->addresses[i] : NULL,
                               .old_capacity = before->capacities ? before->capacities[i] : 0};
    for (size_t i = 0; i < after->count; i++) {
        const hs_node_id same = after->predecessors[i];
        struct node_pair *pair = &c->pairs[same == HS_NO_NODE ? c->pair_count++ : same];
        pair->after = &after->nodes[i];
        pair->new_address = after->addresses ? after->addresses[i] : NULL;
        pair->new_capacity = after->capacities ? after->capacities[i] : 0;
    }
    return true;
}

/* Takes a sentence that was just made in the arena, or NULL after an error. */
static bool add_sentence(struct config_comparison *c, char *sentence)
{
    for (char *at = sentence; at && *at; at++)
        if (iscntrl((unsigned char)*at))
            *at = '?';
    c->changes->sentences[c->changes->count++] = sentence;
    return sentence != NULL;
}

static bool describe_kind(struct config_comparison *c, const struct change_kind *kind)
{
    const char *names = "";
    size_t count = 0;
    for (const struct node_pair *pair = c->pairs; names && pair < c->pairs + c->pair_count;
         pair++) {
        char detail[DETAIL_SIZE] = "";
        if (kind->applies(*pair, detail) && ++count <= MOST_NAMED)
            names =
                hs_arena_printf(c->memory, c->error, "%s%s%s%s%s%s", names, count > 1 ? ", " : "",
                                (pair->after ? pair->after : pair->before)->name,
                                *detail ? " (" : "", detail, *detail ? ")" : "");
    }
    if (names && count > MOST_NAMED)
        names = hs_arena_printf(c->memory, c->error, "%s and %s more", names,
                                grouped(count - MOST_NAMED).text);
    return names &&
           (count == 0 ||
            add_sentence(c, hs_arena_printf(c->memory, c->error, "%s server%s %s: %s.",
                                            grouped(count).text, plural(count),
                                            count == 1 ? kind->of_one : kind->of_several, names)));
}

static bool is_reordered(const struct config_comparison *c)
{
    const struct hs_node *previous = NULL;
    for (const struct node_pair *pair = c->pairs; pair < c->pairs + c->pair_count; pair++) {
        /* A Redis listing is in the order of its addresses, so a failover is no reordering. */
        if (!is_kept(*pair) || changed_address(*pair, (char[DETAIL_SIZE]){0}))
            continue;
        if (previous && pair->after < previous)
            return true;
        previous = pair->after;
    }
    return false;
}

static bool describe_scheme(struct config_comparison *c, const struct hs_spec *before,
                            const struct hs_spec *after)
{
    if (!after || (before && strcmp(before->text, after->text) == 0))
        return true;
    return add_sentence(c, hs_arena_printf(c->memory, c->error, "The scheme changed%s%s to %s.",
                                           before ? " from " : "", before ? before->text : "",
                                           after->text));
}

bool describe_config_changes(struct config_changes *changes, struct config_side before,
                             struct config_side after, struct hs_arena *memory,
                             struct hs_error *error)
{
    *changes = (struct config_changes){0};
    struct config_comparison c = {.changes = changes, .memory = memory, .error = error};
    if (!pair_nodes(&c, before.nodes, after.nodes) || !describe_scheme(&c, before.spec, after.spec))
        return false;
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const size_t told = changes->count;
        if (!describe_kind(&c, &kinds[i]))
            return false;
        changes->only_weights |= kinds[i].applies == changed_weight && changes->count > told;
    }
    if (is_reordered(&c))
        changes->sentences[changes->count++] = "The servers are listed in another order.";
    changes->only_weights &= changes->count == 1;
    if (changes->count == 0)
        changes->sentences[changes->count++] = after.spec && hs_spec_attachment(after.spec)
                                                   ? "The servers are the same. Changes to rules, "
                                                     "pools and upmaps are used, but not listed."
                                                   : "The servers and the scheme are the same.";
    return true;
}
