/* Fitting text into a width, and writing it as a string that gnuplot takes for nothing else. */
#ifndef SIM_CHART_DRAW_TYPESET_H
#define SIM_CHART_DRAW_TYPESET_H

#include <stdio.h>

enum { MOST_TEXT_LINES = 3, LINE_BYTES = 800 };

/* In pixels. Bold type takes about BOLD times the room. */
#define BOLD 1.14
double text_pixels(const char *text, double size);

struct wrapped {
    char lines[MOST_TEXT_LINES][LINE_BYTES];
    size_t count;
    double width; /* of the widest line */
};

/*
 * Breaks text into at most `most_lines` lines, after a space or punctuation if it can. What is
 * still too wide loses its middle, since names often differ only at one end.
 */
struct wrapped wrap_text(const char *text, double size, double width, size_t most_lines);

/* The largest size, from `size` down to `least`, at which the text fits on one line. */
double size_to_fit(const char *text, double size, double least, double width);

/* Writes the text on one line, with spaces for control characters, and as valid UTF-8. */
void write_plain(FILE *out, const char *text);

/* The same in single quotes, within which gnuplot expands no escape, macro or command. */
void write_quoted(FILE *out, const char *text);

#endif
