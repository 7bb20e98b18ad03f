/* Tries specs on the sample with real placements, and ranks them. */
#include "sim/advise/identify/identify.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "schemes/hash/catalog.h"
#include "schemes/hash/digest.h"
#include "schemes/libraries.h"
#include "schemes/registry.h"
#include "schemes/table/ring_recipe.h"
#include "sim/advise/identify/ring_search.h"
#include "sim/base/array.h"
#include "sim/base/dictionary.h"
#include "sim/base/parallel.h"
#include "sim/base/span.h"
#include "sim/run/locate.h"

enum {
    FIRST_KEYS = 2000, /* of a larger sample; only the best specs are tried on the rest */
    FINALISTS = 100,
    GUESSES_VARIED = 4, /* guesses whose neighbours are tried, if none matches every row */
    NEARBY_POINTS = 3,
    MOST_ROUTING_SHARDS = 1024,
    THOROUGH_NODES = 200, /* and fewer: a search that fails may be repeated with full-sized rings */
};

enum { MOST_VARIANTS = 5000 }; /* of one scheme */

struct lister {
    struct dictionary *specs;
    bool some_node_is_down;
    uint32_t last; /* the count of specs at which this scheme's variants stop */
    struct hs_error *error;
};

/* Other choices change no placement here, or are left to the search of rings. */
static bool is_varied(const struct lister *l, const struct hs_scheme *scheme,
                      const struct hs_option *option)
{
    const struct hs_key name = span_of(option->name);
    if (option->type != HS_CHOICE || hs_option_find(scheme, "per_label"))
        return false;
    return span_is(name, "removal") ? l->some_node_is_down
                                    : !span_is_among(name, "key_hash collision tie encoding");
}

/* NULL past the last. The parts of digests are only for the schemes that users write themselves. */
static const char *choice_at(const struct hs_scheme *scheme, const struct hs_option *option,
                             size_t index)
{
    if (option->choices != hs_hash_names)
        return option->choices[index];
    if (!hs_option_find(scheme, "sign") && !hs_option_find(scheme, "side"))
        return hs_hash_functions[index];
    const struct hs_hash *hash = hs_hash_at(index);
    return hash ? hash->name : NULL;
}

/* Adds the spec with every combination of values for the options from `from` on. */
static bool list_variants(struct lister *l, const struct hs_spec *spec, size_t from)
{
    const struct hs_option *option = hs_option_at(spec->scheme, from);
    if (!option)
        return dictionary_add_text(l->specs, spec->text, &(uint32_t){0}, l->error);
    if (!list_variants(l, spec, from + 1))
        return false;
    if (!is_varied(l, spec->scheme, option))
        return true;
    const char *choice = NULL;
    for (size_t i = 0; l->specs->count < l->last && (choice = choice_at(spec->scheme, option, i));
         i++) {
        struct hs_spec variant = *spec;
        if (!hs_spec_is(spec, option->name, choice) &&
            hs_spec_set(&variant, option->name, choice, NULL) &&
            !list_variants(l, &variant, from + 1))
            return false;
    }
    return true;
}

static bool list_scheme(struct lister *l, const struct hs_scheme *scheme)
{
    struct hs_spec spec;
    l->last = l->specs->count + MOST_VARIANTS;
    return hs_spec_init(&spec, scheme, l->error) && list_variants(l, &spec, 0);
}

/* Adds each built-in scheme, library and plug-in, and each with the values of its choices. */
static bool list_named_specs(struct dictionary *specs, const struct hs_scheme *const *plugins,
                             bool some_node_is_down, struct hs_error *error)
{
    struct lister lister = {specs, some_node_is_down, .error = error};
    bool ok = true;
    for (size_t i = 0; ok && hs_scheme_at(i); i++)
        ok = hs_scheme_among(hs_scheme_at(i)->name, plugins) ||
             list_scheme(&lister, hs_scheme_at(i));
    for (size_t i = 0; ok && hs_library_at(i); i++)
        ok = dictionary_add_text(specs, hs_library_at(i)->name, &(uint32_t){0}, error);
    for (; ok && plugins && *plugins; plugins++)
        ok = list_scheme(&lister, *plugins);
    return ok;
}

