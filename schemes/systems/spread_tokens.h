/* dskit's spread-minimizing tokens, which follow from an instance's number and its zone's. */
#ifndef HS_SPREAD_TOKENS_H
#define HS_SPREAD_TOKENS_H

#include "schemes/table/zones.h"

enum { HS_SPREAD_TOKENS = 512, HS_MOST_SPREAD_ZONES = 8 };

/* Points tokens[id] to the HS_SPREAD_TOKENS tokens of each node, which are put in `memory`. */
bool hs_spread_tokens(const struct hs_placement *p, const struct hs_zones *zones,
                      const uint32_t **tokens, struct hs_arena *memory, struct hs_error *error);

#endif
