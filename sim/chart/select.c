/* Picks the rows of summary.csv that a chart's metric and `where` call for. */
#include "sim/chart/select.h"

#include <math.h>
#include <string.h>

#include "schemes/base/number.h"
#include "schemes/spec.h"
#include "sim/measure/figures.h"
#include "sim/results/outline.h"

enum { MOST_VALUES_LISTED = 20 };

static void list_column(struct column_names *list, const char *name, column_set set)
{
    list->names[list->count] = name;
    list->sets[list->count++] = set;
}

struct column_names list_columns(const struct chart_context *context)
{
    struct column_names list = {.count = 0};
    list_column(&list, "scheme", SCHEME_COLUMN);
    for (size_t i = 0; i < context->results->dimension_count; i++)
        list_column(&list, context->results->dimensions[i], FACTOR_BIT(i));
    list_column(&list, "step", STEP_COLUMN);
    list_column(&list, "event", STEP_COLUMN);
    list_column(&list, "measure", MEASURE_COLUMN);
    return list;
}

static bool is_of(const struct condition *condition, const char *column)
{
    return strcmp(condition->column, column) == 0;
}

const char *measure_named(const struct chart_spec *spec)
{
    for (size_t i = 0; i < spec->where_count; i++)
        if (is_of(&spec->where[i], "measure"))
            return spec->where[i].value;
    return NULL;
}

static const struct summary_row *
find_at_first_step(const struct result_cell *cell, const struct metric *metric, const char *measure)
{
    return find_summary_row(cell, metric->file == IN_MOVEMENT ? 1 : 0, measure, metric->name);
}

/* A window's metric is not in the summary, so any row of the cell's traffic stands for it. */
const struct summary_row *first_row_of(const struct result_cell *cell, const struct metric *metric,
                                       const char *measure)
{
    if (metric->file == IN_TRAFFIC || metric->file == IN_TIMELINE)
        return find_summary_row(cell, 0, "traffic",
                                metric->file == IN_TRAFFIC ? metric->name : NULL);
    /* Without skew the requests fall as the keys do, and are not listed. */
    if (measure && strcmp(measure, "requests") == 0 && !find_summary_row(cell, 0, measure, NULL))
        measure = "keys";
    if (measure)
        return find_at_first_step(cell, metric, measure);
    measure_set present = 0;
    for (enum measure m = 0; m < MEASURE_COUNT; m++)
        present |= find_at_first_step(cell, metric, measures[m].name) ? 1U << m : 0;
    return find_at_first_step(cell, metric, measures[main_measure(present)].name);
}

/* "1k" is "1000", and "1m" is "60s". */
static bool same_value(const char *given, const char *value)
{
    return strcmp(given, value) == 0 || value_number(given) == value_number(value);
}

/* A scheme goes by its whole spec, by that without the swept options, by its name, or by `as`. */
static bool names_scheme(const struct chart_context *context, const char *given, size_t cell)
{
    const struct result_reader *results = context->results;
    const char *spec = results->cells[cell].scheme;
    char shown[HS_VALUE_SIZE];
    if (strcmp(given, spec) == 0 ||
        strcmp(given, spec_without_sweeps(context->factors, cell)) == 0 ||
        (hs_display_name(spec, shown) && strcmp(given, shown) == 0))
        return true;
    return strlen(given) == strcspn(spec, ":") && strncmp(given, spec, strlen(given)) == 0;
}

/*
 * Whether a row meets one condition. Before a run, rows are an outline with no event labels, whose
 * last step stands for all the later ones.
 */
static bool meets(const struct chart_context *context, const struct condition *condition,
                  column_set column, struct chart_row row)
{
    const struct result_cell *cell = &context->results->cells[row.cell];
    if (column == SCHEME_COLUMN)
        return names_scheme(context, condition->value, row.cell);
    if (column == MEASURE_COLUMN)
        return true; /* the rows were gathered by measure */
    if (column != STEP_COLUMN)
        return same_value(condition->value, cell->values[first_factor(column)]);
    if (is_of(condition, "event"))
        return !row.summary->event || strcmp(condition->value, row.summary->event) == 0;
    if (strcmp(condition->value, "last") == 0)
        return row.summary->step == cell->rows[cell->row_count - 1].step;
    double step = NAN;
    if (!hs_parse_number(condition->value, &step))
        return strcmp(condition->value, "worst") == 0;
    return (row.summary->event ? step : fmin(step, LAST_OUTLINED_STEP)) ==
           (double)row.summary->step;
}

/* Says which values the column has among the rows that were left so far. */
static bool reject_value(const struct chart_context *context, const struct condition *condition,
                         column_set column, struct chart_rows rows)
{
    struct hs_error *error = context->pool->error;
    const struct groups groups =
        group_rows(context, rows, column == SCHEME_COLUMN ? column | context->options : column);
    if (groups.count == 0)
        return false;
    hs_error_set(error, HS_ERROR_INPUT,
                 "no row has '%.100s' as its %s; there are: ", condition->value, condition->column);
    for (size_t i = 0; i < groups.count && i < MOST_VALUES_LISTED; i++) {
        const struct chart_row row = rows.items[groups.first_item[i]];
        const struct result_cell *cell = &context->results->cells[row.cell];
        hs_error_append(error, "%s", i > 0 ? ", " : "");
        if (is_of(condition, "step"))
            hs_error_append(error, "%zu", row.summary->step);
        else if (column == STEP_COLUMN)
            hs_error_append(error, "%s", row.summary->event);
        else
            hs_error_append(error, "%s",
                            column == SCHEME_COLUMN ? cell->scheme
                                                    : cell->values[first_factor(column)]);
    }
    hs_error_append(error, "%s%s", groups.count > MOST_VALUES_LISTED ? ", ..." : "",
                    is_of(condition, "step") ? ", last, worst" : "");
    return false;
}

