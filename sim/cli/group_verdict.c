/* Rolls up the nodes of a query's first step, and words the verdict on their groups. */
#include "sim/cli/group_verdict.h"

#include <math.h>

#include "sim/advise/diagnosis.h"
#include "sim/model/rollup.h"
#include "sim/results/verdicts.h"

/* The groups at the start, with the sums over their nodes. The arrays are by group. */
struct starting_groups {
    struct rollup rollup;
    double *members, *sums;
    size_t node_count;
};

/* `values` has one for each live node if `are_of_live`, or else for each node. It may be NULL. */
static bool roll_up_start(struct starting_groups *groups, const struct cell *cell,
                          const double *values, bool are_of_live, struct text_pool *pool)
{
    const struct node_set *set = cell->nodes;
    const struct hs_cluster cluster = {set->nodes, .count = set->count};
    struct hs_placement *p = prepare_placement(cell->on_failure, &cell->spec, &cluster,
                                               &(struct hs_context){0}, pool->error);
    struct group_ids ids = {0};
    pool->failed |= !p || !roll_up(&groups->rollup,
                                   (struct rollup_request){cell, p, .capacities = set->capacities},
                                   &ids, &pool->memory, pool->error);
    group_ids_free(&ids);
    const size_t count = pool->failed ? 0 : groups->rollup.groups.node_count;
    double *by_node = pool_alloc(pool, 2 * set->count + 2 * count, sizeof *by_node);
    if (p && by_node) {
        double *is_live = by_node + set->count;
        for (size_t i = 0; i < p->live_count; i++) {
            is_live[p->live[i]] = 1;
            by_node[p->live[i]] = are_of_live ? values[i] : 0;
        }
        groups->members = is_live + set->count;
        groups->sums = groups->members + count;
        groups->node_count = p->live_count;
        sum_by_group(&groups->rollup, is_live, groups->members);
        sum_by_group(&groups->rollup, values && !are_of_live ? values : by_node, groups->sums);
    }
    hs_placement_free(p);
    return p && by_node;
}

static bool is_uneven(const struct figures *figures)
{
    return figures->value[METRIC_PEAK] > 1 + UNEVEN_CV || figures->value[METRIC_CV] > UNEVEN_CV;
}

/* The judged one, unless that is even or, where the user chose none, another is far worse. */
static enum measure choose_measure(const struct group_loads *g, double limit)
{
    enum measure worst = cell_measure(g->cell, measures_of(g->step));
    const double utilisation = step_figure(g->step, METRIC_UTILISATION);
    if (!isnan(limit) && !is_within(g->step->figures[worst].value[METRIC_PEAK], limit))
        return worst;
    for (enum measure m = 0; isnan(limit) && m < MEASURE_COUNT; m++)
        worst = g->step->figures[m].value[METRIC_UTILISATION] == utilisation ? m : worst;
    const bool is_settled = is_uneven(&g->step->figures[worst]);
    if (utilisation > 1 || (is_settled && g->cell->measure))
        return worst;
    double bar = is_settled ? (1 + UNEVEN_CV) * g->step->figures[worst].value[METRIC_PEAK] : 0;
    for (enum measure m = 0; m < MEASURE_COUNT; m++) {
        if (is_uneven(&g->step->figures[m]) && g->step->figures[m].value[METRIC_PEAK] > bar) {
            worst = m;
            bar = g->step->figures[m].value[METRIC_PEAK];
        }
    }
    return worst;
}

bool find_group_loads(struct group_loads *loads, const struct cell *cell, struct step_result *step,
                      double limit, struct text_pool *pool)
{
    struct starting_groups groups;
    double *room = pool_alloc(pool, 2 * step->live, sizeof *room);
    if (!room || !roll_up_start(&groups, cell, cell->nodes->observed, false, pool))
        return false;
    *loads = (struct group_loads){cell, step, .members = room, .ratios = room + step->live,
                                  .node_count = groups.node_count};
    const struct hs_placement *p = &groups.rollup.groups;
    const struct node_set set = {p->nodes, p->node_count, .capacities = groups.rollup.capacities,
                                 .observed = cell->nodes->observed ? groups.sums : NULL,
                                 .observed_unit = cell->nodes->observed_unit};
    struct observed_loads observed;
    struct cell of_groups = *cell;
    of_groups.nodes = &set;
    if (!compare_observed(&observed, &of_groups, step, &pool->memory, pool->error))
        return false;
    if (cell_copies(cell) > 1 || groups.rollup.width > 1)
        observed.figures.value[METRIC_NOISE] = NAN;
    keep_observed(&observed, step);

    /* The loads that are listed lack those on no machine, so the peak gives them their scale. */
    const enum measure measure = loads->measure = choose_measure(loads, limit);
    double most = 0;
    for (size_t i = 0; i < step->live; i++) {
        const struct node_load *group = &step->loads[i];
        loads->members[i] = groups.members[p->live[i]];
        loads->ratios[i] =
            group->load[measure] / (isnan(group->capacity) ? group->weight : group->capacity);
        most = fmax(most, loads->ratios[i]);
    }
    for (size_t i = 0; most > 0 && i < step->live; i++)
        loads->ratios[i] =
            loads->ratios[i] / most * loads->step->figures[measure].value[METRIC_PEAK];
    return true;
}

