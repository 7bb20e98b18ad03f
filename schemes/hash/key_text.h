/* The parts of a key's text that some systems hash, and a way to have the text at a lookup. */
#ifndef HS_KEY_TEXT_H
#define HS_KEY_TEXT_H

#include <string.h>

#include "schemes/hash/hash.h"

/* The bytes between the first marks[0] and the next marks[1] if there are any, or else the key. */
static inline struct hs_key hs_tagged_part(struct hs_key key, const char marks[2])
{
    const char *open = marks[0] && key.length ? memchr(key.bytes, marks[0], key.length) : NULL;
    if (!open)
        return key;
    const char *tag = open + 1;
    const char *close = memchr(tag, marks[1], key.length - (size_t)(tag - key.bytes));
    return close && close > tag ? (struct hs_key){tag, (size_t)(close - tag)} : key;
}

/* Reads the UTF-8 character at *at, and moves past it. */
static inline uint32_t hs_take_character(struct hs_key key, size_t *at)
{
    uint32_t code = (uint8_t)key.bytes[(*at)++];
    const unsigned more = code < 0xc0 ? 0 : code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
    code &= more ? 0x3fU >> more : 0xff;
    for (unsigned i = 0; i < more && *at < key.length; i++)
        code = code << 6 | ((uint8_t)key.bytes[(*at)++] & 0x3f);
    return code;
}

/* The same as Java's one or two UTF-16 units. Returns how many. */
static inline size_t hs_take_utf16(struct hs_key key, size_t *at, uint32_t units[2])
{
    const uint32_t code = hs_take_character(key, at);
    units[0] = code > 0xffff ? 0xd7c0 + (code >> 10) : code;
    units[1] = 0xdc00 + (code & 0x3ff);
    return code > 0xffff ? 2 : 1;
}

#define HS_NUMBERED_KEY_PREFIX "key:"
enum { HS_LONGEST_REFERENCED_KEY = 0x7fff, HS_NUMBERED_KEY_SIZE = 24 };

/*
 * For a scheme that hashes each key together with a node's or a zone's name. No 64 bits can sum a
 * key up for that, so this "hash" only refers to the key, or to its tag if the hasher has marks.
 *
 * A value n up to `max` is the key "key:n". So generated keys need not be kept, and any number that
 * is drawn in place of a hash is a valid key. Any other key gets a value above `max` that holds its
 * address and length. Its text must outlive that value, which is good for nothing but lookups.
 */
extern const struct hs_hash hs_key_reference;

/* The key that a value of hs_key_reference stands for. It may be written to `room`. */
struct hs_key hs_referenced_key(uint64_t reference, char room[HS_NUMBERED_KEY_SIZE]);

#endif
