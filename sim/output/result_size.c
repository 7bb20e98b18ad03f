/* Counts the rows of each file, and takes a typical width for each of their cells. */
#include "sim/output/result_size.h"

#include <math.h>
#include <string.h>

#include "sim/measure/timeline.h"
#include "sim/run/estimate.h"

/* In bytes, with the comma. Many figures are 0 or whole, so on average they are short. */
enum { FRACTION = 12, FIGURE = 6, EVENT = 17, MEASURE = 6, METRIC_NAME = 10, STATISTICS = 8 };

static double width_of(double count)
{
    return 2 + floor(log10(fmax(1, count)));
}

static double count_metrics(const struct cell *cell, enum metric_file file)
{
    double count = 0;
    for (size_t i = 0; i < METRIC_COUNT; i++)
        count += metric_at(i)->file == file && metric_applies(metric_at(i), cell);
    return count;
}

/* Of the columns that every row starts with. */
static double cell_width(const struct experiment *experiment, const struct cell *cell)
{
    double width = (double)strlen(cell->spec.text) + 1 + width_of((double)cell->nodes->count);
    for (size_t i = 0; i < experiment->column_count; i++)
        width += (double)strlen(cell->labels[i]) + 1;
    return width;
}

static void add_cell(struct result_size *size, const struct cell *cell, double start)
{
    const struct hs_scheme *scheme = cell->spec.scheme;
    const double steps = cell_steps(cell);
    const double trials = (double)cell_trials(cell);
    const double nodes = (double)cell->nodes->count;
    const double keys = (double)cell->keys->count;
    const double counted = __builtin_popcount(counted_measures(cell));
    const bool has_space = scheme->layout || scheme->shares;
    const double balanced = has_space + counted;
    const double moved = (scheme->layout || keys == 0) + counted;

    const double name = (double)strlen(cell->nodes->nodes[cell->nodes->count / 2].name) + 1;
    const double load = start + width_of(steps) + name + 4 + width_of(keys / nodes) +
                        (FRACTION + 1) * (balanced - (keys > 0));
    const double detailed = cell->detail == DETAIL_ALL    ? steps
                            : cell->detail == DETAIL_ENDS ? fmin(2, steps)
                                                          : 0;
    size->bytes[FILES_OF_LOADS] += detailed * nodes * load;
    size->loads_between_ends += fmax(0, detailed - 2) * nodes * load;

    const double balance = count_metrics(cell, IN_BALANCE);
    const double movement = count_metrics(cell, IN_MOVEMENT);
    const double step = start + width_of(trials) + width_of(steps) + EVENT + MEASURE;
    size->bytes[FILES_OF_STEPS] += trials * (steps * balanced * (step + FIGURE * balance) +
                                             (steps - 1) * moved * (step + FIGURE * movement));
    size->bytes[FILES_OF_SUMMARY] += (steps * balanced * balance + (steps - 1) * moved * movement) *
                                     (step + METRIC_NAME + (FIGURE + 1) * STATISTICS);

    const double windows = (double)count_windows(cell->traffic);
    const double counts = count_metrics(cell, IN_TIMELINE) - 2; /* and the peak and the hit rate */
    size->bytes[FILES_OF_TIMELINE] +=
        trials * windows *
        (start + width_of(trials) + width_of(windows) + 3 * counts + 2 * FRACTION);
}

struct result_size estimate_result_size(const struct experiment *experiment)
{
    struct result_size size = {0};
    for (size_t i = 0; i < experiment->cell_count; i++)
        add_cell(&size, &experiment->cells[i], cell_width(experiment, &experiment->cells[i]));
    for (enum file_group group = 0; group < FILE_GROUPS; group++)
        size.total += size.bytes[group];
    return size;
}
