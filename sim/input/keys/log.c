/* What the formats with one entry a line share. */
#include "sim/base/text.h"
#include "sim/input/keys/format.h"

enum { TRIED_LINES = 20 };

static bool is_filler(const struct key_format *format, struct hs_key line)
{
    return line.length == 0 || (format->filler && span_is(line, format->filler));
}

bool recognise_log(struct intake *intake, const struct key_format *format, bool *found,
                   struct hs_error *error)
{
    struct entry entry = {.options = intake->options};
    struct hs_key text;
    size_t tried = 0;
    size_t parsed = 0;
    bool ok = source_peek_lines(&intake->source, &text, error);
    while (ok && text.length > 0 && tried < TRIED_LINES) {
        const struct hs_key line = trimmed(span_cut(&text, intake->source.line_end));
        if (is_filler(format, line))
            continue;
        ok = entry_start(&entry, line.length, error);
        parsed += ok && format->parse(line, &entry);
        tried++;
    }
    entry_free(&entry);
    *found = parsed > 0 && 2 * parsed >= tried;
    return ok;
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

bool read_log(struct intake *intake, const struct key_format *format, struct hs_error *error)
{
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
                     grouped(intake->unreadable.count).text, grouped(tried).text, format->name,
                     format->example);
}
