/* Sentences and tables for a terminal. Control characters, which it would obey, become "?". */
#ifndef SIM_OUTPUT_TERMINAL_H
#define SIM_OUTPUT_TERMINAL_H

#include <stdio.h>

#include "schemes/base/error.h"

enum { MAX_COLUMNS = 64 };

/* A table of finished texts. */
struct grid {
    const char **cells; /* row by row, the headings first */
    size_t rows, columns;
    bool is_numeric[MAX_COLUMNS];
};

/* From COLUMNS, or else from the terminal. It is 0 for a pipe or a file. */
size_t terminal_width(FILE *out);

/* Whether the locale is UTF-8. If it is not, "×" is written as "x". */
bool terminal_has_symbols(void);

/* One paragraph after `lead`. On a terminal it is wrapped, and hangs under the lead. */
void write_prose(FILE *out, const char *lead, const char *text);
void print_prose(FILE *out, const char *lead, const char *format, ...) HS_PRINTF(3, 4);

/* Wraps first the headings and then the texts until the table fits `width`, unless that is 0. */
void write_grid(FILE *out, const struct grid *grid, size_t width);

/* The least width at which only headings wrap. */
size_t unwrapped_width(const struct grid *grid);

#endif
