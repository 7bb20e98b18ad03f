/* Keys from rows: a column of keys or URLs, and perhaps counts, times, operations and sizes. */
#include <stdio.h>
#include <string.h>

#include "sim/base/array.h"
#include "sim/input/format/fields.h"
#include "sim/input/format/table_number.h"
#include "sim/input/keys/format.h"

#define KEYS "key cachekey keyname rediskey objectkey partitionkey shardkey rowkey messagekey keys"
#define TARGETS                                                                                  \
    "requesturi clientrequesturi uri url requesturl httpurl urloriginal csuristem path urlpath " \
    "requestpath request"
#define COUNTS                                                                           \
    "count requests requestcount numrequests totalrequests reqs hits hitcount accesses " \
    "accesscount frequency freq occurrences views pageviews calls cnt doccount n"
#define TIMES "time timestamp"
#define LOG_TIMES TIMES " ts timeiso8601 timelocal starttime datetime"
#define OPERATIONS "op operation"
#define METHODS "method requestmethod httpmethod csmethod"
#define SIZES "size sizeinbytes sizebytes valuesize valuebytes objectsize memoryusage memory bytes"
#define LOG_SIZES SIZES " bodybytessent bytessent  scbytes"
#define QUERIES "args querystring csuriquery"

/* The columns of a log of requests, besides the target. */
static const char *const request_headings[REQUEST_FIELD_COUNT] = {
    [REQUEST_CLIENT] = "remoteaddr clientip cip remoteip clientaddr client ip",
    [REQUEST_USER] = "remoteuser",
    [REQUEST_METHOD] = METHODS,
    [REQUEST_TARGET] = (TARGETS),
    [REQUEST_HOST] = "httphost authority cshost",
    [REQUEST_REFERER] = "httpreferer referer csreferer",
    [REQUEST_AGENT] = "httpuseragent useragent",
    [REQUEST_FORWARDED_FOR] = "httpxforwardedfor xforwardedfor",
};

struct key_table {
    struct intake *intake;
    struct rows rows;
    size_t width;
    size_t key, count, time, op, size;

    /* Another program wrote it, so more headings are known, and a cell that is odd is no error. */
    bool is_export;

    /* For a log of HTTP requests, whose `key` is the column of targets. */
    bool has_requests;
    size_t request_fields[REQUEST_FIELD_COUNT], query;
    struct entry entry;
};

struct headings key_headings(const struct key_options *options)
{
    return (struct headings){
        .main = KEYS " " TARGETS,
        .others = COUNTS " " LOG_TIMES " " OPERATIONS " " METHODS " " LOG_SIZES,
        .named = options->column,
        .number = "count",
        .member = options->column,
        .member_flag = "--key-column NAME (in an experiment, column:)",
    };
}

static bool reject_column(const struct key_table *t, const char *wanted, struct hs_error *error)
{
    hs_error_set(error, HS_ERROR_INPUT,
                 "this is %s, but there is no column '%.100s'; the first row has",
                 t->rows.syntax->description, wanted);
    rows_list_cells(&t->rows, error);
    hs_error_append(error, ". Choose by name or number with --key-column, and use --no-header if "
                           "that row is data; --key-format list takes each line as a key (in an "
                           "experiment, column:, header: no and format:)");
    return false;
}

static bool find_named(const struct key_table *t, const char *wanted, size_t *column,
                       struct hs_error *error)
{
    if (!t->rows.has_no_header && !table_column(&t->rows.table, wanted, column, error))
        return false;
    *column = rows_find_named(&t->rows, span_of(wanted));
    return *column != NO_COLUMN || reject_column(t, wanted, error);
}

/* The column that the user `named`, or else the one with one of the `usual` headings, if any. */
static bool find_optional(const struct key_table *t, const char *named, const char *usual,
                          size_t *column, struct hs_error *error)
{
    if (named)
        return find_named(t, named, column, error);
    const struct table *table = &t->rows.table;
    *column = rows_find(&t->rows, usual, t->key);
    for (size_t i = 0; i < t->width && *column != NO_COLUMN && !t->is_export; i++) {
        if (heading_rank(table->cells[i], usual) > 0 && i != *column && i != t->key)
            return hs_reject(error, "both '%s' and '%s' could be meant; rename one of the columns",
                             table_cell(table, i < *column ? i : *column),
                             table_cell(table, i < *column ? *column : i));
    }
    return true;
}

