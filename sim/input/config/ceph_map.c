/* The text of a CRUSH map, as `crushtool -d` writes it, or as someone has edited that. */
#include <stdlib.h>

#include "sim/input/config/ceph.h"

enum {
    MOST_CLASSES = 32,
    MOST_TYPES = 64,
    MOST_DEPTH = 32,
    MOST_BUCKETS = 1 << 16,
    MOST_OSDS = 1 << 18
};

enum tunable {
    LOCAL_TRIES,
    FALLBACK_TRIES,
    TOTAL_TRIES,
    DESCEND_ONCE,
    VARY_R,
    STABLE,
    TRIES,
    LEAF_TRIES,
    TUNABLES
};

/* A rule's step "set_NAME" overrides one. One that a map leaves out has its legacy value. */
static const struct {
    const char *name;
    uint32_t legacy, max;
} tunables[] = {
    {"choose_local_tries", 2, 1000},  {"choose_local_fallback_tries", 5, 1000},
    {"choose_total_tries", 19, 1000}, {"chooseleaf_descend_once", 0, 1},
    {"chooseleaf_vary_r", 0, 32},     {"chooseleaf_stable", 0, 1},
    {"choose_tries", 0, 1000},        {"chooseleaf_tries", 0, 1000},
};

/* What the text says of an OSD or a bucket beyond what the map keeps. */
struct map_entry {
    int32_t item;
    const char *class;
    uint32_t parent; /* the entry of the first bucket that has it, plus 1 */
    uint64_t weight; /* in units; for a bucket, the sum of its members' */
    uint64_t types;  /* a bit for each one that is below it */
    size_t depth, size;
    int32_t *shadow_ids, *shadows; /* by class; 0 while not known */
};

struct map_reader {
    struct config *config;
    struct hs_crush_map *map;
    const struct statement *line;
    uint32_t tunables[TUNABLES];
    const char *type_names[MOST_TYPES];
    struct dictionary names, classes, ids; /* of entries, of devices' classes, and of buckets */
    struct map_entry *entries;
    size_t entry_count;
    uint32_t *osd_entries, *bucket_entries; /* plus 1 for an OSD, since numbers may be unused */
    size_t osd_entry_count, named_buckets;
    int32_t last_free_id;
};

#define REJECT(r, ...) config_reject((r)->config, (r)->line->origin, __VA_ARGS__)
#define KEEP(r, items, count, ...) \
    APPEND(&(r)->config->list->memory, items, count, (r)->config->error, __VA_ARGS__)

static bool read_number(struct map_reader *r, size_t index, long min, long max, int32_t *value)
{
    char *end = NULL;
    const char *text = word(r->line, index);
    const long number = strtol(text, &end, 10);
    *value = (int32_t)number;
    return (*text && !*end && number >= min && number <= max) ||
           REJECT(r, "'%s' takes a whole number from %ld to %ld, not '%s'",
                  word(r->line, index - 1), min, max, text);
}

/* Reads the number after the word at `index`, if `name` is that of a tunable. */
static bool read_tunable(struct map_reader *r, const char *name, size_t index, uint32_t *values,
                         bool *is_known)
{
    for (size_t i = 0; i < TUNABLES; i++) {
        *is_known = strcmp(name, tunables[i].name) == 0;
        if (*is_known)
            return read_number(r, index + 1, 0, tunables[i].max, (int32_t *)&values[i]);
    }
    return true;
}

static bool find_type(struct map_reader *r, const char *name, uint32_t *type)
{
    for (*type = 0; *type < MOST_TYPES; ++*type)
        if (r->type_names[*type] && strcmp(r->type_names[*type], name) == 0)
            return true;
    return REJECT(r, "no line above defines the type '%s'", name);
}

static struct map_entry *find_entry(struct map_reader *r, const char *name)
{
    uint32_t number = 0;
    if (dictionary_find(&r->names, span_of(name), &number))
        return &r->entries[number];
    (void)REJECT(r, "no device or bucket above is called '%s'", name);
    return NULL;
}

static struct map_entry *entry_of(const struct map_reader *r, int32_t item)
{
    return &r->entries[item < 0 ? r->bucket_entries[~item] : r->osd_entries[item] - 1];
}

static bool add_entry(struct map_reader *r, const char *name, struct map_entry entry)
{
    struct config *config = r->config;
    uint32_t number = 0;
    return dictionary_add_text(&r->names, name, &number, config->error) &&
           (number == r->entry_count || REJECT(r, "'%s' is defined twice", name)) &&
           APPEND(&config->scratch, r->entries, r->entry_count, config->error, entry);
}

