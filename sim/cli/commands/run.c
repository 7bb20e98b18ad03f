/* `hashsim run`: runs experiment files, whole or as one shard of several. */
#include <string.h>

#include "sim/cli/command.h"
#include "sim/cli/experiment_list.h"
#include "sim/cli/machine.h"
#include "sim/cli/result_folder.h"
#include "sim/cli/sharding.h"

static bool check_names(const struct experiment_list *list, struct hs_error *error)
{
    for (size_t i = 0; i < list->count; i++)
        for (size_t k = 0; k < i; k++)
            if (strcmp(list->files[i].name, list->files[k].name) == 0)
                return hs_reject(error,
                                 "two files are called '%s', so their results would share a folder",
                                 list->files[i].name);
    return true;
}

/* NULL is an error. */
static const char *folder_for(const struct experiment_list *list, size_t index,
                              struct arguments *arguments, struct hs_error *error)
{
    const char *out = flag_value(arguments, FLAG_OUT);
    if (out && list->count == 1)
        return out;
    return hs_arena_printf(&arguments->memory, error, "%s/%s%s", out ? out : "results",
                           list->files[index].name,
                           !out && flag_value(arguments, FLAG_SHARD) ? "/shards" : "");
}

static bool run_experiments(const struct experiment_list *list, struct folder_writer *writer,
                            struct arguments *arguments, struct hs_error *error)
{
    if (!folder_writer_init(writer, arguments, error) ||
        !read_answer_format(arguments, &writer->format, error))
        return false;
    writer->memory = &arguments->memory;
    if (list->count > 1)
        writer->entries =
            hs_arena_alloc(writer->memory, list->count, sizeof *writer->entries, error);
    bool ok = list->count == 1 || writer->entries;
    for (size_t i = 0; ok && i < list->count; i++) {
        const char *path = folder_for(list, i, arguments, error);
        ok = path && write_result_folder(&list->files[i], path, writer, error);
    }
    const char *out = flag_value(arguments, FLAG_OUT);
    ok = ok && (list->count == 1 || write_index_page(out ? out : "results", writer, error));
    for (size_t i = 0; writer->entries && writer->format == FORMAT_TABLE && i < writer->entry_count;
         i++)
        print_prose(stdout, "", "%s: %s", writer->entries[i].name, writer->entries[i].headline);
    fputs(writer->format == FORMAT_JSON && writer->entry_count > 0 ? "]\n" : "", stdout);
    return ok;
}

static bool run_shards(const struct experiment_list *list, struct shard_id part,
                       struct arguments *arguments, struct hs_error *error)
{
    struct machine machine;
    if (!read_machine(arguments, &machine, error))
        return false;
    for (size_t i = 0; i < list->count; i++) {
        const char *path = folder_for(list, i, arguments, error);
        if (!path || !run_shard(&list->files[i], path, part, machine, error))
            return false;
    }
    return true;
}

static enum status run(struct arguments *arguments, struct hs_error *error)
{
    const char *shard = flag_value(arguments, FLAG_SHARD);
    struct shard_id part = {0};
    struct experiment_list list = {0};
    struct folder_writer writer = {0};
    const bool ok = (!shard || parse_shard_id(shard, &part, error)) &&
                    read_experiment_list(&list, arguments, error) && check_names(&list, error) &&
                    (shard ? run_shards(&list, part, arguments, error)
                           : run_experiments(&list, &writer, arguments, error));
    experiment_list_free(&list);
    return folder_writer_status(&writer, ok, error);
}

const struct command run_command = {
    .name = "run",
    .summary = "run experiment files, and write CSV files and charts",
    .usage = "FILE... [OPTION]...",
    .details =
        "Results go to results/NAME/ for the file NAME.yaml. With --out they go to DIR, or to\n"
        "DIR/NAME/ if there are several files. Earlier results stay until the new ones are whole.\n"
        "Shards go to results/NAME/shards/ by default, and may share a folder.\n"
        "One file gets its answer printed, and several get their headlines. The exit\n"
        "status is 3 if an experiment has limits and none of its cells meets them all.",
    .example = "hashsim init > e.yaml && hashsim run e.yaml --set trials=30",
    .flags = {FLAG_OUT, FLAG_SET, FLAG_SEED, FLAG_STRICT, FLAG_FORMAT, FLAG_THREADS, FLAG_NO_PLOTS,
              FLAG_SHARD},
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
