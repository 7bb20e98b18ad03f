/* The loops that add a block of items to a tally: a fast one for one copy, and a general one. */
#include "sim/measure/tally.h"

enum { ARRAYS = 8, PADDING = 8 }; /* the padding keeps threads off each other's cache lines */

/* The parts of a copy in `served_beyond`. Every number of copies up to 16 divides it. */
enum { COPY_PARTS = 720720 };

bool tally_init(struct tally *tally, size_t node_count, const role_set *roles,
                struct hs_arena *memory, struct hs_error *error)
{
    amount *sums = hs_arena_alloc(memory, ARRAYS * node_count + PADDING, sizeof *sums, error);
    if (!sums)
        return false;
    *tally = (struct tally){
        .node_count = node_count,
        .roles = roles,
        .held = sums,
        .step = {.gave = sums + node_count, .took = sums + 2 * node_count},
        .since_start = {.gave = sums + 3 * node_count, .took = sums + 4 * node_count},
        .scratch = sums + 5 * node_count,
        .unpaired = sums + 6 * node_count,
        .served_beyond = sums + 7 * node_count,
    };
    for (size_t node = 0; node < node_count; node++) {
        tally->has_crash |= (roles[node] & ROLE_JUST_CRASHED) != 0;
        tally->has_held_nodes |= (roles[node] & ROLE_HELD) != 0;
    }
    return true;
}

/* A gradual switch mixes two assignments, each of which may fill every node once. */
static bool make_room(struct hs_assignment *room, const struct rollup *rollup, size_t copies,
                      struct hs_arena *memory, struct hs_error *error)
{
    room->owners =
        hs_arena_alloc(memory, HS_BLOCK * copies * rollup->width, sizeof *room->owners, error);
    room->spills = hs_arena_alloc(memory, 2 * rollup->node_count, sizeof *room->spills, error);
    return room->owners && room->spills;
}

bool tally_add_groups(struct tally *tally, const struct step_groups *groups, size_t copies,
                      struct hs_arena *memory, struct hs_error *error)
{
    struct group_tally *by = tally->by_group = hs_arena_alloc(memory, 1, sizeof *by, error);
    if (!by)
        return false;
    by->groups = groups;
    return tally_init(&by->tally, groups->now.groups.node_count, groups->roles, memory, error) &&
           make_room(&by->now, &groups->now, copies, memory, error) &&
           make_room(&by->before, &groups->before, copies, memory, error) &&
           make_room(&by->start, &groups->start, copies, memory, error);
}

static size_t spill_count(const struct batch *batch, const struct hs_assignment *assignment)
{
    return batch->weights && !batch->is_stored ? assignment->spill_count : 0;
}

static amount weight_of(const struct batch *batch, size_t item)
{
    return batch->weights ? batch->weights[item] : 1;
}

static void add_copies(amount *held, const struct batch *batch)
{
    const hs_node_id *owner = batch->now->owners;
    for (size_t i = 0; i < batch->count; i++)
        for (size_t copy = 0; copy < batch->now->copies; copy++, owner++)
            if (*owner != HS_NO_NODE)
                held[*owner] += weight_of(batch, i);
}

static void add_loads(amount *held, const struct batch *batch)
{
    const hs_node_id *owners = batch->now->owners;
    const uint64_t *weights = batch->weights;
    const size_t count = batch->count;
    if (weights)
        for (size_t i = 0; i < count; i++)
            held[owners[i]] += weights[i];
    else
        for (size_t i = 0; i < count; i++)
            held[owners[i]]++;

    for (size_t i = 0; i < spill_count(batch, batch->now); i++) {
        const struct hs_spill spill = batch->now->spills[i];
        held[owners[spill.key]] -= spill.requests;
        held[spill.node] += spill.requests;
    }
}

/* The usual case: each item is wholly on one node. */
static void compare_undivided(const struct tally *tally, const struct batch *batch,
                              const hs_node_id *from, struct moves *moves)
{
    const hs_node_id *to = batch->now->owners;
    const size_t count = batch->count;
    amount between_survivors = 0;
    for (size_t i = 0; i < count; i++) {
        if (from[i] == to[i])
            continue;
        const uint64_t weight = batch->weights ? batch->weights[i] : 1;
        moves->gave[from[i]] += weight;
        moves->took[to[i]] += weight;
        if (tally->roles[from[i]] & tally->roles[to[i]] & ROLE_SURVIVOR)
            between_survivors += weight;
    }
    moves->between_survivors += between_survivors;
}