/* "broker 1 leads 5 of the 6 partitions, and" or "the busiest zone, a,". */
static const char *name_busiest(const struct node_column *column, const char *name, double members,
                                size_t node_count, struct text_pool *pool)
{
    if (!column->machines)
        return pool_printf(pool, "the busiest %s, %s,", column->name, name);
    const bool has_kind = starts_with(name, column->machine_kind);
    return pool_printf(pool, "%s %s %s of the %s %s%s, and",
                       pool_join(pool, has_kind ? "" : column->machine_kind, " ", name),
                       column->verb, COUNT(members), COUNT(node_count), column->node_kind,
                       plural(node_count));
}

static const char *describe_busiest(const struct group_loads *g, double limit,
                                    struct text_pool *pool)
{
    size_t busiest = 0;
    for (size_t i = 0; i < g->step->live; i++)
        busiest = g->ratios[i] > g->ratios[busiest] ? i : busiest;
    const char *group = name_busiest(g->cell->by.column, g->step->loads[busiest].name,
                                     g->members[busiest], g->node_count, pool);
    const double *values = g->step->figures[g->measure].value;
    if (isnan(limit) && !isnan(values[METRIC_UTILISATION]) &&
        !(values[METRIC_UNDER_REPLICATED] > 0) && !(values[METRIC_UNSERVED] > 0))
        return pool_printf(pool, "%s is at %s of its capacity", group,
                           format_beside_limit(UNIT_FRACTION, values[METRIC_UTILISATION], 1).text);
    return pool_printf(pool, "%s has %s its share of the %s", group,
                       format_beside_limit(UNIT_MULTIPLE, values[METRIC_PEAK], limit).text,
                       measures[g->measure].noun);
}

static const char *make_headline(const struct group_loads *g, double limit, bool has_doubts,
                                 struct text_pool *pool)
{
    const char *busiest = describe_busiest(g, limit, pool);
    const enum measure stored = stored_measure(measures_of(g->step));
    const double *values = g->step->figures[stored].value;
    const bool is_unserved = values[METRIC_UNSERVED] > 0;
    const struct figures *judged = &g->step->figures[cell_measure(g->cell, measures_of(g->step))];
    if (is_unserved || values[METRIC_UNDER_REPLICATED] > 0)
        return pool_printf(pool, "Degraded: %s of the %s %s %s; %s.",
                           SHARE(values[is_unserved ? METRIC_UNSERVED : METRIC_UNDER_REPLICATED]),
                           measures[stored].noun, stored == MEASURE_SPACE ? "is" : "are",
                           is_unserved ? "unserved" : "a copy short", busiest);
    if (!isnan(limit) && !is_within(judged->value[METRIC_PEAK], limit))
        return pool_printf(pool, "Over the limit: %s.", busiest);
    if (step_figure(g->step, METRIC_UTILISATION) > 1)
        return pool_printf(pool, "Over capacity: %s.", busiest);
    if (is_uneven(&g->step->figures[g->measure]))
        return pool_printf(pool, "Uneven: %s.", busiest);
    return has_doubts
               ? pool_printf(pool, "In doubt: %s, if the input means what was assumed.", busiest)
               : pool_printf(pool, "Even by %s: %s.", g->cell->by.column->name, busiest);
}

