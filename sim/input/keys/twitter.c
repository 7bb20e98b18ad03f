/* Twitter's cache CSV: time, key, key size, value size, client, operation, TTL. */
#include "sim/input/format/fields.h"
#include "sim/input/keys/format.h"

/* Nothing is quoted, and a key may hold commas, so the fields after it are taken from the end. */
static bool parse_request(struct hs_key line, struct entry *entry)
{
    struct record *record = &entry->records[entry->count++];
    *record = (struct record){.count = 1};
    uint64_t unused = 0;
    const bool parsed = parse_timestamp(span_cut(&line, ','), SECOND, &record->time) &&
                        span_number(span_cut_last(&line, ','), &unused) &&
                        parse_operation(span_cut_last(&line, ','), &record->is_write) &&
                        span_cut_last(&line, ',').length > 0 &&
                        span_number(span_cut_last(&line, ','), &record->size) &&
                        span_number(span_cut_last(&line, ','), &unused);
    record->key = line;
    return parsed && line.length > 0;
}

const struct key_format twitter_format = {
    .description = "Twitter's cache CSV",
    .traits = HAS_TIMES | HAS_WRITES,
    .parse = parse_request,
    .example = "0,user:1,6,200,4,get,0",
};