static void add_undivided_flows(const struct batch *batch, const hs_node_id *from,
                                struct flow_table *flows)
{
    const hs_node_id *to = batch->now->owners;
    for (size_t i = 0; i < batch->count && !flows->overflowed; i++)
        if (from[i] != to[i])
            flow_add(flows, (struct pair_flow){weight_of(batch, i), from[i], to[i]});
}

/* The nodes that have a part of one item. */
struct holders {
    const hs_node_id *owners;
    size_t copies;
    const struct hs_spill *spills;
    size_t spill_count;
};

/*
 * The holders of an item. Call it for each item in turn, since `cursor` keeps the place among the
 * spills.
 */
static struct holders next_holders(const struct batch *batch,
                                   const struct hs_assignment *assignment, size_t item,
                                   size_t *cursor)
{
    struct holders holders = {assignment->owners + item * assignment->copies,
                              .copies = assignment->copies};
    while (holders.owners[holders.copies - 1] == HS_NO_NODE)
        holders.copies--;
    for (; *cursor < spill_count(batch, assignment) && assignment->spills[*cursor].key == item;
         ++*cursor)
        if (holders.spill_count++ == 0)
            holders.spills = &assignment->spills[*cursor];
    return holders;
}

/* Adds the item to the gains of its holders, or with a `sign` of -1 takes it away. */
static void add_gains(amount *gains, struct holders holders, amount weight, int sign)
{
    for (size_t i = 0; i < holders.spill_count; i++) {
        gains[holders.spills[i].node] += sign * (amount)holders.spills[i].requests;
        weight -= holders.spills[i].requests;
    }
    for (size_t i = 0; i < holders.copies; i++)
        gains[holders.owners[i]] += sign * weight;
}

/*
 * Moves a node's net gain in one item from `scratch` to `moves`. Returns its part in the movement
 * between survivors: what it lost if it is a survivor, and minus what it took if it is not.
 */
static amount record_gain(const struct tally *tally, hs_node_id node, struct moves *moves)
{
    const amount gain = tally->scratch[node];
    tally->scratch[node] = 0;
    if (gain > 0)
        moves->took[node] += gain;
    else
        moves->gave[node] -= gain;
    return (gain < 0) == ((tally->roles[node] & ROLE_SURVIVOR) != 0) ? -gain : 0;
}

static amount record_gains(const struct tally *tally, struct holders holders, struct moves *moves)
{
    amount unexplained = 0;
    for (size_t i = 0; i < holders.copies; i++)
        unexplained += record_gain(tally, holders.owners[i], moves);
    for (size_t i = 0; i < holders.spill_count; i++)
        unexplained += record_gain(tally, holders.spills[i].node, moves);
    return unexplained;
}

static hs_node_id holder(struct holders holders, size_t i)
{
    return i < holders.copies ? holders.owners[i] : holders.spills[i - holders.copies].node;
}

/* Adds up the items whose holders before the step are all empty, one of them by a new crash. */
static void count_lost(struct tally *tally, const struct batch *batch)
{
    size_t cursor = 0;
    for (size_t item = 0; item < batch->count; item++) {
        const struct holders holders = next_holders(batch, batch->before, item, &cursor);
        role_set of_all = ROLE_EMPTY;
        role_set of_any = 0;
        for (size_t i = 0; of_all && i < holders.copies + holders.spill_count; i++) {
            of_all &= tally->roles[holder(holders, i)];
            of_any |= tally->roles[holder(holders, i)];
        }
        if (of_all && of_any & ROLE_JUST_CRASHED)
            tally->lost += weight_of(batch, item);
    }
}

static void share_out_requests(struct tally *tally, struct holders holders, size_t down,
                               amount weight)
{
    size_t servers = holders.copies - down;
    if (tally->first_copy_serves && servers > 0)
        servers = 1;
    const int64_t each = servers > 0 ? (int64_t)(holders.copies * COPY_PARTS / servers) : 0;
    for (size_t i = 0; i < holders.copies; i++) {
        const bool serves = servers > 0 && !(tally->roles[holders.owners[i]] & ROLE_HELD);
        tally->served_beyond[holders.owners[i]] += weight * ((serves ? each : 0) - COPY_PARTS);
        servers -= serves;
    }
}

