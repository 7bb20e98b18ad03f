/* Loads each distinct list of nodes or keys once, labels it, and fits it to a scheme. */
#include "sim/input/inputs.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "schemes/assign.h"
#include "schemes/extension.h"
#include "schemes/placement.h"
#include "sim/base/path.h"
#include "sim/input/config/caveats.h"
#include "sim/input/format/sample.h"
#include "sim/input/nodes/matching.h"

bool inputs_add_doubts(struct inputs *inputs, const struct doubts *doubts, struct hs_error *error)
{
    for (const struct hs_error *item = doubts->items; item < doubts->items + doubts->count;
         item++) {
        /* An answer reads the same wherever its experiment is run or merged. */
        const char *said = item->message;
        for (const struct input *input = inputs->first; input; input = input->next)
            if (input->opened && starts_with(item->message, input->opened))
                said = item->message + (path_base(input->opened) - input->opened);
        bool is_new = true;
        for (size_t i = 0; i < inputs->doubt_count; i++)
            is_new &= strcmp(inputs->doubts[i], said) != 0;
        if (!is_new)
            continue;
        const char *text = hs_arena_printf(&inputs->memory, error, "%s", said);
        if (!text || !APPEND(&inputs->memory, inputs->doubts, inputs->doubt_count, error, text))
            return false;
        inputs->notice(NOTICE_WARNING, "%s", text);
    }
    return true;
}

/* For when the nodes of single keys matter: there are real keys, or two listings to compare. */
static bool doubt_guesses(struct inputs *inputs, struct hs_error *error)
{
    struct doubts doubts = {0};
    for (const struct input *input = inputs->first; input; input = input->next)
        if (input->label && input->nodes.deployment.guess)
            doubt(&doubts, input->label, "%s", input->nodes.deployment.guess);
    return inputs_add_doubts(inputs, &doubts, error);
}

/* The input with this identity. One that is new has no label yet. */
static struct input *find_or_add(struct inputs *inputs, const char *identity, const char *opened,
                                 struct hs_error *error)
{
    if (!identity)
        return NULL;
    for (struct input *input = inputs->first; input; input = input->next)
        if (strcmp(input->identity, identity) == 0)
            return input;
    struct input *input = hs_arena_alloc(&inputs->memory, 1, sizeof *input, error);
    if (input) {
        *input = (struct input){identity, .opened = opened, .next = inputs->first};
        inputs->first = input;
    }
    return input;
}

static bool names_another_file(const struct inputs *inputs, const char *label, const char *path)
{
    for (const struct input *input = inputs->first; input; input = input->next)
        if (input->label && input->path && strcmp(input->label, label) == 0 &&
            strcmp(input->path, path) != 0)
            return true;
    return false;
}

/* The file's base name, with as many of its folders as it takes to tell it from earlier files. */
static bool label_file(struct inputs *inputs, struct input *input, const char *path,
                       const char *pool, struct hs_error *error)
{
    if (strcmp(path, "-") != 0 && !(input->path = path_absolute(path, &inputs->memory, error)))
        return false;
    const char *label = input->path ? path_base(input->path) : "-";
    while (input->path && label > input->path + 1 && names_another_file(inputs, label, input->path))
        do
            label--;
        while (label[-1] != '/');
    input->label = pool ? hs_arena_printf(&inputs->memory, error, "%s %s", label, pool) : label;
    return input->label != NULL;
}

static const char *or_empty(const char *text)
{
    return text ? text : "";
}

/* A count as people write it, such as 1,000 or 12,500. If so, gives its digits alone. */
static bool is_grouped_count(const char *text, char digits[NUMBER_SIZE])
{
    respell(span_of(text), ',', digits);
    return strchr(text, ',') && is_made_of(span_of(text), DIGITS ",") &&
           is_made_of(span_of(digits), DIGITS);
}

