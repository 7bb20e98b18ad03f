/*
 * Every kind of event, as a function that applies it and a row, and the settings that events take.
 * Parsing, errors, labels, help, the work estimate and chart marks all follow from the rows.
 */
#include <stddef.h>

#include "sim/model/cluster_state.h"

/* A node that comes back has its old place, and its old weight and zone unless told otherwise. */
static bool rejoin(struct hs_node *node, const struct event *event, struct hs_error *error)
{
    if (node->state != HS_GONE)
        return hs_reject(error, "'%s' is already in the cluster%s", event->subject,
                         node->state == HS_DOWN ? "; use recover to bring it up" : "");
    node->state = HS_UP;
    node->weight = event->weight > 0 ? event->weight : node->weight;
    node->zone = event->zone ? event->zone : node->zone;
    return true;
}

static bool add_nodes(struct membership *membership, const struct event *event,
                      struct selection *added, struct hs_error *error)
{
    const struct hs_node node = {.name = event->subject,
                                 .zone = event->zone,
                                 .weight = event->weight > 0 ? event->weight : 1};
    if (!event->subject)
        return select_range(membership, membership->count, event->count, added, error) &&
               membership_generate(membership, node, event->count, error);
    const hs_node_id known = membership_find(membership, event->subject);
    if (known != HS_NO_NODE)
        return select_range(membership, known, 1, added, error) &&
               rejoin(&membership->nodes[known], event, error);
    return select_range(membership, membership->count, 1, added, error) &&
           membership_add(membership, node, error);
}

static bool apply_join(struct cluster_state *cluster, struct change *change, struct hs_error *error)
{
    if (!add_nodes(&cluster->membership, change->event, &change->nodes, error))
        return false;
    for (size_t i = 0; change->event->capacity > 0 && i < change->nodes.count; i++)
        cluster->membership.capacities[change->nodes.nodes[i]] = change->event->capacity;
    return cluster_state_start_nodes(cluster, change->nodes, error) &&
           cluster_state_publish(cluster, change, ENTRY_PLANNED, error);
}

static bool apply_leave(struct cluster_state *cluster, struct change *change,
                        struct hs_error *error)
{
    if (change->what_if)
        return cluster_state_begin_what_if(cluster, change, HS_GONE, error);
    for (size_t i = 0; i < change->nodes.count; i++) {
        cluster->membership.nodes[change->nodes.nodes[i]].state = HS_GONE;
        churn_schedule(&cluster->churn, change->nodes.nodes[i], CHURN_NOTHING, cluster->now);
    }
    return cluster_state_publish(cluster, change, ENTRY_PLANNED, error);
}

/* For fail and recover. The row's flags say whether the nodes go or come back. */
static bool apply_failure(struct cluster_state *cluster, struct change *change,
                          struct hs_error *error)
{
    return change->what_if ? cluster_state_begin_what_if(cluster, change, HS_DOWN, error)
                           : cluster_state_inject_fault(cluster, change, FAULT_FAILURE, error);
}

/* For flap and restart, which bring their nodes back by themselves. */
static bool apply_outage(struct cluster_state *cluster, struct change *change,
                         struct hs_error *error)
{
    return cluster_state_inject_fault(cluster, change, FAULT_OUTAGE, error);
}

static bool apply_churn(struct cluster_state *cluster, struct change *change,
                        struct hs_error *error)
{
    churn_schedule(&cluster->churn, change->nodes.nodes[0],
                   is_loss(change) ? CHURN_REPAIR : CHURN_FAILURE, cluster->now);
    return cluster_state_inject_fault(cluster, change, FAULT_CHURN, error);
}

static bool apply_reweight(struct cluster_state *cluster, struct change *change,
                           struct hs_error *error)
{
    for (size_t i = 0; i < change->nodes.count; i++)
        cluster->membership.nodes[change->nodes.nodes[i]].weight = change->event->weight;
    return cluster_state_publish(cluster, change, ENTRY_STEP, error);
}

static bool apply_rename(struct cluster_state *cluster, struct change *change,
                         struct hs_error *error)
{
    struct membership *membership = &cluster->membership;
    const char *name = change->event->to;
    const hs_node_id holder = membership_find(membership, name);
    if (change->nodes.count > 1)
        return hs_reject(error, "only one node at a time can take the name '%s'", name);
    if (holder != HS_NO_NODE && membership->nodes[holder].state != HS_GONE)
        return hs_reject(error, "there is already a node '%s'", name);

