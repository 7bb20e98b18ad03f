/*
 * Figures come trial by trial, and the summary needs them step by step. So they are spooled as they
 * come, and read back for one block of steps at a time, as many as fit in a fixed amount of memory.
 */
#include "sim/run/summary.h"

#include <math.h>
#include <string.h>

#include "sim/run/estimate.h"

enum { BLOCK_BYTES = 16 << 20, MOST_BLOCK_STEPS = 1024 };
enum { MOST_NUMBERS = 2 * MEASURE_COUNT * STEP_METRIC_COUNT };
#define NO_STEP UINT32_MAX

_Static_assert(STEP_METRIC_COUNT <= 64, "a step's known metrics are the bits of one word");

/*
 * One step of one trial, in the spool. Each known value follows it, and after each value its
 * theory, if the metric has one.
 */
struct spooled_step {
    uint64_t known[MEASURE_COUNT];
    uint32_t event;     /* its number in the dictionary; NO_STEP once the trial has ended */
    uint32_t base_step; /* NO_STEP unless it is a what-if step */
    uint32_t numbers;   /* how many follow */
    uint32_t carried;   /* whether its running totals are those of an earlier step */
};

struct summary_trial {
    uint64_t next; /* the offset of its next record; the last one is read again and again */
};

bool summary_begin(struct summary *summary, const struct cell *cell, const char *scratch,
                   struct hs_error *error)
{
    const size_t trials = cell_trials(cell);
    *summary = (struct summary){.cell = cell, .figures = {.folder = scratch}};
    summary->trials = hs_arena_alloc(&summary->memory, trials, sizeof *summary->trials, error);
    summary->traffic = hs_arena_alloc(&summary->memory, cell->traffic ? trials : 0,
                                      TRAFFIC_METRIC_COUNT * sizeof *summary->traffic, error);
    return summary->trials && summary->traffic;
}

void summary_free(struct summary *summary)
{
    dictionary_free(&summary->events);
    spool_free(&summary->figures);
    hs_arena_free(&summary->memory);
    *summary = (struct summary){0};
}

static bool write_record(struct summary *summary, struct spooled_step record,
                         const struct figures figures[MEASURE_COUNT], struct hs_error *error)
{
    double numbers[MOST_NUMBERS];
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        for (size_t i = 0; i < STEP_METRIC_COUNT; i++) {
            if (isnan(figures[measure].value[i]))
                continue;
            record.known[measure] |= UINT64_C(1) << i;
            numbers[record.numbers++] = figures[measure].value[i];
            if (step_metrics[i].theory)
                numbers[record.numbers++] = figures[measure].theory[i];
        }
        summary->known[measure] |= record.known[measure];
    }
    return spool_write(&summary->figures, &record, sizeof record, error) &&
           spool_write(&summary->figures, numbers, record.numbers * sizeof *numbers, error);
}

/* Keeps the running totals of a step, for the steps at which its trial has no figures. */
static void keep_totals(struct figures totals[MEASURE_COUNT], const struct step_result *step,
                        bool is_start)
{
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        totals[measure] = unknown_figures();
        for (size_t i = 0; i < STEP_METRIC_COUNT && is_measured(step, measure); i++) {
            if (step_metrics[i].combine != COMBINE_LAST)
                continue;
            totals[measure].value[i] = is_start ? 0 : step->figures[measure].value[i];
            totals[measure].theory[i] = is_start ? 0 : step->figures[measure].theory[i];
        }
    }
}

/* The figures of a step in which no node is up: what it loses, and the totals so far. */
static const struct figures *with_totals(const struct step_result *step,
                                         const struct figures totals[MEASURE_COUNT],
                                         struct figures merged[MEASURE_COUNT])
{
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        merged[measure] = totals[measure];
        for (size_t i = 0; i < STEP_METRIC_COUNT; i++)
            if (!isnan(step->figures[measure].value[i]))
                merged[measure].value[i] = step->figures[measure].value[i];
    }
    return merged;
}

bool summary_add(struct summary *summary, const struct trial_result *trial, struct hs_error *error)
{
    if (summary->cell->traffic)
        memcpy(summary->traffic + summary->trial_count * TRAFFIC_METRIC_COUNT,
               trial->traffic_metrics, sizeof trial->traffic_metrics);
    summary->trials[summary->trial_count++].next = summary->figures.size;
    if (trial->step_count > summary->step_count)
        summary->step_count = trial->step_count;

    struct figures totals[MEASURE_COUNT] = {0};
    struct figures merged[MEASURE_COUNT];
    uint32_t base = 0;
    for (uint32_t number = 0; number < trial->step_count; number++) {
        const struct step_result *step = &trial->steps[number];
        struct spooled_step record = {.base_step = step->what_if ? base : NO_STEP,
                                      .carried = step->live == 0};
        if (!dictionary_add_text(&summary->events, step->planned, &record.event, error) ||
            !write_record(summary, record,
                          record.carried ? with_totals(step, totals, merged) : step->figures,
                          error))
            return false;
        base = step->what_if ? base : number;
        if (!step->what_if && !record.carried)
            keep_totals(totals, step, number == 0);
    }
    const struct spooled_step end = {.event = NO_STEP, .base_step = NO_STEP, .carried = true};
    return write_record(summary, end, totals, error);
}

