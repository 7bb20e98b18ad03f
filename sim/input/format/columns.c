/* Accounts for every column of a table: it is used, plainly has no bearing, or is in doubt. */
#include <math.h>
#include <stdio.h>

#include "schemes/base/number.h"
#include "schemes/hash/hash.h"
#include "sim/base/array.h"
#include "sim/base/figure.h"
#include "sim/input/format/rows.h"

/* Words in the headings of columns that bear on no answer. */
#define HARMLESS                                                                                 \
    "id uid uuid pid port ports index no nr row rank line age time timestamp ts date created "   \
    "updated modified seen uptime version build protocol restarts ttl expiry expires exp code "  \
    "duration latency ms db database type kind name namespace image os owner team comment note " \
    "notes description tags labels group preemptible ip address roles vendor manufacturer model"
#define QUALIFIERS "at on in s sec secs seconds days utc b kb mb gb number num avg mean min max p"
#define TOTALS "total totals grand subtotal sum summe gesamt gesamtergebnis totaal totale somme"

enum {
    MOST_NAMED = 12,
    SURVEYED_ROWS = 1000,
    FEWEST_STEPS_IN_SUM = 9, /* small weights such as 1, 1 and 2 add up by chance */
};

size_t rows_use(struct rows *rows, const char *role, size_t column)
{
    if (column != NO_COLUMN)
        rows->columns[column].role = role;
    return column;
}

void describe_columns(const struct rows *rows, struct hs_error *account)
{
    hs_error_append(account, "%s", rows->syntax->description);
    for (size_t i = 0; i < rows->width && !rows->implies_headings; i++)
        if (rows->columns[i].role)
            hs_error_append(account, ", %s from %s", rows->columns[i].role,
                            column_name(rows, i).text);
    size_t ignored = 0;
    for (size_t i = 0; i < rows->width && !rows->has_no_header; i++)
        if (!rows->columns[i].role && *rows->columns[i].heading && ++ignored <= MOST_NAMED)
            hs_error_append(account, "%s %s", ignored == 1 ? "; ignored" : ",",
                            column_name(rows, i).text);
    if (ignored > MOST_NAMED)
        hs_error_append(account, " and %zu more", ignored - MOST_NAMED);
}

struct shown_text column_name(const struct rows *rows, size_t column)
{
    struct shown_text name;
    if (rows->has_no_header)
        snprintf(name.text, sizeof name.text, "column %zu", column + 1);
    else
        snprintf(name.text, sizeof name.text, "'%.60s'",
                 shown(span_of(rows->columns[column].heading)).text);
    return name;
}

/* The last word says what a column holds, as in "user_id" and "db_size", but for a unit or so. */
static bool is_harmless(struct hs_key heading, const char *more)
{
    struct hs_key noun = span_of("");
    struct hs_key rest = span_cut(&(struct hs_key){heading.bytes, heading.length}, '(');
    for (struct hs_key part; (part = take_name_part(&rest)).length > 0;)
        noun = span_is_among(part, QUALIFIERS) ? noun : part;
    return heading_rank(heading, more) || has_name_part(heading, "tags labels") ||
           (!has_name_part(heading, "of per") &&
            (span_is_among(noun, HARMLESS) || span_is_among(noun, more)));
}

/* In the full dump of a program, or a log, most fields are its own affair. */
static bool may_bear(const struct rows *rows, const struct surveyed_column *column)
{
    const struct hs_key heading = span_of(column->heading);
    if (rows->has_no_header || has_name_part(heading, rows->headings.bearing))
        return !rows->has_no_header || !rows->is_dump;
    return !rows->is_dump && heading.length > 0 && !span_is(heading, "#") &&
           !is_harmless(heading, rows->headings.harmless);
}

enum { HAS_BLANK = 1, HAS_FOREIGN = 2, HAS_CAPITAL = 4, HAS_NO_DIGIT = 8, HAS_SUM_WORD = 16 };

/* What may set a text apart from others. */
static unsigned kinds_in(struct hs_key text)
{
    unsigned kinds = (span_has(text, ' ') ? HAS_BLANK : 0) |
                     (has_any_of(text, UPPER_CASE) ? HAS_CAPITAL : 0) |
                     (has_any_of(text, DIGITS) ? 0 : HAS_NO_DIGIT) |
                     (has_name_part(text, TOTALS " all") ? HAS_SUM_WORD : 0);
    for (size_t i = 0; i < text.length; i++)
        kinds |= (unsigned char)text.bytes[i] > 127 ? HAS_FOREIGN : 0;
    return kinds;
}

/* Digits in any grouping, with a sign or a unit in any language; but no address or date. */
static bool looks_numeric(struct hs_key cell)
{
    take_run_of(&cell, u8"+-~<>$\u20ac\u00a3 ");
    const bool has_digits = starts_with_one_of(cell, DIGITS) && !is_address(cell);
    take_run_of(&cell, DIGITS u8".,' \u00a0\u202f\u2019");
    return has_digits && !has_any_of(cell, DIGITS);
}

