/* Finds the dips in a timeline's hit rate, and measures the longest. */
#include "sim/measure/recovery.h"

#define ONE_POINT 0.01
#define LEVEL_DEVIATIONS 3    /* standard deviations by which the earlier level may be too high */
#define WAVE_DEVIATIONS 5     /* by which a later wave must lack hits */
#define CONFIRMING_SHARE 0.25 /* of a dip's reads, which must follow its end; see is_over() */

/*
 * The time from which to count a dip that begins in the window at `start`, given how many changes
 * came before that window's end. It is -1 once all clients have learnt of the latest change, since
 * a dip that begins later is put down to chance. During a gradual switch, every moment is a change.
 */
static nanos cause_of_dip(const struct timeline *timeline, size_t changes, nanos start)
{
    const struct traffic *traffic = timeline->cell->traffic;
    if (changes == 0)
        return -1;
    if (start < timeline->changes[changes - 1] + traffic->propagation + traffic->window)
        return timeline->changes[changes - 1];
    return start < timeline->changing_until[changes - 1] + traffic->propagation ? start : -1;
}

/* Counts the changes before `time`, given that there are at least `known`. */
static size_t changes_before(const struct timeline *timeline, nanos time, size_t known)
{
    while (known < timeline->change_count && timeline->changes[known] < time)
        known++;
    return known;
}

double first_recovery(const struct timeline *timeline, size_t window_count)
{
    const nanos length = timeline->cell->traffic->window;
    const double level = hit_rate_of(timeline->before) - ONE_POINT;
    nanos longest = 0;
    nanos cause = -1; /* of the present dip */
    size_t changes = 0;
    for (size_t i = 0; i < window_count; i++) {
        const nanos start = (nanos)i * length;
        const double rate = hit_rate_of(timeline->windows[i].counts);
        changes = changes_before(timeline, start + length, changes);
        if (rate >= level && cause >= 0) {
            longest = start - cause > longest ? start - cause : longest;
            cause = -1;
        } else if (rate < level && cause < 0) {
            cause = cause_of_dip(timeline, changes, start);
        }
    }
    return cause >= 0 ? INFINITY : in_seconds(longest);
}

/* A dip as far as it has been read. Its end is the end of the window with the most `lacking`. */
struct dip {
    nanos cause;
    double lacking, most_lacking; /* the hits that the level calls for, less the real ones */
    double reads, reads_after;    /* up to its end, and since */
    nanos end;
    nanos period; /* the longest time from one of its waves to the next; 0 if it has only one */
};

/* Windows after a dip's end that lack hits again. */
struct wave {
    double lacking, variance;
    bool has_cause; /* whether it began with a change */
};

/*
 * Whether enough reads have followed a dip's end to rule out a few lucky windows: a quarter as many
 * as the dip had, or so many that one point is two standard deviations of their hit rate. A dip
 * that comes in waves must also have stayed away for longer than it ever did between them.
 */
static bool is_over(const struct dip *dip, double level, nanos now)
{
    const double precise = 4 * level * (1 - level) / (ONE_POINT * ONE_POINT);
    return dip->reads_after >= fmin(CONFIRMING_SHARE * dip->reads, fmax(precise, 1)) &&
           (dip->period == 0 || now - dip->end > dip->period);
}

/* One point below the hit rate before the first change, or more if few reads went into that. */
static double level_to_regain(const struct timeline *timeline)
{
    const double rate = hit_rate_of(timeline->before);
    const double deviation = sqrt(rate * (1 - rate) / reads_of(timeline->before));
    return rate - fmax(ONE_POINT, LEVEL_DEVIATIONS * deviation);
}

/*
 * Adds a window to the wave, and returns whether that now lacks more hits than chance explains.
 * What the same window lacks without any event is not held against it.
 */
static bool wave_grows(struct wave *wave, const struct timeline *timeline, size_t window,
                       double level, bool has_cause)
{
    const uint64_t *counts = timeline->windows[window].counts;
    const double reads = reads_of(counts);
    const double hits = (double)counts[COUNT_HITS];
    const double due =
        fmin(level * reads, (double)timeline->baseline_hits[window] - ONE_POINT * reads);
    const double between = (due + hits) / 2;
    if (wave->lacking <= 0)
        *wave = (struct wave){.has_cause = has_cause};
    wave->lacking += due - hits;
    wave->variance += reads > 0 ? fmax(0, between * (1 - between / reads)) : 0;
    return due > hits && wave->lacking > WAVE_DEVIATIONS * sqrt(wave->variance + 1);
}

double steady_recovery(const struct timeline *timeline, size_t window_count)
{
    const nanos length = timeline->cell->traffic->window;
    const double level = level_to_regain(timeline);
    nanos longest = 0;
    struct dip dip = {0};
    struct wave wave = {0};
    size_t changes = 0;
    for (size_t i = (size_t)(timeline->changes[0] / length); i < window_count; i++) {
        const nanos start = (nanos)i * length;
        const size_t earlier = changes;
        changes = changes_before(timeline, start + length, changes);
        const nanos cause = cause_of_dip(timeline, changes, start);
        if (cause >= 0 && (dip.lacking <= 0 || (changes > earlier && is_over(&dip, level, start))))
            dip = (struct dip){.cause = cause, .end = cause};

        const uint64_t *counts = timeline->windows[i].counts;
        dip.lacking += level * reads_of(counts) - (double)counts[COUNT_HITS];
        dip.reads_after += reads_of(counts);
        const bool is_wave = wave_grows(&wave, timeline, i, level, cause >= 0);
        if (is_wave && !wave.has_cause && start > dip.end && start + length - dip.end > dip.period)
            dip.period = start + length - dip.end;
        if (is_wave || dip.lacking > dip.most_lacking) {
            dip.lacking = dip.most_lacking =
                fmax(dip.lacking, fmax(dip.most_lacking, wave.lacking));
            dip.reads += dip.reads_after;
            dip.reads_after = 0;
            dip.end = start + length;
            longest = dip.end - dip.cause > longest ? dip.end - dip.cause : longest;
            wave = (struct wave){0};
        }
    }
    return is_over(&dip, level, (nanos)window_count * length) ? in_seconds(longest) : INFINITY;
}
