/* Spreads the blocks of keys over threads, each with tallies of its own, and sweeps the layouts. */
#include "sim/run/key_scan.h"

#include "sim/base/parallel.h"
#include "sim/measure/space.h"
#include "sim/model/trial_rng.h"

enum {
    BLOCKS_PER_TASK = 100,
    /* The steps' own, the one before the first of them, and the one at the start. */
    MAX_PLACEMENTS = MAX_PENDING_STEPS + 2,
};

/* Where the keys of a block lie during a gradual switch. */
struct mixture {
    const struct hs_assignment *incoming, *outgoing;
    struct hs_assignment mixed;
};

/* All that one thread writes to. */
struct scan_worker {
    struct hs_assigner assigners[MAX_PLACEMENTS];
    size_t assigner_count;
    struct batch batches[MAX_PENDING_STEPS];
    struct tally tallies[MAX_PENDING_STEPS][MEASURE_COUNT];
    struct mixture now, before;
    struct key_buffer buffer;
    uint64_t hashes[HS_BLOCK];
    uint64_t requests[HS_BLOCK], weights[HS_BLOCK];
};

struct scan_job {
    const struct key_scan *scan;
    const struct pending_step *steps;
    size_t step_count;
    bool needs_requests;
    struct scan_worker *workers;
};

/*
 * Points `block` to where the worker assigns keys by `p`, and sets up an assigner the first time
 * that `p` is met. Does nothing if `p` is NULL.
 */
static bool find_assignment(struct scan_worker *worker, const struct hs_placement *p,
                            const struct key_scan *scan, const struct hs_assignment **block,
                            struct hs_arena *memory, struct hs_error *error)
{
    if (!p)
        return true;
    size_t i = 0;
    while (i < worker->assigner_count && worker->assigners[i].placement != p)
        i++;
    *block = &worker->assigners[i].block;
    if (i < worker->assigner_count)
        return true;
    worker->assigner_count++;
    return hs_assigner_init(&worker->assigners[i], p, scan->replication, &scan->weights->demand,
                            memory, error);
}

/* Points `*block` to a mixture of what it points to and of what `outgoing` assigns. */
static bool prepare_mixture(struct scan_worker *worker, struct mixture *mixture,
                            const struct hs_placement *outgoing, const struct scan_job *job,
                            const struct hs_assignment **block, struct hs_arena *memory,
                            struct hs_error *error)
{
    struct hs_assignment *mixed = &mixture->mixed;
    mixture->incoming = *block;
    mixed->copies = (*block)->copies;
    mixed->owners = hs_arena_alloc(memory, HS_BLOCK * mixed->copies, sizeof *mixed->owners, error);
    mixed->spills =
        hs_arena_alloc(memory, 2 * job->steps->placement->node_count, sizeof *mixed->spills, error);
    *block = mixed;
    return mixed->owners && mixed->spills &&
           find_assignment(worker, outgoing, job->scan, &mixture->outgoing, memory, error);
}

static void mix_block(struct mixture *mixture, const struct scan_job *job, uint64_t block)
{
    struct hs_assignment *mixed = &mixture->mixed;
    const size_t count = key_block_size(job->scan->keys.set, block);
    size_t cursors[2] = {0, 0};
    mixed->spill_count = 0;
    for (size_t key = 0; key < count; key++) {
        const bool waits =
            switch_turn(job->scan->switch_order, block * HS_BLOCK + key) > job->steps->switched;
        const struct hs_assignment *from = waits ? mixture->outgoing : mixture->incoming;
        for (size_t i = 0; i < mixed->copies; i++)
            mixed->owners[key * mixed->copies + i] =
                i < from->copies ? from->owners[key * from->copies + i] : HS_NO_NODE;
        for (size_t *at = &cursors[waits]; *at < from->spill_count && from->spills[*at].key <= key;
             ++*at)
            if (from->spills[*at].key == key)
                mixed->spills[mixed->spill_count++] = from->spills[*at];
    }
}

static bool prepare_worker(struct scan_worker *worker, const struct scan_job *job,
                           const struct pending_step *steps, struct hs_arena *memory,
                           struct hs_error *error)
{
    const size_t copies = job->scan->replication.replicas + (job->scan->replication.replicas == 0);
    for (size_t i = 0; i < job->step_count; i++) {
        const struct pending_step *step = &steps[i];
        struct batch *batch = &worker->batches[i];
        if (!find_assignment(worker, step->start, job->scan, &batch->start, memory, error) ||
            !find_assignment(worker, step->before, job->scan, &batch->before, memory, error) ||
            !find_assignment(worker, step->placement, job->scan, &batch->now, memory, error))
            return false;
        for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
            const struct tally *like = &step->tallies[measure];
            struct tally *tally = &worker->tallies[i][measure];
            if (!includes_measure(job->scan->counted, measure))
                continue;
            if (!tally_init(tally, like->node_count, like->roles, memory, error) ||
                (step->groups && !tally_add_groups(tally, step->groups, copies, memory, error)))
                return false;
            LISTED_TALLY(tally)->step.flows.limit = LISTED_TALLY(like)->step.flows.limit;
            tally->first_copy_serves = like->first_copy_serves;
        }
    }
    struct batch *first = worker->batches;
    return !steps->outgoing || (prepare_mixture(worker, &worker->now, steps->outgoing, job,
                                                &first->now, memory, error) &&
                                prepare_mixture(worker, &worker->before, steps->outgoing_before,
                                                job, &first->before, memory, error));
}