static void find_request_fields(struct key_table *t)
{
    for (enum request_field field = 0; field < REQUEST_FIELD_COUNT; field++)
        t->request_fields[field] = rows_find(&t->rows, request_headings[field], NO_COLUMN);
    t->key = t->request_fields[REQUEST_TARGET];
    t->query = rows_find(&t->rows, QUERIES, NO_COLUMN);
    t->has_requests = t->key != NO_COLUMN;
}

/* The user's column, or else one of keys, a log's requests, or the only one besides the counts. */
static bool find_keys(struct key_table *t, struct hs_error *error)
{
    const struct rows *rows = &t->rows;
    const char *named = t->intake->options->column;
    if (!named && (rows->has_no_header || table_find(&rows->table, "key") != NO_COLUMN))
        return find_named(t, rows->has_no_header ? "1" : "key", &t->key, error);
    if (named && rows_find_named(rows, span_of(named)) != NO_COLUMN)
        return find_named(t, named, &t->key, error);

    t->is_export = true;
    t->key = named && !rows->implies_headings ? NO_COLUMN : rows_find(rows, KEYS, NO_COLUMN);
    if (t->key == NO_COLUMN && (!named || span_is_among(span_of(named), REQUEST_COLUMNS)))
        find_request_fields(t);
    if (t->key == NO_COLUMN && !named && t->width == 1 && rows->syntax != &delimited_syntax)
        t->key = 0;
    const size_t count = rows_find(rows, COUNTS, NO_COLUMN);
    if (t->key == NO_COLUMN && !named && t->width == 2 && count != NO_COLUMN)
        t->key = 1 - count;
    return t->key != NO_COLUMN || reject_column(t, named ? named : "key", error);
}

static bool find_columns(struct key_table *t, struct hs_error *error)
{
    const struct key_options *options = t->intake->options;
    t->width = t->rows.table.cell_count;
    t->time = t->op = t->size = NO_COLUMN;
    t->is_export = t->rows.syntax != &delimited_syntax;
    if (!find_keys(t, error) || !table_column(&t->rows.table, "count", &t->count, error))
        return false;
    t->count = rows_find(&t->rows, COUNTS, t->key);
    const bool more = t->is_export;
    t->size = rows_find(&t->rows, more ? LOG_SIZES : SIZES, t->key);
    return (!options->size_column || find_named(t, options->size_column, &t->size, error)) &&
           (!options->keep_timing ||
            (find_optional(t, options->time_column, more ? LOG_TIMES : TIMES, &t->time, error) &&
             find_optional(t, options->op_column, more ? OPERATIONS " " METHODS : OPERATIONS,
                           &t->op, error)));
}

/* Logs count the time since 1970 in any unit, which shows in the number of digits. */
static nanos unit_of(const struct key_table *t, struct hs_key text)
{
    if (t->intake->options->time_unit)
        return t->intake->options->time_unit;
    nanos unit = SECOND;
    for (size_t digits = span_cut(&text, '.').length; t->is_export && digits >= 13 && unit > 1;
         digits -= 3)
        unit /= 1000;
    return unit;
}

static bool read_time(const struct key_table *t, nanos *time, struct hs_error *error)
{
    const struct hs_key text = span_of(table_cell(&t->rows.table, t->time));
    return parse_timestamp(text, unit_of(t, text), time) ||
           parse_date(text, "%Y-%m-%dT%H:%M:%S", time) ||
           parse_date(text, "%Y-%m-%d %H:%M:%S", time) ||
           parse_date(text, "%d/%b/%Y:%H:%M:%S", time) ||
           hs_reject(error,
                     "a time is like 2024-01-31T12:00:00Z, or in seconds unless time_unit is ms, "
                     "us or ns; not '%.100s'",
                     text.bytes);
}

/* Block traces have SCSI's codes. Numbers could mean anything, so the user must name the column. */
static bool read_operation(const struct key_table *t, bool *is_write, struct hs_error *error)
{
    const struct hs_key text = span_of(table_cell(&t->rows.table, t->op));
    if (parse_operation(text, is_write))
        return true;
    *is_write = span_is_among(text, "0a 2a aa 8a");
    return (t->intake->options->op_column && (*is_write || span_is_among(text, "08 28 a8 88"))) ||
           hs_reject(error,
                     "an operation is a word such as read, write, get or set, or a SCSI code if "
                     "'op' names the column; not '%.100s'",
                     text.bytes);
}

static bool read_size(const struct key_table *t, uint64_t *size, struct hs_error *error)
{
    struct figure figure = {0};
    const bool ok = !*table_cell(&t->rows.table, t->size) ||
                    table_figure(&t->rows.table, t->size, "size", &figure, error);
    *size = ok ? (uint64_t)(figure.value + 0.5) : 0;
    return ok;
}

