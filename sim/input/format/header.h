/* Where a table starts, below any title, and what separates its cells. */
#ifndef SIM_INPUT_FORMAT_HEADER_H
#define SIM_INPUT_FORMAT_HEADER_H

#include "sim/input/format/sample.h"

struct header {
    bool found; /* by its headings; otherwise the rest is judged by the shape of the rows */
    size_t width;
    char delimiter;
    uint64_t lines_above;
    size_t titles;             /* those of them that are neither empty nor comments */
    size_t rows, rows_as_wide; /* in the sample, from the header on */
};

/* Keys often hold bars, so without a header those only separate cells if `tries_bars`. */
struct header find_header(const struct first_lines *sample, const struct headings *headings,
                          bool tries_bars);

/* Reads up to the header, and says so if that passes over a title. */
bool skip_to_header(struct source *source, const struct header *header, struct hs_error *error);

/* Whether the name says that the file is a table, compressed or not. */
bool is_table_file(const char *path);

#endif
