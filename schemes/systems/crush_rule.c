/*
 * Runs a CRUSH rule. A batch of inputs goes through it in step, so that draws come many at once.
 * Lists are filtered by arithmetic, since a branch on the outcome of a draw is often mispredicted.
 */
#include "schemes/replicas.h"
#include "schemes/systems/crush_tree.h"

enum { BATCH = 512, NO_ITEM = INT32_MAX };

/* One input on its way through the rule. */
struct mapping {
    uint32_t x;
    uint32_t listed, found, emitted; /* how many are in `list`, `next` and `nodes` */
    hs_node_id *nodes;

    /* The search in one bucket of the list, which fills `picks` and `leaves`. */
    int32_t bucket;
    uint32_t places, room, picked;
    uint64_t open; /* for indep, a bit for each place that is still empty */
    uint32_t place, failures, r;
    int32_t pick;

    /* A descent. It ends on NO_ITEM in an empty bucket, and on an OSD if it misses its type. */
    uint32_t descent_r;
    int32_t at;

    int32_t *list, *next; /* the items that the step starts from, and those that it has found */
    int32_t *picks;       /* by place; the rest of `next` has their leaves, or the same items */
};

struct mapping_list {
    struct mapping *items[BATCH];
    size_t count;
};

static uint32_t type_of(const struct hs_crush_tree *tree, int32_t item)
{
    return item < 0 ? tree->branches[~item].type : 0;
}

/* Takes each mapping from the bucket that it is at down to an item of the type. */
static void descend(const struct hs_crush_tree *tree, const struct mapping_list *all, uint32_t type)
{
    struct hs_straw2_draw draws[BATCH];
    struct mapping *drawing[BATCH];
    struct mapping *const *going = all->items;
    for (size_t count = all->count; count > 0; going = drawing) {
        size_t draw_count = 0;
        for (size_t i = 0; i < count; i++) {
            struct mapping *m = going[i];
            const struct hs_crush_branch *branch = &tree->branches[~m->at];
            m->at = NO_ITEM;
            drawing[draw_count] = m;
            draws[draw_count] =
                (struct hs_straw2_draw){branch->members, branch->count, m->x, m->descent_r, 0};
            draw_count += branch->count > 0;
        }
        hs_straw2(&tree->table, tree->simd, draws, draw_count);
        count = 0;
        for (size_t i = 0; i < draw_count; i++) {
            const int32_t item = drawing[i]->at = draws[i].winner;
            drawing[count] = drawing[i];
            count += (item < 0) & (type_of(tree, item) != type);
        }
    }
}

static bool is_among(int32_t item, const int32_t *items, uint32_t count)
{
    bool found = false;
    for (uint32_t i = 0; i < count; i++)
        found |= items[i] == item;
    return found;
}

static bool is_refused(const struct hs_crush_tree *tree, uint32_t x, int32_t item)
{
    if (item < 0 || item == NO_ITEM)
        return item == NO_ITEM;
    const uint32_t reweight = tree->leaves[item].reweight;
    return reweight < HS_CRUSH_ONE &&
           (reweight == 0 || hs_crush_hash2(x, (uint32_t)item) % HS_CRUSH_ONE >= reweight);
}

/* Fills the mapping's place with its pick, and with the item that it is at. */
static void accept(const struct hs_crush_step *step, struct mapping *m)
{
    const uint32_t slot = step->is_indep ? m->place : m->picked;
    m->picks[slot] = m->pick;
    m->next[m->found + slot] = m->at;
    m->picked++;
    m->open &= ~(UINT64_C(1) << slot);
    m->failures = step->is_indep ? m->failures : step->tries; /* firstn is done with the place */
}

static uint32_t leaf_r(const struct hs_crush_step *step, const struct mapping *m, uint32_t failures)
{
    if (step->is_indep)
        return m->place + m->r + m->places * failures;
    return (step->vary_r ? m->r >> (step->vary_r - 1) : 0) + (step->stable ? 0 : m->picked) +
           failures;
}

/* Looks for an OSD below each mapping's pick. Those that find none are left in the list. */
static void find_leaves(const struct hs_crush_tree *tree, const struct hs_crush_step *step,
                        struct mapping_list *seeking)
{
    for (uint32_t failures = 0; failures < step->leaf_tries && seeking->count > 0; failures++) {
        const size_t count = seeking->count;
        for (size_t i = 0; i < count; i++) {
            struct mapping *m = seeking->items[i];
            m->at = m->pick;
            m->descent_r = leaf_r(step, m, failures);
        }
        descend(tree, seeking, 0);
        seeking->count = 0;
        for (size_t i = 0; i < count; i++) {
            struct mapping *m = seeking->items[i];
            if (is_refused(tree, m->x, m->at) ||
                (!step->is_indep && is_among(m->at, m->next + m->found, m->room)))
                seeking->items[seeking->count++] = m;
            else
                accept(step, m);
        }
    }
}

/* Makes one try for the current place of each mapping. */
static void try_places(const struct hs_crush_tree *tree, const struct hs_crush_step *step,
                       const struct mapping_list *searching)
{
    struct mapping_list fresh;
    fresh.count = 0;
    for (size_t i = 0; i < searching->count; i++) {
        struct mapping *m = searching->items[i];
        m->at = m->bucket;
        m->descent_r = m->r = m->place + m->failures * (step->is_indep ? m->places : 1);
    }
    descend(tree, searching, step->type);
    for (size_t i = 0; i < searching->count; i++) {
        struct mapping *m = searching->items[i];
        m->pick = m->at;
        fresh.items[fresh.count] = m;
        if (m->pick != NO_ITEM && type_of(tree, m->pick) != step->type) {
            /* An OSD that has no ancestor of the type ends the tries for this place. */
            m->at = NO_ITEM;
            if (step->is_indep)
                accept(step, m);
            else
                m->failures = step->tries;
        } else if (!is_refused(tree, m->x, m->pick)) {
            fresh.count += !is_among(m->pick, m->picks, m->room);
        }
    }
    if (step->to_leaf && step->type > 0)
        find_leaves(tree, step, &fresh);
    else
        for (size_t i = 0; i < fresh.count; i++)
            accept(step, fresh.items[i]);
}

