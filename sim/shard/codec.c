/*
 * A trial as bytes. Each code_ function writes its argument or reads it, so that the two directions
 * cannot drift apart. Every value is a 64-bit little-endian word, or text.
 */
#include "sim/shard/codec.h"

#include <math.h>
#include <string.h>

#include "sim/base/array.h"
#include "sim/base/dictionary.h"

struct codec {
    FILE *stream;
    const struct shard_layout *layout;
    struct hs_arena *memory; /* for what is read */
    struct hs_error *error;
    bool reading, ok;

    /* When reading: the names of nodes so far, and the one copy of each in `memory`. */
    struct dictionary names;
    const char **kept_names;
};

static void code_bytes(struct codec *codec, void *bytes, size_t size)
{
    if (!codec->reading)
        fwrite(bytes, 1, size, codec->stream);
    else if (codec->ok && fread(bytes, 1, size, codec->stream) != size)
        codec->ok = hs_reject(codec->error, "the shard ends too early");
}

static uint64_t code_word(struct codec *codec, uint64_t word)
{
    uint8_t bytes[sizeof word];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)(word >> 8 * i);
    code_bytes(codec, bytes, sizeof bytes);
    word = 0;
    for (size_t i = 0; i < sizeof bytes; i++)
        word |= (uint64_t)bytes[i] << 8 * i;
    return codec->ok ? word : 0;
}

static double code_number(struct codec *codec, double number)
{
    uint64_t word = 0;
    memcpy(&word, &number, sizeof word);
    word = code_word(codec, word);
    memcpy(&number, &word, sizeof word);
    return number;
}

/* Most figures are unknown, so before each 64 numbers a mask says which of them follow. */
static void code_numbers(struct codec *codec, double *numbers, size_t count)
{
    for (size_t first = 0; first < count; first += 64) {
        const size_t end = count - first < 64 ? count : first + 64;
        uint64_t known = 0;
        for (size_t i = first; i < end; i++)
            known |= (uint64_t)!isnan(numbers[i]) << (i - first);
        known = code_word(codec, known);
        for (size_t i = first; i < end; i++)
            numbers[i] = known >> (i - first) & 1 ? code_number(codec, numbers[i]) : NAN;
    }
}

/*
 * Codes the length of an array. When writing, it returns `items`; when reading, room for as many as
 * were written. After a failure `*count` is 0.
 */
static void *code_array(struct codec *codec, const void *items, size_t *count, size_t size)
{
    *count = code_word(codec, items ? *count : 0);
    if (!codec->reading || *count == 0)
        return (void *)items;
    void *room = hs_arena_alloc(codec->memory, *count, size, codec->error);
    codec->ok = room != NULL;
    *count = room ? *count : 0;
    return room;
}

static const char *code_text(struct codec *codec, const char *text)
{
    size_t size = text ? strlen(text) + 1 : 0;
    char *bytes = code_array(codec, text, &size, 1);
    if (size > 0)
        code_bytes(codec, bytes, size - 1);
    return bytes;
}

/* Codes one member of a struct. One that this version does not know is read and dropped. */
static void code_field(struct codec *codec, struct shard_field field, char *base)
{
    union {
        uint64_t word;
        size_t size;
        bool flag;
        double number;
        const char *text;
    } dropped = {0};
    void *at = field.offset == UNKNOWN_FIELD ? (void *)&dropped : base + field.offset;
    switch (field.type) {
    case FIELD_WORD:
        *(uint64_t *)at = code_word(codec, *(uint64_t *)at);
        break;
    case FIELD_SIZE:
        *(size_t *)at = code_word(codec, *(size_t *)at);
        break;
    case FIELD_FLAG:
        *(bool *)at = code_word(codec, *(bool *)at) != 0;
        break;
    case FIELD_NUMBER:
        *(double *)at = code_number(codec, *(double *)at);
        break;
    case FIELD_TEXT:
        *(const char **)at = code_text(codec, *(const char **)at);
        break;
    }
}

static void code_fields(struct codec *codec, enum record_kind record, void *base)
{
    const struct field_list *list = &codec->layout->records[record];
    if (codec->reading)
        clear_fields(record, base);
    for (size_t i = 0; i < list->count; i++)
        code_field(codec, list->fields[i], base);
}

/* Codes an array that is indexed as the metric or measure table is, in the order that the shard
 * has. */
static void code_list(struct codec *codec, enum record_kind record, double *values)
{
    const struct field_list *list = &codec->layout->records[record];
    double stored[MAX_FIELDS] = {0};
    for (size_t i = 0; !codec->reading && i < list->count; i++)
        stored[i] = values[list->fields[i].offset / sizeof *values];
    code_numbers(codec, stored, list->count);
    if (!codec->reading)
        return;
    clear_fields(record, values);
    for (size_t i = 0; i < list->count; i++)
        if (list->fields[i].offset != UNKNOWN_FIELD)
            values[list->fields[i].offset / sizeof *values] = stored[i];
}

