/* A Ceph cluster: its CRUSH map, and the pools, reweights and upmaps of `ceph osd dump`. */
#include "sim/input/config/ceph.h"

#include <stdlib.h>

#include "schemes/extension.h"

/* The word after `label` on the line, or "". */
static const char *value_after(const struct statement *line, size_t from, const char *label)
{
    while (from < line->count && !word_is(line, from, label))
        from++;
    return word(line, from + 1);
}

static bool read_pool_count(struct config *config, const struct statement *line, const char *label,
                            uint64_t min, uint64_t max, uint32_t *value)
{
    uint64_t number = 0;
    const char *text = value_after(line, word_is(line, 0, label) ? 0 : 3, label);
    const bool ok = config_count(config, line->origin, label, text, min, max, &number);
    *value = (uint32_t)number;
    return ok;
}

static bool read_pool_line(struct config *config, const struct statement *line,
                           struct hs_crush_map *map)
{
    const char *flags = value_after(line, 3, "flags");
    const char *hash = value_after(line, 3, "object_hash");
    const char *rule = *value_after(line, 3, "crush_ruleset") ? "crush_ruleset" : "crush_rule";
    struct hs_crush_pool pool = {
        config_keep(config, word(line, 2)), .is_erasure = word_is(line, 3, "erasure"),
        .lacks_hashpspool =
            *flags ? !is_among("hashpspool", flags) : *value_after(line, 3, "stripe_width") != 0};
    if (*hash && strcmp(hash, "rjenkins") != 0)
        return config_reject(config, line->origin, "object_hash %s is not modelled, only rjenkins",
                             hash);
    if (!pool.name || !read_pool_count(config, line, "pool", 0, INT32_MAX, &pool.id) ||
        !read_pool_count(config, line, "size", 1, HS_MAX_REPLICAS, &pool.size) ||
        !read_pool_count(config, line, rule, 0, INT32_MAX, &pool.rule_id) ||
        !read_pool_count(config, line, "pg_num", 1, HS_CRUSH_MOST_PGS, &pool.pg_num) ||
        !read_pool_count(config, line, "pgp_num", 1, pool.pg_num, &pool.pgp_num))
        return false;
    for (size_t i = 0; i < map->pool_count; i++)
        if (map->pools[i].id == pool.id)
            return config_reject(config, line->origin, "pool %s is listed twice", word(line, 1));
    return APPEND(&config->list->memory, map->pools, map->pool_count, config->error, pool);
}

/* As in "osd.3 up in weight 0.85". */
static bool read_osd_line(struct config *config, const struct statement *line,
                          struct hs_crush_map *map)
{
    const struct hs_node *node = config_find_node(config, word(line, 0));
    const bool is_out = word_is(line, 2, "out");
    double reweight = 0;
    if (!hs_read_real("weight", value_after(line, 1, "weight"), 0, 1, &reweight, config->error))
        return config_blame(config, line->origin);
    if (!node && !is_out)
        config_warn(config, line->origin, "%s is in no bucket of the map, and is left out",
                    word(line, 0));
    if (!node)
        return true;
    /* Ceph truncates to units, and the dump rounds those to six digits. */
    map->osds[node->id - 1].reweight = is_out ? 0 : (uint32_t)(reweight * HS_CRUSH_ONE + 0.04);
    if (word_is(line, 1, "down") && !is_out)
        config_doubt(config, line->origin,
                     "%s is down but in, so it still counts as holding its placement groups; for "
                     "the state after recovery, write 'out' for 'in'",
                     node->name);
    return true;
}

/* As in "pg_upmap_items 1.2f [28,4,7,9]". */
static bool read_upmap_line(struct config *config, const struct statement *line,
                            struct hs_crush_map *map)
{
    char *end = NULL;
    const unsigned long id = strtoul(word(line, 1), &end, 10);
    const unsigned long pg = *end == '.' ? strtoul(end + 1, &end, 16) : HS_CRUSH_MOST_PGS;
    struct hs_key pairs = span_of(word(line, 2));
    bool is_sound =
        !*end && pg < HS_CRUSH_MOST_PGS && span_skip(&pairs, "[") && span_skip_suffix(&pairs, "]");
    size_t index = 0;
    while (index < map->pool_count && map->pools[index].id != id)
        index++;
    if (is_sound && index == map->pool_count) {
        if (map->pool_count == 0 && config->list->doubts.count == 0)
            config_doubt(config, line->origin,
                         "upmaps are not used without their pool's line of `ceph osd dump`");
        return true;
    }
    while (is_sound && pairs.length > 0) {
        struct hs_crush_pool *pool = &map->pools[index];
        uint64_t from = 0;
        uint64_t to = 0;
        is_sound =
            span_number(span_cut(&pairs, ','), &from) && span_number(span_cut(&pairs, ','), &to);
        if (is_sound && from < map->osd_count && to < map->osd_count &&
            !APPEND(&config->list->memory, pool->upmaps, pool->upmap_count, config->error,
                    (struct hs_crush_upmap){(uint32_t)pg, (uint32_t)from, (uint32_t)to}))
            return false;
    }
    return is_sound ||
           config_reject(config, line->origin, "write this as in: pg_upmap_items 1.2f [28,4,7,9]");
}