/* No name starts with a zero as a group of thousands does, so only 1,000 is surely a count. */
static bool load_typed_nodes(struct inputs *inputs, struct input *input, const char *text,
                             bool is_list, struct hs_error *error)
{
    char digits[NUMBER_SIZE];
    const bool is_grouped = !is_list && is_grouped_count(text, digits);
    uint64_t count = 0;
    if (hs_parse_number(text, &(double){0}) || (is_grouped && strstr(text, ",0")))
        return hs_read_count("the number of nodes", is_grouped ? digits : text, 1, MAX_NODES,
                             &count, error) &&
               node_list_generate(&input->nodes, count, error);
    if (!node_list_split(&input->nodes, text, error))
        return false;
    if (!is_list && is_made_of(span_of(text), DIGITS ", "))
        inputs->notice(NOTICE_INFO,
                       "'%.100s' is read as the names of %zu node%s; a count has no commas", text,
                       input->nodes.set.count, plural(input->nodes.set.count));
    return true;
}

static bool load_nodes(struct inputs *inputs, struct input *input, const char *text,
                       const char *path, struct node_options options, struct hs_error *error)
{
    const bool exists = strcmp(path, "-") == 0 || access(path, F_OK) == 0;
    input->label = text;
    if (hs_parse_number(text, &(double){0}) || (!exists && strchr(text, ',')))
        return load_typed_nodes(inputs, input, text, options.format != NULL, error);
    const bool ok = read_node_file(&input->nodes, path, options, inputs->notice, error);
    /* The doubts also explain a failure, such as a line that comes twice. */
    if (inputs_add_doubts(inputs, &input->nodes.doubts, error) && ok)
        return label_file(inputs, input, path, options.pool, error);
    if (!exists)
        hs_error_append(error, "; nodes are a count, a file, or names joined by commas "
                               "(in an experiment, {names: [a, b]})");
    return false;
}

struct input *inputs_nodes(struct inputs *inputs, const char *text, const char *beside,
                           const struct node_options *options, struct hs_error *error)
{
    const struct node_options given = options ? *options : (struct node_options){0};
    const char *path = path_beside(strcmp(text, "-") ? beside : NULL, text, &inputs->memory, error);
    if (!path)
        return NULL;
    const char *identity = hs_arena_printf(
        &inputs->memory, error, "nodes %s\n%s\n%s\n%s\n%s\n%s\n%s%s%s", path, or_empty(given.pool),
        or_empty(given.encoding), or_empty(given.resolve), or_empty(given.format),
        or_empty(given.column), or_empty(given.figure), given.by ? "\n" : "", or_empty(given.by));
    struct input *input = find_or_add(inputs, identity, beside ? path : NULL, error);

    if (!input || (!input->label && !load_nodes(inputs, input, text, path, given, error)))
        return NULL;
    if (given.figure)
        input->nodes.deployment.guess = NULL;
    const bool compares = !given.figure && input->nodes.deployment.members && input->next &&
                          input->next->nodes.deployment.members;
    return !compares || doubt_guesses(inputs, error) ? input : NULL;
}

bool inputs_node_figures(struct inputs *inputs, const char *text, const char *beside,
                         enum figure_kind kind, struct node_figures *figures,
                         struct hs_error *error)
{
    const char *heading = kind == FIGURE_CAPACITY ? "capacity" : "observed";
    struct input *file =
        inputs_nodes(inputs, text, beside, &(struct node_options){.figure = heading}, error);
    if (!file)
        return false;
    const struct node_set *set = &file->nodes.set;
    const double *given = kind == FIGURE_CAPACITY ? set->capacities : set->observed;
    if (!given)
        return hs_reject(error, "%s has no figures; write lines such as 'cache-1 12GB'", text);
    figures->nodes = figures->nodes ? figures->nodes : file;
    figures->unit = kind == FIGURE_CAPACITY ? set->capacity_unit : set->observed_unit;
    figures->values =
        match_figures(&file->nodes, given, &figures->nodes->nodes, &inputs->memory, error);
    return figures->values || hs_fail_within(error, "%s: ", text);
}

static bool adopt_options(struct hs_spec *spec, const struct hs_spec *from, struct hs_error *error)
{
    for (size_t i = 0; hs_option_at(spec->scheme, i); i++) {
        const char *name = hs_option_at(spec->scheme, i)->name;
        if (hs_option_find(from->scheme, name) && hs_spec_given(from, name) &&
            !hs_spec_given(spec, name) && !hs_spec_set(spec, name, hs_spec_text(from, name), error))
            return false;
    }
    return true;
}

