/* The health of nodes, the delay until clients act on it, and the journal that traffic replays. */
#include "sim/model/cluster_state.h"

#include <inttypes.h>

#include "sim/base/array.h"

bool cluster_state_begin(struct cluster_state *cluster, const struct node_set *nodes,
                         const struct scenario *scenario, const struct trial_rng *rng,
                         struct hs_arena *memory, struct hs_error *error)
{
    const size_t most_nodes = count_most_nodes(scenario, nodes);
    nanos *due = hs_arena_alloc(memory, scenario->timing.mtbf ? most_nodes : 0, sizeof *due, error);
    *cluster = (struct cluster_state){
        .timing = &scenario->timing,
        .journal = {.last_change = -1, .last_timeout = -1},
        .keeps_journal = scenario->timing.end > 0 || scenario_has(scenario, EVENT_CRASHES),
        .health = hs_arena_alloc(memory, most_nodes, sizeof *cluster->health, error),
    };
    if (!due || !cluster->health ||
        !membership_init(&cluster->membership, nodes, rng->first_node, memory, error))
        return false;
    churn_init(&cluster->churn, &scenario->timing, rng->churn, due);
    for (hs_node_id node = 0; node < nodes->count; node++) {
        cluster->health[node] =
            (struct health){nodes->nodes[node].state == HS_DOWN, .away_since = -LONGEST_TIME};
        churn_schedule(&cluster->churn, node, CHURN_FAILURE, 0);
    }

    struct hs_cluster *start = &cluster->journal.start;
    start->count = cluster->keeps_journal ? nodes->count : 0;
    start->nodes =
        hs_arena_copy(memory, cluster->membership.nodes, start->count, sizeof *start->nodes, error);
    return start->nodes != NULL;
}

/* Notes in the journal what has just happened to the nodes. */
static bool record(struct cluster_state *cluster, enum entry_kind kind, struct selection nodes,
                   const struct event *event, struct hs_error *error)
{
    if (!cluster->keeps_journal)
        return true;
    struct hs_arena *memory = cluster->membership.memory;
    struct hs_node *states = hs_arena_alloc(memory, nodes.count, sizeof *states, error);
    struct journal_entry *entry =
        ARRAY_PUSH(memory, cluster->journal.entries, cluster->journal.count, error);
    if (!states || !entry)
        return false;
    for (size_t i = 0; i < nodes.count; i++)
        states[i] = cluster->membership.nodes[nodes.nodes[i]];
    *entry = (struct journal_entry){kind, cluster->now, nodes, states, cluster->steps, event};
    return true;
}

bool cluster_state_record(struct cluster_state *cluster, const struct change *change,
                          enum entry_kind kind, struct hs_error *error)
{
    return record(cluster, kind, change->nodes, change->event, error);
}

static void count_step(struct cluster_state *cluster, struct change *change)
{
    change->is_step = true;
    cluster->steps++;
}

bool cluster_state_publish(struct cluster_state *cluster, struct change *change,
                           enum entry_kind kind, struct hs_error *error)
{
    count_step(cluster, change);
    if (!change->recurs && cluster->now + change->event->span > cluster->journal.last_change)
        cluster->journal.last_change = cluster->now + change->event->span;
    return cluster_state_record(cluster, change, kind, error);
}

bool cluster_state_start_nodes(struct cluster_state *cluster, struct selection nodes,
                               struct hs_error *error)
{
    for (size_t i = 0; i < nodes.count; i++) {
        cluster->health[nodes.nodes[i]] = (struct health){0};
        churn_schedule(&cluster->churn, nodes.nodes[i], CHURN_FAILURE, cluster->now);
    }
    return record(cluster, ENTRY_WIPED, nodes, NULL, error) &&
           record(cluster, ENTRY_REACHABLE, nodes, NULL, error);
}

static void set_states(struct membership *membership, struct selection nodes,
                       enum hs_node_state state)
{
    for (size_t i = 0; i < nodes.count; i++)
        membership->nodes[nodes.nodes[i]].state = state;
}

bool cluster_state_begin_what_if(struct cluster_state *cluster, struct change *change,
                                 enum hs_node_state state, struct hs_error *error)
{
    cluster->what_if_nodes = change->nodes;
    set_states(&cluster->membership, change->nodes, state);
    return cluster_state_publish(cluster, change, ENTRY_STEP, error);
}

void cluster_state_undo_what_if(struct cluster_state *cluster)
{
    set_states(&cluster->membership, cluster->what_if_nodes, HS_UP);
    cluster->what_if_nodes.count = 0;
}

struct pending_change *cluster_state_first_pending(const struct cluster_state *cluster)
{
    struct pending_change *first = NULL;
    for (size_t i = 0; i < cluster->pending_count; i++)
        if (!first || (cluster->pending[i].urgent && !first->urgent))
            first = &cluster->pending[i];
    return first;
}

static bool queue_pending_change(struct cluster_state *cluster, const struct change *change,
                                 struct hs_error *error)
{
    if (cluster->pending_count == cluster->pending_capacity)
        cluster->pending =
            array_extend(cluster->membership.memory, cluster->pending, cluster->pending_capacity++,
                         sizeof *cluster->pending, error);
    if (!cluster->pending)
        return false;
    const nanos wait = is_loss(change) ? cluster->timing->damping : 0;
    cluster->pending[cluster->pending_count++] =
        (struct pending_change){*change, cluster->now + wait, wait == 0};
    return true;
}

