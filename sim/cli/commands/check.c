/* `hashsim check`: validates experiment files, or tests the properties of a scheme. */
#include "sim/audit/audit.h"
#include "sim/cli/command.h"
#include "sim/cli/console.h"
#include "sim/cli/experiment_list.h"
#include "sim/cli/spec_warning.h"
#include "sim/output/table_writer.h"
#include "sim/run/estimate.h"

enum { HISTORIES = 20 };

static void write_work(struct table_writer *writer, const char *path,
                       const struct experiment *experiment)
{
    double trials = 0;
    double steps = 0;
    double placements = 0;
    for (size_t i = 0; i < experiment->cell_count; i++) {
        const struct cell *cell = &experiment->cells[i];
        const double cell_total = (double)cell_trials(cell) * (double)cell_steps(cell);
        trials += (double)cell_trials(cell);
        steps += cell_total;
        placements += cell_total * (double)cell->keys->count;
    }
    table_writer_text(writer, path);
    table_writer_text(writer, "ok");
    table_writer_count(writer, experiment->cell_count);
    table_writer_number(writer, trials);
    table_writer_number(writer, steps);
    table_writer_number(writer, placements);
}

static bool check_files(struct arguments *arguments, struct table_writer *writer,
                        struct hs_error *error)
{
    struct experiment_list list = {0};
    bool ok = read_experiment_list(&list, arguments, error);
    table_writer_columns(writer, (const char *const[]){"file", "status", "cells", "trials", "steps",
                                                       "key_placements", NULL});
    for (size_t i = 0; ok && i < list.count; i++)
        write_work(writer, arguments->of[FLAG_NONE].items[i], &list.files[i].experiment);
    ok = ok && table_writer_finish(writer, error);
    experiment_list_free(&list);
    return ok;
}

/* Returns how many properties are broken. */
static size_t write_properties(struct table_writer *writer, const char *spec,
                               const struct audit *audit)
{
    static const char *const status_names[] = {[PROPERTY_NOT_CLAIMED] = "not claimed",
                                               [PROPERTY_HOLDS] = "ok",
                                               [PROPERTY_BROKEN] = "BROKEN"};
    size_t broken = 0;
    for (size_t i = 0; i < PROPERTY_COUNT; i++) {
        const struct property_result *result = &audit->results[i];
        table_writer_text(writer, spec);
        table_writer_text(writer, properties[i].name);
        table_writer_text(writer, status_names[result->status]);
        table_writer_text(writer, result->status == PROPERTY_BROKEN ? result->example.message
                                                                    : properties[i].claim);
        broken += result->status == PROPERTY_BROKEN;
    }
    return broken;
}

static bool audit_spec(const char *text, const struct hs_scheme *const *plugins,
                       struct audit *audit, struct hs_error *error)
{
    struct hs_spec spec;
    if (!hs_spec_parse(&spec, text, plugins, error) ||
        !audit_scheme(&spec, HISTORIES, audit, error))
        return false;
    print_spec_warning(&spec, text);
    if (audit->refused > 0)
        print_notice(NOTICE_INFO, "%s refused %zu of %zu clusters, which were passed over", text,
                     audit->refused, audit->refused + audit->tried);
    return true;
}

static bool check_schemes(struct arguments *arguments, struct table_writer *writer,
                          struct hs_error *error)
{
    const struct values specs = arguments->of[FLAG_SCHEME];
    struct audit *audits = hs_arena_alloc(&arguments->memory, specs.count, sizeof *audits, error);
    if (!audits)
        return false;
    for (size_t i = 0; i < specs.count; i++)
        if (!audit_spec(specs.items[i], arguments->plugins, &audits[i], error))
            return false;

    size_t broken = 0;
    table_writer_columns(writer,
                         (const char *const[]){"scheme", "property", "status", "detail", NULL});
    for (size_t i = 0; i < specs.count; i++)
        broken += write_properties(writer, specs.items[i], &audits[i]);
    return table_writer_finish(writer, error) &&
           (broken == 0 || hs_fail(error, "%zu %s broken", broken,
                                   broken == 1 ? "property is" : "properties are"));
}

static bool check_usage(const struct arguments *arguments, struct hs_error *error)
{
    const bool of_files = flag_value(arguments, FLAG_NONE) != NULL;
    if (!flag_value(arguments, FLAG_SCHEME))
        return of_files ||
               hs_reject(error, "an argument is missing; give experiment files, or --scheme SPEC");
    return !(of_files || flag_value(arguments, FLAG_SET) || flag_value(arguments, FLAG_SEED)) ||
           hs_reject(error, "--scheme checks a scheme, and goes without files, --set and --seed");
}

static enum status check(struct arguments *arguments, struct hs_error *error)
{
    struct table_writer writer = {.out = stdout, .format = FORMAT_TABLE};
    if (!flag_format(arguments, &writer.format, error) || !check_usage(arguments, error))
        return STATUS_BAD_INPUT;
    return status_of(flag_value(arguments, FLAG_SCHEME) ? check_schemes(arguments, &writer, error)
                                                        : check_files(arguments, &writer, error),
                     error);
}

const struct command check_command = {
    .name = "check",
    .summary = "validate experiment files and say how much work they are, or test a scheme",
    .usage = "FILE... | --scheme SPEC... [OPTION]...",
    .details =
        "Reads each file and what it names, and plays its events without placing a key. A cell\n"
        "is one combination of the swept settings; the other counts are totals over all cells.\n\n"
        "With --scheme, tries what every scheme must get right, and what this one promises, on\n"
        "random membership changes. A broken property gets a small counter-example, and exit 1.",
    .example = "hashsim check experiments/movement.yaml --set keys=50M",
    .flags = {FLAG_SET, FLAG_SEED, FLAG_SCHEME, FLAG_STRICT, FLAG_FORMAT},
    .max_operands = SIZE_MAX,
    .run = check,
};
