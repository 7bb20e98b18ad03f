/*
 * The causes of a cluster's uneven load, and the changes that bring its peak under a target.
 * `balance` and `advise` both get theirs here, and differ only in the target and the effort.
 */
#ifndef SIM_ADVISE_TUNING_H
#define SIM_ADVISE_TUNING_H

#include "sim/advise/causes.h"
#include "sim/advise/remedy.h"
#include "sim/advise/ring_advice.h"
#include "sim/advise/zones.h"

enum { MOST_PROPOSALS = 4 };

/* Those that meet the target come first, in the order of the remedy table; then the closest. */
struct proposals {
    struct proposal items[MOST_PROPOSALS];
    size_t count;
    bool was_cut_short; /* a search stopped for its cost, before it had met the target */
};

/* It holds pointers into itself, so it must not be copied or moved. */
struct tuning {
    /* The caller sets these. */
    struct goal goal;
    enum measure measure;
    bool is_thorough;
    bool has_random_names; /* to ask about all rings of the cell's size */

    struct what_if what_if;
    struct zones zones;
    struct causes causes[MEASURE_COUNT];
    struct prediction today;
    struct proposals remedies;
};

/* Finds the causes. `start` is as for what_if_open(). Close the tuning also after a failure. */
bool tuning_open(struct tuning *tuning, const struct cell *cell, const struct step_result *start,
                 enum hs_simd simd, struct hs_error *error);
void tuning_close(struct tuning *tuning);

/* Finds today's peak and the remedies. */
bool find_remedies(struct tuning *tuning, struct hs_error *error);

/* Whether the scheme is that of a given product, whose users cannot take just any other. */
bool is_deployed(const struct hs_spec *spec);

/* Whether the cluster meets the goal as it is, and whether it does so or with a remedy. */
bool can_stay(const struct tuning *tuning);
bool meets_goal(const struct tuning *tuning);

/* Whether one key alone is over the goal, so that no placement of whole keys meets it. */
bool is_one_key_too_heavy(const struct tuning *tuning);

/* The remedy that meets the goal by its number of virtual nodes, or NULL. */
const struct proposal *fewest_virtual_nodes(const struct tuning *tuning);

#endif
