/* Respells a spreadsheet's numbers as plain ones, and refuses those that could be read two ways. */
#include "sim/input/format/table_number.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "schemes/base/number.h"
#include "sim/base/array.h"
#include "sim/input/format/words.h"

enum { NUMBER_SIZE = 64 };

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

/* How "1,500" and "1.500" are taken. */
enum lone_mark { NO_LONE_MARK, LONE_DECIMALS, LONE_THOUSANDS };

/* Writes the text as hs_parse_number() takes it. */
static enum lone_mark respell(struct hs_key text, char delimiter, char plain[NUMBER_SIZE])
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

/* The cell for hs_parse_number(), or as it is if that will not do. NULL is an error. */
static const char *plain_cell(const struct table *table, size_t column, const char *what,
                              enum lone_mark refused, char plain[NUMBER_SIZE],
                              struct hs_error *error)
{
    const char *text = table_cell(table, column);
    const size_t lead = strcspn(text, ",.");
    if (!text[strspn(text, DIGITS)])
        return text;
    if (respell(span_of(text), table->delimiter, plain) != refused)
        return hs_parse_number(plain, &(double){0}) ? plain : text;
    hs_error_set(error, HS_ERROR_INPUT,
                 "the %s '%s' is ambiguous, since '%c' may mark thousands or decimals; write "
                 "%.*s%s, or another number of decimals",
                 what, text, text[lead], (int)lead, text, text + lead + 1);
    return NULL;
}

bool table_real(const struct table *table, size_t column, const char *what, double min, double max,
                double *value, struct hs_error *error)
{
    char plain[NUMBER_SIZE];
    const char *text = plain_cell(table, column, what, LONE_THOUSANDS, plain, error);
    return text && hs_read_real(what, text, min, max, value, error);
}

bool table_count(const struct table *table, size_t column, const char *what, uint64_t min,
                 uint64_t max, uint64_t *value, struct hs_error *error)
{
    char plain[NUMBER_SIZE];
    const char *text = plain_cell(table, column, what, LONE_DECIMALS, plain, error);
    return text && hs_read_count(what, text, min, max, value, error);
}

bool is_ambiguous(struct hs_key cell, char delimiter)
{
    return respell(cell, delimiter, (char[NUMBER_SIZE]){0}) == LONE_DECIMALS;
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
    const char *prefix =
        text->length ? memchr(prefixes, toupper((unsigned char)text->bytes[text->length - 1]),
                              strlen(prefixes))
                     : NULL;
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

bool table_figure(const struct table *table, size_t column, const char *what, struct figure *figure,
                  struct hs_error *error)
{
    const struct hs_key cell = span_of(table_cell(table, column));
    return (parse_figure(cell, table->delimiter, figure) && figure->value <= 1e19) ||
           hs_reject(error, "the %s must be a number such as 1200, 4TB or 3000/s, not '%s'", what,
                     shown(cell).text);
}