static bool number_class(struct map_reader *r, const char *name, uint32_t *class)
{
    return dictionary_add_text(&r->classes, name, class, r->config->error) &&
           (*class < MOST_CLASSES || REJECT(r, "a map has %d classes at most", MOST_CLASSES));
}

/* As in "device 3 osd.3 class hdd". */
static bool read_device(struct map_reader *r)
{
    struct config *config = r->config;
    struct map_entry entry = {.class = word(r->line, 4), .weight = HS_CRUSH_ONE, .size = 1};
    bool ok = read_number(r, 1, 0, MOST_OSDS, &entry.item) &&
              (!*entry.class || number_class(r, entry.class, &(uint32_t){0}));
    while (ok && r->map->osd_count <= (size_t)entry.item)
        ok = KEEP(r, r->map->osds, r->map->osd_count, (struct hs_crush_osd){0, HS_CRUSH_ONE}) &&
             APPEND(&config->scratch, r->osd_entries, r->osd_entry_count, config->error, 0);
    if (!ok || (r->osd_entries[entry.item] && !REJECT(r, "device %d is defined twice", entry.item)))
        return false;
    r->osd_entries[entry.item] = (uint32_t)r->entry_count + 1;
    return add_entry(r, word(r->line, 2), entry);
}

/* A bucket without an id gets the highest that is free, as from crushtool. */
static bool settle_id(struct map_reader *r, int32_t *id)
{
    while (*id == 0) {
        const int32_t next = --r->last_free_id;
        if (!dictionary_find(&r->ids, span_of(formatted("%d", next).message), &(uint32_t){0}))
            *id = next;
    }
    return r->map->bucket_count < MOST_BUCKETS ||
           REJECT(r, "a map has %s buckets at most", grouped(MOST_BUCKETS).text);
}

/* As in "item osd.3 weight 7.277". */
static bool read_member(struct map_reader *r, struct hs_crush_bucket *bucket, struct map_entry *own)
{
    struct map_entry *entry = find_entry(r, word(r->line, 1));
    if (!entry)
        return false;
    const bool is_weighed = word_is(r->line, 2, "weight");
    const size_t rest = is_weighed ? 4 : 2;
    double weight = 1;
    if (is_weighed && !hs_read_real("weight", word(r->line, 3), 0, HS_CRUSH_MOST_WEIGHT, &weight,
                                    r->config->error))
        return config_blame(r->config, r->line->origin);
    if (r->line->count > rest && !(word_is(r->line, rest, "pos") &&
                                   strtoul(word(r->line, rest + 1), NULL, 10) == bucket->count))
        return REJECT(
            r, "write each item as 'item NAME weight NUMBER', in the order of their positions");
    const struct hs_crush_member member = {entry->item,
                                           is_weighed ? hs_crush_units(weight) : entry->weight};
    if (entry->item >= 0 && !entry->parent)
        r->map->osds[entry->item].weight = member.weight > 0 ? weight : 0;
    entry->parent = entry->parent ? entry->parent : (uint32_t)r->entry_count + 1;
    own->weight += member.weight;
    own->types |= entry->types | UINT64_C(1)
                                     << (entry->item < 0 ? r->map->buckets[~entry->item].type : 0);
    own->depth = entry->depth < own->depth ? own->depth : entry->depth + 1;
    own->size += entry->size;
    return (own->depth <= MOST_DEPTH && own->size <= MAX_NODES && own->weight <= UINT32_MAX)
               ? KEEP(r, bucket->members, bucket->count, member)
               : REJECT(r, "the bucket is deeper, larger or heavier than Ceph allows");
}

static bool read_bucket_line(struct map_reader *r, struct hs_crush_bucket *bucket,
                             struct map_entry *entry)
{
    const struct statement *line = r->line;
    uint32_t class = 0;
    if (word_is(line, 0, "item"))
        return read_member(r, bucket, entry);
    if (word_is(line, 0, "id") && word_is(line, 2, "class"))
        return number_class(r, word(line, 3), &class) &&
               read_number(r, 1, -INT32_MAX / 2, -1, &entry->shadow_ids[class]);
    if (word_is(line, 0, "id"))
        return read_number(r, 1, -INT32_MAX / 2, -1, &bucket->id);
    if (word_is(line, 0, "alg"))
        return word_is(line, 1, "straw2") ||
               REJECT(r, "'%s' is a %s bucket, and only straw2 buckets are modelled", bucket->name,
                      word(line, 1));
    if (word_is(line, 0, "hash") && is_among(word(line, 1), "0,rjenkins1"))
        return true;
    return REJECT(r, "a bucket's lines are id, alg, 'hash 0' and item, up to its '}'");
}