static bool list_counted(struct dictionary *specs, const char *name, const char *option,
                         uint64_t value, struct hs_error *error)
{
    char text[HS_VALUE_SIZE];
    snprintf(text, sizeof text, "%s:%s=%" PRIu64, name, option, value);
    return dictionary_add_text(specs, text, &(uint32_t){0}, error);
}

/* An index that was split or shrunk, or made with a setting, has other than the usual count. */
static bool list_routing_shards(struct dictionary *specs, size_t shards, struct hs_error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && hs_scheme_at(i); i++)
        for (size_t count = shards; ok && count <= MOST_ROUTING_SHARDS &&
                                    hs_option_find(hs_scheme_at(i), "routing_shards");
             count += shards)
            ok = list_counted(specs, hs_scheme_at(i)->name, "routing_shards", count, error);
    return ok;
}

/* Adds each library's ring with about as many points, for the rules that the search leaves out. */
static bool list_libraries_near(struct dictionary *specs, const struct hs_ring_recipe *guess,
                                const struct node_set *nodes, struct hs_error *error)
{
    struct hs_pool pool = {nodes->count, 0};
    for (size_t i = 0; i < nodes->count; i++)
        pool.weight += nodes->nodes[i].weight;
    /* For a node of weight 1, unless the weights are so small that this would be a huge ring. */
    const uint64_t points =
        pool.weight >= (double)pool.nodes ? hs_recipe_points(guess, 1, pool) : guess->points;
    bool ok = true;
    for (size_t i = 0; ok && hs_library_at(i); i++) {
        struct hs_spec spec;
        ok = hs_spec_parse(&spec, hs_library_at(i)->name, NULL, error);
        for (uint64_t count = points > NEARBY_POINTS ? points - NEARBY_POINTS : 1;
             ok && hs_is_described_ring(&spec) && count <= points + NEARBY_POINTS; count++)
            ok = list_counted(specs, hs_library_at(i)->name, "points", count, error);
    }
    return ok;
}

/* Adds the shortest spec for the recipe. */
static bool list_ring_spec(struct dictionary *specs, const struct hs_ring_recipe *recipe,
                           struct hs_error *error)
{
    struct hs_spec spec;
    return hs_spec_of_recipe(&spec, recipe, error) &&
           dictionary_add_text(specs, spec.text, &(uint32_t){0}, error);
}

/* 0 for a name alone; it rises with each option, an odd count of points and an odd part of a
 * digest. */
static unsigned complexity_of(const struct hs_spec *spec)
{
    unsigned complexity = 0;
    for (size_t i = 0; hs_option_at(spec->scheme, i); i++)
        complexity += hs_spec_given(spec, hs_option_at(spec->scheme, i)->name) ? 2 : 0;
    if (hs_spec_given(spec, "points"))
        complexity += oddness_of((uint64_t)hs_spec_number(spec, "points"));
    const struct hs_digest_part *part = hs_digest_part_of(hs_spec_hash(spec));
    if (part && part->offset > 0)
        complexity += part->offset % part->size == 0 ? 1 : 2;
    return complexity;
}

/* The specs that are tried under one spelling of the node names, and how well each matches. */
struct spec_tests {
    const struct identify_request *request;
    const char **names;
    struct observed_keys sample; /* the part of the request's that specs are tried on */
    struct dictionary specs; /* all that are to be tried; those without a match yet are pending */
    struct spec_match *matches;
    size_t count;
    double tried;
    struct hs_arena *memory;
    struct cell *cells; /* by match, while those are being tried */
};

/* The notice about a config that is placed by another scheme would come for each one. */
static void stay_silent(enum notice_kind kind, const char *format, ...)
{
    (void)kind;
    (void)format;
}

