/* Builds the cells of a query from the flags for schemes, nodes and keys, and runs them. */
#include "sim/cli/query.h"

#include <ctype.h>
#include <string.h>

#include "sim/cli/console.h"
#include "sim/cli/held_nodes.h"
#include "sim/cli/machine.h"
#include "sim/cli/progress_bar.h"
#include "sim/input/experiment/demand.h"
#include "sim/input/format/doubts.h"
#include "sim/input/nodes/grouping.h"
#include "sim/run/dry_run.h"

/* What the config hashes: the one before the change, or else the one after. */
static struct request_key hashed_key(const struct query *query)
{
    const struct request_key key = query->nodes->nodes.deployment.request_key;
    return key.pattern || !query->to ? key : query->to->nodes.deployment.request_key;
}

static struct input *read_keys(struct query *query, const struct arguments *arguments,
                               struct hs_error *error)
{
    const char *given = flag_value(arguments, FLAG_KEYS);
    const struct key_options options = {
        .format = flag_value(arguments, FLAG_KEY_FORMAT),
        .encoding = flag_value(arguments, FLAG_ENCODING),
        .column = flag_value(arguments, FLAG_KEY_COLUMN),
        .request_key = hashed_key(query),
        .no_header = flag_value(arguments, FLAG_NO_HEADER) != NULL,
        .keep_order = query->keeps_order,
    };
    return inputs_keys(&query->inputs, given ? given : query->default_keys, NULL, &options, error);
}

/* The values of every --resolve, as one list. */
static bool read_resolve(struct arguments *arguments, const char **list, struct hs_error *error)
{
    const struct values given = arguments->of[FLAG_RESOLVE];
    for (size_t i = 0; i < given.count; i++) {
        *list = hs_arena_printf(&arguments->memory, error, "%s%s%s", i ? *list : "", i ? "," : "",
                                given.items[i]);
        if (!*list)
            return false;
    }
    return true;
}

/* Both sides get the same keys, which is wrong if one config hashes the path and one the client. */
static bool check_same_key(struct query *query, const struct arguments *arguments,
                           struct hs_error *error)
{
    const struct request_key before = hashed_key(query);
    const struct request_key after = query->to->nodes.deployment.request_key;
    if (!after.pattern || strcmp(before.pattern, after.pattern) == 0)
        return true;
    hs_error_set(error, HS_ERROR_INPUT,
                 "the key changes from '%s' to '%s'. Where the two differ, requests land anew, as "
                 "if at random; that movement is not measured",
                 before.written, after.written);
    if (flag_value(arguments, FLAG_MAX_MOVED))
        return hs_fail_within(error, "--max-moved cannot be checked: ");
    struct doubts doubts = {0};
    add_doubt(&doubts, "%s", error->message);
    return inputs_add_doubts(&query->inputs, &doubts, error);
}

/* A system that numbers its partitions goes on doing so when there are more of them. */
static struct input *read_new_nodes(struct query *query, const char *to,
                                    const struct node_options *options, struct hs_error *error)
{
    struct input *input = inputs_nodes(&query->inputs, to, NULL, options, error);
    const struct node_list *before = &query->nodes->nodes;
    bool is_numbered = input && input->nodes.set.generated && before->holds_on_failure;
    for (size_t i = 0; is_numbered && i < before->set.count; i++) {
        uint64_t number = 0;
        is_numbered = span_number(span_of(before->nodes[i].name), &number) && number == i;
    }
    if (!is_numbered)
        return input;
    const size_t count = input->nodes.set.count;
    node_list_free(&input->nodes);
    input->nodes = (struct node_list){0};
    for (size_t i = 0; i < count; i++) {
        char digits[HS_DECIMAL_DIGITS + 1] = "";
        hs_format_decimal(i, digits);
        if (!node_list_add(&input->nodes, span_of(digits), error))
            return NULL;
    }
    return input;
}

