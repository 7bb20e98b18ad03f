/*
 * Rendezvous hashing as options describe it: what is hashed for a node's score, and how. The
 * highest score wins, whatever the weights. Hashes are those of hs_key_reference.
 */
#ifndef HS_DESCRIBED_RENDEZVOUS_H
#define HS_DESCRIBED_RENDEZVOUS_H

#include "schemes/scheme.h"

/* The options of `rendezvous`. All but `hash` describe it. */
extern const struct hs_option hs_rendezvous_options[];

/* Whether the spec is of `rendezvous`, and one of those options does not have its default. */
bool hs_is_described_rendezvous(const struct hs_spec *spec);

/* Scheme functions. A walk meets each live node once, from the highest score down. */
struct hs_hasher hs_rendezvous_key_hasher(const struct hs_spec *spec);
bool hs_described_rendezvous_check(const struct hs_placement *p, struct hs_error *error);
bool hs_described_rendezvous_build(struct hs_placement *p, struct hs_error *error);
hs_node_id hs_described_rendezvous_walk(const struct hs_placement *p, struct hs_walk *walk);

#endif
