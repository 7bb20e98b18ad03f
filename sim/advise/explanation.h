/* What the answers of `balance` and `advise` share: the words for causes and for remedies. */
#ifndef SIM_ADVISE_EXPLANATION_H
#define SIM_ADVISE_EXPLANATION_H

#include <stdio.h>

#include "sim/advise/tuning.h"

#include "sim/output/table_writer.h"
#include "sim/results/answer.h"

/* Figures, for the arguments of a format. */
#define MULTIPLE(value) format_quantity(UNIT_MULTIPLE, value).text
#define SHARE(value) format_quantity(UNIT_FRACTION, value).text
#define COUNT(value) format_exactly(UNIT_COUNT, (double)(value)).text

/* Set the pool's `error` and zero the rest. The pool holds it all, and says if any failed. */
struct explanation {
    struct answer answer;
    size_t doubt_notes;       /* how many of its first notes are doubts */
    struct sentences details; /* the remarks that found no room among the answer's notes */

    struct text_pool pool;
};

/* Adds a note while there is room and then a detail, so make the weightiest remarks first. */
void remark(struct explanation *e, const char *format, ...) HS_PRINTF(2, 3);

/* Sets the scenario, with the scheme unless it is NULL, and notes the doubts. */
void explain_cluster(struct explanation *e, const struct cell *cell, const struct hs_spec *spec,
                     struct sentences doubts);

/* Gives the answer these columns, and room for this many options. */
void start_table(struct explanation *e, const char *heading, const struct answer_column *columns,
                 size_t column_count, size_t most_options);

/* Adds a row with a figure for each column. If `is_judged`, the first column's limit marks it. */
void add_option(struct explanation *e, const char *name, const double *figures, bool is_judged,
                bool is_chosen);

const char *name_of_cause(enum cause cause);

/* Remarks on what shows the cause to be at work, if there is anything to say. */
void explain_cause(struct explanation *e, const struct tuning *tuning, enum measure measure,
                   enum cause cause);

/* Remarks on each measure but the tuning's whose peak is over `peak` for a cause of its own. */
void explain_other_measures(struct explanation *e, const struct tuning *tuning, double peak);

/* A few words: "256 virtual nodes", "tuned weights". */
const char *name_of_remedy(struct explanation *e, const struct proposal *proposal);

/*
 * What to do, as one imperative without a full stop. Unless `lists_weights`, it refers to the table
 * of write_weight_table() for weights that differ from server to server.
 */
const char *describe_action(struct text_pool *pool, const struct proposal *proposal,
                            const struct cell *cell, bool lists_weights);

/* What else one must know before taking the remedy, in whole sentences; perhaps "". */
const char *describe_luck(struct explanation *e, const struct proposal *proposal);
const char *describe_caveats(struct explanation *e, const struct proposal *proposal);

/* Remarks on those two, after the `lead` and the action unless that lead is NULL. */
void explain_remedy(struct explanation *e, const struct tuning *tuning,
                    const struct proposal *proposal, const char *lead);

/* Remarks on what is left to do where no remedy meets the goal. */
void explain_unmet_goal(struct explanation *e, const struct tuning *tuning);

/* Makes the answer's table that of today's cluster and the remedies. */
void tabulate_remedies(struct explanation *e, const struct tuning *tuning);

/* The utilisation that goes with this peak, or 0 without a demand and capacities. */
double fullest_node(const struct tuning *tuning, double peak);

/* Each of these starts with an empty line, if it writes anything. */
void write_details(FILE *out, enum format format, const struct explanation *e);
bool write_weight_table(FILE *out, enum format format, struct explanation *e,
                        const struct tuning *tuning, size_t most_rows);

/* Whether the capacities are in a unit of load that the measure can stand for. */
bool fills_capacity(const struct cell *cell, enum measure measure);

/* What a peak means for such nodes: "fills at 81.0% of the cluster's capacity". */
const char *describe_filling(struct explanation *e, double peak);

#endif
