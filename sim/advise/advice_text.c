/* Words the change that meets a goal, or the closest one that was found, or why there is none. */
#include "sim/advise/advice_text.h"

#include <inttypes.h>
#include <math.h>

#define LIMIT(goal) format_exactly(UNIT_MULTIPLE, (goal).peak).text
#define CONFIDENCE(goal) format_exactly(UNIT_FRACTION, (goal).confidence).text
#define PEAK(value, goal) format_beside_limit(UNIT_MULTIPLE, value, (goal).peak).text
enum { SHORT_ACTION_WORDS = 14, MOST_ACTION_WORDS = 19 }; /* that leave room for the effect */

static void explain_unmet_theory(struct explanation *e, const struct advice *advice)
{
    const struct ring_advice *ring = &advice->ring;
    const char *reason[] = {[UNMET_RING_SIZE] = "it would take more than a ring holds",
                            [UNMET_FEW_KEYS] = "the keys are too few",
                            [UNMET_HOT_KEY] = "one key is too hot",
                            [UNMET_SKEW] = "the popular keys are too hot"};
    e->answer.headline = pool_printf(
        &e->pool, "No number of virtual nodes keeps the busiest node under %s its share: %s.",
        LIMIT(advice->tuning.goal), reason[ring->unmet]);
    if (ring->unmet == UNMET_RING_SIZE) {
        remark(e, "Allow a higher peak, or take a scheme whose shares are exact.");
        return;
    }
    const struct answer_column peak = {"peak", "peak", UNIT_MULTIPLE,
                                       .limit = advice->tuning.goal.peak};
    start_table(e, "option", &peak, 1, 1);
    add_option(e, "the largest ring", &ring->least_peak, true, false);
    if (ring->unmet == UNMET_FEW_KEYS) {
        remark(e, "It takes about %s keys, or fewer nodes, or a load bound (the scheme 'bounded').",
               COUNT(ring->enough_keys));
        return;
    }
    remark(e, "The hottest key has %s of the requests, or %s a node's share.", SHARE(ring->hottest),
           MULTIPLE(ring->floor));
    remark(e, "It takes copies of the hot keys, a cache in front, or bounded:by=requests, which "
              "splits a key over several nodes.");
}

static void explain_theory(struct explanation *e, const struct advice *advice)
{
    const struct ring_advice *ring = &advice->ring;
    const struct goal goal = advice->tuning.goal;
    const char *name =
        pool_printf(&e->pool, "%s virtual node%s", COUNT(ring->points), plural(ring->points));
    e->answer.headline = pool_printf(
        &e->pool,
        "Use %s, the fewest that keep the busiest node under %s its share on %s of random rings.",
        name, LIMIT(goal), CONFIDENCE(goal));
    const struct answer_column columns[] = {{"chance", "rings within the limit", UNIT_FRACTION,
                                             .higher_is_better = true, .limit = goal.confidence},
                                            {"points", "points in all", UNIT_COUNT, .limit = NAN},
                                            {"bytes", "memory", UNIT_BYTES, .limit = NAN}};
    start_table(e, "option", columns, COUNT_OF(columns), 1);
    add_option(e, name, (double[]){ring->chance, (double)ring->all_points, (double)ring->bytes},
               false, true);
    if (!e->pool.failed)
        e->answer.status = e->answer.options->judgement = PASSES;
    remark(e, "Use %s:points=%" PRIu64 ". The count is for a node of weight 1.",
           advice->cell->spec.scheme->name, ring->points);
}

/* Whether the action is short, has no spec and needs no table, so that a headline can hold it. */
static bool is_plain(const struct proposal *p, const char *action)
{
    return p->remedy->systems && !p->follows_capacity && p->remedy->kind != REMEDY_TUNE_WEIGHTS &&
           word_count(action) <= MOST_ACTION_WORDS;
}

