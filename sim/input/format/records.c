/* Records with named fields as rows: JSON and YAML documents, JSON Lines and logfmt. */

#include <string.h>

#include "sim/base/dictionary.h"
#include "sim/input/format/document.h"
#include "sim/input/format/fields.h"
#include "sim/input/format/yaml_in.h"

enum { MOST_FIELDS = 1024 };

/* Gives a line's record. NULL is an error, which is of the input for a line of another kind. */
typedef const struct setting *line_parser(struct hs_key line, struct hs_arena *memory,
                                          struct hs_error *error);

/* The values of one field in the latest record. */
struct field_values {
    struct hs_key *items;
    size_t count;
};

struct records {
    struct dictionary fields; /* the headings, in order */
    bool learns;              /* further ones */
    struct field_values values[MOST_FIELDS];
    struct hs_arena scratch; /* for the latest record */
    struct hs_error *error;
    struct document_entries entries; /* of a document; else each line is parsed as it comes */
    size_t taken;
    line_parser *parse_line;
};

/* Drops what a container's log has before a record: a time, "[pod/web]" or "web-1 |". */
static struct hs_key without_log_prefix(struct hs_key line)
{
    struct hs_key record = line;
    struct hs_key prefix = take_until(&record, "{");
    struct hs_key first = prefix;
    const bool has_date = take_run_of(&first, DIGITS).length == 4 && span_skip(&first, "-");
    return span_skip_suffix(&prefix, "| ") ||
                   (span_skip_suffix(&prefix, " ") && (has_date || span_skip(&prefix, "[pod/")))
               ? record
               : line;
}

static const struct setting *parse_json_line(struct hs_key line, struct hs_arena *memory,
                                             struct hs_error *error)
{
    line = without_log_prefix(trimmed(line));
    const bool is_object =
        starts_with_one_of(line, "{") && starts_with_one_of(trimmed(span_after(line, 1)), "\"}");
    error->kind = HS_ERROR_INPUT;
    const struct setting *record = is_object ? json_read_part(line, NULL, 0, memory, error) : NULL;
    return record && record->kind == SETTING_MAP ? record : NULL;
}

/* Two or more pairs such as key=value or key="a value". Other words are skipped. */
static const struct setting *parse_logfmt_line(struct hs_key line, struct hs_arena *memory,
                                               struct hs_error *error)
{
    struct setting_builder tree = {.memory = memory, .error = error};
    error->kind = HS_ERROR_INPUT;
    char *room = hs_arena_alloc(memory, line.length + 1, 1, error);
    struct setting *record = room ? builder_add(&tree, NULL, NULL, span_of("")) : NULL;
    for (struct hs_key word; record && (word = take_word(&line)).length > 0;) {
        const struct hs_key name = span_cut(&word, '=');
        if (word.bytes == name.bytes + name.length || name.length == 0 ||
            has_any_of(name, "/?\":{"))
            continue;
        struct hs_key rest = {word.bytes, word.length + line.length};
        if (take_quoted(&rest, room + name.length + 1, &word))
            line = rest;
        ((char *)memcpy(room, name.bytes, name.length))[name.length] = '\0';
        record->kind = SETTING_MAP;
        record = builder_add(&tree, record, room, word) ? record : NULL;
    }
    return record && record->count >= 2 ? record : NULL;
}

static bool note_value(void *context, const char *path, struct hs_key text, bool is_listed)
{
    (void)is_listed;
    struct records *r = context;
    uint32_t field = 0;
    if (r->learns)
        return r->fields.count == MOST_FIELDS ||
               dictionary_add_text(&r->fields, path, &field, r->error);
    if (!dictionary_find(&r->fields, span_of(path), &field))
        return true;
    return APPEND(&r->scratch, r->values[field].items, r->values[field].count, r->error, text);
}

/* A bare name or key gets the main heading. A row's cells go by their places, or are its number. */
static bool note_entry(struct rows *rows, struct document_entry entry)
{
    struct records *r = rows->state;
    const struct setting *value = entry.value;
    const struct short_text heading = main_heading(&rows->headings);
    const char *main = heading.text;
    if (entry.is_named_by_key)
        return note_value(r, main, span_of(value->key), false) &&
               (is_figure(value) ? visit_fields(value, rows->headings.number, note_value, r)
                                 : value->count == 0 ||
                                       visit_fields(value, setting_find(value, main) ? "own" : "",
                                                    note_value, r));
    if (value->kind != SETTING_LIST)
        return visit_fields(value, value->kind == SETTING_TEXT ? main : "", note_value, r);
    const bool is_pair = !rows->headings.named &&
                         (value->count == 1 || (value->count == 2 && is_figure(value->items[1])));
    bool ok = true;
    for (size_t i = 0; ok && i < value->count; i++)
        ok = visit_fields(value->items[i],
                          !is_pair ? grouped(i + 1).text
                          : i      ? rows->headings.number
                                   : main,
                          note_value, r);
    return ok;
}

