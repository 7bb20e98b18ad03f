/* The request logs of HAProxy and Envoy, and any other log that quotes a request line. */
#include <string.h>

#include "sim/base/array.h"
#include "sim/input/format/fields.h"

#include "sim/input/keys/format.h"

#define CLF_DATE "%d/%b/%Y:%H:%M:%S"
#define ISO_DATE "%Y-%m-%dT%H:%M:%S"

/* Takes the text up to and with the first date in brackets. A prefix may have other brackets. */
static bool take_bracketed_date(struct hs_key *line, const char *layout, struct hs_key *before,
                                nanos *time)
{
    for (struct hs_key rest = *line; span_has(rest, '[');) {
        const struct hs_key skipped = span_cut(&rest, '[');
        struct hs_key date = {rest.bytes, rest.length < LONGEST_DATE ? rest.length : LONGEST_DATE};
        date = span_cut(&date, ']');
        if (date.length < rest.length && parse_date(date, layout, time)) {
            *before = (struct hs_key){line->bytes,
                                      (size_t)(skipped.bytes - line->bytes) + skipped.length};
            *line = span_after(rest, date.length + 1);
            return true;
        }
    }
    return false;
}

/* The text from the next quote on, or nothing. */
static struct hs_key from_quote(struct hs_key text)
{
    struct hs_key rest = text;
    return span_after(text, span_cut(&rest, '"').length);
}

/*
 * `option httplog` and `option tcplog`, with any syslog prefix. The request line comes last, and a
 * line that syslog cut short lacks its closing quote, so it gives no key.
 */
static bool parse_haproxy_line(struct hs_key line, struct entry *entry)
{
    struct record *record = entry->records;
    *record = (struct record){.count = 1};
    struct hs_key before;
    if (!take_bracketed_date(&line, CLF_DATE, &before, &record->time))
        return false;
    before = trimmed(before);
    struct hs_key client = span_cut_last(&before, ' ');
    const bool has_port = is_made_of(span_cut_last(&client, ':'), DIGITS);
    take_word(&line);
    const struct hs_key server = take_word(&line);
    const struct hs_key timers = take_word(&line);
    if (!has_port || !span_has(server, '/') || !span_has(timers, '/') ||
        !is_made_of(timers, DIGITS "/+-"))
        return false;

    struct http_request request = {.fields[REQUEST_CLIENT] = client};
    struct hs_key quoted = from_quote(line);
    struct hs_key request_line = span_of("");
    if (quoted.length > 0) {
        take_word(&line);
        struct hs_key size = take_word(&line);
        span_skip(&size, "+");
        span_number(size, &record->size);
        quoted = span_after(quoted, 1);
        if (span_has(quoted, '"'))
            request_line = span_cut(&quoted, '"');
        record->is_write = take_request_line(&request, request_line);
    }
    take_request_key(entry, &request);
    return true;
}

const struct key_format haproxy_log_format = {
    .description = "an HAProxy log",
    .traits = HAS_TIMES | HAS_WRITES,
    .parse = parse_haproxy_line,
    .example = "192.0.2.1:50000 [01/Jan/2024:00:00:00.000] web cache/s1 0/0/1/4/5 200 512 - - ---- "
               "1/1/0/0/0 0/0 \"GET /a HTTP/1.1\"",
    .fields = REQUEST_COLUMNS,
};

/*
 * Envoy's default format, and Istio's, which has more fields in the middle. In both, the bytes
 * received and sent, two durations and then four quoted headers follow one another.
 */
