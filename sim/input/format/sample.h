/* The first lines of a file, by which its format is recognised, and a table's header in them. */
#ifndef SIM_INPUT_FORMAT_SAMPLE_H
#define SIM_INPUT_FORMAT_SAMPLE_H

#include "sim/base/text.h"
#include "sim/input/format/source.h"
#include "sim/input/format/words.h"

enum { SAMPLED_LINES = 200 };

/*
 * Lists of headings are in lower case, between spaces, the likeliest first. They leave out the
 * spaces and punctuation that files differ in: "privateip" stands for "Private IP" and
 * "private_ip".
 */
struct headings {
    const char *main;        /* of the column that a table must have: the names, or the keys */
    const char *others;      /* of further columns that are read */
    const char *named;       /* the user's own choice, as typed, which replaces `main`; or NULL */
    const char *number;      /* the heading for a number that stands beside each name or key */
    const char *member;      /* the user's choice among the lists of a document, or NULL */
    const char *member_flag; /* how the user makes that choice, for messages */

    /* Words by which a heading that is not known surely bears on the answer, or surely does not. */
    const char *bearing, *harmless;
    const char *states; /* the known words for them, or NULL if entries have none */
};

/* The heading's place in the list, from 1, or 0 if it is not there. */
size_t heading_rank(struct hs_key heading, const char *list);

/* The first of the main headings. */
struct short_text main_heading(const struct headings *headings);

bool is_main_heading(struct hs_key heading, const struct headings *headings);
bool is_known_heading(struct hs_key heading, const struct headings *headings);

/* The lines are valid until the source is next read or peeked at. */
struct first_lines {
    struct hs_key lines[SAMPLED_LINES]; /* without their line ends */
    size_t count;
    struct hs_key text; /* all that was peeked at, which may end within a line */
    const char *file;
};

/* Looks at the first lines without using them up. */
bool take_sample(struct first_lines *sample, struct source *source, struct hs_error *error);

/* Drops the lines that are blank or start with #. */
void drop_comments(struct first_lines *sample);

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

/* Whether the name says that the file is a table, compressed or not. */
bool is_table_file(const char *path);

#endif
