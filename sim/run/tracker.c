/*
 * Finds the groups of keys that a change can move, places them again, and tallies the difference.
 */
#include "sim/run/tracker.h"

#include <stdlib.h>
#include <string.h>

/* The groups whose walk has met one node. A group may be there twice, or no longer reach it. */
struct group_list {
    uint32_t *groups;
    size_t count, capacity;
};

struct group_state {
    uint32_t depth; /* how many of its first candidates have it in their lists */
    uint32_t move;  /* the number of the latest move that handled it */
};

/* Groups that wait to be placed and tallied together. */
struct block {
    size_t count;
    uint32_t groups[HS_BLOCK];
    uint64_t weights[HS_BLOCK];
    struct hs_assignment now, before, start;
};

struct tracker {
    const struct hs_placement *superset;
    const struct node_versions *versions;
    struct key_groups groups;
    measure_set tallied;

    /* These go by version. */
    struct hs_replicator replicator;
    enum hs_node_state *states;
    struct group_list *lists;

    /* These go by group. Owners are machines, `copies` for each group. */
    struct group_state *group_states;
    hs_node_id *owners, *start_owners;

    /*
     * A group's owners are tallied in `added` when it gets them, and in `removed` when it loses
     * them. The present state is the difference.
     */
    struct tally added[MEASURE_COUNT], removed[MEASURE_COUNT];

    /* By machine: ROLE_HELD or 0, after and before a move. Those two tallies go by them. */
    role_set *held, *held_before;

    uint32_t moves;
    bool out_of_memory;
    struct block block;
    struct hs_arena memory;
};

static void append(struct tracker *tracker, hs_node_id version, uint32_t group)
{
    struct group_list *list = &tracker->lists[version];
    if (list->count == list->capacity) {
        const size_t capacity = list->capacity + list->capacity / 2 + 16;
        uint32_t *groups = realloc(list->groups, capacity * sizeof *groups);
        tracker->out_of_memory |= !groups;
        if (!groups)
            return;
        *list = (struct group_list){groups, list->count, capacity};
    }
    list->groups[list->count++] = group;
}

/* One group's candidates that are up. */
struct live_walk {
    struct hs_candidates candidates;
    struct tracker *tracker;
    uint32_t group, depth;
    struct hs_walk walk;
};

/* Enters the group in the list of each node that it meets for the first time, up or down. */
static hs_node_id next_live(struct hs_candidates *candidates, bool is_first)
{
    struct live_walk *live = (struct live_walk *)candidates;
    struct tracker *tracker = live->tracker;
    struct group_state *state = &tracker->group_states[live->group];
    if (is_first) {
        live->walk = (struct hs_walk){.hash = tracker->groups.items[live->group].hash};
        live->depth = 0;
    }
    for (;;) {
        const hs_node_id version =
            tracker->superset->spec->scheme->walk(tracker->superset, &live->walk);
        if (version == HS_NO_NODE)
            return version;
        if (++live->depth > state->depth) {
            state->depth = live->depth;
            append(tracker, version, live->group);
        }
        if (tracker->states[version] == HS_UP)
            return version;
    }
}

static void place_group(struct tracker *tracker, uint32_t group, hs_node_id *owners)
{
    struct live_walk walk = {{next_live}, tracker, .group = group};
    hs_replicate_among(&tracker->replicator, &walk.candidates, owners);
    for (size_t copy = 0; copy < tracker->replicator.copies; copy++)
        if (owners[copy] != HS_NO_NODE)
            owners[copy] = tracker->versions->machines[owners[copy]];
}

static void weigh_groups(struct tracker *tracker, enum measure measure)
{
    struct block *block = &tracker->block;
    for (size_t i = 0; i < block->count; i++)
        block->weights[i] = tracker->groups.items[block->groups[i]].weights[measure];
}

/* Places the waiting groups again, and tallies them. `tallies` is as for tracker_move(). */
static void move_block(struct tracker *tracker, struct tally *tallies)
{
    struct block *block = &tracker->block;
    const size_t copies = tracker->replicator.copies;
    for (size_t i = 0; i < block->count; i++) {
        const size_t first = block->groups[i] * copies;
        place_group(tracker, block->groups[i], block->now.owners + i * copies);
        for (size_t copy = 0; copy < copies; copy++) {
            block->start.owners[i * copies + copy] = tracker->start_owners[first + copy];
            block->before.owners[i * copies + copy] = tracker->owners[first + copy];
            tracker->owners[first + copy] = block->now.owners[i * copies + copy];
        }
    }
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        if (!includes_measure(tracker->tallied, measure))
            continue;
        weigh_groups(tracker, measure);
        struct batch batch = {block->count, block->weights, &block->now, .start = &block->start};
        tally_batch(&tracker->added[measure], &batch);
        batch.now = &block->before;
        tally_batch(&tracker->removed[measure], &batch);
        batch = (struct batch){block->count, block->weights, &block->now, .before = &block->before};
        if (tallies)
            tally_batch(&tallies[measure], &batch);
    }
    block->count = 0;
}

