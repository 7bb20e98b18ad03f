/* Parses times, operations and quoted strings, as logs and traces write them. */
#include "sim/input/format/fields.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

enum { DAYS_BEFORE_1970 = 719469 }; /* from the last of February in the year 0 */

/* Takes the digits after a decimal point, and gives what they are worth. */
static nanos take_decimals(struct hs_key *text, nanos unit)
{
    nanos sum = 0;
    for (; text->length > 0 && isdigit((unsigned char)text->bytes[0]);
         *text = span_after(*text, 1)) {
        unit /= 10;
        sum += unit * (text->bytes[0] - '0');
    }
    return sum;
}

bool parse_timestamp(struct hs_key text, nanos unit, nanos *time)
{
    uint64_t whole = 0;
    if (!span_number(span_cut(&text, span_has(text, ',') ? ',' : '.'), &whole) ||
        whole >= (uint64_t)(INT64_MAX / unit))
        return false;
    *time = (nanos)whole * unit + take_decimals(&text, unit);
    return text.length == 0;
}

/* A year is counted from March, so that the leap day is its last. */
static int64_t seconds_since_epoch(const struct tm *date)
{
    const int64_t year = 1900 + date->tm_year - (date->tm_mon < 2);
    const int64_t days = year * 365 + year / 4 - year / 100 + year / 400 +
                         (153 * ((date->tm_mon + 10) % 12) + 2) / 5 + date->tm_mday -
                         DAYS_BEFORE_1970;
    return ((days * 24 + date->tm_hour) * 60 + date->tm_min) * 60 + date->tm_sec;
}

/* Nothing, Z, +0100 or +01:00. */
static bool parse_offset(struct hs_key text, int64_t *seconds)
{
    *seconds = 0;
    if (text.length == 0 || span_is(text, "Z"))
        return true;
    const bool is_west = span_skip(&text, "-");
    uint64_t hours = 0;
    uint64_t minutes = 0;
    if ((!is_west && !span_skip(&text, "+")) || text.length < 2 ||
        !span_number((struct hs_key){text.bytes, 2}, &hours))
        return false;
    text = span_after(text, 2);
    span_skip(&text, ":");
    if (text.length > 0 && (text.length != 2 || !span_number(text, &minutes)))
        return false;
    *seconds = (is_west ? -60 : 60) * (int64_t)(hours * 60 + minutes);
    return true;
}

bool parse_date(struct hs_key text, const char *layout, nanos *time)
{
    char copy[LONGEST_DATE] = "";
    if (text.length >= sizeof copy)
        return false;
    struct tm date = {0};
    const char *end = strptime(memcpy(copy, text.bytes, text.length), layout, &date);
    if (!end)
        return false;
    text = span_after(text, (size_t)(end - copy));
    const nanos decimals = span_skip(&text, ".") ? take_decimals(&text, SECOND) : 0;
    int64_t offset = 0;
    span_skip(&text, " ");
    if (!parse_offset(text, &offset))
        return false;
    const int64_t seconds = seconds_since_epoch(&date) - offset;
    if (seconds < 0 || seconds >= INT64_MAX / SECOND)
        return false;
    *time = seconds * SECOND + decimals;
    return true;
}

bool parse_operation(struct hs_key text, bool *is_write)
{
    *is_write = !span_is_among(text, "get gets read r head options");
    return !*is_write || span_is_among(text, "set add replace cas append prepend delete incr decr "
                                             "write w put post patch del insert update");
}

static bool take_hex_byte(struct hs_key *text, char *byte)
{
    if (text->length < 2)
        return false;
    unsigned value = 0;
    for (size_t i = 0; i < 2; i++) {
        const int digit = tolower((unsigned char)text->bytes[i]);
        if (!isxdigit(digit))
            return false;
        value = 16 * value + (unsigned)(isdigit(digit) ? digit - '0' : digit - 'a' + 10);
    }
    *byte = (char)value;
    *text = span_after(*text, 2);
    return true;
}

size_t decode_percents(struct hs_key path, char *decoded)
{
    size_t length = 0;
    while (path.length > 0) {
        struct hs_key rest = span_after(path, 1);
        if (path.bytes[0] != '%' || !take_hex_byte(&rest, &decoded[length])) {
            decoded[length] = path.bytes[0];
            rest = span_after(path, 1);
        }
        length++;
        path = rest;
    }
    return length;
}

/* Takes what follows a backslash, from text that is not empty. */
static char take_escaped(struct hs_key *text)
{
    static const char letters[] = "abfnrtv";
    char byte = text->bytes[0];
    *text = span_after(*text, 1);
    if (byte == 'x' && take_hex_byte(text, &byte))
        return byte;
    const char *letter = memchr(letters, byte, sizeof letters - 1);
    if (letter)
        byte = "\a\b\f\n\r\t\v"[letter - letters];
    return byte;
}

/* Takes "\uXXXX", and gives its value, or else more than a character can have. */
static uint32_t take_unit(struct hs_key *text)
{
    struct hs_key rest = *text;
    char bytes[2];
    if (!span_skip(&rest, "\\u") || !take_hex_byte(&rest, bytes) ||
        !take_hex_byte(&rest, bytes + 1))
        return UINT32_MAX;
    *text = rest;
    return (uint32_t)(uint8_t)bytes[0] << 8 | (uint8_t)bytes[1];
}

static char *write_utf8(char *out, uint32_t code)
{
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)((more ? 0xff80U >> more : 0) | code >> 6 * more);
    for (int i = more; i-- > 0;)
        *out++ = (char)(0x80 | (code >> 6 * i & 0x3f));
    return out;
}

bool take_string(struct hs_key *text, char quote, char *room, struct hs_key *value)
{
    if (text->length == 0 || text->bytes[0] != quote)
        return false;
    *text = span_after(*text, 1);
    for (char *end = room; text->length > 0 && text->bytes[0] != '\n';) {
        const char byte = text->bytes[0];
        const uint32_t unit = byte == '\\' ? take_unit(text) : UINT32_MAX;
        if (unit != UINT32_MAX) {
            end = write_utf8(end, unit >> 10 == 0x36
                                      ? 0x10000 + ((unit & 0x3ff) << 10 | (take_unit(text) & 0x3ff))
                                      : unit);
            continue;
        }
        *text = span_after(*text, 1);
        *value = (struct hs_key){room, (size_t)(end - room)};
        if (byte == quote)
            return true;
        *end++ = (char)(byte == '\\' && text->length > 0 ? take_escaped(text) : byte);
    }
    return false;
}
