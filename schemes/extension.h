/*
 * What a built-in scheme can offer beyond struct hs_scheme, whose layout is fixed because released
 * plug-ins define it. This header is not installed, so the structure can grow freely.
 *
 * To offer one, define hs_NAME_extension beside hs_NAME_scheme, and list the scheme as EXTENDED in
 * registry.c. Every member is optional.
 */
#ifndef HS_EXTENSION_H
#define HS_EXTENSION_H

#include "schemes/hash/key_type.h"
#include "schemes/replicas.h"
#include "schemes/scheme.h"

struct hs_extension {
    const char *note; /* what `hashsim schemes NAME` says below the options */

    /* What the scheme takes its keys for. Without this, they are any text. */
    enum hs_key_type (*key_type)(const struct hs_spec *spec);

    /*
     * Whether a valid spec is likely a mistake. If so, `warning` gets a sentence that is to follow
     * the scheme's name.
     */
    bool (*warns)(const struct hs_spec *spec, struct hs_error *warning);

    /*
     * Offers incremental steps. `superset` is built on a cluster whose nodes are all up, and
     * `subset` has the same spec on some of those nodes. `states` has each node's state in
     * `subset`, by its id in `superset`.
     *
     * Returns whether every key's walk in `subset` is its walk in `superset`, without the nodes
     * that are not up. If so, every end in the layout of `subset` must also be one in that of
     * `superset`.
     *
     * `subset` may not have been built, here or when the scheme is asked for its shares and theory.
     */
    bool (*keeps_candidates)(const struct hs_placement *superset, const struct hs_placement *subset,
                             const enum hs_node_state *states);

    /*
     * For a scheme with a rule of its own for a key's copies, in place of the walk. It writes
     * `copies` nodes for each hash. The first is live, and any that it lacks trail as HS_NO_NODE.
     * `prepare_replicas` may set the replicator's `state` for it.
     */
    void (*replicate)(const struct hs_replicator *replicator, const uint64_t *hashes, size_t count,
                      hs_node_id *nodes);
    bool (*prepare_replicas)(struct hs_replicator *replicator, struct hs_arena *memory,
                             struct hs_error *error);

    /* For one whose rule rounds the replicas: how many copies a key gets. 0 is an error. */
    size_t (*count_copies)(const struct hs_cluster *cluster, struct hs_replication asked,
                           struct hs_error *error);

    /* For a scheme whose functions depend on its options: the one to use, with the same `name`. */
    const struct hs_scheme *(*variant)(const struct hs_spec *spec);

    /*
     * For a spec with an attachment, in which its options select. The first gives the nodes that
     * came with it their weights, states and zones. The second is 0 if it sets no replicas.
     */
    bool (*fit_nodes)(const struct hs_spec *spec, struct hs_node *nodes, size_t count,
                      struct hs_error *error);
    size_t (*usual_replicas)(const struct hs_spec *spec);
};

/*
 * What a system's config says beyond its nodes and options, in a form that is the scheme's own. It
 * must outlive the spec and its copies. It is kept in the last of the spec's `values`, so the
 * scheme's own table must have fewer than HS_MAX_OPTIONS rows. NULL is none.
 */
void hs_spec_attach(struct hs_spec *spec, const void *attachment);
const void *hs_spec_attachment(const struct hs_spec *spec);

/*
 * hs_placement_new() in two halves. The first copies and checks the cluster, and the second builds
 * the scheme's state. A step that is tallied incrementally needs only the first.
 */
struct hs_placement *hs_placement_prepare(const struct hs_spec *spec,
                                          const struct hs_cluster *cluster,
                                          const struct hs_context *context, struct hs_error *error);
bool hs_placement_build(struct hs_placement *p, const struct hs_placement *previous,
                        struct hs_error *error);

/* Never NULL: a plug-in, or a scheme without an extension, gets one that is all zero. */
const struct hs_extension *hs_extension_of(const struct hs_scheme *scheme);

#endif
