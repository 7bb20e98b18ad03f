/* Numbers the keys of a file, counts their requests, keeps their order, and reports on them. */
#include "sim/input/keys/intake.h"

#include <stdlib.h>

#include "sim/base/quantity.h"
#include "sim/input/format/sample.h"
#include "sim/input/format/stream.h"

/* Logs are written as requests end, so times that go back by less than this are usual. */
#define USUAL_DISORDER (300 * SECOND)

static bool resize(uint64_t **values, size_t capacity, struct hs_error *error)
{
    uint64_t *moved = realloc(*values, capacity * sizeof *moved);
    *values = moved ? moved : *values;
    return moved || hs_out_of_memory(error);
}

/* Gives a new key its count of requests and its size. */
static bool add_counters(struct intake *intake, struct hs_error *error)
{
    struct key_file *file = intake->file;
    if (file->set.count == intake->capacity) {
        intake->capacity = 2 * intake->capacity + HS_BLOCK;
        if (!resize(&file->requests, intake->capacity, error) ||
            (file->sizes && !resize(&file->sizes, intake->capacity, error)))
            return false;
    }
    if (file->sizes)
        file->sizes[file->set.count] = 0;
    file->requests[file->set.count++] = 0;
    return true;
}

/* Sizes take no memory until a key has one. */
static bool note_size(struct intake *intake, uint32_t key, uint64_t size, struct hs_error *error)
{
    struct key_file *file = intake->file;
    if (size == 0)
        return true;
    if (!file->sizes && !(file->sizes = calloc(intake->capacity, sizeof *file->sizes)))
        return hs_out_of_memory(error);
    if (size > file->sizes[key])
        file->sizes[key] = size;
    return true;
}

/* Takes in a new key, and notes whether it is the first of a kind that needs a warning. */
static bool admit_key(struct intake *intake, struct hs_key key, uint64_t line,
                      struct hs_error *error)
{
    struct key_file *file = intake->file;
    uint64_t value = 0;
    if (!file->text_line && !hs_parse_decimal(key.bytes, key.length, &value))
        file->text_line = line;
    if (!intake->binary_line && (!span_is_text(key) || span_has(key, '\r')))
        intake->binary_line = line;
    if (!intake->padded_line && (key.bytes[0] == ' ' || key.bytes[key.length - 1] == ' ' ||
                                 (file->set.count < SAMPLED_LINES &&
                                  strstr(file->keys.entries[file->set.count].bytes, "  "))))
        intake->padded_line = line;
    if (!intake->rounded_line && key.length > 4 && key.bytes[key.length - 3] == '+' &&
        is_made_of(key, DIGITS ".,Ee+"))
        intake->rounded_line = line;
    return add_counters(intake, error);
}

void intake_scale(struct intake *intake, uint64_t factor)
{
    for (uint64_t i = 0; i < intake->file->set.count; i++)
        intake->file->requests[i] *= factor;
    intake->file->request_count *= factor;
}

/* A request that is stamped before an earlier one keeps its place, and takes that one's time. */
static bool note_time(struct intake *intake, nanos time, struct hs_error *error)
{
    if (time > intake->latest)
        intake->latest = time;
    if (intake->latest - time > intake->longest_step_back)
        intake->longest_step_back = intake->latest - time;
    return replay_set_time(&intake->file->order, intake->latest, error);
}

static bool note_order(struct intake *intake, uint32_t key, const struct record *record,
                       struct hs_error *error)
{
    struct replay *order = &intake->file->order;
    const unsigned traits = intake->options->keep_timing ? intake->traits : 0;
    order->has_writes = traits & HAS_WRITES;
    return (!(traits & HAS_TIMES) || note_time(intake, record->time, error)) &&
           replay_append(order, key, order->has_writes && record->is_write, error);
}

static bool count_record(struct intake *intake, uint32_t key, const struct record *record,
                         struct hs_error *error)
{
    struct key_file *file = intake->file;
    const bool is_new = key == file->set.count;
    if (is_new && !admit_key(intake, record->key, intake->source.line, error))
        return false;
    if (is_new || !(intake->traits & IS_INVENTORY)) {
        file->requests[key] += record->count;
        file->request_count += record->count;
    }
    if (file->request_count > MAX_REQUESTS)
        return hs_reject(error, "there are more than %s requests", grouped(MAX_REQUESTS).text);
    return note_size(intake, key, record->size, error) &&
           (!file->order.file || note_order(intake, key, record, error));
}

bool intake_add(struct intake *intake, const struct record *record, struct hs_error *error)
{
    if (record->key.length == 0) {
        intake_skip(intake, &intake->empty);
        return true;
    }
    uint32_t key = 0;
    return (dictionary_add(&intake->file->keys, record->key, &key, error) &&
            count_record(intake, key, record, error)) ||
           source_blame(&intake->source, error);
}

bool intake_add_lines(struct intake *intake, const struct hs_key *lines, size_t count,
                      struct hs_error *error)
{
    struct key_file *file = intake->file;
    const uint64_t first = intake->source.line - count + 1;
    if (lines[count - 1].length == 0) {
        intake_skip(intake, &intake->empty);
        count--;
    }
    uint32_t keys[DICTIONARY_BATCH];
    if (!dictionary_add_batch(&file->keys, lines, count, keys, error))
        return source_blame(&intake->source, error);
    for (size_t i = 0; i < count; i++) {
        if ((keys[i] == file->set.count && !admit_key(intake, lines[i], first + i, error)) ||
            (file->order.file && !replay_append(&file->order, keys[i], false, error)))
            return source_blame(&intake->source, error);
    }
    for (size_t i = 0; i < count; i++) /* on its own, so that the cache misses overlap */
        file->requests[keys[i]]++;
    file->request_count += count;
    return true;
}