static void drop_column(const struct key_table *t, size_t *column, const struct hs_error *cause)
{
    t->intake->source.notice(NOTICE_INFO, "%s: column %zu is not used: %s", t->intake->source.name,
                             *column + 1, cause->message);
    *column = NO_COLUMN;
}

static bool read_count(const struct key_table *t, uint64_t *count, struct hs_error *error)
{
    return table_count(&t->rows.table, t->count, "count", 0, MAX_REQUESTS, count, error);
}

/* A column that only its heading suggested counts if its first value bears that out. */
static void settle_columns(struct key_table *t, bool count_is_sure)
{
    const struct key_options *options = t->intake->options;
    struct record record;
    struct hs_error cause;
    if (!count_is_sure &&
        span_is_among(span_of(table_cell(&t->rows.table, t->count)),
                      "yes no true false y n hit miss") &&
        !read_count(t, &record.count, &cause))
        drop_column(t, &t->count, &cause);
    if (t->time != NO_COLUMN && !options->time_column && !read_time(t, &record.time, &cause))
        drop_column(t, &t->time, &cause);
    if (t->op != NO_COLUMN && !options->op_column && !read_operation(t, &record.is_write, &cause))
        drop_column(t, &t->op, &cause);
    if (!options->size_column && !read_size(t, &record.size, &cause))
        drop_column(t, &t->size, &cause);
    t->intake->traits = (t->time != NO_COLUMN ? HAS_TIMES : 0) |
                        (t->op != NO_COLUMN || t->has_requests ? HAS_WRITES : 0) |
                        (t->count != NO_COLUMN ? HAS_COUNTS : 0);
}

static struct hs_key request_cell(const struct key_table *t, size_t column)
{
    return unless_dash(span_of(table_cell(&t->rows.table, column)));
}

/* Puts the key that the row's request is placed by in the record. */
static bool read_request(struct key_table *t, struct record *record, struct hs_error *error)
{
    struct entry *entry = &t->entry;
    if (!entry_start(entry, t->rows.table.text_length, error))
        return false;
    struct http_request request = {0};
    for (enum request_field field = 0; field < REQUEST_FIELD_COUNT; field++)
        if (t->request_fields[field] != NO_COLUMN)
            request.fields[field] = request_cell(t, t->request_fields[field]);

    struct hs_key *target = &request.fields[REQUEST_TARGET];
    struct hs_key words = *target;
    struct hs_key protocol = span_cut_last(&words, ' ');
    if (span_skip(&protocol, "HTTP/"))
        record->is_write = take_request_line(&request, *target);
    if (entry->options->column || entry->options->request_key.pattern)
        *target = without_authority(*target);
    struct hs_key query = request_cell(t, t->query);
    span_skip(&query, "?");
    if (query.length > 0 && !span_has(*target, '?')) {
        memcpy(entry->text, target->bytes, target->length);
        entry->text[target->length] = '?';
        memcpy(entry->text + target->length + 1, query.bytes, query.length);
        *target = (struct hs_key){entry->text, target->length + 1 + query.length};
    }
    take_request_key(entry, &request);
    record->key = entry->records->key;
    return true;
}

/* In an export, a row without a time takes the one before, and an unknown operation is a read. */
static bool read_details(const struct key_table *t, struct record *record, struct hs_error *error)
{
    if (t->time != NO_COLUMN && !read_time(t, &record->time, error)) {
        if (!t->is_export)
            return false;
        record->time = t->intake->latest;
    }
    if (t->op != NO_COLUMN && !read_operation(t, &record->is_write, error) && !t->is_export)
        return false;
    if (read_size(t, &record->size, error) || t->is_export)
        return true;
    source_doubt(&t->intake->source, t->intake->source.line, "%s; this one is not used",
                 error->message);
    return !t->intake->options->size_column;
}

static bool take_row(struct key_table *t, struct hs_error *error)
{
    const struct table *table = &t->rows.table;
    if (!t->rows.is_ragged && table->cell_count <= t->key)
        return hs_reject(error, "the row has only %zu of the first row's %zu cells",
                         table->cell_count, t->width) ||
               rows_blame(&t->rows, error);
    struct record record = {t->key < table->cell_count ? table->cells[t->key] : span_of(""),
                            .count = 1};
    if ((!t->rows.is_ragged && !table_check_width(table, t->width, error)) ||
        (t->has_requests && !read_request(t, &record, error)))
        return rows_blame(&t->rows, error);
    if (record.key.length == 0 && t->is_export) {
        intake_skip(t->intake, &t->intake->keyless);
        return true;
    }
    if ((t->count != NO_COLUMN && !read_count(t, &record.count, error)) ||
        !read_details(t, &record, error))
        return rows_blame(&t->rows, error);
    if (t->count != NO_COLUMN)
        warn_of_total(table, t->key);
    return intake_add(t->intake, &record, error);
}

