/* The kinds of headline. Each is a sentence on the hardest case, with its deciding figure. */
#include <math.h>
#include <string.h>

#include "sim/results/verdicts.h"
#include "sim/results/wording.h"

enum { MOST_NAME_WORDS = 8, MOST_LISTED = 3 };
#define WIDEST_TIE 1.25 /* figures further apart do not tie, even if chance may be why */

/* What a kind of headline says. The first that is short enough is taken; the later may be NULL. */
struct phrasings {
    const char *texts[4];
};

/* Parts */

static const char *name(const struct answer_draft *draft, size_t cell)
{
    const char *text = design_name(draft, cell);
    struct answer_option *option = draft->answer->by_cell[cell];
    option->is_minor = false;
    option->is_named = true;
    if (word_count(text) <= MOST_NAME_WORDS)
        return text;
    return option == draft->answer->options ? "the first option" : "another option";
}

/* "a, b and c", or else "5 options". */
static const char *names(const struct answer_draft *draft, const size_t *cells, size_t count)
{
    const char *list = "";
    for (size_t i = 0; count <= MOST_LISTED && i < count; i++)
        list = pool_list(draft->pool, list, name(draft, cells[i]), i, count);
    return *list && (count == 1 || word_count(list) <= MOST_NAME_WORDS)
               ? list
               : pool_printf(draft->pool, "%s %ss", grouped(count).text,
                             draft->answer->options_heading);
}

/* "the busiest node has 1.17× its share" */
static const char *clause(const struct answer_draft *draft, const struct criterion *criterion,
                          size_t cell)
{
    const struct metric *metric = criterion->metric;
    const char *figure = figure_of(draft, criterion, cell);
    if (!metric->clause || isnan(criterion->cells[cell].figure) ||
        criterion->cells[cell].figure < 0)
        return pool_printf(draft->pool, "the figure for %s is %s", heading_of(draft, criterion),
                           figure);
    const bool is_of_one_step = metric == &step_metrics[METRIC_MOVED] && draft->study->steps > 1;
    return metric_in_words(draft->study, metric,
                           is_of_one_step ? "one step moves {value} of the {measure}"
                                          : metric->clause,
                           criterion->cells[cell].measure, figure);
}

/* A pass on losing nodes says what that leaves without service, or else without a copy. */
static const char *reservation(const struct answer_draft *draft, size_t cell)
{
    const struct study *study = draft->study;
    const struct criterion *unserved = find_criterion(study, &step_metrics[METRIC_UNSERVED]);
    const struct criterion *short_of_a_copy =
        find_criterion(study, &step_metrics[METRIC_UNDER_REPLICATED]);
    if (!meets_limits(study, cell))
        return "";
    if (has_outage(study, cell))
        return "; but with every node down, all goes unserved";
    if (unserved && unserved->cells[cell].figure > 0)
        return unserved == tightest_limit(study, cell)
                   ? ""
                   : pool_printf(draft->pool, "; but %s goes unserved",
                                 figure_of(draft, unserved, cell));
    return short_of_a_copy && !short_of_a_copy->limit && short_of_a_copy->cells[cell].figure > 0
               ? pool_printf(draft->pool, "; but %s is a copy short",
                             figure_of(draft, short_of_a_copy, cell))
               : "";
}

/* "the database peaks at 256/s, within its limit of 300/s", and a shorter form of that. */
static struct phrasings against_limit(const struct answer_draft *draft, size_t cell)
{
    const struct criterion *criterion = tightest_limit(draft->study, cell);
    const struct verdict *verdict =
        verdict_on(draft->study, cell, (size_t)(criterion - draft->study->criteria));
    const struct short_text limit = format_exactly(criterion->unit, criterion->threshold);
    const char *side = criterion->higher_is_better ? "below" : "over";
    const char *fact = clause(draft, criterion, cell);
    if (verdict->certainty == NOT_SEEN && limit_holds(*criterion->limit, verdict->value))
        return (struct phrasings){
            {"the traffic ends before the change has taken effect", "the run ends too soon"}};
    return (struct phrasings){
        {pool_printf(draft->pool, "%s, %s the limit of %s%s", fact,
                     verdict->passed ? "within" : side, limit.text, reservation(draft, cell)),
         pool_printf(draft->pool, "%s %s, limit %s%s", heading_of(draft, criterion),
                     figure_of(draft, criterion, cell), limit.text, reservation(draft, cell))}};
}

