/* Chooses the columns of a table of nodes by their headings, and makes a node of each row. */
#include "sim/input/nodes/node_table.h"

#include <string.h>

#include "schemes/base/number.h"
#include "sim/base/array.h"
#include "sim/input/format/table_number.h"

/* Of the first four, a table without `name` may have only one. The others go by this order. */
#define PLAIN_NAMES "name host server node"
#define NAMES                                                                                     \
    PLAIN_NAMES " metadataname hostname nodename servername podname instancename vmname pod "     \
                "names fqdn address addr endpoint ip ipaddress privateipaddress privateip "       \
                "internalip externalip publicip podip privatednsname dnsname addresses instance " \
                "instanceid member "                                                              \
                "peer nodes hosts servers hostnames"
#define ZONES \
    "zone availabilityzone az placementavailabilityzone rack region datacenter dc location"
#define STATES "state status statename statusphase instancestate powerstate health"

#define UP_WORDS \
    "up running ready active alive healthy online passing available inservice enabled ok true"
#define DOWN_WORDS                                                                            \
    "down not notready pending failed failing error unknown terminating terminated stopping " \
    "stopped deallocated suspended exited dead left critical unhealthy offline inactive "     \
    "disabled maint completed succeeded evicted containercreating crashloopbackoff "          \
    "imagepullbackoff errimagepull oomkilled init shutting provisioning staging false"

enum field { NAME, PORT, WEIGHT, ZONE, STATE, READY, ID, TOKENS, OBSERVED, CAPACITY, FIELD_COUNT };

static const struct {
    const char *what; /* for the user */
    const char *headings;
} fields[FIELD_COUNT] = {
    [NAME] = {"names", NAMES},
    [PORT] = {"ports", ""},
    [WEIGHT] = {"weights", "weight"},
    [ZONE] = {"zones", ZONES},
    [STATE] = {"states", STATES},
    [READY] = {"readiness", "ready"},
    [ID] = {"ids", "id"},
    [TOKENS] = {"tokens", "tokens"},
    [OBSERVED] = {"loads", "observed"},
    [CAPACITY] = {"capacities", "capacity"},
};

struct node_table {
    struct node_list *list;
    struct rows *rows;
    size_t width;
    size_t at[FIELD_COUNT];
    size_t unused_port; /* the column `port`, if the user did not choose the names */
    bool is_strict;     /* the table was written for hashsim, so an unknown state is an error */
    bool has_warned;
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
    };
}

/* The field that a bare number beside a name stands for. */
static enum field wanted_figure(const struct node_table *t)
{
    enum field field = CAPACITY;
    while (field > WEIGHT && strcmp(fields[field].headings, t->rows->headings.number) != 0)
        field--;
    return field;
}

static struct hs_key text_in(const struct table *table, size_t column)
{
    return column < table->cell_count ? trimmed(table->cells[column]) : span_of("");
}

