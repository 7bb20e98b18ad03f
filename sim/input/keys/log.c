/* What the formats with one entry a line share, and the key of an HTTP request. */
#include <stdlib.h>

#include "sim/base/quantity.h"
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

static const char *key_pattern(const struct key_options *options)
{
    if (!options->column)
        return options->request_key.pattern ? options->request_key.pattern : "$request_uri";
    if (span_is(span_of(options->column), "client"))
        return "$remote_addr";
    return span_is(span_of(options->column), "path") ? KEY_RAW_PATH : "$request_uri";
}

void take_request_key(struct entry *entry, const struct http_request *request)
{
    const struct built_key built =
        build_request_key(key_pattern(entry->options), request, entry->key_room);
    entry->records->key = built.key;
    entry->is_request = true;
    entry->count = built.key.length > 0;
    if (built.lacking.length > 0)
        entry->lacking = built.lacking;
}

bool entry_start(struct entry *entry, size_t line_length, struct hs_error *error)
{
    entry->count = 0;
    if (line_length >= entry->longest_line) {
        entry_free(entry);
        entry->longest_line = line_length + line_length / 2 + 1;
        entry->records = malloc((entry->longest_line / 3 + 1) * sizeof *entry->records);
        entry->text = malloc(entry->longest_line);
        entry->key_room =
            malloc(request_key_size(key_pattern(entry->options), entry->longest_line));
    }
    if (!entry->records || !entry->text || !entry->key_room)
        return hs_out_of_memory(error);
    *entry->records = (struct record){.count = 1};
    return true;
}

void entry_free(struct entry *entry)
{
    free(entry->records);
    free(entry->text);
    free(entry->key_room);
}

/* A request that is "-", or a stray handshake, has no target. */
static struct hs_key target_of(struct hs_key request)
{
    const struct hs_key method = span_cut(&request, ' ');
    struct hs_key target = request;
    struct hs_key protocol = span_cut_last(&target, ' ');
    if (span_skip(&protocol, "HTTP/") && span_is_text(method))
        return target;
    return span_is(method, "GET") ? request : span_of("");
}

bool take_request_line(struct http_request *request, struct hs_key line)
{
    request->fields[REQUEST_TARGET] = target_of(line);
    request->fields[REQUEST_METHOD] = span_cut(&line, ' ');
    return span_is_among(request->fields[REQUEST_METHOD], "POST PUT PATCH DELETE");
}

struct hs_key unless_dash(struct hs_key value)
{
    return span_is(value, "-") ? span_of("") : value;
}

struct hs_key without_authority(struct hs_key url)
{
    struct hs_key rest = url;
    if (!span_skip(&rest, "http://") && !span_skip(&rest, "https://"))
        return url;
    const struct hs_key after_scheme = rest;
    return span_has(rest, '/') ? span_after(after_scheme, span_cut(&rest, '/').length)
                               : span_of("/");
}

bool report_request_key(const struct intake *intake, const struct entry *entry,
                        struct hs_error *error)
{
    const char *log = intake->source.name;
    const char *written = intake->options->request_key.written;
    if (!entry->is_request || intake->options->column || !intake->options->request_key.pattern)
        return true;
    if (intake->file->request_count == 0)
        return hs_reject(error,
                         "%s: the config has '%s', but the log lacks that value. Log it and give "
                         "the values as --keys, or hash something else with --key-column target, "
                         "path or client",
                         log, written);
    intake->source.notice(NOTICE_INFO, "%s: the keys are what the config's '%s' hashes", log,
                          written);
    if (entry->lacking.length > 0)
        doubt(intake->source.doubts, log,
              "the log lacks $%.*s, so only the rest of the key is hashed; the "
              "figures are typical, not exact",
              (int)entry->lacking.length, entry->lacking.bytes);
    if (intake->keyless.count > 0)
        doubt(intake->source.doubts, log,
              "%s of the requests lack that value. The proxy does not place them by "
              "a key, and they are left out",
              format_quantity(UNIT_FRACTION,
                              (double)intake->keyless.count /
                                  (double)(intake->keyless.count + intake->file->request_count))
                  .text);
    return true;
}
