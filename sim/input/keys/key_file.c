/* Recognises what kind of key file or trace a file is, and hands it to that kind's reader. */
#include "sim/input/keys/key_file.h"

#include <stdlib.h>

#include "sim/base/array.h"
#include "sim/input/format/header.h"
#include "sim/input/format/line_forms.h"
#include "sim/input/format/paste.h"
#include "sim/input/format/recognise.h"
#include "sim/input/keys/format.h"

#define AS_A_LIST "--key-format list (in an experiment, format: list)"

static bool read_list(struct intake *intake, const struct key_format *format,
                      struct hs_error *error)
{
    (void)format;
    struct hs_key lines[DICTIONARY_BATCH];
    size_t count = 0;
    enum reading reading = READ_ITEM;
    while ((reading = source_lines(&intake->source, lines, DICTIONARY_BATCH, &count, error)) ==
           READ_ITEM)
        if (!intake_add_lines(intake, lines, count, error))
            return false;
    return reading == READ_END;
}

static const struct key_format list_format = {"list", "lines plain text txt", "one key a line",
                                              .read = read_list};

/* A file is tried as each log in turn, then as each syntax of rows, and is otherwise a list. */
static const struct key_format *const formats[] = {
    &list_format,      &oracle_format,     &monitor_format,
    &metadump_format,  &access_log_format, &haproxy_log_format,
    &envoy_log_format, &twitter_format,    &request_log_format,
};

static const struct named_syntax syntaxes[] = {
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

/* A file is read by a format's own reader, or else as rows. Both are NULL until that is known. */
struct key_reader {
    const struct key_format *format;
    const struct syntax *syntax;
};

static bool find_format(const char *name, struct key_reader *choice, struct hs_error *error)
{
    const char *names[COUNT_OF(formats) + COUNT_OF(syntaxes)] = {NULL};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        names[i] = formats[i]->name;
        if (span_is(span_of(name), names[i]) ||
            span_is_among(span_of(name), formats[i]->other_names))
            choice->format = formats[i];
    }
    const struct named_syntax *row = find_syntax(syntaxes, name);
    choice->syntax = row ? row->syntax : NULL;
    if (choice->format || choice->syntax)
        return true;
    for (size_t i = 0; i < COUNT_OF(syntaxes); i++)
        names[COUNT_OF(formats) + i] = syntaxes[i].name;
    hs_error_unknown(error, "key format", name, names);
    return false;
}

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
static void doubt_structure(const struct source *source, struct sample *sample,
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
static const struct syntax *declared_syntax(const struct key_options *options,
                                            const struct sample *sample, struct recognition found)
{
    const struct headings headings = key_headings(options);
    if (found.likely && found.likely->syntax == &logfmt_syntax && options->column &&
        !is_table_file(sample->file))
        return found.likely->syntax;
    uint64_t number = 0;
    const bool wants_later_column =
        options->column && span_number(span_of(options->column), &number) && number > 1;
    return wants_later_column && find_header(sample, &headings, true).width == 1
               ? &words_syntax
               : &delimited_syntax;
}

static bool recognise_text(struct intake *intake, struct key_reader *choice, struct hs_error *error)
{
    const struct key_options *options = intake->options;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        bool found = false;
        if (formats[i]->parse && suits(formats[i], options) &&
            !recognise_log(intake, formats[i], &found, error))
            return false;
        choice->format = found ? formats[i] : NULL;
        if (found)
            return true;
    }
    struct sample sample;
    if (!take_sample(&sample, &intake->source, error))
        return false;
    const struct headings headings = key_headings(options);
    const struct recognition found = recognise_syntax(syntaxes, &sample, &headings);
    if (found.sure && !(options->no_header && found.sure->syntax->split)) {
        choice->syntax = found.sure->syntax;
    } else if (!suits(&list_format, options) || is_table_file(sample.file)) {
        choice->syntax = declared_syntax(options, &sample, found);
    } else {
        choice->format = &list_format;
        doubt_structure(&intake->source, &sample, found);
    }
    return true;
}

/* Binary records come first, since they may start with the bytes of a byte-order mark. */
static bool settle_format(struct intake *intake, struct key_reader *choice, struct hs_error *error)
{
    struct source *source = &intake->source;
    const bool is_given = choice->format || choice->syntax;
    struct hs_key start;
    if (!source_peek(source, &start, error))
        return false;
    if (!is_given && is_oracle_trace(start))
        choice->format = &oracle_format;
    if (choice->format == &oracle_format)
        return true;
    return source_decode(source, intake->options->encoding, error) &&
           source_find_line_end(source, error) &&
           (choice->format == &list_format || unwrap_pasted_text(source, error)) &&
           (is_given || recognise_text(intake, choice, error));
}

static bool read_keys(struct intake *intake, struct key_reader choice, struct hs_error *error)
{
    if (!settle_format(intake, &choice, error) ||
        (intake->options->keep_order && !replay_open(&intake->file->order, error)))
        return false;
    const struct key_format *format = choice.format;
    if (!format)
        return read_key_table(intake, choice.syntax, error);
    if (!suits(format, intake->options))
        return hs_reject(error, "%s: the format %s has no columns to choose%s%s",
                         intake->source.name, format->name,
                         format->fields ? ", but for the key's, one of: " : "",
                         format->fields ? format->fields : "");
    intake->traits = format->traits;
    hs_error_append(&intake->account, "%s", format->description);
    return format->read(intake, format, error);
}

bool read_key_file(struct key_file *file, const char *path, const struct key_options *options,
                   notice_fn *notice, struct hs_error *error)
{
    struct key_reader given = {0};
    if (options->format && !find_format(options->format, &given, error))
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
