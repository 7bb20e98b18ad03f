/* Recognises what kind of key file or trace a file is, and hands it to that kind's reader. */
#include "sim/input/keys/key_file.h"

#include <stdlib.h>

#include "sim/input/format/paste.h"
#include "sim/input/format/rows.h"
#include "sim/input/format/sample.h"

#include "sim/input/keys/format.h"

#define AS_A_LIST "--key-format list (in an experiment, format: list)"

static bool read_list(struct intake *intake, struct hs_error *error)
{
    struct hs_key lines[DICTIONARY_BATCH];
    size_t count = 0;
    enum reading reading = READ_ITEM;
    while ((reading = source_lines(&intake->source, lines, DICTIONARY_BATCH, &count, error)) ==
           READ_ITEM)
        if (!intake_add_lines(intake, lines, count, error))
            return false;
    return reading == READ_END;
}

static const struct key_format list_format = {"one key a line", .read = read_list};

/* A file is tried as each log in turn, then as each syntax of rows, and is otherwise a list. */
enum { LIST, ORACLE };
static const struct named_syntax formats[] = {
    {"list", "lines plain text txt", .reader = &list_format},
    {"oracleGeneral", "oracle oracle-general", .reader = &oracle_format},
    {"redis-monitor", "redis monitor", .reader = &monitor_format},
    {"metadump", "memcached memcached-metadump", .reader = &metadump_format},
    {"access-log", "access common combined clf", .reader = &access_log_format},
    {"haproxy-log", "httplog tcplog", .reader = &haproxy_log_format},
    {"envoy-log", "istio-log", .reader = &envoy_log_format},
    {"twitter", "twitter-csv", .reader = &twitter_format},
    {"request-log", "alb elb", .reader = &request_log_format},
    {"json", "jsonl ndjson", .syntax = &json_syntax},
    {"w3c", "cloudfront iis", .syntax = &w3c_syntax},
    {"yaml", "yml", .syntax = &yaml_syntax},
    {"boxed", "markdown sql", .syntax = &boxed_syntax},
    {"uniq-c", "uniq count-key", .syntax = &count_first_syntax},
    {"key-count", "", .syntax = &count_last_syntax},
    {"table", "csv tsv", &delimited_syntax,
     .flags = "--key-column NUMBER, and --no-header if the first row is data"},
    {"logfmt", "", &logfmt_syntax, .flags = "--key-column FIELD"},
    {"redis-cli", "", .syntax = &redis_reply_syntax},
    {"cachedump", "", .syntax = &cachedump_syntax},
    {"aligned", "", .syntax = &aligned_syntax},
    {"bullets", "", .syntax = &bullet_syntax},
    {"quoted", "", &quoted_syntax, .is_never_sure = true},
    {"words", "", &words_syntax, .flags = "--key-format words --key-column NUMBER"},
    {0},
};

/* Whether the format has the columns that the options choose. */
static bool suits(const struct key_format *format, const struct key_options *options)
{
    if (options->no_header || options->time_column || options->op_column || options->size_column ||
        options->time_unit)
        return false;
    return !options->column ||
           (format->fields && span_is_among(span_of(options->column), format->fields));
}

/* For a file that is read as a list, though it might be something else. */
static void doubt_structure(const struct source *source, struct first_lines *sample,
                            struct recognition found)
{
    drop_comments(sample);
    struct hs_key rest = sample->text;
    take_until(&rest, "\033");
    if (skip_colour_code(&rest))
        doubt(source->doubts, source->name,
              "a terminal's colour codes are hashed as part of the keys. Export them "
              "again without colour, or confirm them with " AS_A_LIST);
    if (found.starts_with_heading ||
        (!found.likely && looks_like_a_heading(sample->lines, sample->count)))
        source_doubt(source, source->line + 1,
                     "'%s' looks like a header, but is read as a key. Skip it with "
                     "--key-column 1, or confirm it with " AS_A_LIST,
                     shown(sample->lines[0]).text);
    else if (found.likely)
        doubt_list(source, found.likely, "key");
}

