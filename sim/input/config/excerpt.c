/*
 * The text is cut into regions at every line that frames a config, and each region that shows the
 * signs of a format becomes an excerpt. Lines that are taken out are overwritten with spaces, so
 * that every line keeps its number.
 */
#include <string.h>

#include "sim/base/array.h"

#include "sim/input/config/tree.h"
#include "sim/input/format/paste.h"

#define DUMP_HEADING "# configuration file "
#define LAST_APPLIED "kubectl.kubernetes.io/last-applied-configuration" /* repeats the data */

enum { MOST_NESTING = 4, MOST_EXCERPTS = 10000 };

struct finder {
    struct config *config;
    const char *file;
    size_t depth;
};

/* Whole lines of the text. */
struct text_region {
    char *start, *end;
    size_t lines_above;
    const char *dumped_path;
};

static char *next_line(char *line, const char *end)
{
    char *line_end = memchr(line, '\n', (size_t)(end - line));
    return line_end ? line_end + 1 : line + (end - line);
}

static void blank_out(char *start, const char *end)
{
    for (char *at = start; at < end; at++)
        *at = *at == '\n' ? '\n' : ' ';
}

static size_t indent_of(const char *line)
{
    return strspn(line, " \t");
}

static bool search_region(struct finder *finder, struct text_region whole);

/* Searches text that was one value in YAML or JSON, and says whether it held a config. */
static bool search_value(struct finder finder, struct text_region value, bool *found)
{
    const size_t before = finder.config->excerpt_count;
    const bool ok = ++finder.depth > MOST_NESTING || search_region(&finder, value);
    *found = finder.config->excerpt_count > before;
    return ok;
}

/* Each value in quotes counts as a file of its own, since its lines are not those of the file. */
static bool search_quoted_values(struct finder finder, const struct setting *setting)
{
    struct config *config = finder.config;
    if (setting->key && strcmp(setting->key, LAST_APPLIED) == 0)
        return true;
    for (size_t i = 0; i < setting->count; i++)
        if (!search_quoted_values(finder, setting->items[i]))
            return false;
    if (!strchr(setting->text, '\n'))
        return true;
    char *text = config_printf(config, "%s\n", setting->text);
    if (setting->key)
        finder.file = config_printf(config, "%s (%s)", finder.file, setting->key);
    for (char *at = text; at && (at = strchr(at, '\r'));)
        *at = ' ';
    return text && finder.file &&
           search_value(finder, (struct text_region){text, text + strlen(text), 0, NULL},
                        &(bool){0});
}

/* kubectl prints a file as one quoted string in JSON, and in YAML if it has a tab or so. */
bool has_quoted_files(const char *text)
{
    static const char *const signs[] = {"ConfigMap", ".cfg\":", ".conf\":", ".yml\":", ".yaml\":"};
    bool found = text[strspn(text, " \n")] == '"';
    for (size_t i = 0; i < COUNT_OF(signs) && !found; i++)
        found = strstr(text, signs[i]) != NULL;
    return found && strstr(text, "\\n");
}

static bool add_excerpt(struct finder *finder, struct text_region region)
{
    struct config *config = finder->config;
    struct excerpt excerpt = {
        .text = config_printf(config, "%.*s", (int)(region.end - region.start), region.start),
        .file = finder->file,
        .lines_above = region.lines_above,
        .dumped_path = region.dumped_path,
    };
    if (!excerpt.text)
        return false;
    if (has_quoted_files(excerpt.text)) {
        const size_t before = config->excerpt_count;
        const struct setting *root = read_tree(config, &excerpt);
        if (root ? !search_quoted_values(*finder, root) : config->error->kind != HS_ERROR_INPUT)
            return false;
        if (config->excerpt_count > before)
            return true;
    }
    excerpt.format = region.dumped_path ? &nginx_format : recognise_format(excerpt.text);
    if (!excerpt.format)
        return true;
    if (config->excerpt_count == MOST_EXCERPTS)
        return config_reject(config, config->file, "a file holds %s configs at most",
                             grouped(MOST_EXCERPTS).text);
    return APPEND(&config->scratch, config->excerpts, config->excerpt_count, config->error,
                  excerpt);
}

/* Where a scan through a region has got to. */
struct region_scan {
    struct text_region region; /* the part since the last frame line */
    char *line, *next;
    size_t number, previous; /* of this line, and of the last that had content */
};

/*
 * After "key: |", takes the lines that are indented further. If they hold a config they are blanked
 * out, so that the YAML around them is not taken for that config too.
 */
