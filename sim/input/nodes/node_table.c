/* Chooses the columns of a table of nodes by their headings, and makes a node of each row. */
#include <string.h>

#include "schemes/base/number.h"
#include "sim/base/array.h"
#include "sim/input/format/paste.h"
#include "sim/input/format/recognise.h"
#include "sim/input/format/table_number.h"
#include "sim/input/nodes/grouping.h"
#include "sim/input/nodes/syntaxes.h"

/* Of the first four, a table without `name` may have only one. The others go by this order. */
#define PLAIN_NAMES "name host server node"
#define NAMES                                                                                     \
    PLAIN_NAMES " metadataname hostname nodename servername podname instancename vmname pod "     \
                "names fqdn address addr endpoint ip ipaddress privateipaddress privateip "       \
                "internalip externalip publicip podip privatednsname dnsname addresses instance " \
                "instanceid member peer nodes hosts servers hostnames"
#define ZONES \
    "zone availabilityzone az placementavailabilityzone rack region datacenter dc location"
#define STATES "state status statename statusphase instancestate powerstate health checksstatus"
#define FIGURES "load keys value valuesample count requests rps qps bytes size used"

#define UP_WORDS \
    "up running ready active alive healthy online passing available inservice enabled ok true"
#define DOWN_WORDS                                                                            \
    "down not notready pending failed failing error unknown terminating terminated stopping " \
    "stopped deallocated suspended exited dead left critical unhealthy offline inactive "     \
    "disabled maint completed succeeded evicted containercreating crashloopbackoff "          \
    "imagepullbackoff errimagepull oomkilled init shutting provisioning staging false "       \
    "off shutoff"

enum { WIDEST_TABLE = 20 /* that is no program's full dump */, FIRST_OPEN_PORT = 1024 };

enum node_field {
    NAME,
    PORT,
    WEIGHT,
    ZONE,
    STATE,
    READY,
    ID,
    IDENT,
    TOKENS,
    OBSERVED,
    CAPACITY,
    FIELD_COUNT
};

static const struct {
    const char *role, *headings;
} fields[FIELD_COUNT] = {
    [WEIGHT] = {"weights", "weight"},
    [ZONE] = {"zones", ZONES},
    [STATE] = {"states", STATES},
    [READY] = {"readiness", "ready"},
    [ID] = {"ids", "id"},
    [IDENT] = {"hashed names", "ident"},
    [TOKENS] = {"tokens", "tokens"},
    [OBSERVED] = {"loads", "observed"},
    [CAPACITY] = {"capacities", "capacity"},
};

struct node_table {
    struct node_list *list;
    struct rows rows;
    const struct node_options *options;
    struct hs_error *error;
    size_t at[FIELD_COUNT];
    size_t unused_port; /* the column `port`, if the user did not choose the names */
    size_t group_column;
    const char **groups; /* its cells, by node */
    bool is_strict;      /* the table was written for hashsim, so an unknown state is an error */
    bool has_odd_state, has_odd_name;
    size_t port_like_weights;
    struct {
        size_t count, first;
        uint64_t line;
    } kinds[2]; /* of names: others, and addresses */
};

struct headings node_headings(const struct node_options *options)
{
    return (struct headings){
        .main = NAMES,
        .others = "weight ready id tokens observed capacity port " ZONES " " STATES,
        .named = options->column,
        .number = options->figure ? options->figure : "weight",
        .member = options->pool,
        .member_flag = "--pool NAME (in an experiment, pool:)",
        .bearing = "weight weights share health healthy enabled disabled drain draining",
        .harmless = ZONES " " PLAIN_NAMES " hostname gates managerstatus",
        .states = UP_WORDS " " DOWN_WORDS,
    };
}

static bool read_tokens(struct hs_node *node, struct hs_key text, struct hs_arena *memory,
                        struct hs_error *error)
{
    uint64_t *tokens = NULL;
    uint64_t token = 0;
    for (struct hs_key word; (word = take_word(&text)).length > 0; node->tokens = tokens) {
        if (!hs_parse_decimal(word.bytes, word.length, &token))
            return hs_reject(error, "tokens are 64-bit whole numbers between spaces, not '%s'",
                             shown(word).text);
        if (!APPEND(memory, tokens, node->token_count, error, token))
            return false;
    }
    return true;
}