/* Each opening with the longer ending, and then each with the shorter. */
static struct phrasings opened(const struct answer_draft *draft, const char *opening,
                               const char *short_opening, struct phrasings endings)
{
    struct phrasings result;
    for (size_t i = 0; i < COUNT_OF(result.texts); i++)
        result.texts[i] =
            pool_printf(draft->pool, "%s%s", i % 2 ? short_opening : opening, endings.texts[i / 2]);
    return result;
}

/* "9.02% to 9.10%" */
static const char *range(const struct answer_draft *draft, const struct criterion *criterion,
                         const size_t *cells, size_t count)
{
    size_t low = cells[0];
    size_t high = cells[0];
    for (const size_t *cell = cells; cell < cells + count; cell++) {
        low = criterion->cells[*cell].figure < criterion->cells[low].figure ? *cell : low;
        high = criterion->cells[*cell].figure > criterion->cells[high].figure ? *cell : high;
    }
    const char *from = figure_of(draft, criterion, low);
    const char *to = figure_of(draft, criterion, high);
    return strcmp(from, to) == 0 ? from : pool_printf(draft->pool, "%s to %s", from, to);
}

static const char *limits_noun(const struct study *study)
{
    static const char *const nouns[] = {"all limits", "the limit", "both limits"};
    return nouns[study->limits.count < COUNT_OF(nouns) ? study->limits.count : 0];
}

/* With limits */

static struct phrasings yes_or_no(const struct answer_draft *draft, const struct ranking *ranking)
{
    const struct verdict *open = unsettled_verdict(draft->study, ranking->cells[0]);
    const char *no = open && open->certainty == NOT_SEEN ? "Not seen to pass" : "No";
    const char *word = ranking->passing ? "Yes" : no;
    return opened(draft,
                  pool_printf(draft->pool, "%s: %s", word,
                              draft->study->has_what_ifs ? "after the worst single loss, " : ""),
                  pool_printf(draft->pool, "%s: ", word), against_limit(draft, ranking->cells[0]));
}

/* The cells differ in their circumstances, so there is nothing to choose. */
static struct phrasings passing_cases(const struct answer_draft *draft,
                                      const struct ranking *ranking)
{
    const bool all_pass = ranking->passing == ranking->count;
    const size_t cell = ranking->cells[ranking->passing - all_pass];
    const char *count = all_pass           ? "Yes in every case"
                        : ranking->passing ? pool_printf(draft->pool, "Only in %zu of %zu cases",
                                                         ranking->passing, ranking->count)
                                           : "Not in any case";
    return opened(draft, pool_printf(draft->pool, "%s: with %s, ", count, name(draft, cell)),
                  pool_printf(draft->pool, "%s: ", count), against_limit(draft, cell));
}

static struct phrasings nothing_passes(const struct answer_draft *draft,
                                       const struct ranking *ranking)
{
    const char *closest = name(draft, ranking->cells[0]);
    const struct verdict *open = unsettled_verdict(draft->study, ranking->cells[0]);
    if (open && open->certainty == NOT_SEEN)
        return opened(draft,
                      pool_printf(draft->pool, "nothing is seen to pass: with %s, ", closest),
                      "nothing is seen to pass: ", against_limit(draft, ranking->cells[0]));
    return opened(draft,
                  pool_printf(draft->pool, "no %s meets %s; %s comes closest: ",
                              draft->answer->options_heading, limits_noun(draft->study), closest),
                  pool_printf(draft->pool, "nothing passes; even with %s, ", closest),
                  against_limit(draft, ranking->cells[0]));
}

static struct phrasings choice(const struct answer_draft *draft, const struct ranking *ranking)
{
    const size_t ordered = draft->comparison.ordered;
    const struct setting_wording *wording =
        ordered == NO_FACTOR ? NULL : &draft->study->factors.items[ordered].wording;
    const char *chosen = name(draft, ranking->cells[0]);
    const char *why = ranking->is_cheapest ? ", the cheapest that passes" : "";
    if (ranking->is_cheapest && wording && wording->cheaper == CHEAPER_LOWER && !*wording->before)
        why = ", the fewest that pass";
    return opened(draft, pool_printf(draft->pool, "choose %s%s: ", chosen, why),
                  pool_printf(draft->pool, "choose %s: ", chosen),
                  against_limit(draft, ranking->cells[0]));
}

static const char *leaders_of(const struct answer_draft *draft, const struct ranking *ranking)
{
    return pool_printf(draft->pool, "%s%s", name(draft, ranking->cells[0]),
                       ranking->leaders > 1 ? " or its equals" : "");
}

