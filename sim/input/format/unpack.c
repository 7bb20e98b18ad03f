/* Stream filters for gzip and zstd, and messages for the archives that are not read. */
#include "sim/input/format/stream.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "sim/base/array.h"

enum { LONGEST_MARK = 10, GZIP_WINDOW = MAX_WBITS + 16, LARGEST_ZSTD_WINDOW = 31 };

struct gzip {
    struct filter filter;
    z_stream state;
};

/* An archive may be several in a row, and tape tools pad it with zeros. */
static bool convert_gzip(struct filter *filter, struct stream *output, struct hs_error *error)
{
    z_stream *state = &((struct gzip *)filter)->state;
    struct stream *input = &filter->input;
    while (!filter->midway && input->start < input->end && input->bytes[input->start] == '\0')
        input->start++;
    if (!filter->midway && input->start == input->end)
        return true;

    state->next_in = (Bytef *)input->bytes + input->start;
    state->avail_in = (uInt)(input->end - input->start);
    state->next_out = (Bytef *)output->bytes + output->end;
    state->avail_out = (uInt)(output->capacity - output->end);
    const int result = inflate(state, Z_NO_FLUSH);
    input->start = input->end - state->avail_in;
    output->end = output->capacity - state->avail_out;
    filter->midway = result != Z_STREAM_END;
    if (result == Z_STREAM_END)
        inflateReset(state);
    else if (result == Z_MEM_ERROR)
        return hs_out_of_memory(error);
    else if (result != Z_OK && result != Z_BUF_ERROR)
        return hs_reject(error, "the gzip archive is damaged: %s", state->msg ? state->msg : "");
    return true;
}

static void release_gzip(struct filter *filter)
{
    inflateEnd(&((struct gzip *)filter)->state);
}

static bool push_gzip(struct stream *stream, struct hs_error *error)
{
    struct gzip *gzip = calloc(1, sizeof *gzip);
    if (!gzip)
        return hs_out_of_memory(error);
    gzip->filter = (struct filter){convert_gzip, release_gzip,
                                   .cut_short = "the gzip archive is truncated; copy it again"};
    stream_push(stream, &gzip->filter);
    return inflateInit2(&gzip->state, GZIP_WINDOW) == Z_OK || hs_out_of_memory(error);
}

struct zstd {
    struct filter filter;
    ZSTD_DCtx *state;
};

static bool convert_zstd(struct filter *filter, struct stream *output, struct hs_error *error)
{
    struct stream *input = &filter->input;
    if (!filter->midway && input->start == input->end)
        return true;
    ZSTD_inBuffer from = {input->bytes, input->end, input->start};
    ZSTD_outBuffer to = {output->bytes, output->capacity, output->end};
    const size_t result = ZSTD_decompressStream(((struct zstd *)filter)->state, &to, &from);
    if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation)
        return hs_out_of_memory(error);
    if (ZSTD_isError(result))
        return hs_reject(error, "the zstd archive is damaged: %s", ZSTD_getErrorName(result));
    input->start = from.pos;
    output->end = to.pos;
    filter->midway = result != 0;
    return true;
}

static void release_zstd(struct filter *filter)
{
    ZSTD_freeDCtx(((struct zstd *)filter)->state);
}

static bool push_zstd(struct stream *stream, struct hs_error *error)
{
    struct zstd *zstd = calloc(1, sizeof *zstd);
    if (!zstd)
        return hs_out_of_memory(error);
    zstd->filter = (struct filter){convert_zstd, release_zstd,
                                   .cut_short = "the zstd archive is truncated; copy it again"};
    stream_push(stream, &zstd->filter);
    zstd->state = ZSTD_createDCtx();
    if (!zstd->state)
        return hs_out_of_memory(error);
    ZSTD_DCtx_setParameter(zstd->state, ZSTD_d_windowLogMax, LARGEST_ZSTD_WINDOW);
    return true;
}

static bool begins_with(const struct stream *stream, size_t offset, const char *mark)
{
    const struct hs_key start = stream_waiting(stream);
    return start.length >= offset + strlen(mark) &&
           memcmp(start.bytes + offset, mark, strlen(mark)) == 0;
}

static bool refuse_other_archives(struct stream *stream, struct hs_error *error)
{
    enum { TAR_MARK_AT = 257 };
    static const struct {
        size_t offset;
        const char *mark, *remark;
    } archives[] = {
        {0, "\xfd\x37zXZ", "compressed with xz; pipe it through xz -dc"},
        {4, "1AY&SY", "compressed with bzip2; pipe it through bzip2 -dc"},
        {0, "\x04\x22\x4d\x18", "compressed with lz4; pipe it through lz4 -dc"},
        {0, "\x1f\x8b\x08", "compressed twice; unpack it once"},
        {0, "\x28\xb5\x2f\xfd", "compressed twice; unpack it once"},
        {0, "7z\xbc\xaf\x27\x1c", "a 7z archive; unpack it first"},
        {0, "PK\x03\x04", "a zip archive or a workbook; unpack it, or save it as CSV"},
        {0, "\xd0\xcf\x11\xe0", "a workbook; save it as CSV"},
        {TAR_MARK_AT, "ustar", "a tar archive; unpack it first"},
    };
    if (!stream_gather(stream, TAR_MARK_AT + LONGEST_MARK, error))
        return false;
    /* "mustard" could stand at a tar mark's place, but text has no zero byte before it. */
    for (size_t i = 0; i < COUNT_OF(archives); i++)
        if (begins_with(stream, archives[i].offset, archives[i].mark) &&
            (archives[i].offset != TAR_MARK_AT || stream->bytes[TAR_MARK_AT - 1] == '\0'))
            return hs_reject(error, "the file is %s", archives[i].remark);
    return true;
}

bool stream_unpack(struct stream *stream, struct hs_error *error)
{
    if (!stream_gather(stream, LONGEST_MARK, error))
        return false;
    const bool is_gzip = begins_with(stream, 0, "\x1f\x8b\x08");
    const bool is_zstd = begins_with(stream, 0, "\x28\xb5\x2f\xfd") ||
                         begins_with(stream, 0, "\x50\x2a\x4d\x18"); /* as pzstd starts it */
    return (!is_gzip || push_gzip(stream, error)) && (!is_zstd || push_zstd(stream, error)) &&
           refuse_other_archives(stream, error);
}
