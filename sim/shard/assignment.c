/* The heap of shards by their work so far. */
#include "sim/shard/assignment.h"

#include "sim/run/estimate.h"

/*
 * Ties are broken pseudo-randomly. In plain rotation, a sweep whose cells differ in a cost that the
 * estimate does not see would give all its costly cells to the same shard.
 */
struct shard_load {
    double work;
    uint64_t tie_break;
    size_t shard;
};

/*
 * The work in one trial. Shards that users already have were assigned by this formula, so it must
 * stay as it is even if the engine's own estimates change.
 */
static double trial_weight(const struct cell *cell)
{
    const double step = (double)cell->keys->count + 1000 * (double)cell->nodes->count;
    const struct traffic *t = cell->traffic;
    const double plays = cell_steps(cell) > 1 || cell->scenario.event_count > 0 ? 2 : 1;
    const double requests =
        t ? (double)(first_request_at(t, t->duration) - first_request_at(t, -t->least_warmup)) : 0;
    return cell_steps(cell) * step + 6 * (plays * requests);
}

bool shard_assignment_init(struct shard_assignment *assignment, size_t shards,
                           struct hs_arena *memory, struct hs_error *error)
{
    *assignment = (struct shard_assignment){
        hs_arena_alloc(memory, shards, sizeof *assignment->loads, error), .count = shards};
    for (size_t i = 0; assignment->loads && i < shards; i++)
        assignment->loads[i] = (struct shard_load){0, i, i};
    return assignment->loads != NULL;
}

static bool comes_first(const struct shard_load *a, const struct shard_load *b)
{
    return a->work != b->work ? a->work < b->work : a->tie_break < b->tie_break;
}

size_t assign_trial(struct shard_assignment *assignment, const struct cell *cell)
{
    struct shard_load *loads = assignment->loads;
    const struct shard_load load = {loads[0].work + trial_weight(cell),
                                    hs_redraw(0, ++assignment->assigned), loads[0].shard};
    size_t at = 0;
    for (size_t child = 1; child < assignment->count; child = 2 * at + 1) {
        child += child + 1 < assignment->count && comes_first(&loads[child + 1], &loads[child]);
        if (!comes_first(&loads[child], &load))
            break;
        loads[at] = loads[child];
        at = child;
    }
    loads[at] = load;
    return load.shard;
}
