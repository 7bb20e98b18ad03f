/* Judges a cluster by the causes of its uneven load, in every measure. */
#include "sim/advise/diagnosis.h"

#include <math.h>

#include "sim/input/config/caveats.h"

#define UNEVEN_PEAK 1.5

/* A ring's luck is the price of its design, and is borne for longer than any other cause. */
static bool is_too_much(double peak, double cv, bool is_by_design)
{
    return cv > UNEVEN_CV || peak > (is_by_design ? UNEVEN_PEAK : 1 + UNEVEN_CV);
}

static bool is_uneven(const struct causes *c)
{
    return problems_of(c, INFINITY) ||
           is_too_much(c->peak, c->whole_cv, c->main == CAUSE_LUCK || c->main == CAUSE_DESIGN);
}

/* Unless there is a limit or a choice, that is the one which fills the nodes' capacities. */
static enum measure find_judged_measure(struct diagnosis *d, const struct cell *cell)
{
    measure_set filling = 0;
    for (enum measure m = 0; m < MEASURE_COUNT; m++)
        filling |= (measure_set)!isnan(d->start->figures[m].value[METRIC_HEADROOM]) << m;
    d->filling = judged_measure(&step_metrics[METRIC_HEADROOM], filling, MEASURE_COUNT);
    return filling && isnan(d->limit) && !cell->measure ? d->filling
                                                        : cell_measure(cell, measures_of(d->start));
}

/* The judged one, unless that is even or, where the user chose none, another is far worse. */
static enum measure find_worst_measure(const struct diagnosis *d, const struct cell *cell)
{
    const struct causes *of = d->tuning.causes;
    if (d->judged == MEASURE_OBSERVED)
        return d->observed.predictor;
    enum measure worst = d->judged;
    if (of[worst].peak > d->limit)
        return worst;
    if (step_figure(d->start, METRIC_UTILISATION) > 1)
        return d->filling;
    const bool is_settled = is_uneven(&of[worst]);
    double bar = is_settled ? (1 + UNEVEN_CV) * of[worst].peak : 0;
    for (enum measure m = 0; m < MEASURE_COUNT; m++) {
        if (is_uneven(&of[m]) && of[m].peak > bar &&
            !(is_settled && (cell->measure || m == MEASURE_SPACE))) {
            worst = m;
            bar = of[m].peak;
        }
    }
    return worst;
}

static enum health find_health(struct diagnosis *d, const struct cell *cell)
{
    const struct observed_loads *o = &d->observed;
    const bool is_over =
        !isnan(d->limit) && !is_within(d->start->figures[d->judged].value[METRIC_PEAK], d->limit);
    const bool as_placed = is_uneven(&d->tuning.causes[d->tuning.measure]);
    const bool as_observed =
        o->loads && is_too_much(o->figures.value[METRIC_PEAK], o->figures.value[METRIC_CV],
                                o->main == FROM_PLACEMENT);
    const bool is_seen_full = o->figures.value[METRIC_UTILISATION] > 1;
    const bool is_full = is_seen_full || step_figure(d->start, METRIC_UTILISATION) > 1;
    d->is_about_observed =
        d->judged == MEASURE_OBSERVED ||
        (o->loads && !is_over && (is_full ? is_seen_full : as_observed || !as_placed));
    for (size_t i = 0; i < cell->nodes->count; i++)
        if (is_held(cell->on_failure, &cell->nodes->nodes[i]))
            return HEALTH_UNSERVED;
    if (is_over || is_full)
        return is_over ? HEALTH_OVER_LIMIT : HEALTH_OVER_CAPACITY;
    if (as_placed || as_observed)
        return HEALTH_UNEVEN;
    if (falls_back(&cell->spec, cell->nodes))
        return HEALTH_FALLS_BACK;
    return d->doubt_count > 0 ? HEALTH_IN_DOUBT : HEALTH_GOOD;
}

/* The best one for a fault or else for the main cause, unless it takes another to meet a limit. */
static const struct proposal *choose_remedy(const struct diagnosis *d)
{
    const struct proposals *found = &d->tuning.remedies;
    const struct causes *c = &d->tuning.causes[d->tuning.measure];
    const unsigned faults = problems_of(c, INFINITY);
    for (const struct proposal *p = found->items; p < found->items + found->count; p++)
        if ((p->remedy->mends & (faults ? faults : problem_of(c->main))) &&
            (isnan(d->limit) || p->meets_target == found->items->meets_target))
            return p;
    return found->count > 0 ? found->items : NULL;
}

bool diagnose(struct diagnosis *diagnosis, const struct cell *cell, const struct step_result *start,
              enum hs_simd simd, struct hs_error *error)
{
    struct diagnosis *d = diagnosis;
    struct tuning *t = &d->tuning;
    d->start = start;
    d->judged = find_judged_measure(d, cell);
    t->goal = (struct goal){isnan(d->limit) ? GOOD_PEAK : d->limit, GOOD_CONFIDENCE};
    if (!tuning_open(t, cell, start, simd, error) ||
        !compare_observed(&d->observed, cell, start, &t->what_if.memory, error))
        return false;
    t->measure = find_worst_measure(d, cell);
    d->health = find_health(d, cell);
    const struct causes *c = &t->causes[t->measure];
    d->has_remedies = (c->peak > t->goal.peak || problems_of(c, INFINITY)) &&
                      (!d->is_about_observed || d->observed.parts[FROM_PLACEMENT] >= LARGE_PART);
    if (d->has_remedies && !find_remedies(t, error))
        return false;
    d->remedy = choose_remedy(d);
    return true;
}

void diagnosis_free(struct diagnosis *diagnosis)
{
    tuning_close(&diagnosis->tuning);
}
