/* Opens a file through the filters that it needs, and hands out its lines, records or text. */
#include "sim/input/format/source.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/input/format/stream.h"

enum { PEEK_SIZE = 200 << 10 };

/* The stream fails after the bytes that wait, so their lines are counted in. */
static bool blame_stream(struct source *source, struct hs_error *error)
{
    source->line++;
    for (size_t i = source->stream.start; i < source->stream.end; i++)
        source->line += source->stream.bytes[i] == source->line_end;
    return source_blame(source, error);
}

static bool gather(struct source *source, size_t count, struct hs_error *error)
{
    return stream_gather(&source->stream, count, error) || blame_stream(source, error);
}

bool source_open_bytes(struct source *source, const char *path, struct hs_error *error)
{
    const bool piped = strcmp(path, "-") == 0;
    const int descriptor = piped ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    *source = (struct source){
        .name = piped ? "standard input" : path, .line_end = '\n', .stream.descriptor = descriptor};
    struct stat status;
    if (descriptor < 0 || fstat(descriptor, &status) != 0)
        return hs_reject(error, "cannot read %s: %s", source->name, strerror(errno));
    if (S_ISDIR(status.st_mode))
        return hs_reject(error, "cannot read %s: %s", source->name, strerror(EISDIR));
    return stream_unpack(&source->stream, error) || hs_fail_within(error, "%s: ", source->name);
}

bool source_open(struct source *source, const char *path, struct hs_error *error)
{
    return source_open_bytes(source, path, error) && source_decode(source, NULL, error);
}

bool source_open_text(struct source *source, const char *path, const char *encoding,
                      notice_fn *notice, struct hs_error *error)
{
    const bool opened = source_open_bytes(source, path, error);
    source->notice = notice;
    return opened && source_decode(source, encoding, error) && source_expect_text(source, error);
}

void source_close(struct source *source)
{
    stream_close(&source->stream);
}

static bool decode(struct source *source, const char *encoding, struct hs_error *error)
{
    source->is_decoded = true;
    return stream_decode(&source->stream, encoding, error) || blame_stream(source, error);
}

/* One --encoding serves several files, and may be meant for another than this one. */
static bool decode_as_asked(struct source *source, const char *encoding, struct hs_error *error)
{
    struct hs_key start;
    if (!source_peek_lines(source, &start, error))
        return false;
    const bool was_utf8 = span_is_text(start);
    if (span_is_among(span_of(encoding), "utf-16 utf16") && guess_utf16(start))
        encoding = guess_utf16(start);
    if (!decode(source, encoding, error))
        return false;
    const struct stream *stream = &source->stream;
    if (was_utf8 && stream->filter->input.start != stream->end)
        source->notice(NOTICE_WARNING, "%s looks like UTF-8, but is read as %s, as asked",
                       source->name, encoding);
    return true;
}

bool source_decode(struct source *source, const char *encoding, struct hs_error *error)
{
    struct hs_key start = stream_waiting(&source->stream);
    const char *marked = take_byte_order_mark(&start);
    source->stream.start = source->stream.end - start.length;
    if (marked)
        return decode(source, marked, error);
    source->is_decoded = encoding != NULL;
    return !encoding || strcasecmp(encoding, "bytes") == 0 ||
           decode_as_asked(source, encoding, error);
}

static bool guess_encoding(struct source *source, struct hs_error *error)
{
    const char *utf16 = guess_utf16(stream_waiting(&source->stream));
    if (utf16)
        return decode(source, utf16, error);
    source->is_decoded = true;
    return stream_decode_unmarked(&source->stream, source->name, source->notice, error) ||
           blame_stream(source, error);
}

bool source_find_line_end(struct source *source, struct hs_error *error)
{
    struct hs_key start;
    const bool ok = source_peek(source, &start, error);
    if (ok && span_has(start, '\r') && !span_has(start, '\n'))
        source->line_end = '\r';
    return ok;
}

bool source_expect_text(struct source *source, struct hs_error *error)
{
    return (source->is_decoded || guess_encoding(source, error)) &&
           source_find_line_end(source, error);
}

/* Has a whole line wait, and points `end` to its line end, or to NULL if the file ends first. */
static bool await_line(struct source *source, const char **end, struct hs_error *error)
{
    struct stream *stream = &source->stream;
    for (size_t searched = 0;;) {
        const struct hs_key text = stream_waiting(stream);
        *end = memchr(text.bytes + searched, source->line_end, text.length - searched);
        searched = *end ? (size_t)(*end - text.bytes) : text.length;
        if (searched > MAX_LINE) {
            source->line++;
            return source_reject(source, error, "a line has %d MiB at most", MAX_LINE >> 20);
        }
        if (*end || stream->drained)
            return true;
        if (!gather(source, text.length + 1, error))
            return false;
    }
}