/* firstn spends its tries on one place after another, and indep on all empty places in turn. */
static bool has_next_try(const struct hs_crush_step *step, struct mapping *m)
{
    if (step->is_indep) {
        const uint64_t later = m->open & ~UINT64_C(1) << m->place;
        const uint64_t again = m->open & -(uint64_t)(later == 0);
        m->failures += later == 0;
        m->place = (uint32_t)__builtin_ctzll(later | again | UINT64_C(1) << 63);
        return (m->open != 0) & (m->failures < step->tries);
    }
    const uint32_t moves_on = ++m->failures >= step->tries;
    m->place += moves_on;
    m->failures *= 1 - moves_on;
    return (m->picked < m->room) & (m->place < m->places);
}

/* False if the mapping has no bucket at this index of its list, or no room for its picks. */
static bool start_search(const struct hs_crush_step *step, struct mapping *m, uint32_t index,
                         uint32_t size)
{
    const int32_t places = step->count + (step->count > 0 ? 0 : (int32_t)size);
    if (index >= m->listed || m->list[index] >= 0 || places <= 0 || m->found == size)
        return false;
    m->bucket = m->list[index];
    m->places = (uint32_t)places;
    m->room = m->places < size - m->found ? m->places : size - m->found;
    m->picked = m->place = m->failures = 0;
    m->open = UINT64_MAX >> (64 - m->room);
    for (uint32_t i = 0; i < m->room; i++)
        m->picks[i] = m->next[m->found + i] = NO_ITEM;
    return true;
}

/* Searches the bucket at this index of each mapping's list. */
static void choose(const struct hs_crush_tree *tree, const struct hs_crush_step *step,
                   const struct mapping_list *batch, uint32_t index, uint32_t size)
{
    struct mapping_list searching = {.count = 0};
    for (size_t i = 0; i < batch->count; i++)
        if (start_search(step, batch->items[i], index, size))
            searching.items[searching.count++] = batch->items[i];
    const struct mapping_list started = searching;
    while (searching.count > 0) {
        try_places(tree, step, &searching);
        const size_t count = searching.count;
        searching.count = 0;
        for (size_t i = 0; i < count; i++) {
            struct mapping *m = searching.items[searching.count] = searching.items[i];
            searching.count += has_next_try(step, m);
        }
    }
    for (size_t i = 0; i < started.count; i++)
        started.items[i]->found +=
            step->is_indep ? started.items[i]->room : started.items[i]->picked;
}

static void finish_step(const struct hs_crush_tree *tree, const struct hs_crush_step *step,
                        struct mapping *m, uint32_t size)
{
    int32_t *found = m->next;
    m->next = m->list;
    m->list = found;
    m->listed = m->found;
    m->found = 0;
    for (uint32_t i = 0; step->emits && i < m->listed && m->emitted < size; i++)
        m->nodes[m->emitted++] =
            found[i] < 0 || found[i] == NO_ITEM ? HS_NO_NODE : tree->leaves[found[i]].node;
}

static void run_batch(const struct hs_crush_tree *tree, const struct mapping_list *batch,
                      uint32_t size)
{
    const struct hs_crush_rule *rule = tree->rule;
    for (const struct hs_crush_step *step = rule->steps; step < rule->steps + rule->step_count;
         step++) {
        for (size_t i = 0; step->take && i < batch->count; i++) {
            batch->items[i]->list[0] = step->take;
            batch->items[i]->listed = 1;
        }
        for (uint32_t index = 0; index < (step->take ? 1 : size); index++)
            choose(tree, step, batch, index, size);
        for (size_t i = 0; i < batch->count; i++)
            finish_step(tree, step, batch->items[i], size);
    }
}

static void close_holes(const struct mapping *m, size_t size)
{
    size_t kept = 0;
    for (size_t i = 0; i < m->emitted; i++)
        if (m->nodes[i] != HS_NO_NODE)
            m->nodes[kept++] = m->nodes[i];
    while (kept < size)
        m->nodes[kept++] = HS_NO_NODE;
}

void hs_crush_run(const struct hs_crush_tree *tree, const uint32_t *inputs, size_t count,
                  size_t size, hs_node_id *nodes)
{
    enum { FULL_BATCH_SIZE = 8 }; /* for larger sizes, fewer inputs share the room for items */
    struct mapping mappings[BATCH];
    int32_t items[BATCH * FULL_BATCH_SIZE * 3];
    struct mapping_list batch;
    const size_t most = size > FULL_BATCH_SIZE ? (size_t)BATCH * FULL_BATCH_SIZE / size : BATCH;
    for (size_t done = 0; done < count; done += batch.count) {
        batch.count = count - done < most ? count - done : most;
        for (size_t i = 0; i < batch.count; i++) {
            struct mapping *m = batch.items[i] = &mappings[i];
            m->x = inputs[done + i];
            m->listed = m->found = m->emitted = 0;
            m->nodes = nodes + (done + i) * size;
            m->list = items + 3 * i * size;
            m->next = m->list + size;
            m->picks = m->next + size;
        }
        run_batch(tree, &batch, (uint32_t)size);
        for (size_t i = 0; i < batch.count; i++)
            close_holes(&mappings[i], size);
    }
}
