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

/* What a syntax is recognised by. */
struct fit_request {
    const struct syntax *syntax;
    const struct headings *headings;
    const struct first_lines *sample;
    struct first_lines lines; /* the same without blank lines and comments */
};

/* The cells of one line. One that closes the list has the form, and no cells. */
struct line_cells {
    struct hs_key cells[3];
    char *room; /* as long as the line, for a cell that has to be decoded or joined */
};

struct syntax {
    const char *description; /* for the user, as in "a table with aligned columns" */
    enum fit (*fit)(const struct fit_request *file);
    bool (*open)(struct rows *rows, struct hs_error *error); /* may be NULL */
    enum reading (*next)(struct rows *rows, struct hs_error *error);
    void (*close)(struct rows *rows); /* may be NULL */

    /* For a syntax with no header, in which every line has the same few cells. */
    const char *columns; /* their headings; * stands for the main one, and # for the number */
    bool (*split)(struct hs_key line,
                  struct line_cells *cells);             /* false for another kind of line */
    enum fit (*judge)(const struct first_lines *sample); /* if every line splits; or NULL */
    bool is_distinctive; /* so that a file is in doubt if most of its lines have the form */
};

/* Tables with a header. */
extern const struct syntax delimited_syntax, boxed_syntax, aligned_syntax, words_syntax, w3c_syntax;

/* Records with named fields. */
extern const struct syntax json_syntax, yaml_syntax, logfmt_syntax;

/* For a syntax whose `open` makes a tree of the file, and hands it to open_document(). */
#define DOCUMENT_SYNTAX(name, what, fit, open) \
    const struct syntax name = {what, fit, open, next_record, .close = close_records}

struct setting;
bool open_document(struct rows *rows, const struct setting *root, struct hs_error *error);
enum reading next_record(struct rows *rows, struct hs_error *error);
void close_records(struct rows *rows);

/* What a column is used for, and what its first cells were like. */
struct surveyed_column {
    const char *heading, *role; /* the role is a plural, such as "weights", or NULL */
    size_t filled, numbers, words, states, distinct;
    uint64_t values[5];                /* the hashes of the first distinct cells */
    double latest, sum;                /* its latest number, and the sum of those above */
    uint64_t terms, step, latest_line; /* `step` divides them all, in thousandths */
};

/* Set the fields down to `has_no_header` and zero the rest. */
struct rows {
    const struct syntax *syntax;
    struct source *source;
    struct headings headings;

    bool has_no_header; /* the first row is data, and the columns go by their numbers */

    struct table table;    /* holds the cells of the latest row */
    uint64_t count;        /* of the rows so far, the headings included */
    bool implies_headings; /* the syntax supplies them, and the file does not have them */
    bool is_nested;        /* a heading is a path, such as metadata.name */
    bool is_ragged;        /* rows need not be as wide as the first */
    bool has_patterns;     /* names may have ranges and come again, as in an inventory */
    bool is_dump; /* for the reader to set: a log, or all that a program knows of each entry */
    struct surveyed_column *columns; /* from the first row on */
    size_t width, surveyed;
    size_t label_column, number_column; /* for the reader to set: names, and weights or counts */
    unsigned label_kinds[2]; /* of characters, as bits: in the labels above, and in the latest */
    uint64_t first_line, latest_line;
    uint64_t strays, first_stray; /* lines that were skipped, since they are not in the syntax */
    void *state;                  /* the syntax's own */
    struct hs_arena memory;
};

/* Close them also after a failure. */
bool rows_open(struct rows *rows, struct hs_error *error);
void rows_close(struct rows *rows);

/* Reads the next row that has any text in it. */
enum reading rows_next(struct rows *rows, struct hs_error *error);

/* A cell of the latest row, trimmed. It is empty for NO_COLUMN. */
struct hs_key rows_cell(const struct rows *rows, size_t column);

/*
 * Of the row of headings, the column whose heading comes first in `list`, or NO_COLUMN. Columns
 * in use are passed over. Failing a whole path, its last part may match.
 */
size_t rows_find(const struct rows *rows, const char *list);

/* The column that the user chose, by its heading or by its number from 1, or NO_COLUMN. */
size_t rows_find_named(const struct rows *rows, struct hs_key wanted);

/* Refuses a table in which another column has the same heading as this one, which may be none. */
bool rows_check_single(const struct rows *rows, size_t column, struct hs_error *error);

/* Says that the column `wanted` is missing, what the first row has, and `advice`. Always false. */
bool rows_reject_missing(const struct rows *rows, const char *wanted, const char *advice,
                         struct hs_error *error);

/* Gives the column, which may be NO_COLUMN, its role, and returns it. */
size_t rows_use(struct rows *rows, const char *role, size_t column);

/* For messages: "'weight'" or "column 2"; and the syntax with the columns used and ignored. */
struct shown_text column_name(const struct rows *rows, size_t column);
void describe_columns(const struct rows *rows, struct hs_error *account);

/*
 * Call the first for every row of data, and skip a row that it finds labelled as the sum of those
 * above. Call the second for those rows that take keys. The third then doubts a last row that is a
 * sum, and unused columns that may matter; `remedy` says how to have one used.
 */
bool is_total_row(struct rows *rows);
void survey_row(struct rows *rows);
void doubt_columns(const struct rows *rows, const char *remedy);

/* For syntaxes: the next line that is not blank, and not a comment if the table has such. */
enum reading rows_line(struct rows *rows, struct hs_key *line, struct hs_error *error);

/* For syntaxes: adds the first heading of `headings.main` to the row. */
void rows_add_main_heading(struct rows *rows);

/* For syntaxes: adds each word of the line to the row. */
void rows_add_words(struct rows *rows, struct hs_key line);

/* For syntaxes: completes the row to which cells have been added. */
#define rows_end(rows, error) (table_end_row(&(rows)->table, error) ? READ_ITEM : READ_FAILED)

/* The last part of a path such as "metadata.labels.kubernetes.io/hostname", if it says enough. */
struct hs_key distinctive_end(struct hs_key path);

extern const struct syntax quoted_syntax, bullet_syntax;

/* Defines the syntax of a form. After its `split` function may come further fields, by name. */
#define LINE_FORM(name, what, headings, ...)            \
    const struct syntax name = {.description = what,    \
                                .fit = fit_lines,       \
                                .next = next_form_line, \
                                .columns = headings,    \
                                .split = __VA_ARGS__}

enum fit fit_lines(const struct fit_request *file);
enum reading next_form_line(struct rows *rows, struct hs_error *error);

/* Takes the last word, which must be a number, and leaves the text before its delimiter. */
bool cut_last_number(struct hs_key *line, const char *delimiters, struct hs_key *number);

/* Drops a first word that is a number with `mark` after it, such as "12)". */
bool skip_index(struct hs_key *line, char mark);

/* Whether the lines differ without their last numbers. "user 1" and "user 2" do not. */
bool has_distinct_stems(const struct first_lines *sample);

/* Doubts a numbered list in which every second entry is a number, as with Redis's WITHSCORES. */
enum fit judge_numbered(const struct first_lines *sample);

#endif
