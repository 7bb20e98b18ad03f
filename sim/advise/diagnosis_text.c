/* Words a diagnosis: the verdict, the measures, the evidence and the remedies. */
#include "sim/advise/diagnosis_text.h"

#include <math.h>

#define ROUNDING_ERROR 1e-6
#define VISIBLE_CV 0.01    /* below which no causes are listed */
#define VISIBLE_PART 0.005 /* of the variance; a cause below it is not listed */

static const char *const source_names[] = {"the placement", "chance", "the data"};

static const char *main_cause(const struct diagnosis *d)
{
    const struct causes *c = &d->tuning.causes[d->tuning.measure];
    const struct observed_loads *o = &d->observed;
    if (d->is_about_observed && o->main != FROM_PLACEMENT)
        return o->are_counts ? source_names[o->main] : "the data or chance";
    enum cause cause = c->main;
    for (enum cause other = 0; c->peak <= d->tuning.goal.peak && other < CAUSE_COUNT; other++)
        cause = is_fault(c, other) ? other : cause;
    return name_of_cause(d->is_about_observed ? d->tuning.causes[o->predictor].main : cause);
}

static const char *describe_down_nodes(struct explanation *e, const struct diagnosis *d)
{
    const enum measure measure = stored_measure(measures_of(d->start));
    const double *values = d->start->figures[measure].value;
    const bool is_unserved = values[METRIC_UNSERVED] > 0 || !(values[METRIC_UNDER_REPLICATED] > 0);
    return pool_printf(&e->pool, "%s of the %s %s %s",
                       SHARE(values[is_unserved ? METRIC_UNSERVED : METRIC_UNDER_REPLICATED]),
                       measures[measure].noun, measure == MEASURE_SPACE ? "is" : "are",
                       is_unserved ? "unserved" : "a copy short");
}

/* In the user's units if there are any, unless the peak has a limit. */
static const char *describe_load(struct explanation *e, const struct diagnosis *d)
{
    const struct tuning *t = &d->tuning;
    const struct cell *cell = t->what_if.cell;
    const struct causes *c = &t->causes[t->measure];
    const double *values = d->start->figures[t->measure].value;
    const double *seen = d->observed.figures.value;
    if (d->is_about_observed && d->judged != MEASURE_OBSERVED && !isnan(seen[METRIC_UTILISATION]))
        return pool_printf(&e->pool, "the fullest node, %s, is seen at %s of its capacity",
                           d->start->loads[d->observed.busiest].name,
                           format_beside_limit(UNIT_FRACTION, seen[METRIC_UTILISATION], 1).text);
    if (d->is_about_observed)
        return pool_printf(&e->pool, "the busiest node, %s, has %s its share of the observed load",
                           d->start->loads[d->observed.busiest].name,
                           format_beside_limit(UNIT_MULTIPLE, seen[METRIC_PEAK], d->limit).text);
    const char *node = t->what_if.today->nodes[c->busiest].name;
    const bool is_size = cell->demand.unit == UNIT_BYTES;
    const bool has_units = isnan(d->limit) && d->health != HEALTH_UNSERVED;
    if (isnan(d->limit) && d->health == HEALTH_UNSERVED && !isnan(values[METRIC_UTILISATION]))
        return pool_printf(&e->pool, "the fullest node that is up is at %s of its capacity",
                           format_beside_limit(UNIT_FRACTION, values[METRIC_UTILISATION], 1).text);
    if (has_units && !isnan(values[METRIC_UTILISATION]))
        return pool_printf(&e->pool, "the fullest node, %s, is at %s of its capacity", node,
                           format_beside_limit(UNIT_FRACTION, values[METRIC_UTILISATION], 1).text);
    if (has_units && !isnan(values[METRIC_HEADROOM]))
        return pool_printf(&e->pool, "the first %s, %s, %s", is_size ? "disk" : "node", node,
                           describe_filling(e, c->peak));
    const struct short_text peak = format_beside_limit(UNIT_MULTIPLE, c->peak, d->limit);
    if (!has_units || isnan(values[METRIC_MAX_LOAD]) ||
        values[METRIC_MAX_LOAD] != step_figure(d->start, METRIC_MAX_LOAD))
        return pool_printf(&e->pool, "the busiest node, %s, has %s its share of the %s", node,
                           peak.text, measures[t->measure].noun);
    const double copies = is_size ? fmin((double)cell_copies(cell), (double)d->start->live) : 1;
    const double load = t->what_if.shares[t->measure][c->busiest] * cell->demand.total * copies;
    return pool_printf(&e->pool, "the busiest node, %s, has %s, or %s its share%s", node,
                       format_quantity(cell->demand.unit, load).text, peak.text,
                       t->measure == MEASURE_BYTES ? " of the bytes" : "");
}