static bool take_block(struct finder *finder, struct region_scan *scan, const char *end)
{
    struct text_region block = {scan->next, scan->next, scan->number, NULL};
    while (block.end < end && (block.end[indent_of(block.end)] == '\n' ||
                               indent_of(block.end) > indent_of(scan->line))) {
        block.end = next_line(block.end, end);
        scan->number++;
    }
    scan->next = block.end;
    bool found = starts_with(scan->line + indent_of(scan->line), LAST_APPLIED);
    if (!found && !search_value(*finder, block, &found))
        return false;
    if (found)
        blank_out(block.start, block.end);
    return true;
}

static bool add_gap(struct finder *finder, const struct region_scan *scan, bool is_template)
{
    struct config *config = finder->config;
    const bool ok = APPEND(&config->scratch, config->gaps, config->gap_count, config->error,
                           (struct config_gap){finder->file, scan->number, indent_of(scan->line),
                                               scan->previous, is_template});
    blank_out(scan->line, scan->next);
    return ok;
}

static bool close_region(struct finder *finder, struct region_scan *scan)
{
    struct text_region ended = scan->region;
    ended.end = scan->line;
    scan->region = (struct text_region){.start = scan->next, .lines_above = scan->number};
    scan->previous = 0;
    struct hs_key path = trimmed((struct hs_key){scan->line, strcspn(scan->line, "\n")});
    if (span_skip(&path, DUMP_HEADING)) {
        scan->region.dumped_path =
            config_printf(finder->config, "%.*s", (int)path.length - 1, path.bytes);
        if (!scan->region.dumped_path)
            return false;
    }
    return add_excerpt(finder, ended);
}

/* The line that opens a shell's here-document, or the word that usually closes one. */
static bool is_here_document_mark(struct hs_key line)
{
    if (span_is_among(line, "EOF EOT EOL"))
        return true;
    span_cut(&line, '<');
    return span_skip(&line, "<") && take_run_of(&line, "-~ '\"").length < 3 &&
           is_made_of(take_until(&line, " '\""), LETTERS "_");
}

/* Besides what frames any paste: "---", HTML's tags, and headings of kubectl and `nginx -T`. */
static bool ends_region(struct hs_key line)
{
    const struct hs_key bare = without_comment(line);
    return is_frame(line) || is_here_document_mark(bare) ||
           (bare.length >= 3 && is_made_of(bare, "-")) || span_is(bare, "BinaryData") ||
           span_skip(&line, "<pre>") || span_skip(&line, "</pre>") || span_skip(&line, "<code>") ||
           span_skip(&line, "</code>") ||
           (span_skip(&line, DUMP_HEADING) && span_skip_suffix(&line, ":")) ||
           (span_skip(&line, "Events: ") && span_is(trimmed(line), "<none>"));
}

/* The start of a statement in Jinja, Go's templates, ERB or Terraform. */
static bool is_template_line(struct hs_key line)
{
    return span_skip(&line, "{%") || span_skip(&line, "{{") || span_skip(&line, "<%") ||
           span_skip(&line, "%{ ") || span_skip(&line, "%{~");
}

/* YAML's "key: |" and "key: >". */
static bool opens_block(struct hs_key line)
{
    line = without_comment(line);
    struct hs_key mark = span_cut_last(&line, ' ');
    line = trimmed(line);
    return (span_skip(&mark, "|") || span_skip(&mark, ">")) &&
           (mark.length == 0 || is_made_of(mark, DIGITS "+-")) &&
           (span_skip_suffix(&line, ":") || span_skip_suffix(&line, "-"));
}

static bool take_line(struct finder *finder, struct region_scan *scan, const char *end)
{
    const struct hs_key line = trimmed((struct hs_key){scan->line, strcspn(scan->line, "\n")});
    if (ends_region(line))
        return close_region(finder, scan);
    if (is_ellipsis(line) || is_template_line(line))
        return add_gap(finder, scan, is_template_line(line));
    if (!is_blank_or_comment(line))
        scan->previous = scan->number;
    return !opens_block(line) || take_block(finder, scan, end);
}

static bool search_region(struct finder *finder, struct text_region whole)
{
    struct region_scan scan = {.region = whole, .number = whole.lines_above};
    for (scan.line = whole.start; scan.line < whole.end; scan.line = scan.next) {
        scan.next = next_line(scan.line, whole.end);
        scan.number++;
        if (!take_line(finder, &scan, whole.end))
            return false;
    }
    scan.region.end = whole.end;
    return add_excerpt(finder, scan.region);
}

bool find_excerpts(struct config *config, char *text)
{
    struct finder finder = {config, config->file, 0};

    return search_region(&finder, (struct text_region){text, text + strlen(text), 0, NULL});
}
