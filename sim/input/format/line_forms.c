/* Reads lists whose lines have a fixed form, and has the forms that serve both nodes and keys. */
#include "sim/input/format/rows.h"

#include "sim/input/format/fields.h"

enum { LONGEST_SAMPLED_LINE = 4096 };

enum fit fit_lines(const struct fit_request *file)
{
    const struct first_lines *lines = &file->lines;
    size_t rows = 0;
    size_t others = 0;
    for (size_t at = 0; at < lines->count; at++) {
        char room[LONGEST_SAMPLED_LINE];
        struct line_cells split = {.room = room};
        if (lines->lines[at].length > sizeof room)
            continue;
        if (file->syntax->split(lines->lines[at], &split))
            rows += split.cells[0].length > 0;
        else
            others++;
    }
    if (rows == 0 || others > 0)
        return file->syntax->is_distinctive && rows > others ? FIT_MAYBE : FIT_NO;
    return file->syntax->judge ? file->syntax->judge(lines) : FIT_YES;
}

static enum reading add_headings(struct rows *rows, struct hs_error *error)
{
    struct first_lines sample;
    if (!take_sample(&sample, rows->source, error))
        return READ_FAILED;
    if (rows->syntax->judge == judge_numbered && judge_numbered(&sample) == FIT_MAYBE)
        source_doubt(
            rows->source, rows->source->line + 2,
            "every second entry is a number, as with WITHSCORES, but is read like the others; "
            "remove them, or make a table with the headings %s and %s",
            main_heading(&rows->headings).text, rows->headings.number);
    for (struct hs_key rest = span_of(rows->syntax->columns); rest.length > 0;) {
        const struct hs_key heading = span_cut(&rest, ' ');
        if (span_is(heading, "*"))
            rows_add_main_heading(rows);
        else
            table_add_cell(&rows->table,
                           span_is(heading, "#") ? span_of(rows->headings.number) : heading);
    }
    return rows_end(rows, error);
}

enum reading next_form_line(struct rows *rows, struct hs_error *error)
{
    if (rows->count == 0)
        return add_headings(rows, error);
    struct hs_key line;
    const enum reading reading = rows_line(rows, &line, error);
    if (reading != READ_ITEM)
        return reading;
    struct hs_arena scratch = {0};
    struct line_cells split = {.room = hs_arena_alloc(&scratch, line.length + 1, 1, error)};
    const bool ok = split.room && (rows->syntax->split(line, &split) || is_blank_or_comment(line) ||
                                   source_reject(rows->source, error,
                                                 "the file is read as %s, but this line is not: %s",
                                                 rows->syntax->description, shown(line).text));
    for (size_t i = 0; ok && split.cells[0].length > 0 && i < rows->width; i++)
        table_add_cell(&rows->table, split.cells[i]);
    hs_arena_free(&scratch);
    return ok ? rows_end(rows, error) : READ_FAILED;
}

bool cut_last_number(struct hs_key *line, const char *delimiters, struct hs_key *number)
{
    *line = (struct hs_key){line->bytes,
                            (size_t)(trimmed(*line).bytes - line->bytes) + trimmed(*line).length};
    size_t start = line->length;
    while (start > 0 && !is_one_of(line->bytes[start - 1], delimiters))
        start--;
    *number = span_after(*line, start);
    *line = trimmed((struct hs_key){line->bytes, start > 0 ? start - 1 : 0});
    return line->length > 0 && is_made_of(*number, DIGITS ".") && has_any_of(*number, DIGITS);
}

bool has_distinct_stems(const struct first_lines *sample)
{
    struct hs_key stems[SAMPLED_LINES];
    for (size_t at = 0; at < sample->count; at++) {
        struct hs_key number;
        stems[at] = sample->lines[at];
        cut_last_number(&stems[at], " \t,;|", &number);
        for (size_t earlier = 0; earlier < at; earlier++)
            if (is_same_text(stems[earlier], stems[at]))
                return false;
    }
    return true;
}

bool skip_index(struct hs_key *line, char mark)
{
    struct hs_key rest = *line;
    struct hs_key index = take_word(&rest);
    if (index.length < 2 || index.bytes[--index.length] != mark || !is_made_of(index, DIGITS))
        return false;
    *line = trimmed(rest);
    return true;
}

enum fit judge_numbered(const struct first_lines *sample)
{
    bool alternates = sample->count >= 4;
    for (size_t at = 0; at < sample->count; at++) {
        struct hs_key entry = sample->lines[at];
        skip_index(&entry, ')');
        alternates &= is_made_of(entry, DIGITS ".\"") == (at % 2 == 1);
    }
    return alternates ? FIT_MAYBE : FIT_YES;
}

/* As jq prints strings, or as they stand in a program's source, with commas after them. */
static bool split_quoted(struct hs_key line, struct line_cells *split)
{
    line = trimmed(line);
    struct hs_key text;
    if (!starts_with_one_of(line, "'\"") || !take_string(&line, line.bytes[0], split->room, &text))
        return false;
    span_skip(&line, ",");
    if (line.length == 0)
        split->cells[0] = text;
    return line.length == 0;
}

LINE_FORM(quoted_syntax, "a list with each entry in quotes", "*", split_quoted);

static bool split_bullet(struct hs_key line, struct line_cells *split)
{
    line = trimmed(line);
    if (!span_skip(&line, "- ") && !span_skip(&line, "* ") && !span_skip(&line, u8"\u2022 ") &&
        !skip_index(&line, '.') && !skip_index(&line, ')'))
        return false;
    if (!split_quoted(line, split))
        split->cells[0] = trimmed(line);
    return true;
}

LINE_FORM(bullet_syntax, "a list with bullets or numbers", "*", split_bullet,
          .judge = judge_numbered);
