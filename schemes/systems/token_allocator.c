/*
 * Cassandra has two ways to choose the tokens of a node that joins.
 *
 * With replicas, each token is the midpoint of a present range: the one that most lowers the
 * squared errors of the nodes' ownership and of the single tokens' spans. A key's replicas are in
 * distinct groups. A group is a rack if there are more racks than replicas, and else a single node.
 *
 * With as many racks as replicas, each rack holds one copy of everything, and so is a ring of its
 * own without replicas. There the node cuts a part off the largest ranges of the fullest nodes.
 */
#include "schemes/systems/token_allocator.h"

#include <math.h>

#include "schemes/replicas.h"
#include "schemes/table/nodes.h"
#include "schemes/table/sort.h"

#define LEAST_CUT 0.1
#define MOST_CUT 0.9

/*
 * Cassandra weighs every range at every join, which takes time by the square of the nodes. Here
 * they are weighed anew once the ring has grown by this fraction, so at every join up to 512 nodes.
 */
enum { GROWTH_DIVISOR = 512 };

struct ring_token {
    uint64_t position;
    double span; /* the part of the ring, just before it, that it holds a replica of */
    uint32_t previous, next;
    hs_node_id node;
    uint32_t group;
};

struct token_holder {
    struct hs_token_set *set;
    uint32_t first; /* its tokens are the next `set->wanted` from here */
    uint32_t rack;
    double owned;
};

/* A binary heap with the cheapest first. An id is a node, or the token that ends a range. */
struct cost_heap {
    struct costed_id {
        double cost;
        uint32_t id;
    } * items;
    size_t count;
};

struct allocator {
    struct ring_token *tokens;
    struct token_holder *holders; /* by node */
    struct hs_points ring;        /* the tokens so far; `owners` has their indices */
    bool is_linked;               /* whether their neighbours and spans are up to date */
    size_t replicas, groups;
    bool by_rack;
    bool *has_tokens; /* by group */
    double fair_span; /* of each token, after the present join */
    struct cost_heap heap;
    size_t weighed_at; /* how many tokens there were when the heap was filled with ranges */
};

static bool add_if_new(uint32_t *groups, size_t *count, uint32_t group)
{
    for (size_t i = 0; i < *count; i++)
        if (groups[i] == group)
            return false;
    groups[(*count)++] = group;
    return true;
}

/* Back to a token of its own group, or until those passed are a full set of replicas without it. */
static double replicated_span(const struct allocator *a, const struct ring_token *token)
{
    const struct ring_token *start = token;
    uint32_t passed[HS_MAX_REPLICAS];
    size_t count = 0;
    do {
        start = &a->tokens[start->previous];
        add_if_new(passed, &count, start->group);
    } while (start->group != token->group && count < a->replicas);
    return start == token ? 1 : (double)(token->position - start->position) * 0x1p-64;
}

static void renew_span(struct allocator *a, struct ring_token *token)
{
    const double span = replicated_span(a, token);
    a->holders[token->node].owned += span - token->span;
    token->span = span;
}

/* The node's next token, which is not on the ring yet. */
static struct ring_token *next_token(struct allocator *a, hs_node_id node, uint64_t position)
{
    const struct token_holder *holder = &a->holders[node];
    struct ring_token *token = &a->tokens[holder->first + holder->set->held];
    *token = (struct ring_token){position, .node = node, .group = a->by_rack ? holder->rack : node};
    return token;
}

static void settle(struct allocator *a, const struct ring_token *token)
{
    struct hs_token_set *set = a->holders[token->node].set;
    set->tokens[set->held++] = token->position;
    a->ring.positions[a->ring.count] = token->position;
    a->ring.owners[a->ring.count++] = (uint32_t)(token - a->tokens);
    a->groups += !a->has_tokens[token->group];
    a->has_tokens[token->group] = true;
}

static bool link_ring(struct allocator *a, struct hs_error *error)
{
    const size_t count = a->ring.count;
    if (a->is_linked)
        return true;
    if (!hs_sort_points(a->ring, error))
        return false;
    for (size_t i = 0; i < count; i++) {
        a->tokens[a->ring.owners[i]].previous = a->ring.owners[(i + count - 1) % count];
        a->tokens[a->ring.owners[i]].next = a->ring.owners[(i + 1) % count];
    }
    for (size_t i = 0; i < count; i++)
        renew_span(a, &a->tokens[a->ring.owners[i]]);
    a->weighed_at = 0;
    a->is_linked = true;
    return true;
}

