/* Reads a cell's scheme, and loads its nodes. */
#include "sim/input/experiment/read_cluster.h"

#include <inttypes.h>
#include <string.h>

#include "sim/input/experiment/demand.h"

static bool parse_spec(struct reader *reader, const struct setting *item, const char *text,
                       struct hs_spec *spec)
{
    if (!text)
        return false;
    if (text[strcspn(text, ":=")] == '=')
        return setting_reject(item, reader->error,
                              "'%s' is an option, not a scheme. YAML splits [...] at every comma, "
                              "so quote the whole spec: [\"bounded:epsilon=0.1,by=requests\"]",
                              text);
    return hs_spec_parse(spec, text, reader->inputs->plugins, reader->error) ||
           setting_blame(item, reader->error);
}

/* `item` is "name: {option: value, ...}", or a spec with a space after its colon. */
static bool read_scheme_options(struct reader *reader, struct setting *item, struct hs_spec *spec)
{
    const struct setting *options = reader_pick(reader, item);
    if (!options)
        return false;
    const char *text = hs_arena_printf(reader->memory, reader->error, "%s%s%s", item->key,
                                       *options->text ? ":" : "", options->text);
    if (!parse_spec(reader, item, text, spec))
        return false;
    for (size_t i = 0; i < options->count; i++) {
        const struct setting *value = reader_pick_text(reader, options->items[i]);
        if (!value)
            return false;
        if (!hs_spec_set(spec, options->items[i]->key, value->text, reader->error))
            return setting_blame(value, reader->error);
    }
    return true;
}

bool read_scheme_spec(struct reader *reader, const struct setting *item, struct hs_spec *spec)
{
    if (item->kind == SETTING_TEXT)
        return parse_spec(reader, item, item->text, spec);
    if (item->count != 1)
        return setting_reject(item, reader->error,
                              "write each scheme after its own '- ', with its options inside it: "
                              "- vnodes: {points: 100}");
    return read_scheme_options(reader, item->items[0], spec);
}

bool read_scheme(struct reader *reader, struct cell_reading *reading)
{
    struct setting *schemes = setting_find(reading->root, "schemes");
    if (!schemes)
        return true;
    const struct setting *item = reader_pick(reader, schemes);
    if (!item)
        return false;
    reading->cell.origin = item->origin;
    return read_scheme_spec(reader, item, &reading->cell.spec);
}

static bool is_plain_list(const struct setting *list)
{
    bool plain = list->kind == SETTING_LIST && list->count > 0;
    for (size_t i = 0; plain && i < list->count; i++)
        plain = list->items[i]->kind == SETTING_TEXT;
    return plain;
}

/* Refuses the items of `map` that are not among `keys`, of which the first names the nodes. */
static bool check_companions(struct reader *reader, const struct setting *map,
                             const char *const *keys)
{
    for (size_t i = 0; i < map->count; i++) {
        const struct setting *item = map->items[i];
        size_t k = 0;
        while (keys[k] && strcmp(keys[k], item->key) != 0)
            k++;
        if (!keys[k] && strcmp(item->key, "capacity") != 0)
            return setting_reject(item, reader->error,
                                  "'%s' does not go with '%s'; nodes are {count: 12, zones: 3}, "
                                  "{file: F, pool: P} or "
                                  "{names: [a, b], weights: [1, 2], zones: [x, y]}",
                                  item->key, keys[0]);
    }
    return true;
}

static bool check_named_nodes(struct reader *reader, const struct setting *map)
{
    const struct setting *names = setting_find(map, "names");
    if (!names || !is_plain_list(names))
        return setting_reject(
            map, reader->error,
            "write nodes as {names: [a, b, c]}, {count: 12, zones: 3} or {file: nodes.csv}");
    if (!check_companions(reader, map, (const char *const[]){"names", "weights", "zones", NULL}))
        return false;
    for (size_t i = 0; i < map->count; i++)
        if (strcmp(map->items[i]->key, "capacity") != 0 &&
            (!is_plain_list(map->items[i]) || map->items[i]->count != names->count))
            return setting_reject(map->items[i], reader->error,
                                  "%s must list one value for each of the %zu names",
                                  map->items[i]->key, names->count);
    return true;
}

static bool read_named_nodes(struct reader *reader, const struct setting *map,
                             struct node_list *list)
{
    const struct setting *names = setting_find(map, "names");
    const struct setting *weights = setting_find(map, "weights");
    const struct setting *zones = setting_find(map, "zones");
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i]->text;
        struct hs_node *node =
            node_list_add(list, (struct hs_key){name, strlen(name)}, reader->error);
        if (!node)
            return setting_blame(names->items[i], reader->error);
        node->zone = zones && *zones->items[i]->text ? zones->items[i]->text : NULL;
        if (weights && !hs_read_real("weight", weights->items[i]->text, MIN_WEIGHT, MAX_WEIGHT,
                                     &node->weight, reader->error))
            return setting_blame(weights->items[i], reader->error);
    }
    return true;
}

static struct input *read_names(struct reader *reader, const struct setting *map)
{
    struct input *input = inputs_written_at(reader->inputs, map, 0, reader->error);
    if (!input || input->label)
        return input;
    if (!check_named_nodes(reader, map) || !read_named_nodes(reader, map, &input->nodes))
        return NULL;
    input->label = node_list_join(&input->nodes, reader->error);
    return input->label ? input : NULL;
}

/* Beside `count`, a list of numbers is a sweep, and any other list names the zones. */
static bool names_zones(const struct setting *zones)
{
    double number = 0;
    return is_plain_list(zones) && !hs_parse_number(zones->items[0]->text, &number);
}

