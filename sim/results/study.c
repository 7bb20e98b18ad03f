/* Opens a run's results, and chooses from the metric table the criteria that suit its events. */
#include "sim/results/study.h"

#include <jansson.h>
#include <math.h>
#include <string.h>

#include "sim/input/experiment/read_limits.h"
#include "sim/input/format/yaml_in.h"
#include "sim/input/nodes/grouping.h"
#include "sim/results/verdicts.h"

/* For the load that a plan or the loss of each node ends in, and for who takes one lost load. */
enum { PRIORITY_OF_OUTCOME = 7 /* above moving */, PRIORITY_OF_TAKEOVER = 5 /* just below */ };

/* Facts */

static const char *kept_text(struct text_pool *pool, const json_t *value)
{
    return json_is_string(value) ? pool_printf(pool, "%s", json_string_value(value)) : NULL;
}

static struct sentences kept_sentences(struct text_pool *pool, const json_t *array)
{
    struct sentences list = {.items = pool_alloc(pool, json_array_size(array), sizeof(char *))};
    for (size_t i = 0; list.items && i < json_array_size(array); i++)
        if (json_is_string(json_array_get(array, i)))
            list.items[list.count++] = kept_text(pool, json_array_get(array, i));
    return list;
}

/* Releases before 0.3.0 kept no facts, but for a command's question as a comment on its line. */
static bool read_kept_facts(struct study *study)
{
    struct text_pool *pool = &study->pool;
    const char *command = result_reader_text(&study->results, COMMAND_FILE, pool->error);
    const char *text =
        command ? result_reader_text(&study->results, ANSWER_FILE, pool->error) : NULL;
    if (!text)
        return false;
    json_t *answer = json_loads(text, 0, NULL);
    const json_t *run = json_object_get(answer, "run");
    study->facts = (struct run_facts){
        .is_exact = *command || json_is_true(json_object_get(run, "exact")),
        .has_demand = json_is_true(json_object_get(run, "demand")),
        .is_demand_in_bytes = json_is_true(json_object_get(run, "demand_in_bytes")),
        .doubts = kept_sentences(pool, json_object_get(answer, "doubts")),
        .scenario = kept_text(pool, json_object_get(run, "scenario")),
        .headline = kept_text(pool, json_object_get(run, "headline")),
        .notes = kept_sentences(pool, json_object_get(run, "notes")),
        .measure = kept_text(pool, json_object_get(run, "measure")),
        .group = kept_text(pool, json_object_get(run, "group")),
        .replicas = json_number_value(json_object_get(run, "replicas")),
    };
    const json_t *outages = json_object_get(run, "outages");
    bool *of_cells = pool_alloc(pool, json_array_size(outages), sizeof *of_cells);
    for (size_t *i = &study->facts.outage_count; of_cells && *i < json_array_size(outages); ++*i)
        of_cells[*i] = json_is_true(json_array_get(outages, *i));
    study->facts.outages = of_cells;
    json_decref(answer);
    if (starts_with(command, "# "))
        study->facts.question =
            pool_printf(pool, "%.*s", (int)strcspn(command + 2, "\n"), command + 2);
    return !pool->failed;
}

static const struct setting *find_setting(const struct study *study, const char *path)
{
    const struct setting *found = study->settings;
    for (const char *key = path; found && *key; key += *key == '.') {
        char name[64] = "";
        const size_t length = strcspn(key, ".");
        memcpy(name, key, length < sizeof name ? length : sizeof name - 1);
        found = setting_find(found, name);
        key += length;
    }
    return found;
}

const char *study_setting(const struct study *study, const char *path)
{
    const struct setting *found = find_setting(study, path);
    if (found && found->kind == SETTING_LIST && found->count == 1)
        found = found->items[0];
    return found && found->kind == SETTING_TEXT ? found->text : NULL;
}

static bool read_settings(struct study *study)
{
    struct text_pool *pool = &study->pool;
    study->limits = (struct limits){.confidence = DEFAULT_CONFIDENCE};
    if (study->facts.limits)
        study->limits = *study->facts.limits;
    if (!result_reader_has(&study->results, SETTINGS_FILE))
        return study->facts.limits ||
               read_judged_limits(&study->results, &study->limits, pool->error);
    const char *path = pool_printf(pool, "%s/" SETTINGS_FILE, study->results.folder);
    study->settings = pool->failed ? NULL : yaml_read_file(path, &pool->memory, pool->error);
    const char *replicas = study_setting(study, "replicas");
    study->facts.question = study_setting(study, "title");
    study->facts.has_demand = find_setting(study, "demand") != NULL;
    study->facts.measure = study_setting(study, "measure");
    const char *by = find_setting(study, "by") ? study_setting(study, "by") : NO_GROUPING;
    if (by && strcmp(by, NO_GROUPING) == 0)
        study->facts.group = find_setting(study, "consumers") ? "consumer" : NULL;
    else
        study->facts.group = by ? by : "group";
    study->facts.replicas = replicas ? value_number(replicas) : 0;
    return study->settings && read_limits(study->settings, &study->limits, pool->error);
}

