/* NODES and KEYS as users write them. Each is read once, however many cells use it. */
#ifndef SIM_INPUT_INPUTS_H
#define SIM_INPUT_INPUTS_H

#include "sim/input/keys/key_file.h"
#include "sim/input/nodes/node_file.h"
#include "sim/model/experiment.h"
#include "sim/model/popularity.h"

struct input {
    const char *identity;
    const char *label;  /* for result files; the same wherever the experiment is run from */
    const char *path;   /* NULL unless it came from a named file */
    const char *opened; /* the path that was opened, if an experiment gave it */
    struct node_list nodes;
    struct key_file keys;
    bool counts_overridden;            /* and the user has been told */
    const struct hs_scheme *explained; /* the latest whose caveats the user has been told */
    struct input *next;
};

/* Owns all that it returns. Set the first two fields, and zero the rest. */
struct inputs {
    notice_fn *notice;
    const struct hs_scheme *const *plugins; /* as for hs_scheme_find() */

    /* A sentence for each thing in the files that bears on the answer, and was not used. */
    const char **doubts;
    size_t doubt_count;

    struct hs_arena memory;
    struct input *first;
};

/*
 * A path is taken from the folder of the file `beside`, which may be NULL, as may the options for
 * nodes. NULL is an error.
 */
struct input *inputs_nodes(struct inputs *inputs, const char *text, const char *beside,
                           const struct node_options *options, struct hs_error *error);
struct input *inputs_keys(struct inputs *inputs, const char *text, const char *beside,
                          const struct key_options *options, struct hs_error *error);

/* A figure for each of some nodes, in their order. */
struct node_figures {
    struct input *nodes;
    const double *values;
    enum quantity_unit unit; /* UNIT_COUNT for bare numbers, UNIT_BYTES or UNIT_PER_SECOND */
};

/*
 * Reads a file of nodes with a number each, and matches them by name or address to
 * `figures->nodes`. If that is NULL, it is set to the file's own nodes.
 */
bool inputs_node_figures(struct inputs *inputs, const char *text, const char *beside,
                         enum figure_kind kind, struct node_figures *figures,
                         struct hs_error *error);

/* Adds those that are new to `inputs->doubts`, and warns of them. */
bool inputs_add_doubts(struct inputs *inputs, const struct doubts *doubts, struct hs_error *error);

/*
 * The nodes to run `spec` on. A scheme of the config's own system takes from it the options that
 * `spec` leaves open. Any other gets the servers without their tokens. Weights of 0 are settled or
 * refused.
 */
struct input *inputs_fit(struct inputs *inputs, struct input *nodes, struct hs_spec *spec,
                         struct hs_error *error);

/*
 * Gives a cell without replicas those that the config of its nodes sets, if its scheme can give
 * them. Doubts a rule that falls short of them. `given` is the cell's nodes before they were
 * fitted.
 */
bool inputs_settle_replicas(struct inputs *inputs, const struct input *given, struct cell *cell,
                            struct hs_error *error);

/*
 * For nodes spelt out at a `place` in an experiment, where a sweep may make several `variants`. The
 * first time the input has no label, and the caller fills it.
 */
struct input *inputs_written_at(struct inputs *inputs, const void *place, uint64_t variant,
                                struct hs_error *error);

/* Refuses keys that the scheme cannot take, such as words where it hashes IP addresses. */
bool inputs_keys_suit(const struct input *keys, const struct hs_spec *spec, struct hs_error *error);

/* The same, and also keys that cannot be measured with this popularity. */
bool inputs_check_keys(struct inputs *inputs, struct input *keys, const struct hs_spec *spec,
                       struct popularity popularity, struct hs_error *error);

void inputs_free(struct inputs *inputs);

#endif
