/* Wraps paragraphs and the cells of tables to the width of a terminal. */
#include "sim/output/terminal.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "sim/base/array.h"
#include "sim/base/text.h"

enum { WIDEST_PROSE = 100, LONGEST_PARAGRAPH = 4000, COLUMN_GAP = 2, NARROWEST_TEXT = 8 };
enum { USUAL_WIDTH = 80, NARROWEST_TERMINAL = 20 };

size_t terminal_width(FILE *out)
{
    const char *columns = getenv("COLUMNS");
    struct winsize size = {0};
    if (columns && strtol(columns, NULL, 10) >= NARROWEST_TERMINAL)
        return strtoul(columns, NULL, 10);
    if (!isatty(fileno(out)))
        return 0;
    return ioctl(fileno(out), TIOCGWINSZ, &size) == 0 && size.ws_col >= NARROWEST_TERMINAL
               ? size.ws_col
               : USUAL_WIDTH;
}

bool terminal_has_symbols(void)
{
    static const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *locale = getenv(variables[i]);
        if (locale && *locale)
            return strstr(locale, "UTF-8") || strstr(locale, "utf8") || strstr(locale, "utf-8") ||
                   strstr(locale, "UTF8");
    }
    return false;
}

/* One line of a text that is being wrapped. */
struct text_line {
    const char *start, *end;
    size_t width;
};

static const char *after_character(const char *text)
{
    return text + (utf8_length(text) ? utf8_length(text) : 1);
}

/* Takes what fits from `*text`, up to one of the `breaks` if there is one, and else the lot. */
static struct text_line take_line(const char **text, size_t width, const char *breaks)
{
    struct text_line line = {*text, *text, 0};
    struct text_line broken = line;
    while (*line.end && line.width < width) {
        const char last = *line.end;
        line.end = after_character(line.end);
        line.width++;
        if (last != ' ' && (*line.end == ' ' || strchr(breaks, last)))
            broken = line;
    }
    line = *line.end && broken.width > 0 ? broken : line;
    *text = line.end + strspn(line.end, " ");
    return line;
}

static void write_line(FILE *out, struct text_line line)
{
    for (const char *at = line.start; at < line.end; at++) {
        const bool is_times = starts_with(at, "×") && !terminal_has_symbols();
        fputc(is_times ? 'x' : iscntrl((unsigned char)*at) ? '?' : *at, out);
        at += is_times;
    }
}

/* A word that is too long for a line, such as a path, stays whole so that it can be copied. */
void write_prose(FILE *out, const char *lead, const char *text)
{
    const size_t columns = terminal_width(out);
    const size_t width =
        columns == 0 ? SIZE_MAX : (columns < WIDEST_PROSE ? columns : WIDEST_PROSE) - strlen(lead);
    fputs(lead, out);
    do {
        const size_t word = strcspn(text, " ");
        write_line(out, take_line(&text, word > width ? word : width, " "));
        fprintf(out, "\n%*s", *text ? (int)strlen(lead) : 0, "");
    } while (*text);
}

void print_prose(FILE *out, const char *lead, const char *format, ...)
{
    char text[LONGEST_PARAGRAPH];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    write_prose(out, lead, text);
}

/* Tables */

#define CELL_BREAKS "-_,:/"

/* The width of a column's cells, and of its heading either whole or word by word. */
static size_t column_width(const struct grid *grid, size_t column, bool wraps_heading)
{
    size_t width = wraps_heading ? 0 : text_width(grid->cells[column]);
    for (const char *word = grid->cells[column]; *word; word += strspn(word, " _")) {
        const size_t length = strcspn(word, " _") + (word[strcspn(word, " _")] == '_');
        width = length > width ? length : width;
        word += length;
    }
    for (size_t row = 1; row < grid->rows; row++)
        if (text_width(grid->cells[row * grid->columns + column]) > width)
            width = text_width(grid->cells[row * grid->columns + column]);
    return width;
}

size_t unwrapped_width(const struct grid *grid)
{
    size_t width = 0;
    for (size_t column = 0; column < grid->columns; column++)
        width += column_width(grid, column, true) + (column > 0 ? COLUMN_GAP : 0);
    return width;
}

/* Takes from the column that has the most to spare, until `excess` is gone. Returns the rest. */
static size_t narrow(size_t *widths, const size_t *least, size_t count, size_t excess)
{
    for (; excess > 0; excess--) {
        size_t loosest = 0;
        for (size_t i = 1; i < count; i++)
            loosest = widths[i] - least[i] > widths[loosest] - least[loosest] ? i : loosest;
        if (widths[loosest] == least[loosest])
            break;
        widths[loosest]--;
    }
    return excess;
}

static size_t count_lines(const char *text, size_t width)
{
    size_t lines = 0;
    for (; *text; lines++)
        take_line(&text, width, CELL_BREAKS);
    return lines;
}

/* Headings that wrap end on the same line, and other cells start on it. */
static void write_row(FILE *out, const struct grid *grid, size_t row, const size_t *widths)
{
    const char *rest[MAX_COLUMNS];
    size_t height = 1;
    for (size_t i = 0; i < grid->columns; i++) {
        rest[i] = grid->cells[row * grid->columns + i];
        height =
            count_lines(rest[i], widths[i]) > height ? count_lines(rest[i], widths[i]) : height;
    }
    for (; height > 0; height--) {
        size_t spaces = 0; /* that are written only if text follows them */
        for (size_t i = 0; i < grid->columns; i++) {
            const bool waits = row == 0 && count_lines(rest[i], widths[i]) < height;
            const struct text_line line =
                waits ? (struct text_line){0} : take_line(&rest[i], widths[i], CELL_BREAKS);
            spaces += grid->is_numeric[i] ? widths[i] - line.width : 0;
            fprintf(out, "%*s", line.width > 0 ? (int)spaces : 0, "");
            write_line(out, line);
            spaces = (line.width > 0 ? 0 : spaces) + COLUMN_GAP +
                     (grid->is_numeric[i] ? 0 : widths[i] - line.width);
        }
        fputc('\n', out);
    }
}

void write_grid(FILE *out, const struct grid *grid, size_t width)
{
    size_t widths[MAX_COLUMNS] = {0};
    size_t least[MAX_COLUMNS] = {0};
    size_t total = 0;
    for (size_t i = 0; i < grid->columns; i++) {
        widths[i] = column_width(grid, i, false);
        least[i] = width > 0 ? column_width(grid, i, true) : widths[i];
        least[i] = least[i] < widths[i] ? least[i] : widths[i];
        total += widths[i] + (i > 0 ? COLUMN_GAP : 0);
    }
    const size_t excess =
        narrow(widths, least, grid->columns, width > 0 && total > width ? total - width : 0);
    for (size_t i = 0; i < grid->columns; i++)
        least[i] = grid->is_numeric[i] || widths[i] < NARROWEST_TEXT ? widths[i] : NARROWEST_TEXT;
    narrow(widths, least, grid->columns, excess);
    for (size_t row = 0; row < grid->rows; row++)
        write_row(out, grid, row, widths);
}
