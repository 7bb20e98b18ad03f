/* Building sentences from parts, without checking each step for a lack of memory. */
#ifndef SIM_BASE_TEXT_POOL_H
#define SIM_BASE_TEXT_POOL_H

#include "sim/base/array.h"

/*
 * Set `error` and zero the rest. After a failure every text is "", so callers check `failed` once.
 */
struct text_pool {
    struct hs_arena memory;
    struct hs_error *error;
    bool failed;
};

const char *pool_printf(struct text_pool *pool, const char *format, ...) HS_PRINTF(2, 3);

/* Both, with `separator` between them if neither is empty. */
const char *pool_join(struct text_pool *pool, const char *first, const char *separator,
                      const char *second);

/* Adds item `index` of `count` to a list that ends up as "a", "a and b" or "a, b and c". */
const char *pool_list(struct text_pool *pool, const char *list, const char *item, size_t index,
                      size_t count);

/* The text with its first letter in upper case. */
const char *pool_capitalise(struct text_pool *pool, const char *text);

/* Room for `count` zeroed items, or NULL after a failure. */
void *pool_alloc(struct text_pool *pool, size_t count, size_t size);

/* Appends a zeroed item to an array in the pool, and points to it; NULL after a failure. */
#define POOL_PUSH(pool, items, count) \
    ((pool)->failed                   \
         ? NULL                       \
         : pool_checked(pool, ARRAY_PUSH(&(pool)->memory, items, count, (pool)->error)))

static inline void *pool_checked(struct text_pool *pool, void *made)
{
    pool->failed |= !made;
    return made;
}

#endif
