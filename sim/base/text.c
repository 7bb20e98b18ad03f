/* Formatting numbers for people, and measuring UTF-8 text. */
#include "sim/base/text.h"

#include <string.h>

#include "schemes/base/number.h"

struct short_text grouped(uint64_t count)
{
    char digits[HS_DECIMAL_DIGITS];
    const size_t length = hs_format_decimal(count, digits);
    struct short_text result = {""};
    for (size_t i = 0, used = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            result.text[used++] = ',';
        result.text[used++] = digits[i];
    }
    return result;
}

const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

size_t utf8_length(const char *text)
{
    static const uint32_t smallest[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return 0;

    const size_t length = 2U + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    const bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code < smallest[length] || code > 0x10ffff || surrogate ? 0 : length;
}

size_t text_width(const char *text)
{
    size_t width = 0;
    for (; *text; width++) {
        const size_t length = utf8_length(text);
        text += length ? length : 1;
    }
    return width;
}
