/* Reads loads in the user's own units, and checks that they fit together. */
#include "sim/input/experiment/demand.h"

#include <string.h>

#include "sim/base/units.h"
#include "sim/measure/measure.h"

#define LARGEST_LOAD 1e21

bool parse_load(const char *what, const char *text, struct figure *load, struct hs_error *error)
{
    struct hs_error ignored;
    double number = 0;
    if (hs_parse_number(text, &number))
        *load = (struct figure){number, UNIT_COUNT};
    else if (parse_size(what, text, &number, &ignored))
        *load = (struct figure){number, UNIT_BYTES};
    else if (!parse_figure(span_of(text), ',', load))
        return hs_reject(error,
                         "%s must be a size or a number of requests a second, such as 4TB or "
                         "40000/s, not '%.100s'",
                         what, text);
    return (load->value > 0 && load->value <= LARGEST_LOAD) ||
           hs_reject(error, "%s must be above 0%s, not '%.100s'", what,
                     load->value > 0 ? " and at most 1e21" : "", text);
}

static bool capacities_from_file(struct inputs *inputs, struct capacity_request *request,
                                 struct node_set *set, struct hs_error *error)
{
    struct node_figures figures = {.nodes = request->nodes};
    if (!inputs_node_figures(inputs, request->texts[0], request->beside, FIGURE_CAPACITY, &figures,
                             error))
        return false;
    const struct input *file = inputs_nodes(inputs, request->texts[0], request->beside,
                                            &(struct node_options){.figure = "capacity"}, error);
    request->path = file ? file->path : NULL;
    set->capacities = figures.values;
    set->capacity_unit = figures.unit;
    return file != NULL;
}

static bool capacities_from_texts(struct inputs *inputs, const struct capacity_request *request,
                                  struct node_set *set, struct hs_error *error)
{
    double *capacities = hs_arena_alloc(&inputs->memory, set->count, sizeof *capacities, error);
    struct figure load = {1, UNIT_COUNT};
    const bool is_equal = request->count == 1 && strcmp(request->texts[0], "equal") == 0;
    for (size_t i = 0; capacities && i < set->count; i++) {
        if (!is_equal && i < request->count &&
            !parse_load("a capacity", request->texts[i], &load, error))
            return false;
        if (i > 0 && load.unit != set->capacity_unit)
            return hs_reject(error,
                             "the capacities '%.100s' and '%.100s' are in different units; give "
                             "all as sizes, or all as rates",
                             request->texts[0], request->texts[i]);
        set->capacity_unit = load.unit;
        capacities[i] = load.value;
    }
    set->capacities = capacities;
    return capacities != NULL;
}

/* A quantity has no letters but those of its unit, and so no extension and no folder. */
static bool names_a_file(const char *text)
{
    const char *unit = text + strspn(text, "0123456789.,_+- ");
    return strcmp(text, "equal") != 0 &&
           (unit == text || strchr(unit, '.') ||
            (strchr(unit, '/') && strcmp(strchr(unit, '/'), "/s") != 0));
}

bool give_capacities(struct inputs *inputs, struct capacity_request *request,
                     const struct node_set **set, struct hs_error *error)
{
    if (request->count != 1 && request->count != (*set)->count)
        return hs_reject(
            error,
            "%zu capacities are listed for %zu nodes; give one for each node, or one for all",
            request->count, (*set)->count);
    struct node_set *copy = hs_arena_copy(&inputs->memory, *set, 1, sizeof *copy, error);
    if (!copy)
        return false;
    *set = copy;
    return request->count == 1 && names_a_file(request->texts[0])
               ? capacities_from_file(inputs, request, copy, error)
               : capacities_from_texts(inputs, request, copy, error);
}

static const char *unit_phrase(enum quantity_unit unit)
{
    return unit == UNIT_BYTES ? "bytes" : "requests a second";
}

static bool parse_demand(struct cell *cell, const char *text, struct hs_error *error)
{
    struct figure load;
    if (!parse_load("demand", text, &load, error))
        return false;
    if (!is_unit_of_load(load.unit))
        return hs_reject(
            error, "demand needs its unit: write %.100s/s for requests, or a size such as 120TB",
            text);
    const enum quantity_unit unit = cell->nodes->capacity_unit;
    cell->demand = (struct demand){load.value, load.unit};
    return !cell_has_capacities(cell) || unit == load.unit ||
           hs_reject(error,
                     "the capacity is in %s and the demand in %s; give both as sizes, such as 4TB, "
                     "or both as rates, such as 40000/s",
                     unit_phrase(unit), unit_phrase(load.unit));
}

bool settle_demand(struct cell *cell, const char *text, struct hs_error *error)
{
    if (text)
        return parse_demand(cell, text, error);
    const bool has_sizes = includes_measure(counted_measures(cell), MEASURE_BYTES);
    struct demand *demand = &cell->demand;
    if (cell_has_capacities(cell))
        demand->unit = cell->nodes->capacity_unit;
    else if (has_sizes && (!cell->traffic || chosen_measure(cell) == MEASURE_BYTES))
        demand->unit = UNIT_BYTES;
    else if (cell->traffic)
        demand->unit = UNIT_PER_SECOND;
    if (demand->unit == UNIT_BYTES && has_sizes)
        demand->total = cell->keys->sizes ? sum_sizes(cell->keys).total
                                          : cell->keys->mean_size * (double)cell->keys->count;
    if (demand->unit == UNIT_PER_SECOND && cell->traffic)
        demand->total = mean_rate(cell->traffic);
    return true;
}

bool check_measure(const struct cell *cell, struct hs_error *error)
{
    const char *names[MEASURE_COUNT + 1] = {NULL};
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        names[measure] = measures[measure].name;
    size_t chosen = 0;
    if (!cell->measure || !hs_choose("measure", cell->measure, names, &chosen, error))
        return !cell->measure;
    const struct measure_row *row = &measures[chosen];
    const struct hs_scheme *scheme = cell->spec.scheme;
    if (chosen == MEASURE_OBSERVED)
        return hs_reject(error, "only 'hashsim balance' can judge the loads that were observed");
    if (!row->applies)
        return scheme->layout || (scheme->shares && cell_copies(cell) == 1) ||
               hs_reject(error, "%s has no exact shares of the space here; judge the keys instead",
                         scheme->name);
    if (cell->keys->count == 0)
        return hs_reject(error, "the measure %s needs keys, but there are 0", row->name);
    /* Keys that are equally popular stand for their requests. */
    return !row->needs || row->applies(cell) ||
           hs_reject(error, "the measure %s needs %s", row->name, row->needs);
}
