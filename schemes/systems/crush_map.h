/*
 * A Ceph cluster as plain data, which a spec of the scheme `crush` carries as its attachment. The
 * node with the id N + 1 is osd.N. An `item` is an OSD's number, or ~i for buckets[i].
 */
#ifndef HS_SYSTEMS_CRUSH_MAP_H
#define HS_SYSTEMS_CRUSH_MAP_H

#include "schemes/scheme.h"

enum {
    HS_CRUSH_ONE = 65536,
    HS_CRUSH_MOST_WEIGHT = 65535,
    HS_CRUSH_MOST_PGS = 1 << 20,
    HS_CRUSH_USUAL_PGS = 4096
};

/* A weight in units of 1 / HS_CRUSH_ONE. Ceph reads it in single precision, and truncates. */
static inline uint64_t hs_crush_units(double weight)
{
    return (uint64_t)((float)weight * HS_CRUSH_ONE);
}

struct hs_crush_osd {
    double weight;     /* as it is written in the first bucket that has the OSD */
    uint32_t reweight; /* in units; 0 for one that is out */
};

struct hs_crush_member {
    int32_t item;
    uint64_t weight; /* in units */
};

/* A straw2 bucket. Its shadow for a device class is a further one, with the same name. */
struct hs_crush_bucket {
    const char *name;
    int32_t id;    /* below 0 */
    uint32_t type; /* above 0, which is the type of OSDs */
    struct hs_crush_member *members;
    size_t count;
};

/* A choose or chooseleaf step, with the tunables that hold for it. */
struct hs_crush_step {
    int32_t take; /* the bucket that was taken just before, or 0 to go on from the last step */
    int32_t count;
    uint32_t type;
    bool is_indep, to_leaf, emits;
    uint32_t tries, leaf_tries, vary_r, stable;
};

struct hs_crush_rule {
    const char *name;
    uint32_t id;
    struct hs_crush_step *steps; /* the first one takes */
    size_t step_count;
    const char *flaw; /* why it cannot be run, or NULL */
};

/* One pair of a pg_upmap_items line. */
struct hs_crush_upmap {
    uint32_t pg, from, to;
};

struct hs_crush_pool {
    const char *name;
    uint32_t id, rule_id, size, pg_num, pgp_num;
    bool is_erasure, lacks_hashpspool;
    struct hs_crush_upmap *upmaps;
    size_t upmap_count;
};

struct hs_crush_map {
    struct hs_crush_osd *osds;       /* by number */
    struct hs_crush_bucket *buckets; /* which form trees */
    struct hs_crush_rule *rules;     /* at least one */
    struct hs_crush_pool *pools;
    size_t osd_count, bucket_count, rule_count, pool_count;
};

/* What a spec selects in its map. */
struct hs_crush_selection {
    const struct hs_crush_map *map; /* NULL if the nodes come from none, and then so is the rule */
    const struct hs_crush_rule *rule;
    struct hs_crush_pool pool; /* one that the map lacks has no name and no size; pg_num may be 0 */
};

bool hs_crush_select(struct hs_crush_selection *s, const struct hs_spec *spec,
                     struct hs_error *error);

/*
 * The scheme's `fit_nodes`. The OSDs that the rule cannot reach get the weight 0. The zones are
 * the rule's failure domains, or the OSDs' own buckets if it has none.
 */
bool hs_crush_fit_nodes(const struct hs_spec *spec, struct hs_node *nodes, size_t count,
                        struct hs_error *error);

#endif
