/*
 * Goes through the journal up to three times. The first pass finds the steps at risk: those between
 * two moments at which every copy is in place, if as many nodes crash in between as a key has
 * copies. The second cuts the hash space wherever a layout of those steps does, so that each piece
 * always shares its holders. The third follows the copies of the pieces, or else of single keys.
 */
#include "sim/run/losses.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/run/copies.h"

struct loss_search {
    const struct cell *cell;
    const struct trial_setup *setup;
    const struct journal *journal;
    struct trial_result *result;
    bool has_history;
    bool *at_risk; /* by step */
    struct hs_arena memory;

    /* The state of a pass. */
    size_t next_entry;
    nanos now;
    struct listed_nodes list;
    bool *empty; /* by node: whether it has crashed, and is not back yet */
    const struct hs_spec *spec;
    struct hs_placement *placement;
    bool is_outdated; /* whether the list has changed since that was built */

    struct hs_layout pieces; /* without owners */
    uint64_t *ends;          /* its ends, to be freed */
    bool by_key;             /* whether the layouts do not serve, so that there are no pieces */
    struct hs_hasher hasher; /* of the pieces, or of the keys' groups */
    struct copies copies;
    amount lost[MEASURE_COUNT]; /* since the last step that has figures */
};

static bool begin_pass(struct loss_search *s, struct hs_error *error)
{
    const size_t most_nodes = s->setup->context.most_nodes;
    hs_placement_free(s->placement);
    s->placement = NULL;
    s->is_outdated = true;
    s->next_entry = 0;
    s->now = 0;
    s->spec = &s->cell->spec;
    s->empty = hs_arena_alloc(&s->memory, most_nodes, sizeof *s->empty, error);
    return s->empty && listed_nodes_init(&s->list, s->journal, most_nodes, &s->memory, error);
}

static void mark_nodes(bool *marks, struct selection nodes, bool value)
{
    for (size_t i = 0; i < nodes.count; i++)
        marks[nodes.nodes[i]] = value;
}

static bool is_what_if(const struct journal_entry *entry)
{
    return entry->event && entry->event->each;
}

/* Plays the entries that lead up to a step, and returns the next crash among them, or NULL. */
static const struct journal_entry *next_crash(struct loss_search *s, size_t step)
{
    while (s->next_entry < s->journal->count) {
        const struct journal_entry *entry = &s->journal->entries[s->next_entry];
        if (entry->step + !entry_is_step(entry) > step)
            break;
        s->next_entry++;
        s->now = entry->time;
        if (entry->kind == ENTRY_REACHABLE)
            mark_nodes(s->empty, entry->nodes, false);
        if (entry_is_step(entry) && !is_what_if(entry)) {
            listed_nodes_apply(&s->list, entry);
            s->spec = entry->event->spec ? entry->event->spec : s->spec;
            s->is_outdated = true;
        } else if (entry->event && event_has(entry->event, EVENT_CRASHES)) {
            if (!is_what_if(entry))
                mark_nodes(s->empty, entry->nodes, true);
            return entry;
        }
    }
    return NULL;
}

/* When the copies that the present step calls for are in place. */
static nanos end_of_repair(const struct loss_search *s, size_t step)
{
    const double seconds = step_figure(&s->result->steps[step], METRIC_REPAIR_SECONDS);
    return s->now + llround(fmin(fmax(seconds, 0), in_seconds(LONGEST_TIME)) * (double)SECOND);
}

static bool has_empty_owner(const struct loss_search *s)
{
    for (size_t node = 0; node < s->list.count; node++)
        if (s->empty[node] && owns_keys(s->cell->on_failure, &s->list.nodes[node]))
            return true;
    return false;
}

/* The steps since every copy was last in place. */
struct repair_period {
    size_t first_step, crashes, copies;
    bool has_loss, crashes_in_repair;
    nanos end;
};

static void note_crash(struct loss_search *s, struct repair_period *period,
                       const struct journal_entry *crash)
{
    period->crashes_in_repair |= s->now < period->end;
    period->has_loss |= period->crashes + crash->nodes.count >= period->copies;
    period->crashes += is_what_if(crash) ? 0 : crash->nodes.count;
}

/* Marks the steps at risk, and returns whether a crash in one of them meets a repair. */
static bool find_risks(struct loss_search *s)
{
    const struct step_result *steps = s->result->steps;
    struct repair_period period = {0};
    bool meets_repair = false;
    for (size_t step = 1, live = steps[0].live_nodes; step < s->result->step_count; step++) {
        const size_t next = s->next_entry;
        const nanos time = next < s->journal->count ? s->journal->entries[next].time : s->now;
        if (live > 0 && time >= period.end && (step == 1 || !has_empty_owner(s)))
            period = (struct repair_period){step, .copies = cell_copies(s->cell)};
        period.copies = live > 0 && live < period.copies ? live : period.copies;
        for (const struct journal_entry *crash; (crash = next_crash(s, step));)
            note_crash(s, &period, crash);
        for (; period.has_loss && period.first_step <= step; period.first_step++)
            s->at_risk[period.first_step] = true;
        meets_repair |= period.has_loss && period.crashes_in_repair;
        if (steps[step].what_if)
            continue;
        live = steps[step].live_nodes;
        period.end = end_of_repair(s, step) > period.end ? end_of_repair(s, step) : period.end;
    }
    return meets_repair;
}

