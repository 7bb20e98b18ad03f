/* `hashsim plot`: draws a finished run's charts again, or adds one that flags describe. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "schemes/base/number.h"
#include "sim/chart/charts.h"
#include "sim/chart/draw/gnuplot.h"
#include "sim/chart/draw/render.h"
#include "sim/cli/command.h"
#include "sim/cli/console.h"
#include "sim/cli/machine.h"
#include "sim/cli/result_folder.h"
#include "sim/report/report.h"

enum { LEAST_PIXELS = 200, MOST_PIXELS = 10000 };

struct plot_request {
    struct image_options images;
    struct chart_spec spec; /* its `y` is NULL if all the charts are wanted */
    size_t threads;
    enum format format;
};

static bool read_size(const char *text, struct image_options *images, struct hs_error *error)
{
    char width[16];
    const size_t length = strcspn(text, "xX,");
    snprintf(width, sizeof width, "%.*s", (int)length, text);
    if (!text[length] || length >= sizeof width)
        return hs_reject(error, "--size takes WxH, as in 1600x900, not '%s'", text);
    return hs_read_count("the width in --size", width, LEAST_PIXELS, MOST_PIXELS, &images->width,
                         error) &&
           hs_read_count("the height in --size", text + length + 1, LEAST_PIXELS, MOST_PIXELS,
                         &images->height, error);
}

static bool read_images(const struct arguments *arguments, struct image_options *images,
                        struct hs_error *error)
{
    const struct values types = arguments->of[FLAG_IMAGE];
    for (size_t i = 0; i < types.count; i++) {
        size_t format = 0;
        if (!hs_choose("image type", types.items[i], image_formats, &format, error))
            return false;
        images->formats |= 1U << format;
    }
    const char *size = flag_value(arguments, FLAG_SIZE);
    return !size || read_size(size, images, error);
}

static bool read_condition(const char *text, struct chart_spec *spec, struct hs_arena *memory,
                           struct hs_error *error)
{
    const char *equals = strchr(text, '=');
    if (!equals || equals == text)
        return hs_reject(error, "--where takes COLUMN=VALUE, as in measure=keys, not '%s'", text);
    const char *column = hs_arena_printf(memory, error, "%.*s", (int)(equals - text), text);
    return column && add_condition(spec, (struct condition){column, equals + 1}, memory, error);
}

static bool read_spec(struct arguments *arguments, struct chart_spec *spec, struct hs_error *error)
{
    const struct {
        enum flag flag;
        const char **field;
    } fields[] = {
        {FLAG_Y, &spec->y},           {FLAG_X, &spec->x},         {FLAG_SERIES, &spec->series},
        {FLAG_PANELS, &spec->panels}, {FLAG_TITLE, &spec->title}, {FLAG_X_LABEL, &spec->x_label},
        {FLAG_NAME, &spec->name},     {FLAG_LOG, &spec->log},     {FLAG_Y_LABEL, &spec->y_label},
        {FLAG_LIMIT, &spec->limit},
    };
    const struct values where = arguments->of[FLAG_WHERE];
    bool any_given = where.count > 0;
    spec->source = SPEC_IN_FLAGS;
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        *fields[i].field = flag_value(arguments, fields[i].flag);
        any_given |= *fields[i].field != NULL;
    }
    for (size_t i = 0; i < where.count; i++)
        if (!read_condition(where.items[i], spec, &arguments->memory, error))
            return false;
    return !any_given || complete_chart_spec(spec, &arguments->memory, error);
}

static bool check_results(const char *folder, struct hs_arena *memory, struct hs_error *error)
{
    const char *path = hs_arena_printf(memory, error, "%s/summary.csv", folder);
    return path && (access(path, R_OK) == 0 ||
                    hs_reject(error, "cannot read %s: %s; give a folder that 'hashsim run' wrote",
                              path, strerror(errno)));
}

/* The reports hold the images, so they are written only when all of those are drawn. */
static bool draft_charts(const struct plot_request *request, struct review *review,
                         struct folder *folder, struct hs_error *error)
{
    if (request->spec.y)
        return add_chart(&review->chart_set, &review->chart_context, &request->spec) &&
               render_charts(&review->chart_set, request->threads, folder, error);
    return draft_answer(review, folder, error) &&
           draft_figures(review, request->threads, folder, error) &&
           (!needs_gnuplot(&request->images) || draft_reports(review, folder, error));
}

/* The figures have not changed, so every earlier chart still holds, and stays. */
static bool redraw(const char *path, const struct plot_request *request, struct hs_error *error)
{
    struct folder folder;
    struct review review = {.chart_set.images = request->images};
    bool ok = folder_open(&folder, path, error) && review_results(&review, path, NULL, error) &&
              draft_charts(request, &review, &folder, error) &&
              folder_commit(&folder, keeps_all, error);
    if (ok && review.chart_set.warning)
        print_notice(NOTICE_WARNING, "%s", review.chart_set.warning);
    for (size_t i = 0; ok && request->spec.y && i < folder.drafted.count; i++)
        printf("%s/%s\n", path, folder.drafted.names[i]);
    ok =
        ok && (request->spec.y || print_answer(&review.answer, NULL, path, request->format, error));
    study_free(&review.study);
    folder_close(&folder);
    return ok;
}

static enum status plot(struct arguments *arguments, struct hs_error *error)
{
    const char *path = flag_value(arguments, FLAG_NONE);
    struct machine machine = {0};
    struct plot_request request = {0};
    const bool ready = read_machine(arguments, &machine, error) &&
                       read_answer_format(arguments, &request.format, error) &&
                       read_images(arguments, &request.images, error) &&
                       read_spec(arguments, &request.spec, error) && folder_recover(path, error) &&
                       check_results(path, &arguments->memory, error) &&
                       (!needs_gnuplot(&request.images) || gnuplot_is_installed() ||
                        hs_fail(error, GNUPLOT_MISSING));
    request.threads = machine.threads;
    return status_of(ready && redraw(path, &request, error), error);
}

const struct command plot_command = {
    .name = "plot",
    .summary = "draw a chart of your own from a result folder, or redraw all its charts",
    .usage = "DIR [--y METRIC] [OPTION]...",
    .details =
        "With --y, this adds one chart to DIR. Without it, the run's answer, charts and report\n"
        "are made again. Nothing is simulated. Charts are SVG and PNG unless --image says\n"
        "otherwise; 'gp' writes a gnuplot script and its data, to adjust by hand.",
    .example = "hashsim plot results/virtual-nodes --y peak --x points --series nodes --limit 1.2",
    .flags = {FLAG_Y, FLAG_X, FLAG_SERIES, FLAG_PANELS, FLAG_WHERE, FLAG_NAME, FLAG_TITLE,
              FLAG_X_LABEL, FLAG_Y_LABEL, FLAG_LOG, FLAG_LIMIT, FLAG_SIZE, FLAG_IMAGE, FLAG_FORMAT,
              FLAG_THREADS},
    .min_operands = 1,
    .max_operands = 1,
    .run = plot,
};
