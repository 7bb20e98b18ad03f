/* The answer of `advise`. */
#ifndef SIM_ADVISE_ADVICE_TEXT_H
#define SIM_ADVISE_ADVICE_TEXT_H

#include "sim/advise/explanation.h"

/* What the command has found out. */
struct advice {
    const struct cell *cell;
    struct sentences doubts;
    bool is_simulated;       /* whether the tuning has more than its goal */
    struct ring_advice ring; /* for random rings of virtual nodes, in theory; it may be zero */
    struct tuning tuning;
};

void explain_advice(struct explanation *e, const struct advice *advice);

#endif