/* Moves on to a block's next line. False at its closing brace, or at the last line of all. */
static bool next_in_block(struct map_reader *r, const struct statements *lines)
{
    if (r->line + 1 == lines->items + lines->count)
        return false;
    return !word_is(++r->line, 0, "}");
}

static bool check_closed(struct map_reader *r)
{
    return word_is(r->line, 0, "}") || REJECT(r, "the map is cut short: a '}' is missing");
}

static bool read_bucket(struct map_reader *r, const struct statements *lines)
{
    struct config *config = r->config;
    struct hs_crush_bucket bucket = {.name = config_keep(config, word(r->line, 1))};
    struct map_entry entry = {
        ~(int32_t)r->map->bucket_count, .size = 1,
        .shadow_ids =
            hs_arena_alloc(&config->scratch, MOST_CLASSES, sizeof(int32_t), config->error),
        .shadows = hs_arena_alloc(&config->scratch, MOST_CLASSES, sizeof(int32_t), config->error)};
    if (r->map->rule_count > 0)
        return REJECT(r, "buckets must come before the rules");
    bool ok = bucket.name && entry.shadow_ids && entry.shadows &&
              find_type(r, word(r->line, 0), &bucket.type) &&
              (bucket.type > 0 || REJECT(r, "a bucket cannot have the type of devices"));
    while (ok && next_in_block(r, lines))
        ok = read_bucket_line(r, &bucket, &entry);
    return ok && check_closed(r) && settle_id(r, &bucket.id) &&
           APPEND(&config->scratch, r->bucket_entries, r->named_buckets, config->error,
                  (uint32_t)r->entry_count) &&
           add_entry(r, bucket.name, entry) &&
           KEEP(r, r->map->buckets, r->map->bucket_count, bucket);
}

/* Adds the bucket's shadow for a class, after those of the buckets below it. */
static bool add_shadow(struct map_reader *r, int32_t item, uint32_t class)
{
    const struct map_entry *entry = entry_of(r, item);
    const struct hs_crush_bucket bucket = r->map->buckets[~item];
    struct hs_crush_bucket shadow = {bucket.name, entry->shadow_ids[class], .type = bucket.type};
    if (entry->shadows[class])
        return true;
    for (size_t i = 0; i < bucket.count; i++) {
        struct hs_crush_member member = bucket.members[i];
        const struct map_entry *child = entry_of(r, member.item);
        if (member.item >= 0 && strcmp(child->class, r->classes.entries[class].bytes) != 0)
            continue;
        if (member.item < 0) {
            if (!add_shadow(r, member.item, class))
                return false;
            member = (struct hs_crush_member){.item = child->shadows[class]};
            const struct hs_crush_bucket *below = &r->map->buckets[~member.item];
            for (size_t k = 0; k < below->count; k++)
                member.weight += below->members[k].weight;
        }
        if (!KEEP(r, shadow.members, shadow.count, member))
            return false;
    }
    entry->shadows[class] = ~(int32_t)r->map->bucket_count;
    return settle_id(r, &shadow.id) && KEEP(r, r->map->buckets, r->map->bucket_count, shadow);
}

/* The order decides the ids that are left out: root by root from the lowest id, class by class. */
static bool add_shadows(struct map_reader *r)
{
    for (int32_t done = INT32_MIN;;) {
        int32_t root = 0;
        for (size_t i = 0; i < r->named_buckets; i++) {
            const int32_t id = r->map->buckets[i].id;
            if (!entry_of(r, ~(int32_t)i)->parent && id > done &&
                (!root || id < r->map->buckets[~root].id))
                root = ~(int32_t)i;
        }
        if (!root)
            return true;
        done = r->map->buckets[~root].id;
        for (uint32_t class = 0; class < r->classes.count; class ++)
            if (!add_shadow(r, root, class))
                return false;
    }
}

struct rule_reading {
    struct hs_crush_rule rule;
    uint32_t tunables[TUNABLES];
    const struct map_entry *taken; /* until the next emit */
    int32_t take;                  /* until the next choice */
};

