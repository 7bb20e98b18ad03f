/* Reads the numbers in a table's cells, and refuses those that could be read two ways. */
#include "sim/input/format/table_number.h"

#include <string.h>

#include "schemes/base/number.h"
#include "sim/base/array.h"
#include "sim/input/format/words.h"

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

bool table_figure(const struct table *table, size_t column, const char *what, struct figure *figure,
                  struct hs_error *error)
{
    const struct hs_key cell = span_of(table_cell(table, column));
    return (parse_figure(cell, table->delimiter, figure) && figure->value <= 1e19) ||
           hs_reject(error, "the %s must be a number such as 1200, 4TB or 3000/s, not '%s'", what,
                     shown(cell).text);
}
