/* The wording of the notices about a long or large run. */
#include "sim/cli/run_notice.h"

#include <math.h>

#include "sim/cli/console.h"
#include "sim/run/estimate.h"

static const struct file_group_wording {
    const char *files, *remedy;
} file_group_wordings[FILE_GROUPS] = {
    [FILES_OF_LOADS] = {"loads.csv", "set 'detail: none' to leave out its rows"},
    [FILES_OF_STEPS] = {"balance.csv and movement.csv", "use fewer 'trials' or fewer steps"},
    [FILES_OF_TIMELINE] = {"timeline.csv", "use a longer 'traffic.window' or fewer 'trials'"},
    [FILES_OF_SUMMARY] = {"summary.csv", "use fewer steps, or sweep fewer values"},
};

struct rough_unit {
    double size, least; /* the least amount that is given in it */
    const char *name;
};

/* Two digits are all that an estimate deserves. `units` is in falling order, and ends at 0. */
static struct short_text in_units(double amount, const struct rough_unit *units)
{
    while (amount < units->least)
        units++;
    const double count = amount / units->size;
    const double step = pow(10, floor(log10(fmax(count, 1))) - 1);
    const double rounded = round(count / step) * step;
    struct short_text result;
    if (rounded < 1000 || rounded > 1e15)
        snprintf(result.text, sizeof result.text, "%g %s", rounded, units->name);
    else
        snprintf(result.text, sizeof result.text, "%.24s %s", grouped((uint64_t)rounded).text,
                 units->name);
    return result;
}

struct short_text rough_time(double seconds)
{
    static const struct rough_unit units[] = {{365 * 86400, 730 * 86400, "years"},
                                              {86400, 2 * 86400, "days"},
                                              {3600, 2 * 3600, "hours"},
                                              {60, 100, "minutes"},
                                              {1, 0, "seconds"}};
    return in_units(seconds, units);
}

static struct short_text size_text(double bytes)
{
    static const struct rough_unit units[] = {{1e12, 1e12, "TB"}, {1e9, 1e9, "GB"}, {1e6, 0, "MB"}};
    return in_units(bytes, units);
}

static enum file_group largest_file_group(const struct result_size *size)
{
    enum file_group largest = 0;
    for (enum file_group group = 0; group < FILE_GROUPS; group++)
        largest = size->bytes[group] > size->bytes[largest] ? group : largest;
    return largest;
}

static const char *how_to_shrink(const struct result_size *size)
{
    const enum file_group largest = largest_file_group(size);
    if (largest == FILES_OF_LOADS && size->loads_between_ends > size->bytes[FILES_OF_LOADS] / 2)
        return "set 'detail: ends' to keep the loads of the first and last steps alone";
    return file_group_wordings[largest].remedy;
}

const char *how_to_shorten(const struct experiment *experiment, const struct run_scope *scope,
                           const struct time_estimate *estimate, const struct result_size *size)
{
    static const struct remedies {
        const char *by_flag, *for_one_trial, *for_several;
    } remedies[WORK_KINDS] = {
        [WORK_ON_NODES] = {"use fewer --nodes or virtual nodes",
                           "use fewer 'nodes', virtual nodes or steps",
                           "use fewer 'trials', 'nodes', virtual nodes or steps"},
        [WORK_ON_KEYS] = {"use fewer --keys", "use fewer 'keys'", "use fewer 'keys' or 'trials'"},
        [WORK_ON_REQUESTS] = {"use fewer requests",
                              "use a lower 'traffic.rate' or a shorter 'traffic.duration'",
                              "use fewer 'trials', a lower 'traffic.rate' or a shorter "
                              "'traffic.duration'"},
    };
    enum work_kind slowest = 0;
    for (enum work_kind kind = 0; kind < WORK_KINDS; kind++)
        slowest = estimate->seconds[kind] > estimate->seconds[slowest] ? kind : slowest;
    if (scope->from_flags)
        return remedies[slowest].by_flag;
    if (size->total * SECONDS_PER_BYTE > estimate->seconds[slowest])
        return how_to_shrink(size);
    for (size_t i = 0; i < experiment->cell_count; i++)
        if (cell_trials(&experiment->cells[i]) > 1)
            return remedies[slowest].for_several;
    return remedies[slowest].for_one_trial;
}

void announce_time(const struct run_scope *scope, double seconds, const char *remedy)
{
    print_notice(NOTICE_INFO, "%s%s will take about %s. To shorten it, %s.",
                 scope->shards ? "this shard of " : "", scope->name, rough_time(seconds).text,
                 remedy);
}

void announce_size(const struct run_scope *scope, const struct result_size *size)
{
    print_notice(NOTICE_INFO, "%s will write about %s, mostly to %s. To cut that, %s.", scope->name,
                 size_text(size->total).text, file_group_wordings[largest_file_group(size)].files,
                 scope->from_flags ? "leave out --out" : how_to_shrink(size));
}
