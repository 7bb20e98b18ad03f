/* Small rules that several deployed systems have in common. */
#ifndef HS_SYSTEMS_COMMON_H
#define HS_SYSTEMS_COMMON_H

#include <string.h>
#include <zlib.h>

#include "schemes/hash/key_text.h"
#include "schemes/hash/key_type.h"
#include "schemes/scheme.h"

/* Refuses a listed node whose weight is not a whole number up to `most`. */
bool hs_check_whole_weights(const struct hs_placement *p, double most, struct hs_error *error);

static inline uint32_t hs_little_endian_32(const void *word)
{
    const uint8_t *bytes = word;
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static inline uint64_t hs_little_endian_64(const char *bytes)
{
    return hs_little_endian_32(bytes) | (uint64_t)hs_little_endian_32(bytes + 4) << 32;
}

/* The byte as a signed char widens it: with all higher bits set from 0x80 on. */
static inline uint64_t hs_sign_extended(char byte)
{
    return ((uint64_t)(uint8_t)byte ^ 0x80) - 0x80;
}

static inline uint32_t hs_rotate_32(uint32_t word, uint32_t bits)
{
    return word << bits | word >> (-bits % 32);
}

static inline uint32_t hs_crc32(struct hs_key key)
{
    return (uint32_t)crc32_z(0, (const Bytef *)key.bytes, key.length);
}

/*
 * CRC-16/XMODEM in the low half, with the bits that were shifted out above it. The polynomial,
 * x^16 + x^12 + x^5 + 1, is sparse enough to take a byte a step without a table.
 */
static inline uint32_t hs_crc16_register(struct hs_key key)
{
    uint32_t crc = 0;
    for (size_t i = 0; i < key.length; i++) {
        uint32_t top = ((crc >> 8) ^ (uint8_t)key.bytes[i]) & 0xff;
        top ^= top >> 4;
        crc = (crc << 8) ^ (uint16_t)((top << 12) ^ (top << 5) ^ top);
    }
    return crc;
}

/* The 32-bit MurmurHash2. */
static inline uint32_t hs_murmur2(struct hs_key key, uint32_t seed)
{
    const uint32_t multiplier = 0x5bd1e995;
    uint32_t hash = seed ^ (uint32_t)key.length;
    size_t at = 0;
    for (; at + 4 <= key.length; at += 4) {
        const uint32_t word = hs_little_endian_32(key.bytes + at) * multiplier;
        hash = (hash * multiplier) ^ ((word ^ (word >> 24)) * multiplier);
    }
    for (size_t i = at; i < key.length; i++)
        hash ^= (uint32_t)(uint8_t)key.bytes[i] << (8 * (i - at));
    if (at < key.length)
        hash *= multiplier;
    hash = (hash ^ (hash >> 13)) * multiplier;
    return hash ^ (hash >> 15);
}

/* The 64-bit MurmurHash2, also called MurmurHash64A. */
static inline uint64_t hs_murmur2_64(struct hs_key key, uint32_t seed)
{
    const uint64_t multiplier = UINT64_C(0xc6a4a7935bd1e995);
    uint64_t hash = seed ^ (key.length * multiplier);
    size_t at = 0;
    for (; at + 8 <= key.length; at += 8) {
        const uint64_t word = hs_little_endian_64(key.bytes + at) * multiplier;
        hash = (hash ^ ((word ^ (word >> 47)) * multiplier)) * multiplier;
    }
    for (size_t i = at; i < key.length; i++)
        hash ^= (uint64_t)(uint8_t)key.bytes[i] << (8 * (i - at));
    if (at < key.length)
        hash *= multiplier;
    hash = (hash ^ (hash >> 47)) * multiplier;
    return hash ^ (hash >> 47);
}

/* For a hash whose one parameter is the type of its keys, which it keeps in the hasher's marks. */
static inline struct hs_hasher hs_typed_hasher(const struct hs_hash *hash, enum hs_key_type type)
{
    return (struct hs_hasher){.hash = hash, .marks = {(char)type}};
}

static inline enum hs_key_type hs_marked_key_type(const struct hs_hasher *hasher)
{
    return (enum hs_key_type)hasher->marks[0];
}

#endif
