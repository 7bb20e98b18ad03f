/* A file or standard input, unpacked if it is compressed, and read line by line. */
#ifndef SIM_INPUT_FORMAT_SOURCE_H
#define SIM_INPUT_FORMAT_SOURCE_H

#include <inttypes.h>

#include "schemes/base/arena.h"
#include "sim/base/notice.h"
#include "sim/input/format/doubts.h"
#include "sim/input/format/stream.h"

enum { MAX_LINE = 16 << 20, MAX_DOCUMENT = 64 << 20 };

enum reading { READ_ITEM, READ_END, READ_FAILED };

struct source {
    const char *name;
    uint64_t line;     /* the number of the latest line, from 1 */
    size_t line_bytes; /* its length, with its line end */
    char line_end;     /* LF, or CR for text that has no LF */
    bool is_decoded;   /* whether its encoding is settled */
    struct stream stream;

    /* Where readers say how they took the text. They are NULL after source_open_bytes(). */
    notice_fn *notice;
    struct doubts *doubts;
};

/*
 * "-" is standard input. Close the source also if opening fails. source_open_bytes() leaves the
 * bytes as they are; the others go on with source_decode(), and then source_expect_text().
 */
bool source_open_bytes(struct source *source, const char *path, struct hs_error *error);
bool source_open(struct source *source, const char *path, struct hs_error *error);
bool source_open_text(struct source *source, const char *path, const char *encoding,
                      notice_fn *notice, struct hs_error *error);
void source_close(struct source *source);

/* Gives UTF-8 if a byte-order mark, or else `encoding` (or NULL), says what the bytes are. */
bool source_decode(struct source *source, const char *encoding, struct hs_error *error);

/* For what can only be text: finds its line end, and its encoding if need be. */
bool source_expect_text(struct source *source, struct hs_error *error);
bool source_find_line_end(struct source *source, struct hs_error *error);

/* The next line, without its LF or CRLF. It is valid until the next call. */
enum reading source_line(struct source *source, struct hs_key *line, struct hs_error *error);

bool source_skip_lines(struct source *source, size_t count, struct hs_error *error);

/* Up to `most` lines that are valid together. Only the last may be empty. */
enum reading source_lines(struct source *source, struct hs_key *lines, size_t most, size_t *count,
                          struct hs_error *error);

/*
 * Up to `most` records of `size` bytes, one after the other. Each counts as a line. It fails if
 * some bytes are left, but too few for one record.
 */
enum reading source_records(struct source *source, size_t size, size_t most, const char **records,
                            size_t *count, struct hs_error *error);

/* What is yet to be read, or a good part of it, without using it up. Valid until the next call. */
bool source_peek(struct source *source, struct hs_key *text, struct hs_error *error);
bool source_peek_up_to(struct source *source, size_t most, struct hs_key *text,
                       struct hs_error *error);

/* The same, but with no line that is cut off. */
bool source_peek_lines(struct source *source, struct hs_key *text, struct hs_error *error);

/* All that is left, up to MAX_DOCUMENT, as a string whose lines end in LF. NULL is an error. */
char *source_document(struct source *source, struct hs_arena *memory, struct hs_error *error);

/* Puts the file and line in front of the error. False, like hs_fail_within(). */
#define source_blame(source, error) \
    hs_fail_within(error, "%s:%" PRIu64 ": ", (source)->name, (source)->line)
#define source_reject(source, error, ...) \
    (hs_error_set(error, HS_ERROR_INPUT, __VA_ARGS__), source_blame(source, error))

#define source_doubt(source, line, ...)                                                         \
    doubt((source)->doubts, formatted("%s:%" PRIu64, (source)->name, (uint64_t)(line)).message, \
          __VA_ARGS__)

#endif
