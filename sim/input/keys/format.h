/* The kinds of key file that have a reader of their own. Each is one line in key_file.c. */
#ifndef SIM_INPUT_KEYS_FORMAT_H
#define SIM_INPUT_KEYS_FORMAT_H

#include "sim/input/format/rows.h"
#include "sim/input/keys/entry.h"

struct key_format {
    const char *name, *other_names; /* those between spaces */
    const char *description;
    unsigned traits;
    bool (*read)(struct intake *intake, const struct key_format *format, struct hs_error *error);

    /* For a log, which read_log() reads. */
    bool (*parse)(struct hs_key line, struct entry *entry); /* false for a line of another kind */
    const char *example;
    const char *filler; /* a line that frames the others, or NULL */
    const char *fields; /* that may be chosen as the key, between spaces, or NULL */
};

extern const struct key_format oracle_format, monitor_format, metadump_format, access_log_format,
    haproxy_log_format, envoy_log_format, request_log_format, twitter_format;

extern const struct syntax count_first_syntax, count_last_syntax, redis_reply_syntax,
    cachedump_syntax;

/* What to look for in a table of keys. */
struct headings key_headings(const struct key_options *options);

/* Reads any syntax of rows as a table of keys. */
bool read_key_table(struct intake *intake, const struct syntax *syntax, struct hs_error *error);

bool read_log(struct intake *intake, const struct key_format *format, struct hs_error *error);

/* Whether most of the first lines are in this format. */
bool recognise_log(struct intake *intake, const struct key_format *format, bool *found,
                   struct hs_error *error);

/* Whether these first bytes of a file can only be oracleGeneral records. */
bool is_oracle_trace(struct hs_key start);

#endif
