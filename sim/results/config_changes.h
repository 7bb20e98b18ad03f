/* What differs between the two sides of `diff`, in sentences. */
#ifndef SIM_RESULTS_CONFIG_CHANGES_H
#define SIM_RESULTS_CONFIG_CHANGES_H

#include "schemes/spec.h"
#include "sim/model/membership.h"

/* Holds the sentences in the result folder of `diff`, one a line. */
#define CHANGES_FILE "changes.txt"

enum { MOST_CONFIG_CHANGES = 16 };

struct config_side {
    const struct node_set *nodes;
    const struct hs_spec *spec; /* before the change, NULL stands for several schemes */
};

struct config_changes {
    const char *sentences[MOST_CONFIG_CHANGES]; /* at least one; each is a single line */
    size_t count;
    bool only_weights; /* whether they are all that changed */
};

/*
 * The nodes after the change must have their predecessors set. There is one sentence for each kind
 * of change, kept in `memory`.
 */
bool describe_config_changes(struct config_changes *changes, struct config_side before,
                             struct config_side after, struct hs_arena *memory,
                             struct hs_error *error);

#endif