/* Says once for each that the dump has it. */
static void doubt_unused(struct config *config, const struct statements *lines)
{
    static const struct {
        const char *word, *effect;
    } unused[] = {
        {"pg_upmap", "those placement groups are shown where CRUSH puts them"},
        {"pg_upmap_primary", "the first OSD shown may not be the primary"},
        {"primary_affinity", "the first OSD shown may not be the primary"},
        {"pg_temp", "the figures are those after backfill"},
        {"pg_num_target", "the figures are for today's pg_num; the option pg_num sets another"},
    };
    for (size_t i = 0; i < COUNT_OF(unused); i++) {
        size_t at = 0;
        while (at < lines->count && !*value_after(&lines->items[at], 0, unused[i].word))
            at++;
        if (at < lines->count)
            config_doubt(config, lines->items[at].origin, "%s is not used, so %s", unused[i].word,
                         unused[i].effect);
    }
}

static bool read_dump(struct config *config, const struct statements *lines,
                      struct hs_crush_map *map)
{
    const struct statement *end = lines->items + lines->count;
    bool ok = true;
    for (const struct statement *line = lines->items; ok && line < end; line++) {
        if (word_is(line, 0, "pool") && line->count > 3)
            ok = read_pool_line(config, line, map);
        else if (starts_with(word(line, 0), "osd.") && is_among(word(line, 1), "up,down"))
            ok = read_osd_line(config, line, map);
    }
    for (const struct statement *line = lines->items; ok && line < end; line++)
        ok = !word_is(line, 0, "pg_upmap_items") || read_upmap_line(config, line, map);
    doubt_unused(config, lines);
    return ok;
}

/* The scheme's options may yet choose among several pools, so only --pool must settle it here. */
static bool read_cluster(struct config *config, const struct pool *pool)
{
    struct node_list *list = config->list;
    struct hs_crush_map *map = hs_arena_alloc(&list->memory, 1, sizeof *map, config->error);
    if (!map || !check_lines_whole(config, pool->content) ||
        !read_crush_map(config, pool->content, map) || !read_dump(config, pool->content, map) ||
        !config_scheme(config, "crush") || !config_option(config, pool->origin, "pool", pool->name))
        return false;
    hs_spec_attach(&config->spec, map);
    return hs_extension_of(config->spec.scheme)
               ->fit_nodes(&config->spec, list->nodes, list->set.count, config->error) ||
           (!*pool->name && config->error->kind == HS_ERROR_INPUT) ||
           config_blame(config, config->file);
}

static bool find_cluster(struct config *config)
{
    struct statements *lines = hs_arena_alloc(&config->scratch, 1, sizeof *lines, config->error);
    const char *name = config->choices->pool ? config->choices->pool : "";
    return lines && read_all_statements(config, SYNTAX_SHELL, lines) &&
           (lines->count == 0 || config_add_pool(config, (struct pool){name, lines->items->origin,
                                                                       lines, .hashes = true}));
}

static bool shows_ceph(struct hs_key line)
{
    struct hs_key first = take_word(&line);
    const struct hs_key second = take_word(&line);
    const struct hs_key third = take_word(&line);
    const struct hs_key fourth = take_word(&line);
    if (span_is(first, "pool"))
        return is_made_of(second, DIGITS) && span_is_among(fourth, "replicated erasure");
    if (span_skip(&first, "osd."))
        return span_is_among(third, "in out") && span_is(fourth, "weight");
    return span_is(first, "pg_upmap_items") ||
           (span_is(first, "alg") && span_is_among(second, "straw2 straw tree list uniform"));
}

const struct config_format ceph_format = {
    .system = "Ceph",
    .pool_kind = "pool",
    .server_kind = "OSD",
    .remedy = "Give all that this prints: ceph osd getcrushmap | crushtool -d -; ceph osd dump",
    .shows = shows_ceph,
    .find_pools = find_cluster,
    .read_pool = read_cluster,
};
