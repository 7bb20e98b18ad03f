/* Builds changed specs and node lists from today's. */
#include "sim/advise/variants.h"

#include <math.h>
#include <stdlib.h>

#include "sim/advise/zones.h"
#include "sim/base/span.h"

/* Where the spec's text names the option, or the text's length if it does not. */
static size_t place_in_text(const struct hs_spec *spec, const char *option)
{
    const size_t length = strlen(option);
    for (const char *at = strpbrk(spec->text, ":,"); at; at = strchr(at + 1, ','))
        if (strncmp(at + 1, option, length) == 0 && at[1 + length] == '=')
            return (size_t)(at - spec->text);
    return strlen(spec->text);
}

/*
 * Gives the fresh `spec` the options that the text of `old` names, in the user's order, but `value`
 * for `option`. A value that the spec has anyway is left out, unless it is a hash or a count of
 * points.
 */
static bool adopt_options(struct hs_spec *spec, const struct hs_spec *old, const char *option,
                          const char *value, struct hs_error *error)
{
    const size_t end = strlen(old->text);
    for (size_t place = 0; place <= end; place++) {
        const struct hs_option *row = NULL;
        if (place < end && !strchr(":,", old->text[place]))
            continue;
        for (size_t i = 0; (row = hs_option_at(spec->scheme, i)); i++) {
            const bool changes = option && strcmp(row->name, option) == 0;
            if (place_in_text(old, row->name) != place || (place == end && !changes))
                continue;
            const char *text = changes ? value : hs_spec_text(old, row->name);
            const bool is_needless = !text || (changes && hs_spec_is(spec, row->name, text) &&
                                               !span_is_among(span_of(row->name), "hash points"));
            if (!is_needless && !hs_spec_set(spec, row->name, text, error) && changes)
                return false;
        }
    }
    return true;
}

bool change_scheme(struct hs_spec *spec, const char *becomes, struct hs_error *error)
{
    if (!becomes || strcmp(becomes, spec->scheme->name) == 0)
        return true;
    const struct hs_spec old = *spec;
    return hs_spec_parse(spec, becomes, NULL, error) &&
           adopt_options(spec, &old, NULL, NULL, error);
}

bool change_option(struct hs_spec *spec, const char *option, const char *value,
                   struct hs_error *error)
{
    if (!hs_option_find(spec->scheme, option))
        return hs_reject(error, "%s has no option '%s'", spec->scheme->name, option);

    /* The name in the text may be a library's, which stands for a scheme with some options. */
    const struct hs_spec old = *spec;
    char name[HS_VALUE_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(old.text, ":"), old.text);
    return hs_spec_parse(spec, name, (const struct hs_scheme *const[]){old.scheme, NULL}, error) &&
           adopt_options(spec, &old, option, value, error);
}

/* A node's cap is rounded up to a whole key, so epsilon is made smaller by that much. */
bool fit_bound(struct hs_spec *spec, const struct cell *cell, double peak, struct hs_error *error)
{
    const bool skewed = cell_is_skewed(cell);
    const double rounding = skewed || cell->keys->count == 0
                                ? 0
                                : (double)cell->nodes->count / (double)cell->keys->count;
    char epsilon[32];
    snprintf(epsilon, sizeof epsilon, "%g",
             fmax(0, floor(1e4 * (peak - 1 - rounding) + 1e-6) / 1e4));
    return change_option(spec, "epsilon", epsilon, error) &&
           (!skewed || change_option(spec, "by", "requests", error));
}

struct hs_node *copy_nodes(struct variant *variant, size_t more, struct hs_arena *memory,
                           struct hs_error *error)
{
    struct hs_node *nodes =
        hs_arena_alloc(memory, variant->node_count + more, sizeof *nodes, error);
    if (nodes)
        variant->nodes = memcpy(nodes, variant->nodes, variant->node_count * sizeof *nodes);
    return nodes;
}