/* Whether the machines differ in their partitions, and if so whether they have to. */
static void explain_counts(struct explanation *e, const struct group_loads *g)
{
    const struct node_column *column = g->cell->by.column;
    double fewest = INFINITY;
    double most = 0;
    double all = 0;
    for (size_t i = 0; i < g->step->live; i++) {
        fewest = fmin(fewest, g->members[i]);
        most = fmax(most, g->members[i]);
        all += g->members[i];
    }
    const double count = (double)g->step->live;
    if (most > fewest + 1)
        remark(e,
               "The %ss have from %s to %s %ss each. Spread evenly, none would have more than %s.",
               column->machine_kind, COUNT(fewest), COUNT(most), column->node_kind,
               COUNT(ceil(all / count)));
    else if (most > fewest && fmod((double)g->node_count, count) != 0)
        remark(e, "The %ss cannot be shared evenly among %s %ss; a multiple of %s can.",
               column->node_kind, COUNT(count), column->machine_kind, COUNT(count));
}

void explain_groups(struct explanation *e, const struct group_loads *loads, double limit,
                    struct sentences doubts)
{
    const struct cell *cell = loads->cell;
    const struct node_column *column = cell->by.column;
    e->answer.headline = make_headline(loads, limit, doubts.count > 0, &e->pool);
    explain_cluster(e, cell, &cell->spec, doubts);
    e->answer.scenario =
        pool_printf(&e->pool, "%s; by %s, of which there %s %s", e->answer.scenario, column->name,
                    loads->step->live == 1 ? "is" : "are", COUNT(loads->step->live));
    if (column->machines)
        explain_counts(e, loads);
    if (!isnan(limit) && loads->measure != cell_measure(cell, measures_of(loads->step)))
        remark(e, "The limit is on the %s, and holds.",
               measures[cell_measure(cell, measures_of(loads->step))].noun);
    remark(e, "%s", grouping_note(cell, &e->pool));
}

/* Of machines, which all have the same fair share. */
static double find_peak(const struct starting_groups *groups, hs_node_id *busiest)
{
    const struct hs_placement *p = &groups->rollup.groups;
    double total = 0;
    for (size_t id = 0; id < p->node_count; id++)
        total += groups->sums[id];
    *busiest = p->live[0];
    for (size_t i = 0; i < p->live_count; i++)
        *busiest = groups->sums[p->live[i]] > groups->sums[*busiest] ? p->live[i] : *busiest;
    return groups->sums[*busiest] / total * (double)p->live_count;
}

/* The space is free of chance, which with few keys would be blamed on the machines. */
bool find_uneven_machines(struct sentences *clauses, const struct cell *cell,
                          const struct step_result *step, struct text_pool *pool)
{
    const struct node_set *set = cell->nodes;
    *clauses = (struct sentences){0};
    if (set->column_count == 0 || cell_copies(cell) > 1 || measures_of(step) == 0)
        return true;
    double *loads = pool_alloc(pool, step->live, sizeof *loads);
    const enum measure measure = is_measured(step, MEASURE_SPACE) ? MEASURE_SPACE : MEASURE_KEYS;
    for (size_t i = 0; loads && i < step->live; i++)
        loads[i] = step->loads[i].load[measure];
    double said = 0;
    for (const struct node_column *column = set->columns; column < set->columns + set->column_count;
         column++) {
        struct cell grouped_cell = *cell;
        struct starting_groups groups;
        grouped_cell.by.column = column;
        if (!column->machines || !loads ||
            !roll_up_start(&groups, &grouped_cell, loads, true, pool))
            continue;
        hs_node_id busiest = 0;
        const double peak = find_peak(&groups, &busiest);
        /* With one copy of each partition, two columns say the same. */
        if (!(peak > 1 + UNEVEN_CV) || peak == said)
            continue;
        said = peak;
        const char **clause = POOL_PUSH(pool, clauses->items, clauses->count);
        if (clause)
            *clause = pool_printf(pool, "%s has %s its share (see --by %s)",
                                  name_busiest(column, groups.rollup.groups.nodes[busiest].name,
                                               groups.members[busiest], groups.node_count, pool),
                                  MULTIPLE(peak), column->name);
    }
    return !pool->failed;
}

const char *grouping_note(const struct cell *cell, struct text_pool *pool)
{
    const struct node_column *column = cell->by.column;
    const char *kind = group_kind(column);
    if (cell->scenario.event_count > 0)
        return pool_printf(pool, "The figures are by %s: what moves within one %s is not counted.",
                           column->name, kind);
    if (column->machines)
        return pool_printf(pool, "The figures are by %s, and every %s has the same fair share.",
                           column->name, kind);
    return pool_printf(pool,
                       "The figures are by %s, whose fair share is that of its nodes together. One "
                       "node may be busier; leave out --by to see that, and why.",
                       kind);
}
