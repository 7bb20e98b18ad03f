/* The four formats of a table. CSV is the fast path, since result files have millions of rows. */
#include "sim/output/table_writer.h"

#include <csv.h>
#include <math.h>
#include <string.h>

#include "schemes/base/number.h"
#include "sim/base/array.h"
#include "sim/base/quantity.h"
#include "sim/output/markdown_text.h"
#include "sim/output/nine_digits.h"

enum { NUMBER_SIZE = 32 };

const char *const format_names[] = {"table", "csv", "json", "markdown", NULL};

void table_writer_column(struct table_writer *writer, const char *name)
{
    writer->columns[writer->column_count++] = name;
}

void table_writer_columns(struct table_writer *writer, const char *const *names)
{
    for (; *names; names++)
        table_writer_column(writer, *names);
}

static bool needs_quotes(const char *bytes, size_t length)
{
    bool quoted = length > 0 && (bytes[0] == ' ' || bytes[length - 1] == ' ');
    for (size_t i = 0; i < length; i++)
        quoted |= bytes[i] == ',' || bytes[i] == '"' || (unsigned char)bytes[i] < ' ';
    return quoted;
}

void write_csv_cell(FILE *out, const char *bytes, size_t length)
{
    if (needs_quotes(bytes, length))
        csv_fwrite(out, bytes, length);
    else
        fwrite(bytes, 1, length, out);
}

/*
 * Whether a spreadsheet would take the text for a formula, so that it needs an apostrophe in front.
 * Text that has apostrophes before a formula gets one more, so that unguarded() can always take
 * exactly one away.
 */
static bool needs_guard(const char *text)
{
    while (*text == '\'')
        text++;
    return *text == '=' || *text == '+' || *text == '-' || *text == '@' || *text == '\t' ||
           *text == '\r';
}

const char *unguarded(const char *cell)
{
    return cell[0] == '\'' && needs_guard(cell) ? cell + 1 : cell;
}

void write_json_text(FILE *out, const char *text)
{
    fputc('"', out);
    while (*text) {
        const size_t length = utf8_length(text);
        if (length == 0 || (unsigned char)*text < ' ')
            fprintf(out, "\\u%04x", (unsigned char)*text);
        else
            fprintf(out, "%s%.*s", *text == '"' || *text == '\\' ? "\\" : "", (int)length, text);
        text += length ? length : 1;
    }
    fputc('"', out);
}

static void write_csv_header(const struct table_writer *writer)
{
    for (size_t i = 0; i < writer->column_count; i++) {
        write_csv_cell(writer->out, writer->columns[i], strlen(writer->columns[i]));
        fputc(i + 1 < writer->column_count ? ',' : '\n', writer->out);
    }
}

static void flush_line(struct table_writer *writer)
{
    fwrite(writer->line, 1, writer->line_length, writer->out);
    writer->csv_bytes += writer->line_length;
    writer->line_length = 0;
}

/* Returns where the next CSV cell goes, with room for `size` bytes, which must fit in a line. */
static inline char *start_csv_cell(struct table_writer *writer, size_t size)
{
    if (writer->cell_count == 0)
        write_csv_header(writer);
    if (writer->line_length + size > sizeof writer->line)
        flush_line(writer);
    return writer->line + writer->line_length;
}

static inline void next_cell(struct table_writer *writer)
{
    writer->cell_count++;
    writer->column = writer->column + 1 < writer->column_count ? writer->column + 1 : 0;
}

static inline void end_csv_cell(struct table_writer *writer, size_t length)
{
    next_cell(writer);
    writer->line_length += length;
    writer->line[writer->line_length++] = writer->column > 0 ? ',' : '\n';
    if (writer->column == 0)
        flush_line(writer);
}

static void put_csv_text(struct table_writer *writer, const char *text)
{
    const size_t length = strlen(text);
    if (length < sizeof writer->line && !needs_quotes(text, length)) {
        memcpy(start_csv_cell(writer, length + 1), text, length + 1);
        end_csv_cell(writer, length);
        return;
    }
    start_csv_cell(writer, sizeof writer->line);
    write_csv_cell(writer->out, text, length);
    writer->csv_bytes += length;
    end_csv_cell(writer, 0);
}

static void put_json(struct table_writer *writer, size_t column, const char *text, bool numeric)
{
    const char *row_start = writer->cell_count == 0 ? "[\n  {" : "},\n  {";
    fputs(column == 0 ? row_start : ", ", writer->out);
    write_json_text(writer->out, writer->columns[column]);
    fputs(": ", writer->out);
    if (numeric)
        fputs(*text ? text : "null", writer->out);
    else
        write_json_text(writer->out, text);
}

