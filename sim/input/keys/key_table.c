/* Keys from rows: a column of keys or URLs, and perhaps counts, times, operations and sizes. */
#include <math.h>
#include <string.h>

#include "sim/input/format/fields.h"
#include "sim/input/format/table_number.h"
#include "sim/input/keys/format.h"

#define KEYS "key cachekey keyname rediskey objectkey partitionkey shardkey rowkey messagekey keys"
#define TARGETS                                                                                  \
    "requesturi clientrequesturi uri url requesturl httpurl urloriginal csuristem path urlpath " \
    "requestpath request"
#define RATES "rps qps rate reqrate requestrate requestspersecond opspersec popularity valuesample"
#define COUNTS                                                                           \
    "count requests requestcount numrequests totalrequests reqs hits hitcount accesses " \
    "accesscount frequency freq occurrences views pageviews calls cnt doccount n " RATES
#define TIMES "time timestamp"
#define LOG_TIMES TIMES " ts timeiso8601 timelocal starttime datetime"
#define OPERATIONS "op operation"
#define METHODS "method requestmethod httpmethod csmethod"
#define SIZES "size sizeinbytes sizebytes valuesize valuebytes objectsize memoryusage memory bytes"
#define LOG_SIZES SIZES " bodybytessent bytessent  scbytes"
#define QUERIES "args querystring csuriquery"

#define HOW_TO_CHOOSE                                                                             \
    "Choose by name or number with --key-column, and use --no-header if that row is data (in an " \
    "experiment, column: and header: no)"

enum { LARGEST_SCALE = 1000000 };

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
    size_t key, count, time, op, size;
    uint64_t scale; /* a power of ten that makes the counts so far whole */

    /* Another program wrote it, so more headings are known, and a cell that is odd is no error. */
    bool is_export;
    bool has_colour;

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
        .bearing = "count requests hits reads writes misses calls rate value values sum total "
                   "weight cnt accesses qps rps",
        .harmless = "size bytes length len element elements status method encoding",
    };
}

/* The column that the user `named`, or else the one with one of the `usual` headings, if any. */
static bool find_column(struct key_table *t, const char *role, const char *named, const char *usual,
                        size_t *column, struct hs_error *error)
{
    struct rows *rows = &t->rows;
    *column = rows_use(rows, role,
                       named ? rows_find_named(rows, span_of(named)) : rows_find(rows, usual));
    return (!named || *column != NO_COLUMN ||
            rows_reject_missing(rows, named, HOW_TO_CHOOSE, error)) &&
           rows_check_single(rows, *column, error);
}

static void find_request_fields(struct key_table *t)
{
    for (enum request_field field = 0; field < REQUEST_FIELD_COUNT; field++)
        t->request_fields[field] = rows_find(&t->rows, request_headings[field]);
    t->key = t->request_fields[REQUEST_TARGET];
    t->query = rows_find(&t->rows, QUERIES);
    t->has_requests = t->key != NO_COLUMN;
}

/* The user's column, or else one of keys, a log's requests, or the only one besides the counts. */
static bool find_keys(struct key_table *t, struct hs_error *error)
{
    struct rows *rows = &t->rows;
    const char *named = t->intake->options->column;
    const char *wanted = named ? named : rows->has_no_header ? "1" : "key";
    if (named || rows->has_no_header ? rows_find_named(rows, span_of(wanted)) != NO_COLUMN
                                     : table_find(&rows->table, wanted) != NO_COLUMN)
        return find_column(t, "keys", wanted, "", &t->key, error);

    t->is_export = true;
    t->key = named && !rows->implies_headings ? NO_COLUMN : rows_find(rows, KEYS);
    if (t->key == NO_COLUMN && (!named || span_is_among(span_of(named), REQUEST_COLUMNS)))
        find_request_fields(t);
    if (t->key == NO_COLUMN && !named && rows->width == 1 && rows->syntax != &delimited_syntax)
        t->key = 0;
    if (t->key == NO_COLUMN && !named && rows->width == 2 && rows_find(rows, COUNTS) != NO_COLUMN &&
        rows_find(rows, SIZES) == NO_COLUMN)
        t->key = 1 - rows_find(rows, COUNTS);
    return rows_use(rows, t->has_requests ? "requests" : "keys", t->key) != NO_COLUMN ||
           rows_reject_missing(rows, wanted, HOW_TO_CHOOSE, error);
}

