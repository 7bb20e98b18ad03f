/* Takes each request from its client to a node and to that node's cache. */
#include "sim/traffic/service.h"

#include <string.h>

enum { FAR_AHEAD = 16, NEAR_AHEAD = 8 };

struct request {
    uint64_t key, hash;
    struct variate variate;
    bool is_write;
    struct view *view;           /* its client's */
    const struct view *key_view; /* that view or its outgoing one, whichever the key follows */
    hs_node_id owner;            /* there; the hash is by that view's function too */
};

bool service_init(struct service *service, struct routing *routing,
                  const struct hs_cluster *cluster, struct hs_arena *memory, struct hs_error *error)
{
    const struct traffic *traffic = routing->cell->traffic;
    const size_t nodes = routing->setup->context.most_nodes;
    *service = (struct service){
        .routing = routing,
        .view = view_new(routing, &(struct schemes_in_use){.spec = &routing->cell->spec}, cluster,
                         NULL, error),
        .readdressed = hs_arena_alloc(memory, nodes, sizeof *service->readdressed, error),
        .reachable = hs_arena_alloc(memory, nodes, sizeof *service->reachable, error),
        .client_cache = traffic->client_cache > 0 ? (hs_node_id)nodes : HS_NO_NODE,
        .expiry = expiry_new(traffic, &routing->setup->weights),
    };
    const struct cache_options options = {
        .node_count = nodes,
        .node_room = traffic->cache,
        .client_room = traffic->client_cache,
        .sized_keys = traffic->sized_by_key ? routing->cell->keys : NULL,
        .expires = traffic->ttl > 0,
    };
    const size_t loaded =
        routing->cell->by.column ? count_most_groups(routing->cell, nodes) : nodes;
    if (!service->view || !service->reachable || !service->readdressed ||
        !window_loads_init(&service->loads, service->view->sized, loaded, memory, error) ||
        !caches_init(&service->caches, options, error) ||
        !hs_in_flight_init(&service->in_flight, traffic->concurrency, nodes, memory, error))
        return false;

    for (size_t node = 0; node < cluster->count; node++)
        service->reachable[node] = cluster->nodes[node].state == HS_UP;
    return true;
}

void service_free(struct service *service)
{
    view_free(service->view);
    caches_free(&service->caches);
}

/* A client whose view is older than the node's address still sends to the former one. */
static inline bool answers(const struct service *service, const struct view *view, hs_node_id node)
{
    return service->reachable[node] &&
           (view == service->view || view->since.time >= service->readdressed[node]);
}

/* Counts the request against the node or its group, and says whether the node answers. */
static inline bool send_to(struct service *service, struct view *view, hs_node_id node)
{
    if (node == HS_NO_NODE)
        return false;
    const hs_node_id counted = view->group_of ? view->group_of[node] : node;
    window_loads_count(&service->loads, counted);
    view->sent++;
    if (answers(service, view, node))
        return true;
    service->loads.nodes[counted].failed++;
    return false;
}

static inline void count_failure(struct service *service, bool is_write)
{
    service->counts[COUNT_FAILED]++;
    service->counts[COUNT_FAILED_WRITES] += is_write;
}

static inline void count_read(struct service *service, enum cache_result found)
{
    service->counts[COUNT_HITS] += found != CACHE_MISS;
    service->counts[COUNT_MISSES] += found == CACHE_MISS;
    service->counts[COUNT_STALE] += found == CACHE_STALE_HIT;
}

static struct cached_value write_to_node(struct service *service, hs_node_id node, uint64_t key)
{
    const struct cached_value value = {.expires = service->caches.now + service->expiry.ttl};
    service->counts[COUNT_WRITES]++;
    caches_mark_stale(&service->caches, key);
    cache_put(&service->caches, node, key, value);
    return value;
}

static struct cached_value read_from_node(struct service *service, hs_node_id node, uint64_t key)
{
    struct cached_value value = {0};
    const enum cache_result found = cache_get(&service->caches, node, key, &value);
    if (found == CACHE_MISS) {
        value.expires = expiry_after_miss(&service->expiry, key, service->caches.now);
        cache_put(&service->caches, node, key, value);
    }
    count_read(service, found);
    return value;
}

/* Reads or writes the key on a node that answers. Returns the value that the client now has. */
static inline struct cached_value ask_node(struct service *service, hs_node_id node, uint64_t key,
                                           bool is_write)
{
    if (is_write)
        return write_to_node(service, node, key);
    if (!caches_are_simple(&service->caches))
        return read_from_node(service, node, key);
    const enum cache_result found = cache_fetch(&service->caches, node, key);
    count_read(service, found);
    return (struct cached_value){.stale = found == CACHE_STALE_HIT};
}

