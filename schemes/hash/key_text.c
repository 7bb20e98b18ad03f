/* Turns keys into references to them, and back. */
#include "schemes/hash/key_text.h"

#include "schemes/base/number.h"

#define HAS_ADDRESS (UINT64_C(1) << 63)

/* Systems give a process wider addresses only if it asks for them. */
enum { ADDRESS_BITS = 48, PREFIX_LENGTH = sizeof HS_NUMBERED_KEY_PREFIX - 1 };

static uint64_t reference_to(struct hs_key key)
{
    uint64_t number = 0;
    if (key.length > PREFIX_LENGTH &&
        memcmp(key.bytes, HS_NUMBERED_KEY_PREFIX, PREFIX_LENGTH) == 0) {
        const struct hs_key digits = {key.bytes + PREFIX_LENGTH, key.length - PREFIX_LENGTH};
        const bool is_plain = digits.bytes[0] > '0' || digits.length == 1;
        if (is_plain && hs_parse_decimal(digits.bytes, digits.length, &number) &&
            number < HAS_ADDRESS)
            return number;
    }
    const uint64_t length =
        key.length < HS_LONGEST_REFERENCED_KEY ? key.length : HS_LONGEST_REFERENCED_KEY;
    return HAS_ADDRESS | length << ADDRESS_BITS | (uintptr_t)(length > 0 ? key.bytes : "");
}

static void reference_block(const struct hs_hasher *hasher, const struct hs_key *keys, size_t count,
                            uint64_t *hashes)
{
    for (size_t i = 0; i < count; i++)
        hashes[i] = reference_to(hs_tagged_part(keys[i], hasher->marks));
}

const struct hs_hash hs_key_reference = {
    .name = "reference", .max = HAS_ADDRESS - 1, .mixes = true, .block = reference_block};

struct hs_key hs_referenced_key(uint64_t reference, char room[HS_NUMBERED_KEY_SIZE])
{
    if (reference < HAS_ADDRESS) {
        char *digits = stpcpy(room, HS_NUMBERED_KEY_PREFIX);
        return (struct hs_key){room, PREFIX_LENGTH + hs_format_decimal(reference, digits)};
    }
    const uintptr_t address = reference & ((UINT64_C(1) << ADDRESS_BITS) - 1);
    return (struct hs_key){(const char *)address, // NOLINT(performance-no-int-to-ptr)
                           reference >> ADDRESS_BITS & HS_LONGEST_REFERENCED_KEY};
}
