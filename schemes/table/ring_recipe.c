/* The table of ring options, and what follows from their values alone. */
#include "schemes/table/ring_recipe.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "schemes/base/number.h"
#include "schemes/hash/catalog.h"
#include "schemes/hash/digest.h"
#include "schemes/table/ring.h"

const struct hs_option hs_ring_options[] = {
    {"key_hash", HS_CHOICE, "", "the hash for keys, if it differs from that for points",
     .choices = hs_hash_names},
    {"first", HS_COUNT, "0", "the index i of a node's first label", .min = 0, .max = UINT32_MAX},
    {"size", HS_COUNT, "", "positions are taken modulo this", .min = 2, .max = 0x1p63},
    {"side", HS_CHOICE, "at-or-after", "where a key's point lies",
     HS_CHOICES("at-or-after", "after", "at-or-before")},
    {"collision", HS_CHOICE, "name", "who has a point that two nodes share",
     HS_CHOICES("name", "first", "last", "probe")},
    {0},
};

const struct hs_option hs_many_points_options[] = {
    {"per_label", HS_COUNT, "1", "points that are cut from the digest of one label", .min = 1,
     .max = HS_LONGEST_DIGEST / 2.0},
    {"weights", HS_CHOICE, "absolute", "whether a weight counts as it is, or against the mean",
     HS_CHOICES("absolute", "relative", "relative-single", "relative-double", "floor")},
    {"wrap", HS_CHOICE, "yes", "whether a key beyond the last point goes to the first",
     HS_CHOICES("yes", "no")},
    HS_MORE_OPTIONS(hs_ring_options),
};

/*
 * An option's value as a number. If the scheme lacks the option or it has its default, this returns
 * `otherwise` without parsing anything, since it is called at every step.
 */
static uint64_t number_or(const struct hs_spec *spec, const char *option, uint64_t otherwise)
{
    const struct hs_option *row = hs_option_find(spec->scheme, option);
    const char *text = row ? hs_spec_text(spec, option) : NULL;
    if (!row || text == row->initial)
        return otherwise;
    if (row->type == HS_CHOICE)
        return (uint64_t)hs_spec_number(spec, option);
    /* From the text, since a double would round a size such as 2^63 - 1. */
    uint64_t count = 0;
    return hs_read_count(option, text, 0, UINT64_MAX, &count, NULL) ? count : otherwise;
}

bool hs_is_described_ring(const struct hs_spec *spec)
{
    return spec->scheme->key_hasher == hs_ring_key_hasher;
}

struct hs_hasher hs_ring_key_hasher(const struct hs_spec *spec)
{
    const char *name = hs_spec_text(spec, "key_hash");
    return (struct hs_hasher){.hash = hs_hash_find(*name ? name : hs_spec_text(spec, "hash"))};
}

struct hs_ring_recipe hs_ring_recipe_of(const struct hs_spec *spec)
{
    const char *label = hs_spec_text(spec, "label");
    const uint64_t points = number_or(spec, "points", 0);
    return (struct hs_ring_recipe){
        .point_hash = hs_hash_find(hs_spec_text(spec, "hash")),
        .key_hash = hs_ring_key_hasher(spec).hash,
        .labelling = {*label || points > 0 ? label : "{name}", number_or(spec, "first", 0),
                      number_or(spec, "per_label", 1)},
        .points = points,
        .weighting = (enum hs_weighting)number_or(spec, "weights", HS_ABSOLUTE),
        .size = number_or(spec, "size", 0),
        .side = (enum hs_side)number_or(spec, "side", HS_AT_OR_AFTER),
        .collision = (enum hs_collision)number_or(spec, "collision", HS_NAME_WINS),
        .stops_at_last = number_or(spec, "wrap", 0) != 0,
    };
}

static bool set_text(struct hs_spec *spec, const char *option, const char *value,
                     struct hs_error *error)
{
    return hs_spec_is(spec, option, value) || hs_spec_set(spec, option, value, error);
}

static bool set_number(struct hs_spec *spec, const char *option, uint64_t value,
                       struct hs_error *error)
{
    const struct hs_option *row = hs_option_find(spec->scheme, option);
    char digits[HS_DECIMAL_DIGITS + 1];
    snprintf(digits, sizeof digits, "%" PRIu64, value);
    return set_text(spec, option, row->type == HS_CHOICE ? row->choices[value] : digits, error);
}

bool hs_spec_of_recipe(struct hs_spec *spec, const struct hs_ring_recipe *recipe,
                       struct hs_error *error)
{
    return hs_spec_parse(spec, "vnodes", NULL, error) &&
           set_text(spec, "hash", recipe->point_hash->name, error) &&
           (recipe->key_hash == recipe->point_hash ||
            set_text(spec, "key_hash", recipe->key_hash->name, error)) &&
           set_number(spec, "points", recipe->points, error) &&
           set_number(spec, "per_label", recipe->labelling.per_label, error) &&
           set_number(spec, "first", recipe->labelling.first, error) &&
           set_number(spec, "weights", recipe->weighting, error) &&
           (recipe->size == 0 || set_number(spec, "size", recipe->size, error)) &&
           set_number(spec, "side", recipe->side, error) &&
           set_number(spec, "collision", recipe->collision, error) &&
           set_text(spec, "label", recipe->labelling.pattern, error);
}