/* Where down nodes stay in the list, a request goes to the first replica that answers, if any. */
static hs_node_id first_to_answer(const struct service *service, const struct view *view,
                                  const hs_node_id *replicas, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (answers(service, view, replicas[i]))
            return replicas[i];
    return replicas[0];
}

/*
 * Picks the node that a request goes to from those that hold its key, or HS_NO_NODE if none does.
 * Hot copies, held replicas and load bounds can each lead away from the owner.
 */
static hs_node_id choose_node(struct service *service, const struct request *request,
                              const hs_node_id *holders, size_t count)
{
    const struct view *view = request->key_view;
    if (count == 0)
        return HS_NO_NODE;
    hs_node_id node = request->owner;
    if (routing_hot_index(service->routing, request->key) != NOT_HOT)
        node = holders[request->is_write ? 0 : request->variate.copy * count >> 16];
    else if (count > 1 && service->routing->cell->on_failure == ON_FAILURE_HOLD)
        node = first_to_answer(service, request->view, holders, count);
    else if (view->spill_count > 0)
        node = view_spill_node(view, request->key, node, request->variate.copy);
    return view->admission.placement
               ? hs_admit(&view->admission, &service->in_flight, request->hash, node)
               : node;
}

static bool hits_client_cache(struct service *service, const struct request *request)
{
    if (service->client_cache == HS_NO_NODE || request->is_write)
        return false;
    struct cached_value value;
    const enum cache_result found =
        cache_get(&service->caches, service->client_cache, request->key, &value);
    if (found == CACHE_MISS)
        return false;
    count_read(service, found);
    service->counts[COUNT_CLIENT_HITS]++;
    return true;
}

/*
 * Serves a routed request. A write reaches all the key's holders, and a read is also copied to its
 * replicas, so that they stay warm. Every copy of a value expires with the original.
 */
static void serve(struct service *service, const struct request *request)
{
    hs_node_id holders[HS_MAX_REPLICAS];
    const size_t count = view_holders(request->key_view, service->routing, request->key,
                                      request->hash, request->owner, holders);
    const hs_node_id node = choose_node(service, request, holders, count);
    if (!send_to(service, request->view, node)) {
        count_failure(service, request->is_write);
        return;
    }
    const struct cached_value value = ask_node(service, node, request->key, request->is_write);
    if (request->is_write || routing_hot_index(service->routing, request->key) == NOT_HOT)
        for (size_t i = 0; count > 1 && i < count; i++)
            if (holders[i] != node && answers(service, request->view, holders[i]))
                cache_put(&service->caches, holders[i], request->key, value);
    if (service->client_cache != HS_NO_NODE)
        cache_put(&service->caches, service->client_cache, request->key, value);
}

static bool is_spreading(const struct service *service, const struct view *view, int64_t number,
                         double lateness)
{
    return is_still_spreading(service->routing->cell->traffic, view->since, number, lateness);
}

static void route_by(struct request *request, const struct view *key_view,
                     const struct routing *routing)
{
    if (key_view != request->key_view)
        view_owners(key_view, routing, &request->key, 1, &request->hash, &request->owner);
    request->key_view = key_view;
}

/*
 * Takes a request that the newest view has routed, and routes it as its own client would. That
 * client may still have an older view, or the outgoing scheme. If the node differs from the one
 * that an up-to-date client would choose, the request counts as misrouted.
 */
static void route_as_client(struct service *service, struct request *request, int64_t number)
{
    if (!service->view->older && !service->view->outgoing)
        return;
    const double lateness = (request->variate.client + 0.5) / (UINT16_MAX + 1);
    const struct routing *routing = service->routing;
    route_by(request, view_for_key(service->view, routing, request->key, number, 0), routing);
    const hs_node_id current_owner = request->owner;
    while (request->view->older && is_spreading(service, request->view, number, lateness))
        request->view = request->view->older;
    route_by(request, view_for_key(request->view, routing, request->key, number, lateness),
             routing);
    service->counts[COUNT_MISROUTED] += request->owner != current_owner;
}

/* Serves a request in the general case, where is_plain() does not hold. */
static void serve_in_full(struct service *service, struct request *request, int64_t number)
{
    if (hits_client_cache(service, request))
        return;
    if (service->view->older || service->view->outgoing)
        route_as_client(service, request, number);
    serve(service, request);
}