/* A rule that cannot be run is refused only if it is used. */
static bool note_flaw(struct map_reader *r, struct rule_reading *reading, const char *flaw)
{
    if (!reading->rule.flaw)
        reading->rule.flaw =
            config_keep(r->config, formatted("%s: %s", r->line->origin, flaw).message);
    return reading->rule.flaw != NULL;
}

/* As in "step take default class ssd". */
static bool read_take(struct map_reader *r, struct rule_reading *reading)
{
    uint32_t class = 0;
    reading->taken = find_entry(r, word(r->line, 2));
    if (!reading->taken || reading->taken->item >= 0)
        return reading->taken && note_flaw(r, reading, "taking a single OSD is not modelled");
    if (r->line->count > 3 && !dictionary_find(&r->classes, span_of(word(r->line, 4)), &class))
        return note_flaw(r, reading,
                         formatted("no device has the class '%s'", word(r->line, 4)).message);
    reading->take = r->line->count > 3 ? reading->taken->shadows[class] : reading->taken->item;
    return true;
}

/* As in "step chooseleaf firstn 0 type host". */
static bool read_choice(struct map_reader *r, struct rule_reading *reading)
{
    const uint32_t *set = reading->tunables;
    struct hs_crush_step step = {reading->take,
                                 .is_indep = word_is(r->line, 2, "indep"),
                                 .to_leaf = word_is(r->line, 1, "chooseleaf"),
                                 .tries = set[TRIES] ? set[TRIES] : set[TOTAL_TRIES] + 1,
                                 .vary_r = set[VARY_R],
                                 .stable = set[STABLE]};
    step.leaf_tries = step.is_indep || set[DESCEND_ONCE] ? 1 : step.tries;
    step.leaf_tries = set[LEAF_TRIES] ? set[LEAF_TRIES] : step.leaf_tries;
    if (!read_number(r, 3, -255, 255, &step.count) || !find_type(r, word(r->line, 5), &step.type))
        return false;
    if (!reading->taken || !(reading->taken->types >> step.type & 1))
        return note_flaw(r, reading,
                         formatted("there is no %s to choose", word(r->line, 5)).message);
    if (!step.is_indep && (set[LOCAL_TRIES] || set[FALLBACK_TRIES]))
        return note_flaw(r, reading,
                         "the tunables choose_local_tries and choose_local_fallback_tries are "
                         "modelled only as 0, and a map that leaves them out has 2 and 5");
    reading->take = 0;
    return KEEP(r, reading->rule.steps, reading->rule.step_count, step);
}

static bool read_step(struct map_reader *r, struct rule_reading *reading)
{
    const char *name = word(r->line, 1);
    bool is_known = false;
    if (word_is(r->line, 1, "take"))
        return read_take(r, reading);
    if (is_among(name, "choose,chooseleaf") && is_among(word(r->line, 2), "firstn,indep"))
        return read_choice(r, reading);
    if (word_is(r->line, 1, "emit")) {
        struct hs_crush_rule *rule = &reading->rule;
        struct hs_crush_step *last = rule->step_count ? &rule->steps[rule->step_count - 1] : NULL;
        reading->taken = NULL;
        if (!last || reading->take || (last->type > 0 && !last->to_leaf))
            return note_flaw(r, reading, "it emits buckets, not OSDs");
        last->emits = true;
        return true;
    }
    if (starts_with(name, "set_") &&
        !read_tunable(r, name + strlen("set_"), 1, reading->tunables, &is_known))
        return false;
    return is_known ||
           note_flaw(r, reading, formatted("the step %s is not modelled", name).message);
}

static bool read_rule(struct map_reader *r, const struct statements *lines)
{
    struct rule_reading reading = {
        .rule = {config_keep(r->config, word(r->line, 1)), .id = (uint32_t)r->map->rule_count}};
    struct hs_crush_rule *rule = &reading.rule;
    memcpy(reading.tunables, r->tunables, sizeof r->tunables);
    bool ok = rule->name && (r->map->rule_count > 0 || add_shadows(r));
    while (ok && next_in_block(r, lines)) {
        if (word_is(r->line, 0, "step"))
            ok = read_step(r, &reading);
        else if (is_among(word(r->line, 0), "id,ruleset"))
            ok = read_number(r, 1, 0, INT32_MAX, (int32_t *)&rule->id);
        else if (!is_among(word(r->line, 0), "type,min_size,max_size"))
            ok = REJECT(r,
                        "a rule's lines are id, type, min_size, max_size and step, up to its '}'");
    }
    for (size_t i = 0; ok && i < r->map->rule_count; i++)
        if (r->map->rules[i].id == rule->id)
            ok = REJECT(r, "two rules have the id %u", rule->id);
    return ok && check_closed(r) &&
           ((rule->step_count > 0 && rule->steps[rule->step_count - 1].emits) ||
            note_flaw(r, &reading, "it does not end with 'step emit'")) &&
           KEEP(r, r->map->rules, r->map->rule_count, *rule);
}