static bool admit_id(struct intake *intake, uint64_t id, struct hs_error *error)
{
    char digits[HS_DECIMAL_DIGITS];
    const struct hs_key key = {digits, hs_format_decimal(id, digits)};
    return dictionary_append(&intake->file->keys, key, error) && add_counters(intake, error);
}

static bool note_order_of_ids(struct intake *intake, const struct id_reads *reads,
                              const uint32_t *keys, struct hs_error *error)
{
    const bool timed = intake->options->keep_timing && intake->traits & HAS_TIMES;
    for (size_t i = 0; i < reads->count; i++) {
        const bool is_new_time = i == 0 || reads->times[i] != reads->times[i - 1];
        if ((timed && is_new_time && !note_time(intake, reads->times[i], error)) ||
            !replay_append(&intake->file->order, keys[i], false, error))
            return false;
    }
    return true;
}

bool intake_add_ids(struct intake *intake, const struct id_reads *reads, struct hs_error *error)
{
    struct key_file *file = intake->file;
    uint32_t keys[ID_BATCH];
    if (!id_table_add(&intake->ids, reads->ids, reads->count, keys, error))
        return source_blame(&intake->source, error);
    for (size_t i = 0; file->set.count < intake->ids.count; i++)
        if (keys[i] == file->set.count && !admit_id(intake, reads->ids[i], error))
            return source_blame(&intake->source, error);
    for (size_t i = 0; i < reads->count; i++)
        file->requests[keys[i]]++;
    file->request_count += reads->count;
    for (size_t i = 0; i < reads->count; i++)
        if (!note_size(intake, keys[i], reads->sizes[i], error))
            return false;
    return !file->order.file || note_order_of_ids(intake, reads, keys, error) ||
           source_blame(&intake->source, error);
}

static double mean_size(const struct intake *intake)
{
    double sum = 0;
    double known = 0;
    for (uint64_t i = 0; intake->file->sizes && i < intake->file->set.count; i++) {
        sum += (double)intake->file->sizes[i];
        known += intake->file->sizes[i] > 0;
    }
    return known > 0 ? sum / known : 0;
}

static void report_skipped(const struct intake *intake, enum notice_kind kind,
                           struct skipped skipped, const char *which)
{
    if (skipped.count > 0)
        intake->source.notice(kind, "%s: skipped %s line%s %s; the first is line %" PRIu64,
                              intake->source.name, grouped(skipped.count).text,
                              plural(skipped.count), which, skipped.first_line);
}

static void report(const struct intake *intake)
{
    const struct key_file *file = intake->file;
    const uint64_t skipped = intake->empty.count + intake->keyless.count + intake->unreadable.count;
    struct hs_error first = {0};
    if (file->set.count > 0)
        hs_error_append(&first, "; the first key is '%s'", shown(file->set.listed[0]).text);
    if (file->sizes)
        hs_error_append(&first, "; values have %s on average",
                        format_quantity(UNIT_BYTES, file->set.mean_size).text);
    intake->source.notice(NOTICE_INFO, "%s: %s; %s key%s, %s request%s, %s line%s skipped%s",
                          file->name, intake->account.message, grouped(file->set.count).text,
                          plural(file->set.count), grouped(file->request_count).text,
                          plural(file->request_count), grouped(skipped).text, plural(skipped),
                          first.message);
    report_skipped(intake, NOTICE_INFO, intake->keyless, "with no key");
    report_skipped(intake, NOTICE_WARNING, intake->empty, "with an empty key");
    report_skipped(intake, NOTICE_WARNING, intake->unreadable, "not in that format");
}

static void doubt_oddities(const struct intake *intake)
{
    const struct source *source = &intake->source;
    if (intake->unreadable.count > source->line / 100) /* any long log has a few odd lines */
        source_doubt(source, intake->unreadable.first_line,
                     "lines such as this one are not used; remove them if they are no requests");
    if (intake->binary_line && !source->is_decoded)
        source_doubt(source, intake->binary_line,
                     "the key is not a line of UTF-8 text, and is hashed as it "
                     "is; convert the file, or confirm its bytes, with " HOW_TO_GIVE_ENCODING);
    if (intake->padded_line && !intake->options->format)
        source_doubt(source, intake->padded_line,
                     "the key starts or ends with a space, or has several in a row, and is hashed "
                     "with them; if that is meant, confirm it by giving --key-format");
    if (intake->rounded_line)
        source_doubt(source, intake->rounded_line,
                     "a spreadsheet has rounded this key, so distinct keys may have become one; "
                     "export them as text");
    if (intake->longest_step_back > USUAL_DISORDER)
        doubt(source->doubts, source->name,
              "its times go back by up to %s, and such requests come all at once; "
              "sort it by time, or give traffic.rate",
              format_quantity(UNIT_SECONDS, in_seconds(intake->longest_step_back)).text);
}

bool intake_finish(struct intake *intake, struct hs_error *error)
{
    struct key_file *file = intake->file;
    if (file->set.count > 0 && file->request_count == 0)
        return hs_reject(error, "%s: every count is 0", file->name);
    file->set.listed = file->keys.entries;
    for (uint64_t i = 0; i < file->set.count && !file->set.requests; i++)
        if (file->requests[i] != 1)
            file->set.requests = file->requests;
    file->set.counted = intake->traits & (HAS_COUNTS | IS_INVENTORY);
    file->set.mean_size = mean_size(intake);
    file->set.sizes = file->sizes;
    file->set.order = file->order.file ? &file->order : NULL;
    if (file->order.file && !replay_finish(&file->order, error))
        return false;
    report(intake);
    doubt_oddities(intake);
    return true;
}

void intake_close(struct intake *intake)
{
    source_close(&intake->source);
    id_table_free(&intake->ids);
}
