/* Turns the advice into a small experiment, and runs that into a result folder. */
#include "sim/cli/advice_folder.h"

#include <math.h>
#include <stdlib.h>

#include "sim/advise/variants.h"
#include "sim/cli/console.h"
#include "sim/cli/query_output.h"

/* The sweep goes up to the advised count in this many even steps. */
enum { SWEEP_STEPS = 10 };

/* Adds a cell with `count` virtual nodes, if that is more than the cells so far have. */
static bool add_count(struct experiment *sweep, struct cell *cells, const struct cell *advised,
                      uint64_t count, struct hs_arena *memory, struct hs_error *error)
{
    struct cell *cell = &cells[sweep->cell_count];
    if (count <= (cell == cells ? 0 : strtoull(cell[-1].labels[0], NULL, 10)))
        return true;
    *cell = *advised;
    cell->labels = hs_arena_alloc(memory, 1, sizeof *cell->labels, error);
    if (!cell->labels)
        return false;
    cell->labels[0] = hs_arena_printf(memory, error, "%llu", (unsigned long long)count);
    sweep->cell_count++;
    return cell->labels[0] && change_option(&cell->spec, sweep->columns[0], cell->labels[0], error);
}

static bool sweep_virtual_nodes(struct experiment *experiment, const struct proposal *advice,
                                struct hs_arena *memory, struct hs_error *error)
{
    struct cell advised = experiment->cells[0];
    advised.spec = advice->variant.spec;
    struct cell *cells = hs_arena_alloc(memory, SWEEP_STEPS, sizeof *cells, error);
    *experiment = (struct experiment){&advice->remedy->option, 1, cells, 0};
    bool ok = cells != NULL;
    for (uint64_t step = 1; ok && step <= SWEEP_STEPS; step++)
        ok = add_count(experiment, cells, &advised, advice->value * step / SWEEP_STEPS, memory,
                       error);
    return ok;
}

static bool compare_with_today(struct experiment *experiment, const struct variant *variant,
                               struct hs_arena *memory, struct hs_error *error)
{
    static const char *const columns[] = {"plan"};
    struct cell *cells = hs_arena_alloc(memory, 2, sizeof *cells, error);
    const char **labels = hs_arena_alloc(memory, 2, sizeof *labels, error);
    struct node_set *nodes = hs_arena_alloc(memory, 1, sizeof *nodes, error);
    if (!cells || !labels || !nodes)
        return false;
    *nodes = (struct node_set){.nodes = variant->nodes, .count = variant->node_count};
    if (variant->node_count == experiment->cells->nodes->count)
        nodes->addresses = experiment->cells->nodes->addresses;
    for (size_t i = 0; i < 2; i++) {
        labels[i] = i == 0 ? "today" : "advised";
        cells[i] = experiment->cells[0];
        cells[i].labels = &labels[i];
    }
    cells[1].spec = variant->spec;
    cells[1].nodes = nodes;
    *experiment = (struct experiment){columns, 1, cells, 2};
    return true;
}

/* Whether a run of the variant's spec and nodes gives the very figures that the advice quotes. */
static bool can_be_run(const struct proposal *advice)
{
    const struct variant *variant = &advice->variant;
    return advice->outcome.draws == 0 && !variant->keys && !variant->keeps_fair_shares &&
           advice->remedy->kind != REMEDY_REBALANCE;
}

static bool plan_experiment(struct experiment *experiment, const struct tuning *tuning,
                            struct hs_arena *memory, struct hs_error *error)
{
    const struct proposal *advice = tuning->remedies.items;
    if (tuning->remedies.count == 0)
        return true;
    if (!can_be_run(advice)) {
        print_notice(NOTICE_WARNING, "this remedy has no chart; the report shows today's cluster");
        return true;
    }
    return fewest_virtual_nodes(tuning)
               ? sweep_virtual_nodes(experiment, advice, memory, error)
               : compare_with_today(experiment, &advice->variant, memory, error);
}

bool write_advice_folder(const struct query *query, struct arguments *arguments,
                         const struct tuning *tuning, struct hs_error *error)
{
    struct query shown = {.experiment = query->experiment, .machine = query->machine};
    struct query_output output = {"advise", "What keeps the busiest node under the limit?",
                                  .limits = {{{&step_metrics[METRIC_PEAK], tuning->goal.peak}}, 1}};
    fflush(stdout);
    const bool ok = plan_experiment(&shown.experiment, tuning, &arguments->memory, error) &&
                    run_query_with_output(&shown, arguments, &output, error);
    query_output_free(&output);
    return ok;
}