/* Moves each group in the node's list, unless this move has handled it already. */
static void move_groups_of(struct tracker *tracker, hs_node_id version, struct tally *tallies)
{
    struct block *block = &tracker->block;
    for (size_t i = 0; i < tracker->lists[version].count; i++) {
        const uint32_t group = tracker->lists[version].groups[i];
        if (tracker->group_states[group].move == tracker->moves)
            continue;
        tracker->group_states[group].move = tracker->moves;
        block->groups[block->count++] = group;
        if (block->count == HS_BLOCK)
            move_block(tracker, tallies);
    }
}

/* Takes over from a step's tally which nodes are held. With one copy, their loads say it all. */
static void note_held_nodes(struct tracker *tracker, const struct tally *step)
{
    const size_t machines = tracker->versions->machine_count;
    if (tracker->replicator.copies == 1)
        return;
    memcpy(tracker->held_before, tracker->held, machines * sizeof *tracker->held);
    if (!step)
        return;
    for (size_t machine = 0; machine < machines; machine++)
        tracker->held[machine] = machine < step->node_count ? step->roles[machine] & ROLE_HELD : 0;
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        tracker->added[measure].has_held_nodes |= step->has_held_nodes;
        tracker->removed[measure].has_held_nodes |= step->has_held_nodes;
    }
}

/* Keys that are lost, or a copy short, must be counted even if they do not move. */
static bool needs_recount(const struct tracker *tracker, const struct tally *step,
                          hs_node_id machine)
{
    return tracker->held[machine] != tracker->held_before[machine] ||
           (step && step->has_crash && machine < step->node_count &&
            step->roles[machine] & ROLE_JUST_CRASHED);
}

bool tracker_move(struct tracker *tracker, const enum hs_node_state *states,
                  struct tally tallies[MEASURE_COUNT], struct hs_error *error)
{
    const size_t zones_before = tracker->replicator.zones;
    hs_replicator_count_zones(&tracker->replicator, states);
    const bool moves_all = tracker->replicator.zones != zones_before;

    enum hs_node_state *before = tracker->states + tracker->versions->count;
    memcpy(before, tracker->states, tracker->versions->count * sizeof *before);
    memcpy(tracker->states, states, tracker->versions->count * sizeof *states);
    note_held_nodes(tracker, tallies);
    tracker->moves++;
    for (hs_node_id version = 0; version < tracker->versions->count; version++)
        if (moves_all || (before[version] == HS_UP) != (states[version] == HS_UP) ||
            needs_recount(tracker, tallies, tracker->versions->machines[version]))
            move_groups_of(tracker, version, tallies);
    move_block(tracker, tallies);

    for (enum measure measure = 0; tallies && measure < MEASURE_COUNT; measure++)
        if (includes_measure(tracker->tallied, measure))
            tally_take_state(&tallies[measure], &tracker->added[measure],
                             &tracker->removed[measure]);
    return !tracker->out_of_memory || hs_out_of_memory(error);
}

/*
 * Gives the block's groups, from number `first` on, their owners at the start. With one copy it
 * uses a block lookup, which is much faster, and walks only where that finds a node that is not up.
 */
static void place_first_time(struct tracker *tracker, uint32_t first, hs_node_id *owners)
{
    struct block *block = &tracker->block;
    const size_t copies = tracker->replicator.copies;
    uint64_t hashes[HS_BLOCK];
    for (uint32_t i = 0; i < block->count; i++) {
        block->groups[i] = first + i;
        hashes[i] = tracker->groups.items[first + i].hash;
    }
    if (copies == 1)
        hs_lookup(tracker->superset, hashes, block->count, owners);
    for (uint32_t i = 0; i < block->count; i++) {
        if (copies > 1 || tracker->states[owners[i]] != HS_UP) {
            place_group(tracker, first + i, owners + i * copies);
            continue;
        }
        tracker->group_states[first + i].depth = 1;
        append(tracker, owners[i], first + i);
        owners[i] = tracker->versions->machines[owners[i]];
    }
}

