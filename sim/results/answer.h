/*
 * The answer of a command that judges or compares. It is plain data: results/ decides it once, and
 * report/ and chart/ only lay it out. A comparison is a table, and only its conclusion a sentence.
 */
#ifndef SIM_RESULTS_ANSWER_H
#define SIM_RESULTS_ANSWER_H

#include "sim/results/study.h"

enum { MOST_HEADLINE_WORDS = 25, MOST_NOTES = 3 };

enum judgement { NOT_JUDGED, PASSES, BREAKS };
extern const char *const judgement_names[]; /* the first is empty */

struct answer_column {
    const char *name; /* of its metric or limit */
    const char *heading;
    enum quantity_unit unit;
    bool higher_is_better;
    double limit;                      /* NAN for none */
    const struct criterion *criterion; /* NULL in an answer that is not a study's */
};

struct answer_option {
    const char *name;
    size_t cell;     /* of the study, if there is one */
    double *figures; /* by column; NAN where there is none */
    enum judgement judgement;
    const char *reason; /* how sure the judgement is; may be NULL */
    bool is_unsettled;
    bool is_chosen;
    bool leads;    /* whether the headline speaks for it, also where nothing can be chosen */
    bool is_named; /* by the headline */
    bool is_minor; /* whether a short table leaves it out */
};

/* Its texts belong to whoever made it. */
struct answer {
    const char *question; /* may be NULL */
    const char *headline, *scenario;
    enum judgement status; /* it agrees with the command's exit status */
    const char *reason;    /* how sure the headline is; may be NULL */
    bool is_unsettled;
    const char *options_heading; /* "scheme", "plan" */

    /* Those with limits come first. A table has room for the first `shown_columns`. */
    struct answer_column *columns;
    size_t column_count, shown_columns;
    struct answer_option *options; /* best first */
    size_t option_count;

    const char *notes[MOST_NOTES];
    size_t note_count;

    /* The rest is set only in the answer of a study. */
    const struct study *study;
    size_t lead, cost; /* the column that decides, and that which it trades against, or the same */
    size_t axis;       /* the numeric factor along which to show the options, or NO_FACTOR */
    struct answer_option **by_cell;
};

/* The answer lives in the study's pool. */
bool make_answer(struct answer *answer, struct study *study);

/* Adds the note, unless it is "" or the answer has enough. */
void add_note(struct answer *answer, const char *note);

/* Adds notes for doubts about the input. They should come before any others. */
void add_doubt_notes(struct answer *answer, struct sentences doubts, struct text_pool *pool);

/* An option's figure as every table, chart and headline has it. */
struct short_text format_figure(const struct answer_column *column, double figure);

/* "✓" or "✗", or else its name; with a question mark if unsettled, and "" if not judged. */
const char *judgement_mark(const struct answer_option *option, bool as_symbol);

size_t word_count(const char *text);

#endif
