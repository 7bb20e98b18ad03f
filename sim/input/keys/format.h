/* The kinds of key file that have a reader of their own. Each is one line in key_file.c. */
#ifndef SIM_INPUT_KEYS_FORMAT_H
#define SIM_INPUT_KEYS_FORMAT_H

#include "sim/input/format/recognise.h"
#include "sim/input/keys/intake.h"

struct entry;

struct key_format {

    const char *description;
    unsigned traits;
    bool (*read)(struct intake *intake, struct hs_error *error); /* or NULL for a log */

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

bool read_log(struct intake *intake, const struct named_syntax *named, struct hs_error *error);

/* READ_ITEM if most of the first lines are in this format, and READ_END if not. */
enum reading fit_log(const struct first_lines *sample, const struct key_format *format,
                     const struct key_options *options, struct hs_error *error);

/* Whether these first bytes of a file can only be oracleGeneral records. */
bool is_oracle_trace(struct hs_key start);

/* The parts of an HTTP request that --key-column can choose. */
#define REQUEST_COLUMNS "target path client"

/* Set the options and zero the rest. */
struct entry {
    const struct key_options *options;
    struct record *records; /* room for one in every three bytes of the line, and one more */
    size_t count;
    char *text; /* room for a copy of the line, for keys that need decoding */

    char *key_room;
    size_t longest_line; /* that there is room for */
    bool is_request;
    struct hs_key lacking; /* a variable of the config's key that some line did not have */
};

/* Empties the entry, whose first record is then one request, and makes room for a line of this
 * length. */
bool entry_start(struct entry *entry, size_t line_length, struct hs_error *error);
void entry_free(struct entry *entry);

/*
 * For a log of HTTP requests: sets the key of the entry's one record, and its count to 0 or 1. The
 * key is the column that the user chose, or else what the config hashes, or else the target.
 */
void take_request_key(struct entry *entry, const struct http_request *request);

/* Sets the method and the target from a line such as "GET /a HTTP/1.1", and says if it writes. */
bool take_request_line(struct http_request *request, struct hs_key line);

/* A log writes "-" for a value that the request did not have. */
struct hs_key unless_dash(struct hs_key value);

/* Of a URL such as "https://host/a?b", the part that a server behind a proxy gets: "/a?b". */
struct hs_key without_authority(struct hs_key url);

/* Tells the user how well a log of requests gave the key that the config hashes. */
bool report_request_key(const struct intake *intake, const struct entry *entry,
                        struct hs_error *error);

#endif