static struct input *adapt_nodes(struct inputs *inputs, const struct input *given,
                                 const struct hs_spec *spec, struct hs_error *error)
{
    const struct hs_scheme *scheme = spec->scheme;
    const bool is_attached = hs_spec_attachment(spec) != NULL;
    const char *identity =
        hs_arena_printf(&inputs->memory, error, "for %s: %s",
                        is_attached ? spec->text : scheme->name, given->identity);
    struct input *adapted = find_or_add(inputs, identity, NULL, error);
    if (!adapted || adapted->label)
        return adapted;
    const size_t count = given->nodes.set.count;
    struct hs_node *nodes =
        hs_arena_copy(&inputs->memory, given->nodes.nodes, count, sizeof *nodes, error);
    if (!nodes)
        return NULL;
    for (struct hs_node *node = nodes; node < nodes + count; node++) {
        hs_settle_zero_weight(node, scheme->zero_weight);
        /* Another system's tokens mean nothing, and it may have no use for a weight of 0. */
        node->token_count = given->nodes.deployment.system ? 0 : node->token_count;
        node->weight += given->nodes.deployment.system && node->weight == 0;
    }
    if (is_attached && !hs_extension_of(scheme)->fit_nodes(spec, nodes, count, error)) {
        hs_error_prepend(error, "%s: ", given->label);
        return NULL;
    }
    adapted->nodes.set = given->nodes.set;
    adapted->nodes.set.nodes = nodes;
    const struct hs_spec *nearest = given->nodes.deployment.nearest;
    adapted->nodes.deployment = given->nodes.deployment;
    adapted->nodes.holds_on_failure =
        given->nodes.holds_on_failure && nearest && is_same_system(nearest->scheme, scheme);
    adapted->label = given->label;
    return adapted;
}

static struct input *fit_nodes(struct inputs *inputs, struct input *nodes, struct hs_spec *spec,
                               struct hs_error *error)
{
    const struct node_list *list = &nodes->nodes;
    const struct hs_spec *nearest = list->deployment.nearest;
    if (nearest && is_same_system(nearest->scheme, spec->scheme) &&
        !adopt_options(spec, nearest, error))
        return NULL;
    const bool is_own = nearest && nearest->scheme->name == spec->scheme->name;
    hs_spec_attach(spec, is_own ? hs_spec_attachment(nearest) : NULL);
    if (is_own && !hs_spec_attachment(spec))
        return nodes;
    if (list->weightless_at && spec->scheme->zero_weight == HS_ZERO_IS_REFUSED) {
        hs_error_set(error, HS_ERROR_INPUT,
                     "%s: weight must be above 0 under %s; or set the state down",
                     list->weightless_at, spec->scheme->name);
        return NULL;
    }
    return list->deployment.system || list->weightless_at ? adapt_nodes(inputs, nodes, spec, error)
                                                          : nodes;
}

struct input *inputs_fit(struct inputs *inputs, struct input *nodes, struct hs_spec *spec,
                         struct hs_error *error)
{
    struct input *fitted = fit_nodes(inputs, nodes, spec, error);
    const struct node_list *given = &nodes->nodes;
    if (!fitted)
        return NULL;
    if (given->deployment.system && fitted->explained != spec->scheme) {
        if (!given->spec || given->spec->scheme->name != spec->scheme->name)
            inputs->notice(NOTICE_INFO,
                           "%s: its servers are placed by %s, as asked, and not as the file says",
                           nodes->label, spec->scheme->name);
        note_assumptions(spec, nodes->label, inputs->notice);
    }
    fitted->explained = spec->scheme;
    struct doubts doubts = {0};
    doubt_spec(spec, &fitted->nodes, nodes->label, &doubts);
    return inputs_add_doubts(inputs, &doubts, error) ? fitted : NULL;
}

