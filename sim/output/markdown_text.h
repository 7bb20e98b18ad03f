/* Plain text inside a Markdown document, escaped so that it is shown as it was written. */
#ifndef SIM_OUTPUT_MARKDOWN_TEXT_H
#define SIM_OUTPUT_MARKDOWN_TEXT_H

#include <stdio.h>

#include "sim/output/terminal.h"

/* Writes text that is safe in a heading, a paragraph, a list item or a table cell. */
void write_markdown_text(FILE *out, const char *text);

/* Writes `markup` as it is, then the escaped text, and ends the line. */
void write_markdown_line(FILE *out, const char *markup, const char *text);

void write_markdown_grid(FILE *out, const struct grid *grid);

/* Writes an empty line and a fenced code block. `text` has no final line end. */
void write_markdown_code(FILE *out, const char *text);

/* Collects the lines that are written to `stream`, to become one code block. */
struct markdown_code {
    FILE *stream;
    char *text;
    size_t length;
};

bool markdown_code_open(struct markdown_code *code, struct hs_error *error);

/* Frees the lines, after writing them to `out` if they are `complete`. False if they are not. */
bool markdown_code_close(struct markdown_code *code, bool complete, FILE *out,
                         struct hs_error *error);

#endif