static bool read_line(struct map_reader *r, const struct statements *lines)
{
    const struct statement *line = r->line;
    int32_t type = 0;
    if (word_is(line, 0, "choose_args"))
        return REJECT(
            r,
            "choose_args, the weight sets of the balancer's mode crush-compat, are not modelled");
    if (word_is(line, 2, "{") && line->count == 3)
        return word_is(line, 0, "rule") ? read_rule(r, lines) : read_bucket(r, lines);
    if (word_is(line, 2, "{") || is_among(word(line, 0), "id,alg,item,step,}"))
        return REJECT(r, "a bucket or a rule must start with a line such as 'host NAME {'");
    if (word_is(line, 0, "tunable"))
        return read_tunable(r, word(line, 1), 1, r->tunables, &(bool){0});
    if (word_is(line, 0, "device"))
        return read_device(r);
    if (!word_is(line, 0, "type"))
        return true;
    return read_number(r, 1, 0, MOST_TYPES - 1, &type) &&
           (r->type_names[type] = config_keep(r->config, word(line, 2)));
}

/* Notes the ids that the text gives, so that no bucket without one takes them. */
static bool reserve_id(struct map_reader *r)
{
    const uint32_t count = r->ids.count;
    uint32_t number = 0;
    if (!word_is(r->line, 0, "id") || !starts_with(word(r->line, 1), "-"))
        return true;
    return dictionary_add_text(&r->ids, word(r->line, 1), &number, r->config->error) &&
           (number == count || REJECT(r, "two buckets have the id %s", word(r->line, 1)));
}

/* The name of the OSD's ancestor of a type, or for the type of devices its class. NULL for none. */
static const char *group_of(const struct map_reader *r, const struct map_entry *entry,
                            uint32_t type)
{
    if (type == 0)
        return *entry->class ? entry->class : NULL;
    while (entry->parent) {
        entry = &r->entries[entry->parent - 1];
        if (r->map->buckets[~entry->item].type == type)
            return r->map->buckets[~entry->item].name;
    }
    return NULL;
}

static bool add_column(struct map_reader *r, uint32_t type)
{
    struct node_list *list = r->config->list;
    const char **values = NULL;
    for (size_t i = 0; i < list->set.count; i++) {
        const char *group = group_of(r, entry_of(r, (int32_t)list->nodes[i].id - 1), type);
        if (!group)
            continue;
        const struct node_column column = {.name = type ? r->type_names[type] : "class"};
        values = values ? values : node_list_add_column(list, column, r->config->error);
        if (!values || !(values[i] = config_keep(r->config, group)))
            return false;
    }
    return true;
}

static bool add_nodes(struct map_reader *r)
{
    for (uint32_t osd = 0; osd < r->map->osd_count; osd++) {
        if (!r->osd_entries[osd] || !entry_of(r, (int32_t)osd)->parent)
            continue;
        struct hs_node *node =
            config_node(r->config, r->config->file, formatted("osd.%u", osd).message, NULL);
        if (!node)
            return false;
        node->id = osd + 1;
        node->weight = r->map->osds[osd].weight;
    }
    bool ok = true;
    for (uint32_t type = 0; ok && type < MOST_TYPES; type++)
        ok = add_column(r, type);
    return ok;
}

bool read_crush_map(struct config *config, const struct statements *lines, struct hs_crush_map *map)
{
    struct map_reader r = {.config = config, .map = map};
    const struct statement *end = lines->items + lines->count;
    bool ok = true;
    for (size_t i = 0; i < TUNABLES; i++)
        r.tunables[i] = tunables[i].legacy;
    for (r.line = lines->items; ok && r.line < end; r.line++)
        ok = reserve_id(&r);
    for (r.line = lines->items; ok && r.line < end; r.line++)
        ok = read_line(&r, lines);
    ok = ok &&
         (map->rule_count > 0 ||
          config_reject(config, config->file, "there is no CRUSH map with buckets and a rule")) &&
         add_nodes(&r);
    dictionary_free(&r.names);
    dictionary_free(&r.classes);
    dictionary_free(&r.ids);
    return ok;
}
