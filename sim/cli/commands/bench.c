/* `hashsim bench`: times schemes or hashes, and writes the table and its charts. */
#include <string.h>

#include "schemes/base/number.h"
#include "schemes/registry.h"
#include "sim/base/array.h"
#include "sim/base/text.h"
#include "sim/bench/hashes.h"
#include "sim/bench/schemes.h"
#include "sim/chart/bench_charts.h"
#include "sim/chart/draw/gnuplot.h"
#include "sim/chart/draw/render.h"
#include "sim/cli/command.h"
#include "sim/cli/console.h"
#include "sim/cli/machine.h"
#include "sim/cli/progress_bar.h"
#include "sim/cli/spec_warning.h"
#include "sim/model/membership.h"

#define DEFAULT_SIZES "10,100,1000,10000,100000"

struct bench {
    const struct bench_view *view;
    struct bench_plan plan; /* empty for the hashes */
    struct bench_report report;
    struct machine machine;
    char processor[128];
};

static bool add_spec(struct bench_plan *plan, struct arguments *arguments, const char *text,
                     struct hs_error *error)
{
    struct hs_spec *spec = ARRAY_PUSH(&arguments->memory, plan->specs, plan->spec_count, error);
    if (!spec || !hs_spec_parse(spec, text, arguments->plugins, error))
        return false;
    for (const struct hs_spec *earlier = plan->specs; earlier < spec; earlier++)
        if (strcmp(earlier->text, spec->text) == 0)
            return hs_reject(error, "--scheme %s is given twice", text);
    if (flag_value(arguments, FLAG_SCHEME))
        print_spec_warning(spec, text);
    return true;
}

static bool read_specs(struct bench_plan *plan, struct arguments *arguments, struct hs_error *error)
{
    const struct values given = arguments->of[FLAG_SCHEME];
    bool ok = true;
    for (size_t i = 0; ok && i < given.count; i++)
        ok = add_spec(plan, arguments, given.items[i], error);
    plan->named = given.count > 0;
    if (plan->named)
        return ok;
    for (size_t i = 0; ok && hs_scheme_at(i); i++)
        ok = hs_scheme_among(hs_scheme_at(i)->name, arguments->plugins) ||
             add_spec(plan, arguments, hs_scheme_at(i)->name, error);
    for (size_t i = 0; ok && arguments->plugins[i]; i++)
        ok = add_spec(plan, arguments, arguments->plugins[i]->name, error);
    return ok;
}

/* Keeps the sizes sorted, and each once. */
static bool add_size(struct bench_plan *plan, uint64_t size, struct hs_arena *memory,
                     struct hs_error *error)
{
    for (size_t i = 0; i < plan->size_count; i++)
        if (plan->sizes[i] == size)
            return true;
    uint64_t *slot = ARRAY_PUSH(memory, plan->sizes, plan->size_count, error);
    if (!slot)
        return false;
    for (; slot > plan->sizes && slot[-1] > size; slot--)
        *slot = slot[-1];
    *slot = size;
    return true;
}

static bool add_sizes(struct bench_plan *plan, const char *list, struct hs_arena *memory,
                      struct hs_error *error)
{
    for (;; list++) {
        const int length = (int)strcspn(list, ",");
        const char *word = hs_arena_printf(memory, error, "%.*s", length, list);
        uint64_t size = 0;
        if (!word || !hs_read_count("--nodes", word, 1, MAX_NODES, &size, error) ||
            !add_size(plan, size, memory, error))
            return false;
        list += length;
        if (!*list)
            return true;
    }
}

static bool read_plan(struct bench *bench, struct arguments *arguments, struct hs_error *error)
{
    const struct values sizes = arguments->of[FLAG_SIZES];
    if (flag_value(arguments, FLAG_HASHES)) {
        bench->view = &hash_bench_view;
        return (sizes.count == 0 && !flag_value(arguments, FLAG_SCHEME)) ||
               hs_reject(error,
                         "--hashes times no schemes, so it goes without --scheme and --nodes");
    }
    bench->view = &scheme_bench_view;
    bool ok = sizes.count > 0 || add_sizes(&bench->plan, DEFAULT_SIZES, &arguments->memory, error);
    for (size_t i = 0; ok && i < sizes.count; i++)
        ok = add_sizes(&bench->plan, sizes.items[i], &arguments->memory, error);
    return ok && read_specs(&bench->plan, arguments, error);
}

