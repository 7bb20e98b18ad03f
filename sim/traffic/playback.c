/* Serves the requests window by window, and applies each entry of the journal at its time. */
#include "sim/traffic/playback.h"

#include <math.h>
#include <string.h>

#include "sim/measure/noise.h"
#include "sim/traffic/service.h"

/* A join or a leave whose keys are still being copied. */
struct handoff {
    const struct journal_entry *entry;
    nanos done; /* -1 once it has been cut short */
};

struct playback {
    const struct cell *cell;
    const struct journal *journal;
    const struct step_result *steps;
    struct progress *progress;
    struct timeline *timeline;

    struct request_stream stream;
    struct service service;
    nanos now;
    nanos changing_until; /* the end of the latest gradual switch */
    int64_t next_request;
    size_t next_entry;
    struct listed_nodes list; /* as clients are being told */
    struct handoff *handoffs; /* in the order in which they end */
    size_t first_handoff, handoff_end;
    uint64_t totals[COUNT_KINDS]; /* of the windows that are closed */
};

static bool serve_until(struct playback *p, nanos time, struct hs_error *error)
{
    struct request_block block;
    p->now = time;
    const int64_t end = first_request_at(p->cell->traffic, time);
    for (; p->next_request < end; p->next_request += (int64_t)block.count) {
        block.count = end - p->next_request < HS_BLOCK ? (size_t)(end - p->next_request) : HS_BLOCK;
        if (!requests_next(&p->stream, &block, error) ||
            !service_serve(&p->service, &block, p->next_request, error))
            return false;
        p->progress->advance(p->progress, WORK_PER_REQUEST * (double)block.count);
    }
    return true;
}

/* Records the time of a change, and for the first also the counts up to it. */
static void note_change(struct playback *p, nanos time)
{
    struct timeline *timeline = p->timeline;
    for (enum count kind = 0; timeline->change_count == 0 && kind < COUNT_KINDS; kind++)
        timeline->before[kind] = p->totals[kind] + p->service.counts[kind];
    timeline->changing_until[timeline->change_count] = p->changing_until;
    timeline->changes[timeline->change_count++] = time;
}

/* Has clients start to use the entry's states. With `handoff`, cached keys move along. */
static bool tell_clients(struct playback *p, const struct journal_entry *entry, bool handoff,
                         struct hs_error *error)
{
    listed_nodes_apply(&p->list, entry);
    const struct hs_cluster cluster = {p->list.nodes, .count = p->list.count};
    const struct moment now = {p->now, p->next_request};
    return entry->kind == ENTRY_SWITCH
               ? service_switch(&p->service, &cluster, now, entry->event, error)
               : service_change(&p->service, &cluster, now, handoff, error);
}

static bool share_a_node(struct selection a, struct selection b)
{
    for (size_t i = 0; i < a.count; i++)
        for (size_t k = 0; k < b.count; k++)
            if (a.nodes[i] == b.nodes[k])
                return true;
    return false;
}

/*
 * If any of the nodes is in the middle of a handoff, ends that handoff and all earlier ones at
 * once. Clients are told of them, but no cached keys are copied.
 */
static bool cut_handoffs_short(struct playback *p, struct selection nodes, struct hs_error *error)
{
    for (size_t i = p->first_handoff; i < p->handoff_end; i++)
        if (share_a_node(p->handoffs[i].entry->nodes, nodes))
            while (p->first_handoff <= i) {
                p->handoffs[p->first_handoff].done = -1;
                if (!tell_clients(p, p->handoffs[p->first_handoff++].entry, false, error))
                    return false;
            }
    return true;
}

/*
 * Queues a handoff. It lasts for its step's copying time, but does not end before an earlier one.
 */
static void start_handoff(struct playback *p, const struct journal_entry *entry)
{
    const double seconds = step_figure(&p->steps[entry->step], METRIC_SECONDS);
    const double bounded = fmin(fmax(seconds, 0), in_seconds(LONGEST_TIME));
    nanos done = entry->time + llround(bounded * (double)SECOND);
    if (p->first_handoff < p->handoff_end && p->handoffs[p->handoff_end - 1].done > done)
        done = p->handoffs[p->handoff_end - 1].done;
    p->handoffs[p->handoff_end++] = (struct handoff){entry, done};
}