static const char *make_headline(struct explanation *e, const struct diagnosis *d)
{
    const char *load = describe_load(e, d);
    const double *fullest =
        d->start->figures[d->is_about_observed ? MEASURE_OBSERVED : d->filling].value;
    switch (d->health) {
    case HEALTH_UNSERVED:
        return pool_printf(&e->pool, "Degraded: %s; %s.", describe_down_nodes(e, d), load);
    case HEALTH_OVER_LIMIT:
        return pool_printf(&e->pool, "Over the limit: %s; the main cause is %s.", load,
                           main_cause(d));
    case HEALTH_OVER_CAPACITY:
        return pool_printf(&e->pool, "Over capacity: %s; the main cause is %s.", load,
                           fullest[METRIC_UTILISATION] > fullest[METRIC_PEAK]
                               ? "too little capacity in all"
                               : main_cause(d));
    case HEALTH_UNEVEN:
        return pool_printf(&e->pool, "Uneven: %s; the main cause is %s.", load, main_cause(d));
    case HEALTH_FALLS_BACK:
        return "In doubt: so many nodes are down that the real system stops placing keys like "
               "this.";
    case HEALTH_IN_DOUBT:
        return pool_printf(&e->pool, "In doubt: %s, if the input means what was assumed.", load);
    case HEALTH_GOOD:
        break;
    }
    return pool_printf(&e->pool, "The cluster is healthy: %s.", load);
}

/* The most uneven first. */
static void tabulate_measures(struct explanation *e, const struct diagnosis *d)
{
    static const enum step_metric metrics[] = {METRIC_PEAK,     METRIC_UTILISATION, METRIC_HEADROOM,
                                               METRIC_MAX_LOAD, METRIC_LOW,         METRIC_CV,
                                               METRIC_NOISE};
    const struct cell *cell = d->tuning.what_if.cell;
    struct answer_column columns[COUNT_OF(metrics)];
    double figures[MEASURE_COUNT][COUNT_OF(metrics)];
    size_t count = 0;
    for (const enum step_metric *i = metrics; i < metrics + COUNT_OF(metrics); i++) {
        const struct metric *metric = &step_metrics[*i];
        if (!metric_applies(metric, cell))
            continue;
        for (enum measure m = 0; m < MEASURE_COUNT; m++)
            figures[m][count] = d->start->figures[m].value[*i] < ROUNDING_ERROR
                                    ? 0
                                    : d->start->figures[m].value[*i];
        columns[count++] = (struct answer_column){
            metric->name, metric->name, metric->in_demand_unit ? cell->demand.unit : metric->unit,
            .limit = i == metrics ? d->limit : NAN};
    }
    start_table(e, "measure", columns, count, MEASURE_COUNT);
    for (enum measure m = 0; m < MEASURE_COUNT; m++)
        if (is_measured(d->start, m))
            add_option(e, measures[m].name, figures[m], m == d->judged, false);
    struct answer_option *rows = e->answer.options;
    for (size_t i = 1; i < e->answer.option_count; i++) {
        for (size_t k = i; k > 0 && rows[k].figures[0] > rows[k - 1].figures[0]; k--) {
            const struct answer_option higher = rows[k];
            rows[k] = rows[k - 1];
            rows[k - 1] = higher;
        }
    }
}

static void explain_observed(struct explanation *e, const struct diagnosis *d)
{
    const struct observed_loads *o = &d->observed;
    const char *part[SOURCE_COUNT];
    for (enum imbalance_source i = 0; i < SOURCE_COUNT; i++)
        part[i] = pool_printf(&e->pool, "%s",
                              format_exactly(UNIT_FRACTION, round(100 * o->parts[i]) / 100).text);
    const bool has_parts = o->figures.value[METRIC_CV] > ROUNDING_ERROR;
    if (has_parts && o->are_counts)
        remark(e,
               "Of the observed imbalance, the placement explains %s and chance %s, which leaves "
               "%s for the data.",
               part[FROM_PLACEMENT], part[FROM_CHANCE], part[FROM_DATA]);
    else if (has_parts)
        remark(e,
               "Of the observed imbalance, the placement explains %s, which leaves %s for the "
               "data and chance. Only counts have a known sampling error.",
               part[FROM_PLACEMENT], part[FROM_DATA]);
    if (o->defy_placement)
        remark(e, "The observed loads do not follow this placement. Check the scheme and the "
                  "nodes' names, or ask 'hashsim identify'.");

    const size_t named = o->outlier_count < NAMED_NODES ? o->outlier_count : NAMED_NODES;
    const size_t items = named + (o->outlier_count > named);
    const char *list = "";
    for (size_t i = 0; i < items; i++)
        list = pool_list(
            &e->pool, list,
            i == named ? pool_printf(&e->pool, "%s more", COUNT(o->outlier_count - named))
                       : pool_printf(&e->pool, "%s (%s)", d->start->loads[o->outliers[i].node].name,
                                     MULTIPLE(o->outliers[i].ratio)),
            i, items);
    if (named > 0 && !o->defy_placement)
        remark(e, "%s out from the typical node, after allowing for the placement: %s.",
               o->outlier_count == 1 ? "One node stands" : "These stand", list);
    if (d->is_about_observed && d->health <= HEALTH_UNEVEN && o->main == FROM_DATA &&
        !o->defy_placement && o->figures.value[METRIC_PEAK] > 1 + UNEVEN_CV)
        remark(e, "To find %s behind it, give the keys with --keys.",
               o->are_counts ? "a hash tag or a weak hash" : "the big or hot keys");
    if (!isnan(d->limit) && d->judged != MEASURE_OBSERVED)
        remark(e,
               "The limit is on the predicted %s; --measure observed puts it on the observed load.",
               measures[d->judged].noun);
    if (o->left_out > 0)
        remark(e, "Not used: the load of %s node%s that the placement gives no keys.",
               COUNT(o->left_out), plural(o->left_out));
}

