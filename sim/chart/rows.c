/* Compares and groups rows by their columns, and gives each scheme of a run its look. */
#include "sim/chart/rows.h"

#include "sim/chart/palette.h"

const char *value_of(const struct chart_context *context, size_t cell, column_set columns)
{
    return context->factors->items[first_factor(columns)].values[cell];
}

column_set differences(const struct chart_context *context, struct chart_row a, struct chart_row b)
{
    column_set found = differing_factors(context->factors, a.cell, b.cell);
    if (found & SCHEME_COLUMN)
        found |= SCHEME_COLUMN;
    if (a.summary->step != b.summary->step)
        found |= STEP_COLUMN;
    if (a.summary->measure != b.summary->measure)
        found |= MEASURE_COLUMN;
    return found;
}

column_set varying_columns(const struct chart_context *context, struct chart_rows rows)
{
    column_set found = 0;
    for (size_t i = 1; i < rows.count; i++)
        found |= differences(context, rows.items[0], rows.items[i]);
    return found;
}

/* Equal texts of the results have equal addresses. */
static struct group_key *keys_of(const struct chart_context *context, struct chart_rows rows,
                                 column_set columns)
{
    struct group_key *keys = pool_alloc(context->pool, rows.count, sizeof *keys);
    for (size_t i = 0; keys && i < rows.count; i++) {
        const struct summary_row *summary = rows.items[i].summary;
        keys[i] = (struct group_key){rows.items[i].cell,
                                     {columns & STEP_COLUMN ? summary->step : 0,
                                      columns & EVENT_COLUMN ? (uintptr_t)summary->event : 0,
                                      columns & MEASURE_COLUMN ? (uintptr_t)summary->measure : 0}};
    }
    return keys;
}

struct groups group_rows(const struct chart_context *context, struct chart_rows rows,
                         column_set columns)
{
    return group_items(context->factors, columns, keys_of(context, rows, columns), rows.count);
}

size_t count_groups(const struct chart_context *context, struct chart_rows rows, column_set columns)
{
    return group_rows(context, rows, columns).count;
}

column_set best_numeric_column(const struct chart_context *context, struct chart_rows rows,
                               column_set candidates)
{
    return best_numeric_factor(context->factors, candidates & ~SCHEME_COLUMN,
                               keys_of(context, rows, 0), rows.count);
}

/*
 * A look belongs to a scheme with all its options but the one along the x axis. If that makes too
 * many looks, it belongs to the scheme alone. A run of one scheme has a look for each alternative.
 */
static struct groups group_by_look(const struct chart_context *context)
{
    const struct factors *factors = context->factors;
    const size_t cells = context->results->cell_count;
    const column_set off_axis = ~best_numeric_factor(factors, ~SCHEME_COLUMN, NULL, cells);
    const struct groups specs =
        group_items(factors, SCHEME_COLUMN | (context->options & off_axis), NULL, cells);
    const struct groups groups =
        specs.count > 1 ? specs : group_items(factors, off_axis, NULL, cells);
    return groups.count <= PALETTE_SIZE ? groups : group_items(factors, SCHEME_COLUMN, NULL, cells);
}

bool prepare_chart_context(struct chart_context *context, struct study *study)
{
    *context = (struct chart_context){study, &study->pool, &study->results, &study->factors,
                                      .options = study->factors.options & ~SCHEME_COLUMN};
    context->events = pool_alloc(context->pool, 1, sizeof(struct cell_events *));
    const struct groups looks = group_by_look(context);
    context->looks = looks.of_item;
    context->look_count = looks.count;
    return !context->pool->failed;
}
