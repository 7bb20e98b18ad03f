/* Chooses among the formats of a kind of file by the file's first lines. */
#ifndef SIM_INPUT_FORMAT_RECOGNISE_H
#define SIM_INPUT_FORMAT_RECOGNISE_H

#include "sim/input/format/rows.h"

/* A syntax under the name by which users ask for it. */
struct named_syntax {
    const char *name, *other_names; /* those between spaces */
    const struct syntax *syntax;
    const char *flags;  /* that read a file in this syntax, if its name alone is not enough */
    bool is_never_sure; /* it may fit a plain list of this kind of file, however well it fits */
    const struct key_format *reader; /* for keys that are no rows, in place of a syntax */
};

struct recognition {
    const struct named_syntax *sure;   /* the first that fits, or NULL */
    const struct named_syntax *likely; /* failing that, the first that may fit, or NULL */
    bool starts_with_heading;          /* the first line is the main heading, and nothing else */
};

/* The table ends with a row that has no name. The most distinctive syntaxes come first. */
struct recognition recognise_syntax(const struct named_syntax *table,
                                    const struct first_lines *sample,
                                    const struct headings *headings);

/* For a file that is about to be read as a list of this `kind`, "node" or "key". */
void doubt_list(const struct source *source, const struct named_syntax *likely, const char *kind);

/* `what` is "node format" or "key format". NULL is an error. */
const struct named_syntax *find_syntax(const struct named_syntax *table, const char *what,
                                       const char *name, struct hs_error *error);

/*
 * Whether the first of these names or keys is unlike all the others in a way that headings are: a
 * word above addresses or numbers, capitals, a label such as "user_id", or a sentence.
 */
bool looks_like_a_heading(const struct hs_key *entries, size_t count);

#endif