/* Whether some step loses keys after another step has. */
static bool may_count_twice(const struct trial_result *result)
{
    bool has_lost = false;
    for (const struct step_result *step = result->steps; step < result->steps + result->step_count;
         step++) {
        bool loses = false;
        for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
            loses |= step->figures[measure].value[METRIC_LOST] > 0;
        if (loses && has_lost)
            return true;
        has_lost |= loses && !step->what_if;
    }
    return false;
}

/* Builds the placement on the list as it is now. If no node is up, the one before stays. */
static bool update_placement(struct loss_search *s, struct hs_error *error)
{
    const struct hs_cluster cluster = {s->list.nodes, .count = s->list.count};
    if (!s->is_outdated || !has_owners(s->cell->on_failure, &cluster))
        return true;
    struct hs_placement *p =
        place_cluster(s->cell->on_failure, s->spec, &cluster, &s->setup->context,
                      s->has_history ? s->placement : NULL, error);
    hs_placement_free(s->placement);
    s->placement = p;
    s->is_outdated = false;
    return p != NULL;
}

/* Adds sorted ends to those of the pieces. */
static bool add_ends(struct loss_search *s, const uint64_t *more, size_t more_count,
                     struct hs_error *error)
{
    const size_t old_count = s->pieces.count;
    uint64_t *ends = malloc((old_count + more_count) * sizeof *ends);
    if (!ends)
        return hs_out_of_memory(error);
    size_t count = 0;
    for (size_t i = 0, k = 0; i < old_count || k < more_count;) {
        const bool is_old = k == more_count || (i < old_count && s->ends[i] < more[k]);
        ends[count] = is_old ? s->ends[i++] : more[k++];
        count += count == 0 || ends[count] != ends[count - 1];
    }
    free(s->ends);
    s->pieces.ends = s->ends = ends;
    s->pieces.count = count;
    return true;
}

/* The space is also cut in the middle, so that the length of a piece fits in 64 bits. */
static bool cut_space(struct loss_search *s, struct hs_error *error)
{
    const struct hs_placement *p = s->placement;
    s->by_key |= !p->spec->scheme->layout || hs_assigns_in_order(p->spec);
    if (s->by_key)
        return true;
    const struct hs_layout layout = p->spec->scheme->layout(p);
    if (!s->ends) {
        s->pieces = (struct hs_layout){hs_arena_printf(&s->memory, error, "%s", layout.space),
                                       .max = layout.max};
        s->hasher = p->hasher;
        if (!s->pieces.space || !add_ends(s, &(uint64_t){layout.max / 2}, 1, error))
            return false;
    }
    s->by_key = layout.max != s->pieces.max || strcmp(layout.space, s->pieces.space) != 0 ||
                !hs_hasher_equal(&s->hasher, &p->hasher);
    return s->by_key || add_ends(s, layout.ends, layout.count, error);
}

/* Makes the groups when they are first needed, and hashes keys anew if a switch calls for it. */
static bool prepare_groups(struct loss_search *s, struct hs_error *error)
{
    struct copies *copies = &s->copies;
    if (copies->items && hs_hasher_equal(&s->hasher, &s->placement->hasher))
        return true;
    s->hasher = s->placement->hasher;
    return group_keys(&copies->groups, s->setup, counted_measures(s->cell), &s->hasher,
                      s->by_key ? NULL : &s->pieces, &s->memory, error) &&
           (copies->items || copies_init(copies, &s->memory, error));
}

static void set_loss(struct figures *figures, double lost)
{
    figures->value[METRIC_LOST] = lost;
    figures->value[METRIC_ANY_LOST] = lost > 0;
}

/* A loss is recorded in the first step after it that has figures, or else in the last step. */
static void record_loss(struct loss_search *s, size_t number, const amount *tried,
                        const double *totals)
{
    struct step_result *step = &s->result->steps[number];
    if (step->live == 0 && number + 1 < s->result->step_count)
        return;
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        const enum measure counted = totals[measure] > 0 ? measure : MEASURE_KEYS;
        const double lost = (double)(s->lost[counted] + tried[counted]);
        if (!isnan(step->figures[measure].value[METRIC_LOST]) || (lost > 0 && counted == measure))
            set_loss(&step->figures[measure], lost > 0 ? lost / totals[counted] : 0);
    }
    if (!step->what_if)
        memset(s->lost, 0, sizeof s->lost);
}

