/*
 * Matching goes in rounds, from the surest sign of identity to the weakest. A round gives each node
 * a text, and pairs nodes that are still free and have the same one.
 */
#include "sim/input/nodes/matching.h"

#include <stdlib.h>
#include <string.h>

#include "sim/input/format/words.h"

const char *const match_names[] = {"name", "address", "shard", NULL};

struct matched_side {
    const struct node_list *list, *other;
    hs_node_id *partners;
    const char **member_ids; /* by node, for a Redis listing */
};

/* NULL leaves the node out of the round. */
typedef const char *identity_fn(const struct matched_side *side, size_t node);

static const char *known_address(const struct node_set *set, size_t node)
{
    return set->addresses ? set->addresses[node] : NULL;
}

static const char *name_of(const struct matched_side *side, size_t node)
{
    return node_label(&side->list->set, node);
}

static const char *address_of(const struct matched_side *side, size_t node)
{
    const char *address = known_address(&side->list->set, node);
    return address ? address : name_of(side, node);
}

static const char *name_if_no_address(const struct matched_side *side, size_t node)
{
    return known_address(&side->list->set, node) ? NULL : name_of(side, node);
}

static const char *member_id_of(const struct matched_side *side, size_t node)
{
    return side->member_ids[node];
}

/* Just after a failover the old master may still be listed as one, but without slots. */
static const char *id_if_it_has_slots(const struct matched_side *side, size_t node)
{
    return side->list->set.nodes[node].token_count > 0 ? side->member_ids[node] : NULL;
}

/* The master that this node followed in the other listing, if it was a replica there. */
static const char *former_master(const struct matched_side *side, size_t node)
{
    const struct deployment *other = &side->other->deployment;
    const struct shard_member wanted = {.id = side->member_ids[node]};
    const struct shard_member *member =
        bsearch(&wanted, other->members, other->member_count, sizeof wanted, compare_member_ids);
    return member && member->node == HS_NO_NODE ? member->master_id : NULL;
}

static const struct matching_round {
    identity_fn *before, *after;
    enum match match;
    bool needs_same_name; /* settles which is which among servers that share an address */
    bool drops_port;      /* and then pairs only nodes that are alone on their hosts */
} rounds[] = {
    {name_of, name_of, .match = MATCH_NAME},
    {address_of, address_of, MATCH_ADDRESS, .needs_same_name = true},
    {address_of, address_of, .match = MATCH_ADDRESS},
    {name_if_no_address, name_of, .match = MATCH_ADDRESS},
    {name_of, name_if_no_address, .match = MATCH_ADDRESS},
    {member_id_of, id_if_it_has_slots, .match = MATCH_SHARD},
    {member_id_of, former_master, .match = MATCH_SHARD},
    {member_id_of, member_id_of, .match = MATCH_SHARD},
    {address_of, address_of, .match = MATCH_SHARD},
    {name_of, name_of, .match = MATCH_LOOSELY},
    {name_of, address_of, .match = MATCH_LOOSELY},
    {name_of, name_of, MATCH_LOOSELY, .drops_port = true},
    {name_of, address_of, MATCH_LOOSELY, .drops_port = true},
    {0},
};

/* Numbers the node's text for this round; `number` stays HS_NO_NODE if it takes no part. */
static bool number_node(const struct matched_side *side, size_t node, identity_fn *identity,
                        const struct matching_round *round, struct dictionary *texts,
                        uint32_t *number, struct hs_arena *scratch, struct hs_error *error)
{
    const char *text = side->partners[node] == HS_NO_NODE ? identity(side, node) : NULL;
    *number = HS_NO_NODE;
    if (!text)
        return true;
    const char *colon = round->drops_port ? strrchr(text, ':') : NULL;
    const size_t length = colon && !strchr(colon, ']') ? (size_t)(colon - text) : strlen(text);
    text = hs_arena_printf(scratch, error, "%.*s\n%s", (int)length, text,
                           round->needs_same_name ? name_of(side, node) : "");
    return text && dictionary_add_text(texts, text, number, error);
}

