/* Makes a study's answer: its columns, its options in order, and how sure its conclusion is. */
#include "sim/results/answer.h"

#include <math.h>
#include <string.h>

#include "sim/results/verdicts.h"
#include "sim/results/wording.h"

enum {
    MOST_COLUMNS = 4,
    SHORT_TABLE = 12, /* rows, if there are more than a few beyond that */
    FEW_MORE_ROWS = 4,
    MOST_LINES = 8,
};

const char *const judgement_names[] = {[NOT_JUDGED] = "", [PASSES] = "pass", [BREAKS] = "fail"};

void add_note(struct answer *answer, const char *note)
{
    if (*note && answer->note_count < MOST_NOTES)
        answer->notes[answer->note_count++] = note;
}

void add_doubt_notes(struct answer *answer, struct sentences doubts, struct text_pool *pool)
{
    for (size_t i = 0; i < doubts.count && i < MOST_NOTES - 1; i++) {
        const size_t more = i == MOST_NOTES - 2 ? doubts.count - 1 - i : 0;
        add_note(answer,
                 pool_printf(pool, "Doubt: %s%s", doubts.items[i],
                             more ? pool_printf(pool, " (and %zu more doubt%s)", more, plural(more))
                                  : ""));
    }
}

struct short_text format_figure(const struct answer_column *column, double figure)
{
    return format_beside_limit(column->unit, figure, column->limit);
}

const char *judgement_mark(const struct answer_option *option, bool as_symbol)
{
    static const char *const marks[][2][2] = {[NOT_JUDGED] = {{"", ""}, {"", ""}},
                                              [PASSES] = {{"pass", "pass?"}, {"✓", "✓?"}},
                                              [BREAKS] = {{"fail", "fail?"}, {"✗", "✗?"}}};
    return marks[option->judgement][as_symbol][option->is_unsettled];
}

size_t word_count(const char *text)
{
    size_t count = 0;
    for (text += strspn(text, " \n\t"); *text; text += strspn(text, " \n\t"), count++)
        text += strcspn(text, " \n\t");
    return count;
}

/* Columns */

const char *heading_of(const struct answer_draft *draft, const struct criterion *criterion)
{
    const struct study *study = draft->study;
    const struct metric *metric = criterion->metric;
    const char *measure = criterion->cells[draft->comparison.cases->cells[0]].measure;
    const char *when = "";
    if (criterion->span == SPAN_LAST_STEP && study->steps > 0)
        when = "afterwards";
    if (metric->counts_copies && metric->combine == COMBINE_WORST && metric->file == IN_MOVEMENT &&
        study->steps > 1)
        when = "in one step";
    return pool_join(draft->pool, metric_in_words(study, metric, metric->label, measure, NULL), " ",
                     when);
}

const char *figure_of(const struct answer_draft *draft, const struct criterion *criterion,
                      size_t cell)
{
    return pool_printf(
        draft->pool, "%s",
        format_beside_limit(criterion->unit, criterion->cells[cell].figure, criterion->threshold)
            .text);
}

/* Returns the criterion's column, which is added if it is new. */
static size_t column_of(const struct answer_draft *draft, const struct criterion *criterion)
{
    struct answer *answer = draft->answer;
    for (size_t i = 0; i < answer->column_count; i++)
        if (answer->columns[i].criterion == criterion)
            return i;
    answer->columns[answer->column_count] = (struct answer_column){
        (criterion->limit ? criterion->limit->metric : criterion->metric)->name,
        heading_of(draft, criterion),
        criterion->unit,
        criterion->higher_is_better,
        criterion->threshold,
        criterion};
    return answer->column_count++;
}

/* The limits, the lead and its cost, the others in which options differ, and then the rest. */
static void list_columns(const struct answer_draft *draft)
{
    struct answer *answer = draft->answer;
    const struct study *study = draft->study;
    const struct criterion *cost = draft->comparison.cases->cost;
    for (size_t i = 0; i < study->limits.count; i++)
        column_of(draft, &study->criteria[i]);
    answer->lead = column_of(draft, draft->comparison.lead);
    answer->cost = cost ? column_of(draft, cost) : answer->lead;
    if (study->limits.count == 2)
        answer->cost = 1 - answer->lead;
    const size_t needed = answer->column_count > MOST_COLUMNS ? answer->column_count : MOST_COLUMNS;
    for (size_t i = 0; i < study->criterion_count; i++)
        if (cells_differ(&draft->comparison, study, &study->criteria[i]))
            column_of(draft, &study->criteria[i]);
    for (size_t i = 0; i < study->criterion_count; i++)
        column_of(draft, &study->criteria[i]);
    answer->shown_columns = answer->column_count < needed ? answer->column_count : needed;
}