/* How many lines of the sample are records, whose fields it learns; or SIZE_MAX after an error. */
static size_t count_records(struct records *r, const struct first_lines *sample)
{
    size_t count = 0;
    r->learns = true;
    for (size_t at = 0; at < sample->count && count != SIZE_MAX; at++) {
        const struct setting *record = r->parse_line(sample->lines[at], &r->scratch, r->error);
        const bool ok =
            record ? visit_fields(record, "", note_value, r) : r->error->kind == HS_ERROR_INPUT;
        count = ok ? count + (record != NULL) : SIZE_MAX;
        hs_arena_free(&r->scratch);
    }
    r->learns = false;
    return count;
}

/* Whether most lines are records. With `headings`, it takes a main one to be sure. */
static enum fit fit_lines_of(line_parser *parse, const struct first_lines *sample,
                             const struct headings *headings)
{
    struct records r = {.error = &(struct hs_error){0}, .parse_line = parse};
    const size_t count = count_records(&r, sample);
    bool has_main = !headings;
    for (size_t i = 0; headings && i < r.fields.count; i++)
        has_main |= is_main_heading(r.fields.entries[i], headings);
    dictionary_free(&r.fields);
    return count == 0 || count < (sample->count + 1) / 2 ? FIT_NO : has_main ? FIT_YES : FIT_MAYBE;
}

static struct records *start_records(struct rows *rows, struct hs_error *error)
{
    struct records *records = rows->state =
        hs_arena_alloc(&rows->memory, 1, sizeof *records, error);
    if (records)
        records->error = error;
    rows->is_nested = true;
    return records;
}

static bool open_lines(struct rows *rows, line_parser *parse, struct hs_error *error)
{
    struct first_lines sample;
    struct records *records = start_records(rows, error);
    if (!records || !take_sample(&sample, rows->source, error))
        return false;
    records->parse_line = parse;
    const size_t count = count_records(records, &sample);
    return count != SIZE_MAX &&
           (count > 0 || hs_reject(error, "%s: none of its first lines is %s", rows->source->name,
                                   rows->syntax->description));
}

bool open_document(struct rows *rows, const struct setting *root, struct hs_error *error)
{
    struct records *records = root ? start_records(rows, error) : NULL;
    if (!records || !find_entries(rows, root, &records->entries, error))
        return false;
    const struct document_entry *entries = records->entries.items;
    bool ok = records->learns = true;
    for (size_t i = 0; ok && i < records->entries.count; i++)
        ok = note_entry(rows, entries[i]);
    records->learns = false;
    rows->source->line = records->entries.count ? entries->value->line : 0;
    rows->has_patterns = records->entries.count && entries->is_named_by_key;
    rows->implies_headings =
        records->fields.count > 0 && records->fields.count <= 2 &&
        entries->value->kind != SETTING_MAP &&
        span_is(records->fields.entries[0], main_heading(&rows->headings).text);
    return ok;
}

static enum reading take_record(struct rows *rows, struct hs_error *error)
{
    struct records *r = rows->state;
    if (!r->parse_line && r->taken == r->entries.count)
        return READ_END;
    if (!r->parse_line) {
        rows->source->line = r->entries.items[r->taken].value->line;
        return note_entry(rows, r->entries.items[r->taken++]) ? READ_ITEM : READ_FAILED;
    }
    struct hs_key line;
    enum reading reading = READ_ITEM;
    while ((reading = rows_line(rows, &line, error)) == READ_ITEM) {
        const struct setting *record = r->parse_line(line, &r->scratch, error);
        if (record || error->kind != HS_ERROR_INPUT)
            return record && visit_fields(record, "", note_value, r) ? READ_ITEM : READ_FAILED;
        hs_arena_free(&r->scratch);
        if (rows->strays++ == 0)
            rows->first_stray = rows->source->line;
    }
    return reading;
}

/* The values of a field that comes several times are one cell, with spaces between them. */
enum reading next_record(struct rows *rows, struct hs_error *error)
{
    struct records *r = rows->state;
    const bool has_headings = r->fields.count > 1 || (r->fields.count && r->fields.entries->length);
    const enum reading reading = !has_headings      ? READ_END
                                 : rows->count == 0 ? READ_ITEM
                                                    : take_record(rows, error);
    for (size_t i = 0; i < r->fields.count && reading == READ_ITEM; i++) {
        table_add_cell(&rows->table, rows->count == 0 ? r->fields.entries[i] : span_of(""));
        for (size_t k = 0; k < r->values[i].count; k++) {
            table_extend_cell(&rows->table, span_of(k ? " " : ""));
            table_extend_cell(&rows->table, r->values[i].items[k]);
        }
        if (i == rows->label_column && r->values[i].count > 1)
            source_doubt(
                rows->source, rows->source->line,
                "the %zu values of %s are joined and read as one; choose their list with %s",
                r->values[i].count, column_name(rows, i).text, rows->headings.member_flag);
        r->values[i].count = 0;
    }
    hs_arena_free(&r->scratch);
    if (reading != READ_ITEM || !table_end_row(&rows->table, error))
        return reading == READ_END ? READ_END : READ_FAILED;
    if (rows->table.cell_count == 0 && !r->parse_line)
        source_doubt(rows->source, rows->source->line,
                     "this entry is empty, and is left out; remove it");
    return READ_ITEM;
}

