/*
 * Any structured list of nodes or keys, read as a table: first a row of headings, then the rows.
 * How a file writes its rows is its syntax. The readers of nodes and keys see only the cells.
 */
#ifndef SIM_INPUT_FORMAT_ROWS_H
#define SIM_INPUT_FORMAT_ROWS_H

#include "sim/input/format/sample.h"
#include "sim/input/format/table.h"

/* How well a file's first lines fit a format. */
enum fit {
    FIT_NO,
    FIT_MAYBE, /* it looks that way, but a plain list could too */
    FIT_YES,
};

struct rows;

/* The cells of one line. */
struct line_cells {
    struct hs_key cells[3];
    char *room; /* as long as the line, for a cell that has to be decoded or joined */
};

struct syntax {
    const char *description; /* for the user, as in "a table with aligned columns" */
    enum fit (*fit)(const struct syntax *self, const struct sample *sample,
                    const struct headings *headings);
    bool (*open)(struct rows *rows, struct hs_error *error); /* may be NULL */
    enum reading (*next)(struct rows *rows, struct hs_error *error);
    void (*close)(struct rows *rows); /* may be NULL */

    /* For a syntax with no header, in which every line has the same few cells. */
    const char *columns; /* their headings; * stands for the main one, and # for the number */
    bool (*split)(struct hs_key line,
                  struct line_cells *cells);        /* false for another kind of line */
    enum fit (*judge)(const struct sample *sample); /* if every line splits; or NULL */
    bool is_distinctive; /* so that a file is in doubt if most of its lines have the form */
};

/* Tables with a header. */
extern const struct syntax delimited_syntax, boxed_syntax, aligned_syntax, words_syntax, w3c_syntax;

/* Records with named fields. */
extern const struct syntax json_syntax, yaml_syntax, logfmt_syntax;

/* Set the fields down to `has_no_header` and zero the rest. */
struct rows {
    const struct syntax *syntax;
    struct source *source;
    struct headings headings;

    bool has_no_header; /* the first row is data, and the columns go by their numbers */

    struct table table;           /* holds the cells of the latest row */
    uint64_t count;               /* of the rows so far, the headings included */
    bool implies_headings;        /* the syntax supplies them, and the file does not have them */
    bool is_nested;               /* a heading is a path, such as metadata.name */
    bool is_ragged;               /* rows need not be as wide as the first */
    bool numbers_records;         /* the source's `line` counts the records of a document */
    uint64_t strays, first_stray; /* lines that were skipped, since they are not in the syntax */
    void *state;                  /* the syntax's own */
    struct hs_arena memory;
};

/* Close them also after a failure. */
bool rows_open(struct rows *rows, struct hs_error *error);
void rows_close(struct rows *rows);

/* Reads the next row that has any text in it. */
enum reading rows_next(struct rows *rows, struct hs_error *error);

/* Puts the file and the latest row's place in front of the error. It is always false. */
bool rows_blame(const struct rows *rows, struct hs_error *error);

/*
 * Of the row of headings, the column whose heading comes first in `list`, or NO_COLUMN. The column
 * `taken` is passed over. Failing a whole path, its last part may match.
 */
size_t rows_find(const struct rows *rows, const char *list, size_t taken);

/* The column that the user chose, by its heading or by its number from 1, or NO_COLUMN. */
size_t rows_find_named(const struct rows *rows, struct hs_key wanted);

/* Appends the first few cells of the latest row to a message, as in " 'id', 'size'". */
void rows_list_cells(const struct rows *rows, struct hs_error *message);

/* For syntaxes: the next line that is not blank, and not a comment if the table has such. */
enum reading rows_line(struct rows *rows, struct hs_key *line, struct hs_error *error);

/* For syntaxes: adds the first heading of `headings.main` to the row. */
void rows_add_main_heading(struct rows *rows);

/* For syntaxes: adds each word of the line to the row. */
void rows_add_words(struct rows *rows, struct hs_key line);

/* For syntaxes: completes the row to which cells have been added. */
enum reading rows_end(struct rows *rows, struct hs_error *error);

/* The last part of a path such as "metadata.labels.kubernetes.io/hostname", if it says enough. */
struct hs_key distinctive_end(struct hs_key path);

#endif
