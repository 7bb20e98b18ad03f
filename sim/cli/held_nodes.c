/* The columns and the sentence for keys that are unserved or a copy short. */
#include "sim/cli/held_nodes.h"

#include <math.h>

size_t count_held_nodes(const struct cell *cell)
{
    const struct node_set *set = cell->scenario.events ? cell->scenario.events->nodes : cell->nodes;
    size_t held = 0;
    for (size_t i = 0; i < set->count; i++)
        held += is_held(cell->on_failure, &set->nodes[i]);
    return held;
}

const struct cell *find_held_cell(const struct experiment *experiment)
{
    for (size_t i = 0; i < experiment->cell_count; i++)
        if (count_held_nodes(&experiment->cells[i]) > 0)
            return &experiment->cells[i];
    return NULL;
}

static bool has_copies(const struct cell *cell)
{
    return metric_applies(&step_metrics[METRIC_UNDER_REPLICATED], cell);
}

void add_held_columns(struct table_writer *writer, const struct cell *held)
{
    if (held)
        table_writer_column(writer, step_metrics[METRIC_UNSERVED].name);
    if (held && has_copies(held))
        table_writer_column(writer, step_metrics[METRIC_UNDER_REPLICATED].name);
}

void write_held_figures(struct table_writer *writer, const struct cell *held, const double *values)
{
    if (held)
        table_writer_fraction(writer, values[METRIC_UNSERVED]);
    if (held && has_copies(held))
        table_writer_fraction(writer, values[METRIC_UNDER_REPLICATED]);
}

const char *describe_held_nodes(const struct cell *cell, const struct step_result *step,
                                struct hs_arena *memory, struct hs_error *error)
{
    const size_t held = count_held_nodes(cell);
    const enum measure measure = cell->keys->count ? MEASURE_KEYS : MEASURE_SPACE;
    const double *values = step->figures[measure].value;
    if (held == 0 || isnan(values[METRIC_UNSERVED]))
        return "";
    const char *copies = has_copies(cell)
                             ? hs_arena_printf(memory, error, ", and %s a copy short",
                                               percent(values[METRIC_UNDER_REPLICATED]).text)
                             : "";
    return copies ? hs_arena_printf(
                        memory, error, " %s %s keys, which leaves %s of the %s unserved%s.",
                        grouped(held).text,
                        held == 1 ? "node is down and keeps its" : "nodes are down and keep their",
                        percent(values[METRIC_UNSERVED]).text, measures[measure].name, copies)
                  : NULL;
}
