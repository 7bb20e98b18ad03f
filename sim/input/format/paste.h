/* What surrounds text that was pasted from a terminal or a document. */
#ifndef SIM_INPUT_FORMAT_PASTE_H
#define SIM_INPUT_FORMAT_PASTE_H

#include "sim/input/format/source.h"

/* Whether the line is a Markdown fence, a prompt, or a remark that a program prints first. */
bool is_frame(struct hs_key line);

/* Whether the line stands for lines that were left out, as "..." and "<snip>" do. */
bool is_ellipsis(struct hs_key line);

/* Drops a terminal's escape, such as ESC [ 32;1m, if the text starts with one. */
bool skip_colour_code(struct hs_key *text);

/*
 * If the file starts with a prompt, or has a Markdown fence near its start, narrows the source to
 * the text up to the next prompt or fence, and says so. Any other source is left as it is.
 */
bool unwrap_pasted_text(struct source *source, struct hs_error *error);

/*
 * Drops colour codes, the "> " of a quotation, the line numbers of `cat -n`, and an `echo '...'`
 * round several lines, and turns no-break spaces into plain ones. Every line keeps its number.
 */
bool clean_pasted_text(struct source *source, struct hs_error *error);

#endif
