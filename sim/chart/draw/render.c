/* Turns finished charts into image files in a result folder's draft. */
#include "sim/chart/draw/render.h"

#include <stdlib.h>

#include "sim/chart/draw/fonts.h"
#include "sim/chart/draw/gnuplot.h"
#include "sim/chart/draw/script.h"

enum { LARGEST_SVG_PREVIEW = 300000 }; /* in bytes; the PNG stands in for a larger one */

/* Unless only scripts are wanted, the SVG is drawn in any case, for the preview. */
static bool is_drawn(const struct chart_set *set, enum image_format format)
{
    return format == IMAGE_SVG ? needs_gnuplot(&set->images) : wants_format(&set->images, format);
}

bool needs_gnuplot(const struct image_options *options)
{
    return options->formats != 1U << IMAGE_SCRIPT;
}

static bool prepare_job(struct chart_set *set, const struct chart *chart, enum image_format format,
                        struct font_coverage *fonts, struct gnuplot_job *job)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return hs_out_of_memory(set->pool->error);
    write_script(out, chart, format, &set->images);
    const bool whole = !ferror(out);
    const bool ok = (fclose(out) == 0 && whole && text) || hs_out_of_memory(set->pool->error);
    if (ok && format != IMAGE_SVG)
        replace_undrawable(fonts, text);
    job->name = pool_printf(set->pool, "%s.%s", chart->name, image_formats[format]);
    job->script = pool_printf(set->pool, "%s", ok ? text : "");
    free(text);
    return ok && !set->pool->failed;
}

static bool save_script(struct chart_set *set, const struct chart *chart, struct folder *folder,
                        struct hs_error *error)
{
    const char *script = pool_printf(set->pool, "%s.%s", chart->name, image_formats[IMAGE_SCRIPT]);
    const char *data = pool_printf(set->pool, "%s." DATA_EXTENSION, chart->name);
    const char *image = pool_printf(set->pool, "%s.%s", chart->name, image_formats[IMAGE_SVG]);
    const bool reserved = !set->pool->failed && folder_reserve(folder, image, error);
    FILE *file = reserved ? folder_create(folder, script, error) : NULL;
    if (!file)
        return false;
    write_script(file, chart, IMAGE_SCRIPT, &set->images);
    file = folder_finish(folder, file, error) ? folder_create(folder, data, error) : NULL;
    if (!file)
        return false;
    write_data(file, chart);
    return folder_finish(folder, file, error);
}

static bool save_image(struct folder *folder, const struct gnuplot_job *job, struct hs_error *error)
{
    FILE *file = folder_create(folder, job->name, error);
    if (!file)
        return false;
    fwrite(job->image, 1, job->image_size, file);
    return folder_finish(folder, file, error);
}

static bool save_images(struct chart_set *set, const struct gnuplot_job *job, struct folder *folder,
                        struct hs_error *error)
{
    for (struct chart *chart = set->charts; chart < set->charts + set->chart_count; chart++) {
        for (enum image_format format = 0; format < IMAGE_SCRIPT; format++) {
            if (!is_drawn(set, format))
                continue;
            if (format == IMAGE_SVG ||
                (format == IMAGE_PNG && chart->preview.size > LARGEST_SVG_PREVIEW))
                chart->preview = (struct image){format, job->image, job->image_size};
            if (wants_format(&set->images, format) && !save_image(folder, job, error))
                return false;
            job++;
        }
        if (wants_format(&set->images, IMAGE_SCRIPT) && !save_script(set, chart, folder, error))
            return false;
    }
    return true;
}

bool render_charts(struct chart_set *set, size_t threads, struct folder *folder,
                   struct hs_error *error)
{
    struct gnuplot_job *jobs =
        hs_arena_alloc(&set->pool->memory, set->chart_count * IMAGE_FORMATS, sizeof *jobs, error);
    struct font_coverage *fonts = jobs ? pool_alloc(set->pool, 1, sizeof *fonts) : NULL;
    if (!fonts)
        return false;
    size_t count = 0;
    for (size_t i = 0; i < set->chart_count; i++)
        for (enum image_format format = 0; format < IMAGE_SCRIPT; format++)
            if (is_drawn(set, format) &&
                !prepare_job(set, &set->charts[i], format, fonts, &jobs[count++]))
                return false;

    const size_t drafted = folder->drafted.count;
    const bool ok = gnuplot_draw(jobs, count, threads, &set->pool->memory, error) &&
                    save_images(set, jobs, folder, error);
    if (!ok)
        folder->drafted.count = drafted;
    return ok;
}
