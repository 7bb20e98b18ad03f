/* An answer as answer.json has it. docs/review.md lists its fields. */
#ifndef SIM_REPORT_ANSWER_JSON_H
#define SIM_REPORT_ANSWER_JSON_H

#include <stdio.h>

#include "sim/results/answer.h"

/* The answer must be a study's. */
void write_answer_json(FILE *out, const struct answer *answer);

#endif