const char *choices_by_case(const struct answer_draft *draft)
{
    const struct comparison *comparison = &draft->comparison;
    const char *text = "";
    const char *previous = "";
    for (size_t i = comparison->case_count; i-- > 0;) {
        const struct ranking *r = &comparison->cases[i];
        if (r->passing == 0 || word_count(text) > MOST_HEADLINE_WORDS)
            continue;
        const char *chosen = leaders_of(draft, r);
        const char *place = case_name(draft, r->cells[0]);
        text = strcmp(chosen, previous) == 0
                   ? pool_printf(draft->pool, "%s or %s", text, place)
                   : pool_join(draft->pool, text, ", and ",
                               pool_printf(draft->pool, "%s with %s", chosen, place));
        previous = chosen;
    }
    return word_count(text) > MOST_HEADLINE_WORDS ? "" : text;
}

/* Without limits */

static struct phrasings result(const struct answer_draft *draft, size_t cell)
{
    const struct study *study = draft->study;
    const char *first =
        pool_printf(draft->pool, "%s%s", study->has_what_ifs ? "after the worst single loss, " : "",
                    clause(draft, &study->criteria[0], cell));
    const struct criterion *next = &study->criteria[1];
    next += study->criterion_count > 2 && !next->metric->clause;
    if (study->criterion_count == 1 || (next->metric->counts_copies && drops_copies(study, cell)))
        return (struct phrasings){{first}};
    return (struct phrasings){
        {pool_printf(draft->pool, "%s, and %s", first, clause(draft, next, cell)), first}};
}

static struct phrasings tie(const struct answer_draft *draft, const struct ranking *ranking)
{
    struct text_pool *pool = draft->pool;
    const struct criterion *lead = draft->comparison.lead;
    const char *noun = draft->answer->options_heading;
    const size_t worst = extreme_cell(lead, ranking->cells, ranking->count, false);
    const char *tied = pool_printf(pool, "tie on %s, at %s", heading_of(draft, lead),
                                   range(draft, lead, ranking->cells, ranking->leaders));
    const size_t last = extreme_cell(lead, ranking->cells, ranking->leaders, false);
    if (!draft->study->facts.is_exact &&
        lead->cells[last].figure > WIDEST_TIE * lead->cells[ranking->cells[0]].figure &&
        draft->study->limits.count == 0)
        return (struct phrasings){{pool_printf(
            pool, "no clear winner: the trials cannot tell %s apart on %s (%s); raise the trials",
            names(draft, ranking->cells, ranking->leaders), heading_of(draft, lead),
            range(draft, lead, ranking->cells, ranking->leaders))}};
    const char *few =
        pool_printf(pool, "%s%s %ss %s", ranking->leaders == ranking->count ? "all " : "",
                    grouped(ranking->leaders).text, noun, tied);
    const char *named =
        ranking->leaders > MOST_LISTED
            ? few
            : pool_printf(pool, "%s %s", names(draft, ranking->cells, ranking->leaders), tied);
    if (draft->study->limits.count > 0) {
        few = pool_printf(pool, "%s of %s %ss pass, and %s %s", grouped(ranking->passing).text,
                          grouped(ranking->count).text, noun,
                          ranking->leaders == ranking->passing
                              ? "they"
                              : pool_printf(pool, "the best %zu", ranking->leaders),
                          tied);
        named = ranking->leaders == ranking->passing && ranking->leaders <= MOST_LISTED
                    ? pool_printf(pool, "%s pass, and %s",
                                  names(draft, ranking->cells, ranking->leaders), tied)
                    : few;
    }
    const size_t failing = ranking->count - ranking->passing;
    if (failing > 0 && failing < MOST_LISTED && ranking->passing > MOST_LISTED &&
        !meets_limits(draft->study, worst) && !lead->higher_is_better) {
        named = pool_printf(pool, "%zu %ss pass, and the best tie at about %s; %s fail%s",
                            ranking->passing, noun, figure_of(draft, lead, ranking->cells[0]),
                            names(draft, ranking->cells + ranking->passing, failing),
                            failing == 1 ? "s" : "");
        return (struct phrasings){
            {pool_printf(pool, "%s, at up to %s", named, figure_of(draft, lead, worst)), named,
             few}};
    }
    if (draft->answer->by_cell[worst]->leads)
        return (struct phrasings){{named, few}};
    const char *against =
        pool_printf(pool, ", against %s for %s", figure_of(draft, lead, worst), name(draft, worst));
    return (struct phrasings){
        {pool_printf(pool, "%s%s", named, against), pool_printf(pool, "%s%s", few, against), few}};
}

