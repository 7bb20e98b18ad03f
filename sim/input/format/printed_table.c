/* Tables as programs print them: in boxes, or in aligned columns. */
#include "sim/input/format/rows.h"

enum { MOST_TITLES = 10, MOST_ALIGNED_COLUMNS = 256 };

#define BOX_BAR u8"\u2502"

/* Dashes or box-drawing characters, with the corners and colons that go with them. */
static bool is_rule(struct hs_key line)
{
    size_t strokes = 0;
    for (line = trimmed(line); line.length > 0;) {
        const bool is_box = line.length >= 3 && line.bytes[0] == '\xe2' &&
                            (line.bytes[1] == '\x94' || line.bytes[1] == '\x95');
        if (!is_box && !is_one_of(line.bytes[0], "-=+|: "))
            return false;
        strokes += is_box ? !span_skip(&(struct hs_key){line.bytes, 3}, BOX_BAR)
                          : line.bytes[0] == '-' || line.bytes[0] == '=';
        line = span_after(line, is_box ? 3 : 1);
    }
    return strokes >= 2;
}

/* A rule, or a database shell's footer: "(3 rows)", "3 rows in set", "Time: 1.2 ms". */
static bool is_decoration(struct hs_key line)
{
    if (is_rule(line))
        return true;
    line = trimmed(line);
    if (span_skip(&line, "Time: ") || span_skip(&line, "Elapsed: "))
        return starts_with_one_of(line, DIGITS);
    span_skip(&line, "(");
    return is_made_of(take_word(&line), DIGITS) &&
           span_is_among(take_word(&line), "row rows row) rows) row(s)");
}

/* The next line that holds cells. */
static enum reading content_line(struct rows *rows, struct hs_key *line, struct hs_error *error)
{
    enum reading reading = READ_ITEM;
    do
        reading = rows_line(rows, line, error);
    while (reading == READ_ITEM && is_decoration(*line));
    return reading;
}

static bool skip_bar(struct hs_key *line)
{
    return span_skip(line, "|") || span_skip(line, BOX_BAR);
}

/* Takes the text up to the next bar, and that bar. Markdown's backticks are dropped. */
static struct hs_key cut_at_bar(struct hs_key *line)
{
    struct hs_key cell = {line->bytes, 0};
    for (; line->length > 0 && !skip_bar(line); cell.length++)
        *line = span_after(*line, 1);
    cell = trimmed(cell);
    if (cell.length > 2 && cell.bytes[0] == '`' && cell.bytes[cell.length - 1] == '`')
        cell = (struct hs_key){cell.bytes + 1, cell.length - 2};
    return cell;
}

/* The line without its left border. The right one ends the last cell. */
static struct hs_key inside_box(struct hs_key line)
{
    line = trimmed(line);
    skip_bar(&line);
    return line;
}

/* Where a boxed table's first row is: the first of the widest lines that have a bar. */
struct box_outline {
    size_t first, width; /* the width is 0 if there is no such table */
    bool is_underlined;  /* a rule stands below that row, and rows below the rule */
    bool has_rule;
};

static struct box_outline find_box(const struct first_lines *sample)
{
    struct box_outline box = {0};
    size_t lines = 0;
    size_t barred = 0;
    for (size_t at = 0; at < sample->count; at++) {
        struct hs_key line = trimmed(sample->lines[at]);
        box.has_rule |= at <= MOST_TITLES && is_rule(line);
        if (line.length == 0 || is_decoration(line))
            continue;
        size_t width = 0;
        for (struct hs_key rest = inside_box(line); rest.length > 0; width++)
            cut_at_bar(&rest);
        const bool has_bar = width > 1 || skip_bar(&line);
        lines++;
        barred += has_bar;
        if (has_bar && width > box.width && at <= MOST_TITLES) {
            box.first = at;
            box.width = width;
        }
    }
    box.is_underlined = box.first + 2 < sample->count && is_rule(sample->lines[box.first + 1]);
    box.width = 2 * barred > lines ? box.width : 0;
    return box;
}

static enum fit fit_boxed(const struct fit_request *file)
{
    const struct box_outline box = find_box(file->sample);
    if (box.width == 0)
        return FIT_NO;
    struct hs_key first = trimmed(file->sample->lines[box.first]);
    const bool has_border = skip_bar(&first);
    bool has_main = false;
    while (first.length > 0)
        has_main |= is_main_heading(cut_at_bar(&first), file->headings);
    return box.has_rule || (has_border && has_main) ? FIT_YES : FIT_NO;
}

/* A single column without a rule under its first row has no heading. */
static bool open_boxed(struct rows *rows, struct hs_error *error)
{
    struct first_lines sample;
    if (!take_sample(&sample, rows->source, error))
        return false;
    const struct box_outline box = find_box(&sample);
    struct hs_key first = box.width ? inside_box(sample.lines[box.first]) : span_of("");
    rows->implies_headings = box.width == 1 && !box.is_underlined && !rows->has_no_header &&
                             !is_main_heading(cut_at_bar(&first), &rows->headings);
    return source_skip_lines(rows->source, box.first, error);
}

static enum reading next_boxed(struct rows *rows, struct hs_error *error)
{
    if (rows->implies_headings && rows->count == 0) {
        rows_add_main_heading(rows);
        return rows_end(rows, error);
    }
    struct hs_key line;
    const enum reading reading = content_line(rows, &line, error);
    if (reading != READ_ITEM)
        return reading;
    for (line = inside_box(line); line.length > 0;)
        table_add_cell(&rows->table, cut_at_bar(&line));
    return rows_end(rows, error);
}