/* Adds up the items that have any of their copies, or all of them, on held nodes. */
static void count_held_copies(struct tally *tally, const struct batch *batch)
{
    size_t cursor = 0;
    for (size_t item = 0; item < batch->count; item++) {
        const struct holders holders = next_holders(batch, batch->now, item, &cursor);
        size_t down = 0;
        for (size_t i = 0; i < holders.copies; i++)
            down += (tally->roles[holders.owners[i]] & ROLE_HELD) != 0;
        tally->unserved += down == holders.copies ? weight_of(batch, item) : 0;
        tally->under_replicated += down > 0 ? weight_of(batch, item) : 0;
        if (down > 0 || tally->first_copy_serves)
            share_out_requests(tally, holders, down, weight_of(batch, item));
    }
}

static bool are_unchanged(struct holders old, struct holders new)
{
    bool same = old.copies == new.copies &&old.spill_count == 0 && new.spill_count == 0;
    for (size_t i = 0; same && i < old.copies; i++)
        same = old.owners[i] == new.owners[i];
    return same;
}

/*
 * Pairs the nodes that lose a part of one item with those that gain one, both in walk order.
 * `gains` must be all zero, and is left so.
 */
static void add_divided_flows(amount *gains, struct holders old, struct holders new, amount weight,
                              struct flow_table *flows)
{
    add_gains(gains, old, weight, -1);
    add_gains(gains, new, weight, 1);
    for (size_t i = 0; i < old.copies + old.spill_count; i++) {
        const hs_node_id from = holder(old, i);
        for (size_t k = 0; gains[from] < 0 && k < new.copies + new.spill_count; k++) {
            const hs_node_id to = holder(new, k);
            const amount moved = gains[to] < -gains[from] ? gains[to] : -gains[from];
            if (moved <= 0)
                continue;
            flow_add(flows, (struct pair_flow){moved, from, to});
            gains[from] += moved;
            gains[to] -= moved;
        }
    }
    for (size_t i = 0; i < old.copies + old.spill_count; i++)
        gains[holder(old, i)] = 0;
    for (size_t k = 0; k < new.copies + new.spill_count; k++)
        gains[holder(new, k)] = 0;
}

/*
 * Compares items that have several copies, or that a load bound has divided among nodes. What the
 * survivors lose of an item, beyond what the other nodes take, went to other survivors.
 */
static void compare_divided(const struct tally *tally, const struct batch *batch,
                            const struct hs_assignment *from, struct moves *moves)
{
    size_t from_cursor = 0;
    size_t to_cursor = 0;
    for (size_t i = 0; i < batch->count; i++) {
        const struct holders old = next_holders(batch, from, i, &from_cursor);
        const struct holders new = next_holders(batch, batch->now, i, &to_cursor);
        if (are_unchanged(old, new))
            continue;
        const amount weight = weight_of(batch, i);
        if (moves->flows.limit > 0)
            add_divided_flows(tally->unpaired, old, new, weight, &moves->flows);
        add_gains(tally->scratch, old, weight, -1);
        add_gains(tally->scratch, new, weight, 1);
        amount unexplained = record_gains(tally, old, moves);
        unexplained += record_gains(tally, new, moves);
        moves->between_survivors += unexplained > 0 ? unexplained : 0;
    }
}

static bool is_undivided(const struct batch *batch, const struct hs_assignment *assignment)
{
    return assignment->copies == 1 && spill_count(batch, assignment) == 0;
}

static void compare(const struct tally *tally, const struct batch *batch,
                    const struct hs_assignment *from, struct moves *moves)
{
    if (!is_undivided(batch, from) || !is_undivided(batch, batch->now)) {
        compare_divided(tally, batch, from, moves);
        return;
    }
    compare_undivided(tally, batch, from->owners, moves);
    if (moves->flows.limit > 0)
        add_undivided_flows(batch, from->owners, &moves->flows);
}

/*
 * The same items with groups in place of nodes. A group may thereby have several copies of one.
 * Where a node is in several groups, each item must be wholly on one node.
 */