static bool read_tokens(struct hs_node *node, const char *text, struct hs_arena *memory,
                        struct hs_error *error)
{
    uint64_t *tokens = NULL;
    for (text += strspn(text, " "); *text; text += strspn(text, " ")) {
        const size_t length = strcspn(text, " ");
        uint64_t *token = ARRAY_PUSH(memory, tokens, node->token_count, error);
        if (!token)
            return false;
        if (!hs_parse_decimal(text, length, token))
            return hs_reject(error, "tokens are 64-bit whole numbers between spaces, not '%.*s'",
                             (int)length, text);
        text += length;
    }
    node->tokens = tokens;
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
static bool is_unready(struct hs_key text)
{
    uint64_t ready = 0;
    uint64_t all = 0;
    return span_is_among(text, "false no") ||
           (span_number(span_cut(&text, '/'), &ready) && span_number(text, &all) && ready < all);
}

static bool read_state(struct node_table *t, struct hs_node *node, struct hs_error *error)
{
    const struct hs_key text = text_in(&t->rows->table, t->at[STATE]);
    const bool is_down = has_word(text, DOWN_WORDS);
    if (is_down || is_unready(text_in(&t->rows->table, t->at[READY])))
        node->state = HS_DOWN;
    if (text.length == 0 || is_down || has_word(text, UP_WORDS) || t->has_warned)
        return true;
    if (t->is_strict)
        return hs_reject(error, "state must be up or down, not '%s'", shown(text).text);
    t->has_warned = true;
    source_doubt(t->rows->source, t->rows->source->line,
                 "'%s' has the state '%s', which is taken for up; write up or down",
                 shown(span_of(node->name)).text, shown(text).text);
    return true;
}

/* Whether 0 will do depends on the scheme, so only its place is noted. */
static bool read_weight(struct node_list *list, struct hs_node *node, const struct table *table,
                        size_t column, struct hs_error *error)
{
    if (!table_real(table, column, "weight", 0, 0, &node->weight, error))
        return table_real(table, column, "weight", MIN_WEIGHT, MAX_WEIGHT, &node->weight, error);
    if (!list->weightless_at)
        list->weightless_at = hs_arena_printf(&list->memory, error, "%s:%" PRIu64,
                                              table->source->name, table->source->line);
    return list->weightless_at != NULL;
}

static bool read_zone(struct node_list *list, struct hs_node *node, struct hs_key zone,
                      struct hs_error *error)
{
    if (zone.length == 0 || span_is_among(zone, "<none> null"))
        return true;
    node->zone = hs_arena_printf(&list->memory, error, "%.*s", (int)zone.length, zone.bytes);
    return node->zone != NULL;
}

/* Gives the row's name. It has NULL bytes after an error. */
static struct hs_key name_in(struct node_table *t, struct hs_error *error)
{
    const struct table *table = &t->rows->table;
    const struct hs_key name = text_in(table, t->at[NAME]);
    if (t->at[PORT] == NO_COLUMN || name.length == 0)
        return t->width == 1 && name.bytes[0] != '#' ? without_comment(name) : name;
    const struct hs_key port = text_in(table, t->at[PORT]);
    const char *joined = hs_arena_printf(&t->rows->memory, error, "%.*s:%.*s", (int)name.length,
                                         name.bytes, (int)port.length, port.bytes);
    return joined ? span_of(joined) : (struct hs_key){0};
}

/* A pod that is pending, or a machine that is gone, has no address yet or any more. */
static bool lacks_name(const struct node_table *t)
{
    const struct table *table = &t->rows->table;
    const struct hs_key name = text_in(table, t->at[NAME]);
    return span_is(name, "<none>") || (name.length == 0 && !t->is_strict &&
                                       has_word(text_in(table, t->at[STATE]), DOWN_WORDS));
}

/* As where `kubectl get all` goes on to the services, or two exports were joined. */
static bool is_second_header(const struct node_table *t)
{
    const struct rows *rows = t->rows;
    if (t->width == 1 || rows->is_nested || rows->has_no_header || rows->implies_headings ||
        !is_main_heading(text_in(&rows->table, t->at[NAME]), &rows->headings))
        return false;
    return (rows->syntax == &aligned_syntax &&
            !has_any_of(text_in(&rows->table, t->at[NAME]), LOWER_CASE)) ||
           rows_find(rows, rows->headings.others, t->at[NAME]) != NO_COLUMN;
}

static bool read_node(struct node_table *t, struct hs_error *error)
{
    const struct table *table = &t->rows->table;
    const size_t *at = t->at;
    if (!t->rows->is_ragged && !table_check_width(table, t->width, error))
        return false;
    if (is_second_header(t))
        return hs_reject(error, "this is the header of a second table; give one table of nodes");
    if (lacks_name(t)) {
        struct hs_error remark = {.message = "this row has no name, and is left out"};
        rows_blame(t->rows, &remark);
        t->rows->source->notice(NOTICE_WARNING, "%s", remark.message);
        return true;
    }
    const struct hs_key name = name_in(t, error);
    struct hs_node *node = name.bytes ? node_list_add(t->list, name, error) : NULL;
    if (!node && t->unused_port != NO_COLUMN && error->kind == HS_ERROR_INPUT)
        hs_error_append(error, "; to add the port to each name, use --node-column %zu:%zu",
                        at[NAME] + 1, t->unused_port + 1);
    if (!node)
        return false;

    uint64_t id = 0;
    if (*table_cell(table, at[WEIGHT]) && !read_weight(t->list, node, table, at[WEIGHT], error))
        return false;
    if (*table_cell(table, at[ID]) && !table_count(table, at[ID], "id", 1, UINT32_MAX, &id, error))
        return false;
    node->id = (uint32_t)id;
    warn_of_total(table, at[NAME]);
    struct figure figure;
    for (enum field field = OBSERVED; field <= CAPACITY; field++)
        if (at[field] != NO_COLUMN &&
            !(table_figure(table, at[field], field == CAPACITY ? "capacity" : "load", &figure,
                           error) &&
              node_list_set_figure(t->list, field == CAPACITY ? FIGURE_CAPACITY : FIGURE_OBSERVED,
                                   figure, error)))
            return false;
    return read_zone(t->list, node, text_in(table, at[ZONE]), error) &&
           read_state(t, node, error) &&
           read_tokens(node, table_cell(table, at[TOKENS]), &t->list->memory, error);
}

static bool reject_without_names(const struct rows *rows, struct hs_error *error)
{
    if (rows->headings.named)
        hs_error_set(error, HS_ERROR_INPUT, "there is no column '%.100s'", rows->headings.named);
    else
        hs_error_set(error, HS_ERROR_INPUT, "this is %s, but it has no heading such as 'name'",
                     rows->syntax->description);
    hs_error_append(error, "; the first row has");
    rows_list_cells(rows, error);
    hs_error_append(error, ". Choose the names by heading or number with --node-column, or take "
                           "each line as a name with --node-format list (in an experiment, column: "
                           "and format:)");
    return false;
}

/* The user may name one column, or two whose cells are joined by a colon. */
static bool find_chosen_names(struct node_table *t, struct hs_error *error)
{
    struct hs_key named = span_of(t->rows->headings.named);
    t->at[NAME] = rows_find_named(t->rows, named);
    if (t->at[NAME] != NO_COLUMN)
        return true;
    t->at[NAME] = rows_find_named(t->rows, span_cut(&named, ':'));
    t->at[PORT] = rows_find_named(t->rows, named);
    return (t->at[NAME] != NO_COLUMN && t->at[PORT] != NO_COLUMN) ||
           reject_without_names(t->rows, error);
}

/* `name` wins. Of two other plain words for it, either might be the one that is hashed. */
static bool find_names(struct node_table *t, struct hs_error *error)
{
    const struct rows *rows = t->rows;
    const struct table *table = &rows->table;
    if (rows->headings.named)
        return find_chosen_names(t, error);
    if (rows->syntax == &aligned_syntax && table_find(table, "endpoints") != NO_COLUMN)
        return hs_reject(error, "this table names services, and cuts their endpoints short; give "
                                "the output of 'kubectl get endpoints NAME -o json' instead");
    if (table_find(table, "name") != NO_COLUMN)
        return table_column(table, "name", &t->at[NAME], error);
    /* A Kubernetes endpoint's nodeName is that of the machine that its pod runs on. */
    const bool are_endpoints =
        rows_find(rows, "targetrefname conditionsready", NO_COLUMN) != NO_COLUMN;
    t->at[NAME] = rows_find(rows, are_endpoints ? "ip addresses " NAMES : NAMES, NO_COLUMN);
    const size_t second = rows_find(rows, PLAIN_NAMES, t->at[NAME]);
    if (second != NO_COLUMN)
        return hs_reject(error,
                         "both '%s' and '%s' could hold the names; call the one that is hashed "
                         "'name', or choose it with --node-column",
                         table_cell(table, t->at[NAME] < second ? t->at[NAME] : second),
                         table_cell(table, t->at[NAME] < second ? second : t->at[NAME]));
    if (t->at[NAME] == NO_COLUMN && (rows->has_no_header || wanted_figure(t) != WEIGHT ||
                                     (t->width == 1 && rows->syntax != &delimited_syntax)))
        t->at[NAME] = 0;
    return t->at[NAME] != NO_COLUMN || reject_without_names(rows, error);
}

static bool is_used(const struct node_table *t, size_t column);

/* In a file of figures, any heading will do for the only further column. */
static bool find_figures(struct node_table *t, struct hs_error *error)
{
    size_t *at = &t->at[wanted_figure(t)];
    if (at == &t->at[WEIGHT] || *at != NO_COLUMN)
        return true;
    *at = rows_find(t->rows, "load keys value count requests rps qps bytes size used", t->at[NAME]);
    size_t spare = 0;
    for (size_t i = 0; i < t->width; i++)
        spare += !is_used(t, i);
    for (size_t i = 0; *at == NO_COLUMN && spare == 1; i++)
        *at = is_used(t, i) ? NO_COLUMN : i;
    return *at != NO_COLUMN || hs_reject(error, "give the column of figures the heading '%s'",
                                         t->rows->headings.number);
}

static bool has_known_heading(const struct rows *rows)
{
    return rows_find(rows, NAMES, NO_COLUMN) != NO_COLUMN ||
           rows_find(rows, rows->headings.others, NO_COLUMN) != NO_COLUMN;
}

static bool find_columns(struct node_table *t, struct hs_error *error)
{
    struct rows *rows = t->rows;
    const struct table *table = &rows->table;
    t->width = table->cell_count;
    t->at[PORT] = NO_COLUMN;
    if (rows->headings.named && is_made_of(span_of(rows->headings.named), DIGITS ":") &&
        !rows->is_nested)
        rows->has_no_header |= !has_known_heading(rows);
    if (!find_names(t, error))
        return false;
    for (enum field field = WEIGHT; field < FIELD_COUNT; field++) {
        t->at[field] = rows_find(rows, fields[field].headings, t->at[NAME]);
        if (t->at[field] != NO_COLUMN &&
            !table_column(table, shown(text_in(table, t->at[field])).text, &(size_t){0}, error))
            return false;
    }
    t->unused_port = rows->headings.named ? NO_COLUMN : rows_find(rows, "port", t->at[NAME]);
    /* In what other programs print, an id is their own, and `tokens` may be a count. */
    const bool is_own = !rows->has_no_header &&
                        heading_rank(table->cells[t->at[NAME]], PLAIN_NAMES) &&
                        rows->syntax == &delimited_syntax;
    t->is_strict =
        is_own && (t->at[STATE] == NO_COLUMN || span_is(text_in(table, t->at[STATE]), "state"));
    if (!is_own)
        t->at[ID] = NO_COLUMN;
    if (rows->syntax == &aligned_syntax)
        t->at[TOKENS] = NO_COLUMN;
    return find_figures(t, error);
}

static bool is_used(const struct node_table *t, size_t column)
{
    for (enum field field = 0; field < FIELD_COUNT; field++)
        if (t->at[field] == column)
            return true;
    return false;
}

/* The columns that are ignored are named too, so that 'weights' is not thought to count. */
static void describe_columns(const struct node_table *t, struct hs_error *account)
{
    enum { MOST_IGNORED_NAMED = 8 };
    const struct table *table = &t->rows->table;
    if (t->rows->has_no_header)
        hs_error_append(account, ", names from column %zu", t->at[NAME] + 1);
    if (t->rows->has_no_header || t->rows->implies_headings)
        return;
    for (enum field field = 0; field < FIELD_COUNT; field++)
        if (t->at[field] != NO_COLUMN)
            hs_error_append(account, ", %s from '%s'", fields[field].what,
                            shown(text_in(table, t->at[field])).text);
    size_t ignored = 0;
    for (size_t i = 0; i < t->width; i++)
        if (!is_used(t, i) && text_in(table, i).length > 0 && ++ignored <= MOST_IGNORED_NAMED)
            hs_error_append(account, "%s '%.40s'", ignored == 1 ? "; ignored" : ",",
                            shown(text_in(table, i)).text);
    if (ignored > MOST_IGNORED_NAMED)
        hs_error_append(account, " and %zu more", ignored - MOST_IGNORED_NAMED);

    if (t->unused_port != NO_COLUMN)
        hs_error_append(account, " (--node-column '%s:%s' hashes both)",
                        shown(text_in(table, t->at[NAME])).text,
                        shown(text_in(table, t->unused_port)).text);
}

static bool read_rows(struct node_table *t, struct hs_error *account, struct hs_error *error)
{
    struct rows *rows = t->rows;
    enum reading reading = rows_next(rows, error);
    if (reading != READ_ITEM)
        return reading == READ_END;
    if (!find_columns(t, error))
        return rows_blame(rows, error);
    describe_columns(t, account);

    rows->table.has_comments = true;
    if (!rows->has_no_header)
        reading = rows_next(rows, error);
    for (; reading == READ_ITEM; reading = rows_next(rows, error))
        if (!read_node(t, error))
            return rows_blame(rows, error);
    return reading == READ_END &&
           (rows->strays == 0 ||
            hs_reject(error, "%s:%" PRIu64 ": the file is read as %s, but this line is not",
                      rows->source->name, rows->first_stray, rows->syntax->description));
}

bool read_node_table(struct node_list *list, struct rows *rows, struct hs_error *account,
                     struct hs_error *error)
{
    struct node_table table = {list, .rows = rows};
    const bool ok = rows_open(rows, error) && read_rows(&table, account, error);
    rows_close(rows);
    return ok;
}
