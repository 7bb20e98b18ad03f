/* Copies a cluster into a placement, and has the scheme check it and build its state. */
#include "schemes/placement.h"

#include <stdlib.h>
#include <string.h>

#include "schemes/extension.h"
#include "schemes/table/nodes.h"

/* Kahan's summation: load bounds round up, so they would notice the drift of a plain sum. */
static double live_weight(const struct hs_placement *p)
{
    double sum = 0;
    double lost = 0;
    for (size_t i = 0; i < p->live_count; i++) {
        const double term = p->nodes[p->live[i]].weight - lost;
        const double next = sum + term;
        lost = (next - sum) - term;
        sum = next;
    }
    return sum;
}

void hs_settle_zero_weight(struct hs_node *node, enum hs_zero_weight rule)
{
    if (node->weight == 0 && rule == HS_ZERO_IS_ONE)
        node->weight = 1;
    if (node->weight == 0 && node->state == HS_UP)
        node->state = HS_DOWN;
}

static bool copy_cluster(struct hs_placement *p, const struct hs_cluster *cluster,
                         struct hs_error *error)
{
    struct hs_arena *memory = &p->extras;
    hs_node_id *listed = hs_arena_alloc(memory, cluster->count, sizeof *listed, error);
    hs_node_id *live = hs_arena_alloc(memory, cluster->count, sizeof *live, error);
    struct hs_node *nodes =
        hs_arena_copy(memory, cluster->nodes, cluster->count, sizeof *nodes, error);
    if (!listed || !live || !nodes)
        return false;

    p->nodes = nodes;
    for (hs_node_id i = 0; i < cluster->count; i++) {
        const hs_node_id node = cluster->order ? cluster->order[i] : i;
        const enum hs_zero_weight rule = p->spec->scheme->zero_weight;
        if (nodes[node].weight == 0 && nodes[node].state != HS_GONE && rule == HS_ZERO_IS_REFUSED)
            return hs_reject(error, "the weight of '%s' must be above 0", nodes[node].name);
        hs_settle_zero_weight(&nodes[node], rule);
        if (p->nodes[node].state != HS_GONE)
            listed[p->listed_count++] = node;
        if (p->nodes[node].state == HS_UP)
            live[p->live_count++] = node;
    }
    p->node_count = cluster->count;
    p->listed = listed;
    p->live = live;
    p->live_weight = live_weight(p);
    return p->live_count > 0 || hs_reject(error, "no node is up");
}

struct hs_placement *hs_placement_prepare(const struct hs_spec *spec,
                                          const struct hs_cluster *cluster,
                                          const struct hs_context *context, struct hs_error *error)
{
    struct hs_placement *p = calloc(1, sizeof *p);
    if (!p) {
        (void)hs_out_of_memory(error);
        return NULL;
    }
    p->spec = spec;
    p->context = *context;
    p->hasher = hs_spec_hasher(spec);
    p->hasher.simd = context->simd;
    if (p->hasher.entropy[0] == 0) /* unless the spec has put a parameter there */
        memcpy(p->hasher.entropy, context->entropy, sizeof p->hasher.entropy);

    if (copy_cluster(p, cluster, error) && (!spec->scheme->check || spec->scheme->check(p, error)))
        return p;
    hs_error_prepend(error, "%s: ", spec->text);
    hs_placement_free(p);
    return NULL;
}

bool hs_placement_build(struct hs_placement *p, const struct hs_placement *previous,
                        struct hs_error *error)
{
    if (previous && !hs_same_spec(previous->spec, p->spec))
        previous = NULL;
    return !p->spec->scheme->build || p->spec->scheme->build(p, previous, error);
}

struct hs_placement *hs_placement_new(const struct hs_spec *spec, const struct hs_cluster *cluster,
                                      const struct hs_context *context,
                                      const struct hs_placement *previous, struct hs_error *error)
{
    struct hs_placement *p = hs_placement_prepare(spec, cluster, context, error);
    if (p && !hs_placement_build(p, previous, error)) {
        hs_placement_free(p);
        return NULL;
    }
    return p;
}

void hs_placement_free(struct hs_placement *p)
{
    if (!p)
        return;
    hs_arena_free(&p->memory);
    hs_arena_free(&p->extras);
    free(p);
}

bool hs_placement_check(const struct hs_spec *spec, const struct hs_cluster *cluster,
                        struct hs_error *error)
{
    struct hs_placement *p = hs_placement_prepare(spec, cluster, &(struct hs_context){0}, error);
    const bool accepted = p != NULL;
    hs_placement_free(p);
    return accepted;
}

void hs_lookup(const struct hs_placement *p, const uint64_t *hashes, size_t count,
               hs_node_id *owners)
{
    p->spec->scheme->lookup(p, hashes, count, owners);
}

double hs_fair_share(const struct hs_placement *p, size_t node)
{
    return hs_is_up(p, node) ? p->nodes[node].weight / p->live_weight : 0;
}

bool hs_same_spec(const struct hs_spec *a, const struct hs_spec *b)
{
    if (a->scheme != b->scheme)
        return false;
    if (a == b)
        return true;
    const struct hs_option *option = NULL;
    for (size_t i = 0; (option = hs_option_at(a->scheme, i)); i++) {
        const char *name = option->name;
        if (option->type == HS_TEXT ? !hs_spec_is(a, name, hs_spec_text(b, name))
                                    : hs_spec_number(a, name) != hs_spec_number(b, name))
            return false;
    }
    return true;
}