void survey_row(struct rows *rows)
{
    for (size_t i = 0; i < rows->width && rows->count <= SURVEYED_ROWS; i++) {
        struct surveyed_column *column = &rows->columns[i];
        const struct hs_key cell = rows_cell(rows, i);
        const uint64_t hash = hs_hash_name(table_cell(&rows->table, i));
        size_t known = 0;
        while (known < column->distinct && column->values[known] != hash)
            known++;
        if (known == column->distinct && known < COUNT_OF(column->values))
            column->values[column->distinct++] = hash;
        column->filled += cell.length > 0;
        column->numbers += looks_numeric(cell) || parse_figure(cell, ',', &(struct figure){0});
        column->words +=
            cell.length > 0 && !has_any_of(cell, DIGITS "./<") && count_words(cell) <= 3;
        column->states += rows->headings.states &&
                          span_is_among(take_word(&(struct hs_key){cell.bytes, cell.length}),
                                        rows->headings.states);
    }
    rows->surveyed++;
}

/* Whether the latest number in a column is the sum of those above it, give or take this share. */
static bool is_sum(const struct surveyed_column *column, double tolerance)
{
    return column->terms >= 2 && column->sum > 0 &&
           fabs(column->latest - column->sum) <= tolerance * column->sum;
}

static bool is_beyond_chance(const struct surveyed_column *column)
{
    return 1000 * column->sum >= FEWEST_STEPS_IN_SUM * (double)column->step;
}

bool is_total_row(struct rows *rows)
{
    bool has_sum = false;
    bool has_large_sum = false;
    for (size_t i = 0; i < rows->width; i++) {
        struct surveyed_column *column = &rows->columns[i];
        struct figure figure = {0};
        if (i == rows->label_column || (rows->count > SURVEYED_ROWS && i != rows->number_column))
            continue;
        column->sum += column->latest;
        column->terms += column->latest > 0;
        if (rows->count <= SURVEYED_ROWS && column->latest < 1e15)
            column->step =
                hs_greatest_common_divisor(column->step, (uint64_t)llround(1000 * column->latest));
        column->latest =
            parse_figure(span_of(table_cell(&rows->table, i)), rows->table.delimiter, &figure)
                ? figure.value
                : 0;
        column->latest_line = rows->source->line;
        has_sum |= is_sum(column, 0.005) && (column->role || may_bear(rows, column));
        has_large_sum |= has_sum && is_sum(column, 0.005) && is_beyond_chance(column);
    }
    if (rows->width == 1 || (!has_sum && rows->count > SURVEYED_ROWS))
        return false;
    const struct hs_key label = rows_cell(rows, rows->label_column);
    rows->label_kinds[0] |= rows->label_kinds[1];
    rows->label_kinds[1] = kinds_in(label);
    const struct hs_key opening = take_until(&(struct hs_key){label.bytes, label.length}, " :");
    const bool is_total = (has_name_part(label, TOTALS) && count_words(label) <= 2 &&
                           !has_any_of(label, DIGITS "-_./:")) ||
                          (has_sum && span_has(label, ' ') && span_is_among(opening, TOTALS));
    if (is_total ? !has_sum : has_large_sum && span_is(label, "all"))
        source_doubt(rows->source, rows->source->line,
                     "'%s' is read like any other row; remove it if it is a sum",
                     shown(label).text);
    if (!has_sum || !(is_total || label.length == 0 || span_is_among(label, "null (null)")))
        return false;
    rows->source->notice(NOTICE_INFO,
                         "%s:%" PRIu64 ": this row is the sum of those above, and is left out",
                         rows->source->name, rows->source->line);
    for (size_t i = 0; i < rows->width; i++)
        rows->columns[i].latest = 0;
    return true;
}

/* Small weights add up by chance, but hardly under a name that is also unlike the others. */
static bool is_unlikely_sum(const struct rows *rows, const struct surveyed_column *column)
{
    const unsigned unlike = rows->label_kinds[1] & ~rows->label_kinds[0];
    return column->latest_line == rows->latest_line && is_sum(column, 1e-9) &&
           (is_beyond_chance(column) ||
            (column->terms > 2 ? unlike : unlike & (HAS_BLANK | HAS_FOREIGN | HAS_SUM_WORD)));
}

/* Mostly words: known states, or few that repeat, or few under a heading in an unknown language. */
static bool may_be_states(const struct rows *rows, const struct surveyed_column *column)
{
    const bool are_few = column->distinct < COUNT_OF(column->values) &&
                         (column->distinct == 2 || column->distinct < rows->surveyed ||
                          (kinds_in(span_of(column->heading)) & HAS_FOREIGN));
    return rows->headings.states &&
           (column->states > 0 || (are_few && 2 * column->words > column->filled));
}

void doubt_columns(const struct rows *rows, const char *remedy)
{
    bool has_sum = false;
    struct hs_error unused = {0};
    for (size_t i = 0; i < rows->width; i++) {
        const struct surveyed_column *column = &rows->columns[i];
        const bool bears = column->role || may_bear(rows, column);
        if (bears && !has_sum && is_unlikely_sum(rows, column)) {
            has_sum = true;
            source_doubt(rows->source, rows->latest_line,
                         "this last row is the sum of those above, but is read like them; remove "
                         "it if it is a total, or else move it up");
        }
        /* A column that is the same in every row sets none of them apart. */
        const bool is_state = may_be_states(rows, column);
        if (bears && !column->role && column->distinct > 1 &&
            (2 * column->numbers > column->filled || is_state))
            hs_error_append(&unused, "%sthe %s in %s", *unused.message ? ", " : "",
                            is_state ? "possible states" : "numbers", column_name(rows, i).text);
    }
    if (*unused.message)
        source_doubt(rows->source, rows->first_line,
                     "%.400s are not used; if they matter, %s, and else remove them",
                     unused.message, remedy);
}
