/* Holds each cell's trials against the limits, and writes verdicts.csv. */
#include "sim/results/verdicts.h"

#include <math.h>
#include <stdlib.h>

#include "schemes/base/number.h"
#include "sim/measure/statistics.h"
#include "sim/results/tolerance.h"

const struct metric *judged_metric(const struct study *study, const struct limit *limit)
{
    const bool of_stored = study->facts.measure && limit->metric->basis == BASIS_CHOSEN &&
                           find_measure(study->facts.measure) != MEASURE_REQUESTS;
    if (limit->metric == &window_metrics[WINDOW_PEAK])
        return of_stored ? &step_metrics[METRIC_PEAK] : &traffic_metrics[TRAFFIC_WORST_PEAK];
    const struct metric *of_run = of_stored ? NULL : find_metric(IN_TRAFFIC, limit->metric->name);
    return limit->metric->file == IN_BALANCE && of_run && has_metric(&study->results, of_run)
               ? of_run
               : limit->metric;
}

/*
 * Where higher is better, the bad trials are the low ones. Nothing lies between a loss and none, or
 * between a time and never, so there the value is one trial's own.
 */
static double judged_quantile(const struct metric *metric, const double *sorted, size_t count,
                              double confidence)
{
    if (metric->better == HIGHER_IS_BETTER)
        return sample_quantile(sorted, count, 1 - confidence);
    const double value = sample_quantile(sorted, count, confidence);
    const size_t rank = (size_t)fmax(1, ceil(hs_snap_to_whole(confidence * (double)count)));
    return metric->interval == INTERVAL_WILSON || isinf(value) ? sorted[rank - 1] : value;
}

/*
 * Whether the trials bear the verdict out. Counting those in which the limit held assumes nothing,
 * and decides alone where it can. With too few trials for that, a continuous metric is taken to be
 * normal, with the longer tail of a peak where that makes a pass harder. The worst of n trials
 * stands for the quantile n / (n + 1), or the usual one if higher.
 */
static bool is_borne_out(const struct verdict *verdict, const struct limit *limit,
                         const double *sorted, double confidence)
{
    const size_t trials = verdict->trials;
    if (confidence == 1 && !verdict->passed)
        return true;
    if (confidence == 1)
        confidence = fmax(DEFAULT_CONFIDENCE, fmin(0.99, (double)trials / (double)(trials + 1)));
    const double by_count = verdict->passed
                                ? binomial_tail(verdict->held, trials, confidence)
                                : binomial_tail(trials - verdict->held, trials, 1 - confidence);
    const bool is_yes_or_no = limit->metric->interval == INTERVAL_WILSON ||
                              isinf(sorted[trials - 1]) ||
                              (limit->metric->basis == BASIS_EXACT && sorted[0] == 0);
    if (by_count <= SIGNIFICANCE || is_yes_or_no || trials < 2 ||
        (double)trials >= trials_to_show(confidence))
        return by_count <= SIGNIFICANCE;
    const double within = tolerance_confidence(sorted, trials, *limit, confidence, verdict->passed);
    return (verdict->passed ? 1 - within : within) <= SIGNIFICANCE;
}

static void leave_unsettled(struct verdict *verdict, enum certainty certainty, const char *remedy)
{
    verdict->certainty = certainty;
    verdict->remedy = remedy;
}

double pending_seconds(const struct result_cell *cell)
{
    const struct summary_row *row =
        find_summary_row(cell, 0, "traffic", traffic_metrics[TRAFFIC_PENDING_SECONDS].name);
    return row && row->mean > 0 ? ceil(fmax(row->mean, row->p95)) : 0;
}

/* The run ends before an event has taken effect, or the worst window may be the worst by chance. */
static void weigh_traffic(struct verdict *verdict, struct study *study,
                          const struct criterion *criterion, const struct result_cell *cell)
{
    const struct metric *metric = criterion->metric;
    const struct metric *noise = metric->noise ? find_metric(IN_TRAFFIC, metric->noise) : NULL;
    const double by_chance = (criterion->higher_is_better ? -1 : 1) * traffic_mean(cell, noise);
    if (!verdict->passed && limit_holds(*criterion->limit, verdict->value - by_chance))
        leave_unsettled(verdict, WINDOW_NOISE, "raise the window or the scale");

    const double pending = pending_seconds(cell);
    if (pending == 0 || (!verdict->passed && verdict->certainty == SETTLED))
        return;
    verdict->passed = false;
    leave_unsettled(verdict, NOT_SEEN,
                    pool_printf(&study->pool, "run over %s longer",
                                format_quantity(UNIT_SECONDS, pending).text));
}

