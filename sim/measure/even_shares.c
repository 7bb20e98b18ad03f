/*
 * Finds the most even shares by water-filling. Each node gets copies of a key at a common rate for
 * each unit of its weight, but a node or zone that would break a rule for replicas is fixed at one
 * copy. The rate is the one at which the copies add up to the number wanted. No other split has a
 * lower peak.
 */
#include "sim/measure/even_shares.h"

#include <math.h>

#include "schemes/placement.h"

#define ROUNDING 1e-12
enum { MOST_ROUNDS = 200 };

struct zone_filling {
    double weight;
    double copies, free_weight; /* at the present rate; the weight is of nodes below one copy */
    bool fixed;                 /* at exactly one copy, which its nodes share by weight */
};

struct filling {
    const struct hs_placement *p;
    struct hs_replicator rules;
    struct zone_filling *zones; /* all nodes are in zone 0 unless copies are spread */
    size_t zone_count;
};

static struct zone_filling *zone_of(const struct filling *f, hs_node_id node)
{
    return &f->zones[f->rules.zone_of ? f->rules.zone_of[node] : 0];
}

/* Returns the copies of a key at `rate` for each unit of weight, and how fast they grow with it. */
static double copies_at(const struct filling *f, double rate, double *slope)
{
    for (size_t i = 0; i < f->zone_count; i++)
        f->zones[i] = (struct zone_filling){0};
    for (size_t i = 0; i < f->p->live_count; i++) {
        struct zone_filling *zone = zone_of(f, f->p->live[i]);
        const double weight = f->p->nodes[f->p->live[i]].weight;
        zone->weight += weight;
        zone->copies += rate * weight < 1 ? rate * weight : 1;
        zone->free_weight += rate * weight < 1 ? weight : 0;
    }
    const bool enough_zones = f->rules.zones == f->rules.copies;
    double copies = 0;
    *slope = 0;
    for (struct zone_filling *zone = f->zones; zone < f->zones + f->zone_count; zone++) {
        const double wanted = rate * zone->weight;
        zone->fixed =
            f->rules.zone_of && zone->weight > 0 && (enough_zones ? wanted >= 1 : wanted < 1);
        copies += zone->fixed ? 1 : zone->copies;
        *slope += zone->fixed ? 0 : zone->free_weight;
    }
    return copies;
}

/*
 * Newton's method, which ends exactly since the copies are piecewise linear in the rate. A step
 * that would leave the interval known to hold the answer is replaced by halving that interval.
 */
static double find_rate(const struct filling *f)
{
    const double wanted = (double)f->rules.copies;
    double low = 0;
    double high = INFINITY;
    double rate = wanted / f->p->live_weight;
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        double slope = 0;
        const double missing = wanted - copies_at(f, rate, &slope);
        if (fabs(missing) <= ROUNDING * wanted)
            break;
        *(missing > 0 ? &low : &high) = rate;
        rate = slope > 0 ? rate + missing / slope : low;
        if (rate <= low || rate >= high)
            rate = isinf(high) ? 2 * low : (low + high) / 2;
    }
    return rate;
}

/* Corrects the shares, which must start as the fair shares, for the rules of replication. */
static bool fill_nodes(struct even_shares *even, const struct hs_placement *p,
                       struct hs_replication replication, struct hs_arena *memory,
                       struct hs_error *error)
{
    struct filling f = {p, .zone_count = 1};
    if (!hs_replicator_init(&f.rules, p, replication, memory, error))
        return false;
    for (size_t i = 0; f.rules.zone_of && i < p->live_count; i++)
        if (f.rules.zone_of[p->live[i]] >= f.zone_count)
            f.zone_count = f.rules.zone_of[p->live[i]] + (size_t)1;
    f.zones = hs_arena_alloc(memory, f.zone_count, sizeof *f.zones, error);
    if (!f.zones)
        return false;

    even->one_copy_a_zone = f.rules.zone_of && f.rules.zones == f.rules.copies;
    double *shares = even->shares;
    const double rate = find_rate(&f);
    for (size_t i = 0; i < p->live_count; i++) {
        const hs_node_id node = p->live[i];
        const struct zone_filling *zone = zone_of(&f, node);
        const double weight = p->nodes[node].weight;
        const double copies = zone->fixed ? weight / zone->weight : fmin(1, rate * weight);
        const double share = copies / (double)f.rules.copies;
        if (fabs(share - shares[node]) > ROUNDING * share)
            shares[node] = share;
    }
    return true;
}

bool find_even_shares(struct even_shares *even, const struct hs_placement *p,
                      struct hs_replication replication, struct hs_arena *memory,
                      struct hs_error *error)
{
    const size_t replicas = replication.replicas > 1 ? replication.replicas : 1;
    *even = (struct even_shares){
        .shares = hs_arena_alloc(memory, p->node_count, sizeof *even->shares, error),
        .node_count = p->node_count,
        .copies = (double)(replicas < p->live_count ? replicas : p->live_count),
    };
    if (!even->shares)
        return false;
    for (size_t i = 0; i < p->live_count; i++)
        even->shares[p->live[i]] = hs_fair_share(p, p->live[i]);
    return even->copies == 1 || fill_nodes(even, p, replication, memory, error);
}

bool roll_up_even_shares(struct even_shares *even, const struct rollup *rollup,
                         struct hs_arena *memory, struct hs_error *error)
{
    const struct hs_placement *groups = &rollup->groups;
    double *shares = hs_arena_alloc(memory, groups->node_count, sizeof *shares, error);
    if (!shares)
        return false;
    if (!rollup->column->machines)
        sum_by_group(rollup, even->shares, shares);
    for (size_t i = 0; rollup->column->machines && i < groups->live_count; i++)
        shares[groups->live[i]] = hs_fair_share(groups, groups->live[i]);
    even->shares = shares;
    even->node_count = groups->node_count;
    even->copies *= rollup->spread;
    return true;
}

/*
 * With fewer live nodes than replicas, the two states differ in their number of copies. The result
 * is then a fraction of the state that has more.
 */
double ideal_move(const struct even_shares *before, const struct even_shares *after)
{
    const bool shrinks = before->copies >= after->copies;
    const struct even_shares *larger = shrinks ? before : after;
    const struct even_shares *smaller = shrinks ? after : before;
    const double scale = smaller->copies / larger->copies;
    double ideal = 0;
    for (size_t node = 0; node < larger->node_count; node++) {
        const double had = larger->shares[node];
        const double loss = had - (node < smaller->node_count ? scale * smaller->shares[node] : 0);
        if (loss > 1e-14 * had) /* anything less is rounding error */
            ideal += loss;
    }
    return ideal;
}
