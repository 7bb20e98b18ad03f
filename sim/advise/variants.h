/* The changes that remedies make to a spec, to nodes and to keys. */
#ifndef SIM_ADVISE_VARIANTS_H
#define SIM_ADVISE_VARIANTS_H

#include "sim/advise/what_if.h"

/*
 * Makes `spec` the scheme `becomes`, or its own if that is NULL, with the options that it had. One
 * that the scheme does not have, or whose value it refuses, is left out.
 */
bool change_scheme(struct hs_spec *spec, const char *becomes, struct hs_error *error);

/* Sets an option, whether it was given before or not. */
bool change_option(struct hs_spec *spec, const char *option, const char *value,
                   struct hs_error *error);

/* Sets a scheme's load bound so that the cell's busiest node stays within `peak`. */
bool fit_bound(struct hs_spec *spec, const struct cell *cell, double peak, struct hs_error *error);

/* Gives the variant its own copy of its nodes, with room for `more`. NULL is an error. */
struct hs_node *copy_nodes(struct variant *variant, size_t more, struct hs_arena *memory,
                           struct hs_error *error);

/*
 * Adds a node like the last live one, whose name goes on counting: "cache-33" after "cache-31" and
 * "cache-32". Adds none where there are zones, since one node would make them unequal.
 */
bool add_next_node(struct variant *variant, const struct hs_placement *today,
                   struct hs_arena *memory, struct hs_error *error);

/* Gives the nodes small whole weights in proportion to their sizes, about as large as today's. */
bool weigh_by_size(struct variant *variant, struct what_if *w, struct hs_error *error);

/*
 * Adds nodes like a zone's own to each zone, until its weight is nearest to that of the largest.
 * Adds none if that would more than double the cluster.
 */
bool even_out_zones(struct variant *variant, const struct hs_placement *today,
                    struct hs_arena *memory, struct hs_error *error);

#endif
