/*
 * The options that describe a ring made from node names: how points come about, how many each node
 * gets, and which point takes a key. `ring`, `vnodes` and `bounded` share them.
 */
#ifndef HS_RING_RECIPE_H
#define HS_RING_RECIPE_H

#include "schemes/table/label.h"

#define HS_MAX_POINTS_OPTION 1e8
#define HS_POINTS_OPTION                                                                 \
    {                                                                                    \
        "points", HS_COUNT, "200", "virtual nodes (ring points) for a node of weight 1", \
            .min = 1, .max = HS_MAX_POINTS_OPTION,                                       \
            HS_DETAILS(.caption = "virtual nodes", .cheaper = HS_LOWER_IS_CHEAPER)       \
    }
#define HS_LABEL_OPTION                                                                  \
    {                                                                                    \
        "label", HS_TEXT, "{name}#{i}", "the text that is hashed for point i of a node", \
            HS_DETAILS(.holds_commas = true)                                             \
    }

/* Tables for HS_MORE_OPTIONS(): for any ring, and for one that has the option `points`. */
extern const struct hs_option hs_ring_options[];
extern const struct hs_option hs_many_points_options[];

/* Each in the order of its option's choices. */
enum hs_weighting { HS_ABSOLUTE, HS_RELATIVE, HS_RELATIVE_SINGLE, HS_RELATIVE_DOUBLE, HS_FLOOR };
enum hs_side { HS_AT_OR_AFTER, HS_AFTER, HS_AT_OR_BEFORE };
enum hs_collision { HS_NAME_WINS, HS_FIRST_WINS, HS_LAST_WINS, HS_PROBE };

struct hs_ring_recipe {
    const struct hs_hash *point_hash, *key_hash;
    struct hs_labelling labelling;
    uint64_t points; /* for a node of weight 1; 0 for one point whatever the weight */
    enum hs_weighting weighting;
    uint64_t size; /* positions are taken modulo this, unless it is 0 */
    enum hs_side side;
    enum hs_collision collision;
    bool stops_at_last; /* wrap=no */
};

/* Whether the scheme has these options. A plug-in's own option of the same name does not count. */
bool hs_is_described_ring(const struct hs_spec *spec);

/* The recipe points into the spec. An option that the scheme lacks has its default. */
struct hs_ring_recipe hs_ring_recipe_of(const struct hs_spec *spec);

/* The reverse: the shortest spec of `vnodes` for a recipe that has `points`. */
bool hs_spec_of_recipe(struct hs_spec *spec, const struct hs_ring_recipe *recipe,
                       struct hs_error *error);

/* Refuses options that do not go together. */
bool hs_ring_recipe_check(const struct hs_ring_recipe *recipe, struct hs_error *error);

/* The highest position that a point can be hashed to, and the highest that a key can. */
uint64_t hs_last_point_position(const struct hs_ring_recipe *recipe);
uint64_t hs_last_key_position(const struct hs_ring_recipe *recipe);

/* What relative weights are measured against: the nodes that are up. */
struct hs_pool {
    size_t nodes;
    double weight;
};

/* The points of a node without tokens. Under relative weights it may have none. */
size_t hs_recipe_points(const struct hs_ring_recipe *recipe, double weight, struct hs_pool pool);

/* What a node of this weight gets under absolute weights, if one of weight 1 gets `points`. */
size_t hs_points_for_weight(double points, double weight);

/* Scheme functions, and one for its extension. */
struct hs_hasher hs_ring_key_hasher(const struct hs_spec *spec);
unsigned hs_ring_traits(const struct hs_spec *spec);
bool hs_ring_warns(const struct hs_spec *spec, struct hs_error *warning);

#endif