static bool match_round(struct matched_side *before, struct matched_side *after,
                        const struct matching_round *round, struct hs_error *error)
{
    const size_t count = before->list->set.count;
    struct hs_arena scratch = {0};
    struct dictionary texts = {0};
    /* The free nodes with each text form a chain in list order. A link is a node's index plus 1. */
    uint32_t *first = hs_arena_alloc(&scratch, count, sizeof *first, error);
    uint32_t *next = hs_arena_alloc(&scratch, count, sizeof *next, error);
    bool ok = first && next;
    uint32_t text = 0;
    for (size_t i = count; ok && i-- > 0;) {
        ok = number_node(before, i, round->before, round, &texts, &text, &scratch, error);
        if (ok && text < count) {
            next[i] = first[text];
            first[text] = (uint32_t)i + 1;
        }
    }
    for (size_t i = 0; ok && i < after->list->set.count; i++) {
        ok = number_node(after, i, round->after, round, &texts, &text, &scratch, error);
        if (ok && text < count && first[text] && !(round->drops_port && next[first[text] - 1])) {
            const hs_node_id partner = first[text] - 1;
            first[text] = next[partner];
            before->partners[partner] = (hs_node_id)i;
            after->partners[i] = partner;
        }
    }
    dictionary_free(&texts);
    hs_arena_free(&scratch);
    return ok;
}

static bool start_side(struct matched_side *side, struct hs_arena *memory, struct hs_error *error)
{
    const size_t count = side->list->set.count;
    const struct deployment *deployment = &side->list->deployment;
    side->partners = hs_arena_alloc(memory, count, sizeof *side->partners, error);
    side->member_ids = hs_arena_alloc(memory, count, sizeof *side->member_ids, error);
    if (!side->partners || !side->member_ids)
        return false;
    for (size_t i = 0; i < count; i++)
        side->partners[i] = HS_NO_NODE;
    for (size_t i = 0; i < deployment->member_count; i++)
        if (deployment->members[i].node != HS_NO_NODE)
            side->member_ids[deployment->members[i].node] = deployment->members[i].id;
    return true;
}

static bool has_addresses(const struct node_set *set)
{
    for (size_t i = 0; i < set->count; i++)
        if (known_address(set, i))
            return true;
    return false;
}

enum match usual_match(const struct node_list *before, const struct node_list *after)
{
    if (before->deployment.members && after->deployment.members)
        return MATCH_SHARD;
    return has_addresses(&before->set) && has_addresses(&after->set) ? MATCH_ADDRESS : MATCH_NAME;
}

const hs_node_id *match_nodes(const struct node_list *before, const struct node_list *after,
                              enum match match, struct hs_arena *memory, struct hs_error *error)
{
    if (match == MATCH_SHARD && usual_match(before, after) != MATCH_SHARD) {
        hs_error_set(error, HS_ERROR_INPUT, "--match shard needs a Redis listing on both sides");
        return NULL;
    }
    struct matched_side earlier = {.list = before, .other = after};
    struct matched_side later = {.list = after, .other = before};
    bool ok = start_side(&earlier, memory, error) && start_side(&later, memory, error);
    for (const struct matching_round *round = rounds; ok && round->before; round++)
        ok = round->match != match || match_round(&earlier, &later, round, error);
    return ok ? later.partners : NULL;
}

const double *match_figures(const struct node_list *file, const double *values,
                            const struct node_list *nodes, struct hs_arena *memory,
                            struct hs_error *error)
{
    const hs_node_id *rows = match_nodes(file, nodes, MATCH_LOOSELY, memory, error);
    double *matched = hs_arena_alloc(memory, nodes->set.count, sizeof *matched, error);
    bool *is_used = hs_arena_alloc(memory, file->set.count, sizeof *is_used, error);
    const char *missing = NULL;
    if (!rows || !matched || !is_used)
        return NULL;
    for (size_t i = nodes->set.count; i-- > 0;) {
        if (rows[i] == HS_NO_NODE) {
            missing = nodes->set.nodes[i].name;
        } else {
            matched[i] = values[rows[i]];
            is_used[rows[i]] = true;
        }
    }
    if (missing)
        hs_error_set(error, HS_ERROR_INPUT,
                     "there is no figure for the node '%s'; give one for each node",
                     shown(span_of(missing)).text);
    for (size_t i = 0; i < file->set.count; i++) {
        if (!is_used[i]) {
            hs_error_set(error, HS_ERROR_INPUT,
                         "'%s' is an unknown node; use the nodes' names or addresses, such as '%s'",
                         shown(span_of(file->set.nodes[i].name)).text,
                         shown(span_of(missing ? missing : nodes->set.nodes->name)).text);
            return NULL;
        }
    }
    return missing ? NULL : matched;
}