static void name_processor(char *name, size_t size)
{
    char line[256];
    FILE *info = fopen("/proc/cpuinfo", "r");
    snprintf(name, size, "unknown processor");
    while (info && fgets(line, sizeof line, info)) {
        const char *value = strstr(line, ": ");
        if (value && starts_with(line, "model name")) {
            snprintf(name, size, "%.*s", (int)strcspn(value + 2, "\n"), value + 2);
            break;
        }
    }
    if (info)
        fclose(info);
}

static bool measure(struct bench *bench, struct hs_error *error)
{
    struct progress_bar bar;
    progress_start(&bar, "bench", 1, &bench->machine);
    bench->report = (struct bench_report){bench->machine.simd, print_notice,
                                          .progress = bench->machine.progress};
    const bool ok = bench->view == &hash_bench_view
                        ? bench_hashes(&bench->report, error)
                        : bench_schemes(&bench->plan, &bench->report, error);
    progress_stop(&bar);
    return ok;
}

static bool write_table(const struct bench *bench, FILE *out, enum format format,
                        struct hs_error *error)
{
    struct table_writer writer = {.out = out, .format = format};
    return write_bench_table(&writer, bench->view, &bench->report, bench->processor, error);
}

static bool draft_table(const struct bench *bench, struct folder *folder, struct hs_error *error)
{
    const char *name = hs_arena_printf(&folder->memory, error, "%s.csv", bench->view->name);
    FILE *file = name ? folder_create(folder, name, error) : NULL;
    if (!file)
        return false;
    const bool written = write_table(bench, file, FORMAT_CSV, error);
    return folder_finish(folder, file, error) && written;
}

static bool draft_charts(const struct bench *bench, struct folder *folder, struct hs_error *error)
{
    if (!gnuplot_is_installed()) {
        print_notice(NOTICE_WARNING, "no charts: " GNUPLOT_MISSING);
        return true;
    }
    struct text_pool pool = {.error = error};
    struct chart_set chart_set = {.pool = &pool};
    add_bench_charts(&chart_set, bench->view, &bench->report, bench->processor);
    const bool ok =
        !pool.failed && render_charts(&chart_set, bench->machine.threads, folder, error);
    hs_arena_free(&pool.memory);
    return ok;
}

static bool is_not_of_schemes(const char *name)
{
    return !starts_with(name, scheme_bench_view.name);
}

static bool is_not_of_hashes(const char *name)
{
    return !starts_with(name, hash_bench_view.name);
}

/* The two benchmarks can share a folder: each replaces only its own files. */
static bool save(const struct bench *bench, bool plots, struct folder *folder,
                 struct hs_error *error)
{
    if (!draft_table(bench, folder, error))
        return false;
    const bool drawn = !plots || draft_charts(bench, folder, error);
    const bool of_hashes = bench->view == &hash_bench_view;
    return folder_commit(folder, of_hashes ? is_not_of_hashes : is_not_of_schemes, error) &&
           (drawn || hs_fail_within(error, "%s has the CSV file, but no charts: ", folder->path));
}

static enum status run_bench(struct arguments *arguments, struct hs_error *error)
{
    struct bench bench = {0};
    enum format format = FORMAT_TABLE;
    if (!flag_format(arguments, &format, error) ||
        !read_machine(arguments, &bench.machine, error) || !read_plan(&bench, arguments, error))
        return status_of(false, error);
    name_processor(bench.processor, sizeof bench.processor);

    struct folder folder;
    const char *out = flag_value(arguments, FLAG_OUT);
    const bool ok = (!out || folder_open(&folder, out, error)) && measure(&bench, error) &&
                    write_table(&bench, stdout, format, error) &&
                    (!out || save(&bench, !flag_value(arguments, FLAG_NO_PLOTS), &folder, error));
    if (out)
        folder_close(&folder);
    hs_arena_free(&bench.report.memory);
    return status_of(ok, error);
}

const struct command bench_command = {
    .name = "bench",
    .summary = "time the schemes' lookups, builds and changes, or the hashes",
    .usage = "[--scheme SPEC]... [--nodes N]... [OPTION]...",
    .details =
        "Times every scheme on 10 to 100,000 nodes, or those given: with all nodes up, and with a\n"
        "fifth of them failed. lookup_ns is the time of a single lookup, and batch_ns the time "
        "per\n"
        "key when 1,000 are looked up together. What would take minutes is skipped. --out also\n"
        "writes CSV and charts.",
    .example = "hashsim bench --scheme vnodes --scheme vnodes:search=binary --nodes 100,1000",
    .flags = {FLAG_SCHEME, FLAG_SIZES, FLAG_HASHES, FLAG_OUT, FLAG_NO_PLOTS, FLAG_FORMAT},
    .run = run_bench,
};