    /* The name of a node that has left is free, and stands for the identity that it had. */
    const hs_node_id id = change->nodes.nodes[0];
    membership->nodes[id].name = holder == HS_NO_NODE ? name : membership->nodes[holder].name;
    if (holder != HS_NO_NODE)
        membership->labels[holder] = "";
    membership->labels[id] = name;
    return cluster_state_publish(cluster, change, ENTRY_STEP, error);
}

/*
 * Gives the nodes the tokens and weights that the event has prepared for the new scheme. The two
 * schemes may differ in whether they use a config's tokens, and in what a weight of 0 means.
 */
static bool apply_switch(struct cluster_state *cluster, struct change *change,
                         struct hs_error *error)
{
    struct membership *membership = &cluster->membership;
    const struct node_set *fitted = change->event->nodes;
    for (size_t i = 0; i < fitted->count; i++) {
        struct hs_node *node = &membership->nodes[i];
        node->tokens = fitted->nodes[i].tokens;
        node->token_count = fitted->nodes[i].token_count;
        if (node->weight == 0 && node->state == HS_UP && fitted->nodes[i].state == HS_DOWN) {
            node->state = HS_DOWN;
            cluster->health[i].failed = true;
        }
        node->weight = node->weight == 0 ? fitted->nodes[i].weight : node->weight;
    }
    return select_range(membership, 0, membership->count, &change->nodes, error) &&
           cluster_state_publish(cluster, change, ENTRY_SWITCH, error);
}

static bool apply_surge(struct cluster_state *cluster, struct change *change,
                        struct hs_error *error)
{
    return cluster_state_record(cluster, change, ENTRY_SURGE, error);
}

static bool apply_replace(struct cluster_state *cluster, struct change *change,
                          struct hs_error *error)
{
    return membership_replace(&cluster->membership, change->event->nodes, error) &&
           cluster_state_publish(cluster, change, ENTRY_STEP, error);
}

const struct event_type event_types[] = {
    {
        .name = "join",
        .subject = SUBJECT_NEW_NODES,
        .settings = {"weight", "zone", "times", "every", "capacity"},
        .clauses = {"{} joins", "{} join at once"},
        .example = "{join: 2}",
        .help = "adds a number of new nodes, or one by name",
        .apply = apply_join,
    },
    {
        .name = "leave",
        .subject = SUBJECT_LISTED_NODES,
        .flags = EVENT_REMOVES | EVENT_TAKES_EACH,
        .settings = {"count", "zone", "times", "every", "by", "key"},
        .clauses = {"{} leaves", "{} leave at once"},
        .example = "{leave: last}",
        .help = "removes nodes as planned; 'each' tries every node in turn",
        .apply = apply_leave,
    },
    {
        .name = "fail",
        .subject = SUBJECT_UP_NODES,
        .flags = EVENT_REMOVES | EVENT_CRASHES | EVENT_TAKES_EACH,
        .settings = {"count", "zone", "by", "key"},
        .clauses = {"{} fails", "{} fail at once"},
        .example = "{fail: random}",
        .help = "crashes nodes, which lose what they hold; 'each' tries every node in turn",
        .apply = apply_failure,
    },
    {
        .name = "recover",
        .subject = SUBJECT_DOWN_NODES,
        .flags = EVENT_RESTORES,
        .settings = {"count", "zone", "key"},
        .clauses = {"{} recovers", "{} recover"},
        .example = "{recover: all}",
        .help = "brings failed nodes back",
        .apply = apply_failure,
    },
    {
        .name = "flap",
        .subject = SUBJECT_UP_NODES,
        .flags = EVENT_REMOVES | EVENT_RESTORES | EVENT_DOWN_AND_UP,
        .settings = {"times", "down", "up", "count", "zone", "key"},
        .clauses = {"{} flaps", "{} flap"},
        .example = "{at: 60s, flap: first, times: 3, down: 5s, up: 10s}",
        .help = "makes nodes unreachable for a while; they keep their caches",
        .apply = apply_outage,
    },
    {
        .name = "restart",
        .subject = SUBJECT_UP_NODES,
        .flags =
            EVENT_REMOVES | EVENT_CRASHES | EVENT_RESTORES | EVENT_DOWN_AND_UP | EVENT_IN_BATCHES,
        .settings = {"batch", "identity", "every", "down", "count", "zone", "key"},
        .clauses = {"{} restarts", "{} restart in turn"},
        .example = "{at: 60s, restart: all, every: 30s, down: 10s}",
        .help = "takes nodes down a batch at a time, and brings them back with empty caches",
        .apply = apply_outage,
    },
    {
        .name = "reweight",
        .subject = SUBJECT_LISTED_NODES,
        .settings = {"weight", "count", "zone", "key"},
        .outcome = "weight",
        .clauses = {"{} gets the weight", "{} get the weight"},
        .example = "{reweight: first, weight: 2}",
        .help = "gives nodes a new weight",
        .apply = apply_reweight,
    },
    {
        .name = "rename",
        .subject = SUBJECT_LISTED_NODES,
        .settings = {"to", "zone", "key"},
        .outcome = "to",
        .clauses = {"{} becomes"},
        .example = "{rename: first, to: cache-9}",
        .help = "gives a node another identity; it keeps its data",
        .apply = apply_rename,
    },
    {
        .name = "switch",
        .subject = SUBJECT_SCHEME,
        .flags = EVENT_CHANGES_SCHEME,
        .settings = {"over"},
        .clauses = {"the scheme switches to {}"},
        .example = "{switch: vnodes}",
        .help = "changes the scheme on the same nodes",
        .apply = apply_switch,
    },
    {
        .name = "surge",
        .subject = SUBJECT_SHARE,
        .flags = EVENT_TRAFFIC_ONLY,
        .settings = {"for", "key"},
        .clauses = {"one key takes {} of the requests"},
        .example = "{at: 60s, surge: 20%, for: 2m}",
        .help = "gives one key that share of the requests",
        .apply = apply_surge,
    },
    {0},
};

