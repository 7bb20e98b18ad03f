/* Chooses what a spec leaves open: which columns go along x, into series, and into panels. */
#include "sim/chart/palette.h"
#include "sim/chart/select.h"

enum {
    MOST_LINES = PALETTE_SIZE, /* in one panel, unless the spec names the series */
    MOST_NOISY_LINES = 3,      /* the same for the variants of one scheme in a timeline */
    MOST_BARS = 16,            /* up to so many cells, each can be a bar of the same panel */
};

/* The columns that vary, and that nothing shows yet. */
static column_set open_columns(const struct chart_context *context, const struct chart_query *query)
{
    const column_set by_measure = measure_named(query->spec) ? ~UINT64_C(0) : ~MEASURE_COLUMN;
    column_set open = varying_columns(context, query->rows) & by_measure & ~STEP_COLUMN &
                      ~(query->along_x | query->series | query->panels);
    /* Rows of keys that stand in for requests are no second measure. */
    if (count_groups(context, query->rows, CELL_COLUMNS) ==
        count_groups(context, query->rows, CELL_COLUMNS | MEASURE_COLUMN))
        open &= ~MEASURE_COLUMN;
    return open;
}

/* The schemes with their options if they are open, and else one setting, a named one first. */
static column_set first_of(const struct chart_context *context, column_set open)
{
    const column_set schemes = open & (SCHEME_COLUMN | context->options);
    for (size_t i = 0; !schemes && i < context->results->dimension_count; i++)
        if (open & FACTOR_BIT(i) && !(context->factors->numeric & FACTOR_BIT(i)))
            return FACTOR_BIT(i);
    return schemes ? schemes : open & (~open + 1);
}

bool has_what_ifs(const struct chart_query *query)
{
    for (size_t i = 0; i < query->rows.count; i++)
        if (query->rows.items[i].summary->what_if)
            return true;
    return false;
}

/* Decides between lines and bars, and what runs along x if the spec does not say. */
static void choose_x(const struct chart_context *context, struct chart_query *query)
{
    const struct chart_spec *spec = query->spec;
    const column_set open = open_columns(context, query);
    if (query->kind == X_METRIC) {
        const column_set swept = best_numeric_column(context, query->rows, open);
        query->along_x = swept && !spec->series ? swept : open;
    } else if (query->kind == X_STEP && has_what_ifs(query)) {
        query->kind = X_CATEGORY;
    } else if (query->kind == X_CATEGORY && !spec->x) {
        query->along_x = best_numeric_column(context, query->rows, open);
        query->kind = query->along_x ? X_NUMBER : X_CATEGORY;
        const bool all_fit =
            !spec->series && count_groups(context, query->rows, open) <= MOST_BARS &&
            (query->y->file == IN_TRAFFIC || !(open & (SCHEME_COLUMN | context->options)));
        if (!query->along_x)
            query->along_x = all_fit ? open : first_of(context, open);
    } else if (query->kind == X_CATEGORY && !(query->along_x & SCHEME_COLUMN)) {
        size_t values = count_groups(context, query->rows, query->along_x);
        for (size_t i = 0; values == 2 && i < query->rows.count; i++)
            values -= !*value_of(context, query->rows.items[i].cell, query->along_x);
        if (context->factors->numeric & query->along_x && values > 1)
            query->kind = X_NUMBER;
    }
}

/* A spec that names its series gets no panels that it did not ask for. */
static void choose_series_and_panels(const struct chart_context *context, struct chart_query *query)
{
    const struct chart_spec *spec = query->spec;
    const column_set open = open_columns(context, query);
    const bool has_lines = query->kind != X_CATEGORY && query->kind != X_NODE;
    if (spec->series)
        return;
    if (spec->panels) {
        query->series = open;
        return;
    }
    query->series = has_lines ? first_of(context, open) : 0;
    query->panels = open & ~query->series;

    const bool noisy = query->kind == X_TIME && !(query->series & SCHEME_COLUMN);
    const size_t most = noisy ? MOST_NOISY_LINES : MOST_LINES;
    if (count_groups(context, query->rows, query->series) > most) {
        const column_set lines =
            count_groups(context, query->rows, query->panels) <= most ? query->panels : 0;
        query->panels = open & ~lines;
        query->series = lines;
    }
}

/* Steps that nothing shows get a panel each if they are few and alike, or else the worst counts. */
static void settle_steps(const struct chart_context *context, struct chart_query *query)
{
    const size_t steps = count_groups(context, query->rows, STEP_COLUMN);
    if ((query->along_x | query->series | query->panels) & STEP_COLUMN || steps == 1 ||
        query->worst_steps || query->kind == X_NODE)
        return;
    const size_t cells = count_groups(context, query->rows, CELL_COLUMNS | MEASURE_COLUMN);
    const bool listed = !query->all_steps;
    if (query->kind == X_METRIC || query->rows.count != cells * steps ||
        (!listed && (steps > MOST_STEP_PANELS || has_what_ifs(query))))
        keep_worst_steps(query);
    else if (query->kind == X_CATEGORY && cells == 1)
        query->along_x |= STEP_COLUMN;
    else
        query->panels |= STEP_COLUMN;
}

void arrange_query(const struct chart_context *context, struct chart_query *query)
{
    /* The column `scheme` holds the whole spec, so it shows every option that nothing else does. */
    column_set *roles[] = {&query->along_x, &query->series, &query->panels};
    if (query->along_x != SCHEME_COLUMN)
        choose_x(context, query);
    for (size_t i = 0; i < COUNT_OF(roles); i++)
        if (*roles[i] & SCHEME_COLUMN && !(i == 0 && query->kind == X_METRIC))
            *roles[i] |= open_columns(context, query) & context->options;
    choose_series_and_panels(context, query);
    settle_steps(context, query);
}
