/* The remarks that change how an answer's table is read: a function each, the weightiest first. */
#include <math.h>
#include <string.h>

#include "sim/results/verdicts.h"
#include "sim/results/wording.h"

#define NOTABLE_DRIFT 0.05
#define RULE_OF_THREE 3.0 /* n samples without an event put its share under 3 / n, at 95% */

/* Each returns "" if it has nothing to say. */
typedef const char *note_fn(const struct answer_draft *draft);

static size_t first_cell(const struct answer_draft *draft)
{
    return draft->answer->options[0].cell;
}

/* "With jump, " if there is more than one option, and else the text as a sentence of its own. */
static const char *about(const struct answer_draft *draft, size_t cell, const char *text)
{
    return draft->answer->option_count > 1
               ? pool_printf(draft->pool, "With %s, %s.", draft->answer->by_cell[cell]->name, text)
               : pool_printf(draft->pool, "%s.", pool_capitalise(draft->pool, text));
}

static const char *judged_anew(const struct answer_draft *draft)
{
    return differs_from_stored_verdicts(draft->study)
               ? "An earlier release wrote " VERDICTS_FILE
                 ", and judged these figures otherwise; run the experiment again."
               : "";
}

static const char *unseen_change(const struct answer_draft *draft)
{
    const struct result_reader *results = &draft->study->results;
    size_t latest = 0;
    double longest = 0;
    for (size_t cell = 0; cell < results->cell_count; cell++) {
        const double pending = pending_seconds(&results->cells[cell]);
        latest = pending > longest ? cell : latest;
        longest = fmax(longest, pending);
    }
    return longest > 0 ? about(draft, latest,
                               pool_printf(draft->pool,
                                           "the traffic ends before an event has taken effect, so "
                                           "its figures are too good; "
                                           "make traffic.duration over %s longer",
                                           format_quantity(UNIT_SECONDS, longest).text))
                       : "";
}

/* A command says this itself. */
static const char *by_group(const struct answer_draft *draft)
{
    const char *group = draft->study->facts.group;
    return group && draft->study->settings
               ? pool_printf(draft->pool,
                             "Loads and movement are by %s, so a key that stays with its %s does "
                             "not count as moved.",
                             group, group)
               : "";
}

static const char *outage(const struct answer_draft *draft)
{
    for (size_t i = 0; i < draft->answer->option_count; i++)
        if (has_outage(draft->study, draft->answer->options[i].cell))
            return about(draft, draft->answer->options[i].cell,
                         "at some point every node is down and all keys are unserved, which the "
                         "figures of balance leave out");
    return "";
}

static const char *unserved(const struct answer_draft *draft)
{
    const struct criterion *criterion =
        find_criterion(draft->study, &step_metrics[METRIC_UNSERVED]);
    const size_t cell = first_cell(draft);
    if (!criterion || criterion->limit || !(criterion->cells[cell].figure > 0) ||
        draft->study->limits.count == 0)
        return "";
    return about(draft, cell,
                 metric_in_words(draft->study, criterion->metric, criterion->metric->clause,
                                 criterion->cells[cell].measure,
                                 figure_of(draft, criterion, cell)));
}

static const char *drifting_level(const struct answer_draft *draft)
{
    const struct result_reader *results = &draft->study->results;
    double largest = 0;
    for (size_t i = 0; i < results->cell_count; i++) {
        const double drift = traffic_mean(&results->cells[i], &traffic_metrics[TRAFFIC_DRIFT]);
        largest = fabs(drift) > fabs(largest) ? drift : largest;
    }
    if (fabs(largest) < NOTABLE_DRIFT)
        return "";
    return pool_printf(
        draft->pool,
        "The database's load still %s by %s before the first event, which skews every "
        "traffic figure; set a longer traffic.warmup.",
        largest < 0 ? "falls" : "rises", format_quantity(UNIT_FRACTION, fabs(largest)).text);
}

static const char *how_sure(const struct answer_draft *draft)
{
    const struct answer *answer = draft->answer;
    for (size_t i = 0; i < draft->study->limits.count; i++) {
        const struct verdict *verdict = verdict_on(draft->study, first_cell(draft), i);
        if (verdict->certainty >= NOT_MEASURED)
            return "";
        if (answer->is_unsettled || (verdict->held > 0 && verdict->held < verdict->trials))
            return pool_printf(draft->pool, "%s.",
                               answer->option_count > 1
                                   ? answer->reason
                                   : pool_printf(draft->pool, "The limit %s", answer->reason));
    }
    return "";
}