/* Adds what the views older than `view` have sent in this window to the nodes' fair shares. */
static void settle_older_views(struct service *service, struct view *view)
{
    for (view = view->older; view; view = view->older) {
        window_loads_settle(&service->loads, view->sized, view->sent);
        view->sent = 0;
    }
}

/* The newest view that has a placement is always kept, since the next one is built from it. */
void service_drop_old_views(struct service *service, int64_t number)
{
    struct view *view = service->view;
    view_finish_switch(view, service->routing->cell->traffic, number);
    while (view->older && (!view->placement || is_spreading(service, view, number, 1)))
        view = view->older;
    settle_older_views(service, view);
    view_free(view->older);
    view->older = NULL;
}

/* Whether every request goes to its key's owner in the newest view, and nowhere else. */
static bool is_plain(const struct service *service)
{
    const struct view *view = service->view;
    return !view->older && !view->outgoing && !view->admission.placement &&
           view->spill_count == 0 && view->replicator.copies <= 1 &&
           service->routing->hot.count == 0 && service->client_cache == HS_NO_NODE;
}

/* It must be inlined at once, for the same reason as caches_prefetch(). */
__attribute__((always_inline)) static inline void
prefetch_ahead(const struct service *service, const struct request_block *block, size_t i)
{
    if (i + FAR_AHEAD < block->count)
        caches_prefetch(&service->caches, block->keys[i + FAR_AHEAD], block->keys[i + NEAR_AHEAD]);
}

/* The usual case has a loop of its own, so that it pays nothing for the others. */
static void serve_simple_block(struct service *service, const struct request_block *block,
                               const hs_node_id *owners)
{
    for (size_t i = 0; i < block->count; i++) {
        prefetch_ahead(service, block, i);
        if (!send_to(service, service->view, owners[i]))
            count_failure(service, block->writes[i]);
        else if (block->writes[i])
            write_to_node(service, owners[i], block->keys[i]);
        else
            count_read(service, cache_fetch(&service->caches, owners[i], block->keys[i]));
    }
}

static void serve_block(struct service *service, const struct request_block *block, int64_t first,
                        const uint64_t *hashes, const hs_node_id *owners)
{
    const bool plain = is_plain(service);
    for (size_t i = 0; i < block->count; i++) {
        const int64_t number = first + (int64_t)i;
        const bool is_write = block->writes[i];
        prefetch_ahead(service, block, i);
        if (service->expiry.ttl > 0)
            service->caches.now = expiry_now(&service->expiry, number);
        if (!plain) {
            struct request request = {block->keys[i], hashes[i],     block->variates[i], is_write,
                                      service->view,  service->view, owners[i]};
            serve_in_full(service, &request, number);
        } else if (send_to(service, service->view, owners[i])) {
            ask_node(service, owners[i], block->keys[i], is_write);
        } else {
            count_failure(service, is_write);
        }
    }
}

bool service_serve(struct service *service, struct request_block *block, int64_t first,
                   struct hs_error *error)
{
    const struct routing *routing = service->routing;
    const size_t count = block->count;
    const size_t stores = 2 + routing->cell->replication.replicas + routing->hot.copies;
    if (!caches_reserve(&service->caches, count * stores, error))
        return false;
    service_drop_old_views(service, first);

    uint64_t hashes[HS_BLOCK];
    hs_node_id owners[HS_BLOCK];
    service->counts[COUNT_SURGE] += surges_divert(&routing->surges, first, count, block->keys);
    view_owners(service->view, routing, block->keys, count, hashes, owners);

    if (is_plain(service) && caches_are_simple(&service->caches))
        serve_simple_block(service, block, owners);
    else
        serve_block(service, block, first, hashes, owners);
    service->counts[COUNT_REQUESTS] += count;
    return true;
}

struct window service_close_window(struct service *service, double seconds,
                                   struct busiest_nodes *busiest)
{
    const struct hs_placement *p = service->view->sized;
    struct window window = {.live = p ? p->live_count : 0, .seconds = seconds};
    memcpy(window.counts, service->counts, sizeof window.counts);
    memset(service->counts, 0, sizeof service->counts);

    settle_older_views(service, service->view);
    *busiest = window_loads_close(&service->loads, p, seconds);
    window.peak = busiest->by[LOAD_VS_SHARE].value;
    service->view->sent = 0;
    return window;
}
