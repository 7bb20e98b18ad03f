/* Notices about the deployed systems that depend on the final scheme, and not on a file alone. */
#include "sim/input/config/caveats.h"

#include <math.h>
#include <string.h>

#include "schemes/scheme.h"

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
    return belongs_to(spec->scheme, "envoy") && up > 0 && 2 * up < nodes->count;
}

void doubt_fallback(const struct hs_spec *spec, const struct node_set *nodes, const char *label,
                    struct doubts *doubts)
{
    if (!falls_back(spec, nodes))
        return;
    if (belongs_to(spec->scheme, "nginx"))
        add_doubt(doubts,
                  "%s: so many servers are down that nginx sends about %s of the keys round robin; "
                  "they are shown on the next live server that it would try",
                  label, percent(share_unplaced(nodes)).text);
    else
        add_doubt(
            doubts,
            "%s: only %zu of %zu hosts are up. Below half, Envoy by default enters panic mode "
            "and sends to all hosts, so these figures hold only with healthy_panic_threshold: 0",
            label, count_up(nodes), nodes->count);
}

void note_assumptions(const struct hs_spec *spec, const char *label, notice_fn *notice)
{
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