const struct event_type replace_event_type = {
    .name = "change", .subject = SUBJECT_NEW_NODES, .apply = apply_replace};

static const struct event_type churn_failure_type = {.name = "fail",
                                                     .subject = SUBJECT_UP_NODES,
                                                     .flags = EVENT_REMOVES | EVENT_CRASHES,
                                                     .apply = apply_churn};
static const struct event_type churn_repair_type = {.name = "recover",
                                                    .subject = SUBJECT_DOWN_NODES,
                                                    .flags = EVENT_RESTORES,
                                                    .apply = apply_churn};

const struct event churn_failure = {&churn_failure_type, "churn", .subject = "by churn"};
const struct event churn_repair = {&churn_repair_type, "churn", .subject = "by churn"};

#define FIELD(kind, name) .type = EVENT_SETTING_##kind, .offset = offsetof(struct event, name)

const struct event_setting event_settings[] = {
    {"at", FIELD(MOMENT, at), .help = "when the event starts; needed under traffic or damping"},
    {"count", FIELD(COUNT, count), "how many nodes a word such as 'random' chooses", "1",
     .max = MAX_NODES},
    {"zone", FIELD(TEXT, zone), .help = "the zone to choose from, or that new nodes are in"},
    {"weight", FIELD(WEIGHT, weight), .help = "the nodes' new weight; 1 for a new node"},
    {"to", FIELD(TEXT, to), .help = "the node's new name"},
    {"times", FIELD(COUNT, times), "how often the event happens", "1", .max = MAX_STEPS / 2},
    {"every", FIELD(TIME, every), .help = "the time from one repeat or batch to the next"},
    {"down", FIELD(RANDOM_TIME, down),
     .help = "how long nodes are away: 5s, {min: 2s, max: 40s} or {mean: 5s}"},
    {"up", FIELD(RANDOM_TIME, up), .help = "how long they are back in between, written like down"},
    {"by", FIELD(CHOICE, by_zone), "what 'each' takes in turn", "node",
     .choices = {"node", "zone"}},
    {"batch", FIELD(COUNT, batch), "how many nodes are down at a time", "1", .max = MAX_NODES},
    {"identity", FIELD(CHOICE, new_identity),
     "new is for a node that comes back under another address", "same", .choices = {"same", "new"}},
    {"over", FIELD(MOMENT, span), "the time in which a growing share of the keys switches", "0s",
     .needs_traffic = true},
    {"for", FIELD(TIME, span), "how long it lasts", "to the end", .needs_traffic = true},
    {"key", FIELD(TEXT, key), "the key that surges, or whose owners are the target",
     .initial = "a new one; for owners, a random one"},
    {"capacity", FIELD(TEXT, capacity_text), "what each new node can take", "that of the others"},
    {0},
};