static bool check_per_label(const struct hs_ring_recipe *recipe, struct hs_error *error)
{
    const size_t wanted = recipe->labelling.per_label;
    const struct hs_digest_part *part = hs_digest_part_of(recipe->point_hash);
    if (wanted == 1)
        return true;
    if (!part)
        return hs_reject(error,
                         "per_label cuts points from a digest, which %s is not; use a hash such "
                         "as md5.le32",
                         recipe->point_hash->name);
    return wanted <= hs_digest_parts_left(part) ||
           hs_reject(error,
                     "per_label is %zu at most with hash=%s, whose parts have %u bytes of the "
                     "digest's %zu; name a narrower or earlier part, such as md5.le32",
                     hs_digest_parts_left(part), part->hash.name, part->size,
                     hs_digest_size(part->digest));
}

bool hs_ring_recipe_check(const struct hs_ring_recipe *recipe, struct hs_error *error)
{
    if (recipe->size == 0 && recipe->point_hash->max != recipe->key_hash->max)
        return hs_reject(error,
                         "hash=%s has %u bits and key_hash=%s has %u, so points and keys would "
                         "lie on different rings; give size, or name a part such as md5.be32",
                         recipe->point_hash->name, hs_hash_bits(recipe->point_hash),
                         recipe->key_hash->name, hs_hash_bits(recipe->key_hash));
    if (recipe->stops_at_last && (recipe->side != HS_AT_OR_AFTER || recipe->collision == HS_PROBE))
        return hs_reject(error, "wrap=no needs side=at-or-after, and a collision other than probe");
    return hs_label_check(recipe->labelling.pattern, error) && check_per_label(recipe, error);
}

static uint64_t last_position(const struct hs_hash *hash, uint64_t size)
{
    return size > 0 && size - 1 < hash->max ? size - 1 : hash->max;
}

uint64_t hs_last_point_position(const struct hs_ring_recipe *recipe)
{
    return last_position(recipe->point_hash, recipe->size);
}

uint64_t hs_last_key_position(const struct hs_ring_recipe *recipe)
{
    return last_position(recipe->key_hash, recipe->size);
}

/* Halves round up, also those that binary fractions just miss, as 0.145 * 100. */
size_t hs_points_for_weight(double points, double weight)
{
    const double rounded = floor(hs_snap_to_whole(points * weight + 0.5));
    return (size_t)fmin(fmax(rounded, 1), HS_MAX_RING_POINTS + 1);
}

static bool is_whole(double weight)
{
    return weight == floor(weight) && weight <= 0x1p53;
}

/*
 * floor(points / per_label x nodes x weight / total weight). Whole weights are counted in integers.
 * Others stand for the decimals that the user wrote, so their rounding error is forgiven.
 */
static double exact_labels(const struct hs_ring_recipe *recipe, double weight, struct hs_pool pool)
{
    const uint64_t all_points = recipe->points * pool.nodes;
    const size_t per_label = recipe->labelling.per_label;
    if (!is_whole(weight) || !is_whole(pool.weight))
        return floor(
            hs_snap_to_whole((double)all_points * (weight / pool.weight) / (double)per_label));
    const uint128 labels =
        (uint128)all_points * (uint64_t)weight / ((uint128)per_label * (uint64_t)pool.weight);
    return (double)labels;
}

/*
 * A node's labels under relative weights. The inexact variants round after each operation, in the
 * same order as libmemcached and npm's hashring do.
 */
static double relative_labels(const struct hs_ring_recipe *recipe, double weight,
                              struct hs_pool pool)
{
    const double points = (double)recipe->points;
    const double per_label = (double)recipe->labelling.per_label;
    if (recipe->weighting == HS_RELATIVE_DOUBLE)
        return floor(weight / pool.weight * (points / per_label) * (double)pool.nodes);
    if (recipe->weighting == HS_RELATIVE)
        return exact_labels(recipe, weight, pool);
    const float share = (float)weight / (float)pool.weight;
    return floorf(share * (float)points / (float)per_label * (float)pool.nodes);
}

size_t hs_recipe_points(const struct hs_ring_recipe *recipe, double weight, struct hs_pool pool)
{
    if (recipe->weighting == HS_ABSOLUTE)
        return hs_points_for_weight((double)recipe->points, weight);
    if (recipe->weighting == HS_FLOOR)
        return (size_t)fmin((double)recipe->points * fmax(weight, 1), HS_MAX_RING_POINTS + 1);
    const double labels = fmin(relative_labels(recipe, weight, pool), HS_MAX_RING_POINTS + 1);
    return (size_t)labels * recipe->labelling.per_label;
}

/*
 * Relative weights change the points of every node with the pool, and probing shifts some. Without
 * wrapping, even a node that is down decides who has the end of the ring.
 */
unsigned hs_ring_traits(const struct hs_spec *spec)
{
    const uint64_t collision = number_or(spec, "collision", HS_NAME_WINS);
    const uint64_t weighting = number_or(spec, "weights", HS_ABSOLUTE);
    const bool points_stay = (weighting == HS_ABSOLUTE || weighting == HS_FLOOR) &&
                             collision != HS_PROBE && number_or(spec, "wrap", 0) == 0;
    return (points_stay ? HS_MINIMAL : 0) | (collision == HS_NAME_WINS ? HS_ORDER_FREE : 0);
}

/* A label that ends in ",word=value" has most likely swallowed a misspelt option. */
bool hs_ring_warns(const struct hs_spec *spec, struct hs_error *warning)
{
    const char *label = hs_spec_text(spec, "label");
    const char *last_field = strrchr(label, '}');
    const char *comma = last_field ? strchr(last_field, ',') : NULL;
    if (!comma || !strchr(comma, '='))
        return false;
    hs_error_set(warning, HS_ERROR_INPUT,
                 "takes '%s' as part of its label, since that is no option; if you mean it, "
                 "write the comma as {x2c}",
                 comma);
    return true;
}