static struct phrasings winner(const struct answer_draft *draft, const struct ranking *ranking)
{
    struct text_pool *pool = draft->pool;
    const struct criterion *lead = draft->comparison.lead;
    const size_t best = ranking->cells[0];
    const size_t worst = extreme_cell(lead, ranking->cells + 1, ranking->count - 1, false);
    const char *merit =
        pool_printf(pool, "has the %s %s", lead->higher_is_better ? "highest" : "lowest",
                    heading_of(draft, lead));
    const char *claim = pool_printf(
        pool, "%s %s: %s", name(draft, best), lead->metric->at_best ? lead->metric->at_best : merit,
        lead->metric->at_best && lead->metric->counts_copies
            ? metric_in_words(draft->study, lead->metric, "{value} of the {measure}",
                              lead->cells[best].measure, figure_of(draft, lead, best))
            : figure_of(draft, lead, best));
    return (struct phrasings){{pool_printf(pool, "%s, against %s for %s", claim,
                                           figure_of(draft, lead, worst), name(draft, worst)),
                               claim}};
}

/* "lowers the peak load (2.90× to 1.05×)" */
static const char *change(const struct answer_draft *draft, const struct criterion *criterion,
                          size_t from, size_t to)
{
    return pool_printf(draft->pool, "%s %s (%s to %s)",
                       criterion->cells[to].figure < criterion->cells[from].figure ? "lowers"
                                                                                   : "raises",
                       heading_of(draft, criterion), figure_of(draft, criterion, from),
                       figure_of(draft, criterion, to));
}

/* "peak load (1.05× against 2.90×)" */
static const char *advantage(const struct answer_draft *draft, const struct criterion *criterion,
                             size_t cell, size_t other)
{
    return pool_printf(draft->pool, "%s (%s against %s)", heading_of(draft, criterion),
                       figure_of(draft, criterion, cell), figure_of(draft, criterion, other));
}

static struct phrasings trade_off(const struct answer_draft *draft, const struct ranking *ranking)
{
    struct text_pool *pool = draft->pool;
    const struct criterion *lead = draft->comparison.lead;
    const size_t best = ranking->cells[0];
    const char *wins =
        pool_printf(pool, "%s wins on %s, and %s on %s", name(draft, best),
                    advantage(draft, lead, best, ranking->rival), name(draft, ranking->rival),
                    advantage(draft, ranking->cost, ranking->rival, best));
    const char *changes = pool_printf(pool, "%s but %s", change(draft, lead, ranking->rival, best),
                                      change(draft, ranking->cost, ranking->rival, best));
    return (struct phrasings){{pool_printf(pool, "a trade-off: %s", wins), wins,
                               pool_printf(pool, "%s %s", name(draft, best), changes),
                               pool_printf(pool, "the first option %s", changes)}};
}

/*
 * From one end of the sweep to the other: upwards, or the better way if that costs nothing. It has
 * no phrasing if a cell between beats both ends.
 */
static struct phrasings trend(const struct answer_draft *draft, const struct ranking *ranking)
{
    struct text_pool *pool = draft->pool;
    const struct criterion *lead = draft->comparison.lead;
    const struct factor *factor = &draft->study->factors.items[draft->comparison.ordered];
    struct answer_option **options = draft->answer->by_cell;
    size_t ends[] = {ranking->cells[0], ranking->cells[0]};
    for (const size_t *cell = ranking->cells; cell < ranking->cells + ranking->count; cell++) {
        ends[0] = value_number(factor->values[*cell]) < value_number(factor->values[ends[0]])
                      ? *cell
                      : ends[0];
        ends[1] = value_number(factor->values[*cell]) > value_number(factor->values[ends[1]])
                      ? *cell
                      : ends[1];
    }
    const bool goes_down = options[ends[0]]->leads && !ranking->cost;
    const size_t from = ends[goes_down];
    const size_t to = ends[!goes_down];
    if ((draft->comparison.is_choice && !options[from]->leads && !options[to]->leads) ||
        !difference_matters(lead, lead->cells[from].figure, lead->cells[to].figure))
        return (struct phrasings){{NULL}};
    name(draft, from);
    name(draft, to);
    const struct setting_wording start = {.before = factor->wording.before};
    const struct setting_wording end = {.after = factor->wording.after};
    const char *sweep =
        pool_printf(pool, "%s to %s", value_in_words(pool, &start, factor->values[from]),
                    value_in_words(pool, &end, factor->values[to]));
    const char *gain = change(draft, lead, from, to);
    const char *plain = pool_printf(pool, "going from %s %s", sweep, gain);
    if (!ranking->cost)
        return (struct phrasings){{plain}};
    const char *cost = change(draft, ranking->cost, from, to);
    return (struct phrasings){
        {pool_printf(pool, "%s but %s", plain, cost),
         pool_printf(pool, "going to %s %s but %s", name(draft, to), gain, cost),
         pool_printf(pool, "%s %s but %s", name(draft, to), gain, cost), plain}};
}

