/* Respells grouped numbers as plain ones, and takes their units off. */
#include "sim/base/figure.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "schemes/base/number.h"
#include "sim/base/array.h"

#define DIGITS "0123456789"

/* Whether the text is digits in groups of three with `mark` between, and perhaps decimals. */
static bool is_grouped_by(const char *text, const char *mark)
{
    const size_t lead = strspn(text, DIGITS);
    struct hs_key rest = span_of(text + lead);
    while (span_skip(&rest, mark)) {
        if (strspn(rest.bytes, DIGITS) != 3)
            return false;
        rest = span_after(rest, 3);
    }
    const bool has_groups = lead >= 1 && lead <= 3 && text[0] != '0' && rest.bytes > text + lead;
    if (span_skip(&rest, ".") || span_skip(&rest, ","))
        rest = span_after(rest, strspn(rest.bytes, DIGITS));
    return has_groups && rest.length == 0;
}

enum lone_mark respell(struct hs_key text, char delimiter, char plain[NUMBER_SIZE])
{
    static const char *const marks[] = {",", ".", " ", "'", u8"\u00a0", u8"\u202f", u8"\u2019"};
    char cell[NUMBER_SIZE] = "";
    text = text.length < NUMBER_SIZE ? trimmed(text) : span_of("");
    text.bytes = memcpy(cell, text.bytes, text.length);
    const char *thousands = NULL;
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        thousands = is_grouped_by(cell, marks[i]) ? marks[i] : thousands;
    const char *first = strpbrk(cell, ",.");
    const bool is_lone =
        thousands && first && *first == *thousands && strlen(first) == strlen(",000");
    if (is_lone && *first == (delimiter == ';' ? ',' : '.'))
        thousands = NULL;
    while (text.length > 0) {
        if (thousands && span_skip(&text, thousands))
            continue;
        *plain++ = (char)(text.bytes[0] == ',' ? '.' : text.bytes[0]);
        text = span_after(text, 1);
    }
    *plain = '\0';
    return !is_lone ? NO_LONE_MARK : thousands ? LONE_THOUSANDS : LONE_DECIMALS;
}

/* Drops the unit from the end of the text, and gives one of it. */
static struct figure take_unit(struct hs_key *text)
{
    const bool is_rate = span_skip_suffix(text, "/s") || span_skip_suffix(text, "/sec") ||
                         span_skip_suffix(text, "rps") || span_skip_suffix(text, "qps");
    const bool is_counted = span_skip_suffix(text, "req") || span_skip_suffix(text, "ops") ||
                            span_skip_suffix(text, "keys");
    const bool is_size = !is_rate && !is_counted &&
                         (span_skip_suffix(text, "bytes") || span_skip_suffix(text, "B") ||
                          span_skip_suffix(text, "b"));
    const bool is_binary = span_skip_suffix(text, "i");
    const char *prefixes = "KMGTP";
    const int last = text->length ? toupper((unsigned char)text->bytes[text->length - 1]) : 0;
    const char *prefix = last ? strchr(prefixes, last) : NULL;
    if (prefix && !is_size && text->bytes[text->length - 1] == 'm') /* minutes, or thousandths */
        prefix = NULL;
    text->length -= prefix != NULL;
    return (struct figure){prefix ? pow(is_binary ? 1024 : 1000, (double)(prefix - prefixes + 1))
                                  : 1,
                           is_rate                ? UNIT_PER_SECOND
                           : is_size || is_binary ? UNIT_BYTES
                                                  : UNIT_COUNT};
}

bool parse_figure(struct hs_key cell, char delimiter, struct figure *figure)
{
    uint64_t whole = 0;
    double number = 0;
    char plain[NUMBER_SIZE];
    if (span_number(cell, &whole)) {
        *figure = (struct figure){(double)whole, UNIT_COUNT};
        return true;
    }
    cell = trimmed(cell);
    *figure = take_unit(&cell);
    respell(cell, delimiter, plain);
    if (!hs_parse_number(plain, &number) || number < 0)
        return false;
    figure->value *= number;
    return true;
}