static bool count_zones(struct reader *reader, struct setting *zones, uint64_t nodes,
                        uint64_t *count)
{
    const struct setting *item = names_zones(zones) ? zones : reader_pick_text(reader, zones);
    if (!item)
        return false;
    *count = item->count;
    if (item->kind == SETTING_TEXT &&
        !hs_read_count("zones", item->text, 1, MAX_NODES, count, reader->error))
        return setting_blame(item, reader->error);
    return *count <= nodes ||
           setting_reject(item, reader->error,
                          "%" PRIu64 " zones need as many nodes, but count is %" PRIu64
                          "; give more nodes or fewer zones",
                          *count, nodes);
}

/* Puts node i in zone i % count. Without `names`, the zones are zone-0, zone-1 and so on. */
static bool assign_zones(struct node_list *list, const struct setting *names, size_t count,
                         struct hs_error *error)
{
    list->set.zone_count = count;
    for (size_t i = 0; count > 0 && i < list->set.count; i++) {
        const char **zone = &list->nodes[i].zone;
        if (i >= count)
            *zone = list->nodes[i % count].zone;
        else
            *zone = names ? names->items[i]->text
                          : hs_arena_printf(&list->memory, error, "zone-%zu", i);
        if (!*zone)
            return false;
        if (names && !**zone)
            return setting_reject(names, error, "a zone's name is empty");
    }
    return true;
}

static struct input *generate_nodes(struct reader *reader, const struct cell_reading *reading)
{
    struct setting *zones = given_setting(reading, "nodes.zones");
    const struct setting *count = given_setting(reading, "nodes.count");
    uint64_t zone_count = 0;
    if (!check_companions(reader, given_setting(reading, "nodes"),
                          (const char *const[]){"count", "zones", NULL}) ||
        (zones && !count_zones(reader, zones, reading->node_count, &zone_count)))
        return NULL;
    const struct setting *names = zones && names_zones(zones) ? zones : NULL;
    struct input *input = inputs_written_at(reader->inputs, count, zone_count, reader->error);
    if (!input || input->label)
        return input;
    input->label = count->text;
    return node_list_generate(&input->nodes, reading->node_count, reader->error) &&
                   assign_zones(&input->nodes, names, zone_count, reader->error)
               ? input
               : NULL;
}

/* `item` names the nodes. */
static struct input *read_source(struct reader *reader, struct setting *item,
                                 struct node_options options)
{
    item = reader_pick_text(reader, item);
    if (!item)
        return NULL;
    struct input *input = reader_credit(
        reader, item,
        inputs_nodes(reader->inputs, item->text, item->file, &options, reader->error));
    if (!input || !options.pool || input->nodes.has_pools)
        return input;
    (void)setting_reject(item, reader->error, "'%s' is no config, so it has no pools", item->text);
    return NULL;
}

static struct input *read_nodes(struct reader *reader, const struct cell_reading *reading)
{
    static const char *const with_file[] = {"file",   "pool",   "resolve", "encoding",
                                            "format", "column", NULL};
    struct setting *item = given_setting(reading, "nodes");
    if (item->kind != SETTING_MAP)
        return read_source(reader, item, reading->node_options);
    if (reading->node_count > 0)
        return generate_nodes(reader, reading);
    if (!reading->node_file)
        return read_names(reader, item);
    return check_companions(reader, item, with_file)
               ? read_source(reader, given_setting(reading, "nodes.file"), reading->node_options)
               : NULL;
}

static bool take_own_scheme(struct reader *reader, const struct setting *root,
                            const struct input *input, struct cell *cell)
{
    if (input->nodes.deployment.unmodelled)
        return hs_reject(reader->error, "%s", input->nodes.deployment.unmodelled);
    if (!input->nodes.spec)
        return setting_reject(root, reader->error, "'schemes' is missing, as in schemes: [jump]");
    cell->spec = *input->nodes.spec;
    cell->origin = setting_find(root, "nodes")->origin;
    return true;
}

/* A plain list has one capacity for each node, and a list of lists is a sweep. */
static bool read_capacities(struct reader *reader, struct cell_reading *reading)
{
    struct setting *item = given_setting(reading, "nodes.capacity");
    if (!item)
        return true;
    if (item->kind == SETTING_LIST && !is_plain_list(item))
        item = reader_sweep(reader, item);
    if (!item || (!is_plain_list(item) && !reader_pick_text(reader, item)))
        return false;
    reading->capacity = item;
    struct setting **items = item->kind == SETTING_LIST ? item->items : &item;
    struct capacity_request request = {.count = item->kind == SETTING_LIST ? item->count : 1,
                                       .beside = item->file,
                                       .nodes = reading->nodes};
    const char **texts =
        hs_arena_alloc(reader->memory, request.count, sizeof *texts, reader->error);
    for (size_t i = 0; texts && i < request.count; i++)
        texts[i] = items[i]->text;
    request.texts = texts;
    if (texts && give_capacities(reader->inputs, &request, &reading->cell.nodes, reader->error)) {
        items[0]->path = request.path;
        return true;
    }
    if (request.count != 1 && request.count != reading->cell.nodes->count)
        hs_error_append(reader->error, ". To compare capacities, write [[4TB], [8TB]]");
    return setting_blame(item, reader->error);
}

bool load_nodes(struct reader *reader, struct cell_reading *reading)
{
    struct cell *cell = &reading->cell;
    struct input *input = read_nodes(reader, reading);
    if (!input || (!given_setting(reading, "schemes") &&
                   !take_own_scheme(reader, reading->root, input, cell)))
        return false;
    reading->given_nodes = input;
    reading->nodes = inputs_fit(reader->inputs, input, &cell->spec, reader->error);
    if (!reading->nodes)
        return false;
    cell->nodes = &reading->nodes->nodes.set;
    reading->key_options.request_key = input->nodes.deployment.request_key;
    return read_capacities(reader, reading);
}
