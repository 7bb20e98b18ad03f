/* What happened in a trial and when, for the traffic and the copies of keys to follow. */
#ifndef SIM_MODEL_JOURNAL_H
#define SIM_MODEL_JOURNAL_H

#include "sim/model/target.h"

enum entry_kind {
    ENTRY_UNREACHABLE, /* the nodes stop answering */
    ENTRY_REACHABLE,   /* they answer */
    ENTRY_WIPED,       /* their caches are empty */
    ENTRY_READDRESSED, /* they no longer answer at the address that clients knew until now */
    ENTRY_STEP,        /* clients start to see them as in `states` */
    ENTRY_PLANNED,     /* the same, for a join or a leave, whose keys can be handed over first */
    ENTRY_SWITCH,      /* the same, and clients start to use the event's scheme */
    ENTRY_SURGE,       /* the event's surge starts, or else ends */
};

/* Entries are in order of time. Steps count from 1, as in the results. */
struct journal_entry {
    enum entry_kind kind;
    nanos time;
    struct selection nodes;
    const struct hs_node *states; /* one for each of the nodes */
    size_t step;
    const struct event *event; /* of a step, a surge or a crash; otherwise NULL */
};

struct journal {
    struct hs_cluster start;
    struct journal_entry *entries;
    size_t count;
    const double *capacities; /* by node, or NULL */

    /*
     * When the last change that does not recur has been made in full, and when the last of their
     * health-check timeouts runs out. Either may be past the end of the run, and is -1 for none.
     */
    nanos last_change, last_timeout;
};

static inline bool entry_is_step(const struct journal_entry *entry)
{
    return entry->kind == ENTRY_STEP || entry->kind == ENTRY_PLANNED || entry->kind == ENTRY_SWITCH;
}

/* The nodes as the steps of a journal leave them. */
struct listed_nodes {
    struct hs_node *nodes;
    size_t count;
};

/* Starts with the journal's first nodes, and with room for `most_nodes`. */
bool listed_nodes_init(struct listed_nodes *list, const struct journal *journal, size_t most_nodes,
                       struct hs_arena *memory, struct hs_error *error);
void listed_nodes_apply(struct listed_nodes *list, const struct journal_entry *step);

#endif