static void code_trial_detail(struct codec *codec, struct step_result *step)
{
    step->flows = code_array(codec, step->flows, &step->flow_count, sizeof *step->flows);
    for (size_t i = 0; i < step->flow_count; i++) {
        step->flows[i].from = code_text(codec, step->flows[i].from);
        step->flows[i].to = code_text(codec, step->flows[i].to);
        code_list(codec, RECORD_MEASURES, step->flows[i].moved);
    }
    step->arcs = code_array(codec, step->arcs, &step->arc_count, sizeof *step->arcs);
    for (size_t i = 0; i < step->arc_count; i++) {
        step->arcs[i].node = code_text(codec, step->arcs[i].node);
        step->arcs[i].previous = code_text(codec, step->arcs[i].previous);
        step->arcs[i].start = code_number(codec, step->arcs[i].start);
        step->arcs[i].end = code_number(codec, step->arcs[i].end);
    }
}

static void write_loads(struct codec *codec, struct trial_result *result,
                        const struct step_result *step, struct hs_arena *scratch)
{
    const struct node_load *loads = NULL;
    codec->ok = codec->ok && read_loads(result, step, &loads, scratch, codec->error);
    const size_t count = code_word(codec, loads ? step->live : 0);
    for (size_t i = 0; loads && i < count; i++) {
        struct node_load load = loads[i];
        code_text(codec, load.name);
        code_fields(codec, RECORD_LOAD, &load);
        code_list(codec, RECORD_MEASURES, load.load);
    }
}

/* Every step names its nodes again, so a name is kept only the first time that it is read. */
static const char *read_name(struct codec *codec, struct hs_arena *scratch)
{
    struct hs_arena *memory = codec->memory;
    codec->memory = scratch;
    const char *name = code_text(codec, NULL);
    codec->memory = memory;

    size_t known = codec->names.count;
    uint32_t number = 0;
    codec->ok =
        codec->ok && dictionary_add_text(&codec->names, name ? name : "", &number, codec->error);
    if (codec->ok && number == known) {
        const char **kept = ARRAY_PUSH(memory, codec->kept_names, known, codec->error);
        if (kept)
            *kept = hs_arena_printf(memory, codec->error, "%s", codec->names.entries[number].bytes);
        codec->ok = kept && *kept;
    }
    return codec->ok ? codec->kept_names[number] : NULL;
}

static void restore_loads(struct codec *codec, struct trial_result *result,
                          struct step_result *step, struct hs_arena *scratch)
{
    const size_t count = code_word(codec, 0);
    if (count == 0)
        return;
    struct node_load *loads = hs_arena_alloc(scratch, count, sizeof *loads, codec->error);
    codec->ok = loads && (count == step->live || hs_reject(codec->error, "the shard is damaged"));
    for (size_t i = 0; codec->ok && i < count; i++) {
        loads[i].name = read_name(codec, scratch);
        code_fields(codec, RECORD_LOAD, &loads[i]);
        code_list(codec, RECORD_MEASURES, loads[i].load);
    }
    codec->ok = codec->ok && keep_loads(result, step, loads, codec->error);
}

static void code_step(struct codec *codec, struct trial_result *result, struct step_result *step)
{
    code_fields(codec, RECORD_STEP, step);
    for (enum measure measure = 0; codec->reading && measure < MEASURE_COUNT; measure++)
        step->figures[measure] = unknown_figures();
    const struct field_list *list = &codec->layout->records[RECORD_MEASURES];
    for (size_t i = 0; i < list->count; i++) {
        const size_t offset = list->fields[i].offset;
        struct figures dropped;
        struct figures *figures =
            offset == UNKNOWN_FIELD ? &dropped : &step->figures[offset / sizeof(double)];
        code_list(codec, RECORD_FIGURES, figures->value);
        code_list(codec, RECORD_FIGURES, figures->theory);
    }
    struct hs_arena scratch = {0};
    if (codec->reading)
        restore_loads(codec, result, step, &scratch);
    else
        write_loads(codec, result, step, &scratch);
    hs_arena_free(&scratch);
    code_trial_detail(codec, step);
}

static bool code_trial(struct codec *codec, struct trial_result *result)
{
    code_fields(codec, RECORD_TRIAL, result);
    result->steps = code_array(codec, result->steps, &result->step_count, sizeof *result->steps);
    for (size_t i = 0; result->steps && i < result->step_count; i++)
        code_step(codec, result, &result->steps[i]);
    struct window *windows =
        code_array(codec, result->windows, &result->window_count, sizeof *windows);
    result->windows = windows;
    for (size_t i = 0; i < result->window_count; i++)
        code_fields(codec, RECORD_WINDOW, &windows[i]);
    if (result->window_count > 0)
        code_list(codec, RECORD_TRAFFIC, result->traffic_metrics);
    return codec->ok;
}

bool write_trial(FILE *out, const struct shard_layout *layout, struct trial_result *result,
                 struct hs_error *error)
{
    return code_trial(&(struct codec){out, layout, .error = error, .ok = true}, result);
}

bool read_trial(FILE *in, const struct shard_layout *layout, struct trial_result *result,
                struct hs_error *error)
{
    struct codec codec = {in, layout, &result->memory, error, .reading = true, .ok = true};
    const bool ok = code_trial(&codec, result);
    dictionary_free(&codec.names);
    return ok;
}
