/* Stream filters that turn other encodings into UTF-8, with iconv. */
#include "sim/input/format/stream.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#define LEGACY "Windows-1252"
enum { LONGEST_CHARACTER = 4 };

const char *take_byte_order_mark(struct hs_key *text)
{
    static const struct {
        struct hs_key mark;
        const char *encoding;
    } marks[] = {
        {{"\xff\xfe\0\0", 4}, "UTF-32LE"}, {{"\0\0\xfe\xff", 4}, "UTF-32BE"},
        {{"\xff\xfe", 2}, "UTF-16LE"},     {{"\xfe\xff", 2}, "UTF-16BE"},
        {{"\xef\xbb\xbf", 3}, "UTF-8"},
    };
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++) {
        const struct hs_key mark = marks[i].mark;
        if (text->length >= mark.length && memcmp(text->bytes, mark.bytes, mark.length) == 0) {
            *text = span_after(*text, mark.length);
            return marks[i].encoding;
        }
    }
    return NULL;
}

const char *guess_utf16(struct hs_key text)
{
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < text.length; i++)
        zeros[i % 2] += text.bytes[i] == '\0';
    if (zeros[1] > text.length / 8 && zeros[0] <= zeros[1] / 8)
        return "UTF-16LE";
    return zeros[0] > text.length / 8 && zeros[1] <= zeros[0] / 8 ? "UTF-16BE" : NULL;
}

struct decoder {
    struct filter filter;
    const char *encoding;
    iconv_t converter;
    bool is_open;

    /* For unmarked text. */
    const char *name;
    notice_fn *notice;
    bool saw_utf8, saw_legacy;
};

static void release(struct filter *filter)
{
    struct decoder *decoder = (struct decoder *)filter;
    if (decoder->is_open)
        iconv_close(decoder->converter);
}

static bool open_converter(struct decoder *decoder, struct hs_error *error)
{
    decoder->converter = iconv_open("UTF-8", decoder->encoding);
    decoder->is_open = (intptr_t)decoder->converter != -1;
    if (decoder->is_open)
        return true;
    return errno != EINVAL ? hs_out_of_memory(error)
                           : hs_reject(error,
                                       "unknown encoding '%.100s'; accepted: utf-8, utf-16, "
                                       "windows-1252, any other that iconv -l lists, or bytes",
                                       decoder->encoding);
}

/* Converts up to `count` bytes. It fails only at the first, so that the line is known. */
static bool convert_bytes(struct decoder *decoder, size_t count, struct stream *output,
                          struct hs_error *error)
{
    struct stream *input = &decoder->filter.input;
    char *const first = input->bytes + input->start;
    char *from = first;
    char *to = output->bytes + output->end;
    size_t room = output->capacity - output->end;
    const bool invalid =
        iconv(decoder->converter, &from, &count, &to, &room) == (size_t)-1 && errno == EILSEQ;
    input->start += (size_t)(from - first);
    output->end = output->capacity - room;
    return !invalid || from > first ||
           hs_reject(error,
                     "the byte 0x%02X is not valid in %s; save the file as UTF-8, or give "
                     "its encoding with " HOW_TO_GIVE_ENCODING,
                     (unsigned char)*first, decoder->encoding);
}

static bool convert_known(struct filter *filter, struct stream *output, struct hs_error *error)
{
    return convert_bytes((struct decoder *)filter, stream_waiting(&filter->input).length, output,
                         error);
}

static bool convert_legacy_byte(struct decoder *decoder, struct stream *output,
                                struct hs_error *error)
{
    const unsigned byte = (unsigned char)stream_waiting(&decoder->filter.input).bytes[0];
    const size_t start = output->end;
    if ((!decoder->saw_legacy && !open_converter(decoder, error)) ||
        !convert_bytes(decoder, 1, output, error))
        return false;
    if (!decoder->saw_legacy && decoder->notice)
        decoder->notice(NOTICE_WARNING,
                        "%s is not UTF-8, so it is read as " LEGACY ", where the byte 0x%02X is "
                        "'%.*s'. If that is wrong, save it as UTF-8 or use " HOW_TO_GIVE_ENCODING,
                        decoder->name, byte, (int)(output->end - start), output->bytes + start);
    decoder->saw_legacy = true;
    return true;
}

/* How many bytes can pass as they are. */
static size_t measure_utf8(struct decoder *decoder, struct hs_key text, size_t room)
{
    size_t length = 0;
    while (length < text.length && length + LONGEST_CHARACTER <= room) {
        size_t step = 1;
        if (text.bytes[length] & 0x80) {
            step = decoder->saw_legacy ? 0 : span_character_length(span_after(text, length));
            if (step == 0)
                break;
            decoder->saw_utf8 = true;
        }
        length += step;
    }
    return length;
}

static bool convert_unmarked(struct filter *filter, struct stream *output, struct hs_error *error)
{
    struct decoder *decoder = (struct decoder *)filter;
    const struct hs_key text = stream_waiting(&filter->input);
    const size_t length = measure_utf8(decoder, text, output->capacity - output->end);
    memcpy(output->bytes + output->end, text.bytes, length);
    output->end += length;
    filter->input.start += length;
    if (length > 0 || text.length < (filter->input.drained ? 1 : LONGEST_CHARACTER))
        return true;
    if (decoder->saw_utf8 || span_character_length(text) > 0)
        return hs_reject(error, "the file mixes UTF-8 with another encoding; save it as UTF-8, or "
                                "give its encoding with " HOW_TO_GIVE_ENCODING);
    return convert_legacy_byte(decoder, output, error);
}

static struct decoder *push(struct stream *stream, struct decoder pattern, struct hs_error *error)
{
    struct decoder *decoder = malloc(sizeof *decoder);
    if (!decoder) {
        (void)hs_out_of_memory(error);
        return NULL;
    }
    *decoder = pattern;
    decoder->filter.release = release;
    decoder->filter.cut_short = "the file ends in the middle of a character";
    stream_push(stream, &decoder->filter);
    return decoder;
}

bool stream_decode(struct stream *stream, const char *encoding, struct hs_error *error)
{
    const struct decoder pattern = {.filter.convert = convert_known, .encoding = encoding};
    struct decoder *decoder = push(stream, pattern, error);
    return decoder && open_converter(decoder, error) && stream_fill(stream, error);
}

bool stream_decode_unmarked(struct stream *stream, const char *name, notice_fn *notice,
                            struct hs_error *error)
{
    const struct decoder pattern = {
        .filter.convert = convert_unmarked, .encoding = LEGACY, .name = name, .notice = notice};
    return push(stream, pattern, error) && stream_fill(stream, error);
}
