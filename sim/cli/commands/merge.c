/* `hashsim merge`: joins shards into the result folder that one run would have written. */
#include <string.h>

#include "sim/cli/command.h"
#include "sim/cli/console.h"
#include "sim/cli/result_folder.h"
#include "sim/shard/collection.h"

/* The cells come from the experiment itself, so it must still be what the shards ran. */
static bool reread_experiment(struct experiment_file *file, const struct shard *shard,
                              struct hs_error *error)
{
    struct identity identity;
    if (!read_experiment(file, shard->settings_path, NULL, 0, error) ||
        !compute_identity(file, &identity, error))
        return false;
    if (strcmp(identity.version, shard->identity.version) != 0)
        print_notice(NOTICE_INFO, "hashsim %s ran these shards, so the figures are that version's",
                     shard->identity.version);
    memcpy(identity.version, shard->identity.version, sizeof identity.version);
    identity.layout = shard->identity.layout;
    const char *difference = identity_difference(&identity, &shard->identity);
    return !difference ||
           hs_reject(error,
                     "the shards are from %s than %s now has; restore that, or run them all again",
                     difference, shard->settings_path);
}

static enum status merge(struct arguments *arguments, struct hs_error *error)
{
    const struct values folders = arguments->of[FLAG_NONE];
    const char *out = flag_required(arguments, FLAG_OUT, error);
    struct folder_writer writer = {0};
    struct collection collection = {0};
    struct experiment_file file = {
        .inputs = {.notice = print_notice, .plugins = arguments->plugins}};
    bool ok = out && folder_writer_init(&writer, arguments, error) &&
              read_answer_format(arguments, &writer.format, error) &&
              collect_shards(&collection, folders.items, folders.count, error) &&
              reread_experiment(&file, collection.shards, error) &&
              check_strict(arguments, file.inputs.doubt_count, error);
    writer.machine.store = &collection.store;
    writer.version = ok ? collection.shards->identity.version : NULL;
    ok = ok && write_result_folder(&file, out, &writer, error);
    experiment_file_free(&file);
    hs_arena_free(&collection.memory);
    return folder_writer_status(&writer, ok, error);
}

const struct command merge_command = {
    .name = "merge",
    .summary = "join the shards of a run into its results",
    .usage = "DIR... --out DIR [OPTION]...",
    .details = "Takes the folders that 'run --shard' wrote to, and gives the same files as one run "
               "would.\n"
               "The experiment's node and key files must still be in place.",
    .example = "hashsim merge results/skew/shards --out results/skew",
    .flags = {FLAG_OUT, FLAG_STRICT, FLAG_FORMAT, FLAG_THREADS, FLAG_NO_PLOTS},
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = merge,
};