static void place_all(struct tracker *tracker)
{
    struct block *block = &tracker->block;
    const size_t copies = tracker->replicator.copies;
    const size_t count = tracker->groups.count;
    for (size_t first = 0; first < count; first += HS_BLOCK) {
        block->count = count - first < HS_BLOCK ? count - first : HS_BLOCK;
        const struct hs_assignment now = {tracker->owners + first * copies, .copies = copies};
        place_first_time(tracker, (uint32_t)first, now.owners);
        for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
            if (!includes_measure(tracker->tallied, measure))
                continue;
            weigh_groups(tracker, measure);
            tally_batch(&tracker->added[measure],
                        &(struct batch){block->count, block->weights, .now = &now});
        }
    }
    block->count = 0;
    memcpy(tracker->start_owners, tracker->owners, count * copies * sizeof *tracker->owners);
}

static bool allocate(struct tracker *tracker, struct hs_error *error)
{
    struct hs_arena *memory = &tracker->memory;
    const size_t copies = tracker->replicator.copies;
    const size_t groups = tracker->groups.count;
    const size_t machines = tracker->versions->machine_count;
    tracker->held = hs_arena_alloc(memory, machines, sizeof *tracker->held, error);
    tracker->held_before = hs_arena_alloc(memory, machines, sizeof *tracker->held_before, error);
    hs_node_id *block = hs_arena_alloc(memory, (size_t)3 * HS_BLOCK, copies * sizeof *block, error);
    /* The second half holds the states before a move. */
    tracker->states =
        hs_arena_alloc(memory, 2 * tracker->versions->count, sizeof *tracker->states, error);
    tracker->lists =
        hs_arena_alloc(memory, tracker->versions->count, sizeof *tracker->lists, error);
    tracker->group_states = hs_arena_alloc(memory, groups, sizeof *tracker->group_states, error);
    tracker->owners = hs_arena_alloc(memory, groups, copies * sizeof(hs_node_id), error);
    tracker->start_owners = hs_arena_alloc(memory, groups, copies * sizeof(hs_node_id), error);
    if (!tracker->held || !tracker->held_before || !block || !tracker->states || !tracker->lists ||
        !tracker->group_states || !tracker->owners || !tracker->start_owners)
        return false;

    tracker->block.now = (struct hs_assignment){block, .copies = copies};
    tracker->block.before = (struct hs_assignment){block + HS_BLOCK * copies, .copies = copies};
    tracker->block.start = (struct hs_assignment){block + HS_BLOCK * copies * 2, .copies = copies};
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        if (!tally_init(&tracker->added[measure], machines, tracker->held, memory, error) ||
            !tally_init(&tracker->removed[measure], machines, tracker->held_before, memory, error))
            return false;
    return true;
}

struct tracker *tracker_new(const struct hs_placement *superset,
                            const struct node_versions *versions, const enum hs_node_state *states,
                            const struct cell *cell, const struct trial_setup *setup,
                            struct hs_error *error)
{
    struct tracker *tracker = calloc(1, sizeof *tracker);
    if (!tracker) {
        (void)hs_out_of_memory(error);
        return NULL;
    }
    tracker->superset = superset;
    tracker->versions = versions;
    const struct hs_scheme *scheme = superset->spec->scheme;
    const struct hs_layout layout =
        scheme->layout ? scheme->layout(superset) : (struct hs_layout){0};
    const measure_set counted = counted_measures(cell);
    tracker->tallied = counted | (measure_set)(scheme->layout != NULL) << MEASURE_SPACE;
    if (hs_replicator_init(&tracker->replicator, superset, cell->replication, &tracker->memory,
                           error) &&
        group_keys(&tracker->groups, setup, counted, &superset->hasher,
                   scheme->layout ? &layout : NULL, &tracker->memory, error) &&
        allocate(tracker, error)) {
        for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
            tracker->added[measure].first_copy_serves =
                tracker->removed[measure].first_copy_serves = cell->traffic != NULL;
        memcpy(tracker->states, states, versions->count * sizeof *states);
        hs_replicator_count_zones(&tracker->replicator, states);
        place_all(tracker);
        if (!tracker->out_of_memory)
            return tracker;
        (void)hs_out_of_memory(error);
    }
    tracker_free(tracker);
    return NULL;
}

void tracker_free(struct tracker *tracker)
{
    if (!tracker)
        return;
    for (size_t version = 0; tracker->lists && version < tracker->versions->count; version++)
        free(tracker->lists[version].groups);
    hs_arena_free(&tracker->memory);
    free(tracker);
}
