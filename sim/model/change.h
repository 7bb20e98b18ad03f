/*
 * A change is one thing that an event does at one time. A flap that happens three times, for
 * example, makes six changes: down and up in each round.
 */
#ifndef SIM_MODEL_CHANGE_H
#define SIM_MODEL_CHANGE_H

#include "sim/model/target.h"

struct change {
    const struct event *event; /* NULL at step 0 */
    nanos time;                /* of the event, which clients may act on only later */
    struct selection nodes;
    bool returning; /* whether it is the second half of an EVENT_DOWN_AND_UP round */
    bool what_if;   /* whether it is only tried, and undone before the next change */
    bool recurs;    /* whether it is one of many at random times, which any end may cut short */
    bool is_step;   /* whether clients have acted on it, so that keys are placed anew */
    const char *planned;  /* as written, the same in every trial: "fail random" */
    const char *happened; /* with the nodes' labels: "fail node-7" */
};

/* Whether the change takes its nodes away, and whether they also lose what they hold. */
bool is_loss(const struct change *change);
bool is_crash(const struct change *change);

/* Sets `planned` and `happened` from the other fields. They live in the membership's memory. */
bool describe_change(struct change *change, const struct membership *membership,
                     struct hs_error *error);

#endif
