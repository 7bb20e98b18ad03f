/* Turns a name, or a word such as "random", into nodes. */
#include "sim/model/target.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/dictionary.h"
#include "sim/model/key_owners.h"

enum rule { FIRST, MIDDLE, LAST, RANDOM, BUSIEST, OWNERS, ALL, NO_RULE };
static const char *const rule_names[] = {"first",   "middle", "last", "random",
                                         "busiest", "owners", "all"};

const char *target_phrase(const char *subject, bool several)
{
    static const char *const phrases[][2] = {
        [FIRST] = {"the first node", "the first {} nodes"},
        [MIDDLE] = {"a middle node", "{} middle nodes"},
        [LAST] = {"the last node", "the last {} nodes"},
        [RANDOM] = {"a random node", "{} random nodes"},
        [BUSIEST] = {"the busiest node", "the {} busiest nodes"},
        [OWNERS] = {NULL, "all the nodes of one key"},
        [ALL] = {NULL, "all nodes"},
    };
    for (enum rule rule = 0; rule < NO_RULE; rule++)
        if (strcmp(subject, rule_names[rule]) == 0)
            return phrases[rule][several];
    return NULL;
}

struct eligible_node {
    hs_node_id node;
    double priority; /* the highest comes first, where the rule sorts */
};

bool chooses_nodes(const struct event *event)
{
    const enum event_subject subject = event->type->subject;
    return subject == SUBJECT_UP_NODES || subject == SUBJECT_DOWN_NODES ||
           subject == SUBJECT_LISTED_NODES;
}

bool goes_through_nodes(const struct event *event)
{
    return event->each || event_has(event, EVENT_IN_BATCHES);
}

static enum rule rule_of(const struct event *event)
{
    if (event->each)
        return ALL;
    for (enum rule rule = FIRST; chooses_nodes(event) && rule < NO_RULE; rule++)
        if (strcmp(event->subject, rule_names[rule]) == 0)
            return rule;
    return NO_RULE;
}

bool targets_all(const struct event *event)
{
    return rule_of(event) == ALL;
}

bool targets_name(const struct event *event)
{
    return event->subject && rule_of(event) == NO_RULE;
}

bool targets_busiest(const struct event *event)
{
    return rule_of(event) == BUSIEST;
}

bool targets_owners(const struct event *event)
{
    return rule_of(event) == OWNERS;
}

bool targets_random(const struct event *event)
{
    return rule_of(event) == RANDOM || (targets_owners(event) && !event->key);
}

static enum hs_node_state state_wanted(const struct event *event)
{
    return event->type->subject == SUBJECT_DOWN_NODES ? HS_DOWN : HS_UP;
}

static bool in_zone(const struct event *event, const struct hs_node *node)
{
    return !event->zone || (node->zone && strcmp(node->zone, event->zone) == 0);
}

static bool reject_unknown(const struct event *event, const struct membership *membership,
                           struct hs_error *error)
{
    return hs_reject(error,
                     "there is no node '%s'; give a name (the list runs from '%s' to '%s'), or "
                     "first, middle, last, random, busiest, owners%s",
                     event->subject, membership->labels[membership->order[0]],
                     membership->labels[membership->order[membership->count - 1]],
                     event_has(event, EVENT_TAKES_EACH) ? ", all or each" : " or all");
}

static bool check_named(const struct event *event, const struct hs_node *node,
                        enum hs_node_state state, struct hs_error *error)
{
    const bool any_state = event->type->subject == SUBJECT_LISTED_NODES;
    if (state == HS_GONE)
        return hs_reject(error, "'%s' has left the cluster; it can only join", event->subject);
    if (state != state_wanted(event) && !any_state)
        return hs_reject(error, "'%s' is already %s", event->subject,
                         state == HS_UP ? "up" : "down");
    if (!in_zone(event, node))
        return hs_reject(error, "'%s' is not in zone '%s'", event->subject, event->zone);
    return event->count <= 1 ||
           hs_reject(error, "count goes with first, middle, last, random or busiest, not a name");
}

static int by_falling_priority(const void *left, const void *right)
{
    const struct eligible_node *a = left;
    const struct eligible_node *b = right;
    if (a->priority != b->priority)
        return a->priority > b->priority ? -1 : 1;
    return a->node < b->node ? -1 : 1;
}

static void shuffle_front(struct eligible_node *pool, size_t size, size_t count, struct pcg *random)
{
    for (size_t i = 0; i < count; i++) {
        const size_t other = i + (size_t)pcg_below(random, size - i);
        const struct eligible_node chosen = pool[other];
        pool[other] = pool[i];
        pool[i] = chosen;
    }
}

/* Arranges the pool so that the chosen `count` stand together, and says where they start. */
static size_t arrange(enum rule rule, struct eligible_node *pool, size_t size, size_t count,
                      struct pcg *random)
{
    if (rule == RANDOM)
        shuffle_front(pool, size, count, random);
    if (rule == BUSIEST)
        qsort(pool, size, sizeof *pool, by_falling_priority);
    if (rule == MIDDLE)
        return (size - count) / 2;
    return rule == LAST ? size - count : 0;
}

/* Lists the nodes that the event may choose, in list order, and counts them. */
static size_t gather(const struct event *event, const struct target_context *context,
                     struct eligible_node *pool)
{
    const struct membership *membership = context->membership;
    size_t size = 0;
    for (size_t i = 0; i < membership->count; i++) {
        const hs_node_id id = membership->order[i];
        if (context->states[id] == state_wanted(event) && in_zone(event, &membership->nodes[id]))
            pool[size++] = (struct eligible_node){id, context->loads ? context->loads[id] : 0};
    }
    return size;
}