/* Keeps the rows that have any of the values given for this column. Each value must find one. */
static bool filter_by(const struct chart_context *context, struct chart_query *query,
                      const char *name, column_set column)
{
    const struct chart_spec *spec = query->spec;
    bool *kept = NULL;
    for (size_t k = 0; k < spec->where_count; k++) {
        const struct condition *c = &spec->where[k];
        if (!is_of(c, name))
            continue;
        kept = kept ? kept : pool_alloc(context->pool, query->rows.count, sizeof *kept);
        bool found = false;
        for (size_t i = 0; kept && i < query->rows.count; i++)
            if (meets(context, c, column, query->rows.items[i]))
                kept[i] = found = true;
        if (!found)
            return kept && reject_value(context, c, column, query->rows);
        query->worst_steps |= is_of(c, "step") && strcmp(c->value, "worst") == 0;
    }
    size_t count = 0;
    for (size_t i = 0; i < query->rows.count; i++)
        if (!kept || kept[i])
            query->rows.items[count++] = query->rows.items[i];
    query->all_steps &= column != STEP_COLUMN || count == query->rows.count;
    query->rows.count = count;
    return true;
}

/* Adds the cell's rows of one measure, in order of step. */
static void gather(const struct chart_context *context, struct chart_query *query, size_t index,
                   const char *measure)
{
    const struct result_cell *cell = &context->results->cells[index];
    const struct summary_row *first = first_row_of(cell, query->y, measure);
    if (first && measure && query->kind == X_NODE && strcmp(measure, first->measure) != 0)
        return;
    for (const struct summary_row *row = first; row && row < cell->rows + cell->row_count; row++) {
        if (row->metric != first->metric || row->measure != first->measure)
            continue;
        struct chart_row *added = POOL_PUSH(context->pool, query->rows.items, query->rows.count);
        if (added)
            *added = (struct chart_row){index, row};
    }
}

/* The measures that the spec asks for; NULL stands for each cell's usual one. */
static bool list_measures(const struct chart_context *context, const struct chart_query *query,
                          const char *names[MEASURE_COUNT + 1], size_t *count)
{
    const struct chart_spec *spec = query->spec;
    const char *known[MEASURE_COUNT + 2] = {NULL};
    size_t known_count = 0;
    for (size_t i = 0; i <= MEASURE_COUNT; i++) {
        const char *name = i < MEASURE_COUNT ? measures[i].name : "traffic";
        const bool of_step = query->y->file == IN_BALANCE || query->y->file == IN_MOVEMENT;
        if (has_measure(context->results, name, true) && of_step == (i < MEASURE_COUNT))
            known[known_count++] = name;
    }
    const bool all = (query->series | query->panels) & MEASURE_COLUMN && !measure_named(spec);
    unsigned wanted = all ? (1U << known_count) - 1 : 0;
    for (size_t i = 0; i < spec->where_count; i++) {
        const struct condition *c = &spec->where[i];
        size_t index = 0;
        if (!is_of(c, "measure"))
            continue;
        if (!hs_choose("measure", c->value, known, &index, context->pool->error))
            return false;
        wanted |= 1U << index;
    }
    for (size_t i = 0; i < known_count; i++)
        if (wanted >> i & 1)
            names[(*count)++] = known[i];
    if (*count == 0)
        names[(*count)++] = query->view == VIEW_AMOUNT ? spec->y : NULL;
    return true;
}

bool select_rows(const struct chart_context *context, struct chart_query *query)
{
    struct hs_error *error = context->pool->error;
    const struct chart_spec *spec = query->spec;
    const struct column_names columns = list_columns(context);
    size_t index = 0;
    for (size_t i = 0; i < spec->where_count; i++)
        if (!hs_choose("column in 'where'", spec->where[i].column, columns.names, &index, error))
            return false;

    const char *names[MEASURE_COUNT + 1];
    size_t measure_count = 0;
    if (!list_measures(context, query, names, &measure_count))
        return false;
    for (size_t cell = 0; cell < context->results->cell_count; cell++)
        for (size_t i = 0; i < measure_count; i++)
            if (measure_count == 1 ||
                find_summary_row(&context->results->cells[cell], 0, names[i], NULL))
                gather(context, query, cell, names[i]);
    if (context->pool->failed)
        return false;
    if (query->rows.count == 0)
        return hs_reject(error, "the results have no '%s' on that measure", spec->y);

    const size_t measured = count_groups(context, query->rows, CELL_COLUMNS);
    query->all_steps = true;
    for (size_t i = 0; i < columns.count; i++)
        if (!filter_by(context, query, columns.names[i], columns.sets[i]))
            return false;
    if (count_groups(context, query->rows, CELL_COLUMNS) == measured)
        query->unmeasured = context->results->cell_count - measured;
    if (query->worst_steps)
        keep_worst_steps(query);
    return true;
}

/* A what-if step, which is only tried, is never the worst of a running total. */
void keep_worst_steps(struct chart_query *query)
{
    struct chart_row *rows = query->rows.items;
    size_t count = 0;
    for (size_t i = 0; i < query->rows.count; i++) {
        struct chart_row *kept = count > 0 ? &rows[count - 1] : NULL;
        if (!kept || kept->cell != rows[i].cell ||
            kept->summary->measure != rows[i].summary->measure)
            rows[count++] = rows[i];
        else if (isnan(kept->summary->mean) ||
                 (!(query->y->combine == COMBINE_LAST && rows[i].summary->what_if) &&
                  metric_is_worse(query->y, rows[i].summary->mean, kept->summary->mean)))
            *kept = rows[i];
    }
    query->worst_steps = count < query->rows.count;
    query->rows.count = count;
}