static const struct node_set *respelt(const struct spec_tests *t, const struct node_set *set,
                                      struct hs_arena *memory, struct hs_error *error)
{
    if (t->names == t->request->spellings.names[SPELT_AS_LISTED])
        return set;
    struct node_set *copy = hs_arena_copy(memory, set, 1, sizeof *copy, error);
    struct hs_node *nodes = hs_arena_copy(memory, set->nodes, set->count, sizeof *nodes, error);
    if (!copy || !nodes)
        return NULL;
    for (size_t i = 0; i < set->count; i++)
        nodes[i].name = t->names[i];
    copy->nodes = nodes;
    return copy;
}

/* A cell without keys. Not thread-safe, since fitting the nodes adds to the inputs. */
static bool make_cell(const struct spec_tests *t, const char *text, struct cell *cell,
                      struct hs_error *error)
{
    struct inputs *inputs = t->request->inputs;
    *cell = (struct cell){.trials = 1};
    if (!hs_spec_parse(&cell->spec, text, inputs->plugins, error))
        return false;
    notice_fn *notice = inputs->notice;
    inputs->notice = stay_silent;
    const struct input *fitted = inputs_fit(inputs, t->request->nodes, &cell->spec, error);
    inputs->notice = notice;
    cell->nodes = fitted ? &fitted->nodes.set : NULL;
    return fitted != NULL;
}

static bool note_owner(void *context, struct hs_key key, const hs_node_id *owners, size_t copies)
{
    (void)key;
    (void)copies;
    hs_node_id **next = context;
    *(*next)++ = owners[0];
    return true;
}

/* The keys' nodes, exactly as `hashsim place` gives them. NULL is an error. */
static hs_node_id *place_keys(const struct spec_tests *t, struct cell cell, struct key_set keys,
                              struct hs_arena *memory, struct hs_error *error)
{
    hs_node_id *owners = hs_arena_alloc(memory, keys.count, sizeof *owners, error);
    hs_node_id *next = owners;
    cell.keys = &keys;
    cell.nodes = respelt(t, cell.nodes, memory, error);
    return owners && cell.nodes && locate_keys(&cell, t->request->simd, note_owner, &next, error)
               ? owners
               : NULL;
}

static struct key_set keys_of(const struct observed_keys *sample)
{
    return (struct key_set){.count = sample->count, .listed = sample->keys};
}

/*
 * Whether the keys of each listed node were all seen on one node, a different one for each. If so,
 * `order` gives that node. It has room for twice the nodes, since the reverse is kept too.
 */
static bool find_order(const struct observed_keys *sample, const hs_node_id *owners, size_t nodes,
                       hs_node_id *order)
{
    hs_node_id *place_of = order + nodes;
    size_t found = 0;
    for (size_t i = 0; i < 2 * nodes; i++)
        order[i] = HS_NO_NODE;
    for (size_t i = 0; i < sample->count; i++) {
        const hs_node_id seen = sample->nodes[i];
        if (order[owners[i]] == HS_NO_NODE && place_of[seen] == HS_NO_NODE) {
            order[owners[i]] = seen;
            place_of[seen] = owners[i];
            found++;
        }
        if (order[owners[i]] != seen)
            return false;
    }
    return found == nodes;
}

/* A spec that refuses these nodes is no failure of the search: it just matches nothing. */
static bool try_match(void *context, size_t index, size_t worker, struct hs_error *error)
{
    (void)worker;
    const struct spec_tests *t = context;
    const struct cell *cell = &t->cells[index];
    struct spec_match *match = &t->matches[index];
    if (!cell->nodes)
        return true;
    struct hs_arena scratch = {0};
    const hs_node_id *owners = place_keys(t, *cell, keys_of(&t->sample), &scratch, error);
    hs_node_id *order =
        owners ? hs_arena_alloc(&scratch, 2 * cell->nodes->count, sizeof *order, error) : NULL;
    match->matched = match->matched_keys = 0;
    for (size_t i = 0; order && i < t->sample.count; i++) {
        match->matched_keys += owners[i] == t->sample.nodes[i];
        match->matched += owners[i] == t->sample.nodes[i] ? t->sample.rows[i] : 0;
    }
    match->fits_reordered = order && !hs_spec_has(&cell->spec, HS_USES_NAMES) &&
                            find_order(&t->sample, owners, cell->nodes->count, order);
    if (!order)
        match->spec = NULL;
    hs_arena_free(&scratch);
    return order || error->kind == HS_ERROR_INPUT;
}

