/*
 * The table of an experiment's settings. Parsing, hints for typos, sweeps, run.yaml, captions and
 * `hashsim settings` all follow from a setting's row.
 */
#ifndef SIM_INPUT_EXPERIMENT_SETTING_TABLE_H
#define SIM_INPUT_EXPERIMENT_SETTING_TABLE_H

#include <stdbool.h>
#include <stddef.h>

enum { MAX_SETTING_ROWS = 96 };

enum value_type {
    VALUE_SECTION,  /* a mapping, whose items have rows of their own */
    VALUE_VERBATIM, /* kept as written, for the code that uses it to parse */
    VALUE_TEXT,
    VALUE_FLAG,
    VALUE_CHOICE,
    VALUE_COUNT,
    VALUE_REAL,
    VALUE_DURATION,
    VALUE_SIZE,
    VALUE_BYTE_RATE,
    VALUE_CAPACITY, /* a count within the range, or a size */
};

/* The values of the setting `draw`. */
enum draw { DRAW_ALL, DRAW_REPORT };
extern const char *const draw_names[];

/* Which values of a setting cost less to run. An answer recommends the cheapest that will do. */
enum cheaper { CHEAPER_NEITHER, CHEAPER_LOWER, CHEAPER_HIGHER };

/* How charts and answers speak of a swept setting. Any text may be NULL. */
struct setting_wording {
    const char *caption;        /* for an axis: "number of nodes" */
    const char *before, *after; /* round a value: "Zipf " and "", or "" and " nodes" */
    const char *unsaid;         /* the value that needs no mention */
    enum cheaper cheaper;
    bool is_detail; /* left out of an answer's scenario, unless it is swept */
    bool is_choice; /* of the designer, like `replicas`, and no circumstance, like `popularity` */
};

struct setting_row {
    const char *path; /* as --set takes it: "traffic.rate" */
    enum value_type type;
    bool required;   /* wherever its section is given */
    bool takes_text; /* a section that may also be a plain value, as in `nodes: 10` */
    bool random;     /* trials differ if this section is given, or this number exceeds `min` */
    /*
     * Whether the default is written into the settings, and so into run.yaml. Shards are
     * identified by a hash of the settings, so recording a further default would keep the shards
     * of earlier releases from merging.
     */
    bool recorded;

    size_t offset;              /* of its value in struct cell_reading */
    double min, max;            /* of a number; a duration with a `min` must be above 0 */
    const char *const *choices; /* NULL-terminated */
    const char *word; /* that may stand for a value, as "auto" does; it leaves the field zero */
    const char *unit;
    const char *values; /* what it takes, if the type and the range do not say it */

    const char *initial;  /* the default, as a user would write it ... */
    const char *fallback; /* ... or else what holds without it, in words; NULL for "none" */
    const char *needs;    /* the path of an earlier section without which it means nothing */
    const char *example;  /* for errors about a missing setting; else its section's serves */

    const char *help;
    struct setting_wording wording;
};

/*
 * Settings are read in this order, which is therefore also the order of their columns in the
 * result files. A section comes before its items.
 */
extern const struct setting_row setting_rows[];
extern const size_t setting_row_count;

/* NULL if there is none. */
const struct setting_row *setting_row_find(const char *path);

/* The row of the item `key` of `section`, which is NULL for the top level. NULL if there is none.
 */
const struct setting_row *setting_row_within(const struct setting_row *section, const char *key);

/* The section that the row is an item of, or NULL at the top level. */
const struct setting_row *setting_row_section(const struct setting_row *row);

/* The last part of its path. */
const char *setting_row_key(const struct setting_row *row);

/* The wording of a column of the result files, or NULL if it is no known setting. */
const struct setting_wording *column_wording(const char *column);

#endif
