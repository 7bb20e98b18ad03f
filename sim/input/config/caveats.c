/* Notices about the deployed systems that depend on the final scheme, and not on a file alone. */
#include "sim/input/config/caveats.h"

#include <math.h>
#include <string.h>

#include "schemes/replicas.h"
#include "schemes/systems/crush_map.h"
#include "schemes/table/nodes.h"

enum { NGINX_TRIES = 21 }; /* before it turns to round robin */

static bool belongs_to(const struct hs_scheme *scheme, const char *other_name)
{
    const size_t length = strcspn(other_name, "-");
    return strcspn(scheme->name, "-") == length && strncmp(scheme->name, other_name, length) == 0;
}

bool is_same_system(const struct hs_scheme *a, const struct hs_scheme *b)
{
    return belongs_to(a, b->name);
}

static size_t count_up(const struct node_set *nodes)
{
    size_t up = 0;
    for (size_t i = 0; i < nodes->count; i++)
        up += nodes->nodes[i].state == HS_UP;
    return up;
}

/* The share of the keys for which all of nginx's tries meet a server that is down. */
static double share_unplaced(const struct node_set *nodes)
{
    double weight = 0;
    double weight_down = 0;
    for (const struct hs_node *node = nodes->nodes; node < nodes->nodes + nodes->count; node++) {
        weight += node->weight;
        weight_down += node->state == HS_UP ? 0 : node->weight;
    }
    return pow(weight_down / weight, NGINX_TRIES);
}

bool falls_back(const struct hs_spec *spec, const struct node_set *nodes)
{
    const size_t up = count_up(nodes);
    if (belongs_to(spec->scheme, "nginx"))
        return up > 0 && share_unplaced(nodes) >= 1e-4;
    return belongs_to(spec->scheme, "envoy") && up > 0 && 2 * up < nodes->count &&
           hs_spec_is(spec, "fallback", "yes");
}

static void doubt_racks(const struct hs_spec *spec, const struct node_set *nodes, const char *label,
                        struct doubts *doubts)
{
    const char *racks[HS_MAX_REPLICAS];
    const size_t replicas = (size_t)hs_spec_number(spec, "allocate");
    size_t count = 0;
    for (size_t i = 0; i < nodes->count && count < replicas; i++) {
        size_t known = 0;
        racks[count] = hs_zone_of(&nodes->nodes[i]);
        while (strcmp(racks[known], racks[count]) != 0)
            known++;
        count += known == count;
    }
    if (count > 1 && count < replicas)
        doubt(doubts, label,
              "Cassandra refuses to allocate tokens for %zu replicas in %zu racks, so racks are "
              "ignored in allocating; use one rack, or at least %zu",
              replicas, count, replicas);
}

/* False unless the spec has a CRUSH map, and places objects in its placement groups. */
static bool has_ceph_pool(const struct hs_spec *spec, struct hs_crush_selection *s)
{
    return belongs_to(spec->scheme, "crush") && spec->scheme->layout &&
           hs_crush_select(s, spec, NULL) && s->map;
}

static void note_ceph_pool(const struct hs_crush_selection *s, const char *label, notice_fn *notice)
{
    const struct hs_crush_pool *pool = &s->pool;
    struct hs_error note = formatted("pool %u", pool->id);
    if (pool->name)
        hs_error_append(&note, " '%s'", pool->name);
    hs_error_append(&note, ", rule %s", s->rule->name);
    if (pool->pg_num > 0)
        hs_error_append(&note, ", pg_num %u, pgp_num %u", pool->pg_num, pool->pgp_num);
    if (pool->upmap_count > 0)
        hs_error_append(&note, ", %s upmap%s", grouped(pool->upmap_count).text,
                        plural(pool->upmap_count));
    if (pool->is_erasure)
        hs_error_append(&note, ". Each shard counts as a whole copy, and as moved only if its OSD "
                               "is new to the group");
    notice(NOTICE_INFO, "%s: %s", label, note.message);
}

void doubt_spec(const struct hs_spec *spec, const struct node_list *list, const char *label,
                struct doubts *doubts)
{
    const struct node_set *nodes = &list->set;
    const struct deployment *deployment = &list->deployment;
    if (deployment->unmodelled && *deployment->omission &&
        belongs_to(spec->scheme, deployment->own_scheme))
        add_doubt(doubts, "%s. So the figures under %s are not this pool's own",
                  deployment->omission, spec->scheme->name);
    struct hs_crush_selection ceph;
    if (has_ceph_pool(spec, &ceph) && ceph.pool.pg_num == 0)
        doubt(doubts, label,
              "balance depends on the number of placement groups, and %s are assumed; add what "
              "`ceph osd dump` prints, or give crush:pool=ID,pg_num=N and the replicas",
              grouped(HS_CRUSH_USUAL_PGS).text);
    if (belongs_to(spec->scheme, "cassandra"))
        doubt_racks(spec, nodes, label, doubts);
    if (belongs_to(spec->scheme, "nginx") && falls_back(spec, nodes))
        doubt(doubts, label,
              "so many servers are down that nginx sends about %s of the keys round robin; "
              "they are shown on the next live server that it would try",
              format_quantity(UNIT_FRACTION, share_unplaced(nodes)).text);
    else if (falls_back(spec, nodes))
        doubt(doubts, label,
              "so many nodes are down that Envoy by default is in panic mode, and sends to them "
              "all; if its threshold is 0, add the option fallback=no");
}

void note_assumptions(const struct hs_spec *spec, const char *label, notice_fn *notice)
{
    struct hs_crush_selection ceph;
    if (has_ceph_pool(spec, &ceph))
        note_ceph_pool(&ceph, label, notice);
    if (belongs_to(spec->scheme, "haproxy") && hs_spec_is(spec, "hash_key", "id") &&
        !hs_spec_given(spec, "variant"))
        notice(NOTICE_INFO,
               "%s: the ring of HAProxy 2.6 is assumed. Most releases from 3.0.0 to 3.2.6 build "
               "another, which is --scheme haproxy:variant=3.0; see 'hashsim schemes haproxy'",
               label);
    if (belongs_to(spec->scheme, "cassandra") && hs_spec_is(spec, "tokens", "16") &&
        !hs_spec_given(spec, "allocate"))
        notice(NOTICE_INFO,
               "%s: nodes without tokens get 16 random ones. Cassandra 4.0 and later allocate them "
               "by default, which is --scheme cassandra:allocate=3",
               label);
}
