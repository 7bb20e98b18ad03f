/* Rows of text and numbers, written as CSV, JSON, Markdown or a table for the terminal. */
#ifndef SIM_OUTPUT_TABLE_WRITER_H
#define SIM_OUTPUT_TABLE_WRITER_H

#include <stdint.h>
#include <stdio.h>

#include "schemes/base/arena.h"
#include "sim/base/quantity.h"
#include "sim/output/terminal.h"

enum format { FORMAT_TABLE, FORMAT_CSV, FORMAT_JSON, FORMAT_MARKDOWN };
extern const char *const format_names[];

/* Whether people read the format, so that it has rounded numbers and may have text around it. */
static inline bool is_for_people(enum format format)
{
    return format == FORMAT_TABLE || format == FORMAT_MARKDOWN;
}

/* Set `out` and `format`, zero the rest, and name the columns. A row ends with its last cell. */
struct table_writer {
    FILE *out;
    enum format format;

    const char *columns[MAX_COLUMNS];
    size_t column_count;
    uint64_t cell_count;
    size_t column;  /* of the next cell */
    char line[256]; /* what is not yet written of a CSV row; one write a row is much faster */
    size_t line_length;
    uint64_t csv_bytes; /* written so far, leaving out the header and any quotes */
    bool numeric[MAX_COLUMNS];
    struct grid grid; /* in formats for people, kept until the widths are known */
    struct hs_arena memory;
    struct hs_error error;
    bool failed;
};

/* These add one column, or a list of them that ends with NULL. */
void table_writer_column(struct table_writer *writer, const char *name);
void table_writer_columns(struct table_writer *writer, const char *const *names);

/* In CSV, text that a spreadsheet would take for a formula gets an apostrophe in front. */
void table_writer_text(struct table_writer *writer, const char *text);
void table_writer_count(struct table_writer *writer, uint64_t count);

/* NAN leaves the cell empty. People get a quantity's unit, and all the digits of a whole count. */
void table_writer_quantity(struct table_writer *writer, enum quantity_unit unit, double value);
void table_writer_number(struct table_writer *writer, double number);
void table_writer_fraction(struct table_writer *writer, double fraction);

/* Writes what is left. Whether the stream took it all is for its owner to check. */
bool table_writer_finish(struct table_writer *writer, struct hs_error *error);

/* A JSON string. A byte that is no UTF-8 stands for the character of that number. */
void write_json_text(FILE *out, const char *text);

/* One CSV cell, exactly as given. */
void write_csv_cell(FILE *out, const char *bytes, size_t length);

/* The text of a CSV cell, without the apostrophe that table_writer_text() may have put in front. */
const char *unguarded(const char *cell);

#endif
