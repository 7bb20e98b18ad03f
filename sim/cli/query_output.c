/* Judges the results of a query as they come, and writes the files that its report is made from. */
#include "sim/cli/query_output.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "sim/cli/console.h"
#include "sim/cli/result_folder.h"
#include "sim/results/outline.h"
#include "sim/results/verdicts.h"

static const struct limit_flag {
    enum flag flag;
    const char *name;
    enum step_metric metric;
    double min, max;
} limit_flags[] = {
    {FLAG_MAX_MOVED, "--max-moved", METRIC_MOVED, 0, 1},
    {FLAG_MAX_PEAK, "--max-peak", METRIC_PEAK, 1, 1e12},
};

bool read_limit_flags(struct query_output *output, const struct arguments *arguments,
                      struct hs_error *error)
{
    for (const struct limit_flag *row = limit_flags; row < limit_flags + COUNT_OF(limit_flags);
         row++) {
        struct limit limit = {&step_metrics[row->metric], NAN};
        if (!flag_real(arguments, row->flag, row->min, row->max, &limit.threshold, error))
            return false;
        if (!isnan(limit.threshold))
            output->limits.items[output->limits.count++] = limit;
    }
    return true;
}

static const char *flag_of(const struct limit *limit)
{
    const struct limit_flag *row = limit_flags;
    while (&step_metrics[row->metric] != limit->metric)
        row++;
    return row->name;
}

enum status query_status(const struct query_output *output, bool ok, struct hs_error *error)
{
    const struct answer *answer = &output->review.answer;
    if (!ok || answer->status != BREAKS)
        return status_of(ok, error);
    *error = (struct hs_error){.kind = HS_ERROR_INPUT};
    for (const struct answer_option *o = answer->options;
         o < answer->options + answer->option_count; o++) {
        for (size_t i = 0; i < output->limits.count; i++) {
            const struct answer_column *column = &answer->columns[i];
            if (!verdict_on(answer->study, o->cell, i)->passed)
                hs_error_append(
                    error, "%s%s: %s %s%s, which is more than %s %s", *error->message ? "; " : "",
                    o->name, column->heading, format_figure(column, o->figures[i]).text,
                    column->unit == UNIT_MULTIPLE
                        ? metric_in_words(answer->study, column->criterion->metric,
                                          " of the {measure}",
                                          column->criterion->cells[o->cell].measure, NULL)
                        : "",
                    flag_of(&output->limits.items[i]),
                    format_exactly(column->unit == UNIT_MULTIPLE ? UNIT_COUNT : column->unit,
                                   column->limit)
                        .text);
        }
    }
    return STATUS_OVER_LIMIT;
}

/* Without a swept setting, only the spec tells one cell's rows from another's in the CSV files. */
static bool check_distinct(const struct experiment *experiment, struct hs_error *error)
{
    for (size_t i = 0; experiment->column_count == 0 && i < experiment->cell_count; i++)
        for (size_t k = 0; k < i; k++)
            if (strcmp(experiment->cells[i].spec.text, experiment->cells[k].spec.text) == 0)
                return hs_reject(error, "--scheme %s is given twice",
                                 experiment->cells[i].spec.text);
    return true;
}

/* Writes a space and the word, quoted if a shell would otherwise change it. */
static void write_shell_word(FILE *out, const char *word)
{
    bool plain = *word != '\0';
    for (const char *c = word; *c; c++)
        plain &= isalnum((unsigned char)*c) || strchr("-_.,:=/+%@", *c);
    fputs(plain ? " " : " '", out);
    for (const char *c = word; *c; c++)
        fprintf(out, *c == '\'' ? "'\\%c'" : "%c", *c);
    fputs(plain ? "" : "'", out);
}

static bool draft_command(const struct arguments *arguments, const char *command,
                          const char *question, struct folder *folder, struct hs_error *error)
{
    FILE *out = folder_create(folder, COMMAND_FILE, error);
    if (!out)
        return false;
    fprintf(out, "# %s\nhashsim %s", question, command);
    for (size_t i = 0; i < arguments->words.count; i++)
        write_shell_word(out, arguments->words.items[i]);
    fputc('\n', out);
    return folder_finish(folder, out, error);
}

/* The answer */

struct query_run {
    const struct query *query;
    struct query_output *output;
};

