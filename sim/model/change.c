/* The labels of changes, as the result files show them in the column `event`. */
#include "sim/model/change.h"

#include <inttypes.h>

enum { MOST_NAMED = 3 }; /* more nodes than this are only counted in a label */

bool is_loss(const struct change *change)
{
    return change->event && event_has(change->event, EVENT_REMOVES) && !change->returning;
}

bool is_crash(const struct change *change)
{
    return is_loss(change) && event_has(change->event, EVENT_CRASHES);
}

static const char *planned_subject(const struct event *event, struct hs_arena *memory,
                                   struct hs_error *error)
{
    if (!event->subject)
        return hs_arena_printf(memory, error, "%" PRIu64, event->count);
    const char *subject = event->subject;
    if (event->key && targets_owners(event))
        subject = hs_arena_printf(memory, error, "%s of %s", subject, event->key);
    if (event->count > 1)
        subject = hs_arena_printf(memory, error, "%" PRIu64 " %s", event->count, subject);
    if (subject && event->zone && chooses_nodes(event))
        subject = hs_arena_printf(memory, error, "%s in zone %s", subject, event->zone);
    return subject;
}

static const char *actual_subject(const struct change *change, const struct membership *membership,
                                  struct hs_error *error)
{
    const struct selection nodes = change->nodes;
    if (change->event->by_zone)
        return hs_arena_printf(membership->memory, error, "zone %s",
                               membership->nodes[nodes.nodes[0]].zone);
    if (nodes.count > MOST_NAMED)
        return hs_arena_printf(membership->memory, error, "%zu nodes", nodes.count);
    const char *subject = membership->labels[nodes.nodes[0]];
    for (size_t i = 1; subject && i < nodes.count; i++)
        subject = hs_arena_printf(membership->memory, error, "%s;%s", subject,
                                  membership->labels[nodes.nodes[i]]);
    return subject;
}

/* NULL if `subject` is, so that a failure passes through. */
static const char *label(const struct change *change, const char *subject, struct hs_arena *memory,
                         struct hs_error *error)
{
    const struct event *event = change->event;
    const char *name = event->type->name;
    if (!subject)
        return NULL;
    if (event_has(event, EVENT_DOWN_AND_UP))
        return hs_arena_printf(memory, error, "%s %s %s", name, subject,
                               change->returning ? "up" : "down");
    if (event->outcome)
        return hs_arena_printf(memory, error, "%s %s to %s", name, subject, event->outcome);
    return hs_arena_printf(memory, error, "%s %s", name, subject);
}

bool describe_change(struct change *change, const struct membership *membership,
                     struct hs_error *error)
{
    const struct event *event = change->event;
    struct hs_arena *memory = membership->memory;
    if (!event->subject && change->nodes.count == 0) {
        change->planned = change->happened = event->type->name;
        return true;
    }
    change->planned = label(change, planned_subject(event, memory, error), memory, error);
    if (!change->planned)
        return false;
    change->happened = event->type->subject == SUBJECT_NEW_NODES || chooses_nodes(event)
                           ? label(change, actual_subject(change, membership, error), memory, error)
                           : change->planned;

    /* Only the nodes' names tell such steps apart, and they are the same in every trial. */
    if (goes_through_nodes(event) && !targets_random(event) && !targets_busiest(event) &&
        !targets_owners(event))
        change->planned = change->happened;
    return change->happened != NULL;
}