static bool reject_too_few(const struct event *event, size_t size, struct hs_error *error)
{
    const char *state = state_wanted(event) == HS_UP ? "up" : "down";
    if (size == 0)
        hs_error_set(error, HS_ERROR_INPUT, "no node is %s", state);
    else
        hs_error_set(error, HS_ERROR_INPUT, "count is %s, but only %zu %s %s",
                     grouped(event->count).text, size, size == 1 ? "node is" : "nodes are", state);
    if (event->zone)
        hs_error_append(error, " in zone '%s'", event->zone);
    return false;
}

/* Brings each zone's nodes together. Zones, and the nodes within one, keep their order. */
static bool group_by_zone(const struct membership *membership, struct eligible_node *pool,
                          size_t size, struct hs_error *error)
{
    struct dictionary zones = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < size; i++) {
        const char *zone = membership->nodes[pool[i].node].zone;
        uint32_t number = 0;
        ok = zone ? dictionary_add_text(&zones, zone, &number, error)
                  : hs_reject(error,
                              "'by: zone' needs a zone for every node, but '%s' has none; give "
                              "zones, as in nodes: {count: 12, zones: 3}",
                              membership->labels[pool[i].node]);
        pool[i].priority = -(double)number;
    }
    dictionary_free(&zones);
    qsort(pool, size, sizeof *pool, by_falling_priority);
    return ok;
}

static bool select_by_rule(const struct event *event, const struct target_context *context,
                           struct eligible_node *pool, struct selection *selection,
                           struct hs_error *error)
{
    const enum rule rule = rule_of(event);
    const size_t size = gather(event, context, pool);
    if (rule == ALL && event->count > 0)
        return hs_reject(error, "count does not go with %s", event->subject);
    if (size == 0 || event->count > size)
        return reject_too_few(event, size, error);
    if (event->by_zone && !group_by_zone(context->membership, pool, size, error))
        return false;

    const size_t wanted = event->count ? (size_t)event->count : 1;
    const size_t count = rule == ALL ? size : wanted;
    hs_node_id *nodes = hs_arena_alloc(context->membership->memory, count, sizeof *nodes, error);
    const size_t start = arrange(rule, pool, size, count, context->random);
    for (size_t i = 0; nodes && i < count; i++)
        nodes[i] = pool[start + i].node;
    *selection = (struct selection){nodes, count};
    return nodes != NULL;
}

/*
 * Owners that are down already are taken too, so that chance cannot make the event impossible. Any
 * that have left are from a time when some node was still up.
 */
static bool select_owners(const struct event *event, const struct target_context *context,
                          struct selection *selection, struct hs_error *error)
{
    const struct membership *membership = context->membership;
    struct selection owners = {membership->order, membership->count};
    if (context->keys &&
        !find_key_owners(context->keys, event, context->random, &owners, membership->memory, error))
        return false;
    const size_t most = context->keys ? owners.count : event->copies;
    hs_node_id *nodes = hs_arena_alloc(membership->memory, most, sizeof *nodes, error);
    *selection = (struct selection){.nodes = nodes};
    for (size_t i = 0; nodes && i < owners.count && selection->count < most; i++)
        if (context->states[owners.nodes[i]] != HS_GONE)
            nodes[selection->count++] = owners.nodes[i];
    return nodes && (selection->count > 0 || reject_too_few(event, 0, error));
}

bool select_targets(const struct event *event, const struct target_context *context,
                    struct selection *selection, struct hs_error *error)
{
    const struct membership *membership = context->membership;
    const hs_node_id named = membership_find(membership, event->subject);
    if (named != HS_NO_NODE) {
        *selection = (struct selection){
            hs_arena_copy(membership->memory, &named, 1, sizeof named, error), 1};
        return selection->nodes &&
               check_named(event, &membership->nodes[named], context->states[named], error);
    }
    if (rule_of(event) == NO_RULE)
        return reject_unknown(event, membership, error);
    if (targets_owners(event))
        return select_owners(event, context, selection, error);

    struct eligible_node *pool = calloc(membership->count, sizeof *pool);
    const bool ok =
        pool ? select_by_rule(event, context, pool, selection, error) : hs_out_of_memory(error);
    free(pool);
    return ok;
}

struct selection first_group(const struct event *event, const struct membership *membership,
                             struct selection nodes)
{
    if (!goes_through_nodes(event))
        return nodes;
    const char *zone = membership->nodes[nodes.nodes[0]].zone;
    size_t count = event->batch < nodes.count ? (size_t)event->batch : nodes.count;
    while (event->by_zone && count < nodes.count &&
           strcmp(membership->nodes[nodes.nodes[count]].zone, zone) == 0)
        count++;
    return (struct selection){nodes.nodes, count};
}

bool select_range(const struct membership *membership, size_t first, size_t count,
                  struct selection *selection, struct hs_error *error)
{
    hs_node_id *nodes = hs_arena_alloc(membership->memory, count, sizeof *nodes, error);
    for (size_t i = 0; nodes && i < count; i++)
        nodes[i] = (hs_node_id)(first + i);
    *selection = (struct selection){nodes, count};
    return nodes != NULL;
}
