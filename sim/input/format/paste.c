/* Recognises shell and database prompts and Markdown fences, and cuts them off a source. */
#include "sim/input/format/paste.h"

#include <string.h>

#include "sim/input/format/sample.h"

enum { MOST_LINES_ABOVE_A_FENCE = 10 };

static bool is_fence(struct hs_key line)
{
    line = trimmed(line);
    return (span_skip(&line, "```") || span_skip(&line, "~~~")) && count_words(line) <= 1;
}

/* Whether the word ends in a prompt's mark, or has a command straight after that. */
static bool has_mark(struct hs_key word)
{
    struct hs_key before = take_until(&word, "$#");
    return word.length == 1 || (word.length > 1 && span_skip_suffix(&before, "~"));
}

/* A bare "$", "bash-5.1$", "user@host:~$", and the forms with a space before the folder or mark. */
static bool is_shell_prompt(struct hs_key line)
{
    struct hs_key first = take_word(&line);
    if (starts_with_one_of(first, "(") && span_skip_suffix(&first, ")"))
        first = take_word(&line); /* after the name of a virtual environment */
    struct hs_key second = take_word(&line);
    if (span_is_among(first, u8"$ % \u276f \u279c"))
        return second.length == 0 || starts_with_one_of(second, LETTERS "./~");
    if (span_skip(&first, "bash-") || span_skip(&first, "sh-"))
        return has_mark(first);
    if (starts_with_one_of(first, "/~") && !span_has(first, '.'))
        return span_is_among(second, "$ # %");
    if (!span_has(first, '@') || starts_with_one_of(first, "#\"'"))
        return false;
    if (first.bytes[0] == '[')
        return span_skip_suffix(&second, "]$") || span_skip_suffix(&second, "]#");
    const struct hs_key third = take_word(&line);
    return (span_has(first, ':') && has_mark(first)) || span_is_among(second, "$ %") ||
           span_is_among(third, "$ %") || (starts_with_one_of(second, "/~") && span_is(third, "#"));
}

/* "C:\Users>", and those of databases: "127.0.0.1:6379>", "shop=#" and "mysql>". */
static bool is_other_prompt(struct hs_key line)
{
    struct hs_key first = take_word(&line);
    if (span_is_among(first, "PS MariaDB"))
        return span_has(take_word(&line), '>');
    if (span_skip_suffix(&first, "=#") || span_skip_suffix(&first, "=>"))
        return first.length > 0;
    if (!span_has(first, '>') || has_any_of(first, "<\""))
        return false;
    const struct hs_key program = take_until(&first, ":>");
    if (program.length == 1 && span_skip(&first, ":\\"))
        return true;
    return span_skip_suffix(&first, ">") &&
           (span_is_among(program, "mysql sqlite redis valkey cqlsh") ||
            (span_skip(&first, ":") && is_made_of(first, DIGITS "[]")));
}

/* What redis-cli, mysql and kubectl write to standard error before their output. */
static bool is_remark(struct hs_key line)
{
    return span_skip(&line, "Warning: Using a password") || span_skip(&line, "mysql: [Warning]") ||
           span_skip(&line, "Warning: v1 ") || span_skip(&line, "Defaulted container \"");
}

bool is_frame(struct hs_key line)
{
    return is_fence(line) || is_shell_prompt(line) || is_other_prompt(line) || is_remark(line);
}

bool is_ellipsis(struct hs_key line)
{
    line = trimmed(line);
    const bool has_opener = take_run_of(&line, "[(<- ").length > 0;
    if (has_any_of(line, ";{}"))
        return false;
    return span_is(line, "..") || span_skip(&line, "...") || span_skip(&line, ". . .") ||
           span_skip(&line, u8"\u2026") ||
           (has_opener && span_is_among(take_until(&line, " .-])>"),
                                        "snip snipped cut truncated omitted redacted"));
}

/* How many lines come before the content, or 0 if the text does not look pasted. */
static size_t count_opening_lines(const struct first_lines *sample)
{
    size_t at = 0;
    while (at < sample->count && at < MOST_LINES_ABOVE_A_FENCE && !is_fence(sample->lines[at]))
        at++;
    /* What stands above a fence must be prose, or the fence might be one of the keys. */
    const bool is_fenced = at < sample->count && is_fence(sample->lines[at]) &&
                           (at == 0 || count_words(sample->lines[at - 1]) != 1);
    size_t opening = 0;
    for (at = is_fenced ? at : 0; at < sample->count; at++) {
        if (is_frame(sample->lines[at]))
            opening = at + 1;
        else if (trimmed(sample->lines[at]).length > 0)
            return opening;
    }
    return 0;
}

/* A paste may lack its opening prompt, and still end in the next, such as "user@host:~$". */
static bool ends_in_prompt(const struct first_lines *sample)
{
    size_t end = sample->count;
    while (end > 0 && trimmed(sample->lines[end - 1]).length == 0)
        end--;
    return end > 1 && span_has(sample->lines[end - 1], '@') && is_frame(sample->lines[end - 1]) &&
           !is_frame(sample->lines[0]);
}

