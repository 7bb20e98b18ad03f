/* Turns --set and --seed into overrides, and reads every experiment file with them. */
#include "sim/cli/experiment_list.h"

#include <string.h>

#include "sim/chart/charts.h"
#include "sim/cli/console.h"
#include "sim/run/dry_run.h"

static bool parse_override(const char *text, struct override *override, struct hs_arena *memory,
                           struct hs_error *error)
{
    const char *equals = strchr(text, '=');
    if (!equals || equals == text)
        return hs_reject(error, "--set takes PATH=VALUE, as in trials=30, not '%s'", text);
    override->path = hs_arena_printf(memory, error, "%.*s", (int)(equals - text), text);
    override->value = equals + 1;
    override->origin = hs_arena_printf(memory, error, "--set %s", text);
    return override->path && override->origin;
}

static bool check_distinct(const struct override *overrides, size_t count, struct hs_error *error)
{
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < i; k++)
            if (strcmp(overrides[i].path, overrides[k].path) == 0)
                return hs_reject(error, "%s: '%s' is given twice, first by %s", overrides[i].origin,
                                 overrides[i].path, overrides[k].origin);
    return true;
}

static struct override *read_overrides(struct arguments *arguments, size_t *count,
                                       struct hs_error *error)
{
    const struct values sets = arguments->of[FLAG_SET];
    struct override *overrides =
        hs_arena_alloc(&arguments->memory, sets.count + 1, sizeof *overrides, error);
    if (!overrides)
        return NULL;
    for (*count = 0; *count < sets.count; ++*count)
        if (!parse_override(sets.items[*count], &overrides[*count], &arguments->memory, error))
            return NULL;
    if (flag_value(arguments, FLAG_SEED))
        overrides[(*count)++] =
            (struct override){"seed", flag_value(arguments, FLAG_SEED), "--seed"};
    return check_distinct(overrides, *count, error) ? overrides : NULL;
}

bool read_experiment_list(struct experiment_list *list, struct arguments *arguments,
                          struct hs_error *error)
{
    const struct values paths = arguments->of[FLAG_NONE];
    size_t override_count = 0;
    const struct override *overrides = read_overrides(arguments, &override_count, error);
    if (!overrides)
        return false;
    list->files = hs_arena_alloc(&arguments->memory, paths.count, sizeof *list->files, error);
    for (size_t i = 0; list->files && i < paths.count; i++) {
        struct experiment_file *file = &list->files[list->count++];
        file->inputs = (struct inputs){.notice = print_notice, .plugins = arguments->plugins};
        if (!read_experiment(file, paths.items[i], overrides, override_count, error) ||
            !check_strict(arguments, file->inputs.doubt_count, error) ||
            !check_experiment(&file->experiment, print_notice, error) ||
            !check_chart_specs(file->settings, &file->experiment, error))
            return false;
    }
    return list->files != NULL;
}

void experiment_list_free(struct experiment_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        experiment_file_free(&list->files[i]);
}
