/* A diagnosis in words. */
#ifndef SIM_ADVISE_DIAGNOSIS_TEXT_H
#define SIM_ADVISE_DIAGNOSIS_TEXT_H

#include "sim/advise/diagnosis.h"
#include "sim/advise/explanation.h"

void explain_diagnosis(struct explanation *e, const struct diagnosis *diagnosis,
                       struct sentences doubts);

/* A second answer, which compares the remedies. It has no options unless there are several. */
void explain_alternatives(struct explanation *e, const struct diagnosis *diagnosis);

/* Starts with an empty line, unless there is too little imbalance to divide. */
bool write_cause_table(FILE *out, enum format format, const struct diagnosis *diagnosis,
                       struct hs_error *error);

#endif
