/* Names groups of rows by what sets them apart. */
#include "sim/chart/names.h"

#include <string.h>

const char *scheme_in_words(const struct chart_context *context, size_t cell)
{
    return spec_in_words(context->pool, context->results->cells[cell].scheme);
}

/* The event that the rows of a step share, or only the name of its type, or "". */
static const char *common_event(const char *so_far, const struct summary_row *first,
                                const struct summary_row *row)
{
    if (!so_far || so_far == row->event)
        return row->event;
    return *so_far && row->type && row->type == first->type ? row->type->name : "";
}

static const char *step_words(const struct chart_context *context, const struct summary_row *row,
                              const char *event)
{
    if (row->step == 0)
        return context->results->step_count > 1 ? "at the start" : "";
    if (!*event)
        return pool_printf(context->pool, "step %zu", row->step);
    if (context->results->step_count == 2 || row->what_if)
        return event;
    return pool_printf(context->pool, "step %zu: %s", row->step, event);
}

static const char *name_group(const struct chart_context *context, column_set columns,
                              struct chart_row row, const char *event)
{
    struct text_pool *pool = context->pool;
    const char *name = columns & STEP_COLUMN ? step_words(context, row.summary, event) : "";
    if (columns & EVENT_COLUMN)
        name = row.summary->step > 0 ? event : "at the start";
    name = pool_join(pool, name, ", ", name_by_factors(context->factors, row.cell, columns));
    return pool_join(pool, name, ", ", columns & MEASURE_COLUMN ? row.summary->measure : "");
}

struct named_groups name_groups(const struct chart_context *context, struct chart_rows rows,
                                column_set columns)
{
    struct text_pool *pool = context->pool;
    const struct groups groups = group_rows(context, rows, columns);
    const char **names = pool_alloc(pool, groups.count, sizeof *names);
    if (pool->failed)
        return (struct named_groups){.names = NULL};
    for (size_t i = 0; i < rows.count; i++)
        names[groups.of_item[i]] = common_event(
            names[groups.of_item[i]], rows.items[groups.first_item[groups.of_item[i]]].summary,
            rows.items[i].summary);
    columns &= varying_columns(context, rows) | EVENT_COLUMN;
    for (size_t i = 0; i < groups.count; i++) {
        const struct chart_row row = rows.items[groups.first_item[i]];
        names[i] = name_group(context, columns, row, names[i]);
        if (!*names[i] && groups.count > 1)
            names[i] = scheme_in_words(context, row.cell);
    }
    make_names_distinct(pool, names, groups.count);
    return (struct named_groups){groups, names};
}

const char *group_name(const struct named_groups *named, size_t index)
{
    return named->names ? named->names[named->groups.of_item[index]] : "";
}

const char *shared_words(const struct chart_context *context, struct chart_rows rows)
{
    factor_set varying = 0;
    for (size_t i = 1; i < rows.count; i++)
        varying |= differing_factors(context->factors, rows.items[0].cell, rows.items[i].cell);
    return describe_shared(context->factors, rows.items[0].cell, ~varying & ALL_FACTORS);
}

const char *shared_step(const struct chart_context *context, const struct chart_query *query)
{
    const struct summary_row *first = query->rows.items[0].summary;
    if (query->worst_steps)
        return query->y->combine == COMBINE_LAST ? "" : "at the worst step";
    if (varying_columns(context, query->rows) & STEP_COLUMN ||
        strcmp(first->measure, "traffic") == 0)
        return "";
    const char *event = first->event;
    for (size_t i = 1; i < query->rows.count; i++)
        event = common_event(event, first, query->rows.items[i].summary);
    return step_words(context, first, event);
}