static bool play_entry(struct playback *p, const struct journal_entry *entry,
                       struct hs_error *error)
{
    if (entry->kind == ENTRY_SURGE)
        return service_toggle_surge(&p->service, entry->event, error);
    if (entry->kind == ENTRY_SWITCH)
        p->changing_until = entry->time + entry->event->span;
    if (entry_is_step(entry)) {
        if (!cut_handoffs_short(p, entry->nodes, error))
            return false;
        if (entry->kind != ENTRY_PLANNED || !p->cell->transfer.handoff)
            return tell_clients(p, entry, false, error);
        start_handoff(p, entry);
        return true;
    }
    for (size_t i = 0; i < entry->nodes.count; i++) {
        if (entry->kind == ENTRY_WIPED)
            cache_wipe(&p->service.caches, entry->nodes.nodes[i]);
        else if (entry->kind == ENTRY_READDRESSED)
            p->service.readdressed[entry->nodes.nodes[i]] = entry->time;
        else
            p->service.reachable[entry->nodes.nodes[i]] = entry->kind == ENTRY_REACHABLE;
    }
    return true;
}

/* Notes what the windows since the last change show together. */
static void close_run(struct playback *p)
{
    const struct busiest_nodes busiest =
        window_loads_close_run(&p->service.loads, p->service.view->sized);
    const double rivals = (double)p->list.count * (double)(p->journal->count + 1);
    for (enum load_kind kind = 0; kind < LOAD_KINDS; kind++)
        p->timeline->sustained[kind] =
            fmax(p->timeline->sustained[kind], least_level(busiest.by[kind], rivals));
}

/* Plays all that comes before `end`. A handoff that ends goes before an entry of the same time. */
static bool play_until(struct playback *p, nanos end, struct hs_error *error)
{
    for (;;) {
        const nanos entry =
            p->next_entry < p->journal->count ? p->journal->entries[p->next_entry].time : end;
        const nanos handoff_end =
            p->first_handoff < p->handoff_end ? p->handoffs[p->first_handoff].done : end;
        const nanos time = handoff_end <= entry ? handoff_end : entry;
        if (time >= end)
            return serve_until(p, end, error);
        if (!serve_until(p, time, error))
            return false;
        close_run(p);
        if (!(handoff_end <= entry
                  ? tell_clients(p, p->handoffs[p->first_handoff++].entry, true, error)
                  : play_entry(p, &p->journal->entries[p->next_entry++], error)))
            return false;
        note_change(p, time);
    }
}

static bool play_windows(struct playback *p, struct hs_error *error)
{
    const struct traffic *traffic = p->cell->traffic;
    p->next_request = first_request_at(traffic, -traffic->warmup);
    if (!serve_until(p, 0, error))
        return false;
    service_close_window(&p->service, 1, p->timeline->busiest);
    close_run(p);
    memset(p->timeline->sustained, 0, sizeof p->timeline->sustained);
    p->timeline->change_count = 0;

    for (size_t i = 0; i < p->timeline->window_count; i++) {
        const nanos end = (nanos)(i + 1) * traffic->window;
        if (!play_until(p, end < traffic->duration ? end : traffic->duration, error))
            return false;
        struct window *window = &p->timeline->windows[i];
        *window = service_close_window(
            &p->service, window_seconds(traffic, i, p->service.counts[COUNT_REQUESTS]),
            &p->timeline->busiest[i]);
        for (enum count kind = 0; kind < COUNT_KINDS; kind++)
            p->totals[kind] += window->counts[kind];
    }
    close_run(p);
    return true;
}

/*
 * How much longer the run would have to be for clients to act on what happens at `time`, and
 * for a window to show that. If windows are long, a tenth of the run will do.
 */
static nanos time_to_see(const struct traffic *traffic, nanos time)
{
    const nanos enough =
        traffic->window < traffic->duration / 10 ? traffic->window : traffic->duration / 10;
    if (time < 0 ||
        (time + enough <= traffic->duration && time + traffic->propagation <= traffic->duration))
        return 0;
    return time - traffic->duration +
           (traffic->window > traffic->propagation ? traffic->window : traffic->propagation);
}

/* Call it when the run has been played. Handoffs end in order, so the last one counts. */
static nanos pending_time(const struct playback *p)
{
    const struct traffic *traffic = p->cell->traffic;
    const struct journal *journal = p->journal;
    const nanos handoff = p->handoff_end > 0 ? p->handoffs[p->handoff_end - 1].done : -1;
    nanos latest = handoff > journal->last_timeout ? handoff : journal->last_timeout;
    const struct scenario *listed = &p->cell->scenario;
    for (const struct event *e = listed->events; e < listed->events + listed->event_count; e++)
        latest = e->at > latest ? e->at : latest;
    const nanos delayed = time_to_see(traffic, latest);
    const nanos spreading = journal->last_change < 0
                                ? 0
                                : journal->last_change + traffic->propagation - traffic->duration;
    return delayed > spreading ? delayed : spreading;
}