static bool take_result(void *context, const struct cell_result *result, struct hs_error *error)
{
    const struct query_run *run = context;
    const struct observer observer = run->output->observer;
    const struct step_result *last = &result->trials->steps[result->trials->step_count - 1];
    const struct limits *limits = &run->output->limits;
    for (const struct limit *limit = limits->items; limit < limits->items + limits->count; limit++)
        if (isnan(
                last->figures[main_measure(measures_of(last))].value[limit->metric - step_metrics]))
            return hs_reject(error, "%s: %s cannot be checked on the space alone; give some --keys",
                             result->cell->spec.text, flag_of(limit));
    return (!observer.take || observer.take(observer.context, result, error)) &&
           add_cell_result(&run->output->review.study.results, &run->query->experiment, result,
                           error);
}

/* "10 nodes, ketama, 1,000,000 keys" */
static const char *describe_query(const struct query *query, const struct arguments *arguments,
                                  struct text_pool *pool)
{
    const struct cell *cell = query->experiment.cells;
    const struct event *change = cell->scenario.events;
    const char *text = pool_printf(pool, "%s node%s", grouped(cell->nodes->count).text,
                                   plural(cell->nodes->count));
    if (change && change->nodes->count != cell->nodes->count)
        text = pool_printf(pool, "%s, then %s", text, grouped(change->nodes->count).text);
    if (query->experiment.cell_count == 1)
        text = pool_join(pool, text, "; ", spec_in_words(pool, cell->spec.text));
    if (change && strcmp(change->spec->text, cell->spec.text) != 0)
        text = pool_printf(pool, "%s, then %s", text, spec_in_words(pool, change->spec->text));
    text =
        pool_join(pool, text, "; ",
                  cell->keys->count ? pool_printf(pool, "%s key%s", grouped(cell->keys->count).text,
                                                  plural(cell->keys->count))
                                    : "exact shares of the hash space");
    if (flag_value(arguments, FLAG_ZIPF))
        text = pool_printf(pool, "%s, Zipf %s", text, flag_value(arguments, FLAG_ZIPF));
    return cell_copies(cell) > 1 ? pool_printf(pool, "%s, %zu replicas", text, cell_copies(cell))
                                 : text;
}

static bool make_query_answer(const struct query *query, const struct arguments *arguments,
                              struct query_output *output, struct hs_error *error)
{
    struct run_facts *facts = &output->facts;
    output->review.study.pool.error = error;
    output->limits.confidence = DEFAULT_CONFIDENCE;
    facts->is_exact = true;
    facts->has_demand = flag_value(arguments, FLAG_DEMAND) != NULL;
    facts->is_demand_in_bytes = query->experiment.cells->demand.unit == UNIT_BYTES;
    facts->measure = query->experiment.cells->measure;
    facts->doubts = (struct sentences){query->inputs.doubts, query->inputs.doubt_count};
    facts->question = output->question;
    if (!facts->scenario)
        facts->scenario = describe_query(query, arguments, &output->review.study.pool);
    facts->replicas = (double)query->experiment.cells->replication.replicas;
    if (query->experiment.cells->by.column)
        facts->group = group_kind(query->experiment.cells->by.column);
    facts->limits = &output->limits;
    return review_results(&output->review, NULL, facts, error);
}

static bool write_query_folder(struct query *query, const struct arguments *arguments,
                               struct query_run *run, struct folder *folder, struct hs_error *error)
{
    struct query_output *output = run->output;
    struct folder_writer writer;
    struct review review = {0};
    const bool ok =
        folder_writer_init(&writer, arguments, error) &&
        draft_command(arguments, output->command, output->question, folder, error) &&
        draft_results(&query->experiment, (struct run_scope){QUERY_NAME, .from_flags = true},
                      query->machine, (struct observer){take_result, run}, NULL, folder, error) &&
        make_query_answer(query, arguments, output, error) &&
        (!output->diagnosis || draft_text(folder, DIAGNOSIS_FILE, output->diagnosis, error)) &&
        (!output->changes || draft_text(folder, CHANGES_FILE, output->changes, error)) &&
        complete_folder(folder, &writer, &output->facts, &review, error);
    study_free(&review.study);
    return ok;
}

bool run_query_with_output(struct query *query, const struct arguments *arguments,
                           struct query_output *output, struct hs_error *error)
{
    const char *path = flag_value(arguments, FLAG_OUT);
    struct query_run run = {query, output};
    if (!path)
        return run_query(query, take_result, &run, error) &&
               make_query_answer(query, arguments, output, error);
    if (!check_distinct(&query->experiment, error))
        return false;
    struct folder folder;
    const bool ok = folder_open(&folder, path, error) &&
                    write_query_folder(query, arguments, &run, &folder, error);
    folder_close(&folder);
    if (ok)
        print_notice(NOTICE_INFO, "wrote %s/report.html", path);
    return ok;
}

void query_output_free(struct query_output *output)
{
    study_free(&output->review.study);
}
