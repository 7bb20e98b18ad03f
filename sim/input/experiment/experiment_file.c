/* Reads an experiment file, applies --set and the defaults, and expands the sweeps into cells. */
#include "sim/input/experiment/experiment_file.h"

#include <string.h>

#include "sim/base/array.h"
#include "sim/base/path.h"
#include "sim/input/experiment/labels.h"
#include "sim/input/experiment/ranges.h"
#include "sim/input/experiment/read_limits.h"
#include "sim/input/experiment/read_plans.h"
#include "sim/input/format/yaml_in.h"

static bool apply_overrides(struct reader *reader, struct setting *root,
                            const struct override *overrides, size_t count)
{
    for (const struct override *o = overrides; count > 0; o++, count--) {
        struct setting *value = yaml_read_value(o->value, o->origin, reader->memory, reader->error);
        if (!value || !setting_assign(root, o->path, value, reader->memory, reader->error))
            return false;
    }
    return true;
}

static bool record_defaults(struct reader *reader, struct setting *root)
{
    for (size_t i = 0; i < setting_row_count; i++) {
        const struct setting_row *row = &setting_rows[i];
        const struct override fallback = {row->path, row->initial, root->origin};
        if (row->recorded && !setting_find(root, row->path) &&
            !apply_overrides(reader, root, &fallback, 1))
            return false;
    }
    return true;
}

static bool read_title(struct reader *reader, struct setting *root, struct experiment_file *file)
{
    struct setting *title = setting_find(root, "title");
    if (!title) {
        const struct setting named = {SETTING_TEXT, .text = file->name, .origin = root->origin};
        title = hs_arena_copy(reader->memory, &named, 1, sizeof named, reader->error);
        if (!title || !setting_append(root, "title", title, reader->memory, reader->error))
            return false;
    }
    file->title = title->text;
    return title->kind == SETTING_TEXT ||
           setting_reject(title, reader->error, "title is one piece of text; quote it");
}

static bool is_sweep(const struct setting *setting)
{
    return setting->kind == SETTING_LIST && setting->count > 0;
}

/* How many combinations the sweeps in a scheme or an event make. The product may be huge. */
static double count_combinations(const struct setting *setting)
{
    double count = is_sweep(setting) ? 0 : 1;
    for (size_t i = 0; i < setting->count; i++) {
        const double within = count_combinations(setting->items[i]);
        count = is_sweep(setting) ? count + within : count * within;
    }
    return count;
}

/* A list of events is one value, but each of its items may hold sweeps. */
static double count_event_combinations(const struct setting *events)
{
    double count = 1;
    for (size_t i = 0; i < events->count; i++)
        count *= count_combinations(events->items[i]);
    return count;
}

static double count_plan_combinations(const struct setting *plans)
{
    double count = 0;
    for (size_t i = 0; i < plans->count; i++)
        count += count_event_combinations(plans->items[i]);
    return count;
}

/* How many cells the setting of `row` makes. The top level has no row. */
static double count_cells(const struct setting *setting, const struct setting_row *row)
{
    if (row && strcmp(row->path, "schemes") == 0)
        return count_combinations(setting);
    if (row && strcmp(row->path, "events") == 0)
        return count_event_combinations(setting);
    if (row && strcmp(row->path, "plans") == 0)
        return count_plan_combinations(setting);
    if (row && row->type == VALUE_VERBATIM)
        return 1;
    double count = is_sweep(setting) ? 0 : 1;
    for (size_t i = 0; i < setting->count; i++) {
        const struct setting *item = setting->items[i];
        const struct setting_row *inner = setting_row_within(row, item->key);
        if (is_sweep(setting))
            count += count_cells(item, row);
        else if (inner)
            count *= count_cells(item, inner);
    }
    return count;
}

static bool read_cells(struct reader *reader, const struct setting *root, struct labeller *labeller,
                       struct experiment *experiment)
{
    const double count = count_cells(root, NULL);
    if (count > MAX_CELLS)
        return setting_reject(root, reader->error,
                              "the sweeps make %.10g combinations, and %s is the most", count,
                              grouped(MAX_CELLS).text);
    struct cell *cells = NULL;
    do {
        if (experiment->cell_count == MAX_CELLS) /* count_cells() does not see swept zones */
            return setting_reject(root, reader->error, "the sweeps make more than %s combinations",
                                  grouped(MAX_CELLS).text);
        struct cell_reading reading = {.root = root};
        if (!read_cell(reader, &reading) || !label_cell(labeller, reader, &reading))
            return false;
        struct cell *cell =
            ARRAY_PUSH(reader->memory, cells, experiment->cell_count, reader->error);
        if (!cell)
            return false;
        *cell = reading.cell;
    } while (reader_next_cell(reader));

    for (size_t i = 0; i < experiment->cell_count; i++)
        complete_labels(labeller, &cells[i]);
    if (setting_find(root, "plans"))
        align_plans(cells, experiment->cell_count);
    experiment->cells = cells;
    experiment->column_count = labeller->column_count;
    experiment->columns = hs_arena_copy(reader->memory, labeller->columns, 1,
                                        sizeof labeller->columns, reader->error);
    return experiment->columns != NULL;
}

/* A column, a limit and an axis each have one unit. */
static bool check_one_unit(const struct setting *root, const struct experiment *experiment,
                           struct hs_error *error)
{
    bool has_size = false;
    bool has_rate = false;
    for (size_t i = 0; i < experiment->cell_count; i++) {
        has_size |= experiment->cells[i].demand.unit == UNIT_BYTES;
        has_rate |= experiment->cells[i].demand.unit == UNIT_PER_SECOND;
    }
    return !has_size || !has_rate ||
           setting_reject(root, error,
                          "some combinations have their demand or capacity in bytes, and others in "
                          "requests a second; run the two apart");
}

bool read_experiment(struct experiment_file *file, const char *path,
                     const struct override *overrides, size_t override_count,
                     struct hs_error *error)
{
    struct reader reader = {
        .inputs = &file->inputs, .memory = &file->inputs.memory, .error = error};
    file->name = path_stem(path, reader.memory, error);
    struct setting *root =
        file->name ? yaml_read_typed(path, file->inputs.notice, reader.memory, error) : NULL;
    file->settings = root;

    struct labeller labeller = {0};
    const bool ok = root && check_section(&reader, root, NULL) &&
                    apply_overrides(&reader, root, overrides, override_count) &&
                    check_section(&reader, root, NULL) && read_title(&reader, root, file) &&
                    record_defaults(&reader, root) && expand_ranges(root, reader.memory, error) &&
                    check_plans(&reader, root) &&
                    read_cells(&reader, root, &labeller, &file->experiment) &&
                    check_one_unit(root, &file->experiment, error) &&
                    check_limits(root, &file->experiment, file->inputs.notice, error);
    dictionary_free(&labeller.cells_seen);
    dictionary_free(&reader.notices);
    return ok;
}

void experiment_file_free(struct experiment_file *file)
{
    inputs_free(&file->inputs);
}
