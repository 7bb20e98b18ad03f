/* Finds a delimited table's header by its headings, or else by the shape of the rows. */
#include "sim/input/format/sample.h"

#include "sim/base/path.h"

enum { MOST_TITLES = 10 };

/* Commas come after tabs and semicolons, since a table with those may have decimal commas. */
#define USUAL_DELIMITERS "\t;,"
#define DELIMITERS USUAL_DELIMITERS "|"

struct row_shape {
    size_t cells, filled;
    size_t known; /* the cells that are headings */
    bool has_main;
};

static struct hs_key cut_cell(struct hs_key *line, char delimiter)
{
    size_t length = 0;
    for (bool quoted = false;
         length < line->length && (quoted || line->bytes[length] != delimiter);)
        quoted ^= line->bytes[length++] == '"';
    struct hs_key cell = trimmed((struct hs_key){line->bytes, length});
    *line = span_after(*line, length);
    if (span_skip(&cell, "\"") && cell.length > 0)
        cell.length--;
    return trimmed(cell);
}

static struct row_shape shape_of(struct hs_key line, char delimiter,
                                 const struct headings *headings)
{
    struct row_shape shape = {0};
    do {
        const struct hs_key cell = cut_cell(&line, delimiter);
        const bool is_main = is_main_heading(cell, headings);
        shape.cells++;
        shape.filled += cell.length > 0;
        shape.known += is_known_heading(cell, headings);
        shape.has_main |= is_main;
    } while (span_skip(&line, (char[]){delimiter, '\0'}));
    return shape;
}

/* A lone # may head a column of row numbers. */
static bool is_empty_or_comment(struct hs_key line)
{
    line = trimmed(line);
    const bool has_hash = span_skip(&line, "#");
    if (has_hash)
        return line.length == 0 || !span_has(span_of(USUAL_DELIMITERS), line.bytes[0]);
    while (line.length > 0 && span_has(span_of(USUAL_DELIMITERS "\" "), line.bytes[0]))
        line = span_after(line, 1);
    return line.length == 0;
}

/* A single column has no shape to tell a title from a row by, so a title must look like one. */
static bool follows_a_title(const struct first_lines *sample, size_t at)
{
    const struct hs_key above = sample->lines[at - 1];
    return is_empty_or_comment(above) || span_has(trimmed(above), ' ');
}

/* The first line with the most headings, unless that may be a title of one word. */
static void find_by_headings(const struct first_lines *sample, const struct headings *headings,
                             struct header *header)
{
    struct row_shape best = {0};
    for (size_t at = 0, titles = 0; at < sample->count && titles <= MOST_TITLES; at++) {
        if (is_empty_or_comment(sample->lines[at]))
            continue;
        for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
            const struct row_shape shape = shape_of(sample->lines[at], *delimiter, headings);
            const bool is_wider =
                (header->lines_above == at || best.filled == 1) && shape.filled > best.filled;
            const bool is_lone_word =
                shape.cells == 1 && titles > 0 && !follows_a_title(sample, at);
            if (!shape.has_main || is_lone_word || shape.known < best.known + (is_wider ? 0 : 1))
                continue;
            best = shape;
            *header = (struct header){true, shape.cells, *delimiter, at, .titles = titles};
        }
        titles++;
    }
}

/* The delimiter that cuts the most lines into as many cells as the last. */
static void find_delimiter(const struct first_lines *sample, const struct headings *headings,
                           const char *delimiters, struct header *header)
{
    size_t most = 0;
    for (const char *delimiter = delimiters; *delimiter; delimiter++) {
        size_t width = 0;
        size_t alike = 0;
        size_t rows = 0;
        for (size_t at = sample->count; at-- > 0;) {
            if (is_empty_or_comment(sample->lines[at]))
                continue;
            const size_t cells = shape_of(sample->lines[at], *delimiter, headings).cells;
            width = width > 1 ? width : cells;
            alike += cells > 1 && cells == width;
            rows++;
        }
        if (alike > most && 2 * alike >= rows) {
            most = alike;
            *header = (struct header){.width = width, .delimiter = *delimiter};
        }
    }
}

static void find_by_shape(const struct first_lines *sample, const struct headings *headings,
                          struct header *header)
{
    for (size_t at = 0, titles = 0; at < sample->count && titles <= MOST_TITLES; at++) {
        const struct row_shape shape = shape_of(sample->lines[at], header->delimiter, headings);
        if (shape.cells >= header->width && (shape.filled > 1 || header->width == 1)) {
            header->lines_above = at;
            header->titles = titles;
            return;
        }
        titles += !is_empty_or_comment(sample->lines[at]);
    }
}

struct header find_header(const struct first_lines *sample, const struct headings *headings,
                          bool tries_bars)
{
    struct header header = {.width = 1, .delimiter = ','};
    find_by_headings(sample, headings, &header);
    if (!header.found) {
        find_delimiter(sample, headings, tries_bars ? DELIMITERS : USUAL_DELIMITERS, &header);
        find_by_shape(sample, headings, &header);
    }
    if (header.width == 1)
        header.delimiter = path_has_extension(sample->file, ".tsv") ? '\t' : ',';
    for (size_t at = (size_t)header.lines_above; at < sample->count; at++) {
        if (is_empty_or_comment(sample->lines[at]))
            continue;
        header.rows++;
        header.rows_as_wide +=
            shape_of(sample->lines[at], header.delimiter, headings).cells == header.width;
    }
    return header;
}

bool is_table_file(const char *path)
{
    struct hs_key name = span_of(path_base(path));
    struct hs_key extension = span_cut_last(&name, '.');
    if (span_is_among(extension, "gz zst zstd"))
        extension = span_cut_last(&name, '.');
    return name.length > 0 && span_is_among(extension, "csv tsv");
}
