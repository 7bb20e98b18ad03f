/* Finds the pool and the rule that a spec means, and the OSDs that take part in them. */
#include "schemes/systems/crush_map.h"

#include "schemes/base/number.h"
#include "schemes/extension.h"

enum { MOST_NAMED = 20 };

static bool is_called(const char *wanted, const char *name, uint32_t id)
{
    uint64_t number = 0;
    return strcmp(wanted, name) == 0 ||
           (hs_parse_decimal(wanted, strlen(wanted), &number) && number == id);
}

static const struct hs_crush_rule *find_rule(const struct hs_crush_map *map, const char *wanted,
                                             struct hs_error *error)
{
    for (size_t i = 0; i < map->rule_count; i++)
        if (is_called(wanted, map->rules[i].name, map->rules[i].id))
            return &map->rules[i];
    hs_error_set(error, HS_ERROR_INPUT, "the map has no rule '%s'; it has", wanted);
    for (size_t i = 0; i < map->rule_count && i < MOST_NAMED; i++)
        hs_error_append(error, "%s %s", i ? "," : "", map->rules[i].name);
    return NULL;
}

/* Unless a pool is named, it is the only one, or the only one for data that has the given rule. */
static bool is_candidate(const struct hs_crush_selection *s, const struct hs_crush_pool *pool,
                         const char *wanted)
{
    if (*wanted)
        return is_called(wanted, pool->name, pool->id);
    return s->map->pool_count == 1 ||
           (strcmp(pool->name, ".mgr") != 0 && strcmp(pool->name, "device_health_metrics") != 0 &&
            (!s->rule || s->rule->id == pool->rule_id));
}

/* A pool that the map lacks can be given by its number. */
static bool select_pool(struct hs_crush_selection *s, const struct hs_spec *spec,
                        struct hs_error *error)
{
    const char *wanted = hs_spec_text(spec, "pool");
    const size_t count = s->map ? s->map->pool_count : 0;
    size_t candidates = 0;
    for (size_t i = 0; i < count; i++)
        if (is_candidate(s, &s->map->pools[i], wanted) && candidates++ == 0)
            s->pool = s->map->pools[i];
    if (candidates == 1)
        return true;
    uint64_t id = 1;
    const bool has_id = *wanted ? hs_parse_decimal(wanted, strlen(wanted), &id) && id <= INT32_MAX
                                : count == 0 || (s->rule && hs_spec_is(spec, "hash", "none"));
    s->pool = (struct hs_crush_pool){.id = (uint32_t)id};
    if (has_id && (count == 0 || !*wanted || hs_spec_given(spec, "pg_num")))
        return true;
    if (count == 0)
        return hs_reject(error,
                         "no pool is listed, so give the number of '%s', or add the lines of `ceph "
                         "osd dump` to the map",
                         wanted);
    hs_error_set(error, HS_ERROR_INPUT, "choose with --pool NAME, or the option pool, among");
    for (size_t i = 0; i < count && i < MOST_NAMED; i++)
        hs_error_append(error, "%s %s", i ? "," : "", s->map->pools[i].name);
    return *wanted && hs_fail_within(error, "there is no pool '%s'; ", wanted);
}

bool hs_crush_select(struct hs_crush_selection *s, const struct hs_spec *spec,
                     struct hs_error *error)
{
    const char *rule = hs_spec_text(spec, "rule");
    *s = (struct hs_crush_selection){.map = hs_spec_attachment(spec)};
    if (*rule && !s->map)
        return hs_reject(error, "a rule is part of a CRUSH map; give one as the nodes");
    if ((*rule && !(s->rule = find_rule(s->map, rule, error))) || !select_pool(s, spec, error))
        return false;
    if (s->map && !s->rule) {
        char id[HS_DECIMAL_DIGITS + 1] = "";
        hs_format_decimal(s->pool.size > 0 ? s->pool.rule_id : s->map->rules->id, id);
        if (!(s->rule = find_rule(s->map, id, error)))
            return false;
    }
    if (s->rule && s->rule->flaw)
        return hs_reject(error, "the rule %s cannot be run: %s", s->rule->name, s->rule->flaw);
    /* Ceph drops the upmaps that do not suit a new rule. */
    if (s->rule && s->rule->id != s->pool.rule_id)
        s->pool.upmap_count = 0;
    if (hs_spec_number(spec, "pg_num") > 0)
        s->pool.pg_num = s->pool.pgp_num = (uint32_t)hs_spec_number(spec, "pg_num");
    if (hs_spec_number(spec, "pgp_num") > 0)
        s->pool.pgp_num = (uint32_t)hs_spec_number(spec, "pgp_num");
    return s->pool.pgp_num <= s->pool.pg_num ||
           hs_reject(error, "pgp_num needs a pg_num that is at least as large");
}

/* Gives the OSDs below an item their weights, and their ancestor of the type for a zone. */
static void enlist(const struct hs_crush_map *map, int32_t item, uint32_t type, const char *zone,
                   struct hs_node *osds)
{
    if (item >= 0) {
        osds[item] = (struct hs_node){.zone = zone, .weight = map->osds[item].weight};
        return;
    }
    const struct hs_crush_bucket *bucket = &map->buckets[~item];
    for (size_t i = 0; i < bucket->count; i++)
        enlist(map, bucket->members[i].item, type, bucket->type >= type ? bucket->name : zone,
               osds);
}

bool hs_crush_fit_nodes(const struct hs_spec *spec, struct hs_node *nodes, size_t count,
                        struct hs_error *error)
{
    struct hs_crush_selection s;
    struct hs_arena scratch = {0};
    if (!hs_crush_select(&s, spec, error))
        return false;
    struct hs_node *osds = hs_arena_alloc(&scratch, s.map->osd_count, sizeof *osds, error);
    uint32_t type = 0;
    for (size_t i = s.rule->step_count; osds && i-- > 0;) {
        type = type > 0 ? type : s.rule->steps[i].type;
        if (s.rule->steps[i].take) {
            enlist(s.map, s.rule->steps[i].take, type, NULL, osds);
            type = 0;
        }
    }
    for (struct hs_node *node = nodes; osds && node < nodes + count; node++) {
        const uint32_t osd = node->id - 1;
        node->zone = osds[osd].zone ? osds[osd].zone : node->zone;
        node->weight = osds[osd].weight;
        node->state = node->weight > 0 && s.map->osds[osd].reweight > 0 ? HS_UP : HS_DOWN;
    }
    hs_arena_free(&scratch);
    return osds != NULL;
}
