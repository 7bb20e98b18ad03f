/* Trials run in rounds: enough to keep the threads busy, and few enough to hold their results. */
#include "sim/run/engine.h"

#include <math.h>
#include <string.h>

#include "sim/base/parallel.h"
#include "sim/run/estimate.h"

enum { TRIALS_PER_THREAD = 256, ROUND_BYTES = 32 << 20 };

struct trial_task {
    const struct cell *cell;
    size_t trial;
    bool done;
};

struct round {
    struct trial_task *tasks;
    struct trial_result *results;
    size_t count;
    const struct cell *cells; /* the experiment's */
    struct machine each;      /* what one trial may use */
    struct hs_arena memory;
};

static bool open_round(struct round *round, size_t room, struct hs_error *error)
{
    *round = (struct round){0};
    round->tasks = hs_arena_alloc(&round->memory, room, sizeof *round->tasks, error);
    round->results = hs_arena_alloc(&round->memory, room, sizeof *round->results, error);
    return round->tasks && round->results;
}

static void close_round(struct round *round)
{
    for (size_t i = 0; i < round->count; i++)
        trial_result_free(&round->results[i]);
    hs_arena_free(&round->memory);
}

static bool run_task(void *context, size_t index, size_t worker, struct hs_error *error)
{
    (void)worker;
    struct round *round = context;
    struct trial_task *task = &round->tasks[index];
    struct trial_result *result = &round->results[index];
    struct machine machine = round->each;
    if (machine.rates)
        machine.rates += task->cell - round->cells;
    task->done = task->done || run_trial(task->cell, task->trial, &machine, result, error);
    if (!task->done)
        trial_result_free(result);
    return task->done;
}

/*
 * Runs the round's unfinished trials. With more threads than trials, each trial gets several for
 * its keys.
 */
static bool run_on(struct round *round, size_t threads, struct hs_error *error)
{
    round->each.threads = 1;
    while (round->each.threads < threads && round->each.threads * round->count < threads)
        round->each.threads++;
    return parallel_for(round->count, threads, run_task, round, error);
}

/* Runs the round. If memory runs out, the unfinished trials are tried again on half the threads. */
static bool run_round(struct round *round, const struct machine *machine, struct hs_error *error)
{
    round->each = *machine;
    for (size_t threads = machine->threads; !run_on(round, threads, error); threads /= 2) {
        if (error->kind != HS_ERROR_SYSTEM || !strstr(error->message, "out of memory"))
            return false;
        if (threads == 1) {
            hs_error_append(
                error,
                ", even with one trial at a time; use fewer nodes, points, steps or cached keys");
            return false;
        }
    }
    return true;
}

static bool load_round(struct round *round, const struct machine *machine, struct hs_error *error)
{
    for (size_t i = 0; i < round->count; i++) {
        round->results[i].spooled_loads.folder = machine->scratch;
        if (!machine->store->load(machine->store, round->tasks[i].cell, &round->results[i], error))
            return false;
    }
    return true;
}

/* Roughly the memory that a task's result holds until it is handed over. */
static double result_bytes(const struct trial_task *task)
{
    const struct cell *cell = task->cell;
    const double steps = cell_steps(cell);
    const double loads = steps * (double)cell->nodes->count * sizeof(struct node_load);
    return steps * sizeof(struct step_result) +
           (double)count_windows(cell->traffic) * sizeof(struct window) +
           (task->trial == 0 ? fmin(loads, SPOOL_MEMORY) : 0);
}

/* Goes through all the trials of an experiment. */
struct picker {
    struct trial_filter *filter;
    struct trial_task next;
    const struct cell *end;
};

/*
 * Fills the round with the next trials, up to `room` of them or until their results would take
 * ROUND_BYTES. However large the results are, it has a trial for each thread if there are that
 * many.
 */
static void pick_round(struct picker *picker, struct round *round, size_t room, size_t threads)
{
    struct trial_task *next = &picker->next;
    double bytes = 0;
    while (next->cell < picker->end && round->count < room &&
           (bytes < ROUND_BYTES || round->count % threads != 0)) {
        if (!picker->filter || picker->filter->wants_next(picker->filter, next->cell)) {
            round->tasks[round->count++] = *next;
            bytes += result_bytes(next);
        }
        if (++next->trial == cell_trials(next->cell))
            *next = (struct trial_task){.cell = next->cell + 1};
    }
}

bool run_trials(const struct experiment *experiment, struct trial_filter *filter,
                const struct machine *machine, trial_fn *take, void *context,
                struct hs_error *error)
{
    const size_t room = machine->store ? 1 : TRIALS_PER_THREAD * machine->threads;
    struct picker picker = {
        filter, {.cell = experiment->cells}, experiment->cells + experiment->cell_count};
    bool ok = true;
    while (ok && picker.next.cell < picker.end) {
        struct round round;
        ok = open_round(&round, room, error);
        round.cells = experiment->cells;
        pick_round(&picker, &round, ok ? room : 0, machine->threads);
        ok = ok && (machine->store ? load_round(&round, machine, error)
                                   : run_round(&round, machine, error));
        for (size_t i = 0; ok && i < round.count; i++)
            ok = take(context, round.tasks[i].cell, round.tasks[i].trial, &round.results[i], error);
        close_round(&round);
    }
    return ok;
}

/* Holds on to a cell's trials until it has them all. */
struct collector {
    struct observer observer;
    struct trial_result *trials;
    size_t count;
    struct hs_arena memory;
};

static void empty_collector(struct collector *collector)
{
    for (size_t i = 0; i < collector->count; i++)
        trial_result_free(&collector->trials[i]);
    hs_arena_free(&collector->memory);
    collector->count = 0;
}

static bool collect_trial(void *context, const struct cell *cell, size_t number,
                          struct trial_result *result, struct hs_error *error)
{
    struct collector *collector = context;
    const size_t trials = cell_trials(cell);
    if (number == 0)
        collector->trials = hs_arena_alloc(&collector->memory, trials, sizeof *result, error);
    if (!collector->trials)
        return false;
    collector->trials[collector->count++] = *result;
    *result = (struct trial_result){0};
    if (collector->count < trials)
        return true;
    const struct cell_result whole = {cell, collector->trials, trials};
    const bool ok = collector->observer.take(collector->observer.context, &whole, error);
    empty_collector(collector);
    return ok;
}

bool run_experiment(const struct experiment *experiment, const struct machine *machine,
                    result_fn *take, void *context, struct hs_error *error)
{
    struct collector collector = {.observer = {take, context}};
    const bool ok = run_trials(experiment, NULL, machine, collect_trial, &collector, error);
    empty_collector(&collector);
    return ok;
}
