/* Words a diagnosis: the verdict, the measures, the evidence and the remedies. */
#include "sim/advise/diagnosis_text.h"

#include <math.h>

#include "sim/advise/explanation.h"

#define VISIBLE_PART 0.005 /* of the variance; a cause below it is not listed */
enum { MOST_WEIGHTS_SHOWN = 32 };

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
    const bool is_unserved = !(values[METRIC_UNSERVED] == 0);
    return pool_printf(&e->pool, "%s of the %s %s %s",
                       SHARE(values[is_unserved ? METRIC_UNSERVED : METRIC_UNDER_REPLICATED]),
                       measures[measure].noun, measure == MEASURE_SPACE ? "is" : "are",
                       is_unserved ? "unserved" : "a copy short");
}

static const char *make_headline(struct explanation *e, const struct diagnosis *d)
{
    const struct tuning *t = &d->tuning;
    const struct causes *c = &t->causes[t->measure];
    const bool is_observed = d->is_about_observed;
    const char *load = pool_printf(
        &e->pool, "the busiest node, %s, has %s its share of the %s",
        is_observed ? d->start->loads[d->observed.busiest].name
                    : t->what_if.today->nodes[c->busiest].name,
        format_beside_limit(UNIT_MULTIPLE, is_observed ? d->observed.peak : c->peak, d->limit).text,
        is_observed ? "observed load" : measures[t->measure].noun);
    switch (d->health) {
    case HEALTH_UNSERVED:
        return pool_printf(&e->pool, "Degraded: %s; %s.", describe_down_nodes(e, d), load);
    case HEALTH_OVER_LIMIT:
        return pool_printf(&e->pool, "Over the limit: %s; the main cause is %s.", load,
                           main_cause(d));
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
    const struct answer_column columns[] = {{"peak", "peak", UNIT_MULTIPLE, .limit = d->limit},
                                            {"low", "low", UNIT_MULTIPLE, .limit = NAN},
                                            {"cv", "cv", UNIT_FRACTION, .limit = NAN},
                                            {"noise", "noise", UNIT_FRACTION, .limit = NAN}};
    const struct observed_loads *o = &d->observed;
    start_table(e, "measure", columns, COUNT_OF(columns), MEASURE_COUNT + 1);
    if (o->loads)
        add_option(e, "observed", (double[]){o->peak, o->low, o->cv, o->noise}, false, false);
    for (enum measure m = 0; m < MEASURE_COUNT; m++) {
        const double *v = d->start->figures[m].value;
        if (is_measured(d->start, m))
            add_option(e, measures[m].name,
                       (double[]){v[METRIC_PEAK], v[METRIC_LOW], v[METRIC_CV], v[METRIC_NOISE]},
                       m == d->judged, false);
    }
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
    if (o->cv > 1e-6 && o->are_counts)
        remark(e,
               "Of the observed imbalance, the placement explains %s and chance %s, which leaves "
               "%s for the data.",
               part[FROM_PLACEMENT], part[FROM_CHANCE], part[FROM_DATA]);
    else if (o->cv > 1e-6)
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
        !o->defy_placement)
        remark(e, "To find %s behind it, give the keys with --keys.",
               o->are_counts ? "a hash tag or a weak hash" : "the big or hot keys");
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

static void explain_diagnosis(struct explanation *e, const struct diagnosis *d)
{
    const struct tuning *t = &d->tuning;
    const struct cell *cell = t->what_if.cell;
    const struct causes *c = &t->causes[t->measure];
    e->answer.headline = make_headline(e, d);
    explain_cluster(e, cell, cell->spec.text, d->doubts, d->doubt_count);
    tabulate_measures(e, d);
    if (d->observed.loads)
        explain_observed(e, d);
    const bool has_causes = !d->is_about_observed || d->has_remedies;
    if (has_causes && has_part(c, c->main, 0))
        explain_cause(e, t, t->measure, c->main);
    explain_other_measures(e, t, 1 + UNEVEN_CV);
    if (d->has_remedies)
        explain_remedies(e, d);
    for (enum cause cause = 0; has_causes && cause < CAUSE_COUNT; cause++)
        if (cause != c->main && has_part(c, cause, LARGE_PART))
            explain_cause(e, t, t->measure, cause);
}

static bool write_cause_table(FILE *out, enum format format, const struct causes *c,
                              struct hs_error *error)
{
    struct table_writer writer = {.out = out, .format = format};
    table_writer_columns(&writer,
                         (const char *const[]){"cause", "cv alone", "of the variance", NULL});
    for (enum cause cause = 0; cause < CAUSE_COUNT; cause++) {
        if (!has_part(c, cause, VISIBLE_PART))
            continue;
        table_writer_text(&writer, name_of_cause(cause));
        write_quantity_cell(&writer, UNIT_FRACTION, c->cv[cause] < 1e-6 ? 0 : c->cv[cause]);
        write_quantity_cell(&writer, UNIT_FRACTION,
                            round(1e3 * pow(c->cv[cause], 2) / variance_from(c, 0)) / 1e3);
    }
    fputc('\n', out);
    return table_writer_finish(&writer, error);
}

bool write_diagnosis(FILE *out, const struct diagnosis *diagnosis, const struct cell *cell,
                     const struct step_result *start, struct hs_error *error)
{
    (void)cell, (void)start;
    const struct tuning *t = &diagnosis->tuning;
    const struct causes *c = &t->causes[t->measure];
    struct explanation e = {.pool.error = error};
    explain_diagnosis(&e, diagnosis);
    for (size_t i = 0; i < t->remedies.count; i++)
        if (&t->remedies.items[i] != diagnosis->remedy)
            remark(&e, "Or: %s.",
                   describe_action(&e.pool, &t->remedies.items[i], t->what_if.cell, false));
    bool ok = write_draft(out, FORMAT_TABLE, &e);
    write_details(out, FORMAT_TABLE, &e);
    ok = ok && (!has_part(c, c->main, 0) || write_cause_table(out, FORMAT_TABLE, c, error)) &&
         write_weight_table(out, FORMAT_TABLE, &e, t, MOST_WEIGHTS_SHOWN);
    hs_arena_free(&e.pool.memory);
    return ok;
}