static bool read_nodes(struct query *query, struct arguments *arguments, struct hs_error *error)
{
    const char *nodes = flag_required(arguments, FLAG_NODES, error);
    const char *to = flag_value(arguments, FLAG_TO);
    struct node_options options = {.pool = flag_value(arguments, FLAG_POOL),
                                   .format = flag_value(arguments, FLAG_NODE_FORMAT),
                                   .column = flag_value(arguments, FLAG_NODE_COLUMN),
                                   .encoding = flag_value(arguments, FLAG_ENCODING),
                                   .by = flag_value(arguments, FLAG_BY)};
    if (!nodes || !read_resolve(arguments, &options.resolve, error))
        return false;
    query->nodes = inputs_nodes(&query->inputs, nodes, NULL, &options, error);
    query->to = query->nodes && to ? read_new_nodes(query, to, &options, error) : NULL;
    if (!query->nodes || (to && (!query->to || !check_same_key(query, arguments, error))))
        return false;
    if (query->nodes->nodes.deployment.system || (to && query->to->nodes.deployment.system))
        return true;
    if (query->nodes->nodes.has_pools || (to && query->to->nodes.has_pools))
        options.pool = NULL;
    return (!options.pool && !options.resolve) ||
           hs_reject(error, "%s applies to a system's config, and '%s' is none",
                     options.pool ? "--pool" : "--resolve", nodes);
}

/* Replaces `nodes`, the list after the change, with a copy that knows which machines stay. */
static bool match_machines(struct query *query, struct arguments *arguments,
                           const struct node_set **nodes, struct hs_error *error)
{
    const struct node_list *before = &query->nodes->nodes;
    const struct node_list *after = query->to ? &query->to->nodes : before;
    size_t match = usual_match(before, after);
    struct node_set *matched = hs_arena_copy(&arguments->memory, *nodes, 1, sizeof *matched, error);
    if (!matched || !flag_choice(arguments, FLAG_MATCH, match_names, &match, error))
        return false;
    query->match = (enum match)match;
    matched->predecessors = match_nodes(before, after, query->match, &arguments->memory, error);
    *nodes = matched;
    return matched->predecessors != NULL;
}

/* Without a scheme from the user, a config must have one that is modelled. */
static bool check_modelled(const struct input *input, const char *scheme, struct hs_error *error)
{
    const char *refusal = input ? input->nodes.deployment.unmodelled : NULL;
    return scheme || !refusal || hs_reject(error, "%s", refusal);
}

/*
 * Reads the scheme and the nodes before a change, or those after it. The scheme is `text` or, if
 * that is NULL, the one already in `spec`. If the config's system lets a node that is down keep its
 * keys, the cell is set to do the same.
 */
static bool read_side(struct query *query, struct cell *cell, struct input *input, const char *text,
                      struct hs_spec *spec, const struct node_set **nodes, struct hs_error *error)
{
    if (text && !hs_spec_parse(spec, text, query->inputs.plugins, error))
        return false;
    input = inputs_fit(&query->inputs, input, spec, error);
    *nodes = input ? &input->nodes.set : NULL;
    if (input && input->nodes.holds_on_failure)
        cell->on_failure = ON_FAILURE_HOLD;
    return input != NULL;
}

/* Without --to-scheme, a config after the change has its own settings; other nodes keep the old. */
static bool read_change(struct query *query, struct arguments *arguments, const char *scheme,
                        struct cell *cell, struct event **made, struct hs_error *error)
{
    const char *text = flag_value(arguments, FLAG_TO_SCHEME);
    if (!query->to && !text)
        return true;
    const struct hs_spec *own = query->to ? query->to->nodes.spec : NULL;
    struct hs_spec *spec =
        hs_arena_copy(&arguments->memory, own ? own : &cell->spec, 1, sizeof *spec, error);
    struct event *change = hs_arena_alloc(&arguments->memory, 1, sizeof *change, error);
    if (!spec || !change)
        return false;
    *change = (struct event){&replace_event_type, .origin = "after the change", .spec = spec};
    cell->scenario.events = *made = change;
    cell->scenario.event_count = cell->scenario.step_count = 1;
    if (!text && query->to->nodes.deployment.system)
        text = scheme;
    return check_modelled(query->to, text, error) &&
           read_side(query, cell, query->to ? query->to : query->nodes, text, spec, &change->nodes,
                     error) &&
           match_machines(query, arguments, &change->nodes, error);
}

static bool read_replication(const struct arguments *arguments, struct hs_replication *replication,
                             struct hs_error *error)
{
    uint64_t replicas = 0;
    size_t spread = 0;
    const bool ok = flag_count(arguments, FLAG_REPLICAS, 1, HS_MAX_REPLICAS, &replicas, error) &&
                    flag_choice(arguments, FLAG_SPREAD, spread_names, &spread, error);
    *replication = (struct hs_replication){(size_t)replicas, spread > 0};
    return ok;
}

