/* Splits delimited text into cells, which may be quoted as in RFC 4180, and reads their numbers. */

#include "schemes/base/number.h"

#include "sim/input/format/table_number.h"

#include <stdlib.h>
#include <string.h>

#include "sim/input/format/words.h"

void table_open(struct table *table, struct source *source, char delimiter)
{
    *table = (struct table){.source = source, .delimiter = delimiter};
}

void table_close(struct table *table)
{
    free(table->cells);
    free(table->text);
}

static bool make_room(struct table *table, size_t length)
{
    if (table->cell_count == table->cell_capacity) {
        struct hs_key *cells = realloc(table->cells, (2 * table->cell_count + 8) * sizeof *cells);
        if (!cells)
            return false;
        table->cells = cells;
        table->cell_capacity = 2 * table->cell_count + 8;
    }
    const size_t needed = table->text_length + length + 1;
    if (needed > table->text_capacity) {
        char *text = realloc(table->text, 2 * needed);
        if (!text)
            return false;
        table->text = text;
        table->text_capacity = 2 * needed;
    }
    return true;
}

void table_start_row(struct table *table)
{
    table->cell_count = table->text_length = 0;
}

void table_add_cell(struct table *table, struct hs_key cell)
{
    table->out_of_memory |= !make_room(table, cell.length);
    if (table->out_of_memory)
        return;
    if (cell.length > 0)
        memcpy(table->text + table->text_length, cell.bytes, cell.length);
    table->text_length += cell.length;
    table->text[table->text_length++] = '\0';
    table->cells[table->cell_count++].length = cell.length;
}

void table_extend_cell(struct table *table, struct hs_key more)
{
    if (table->out_of_memory)
        return;
    const size_t length = table->cells[--table->cell_count].length;
    table->text_length--;
    table_add_cell(table, more);
    table->cells[table->cell_count - !table->out_of_memory].length += length;
}

bool table_end_row(struct table *table, struct hs_error *error)
{
    if (table->out_of_memory)
        return hs_out_of_memory(error);
    const char *text = table->text;
    for (size_t i = 0; i < table->cell_count; i++) {
        table->cells[i].bytes = text;
        text += table->cells[i].length + 1;
    }
    if (table->text_length == table->cell_count)
        table_start_row(table);
    return true;
}

static bool is_padding(const struct table *table, char byte)
{
    return (byte == ' ' || byte == '\t' || byte == '\r') && byte != table->delimiter;
}

/* Goes on from the opening quote to the closing one, over several lines if need be. */
static enum reading read_quoted(struct table *table, struct hs_key *line, const char **line_end,
                                struct hs_error *error)
{
    table_add_cell(table, span_of(""));
    enum reading reading = READ_ITEM;
    while (reading == READ_ITEM && table->text_length <= MAX_LINE) {
        if (!span_has(*line, '"')) {
            table_extend_cell(table,
                              (struct hs_key){line->bytes, (size_t)(*line_end - line->bytes)});
            reading = source_line(table->source, line, error);
            *line_end = reading == READ_ITEM ? line->bytes + table->source->line_bytes : NULL;
            continue;
        }
        table_extend_cell(table, span_cut(line, '"'));
        if (!span_skip(line, "\""))
            return READ_ITEM;
        table_extend_cell(table, span_of("\""));
    }
    return reading == READ_FAILED ? READ_FAILED : READ_END;
}

static bool split_row(struct table *table, struct hs_key line, struct hs_error *error)
{
    const uint64_t first_line = table->source->line;
    const char *line_end = line.bytes + table->source->line_bytes;
    for (bool has_more = true; has_more;) {
        while (line.length > 0 && is_padding(table, line.bytes[0]))
            line = span_after(line, 1);
        const bool is_quoted = line.length > 0 && line.bytes[0] == '"';
        line = span_after(line, is_quoted);
        const enum reading reading =
            is_quoted ? read_quoted(table, &line, &line_end, error) : READ_ITEM;
        if (reading == READ_FAILED)
            return false;
        const size_t left = line.length;
        struct hs_key cell = span_cut(&line, table->delimiter);
        has_more = cell.length < left;
        while (cell.length > 0 && is_padding(table, cell.bytes[cell.length - 1]))
            cell.length--;
        if (reading == READ_END || (is_quoted ? cell.length > 0 : span_has(cell, '"')))
            return hs_reject(error,
                             "%s:%" PRIu64
                             ": a quote is out of place or never closed; a cell with quotes "
                             "in it is written like \"a \"\"b\"\" c\"",
                             table->source->name, first_line);
        if (!is_quoted)
            table_add_cell(table, cell);
    }
    return table_end_row(table, error);
}

enum reading table_row(struct table *table, struct hs_error *error)
{
    struct hs_key line;
    enum reading reading = READ_ITEM;
    table_start_row(table);
    while (table->cell_count == 0 &&
           (reading = source_line(table->source, &line, error)) == READ_ITEM)
        if (!(table->has_comments && is_blank_or_comment(line)) && !split_row(table, line, error))
            return READ_FAILED;
    return reading;
}

size_t table_find(const struct table *table, const char *name)
{
    for (size_t i = 0; i < table->cell_count; i++)
        if (span_is(trimmed(table->cells[i]), name))
            return i;
    return NO_COLUMN;
}

const char *table_cell(const struct table *table, size_t column)
{
    return column < table->cell_count ? table->cells[column].bytes : "";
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

bool table_figure(const struct table *table, size_t column, const char *what, struct figure *figure,
                  struct hs_error *error)
{
    const struct hs_key cell = span_of(table_cell(table, column));
    return (parse_figure(cell, table->delimiter, figure) && figure->value <= 1e19) ||
           hs_reject(error, "the %s must be a number such as 1200, 4TB or 3000/s, not '%s'", what,
                     shown(cell).text);
}
