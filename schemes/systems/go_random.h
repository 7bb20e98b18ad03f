/* The first numbers from a newly seeded generator of Go's math/rand. */
#ifndef HS_GO_RANDOM_H
#define HS_GO_RANDOM_H

#include <stddef.h>
#include <stdint.h>

enum { HS_GO_DRAWS = 64 };

/* Writes what the first `count` calls of Uint32() give, HS_GO_DRAWS at most. */
void hs_go_random(int64_t seed, size_t count, uint32_t *draws);

#endif