/* The syntax of a file that the user's options or its name declare to be a table. */
static const char *declared_format(const struct key_options *options,
                                   const struct first_lines *sample, struct recognition found)
{
    const struct headings headings = key_headings(options);
    if (found.likely && found.likely->syntax == &logfmt_syntax && options->column &&
        !is_table_file(sample->file))
        return "logfmt";
    uint64_t number = 0;
    const bool wants_later_column =
        options->column && span_number(span_of(options->column), &number) && number > 1;
    return wants_later_column && find_header(sample, &headings, true).width == 1 ? "words"
                                                                                 : "table";
}

/* NULL is an error. */
static const struct named_syntax *recognise_text(struct intake *intake, struct hs_error *error)
{
    const struct key_options *options = intake->options;
    struct first_lines sample;
    if (!take_sample(&sample, &intake->source, error))
        return NULL;
    for (const struct named_syntax *row = formats; row->reader; row++) {
        const enum reading fit = row->reader->parse && suits(row->reader, options)
                                     ? fit_log(&sample, row->reader, options, error)
                                     : READ_END;
        if (fit != READ_END)
            return fit == READ_ITEM ? row : NULL;
    }
    const struct headings headings = key_headings(options);
    const struct recognition found = recognise_syntax(formats, &sample, &headings);
    if (found.sure && !(options->no_header && found.sure->syntax->split))
        return found.sure;
    if (!suits(&list_format, options) || is_table_file(sample.file))
        return find_syntax(formats, "key format", declared_format(options, &sample, found), error);
    doubt_structure(&intake->source, &sample, found);
    return &formats[LIST];
}

/* Binary records come first, since they may start with the bytes of a byte-order mark. */
static bool read_keys(struct intake *intake, const struct named_syntax *named,
                      struct hs_error *error)
{
    struct source *source = &intake->source;
    struct hs_key start;
    if (!source_peek(source, &start, error))
        return false;
    named = !named && is_oracle_trace(start) ? &formats[ORACLE] : named;
    if (named != &formats[ORACLE] &&
        !(source_decode(source, intake->options->encoding, error) &&
          source_find_line_end(source, error) &&
          (named == &formats[LIST] || unwrap_pasted_text(source, error))))
        return false;
    named = named ? named : recognise_text(intake, error);
    if (!named || (intake->options->keep_order && !replay_open(&intake->file->order, error)))
        return false;
    const struct key_format *format = named->reader;
    if (!format)
        return read_key_table(intake, named->syntax, error);
    if (!suits(format, intake->options))
        return hs_reject(error, "%s: the format %s has no columns to choose%s%s", source->name,
                         named->name, format->fields ? ", but for the key's, one of: " : "",
                         format->fields ? format->fields : "");
    intake->traits = format->traits;
    intake->account = formatted("%s", format->description);
    return format->read ? format->read(intake, error) : read_log(intake, named, error);
}

bool read_key_file(struct key_file *file, const char *path, const struct key_options *options,
                   notice_fn *notice, struct hs_error *error)
{
    const struct named_syntax *given =
        options->format ? find_syntax(formats, "key format", options->format, error) : NULL;
    if (options->format && !given)
        return false;
    struct intake intake = {.file = file, .options = options};
    const bool opened = source_open_bytes(&intake.source, path, error);
    intake.source.notice = notice;
    intake.source.doubts = &file->doubts;
    file->name = intake.source.name;
    const bool ok = opened && read_keys(&intake, given, error) && intake_finish(&intake, error);
    intake_close(&intake);
    return ok;
}

void key_file_free(struct key_file *file)
{
    dictionary_free(&file->keys);
    free(file->requests);
    free(file->sizes);
    replay_close(&file->order);
}

bool check_keys_suit(const struct key_file *file, const struct hs_hash *hash,
                     struct hs_error *error)
{
    return !hash->decimal || !file->text_line ||
           hs_reject(error,
                     "%s:%" PRIu64 ": hash=%s takes only keys that are 64-bit decimal numbers",
                     file->name, file->text_line, hash->name);
}
