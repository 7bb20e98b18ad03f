/* The answer of `advise`. */
#ifndef SIM_ADVISE_ADVICE_TEXT_H
#define SIM_ADVISE_ADVICE_TEXT_H

#include "sim/advise/tuning.h"
#include "sim/base/text_pool.h"
#include "sim/output/table_writer.h"

/* What the command has found out. */
struct advice {
    const struct cell *cell;
    const char *const *doubts;
    size_t doubt_count;
    bool is_simulated;       /* whether the tuning has more than its goal */
    struct ring_advice ring; /* for random rings of virtual nodes, in theory; it may be zero */
    struct tuning tuning;
};

bool write_advice(FILE *out, enum format format, const struct advice *advice,
                  struct hs_error *error);
const char *advised_action(struct text_pool *pool, const struct advice *advice);

#endif
