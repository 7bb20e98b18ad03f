/*
 * Events as an experiment states them, and the rows that say what each kind of event is.
 * The rows themselves are in event_table.c. Other code goes by a row's fields, never by its name.
 */
#ifndef SIM_MODEL_EVENT_H
#define SIM_MODEL_EVENT_H

#include "schemes/spec.h"
#include "sim/model/membership.h"
#include "sim/model/random_time.h"

enum { MAX_STEPS = 1000000, MAX_EVENT_SETTINGS = 8 };

struct change;
struct cluster_state;

/* What follows an event's name, as "last" does in {leave: last}. */
enum event_subject {
    SUBJECT_NEW_NODES,    /* a number of nodes to generate, or one name */
    SUBJECT_UP_NODES,     /* a name or a word such as "random", among the nodes that are up */
    SUBJECT_DOWN_NODES,   /* the same, among those that are down */
    SUBJECT_LISTED_NODES, /* as for nodes that are up, but one that is named may be down */
    SUBJECT_SCHEME,
    SUBJECT_SHARE, /* of the requests */
};

enum event_flag {
    EVENT_REMOVES = 1 << 0,        /* its nodes stop taking keys */
    EVENT_CRASHES = 1 << 1,        /* and lose what they hold, with no time to hand it over */
    EVENT_RESTORES = 1 << 2,       /* nodes that were down come back */
    EVENT_DOWN_AND_UP = 1 << 3,    /* each round is two steps, `down` apart */
    EVENT_IN_BATCHES = 1 << 4,     /* each round takes the next `batch` of its nodes */
    EVENT_TAKES_EACH = 1 << 5,     /* its target can be "each" */
    EVENT_CHANGES_SCHEME = 1 << 6, /* the nodes stay, and keys are placed another way */
    EVENT_TRAFFIC_ONLY = 1 << 7,   /* it changes the requests alone, for `span`, and is no step */
};

/* One kind of event: a row of the table. */
struct event_type {
    const char *name;
    enum event_subject subject;
    unsigned flags;
    const char *settings[MAX_EVENT_SETTINGS]; /* those that it takes besides `at` */
    const char *outcome; /* a setting that it must have, and that its label ends with; or NULL */
    const char *example, *help;

    /* For an answer's scenario, of one node and of several. "{}" stands for the subject. */
    const char *clauses[2];

    /*
     * Carries out one change. The scheduler has chosen the change's nodes, unless they are new.
     * If clients see the change at once, this calls cluster_state_publish().
     */
    bool (*apply)(struct cluster_state *cluster, struct change *change, struct hs_error *error);
};

/* The events that experiments can name. Ends with a row that has no name. */
extern const struct event_type event_types[];

/* A whole new list of nodes, and perhaps a new scheme: what `diff` compares. */
extern const struct event_type replace_event_type;

/* One event of an experiment. A setting that is not given is zero, unless it has a default. */
struct event {
    const struct event_type *type;
    const char *origin;  /* where it was written, for messages */
    const char *subject; /* as written; NULL to join `count` generated nodes */
    const char *outcome; /* the value of the type's `outcome` setting, as text */
    bool each; /* whether it tries the loss of each node in turn, and leaves the cluster as it is */

    nanos at, every;
    nanos span; /* for how long it goes on after `at` */
    struct random_time down, up;
    uint64_t count, times, batch;
    double weight;
    const char *capacity_text;
    double capacity;  /* of the nodes that join, in the unit of the others; 0 if not given */
    const char *zone; /* of the nodes that join, or of those to choose from */
    const char *to;
    bool by_zone, new_identity;

    double share;        /* of the requests that a surge gives to `key` */
    const char *key;     /* NULL for a new key, or for the owners of a random one */
    uint64_t key_number; /* among the cell's keys; new keys are numbered on from those */
    size_t copies;       /* of each key, and so how many owners to expect */

    const struct hs_spec *spec;   /* the scheme from now on; NULL keeps it */
    const struct node_set *nodes; /* the new list, or the first list as that scheme takes it */
};

/* The failures and repairs that churn makes. */
extern const struct event churn_failure, churn_repair;

enum event_setting_type {
    EVENT_SETTING_COUNT,       /* uint64_t, from 1 to `max` */
    EVENT_SETTING_WEIGHT,      /* double */
    EVENT_SETTING_TEXT,        /* const char * */
    EVENT_SETTING_CHOICE,      /* bool: whether it is the second of two `choices` */
    EVENT_SETTING_MOMENT,      /* nanos, from 0 */
    EVENT_SETTING_TIME,        /* nanos, above 0 */
    EVENT_SETTING_RANDOM_TIME, /* struct random_time */
};

/* One setting that events can take: a row of the table. */
struct event_setting {
    const char *name;
    enum event_setting_type type;
    bool needs_traffic;
    size_t offset; /* of its value in struct event */
    const char *help;
    const char *initial; /* the default, for the help; NULL for none */
    uint64_t max;
    const char *choices[3];
};

/* Ends with a row that has no name. */
extern const struct event_setting event_settings[];

struct timing {
    bool timed; /* whether events have times; if not, they just come in order */
    bool has_traffic;
    nanos end;        /* of the traffic or the duration; if it is 0, a node must always be up */
    nanos damping;    /* how long a node must be away before clients drop it */
    nanos mtbf, mttr; /* of each node under churn; 0 for none */
};

/* All that can happen to a cluster. */
struct scenario {
    const struct event *events;
    size_t event_count;
    size_t step_count; /* that the events make in a trial; an estimate if their times are random */
    size_t new_key_count; /* that surges add to the cell's keys */
    bool has_what_ifs;    /* whether any of them is an `each` */
    struct timing timing;
};

static inline bool event_has(const struct event *event, unsigned flags)
{
    return (event->type->flags & flags) != 0;
}

/* NULL if no event that experiments can name has the name in the first `length` bytes. */
const struct event_type *find_event_type(const char *name, size_t length);

bool event_type_takes(const struct event_type *type, const char *setting);

/* Whether any of the scenario's events has any of the flags. */
bool scenario_has(const struct scenario *scenario, unsigned flags);

/* Whether any of its times are drawn anew in each trial. */
bool has_random_times(const struct event *event);

/* Whether it affects some requests and not others, by chance: a surge, or a gradual switch. */
bool picks_requests(const struct event *event);

/* Whether it makes up names for nodes. Those differ from trial to trial. */
bool generates_names(const struct event *event);

/*
 * Refuses an event that cannot finish this many rounds before the end of the run, if it has one.
 * Random times count at their shortest.
 */
bool check_event_ends(const struct event *event, uint64_t rounds, const struct timing *timing,
                      struct hs_error *error);

/* How many steps churn makes on average, or a little more. */
double expected_churn(const struct scenario *scenario, const struct node_set *start);

/*
 * A bound on the nodes that the membership will ever have had, those that left included. Schemes
 * take their default capacity from it. An event's own list counts in full, as if all of it were
 * new, so that a switch gets the same capacity as the change that `diff` makes.
 */
size_t count_most_nodes(const struct scenario *scenario, const struct node_set *start);

#endif
