/* libCacheSim's oracleGeneral: packed little-endian records. The key is the id, in decimal. */
#include "sim/input/keys/format.h"

enum { TIME_AT = 0, ID_AT = 4, SIZE_AT = 12, NEXT_AT = 16, RECORD_SIZE = 24 };
#define MOST_RECORDS (UINT64_C(1) << 40)

/* Written out so that compilers make each a single load. */
static inline uint64_t little_endian_32(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    return (uint32_t)bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 |
           (uint32_t)bytes[3] << 24;
}

static inline uint64_t little_endian_64(const char *text)
{
    return little_endian_32(text) | little_endian_32(text + 4) << 32;
}

/* The index of the next access ends in three zero bytes, or is one of two values for "never". */
static bool is_plausible(const char *record)
{
    const uint64_t next = little_endian_64(record + NEXT_AT);
    return next < MOST_RECORDS || next == UINT64_MAX || next == INT64_MAX;
}

/* Text in UTF-32 has such zero bytes too, but would never be accessed again so soon. */
bool is_oracle_trace(struct hs_key start)
{
    const size_t records = start.length / RECORD_SIZE;
    size_t distant = 0;
    for (size_t i = 0; i < records; i++) {
        const char *record = start.bytes + i * RECORD_SIZE;
        const uint64_t next = little_endian_64(record + NEXT_AT);
        if (!is_plausible(record) || next <= i)
            return false;
        distant += next > UINT32_MAX && next < MOST_RECORDS;
    }
    return 2 * distant < records;
}

/* Takes `reads->count` records apart. Returns how many of them come before one that is faulty. */
static size_t unpack_records(const char *record, struct id_reads *reads)
{
    size_t i = 0;
    for (; i < reads->count && is_plausible(record); i++, record += RECORD_SIZE) {
        reads->ids[i] = little_endian_64(record + ID_AT);
        reads->sizes[i] = little_endian_32(record + SIZE_AT);
        reads->times[i] = (nanos)little_endian_32(record + TIME_AT) * SECOND;
    }
    return i;
}

static bool read_oracle(struct intake *intake, struct hs_error *error)
{
    struct source *source = &intake->source;
    struct id_reads reads;
    const char *records = NULL;
    enum reading reading = READ_ITEM;
    while ((reading = source_records(source, RECORD_SIZE, ID_BATCH, &records, &reads.count,
                                     error)) == READ_ITEM) {
        const size_t sound = unpack_records(records, &reads);
        if (sound < reads.count)
            return hs_reject(error,
                             "%s: record %" PRIu64
                             " is not in the format oracleGeneral: 24 bytes of time, "
                             "id, size and the index of the next access",
                             source->name, source->line - reads.count + sound + 1);
        if (!intake_add_ids(intake, &reads, error))
            return false;
    }
    return reading == READ_END;
}

const struct key_format oracle_format = {
    .description = "libCacheSim's oracleGeneral",
    .traits = HAS_TIMES,
    .read = read_oracle,
};