/* The flag wins over what a config has set. */
static bool read_on_failure(const struct arguments *arguments, struct cell *cell,
                            struct hs_error *error)
{
    size_t rule = cell->on_failure;
    const bool ok = flag_choice(arguments, FLAG_ON_FAILURE, on_failure_names, &rule, error);
    cell->on_failure = (enum on_failure)rule;
    return ok;
}

static bool read_grouping(struct arguments *arguments, struct cell *cell, struct hs_error *error)
{
    struct grouping_request request = {flag_value(arguments, FLAG_BY),
                                       .has_assignor =
                                           flag_value(arguments, FLAG_ASSIGNOR) != NULL};
    return flag_count(arguments, FLAG_CONSUMERS, 1, MAX_CONSUMERS, &request.consumers, error) &&
           flag_choice(arguments, FLAG_ASSIGNOR, assignor_names, &request.assignor, error) &&
           settle_grouping(cell, request, &arguments->memory, error);
}

/* Splits a list at its commas, but not at those that set the thousands of a number apart. */
static bool split_capacities(struct arguments *arguments, struct capacity_request *request,
                             struct hs_error *error)
{
    const char *given = flag_value(arguments, FLAG_CAPACITY);
    char *text = hs_arena_copy(&arguments->memory, given, strlen(given) + 1, 1, error);
    const char **texts =
        hs_arena_alloc(&arguments->memory, strlen(given) + 1, sizeof *texts, error);
    if (!text || !texts)
        return false;
    const bool has_units = strpbrk(given, "Bb/") != NULL;
    texts[request->count++] = text;
    for (char *comma = strchr(text, ','); comma; comma = strchr(comma + 1, ',')) {
        if (has_units && comma > text && isdigit((unsigned char)comma[-1]) &&
            strspn(comma + 1, "0123456789") == 3)
            continue;
        *comma = '\0';
        texts[request->count++] = comma + 1 + strspn(comma + 1, " ");
    }
    request->texts = texts;
    return true;
}

/* The nodes before a change that the other side has no capacity for get its mean. */
static bool inherit_capacities(struct arguments *arguments, const struct node_set **before,
                               const struct node_set *after, struct hs_error *error)
{
    struct node_set *set = hs_arena_copy(&arguments->memory, *before, 1, sizeof *set, error);
    double *capacities =
        hs_arena_alloc(&arguments->memory, (*before)->count, sizeof *capacities, error);
    if (!set || !capacities)
        return false;
    double sum = 0;
    for (size_t i = 0; i < after->count; i++)
        sum += after->capacities[i];
    for (size_t i = 0; i < set->count; i++)
        capacities[i] = sum / (double)after->count;
    for (size_t i = 0; i < after->count; i++)
        if (after->predecessors[i] != HS_NO_NODE)
            capacities[after->predecessors[i]] = after->capacities[i];
    set->capacities = capacities;
    set->capacity_unit = after->capacity_unit;
    *before = set;
    return true;
}

/*
 * A list or a file may fit the nodes before a change, or those after it, or both. A machine keeps
 * its capacity, so each side takes from the other what it lacks.
 */
static bool read_capacities(struct query *query, struct arguments *arguments, struct cell *cell,
                            struct event *change, struct hs_error *error)
{
    struct capacity_request request = {.nodes = query->nodes};
    if (flag_value(arguments, FLAG_CAPACITY)) {
        if (!split_capacities(arguments, &request, error))
            return false;
        const struct node_set *sides[] = {cell->nodes, change ? change->nodes : NULL};
        struct hs_error after_error;
        const bool fits_before = give_capacities(&query->inputs, &request, &sides[0], error);
        request.nodes = query->to ? query->to : query->nodes;
        const bool fits_after = change && (request.count == 1 || !fits_before) &&
                                give_capacities(&query->inputs, &request, &sides[1], &after_error);
        if (!fits_before && !fits_after)
            return hs_fail_within(error, "--capacity: ");
        cell->nodes = fits_before ? sides[0] : cell->nodes;
        if (fits_after)
            change->nodes = sides[1];
    }
    if (!change || !change->nodes->capacities)
        return true;
    if (!cell->nodes->capacities)
        return inherit_capacities(arguments, &cell->nodes, change->nodes, error);
    return cell->nodes->capacity_unit == change->nodes->capacity_unit ||
           hs_reject(error, "the capacities before and after the change are in different units; "
                            "give all as sizes, or all as rates");
}

