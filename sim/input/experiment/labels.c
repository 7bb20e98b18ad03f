/* Names the column of each sweep, and gives each cell its value in that column. */
#include "sim/input/experiment/labels.h"

#include <string.h>

/* The setting's path as --set takes it, but without the indices of sweeps. */
static const char *path_of(struct reader *reader, const struct setting *setting)
{
    if (!setting->parent->parent)
        return setting->key;
    const char *above = path_of(reader, setting->parent);
    if (!above || (setting->parent->swept && setting->parent->kind == SETTING_LIST))
        return above;
    return hs_arena_printf(reader->memory, reader->error, "%s.%s", above, setting->key);
}

/* A mapping reads "hot=10,share=0.3", and a list "4TB;8TB". A sweep has a column of its own. */
static const char *render(struct reader *reader, const struct setting *setting)
{
    const char *text = setting->text;
    for (size_t i = 0;
         text && setting->kind == SETTING_LIST && !setting->swept && i < setting->count; i++)
        text = hs_arena_printf(reader->memory, reader->error, "%s%s%s", text, i ? ";" : "",
                               setting->items[i]->text);
    for (size_t i = 0; text && setting->kind == SETTING_MAP && i < setting->count; i++) {
        const struct setting *item = setting->items[i];
        const char *value = render(reader, item);
        if (!value)
            return NULL;
        text = hs_arena_printf(reader->memory, reader->error, "%s%s%s%s%s", text, i ? "," : "",
                               item->key, *value ? "=" : "", value);
    }
    return text;
}

static bool set_label(struct labeller *labeller, struct reader *reader, const char *column,
                      const char *value, const char **labels)
{
    if (!column || !value)
        return false;
    size_t i = 0;
    while (i < labeller->column_count && strcmp(labeller->columns[i], column) != 0)
        i++;
    if (i == MAX_SWEEPS)
        return hs_reject(reader->error, "at most %d settings can be swept", MAX_SWEEPS);
    if (i == labeller->column_count)
        labeller->columns[labeller->column_count++] = column;
    labels[i] = value;
    return true;
}

static bool is_scheme_option(const struct setting *sweep, const struct cell *cell)
{
    return sweep->parent->kind == SETTING_MAP && hs_spec_text(&cell->spec, sweep->key) != NULL;
}

/* The number of nodes has a column in any case, so generated nodes can differ only in zones. */
static bool label_nodes(struct labeller *labeller, struct reader *reader,
                        const struct cell_reading *reading, const struct setting *sweep,
                        const char **labels)
{
    const struct node_set *nodes = reading->cell.nodes;
    if (reading->capacity && !sweep->parent->parent &&
        !set_label(labeller, reader, "nodes.capacity", render(reader, reading->capacity), labels))
        return false;
    if (!nodes->generated)
        return set_label(labeller, reader, "node_set", reading->nodes->label, labels);
    return nodes->zone_count == 0 || strcmp(sweep->key, "count") == 0 ||
           set_label(labeller, reader, "nodes.zones",
                     hs_arena_printf(reader->memory, reader->error, "%zu", nodes->zone_count),
                     labels);
}

static bool label_sweep(struct labeller *labeller, struct reader *reader,
                        const struct cell_reading *reading, const struct setting *sweep,
                        const char **labels)
{
    const char *section = section_of(sweep);
    const struct setting *chosen = sweep->items[sweep->chosen];
    if (strcmp(section, "schemes") == 0)
        return !is_scheme_option(sweep, &reading->cell) ||
               set_label(labeller, reader, sweep->key, chosen->text, labels);
    if (strcmp(section, "nodes") == 0 && strcmp(sweep->key, "capacity") != 0)
        return label_nodes(labeller, reader, reading, sweep, labels);
    if (strcmp(section, "keys") == 0 && (!sweep->parent->parent || strcmp(sweep->key, "file") == 0))
        return set_label(labeller, reader, "key_set", reading->keys->label, labels);
    if (strcmp(section, "plans") == 0 && !sweep->parent->parent)
        return set_label(labeller, reader, "plan", chosen->key, labels);
    if (strcmp(section, "trials") == 0 || strcmp(section, "draw") == 0 ||
        strcmp(section, "measure") == 0)
        return setting_reject(sweep, reader->error, "%s takes one %s, not a list", section,
                              strcmp(section, "trials") == 0 ? "number" : "value");
    return set_label(labeller, reader, path_of(reader, sweep), render(reader, chosen), labels);
}

/* Rows that cannot be told apart would be taken for one cell's. */
static bool check_distinct(struct labeller *labeller, struct reader *reader,
                           const struct cell *cell)
{
    struct hs_arena scratch = {0};
    const char *text = hs_arena_printf(&scratch, reader->error, "%s on %zu nodes", cell->spec.text,
                                       cell->nodes->count);
    for (size_t i = 0; text && i < labeller->column_count; i++)
        if (cell->labels[i])
            text = hs_arena_printf(&scratch, reader->error, "%s, %s=%s", text, labeller->columns[i],
                                   cell->labels[i]);

    const uint32_t seen = labeller->cells_seen.count;
    uint32_t number = 0;
    const bool ok =
        text && dictionary_add_text(&labeller->cells_seen, text, &number, reader->error) &&
        (number == seen || hs_reject(reader->error, "%s: %s comes twice; a list repeats a value",
                                     cell->origin, text));
    hs_arena_free(&scratch);
    return ok;
}

bool label_cell(struct labeller *labeller, struct reader *reader, struct cell_reading *reading)
{
    const char **labels = hs_arena_alloc(reader->memory, MAX_SWEEPS, sizeof(char *), reader->error);
    if (!labels)
        return false;
    reading->cell.labels = labels;
    for (size_t i = 0; i < reader->sweep_count; i++)
        if (!label_sweep(labeller, reader, reading, reader->sweeps[i], labels))
            return false;
    return check_distinct(labeller, reader, &reading->cell);
}

void complete_labels(const struct labeller *labeller, struct cell *cell)
{
    for (size_t i = 0; i < labeller->column_count; i++) {
        if (!cell->labels[i])
            cell->labels[i] = hs_spec_text(&cell->spec, labeller->columns[i]);
        if (!cell->labels[i])
            cell->labels[i] = "";
    }
}
