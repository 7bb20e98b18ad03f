/* Lists in which every line has the same fixed form, such as the output of `uniq -c`. */
#ifndef SIM_INPUT_FORMAT_LINE_FORMS_H
#define SIM_INPUT_FORMAT_LINE_FORMS_H

#include "sim/input/format/rows.h"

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