static const char *sampled_loss(const struct answer_draft *draft)
{
    const struct study *study = draft->study;
    const char *keys = study_setting(study, "keys");
    for (const struct criterion *c = study->criteria; c < study->criteria + study->limits.count;
         c++) {
        for (size_t cell = 0; c->metric->basis == BASIS_EXACT && cell < study->results.cell_count;
             cell++) {
            if (find_measure(c->cells[cell].measure) == MEASURE_SPACE)
                continue;
            const double share = RULE_OF_THREE / (keys ? value_number(keys) : NAN);
            return about(
                draft, cell,
                pool_printf(
                    draft->pool,
                    "losses are counted on a sample of keys, which can miss a loss of %s of the "
                    "data",
                    isnan(share)
                        ? "a small part"
                        : pool_printf(draft->pool, "up to %s",
                                      format_quantity(UNIT_FRACTION, fmin(1, share)).text)));
        }
    }
    return "";
}

static const char *surge_apart(const struct answer_draft *draft)
{
    const struct metric *metric = &traffic_metrics[TRAFFIC_EXTRA_ORIGIN];
    const size_t cell = first_cell(draft);
    const double all = traffic_mean(&draft->study->results.cells[cell], metric);
    const double of_changes = traffic_mean(&draft->study->results.cells[cell],
                                           &traffic_metrics[TRAFFIC_EXTRA_ORIGIN_OF_CHANGES]);
    if (isnan(all - of_changes))
        return "";
    return about(
        draft, cell,
        pool_printf(draft->pool,
                    "the surge itself %s the database %s requests, and the other events add %s",
                    all < of_changes ? "saves" : "costs",
                    format_quantity(UNIT_COUNT, fabs(all - of_changes)).text,
                    format_quantity(UNIT_COUNT, of_changes).text));
}

static const char *other_cases(const struct answer_draft *draft)
{
    const bool is_told = draft->study->limits.count == 0 || draft->comparison.cases->passing > 0;
    const char *choices = is_told ? "" : choices_by_case(draft);
    return *choices ? pool_printf(draft->pool, "Otherwise use %s.", choices) : "";
}

/* Means over trials on other rings would all be alike, so only a single trial names its losses. */
static const char *worst_and_mildest_loss(const struct answer_draft *draft)
{
    const struct criterion *lead = draft->comparison.lead;
    const size_t cell = first_cell(draft);
    const struct result_cell *rows = &draft->study->results.cells[cell];
    const struct summary_row *ends[2] = {NULL};
    for (const struct summary_row *row = rows->rows; row < rows->rows + rows->row_count; row++) {
        if (!row->what_if || strcmp(row->metric, lead->metric->name) != 0 ||
            strcmp(row->measure, lead->cells[cell].measure) != 0)
            continue;
        ends[0] =
            !ends[0] || metric_is_worse(lead->metric, row->mean, ends[0]->mean) ? row : ends[0];
        ends[1] =
            !ends[1] || metric_is_worse(lead->metric, ends[1]->mean, row->mean) ? row : ends[1];
    }
    if (!ends[0] || !ends[1] || !difference_matters(lead, ends[0]->mean, ends[1]->mean) ||
        (ends[0]->trials > 1 && !(ends[0]->ci_low > ends[1]->ci_high)))
        return "";
    return about(
        draft, cell,
        pool_printf(
            draft->pool, "the worst loss is \"%s\" (%s), and the mildest \"%s\" (%s)",
            ends[0]->event, format_beside_limit(lead->unit, ends[0]->mean, lead->threshold).text,
            ends[1]->event, format_beside_limit(lead->unit, ends[1]->mean, lead->threshold).text));
}

static const char *cause_of_floor(const struct study *study, const struct trial_values *peak)
{
    if (find_measure(peak->measure) > MEASURE_KEYS || study->facts.replicas <= 1)
        return "one key alone is that much of a node's share";
    const struct setting *nodes = study->settings ? setting_find(study->settings, "nodes") : NULL;
    return nodes && setting_find(nodes, "zones") && peak->step > 0 &&
                   !(study->events & EVENT_REMOVES)
               ? "each zone holds a copy of its own, and a zone with no new node gets no relief"
               : "a node or a zone holds only one copy of a key";
}