/* The values of one metric on one measure at one step. */
struct step_values {
    double *values; /* room for one a trial; NULL if no step has the metric */
    size_t count;
    double theory; /* the sum over the trials */
    bool measured; /* whether any of the values is more than a carried total */
};

struct block_step {
    const char *event; /* as written, or "various" if the trials differ */
    uint32_t base_step;
    struct step_values samples[MEASURE_COUNT][STEP_METRIC_COUNT];
};

static void add_to_step(struct block_step *step, const struct spooled_step *record,
                        const double *numbers)
{
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        for (size_t i = 0; i < STEP_METRIC_COUNT; i++) {
            struct step_values *sample = &step->samples[measure][i];
            if (!(record->known[measure] >> i & 1) || !sample->values)
                continue;
            sample->values[sample->count++] = *numbers++;
            sample->theory += step_metrics[i].theory ? *numbers++ : NAN;
            sample->measured |= !record->carried || step_metrics[i].combine != COMBINE_LAST;
        }
    }
}

static bool read_record(struct summary *summary, struct summary_trial *trial,
                        struct block_step *step, struct hs_error *error)
{
    struct spooled_step record;
    double numbers[MOST_NUMBERS];
    uint64_t offset = trial->next;
    if (!spool_read(&summary->figures, &offset, &record, sizeof record, error) ||
        !spool_read(&summary->figures, &offset, numbers, record.numbers * sizeof *numbers, error))
        return false;
    add_to_step(step, &record, numbers);
    if (record.event == NO_STEP)
        return true;
    trial->next = offset;
    const char *event = summary->events.entries[record.event].bytes;
    step->event = !step->event || step->event == event ? event : "various";
    step->base_step = record.base_step;
    return true;
}

/* Completes the row from its values, of which there is at least one, and hands it over. */
static void emit_row(struct metric_summary row, const struct metric *metric, double *values,
                     size_t count, summary_fn *take, void *context)
{
    row.metric = metric->name;
    row.statistics = describe_sample(values, count);
    set_interval(&row.statistics, metric);
    take(context, &row);
}

/* Hands over the rows of a step, and leaves it empty for the next block. */
static void emit_step(struct block_step *step, size_t number, summary_fn *take, void *context)
{
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        for (size_t i = 0; i < STEP_METRIC_COUNT; i++) {
            struct step_values *sample = &step->samples[measure][i];
            if (sample->measured) {
                const struct metric_summary row = {
                    number, step->event, measures[measure].name,
                    .theory = sample->theory / (double)sample->count,
                    .base_step = step->base_step == NO_STEP ? NAN : (double)step->base_step};
                emit_row(row, &step_metrics[i], sample->values, sample->count, take, context);
            }
            *sample = (struct step_values){.values = sample->values};
        }
    }
    step->event = NULL;
}

static bool emit_traffic_rows(struct summary *summary, summary_fn *take, void *context,
                              struct hs_error *error)
{
    double *values = hs_arena_alloc(&summary->memory, summary->trial_count, sizeof *values, error);
    const struct metric_summary row = {0, "whole run", "traffic", .theory = NAN, .base_step = NAN};
    for (size_t i = 0; values && i < TRAFFIC_METRIC_COUNT; i++) {
        size_t count = 0;
        for (size_t trial = 0; trial < summary->trial_count; trial++)
            if (!isnan(summary->traffic[trial * TRAFFIC_METRIC_COUNT + i]))
                values[count++] = summary->traffic[trial * TRAFFIC_METRIC_COUNT + i];
        if (count > 0)
            emit_row(row, &traffic_metrics[i], values, count, take, context);
    }
    return values != NULL;
}

/* Makes room for as many steps as fit in BLOCK_BYTES, and for at least one. */
static struct block_step *make_block(struct summary *summary, size_t *length,
                                     struct hs_error *error)
{
    size_t per_step = 0;
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        per_step += (size_t)__builtin_popcountll(summary->known[measure]) * summary->trial_count;
    *length = 1 + BLOCK_BYTES / sizeof(double) / (per_step + 1);
    *length = *length < MOST_BLOCK_STEPS ? *length : MOST_BLOCK_STEPS;
    *length = *length < summary->step_count ? *length : summary->step_count;

    struct block_step *block = hs_arena_alloc(&summary->memory, *length, sizeof *block, error);
    double *room = hs_arena_alloc(&summary->memory, *length * per_step, sizeof *room, error);
    if (!block || !room)
        return NULL;
    for (struct block_step *step = block; step < block + *length; step++)
        for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
            for (size_t i = 0; i < STEP_METRIC_COUNT; i++)
                if (summary->known[measure] >> i & 1) {
                    step->samples[measure][i].values = room;
                    room += summary->trial_count;
                }
    return block;
}

bool summary_finish(struct summary *summary, summary_fn *take, void *context,
                    struct hs_error *error)
{
    size_t length = 0;
    struct block_step *block = make_block(summary, &length, error);
    if (!block || (summary->cell->traffic && !emit_traffic_rows(summary, take, context, error)))
        return false;
    for (size_t first = 0; first < summary->step_count; first += length) {
        const size_t left = summary->step_count - first;
        const size_t count = left < length ? left : length;
        for (size_t trial = 0; trial < summary->trial_count; trial++)
            for (size_t i = 0; i < count; i++)
                if (!read_record(summary, &summary->trials[trial], &block[i], error))
                    return false;
        for (size_t i = 0; i < count; i++)
            emit_step(&block[i], first + i, take, context);
    }
    return true;
}