/* The share of the keys that get fewer copies than they should. NAN is an error. */
static double share_short_of_copies(const struct cell *cell, struct hs_error *error)
{
    const struct hs_cluster cluster = {cell->nodes->nodes, .count = cell->nodes->count};
    const struct hs_context context = {.simd = hs_simd_best()};
    struct hs_placement *p = hs_placement_new(&cell->spec, &cluster, &context, NULL, error);
    struct hs_assigner assigner;
    if (!p || !hs_assigner_init(&assigner, p, cell->replication, NULL, &p->extras, error)) {
        hs_placement_free(p);
        return NAN;
    }
    uint64_t hashes[HS_BLOCK];
    for (size_t i = 0; i < HS_BLOCK; i++)
        hashes[i] = hs_redraw(0, i) & p->hasher.hash->max;
    hs_assign(&assigner, hashes, NULL, HS_BLOCK);
    double short_keys = 0;
    for (size_t i = 1; i <= HS_BLOCK; i++)
        short_keys += assigner.block.owners[i * assigner.block.copies - 1] == HS_NO_NODE;
    hs_placement_free(p);
    return short_keys / HS_BLOCK;
}

/* 0 unless the spec has an attachment that sets them. */
static size_t usual_replicas(const struct hs_spec *spec)
{
    return spec && hs_spec_attachment(spec) ? hs_extension_of(spec->scheme)->usual_replicas(spec)
                                            : 0;
}

/* Makes room for the copies of a scheme that gives more than were asked for. */
static bool round_replicas(struct inputs *inputs, struct cell *cell, struct hs_error *error)
{
    const struct hs_extension *extension = hs_extension_of(cell->spec.scheme);
    const struct hs_cluster cluster = {cell->nodes->nodes, .count = cell->nodes->count};
    const size_t asked = cell_copies(cell);
    const size_t copies = extension->count_copies && asked <= cluster.count
                              ? extension->count_copies(&cluster, cell->replication, error)
                              : asked;
    if (copies > 0 && copies != asked)
        inputs->notice(NOTICE_INFO, "%s: in these zones, a size of %zu gives each key %zu nodes",
                       cell->spec.scheme->name, asked, copies);
    if (copies > asked)
        cell->replication.replicas = copies;
    return copies > 0;
}

bool inputs_settle_replicas(struct inputs *inputs, const struct input *given, struct cell *cell,
                            struct hs_error *error)
{
    const bool is_attached = hs_spec_attachment(&cell->spec) != NULL;
    const struct hs_replication usual = {
        usual_replicas(is_attached ? &cell->spec : given->nodes.spec), cell->replication.spread};
    struct doubts doubts = {0};
    for (size_t i = 0; cell->replication.replicas == 0 && i < cell->scenario.event_count; i++) {
        const size_t later = usual_replicas(cell->scenario.events[i].spec);
        if (later > 0 && usual.replicas > 0 && later != usual.replicas)
            return hs_reject(error,
                             "%s: the replicas change from %zu to %zu, which cannot be measured; "
                             "give --replicas %zu to see what else moves",
                             given->label, usual.replicas, later, later);
    }
    if (is_attached && cell->replication.replicas == 0 && usual.replicas == 0)
        doubt(&doubts, given->label,
              "the file does not give the pool's size, so there is one copy; give --replicas");
    if (cell->replication.replicas == 0 && hs_replication_check(usual, &cell->spec, NULL))
        cell->replication = usual;
    else if (cell->replication.replicas == 0)
        doubt(&doubts, given->label, "%s cannot give the file's %zu replicas, and has one copy",
              cell->spec.text, usual.replicas);
    if (!round_replicas(inputs, cell, error))
        return false;
    const bool has_rule =
        is_attached || (usual.spread && hs_extension_of(cell->spec.scheme)->usual_replicas);
    const double share = has_rule && cell_copies(cell) > 1 ? share_short_of_copies(cell, error) : 0;
    if (share > 0)
        doubt(&doubts, given->label,
              "the rule finds fewer than %zu nodes for about %s of the keys, which are counted "
              "with the copies that they get",
              cell_copies(cell), format_quantity(UNIT_FRACTION, share).text);
    return !isnan(share) && inputs_add_doubts(inputs, &doubts, error);
}

struct input *inputs_written_at(struct inputs *inputs, const void *place, uint64_t variant,
                                struct hs_error *error)
{
    return find_or_add(inputs,
                       hs_arena_printf(&inputs->memory, error, "at %p, %" PRIu64, place, variant),
                       NULL, error);
}

