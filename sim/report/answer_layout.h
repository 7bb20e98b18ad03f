/* An answer as text for the terminal, as Markdown and as JSON. */
#ifndef SIM_REPORT_ANSWER_LAYOUT_H
#define SIM_REPORT_ANSWER_LAYOUT_H

#include "sim/output/table_writer.h"
#include "sim/results/answer.h"

/* With limits, the first column has the marks and the last row the limits. */
struct answer_table {
    struct grid grid;
    const struct answer_option **options; /* by row; NULL for the headings and the limits */
    const char *footnote;                 /* "" for none */
};

/* Without `is_whole`, it leaves out the minor options. It has no rows after a failure. */
struct answer_table tabulate_answer(const struct answer *answer, size_t columns, bool is_whole,
                                    bool has_symbols, struct text_pool *pool);

/* The table that opens a page. It has to fit a phone, and to leave room for the chart. */
struct answer_table tabulate_for_page(const struct answer *answer, struct text_pool *pool);

/* The format is any but CSV. People get the headline, the scenario, the table and the notes. */
bool write_answer(FILE *out, const struct answer *answer, enum format format,
                  struct hs_error *error);

#endif
