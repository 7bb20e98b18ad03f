/* Writing a shard's two files, and checking those that a folder holds. */
#include "sim/shard/shard.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include <unistd.h>

#include "sim/base/path.h"
#include "sim/output/yaml_out.h"
#include "sim/shard/assignment.h"
#include "sim/shard/codec.h"

#define MARK "# hashsim shard"
#define NAME "shard-%" PRIu64 "-of-%" PRIu64
#define BEFORE_FORMAT MARK ", format "
#define HEADER BEFORE_FORMAT "%lu: %" PRIu64 "/%" PRIu64 " %016" PRIx64 " %016" PRIx64 " %s\n"
enum { TRAILER_SIZE = 16 };

bool parse_shard_name(const char *name, struct shard_id *id)
{
    char again[64];
    char *rest = NULL;
    id->index = strtoull(name + strcspn(name, "0123456789"), &rest, 10);
    id->count = strtoull(rest + strcspn(rest, "0123456789"), NULL, 10);
    snprintf(again, sizeof again, NAME ".yaml", id->index, id->count);
    return strcmp(name, again) == 0 && id->index < id->count && id->count <= MAX_SHARDS;
}

/* Fills in the shard's identity and first trial. Returns false unless the header is as written. */
static bool read_header(FILE *in, struct shard *shard, struct shard_layout *layout)
{
    char line[160];
    char again[sizeof line];
    if (!fgets(line, sizeof line, in) || !starts_with(line, BEFORE_FORMAT))
        return false;
    struct identity *identity = &shard->identity;
    char *rest = NULL;
    const unsigned long format = strtoul(line + strlen(BEFORE_FORMAT), &rest, 10);
    rest += strspn(rest, ": ");
    identity->settings = strtoull(rest + strcspn(rest, " "), &rest, 16);
    identity->inputs = strtoull(rest, &rest, 16);
    rest += strspn(rest, " ");
    snprintf(identity->version, sizeof identity->version, "%.*s", (int)strcspn(rest, "\n"), rest);
    snprintf(again, sizeof again, HEADER, format, shard->id.index, shard->id.count,
             identity->settings, identity->inputs, identity->version);
    if (strcmp(line, again) != 0)
        return false;

    if (!read_layout(in, format, layout))
        return false;
    identity->layout = layout_hash(layout);
    shard->next = ftello(in);
    return true;
}

bool read_shard_layout(const struct shard *shard, struct shard_layout *layout,
                       struct hs_error *error)
{
    FILE *in = fopen(shard->trials_path, "rb");
    if (!in)
        return hs_fail(error, "cannot read %s: %s", shard->trials_path, strerror(errno));
    struct shard copy = *shard;
    const bool ok = read_header(in, &copy, layout) ||
                    hs_fail(error, "%s changed while it was being read", shard->trials_path);
    fclose(in);
    return ok;
}

/* Whether the checksum at the end of the file matches all that comes before it. */
static bool is_intact(FILE *in)
{
    char expected[TRAILER_SIZE + 1];
    char trailer[TRAILER_SIZE];
    const off_t size = fseeko(in, -TRAILER_SIZE, SEEK_END) == 0 ? ftello(in) : 0;
    rewind(in);
    snprintf(expected, sizeof expected, "%016" PRIx64, hash_stream(in, (uint64_t)size));
    return fread(trailer, 1, sizeof trailer, in) == sizeof trailer &&
           memcmp(trailer, expected, sizeof trailer) == 0;
}

bool inspect_shard(struct shard *shard, const char *folder, struct shard_id id,
                   struct hs_arena *memory, struct hs_error *error)
{
    *shard = (struct shard){
        .id = id,
        .settings_path =
            hs_arena_printf(memory, error, "%s/" NAME ".yaml", folder, id.index, id.count),
        .trials_path =
            hs_arena_printf(memory, error, "%s/" NAME ".trials", folder, id.index, id.count),
    };
    if (!shard->settings_path || !shard->trials_path)
        return false;
    FILE *in = fopen(shard->trials_path, "rb");
    if (!in)
        return errno == ENOENT || errno == ENOTDIR ||
               hs_fail(error, "cannot read %s: %s", shard->trials_path, strerror(errno));
    struct shard_layout layout;
    shard->is_whole =
        read_header(in, shard, &layout) && is_intact(in) && access(shard->settings_path, F_OK) == 0;
    fclose(in);
    return true;
}

/*
 * Refuses to replace a file that hashsim did not write. Its own files start with MARK, or with a
 * part of it if they were cut short.
 */
static bool check_written_by_hashsim(const char *path, struct hs_error *error)
{
    char start[sizeof MARK] = "";
    FILE *in = fopen(path, "rb");
    const size_t got = in ? fread(start, 1, strlen(MARK), in) : 0;
    if (in)
        fclose(in);
    return memcmp(start, MARK, got) == 0 ||
           hs_reject(error, "%s was not written by hashsim; move it, or use another folder", path);
}