/* Links in the node's next token, at this fraction of the range that ends at `end`. */
static struct ring_token *cut_range(struct allocator *a, hs_node_id node, uint32_t end,
                                    double fraction)
{
    const uint32_t start = a->tokens[end].previous;
    const uint64_t from = a->tokens[start].position;
    const uint64_t length = a->tokens[end].position - from - 1;
    /* The low bits keep the cuts of two racks apart, where their given tokens are evenly spaced. */
    const uint64_t odd_bits = length >> 32 ? a->holders[node].set->seed >> 48 : 0;
    struct ring_token *token =
        next_token(a, node, from + (uint64_t)((double)length * fraction) + odd_bits + 1);
    token->previous = start;
    token->next = end;
    a->tokens[start].next = a->tokens[end].previous = (uint32_t)(token - a->tokens);
    return token;
}

/* A new token, and the tokens after it that lose a part of their spans to it. Returns how many. */
static size_t find_affected(struct allocator *a, struct ring_token *token,
                            struct ring_token **affected)
{
    uint32_t seen[HS_MAX_REPLICAS];
    size_t count = 0;
    affected[0] = token;
    while (count < a->replicas) {
        token = &a->tokens[token->next];
        if (add_if_new(seen, &count, token->group))
            affected[count] = token;
    }
    return count + 1;
}

/* How much a squared error grows, if the error of something with so many tokens grows by `gain`. */
static double added_error(double error, double gain, size_t tokens)
{
    return gain * (2 * error + gain) / ((double)tokens * (double)tokens);
}

/*
 * Tokens that the node has yet to choose count as having the fair span. So that the first are free
 * to relieve others, the node's own error counts only as far as its tokens are chosen.
 */
static double cost_of_midpoint(struct allocator *a, hs_node_id node, uint32_t end)
{
    struct ring_token *affected[HS_MAX_REPLICAS + 1];
    struct ring_token *added = cut_range(a, node, end, 0.5);
    const size_t count = find_affected(a, added, affected);
    added->span = a->fair_span;
    double own_gain = 0;
    double cost = added->position == a->tokens[end].position ? INFINITY : 0;
    for (size_t i = 0; i < count; i++) {
        const struct token_holder *holder = &a->holders[affected[i]->node];
        const size_t tokens = affected[i]->node == node ? holder->set->wanted : holder->set->held;
        const double gain = replicated_span(a, affected[i]) - affected[i]->span;
        cost += added_error(affected[i]->span - a->fair_span, gain, tokens);
        if (affected[i]->node == node)
            own_gain += gain;
        else
            cost += added_error(holder->owned - (double)tokens * a->fair_span, gain, tokens);
    }
    a->tokens[added->previous].next = end;
    a->tokens[end].previous = added->previous;
    const struct hs_token_set *set = a->holders[node].set;
    const double own_error = a->holders[node].owned - (double)set->held * a->fair_span;
    return cost + added_error(own_error, own_gain, set->wanted) * (double)(set->held + 1) /
                      (double)set->wanted;
}

static void add_token(struct allocator *a, hs_node_id node, uint32_t end, double fraction)
{
    struct ring_token *affected[HS_MAX_REPLICAS + 1];
    struct ring_token *token = cut_range(a, node, end, fraction);
    for (size_t i = find_affected(a, token, affected); i-- > 0;)
        renew_span(a, affected[i]);
    settle(a, token);
}

/* Puts the item at `at`, or below. Doing so from the last place to the first fills a heap. */
static void sift_down(struct cost_heap heap, size_t at, struct costed_id item)
{
    for (size_t child = 2 * at + 1; child < heap.count; at = child, child = 2 * at + 1) {
        child += child + 1 < heap.count && heap.items[child + 1].cost < heap.items[child].cost;
        if (item.cost <= heap.items[child].cost)
            break;
        heap.items[at] = heap.items[child];
    }
    heap.items[at] = item;
}