void close_records(struct rows *rows)
{
    struct records *records = rows->state;
    dictionary_free(&records->fields);
    hs_arena_free(&records->scratch);
}

/* One object a line, on more than one line. A log may have lines of plain text among them. */
static bool is_json_lines(const struct first_lines *lines)
{
    struct hs_key first = lines->count ? trimmed(lines->lines[0]) : span_of("");
    return lines->count > 1 && !span_is_among(first, "[ {") && !span_skip(&first, "[{") &&
           fit_lines_of(parse_json_line, lines, NULL) == FIT_YES;
}

/* As `terraform output` opens a list. */
static bool is_assignment(struct hs_key line)
{
    return is_made_of(take_word(&line), LETTERS DIGITS "_-") &&
           span_is_among(trimmed(span_after(line, line.length > 1 ? 2 : 0)),
                         "[ tolist([ toset([") &&
           span_skip(&line, " = ");
}

/* Keys such as {user1}:cart or [1,2] start as JSON does, so the next byte must fit too. */
static enum fit fit_json(const struct fit_request *file)
{
    const struct first_lines *lines = &file->lines;
    size_t arrays = 0;
    for (size_t at = 0; at < lines->count; at++) {
        if (is_assignment(lines->lines[at]))
            return FIT_YES;
        arrays += lines->lines[at].bytes[0] == '[';
    }
    if (is_json_lines(lines))
        return FIT_YES;
    struct hs_key text = file->sample->text;
    for (take_run_of(&text, " \t\r\n"); span_skip(&text, "// ") || span_skip(&text, "# ");
         take_run_of(&text, " \t\r\n"))
        span_cut(&text, '\n');
    const bool is_array = span_skip(&text, "[");
    if (!is_array && !span_skip(&text, "{"))
        return FIT_NO;
    take_run_of(&text, " \t\r\n");
    if (!starts_with_one_of(text, is_array ? "\"{[]" : "\"'") &&
        !(is_array && is_made_of(text, DIGITS ",] \t\r\n")))
        return FIT_NO;
    return is_array && lines->count > 1 && arrays == lines->count ? FIT_MAYBE : FIT_YES;
}

static bool open_json(struct rows *rows, struct hs_error *error)
{
    struct first_lines sample;
    struct hs_key text;
    struct source *source = rows->source;
    if (!take_sample(&sample, source, error))
        return false;
    drop_comments(&sample);
    if (is_json_lines(&sample))
        return open_lines(rows, parse_json_line, error);
    return source_peek_up_to(source, MAX_DOCUMENT + 1, &text, error) &&
           (text.length <= MAX_DOCUMENT ||
            hs_reject(error,
                      "%s: a JSON document has %d MiB at most; for more, write one record a "
                      "line, as with jq -c '.[]'",
                      source->name, MAX_DOCUMENT >> 20)) &&
           open_document(
               rows, json_read_part(text, source->name, (size_t)source->line, &rows->memory, error),
               error);
}

DOCUMENT_SYNTAX(json_syntax, "JSON", fit_json, open_json);

static bool is_yaml_entry(struct hs_key line)
{
    span_skip(&line, "- ");
    const struct hs_key word = take_word(&line);
    return word.length > 1 && word.bytes[word.length - 1] == ':';
}

/* It starts with "name:" or "---", and goes on with items or with lines that are indented. */
static enum fit fit_yaml(const struct fit_request *file)
{
    const struct first_lines *lines = &file->lines;
    if (lines->count == 0 || !(is_yaml_entry(lines->lines[0]) || span_is(lines->lines[0], "---")))
        return FIT_NO;
    for (size_t at = 0; at < lines->count; at++) {
        struct hs_key line = lines->lines[at];
        const bool is_entry = is_yaml_entry(line);
        const bool is_indented = take_run_of(&line, " ").length > 1;
        if (span_skip(&line, "- ") || (is_entry && is_indented))
            return FIT_YES;
    }
    return FIT_NO;
}

static bool open_yaml(struct rows *rows, struct hs_error *error)
{
    const size_t lines_above = (size_t)rows->source->line;
    const char *text = source_document(rows->source, &rows->memory, error);
    return text &&
           open_document(
               rows, yaml_read_part(text, rows->source->name, lines_above, &rows->memory, error),
               error);
}

DOCUMENT_SYNTAX(yaml_syntax, "YAML", fit_yaml, open_yaml);

static enum fit fit_logfmt(const struct fit_request *file)
{
    return fit_lines_of(parse_logfmt_line, &file->lines, file->headings);
}

static bool open_logfmt(struct rows *rows, struct hs_error *error)
{
    return open_lines(rows, parse_logfmt_line, error);
}

DOCUMENT_SYNTAX(logfmt_syntax, "logfmt", fit_logfmt, open_logfmt);
