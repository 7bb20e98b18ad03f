/* Runs an experiment into a draft folder, adds its charts and report, and puts it in place. */
#include "sim/cli/result_folder.h"

#include <string.h>

#include "sim/base/version.h"
#include "sim/chart/draw/gnuplot.h"
#include "sim/cli/console.h"
#include "sim/cli/machine.h"
#include "sim/cli/progress_bar.h"
#include "sim/output/markdown_text.h"
#include "sim/output/yaml_out.h"
#include "sim/results/verdicts.h"
#include "sim/run/estimate.h"

#define INDEX_FILE "index.html"

bool folder_writer_init(struct folder_writer *writer, const struct arguments *arguments,
                        struct hs_error *error)
{
    *writer = (struct folder_writer){.plots = !flag_value(arguments, FLAG_NO_PLOTS),
                                     .version = HASHSIM_VERSION};
    if (writer->plots && !gnuplot_is_installed()) {
        print_notice(NOTICE_WARNING, "no charts: " GNUPLOT_MISSING ", then use 'hashsim plot'");
        writer->plots = false;
    }
    return read_machine(arguments, &writer->machine, error);
}

bool draft_settings(const struct experiment_file *file, struct folder *folder,
                    struct hs_error *error)
{
    FILE *out = folder_create(folder, SETTINGS_FILE, error);
    if (!out)
        return false;
    if (write_settings(out, file->settings, folder->path, error))
        return folder_finish(folder, out, error);
    fclose(out);
    return false;
}

bool draft_results(const struct experiment *experiment, struct run_scope scope,
                   struct machine machine, struct observer observer, bool *outages,
                   struct folder *folder, struct hs_error *error)
{
    struct progress_bar bar;
    scope.writes_csv = true;
    const bool ok =
        progress_start_run(&bar, experiment, scope, &machine, error) &&
        write_results(experiment, &machine, progress_relay(&bar, observer), outages, folder, error);
    progress_stop(&bar);
    return ok;
}

enum status folder_writer_status(const struct folder_writer *writer, bool ok,
                                 struct hs_error *error)
{
    if (!ok || !*writer->missed_limits.message)
        return status_of(ok, error);
    hs_error_set(error, HS_ERROR_INPUT, "%s: nothing that was tried meets all the limits; see %s",
                 writer->missed_limits.message, VERDICTS_FILE);
    return STATUS_OVER_LIMIT;
}

bool draft_text(struct folder *folder, const char *name, const char *text, struct hs_error *error)
{
    FILE *out = folder_create(folder, name, error);
    if (out)
        fprintf(out, "%s\n", text);
    return out && folder_finish(folder, out, error);
}

/* The figures took long to compute, so they are kept even if the charts or the report fail. */
bool complete_folder(struct folder *folder, const struct folder_writer *writer,
                     const struct run_facts *facts, struct review *review, struct hs_error *error)
{
    const char *version = hs_arena_printf(&folder->memory, error, "hashsim %s", writer->version);
    if (!version || !draft_text(folder, VERSION_FILE, version, error))
        return false;
    const size_t figures = folder->drafted.count;
    const bool reviewed = review_results(review, folder->draft_path, facts, error) &&
                          draft_answer(review, folder, error);
    const bool drawn = reviewed && (!writer->plots ||
                                    draft_figures(review, writer->machine.threads, folder, error));
    const size_t drafted = reviewed ? folder->drafted.count : figures;
    const bool reported = reviewed && draft_reports(review, folder, error);
    if (!reported)
        folder->drafted.count = drafted;
    const bool ok = folder_commit(folder, NULL, error) &&
                    ((drawn && reported) ||
                     hs_fail_within(error, "%s has the CSV files, but no %s: ", folder->path,
                                    reported ? "charts" : "report"));
    if (ok && review->chart_set.warning)
        print_notice(NOTICE_WARNING, "%s", review->chart_set.warning);
    return ok;
}

bool read_answer_format(const struct arguments *arguments, enum format *format,
                        struct hs_error *error)
{
    return flag_format(arguments, format, error) &&
           (*format != FORMAT_CSV || hs_reject(error, "an answer is printed as table, json or "
                                                      "markdown; the CSV files are in its folder"));
}

