/* The columns for keys that are unserved or a copy short. */
#include "sim/cli/held_nodes.h"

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