/* Options */

static const char *name_or_scheme(const struct answer_draft *draft, size_t cell, factor_set set)
{
    const char *name = name_by_factors(&draft->study->factors, cell, set);
    return *name ? name : spec_in_words(draft->pool, draft->study->results.cells[cell].scheme);
}

const char *design_name(const struct answer_draft *draft, size_t cell)
{
    if (draft->comparison.case_count == 1)
        return draft->answer->by_cell[cell]->name;
    return name_or_scheme(draft, cell, draft->comparison.choices | FACTOR_BIT(SCHEME_FACTOR));
}

const char *case_name(const struct answer_draft *draft, size_t cell)
{
    return name_by_factors(&draft->study->factors, cell,
                           ~draft->comparison.choices & ~SPEC_FACTORS);
}

static void describe_option(const struct answer_draft *draft, struct answer_option *option)
{
    const struct study *study = draft->study;
    const struct answer *answer = draft->answer;
    option->figures = pool_alloc(draft->pool, answer->column_count, sizeof *option->figures);
    for (size_t i = 0; option->figures && i < answer->column_count; i++)
        option->figures[i] = answer->columns[i].criterion->cells[option->cell].figure;
    if (study->limits.count == 0)
        return;
    const struct verdict *verdict = unsettled_verdict(study, option->cell);
    option->judgement = meets_limits(study, option->cell) ? PASSES : BREAKS;
    option->is_unsettled = verdict != NULL;
    if (!verdict)
        verdict = verdict_on(study, option->cell,
                             (size_t)(tightest_limit(study, option->cell) - study->criteria));
    option->reason = verdict_reason(study, verdict);
}

/* Of each of the hardest cases, a short table has the best, and the first to fail or the worst. */
static void add_case(const struct answer_draft *draft, size_t index, const char **names)
{
    const struct comparison *comparison = &draft->comparison;
    const struct ranking *ranking = &comparison->cases[index];
    const struct study *study = draft->study;
    const size_t cases =
        comparison->case_count < SHORT_TABLE / 4 ? comparison->case_count : SHORT_TABLE / 4;
    const bool is_long = study->results.cell_count > SHORT_TABLE + FEW_MORE_ROWS;
    const bool is_decided =
        ranking->leaders == 1 && comparison->is_choice && !ranking->cost &&
        (study->limits.count > 0 || (ranking->count > 1 && comparison->ordered == NO_FACTOR));
    const size_t rows = SHORT_TABLE / cases;
    const size_t first_failing = ranking->passing < rows ? rows - 1 : ranking->passing;
    const size_t last_shown = first_failing < ranking->count ? first_failing : ranking->count - 1;
    for (size_t i = 0; i < ranking->count; i++) {
        struct answer_option *option = &draft->answer->options[draft->answer->option_count++];
        *option = (struct answer_option){
            names[ranking->cells[i]], ranking->cells[i],
            .is_chosen = i == 0 && (is_decided || (study->results.cell_count == 1 &&
                                                   study->limits.count > 0 && ranking->passing)),
            .leads = i < ranking->leaders && comparison->is_choice,
            .is_minor = is_long && (index >= cases || (i + 1 >= rows && i != last_shown))};
        draft->answer->by_cell[option->cell] = option;
        describe_option(draft, option);
    }
}

static void list_options(const struct answer_draft *draft)
{
    const struct factors *factors = &draft->study->factors;
    const size_t count = draft->study->results.cell_count;
    const char **names = pool_alloc(draft->pool, count, sizeof *names);
    if (!names)
        return;
    for (size_t cell = 0; cell < count; cell++)
        names[cell] = name_or_scheme(draft, cell, ALL_FACTORS);
    make_names_distinct(draft->pool, names, count);
    for (size_t i = 0; !draft->pool->failed && i < draft->comparison.case_count; i++)
        add_case(draft, i, names);

    draft->answer->options_heading = factors->varying & ~(factors->options | SPEC_FACTORS) ||
                                             (factors->varying && !factors->names_scheme)
                                         ? "option"
                                         : "scheme";
    if (factors->varying && !(factors->varying & ~factors->plans))
        draft->answer->options_heading = "plan";
}