static void survey_events(struct study *study)
{
    const struct result_reader *results = &study->results;
    bool only_losses = true;
    for (const struct result_cell *c = results->cells; c < results->cells + results->cell_count;
         c++) {
        study->steps = last_step_of(c) > study->steps ? last_step_of(c) : study->steps;
        for (const struct summary_row *row = c->rows; row < c->rows + c->row_count; row++) {
            const unsigned flags = row->type ? row->type->flags : 0;
            study->events |= flags;
            study->has_what_ifs |= row->what_if;
            only_losses &= row->step == 0 || flags & EVENT_REMOVES;
        }
    }
    study->has_traffic = has_measure(results, "traffic", true);
    study->is_of_losses = study->has_what_ifs || (only_losses && study->steps == 1);
}

/* Criteria */

/*
 * Movement is told in keys, unless an experiment has a limit on it. A command's flags bound the
 * state after its change, and the peak of a plan is that which it ends with.
 */
static struct criterion criterion_on(const struct study *study, const struct metric *metric,
                                     const struct limit *limit)
{
    struct criterion criterion = {metric,
                                  SPAN_ALL,
                                  MEASURE_COUNT,
                                  unit_of_metric(study, metric),
                                  metric->better == HIGHER_IS_BETTER,
                                  .limit = limit,
                                  .threshold = limit ? limit->threshold : NAN};
    if (metric->counts_copies && !(limit && study->settings))
        criterion.measure = MEASURE_KEYS;
    if (study->facts.measure)
        criterion.measure = find_measure(study->facts.measure);

    const bool has_plans = study->factors.plans && metric == &step_metrics[METRIC_PEAK];
    const bool steps_agree = !study->has_what_ifs && !find_setting(study, "churn");
    if (metric->file == IN_BALANCE && (!study->settings || (!limit && steps_agree)))
        criterion.span = has_plans || !study->settings ? SPAN_LAST_STEP : SPAN_WORST_STEP;
    return criterion;
}

/* Whether the metric tells nothing of this run, or another metric tells the same better. */
static bool is_needless(const struct study *study, const struct metric *metric)
{
    const struct result_reader *results = &study->results;
    const bool is_eventful = study->steps > 0 || study->has_what_ifs ||
                             has_metric(results, &traffic_metrics[TRAFFIC_ORIGIN_BEFORE]);
    const struct metric *of_run = find_metric(IN_TRAFFIC, metric->name);
    if (metric == &step_metrics[METRIC_MOVED] || metric == &step_metrics[METRIC_MOVED_TOTAL])
        return (metric->combine == COMBINE_LAST) != (study->steps > 1 && !study->has_what_ifs);
    return metric->file == IN_TIMELINE ||
           (!is_eventful && (metric->only_with_changes || metric->needs_events)) ||
           (metric->file == IN_BALANCE && of_run && has_metric(results, of_run)) ||
           (metric == &traffic_metrics[TRAFFIC_EXTRA_ORIGIN] &&
            has_metric(results, &traffic_metrics[TRAFFIC_EXTRA_ORIGIN_OF_CHANGES]));
}

/* That of the metric's row, unless the run's events make it matter more or less. */
static int priority_of(const struct study *study, const struct metric *metric)
{
    const struct result_reader *results = &study->results;
    if (is_needless(study, metric))
        return 0;
    if (metric == &step_metrics[METRIC_MOVED_TOTAL])
        return step_metrics[METRIC_MOVED].priority;
    if (study->has_traffic)
        return metric->priority;
    if (metric == &step_metrics[METRIC_MAX_LOAD] && study->facts.has_demand)
        return step_metrics[METRIC_UTILISATION].priority -
               has_metric(results, &step_metrics[METRIC_UTILISATION]);
    if (metric == &step_metrics[METRIC_PEAK] && study->factors.plans && !study->is_of_losses)
        return PRIORITY_OF_OUTCOME;
    if (study->is_of_losses && metric == &step_metrics[METRIC_PEAK_VS_START])
        return study->has_what_ifs ? PRIORITY_OF_OUTCOME : PRIORITY_OF_TAKEOVER;
    if (study->is_of_losses && metric == &step_metrics[METRIC_RECEIVERS])
        return study->has_what_ifs || study->limits.count > 0 ? 0 : PRIORITY_OF_TAKEOVER;
    return study->is_of_losses && metric == &step_metrics[METRIC_PEAK] ? 0 : metric->priority;
}

