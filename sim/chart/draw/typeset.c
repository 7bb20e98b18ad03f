/* Measures, wraps and quotes the text of charts. */
#include "sim/chart/draw/typeset.h"

#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "sim/base/text.h"

#define ELLIPSIS "…"
#define REPLACEMENT_CHARACTER "\xef\xbf\xbd"

static const char *next_character(const char *text)
{
    const size_t length = utf8_length(text);
    return text + (length ? length : 1);
}

/* Roughly as in DejaVu Sans, which is wider than the fonts that an SVG viewer is likely to pick. */
static double character_ems(const char *at)
{
    if (utf8_length(at) > 1)
        return utf8_length(at) > 2 ? 1.0 : 0.72;
    if (strchr(" iljI.,:;'|!/", *at))
        return 0.32;
    if (strchr("ftr-()[]", *at))
        return 0.39;
    if (strchr("mwMW%@=+<>#&", *at))
        return 0.92;
    return isupper((unsigned char)*at) ? 0.72 : 0.625;
}

static double span_pixels(const char *start, const char *end, double size)
{
    double ems = 0;
    for (; start < end; start = next_character(start))
        ems += character_ems(start);
    return ems * size;
}

double text_pixels(const char *text, double size)
{
    return span_pixels(text, text + strlen(text), size);
}

double size_to_fit(const char *text, double size, double least, double width)
{
    return fmax(least, fmin(size, floor(width / fmax(1, text_pixels(text, 1)))));
}

/* Where the longest start of the text ends that fits both the width and the bytes. */
static const char *fitting_end(const char *text, double size, double width, size_t bytes)
{
    const char *at = text;
    for (double used = 0; *at && (size_t)(next_character(at) - text) < bytes;
         at = next_character(at)) {
        used += character_ems(at) * size;
        if (used > width + 0.01)
            break;
    }
    return at;
}

static bool is_break(const char *after)
{
    return strchr(" \n,:/-_", after[-1]) != NULL &&
           !(strchr(",-", after[-1]) && isdigit((unsigned char)*after));
}

/* After a comma near the end, or else the last break that fits, or else where the room ends. */
static const char *line_end(const char *text, double size, double width)
{
    const char *fitting = fitting_end(text, size, width, LINE_BYTES);
    if (!*fitting)
        return fitting;
    for (const char *end = fitting; end > text + (fitting - text) * 2 / 3; end--)
        if (starts_with(end - 1, ", "))
            return end;
    for (const char *end = fitting + (*fitting == ' '); end > text; end--)
        if (is_break(end))
            return end;
    return fitting > text ? fitting : next_character(text);
}

/* Copies the text from `start` to `end`, with an ellipsis for its middle if it is too wide. */
static void fill_line(char *line, const char *start, const char *end, double size, double width)
{
    while (end > start && end[-1] == ' ')
        end--;
    if (fitting_end(start, size, width, LINE_BYTES) >= end) {
        snprintf(line, LINE_BYTES, "%.*s", (int)(end - start), start);
        return;
    }
    const double half = (width - size) / 2;
    const size_t bytes = (LINE_BYTES - sizeof ELLIPSIS) / 2;
    const char *head_end = fitting_end(start, size, half, bytes);
    const char *tail = head_end;
    for (double left = span_pixels(tail, end, size);
         tail < end && (left > half || (size_t)(end - tail) > bytes); tail = next_character(tail))
        left -= character_ems(tail) * size;
    snprintf(line, LINE_BYTES, "%.*s" ELLIPSIS "%.*s", (int)(head_end - start), start,
             (int)(end - tail), tail);
}

struct wrapped wrap_text(const char *text, double size, double width, size_t most_lines)
{
    struct wrapped wrapped = {.count = 0};
    while (*text && wrapped.count < most_lines) {
        char *line = wrapped.lines[wrapped.count++];
        const char *end =
            wrapped.count == most_lines ? text + strlen(text) : line_end(text, size, width);
        fill_line(line, text, end, size, width);
        wrapped.width = fmax(wrapped.width, text_pixels(line, size));
        text = end + strspn(end, " ");
    }
    return wrapped;
}

static void write_character(FILE *out, const char *at)
{
    const size_t length = utf8_length(at);
    const bool is_banned_in_xml =
        starts_with(at, "\xef\xbf\xbe") || starts_with(at, "\xef\xbf\xbf");
    if (length == 0 || is_banned_in_xml)
        fputs(REPLACEMENT_CHARACTER, out);
    else if (iscntrl((unsigned char)*at))
        fputc(' ', out);
    else
        fwrite(at, 1, length, out);
}

void write_plain(FILE *out, const char *text)
{
    for (; *text; text = next_character(text))
        write_character(out, text);
}

/* gnuplot misreads a doubled quote at the start of a string or after another, so only an apostrophe
 * within a word is doubled. Any other is joined on as a string of its own. */
void write_quoted(FILE *out, const char *text)
{
    fputc('\'', out);
    for (const char *at = text; *at; at = next_character(at)) {
        if (*at != '\'')
            write_character(out, at);
        else if (at > text && isalnum((unsigned char)at[-1]) && isalnum((unsigned char)at[1]))
            fputs("''", out);
        else
            fputs("'.\"'\".'", out);
    }
    fputc('\'', out);
}
