/* Splits delimited text into cells, with libcsv for the lines that have quotes. */
#include "sim/input/format/table.h"

#include <stdlib.h>
#include <string.h>

static int is_row_end(unsigned char byte)
{
    return byte == '\n';
}

static int is_padding(unsigned char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r';
}

void table_open(struct table *table, struct source *source, char delimiter)
{
    *table = (struct table){.source = source};
    csv_init(&table->parser, CSV_STRICT | CSV_STRICT_FINI);
    table_set_delimiter(table, delimiter);
    csv_set_term_func(&table->parser, is_row_end);
    csv_set_space_func(&table->parser, is_padding);
}

void table_set_delimiter(struct table *table, char delimiter)
{
    table->delimiter = delimiter;
    csv_set_delim(&table->parser, (unsigned char)delimiter);
}

void table_close(struct table *table)
{
    csv_free(&table->parser);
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
    table->row_is_whole = false;
}

void table_add_cell(struct table *table, struct hs_key cell)
{
    const size_t length = cell.length;
    if (!make_room(table, length)) {
        table->out_of_memory = true;
        return;
    }
    if (length > 0)
        memcpy(table->text + table->text_length, cell.bytes, length);
    table->text_length += length;
    table->text[table->text_length++] = '\0';
    table->cells[table->cell_count++].length = length;
}

static void take_cell(void *bytes, size_t length, void *context)
{
    table_add_cell(context, (struct hs_key){bytes, length});
}

static void take_row(int terminator, void *context)
{
    (void)terminator;
    struct table *table = context;
    const char *text = table->text;
    for (size_t i = 0; i < table->cell_count; i++) {
        table->cells[i].bytes = text;
        text += table->cells[i].length + 1;
    }
    table->row_is_whole = table->text_length > table->cell_count;
    if (!table->row_is_whole)
        table->cell_count = table->text_length = 0;
}

/* The line goes in with its own line end, which matters within quotes. */
static bool feed(struct table *table, struct hs_key line)
{
    struct csv_parser *parser = &table->parser;
    const size_t size = table->source->line_bytes;
    return csv_parse(parser, line.bytes, size, take_cell, take_row, table) == size &&
           (table->source->line_end == '\n' ||
            csv_parse(parser, "\n", 1, take_cell, take_row, table) == 1);
}

bool table_end_row(struct table *table, struct hs_error *error)
{
    take_row('\n', table);
    return !table->out_of_memory || hs_out_of_memory(error);
}

/* Does what feed() would, only much faster, for a line that starts a row and has no quotes. */
static bool split_plain_line(struct table *table, struct hs_key line)
{
    if (table->source->line_end != '\n' || memchr(line.bytes, '"', line.length))
        return false;
    const char *end = line.bytes + line.length;
    for (const char *next = line.bytes; next <= end; next++) {
        const char *first = next;
        while (next < end && *next != table->delimiter)
            next++;
        const char *last = next;
        while (first < last && is_padding((unsigned char)*first))
            first++;
        while (first < last && is_padding((unsigned char)last[-1]))
            last--;
        table_add_cell(table, (struct hs_key){first, (size_t)(last - first)});
    }
    take_row('\n', table);
    return true;
}

static bool explain_failure(struct table *table, uint64_t line, struct hs_error *error)
{
    if (table->out_of_memory || csv_error(&table->parser) == CSV_ENOMEM)
        return hs_out_of_memory(error);
    return hs_reject(error,
                     "%s:%" PRIu64 ": a quote is out of place or never closed; a cell with quotes "
                     "in it is written like \"a \"\"b\"\" c\"",
                     table->source->name, line);
}

static bool is_comment(const struct table *table, struct hs_key line)
{
    line = table->has_comments ? trimmed(line) : (struct hs_key){"", 0};
    return span_skip(&line, "#");
}

enum reading table_row(struct table *table, struct hs_error *error)
{
    table_start_row(table);
    uint64_t first_line = 0;
    size_t size = 0; /* of a row that goes on within quotes */
    bool quoted = false;
    for (enum reading reading = READ_ITEM; !table->row_is_whole;) {
        struct hs_key line;
        if (reading == READ_END)
            return READ_END;
        reading = source_line(table->source, &line, error);
        if (reading == READ_FAILED)
            return READ_FAILED;
        if (!quoted && is_comment(table, line))
            continue;
        first_line = quoted ? first_line : table->source->line;
        size = quoted ? size + table->source->line_bytes : 0;
        const bool parsed = reading == READ_END
                                ? csv_fini(&table->parser, take_cell, take_row, table) == 0
                                : (!quoted && split_plain_line(table, line)) || feed(table, line);
        if (!parsed || table->out_of_memory || size > MAX_LINE) {
            explain_failure(table, first_line, error);
            return READ_FAILED;
        }
        for (size_t i = 0; !table->row_is_whole && i < line.length; i++)
            quoted ^= line.bytes[i] == '"';
    }
    return READ_ITEM;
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

bool table_column(const struct table *table, const char *name, size_t *column,
                  struct hs_error *error)
{
    *column = table_find(table, name);
    for (size_t i = table->cell_count; i-- > 0 && i > *column;)
        if (span_is(trimmed(table->cells[i]), name))
            return hs_reject(error, "the header has the column '%.100s' twice", name);
    return true;
}

bool table_check_width(const struct table *table, size_t width, struct hs_error *error)
{
    for (size_t i = width; i < table->cell_count; i++)
        if (table->cells[i].length > 0)
            return hs_reject(error,
                             "the row has more cells than the first row's %zu; put quotes round a "
                             "cell that holds the delimiter",
                             width);
    return true;
}

void warn_of_total(const struct table *table, size_t column)
{
    const char *text = table_cell(table, column);
    if (strcmp(text, "Total") == 0 || strcmp(text, "TOTAL") == 0 ||
        strcmp(text, "Grand Total") == 0)
        source_doubt(table->source, table->source->line,
                     "'%s' is read like any other row; remove it if it is a sum", text);
}