static bool load_keys(struct inputs *inputs, struct input *input, const char *text,
                      const char *path, const struct key_options *options, struct hs_error *error)
{
    input->label = text;
    char digits[NUMBER_SIZE];
    if (is_grouped_count(text, digits) && access(path, F_OK) != 0)
        text = digits;
    if (hs_parse_number(text, &(double){0}) &&
        (options->column || options->no_header || options->format))
        return hs_reject(error, "generated keys have no columns or format; give a file, not '%s'",
                         text);
    if (hs_parse_number(text, &(double){0}))
        return hs_read_count("the number of keys", text, 0, MAX_KEYS, &input->keys.set.count,
                             error);
    return read_key_file(&input->keys, path, options, inputs->notice, error) &&
           inputs_add_doubts(inputs, &input->keys.doubts, error) &&
           label_file(inputs, input, path, NULL, error);
}

struct input *inputs_keys(struct inputs *inputs, const char *text, const char *beside,
                          const struct key_options *options, struct hs_error *error)
{
    const char *path = path_beside(strcmp(text, "-") ? beside : NULL, text, &inputs->memory, error);
    if (!path)
        return NULL;
    const char *identity = hs_arena_printf(
        &inputs->memory, error, "keys %s\n%d%d%d %" PRId64 "\n%s\n%s\n%s\n%s\n%s\n%s\n%s", path,
        options->no_header, options->keep_order, options->keep_timing, options->time_unit,
        or_empty(options->format), or_empty(options->encoding), or_empty(options->column),
        or_empty(options->time_column), or_empty(options->op_column),
        or_empty(options->size_column), or_empty(options->request_key.pattern));
    struct input *input = find_or_add(inputs, identity, beside ? path : NULL, error);

    return input && (input->label || load_keys(inputs, input, text, path, options, error)) &&
                   (!(input->keys.name || options->keep_order) || doubt_guesses(inputs, error))
               ? input
               : NULL;
}

bool inputs_keys_suit(const struct input *keys, const struct hs_spec *spec, struct hs_error *error)
{
    const struct key_set *set = &keys->keys.set;
    const struct hs_extension *extension = hs_extension_of(spec->scheme);
    const enum hs_key_type type = extension->key_type ? extension->key_type(spec) : HS_KEY_TEXT;
    for (uint64_t i = 0; type != HS_KEY_TEXT && set->listed && i < set->count; i++) {
        const struct hs_key key = set->listed[i];
        if (!hs_key_has_type(key, type))
            return hs_reject(error, "%s: under %s each key is %s, but '%.*s' is not%s",
                             keys->keys.name, spec->text, hs_key_type_phrase(type),
                             key.length < 100 ? (int)key.length : 100, key.bytes,
                             type == HS_KEY_ADDRESS
                                 ? "; an access log gives them with --key-column client"
                                 : "");
    }
    return check_keys_suit(&keys->keys, hs_spec_hash(spec), error);
}

bool inputs_check_keys(struct inputs *inputs, struct input *keys, const struct hs_spec *spec,
                       struct popularity popularity, struct hs_error *error)
{
    const struct key_set *set = &keys->keys.set;
    if (keys->keys.name && set->count == 0)
        return hs_reject(error, "%s holds no keys", keys->keys.name);
    if (popularity.kind != POPULARITY_UNIFORM && set->count == 0)
        return hs_reject(error, "popularity needs keys, but there are 0");
    if (popularity.kind == POPULARITY_HOT && popularity.hot_keys >= set->count)
        return hs_reject(error, "the hot keys must be fewer than all %s keys",
                         grouped(set->count).text);
    if (popularity.kind != POPULARITY_UNIFORM && set->requests && !keys->counts_overridden) {
        keys->counts_overridden = true;
        inputs->notice(NOTICE_WARNING,
                       "%s: the given popularity replaces the file's own request counts; keys "
                       "rank in the order in which they first appear",
                       keys->keys.name);
    }
    return inputs_keys_suit(keys, spec, error);
}

void inputs_free(struct inputs *inputs)
{
    for (struct input *input = inputs->first; input; input = input->next) {
        node_list_free(&input->nodes);
        key_file_free(&input->keys);
    }
    hs_arena_free(&inputs->memory);
    inputs->first = NULL;
}