static struct phrasings phrase_case(const struct answer_draft *draft, const struct ranking *ranking)
{
    if (draft->study->limits.count > 0) {
        if (!draft->comparison.choices)
            return yes_or_no(draft, ranking);
        if (!draft->comparison.is_choice)
            return passing_cases(draft, ranking);
        if (ranking->passing == 0)
            return nothing_passes(draft, ranking);
        return ranking->leaders == 1 ? choice(draft, ranking) : tie(draft, ranking);
    }
    if (ranking->count == 1)
        return result(draft, ranking->cells[0]);
    if (draft->comparison.ordered != NO_FACTOR && ranking->leaders < ranking->count) {
        const struct phrasings along = trend(draft, ranking);
        if (along.texts[0])
            return along;
    }
    if (ranking->cost)
        return trade_off(draft, ranking);
    return ranking->leaders == 1 ? winner(draft, ranking) : tie(draft, ranking);
}

/* A name that the user wrote keeps its case, also at the start of a sentence. */
static const char *as_sentence(const struct answer_draft *draft, const char *text,
                               const char *ending)
{
    const struct ranking *hardest = draft->comparison.cases;
    const char *first = design_name(draft, hardest->cells[0]);
    const bool starts_with_name =
        hardest->count > 1 && starts_with(text, first) && strchr(" ,", text[strlen(first)]);
    return pool_printf(draft->pool, "%s%s.",
                       starts_with_name ? text : pool_capitalise(draft->pool, text), ending);
}

static const char *ending_for(const struct answer_draft *draft, const char *remedy)
{
    const char *said =
        pool_join(draft->pool, draft->study->facts.doubts.count ? "input in doubt" : "", "; ",
                  remedy ? pool_printf(draft->pool, "unsettled: %s", remedy) : "");
    return *said ? pool_printf(draft->pool, " (%s)", said) : "";
}

const char *headline_on_all_cases(const struct answer_draft *draft, const char *remedy)
{
    const struct comparison *comparison = &draft->comparison;
    const struct criterion *lead = comparison->lead;
    if (comparison->case_count == 1 || !lead->limit || comparison->cases->passing == 0)
        return NULL;
    const char *goal = pool_printf(draft->pool, "keep %s %s %s", heading_of(draft, lead),
                                   lead->higher_is_better ? "above" : "within",
                                   format_exactly(lead->unit, lead->threshold).text);
    if (draft->study->limits.count > 1)
        goal = pool_printf(draft->pool, "meet %s", limits_noun(draft->study));
    const char *choices = choices_by_case(draft);
    const char *headline = as_sentence(draft,
                                       pool_printf(draft->pool, "to %s, use %s%s", goal, choices,
                                                   reservation(draft, comparison->cases->cells[0])),
                                       ending_for(draft, remedy));
    return *choices && word_count(headline) <= MOST_HEADLINE_WORDS ? headline : NULL;
}

const char *headline_on_hardest_case(const struct answer_draft *draft, const char *remedy)
{
    struct text_pool *pool = draft->pool;
    const struct comparison *comparison = &draft->comparison;
    const struct ranking *hardest = comparison->cases;
    const char *ending = ending_for(draft, remedy);
    const size_t room = MOST_HEADLINE_WORDS - word_count(ending);
    const char *opening = comparison->case_count > 1
                              ? pool_printf(pool, "with %s%s ", case_name(draft, hardest->cells[0]),
                                            hardest->leaders > 1 ? ":" : ",")
                              : "";
    const struct phrasings phrasings = phrase_case(draft, hardest);
    for (size_t i = 0; i < COUNT_OF(phrasings.texts) && phrasings.texts[i]; i++)
        if (word_count(opening) + word_count(phrasings.texts[i]) <= room)
            return as_sentence(draft, pool_printf(pool, "%s%s", opening, phrasings.texts[i]),
                               ending);
    return as_sentence(draft,
                       pool_printf(pool, "with the first option, %s",
                                   draft->study->limits.count > 0
                                       ? against_limit(draft, hardest->cells[0]).texts[1]
                                       : clause(draft, comparison->lead, hardest->cells[0])),
                       ending);
}