/*
 * Whether sampled keys may all have been spared by a loss that real data would not have been. Of
 * the sets of nodes that can hold a key's copies, a share e^(-keys / sets) holds no key.
 */
static bool may_miss_a_loss(const struct study *study, const struct criterion *criterion,
                            size_t cell)
{
    const char *keys = study_setting(study, "keys");
    if (criterion->metric->interval != INTERVAL_WILSON || !keys ||
        find_measure(criterion->cells[cell].measure) == MEASURE_SPACE)
        return false;
    const double nodes = value_number(study->results.cells[cell].values[0]);
    double sets = 1;
    for (int i = 0; i < (int)fmin(nodes, study->facts.replicas); i++)
        sets *= (nodes - i) / (i + 1);
    return exp(-value_number(keys) / sets) > SIGNIFICANCE;
}

/* `sorted` has room for all the cell's trials. */
static struct verdict judge(struct study *study, const struct criterion *criterion, size_t cell,
                            double *sorted)
{
    const struct trial_values *own = &criterion->cells[cell];
    const double confidence = study->limits.confidence;
    struct verdict verdict = {.value = NAN};
    for (size_t i = 0; i < own->trials; i++) {
        if (!isnan(own->values[i]))
            sorted[verdict.trials++] = own->values[i];
        verdict.held += limit_holds(*criterion->limit, own->values[i]);
    }
    if (verdict.trials == 0) {
        leave_unsettled(&verdict, NOT_MEASURED, "it could not be measured");
        return verdict;
    }
    sort_sample(sorted, verdict.trials);
    verdict.value = judged_quantile(criterion->metric, sorted, verdict.trials, confidence);
    verdict.passed = limit_holds(*criterion->limit, verdict.value);

    if (!is_exact(study, cell) && !is_borne_out(&verdict, criterion->limit, sorted, confidence))
        leave_unsettled(&verdict, FEW_TRIALS, "raise the trials");
    if (verdict.passed && may_miss_a_loss(study, criterion, cell))
        leave_unsettled(&verdict, FEW_KEYS, "raise the keys");
    weigh_traffic(&verdict, study, criterion, &study->results.cells[cell]);
    return verdict;
}

/* Of a metric that is 0 or 1, the chance says more than the value that was judged. */
bool judge_limits(struct study *study)
{
    const size_t limits = study->limits.count;
    study->verdicts =
        pool_alloc(&study->pool, study->results.cell_count * limits, sizeof *study->verdicts);
    for (size_t i = 0; study->verdicts && i < study->results.cell_count * limits; i++) {
        struct criterion *criterion = &study->criteria[i % limits];
        struct trial_values *own = &criterion->cells[i / limits];
        double *sorted = calloc(own->trials, sizeof *sorted);
        if (!sorted)
            return hs_out_of_memory(study->pool.error);
        study->verdicts[i] = judge(study, criterion, i / limits, sorted);
        free(sorted);
        if (criterion->metric->interval != INTERVAL_WILSON)
            own->figure = study->verdicts[i].value;
        else if (criterion->limit->threshold < 1)
            criterion->threshold = 1 - study->limits.confidence;
    }
    return !study->pool.failed;
}

const struct verdict *verdict_on(const struct study *study, size_t cell, size_t limit)
{
    return &study->verdicts[cell * study->limits.count + limit];
}

bool meets_limits(const struct study *study, size_t cell)
{
    for (size_t i = 0; i < study->limits.count; i++)
        if (!verdict_on(study, cell, i)->passed)
            return false;
    return true;
}

const struct verdict *unsettled_verdict(const struct study *study, size_t cell)
{
    const bool passed = meets_limits(study, cell);
    const struct verdict *gravest = NULL;
    for (size_t i = 0; i < study->limits.count; i++) {
        const struct verdict *verdict = verdict_on(study, cell, i);
        if (!verdict->passed && verdict->certainty == SETTLED)
            return NULL;
        if (verdict->passed == passed &&
            verdict->certainty > (gravest ? gravest->certainty : SETTLED))
            gravest = verdict;
    }
    return gravest;
}