static void sum_groups(const struct key_groups *groups, double totals[MEASURE_COUNT])
{
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        amount total = 0;
        for (size_t i = 0; i < groups->count; i++)
            total += groups->items[i].weights[measure];
        totals[measure] = (double)total;
    }
}

static bool try_crash(struct loss_search *s, const struct journal_entry *crash, amount *lost,
                      struct hs_error *error)
{
    bool *empty = calloc(s->list.count, sizeof *empty);
    if (!empty)
        return hs_out_of_memory(error);
    mark_nodes(empty, crash->nodes, true);
    copies_crash(&s->copies, empty, s->now, true, lost);
    free(empty);
    return true;
}

static bool begins_risk(const struct loss_search *s, size_t step)
{
    return s->at_risk[step] && !s->at_risk[step - 1];
}

static bool cut_pieces(struct loss_search *s, struct hs_error *error)
{
    for (size_t step = 0; !s->by_key && step < s->result->step_count; step++) {
        while (next_crash(s, step))
            continue;
        const bool is_needed = s->at_risk[step] || s->at_risk[step + 1];
        if (((is_needed || s->has_history) && !update_placement(s, error)) ||
            (is_needed && !cut_space(s, error)))
            return false;
    }
    return true;
}

/* Has the copies follow the crashes before a step at risk, and then the step. */
static bool follow_step(struct loss_search *s, size_t step, amount *tried, struct hs_error *error)
{
    for (const struct journal_entry *crash; (crash = next_crash(s, step));) {
        if (!is_what_if(crash))
            copies_crash(&s->copies, s->empty, s->now, false, s->lost);
        else if (!try_crash(s, crash, tried, error))
            return false;
    }
    return s->result->steps[step].what_if || s->result->steps[step].live == 0 ||
           (update_placement(s, error) && prepare_groups(s, error) &&
            copies_place(&s->copies, s->placement, s->empty, s->now, end_of_repair(s, step),
                         error));
}

static bool follow_copies(struct loss_search *s, struct hs_error *error)
{
    double totals[MEASURE_COUNT] = {0};
    for (size_t step = 1; step < s->result->step_count; step++) {
        amount tried[MEASURE_COUNT] = {0};
        if ((s->has_history || begins_risk(s, step)) && !update_placement(s, error))
            return false;
        if (begins_risk(s, step)) {
            if (!prepare_groups(s, error))
                return false;
            sum_groups(&s->copies.groups, totals);
            copies_clear(&s->copies);
            if (!copies_place(&s->copies, s->placement, s->empty, 0, 0, error))
                return false;
        }
        if (s->at_risk[step] && !follow_step(s, step, tried, error))
            return false;
        while (next_crash(s, step))
            continue;
        record_loss(s, step, tried, totals);
    }
    return true;
}

/*
 * Losses are judged on the space wherever a trial has figures of it. So if a switch leaves a step
 * without those, the keys stand in for it.
 */
static void fill_gaps_in_space(const struct cell *cell, struct trial_result *result)
{
    bool has_space = cell->spec.scheme->layout != NULL;
    for (size_t i = 0; i < result->step_count; i++)
        has_space |= !isnan(result->steps[i].figures[MEASURE_SPACE].value[METRIC_LOST]);
    for (size_t i = 0; has_space && i < result->step_count; i++) {
        struct figures *figures = result->steps[i].figures;
        const double lost = figures[MEASURE_KEYS].value[METRIC_LOST];
        if (lost > 0 && isnan(figures[MEASURE_SPACE].value[METRIC_LOST]))
            set_loss(&figures[MEASURE_SPACE], lost);
    }
}

bool follow_losses(const struct cell *cell, const struct trial_setup *setup,
                   const struct journal *journal, bool has_history, struct trial_result *result,
                   struct hs_error *error)
{
    if (cell->replication.replicas == 0 || journal->count == 0)
        return true;
    struct loss_search s = {cell,        setup,
                            journal,     result,
                            has_history, .copies = {setup, .replication = cell->replication}};
    s.at_risk = hs_arena_alloc(&s.memory, result->step_count + 1, sizeof *s.at_risk, error);
    bool ok = s.at_risk && begin_pass(&s, error);
    if (ok && (find_risks(&s) || may_count_twice(result) ||
               result->steps[result->step_count - 1].live == 0))
        ok = begin_pass(&s, error) && cut_pieces(&s, error) && begin_pass(&s, error) &&
             follow_copies(&s, error);
    fill_gaps_in_space(cell, result);
    hs_placement_free(s.placement);
    free(s.ends);
    hs_arena_free(&s.memory);
    return ok;
}
