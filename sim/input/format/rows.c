/* What all syntaxes of rows share, and the syntax of delimited tables. */
#include "sim/input/format/rows.h"

#include "sim/input/format/sample.h"

enum { MOST_CELLS_LISTED = 12 };

bool rows_open(struct rows *rows, struct hs_error *error)
{
    table_open(&rows->table, rows->source, ',');
    return source_expect_text(rows->source, error) &&
           (!rows->syntax->open || rows->syntax->open(rows, error));
}

void rows_close(struct rows *rows)
{
    if (rows->syntax->close && rows->state)
        rows->syntax->close(rows);
    table_close(&rows->table);
    hs_arena_free(&rows->memory);
}

static bool start_columns(struct rows *rows, struct hs_error *error)
{
    rows->width = rows->table.cell_count;
    rows->first_line = rows->source->line > 0 ? rows->source->line : 1;
    rows->columns = hs_arena_alloc(&rows->memory, rows->width, sizeof *rows->columns, error);
    for (size_t i = 0; rows->columns && i < rows->width; i++) {
        const struct hs_key heading = rows_cell(rows, i);
        rows->columns[i].heading = span_copy(&rows->memory, heading, error);
        if (!rows->columns[i].heading)
            return false;
    }
    return rows->columns != NULL;
}

enum reading rows_next(struct rows *rows, struct hs_error *error)
{
    enum reading reading = READ_ITEM;
    do {
        table_start_row(&rows->table);
        reading = rows->syntax->next(rows, error);
    } while (reading == READ_ITEM && rows->table.cell_count == 0);
    if (reading != READ_ITEM)
        return reading;
    bool ok = rows->count++ > 0 || start_columns(rows, error);
    rows->latest_line = rows->source->line;
    for (size_t i = rows->width; ok && !rows->is_ragged && i < rows->table.cell_count; i++)
        ok = rows->table.cells[i].length == 0 ||
             source_reject(rows->source, error,
                           "the row has more cells than the first row's %zu; put quotes round a "
                           "cell that holds the delimiter",
                           rows->width);
    return ok ? READ_ITEM : READ_FAILED;
}

struct hs_key rows_cell(const struct rows *rows, size_t column)
{
    return column < rows->table.cell_count ? trimmed(rows->table.cells[column]) : span_of("");
}

struct hs_key distinctive_end(struct hs_key path)
{
    struct hs_key end = span_cut_last(&path, '.');
    end = span_cut_last(&end, '/');
    const char *vague = "name id host node server state status count size tokens total n";
    return heading_rank(end, vague) ? span_of("") : end;
}

static size_t find_best(const struct rows *rows, const char *list, bool by_end)
{
    size_t best = NO_COLUMN;
    size_t best_rank = SIZE_MAX;
    for (size_t i = 0; i < rows->width; i++) {
        const struct hs_key heading = span_of(rows->columns[i].heading);
        const size_t rank = heading_rank(by_end ? distinctive_end(heading) : heading, list);
        if (!rows->columns[i].role && rank > 0 && rank < best_rank) {
            best = i;
            best_rank = rank;
        }
    }
    return best;
}

size_t rows_find(const struct rows *rows, const char *list)
{
    if (rows->has_no_header)
        return NO_COLUMN;
    const size_t column = find_best(rows, list, false);
    return column == NO_COLUMN && rows->is_nested ? find_best(rows, list, true) : column;
}

size_t rows_find_named(const struct rows *rows, struct hs_key wanted)
{
    const struct table *table = &rows->table;
    for (int by_end = 0; !rows->has_no_header && by_end <= rows->is_nested; by_end++) {
        for (size_t i = 0; i < table->cell_count; i++) {
            struct hs_key path = trimmed(table->cells[i]);
            if (is_same_word(by_end ? span_cut_last(&path, '.') : path, wanted))
                return i;
        }
    }
    uint64_t number = 0;
    const bool is_number =
        span_number(wanted, &number) && number > 0 && number <= table->cell_count;
    return is_number ? (size_t)number - 1 : NO_COLUMN;
}

bool rows_check_single(const struct rows *rows, size_t column, struct hs_error *error)
{
    for (size_t i = 0; column != NO_COLUMN && !rows->has_no_header && i < rows->width; i++)
        if (i != column &&
            span_is(span_of(rows->columns[i].heading), rows->columns[column].heading))
            return hs_reject(error, "the header has the column %s twice",
                             column_name(rows, column).text);
    return true;
}

bool rows_reject_missing(const struct rows *rows, const char *wanted, const char *advice,
                         struct hs_error *error)
{
    hs_error_set(error, HS_ERROR_INPUT,
                 "this is %s, but there is no column '%.100s'; the first row has",
                 rows->syntax->description, wanted);
    for (size_t i = 0; i < rows->width && i < MOST_CELLS_LISTED; i++)
        hs_error_append(error, "%s '%.40s'", i ? "," : "", shown(rows_cell(rows, i)).text);
    hs_error_append(error, "%s. %s", rows->width > MOST_CELLS_LISTED ? " and more" : "", advice);
    return false;
}

enum reading rows_line(struct rows *rows, struct hs_key *line, struct hs_error *error)
{
    enum reading reading = READ_ITEM;
    do
        reading = source_line(rows->source, line, error);
    while (reading == READ_ITEM &&
           (rows->table.has_comments ? is_blank_or_comment(*line) : trimmed(*line).length == 0));
    return reading;
}

void rows_add_main_heading(struct rows *rows)
{
    table_add_cell(&rows->table, span_of(main_heading(&rows->headings).text));
    rows->implies_headings = true;
}

void rows_add_words(struct rows *rows, struct hs_key line)
{
    for (struct hs_key word; (word = take_word(&line)).length > 0;)
        table_add_cell(&rows->table, word);
}

/* It takes a header with the main heading, and most rows as wide as that. */
static enum fit fit_delimited(const struct fit_request *file)
{
    const struct header header = find_header(file->sample, file->headings, true);
    if (header.width == 1)
        return FIT_NO;
    if (header.found && 2 * header.rows_as_wide >= header.rows)
        return FIT_YES;
    const bool is_regular = header.rows_as_wide == header.rows && header.rows > header.titles;
    return is_regular && (header.rows > 1 || header.width > 2) ? FIT_MAYBE : FIT_NO;
}

static bool open_delimited(struct rows *rows, struct hs_error *error)
{
    struct first_lines sample;
    if (!take_sample(&sample, rows->source, error))
        return false;
    /* A column that goes by its number leaves no heading to look for. */
    const char *named = rows->headings.named;
    uint64_t number = 0;
    if (named && !span_number(span_of(named), &number))
        number = 0;
    const struct headings none = {.main = "", .others = ""};
    const struct header header =
        find_header(&sample, rows->has_no_header || number > 0 ? &none : &rows->headings,
                    number > 1 || (number == 0 && !rows->has_no_header));
    rows->table.delimiter = header.delimiter;
    if (header.titles > 0 && !rows->has_no_header)
        rows->source->notice(
            NOTICE_INFO, "%s:%" PRIu64 ": this is the header; skipped %zu line%s of title above",
            sample.file, rows->source->line + header.lines_above + 1, header.titles,
            plural(header.titles));
    return rows->has_no_header ||
           source_skip_lines(rows->source, (size_t)header.lines_above, error);
}

static enum reading next_delimited(struct rows *rows, struct hs_error *error)
{
    return table_row(&rows->table, error);
}

const struct syntax delimited_syntax = {
    .description = "a table",
    .fit = fit_delimited,
    .open = open_delimited,
    .next = next_delimited,
};