static const struct hs_assignment *regroup(struct hs_assignment *room, const struct rollup *rollup,
                                           const struct hs_assignment *by_node, size_t count)
{
    if (!by_node)
        return NULL;
    room->copies = by_node->copies * rollup->width;
    hs_node_id *group = room->owners;
    for (const hs_node_id *node = by_node->owners; node < by_node->owners + count * by_node->copies;
         node++)
        for (size_t nth = 0; nth < rollup->width; nth++)
            *group++ = *node == HS_NO_NODE ? HS_NO_NODE : rollup->of[*node * rollup->width + nth];
    for (room->spill_count = 0; room->spill_count < by_node->spill_count; room->spill_count++) {
        struct hs_spill *spill = &room->spills[room->spill_count];
        *spill = by_node->spills[room->spill_count];
        spill->node = rollup->of[spill->node];
    }
    return room;
}

static void tally_groups(struct group_tally *by, struct batch batch)
{
    batch.now = regroup(&by->now, &by->groups->now, batch.now, batch.count);
    batch.before = regroup(&by->before, &by->groups->before, batch.before, batch.count);
    batch.start = regroup(&by->start, &by->groups->start, batch.start, batch.count);
    tally_batch(&by->tally, &batch);
}

void tally_batch(struct tally *tally, const struct batch *batch)
{
    amount items = batch->weights ? 0 : batch->count;
    for (size_t i = 0; batch->weights && i < batch->count; i++)
        items += batch->weights[i];
    tally->items += items;
    if (batch->now->copies == 1)
        add_loads(tally->held, batch);
    else
        add_copies(tally->held, batch);
    if (batch->now->copies > 1 && (tally->has_held_nodes || tally->first_copy_serves))
        count_held_copies(tally, batch);
    if (batch->before)
        compare(tally, batch, batch->before, &tally->step);
    if (batch->before && tally->has_crash)
        count_lost(tally, batch);
    if (batch->start)
        compare(tally, batch, batch->start, &tally->since_start);
    if (tally->by_group)
        tally_groups(tally->by_group, *batch);
}

static void merge_moves(struct moves *into, const struct moves *from, size_t node_count)
{
    for (size_t node = 0; node < node_count; node++) {
        into->gave[node] += from->gave[node];
        into->took[node] += from->took[node];
    }
    into->between_survivors += from->between_survivors;
    flow_merge(&into->flows, &from->flows);
}

void tally_merge(struct tally *into, const struct tally *from)
{
    for (size_t node = 0; node < into->node_count; node++) {
        into->held[node] += from->held[node];
        into->served_beyond[node] += from->served_beyond[node];
    }
    into->items += from->items;
    into->lost += from->lost;
    into->unserved += from->unserved;
    into->under_replicated += from->under_replicated;
    merge_moves(&into->step, &from->step, into->node_count);
    merge_moves(&into->since_start, &from->since_start, into->node_count);
    if (into->by_group)
        tally_merge(&into->by_group->tally, &from->by_group->tally);
}

void tally_take_state(struct tally *tally, const struct tally *added, const struct tally *removed)
{
    const struct moves *more = &added->since_start;
    const struct moves *less = &removed->since_start;
    const size_t count =
        tally->node_count < added->node_count ? tally->node_count : added->node_count;
    for (size_t node = 0; node < count; node++) {
        tally->held[node] = added->held[node] - removed->held[node];
        tally->served_beyond[node] = added->served_beyond[node] - removed->served_beyond[node];
        tally->since_start.gave[node] = more->gave[node] - less->gave[node];
        tally->since_start.took[node] = more->took[node] - less->took[node];
    }
    tally->since_start.between_survivors = more->between_survivors - less->between_survivors;
    tally->items = added->items - removed->items;
    tally->unserved = added->unserved - removed->unserved;
    tally->under_replicated = added->under_replicated - removed->under_replicated;
}

void served_shares(const struct tally *tally, double *shares)
{
    if (!tally->has_held_nodes && !tally->first_copy_serves)
        return;
    const double parts = (double)amount_sum(tally->held, tally->node_count) * COPY_PARTS;
    for (size_t node = 0; node < tally->node_count; node++) {
        if (tally->roles[node] & ROLE_HELD)
            shares[node] = 0;
        else if (tally->served_beyond[node])
            shares[node] =
                (double)(tally->held[node] * COPY_PARTS + tally->served_beyond[node]) / parts;
    }
}

amount amount_sum(const amount *amounts, size_t count)
{
    amount sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += amounts[i];
    return sum;
}