static const char *make_headline(struct explanation *e, const struct tuning *t, bool *has_action)
{
    struct text_pool *pool = &e->pool;
    const struct proposal *p = t->remedies.items;
    const struct causes *c = &t->causes[t->measure];
    if (t->has_random_names && meets_goal(t))
        return pool_printf(
            pool, "Use %s, which keep the busiest node under %s its share on %s of random rings.",
            name_of_remedy(e, p), LIMIT(t->goal), CONFIDENCE(t->goal));
    if (t->has_random_names)
        return pool_printf(
            pool,
            "No number of virtual nodes that was tried keeps the busiest node under %s its share.",
            LIMIT(t->goal));
    const double fullest = fullest_node(t, t->today.peak);
    if (can_stay(t) && fullest > 1)
        return pool_printf(
            pool,
            "Add capacity: the peak of %s is within the limit of %s, but the fullest "
            "node is at %s of its capacity.",
            PEAK(t->today.peak, t->goal), LIMIT(t->goal),
            format_beside_limit(UNIT_FRACTION, fullest, 1).text);
    if (can_stay(t))
        return pool_printf(
            pool,
            "No change is needed: the busiest node has %s%s its share, within the limit of %s.",
            t->today.draws ? "at most " : "", PEAK(t->today.peak, t->goal), LIMIT(t->goal));
    if (t->remedies.count == 0)
        return pool_printf(
            pool,
            "No setting meets %s: the busiest node has %s its share, and the main cause is %s.",
            LIMIT(t->goal), PEAK(t->today.peak, t->goal), name_of_cause(c->main));
    if (!p->meets_target)
        return pool_printf(
            pool, "No setting meets %s; the closest is %s, with a peak of %s against %s today.",
            LIMIT(t->goal), name_of_remedy(e, p), PEAK(p->outcome.peak, t->goal),
            PEAK(p->peak_today, t->goal));
    const char *action = describe_action(pool, p, t->what_if.cell, false);
    *has_action = is_plain(p, action);
    if (!*has_action)
        action = pool_printf(
            pool, "Use %s%s", name_of_remedy(e, p),
            p->is_fewest && !p->follows_capacity ? ", the fewest that meet the limit" : "");
    const struct cell *cell = t->what_if.cell;
    if (fills_capacity(cell, t->measure) && word_count(action) < SHORT_ACTION_WORDS - 1)
        return pool_printf(pool, "%s; the first %s then %s, not %s.", action,
                           cell->demand.unit == UNIT_BYTES ? "disk" : "node",
                           describe_filling(e, p->outcome.peak), SHARE(1 / p->peak_today));
    if (word_count(action) > SHORT_ACTION_WORDS)
        return pool_printf(pool, "%s; the peak falls to %s.", action,
                           PEAK(p->outcome.peak, t->goal));
    return pool_printf(pool, "%s; the busiest node falls from %s to %s its share.", action,
                       PEAK(p->peak_today, t->goal), PEAK(p->outcome.peak, t->goal));
}

static void explain_tuning(struct explanation *e, const struct advice *advice)
{
    const struct tuning *t = &advice->tuning;
    const struct proposal *first = t->remedies.items;
    const struct causes *c = &t->causes[t->measure];
    bool has_action = false;
    e->answer.headline = make_headline(e, t, &has_action);
    tabulate_remedies(e, t);
    if (t->remedies.count > 0 && !can_stay(t) && fullest_node(t, first->outcome.peak) > 1)
        remark(e, "Even then the fullest node is over its capacity, so add capacity too.");
    const struct node_set *set = advice->cell->nodes;
    if (set->column_count > 0 && set->columns->machines)
        remark(e, "This is about the %ss alone. 'hashsim balance' says how they load each %s.",
               set->columns->node_kind, set->columns->machine_kind);
    size_t held = 0;
    for (size_t i = 0; i < advice->cell->nodes->count; i++)
        held += is_held(advice->cell->on_failure, &advice->cell->nodes->nodes[i]);
    if (held > 0)
        remark(e, "Nodes that are down count as if they were up. Until they are back, their keys "
                  "are unserved or a copy short.");
    explain_other_measures(e, t, t->goal.peak);

    if (!meets_goal(t) && !t->has_random_names) {
        if (t->remedies.count > 0)
            remark(e, "The main cause is %s.", name_of_cause(c->main));
        explain_cause(e, t, t->measure, c->main);
        explain_unmet_goal(e, t);
    } else if (!meets_goal(t)) {
        remark(e, "Unequal zones, unequal weights and hot keys set a floor under the peak; "
                  "'hashsim balance' says which it is.");
    }
    if (t->remedies.count > 0 && !can_stay(t))
        explain_remedy(e, t, first, has_action ? NULL : "");
    if (advice->ring.points > 0 && advice->ring.unmet == UNMET_NONE)
        remark(e,
               "To hold on %s of all sets of names, as when nodes come and go, it takes %s virtual "
               "nodes.",
               CONFIDENCE(t->goal), COUNT(advice->ring.points));
    const size_t draws =
        t->remedies.count && first->outcome.draws ? first->outcome.draws : t->today.draws;
    if (draws > 0)
        remark(e,
               "A peak of random %s is one that at least %s of all draws stay under, estimated "
               "with a margin from %zu of them.",
               t->has_random_names ? "rings" : "tokens", CONFIDENCE(t->goal), draws);
    for (size_t i = 1; i < t->remedies.count; i++)
        explain_remedy(e, t, &t->remedies.items[i], "Or: ");
}

void explain_advice(struct explanation *e, const struct advice *advice)
{
    const struct tuning *t = &advice->tuning;
    explain_cluster(e, advice->cell, t->has_random_names ? NULL : &advice->cell->spec,
                    advice->doubts);
    if (advice->cell->keys->count > 0)
        e->answer.scenario = pool_printf(&e->pool, "%s; peak of the %s", e->answer.scenario,
                                         measures[t->measure].noun);
    if (advice->is_simulated)
        explain_tuning(e, advice);
    else if (advice->ring.unmet == UNMET_NONE)
        explain_theory(e, advice);
    else
        explain_unmet_theory(e, advice);
}
