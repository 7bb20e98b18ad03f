/* Lays out a folder's report: the answer with its chart, a few further charts, and the method. */
#include "sim/report/report.h"

#include "sim/chart/charts.h"
#include "sim/chart/draw/render.h"
#include "sim/report/answer_json.h"
#include "sim/report/page.h"
#include "sim/results/config_changes.h"
#include "sim/results/verdicts.h"

bool review_results(struct review *review, const char *source, const struct run_facts *facts,
                    struct hs_error *error)
{
    review->study.pool.error = error;
    review->chart_set.pool = &review->study.pool;
    return study_open(&review->study, source, facts) &&
           make_answer(&review->answer, &review->study) &&
           prepare_chart_context(&review->chart_context, &review->study);
}

bool draft_answer(const struct review *review, struct folder *folder, struct hs_error *error)
{
    FILE *out = draft_verdicts(&review->study, folder, error)
                    ? folder_create(folder, ANSWER_FILE, error)
                    : NULL;
    if (out)
        write_answer_json(out, &review->answer);
    return out && folder_finish(folder, out, error);
}

bool draft_figures(struct review *review, size_t threads, struct folder *folder,
                   struct hs_error *error)
{
    struct study *study = &review->study;
    struct chart_specs own = {0};
    const bool ok =
        (!study->settings || read_chart_specs(study->settings, &own, &study->pool.memory, error)) &&
        add_all_charts(&review->chart_set, &review->chart_context, &review->answer, own) &&
        render_charts(&review->chart_set, threads, folder, error);
    if (!ok)
        review->chart_set.chart_count = review->chart_set.reported = 0;
    study->pool.failed = false; /* the report can do without charts */
    return ok;
}

struct report_page {
    struct review *review;
    const struct markup *markup;
    FILE *out;
    struct text_pool *pool;
};

/* A file of the folder, or "" if there is none. */
static const char *text_of(const struct report_page *page, const char *name)
{
    const char *text = result_reader_text(&page->review->study.results, name, page->pool->error);
    page->pool->failed |= !text;
    return text ? text : "";
}

static struct report_chart figure_at(const struct report_page *page, size_t index)
{
    const struct chart_set *set = &page->review->chart_set;
    const char *png = pool_printf(page->pool, "%s.png", set->charts[index].name);
    return (struct report_chart){&set->charts[index],
                                 wants_format(&set->images, IMAGE_PNG) ||
                                     result_reader_has(&page->review->study.results, png)};
}

static void write_details(const struct report_page *page)
{
    static const char *const files[][2] = {{CHANGES_FILE, "What changed"},
                                           {DIAGNOSIS_FILE, "Diagnosis"}};
    const struct answer *answer = &page->review->answer;
    const struct chart_set *set = &page->review->chart_set;
    const struct markup *markup = page->markup;
    const struct answer_table brief = tabulate_for_page(answer, page->pool);
    const struct answer_table whole =
        tabulate_answer(answer, answer->column_count, true, true, page->pool);
    if (whole.grid.rows * whole.grid.columns > brief.grid.rows * brief.grid.columns) {
        markup->begin_fold(page->out, "The whole table");
        markup->table(page->out, &whole);
        markup->end_fold(page->out);
    }
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const char *text = text_of(page, files[i][0]);
        if (*text) {
            markup->heading(page->out, files[i][1]);
            markup->verbatim(page->out, text);
        }
    }
    if (set->reported > 1)
        markup->heading(page->out, "More charts");
    for (size_t i = 1; i < set->reported; i++) {
        const struct report_chart figure = figure_at(page, i);
        markup->figure(page->out, &figure);
    }
    if (set->warning)
        markup->paragraph(page->out, pool_printf(page->pool, "Warning: %s.", set->warning));
}

static void write_method(const struct report_page *page)
{
    static const char of_command[] =
        "placed these very keys on these very nodes, once. Other names would give other figures.";
    static const char of_experiment[] =
        "simulated this. Within a trial, every option meets the same nodes, keys and events. A "
        "figure with a limit is the one that was judged, and any other is a mean over the trials. "
        "Options tie unless one leads by enough to matter and the paired trials bear that out. "
        "Charts of single nodes show the first trial.";
    const struct answer *answer = &page->review->answer;
    const struct markup *markup = page->markup;
    const char *version = text_of(page, VERSION_FILE);
    const char *command = text_of(page, COMMAND_FILE);
    markup->heading(page->out, "Method");
    markup->paragraph(page->out, pool_printf(page->pool, "%s %s", *version ? version : "hashsim",
                                             *command ? of_command : of_experiment));
    for (const struct answer_column *c = answer->columns;
         c < answer->columns + answer->shown_columns; c++)
        markup->paragraph(page->out, pool_printf(page->pool, "%s (%s): %s",
                                                 pool_capitalise(page->pool, c->heading), c->name,
                                                 c->criterion->metric->sentence));
    markup->paragraph(
        page->out,
        pool_printf(page->pool,
                    "%s'hashsim plot' on this folder, with --y and --x, draws any chart.",
                    page->review->chart_set.chart_count == 0 ? "No charts were drawn. " : ""));
    markup->paragraph(page->out, *command ? "To reproduce it:"
                                          : "To reproduce it, in the folder of this report:");
    markup->verbatim(page->out, *command ? command : "hashsim run " SETTINGS_FILE " --out again");
    if (*command)
        return;
    markup->begin_fold(page->out, "The experiment, as in " SETTINGS_FILE);
    markup->verbatim(page->out, text_of(page, SETTINGS_FILE));
    markup->end_fold(page->out);
}

static bool draft_page(struct review *review, const char *name, const struct markup *markup,
                       struct folder *folder, struct hs_error *error)
{
    const struct report_page page = {review, markup, folder_create(folder, name, error),
                                     &review->study.pool};
    if (!page.out)
        return false;
    const bool has_chart = review->chart_set.reported > 0;
    const struct report_chart figure = has_chart ? figure_at(&page, 0) : (struct report_chart){0};
    markup->begin(page.out, &review->answer, has_chart ? &figure : NULL, page.pool);
    write_details(&page);
    write_method(&page);
    if (markup->end)
        markup->end(page.out);
    return folder_finish(folder, page.out, error) && !page.pool->failed;
}

bool draft_reports(struct review *review, struct folder *folder, struct hs_error *error)
{
    return draft_page(review, "report.html", &html_markup, folder, error) &&
           draft_page(review, "report.md", &markdown_markup, folder, error);
}