static void explain_remedies(struct explanation *e, const struct diagnosis *d)
{
    const struct tuning *t = &d->tuning;
    const struct proposal *p = d->remedy;
    if (p) {
        remark(e, "%s: %s; the peak%s falls to %s%s, and %s of the %s move.%s%s",
               d->health <= HEALTH_UNEVEN ? "Remedy" : "If that is too much",
               describe_action(&e->pool, p, t->what_if.cell, false),
               p->outcome.measure != t->today.measure && p->outcome.measure == MEASURE_SPACE
                   ? " in the hash space"
                   : "",
               format_beside_limit(UNIT_MULTIPLE, p->outcome.peak, t->goal.peak).text,
               p->outcome.draws
                   ? pool_printf(&e->pool, " or less on %s of draws",
                                 format_exactly(UNIT_FRACTION, t->goal.confidence).text)
                   : "",
               SHARE(p->outcome.moved), cell_copies(t->what_if.cell) > 1 ? "copies" : "keys",
               p->is_lucky ? " " : "", describe_luck(e, p));
        remark(e, "%s", describe_caveats(e, p));
    }
    if (!meets_goal(t))
        explain_unmet_goal(e, t);
}

void explain_diagnosis(struct explanation *e, const struct diagnosis *diagnosis,
                       struct sentences doubts)
{
    const struct diagnosis *d = diagnosis;
    const struct tuning *t = &d->tuning;
    const struct cell *cell = t->what_if.cell;
    const struct causes *c = &t->causes[t->measure];
    e->answer.headline = make_headline(e, d);
    explain_cluster(e, cell, &cell->spec, doubts);
    tabulate_measures(e, d);
    if (cell_has_utilisation(cell) && d->health != HEALTH_UNSERVED)
        remark(e, "The first %s %s, which is a demand of %s.",
               cell->demand.unit == UNIT_BYTES ? "disk" : "node",
               describe_filling(e, t->causes[d->filling].peak),
               format_quantity(cell->demand.unit, step_figure(d->start, METRIC_HEADROOM)).text);
    if (d->is_about_observed)
        explain_observed(e, d);
    const bool has_causes = !d->is_about_observed || d->has_remedies;
    if (has_causes && has_part(c, c->main, 0))
        explain_cause(e, t, t->measure, c->main);
    explain_other_measures(e, t, 1 + UNEVEN_CV);
    if (d->has_remedies)
        explain_remedies(e, d);
    if (d->observed.loads && !d->is_about_observed)
        explain_observed(e, d);
    for (enum cause cause = 0; has_causes && cause < CAUSE_COUNT; cause++)
        if (cause != c->main && has_part(c, cause, LARGE_PART))
            explain_cause(e, t, t->measure, cause);
}

void explain_alternatives(struct explanation *e, const struct diagnosis *diagnosis)
{
    const struct tuning *t = &diagnosis->tuning;
    if (t->remedies.count < 2)
        return;
    e->answer.headline = "The remedies that help:";
    e->answer.scenario = "";
    tabulate_remedies(e, t);
    for (const struct proposal *p = t->remedies.items; p < t->remedies.items + t->remedies.count;
         p++)
        if (p != diagnosis->remedy)
            explain_remedy(e, t, p, "Or: ");
}

bool write_cause_table(FILE *out, enum format format, const struct diagnosis *diagnosis,
                       struct hs_error *error)
{
    const struct causes *c = &diagnosis->tuning.causes[diagnosis->tuning.measure];
    if (!(c->whole_cv > VISIBLE_CV) && !problems_of(c, INFINITY))
        return true;
    struct table_writer writer = {.out = out, .format = format};
    table_writer_columns(
        &writer, (const char *const[]){diagnosis->observed.loads ? "cause, as predicted" : "cause",
                                       "cv alone", "of the variance", NULL});
    for (enum cause cause = 0; cause < CAUSE_COUNT; cause++) {
        if (!has_part(c, cause, VISIBLE_PART))
            continue;
        table_writer_text(&writer, name_of_cause(cause));
        table_writer_fraction(&writer, c->cv[cause] < ROUNDING_ERROR ? 0 : c->cv[cause]);
        table_writer_fraction(&writer, c->cv[cause] < ROUNDING_ERROR
                                           ? 0
                                           : pow(c->cv[cause], 2) / variance_from(c, 0));
    }
    fputc('\n', out);
    return table_writer_finish(&writer, error);
}
