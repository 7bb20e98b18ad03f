/* Decides which schemes and sizes can be timed soon enough, and takes turns among them. */
#include "sim/bench/schemes.h"

#include <math.h>

#include "sim/base/array.h"
#include "sim/base/text.h"
#include "sim/bench/scheme_costs.h"

enum { FAILED_ONE_IN = 5, FEWEST_REPEATS = 3, PILOT_STEP = 4, SMALLEST_PILOT = 10 };

/* In seconds. */
#define SHORTEST_REPEAT 0.02 /* the stopwatch's own doubling takes this long */
#define SLOW_REPEAT 0.25     /* from which there are only the fewest repeats */
#define ONE_BUILD_ONLY 1.0   /* from which a scheme that was not named is built just once */
#define LONGEST_WAIT 60.0    /* for one scheme at one size */

/* How one row of the report is to be timed. */
struct timing_job {
    const struct hs_spec *spec;
    size_t repeats;
    size_t lookups; /* how often a repeat times them */
    double seconds; /* expected for one repeat */
};

struct schedule {
    struct bench_fixture fixture;
    bool named;
    struct bench_report *report;
    struct timing_job *jobs; /* one for each of the report's rows */
    size_t job_count;
    double seconds;
};

static double repeat_seconds(const struct bench_row *row)
{
    return row->costs[COST_BUILD].seconds[0] + row->costs[COST_CHANGE].seconds[0] +
           row->costs[COST_BATCH].seconds[0] * HS_BLOCK;
}

static double waiting_time(double repeat)
{
    return 2 * FEWEST_REPEATS * repeat;
}

/*
 * Estimates the seconds of one repeat from pilot runs on clusters that are 4, 16, ... times
 * smaller. The cost is taken to grow at least in proportion to the nodes. Faster growth counts only
 * if two pilots in a row show it, since a single jump is a table that outgrows a cache. The pilots
 * stop early once it is clear that the wait would be far too long.
 */
static double forecast(struct bench_fixture *fixture, const struct hs_spec *spec, uint64_t nodes)
{
    uint64_t divisor = 1;
    while (nodes / (divisor * PILOT_STEP) >= SMALLEST_PILOT)
        divisor *= PILOT_STEP;
    double expected = 0;
    double growth = PILOT_STEP;
    for (double latest = INFINITY; divisor > 1; divisor /= PILOT_STEP) {
        if (expected > SLOW_REPEAT && waiting_time(expected * (double)divisor) > 2 * LONGEST_WAIT)
            break;
        struct bench_row pilot = {.size = nodes / divisor};
        struct hs_error ignored; /* the real run reports what still fails at its size */
        const double seconds =
            time_scheme(fixture, spec, 1, &pilot, &ignored) ? repeat_seconds(&pilot) : expected;
        expected = seconds * fmax(PILOT_STEP, fmin(growth, seconds / latest));
        growth = seconds / latest;
        latest = seconds;
    }
    return expected * (double)divisor;
}

static struct timing_job plan_job(const struct hs_spec *spec, double seconds, bool named)
{
    if (seconds > ONE_BUILD_ONLY && !named)
        return (struct timing_job){spec, 1, FEWEST_REPEATS, seconds};
    return (struct timing_job){spec, seconds > SLOW_REPEAT ? FEWEST_REPEATS : MOST_REPEATS, 1,
                               seconds};
}

static bool add_job(struct schedule *schedule, struct timing_job job, uint64_t nodes,
                    uint64_t failed, struct hs_error *error)
{
    struct bench_report *report = schedule->report;
    struct bench_row *row = ARRAY_PUSH(&report->memory, report->rows, report->row_count, error);
    struct timing_job *added =
        ARRAY_PUSH(&report->memory, schedule->jobs, schedule->job_count, error);
    if (!row || !added)
        return false;
    *row = (struct bench_row){.subject = job.spec->text, .size = nodes, .failed = failed};
    *added = job;
    schedule->seconds += (double)job.repeats * job.seconds;
    return true;
}

static bool schedule_size(struct schedule *schedule, const struct hs_spec *spec, uint64_t nodes,
                          struct hs_error *error)
{
    notice_fn *notice = schedule->report->notice;
    struct hs_error refusal;
    if (!fixture_accepts(&schedule->fixture, spec, nodes, &refusal)) {
        notice(NOTICE_INFO, "skipped at %s nodes: %s", grouped(nodes).text, refusal.message);
        return true;
    }
    const double seconds = SHORTEST_REPEAT + forecast(&schedule->fixture, spec, nodes);
    if (waiting_time(seconds) > LONGEST_WAIT) {
        notice(NOTICE_INFO, "skipped at %s nodes: %s: it would take about %.0f minutes",
               grouped(nodes).text, spec->text, 1 + floor(waiting_time(seconds) / 60));
        return true;
    }
    const struct timing_job job = plan_job(spec, seconds, schedule->named);
    return add_job(schedule, job, nodes, 0, error) &&
           (nodes < FAILED_ONE_IN || add_job(schedule, job, nodes, nodes / FAILED_ONE_IN, error));
}

/* Each pass makes one repeat of every row, so that a slow spell of the machine hits all alike. */
static bool run_jobs(struct schedule *schedule, struct hs_error *error)
{
    struct bench_report *report = schedule->report;
    for (size_t repeat = 0; repeat < MOST_REPEATS; repeat++) {
        for (size_t i = 0; i < schedule->job_count; i++) {
            const struct timing_job *job = &schedule->jobs[i];
            if (repeat >= job->repeats)
                continue;
            if (!time_scheme(&schedule->fixture, job->spec, job->lookups, &report->rows[i], error))
                return false;
            report->progress->advance(report->progress, job->seconds / schedule->seconds);
        }
    }
    return true;
}

static bool takes_some_size(struct bench_fixture *fixture, const struct hs_spec *spec,
                            const struct bench_plan *plan, struct hs_error *error)
{
    for (size_t i = 0; i < plan->size_count; i++)
        if (fixture_accepts(fixture, spec, plan->sizes[i], error))
            return true;
    return false;
}

bool bench_schemes(const struct bench_plan *plan, struct bench_report *report,
                   struct hs_error *error)
{
    uint64_t largest = 0;
    for (size_t i = 0; i < plan->size_count; i++)
        largest = plan->sizes[i] > largest ? plan->sizes[i] : largest;
    struct schedule schedule = {.named = plan->named, .report = report};
    bool ok = fixture_init(&schedule.fixture, largest, report->simd, &report->memory, error);
    for (size_t s = 0; ok && plan->named && s < plan->spec_count; s++)
        ok = takes_some_size(&schedule.fixture, &plan->specs[s], plan, error);
    for (size_t s = 0; s < plan->spec_count; s++)
        for (size_t i = 0; ok && i < plan->size_count; i++)
            ok = schedule_size(&schedule, &plan->specs[s], plan->sizes[i], error);
    return ok && run_jobs(&schedule, error);
}