bool print_answer(const struct answer *answer, const char *question, const char *folder,
                  enum format format, struct hs_error *error)
{
    if (question && format == FORMAT_MARKDOWN)
        write_markdown_line(stdout, "### ", question);
    else if (question && format == FORMAT_TABLE)
        write_prose(stdout, "", question);
    fputs(question && is_for_people(format) ? "\n" : "", stdout);
    if (!write_answer(stdout, answer, format, error))
        return false;
    if (format == FORMAT_TABLE)
        printf("\n%s/report.html\n", folder);
    fputs(format == FORMAT_MARKDOWN ? "\n" : "", stdout);
    fflush(stdout);
    return true;
}

/* Of several answers, JSON makes an array, and the terminal gets a line each when all are done. */
static bool report_answer(const struct review *review, const struct experiment_file *file,
                          const char *path, struct folder_writer *writer, struct hs_error *error)
{
    const struct answer *answer = &review->answer;
    if (answer->status == BREAKS)
        hs_error_append(&writer->missed_limits, "%s%s", *writer->missed_limits.message ? ", " : "",
                        file->name);
    if (!writer->entries)
        return print_answer(answer, strcmp(file->title, file->name) != 0 ? file->title : NULL, path,
                            writer->format, error);
    struct index_entry *entry = &writer->entries[writer->entry_count++];
    *entry = (struct index_entry){file->name, file->title,
                                  hs_arena_printf(writer->memory, error, "%s", answer->headline),
                                  .has_chart = review->chart_set.reported > 0};
    writer->entry_count -= !entry->headline;
    if (writer->format == FORMAT_JSON)
        fputs(entry == writer->entries ? "[" : ",", stdout);
    return entry->headline && (writer->format == FORMAT_TABLE ||
                               print_answer(answer, file->title, path, writer->format, error));
}

static bool fill_folder(const struct experiment_file *file, struct folder_writer *writer,
                        struct folder *folder, struct hs_error *error)
{
    struct run_facts facts = {
        true, .is_demand_in_bytes = file->experiment.cells->demand.unit == UNIT_BYTES,
        .doubts = {file->inputs.doubts, file->inputs.doubt_count}};
    for (size_t i = 0; i < file->experiment.cell_count; i++)
        facts.is_exact &= !cell_varies(&file->experiment.cells[i]);
    facts.outage_count = file->experiment.cell_count;
    facts.outages = hs_arena_alloc(&folder->memory, facts.outage_count, sizeof(bool), error);
    struct review review = {0};
    const bool ok =
        facts.outages && draft_settings(file, folder, error) &&
        draft_results(&file->experiment, (struct run_scope){.name = file->name}, writer->machine,
                      (struct observer){0}, facts.outages, folder, error) &&
        complete_folder(folder, writer, &facts, &review, error) &&
        report_answer(&review, file, folder->path, writer, error);
    study_free(&review.study);
    return ok;
}

bool write_result_folder(const struct experiment_file *file, const char *path,
                         struct folder_writer *writer, struct hs_error *error)
{
    struct folder folder;
    const bool ok = folder_open(&folder, path, error) && fill_folder(file, writer, &folder, error);
    folder_close(&folder);
    return ok;
}

bool keeps_all(const char *name)
{
    (void)name;
    return true;
}

bool write_index_page(const char *parent, const struct folder_writer *writer,
                      struct hs_error *error)
{
    struct folder folder;
    FILE *out =
        folder_open(&folder, parent, error) ? folder_create(&folder, INDEX_FILE, error) : NULL;
    if (out)
        write_html_index(out, writer->entries, writer->entry_count);
    const bool ok =
        out && folder_finish(&folder, out, error) && folder_commit(&folder, keeps_all, error);
    folder_close(&folder);
    if (ok && writer->format == FORMAT_TABLE)
        printf("The reports and their charts are in %s/" INDEX_FILE "\n\n", parent);
    else if (!ok && error->kind == HS_ERROR_INPUT)
        print_notice(NOTICE_WARNING, "no index page: %s", error->message);
    return ok || error->kind == HS_ERROR_INPUT;
}
