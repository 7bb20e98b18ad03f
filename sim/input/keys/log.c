/* What the formats with one entry a line share. */
#include "sim/base/text.h"
#include "sim/input/keys/format.h"

enum { TRIED_LINES = 20 };

static bool is_filler(const struct key_format *format, struct hs_key line)
{
    return line.length == 0 || (format->filler && span_is(line, format->filler));
}

enum reading fit_log(const struct first_lines *sample, const struct key_format *format,
                     const struct key_options *options, struct hs_error *error)
{
    struct entry entry = {.options = options};
    size_t tried = 0;
    size_t parsed = 0;
    bool ok = true;
    for (size_t at = 0; ok && at < sample->count && tried < TRIED_LINES; at++) {
        const struct hs_key line = trimmed(sample->lines[at]);
        tried += !is_filler(format, line);
        ok = entry_start(&entry, line.length, error);
        parsed += ok && format->parse(line, &entry);
    }
    entry_free(&entry);
    return !ok ? READ_FAILED : parsed > 0 && 2 * parsed >= tried ? READ_ITEM : READ_END;
}

static bool take_line(struct intake *intake, const struct key_format *format, struct entry *entry,
                      struct hs_key line, struct hs_error *error)
{
    if (!entry_start(entry, line.length, error))
        return false;
    if (!format->parse(line, entry)) {
        intake_skip(intake, &intake->unreadable);
        return true;
    }
    if (entry->count == 0)
        intake_skip(intake, &intake->keyless);
    for (size_t i = 0; i < entry->count; i++)
        if (!intake_add(intake, &entry->records[i], error))
            return false;
    return true;
}

bool read_log(struct intake *intake, const struct named_syntax *named, struct hs_error *error)
{
    const struct key_format *format = named->reader;
    struct entry entry = {.options = intake->options};
    struct hs_key line;
    enum reading reading = READ_ITEM;
    uint64_t tried = 0;
    while ((reading = source_line(&intake->source, &line, error)) == READ_ITEM) {
        if (is_filler(format, line))
            continue;
        if (!take_line(intake, format, &entry, line, error))
            break;
        tried++;
    }
    entry_free(&entry);
    if (reading != READ_END)
        return false;
    if (2 * intake->unreadable.count <= tried)
        return report_request_key(intake, &entry, error);
    return hs_reject(error, "%s:%" PRIu64 ": %s of %s lines are not in the format %s, such as: %s",
                     intake->source.name, intake->unreadable.first_line,
                     grouped(intake->unreadable.count).text, grouped(tried).text, named->name,
                     format->example);
}
