/* A document that is written once, and comes out as HTML or as Markdown. All text is plain text. */
#ifndef SIM_REPORT_PAGE_H
#define SIM_REPORT_PAGE_H

#include "sim/chart/chart.h"
#include "sim/report/answer_layout.h"

struct report_chart {
    const struct chart *chart;
    bool has_png; /* in the folder */
};

struct markup {
    /* Starts the page with its answer. `figure` is the answer's chart, or NULL. */
    void (*begin)(FILE *out, const struct answer *answer, const struct report_chart *figure,
                  struct text_pool *pool);
    void (*heading)(FILE *out, const char *text);
    void (*paragraph)(FILE *out, const char *text);
    void (*table)(FILE *out, const struct answer_table *table);
    void (*figure)(FILE *out, const struct report_chart *figure);
    /* What stands between these two is hidden until the reader opens it. */
    void (*begin_fold)(FILE *out, const char *summary);
    void (*end_fold)(FILE *out);
    void (*verbatim)(FILE *out, const char *text);
    void (*end)(FILE *out); /* may be NULL */
};

extern const struct markup html_markup, markdown_markup;

/* A file's name as it stands in a link. */
void write_link_target(FILE *out, const char *name);

/* What the index says of one experiment, whose results are in the folder `name` beside it. */
struct index_entry {
    const char *name, *question, *headline;
    bool has_chart;
};

void write_html_index(FILE *out, const struct index_entry *entries, size_t count);

#endif
