/* The rows of the measure table, and the choice among them. */
#include "sim/measure/measure.h"

#include <string.h>

const struct measure_row measures[MEASURE_COUNT] = {
    [MEASURE_SPACE] = {"space", "hash space", UNIT_FRACTION, .is_stored = true, .precedence = 1},
    [MEASURE_KEYS] = {"keys", "keys", UNIT_COUNT, .is_stored = true, .precedence = 2},
    [MEASURE_REQUESTS] = {"requests", "requests", UNIT_FRACTION, .precedence = 3},
};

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
        if (present >> measure & 1 && measures[measure].precedence > measures[chosen].precedence)
            chosen = measure;
    return chosen;
}

enum measure stored_measure(measure_set present)
{
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        present &= measures[measure].is_stored ? ~0U : ~(1U << measure);
    return main_measure(present);
}