/* The floor is the peak that a hot key, or the rules for replicas, force on any scheme. */
static const char *peak_floor(const struct answer_draft *draft)
{
    const struct criterion *peak = find_criterion(draft->study, &step_metrics[METRIC_PEAK]);
    const struct ranking *hardest = draft->comparison.cases;
    for (size_t i = 0; peak && i < hardest->count; i++) {
        const size_t cell = hardest->cells[i];
        const struct trial_values *own = &peak->cells[cell];
        const struct summary_row *row =
            find_summary_row(&draft->study->results.cells[cell], own->step, own->measure,
                             peak->metric->compared_with);
        if (!row || !difference_matters(peak, row->mean, 1))
            continue;
        const struct short_text floor = format_quantity(UNIT_MULTIPLE, row->mean);
        if (own->figure < row->mean && difference_matters(peak, own->figure, row->mean))
            return about(
                draft, cell,
                pool_printf(
                    draft->pool,
                    "a hot key is split over several nodes; kept whole, it forces a peak of %s",
                    floor.text));
        if (own->figure < 1.1 * row->mean)
            return about(draft, cell,
                         pool_printf(draft->pool, "no placement gets under %s, since %s",
                                     floor.text, cause_of_floor(draft->study, own)));
    }
    return "";
}

static const char *dropped_copies(const struct answer_draft *draft)
{
    return drops_copies(draft->study, first_cell(draft))
               ? about(draft, first_cell(draft),
                       "every node that stays holds every key before and after, so nothing is "
                       "received, though each serves more requests; the copies that count as moved "
                       "are dropped")
               : "";
}

/* On given names, a ring with more virtual nodes is not always more even. */
static const char *costlier_failure(const struct answer_draft *draft)
{
    const struct ranking *hardest = draft->comparison.cases;
    for (size_t i = hardest->passing;
         hardest->passing > 0 && draft->comparison.ordered != NO_FACTOR && i < hardest->count; i++)
        if (undercuts(&draft->study->factors, hardest->cells[0], hardest->cells[i]))
            return pool_printf(
                draft->pool,
                "Costlier is not always safe: it fails with %s. Use just a value that passes.",
                design_name(draft, hardest->cells[i]));
    return "";
}

static const char *ignored_change(const struct answer_draft *draft)
{
    for (size_t i = 0; i < draft->answer->option_count; i++) {
        const size_t cell = draft->answer->options[i].cell;
        if (!draft->answer->options[i].is_minor &&
            ignores_a_change(&draft->study->results.cells[cell]))
            return about(draft, cell, "a change moves nothing, so the load does not follow it");
    }
    return "";
}

static const char *tie_break(const struct answer_draft *draft)
{
    const struct study *study = draft->study;
    const struct ranking *hardest = draft->comparison.cases;
    if (hardest->leaders < 2 || study->limits.count > 0 || draft->comparison.ordered != NO_FACTOR)
        return "";
    for (const struct criterion *c = study->criteria; c < study->criteria + study->criterion_count;
         c++) {
        const size_t best = extreme_cell(c, hardest->cells, hardest->leaders, true);
        const size_t worst = extreme_cell(c, hardest->cells, hardest->leaders, false);
        if (beats(study, c, best, worst, draft->comparison.level))
            return pool_printf(
                draft->pool, "Those that tie differ in %s: from %s for %s to %s for %s.",
                heading_of(draft, c), figure_of(draft, c, best), design_name(draft, best),
                figure_of(draft, c, worst), design_name(draft, worst));
    }
    return "";
}

void write_notes(const struct answer_draft *draft)
{
    static note_fn *const notes[] = {judged_anew,
                                     unseen_change,
                                     outage,
                                     unserved,
                                     drifting_level,
                                     how_sure,
                                     by_group,
                                     sampled_loss,
                                     costlier_failure,
                                     surge_apart,
                                     other_cases,
                                     dropped_copies,
                                     worst_and_mildest_loss,
                                     peak_floor,
                                     ignored_change,
                                     tie_break};
    const struct sentences given = draft->study->facts.notes;
    for (size_t i = 0; i < given.count; i++)
        add_note(draft->answer, given.items[i]);
    for (size_t i = 0; !draft->study->facts.headline && i < COUNT_OF(notes); i++)
        add_note(draft->answer, notes[i](draft));
}
