/* Runs batches of scripts through gnuplot processes, and splits their output into images. */
#include "sim/chart/draw/gnuplot.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "sim/base/temporary.h"

enum { MOST_PROCESSES = 16, FEWEST_JOBS = 4 /* that are worth another process */ };

/* gnuplot prints this between two images. No chart can hold it, because '<' is escaped in SVG. */
#define SEPARATOR "<hashsim: next image>"

/* The SVG terminal remembers its last colour even across `reset session`. A throwaway plot before
 * each script keeps the bytes of an image from depending on the one before it. */
#define FRESH_START                                             \
    "reset session\nset terminal svg; set output '/dev/null'; " \
    "plot [][0:2] 1 linecolor 'black'; unset output\n"

/* One process, and the consecutive jobs that it draws. */
struct gnuplot_batch {
    struct gnuplot_job *jobs;
    size_t count;
    pid_t process;  /* 0 if it did not start */
    int pipe;       /* from its standard output; -1 once that has ended */
    FILE *messages; /* its standard error */
    char *output;
    size_t size, capacity;
    bool drawn;
};

static bool find_gnuplot(char path[PATH_MAX])
{
    const char *folders = getenv("PATH");
    for (folders = folders ? folders : "/bin:/usr/bin"; *folders; folders += strspn(folders, ":")) {
        const int length = (int)strcspn(folders, ":");
        snprintf(path, PATH_MAX, "%.*s/gnuplot", length, folders);
        if (access(path, X_OK) == 0)
            return true;
        folders += length;
    }
    return false;
}

bool gnuplot_is_installed(void)
{
    char path[PATH_MAX];
    return find_gnuplot(path);
}

/*
 * Turns a forked child into gnuplot, with `streams` as its standard input, output and error.
 * -d skips users' start-up files. The script is named as a file, because gnuplot reads a plain
 * standard input with a system call for every byte.
 */
static _Noreturn void exec_gnuplot(const char *path, const int streams[3], pid_t parent)
{
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL); /* so that it ends with hashsim, however that ends */
#endif
    bool ready = getppid() == parent;
    for (int i = 0; i < 3; i++)
        ready = ready && dup2(streams[i], i) == i;
    if (ready)
        execl(path, "gnuplot", "-d", "/dev/stdin", (char *)NULL);
    dprintf(STDERR_FILENO, "cannot start %s: %s\n", path, strerror(errno));
    _exit(EXIT_FAILURE);
}

static bool start_process(struct gnuplot_batch *batch, FILE *scripts, struct hs_error *error)
{
    char path[PATH_MAX];
    int ends[2];
    if (!find_gnuplot(path))
        return hs_fail(error, GNUPLOT_MISSING);
    if (pipe(ends) != 0)
        return hs_fail(error, "cannot start gnuplot: %s", strerror(errno));
    fcntl(ends[0], F_SETFD, FD_CLOEXEC); /* no gnuplot may hold another's pipe open */
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child == 0)
        exec_gnuplot(path, (int[]){fileno(scripts), ends[1], fileno(batch->messages)}, parent);
    const bool started = child > 0 || hs_fail(error, "cannot start gnuplot: %s", strerror(errno));
    close(ends[1]);
    batch->pipe = ends[0];
    batch->process = started ? child : 0;
    return started;
}

static bool start_batch(struct gnuplot_batch *batch, struct hs_error *error)
{
    FILE *scripts = temporary_file(NULL, error);
    if (!scripts)
        return false;
    for (size_t i = 0; i < batch->count; i++) {
        if (i > 0)
            fputs("unset output; set print '-'; print '" SEPARATOR "'\n", scripts);
        fputs(FRESH_START, scripts);
        fputs(batch->jobs[i].script, scripts);
    }
    const bool written =
        (fflush(scripts) == 0 && !ferror(scripts) && fseek(scripts, 0, SEEK_SET) == 0) ||
        temporary_failed(NULL, "write", error);
    batch->messages = written ? temporary_file(NULL, error) : NULL;
    const bool ok = batch->messages && start_process(batch, scripts, error);
    fclose(scripts);
    return ok;
}

static void close_pipe(struct gnuplot_batch *batch)
{
    if (batch->pipe >= 0)
        close(batch->pipe);
    batch->pipe = -1;
}

static bool read_some(struct gnuplot_batch *batch, struct hs_error *error)
{
    if (batch->size == batch->capacity) {
        batch->capacity = 2 * batch->capacity + (1 << 16);
        char *grown = realloc(batch->output, batch->capacity);
        if (!grown)
            return hs_out_of_memory(error);
        batch->output = grown;
    }
    const ssize_t got =
        read(batch->pipe, batch->output + batch->size, batch->capacity - batch->size);
    if (got < 0)
        return errno == EINTR || hs_fail(error, "cannot read from gnuplot: %s", strerror(errno));
    batch->size += (size_t)got;
    if (got == 0)
        close_pipe(batch);
    return true;
}