/* A state may have several words, as in "Up 3 hours" and "Ready,SchedulingDisabled". */
static bool has_word(struct hs_key text, const char *words)
{
    for (; text.length > 0; take_run_of(&text, " ,:-_("))
        if (span_is_among(take_until(&text, " ,:-_("), words))
            return true;
    return false;
}

/* A pod with "1/2" has a container that is not ready, and gets no traffic. */
static bool is_down(const struct node_table *t)
{
    struct hs_key text = rows_cell(&t->rows, t->at[READY]);
    uint64_t ready = 0;
    uint64_t all = 0;
    return has_word(rows_cell(&t->rows, t->at[STATE]), DOWN_WORDS) || has_word(text, "false no") ||
           (span_number(span_cut(&text, '/'), &ready) && span_number(text, &all) && ready < all);
}

static bool read_state(struct node_table *t, struct hs_node *node)
{
    const struct hs_key text = rows_cell(&t->rows, t->at[STATE]);
    node->state = is_down(t) ? HS_DOWN : HS_UP;
    if (text.length == 0 || node->state == HS_DOWN || has_word(text, UP_WORDS) || t->has_odd_state)
        return true;
    if (t->is_strict)
        return hs_reject(t->error, "state must be up or down, not '%s'", shown(text).text);
    t->has_odd_state = true;
    source_doubt(t->rows.source, t->rows.source->line,
                 "'%s' has the state '%s', which is taken for up; write up or down",
                 shown(span_of(node->name)).text, shown(text).text);
    return true;
}

/* Whether 0 will do depends on the scheme, so only its place is noted. */
static bool read_weight(struct node_table *t, struct hs_node *node)
{
    const struct table *table = &t->rows.table;
    struct node_list *list = t->list;
    if (!*table_cell(table, t->at[WEIGHT]))
        return true;
    if (!table_real(table, t->at[WEIGHT], "weight", 0, 0, &node->weight, NULL))
        return table_real(table, t->at[WEIGHT], "weight", MIN_WEIGHT, MAX_WEIGHT, &node->weight,
                          t->error);
    if (!list->weightless_at)
        list->weightless_at = hs_arena_printf(&list->memory, t->error, "%s:%" PRIu64,
                                              table->source->name, table->source->line);
    return list->weightless_at != NULL;
}

static bool read_figure(struct node_table *t, size_t column, enum figure_kind kind)
{
    struct figure figure;
    return column == NO_COLUMN ||
           (table_figure(&t->rows.table, column, kind == FIGURE_CAPACITY ? "capacity" : "load",
                         &figure, t->error) &&
            node_list_set_figure(t->list, kind, figure, t->error));
}

/* A name may hold anything, but some look more like something else. NULL if this one does not. */
static const char *oddity_of(struct hs_key name, const struct rows *rows)
{
    struct hs_key rest = name;
    const bool has_stem = take_until(&rest, "[{").length > 0;
    if (is_ellipsis(name) ||
        (has_stem && take_run_of(&rest, "[{").length == 1 &&
         take_run_of(&rest, DIGITS).length > 0 && take_run_of(&rest, "-:.").length > 0 &&
         take_run_of(&rest, DIGITS).length > 0 && starts_with_one_of(rest, "]},")))
        return "shorthand for several nodes";
    struct hs_key opening = take_word(&(struct hs_key){name.bytes, name.length});
    if (span_skip_suffix(&opening, ":") && !is_address(name))
        return "a heading or a label";
    if (!has_any_of(name, DIGITS) &&
        span_is_among(name, "null nil none undefined unknown n/a nan - (null) (nil) total end"))
        return "a placeholder or a label";
    const bool is_list = rows->syntax == &name_list_syntax || rows->syntax == &bullet_syntax;
    if ((rows->implies_headings || rows->has_no_header) &&
        has_any_of(name, is_list ? "{};=\t, \"<|(~" : "{};="))
        return "code or a row of a table";
    return NULL;
}

/* A zone or a group, which stays NULL if the cell has none. */
static bool read_label(struct node_table *t, size_t column, const char **label)
{
    const struct hs_key text = rows_cell(&t->rows, column);
    if (text.length == 0 || span_is_among(text, "<none> null"))
        return true;
    *label = span_copy(&t->list->memory, text, t->error);
    return *label != NULL;
}

static bool read_group(struct node_table *t)
{
    size_t at = t->list->set.count - 1;
    return t->group_column == NO_COLUMN ||
           (APPEND(&t->rows.memory, t->groups, at, t->error, NULL) &&
            read_label(t, t->group_column, &t->groups[at - 1]));
}

