/* Simulates a changed scheme, node list or set of keys beside the cluster as it is today. */
#ifndef SIM_ADVISE_WHAT_IF_H
#define SIM_ADVISE_WHAT_IF_H

#include "sim/measure/results.h"
#include "sim/model/trial_setup.h"

/* The cluster as it is today. It holds pointers into itself, so it must not be copied or moved. */
struct what_if {
    const struct cell *cell;
    struct trial_setup setup;
    struct hs_placement *today;
    struct key_set sample;      /* stands in for keys that are absent or too many to count */
    struct key_weights counted; /* the cell's keys, or that sample */

    /* By node. The sizes are capacities or else weights, and fair shares follow them. */
    double *sizes, *fair;
    double *shares[MEASURE_COUNT]; /* NULL for a measure that cannot be taken */
    double key_count;              /* behind the shares of the keys */

    double confidence; /* the quantile of the peak that counts, where a variant is random */
    double work;       /* done so far; one ring point placed is 1, or some 60 ns */
    struct hs_arena memory;
};

/* A cluster that might be. A node of today's keeps its index and size; new ones come after. */
struct variant {
    struct hs_spec spec;
    const struct hs_node *nodes;
    size_t node_count;
    const struct key_set *keys;         /* today's keys under new spellings, or NULL */
    const struct hs_placement *history; /* what the placement is built from, or NULL */
    bool keeps_fair_shares;             /* whether its weights differ from the nodes' sizes */
    bool has_random_names;              /* it stands for all rings of its size */
};

struct prediction {
    enum measure measure; /* of the peaks */
    size_t draws;         /* of a random variant; 0 for one definite placement */
    double peak;          /* with draws, one that the confidence's share of all draws stay under */
    double mean_peak;
    double work_to_place; /* for one draw */

    /* These two need a placement to compare with, and are NAN without one. */
    double moved;     /* the fraction of the keys, or of their copies, that change nodes */
    double kept_peak; /* the peak of the load that stays where it was */
};

struct prediction_request {
    enum measure measure;              /* the prediction has another if this one cannot be taken */
    const struct hs_placement *before; /* may be NULL */
    double *shares;                    /* NULL, or zeroed room for each node's share */
    size_t draws;                      /* at most, if the variant is random */
    double target;                     /* if not 0, drawing ends once it is clearly missed */
    bool is_rough;                     /* whether a sample of the keys will do to tell what moves */
};

enum { MOST_DRAWS = 400, SAMPLE_KEYS = 200000 };

/* `start` spares measuring today's loads again, and may be NULL. Close it also after a failure. */
bool what_if_open(struct what_if *w, const struct cell *cell, const struct step_result *start,
                  enum hs_simd simd, struct hs_error *error);
void what_if_close(struct what_if *w);

/* A variant that changes nothing yet. */
struct variant unchanged_variant(const struct what_if *w);

/* The variant's placement, which must not outlive it. NULL is an error. */
struct hs_placement *place_variant(struct what_if *w, const struct variant *variant,
                                   struct hs_error *error);

/* How many points or slots a placement has. */
double placement_size(const struct hs_placement *p);

/* The work of building and sweeping a placement of this size, and of counting all keys on it. */
double work_to_place(const struct what_if *w, const struct hs_spec *spec, double size);
double work_to_count(const struct what_if *w, const struct hs_spec *spec);

/* Whether the variant's placement depends on chance, and so is judged over many draws. */
bool is_random_variant(const struct variant *variant);

/* Measures `p`, which is the variant's placement. */
bool measure_variant(struct what_if *w, const struct variant *variant, const struct hs_placement *p,
                     struct prediction_request how, struct prediction *prediction,
                     struct hs_error *error);

/* Places and measures the variant, over many draws if it is random. */
bool simulate_variant(struct what_if *w, const struct variant *variant,
                      struct prediction_request how, struct prediction *prediction,
                      struct hs_error *error);

/* What each key of a block weighs in a measure, perhaps in `room`. NULL if each weighs 1. */
const uint64_t *weigh_in(enum measure measure, const struct key_weights *weights, uint64_t block,
                         const uint64_t *requests, uint64_t *room);

#endif