static int by_rank(const void *left, const void *right)
{
    const struct spec_match *a = left;
    const struct spec_match *b = right;
    if (!a->spec != !b->spec)
        return a->spec ? -1 : 1;
    if (a->matched != b->matched)
        return a->matched > b->matched ? -1 : 1;
    if (a->complexity != b->complexity)
        return a->complexity < b->complexity ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

/* Tries the matches from `first` on, and ranks them all. Those that cannot be built come last. */
static bool try_matches(struct spec_tests *t, size_t first, struct hs_error *error)
{
    struct hs_arena scratch = {0};
    const struct hs_spec *own = t->request->nodes->nodes.spec;
    struct spec_tests pending = *t;
    pending.matches += first;
    pending.count -= first;
    pending.cells = hs_arena_alloc(&scratch, pending.count, sizeof *pending.cells, error);
    bool ok = pending.cells != NULL;
    for (size_t i = 0; ok && i < pending.count; i++) {
        struct spec_match *match = &pending.matches[i];
        struct cell *cell = &pending.cells[i];
        if (match->spec && make_cell(t, match->spec, cell, error)) {
            match->complexity =
                own && hs_same_spec(own, &cell->spec) ? 0 : 1 + complexity_of(&cell->spec);
        } else {
            ok = !match->spec || error->kind == HS_ERROR_INPUT;
            match->spec = NULL;
        }
    }
    ok = ok && parallel_for(pending.count, t->request->threads, try_match, &pending, error);
    hs_arena_free(&scratch);
    qsort(t->matches, t->count, sizeof *t->matches, by_rank);
    return ok;
}

/* Tries the specs that were listed since the last call. */
static bool try_pending(struct spec_tests *t, struct hs_error *error)
{
    const size_t first = t->count;
    while (t->count < t->specs.count) {
        const size_t order = t->count;
        const char *spec = hs_arena_printf(t->memory, error, "%s", t->specs.entries[order].bytes);
        struct spec_match *match = spec ? ARRAY_PUSH(t->memory, t->matches, t->count, error) : NULL;
        if (!match)
            return false;
        *match = (struct spec_match){spec, .order = order};
    }
    t->tried += (double)(t->count - first);
    return try_matches(t, first, error);
}

static bool is_solved(const struct spec_tests *t)
{
    return t->count > 0 && t->matches[0].spec && t->matches[0].matched == t->sample.all_rows;
}

/*
 * Lists the guess with each rule for ties and with counts of points within `reach`. The search
 * leaves those rules open, since few keys depend on them, and on a crowded ring its count may be
 * off.
 */
static bool list_neighbours(struct spec_tests *t, struct hs_ring_recipe guess, uint64_t reach,
                            struct hs_error *error)
{
    struct hs_ring_recipe recipe = guess;
    const enum hs_side last_side = guess.side == HS_AT_OR_AFTER ? HS_AFTER : guess.side;
    for (recipe.points = guess.points > reach ? guess.points - reach : 1;
         recipe.points <= guess.points + reach; recipe.points++)
        for (recipe.side = guess.side; recipe.side <= last_side; recipe.side++)
            for (recipe.collision = HS_NAME_WINS; recipe.collision <= HS_PROBE; recipe.collision++)
                if (!list_ring_spec(&t->specs, &recipe, error))
                    return false;
    return true;
}

/*
 * Points often share a position under a narrow hash. The search does not follow the rules for that,
 * so it ranks such a ring below the same one with a wider part of the digest.
 */
static bool is_best_of_its_width(const struct ring_guesses *guesses, size_t index)
{
    for (size_t i = 0; i < index; i++)
        if (guesses->recipes[i].point_hash->max == guesses->recipes[index].point_hash->max)
            return false;
    return true;
}

/* Tries the rings around the best guesses, and keeps those that do better than the guesses did. */
static bool try_neighbours(struct spec_tests *t, const struct ring_guesses *guesses,
                           struct hs_error *error)
{
    const size_t first_neighbour = t->count;
    const uint64_t best_guess = t->matches[0].matched;
    for (size_t i = 0; i < guesses->count; i++)
        if ((i < GUESSES_VARIED || is_best_of_its_width(guesses, i)) &&
            !(list_neighbours(t, guesses->recipes[i], NEARBY_POINTS, error) &&
              list_libraries_near(&t->specs, &guesses->recipes[i], &t->request->nodes->nodes.set,
                                  error)))
            return false;
    if (!try_pending(t, error))
        return false;
    for (struct spec_match *m = t->matches; m < t->matches + t->count; m++)
        if (m->order >= first_neighbour && m->matched <= best_guess &&
            m->matched < t->sample.all_rows)
            m->spec = NULL;
    qsort(t->matches, t->count, sizeof *t->matches, by_rank);
    return true;
}

static bool try_rings(struct spec_tests *t, bool thorough, struct hs_error *error)
{
    const struct identify_request *request = t->request;
    const struct ring_search search = {respelt(t, &request->nodes->nodes.set, t->memory, error),
                                       request->sample, thorough, request->simd, request->threads};
    struct ring_guesses guesses;
    if (!search.nodes || !search_rings(&guesses, &search, t->memory, error))
        return false;
    t->tried += guesses.tried;
    bool ok = true;
    for (size_t i = 0; ok && i < guesses.count && i < FINALISTS; i++)
        ok = list_ring_spec(&t->specs, &guesses.recipes[i], error);
    ok = ok && try_pending(t, error);

    /* A sample that is thinned may be solved while the whole is not. */
    const bool is_settled = is_solved(t) && t->sample.count == request->sample->count;
    const bool is_near = 2 * t->matches[0].matched > t->sample.all_rows;
    return ok && (is_settled || !is_near || try_neighbours(t, &guesses, error));
}

static bool has_down_node(const struct node_set *set)
{
    for (size_t i = 0; i < set->count; i++)
        if (set->nodes[i].state != HS_UP)
            return true;
    return false;
}

static bool search(struct spec_tests *t, struct hs_error *error)
{
    const struct identify_request *request = t->request;
    const struct node_list *list = &request->nodes->nodes;
    if (list->spec && !dictionary_add_text(&t->specs, list->spec->text, &(uint32_t){0}, error))
        return false;
    if (!list_named_specs(&t->specs, request->inputs->plugins, has_down_node(&list->set), error) ||
        !try_pending(t, error))
        return false;
    if (!is_solved(t) &&
        !(list_routing_shards(&t->specs, list->set.count, error) && try_pending(t, error)))
        return false;
    if (!try_rings(t, false, error))
        return false;
    const bool goes_on = !is_solved(t) && list->set.count <= THOROUGH_NODES &&
                         screening_may_miss(list->set.count, request->sample->count) &&
                         t->names == request->spellings.names[SPELT_AS_LISTED];
    return !goes_on || try_rings(t, true, error);
}

/* Ranks specs on the nodes with these names. In the end, each count is of the whole sample. */
static bool rank_specs(struct spec_tests *t, struct hs_error *error)
{
    const struct identify_request *request = t->request;
    const size_t most_keys = request->spec_count > 0 ? SIZE_MAX : FIRST_KEYS;
    bool ok = thin_sample(&t->sample, request->sample, most_keys, t->memory, error);
    for (size_t i = 0; ok && i < request->spec_count; i++)
        ok = dictionary_add_text(&t->specs, request->specs[i], &(uint32_t){0}, error);
    ok = ok && (request->spec_count > 0 ? try_pending(t, error) : search(t, error));
    dictionary_free(&t->specs);

    if (ok && t->sample.count < request->sample->count) {
        size_t kept = 0;
        for (size_t i = 0; i < t->count; i++)
            if (i < FINALISTS || t->matches[i].fits_reordered)
                t->matches[kept++] = t->matches[i];
        t->count = kept;
        t->sample = *request->sample;
        ok = try_matches(t, 0, error);
    }
    while (t->count > 0 && !t->matches[t->count - 1].spec)
        t->count--;
    return ok && (t->count > 0 || hs_reject(error, "no scheme takes these nodes"));
}

static hs_node_id *place_by(const struct spec_tests *t, const char *spec, struct key_set keys,
                            struct hs_error *error)
{
    struct cell cell;
    return make_cell(t, spec, &cell, error) ? place_keys(t, cell, keys, t->memory, error) : NULL;
}

/* Measures on generated keys how far each spec that matches every row is from the first. */
static bool compare_complete(struct identification *result, const struct spec_tests *t,
                             struct hs_error *error)
{
    const struct key_set keys = {.count = COMPARED_KEYS};
    const hs_node_id *first = NULL;
    for (size_t i = 0; result->complete > 1 && i < result->complete && i < SHOWN_MATCHES; i++) {
        const hs_node_id *owners = place_by(t, result->matches[i].spec, keys, error);
        if (!owners)
            return false;
        first = first ? first : owners;
        size_t differing = 0;
        for (size_t key = 0; key < COMPARED_KEYS; key++)
            differing += owners[key] != first[key];
        result->matches[i].differing = (double)differing / COMPARED_KEYS;
    }
    return true;
}

/*
 * Looks for a spec that would match with the nodes in another order. That takes several keys a
 * node, since with fewer almost any spec would.
 */
static bool look_for_order(struct identification *result, const struct spec_tests *t,
                           struct hs_error *error)
{
    const size_t nodes = t->request->nodes->nodes.set.count;
    const struct spec_match *simplest = NULL;
    for (const struct spec_match *m = t->matches; m < t->matches + t->count; m++)
        if (m->fits_reordered && (!simplest || m->complexity < simplest->complexity))
            simplest = m;
    if (!simplest || t->sample.count < 2 * nodes + 30)
        return true;
    const hs_node_id *owners = place_by(t, simplest->spec, keys_of(&t->sample), error);
    result->order = hs_arena_alloc(t->memory, 2 * nodes, sizeof *result->order, error);
    if (owners && result->order && find_order(&t->sample, owners, nodes, result->order))
        result->reordered_spec = simplest->spec;
    return owners && result->order;
}

/* Looks for a spec that would match if the node names were written otherwise. */
static bool look_for_spelling(struct identification *result, const struct identify_request *request,
                              struct hs_error *error)
{
    for (enum spelling s = SPELT_AS_OBSERVED; s < SPELLING_COUNT && !result->respelt_spec; s++) {
        struct spec_tests t = {request, request->spellings.names[s], .memory = &result->memory};
        if (!t.names)
            continue;
        if (!rank_specs(&t, error) && error->kind != HS_ERROR_INPUT)
            return false;
        result->respelt_spec = is_solved(&t) ? t.matches[0].spec : NULL;
        result->spelling = s;
    }
    return true;
}

bool identify_scheme(struct identification *result, const struct identify_request *request,
                     struct hs_error *error)
{
    struct spec_tests t = {request, request->spellings.names[SPELT_AS_LISTED],
                           .memory = &result->memory};
    if (!rank_specs(&t, error))
        return false;
    result->matches = t.matches;
    result->count = t.count;
    result->tried = t.tried;
    while (result->complete < t.count && t.matches[result->complete].matched == t.sample.all_rows)
        result->complete++;
    result->owners = place_by(&t, t.matches[0].spec, keys_of(&t.sample), error);
    if (!result->owners)
        return false;
    if (result->complete > 0)
        return compare_complete(result, &t, error);
    return look_for_order(result, &t, error) &&
           (result->reordered_spec || look_for_spelling(result, request, error));
}
