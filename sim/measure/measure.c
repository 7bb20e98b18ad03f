/* The rows of the measure table, and the choice among them. */
#include "sim/measure/measure.h"

#include <string.h>

#include "sim/model/experiment.h"

static bool has_keys(const struct cell *cell)
{
    return cell->keys->count > 0;
}

static struct granularity of_keys(const struct key_weights *weights)
{
    const double one_key = 1 / (double)weights->keys->count;
    return (struct granularity){one_key, .largest = one_key};
}

static struct granularity of_requests(const struct key_weights *weights)
{
    return (struct granularity){weights->concentration, .largest = weights->hottest};
}

static const uint64_t *by_requests(const struct key_weights *weights, uint64_t block,
                                   const uint64_t *requests,
                                   uint64_t *room) /* NOLINT(readability-non-const-parameter) */
{
    (void)weights, (void)block, (void)room;
    return requests;
}

static bool has_sizes(const struct cell *cell)
{
    return has_keys(cell) && cell->keys->mean_size > 0;
}

static struct granularity of_sizes(const struct key_weights *weights)
{
    const struct size_sums sums = weights->sizes;
    return (struct granularity){sums.squares / (sums.total * sums.total),
                                .largest = sums.largest / sums.total};
}

static const uint64_t *by_size(const struct key_weights *weights, uint64_t block,
                               const uint64_t *requests, uint64_t *room)
{
    (void)requests;
    const size_t count = key_block_size(weights->keys, block);
    for (size_t i = 0; i < count; i++)
        room[i] = key_value_size(weights->keys, block * HS_BLOCK + i);
    return room;
}

/* clang-format off */
const struct measure_row measures[MEASURE_COUNT] = {
    [MEASURE_SPACE] = {
        "space", "hash space", UNIT_FRACTION, .is_stored = true, .precedence = 1},
    [MEASURE_KEYS] = {
        "keys", "keys", UNIT_COUNT, .is_stored = true, .precedence = 2,
        .applies = has_keys, .granularity = of_keys},
    [MEASURE_REQUESTS] = {
        "requests", "requests", UNIT_FRACTION, .precedence = 3,
        .applies = cell_is_skewed, .granularity = of_requests, .weigh = by_requests},
    [MEASURE_BYTES] = {
        "bytes", "bytes", UNIT_BYTES, .is_stored = true, .is_optional = true,
        .applies = has_sizes, .granularity = of_sizes, .weigh = by_size,
        .needs = "keys with sizes: a size column, a trace that has them, or the setting sizes: 10KB"},
    [MEASURE_OBSERVED] = {
        "observed", "observed load", UNIT_COUNT, .is_optional = true},
};
/* clang-format on */

measure_set counted_measures(const struct cell *cell)
{
    measure_set counted = 0;
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        if (measures[measure].applies && measures[measure].applies(cell))
            counted |= 1U << measure;
    return counted;
}

measure_set column_measures(const struct experiment *experiment)
{
    measure_set columns = 0;
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        columns |= (measure_set)!measures[measure].is_optional << measure;
    for (size_t i = 0; i < experiment->cell_count; i++)
        columns |= counted_measures(&experiment->cells[i]) |
                   (measure_set)experiment->cells[i].reports_observed << MEASURE_OBSERVED;
    return columns;
}

enum measure find_measure(const char *name)
{
    enum measure measure = 0;
    while (measure < MEASURE_COUNT && strcmp(measures[measure].name, name) != 0)
        measure++;
    return measure;
}

enum measure main_measure(measure_set present)
{
    enum measure chosen = MEASURE_SPACE;
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        if (includes_measure(present, measure) &&
            measures[measure].precedence > measures[chosen].precedence)
            chosen = measure;
    return chosen;
}

enum measure chosen_measure(const struct cell *cell)
{
    return cell->measure ? find_measure(cell->measure) : MEASURE_COUNT;
}

enum measure cell_measure(const struct cell *cell, measure_set present)
{
    const enum measure chosen = chosen_measure(cell);
    return includes_measure(present, chosen) ? chosen : main_measure(present);
}

enum measure stored_measure(measure_set present)
{
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        present &= measures[measure].is_stored ? ~0U : ~(1U << measure);
    return main_measure(present);
}