bool unwrap_pasted_text(struct source *source, struct hs_error *error)
{
    struct first_lines sample;
    if (!take_sample(&sample, source, error))
        return false;
    const size_t opening = count_opening_lines(&sample);
    struct hs_key rest;
    if (opening == 0 && !ends_in_prompt(&sample))
        return true;
    source->notice(NOTICE_INFO,
                   "%s:%zu: the text is read from here to the next prompt or Markdown fence",
                   source->name, opening + 1);
    if (!source_skip_lines(source, opening, error) ||
        !source_peek_up_to(source, MAX_DOCUMENT, &rest, error))
        return false;
    struct stream *stream = &source->stream;
    for (uint64_t number = source->line + 1, closed_at = 0; rest.length > 0 && stream->drained;
         number++) {
        const struct hs_key line = span_cut(&rest, source->line_end);
        if (!closed_at && is_frame(line)) {
            closed_at = number;
            stream->end = (size_t)(line.bytes - stream->bytes);
        } else if (closed_at && !is_frame(line) && trimmed(line).length > 0) {
            source_doubt(source, closed_at, "what follows this is not read; give one paste a file");
            break;
        }
    }
    return true;
}

bool skip_colour_code(struct hs_key *text)
{
    struct hs_key rest = *text;
    if (!span_skip(&rest, "\033["))
        return false;
    take_run_of(&rest, DIGITS ";");
    if (!span_skip(&rest, "m") && !span_skip(&rest, "K"))
        return false;
    *text = rest;
    return true;
}

/* Takes a number as `cat -n` puts it before a line, and gives it, or else 0. */
static uint64_t take_line_number(struct hs_key *text)
{
    uint64_t number = 0;
    return take_run_of(text, " ").length > 0 && span_number(take_run_of(text, DIGITS), &number) &&
                   span_skip(text, "\t")
               ? number
               : 0;
}

/* Counts before keys look the same, but do not go up by one. */
static void skip_line_number(struct hs_key *text, char line_end, uint64_t *latest)
{
    struct hs_key rest = *text;
    const uint64_t number = take_line_number(&rest);
    struct hs_key next = rest;
    if (number > 0)
        span_cut(&next, line_end);
    if (number > 0 && (number == *latest + 1 || take_line_number(&next) == number + 1)) {
        *text = rest;
        *latest = number;
    }
}

/* Skips an echo or printf whose quote closes on a later line. Returns that place, or NULL. */
static const char *skip_echo(struct hs_key *text)
{
    struct hs_key rest = *text;
    take_run_of(&rest, " \t$");
    span_skip(&rest, "sudo ");
    if (!span_skip(&rest, "echo ") && !span_skip(&rest, "printf "))
        return NULL;
    span_skip(&rest, "-e ");
    if (!starts_with_one_of(rest, "'\""))
        return NULL;
    size_t length = 1;
    while (length < rest.length && rest.bytes[length] != rest.bytes[0])
        length += rest.bytes[0] == '"' && rest.bytes[length] == '\\' ? 2 : 1;
    if (length >= rest.length || !memchr(rest.bytes, '\n', length))
        return NULL;
    *text = span_after(rest, 1);
    return rest.bytes + length;
}

bool clean_pasted_text(struct source *source, struct hs_error *error)
{
    struct hs_key in;
    if (!source_peek_up_to(source, MAX_DOCUMENT, &in, error))
        return false;
    struct stream *stream = &source->stream;
    const char *closing_quote = NULL;
    const size_t old_end = stream->end;
    uint64_t number = UINT64_MAX;
    in = stream_waiting(stream);
    stream->end = stream->start;
    for (bool at_line_start = true; in.length > 0;) {
        if (at_line_start) {
            skip_line_number(&in, source->line_end, &number);
            closing_quote = closing_quote ? closing_quote : skip_echo(&in);
            if (!span_skip(&in, "> ") && starts_with_one_of(in, ">") &&
                starts_with_one_of(span_after(in, 1), "\r\n"))
                in = span_after(in, 1);
        }
        at_line_start = false;
        /* Most bytes are printable ASCII, which starts nothing that is dropped. */
        for (;
             in.length > 1 && in.bytes != closing_quote && in.bytes[0] >= ' ' && in.bytes[0] <= '~';
             in.bytes++, in.length--)
            stream->bytes[stream->end++] = in.bytes[0];
        if (in.bytes == closing_quote) {
            take_until(&in, "\r\n");
            closing_quote = NULL;
        } else if (span_skip(&in, u8"\u00a0")) {
            stream->bytes[stream->end++] = ' ';
        } else if (in.length > 0 && !span_skip(&in, u8"\u200b") && !skip_colour_code(&in)) {
            at_line_start = in.bytes[0] == source->line_end;
            stream->bytes[stream->end++] = in.bytes[0];
            in = span_after(in, 1);
        }
    }
    if (stream->end != old_end)
        source->notice(NOTICE_INFO,
                       "%s: what a terminal, a web page or a mail has added to the text is dropped",
                       source->name);
    return true;
}
