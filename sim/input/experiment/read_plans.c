/* Chooses each cell's list of events, from `events` or from one of the `plans`. */
#include "sim/input/experiment/read_plans.h"

#define PLANS_EXAMPLE "plans: {at-once: [{join: 2}], stepwise: [{join: 1}, {join: 1}]}"

/* A list among the events is a sweep over one event, but is easily meant as a whole alternative. */
static void warn_of_nested_list(struct reader *reader, const struct setting *events)
{
    for (size_t i = 0; events->kind == SETTING_LIST && i < events->count; i++) {
        const struct setting *item = events->items[i];
        if (item->kind == SETTING_LIST) {
            reader->inputs->notice(
                NOTICE_WARNING,
                "%s: a list inside a list of events is read as a sweep: each run takes one event "
                "from it, and the outer items happen one after the other. To compare whole lists "
                "of events, write " PLANS_EXAMPLE,
                item->origin);
            return;
        }
    }
}

static bool check_plan(struct reader *reader, const struct setting *plan)
{
    if (!*plan->key)
        return setting_reject(plan, reader->error, "a plan needs a name, as in " PLANS_EXAMPLE);
    if (plan->kind != SETTING_LIST)
        return setting_reject(plan, reader->error,
                              "the plan '%s' must be a list of events, as in [{join: 1}], or [] "
                              "for doing nothing",
                              plan->key);
    warn_of_nested_list(reader, plan);
    return true;
}

bool check_plans(struct reader *reader, const struct setting *root)
{
    const struct setting *events = setting_find(root, "events");
    const struct setting *plans = setting_find(root, "plans");
    warn_of_nested_list(reader, events);
    if (!plans)
        return true;
    if (events->count > 0 || *events->text)
        return setting_reject(events, reader->error,
                              "'plans' takes the place of 'events'; write these events into each "
                              "plan, or make them a plan of their own");
    if (plans->kind != SETTING_MAP || plans->count == 0)
        return setting_reject(plans, reader->error,
                              "plans gives each list of events a name, as in " PLANS_EXAMPLE);
    for (size_t i = 0; i < plans->count; i++)
        if (!check_plan(reader, plans->items[i]))
            return false;
    return true;
}

const struct setting *pick_events(struct reader *reader, const struct cell_reading *reading)
{
    struct setting *plans = given_setting(reading, "plans");
    return plans ? reader_sweep(reader, plans) : given_setting(reading, "events");
}

/* Plans are the innermost sweeps, so cells that differ in nothing else are neighbours. */
void align_plans(struct cell *cells, size_t count)
{
    for (size_t first = 0, end = 0; first < count; first = end) {
        size_t most = 0;
        for (; end < count && cells[end].nodes->nodes == cells[first].nodes->nodes; end++) {
            const size_t own = count_most_nodes(&cells[end].scenario, cells[end].nodes);
            most = own > most ? own : most;
        }
        for (size_t i = first; i < end; i++) {
            cells[i].is_plan = true;
            cells[i].most_nodes = most;
        }
    }
}