/* A sweep gets an axis if options differ in nothing else, if they are many, or in a trade-off. */
static size_t choose_axis(const struct answer_draft *draft)
{
    const struct factors *factors = &draft->study->factors;
    const size_t cells = draft->study->results.cell_count;
    factor_set axis = best_numeric_factor(factors, draft->comparison.choices, NULL, cells);
    axis = axis ? axis : best_numeric_factor(factors, ALL_FACTORS, NULL, cells);
    const size_t lines = group_items(factors, ~axis, NULL, cells).count;
    return axis && lines <= MOST_LINES &&
                   (lines == 1 || cells > MOST_LINES || draft->answer->cost != draft->answer->lead)
               ? first_factor(axis)
               : NO_FACTOR;
}

/* How sure */

/*
 * A choice rests on its own verdicts, and on those of cheaper options. Where nothing passes, or
 * nothing is chosen, every verdict counts.
 */
static const struct verdict *find_unsettled(const struct answer_draft *draft, size_t cases,
                                            size_t *cell)
{
    const struct comparison *comparison = &draft->comparison;
    const struct verdict *gravest = NULL;
    for (const struct ranking *r = comparison->cases; r < comparison->cases + cases; r++) {
        for (size_t i = 0; i < r->count; i++) {
            const struct verdict *verdict = unsettled_verdict(draft->study, r->cells[i]);
            const bool counts = i < r->leaders || r->passing == 0 || !comparison->is_choice ||
                                undercuts(&draft->study->factors, r->cells[i], r->cells[0]);
            if (verdict && counts && (!gravest || verdict->certainty > gravest->certainty)) {
                gravest = verdict;
                *cell = r->cells[i];
            }
        }
    }
    return gravest;
}

/*
 * An experiment passes if any option does, and a command only if all do. How sure that is depends
 * on the first `cases`, of which the headline speaks. Returns any remedy.
 */
static const char *conclude(const struct answer_draft *draft, size_t cases)
{
    struct answer *answer = draft->answer;
    if (draft->study->limits.count == 0)
        return NULL;
    size_t passing = 0;
    for (size_t i = 0; i < answer->option_count; i++)
        passing += answer->options[i].judgement == PASSES;
    answer->status =
        passing >= (draft->study->settings ? 1 : answer->option_count) ? PASSES : BREAKS;

    size_t cell = answer->options[0].cell;
    const struct verdict *unsettled = find_unsettled(draft, cases, &cell);
    answer->is_unsettled = unsettled != NULL;
    answer->reason =
        pool_join(draft->pool, answer->option_count > 1 ? draft->answer->by_cell[cell]->name : "",
                  ": ", draft->answer->by_cell[cell]->reason);
    return unsettled ? unsettled->remedy : NULL;
}

bool make_answer(struct answer *answer, struct study *study)
{
    struct text_pool *pool = &study->pool;
    const size_t cells = study->results.cell_count;
    *answer = (struct answer){study->facts.question,
                              "Nothing was measured: these schemes need keys.",
                              write_scenario(study),
                              .columns =
                                  pool_alloc(pool, study->criterion_count, sizeof *answer->columns),
                              .options = pool_alloc(pool, cells, sizeof *answer->options),
                              .study = study,
                              .axis = NO_FACTOR};
    answer->by_cell = pool_alloc(pool, cells, sizeof(struct answer_option *));
    struct answer_draft draft = {answer, study, .pool = pool};
    add_doubt_notes(answer, study->facts.doubts, pool);
    if (cells == 0 || study->criterion_count == 0 || pool->failed)
        return !pool->failed;
    if (!compare_cells(&draft.comparison, study))
        return false;
    list_columns(&draft);
    list_options(&draft);
    if (pool->failed)
        return false;
    answer->axis = choose_axis(&draft);
    answer->headline = headline_on_all_cases(&draft, conclude(&draft, draft.comparison.case_count));
    if (!answer->headline)
        answer->headline = headline_on_hardest_case(&draft, conclude(&draft, 1));
    if (study->facts.headline)
        answer->headline = study->facts.headline;
    write_notes(&draft);
    return !pool->failed;
}