/* Reads from all the processes as their output comes, until each has ended it. */
static bool read_outputs(struct gnuplot_batch *batches, size_t count, struct hs_error *error)
{
    for (;;) {
        struct pollfd pipes[MOST_PROCESSES];
        bool any_open = false;
        for (size_t i = 0; i < count; i++) {
            pipes[i] = (struct pollfd){.fd = batches[i].pipe, .events = POLLIN};
            any_open |= batches[i].pipe >= 0;
        }
        if (!any_open)
            return true;
        if (poll(pipes, (nfds_t)count, -1) < 0 && errno != EINTR)
            return hs_fail(error, "cannot read from gnuplot: %s", strerror(errno));
        for (size_t i = 0; i < count; i++)
            if (pipes[i].revents && !read_some(&batches[i], error))
                return false;
    }
}

/* Where the next separator starts, or `end` if there is none. */
static const char *find_separator(const char *at, const char *end)
{
    for (; (size_t)(end - at) >= sizeof SEPARATOR; at++)
        if (*at == SEPARATOR[0] && memcmp(at, SEPARATOR "\n", sizeof SEPARATOR) == 0)
            return at;
    return end;
}

/* Gives each job its image, and sets `drawn` if there was one for each. */
static bool split_output(struct gnuplot_batch *batch, struct hs_arena *memory,
                         struct hs_error *error)
{
    const char *end = batch->output + batch->size;
    const char *start = batch->output;
    for (struct gnuplot_job *job = batch->jobs; job < batch->jobs + batch->count; job++) {
        const char *stop = find_separator(start, end);
        if (stop == start)
            return true;
        job->image_size = (size_t)(stop - start);
        job->image = hs_arena_copy(memory, start, job->image_size, 1, error);
        if (!job->image)
            return false;
        start = stop == end ? end : stop + sizeof SEPARATOR;
    }
    batch->drawn = true;
    return true;
}

/* The last line that gnuplot printed says what went wrong. */
static bool report_failure(const struct gnuplot_batch *batch, struct hs_error *error)
{
    char last[300] = "it gave no reason";
    rewind(batch->messages);
    for (char line[sizeof last]; fgets(line, sizeof line, batch->messages);) {
        line[strcspn(line, "\n")] = '\0';
        if (line[strspn(line, " \t")])
            snprintf(last, sizeof last, "%s", line + strspn(line, " \t"));
    }
    return hs_fail(error, "%s: gnuplot failed: %s", batch->jobs->name, last);
}

/* Runs the batches side by side. A failure of gnuplot is an error only in a batch of one job. */
static bool run_batches(struct gnuplot_batch *batches, size_t count, struct hs_arena *memory,
                        struct hs_error *error)
{
    bool ok = true;
    for (size_t i = 0; i < count; i++) {
        batches[i].pipe = -1;
        ok = ok && start_batch(&batches[i], error);
    }
    ok = ok && read_outputs(batches, count, error);
    for (struct gnuplot_batch *batch = batches; batch < batches + count; batch++) {
        int status = -1;
        close_pipe(batch);
        if (batch->process && !ok)
            kill(batch->process, SIGKILL);
        if (batch->process)
            waitpid(batch->process, &status, 0);
        ok = ok && (status != 0 || split_output(batch, memory, error));
        ok = ok && (batch->drawn || batch->count > 1 || report_failure(batch, error));
        free(batch->output);
        if (batch->messages)
            fclose(batch->messages);
    }
    return ok;
}

bool gnuplot_draw(struct gnuplot_job *jobs, size_t count, size_t processes, struct hs_arena *memory,
                  struct hs_error *error)
{
    const size_t worthwhile = (count + FEWEST_JOBS - 1) / FEWEST_JOBS;
    processes = processes < worthwhile ? processes : worthwhile;
    processes = processes < MOST_PROCESSES ? processes : MOST_PROCESSES;
    struct gnuplot_batch batches[MOST_PROCESSES];
    for (size_t i = 0; i < processes; i++) {
        const size_t first = count * i / processes;
        batches[i] =
            (struct gnuplot_batch){jobs + first, .count = count * (i + 1) / processes - first};
    }
    bool ok = run_batches(batches, processes, memory, error);

    /* A batch that failed is drawn again one job at a time, to name the chart that is at fault. */
    for (size_t i = 0; i < processes; i++)
        for (size_t job = 0; ok && !batches[i].drawn && job < batches[i].count; job++)
            ok = run_batches(&(struct gnuplot_batch){batches[i].jobs + job, .count = 1}, 1, memory,
                             error);
    return ok;
}
