/* Serves requests from the nodes' caches, and counts what becomes of them. */
#ifndef SIM_TRAFFIC_SERVICE_H
#define SIM_TRAFFIC_SERVICE_H

#include "sim/measure/timeline.h"
#include "sim/traffic/caches.h"
#include "sim/traffic/expiry.h"
#include "sim/traffic/requests.h"
#include "sim/traffic/view.h"
#include "sim/traffic/window_loads.h"

struct service {
    struct routing *routing;
    struct view *view; /* the newest, with the older ones that some client still has */

    bool *reachable;    /* by node */
    nanos *readdressed; /* by node: when it last came back under another address */
    struct window_loads loads;
    struct caches caches;
    struct expiry expiry;
    hs_node_id client_cache; /* the index of the clients' cache, or HS_NO_NODE */
    struct hs_in_flight in_flight;
    uint64_t counts[COUNT_KINDS]; /* in the present window */
};

/* Free it also if this fails. */
bool service_init(struct service *service, struct routing *routing,
                  const struct hs_cluster *cluster, struct hs_arena *memory,
                  struct hs_error *error);
void service_free(struct service *service);

/*
 * Serves a block of requests, of which the first has the number `first`. A surge changes some of
 * the block's keys.
 */
bool service_serve(struct service *service, struct request_block *block, int64_t first,
                   struct hs_error *error);

/* Frees the views that no client has any more at the time of request `number`. */
void service_drop_old_views(struct service *service, int64_t number);

/* Gives what was counted in the `seconds` since the last call. */
struct window service_close_window(struct service *service, double seconds,
                                   struct busiest_nodes *busiest);

/* These three are in service_changes.c. */

/* Has clients start to learn of a new state. A `handoff` takes cached keys along. */
bool service_change(struct service *service, const struct hs_cluster *cluster, struct moment now,
                    bool handoff, struct hs_error *error);

/* The same, and they change to the event's scheme: at once, or key by key over its span. */
bool service_switch(struct service *service, const struct hs_cluster *cluster, struct moment now,
                    const struct event *event, struct hs_error *error);

/* Starts the event's surge, or ends it. */
bool service_toggle_surge(struct service *service, const struct event *event,
                          struct hs_error *error);

#endif