bool add_next_node(struct variant *variant, const struct hs_placement *today,
                   struct hs_arena *memory, struct hs_error *error)
{
    static const char digits[] = "0123456789";
    struct hs_node next = variant->nodes[today->live[today->live_count - 1]];
    if (next.zone)
        return true;
    const char *before =
        today->live_count > 1 ? today->nodes[today->live[today->live_count - 2]].name : "";
    size_t at = 0;
    while (next.name[at] && next.name[at] == before[at])
        at++;
    while (at > 0 && strchr(digits, next.name[at - 1]))
        at--;
    at += strcspn(next.name + at, digits);
    const size_t length = strspn(next.name + at, digits);
    next.name = hs_arena_printf(memory, error, "%.*s%0*llu%s", (int)at, next.name, (int)length,
                                strtoull(next.name + at, NULL, 10) + 1, next.name + at + length);
    for (size_t i = 0; next.name && i < variant->node_count; i++)
        if (strcmp(variant->nodes[i].name, next.name) == 0)
            next.name = "new-1";
    struct hs_node *nodes = next.name ? copy_nodes(variant, 1, memory, error) : NULL;
    if (nodes)
        nodes[variant->node_count++] = next;
    return nodes != NULL;
}

bool weigh_by_size(struct variant *variant, struct what_if *w, struct hs_error *error)
{
    enum { MOST_PARTS = 20 };
    const struct hs_placement *p = w->today;
    const double *capacities = w->cell->nodes->capacities;
    struct hs_node *nodes = copy_nodes(variant, 0, &w->memory, error);
    if (!nodes)
        return false;
    double least = 1;
    for (size_t i = 0; i < p->live_count; i++)
        least = fmin(least, w->fair[p->live[i]]);
    double total = 0; /* of the weights */
    double worst = 1; /* the largest error that rounding them makes */
    for (int parts = 1; parts <= MOST_PARTS && worst > 0.01; parts++) {
        total = parts / least;
        worst = 0;
        for (const hs_node_id *node = p->live; node < p->live + p->live_count; node++)
            worst = fmax(worst, fabs(round(total * w->fair[*node]) / total / w->fair[*node] - 1));
    }
    const double per_size = total * w->fair[p->live[0]] / capacities[p->live[0]];
    const double factor = fmax(1, floor(p->live_weight / total));
    for (size_t i = 0; i < variant->node_count; i++)
        if (nodes[i].weight > 0)
            nodes[i].weight = factor * fmax(1, round(per_size * capacities[i]));
    variant->keeps_fair_shares = true;
    return true;
}

static size_t nodes_lacking(const struct zone_weight *zone, double largest)
{
    return (size_t)fmin(round((largest - zone->weight) / zone->lightest), MAX_NODES);
}

bool even_out_zones(struct variant *variant, const struct hs_placement *today,
                    struct hs_arena *memory, struct hs_error *error)
{
    struct zones zones;
    if (!list_zones(&zones, today, memory, error))
        return false;
    const struct zone_weight *const end = zones.items + zones.count;
    double largest = 0;
    size_t more = 0;
    for (const struct zone_weight *zone = zones.items; zone < end; zone++)
        largest = fmax(largest, zone->weight);
    for (const struct zone_weight *zone = zones.items; zone < end; zone++)
        more += nodes_lacking(zone, largest);
    if (more > variant->node_count)
        return true;

    struct hs_node *nodes = copy_nodes(variant, more, memory, error);
    for (const struct zone_weight *zone = zones.items; nodes && zone < end; zone++) {
        for (size_t i = nodes_lacking(zone, largest); i > 0; i--) {
            const char *name = hs_arena_printf(memory, error, "new-%zu",
                                               variant->node_count - today->node_count + 1);
            if (!name)
                return false;
            nodes[variant->node_count++] =
                (struct hs_node){name, *zone->name ? zone->name : NULL, .weight = zone->lightest};
        }
    }
    return nodes != NULL;
}
