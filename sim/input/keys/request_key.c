/* Fills in the variables of a request key, by the rules of nginx and HAProxy. */
#include "sim/input/keys/request_key.h"

#include <string.h>
#include <strings.h>

#include "sim/input/format/fields.h"

struct key_builder {
    char *end;      /* of the key so far */
    bool has_value; /* from any variable */
};

static void append(struct key_builder *builder, struct hs_key text)
{
    if (text.length > 0)
        memcpy(builder->end, text.bytes, text.length);
    builder->end += text.length;
}

/* nginx's $uri: %XX is decoded once, runs of slashes are merged, and . and .. are resolved. */
static void append_clean_path(struct key_builder *builder, struct hs_key target)
{
    char *const start = builder->end;

    struct hs_key path = {start, decode_percents(span_cut(&target, '#'), start)};
    if (!span_skip(&path, "/")) {
        builder->end += path.length;
        return;
    }
    /* The path only shrinks, so it is rewritten in place. What is kept so far ends in a slash. */
    builder->end++;
    while (path.length > 0) {
        const bool is_last = !span_has(path, '/');
        const struct hs_key segment = span_cut(&path, '/');
        if (span_is(segment, "..")) {
            builder->end -= builder->end > start + 1;
            while (builder->end[-1] != '/')
                builder->end--;
        } else if (segment.length > 0 && !span_is(segment, ".")) {
            const size_t length = segment.length + !is_last;
            builder->end = (char *)memmove(builder->end, segment.bytes, length) + length;
        }
    }
}

/* Appends the value of the first NAME= in the query, if there is one. */
static void append_value(struct key_builder *builder, struct hs_key query, struct hs_key name,
                         int (*compare)(const char *, const char *, size_t))
{
    while (query.length > 0) {
        const struct hs_key piece = span_cut(&query, '&');
        if (piece.length > name.length && piece.bytes[name.length] == '=' &&
            compare(piece.bytes, name.bytes, name.length) == 0) {
            append(builder, span_after(piece, name.length + 1));
            return;
        }
    }
}

/* For the last two, the rest of the variable's name is that of the parameter. */
enum field_part { WHOLE, CLEAN_PATH, RAW_PATH, QUERY, QUERY_MARK, ARGUMENT, PARAMETER };

static void append_part(struct key_builder *builder, struct hs_key field, enum field_part part,
                        struct hs_key name)
{
    struct hs_key query = field;
    const struct hs_key path = span_cut(&query, '?');
    if (part == CLEAN_PATH)
        append_clean_path(builder, path);
    else if (part >= ARGUMENT)
        append_value(builder, query, name, part == ARGUMENT ? strncasecmp : strncmp);
    else if (part == QUERY_MARK)
        append(builder, span_of(query.length > 0 ? "?" : ""));
    else
        append(builder, part == WHOLE ? field : part == QUERY ? query : path);
}

static const struct variable {
    const char *name;
    enum request_field field;
    enum field_part part;
} variables[] = {
    {"request_uri", REQUEST_TARGET, WHOLE},
    {"uri", REQUEST_TARGET, CLEAN_PATH},
    {"document_uri", REQUEST_TARGET, CLEAN_PATH},
    {"raw path", REQUEST_TARGET, RAW_PATH},
    {"args", REQUEST_TARGET, QUERY},
    {"query_string", REQUEST_TARGET, QUERY},
    {"is_args", REQUEST_TARGET, QUERY_MARK},
    {"arg_", REQUEST_TARGET, ARGUMENT},
    {"parameter ", REQUEST_TARGET, PARAMETER},
    {"remote_addr", REQUEST_CLIENT, WHOLE},
    {"remote_user", REQUEST_USER, WHOLE},
    {"request_method", REQUEST_METHOD, WHOLE},
    {"http_host", REQUEST_HOST, WHOLE},
    {"http_referer", REQUEST_REFERER, WHOLE},
    {"http_user_agent", REQUEST_AGENT, WHOLE},
    {"http_x_forwarded_for", REQUEST_FORWARDED_FOR, WHOLE},
};

/* False if the variable is not among those above, or the log lacks its field. */
static bool append_variable(struct key_builder *builder, const struct http_request *request,
                            struct hs_key name)
{
    for (const struct variable *row = variables; row < variables + COUNT_OF(variables); row++) {
        struct hs_key rest = name;
        if (!span_skip(&rest, row->name) || (rest.length > 0 && row->part < ARGUMENT))
            continue;
        const struct hs_key field = request->fields[row->field];
        const char *before = builder->end;
        if (field.bytes)
            append_part(builder, field, row->part, rest);
        builder->has_value |= builder->end > before;
        return field.bytes != NULL;
    }
    return false;
}

size_t request_key_size(const char *pattern, size_t line_length)
{
    size_t size = strlen(pattern);
    for (const char *mark = strchr(pattern, '$'); mark; mark = strchr(mark + 1, '$'))
        size += line_length;
    return size;
}

struct built_key build_request_key(const char *pattern, const struct http_request *request,
                                   char *room)
{
    struct built_key built = {0};
    struct key_builder builder = {0};
    builder.end = room;
    while (*pattern) {
        if (*pattern != '$') {
            *builder.end++ = *pattern++;
            continue;
        }
        const bool braced = pattern[1] == '{';
        const char *name = pattern + 1 + braced;
        const size_t length = braced ? strcspn(name, "}") : strspn(name, LETTERS DIGITS "_");
        if (!append_variable(&builder, request, (struct hs_key){name, length}) &&
            built.lacking.length == 0)
            built.lacking = (struct hs_key){name, length};
        pattern = name + length + (braced && name[length]);
    }
    if (builder.has_value || built.lacking.length == 0)
        built.key = (struct hs_key){room, (size_t)(builder.end - room)};
    return built;
}