static bool keep_for_table(struct table_writer *writer, size_t index, const char *text)
{
    const char *kept = hs_arena_printf(&writer->memory, &writer->error, "%s", text);
    writer->grid.cells =
        array_extend(&writer->memory, writer->grid.cells, index, sizeof(char *), &writer->error);
    if (kept && writer->grid.cells)
        writer->grid.cells[index] = kept;
    return kept && writer->grid.cells;
}

/* The headings are the grid's first row. */
static bool start_grid(struct table_writer *writer)
{
    for (size_t i = 0; writer->cell_count == 0 && i < writer->column_count; i++)
        if (!keep_for_table(writer, i, writer->columns[i]))
            return false;
    return true;
}

static void put(struct table_writer *writer, const char *text, bool numeric)
{
    writer->failed |= !text;
    if (writer->failed)
        return;
    if (writer->format == FORMAT_CSV) {
        put_csv_text(writer, text);
        return;
    }
    writer->numeric[writer->column] |= numeric;
    if (writer->format == FORMAT_JSON)
        put_json(writer, writer->column, text, numeric);
    else
        writer->failed =
            !start_grid(writer) ||
            !keep_for_table(writer, writer->column_count + (size_t)writer->cell_count, text);
    next_cell(writer);
}

void table_writer_text(struct table_writer *writer, const char *text)
{
    if (writer->format != FORMAT_CSV || !needs_guard(text)) {
        put(writer, text, false);
        return;
    }
    struct hs_arena scratch = {0};
    put(writer, hs_arena_printf(&scratch, &writer->error, "'%s", text), false);
    hs_arena_free(&scratch);
}

void table_writer_count(struct table_writer *writer, uint64_t count)
{
    if (writer->format == FORMAT_CSV) {
        end_csv_cell(writer, hs_format_decimal(count, start_csv_cell(writer, NUMBER_SIZE)));
        return;
    }
    struct short_text digits = {""};
    if (is_for_people(writer->format))
        digits = grouped(count);
    else
        hs_format_decimal(count, digits.text);
    put(writer, digits.text, true);
}

void table_writer_number(struct table_writer *writer, double number)
{
    if (number >= 0 && number < 0x1p53 && number == (double)(int64_t)number) {
        table_writer_count(writer, (uint64_t)number);
        return;
    }
    if (writer->format == FORMAT_CSV) {
        char *cell = start_csv_cell(writer, NUMBER_SIZE);
        end_csv_cell(writer, isfinite(number) ? format_nine_digits(number, cell) : 0);
        return;
    }
    char text[NUMBER_SIZE] = "";
    if (isfinite(number))
        format_nine_digits(number, text);
    put(writer,
        is_for_people(writer->format) && *text ? format_quantity(UNIT_COUNT, number).text : text,
        true);
}

void table_writer_quantity(struct table_writer *writer, enum quantity_unit unit, double value)
{
    if (is_for_people(writer->format) && isfinite(value) && unit != UNIT_COUNT)
        put(writer, format_quantity(unit, value).text, true);
    else
        table_writer_number(writer, value);
}

void table_writer_fraction(struct table_writer *writer, double fraction)
{
    table_writer_quantity(writer, UNIT_FRACTION, fraction);
}

bool table_writer_finish(struct table_writer *writer, struct hs_error *error)
{
    writer->failed = writer->failed || (is_for_people(writer->format) && !start_grid(writer));
    memcpy(writer->grid.is_numeric, writer->numeric, sizeof writer->numeric);
    writer->grid.columns = writer->column_count;
    writer->grid.rows =
        1 + (writer->column_count ? (size_t)writer->cell_count / writer->column_count : 0);
    if (writer->failed)
        *error = writer->error;
    else if (writer->format == FORMAT_TABLE)
        write_grid(writer->out, &writer->grid, terminal_width(writer->out));
    else if (writer->format == FORMAT_MARKDOWN)
        write_markdown_grid(writer->out, &writer->grid);
    else if (writer->format == FORMAT_JSON)
        fputs(writer->cell_count ? "}\n]\n" : "[]\n", writer->out);
    else if (writer->cell_count == 0)
        write_csv_header(writer);
    hs_arena_free(&writer->memory);
    return !writer->failed;
}
