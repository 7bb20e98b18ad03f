/* What memcached answers to `lru_crawler metadump all`, and Twitter's traces of its caches. */
#include "sim/input/format/fields.h"
#include "sim/input/keys/format.h"

static bool parse_item(struct hs_key line, struct entry *entry)
{
    struct record *record = &entry->records[entry->count++];
    if (!span_skip(&line, "key="))
        return false;
    record->key = (struct hs_key){entry->text, decode_percents(span_cut(&line, ' '), entry->text)};
    if (!span_skip(&line, "exp="))
        return false;
    while (line.length > 0) {
        struct hs_key field = span_cut(&line, ' ');
        if (span_skip(&field, "size="))
            return span_number(field, &record->size);
    }
    return true;
}

const struct key_format metadump_format = {
    .description = "a memcached metadump, which tells nothing of popularity",
    .traits = IS_INVENTORY,
    .parse = parse_item,
    .example = "key=user%3A1 exp=-1 la=1700000000 cas=7 fetch=yes cls=1 size=72",
    .filler = "END",
};

/*
 * Time, key, key size, value size, client, operation and TTL. Nothing is quoted, and a key may hold
 * commas, so the fields after it are taken from the end.
 */
static bool parse_request(struct hs_key line, struct entry *entry)
{
    struct record *record = &entry->records[entry->count++];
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
