/* The result folder of `advise --out`, whose charts and report show the advice. */
#ifndef SIM_CLI_ADVICE_FOLDER_H
#define SIM_CLI_ADVICE_FOLDER_H

#include "sim/advise/explanation.h"
#include "sim/cli/query.h"

/*
 * For a number of virtual nodes, the folder holds a sweep up to that number. For another remedy it
 * holds today's cluster beside the advised one, or today's alone if the remedy cannot be run.
 */
bool write_advice_folder(const struct query *query, struct arguments *arguments,
                         const struct tuning *tuning, struct explanation *e,
                         struct hs_error *error);

/* Gives the folder's answer the headline, scenario and notes of `e`, which must outlive it. */
void adopt_explanation(struct run_facts *facts, struct explanation *e);

#endif
