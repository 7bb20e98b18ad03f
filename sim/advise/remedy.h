/* Tries one remedy on the user's own nodes. */
#ifndef SIM_ADVISE_REMEDY_H
#define SIM_ADVISE_REMEDY_H

#include "sim/advise/what_if.h"
#include "sim/input/config/remedy_table.h"

/* A remedy with its value, and what it was simulated to do. */
struct proposal {
    const struct remedy *remedy;
    uint64_t value;
    struct variant variant;
    struct prediction outcome;
    bool meets_target;
    bool is_fewest; /* whether every lower count is known to miss the target */

    /* These are filled in by the tuning. */
    double peak_today;     /* on the outcome's measure */
    bool follows_capacity; /* whether it starts from weights in proportion to the capacities */
    bool is_lucky;         /* whether it would not do on other names, or with one more node */
    double usual_peak, grown_peak; /* in those two cases; NAN where not tried */
};

struct remedy_request {
    const struct variant *start; /* what the remedy is applied to */
    double peak;                 /* the target */
    enum measure measure;

    /*
     * A thorough search tries every count, and may take some seconds. A quick one doubles the
     * count, and its outcome is about the hash space if the keys take too long to count.
     */
    bool is_thorough;
};

/*
 * Gives the try that meets the target, or else the closest. It has no remedy if that does not
 * apply, is refused by the scheme or takes too much work. Only in the last case, or if the search
 * stopped for its work before it met the target, is `was_cut_short` set.
 */
bool try_remedy(struct proposal *proposal, bool *was_cut_short, struct what_if *w,
                const struct remedy *remedy, struct remedy_request request, struct hs_error *error);

/* How often a random placement of this size is drawn. */
size_t count_draws(const struct what_if *w, const struct hs_spec *spec, double size,
                   const struct remedy_request *request);

/* Whether the remedy chooses the number of virtual nodes in a spec. */
bool counts_virtual_nodes(const struct remedy *remedy);

static inline bool adds_points(const struct remedy *remedy)
{
    return remedy->kind == REMEDY_COUNT || remedy->kind == REMEDY_SCALE_WEIGHTS;
}

/* Whether the peak meets the target, allowing for rounding errors. */
static inline bool is_within(double peak, double target)
{
    return peak <= target * (1 + 1e-9);
}

#endif
