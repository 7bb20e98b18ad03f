/*
 * What tells the cells of a run apart: the scheme, its options and the swept settings. Cells are
 * grouped and named by these factors, so that an option has one name in every text and chart.
 */
#ifndef SIM_RESULTS_FACTORS_H
#define SIM_RESULTS_FACTORS_H

#include "sim/base/text_pool.h"
#include "sim/input/experiment/setting_table.h"
#include "sim/results/reader.h"

/*
 * Factor i is the results' dimension i. Then come the scheme's name, and the options that specs
 * give but that have no column. A set has a bit for each, and leaves the top bits to its user.
 */
enum { SCHEME_FACTOR = 40, FACTOR_LIMIT = 60, NO_FACTOR = FACTOR_LIMIT };
typedef uint64_t factor_set;
#define FACTOR_BIT(index) (UINT64_C(1) << (index))
#define ALL_FACTORS (FACTOR_BIT(FACTOR_LIMIT) - 1)
#define SPEC_FACTORS (ALL_FACTORS - (FACTOR_BIT(SCHEME_FACTOR) - 1)) /* those without a column */

struct factor {
    const char *name;               /* NULL if the run has no factor of this number */
    struct setting_wording wording; /* only `unsaid` may be NULL */
    enum quantity_unit unit;
    const char **values; /* by cell; "" where it does not apply. Equal ones have equal addresses */
};

struct factors {
    const struct result_reader *results;
    struct text_pool *pool;
    struct factor items[FACTOR_LIMIT];
    factor_set varying, numeric;
    factor_set options, plans; /* those of a scheme; the plan and the settings within plans */
    factor_set designed;       /* those that a designer chooses, unlike the popularity of keys */
    factor_set implied;        /* by another, as the count of nodes is by a list of them */
    factor_set *telling;       /* by cell: those that its name must have */
    bool names_scheme;         /* whether names start with the scheme */
};

/* Items that are alike form a group. Groups are numbered as they first appear. */
struct groups {
    size_t *of_item;
    size_t *first_item; /* by group */
    size_t count;       /* 0 after a failure */
};

bool list_factors(struct factors *factors, struct result_reader *results, struct text_pool *pool);

/* The lowest factor of a set that is not empty. */
size_t first_factor(factor_set set);

factor_set differing_factors(const struct factors *factors, size_t a, size_t b);

/* A value as a number, with durations in seconds and sizes in bytes, or NAN. */
double value_number(const char *value);

/* What makes an item's group: a cell's values of some factors, and up to three further numbers. */
struct group_key {
    size_t cell;
    uintptr_t others[3];
};

/* With NULL for `keys`, the items are the cells. */
struct groups group_items(const struct factors *factors, factor_set set,
                          const struct group_key *keys, size_t count);

/*
 * The candidate that suits an axis: the numeric factor with the most values among the items, if it
 * has three. Otherwise the set is empty.
 */
factor_set best_numeric_factor(const struct factors *factors, factor_set candidates,
                               const struct group_key *keys, size_t count);

/* What sets the cell apart in these factors, such as "jump (removal rehash)". It may be "". */
const char *name_by_factors(const struct factors *factors, size_t cell, factor_set set);

/* All that the cell has in factors that it shares with others: "vnodes (hash md5), 10 nodes". */
const char *describe_shared(const struct factors *factors, size_t cell, factor_set set);

/* Numbers the names that come more than once. */
void make_names_distinct(struct text_pool *pool, const char **names, size_t count);

/* A spec with all its options, as names have it: "bounded (by requests, epsilon 0.1)". */
const char *spec_in_words(struct text_pool *pool, const char *spec);

/* The spec without those of its options that have a column. */
const char *spec_without_sweeps(const struct factors *factors, size_t cell);

/* A value between its wording's `before` and `after`: "1 replica", "Zipf 1.1", "no handoff". */
const char *value_in_words(struct text_pool *pool, const struct setting_wording *wording,
                           const char *value);

#endif