static void read_envoy_fields(struct hs_key rest, char *room, struct http_request *request,
                              struct record *record)
{
    static const enum request_field headers[] = {REQUEST_FORWARDED_FOR, REQUEST_AGENT,
                                                 REQUEST_FIELD_COUNT, REQUEST_HOST};
    struct hs_key words[4] = {{"", 0}, {"", 0}, {"", 0}, {"", 0}};
    for (rest = trimmed(rest); rest.length > 0; rest = trimmed(rest)) {
        if (rest.bytes[0] == '"' && is_made_of(words[0], DIGITS) && is_made_of(words[1], DIGITS) &&
            is_made_of(words[2], DIGITS))
            break;
        memmove(words, words + 1, 3 * sizeof *words);
        words[3] = take_word(&rest);
    }
    if (rest.length > 0)
        span_number(words[1], &record->size);
    struct hs_key value;
    for (size_t i = 0; i < COUNT_OF(headers) && take_quoted(&rest, room, &value); i++) {
        if (headers[i] != REQUEST_FIELD_COUNT)
            request->fields[headers[i]] = unless_dash(value);
        room += value.length;
        span_skip(&rest, " ");
    }
    /* Envoy takes the last address of X-Forwarded-For for the client's. */
    value = request->fields[REQUEST_FORWARDED_FOR];
    if (value.bytes)
        request->fields[REQUEST_CLIENT] = trimmed(span_cut_last(&value, ','));
}

static bool parse_envoy_line(struct hs_key line, struct entry *entry)
{
    struct record *record = entry->records;
    *record = (struct record){.count = 1};
    struct hs_key before;
    struct hs_key request_line;
    if (!take_bracketed_date(&line, ISO_DATE, &before, &record->time) || !span_skip(&line, " ") ||
        !take_quoted(&line, entry->text, &request_line) || !is_made_of(take_word(&line), DIGITS))
        return false;
    struct http_request request = {0};
    record->is_write = take_request_line(&request, request_line);
    read_envoy_fields(line, entry->text + request_line.length, &request, record);
    take_request_key(entry, &request);
    return true;
}

const struct key_format envoy_log_format = {
    .description = "an Envoy access log",
    .traits = HAS_TIMES | HAS_WRITES,
    .parse = parse_envoy_line,
    .example = "[2024-01-01T00:00:00.000Z] \"GET /a HTTP/1.1\" 200 - 0 512 5 4 \"192.0.2.1\" "
               "\"curl\" \"id\" \"example.com\" \"192.0.2.9:80\"",
    .fields = REQUEST_COLUMNS,
};

/* The first date and the first address before the request are taken for its time and its client. */
static void read_leading_fields(struct hs_key text, struct http_request *request, nanos *time)
{
    struct hs_key rest = text;
    struct hs_key before;
    bool has_time = take_bracketed_date(&rest, CLF_DATE, &before, time);
    for (struct hs_key word; (word = take_word(&text)).length > 0;) {
        has_time = has_time || parse_date(word, ISO_DATE, time);
        word = span_cut(&word, ':');
        if (!request->fields[REQUEST_CLIENT].bytes && is_address(word))
            request->fields[REQUEST_CLIENT] = word;
    }
}

/* As a cloud load balancer writes them, or a web server with a format or a prefix of its own. */
static bool parse_request_line(struct hs_key line, struct entry *entry)
{
    struct record *record = entry->records;
    *record = (struct record){.count = 1};
    struct hs_key request_line;
    for (struct hs_key rest = from_quote(line); rest.length > 0; rest = from_quote(rest)) {
        const struct hs_key before = {line.bytes, (size_t)(rest.bytes - line.bytes)};
        const bool is_a_field =
            before.length == 0 || rest.bytes[-1] == ' ' || rest.bytes[-1] == '\t';
        if (!take_quoted(&rest, entry->text, &request_line))
            return false;
        struct hs_key words = request_line;
        struct hs_key protocol = span_cut_last(&words, ' ');
        if (!is_a_field || line.bytes[0] == '{' || !span_skip(&protocol, "HTTP/") ||
            count_words(words) != 2)
            continue;
        struct http_request request = {0};
        record->is_write = take_request_line(&request, request_line);
        request.fields[REQUEST_TARGET] = without_authority(request.fields[REQUEST_TARGET]);
        read_leading_fields(before, &request, &record->time);
        take_request_key(entry, &request);
        return true;
    }
    return false;
}

const struct key_format request_log_format = {
    .description = "a log with HTTP request lines",
    .traits = HAS_TIMES | HAS_WRITES,
    .parse = parse_request_line,
    .example = "2024-01-01T00:00:00Z 192.0.2.1 \"GET /a HTTP/1.1\" 200",
    .fields = REQUEST_COLUMNS,
};
