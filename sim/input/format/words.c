/* Cuts lines into words, tests what words are made of, and shows them in messages. */
#include "sim/input/format/words.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "sim/input/format/doubts.h"

bool is_one_of(char byte, const char *set)
{
    return byte != '\0' && strchr(set, byte);
}

bool starts_with_one_of(struct hs_key text, const char *set)
{
    return text.length > 0 && is_one_of(text.bytes[0], set);
}

static struct hs_key take_run(struct hs_key *text, const char *set, bool is_in_set)
{
    struct hs_key run = {text->bytes, 0};
    while (run.length < text->length && is_one_of(run.bytes[run.length], set) == is_in_set)
        run.length++;
    *text = span_after(*text, run.length);
    return run;
}

struct hs_key take_run_of(struct hs_key *text, const char *set)
{
    return take_run(text, set, true);
}

struct hs_key take_until(struct hs_key *text, const char *set)
{
    return take_run(text, set, false);
}

/* Every line of a log goes through take_word(), so it does not search a set. */
static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t';
}

struct hs_key take_word(struct hs_key *text)
{
    while (text->length > 0 && is_blank(text->bytes[0]))
        *text = span_after(*text, 1);
    struct hs_key word = {text->bytes, 0};
    while (word.length < text->length && !is_blank(word.bytes[word.length]))
        word.length++;
    *text = span_after(*text, word.length);
    return word;
}

size_t count_words(struct hs_key text)
{
    size_t count = 0;
    while (take_word(&text).length > 0)
        count++;
    return count;
}

bool has_any_of(struct hs_key text, const char *set)
{
    return take_until(&(struct hs_key){text.bytes, text.length}, set).length < text.length;
}

bool is_made_of(struct hs_key text, const char *set)
{
    return take_run_of(&text, set).length > 0 && text.length == 0;
}

bool is_same_text(struct hs_key a, struct hs_key b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.bytes, b.bytes, a.length) == 0);
}

bool is_same_word(struct hs_key a, struct hs_key b)
{
    return a.length == b.length && (a.length == 0 || strncasecmp(a.bytes, b.bytes, a.length) == 0);
}

struct hs_key take_name_part(struct hs_key *name)
{
    take_until(name, LETTERS);
    struct hs_key part = take_run_of(name, UPPER_CASE);
    part.length += take_run_of(name, LOWER_CASE).length;
    return part;
}

bool has_name_part(struct hs_key name, const char *words)
{
    for (struct hs_key part; (part = take_name_part(&name)).length > 0;)
        if (span_is_among(part, words))
            return true;
    return false;
}

bool is_address(struct hs_key text)
{
    size_t dots = 0;
    size_t colons = 0;
    for (size_t i = 0; i < text.length; i++) {
        dots += text.bytes[i] == '.' && i > 0 && i + 1 < text.length &&
                isdigit((unsigned char)text.bytes[i + 1]);
        colons += text.bytes[i] == ':';
    }
    return dots == 3 ? is_made_of(text, DIGITS ".:")
                     : colons > 1 && is_made_of(text, DIGITS "abcdefABCDEF:[]");
}

char *span_copy(struct hs_arena *memory, struct hs_key text, struct hs_error *error)
{
    return hs_arena_printf(memory, error, "%.*s", (int)text.length, text.bytes);
}

bool is_blank_or_comment(struct hs_key line)
{
    line = trimmed(line);
    return line.length == 0 || line.bytes[0] == '#';
}

struct hs_key without_comment(struct hs_key line)
{
    line = trimmed(line);
    for (size_t i = 0; i < line.length; i++)
        if (line.bytes[i] == '#' && (i == 0 || span_has(span_of(" \t"), line.bytes[i - 1])))
            return trimmed((struct hs_key){line.bytes, i});
    return line;
}

struct shown_text shown(struct hs_key text)
{
    struct shown_text result = {""};
    size_t used = 0;
    while (text.length > 0 && used < sizeof result.text - sizeof "\\xNN...") {
        const size_t length = span_character_length(text);
        const unsigned char byte = (unsigned char)text.bytes[0];
        const bool is_control =
            iscntrl(byte) || (length == 2 && byte == 0xc2 && (unsigned char)text.bytes[1] < 0xa0);
        const bool is_plain = length > 0 && !is_control;
        if (is_plain)
            memcpy(result.text + used, text.bytes, length);
        else
            snprintf(result.text + used, sizeof "\\xNN", "\\x%02x", byte);
        used += is_plain ? length : strlen("\\xNN");
        text = span_after(text, is_plain ? length : 1);
    }
    snprintf(result.text + used, sizeof result.text - used, "%s", text.length > 0 ? "..." : "");
    return result;
}

struct hs_error formatted(const char *format, ...)
{
    struct hs_error text = {0};
    va_list values;
    va_start(values, format);
    vsnprintf(text.message, sizeof text.message, format, values);
    va_end(values);
    return text;
}
