/* The fields of an answer, and its plain layout. */
#ifndef SIM_ADVISE_DRAFT_H
#define SIM_ADVISE_DRAFT_H

#include "sim/base/quantity.h"

enum { MOST_NOTES = 3 };
enum judgement { NOT_JUDGED, PASSES, BREAKS };

struct answer_column {
    const char *name, *heading;
    enum quantity_unit unit;
    double limit;
};

struct answer_option {
    const char *name;
    double *figures;
    enum judgement judgement;
    bool is_chosen;
};

struct answer {
    const char *headline, *scenario, *options_heading;
    enum judgement status;
    struct answer_column *columns;
    size_t column_count, shown_columns;
    struct answer_option *options;
    size_t option_count;
    const char *notes[MOST_NOTES];
    size_t note_count;
};

static inline void add_note(struct answer *answer, const char *note)
{
    if (*note)
        answer->notes[answer->note_count++] = note;
}

#endif