static bool add_node(void *context, struct hs_key name)
{
    struct node_table *t = context;
    const struct rows *rows = &t->rows;
    if (rows->has_patterns && dictionary_find(&t->list->names, name, &(uint32_t){0}))
        return rows->syntax == &inventory_syntax || node_list_add(t->list, name, t->error);
    const char *oddity = t->has_odd_name ? NULL : oddity_of(name, rows);
    t->has_odd_name |= oddity != NULL;
    if (oddity)
        source_doubt(rows->source, rows->source->line,
                     "'%s' looks like %s, but is read as one node. Mend it, or confirm it by "
                     "giving --node-format",
                     shown(name).text, oddity);
    const size_t kind = is_address(name);
    if (!span_is(name, "localhost") && t->kinds[kind].count++ == 0) {
        t->kinds[kind].first = t->list->set.count;
        t->kinds[kind].line = rows->source->line;
    }

    struct hs_node *node = node_list_add(t->list, name, t->error);
    if (!node && t->unused_port != NO_COLUMN && t->error->kind == HS_ERROR_INPUT)
        hs_error_append(t->error, "; to add the port to each name, use --node-column %zu:%zu",
                        t->at[NAME] + 1, t->unused_port + 1);
    uint64_t id = 0;
    if (!node || !read_weight(t, node) ||
        (*table_cell(&rows->table, t->at[ID]) &&
         !table_count(&rows->table, t->at[ID], "id", 1, UINT32_MAX, &id, t->error)))
        return false;
    node->id = (uint32_t)id;
    t->port_like_weights += !span_has(name, ':') && (node->weight >= FIRST_OPEN_PORT ||
                                                     node->weight == 80 || node->weight == 443);
    return read_label(t, t->at[ZONE], &node->zone) && read_group(t) &&
           read_label(t, t->at[IDENT], &node->name) && read_state(t, node) &&
           read_tokens(node, rows_cell(rows, t->at[TOKENS]), &t->list->memory, t->error) &&
           read_figure(t, t->at[OBSERVED], FIGURE_OBSERVED) &&
           read_figure(t, t->at[CAPACITY], FIGURE_CAPACITY);
}

/* As where `kubectl get all` goes on to the services, or two exports were joined. */
static bool is_second_header(const struct node_table *t, struct hs_key name)
{
    const struct rows *rows = &t->rows;
    if (rows->width == 1 || rows->is_nested || rows->has_no_header || rows->implies_headings ||
        !is_main_heading(name, &rows->headings))
        return false;
    bool is_header = rows->syntax == &aligned_syntax && !has_any_of(name, LOWER_CASE);
    for (size_t i = 0; i < rows->width; i++)
        is_header |= heading_rank(rows_cell(rows, i), rows->headings.others) > 0;
    return is_header;
}

static bool read_row(struct node_table *t)
{
    struct rows *rows = &t->rows;
    struct hs_key name = rows_cell(rows, t->at[NAME]);
    if (is_second_header(t, name))
        return hs_reject(t->error, "this is the header of a second table; give one table of nodes");
    if (span_has(name, '\r'))
        return hs_reject(t->error, "some lines end in CR alone, and others in LF");
    if (is_total_row(rows))
        return true;
    /* A pod that is pending, or a machine that is gone, has no address yet or any more. */
    if (span_is(name, "<none>") ||
        (name.length == 0 && !t->is_strict && (is_down(t) || rows->is_nested))) {
        if (!is_down(t))
            source_doubt(rows->source, rows->source->line,
                         "this entry has no name, and is left out; remove it");
        return true;
    }
    if (!is_down(t))
        survey_row(rows);
    if (t->at[PORT] != NO_COLUMN && name.length > 0) {
        const char *joined = hs_arena_printf(&rows->memory, t->error, "%.*s:%s", (int)name.length,
                                             name.bytes, table_cell(&rows->table, t->at[PORT]));
        return joined && add_node(t, span_of(joined));
    }
    name = rows->width == 1 && name.bytes[0] != '#' ? without_comment(name) : name;
    return rows->has_patterns ? expand_pattern(name, add_node, t, t->error) : add_node(t, name);
}