/* A file in the making, under a hidden name. A lock on it keeps a second run of the shard out. */
struct draft {
    const char *path;
    char hidden[PATH_MAX];
    FILE *out;
};

static bool fail_to_write(const struct draft *draft, struct hs_error *error)
{
    return hs_fail(error, "cannot write %s: %s", draft->path, strerror(errno));
}

static bool open_draft(struct draft *draft, const char *path, struct hs_error *error)
{
    const char *name = path_base(path);
    *draft = (struct draft){.path = path};
    snprintf(draft->hidden, sizeof draft->hidden, "%.*s.%s.part", (int)(name - path), path, name);
    if (!check_written_by_hashsim(path, error))
        return false;
    const int descriptor = open(draft->hidden, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (descriptor < 0)
        return fail_to_write(draft, error);
    const struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    const bool taken =
        fcntl(descriptor, F_SETLK, &whole) != 0 && (errno == EAGAIN || errno == EACCES);
    if (!taken && ftruncate(descriptor, 0) == 0)
        draft->out = fdopen(descriptor, "w+");
    if (draft->out)
        return true;
    (void)(taken ? hs_fail(error, "another run is writing %s", path) : fail_to_write(draft, error));
    close(descriptor);
    return false;
}

static bool close_draft(struct draft *draft, bool filled, struct hs_error *error)
{
    const bool ok =
        filled && ((fflush(draft->out) == 0 && !ferror(draft->out) &&
                    fsync(fileno(draft->out)) == 0 && rename(draft->hidden, draft->path) == 0) ||
                   fail_to_write(draft, error));
    if (!ok)
        unlink(draft->hidden);
    fclose(draft->out);
    return ok;
}

/* Picks the trials of one shard, and stores them. */
struct shard_writer {
    struct trial_filter filter;
    struct shard_assignment assignment;
    size_t index;
    struct shard_layout layout;
    const struct draft *draft;
};

static bool is_own_trial(struct trial_filter *filter, const struct cell *cell)
{
    struct shard_writer *writer = (struct shard_writer *)filter;
    return assign_trial(&writer->assignment, cell) == writer->index;
}

static bool store_trial(void *context, const struct cell *cell, size_t number,
                        struct trial_result *result, struct hs_error *error)
{
    (void)cell, (void)number;
    const struct shard_writer *writer = context;
    return write_trial(writer->draft->out, &writer->layout, result, error) &&
           (!ferror(writer->draft->out) || fail_to_write(writer->draft, error));
}

static bool write_trials(const struct draft *draft, const struct experiment *experiment,
                         struct shard_id id, const struct machine *machine, struct hs_error *error)
{
    struct hs_arena memory = {0};
    struct shard_writer writer = {.filter = {is_own_trial}, .index = id.index, .draft = draft};
    current_layout(&writer.layout);
    write_layout(draft->out);
    const bool ok = shard_assignment_init(&writer.assignment, id.count, &memory, error) &&
                    run_trials(experiment, &writer.filter, machine, store_trial, &writer, error);
    hs_arena_free(&memory);
    return ok;
}

/* Appends the hash of all that has been written. */
static bool append_checksum(const struct draft *draft, struct hs_error *error)
{
    const off_t size = ftello(draft->out);
    if (fflush(draft->out) != 0 || fseeko(draft->out, 0, SEEK_SET) != 0)
        return fail_to_write(draft, error);
    const uint64_t hash = hash_stream(draft->out, (uint64_t)size);
    return (fseeko(draft->out, 0, SEEK_END) == 0 && fprintf(draft->out, "%016" PRIx64, hash) > 0) ||
           fail_to_write(draft, error);
}

static bool write_experiment(const struct shard *shard, const char *folder,
                             const struct setting *settings, struct hs_error *error)
{
    struct draft draft;
    if (!open_draft(&draft, shard->settings_path, error))
        return false;
    fputs(MARK "\n", draft.out);
    return close_draft(&draft, write_settings(draft.out, settings, folder, error), error);
}

bool write_shard(const struct shard *shard, const char *folder, const struct experiment_file *file,
                 const struct identity *identity, const struct machine *machine,
                 struct hs_error *error)
{
    struct draft draft;
    if (!path_make_folders(folder))
        return hs_fail(error, "cannot make the folder %s: %s", folder, strerror(errno));
    if (!open_draft(&draft, shard->trials_path, error))
        return false;
    fprintf(draft.out, HEADER, (unsigned long)SHARD_FORMAT, shard->id.index, shard->id.count,
            identity->settings, identity->inputs, identity->version);
    struct machine spooling = *machine;
    spooling.scratch = folder;
    const bool filled = write_experiment(shard, folder, file->settings, error) &&
                        write_trials(&draft, &file->experiment, shard->id, &spooling, error) &&
                        append_checksum(&draft, error);
    return close_draft(&draft, filled, error);
}