static void list_criteria(struct study *study)
{
    struct criterion *criteria = study->criteria;
    for (const struct limit *limit = study->limits.items;
         limit < study->limits.items + study->limits.count; limit++)
        criteria[study->criterion_count++] =
            criterion_on(study, judged_metric(study, limit), limit);
    for (size_t i = 0; i < METRIC_COUNT; i++) {
        const struct metric *metric = metric_at(i);
        const int priority = priority_of(study, metric);
        if (priority <= 0 || find_criterion(study, metric) || !has_metric(&study->results, metric))
            continue;
        size_t place = study->criterion_count++;
        for (; place > study->limits.count && criteria[place - 1].priority < priority; place--)
            criteria[place] = criteria[place - 1];
        criteria[place] = criterion_on(study, metric, NULL);
        criteria[place].priority = priority;
        /* The more nodes share a lost node's load, the less each has to bear. */
        criteria[place].higher_is_better |= metric == &step_metrics[METRIC_RECEIVERS];
    }
}

static bool is_worth_showing(const struct study *study, const struct criterion *criterion)
{
    for (size_t i = 0; i < study->results.cell_count; i++)
        if (!isnan(criterion->cells[i].figure) &&
            (criterion->cells[i].figure != 0 || !criterion->metric->often_zero))
            return true;
    return criterion->limit != NULL;
}

bool study_open(struct study *study, const char *folder, const struct run_facts *facts)
{
    struct result_reader *results = &study->results;
    if (facts)
        study->facts = *facts;
    if ((folder && !result_reader_load(results, folder, study->pool.error)) ||
        (!facts && !read_kept_facts(study)) || !read_settings(study) ||
        !list_factors(&study->factors, results, &study->pool))
        return false;
    survey_events(study);
    list_criteria(study);
    if (!read_criteria(study->criteria, study->criterion_count, results, &study->pool))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < study->criterion_count; i++)
        if (is_worth_showing(study, &study->criteria[i]))
            study->criteria[kept++] = study->criteria[i];
    study->criterion_count = kept;
    return judge_limits(study);
}

void study_free(struct study *study)
{
    hs_arena_free(&study->pool.memory);
    result_reader_free(&study->results);
}

const struct criterion *find_criterion(const struct study *study, const struct metric *metric)
{
    for (size_t i = 0; i < study->criterion_count; i++)
        if (study->criteria[i].metric == metric)
            return &study->criteria[i];
    return NULL;
}

/* A cell that was asked for several trials runs only one if nothing in it is random. */
bool is_exact(const struct study *study, size_t cell)
{
    const char *asked = study_setting(study, "trials");
    return study->facts.is_exact ||
           (trials_of(&study->results.cells[cell]) == 1 && asked && value_number(asked) > 1);
}

bool has_outage(const struct study *study, size_t cell)
{
    return cell < study->facts.outage_count && study->facts.outages[cell];
}

bool drops_copies(const struct study *study, size_t cell)
{
    const struct criterion *moved = find_criterion(study, &step_metrics[METRIC_MOVED]);
    const struct result_cell *rows = &study->results.cells[cell];
    if (study->facts.group || !moved || !(moved->cells[cell].figure > 0) ||
        !measures_with(rows, &step_metrics[METRIC_RECEIVERS]))
        return false;
    for (const struct summary_row *row = rows->rows; row < rows->rows + rows->row_count; row++)
        if (row->mean > 0 && strcmp(row->metric, step_metrics[METRIC_RECEIVERS].name) == 0)
            return false;
    return true;
}

enum quantity_unit unit_of_metric(const struct study *study, const struct metric *metric)
{
    return metric->in_demand_unit && study->facts.is_demand_in_bytes ? UNIT_BYTES : metric->unit;
}

const char *metric_in_words(const struct study *study, const struct metric *metric,
                            const char *pattern, const char *measure, const char *value)
{
    const enum measure found = find_measure(measure);
    const bool is_replicated = study->facts.replicas > 1 || (find_setting(study, "replicas") &&
                                                             !study_setting(study, "replicas"));
    const bool is_copied = found == MEASURE_COUNT || measures[found].is_stored;
    const char *noun = found == MEASURE_COUNT ? measure : measures[found].noun;
    if (metric->counts_copies && is_replicated && is_copied)
        noun = "copies";
    const char *node =
        study->facts.group && !metric->stays_by_node ? strstr(pattern, "node") : NULL;
    if (node)
        pattern = pool_printf(study->factors.pool, "%.*s%s%s", (int)(node - pattern), pattern,
                              study->facts.group, node + strlen("node"));
    return pool_printf(study->factors.pool, "%s", metric_text(pattern, noun, value).text);
}