/* For the row of headings. */
static void describe_columns(const struct key_table *t)
{
    const struct {
        const char *what;
        size_t column;
    } used[] = {{t->has_requests ? "requests from" : "column", t->key},
                {"counts from", t->count},
                {"times from", t->time},
                {"operations from", t->op},
                {"sizes from", t->size}};
    struct hs_error text = {0};
    hs_error_append(&text, "%s", t->rows.syntax->description);
    if (t->rows.has_no_header)
        hs_error_append(&text, " with no header, column %zu", t->key + 1);
    for (size_t i = 0; i < COUNT_OF(used) && !t->rows.has_no_header && !t->rows.implies_headings;
         i++)
        if (used[i].column != NO_COLUMN)
            hs_error_append(&text, ", %s '%.40s'", used[i].what,
                            shown(t->rows.table.cells[used[i].column]).text);
    snprintf(t->intake->description, sizeof t->intake->description, "%.*s",
             (int)sizeof t->intake->description - 1, text.message);
}

/* For the row of headings: a bit for each of the first columns of which nothing says what it is. */
static uint64_t find_unexplained_columns(const struct key_table *t)
{
    uint64_t columns = 0;
    for (size_t i = 0; i < t->width && i < 64 && t->count == NO_COLUMN; i++)
        if (i != t->key && i != t->time && i != t->size &&
            (t->rows.has_no_header ? t->width == 2
                                   : !is_known_heading(t->rows.table.cells[i], &t->rows.headings)))
            columns |= UINT64_C(1) << i;
    return columns;
}

/* The first of those columns in which the latest row has a number, or NO_COLUMN. */
static size_t find_number(const struct key_table *t, uint64_t columns)
{
    for (size_t i = 0; i < 64; i++)
        if (columns >> i & 1 && is_made_of(span_of(table_cell(&t->rows.table, i)), DIGITS ","))
            return i;
    return NO_COLUMN;
}

/* Numbers may be counts if they are all that stands beside the keys, or if no key comes twice. */
static void warn_of_unused_numbers(const struct key_table *t, size_t column, bool has_times)
{
    const struct key_file *file = t->intake->file;
    const bool is_summary =
        file->set.count > 1 && file->set.count == file->request_count && !has_times;
    if (column != NO_COLUMN && (t->width == 2 || is_summary))
        add_doubt(t->intake->source.doubts,
                  "%s: each row is read as one request, and the numbers in column %zu are "
                  "not used; if they count requests, give that column the heading 'count'%s",
                  t->intake->source.name, column + 1,
                  t->rows.has_no_header ? ", or use --key-format key-count" : "");
}

static bool read_rows(struct key_table *t, struct hs_error *error)
{
    struct intake *intake = t->intake;
    enum reading reading = rows_next(&t->rows, error);
    if (reading != READ_ITEM)
        return reading == READ_END;
    if (!find_columns(t, error))
        return rows_blame(&t->rows, error);
    describe_columns(t);
    const uint64_t unexplained = find_unexplained_columns(t);
    const bool has_times = rows_find(&t->rows, LOG_TIMES, t->key) != NO_COLUMN;
    const bool count_is_sure = span_is(span_of(table_cell(&t->rows.table, t->count)), "count");
    if (!t->rows.has_no_header)
        reading = rows_next(&t->rows, error);
    if (reading == READ_ITEM)
        settle_columns(t, count_is_sure);
    const size_t numbers = reading == READ_ITEM ? find_number(t, unexplained) : NO_COLUMN;
    for (; reading == READ_ITEM; reading = rows_next(&t->rows, error))
        if (!take_row(t, error))
            return false;
    warn_of_unused_numbers(t, numbers, has_times);
    intake->unreadable = (struct skipped){t->rows.strays, t->rows.first_stray};
    return reading == READ_END && report_request_key(intake, &t->entry, error);
}

bool read_key_table(struct intake *intake, const struct syntax *syntax, struct hs_error *error)
{
    struct key_table t = {
        .intake = intake,
        .rows = {syntax, &intake->source, key_headings(intake->options),
                 .has_no_header = intake->options->no_header},
        .entry.options = intake->options,
    };
    snprintf(intake->description, sizeof intake->description, "%s", syntax->description);
    const bool ok = rows_open(&t.rows, error) && read_rows(&t, error);
    rows_close(&t.rows);
    entry_free(&t.entry);
    return ok;
}
