/* The logs of HAProxy, Envoy and web servers, and any other that quotes a request line. */
#include <string.h>

#include "sim/input/format/fields.h"

#include "sim/input/keys/format.h"

#define CLF_DATE "%d/%b/%Y:%H:%M:%S"
#define ISO_DATE "%Y-%m-%dT%H:%M:%S"

#define HTTP_LOG(name, what, parser, line)                                                 \
    const struct key_format name = {what, HAS_TIMES | HAS_WRITES, .parse = (parser), line, \
                                    .fields = REQUEST_COLUMNS}

/* Takes quoted headers as far as there are any. REQUEST_FIELD_COUNT stands for one of no use. */
static void read_headers(struct hs_key rest, const enum request_field *order, size_t count,
                         char *room, struct http_request *request)
{
    struct hs_key value;
    for (size_t i = 0; i < count && take_quoted(&rest, room, &value); i++) {
        if (order[i] != REQUEST_FIELD_COUNT)
            request->fields[order[i]] = unless_dash(value);
        room += value.length;
        span_skip(&rest, " ");
    }
}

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

HTTP_LOG(haproxy_log_format, "an HAProxy log", parse_haproxy_line,
         "192.0.2.1:50000 [01/Jan/2024:00:00:00.000] web cache/s1 0/0/1/4/5 200 512 - - ---- "
         "1/1/0/0/0 0/0 \"GET /a HTTP/1.1\"");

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
    read_headers(rest, headers, COUNT_OF(headers), room, request);
    /* Envoy takes the last address of X-Forwarded-For for the client's. */
    struct hs_key value = request->fields[REQUEST_FORWARDED_FOR];
    if (value.bytes)
        request->fields[REQUEST_CLIENT] = trimmed(span_cut_last(&value, ','));
}

static bool parse_envoy_line(struct hs_key line, struct entry *entry)
{
    struct record *record = entry->records;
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

HTTP_LOG(envoy_log_format, "an Envoy access log", parse_envoy_line,
         "[2024-01-01T00:00:00.000Z] \"GET /a HTTP/1.1\" 200 - 0 512 5 4 \"192.0.2.1\" "
         "\"curl\" \"id\" \"example.com\" \"192.0.2.9:80\"");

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

HTTP_LOG(request_log_format, "a log with HTTP request lines", parse_request_line,
         "2024-01-01T00:00:00Z 192.0.2.1 \"GET /a HTTP/1.1\" 200");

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
static bool parse_access_line(struct hs_key line, struct entry *entry)
{
    static const enum request_field headers[] = {REQUEST_REFERER, REQUEST_AGENT,
                                                 REQUEST_FORWARDED_FOR};
    struct record *record = entry->records;
    struct hs_key who = trimmed(span_cut(&line, '['));
    struct hs_key request_line;
    uint64_t status = 0;
    if (!parse_date(span_cut(&line, ']'), CLF_DATE, &record->time) || !span_skip(&line, " ") ||
        !take_quoted(&line, entry->text, &request_line) || !span_skip(&line, " ") ||
        !span_number(span_cut(&line, ' '), &status))
        return false;
    const struct hs_key size = span_cut(&line, ' ');
    if (!span_is(size, "-") && !span_number(size, &record->size))
        return false;

    struct http_request request = {0};
    if (entry->options->request_key.pattern)
        read_headers(line, headers, COUNT_OF(headers), entry->text + request_line.length, &request);
    request.fields[REQUEST_CLIENT] = client_of(who);
    request.fields[REQUEST_USER] = unless_dash(span_cut_last(&who, ' '));
    record->is_write = take_request_line(&request, request_line);
    take_request_key(entry, &request);
    return true;
}

HTTP_LOG(access_log_format, "an access log", parse_access_line,
         "192.0.2.1 - - [01/Jan/2024:00:00:00 +0000] \"GET /a HTTP/1.1\" 200 512");