static void assign_block(struct scan_worker *worker, const struct key_scan *scan, uint64_t block)
{
    const struct hs_hasher *hashed_by = NULL;
    for (size_t i = 0; i < worker->assigner_count; i++) {
        struct hs_assigner *assigner = &worker->assigners[i];
        if (!hashed_by || !hs_hasher_equal(hashed_by, &assigner->placement->hasher)) {
            hashed_by = &assigner->placement->hasher;
            hash_key_block(scan->keys, block, hashed_by, &worker->buffer, worker->hashes);
        }
        hs_assign(assigner, worker->hashes, worker->requests,
                  key_block_size(scan->keys.set, block));
    }
}

static void tally_block(struct scan_worker *worker, const struct scan_job *job, uint64_t block)
{
    const struct key_scan *scan = job->scan;
    if (job->needs_requests)
        weigh_block(scan->weights, block, worker->requests);
    assign_block(worker, scan, block);
    if (job->steps->outgoing) {
        mix_block(&worker->now, job, block);
        mix_block(&worker->before, job, block);
    }
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        const struct measure_row *row = &measures[measure];
        if (!includes_measure(scan->counted, measure))
            continue;
        const uint64_t *weights =
            row->weigh ? row->weigh(scan->weights, block, worker->requests, worker->weights) : NULL;
        for (size_t i = 0; i < job->step_count; i++) {
            struct batch batch = worker->batches[i];
            batch.count = key_block_size(scan->keys.set, block);
            batch.weights = weights;
            batch.is_stored = row->is_stored;
            tally_batch(&worker->tallies[i][measure], &batch);
        }
    }
}

static bool run_task(void *context, size_t task, size_t worker, struct hs_error *error)
{
    (void)error;
    const struct scan_job *job = context;
    const struct key_scan *scan = job->scan;
    const uint64_t first = (uint64_t)task * BLOCKS_PER_TASK;
    const uint64_t blocks = key_block_count(scan->keys.set);
    size_t done = 0;
    for (uint64_t block = first; block < first + BLOCKS_PER_TASK && block < blocks; block++) {
        tally_block(&job->workers[worker], job, block);
        done += key_block_size(scan->keys.set, block);
    }
    scan->progress->advance(scan->progress, (double)(done * job->step_count));
    return true;
}

/* Whether any of the placements has a load bound, so that keys must be assigned in their order. */
static bool needs_order(const struct pending_step *steps, size_t count)
{
    bool in_order = steps[0].start && (hs_assigns_in_order(steps[0].start->spec) ||
                                       hs_assigns_in_order(steps[0].before->spec));
    in_order |= steps[0].outgoing && hs_assigns_in_order(steps[0].outgoing->spec);
    for (size_t i = 0; i < count; i++)
        in_order |= hs_assigns_in_order(steps[i].placement->spec);
    return in_order;
}

static void merge_and_free(struct tally *totals, struct tally *parts, measure_set counted)
{
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        if (includes_measure(counted, measure))
            tally_merge(&totals[measure], &parts[measure]);
        hs_arena_free(&LISTED_TALLY(&parts[measure])->step.flows.memory);
    }
}

static bool tally_keys(const struct key_scan *scan, struct pending_step *steps, size_t step_count,
                       struct hs_error *error)
{
    const size_t tasks = (key_block_count(scan->keys.set) + BLOCKS_PER_TASK - 1) / BLOCKS_PER_TASK;
    const bool in_order = needs_order(steps, step_count);
    const size_t useful = in_order ? 1 : tasks;
    const size_t threads = scan->threads < useful ? scan->threads : useful;

    struct hs_arena memory = {0};
    struct scan_job job = {scan, steps, step_count,
                           .needs_requests = in_order || scan->weights->skewed,
                           .workers = hs_arena_alloc(&memory, threads, sizeof *job.workers, error)};
    bool ok = job.workers != NULL;
    for (size_t w = 0; ok && w < threads; w++)
        ok = prepare_worker(&job.workers[w], &job, steps, &memory, error);
    ok = ok && parallel_for(tasks, threads, run_task, &job, error);

    for (size_t w = 0; ok && w < threads; w++)
        for (size_t i = 0; i < step_count; i++)
            merge_and_free(steps[i].tallies, job.workers[w].tallies[i], scan->counted);
    hs_arena_free(&memory);
    return ok;
}

static bool sweep_layouts(struct pending_step *step, struct hs_replication replication,
                          struct hs_error *error)
{
    const struct hs_placement *now = step->placement;
    step->space_knows_before = layouts_compare(now, step->before);
    step->space_knows_start = layouts_compare(now, step->start);
    return !now->spec->scheme->layout || step->outgoing ||
           tally_space(&step->tallies[MEASURE_SPACE], replication, now,
                       step->space_knows_before ? step->before : NULL,
                       step->space_knows_start ? step->start : NULL, error);
}

bool scan_steps(const struct key_scan *scan, struct pending_step *steps, size_t count,
                struct hs_error *error)
{
    for (size_t i = 0; i < count; i++)
        if (!sweep_layouts(&steps[i], scan->replication, error))
            return false;
    return count == 0 || scan->counted == 0 || tally_keys(scan, steps, count, error);
}