/* Moves the cheapest to just beyond the heap's end, and gives its cost. */
static double pop(struct cost_heap *heap)
{
    const struct costed_id cheapest = heap->items[0];
    heap->count--;
    sift_down(*heap, 0, heap->items[heap->count]);
    heap->items[heap->count] = cheapest;
    return cheapest.cost;
}

static void weigh_ranges(struct allocator *a, hs_node_id node)
{
    a->heap.count = a->weighed_at = a->ring.count;
    for (size_t i = a->heap.count; i-- > 0;) {
        const uint32_t end = a->ring.owners[i];
        sift_down(a->heap, i, (struct costed_id){cost_of_midpoint(a, node, end), end});
    }
}

/* As in Cassandra, only the best range is weighed again, until it stays the best. */
static void join_at_midpoints(struct allocator *a, hs_node_id node)
{
    const struct hs_token_set *set = a->holders[node].set;
    const size_t needed = set->wanted - set->held;
    a->fair_span = (double)a->replicas / (double)(a->ring.count + needed);
    if (a->by_rack || a->heap.count < needed ||
        a->ring.count - a->weighed_at >= a->weighed_at / GROWTH_DIVISOR)
        weigh_ranges(a, node);
    while (set->held < set->wanted) {
        const uint32_t end = a->heap.items->id;
        sift_down(a->heap, 0, (struct costed_id){cost_of_midpoint(a, node, end), end});
        if (a->heap.items->id == end) {
            add_token(a, node, end, 0.5);
            pop(&a->heap);
        }
    }
}

/* Cuts `cuts` of the donor's largest ranges alike, to leave it with `target` if possible. */
static void relieve(struct allocator *a, hs_node_id node, const struct token_holder *donor,
                    size_t cuts, double target)
{
    struct cost_heap largest = {a->heap.items, donor->set->held};
    for (uint32_t i = (uint32_t)largest.count; i-- > 0;)
        sift_down(largest, i,
                  (struct costed_id){-a->tokens[donor->first + i].span, donor->first + i});
    double total = 0;
    for (; cuts > 0 && largest.count > 0; cuts--)
        total -= pop(&largest);
    const double fraction = fmin(fmax((donor->owned - target) / total, LEAST_CUT), MOST_CUT);
    for (size_t i = largest.count; i < donor->set->held; i++)
        add_token(a, node, largest.items[i].id, fraction);
}

/*
 * The donors are the fullest nodes, as long as each has more than they and the new node would then
 * have on average. Cassandra takes no account here of how many tokens a node has.
 */
static void join_by_cutting(struct allocator *a, hs_node_id node, const hs_node_id *members,
                            size_t member_count)
{
    const struct hs_token_set *set = a->holders[node].set;
    const size_t needed = set->wanted - set->held;
    struct cost_heap fullest = {a->heap.items + a->ring.count, member_count};
    for (size_t i = member_count; i-- > 0;)
        sift_down(fullest, i,
                  (struct costed_id){members[i] == node ? INFINITY : -a->holders[members[i]].owned,
                                     members[i]});
    double sum = a->holders[node].owned - pop(&fullest);
    size_t donors = 1;
    for (;
         donors < needed && fullest.count > 0 && -fullest.items->cost > sum / (double)(donors + 1);
         donors++)
        sum -= pop(&fullest);
    for (size_t i = 0; i < donors; i++)
        relieve(a, node, &a->holders[fullest.items[member_count - 1 - i].id],
                needed / donors + (i < needed % donors), sum / (double)(donors + 1));
}

/* Until the ring has a set of replicas, and a range for each new token, those are drawn. */
static bool join(struct allocator *a, hs_node_id node, const hs_node_id *members,
                 size_t member_count, struct hs_error *error)
{
    struct hs_token_set *set = a->holders[node].set;
    const bool is_alone = a->ring.count == set->held;
    const bool is_drawn =
        is_alone || a->groups < a->replicas || set->wanted - set->held > a->ring.count;
    while (set->held < set->wanted) {
        a->is_linked &= !is_drawn;
        if (is_drawn)
            settle(a, next_token(a, node, hs_redraw(set->seed, set->held + 1)));
        else if (!link_ring(a, error))
            return false;
        else if (a->replicas == 1)
            join_by_cutting(a, node, members, member_count);
        else
            join_at_midpoints(a, node);
    }
    return true;
}

