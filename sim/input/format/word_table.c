/* Rows whose cells are the words of a line: with no header, or with that of a W3C log. */
#include "sim/input/format/rows.h"

/* Lines of three or more words, as many in each, are more often records than keys. */
static enum fit fit_words(const struct fit_request *file)
{
    const struct first_lines *lines = &file->lines;
    size_t records = 0;
    size_t alike = 0;
    size_t padded = 0;
    for (size_t at = 0; at < lines->count; at++) {
        struct hs_key line = lines->lines[at];
        const size_t words = count_words(line);
        const struct hs_key first = take_word(&line);
        const bool is_stamp =
            first.length >= 8 &&
            (is_made_of(first, DIGITS "-:./,+TZ[]") ||
             (first.bytes[0] == '[' && has_any_of(first, "/") && has_any_of(first, ":")));
        const bool is_command =
            span_is_among(first, "get set put post del delete") ||
            (has_any_of(first, "<>") && is_made_of(first, DIGITS "<>")); /* memcached -vv */
        records += words >= 7 || (words > 1 && (is_stamp || is_command));
        alike += words >= 3 && has_any_of(lines->lines[at], DIGITS) &&
                 words == count_words(lines->lines[0]);
        padded += words > 1 && (span_skip(&line, "  ") || span_skip(&line, "\t"));
    }
    const bool is_table = alike == lines->count || padded == lines->count;
    return lines->count > 1 && (is_table || 4 * records > 3 * lines->count) ? FIT_MAYBE : FIT_NO;
}

static bool open_words(struct rows *rows, struct hs_error *error)
{
    (void)error;
    rows->has_no_header = true;
    rows->is_ragged = true;
    return true;
}

static enum reading next_words(struct rows *rows, struct hs_error *error)
{
    struct hs_key line;
    const enum reading reading = rows_line(rows, &line, error);
    if (reading != READ_ITEM)
        return reading;
    rows_add_words(rows, line);
    return rows_end(rows, error);
}

const struct syntax words_syntax = {
    .description = "fields between blanks",
    .fit = fit_words,
    .open = open_words,
    .next = next_words,
};

#define W3C_FIELDS "#Fields:"

static enum fit fit_w3c(const struct fit_request *file)
{
    for (size_t at = 0; at < file->sample->count && is_blank_or_comment(file->sample->lines[at]);
         at++)
        if (span_skip(
                &(struct hs_key){file->sample->lines[at].bytes, file->sample->lines[at].length},
                W3C_FIELDS))
            return FIT_YES;
    return FIT_NO;
}

/* The headings are in a comment, which a log that was restarted repeats. */
static enum reading next_w3c(struct rows *rows, struct hs_error *error)
{
    struct hs_key line;
    const enum reading reading = source_line(rows->source, &line, error);
    if (reading != READ_ITEM)
        return reading;
    if (rows->count == 0 ? span_skip(&line, W3C_FIELDS) : !is_blank_or_comment(line))
        rows_add_words(rows, line);
    return rows_end(rows, error);
}

const struct syntax w3c_syntax = {
    .description = "a W3C extended log",
    .fit = fit_w3c,
    .next = next_w3c,
};