/* All of a cell but its keys. Without a `scheme`, it is that of a config. */
static bool read_cell(struct query *query, struct arguments *arguments, const char *scheme,
                      struct cell *cell, struct hs_error *error)
{
    const struct hs_spec *own = query->nodes->nodes.spec;
    if (!own && query->to)
        own = query->to->nodes.spec;
    if (!check_modelled(query->nodes, scheme, error) ||
        (!own && !scheme &&
         (!check_modelled(query->to, scheme, error) ||
          !flag_required(arguments, FLAG_SCHEME, error))))
        return false;
    *cell = (struct cell){.trials = 1, .measure = flag_value(arguments, FLAG_MEASURE)};
    struct event *change = NULL;
    if (own)
        cell->spec = *own;
    if (flag_value(arguments, FLAG_ZIPF))
        cell->popularity.kind = POPULARITY_ZIPF;
    return flag_real(arguments, FLAG_ZIPF, 0, MAX_ZIPF, &cell->popularity.exponent, error) &&
           read_replication(arguments, &cell->replication, error) &&
           read_side(query, cell, query->nodes, scheme, &cell->spec, &cell->nodes, error) &&
           read_change(query, arguments, scheme, cell, &change, error) &&
           inputs_settle_replicas(&query->inputs, query->nodes, cell, error) &&
           read_capacities(query, arguments, cell, change, error) &&
           read_on_failure(arguments, cell, error) && read_grouping(arguments, cell, error);
}

static bool check_keys(struct query *query, struct input *keys, const struct cell *cell,
                       const struct hs_spec *spec, struct hs_error *error)
{
    /* `place` accepts an empty key file, but the commands that measure do not. */
    if (query->keeps_order)
        return inputs_keys_suit(keys, spec, error);
    return inputs_check_keys(&query->inputs, keys, spec, cell->popularity, error);
}

/* Keys come last, so that a mistake in another flag is reported before a long file is read. */
static bool read_cells(struct query *query, struct arguments *arguments, struct cell *cells,
                       struct hs_error *error)
{
    const struct values specs = arguments->of[FLAG_SCHEME];
    const size_t count = query->experiment.cell_count;
    if (!read_nodes(query, arguments, error))
        return false;
    const char *usual = query->nodes->nodes.deployment.system ? NULL : query->default_scheme;
    for (size_t i = 0; i < count; i++)
        if (!read_cell(query, arguments, specs.count ? specs.items[i] : usual, &cells[i], error))
            return false;
    if (find_held_cell(&query->experiment) && !flag_value(arguments, FLAG_ON_FAILURE))
        print_notice(NOTICE_INFO, "in this system a node that is down keeps its keys; "
                                  "--on-failure remap moves them instead");
    struct input *keys = read_keys(query, arguments, error);
    for (struct cell *cell = cells; keys && cell < cells + count; cell++) {
        cell->keys = &keys->keys.set;
        if (!check_keys(query, keys, cell, &cell->spec, error) ||
            (cell->scenario.events &&
             !check_keys(query, keys, cell, cell->scenario.events->spec, error)) ||
            !check_measure(cell, error) ||
            !settle_demand(cell, flag_value(arguments, FLAG_DEMAND), error))
            return false;
    }
    return keys != NULL;
}

bool read_query(struct query *query, struct arguments *arguments, struct hs_error *error)
{
    const size_t count = flag_value(arguments, FLAG_SCHEME) ? arguments->of[FLAG_SCHEME].count : 1;
    struct cell *cells = hs_arena_alloc(&arguments->memory, count, sizeof *cells, error);
    query->inputs = (struct inputs){.notice = print_notice, .plugins = arguments->plugins};
    query->experiment = (struct experiment){.cells = cells, .cell_count = count};
    return cells && flag_format(arguments, &query->format, error) &&
           read_machine(arguments, &query->machine, error) &&
           read_cells(query, arguments, cells, error) &&
           check_strict(arguments, query->inputs.doubt_count, error) &&
           check_experiment(&query->experiment, print_notice, error);
}

bool run_query(struct query *query, result_fn *take, void *context, struct hs_error *error)
{
    struct progress_bar bar;
    struct machine machine = query->machine;
    const struct run_scope scope = {QUERY_NAME, .from_flags = true};
    bool ok = progress_start_run(&bar, &query->experiment, scope, &machine, error);
    const struct observer relay = progress_relay(&bar, (struct observer){take, context});
    ok = ok && run_experiment(&query->experiment, &machine, relay.take, relay.context, error);
    progress_stop(&bar);
    return ok;
}

void query_free(struct query *query)
{
    inputs_free(&query->inputs);
}
