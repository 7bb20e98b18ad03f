/* The table of stored fields, and the header lines that name them, such as "step time:w live:z". */
#include "sim/shard/fields.h"

#include <math.h>
#include <string.h>

#include "sim/base/array.h"

struct field {
    const char *name;
    enum record_kind record;
    enum field_type type;
    size_t offset;
};

#define STEP(member) offsetof(struct step_result, member)
#define WINDOW(member) offsetof(struct window, member)

/* To store one more member of a trial, step or window, add a row. Metrics need none. */
static const struct field plain_fields[] = {
    {"planned", RECORD_STEP, FIELD_TEXT, STEP(planned)},
    {"happened", RECORD_STEP, FIELD_TEXT, STEP(happened)},
    {"time", RECORD_STEP, FIELD_WORD, STEP(time)},
    {"live", RECORD_STEP, FIELD_SIZE, STEP(live)},
    {"what_if", RECORD_STEP, FIELD_FLAG, STEP(what_if)},
    {"requests", RECORD_WINDOW, FIELD_WORD, WINDOW(counts[COUNT_REQUESTS])},
    {"hits", RECORD_WINDOW, FIELD_WORD, WINDOW(counts[COUNT_HITS])},
    {"misses", RECORD_WINDOW, FIELD_WORD, WINDOW(counts[COUNT_MISSES])},
    {"failed", RECORD_WINDOW, FIELD_WORD, WINDOW(counts[COUNT_FAILED])},
    {"writes", RECORD_WINDOW, FIELD_WORD, WINDOW(counts[COUNT_WRITES])},
    {"stale", RECORD_WINDOW, FIELD_WORD, WINDOW(counts[COUNT_STALE])},
    {"misrouted", RECORD_WINDOW, FIELD_WORD, WINDOW(counts[COUNT_MISROUTED])},
    {"client_hits", RECORD_WINDOW, FIELD_WORD, WINDOW(counts[COUNT_CLIENT_HITS])},
    {"live", RECORD_WINDOW, FIELD_SIZE, WINDOW(live)},
    {"peak", RECORD_WINDOW, FIELD_NUMBER, WINDOW(peak)},
    {"failed_writes", RECORD_WINDOW, FIELD_WORD, WINDOW(counts[COUNT_FAILED_WRITES])},
    {"surge_requests", RECORD_WINDOW, FIELD_WORD, WINDOW(counts[COUNT_SURGE])},
    {"seconds", RECORD_WINDOW, FIELD_NUMBER, WINDOW(seconds)},
    {"weight", RECORD_LOAD, FIELD_NUMBER, offsetof(struct node_load, weight)},
    {"capacity", RECORD_LOAD, FIELD_NUMBER, offsetof(struct node_load, capacity)},
};

enum {
    FIELD_COUNT = COUNT_OF(plain_fields) + STEP_METRIC_COUNT + TRAFFIC_METRIC_COUNT + MEASURE_COUNT
};
_Static_assert((int)FIELD_COUNT <= (int)MAX_FIELDS, "a layout must have room for every field");

static const char *const record_names[RECORD_KINDS] = {"trial",   "step",     "window", "figures",
                                                       "traffic", "measures", "load"};

/* How many of the lines each format has, and what stands for those that it lacks. */
static const enum record_kind lines_in_format[SHARD_FORMAT + 1] = {
    [2] = RECORD_MEASURES, [3] = RECORD_KINDS};
static const char *const implied_lines[RECORD_KINDS] = {
    "trial",
    "step planned:t happened:t time:w live:z",
    ("window requests:w hits:w misses:w failed:w writes:w stale:w misrouted:w client_hits:w "
     "live:z peak:n"),
    ("figures cv:n peak:n low:n noise:n floor:n moved:n ideal:n between_survivors:n moved_total:n "
     "displaced:n donors:n receivers:n lost:n any_lost:n bytes:n seconds:n"),
    ("traffic hit_rate:n origin_peak:n extra_misses:n recovery_seconds:n peak:n failed:n stale:n "
     "misrouted_share:n moved_total:n"),
    "measures space:n keys:n requests:n",
    "load weight:n",
};

/* The plain fields, the step metrics, the traffic metrics, and then the measures. */
static struct field field_at(size_t index)
{
    if (index < COUNT_OF(plain_fields))
        return plain_fields[index];
    index -= COUNT_OF(plain_fields);
    if (index < STEP_METRIC_COUNT)
        return (struct field){step_metrics[index].name, RECORD_FIGURES, FIELD_NUMBER,
                              index * sizeof(double)};
    index -= STEP_METRIC_COUNT;
    if (index < TRAFFIC_METRIC_COUNT)
        return (struct field){traffic_metrics[index].name, RECORD_TRAFFIC, FIELD_NUMBER,
                              index * sizeof(double)};
    index -= TRAFFIC_METRIC_COUNT;
    return (struct field){measures[index].name, RECORD_MEASURES, FIELD_NUMBER,
                          index * sizeof(double)};
}

void current_layout(struct shard_layout *layout)
{
    *layout = (struct shard_layout){0};
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        const struct field field = field_at(i);
        struct field_list *list = &layout->records[field.record];
        list->fields[list->count++] = (struct shard_field){field.type, field.offset};
    }
}

void write_layout(FILE *out)
{
    for (enum record_kind record = 0; record < RECORD_KINDS; record++) {
        fputs(record_names[record], out);
        for (size_t i = 0; i < FIELD_COUNT; i++)
            if (field_at(i).record == record)
                fprintf(out, " %s:%c", field_at(i).name, (char)field_at(i).type);
        fputc('\n', out);
    }
}

static struct shard_field find_field(enum record_kind record, const char *name, size_t length,
                                     enum field_type type)
{
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        const struct field field = field_at(i);
        if (field.record == record && field.type == type && strlen(field.name) == length &&
            memcmp(field.name, name, length) == 0)
            return (struct shard_field){type, field.offset};
    }
    return (struct shard_field){type, UNKNOWN_FIELD};
}

/* `line` has no line end. */
static bool parse_line(const char *line, enum record_kind record, struct field_list *list)
{
    const size_t heading = strlen(record_names[record]);
    if (strncmp(line, record_names[record], heading) != 0)
        return false;
    list->count = 0;
    for (line += heading; *line == ' ' && list->count < MAX_FIELDS;) {
        const char *name = line + 1;
        const size_t length = strcspn(name, ": ");
        if (name[length] != ':' || !name[length + 1] || !strchr("wzbnt", name[length + 1]))
            return false;
        list->fields[list->count++] =
            find_field(record, name, length, (enum field_type)name[length + 1]);
        line = name + length + 2;
    }
    return *line == '\0';
}

bool read_layout(FILE *in, unsigned long format, struct shard_layout *layout)
{
    char line[32 * MAX_FIELDS];
    if (format == 0 || format > SHARD_FORMAT)
        return false;
    for (enum record_kind record = 0; record < RECORD_KINDS; record++) {
        const bool is_written = record < lines_in_format[format];
        if (is_written) {
            char *end = fgets(line, sizeof line, in) ? strchr(line, '\n') : NULL;
            if (!end)
                return false;
            *end = '\0';
        }
        if (!parse_line(is_written ? line : implied_lines[record], record,
                        &layout->records[record]))
            return false;
    }
    return true;
}

void clear_fields(enum record_kind record, void *base)
{
    const double unknown = NAN;
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        const struct field field = field_at(i);
        if (field.record == record && field.type == FIELD_NUMBER)
            memcpy((char *)base + field.offset, &unknown, sizeof unknown);
    }
}