/* Uses up the line that waits. `end` is NULL if it has no line end. */
static struct hs_key take_line(struct source *source, const char *end)
{
    struct hs_key line = stream_waiting(&source->stream);
    if (end)
        line.length = (size_t)(end - line.bytes);
    source->line_bytes = line.length + (end ? 1 : 0);
    source->stream.start += source->line_bytes;
    source->line++;
    if (end && line.length > 0 && end[-1] == '\r')
        line.length--;
    return line;
}

enum reading source_line(struct source *source, struct hs_key *line, struct hs_error *error)
{
    const char *end = NULL;
    if (!await_line(source, &end, error))
        return READ_FAILED;
    *line = stream_waiting(&source->stream);
    if (line->length == 0)
        return READ_END;
    *line = take_line(source, end);
    return READ_ITEM;
}

bool source_skip_lines(struct source *source, size_t count, struct hs_error *error)
{
    while (count > 0 && source_line(source, &(struct hs_key){0}, error) != READ_FAILED)
        count--;
    return count == 0;
}

enum reading source_lines(struct source *source, struct hs_key *lines, size_t most, size_t *count,
                          struct hs_error *error)
{
    const enum reading reading = source_line(source, lines, error);
    size_t taken = reading == READ_ITEM;
    while (taken > 0 && taken < most && lines[taken - 1].length > 0) {
        const struct hs_key text = stream_waiting(&source->stream);
        const char *end = memchr(text.bytes, source->line_end, text.length);
        if (!end || end - text.bytes > MAX_LINE)
            break;
        lines[taken++] = take_line(source, end);
    }
    *count = taken;
    return reading;
}

enum reading source_records(struct source *source, size_t size, size_t most, const char **records,
                            size_t *count, struct hs_error *error)
{
    if (!stream_gather(&source->stream, size, error)) {
        hs_error_prepend(error, "%s: ", source->name);
        return READ_FAILED;
    }
    const struct hs_key bytes = stream_waiting(&source->stream);
    if (bytes.length == 0)
        return READ_END;
    if (bytes.length < size) {
        hs_error_set(error, HS_ERROR_INPUT,
                     "%s is truncated: record %" PRIu64 " has %zu of its %zu bytes", source->name,
                     source->line + 1, bytes.length, size);
        return READ_FAILED;
    }
    *records = bytes.bytes;
    *count = bytes.length / size < most ? bytes.length / size : most;
    source->line += *count;
    source->stream.start += *count * size;
    return READ_ITEM;
}

bool source_peek_up_to(struct source *source, size_t most, struct hs_key *text,
                       struct hs_error *error)
{
    if (!gather(source, most, error))
        return false;
    *text = stream_waiting(&source->stream);
    if (text->length > most) /* so that a pipe and a file show the same */
        text->length = most;
    return true;
}

bool source_peek(struct source *source, struct hs_key *text, struct hs_error *error)
{
    return source_peek_up_to(source, PEEK_SIZE, text, error);
}

bool source_peek_lines(struct source *source, struct hs_key *text, struct hs_error *error)
{
    if (!source_peek(source, text, error))
        return false;
    if (text->length == PEEK_SIZE)
        span_cut_last(text, source->line_end);
    return true;
}

char *source_document(struct source *source, struct hs_arena *memory, struct hs_error *error)
{
    if (!gather(source, MAX_DOCUMENT + 1, error))
        return NULL;
    const size_t size = stream_waiting(&source->stream).length;
    if (size > MAX_DOCUMENT) {
        hs_error_set(error, HS_ERROR_INPUT, "%s: an experiment or a config has %d MiB at most",
                     source->name, MAX_DOCUMENT >> 20);
        return NULL;
    }
    char *text = hs_arena_alloc(memory, size + 2, 1, error);
    struct hs_key line;
    enum reading reading = text ? READ_ITEM : READ_FAILED;
    for (char *end = text; text && (reading = source_line(source, &line, error)) == READ_ITEM;) {
        if (span_has(line, '\0') || span_has(line, '\r')) {
            (void)source_reject(source, error, "the line holds a zero byte or a stray CR");
            return NULL;
        }
        end = (char *)memcpy(end, line.bytes, line.length) + line.length;
        *end++ = '\n';
    }
    return reading == READ_END ? text : NULL;
}