/* `name` wins. Of two other plain words for it, either might be the one that is hashed. */
static bool find_names(struct node_table *t)
{
    struct rows *rows = &t->rows;
    struct hs_key named = span_of(rows->headings.named ? rows->headings.named : "name");
    t->at[NAME] =
        rows->headings.named ? rows_find_named(rows, named) : table_find(&rows->table, "name");
    if (t->at[NAME] == NO_COLUMN && rows->headings.named) { /* two, to be joined by a colon */
        const size_t first = rows_find_named(rows, span_cut(&named, ':'));
        t->at[PORT] = rows_use(rows, "ports", rows_find_named(rows, named));
        t->at[NAME] = t->at[PORT] == NO_COLUMN ? NO_COLUMN : first;
    }
    if (!rows->headings.named && rows->syntax == &aligned_syntax &&
        table_find(&rows->table, "endpoints") != NO_COLUMN)
        return hs_reject(t->error,
                         "this table names services, and cuts their endpoints short; give "
                         "the output of 'kubectl get endpoints NAME -o json' instead");
    if (t->at[NAME] == NO_COLUMN && !rows->headings.named) {
        /* A Kubernetes endpoint's nodeName is that of the machine that its pod runs on. */
        const bool are_endpoints = rows_find(rows, "targetrefname conditionsready") != NO_COLUMN;
        const size_t first =
            rows_use(rows, "names", rows_find(rows, are_endpoints ? "ip addresses " NAMES : NAMES));
        const size_t second = rows_find(rows, PLAIN_NAMES);
        if (second != NO_COLUMN)
            return hs_reject(t->error,
                             "both %s and %s could hold the names; call the one that is hashed "
                             "'name', or choose it with --node-column",
                             column_name(rows, first).text, column_name(rows, second).text);
        const bool takes_first = rows->has_no_header || t->options->figure ||
                                 (rows->width == 1 && rows->syntax != &delimited_syntax);
        t->at[NAME] = first == NO_COLUMN && takes_first ? 0 : first;
    }
    rows->label_column = rows_use(rows, "names", t->at[NAME]);
    return t->at[NAME] != NO_COLUMN
               ? rows_check_single(rows, t->at[NAME], t->error)
               : rows_reject_missing(rows, rows->headings.named ? rows->headings.named : "name",
                                     "Choose the names by heading or number with --node-column (in "
                                     "an experiment, column:)",
                                     t->error);
}

/* A file of figures gives nothing else. Any heading will do for its only further column. */
static bool find_figures(struct node_table *t, enum node_field field)
{
    struct rows *rows = &t->rows;
    size_t spare = 0;
    size_t last = NO_COLUMN;
    for (size_t i = 0; i < rows->width; i++) {
        spare += !rows->columns[i].role;
        last = rows->columns[i].role ? last : i;
    }
    if (t->at[field] == NO_COLUMN)
        t->at[field] =
            rows_use(rows, fields[field].role, spare == 1 ? last : rows_find(rows, FIGURES));
    rows->number_column = t->at[field];
    for (enum node_field other = WEIGHT; other < FIELD_COUNT; other++) {
        if (other != field) {
            rows_use(rows, NULL, t->at[other]);
            t->at[other] = NO_COLUMN;
        }
    }
    return t->at[field] != NO_COLUMN ||
           hs_reject(t->error, "each node needs a figure; give their column the heading '%s'",
                     fields[field].headings);
}

/* The names are another column than that of the groups, if any other could hold them. */
static bool find_names_and_groups(struct node_table *t)
{
    struct rows *rows = &t->rows;
    const char *by = t->options->by;
    const bool is_asked = by && !span_is(span_of(by), NO_GROUPING);
    t->group_column = is_asked ? rows_find_named(rows, span_of(by)) : NO_COLUMN;
    if (t->group_column == NO_COLUMN && names_a_column(by))
        return rows_reject_missing(rows, by, "Group the nodes by one of its headings", t->error);
    rows_use(rows, "groups", t->group_column);
    if (rows_find(rows, NAMES) == NO_COLUMN)
        rows_use(rows, NULL, t->group_column);
    if (!find_names(t))
        return false;
    rows_use(rows, t->group_column == t->at[NAME] ? "names" : NULL, t->group_column);
    if (!is_asked && !rows->has_no_header && !t->options->figure)
        t->group_column = rows_find(rows, "broker leader");
    return rows_check_single(rows, t->group_column, t->error);
}