const char *verdict_reason(const struct study *study, const struct verdict *verdict)
{
    struct text_pool *pool = study->factors.pool;
    const char *found = pool_printf(pool, "held in %s of %s trial%s", grouped(verdict->held).text,
                                    grouped(verdict->trials).text, plural(verdict->trials));
    if (verdict->certainty == SETTLED)
        return verdict->trials == 1 && !study->has_traffic ? "nothing is random" : found;
    static const char *const causes[] = {
        [FEW_TRIALS] = ", which may be chance",
        [FEW_KEYS] = ", but so few keys can miss a loss",
        [WINDOW_NOISE] = ", but chance alone may have made the worst window that high",
        [NOT_SEEN] = ", but the traffic ends before an event has taken effect"};
    return verdict->certainty == NOT_MEASURED
               ? verdict->remedy
               : pool_printf(pool, "%s%s; %s", found, causes[verdict->certainty], verdict->remedy);
}

/* The file */

bool draft_verdicts(const struct study *study, struct folder *folder, struct hs_error *error)
{
    const struct result_reader *results = &study->results;
    const size_t limits = study->limits.count;
    if (limits == 0 || result_reader_has(results, VERDICTS_FILE))
        return true;
    struct table_writer writer = {folder_create(folder, VERDICTS_FILE, error),
                                  .format = FORMAT_CSV};
    if (!writer.out)
        return false;
    table_writer_column(&writer, "scheme");
    for (size_t i = 0; i < results->dimension_count; i++)
        table_writer_column(&writer, results->dimensions[i]);
    table_writer_columns(&writer, (const char *const[]){"limit", "threshold", "value", "passed",
                                                        "settled", "reason", "measure", NULL});
    for (size_t i = 0; i < results->cell_count * limits; i++) {
        const struct criterion *criterion = &study->criteria[i % limits];
        const struct verdict *verdict = &study->verdicts[i];
        table_writer_text(&writer, results->cells[i / limits].scheme);
        for (size_t k = 0; k < results->dimension_count; k++)
            table_writer_text(&writer, results->cells[i / limits].values[k]);
        table_writer_text(&writer, criterion->limit->metric->name);
        table_writer_number(&writer, criterion->limit->threshold);
        table_writer_number(&writer, verdict->value);
        table_writer_text(&writer, verdict->passed ? "yes" : "no");
        table_writer_text(&writer, verdict->certainty == SETTLED ? "yes" : "no");
        table_writer_text(&writer, verdict_reason(study, verdict));
        table_writer_text(&writer, criterion->cells[i / limits].measure);
    }
    if (table_writer_finish(&writer, error) && !study->pool.failed)
        return folder_finish(folder, writer.out, error);
    fclose(writer.out);
    return false;
}

struct stored_verdicts {
    const struct study *study;
    bool differ;
};

static bool take_verdict(void *context, size_t cell, const char *const *texts,
                         struct hs_error *error)
{
    (void)error;
    struct stored_verdicts *stored = context;
    const struct limits *limits = &stored->study->limits;
    const struct limit *limit = find_limit(limits, texts[0]);
    stored->differ |=
        limit && verdict_on(stored->study, cell, (size_t)(limit - limits->items))->passed !=
                     (*texts[1] == 'y');
    return true;
}

bool differs_from_stored_verdicts(struct study *study)
{
    struct stored_verdicts stored = {study, .differ = false};
    if (result_reader_has(&study->results, VERDICTS_FILE))
        study->pool.failed |= !result_reader_scan(&study->results, VERDICTS_FILE,
                                                  (const char *const[]){"limit", "passed", NULL},
                                                  take_verdict, &stored, study->pool.error);
    return stored.differ;
}

static bool take_limit(void *context, size_t cell, const char *const *texts, struct hs_error *error)
{
    (void)cell;
    struct limits *limits = context;
    const struct metric *metric = metric_of_limit(texts[0], false);
    if (!metric || find_limit(limits, metric->name))
        return true;
    struct limit *limit = &limits->items[limits->count++];
    limit->metric = metric;
    return parse_result_number(texts[1], &limit->threshold, error);
}

bool read_judged_limits(struct result_reader *results, struct limits *limits,
                        struct hs_error *error)
{
    return !result_reader_has(results, VERDICTS_FILE) ||
           result_reader_scan(results, VERDICTS_FILE,
                              (const char *const[]){"limit", "threshold", NULL}, take_limit, limits,
                              error);
}
