/* The common and combined access logs of web servers. */
#include "sim/base/array.h"
#include "sim/input/format/fields.h"
#include "sim/input/keys/format.h"

/*
 * The first word, or the second if the first names a virtual host as in vhost_combined. Behind a
 * prefix, as from a container's log, it is the word before the dash that stands for the identity.
 */
static struct hs_key client_of(struct hs_key words)
{
    struct hs_key rest = words;
    span_cut_last(&rest, ' ');
    if (span_is(span_cut_last(&rest, ' '), "-") && span_has(rest, ' '))
        words = span_cut_last(&rest, ' ');
    const struct hs_key first = span_cut(&words, ' ');
    const struct hs_key second = span_cut(&words, ' ');
    return span_has(first, ':') && span_has(words, ' ') && !span_is(second, "-") ? second : first;
}

/* The combined format goes on with two quoted headers, and nginx's own `main` with a third. */
static void read_headers(struct hs_key rest, char *room, struct http_request *request)
{
    static const enum request_field order[] = {REQUEST_REFERER, REQUEST_AGENT,
                                               REQUEST_FORWARDED_FOR};
    struct hs_key value;
    for (size_t i = 0; i < COUNT_OF(order) && take_quoted(&rest, room, &value); i++) {
        request->fields[order[i]] = unless_dash(value);
        room += value.length;
        span_skip(&rest, " ");
    }
}

static bool parse_line(struct hs_key line, struct entry *entry)
{
    struct record *record = entry->records;
    *record = (struct record){.count = 1};
    struct hs_key who = trimmed(span_cut(&line, '['));
    struct hs_key request_line;
    uint64_t status = 0;
    if (!parse_date(span_cut(&line, ']'), "%d/%b/%Y:%H:%M:%S", &record->time) ||
        !span_skip(&line, " ") || !take_quoted(&line, entry->text, &request_line) ||
        !span_skip(&line, " ") || !span_number(span_cut(&line, ' '), &status))
        return false;
    const struct hs_key size = span_cut(&line, ' ');
    if (!span_is(size, "-") && !span_number(size, &record->size))
        return false;

    struct http_request request = {0};
    if (entry->options->request_key.pattern)
        read_headers(line, entry->text + request_line.length, &request);
    request.fields[REQUEST_CLIENT] = client_of(who);
    request.fields[REQUEST_USER] = unless_dash(span_cut_last(&who, ' '));
    record->is_write = take_request_line(&request, request_line);
    take_request_key(entry, &request);
    return true;
}

const struct key_format access_log_format = {
    .description = "an access log",
    .traits = HAS_TIMES | HAS_WRITES,
    .parse = parse_line,
    .example = "192.0.2.1 - - [01/Jan/2024:00:00:00 +0000] \"GET /a HTTP/1.1\" 200 512",
    .fields = REQUEST_COLUMNS,
};