static bool find_columns(struct key_table *t, struct hs_error *error)
{
    const struct key_options *options = t->intake->options;
    struct rows *rows = &t->rows;
    t->time = t->op = NO_COLUMN;
    t->is_export = rows->syntax != &delimited_syntax;
    if (!find_keys(t, error) || !find_column(t, "counts", NULL, COUNTS, &t->count, error))
        return false;
    rows->label_column = t->key;
    rows->number_column = t->count;
    /* A time, a key and one more column are as likely a series of counts as a log. */
    rows->is_dump = rows->has_no_header ? rows->width > 2
                                        : (rows->width > 3 || t->has_requests) &&
                                              rows_find(rows, LOG_TIMES) != NO_COLUMN;
    const bool more = t->is_export;
    return find_column(t, "sizes", options->size_column, more ? LOG_SIZES : SIZES, &t->size,
                       error) &&
           (!options->keep_timing ||
            (find_column(t, "times", options->time_column, more ? LOG_TIMES : TIMES, &t->time,
                         error) &&
             find_column(t, "operations", options->op_column,
                         more ? OPERATIONS " " METHODS : OPERATIONS, &t->op, error)));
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

static void drop_column(struct key_table *t, size_t *column, const struct hs_error *cause)
{
    t->intake->source.notice(NOTICE_INFO, "%s: column %zu is not used: %s", t->intake->source.name,
                             *column + 1, cause->message);
    t->rows.columns[*column].role = NULL;
    *column = NO_COLUMN;
}

/* Counts with decimals, such as rates, tell popularity too, once they are scaled. */
static bool read_count(struct key_table *t, uint64_t *count, struct hs_error *error)
{
    const struct table *table = &t->rows.table;
    struct figure figure = {0};
    if (table_count(table, t->count, "count", 0, MAX_REQUESTS / t->scale, count, error)) {
        *count *= t->scale;
        return true;
    }
    /* A count of "1.000" stays refused, since it may be a thousand. */
    if (!parse_figure(rows_cell(&t->rows, t->count), table->delimiter, &figure) ||
        figure.value * (double)t->scale > (double)MAX_REQUESTS ||
        (respell(rows_cell(&t->rows, t->count), table->delimiter, (char[NUMBER_SIZE]){0}) ==
             LONE_DECIMALS &&
         t->scale == 1 && !heading_rank(span_of(t->rows.columns[t->count].heading), RATES)))
        return false;
    double scaled = hs_snap_to_whole(figure.value * (double)t->scale);
    while (scaled != floor(scaled) && t->scale < LARGEST_SCALE &&
           scaled + (double)t->intake->file->request_count < 1e11) {
        t->scale *= 10;
        intake_scale(t->intake, 10);
        scaled = hs_snap_to_whole(figure.value * (double)t->scale);
    }
    *count = (uint64_t)llround(scaled);
    return true;
}

/* A column that only its heading suggested counts if its first value bears that out. */
static void settle_columns(struct key_table *t)
{
    const struct key_options *options = t->intake->options;
    struct record record;
    struct hs_error cause;
    const struct hs_key heading =
        span_of(t->count == NO_COLUMN ? "count" : t->rows.columns[t->count].heading);
    if (!span_is(heading, "count") &&
        (heading_rank(heading, RATES) ||
         span_is_among(rows_cell(&t->rows, t->count), "yes no true false y n hit miss")) &&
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

/* Puts the key that the row's request is placed by in the record. */
static bool read_request(struct key_table *t, struct record *record, struct hs_error *error)
{
    struct entry *entry = &t->entry;
    if (!entry_start(entry, t->rows.table.text_length, error))
        return false;
    struct http_request request = {0};
    for (enum request_field field = 0; field < REQUEST_FIELD_COUNT; field++)
        if (t->request_fields[field] != NO_COLUMN)
            request.fields[field] = unless_dash(rows_cell(&t->rows, t->request_fields[field]));

    struct hs_key *target = &request.fields[REQUEST_TARGET];
    struct hs_key words = *target;
    struct hs_key protocol = span_cut_last(&words, ' ');
    if (span_skip(&protocol, "HTTP/"))
        record->is_write = take_request_line(&request, *target);
    if (entry->options->column || entry->options->request_key.pattern)
        *target = without_authority(*target);
    struct hs_key query = unless_dash(rows_cell(&t->rows, t->query));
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
    struct rows *rows = &t->rows;
    const struct table *table = &rows->table;
    if (!rows->is_ragged && table->cell_count <= t->key)
        return source_reject(rows->source, error,
                             "the row has only %zu of the first row's %zu cells", table->cell_count,
                             rows->width);
    if (is_total_row(rows))
        return true;
    survey_row(rows);
    struct record record = {t->key < table->cell_count ? table->cells[t->key] : span_of(""),
                            .count = 1};
    if (t->has_requests && !read_request(t, &record, error))
        return source_blame(rows->source, error);
    if (!t->has_colour && span_has(record.key, '\033')) {
        t->has_colour = true;
        source_doubt(rows->source, rows->source->line,
                     "a terminal's colour codes are hashed as part of the keys. Export them again "
                     "without colour");
    }
    if (record.key.length == 0 && t->is_export) {
        intake_skip(t->intake, &t->intake->keyless);
        return true;
    }
    if ((t->count != NO_COLUMN && !read_count(t, &record.count, error)) ||
        !read_details(t, &record, error))
        return source_blame(rows->source, error);
    return intake_add(t->intake, &record, error);
}

static bool read_rows(struct key_table *t, struct hs_error *error)
{
    struct intake *intake = t->intake;
    struct rows *rows = &t->rows;
    enum reading reading = rows_next(rows, error);
    if (reading == READ_ITEM && !find_columns(t, error))
        return source_blame(rows->source, error);
    if (reading == READ_ITEM && !rows->has_no_header)
        reading = rows_next(rows, error);
    if (reading == READ_ITEM)
        settle_columns(t);
    for (; reading == READ_ITEM; reading = rows_next(rows, error))
        if (!take_row(t, error))
            return false;
    describe_columns(rows, &intake->account);
    if (t->scale > 1)
        hs_error_append(&intake->account, "; the counts are multiplied by %s, to make them whole",
                        grouped(t->scale).text);
    /* Without HTTP requests or a key that comes twice, it is no log. */
    rows->is_dump &= t->has_requests || intake->file->set.count < intake->file->request_count;
    doubt_columns(rows, rows->has_no_header
                            ? "use --key-format key-count, or add a header with 'count'"
                            : "put the requests under the heading 'count'");
    intake->unreadable = (struct skipped){rows->strays, rows->first_stray};
    return reading == READ_END && report_request_key(intake, &t->entry, error);
}

bool read_key_table(struct intake *intake, const struct syntax *syntax, struct hs_error *error)
{
    struct key_table t = {
        .intake = intake,
        .rows = {syntax, &intake->source, key_headings(intake->options),
                 .has_no_header = intake->options->no_header},
        .scale = 1,
        .entry.options = intake->options,
    };

    const bool ok = rows_open(&t.rows, error) && read_rows(&t, error);
    rows_close(&t.rows);
    entry_free(&t.entry);
    return ok;
}
