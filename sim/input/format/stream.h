/* Buffered bytes from a file, perhaps through filters that unpack or decode them. */
#ifndef SIM_INPUT_FORMAT_STREAM_H
#define SIM_INPUT_FORMAT_STREAM_H

#include "schemes/base/error.h"
#include "sim/base/notice.h"
#include "sim/base/span.h"

struct stream {
    char *bytes;
    size_t start, end, capacity; /* the bytes from `start` to `end` wait to be used */
    bool drained;                /* no more will come */
    struct filter *filter;       /* that they come from, or NULL for the descriptor */
    int descriptor;
};

/* The first member of a block from malloc(), which holds the filter's own state after it. */
struct filter {
    /* Turns what it can of the waiting input into output. There is room for some. */
    bool (*convert)(struct filter *self, struct stream *output, struct hs_error *error);
    void (*release)(struct filter *self);
    const char *cut_short; /* what to say if the input ends too early */
    bool midway;           /* whether it must not end here, even though all of it is used */
    struct stream input;
};

static inline struct hs_key stream_waiting(const struct stream *stream)
{
    return (struct hs_key){stream->bytes + stream->start, stream->end - stream->start};
}

/* Adds at least one byte to those that wait, which may move, or else finds the stream drained. */
bool stream_fill(struct stream *stream, struct hs_error *error);

/* Fills until `count` bytes wait or the stream is drained. */
bool stream_gather(struct stream *stream, size_t count, struct hs_error *error);

/* Sends all that is not yet used through `filter`, which the stream then owns. */
void stream_push(struct stream *stream, struct filter *filter);

/* Has a new stream give what a gzip or zstd archive holds. Other archives are refused. */
bool stream_unpack(struct stream *stream, struct hs_error *error);

void stream_close(struct stream *stream);

#define HOW_TO_GIVE_ENCODING "--encoding (in an experiment, encoding:)"

/* Drops a byte-order mark from the front of `text` and names its encoding, or else gives NULL. */
const char *take_byte_order_mark(struct hs_key *text);

/* The kind of UTF-16 that the places of the zero bytes in `text` point to, or NULL. */
const char *guess_utf16(struct hs_key text);

/* `encoding` is any name that iconv knows, and must outlive the stream. */
bool stream_decode(struct stream *stream, const char *encoding, struct hs_error *error);

/* For text that is all UTF-8 or else, with a warning about the file `name`, all Windows-1252. */
bool stream_decode_unmarked(struct stream *stream, const char *name, notice_fn *notice,
                            struct hs_error *error);

#endif
