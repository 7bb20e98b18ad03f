/* What memcached answers to `lru_crawler metadump all`: a line for each stored item. */
#include "sim/input/format/fields.h"
#include "sim/input/keys/format.h"

static bool parse_item(struct hs_key line, struct entry *entry)
{
    struct record *record = &entry->records[entry->count++];
    *record = (struct record){.count = 1};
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