/* Allocates on the ring of these nodes, which join in this order. */
static bool fill_ring(struct allocator a, const hs_node_id *members, size_t count,
                      struct hs_error *error)
{
    for (const hs_node_id *node = members; node < members + count; node++) {
        struct hs_token_set *set = a.holders[*node].set;
        const size_t had = set->held;
        for (set->held = 0; set->held < had;)
            settle(&a, next_token(&a, *node, set->tokens[set->held]));
    }
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = join(&a, members[i], members, count, error);
    return ok;
}

/* Numbers the racks, and gives each node's place within its own. Returns how many there are. */
static size_t number_racks(struct allocator *a, const struct hs_placement *p, uint64_t *places,
                           hs_node_id *latest)
{
    size_t racks = 0;
    for (uint32_t i = 0; i < p->listed_count; i++) {
        const char *zone = hs_zone_of(&p->nodes[p->listed[i]]);
        uint32_t rack = 0;
        while (rack < racks && strcmp(hs_zone_of(&p->nodes[p->listed[latest[rack]]]), zone) != 0)
            rack++;
        places[i] = rack < racks ? places[latest[rack]] + 1 : 0;
        racks += rack == racks;
        latest[rack] = i;
        a->holders[p->listed[i]].rack = rack;
    }
    return racks;
}

/* Nodes join as operators add them: one of each rack in turn, and within a rack in list order. */
static bool fill_rings(struct allocator a, const struct hs_placement *p, struct hs_points order,
                       struct hs_error *error)
{
    const size_t racks = number_racks(&a, p, order.positions, order.owners);
    const bool has_own_rings = racks == a.replicas;
    a.by_rack = racks > a.replicas && a.replicas > 1;
    a.replicas = has_own_rings ? 1 : a.replicas;
    for (size_t i = 0; i < order.count; i++) {
        order.owners[i] = p->listed[i];
        if (has_own_rings)
            order.positions[i] = a.holders[p->listed[i]].rack;
    }
    bool ok = hs_sort_points(order, error);
    for (size_t start = 0, end = 1; ok && end <= order.count; end++) {
        if (end < order.count && !(has_own_rings && order.positions[end] != order.positions[start]))
            continue;
        ok = fill_ring(a, order.owners + start, end - start, error);
        start = end;
    }
    return ok;
}

bool hs_allocate_tokens(const struct hs_placement *p, struct hs_token_set *sets, size_t replicas,
                        struct hs_error *error)
{
    size_t held = 0;
    size_t wanted = 0;
    for (size_t i = 0; i < p->listed_count; i++) {
        held += sets[p->listed[i]].held;
        wanted += sets[p->listed[i]].wanted;
    }
    if (held == wanted)
        return true;
    struct hs_arena scratch = {0};
    const size_t nodes = p->node_count;
    const struct allocator a = {
        .tokens = hs_arena_alloc(&scratch, wanted, sizeof *a.tokens, error),
        .holders = hs_arena_alloc(&scratch, nodes, sizeof *a.holders, error),
        .ring = {hs_arena_alloc(&scratch, wanted, sizeof *a.ring.positions, error),
                 hs_arena_alloc(&scratch, wanted, sizeof *a.ring.owners, error), 0},
        .replicas = replicas,
        .has_tokens = hs_arena_alloc(&scratch, nodes, sizeof *a.has_tokens, error),
        .heap.items = hs_arena_alloc(&scratch, wanted + nodes, sizeof *a.heap.items, error),
    };
    const struct hs_points order = {hs_arena_alloc(&scratch, nodes, sizeof *order.positions, error),
                                    hs_arena_alloc(&scratch, nodes, sizeof *order.owners, error),
                                    p->listed_count};
    bool ok = a.tokens && a.holders && a.ring.positions && a.ring.owners && a.has_tokens &&
              a.heap.items && order.positions && order.owners;
    for (uint32_t i = 0, first = 0; ok && i < p->listed_count; i++) {
        a.holders[p->listed[i]] = (struct token_holder){&sets[p->listed[i]], .first = first};
        first += (uint32_t)sets[p->listed[i]].wanted;
    }
    ok = ok && fill_rings(a, p, order, error);
    hs_arena_free(&scratch);
    return ok;
}
