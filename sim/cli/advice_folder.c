/* Turns the advice into a small experiment, and runs that into a result folder. */
#include "sim/cli/advice_folder.h"

#include <stdlib.h>

#include "sim/advise/variants.h"
#include "sim/cli/console.h"
#include "sim/cli/query_output.h"

/* The sweep goes up to the advised count in this many even steps. */
enum { SWEEP_STEPS = 10 };

static bool sweep_virtual_nodes(struct experiment *experiment, const struct proposal *advice,
                                struct hs_arena *memory, struct hs_error *error)
{
    const struct cell today = experiment->cells[0];
    struct cell *cells = hs_arena_alloc(memory, SWEEP_STEPS, sizeof *cells, error);
    const char **labels = hs_arena_alloc(memory, SWEEP_STEPS, sizeof *labels, error);
    const uint64_t steps = advice->value < SWEEP_STEPS ? advice->value : SWEEP_STEPS;
    *experiment = (struct experiment){&advice->remedy->option, 1, cells, steps};
    bool ok = cells && labels;
    for (uint64_t i = 0; ok && i < steps; i++) {
        cells[i] = today;
        cells[i].spec = advice->variant.spec;
        cells[i].labels = &labels[i];
        labels[i] = hs_arena_printf(memory, error, "%llu",
                                    (unsigned long long)(advice->value * (i + 1) / steps));
        ok = labels[i] && change_option(&cells[i].spec, advice->remedy->option, labels[i], error);
    }
    return ok;
}

/* Where the new weights only steer the scheme, the nodes' sizes become their capacities. */
static bool compare_with_today(struct experiment *experiment, const struct variant *variant,
                               struct hs_arena *memory, struct hs_error *error)
{
    static const char *const columns[] = {"plan"};
    const struct node_set *today = experiment->cells->nodes;
    struct cell *cells = hs_arena_alloc(memory, 2, sizeof *cells, error);
    const char **labels =
        hs_arena_copy(memory, (const char *[]){"today", "advised"}, 2, sizeof *labels, error);
    struct node_set *nodes = hs_arena_alloc(memory, 1, sizeof *nodes, error);
    double *sizes = hs_arena_alloc(memory, variant->node_count, sizeof *sizes, error);
    if (!cells || !labels || !nodes || !sizes)
        return false;
    for (size_t i = 0; i < variant->node_count; i++)
        sizes[i] = i >= today->count
                       ? variant->nodes[i].weight * sizes[0] / variant->nodes[0].weight
                   : today->capacities ? today->capacities[i]
                                       : today->nodes[i].weight;
    *nodes = (struct node_set){
        .nodes = variant->nodes,
        .count = variant->node_count,
        .addresses = variant->node_count == today->count ? today->addresses : NULL,
        .capacities = today->capacities || variant->keeps_fair_shares ? sizes : NULL,
        .capacity_unit = today->capacities ? today->capacity_unit : UNIT_COUNT};
    for (size_t i = 0; i < 2; i++) {
        cells[i] = experiment->cells[0];
        cells[i].labels = &labels[i];
    }
    cells[1].spec = variant->spec;
    cells[1].nodes = nodes;
    cells[1].keys = variant->keys ? variant->keys : cells[1].keys;
    *experiment = (struct experiment){columns, 1, cells, 2};
    return true;
}

void adopt_explanation(struct run_facts *facts, struct explanation *e)
{
    facts->headline = e->answer.headline;
    facts->scenario = e->answer.scenario;
    facts->notes =
        (struct sentences){e->answer.notes + e->doubt_notes, e->answer.note_count - e->doubt_notes};
}

bool write_advice_folder(const struct query *query, struct arguments *arguments,
                         const struct tuning *tuning, struct explanation *e, struct hs_error *error)
{
    struct query shown = *query;
    struct query_output output = {"advise", "What keeps the busiest node under the limit?",
                                  .limits = {{{&step_metrics[METRIC_PEAK], tuning->goal.peak}}, 1}};
    const struct proposal *advice = tuning->remedies.count > 0 ? tuning->remedies.items : NULL;
    adopt_explanation(&output.facts, e);
    fflush(stdout);
    char *details = NULL;
    size_t size = 0;
    FILE *text = open_memstream(&details, &size);
    if (!text)
        return hs_out_of_memory(error);
    write_details(text, FORMAT_TABLE, e);
    bool ok = write_weight_table(text, FORMAT_TABLE, e, tuning, SIZE_MAX);
    ok = (fclose(text) == 0 || hs_out_of_memory(error)) && ok;
    output.diagnosis = size > 0 ? details : NULL;
    /* No one run gives the figures that are quoted for random tokens, or for a rebalance. */
    if (advice && (advice->outcome.draws > 0 || advice->remedy->kind == REMEDY_REBALANCE)) {
        print_notice(NOTICE_WARNING, "this remedy has no chart; the report shows today's cluster");
        output.facts.scenario =
            pool_printf(&e->pool, "%s; the figures below are today's", e->answer.scenario);
    } else if (advice && fewest_virtual_nodes(tuning) && !advice->follows_capacity) {
        ok = ok && sweep_virtual_nodes(&shown.experiment, advice, &arguments->memory, error);
    } else if (advice) {
        ok = ok &&
             compare_with_today(&shown.experiment, &advice->variant, &arguments->memory, error);
    }
    ok = ok && !e->pool.failed && run_query_with_output(&shown, arguments, &output, error);
    query_output_free(&output);
    free(details);
    return ok;
}
