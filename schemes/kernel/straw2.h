/* CRUSH's hashes, and its choice among the members of a straw2 bucket, for many inputs at once. */
#ifndef HS_KERNEL_STRAW2_H
#define HS_KERNEL_STRAW2_H

#include <stdint.h>

#include "schemes/base/key.h"
#include "schemes/base/simd.h"

/* Bob Jenkins's hashes of 1996, as Ceph applies them to two numbers and to an object's name. */
uint32_t hs_crush_hash2(uint32_t a, uint32_t b);
uint32_t hs_crush_hash_name(struct hs_key name);

/* For each 16-bit hash u, 2^48 less CRUSH's logarithm, which is about 2^44 log2(u + 1). */
struct hs_straw2_table {
    double straws[1 << 16];
};

void hs_straw2_table_init(struct hs_straw2_table *table);

struct hs_straw2_member {
    int32_t id;    /* what is hashed */
    int32_t item;  /* the caller's own */
    double weight; /* a whole number above 0 */
};

struct hs_straw2_draw {
    const struct hs_straw2_member *members;
    size_t count; /* at least 1 */
    uint32_t x, r;
    int32_t winner; /* gets the `item` of the member that is chosen */
};

void hs_straw2(const struct hs_straw2_table *table, enum hs_simd simd, struct hs_straw2_draw *draws,
               size_t count);

#endif