/* The nodes of a table with brokers or consumers are partitions; see struct node_column. */
static bool add_groups(struct node_table *t)
{
    static const struct node_column of_partitions[] = {
        {"broker", .machine_kind = "broker", .node_kind = "partition", .verb = "has"},
        {"leader", .machine_kind = "broker", .node_kind = "partition", .verb = "leads"},
        {"consumer", .machine_kind = "consumer", .node_kind = "partition", .verb = "reads"},
    };
    if (t->group_column == NO_COLUMN)
        return true;
    const char *by = t->options->by;
    const char *name = by && !span_is(span_of(by), NO_GROUPING) ? by : of_partitions->name;
    struct node_column column = {span_copy(&t->list->memory, span_of(name), t->error),
                                 .source = t->group_column == t->at[ZONE] ? COLUMN_OF_ZONES
                                                                          : COLUMN_OF_VALUES};
    const size_t count = t->list->set.count;
    const char **given = hs_arena_alloc(&t->rows.memory, count, sizeof *given, t->error);
    size_t given_count = 0;
    for (size_t i = 0; given && i < count; i++)
        if (t->groups[i])
            given[given_count++] = t->groups[i];
    if (!column.name || !given || given_count == 0)
        return column.name && given;
    for (size_t i = 0; i < COUNT_OF(of_partitions); i++) {
        if (span_is(span_of(name), of_partitions[i].name)) {
            column = of_partitions[i];
            column.machines = given;
            column.machine_count = given_count;
        }
    }
    const char **values = node_list_add_column(t->list, column, t->error);
    if (values)
        memcpy(values, t->groups, count * sizeof *values);
    return values != NULL;
}

static bool find_columns(struct node_table *t)
{
    struct rows *rows = &t->rows;
    const char *named = rows->headings.named;
    t->at[PORT] = NO_COLUMN;
    if (named && is_made_of(span_of(named), DIGITS ":") && !rows->is_nested)
        rows->has_no_header |= rows_find(rows, NAMES) == NO_COLUMN &&
                               rows_find(rows, rows->headings.others) == NO_COLUMN;
    if (!find_names_and_groups(t))
        return false;
    /* In what other programs print, an id is their own, and `tokens` may be a count. */
    const bool is_own = !rows->has_no_header &&
                        heading_rank(rows_cell(rows, t->at[NAME]), PLAIN_NAMES) &&
                        rows->syntax == &delimited_syntax;
    for (enum node_field field = WEIGHT; field < FIELD_COUNT; field++) {
        const bool is_foreign = ((field == ID || field == IDENT) && !is_own) ||
                                (field == TOKENS && rows->syntax == &aligned_syntax);
        t->at[field] = is_foreign ? NO_COLUMN
                                  : rows_use(rows, fields[field].role,
                                             rows_find(rows, fields[field].headings));
        if (!rows_check_single(rows, t->at[field], t->error))
            return false;
    }
    if (t->group_column != NO_COLUMN && !rows->columns[t->group_column].role)
        rows_use(rows, "groups", t->group_column);
    t->unused_port = named ? NO_COLUMN : rows_find(rows, "port");
    t->is_strict =
        is_own && (t->at[STATE] == NO_COLUMN || span_is(rows_cell(rows, t->at[STATE]), "state"));
    rows->is_dump = rows->width > WIDEST_TABLE;
    rows->number_column = t->at[WEIGHT];
    return !t->options->figure ||
           find_figures(t, strcmp(t->options->figure, "capacity") == 0 ? CAPACITY : OBSERVED);
}

/* What only the list as a whole shows. */
static void doubt_names(const struct node_table *t)
{
    const struct rows *rows = &t->rows;
    const struct hs_key *names = t->list->names.entries;
    const size_t count = t->list->set.count;
    const size_t rarer = t->kinds[1].count < t->kinds[0].count;
    if ((rows->has_no_header || rows->implies_headings) && looks_like_a_heading(names, count))
        source_doubt(rows->source, t->kinds[is_address(*names)].line,
                     "'%s' looks like a heading, but is read as a node. Remove it or call it "
                     "'name', or confirm it with " AS_A_LIST,
                     shown(*names).text);
    else if (t->kinds[rarer].count > 0 && !(t->is_strict && rows->width > 1))
        source_doubt(rows->source, t->kinds[rarer].line,
                     "'%s' is unlike the other names, which are %s. Remove it if it is no node, or "
                     "confirm it by giving --node-format",
                     shown(names[t->kinds[rarer].first]).text,
                     rarer ? "no addresses" : "addresses");
    if (count == 1 && rows->is_nested && !rows->implies_headings && !t->options->column)
        source_doubt(rows->source, rows->first_line,
                     "this gives only one node; if it lists several, choose them with --pool or "
                     "--node-column");
}

