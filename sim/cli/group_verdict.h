/* What `balance` says of groups of nodes: with --by, and of uneven machines without it. */
#ifndef SIM_CLI_GROUP_VERDICT_H
#define SIM_CLI_GROUP_VERDICT_H

#include "sim/advise/explanation.h"
#include "sim/advise/observed.h"

/* The groups of a cell's first step. The arrays are in the order of the step's loads. */
struct group_loads {
    const struct cell *cell;
    const struct step_result *step;
    double *members; /* how many live nodes each has */
    double *ratios;  /* its load over its fair share, in the measure of the verdict */
    size_t node_count;
    enum measure measure;
};

/* `limit` is on the peak, or NAN. It also gives the step the loads that were observed. */
bool find_group_loads(struct group_loads *loads, const struct cell *cell, struct step_result *step,
                      double limit, struct text_pool *pool);

/* Gives the answer its headline, scenario and notes. */
void explain_groups(struct explanation *e, const struct group_loads *loads, double limit,
                    struct sentences doubts);

/*
 * For a step that is by node: a clause for each level of machines that its nodes, as partitions,
 * load unevenly, such as "broker 1 leads 5 of the 6 partitions, and has 2.50× its share (see --by
 * leader)".
 */
bool find_uneven_machines(struct sentences *clauses, const struct cell *cell,
                          const struct step_result *step, struct text_pool *pool);

/* "Loads and movement are by zone: ..." */
const char *grouping_note(const struct cell *cell, struct text_pool *pool);

#endif
