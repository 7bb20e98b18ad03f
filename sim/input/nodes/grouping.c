/* Finds the column that a cell's results go by, and checks that its groups can be measured. */
#include "sim/input/nodes/grouping.h"

#include "sim/base/span.h"

const char *const assignor_names[] = {"range", "roundrobin", NULL};

bool names_a_column(const char *by)
{
    return by && !span_is_among(span_of(by), NO_GROUPING " zone consumer");
}

const struct node_column *find_node_column(const struct node_set *set, const char *name)
{
    static const struct node_column zones = {"zone", .source = COLUMN_OF_ZONES};
    for (size_t i = 0; i < set->column_count; i++)
        if (span_is(span_of(name), set->columns[i].name))
            return &set->columns[i];
    for (size_t i = 0; span_is(span_of(name), zones.name) && i < set->count; i++)
        if (set->nodes[i].zone)
            return &zones;
    return NULL;
}

static const struct node_column *require_column(const struct node_set *set, const char *name,
                                                const char *which, struct hs_error *error)
{
    const struct node_column *column = find_node_column(set, name);
    if (column)
        return column;
    hs_error_set(error, HS_ERROR_INPUT, "%s have no '%.100s' to group them by; ", which, name);
    size_t named = 0;
    if (find_node_column(set, "zone"))
        hs_error_append(error, "%szone", named++ ? ", " : "they have ");
    for (size_t i = 0; i < set->column_count; i++)
        if (strcmp(set->columns[i].name, "zone") != 0)
            hs_error_append(error, "%s%s", named++ ? ", " : "they have ", set->columns[i].name);
    if (span_is(span_of(name), "consumer"))
        hs_error_append(error,
                        "%sgive their number with --consumers (in an experiment, consumers:)",
                        named ? ". Or " : "");
    else if (named == 0)
        hs_error_append(error, "give a table of nodes with that column, or a system's whole "
                               "listing (in an experiment, also nodes: {count: 12, zones: 3})");
    return NULL;
}

static const struct node_column *make_consumers(struct grouping_request request,
                                                struct hs_arena *memory, struct hs_error *error)
{
    const size_t count = (size_t)request.consumers;
    const char **names = hs_arena_alloc(memory, count, sizeof *names, error);
    for (size_t i = 0; names && i < count; i++)
        if (!(names[i] = hs_arena_printf(memory, error, "consumer-%zu", i)))
            return NULL;
    const struct node_column column = {
        .name = "consumer",
        .source = request.assignor == 0 ? COLUMN_BY_RANGE : COLUMN_BY_ROUND_ROBIN,
        .machines = names,
        .machine_count = count,
        .machine_kind = "consumer",
        .node_kind = "partition",
        .verb = "reads",
    };
    return names ? hs_arena_copy(memory, &column, 1, sizeof column, error) : NULL;
}

static bool are_alike(const struct node_set *set)
{
    for (size_t i = 1; set->capacities && i < set->count; i++)
        if (set->capacities[i] != set->capacities[0])
            return false;
    return true;
}

static bool has_one_group_each(const struct node_column *column, size_t count)
{
    for (size_t i = 0; column->values && i < count * column->width; i++)
        if (!column->values[i] == (i % column->width == 0))
            return false;
    return true;
}

/* What machines cannot follow, since the nodes are their partitions. */
static bool check_machines(const struct cell *cell, const struct node_column *column,
                           struct hs_error *error)
{
    const char *machine = column->machine_kind;
    const char *part = column->node_kind;
    bool is_even = are_alike(cell->nodes);
    bool divides = hs_assigns_in_order(&cell->spec);
    for (size_t i = 0; i < cell->scenario.event_count; i++) {
        const struct event *event = &cell->scenario.events[i];
        is_even &= event->capacity == 0 && (!event->nodes || are_alike(event->nodes));
        divides |= event->spec && hs_assigns_in_order(event->spec);
        if (column->values && event->type->subject == SUBJECT_NEW_NODES && !event->nodes)
            return hs_reject(error,
                             "it is not known which %s gets a %s that joins; compare two listings "
                             "with 'hashsim diff'",
                             machine, part);
    }
    if (cell_copies(cell) > 1)
        return hs_reject(error,
                         "a key is in one %s, whose copies are the %ss' affair; leave out replicas",
                         part, machine);
    if (!is_even)
        return hs_reject(error, "a capacity is then that of a %s; give one for all", machine);
    if (divides && (column->width > 1 || cell->by.column->width > 1))
        return hs_reject(error, "a load bound does not go with %ss that are on several %ss", part,
                         machine);
    return !cell->traffic || has_one_group_each(column, cell->nodes->count) ||
           hs_reject(error,
                     "a request goes to one %s, but some %ss are on several or on none; leave out "
                     "traffic, or group by the one that leads",
                     machine, part);
}

bool settle_grouping(struct cell *cell, struct grouping_request request, struct hs_arena *memory,
                     struct hs_error *error)
{
    struct grouping *by = &cell->by;
    const struct event *first = cell->scenario.events;
    if (request.has_assignor && request.consumers == 0)
        return hs_reject(error, "an assignor needs the number of consumers");
    if (request.by ? span_is(span_of(request.by), NO_GROUPING) : request.consumers == 0)
        return true;
    if (request.consumers > 0 && request.by && !span_is(span_of(request.by), "consumer"))
        return hs_reject(error,
                         "the nodes can be grouped by consumer or by %.100s, but not by both",
                         request.by);
    by->column = by->after = request.consumers > 0
                                 ? make_consumers(request, memory, error)
                                 : require_column(cell->nodes, request.by, "the nodes", error);
    if (by->column && request.consumers == 0 && cell->scenario.event_count > 0 &&
        first->type == &replace_event_type)
        by->after = require_column(first->nodes, request.by, "the nodes after the change", error);
    if (!by->after)
        return false;
    if (!by->column->machines != !by->after->machines)
        return hs_reject(error,
                         "'%s' is a machine with partitions on one side of the change, and a "
                         "group of nodes on the other; give two listings of one kind",
                         by->column->name);
    if (by->column->machines)
        return check_machines(cell, by->after, error) ||
               hs_fail_within(error, "by %s, ", by->column->name);
    return !cell->traffic || cell->on_failure != ON_FAILURE_HOLD ||
           hs_reject(error,
                     "traffic is not measured by %s while down nodes keep their keys, since those "
                     "would count towards its size; leave out 'by', or write on_failure: remap",
                     by->column->name);
}
