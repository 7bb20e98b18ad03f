/* Collects nodes by name, whether generated, typed or read from a file. */
#include "sim/input/nodes/node_list.h"

#include <stdlib.h>
#include <string.h>

#include "sim/input/format/words.h"

static bool admit(struct node_list *list, struct hs_key name, struct hs_error *error)
{
    if (name.length == 0)
        return hs_reject(error, "a node's name is empty");
    if (memchr(name.bytes, '\0', name.length))
        return hs_reject(error, "a node's name holds a zero byte; save the list as UTF-8 text");
    if (list->set.count == MAX_NODES)
        return hs_reject(error, "a cluster holds %s nodes at most", grouped(MAX_NODES).text);
    uint32_t number = 0;
    if (!dictionary_add(&list->names, name, &number, error))
        return false;
    return number == list->set.count ||
           hs_reject(error, "node '%.200s' is named twice", list->names.entries[number].bytes);
}

struct hs_node *node_list_add(struct node_list *list, struct hs_key name, struct hs_error *error)
{
    size_t at = list->set.count;
    const bool ok = admit(list, name, error) &&
                    APPEND(&list->memory, list->addresses, at, error, NULL) &&
                    APPEND(&list->memory, list->nodes, list->set.count, error,
                           (struct hs_node){list->names.entries[at - 1].bytes, .weight = 1});
    list->set.addresses = list->addresses;
    list->set.nodes = list->nodes;
    return ok ? &list->nodes[at - 1] : NULL;
}

bool node_list_set_figure(struct node_list *list, enum figure_kind kind, struct figure figure,
                          struct hs_error *error)
{
    struct node_set *set = &list->set;
    enum quantity_unit *unit = kind == FIGURE_CAPACITY ? &set->capacity_unit : &set->observed_unit;
    size_t at = set->count - 1;
    if (kind == FIGURE_CAPACITY && figure.value == 0)
        return hs_reject(error, "a capacity must be above 0; or set the node's state down");
    /* A bare 0 suits any unit. */
    const bool has_unit = at > 0 && *unit != UNIT_COUNT;
    for (size_t i = 0; figure.value > 0 && figure.unit != *unit && i < at; i++)
        if (has_unit || list->figures[kind][i] > 0)
            return hs_reject(error,
                             "%s and %s are in different units; give all in bytes, all as rates, "
                             "or all as bare numbers",
                             format_exactly(*unit, list->figures[kind][i]).text,
                             format_exactly(figure.unit, figure.value).text);
    *unit = has_unit ? *unit : figure.unit;
    const bool ok = APPEND(&list->memory, list->figures[kind], at, error, figure.value);
    set->capacities = list->figures[FIGURE_CAPACITY];
    set->observed = list->figures[FIGURE_OBSERVED];
    return ok;
}

/* The shorter comes first, so that numbers are in their order. */
static int by_length_and_text(const void *left, const void *right)
{
    const char *a = *(const char *const *)left;
    const char *b = *(const char *const *)right;
    return strlen(a) == strlen(b) ? strcmp(a, b) : strlen(a) < strlen(b) ? -1 : 1;
}

static bool keep_machines(struct node_list *list, struct node_column *column,
                          struct hs_error *error)
{
    const size_t given = column->machine_count;
    const char **names =
        hs_arena_copy(&list->memory, column->machines, given, sizeof *names, error);
    if (!names)
        return false;
    qsort(names, given, sizeof *names, by_length_and_text);
    size_t count = 0;
    for (size_t i = 0; i < given; i++)
        if ((count == 0 || strcmp(names[count - 1], names[i]) != 0) &&
            !(names[count++] = span_copy(&list->memory, span_of(names[i]), error)))
            return false;
    column->machines = names;
    column->machine_count = count;
    return true;
}

const char **node_list_add_column(struct node_list *list, struct node_column column,
                                  struct hs_error *error)
{
    column.width += column.width == 0;
    const char **values =
        hs_arena_alloc(&list->memory, list->set.count * column.width, sizeof *values, error);
    column.values = values;
    const bool ok = values && (!column.machines || keep_machines(list, &column, error)) &&
                    APPEND(&list->memory, list->columns, list->set.column_count, error, column);
    list->set.columns = list->columns;
    return ok ? values : NULL;
}

bool node_list_generate(struct node_list *list, size_t count, struct hs_error *error)
{
    list->set.generated = true;
    for (size_t i = 0; i < count; i++) {
        const struct short_text name = generated_name(i);
        if (!node_list_add(list, (struct hs_key){name.text, strlen(name.text)}, error))
            return false;
    }
    return true;
}

bool node_list_split(struct node_list *list, const char *names, struct hs_error *error)
{
    while (*names) {
        const size_t length = strcspn(names, ",");
        if (!node_list_add(list, trimmed((struct hs_key){names, length}), error))
            return false;
        names += length + (names[length] == ',');
    }
    return true;
}

const char *node_list_join(struct node_list *list, struct hs_error *error)
{
    size_t size = 1;
    for (size_t i = 0; i < list->set.count; i++)
        size += strlen(list->nodes[i].name) + 1;
    char *joined = hs_arena_alloc(&list->memory, size, 1, error);
    char *end = joined;
    for (size_t i = 0; joined && i < list->set.count; i++)
        end = stpcpy(stpcpy(end, i ? "," : ""), list->nodes[i].name);
    return joined;
}

void node_list_free(struct node_list *list)
{
    dictionary_free(&list->names);
    hs_arena_free(&list->memory);
}