const struct syntax boxed_syntax = {
    .description = "a table in a box",
    .fit = fit_boxed,
    .open = open_boxed,
    .next = next_boxed,
};

/* The header of a table whose columns are lined up with blanks. */
struct alignment {
    size_t line; /* its place in the sample */
    bool is_underlined;
    bool by_words; /* every row has as many words as the header, so positions do not matter */
    size_t count;
    size_t starts[MOST_ALIGNED_COLUMNS]; /* of the headings, in characters */
    struct hs_key headings[MOST_ALIGNED_COLUMNS];
};

static size_t count_characters(const char *from, const char *to)
{
    size_t count = 0;
    for (; from < to; from++)
        count += ((unsigned char)*from & 0xc0) != 0x80;
    return count;
}

/* Unless it goes by words, a single space is part of a heading, as in "NOMINATED NODE". */
static void cut_headings(struct alignment *a, struct hs_key header, struct hs_key rule)
{
    struct hs_key rest = header;
    for (struct hs_key word; (word = take_word(&rest)).length > 0;) {
        struct hs_key *last = a->count ? &a->headings[a->count - 1] : NULL;
        const size_t gap = (size_t)(word.bytes - header.bytes) - 1;
        const bool is_parted = last && gap < rule.length && rule.bytes[gap] == ' ';
        if (last && !a->by_words && !is_parted && last->bytes + last->length + 1 == word.bytes) {
            last->length += 1 + word.length;
        } else if (a->count < MOST_ALIGNED_COLUMNS) {
            a->starts[a->count] = count_characters(header.bytes, word.bytes);
            a->headings[a->count++] = word;
        }
    }
}

/* The header is the line above the first rule, or else the first line. */
static void find_alignment(struct alignment *a, const struct first_lines *sample)
{
    *a = (struct alignment){.by_words = true};
    while (a->line < sample->count &&
           (is_blank_or_comment(sample->lines[a->line]) || is_rule(sample->lines[a->line])))
        a->line++;
    if (a->line == sample->count)
        return;
    const struct hs_key header = sample->lines[a->line];
    const struct hs_key below =
        a->line + 1 < sample->count ? sample->lines[a->line + 1] : span_of("");
    a->is_underlined = is_rule(below) && trimmed(below).length >= 3;
    const size_t words = count_words(header);
    for (size_t at = a->line + 1; at < sample->count; at++)
        if (!is_blank_or_comment(sample->lines[at]) && !is_decoration(sample->lines[at]))
            a->by_words &= count_words(sample->lines[at]) == words;
    cut_headings(a, header, a->is_underlined ? below : span_of(""));
}

/*
 * Names and keys may hold spaces, as in "node one", so a heading alone is too little. It takes a
 * rule, a second heading that is known, or columns that are set apart by more than one space.
 */
static enum fit fit_aligned(const struct fit_request *file)
{
    struct alignment a;
    find_alignment(&a, file->sample);
    if (a.count == 0 || a.is_underlined)
        return a.is_underlined ? FIT_YES : FIT_NO;
    size_t known = 0;
    bool has_main = false;
    bool has_gap = false;
    for (size_t i = 0; i < a.count; i++) {
        known += is_known_heading(a.headings[i], file->headings);
        has_main |= is_main_heading(a.headings[i], file->headings);
        has_gap |=
            i > 0 && a.headings[i].bytes > a.headings[i - 1].bytes + a.headings[i - 1].length + 1;
    }
    struct hs_key next =
        a.line + 1 < file->sample->count ? file->sample->lines[a.line + 1] : span_of("");
    struct hs_key header = file->sample->lines[a.line];
    const bool is_capitals = !has_any_of(header, LOWER_CASE DIGITS);
    if (a.count < 2 || next.length == 0 || is_same_text(take_word(&header), take_word(&next)))
        return FIT_NO;
    if (has_main && (known > 1 || has_gap))
        return FIT_YES;
    return has_gap && is_capitals && has_any_of(file->sample->lines[a.line + 1], DIGITS) ? FIT_YES
                                                                                         : FIT_NO;
}

static bool open_aligned(struct rows *rows, struct hs_error *error)
{
    struct first_lines sample;
    struct alignment *a = rows->state = hs_arena_alloc(&rows->memory, 1, sizeof *a, error);
    if (!a || !take_sample(&sample, rows->source, error))
        return false;
    find_alignment(a, &sample);
    return source_skip_lines(rows->source, a->line, error);
}

/* A word belongs to the last column that starts before it ends, as numbers align to the right. */
static void add_aligned_cells(struct rows *rows, const struct alignment *a, struct hs_key line)
{
    size_t end = 0;
    const char *counted = line.bytes;
    struct hs_key word = take_word(&line);
    for (size_t column = 0; column < a->count; column++) {
        struct hs_key cell = {word.bytes, 0};
        for (; word.length > 0; word = take_word(&line)) {
            end += count_characters(counted, line.bytes);
            counted = line.bytes;
            if (column + 1 < a->count && end > a->starts[column + 1])
                break;
            cell.length = (size_t)(line.bytes - cell.bytes);
        }
        table_add_cell(&rows->table, cell);
    }
}

static enum reading next_aligned(struct rows *rows, struct hs_error *error)
{
    const struct alignment *a = rows->state;
    struct hs_key line;
    const enum reading reading = content_line(rows, &line, error);
    if (reading != READ_ITEM)
        return reading;
    if (a->by_words && count_words(line) == a->count)
        rows_add_words(rows, line);
    else
        add_aligned_cells(rows, a, line);
    return rows_end(rows, error);
}

const struct syntax aligned_syntax = {
    .description = "a table with aligned columns",
    .fit = fit_aligned,
    .open = open_aligned,
    .next = next_aligned,
};