/* Plays one whole run of the pattern's requests against `journal`, and gives its totals. */
static bool play(const struct playback *pattern, const struct journal *journal,
                 struct routing *routing, uint64_t totals[COUNT_KINDS], struct hs_error *error)
{
    struct hs_arena memory = {0};
    struct playback p = *pattern;
    p.journal = journal;
    p.handoffs = hs_arena_alloc(&memory, journal->count, sizeof *p.handoffs, error);
    surges_end_all(&routing->surges);
    const bool ok =
        p.handoffs &&
        listed_nodes_init(&p.list, journal, routing->setup->context.most_nodes, &memory, error) &&
        service_init(&p.service, routing, &journal->start, &memory, error) &&
        play_windows(&p, error);
    memcpy(totals, p.totals, sizeof p.totals);
    p.timeline->pending = ok ? pending_time(&p) : 0;
    service_free(&p.service);
    hs_arena_free(&memory);
    return ok;
}

static bool play_surges_alone(const struct playback *pattern, struct routing *routing,
                              struct hs_error *error)
{
    const struct journal *all = pattern->journal;
    struct journal surges = {all->start, .entries = hs_arena_alloc(routing->memory, all->count,
                                                                   sizeof *all->entries, error)};
    for (size_t i = 0; surges.entries && i < all->count; i++)
        if (all->entries[i].kind == ENTRY_SURGE)
            surges.entries[surges.count++] = all->entries[i];
    return surges.entries &&
           play(pattern, &surges, routing, pattern->timeline->surges_alone, error);
}

/* Serves the same requests first with no event, as the baseline for what events cost. */
static bool play_with_baseline(const struct playback *pattern, struct routing *routing,
                               struct hs_error *error)
{
    const struct cell *cell = pattern->cell;
    struct timeline *timeline = pattern->timeline;
    const bool has_events = pattern->journal->count > 0;
    /* A trial in which churn made no failure, and a plan with no event, have an extra load of 0. */
    timeline->has_baseline = has_events || cell->scenario.timing.mtbf > 0 || cell->is_plan;
    if (has_events && !play(pattern, &(struct journal){.start = pattern->journal->start}, routing,
                            timeline->baseline, error))
        return false;
    for (size_t i = 0; i < timeline->window_count; i++)
        timeline->baseline_hits[i] = timeline->windows[i].counts[COUNT_HITS];
    if ((has_surges_and_changes(cell) && !play_surges_alone(pattern, routing, error)) ||
        !play(pattern, pattern->journal, routing, timeline->totals, error))
        return false;
    if (!has_events)
        memcpy(timeline->baseline, timeline->totals, sizeof timeline->totals);
    return true;
}

bool play_traffic(const struct cell *cell, const struct trial_setup *setup,
                  const struct journal *journal, struct progress *progress,
                  struct trial_result *result, struct hs_error *error)
{
    const struct traffic *traffic = cell->traffic;
    struct hs_arena memory = {0};
    struct timeline timeline = {.cell = cell,
                                .steps = result->steps,
                                .step_count = result->step_count,
                                .window_count = count_windows(traffic)};
    timeline.windows =
        hs_arena_alloc(&result->memory, timeline.window_count, sizeof *timeline.windows, error);
    timeline.changes = hs_arena_alloc(&memory, 2 * journal->count, sizeof *timeline.changes, error);
    timeline.changing_until = hs_arena_alloc(&memory, 2 * journal->count, sizeof(nanos), error);
    timeline.busiest =
        hs_arena_alloc(&memory, timeline.window_count, sizeof *timeline.busiest, error);
    timeline.baseline_hits =
        hs_arena_alloc(&memory, timeline.window_count, sizeof(uint64_t), error);

    struct routing routing = {0};
    struct playback pattern = {cell, journal, result->steps, progress, .timeline = &timeline};
    const bool ok =
        timeline.windows && timeline.changes && timeline.changing_until && timeline.busiest &&
        timeline.baseline_hits &&
        routing_init(&routing, cell, setup, journal->capacities, &memory, error) &&
        requests_open(&pattern.stream, traffic, &setup->weights, &setup->rng, &memory, error) &&
        play_with_baseline(&pattern, &routing, error);
    if (ok) {
        result->windows = timeline.windows;
        result->window_count = timeline.window_count;
        compute_traffic_metrics(&timeline, result->traffic_metrics);
    }
    group_ids_free(&routing.group_ids);
    hs_arena_free(&memory);
    return ok;
}
