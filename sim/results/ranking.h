/* Which of a run's cells can be compared, which of them do best, and on which criterion. */
#ifndef SIM_RESULTS_RANKING_H
#define SIM_RESULTS_RANKING_H

#include "sim/results/study.h"

/* The cells of one case. They met the same circumstances, and differ in what a designer chooses. */
struct ranking {
    size_t *cells; /* the best first */
    size_t count;
    size_t passing;   /* how many of the first meet the limits; all of them if there are none */
    size_t leaders;   /* how many of the first nothing beats; 0 if none passes */
    bool is_cheapest; /* whether the first is best because no cheaper form of it passes */

    /* Where goals conflict: a criterion on which the first cell is beaten, and by which. */
    const struct criterion *cost;
    size_t rival;
};

struct comparison {
    struct ranking *cases; /* the hardest first */
    size_t case_count;
    factor_set choices; /* what differs within a case */
    bool is_choice;     /* false if even those are circumstances, of which none can be chosen */
    size_t ordered;     /* the numeric factor that alone tells a case's cells apart, or NO_FACTOR */
    const struct criterion *lead; /* the first on which cells differ, or the limit that decides */
    double level;                 /* of significance for one test, given how many there are */
};

/* The study must have a cell and a criterion. */
bool compare_cells(struct comparison *comparison, struct study *study);

/* Whether two figures are far enough apart to matter, whatever their precision. */
bool difference_matters(const struct criterion *criterion, double a, double b);

/* Whether cell `a` does better than `b` by enough to matter, and the trials bear that out. */
bool beats(const struct study *study, const struct criterion *criterion, size_t a, size_t b,
           double level);

/* Whether, in any case, one cell beats another on the criterion. */
bool cells_differ(const struct comparison *comparison, const struct study *study,
                  const struct criterion *criterion);

/* Of these cells, the first with the best figure, or with the worst. */
size_t extreme_cell(const struct criterion *criterion, const size_t *cells, size_t count,
                    bool best);

/* The limit that the cell breaks by the most, or comes closest to. */
const struct criterion *tightest_limit(const struct study *study, size_t cell);

/*
 * Whether `a` differs from `b` only in factors that have a cheaper way, and is cheaper in each.
 * Between two schemes, only the settings that are not theirs count, such as the number of nodes.
 */
bool undercuts(const struct factors *factors, size_t a, size_t b);

/* Whether at some step the cell moves nothing, though any even scheme has to. */
bool ignores_a_change(const struct result_cell *cell);

#endif
