/* The sentences of an answer: its headline, its scenario and its notes. */
#ifndef SIM_RESULTS_WORDING_H
#define SIM_RESULTS_WORDING_H

#include "sim/results/answer.h"
#include "sim/results/ranking.h"

/* An answer that has its columns and options, with what they were decided from. */
struct answer_draft {
    struct answer *answer;
    struct study *study;
    struct text_pool *pool;
    struct comparison comparison;
};

/* What sets a cell apart within its case, and what sets its case apart; the second may be "". */
const char *design_name(const struct answer_draft *draft, size_t cell);
const char *case_name(const struct answer_draft *draft, size_t cell);

/* Its column's heading, and a cell's figure in that column. */
const char *heading_of(const struct answer_draft *draft, const struct criterion *criterion);
const char *figure_of(const struct answer_draft *draft, const struct criterion *criterion,
                      size_t cell);

/* "200 virtual nodes with 10 nodes, and 500 virtual nodes with 50 nodes", for cases that pass. */
const char *choices_by_case(const struct answer_draft *draft);

/*
 * Both keep the options that they name in the short table. `remedy` is NULL if all is settled. The
 * first gives NULL unless there are several cases, each has a choice, and those fit a headline.
 */
const char *headline_on_all_cases(const struct answer_draft *draft, const char *remedy);
const char *headline_on_hardest_case(const struct answer_draft *draft, const char *remedy);

const char *write_scenario(struct study *study);
void write_notes(const struct answer_draft *draft);

#endif