static void report(const struct node_table *t)
{
    const struct node_list *list = t->list;
    const size_t count = list->set.count;
    size_t down = 0;
    for (size_t i = 0; i < count; i++)
        down += list->nodes[i].state != HS_UP;
    struct hs_error text = {0};
    describe_columns(&t->rows, &text);
    if (t->unused_port != NO_COLUMN)
        hs_error_append(&text, " (--node-column %zu:%zu hashes the port too)", t->at[NAME] + 1,
                        t->unused_port + 1);
    hs_error_append(&text, "; %s node%s", grouped(count).text, plural(count));
    if (down > 0)
        hs_error_append(&text, ", %s of them down", grouped(down).text);
    hs_error_append(&text, "; the first is '%s'", shown(list->names.entries[0]).text);
    if (list->nodes[0].weight != 1)
        hs_error_append(&text, ", of weight %s",
                        format_exactly(UNIT_COUNT, list->nodes[0].weight).text);
    if (list->nodes[0].zone)
        hs_error_append(&text, ", in zone '%s'", shown(span_of(list->nodes[0].zone)).text);
    t->rows.source->notice(NOTICE_INFO, "%s: %s", t->rows.source->name, text.message);
}

/* An ident has taken the place of its node's name, which stays as the node's label. */
static bool keep_labels(struct node_table *t)
{
    struct node_list *list = t->list;
    const char **labels = hs_arena_alloc(&list->memory, list->set.count, sizeof *labels, t->error);
    struct dictionary hashed = {0};
    bool ok = labels != NULL;
    for (uint32_t i = 0, number = 0; ok && i < list->set.count; i++) {
        labels[i] = list->names.entries[i].bytes;
        ok = dictionary_add_text(&hashed, list->nodes[i].name, &number, t->error) &&
             (number == i || hs_reject(t->error, "%s: two nodes are hashed as '%.200s'",
                                       t->rows.source->name, list->nodes[i].name));
    }
    dictionary_free(&hashed);
    list->set.labels = labels;
    return ok;
}

static bool read_rows(struct node_table *t)
{
    struct rows *rows = &t->rows;
    enum reading reading = rows_next(rows, t->error);
    if (reading == READ_ITEM && !find_columns(t))
        return source_blame(rows->source, t->error);
    rows->table.has_comments = true;
    if (reading == READ_ITEM && !rows->has_no_header)
        reading = rows_next(rows, t->error);
    for (; reading == READ_ITEM; reading = rows_next(rows, t->error))
        if (!read_row(t))
            return source_blame(rows->source, t->error);
    if (reading != READ_END || t->list->set.count == 0)
        return reading == READ_END;
    if (!add_groups(t) || (t->at[IDENT] != NO_COLUMN && !keep_labels(t)))
        return false;
    report(t);
    if (!t->has_odd_name)
        doubt_names(t);
    if (rows->implies_headings && t->port_like_weights == t->list->set.count)
        source_doubt(rows->source, rows->first_line,
                     "the numbers look like ports, but are read as weights. Join them to the names "
                     "with --node-column 1:2, or give them the heading 'weight'");
    doubt_columns(rows, t->options->figure
                            ? "put them in the node file, as this one gives one figure a node"
                            : "give them the heading weight, capacity, state or zone");
    return rows->strays == 0 ||
           hs_reject(t->error, "%s:%" PRIu64 ": the file is read as %s, but this line is not",
                     rows->source->name, rows->first_stray, rows->syntax->description);
}

bool read_node_table(struct node_list *list, struct source *source, const struct syntax *syntax,
                     const struct node_options *options, struct hs_error *error)
{
    /* The user who gives a format confirms the names, and one doubt about them is enough. */
    struct node_table table = {list,
                               {syntax, source, .headings = node_headings(options)},
                               options,
                               error,
                               .has_odd_name =
                                   (options->format && !options->column) || list->doubts.count > 0};
    list->has_pools =
        syntax == &inventory_syntax || syntax == &json_syntax || syntax == &yaml_syntax;
    const bool ok = rows_open(&table.rows, error) && read_rows(&table);
    rows_close(&table.rows);
    return ok;
}