/*
 * If all the nodes of a pending loss answer again, there is nothing left to wait for. The loss is
 * made due at once, so that its step comes before the step of their return.
 */
static void expedite_stale_changes(struct cluster_state *cluster)
{
    for (size_t i = 0; i < cluster->pending_count; i++) {
        struct pending_change *pending = &cluster->pending[i];
        bool all_back = true;
        for (size_t k = 0; k < pending->change.nodes.count; k++)
            all_back &= node_answers(&cluster->health[pending->change.nodes.nodes[k]]);
        if (all_back)
            *pending = (struct pending_change){pending->change, cluster->now, true};
    }
}

/*
 * Starts one fault of the node if `loss` is set, and otherwise ends it. If the node thereby stops
 * or starts answering, that goes into the journal, which keeps the pointer `node`.
 */
static bool update_health(struct cluster_state *cluster, const hs_node_id *node, enum fault fault,
                          bool loss, struct hs_error *error)
{
    struct health *health = &cluster->health[*node];
    const bool answered = node_answers(health);
    if (fault == FAULT_CHURN)
        health->churned = loss;
    else if (fault == FAULT_FAILURE)
        health->failed = loss;
    else if (loss || health->outages > 0) /* leaving and joining again has ended its outages */
        health->outages = loss ? health->outages + 1 : health->outages - 1;

    if (answered == node_answers(health))
        return true;
    health->away_since = cluster->now;
    return record(cluster, loss ? ENTRY_UNREACHABLE : ENTRY_REACHABLE, (struct selection){node, 1},
                  NULL, error);
}

bool cluster_state_inject_fault(struct cluster_state *cluster, const struct change *change,
                                enum fault fault, struct hs_error *error)
{
    for (size_t i = 0; i < change->nodes.count; i++)
        if (!update_health(cluster, &change->nodes.nodes[i], fault, is_loss(change), error))
            return false;
    expedite_stale_changes(cluster);
    return (!is_crash(change) || cluster_state_record(cluster, change, ENTRY_WIPED, error)) &&
           queue_pending_change(cluster, change, error);
}

/*
 * Gives the nodes new names to be hashed by, as when they come back under other addresses. They
 * keep their labels and their places in the list.
 */
static bool renew_identities(struct cluster_state *cluster, struct selection nodes,
                             struct hs_error *error)
{
    struct membership *membership = &cluster->membership;
    for (size_t i = 0; i < nodes.count; i++) {
        const char *name = hs_arena_printf(membership->memory, error, "restarted-%" PRIu64,
                                           membership->first_identity + cluster->new_identities++);
        if (!name)
            return false;
        membership->nodes[nodes.nodes[i]].name = name;
    }
    return record(cluster, ENTRY_READDRESSED, nodes, NULL, error);
}

static bool has_timed_out(const struct cluster_state *cluster, hs_node_id node, nanos time)
{
    const struct health *health = &cluster->health[node];
    return !node_answers(health) && time - health->away_since >= cluster->timing->damping;
}

/* Drops or takes back the change's nodes, and returns whether that made any difference. */
static bool update_membership(struct cluster_state *cluster, const struct change *change)
{
    bool changed = false;
    for (size_t i = 0; i < change->nodes.count; i++) {
        const struct health *health = &cluster->health[change->nodes.nodes[i]];
        enum hs_node_state *state = &cluster->membership.nodes[change->nodes.nodes[i]].state;
        const bool timed_out = has_timed_out(cluster, change->nodes.nodes[i], cluster->now);
        if (is_loss(change) ? *state == HS_UP && timed_out
                            : *state == HS_DOWN && node_answers(health)) {
            *state = timed_out ? HS_DOWN : HS_UP;
            changed = true;
        }
    }
    return changed;
}

/* Whether clients drop any of the nodes at `time`, unless something happens before. */
static bool awaits_timeout(const struct cluster_state *cluster, struct selection nodes, nanos time)
{
    for (size_t i = 0; i < nodes.count; i++)
        if (cluster->membership.nodes[nodes.nodes[i]].state == HS_UP &&
            has_timed_out(cluster, nodes.nodes[i], time))
            return true;
    return false;
}

bool cluster_state_apply_pending(struct cluster_state *cluster, struct change *change,
                                 struct hs_error *error)
{
    const nanos end = cluster->timing->has_traffic ? cluster->timing->end : NEVER;
    struct pending_change *pending = cluster_state_first_pending(cluster);
    *change = pending->change;
    cluster->now = pending->due > end ? end : pending->due;
    if (!pending->urgent && !change->recurs && awaits_timeout(cluster, change->nodes, pending->due))
        cluster->journal.last_timeout = pending->due;
    for (cluster->pending_count--; pending < cluster->pending + cluster->pending_count; pending++)
        *pending = pending[1];

    /* A new identity moves keys even if the node was back too soon for clients to drop it. */
    const bool renews = change->returning && change->event->new_identity;
    if (renews && !renew_identities(cluster, change->nodes, error))
        return false;
    if (update_membership(cluster, change) || renews)
        return cluster_state_publish(cluster, change, ENTRY_STEP, error);
    count_step(cluster, change);
    change->happened =
        hs_arena_printf(cluster->membership.memory, error, "%s (no change)", change->happened);
    return change->happened != NULL;
}
