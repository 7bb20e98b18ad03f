/* Words the evidence for causes, and fills in a remedy's row with the values that were found. */
#include "sim/advise/explanation.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>

#include "schemes/in_flight.h"
#include "schemes/table/described_rendezvous.h"
#include "sim/base/span.h"
#include "sim/output/markdown_text.h"
#include "sim/output/terminal.h"

enum { MOST_WEIGHTS_IN_WORDS = 3, LONGEST_REMARK = 4000 };

#define BY_CAPACITY "weights by capacity"
#define REHASH "Hash the keys with a strong hash, such as MD5, before they get here."

static const struct {
    const char *name;
    const char *last_resort; /* what to do if no setting meets the goal; may be NULL */
} cause_words[CAUSE_COUNT] = {
    [CAUSE_CAPACITY] = {"weights out of line with capacity"},
    [CAUSE_WEIGHTS] = {"weights not followed",
                       "Take a mode that follows weights, or give the nodes equal work."},
    [CAUSE_COLLISIONS] = {"points that collide",
                          "Rename the nodes so that no name is another name followed by digits."},
    [CAUSE_SMALL_RING] = {"a ring with too few positions", "Use a wider hash."},
    [CAUSE_NARROW_HASH] = {"a weak hash (too narrow)", "Use a key hash that covers the ring."},
    [CAUSE_HEAVY_NODES] = {"unequal weights under replicas",
                           "Use more nodes, or nodes that are closer in weight."},
    [CAUSE_ZONES] = {"unequal zones", "Give every zone the same total weight."},
    [CAUSE_POINT_HASH] = {"a weak hash (of the points)", "Other node names give other points."},
    [CAUSE_LUCK] = {"the luck of the ring"},
    [CAUSE_DESIGN] = {"the scheme's own shares"},
    [CAUSE_KEY_CLUSTERS] = {"keys whose hashes cluster", REHASH},
    [CAUSE_KEY_HASH] = {"a weak hash (of the keys)", REHASH},
    [CAUSE_FEW_KEYS] = {"sampling noise", "More keys, or fewer nodes, would be more even."},
    [CAUSE_HASH_TAG] = {"one hash tag on many keys", "Use more distinct hash tags."},
    [CAUSE_EQUAL_HASHES] = {"keys with equal hashes", "Hash a value that tells these keys apart."},
    [CAUSE_POPULARITY] = {"popularity",
                          "Keep copies of the hot keys, or cache them in the clients."},
    [CAUSE_BIG_KEYS] = {"big keys", "Split the biggest keys into several smaller ones."},
};

const char *name_of_cause(enum cause cause)
{
    return cause_words[cause].name;
}

void remark(struct explanation *e, const char *format, ...)
{
    char text[LONGEST_REMARK];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    const char *kept = pool_printf(&e->pool, "%s", text);
    if (e->answer.note_count < MOST_NOTES)
        add_note(&e->answer, kept);
    else if (*kept && POOL_PUSH(&e->pool, e->details.items, e->details.count))
        e->details.items[e->details.count - 1] = kept;
}

void explain_cluster(struct explanation *e, const struct cell *cell, const struct hs_spec *spec,
                     struct sentences doubts)
{
    struct text_pool *pool = &e->pool;
    const struct node_set *set = cell->nodes;
    size_t down = 0;
    for (size_t i = 0; i < set->count; i++)
        down += set->nodes[i].state == HS_DOWN;
    const char *line = pool_printf(pool, "%s node%s", COUNT(set->count), plural(set->count));
    if (down > 0)
        line = pool_printf(pool, "%s (%s down%s)", line, COUNT(down),
                           cell->on_failure == ON_FAILURE_HOLD ? ", whose keys stay" : "");
    line = pool_printf(pool, "%s%s; %s; %s", line, set->capacities ? ", judged by capacity" : "",
                       spec ? spec_in_words(pool, spec->text) : "random names",
                       cell->keys->count ? pool_printf(pool, "%s key%s", COUNT(cell->keys->count),
                                                       plural(cell->keys->count))
                                         : "shares of the hash space");
    if (cell->popularity.kind == POPULARITY_ZIPF)
        line = pool_printf(pool, "%s, Zipf %s", line, COUNT(cell->popularity.exponent));
    if (cell_copies(cell) > 1)
        line = pool_printf(pool, "%s, %zu replicas%s", line, cell_copies(cell),
                           cell->replication.spread ? " across zones" : "");
    if (cell_has_demand(cell))
        line = pool_printf(pool, "%s; demand %s", line,
                           format_quantity(cell->demand.unit, cell->demand.total).text);
    e->answer.scenario = line;
    add_doubt_notes(&e->answer, doubts, pool);
    e->doubt_notes = e->answer.note_count;
}

bool fills_capacity(const struct cell *cell, enum measure measure)
{
    return cell_has_capacities(cell) &&
           (cell->demand.unit == UNIT_BYTES ? measures[measure].is_stored
                                            : measures[measure].unit != UNIT_BYTES);
}

const char *describe_filling(struct explanation *e, double peak)
{
    return pool_printf(&e->pool, "fills at %s of the cluster's capacity", SHARE(1 / peak));
}

void start_table(struct explanation *e, const char *heading, const struct answer_column *columns,
                 size_t column_count, size_t most_options)
{
    struct answer *a = &e->answer;
    a->options_heading = heading;
    a->columns = pool_alloc(&e->pool, column_count, sizeof *columns);
    a->options = pool_alloc(&e->pool, most_options, sizeof *a->options);
    if (a->columns)
        memcpy(a->columns, columns, column_count * sizeof *columns);
    a->column_count = a->shown_columns = column_count;
}

void add_option(struct explanation *e, const char *name, const double *figures, bool is_judged,
                bool is_chosen)
{
    struct answer *a = &e->answer;
    double *kept = pool_alloc(&e->pool, a->column_count, sizeof *figures);
    if (e->pool.failed)
        return;
    struct answer_option *option = &a->options[a->option_count++];
    *option = (struct answer_option){name, .figures = kept, .is_chosen = is_chosen};
    memcpy(kept, figures, a->column_count * sizeof *figures);
    if (!is_judged || isnan(a->columns[0].limit))
        return;
    option->judgement = is_within(figures[0], a->columns[0].limit) ? PASSES : BREAKS;
    a->status = a->status == PASSES ? PASSES : option->judgement;
}

static void explain_points(struct explanation *e, const struct what_if *w, const struct causes *c,
                           enum cause cause)
{
    const double each = round((double)c->points / (double)w->today->live_count);
    const char *rings = pool_printf(&e->pool, "random rings of %s virtual node%s", COUNT(each),
                                    plural((uint64_t)each));
    if (cause == CAUSE_COLLISIONS)
        remark(e, "Labels %s: %s of %s points fall exactly on another. '%s' %s.",
               c->loser == c->winner ? "repeat" : "collide", COUNT(c->lost_points),
               COUNT(c->points), c->loser,
               c->loser == c->winner
                   ? "has the same label twice; write the index in decimal"
                   : pool_printf(&e->pool, "loses the most, among others to '%s'", c->winner));
    else if (cause == CAUSE_SMALL_RING)
        remark(e, "The ring has only %s positions for its %s points, so many share one.",
               COUNT(c->positions), COUNT(c->points));
    else if (cause == CAUSE_NARROW_HASH)
        remark(e,
               "The key hash %s covers a sliver of the ring: %s of the %s points lie beyond "
               "every key.",
               w->today->hasher.hash->name, COUNT(c->unreachable_points), COUNT(c->points));
    else if (cause == CAUSE_POINT_HASH)
        remark(e,
               "The hash puts these names' points in clusters: this ring is worse than nearly "
               "all %s.",
               rings);
    else if (cause == CAUSE_LUCK && c->rank <= 0.999)
        remark(e, "This ring's peak%s is higher than that of %s of %s: %s.",
               cell_copies(w->cell) > 1 ? " of first copies" : "",
               SHARE(c->rank < 1e-4 ? 0 : c->rank), rings,
               c->rank > 0.975 ? "bad luck, but within chance" : "ordinary luck");
}

static void explain_heaviest(struct explanation *e, const struct causes *c, enum measure measure)
{
    size_t count = 0;
    while (count < NAMED_KEYS && c->heaviest[count].name &&
           c->heaviest[count].share >= c->heaviest[0].share / 100)
        count++;
    const char *others = "";
    for (size_t i = 1; i < count; i++)
        others = pool_list(
            &e->pool, others,
            pool_printf(&e->pool, "'%s' (%s)", c->heaviest[i].name, SHARE(c->heaviest[i].share)),
            i - 1, count - 1);
    remark(e, "The %s key, '%s', has %s of the %s, or %s a node's share.%s%s%s",
           measures[measure].is_stored ? "biggest" : "hottest", c->heaviest[0].name,
           SHARE(c->heaviest[0].share), measures[measure].noun, MULTIPLE(c->floor),
           *others ? " Next: " : "", others, *others ? "." : "");
}

void explain_cause(struct explanation *e, const struct tuning *tuning, enum measure measure,
                   enum cause cause)
{
    const struct what_if *w = &tuning->what_if;
    const struct causes *c = &tuning->causes[measure];
    const struct hs_key *equal = c->equal_hashes.examples;
    const char *hash = hs_is_described_rendezvous(w->today->spec)
                           ? hs_spec_text(w->today->spec, "hash")
                           : w->today->hasher.hash->name;
    if (cause == CAUSE_HEAVY_NODES)
        remark(e,
               "A node holds at most one of a key's %zu copies, so heavy nodes get less than "
               "their share, and light nodes more.",
               cell_copies(w->cell));
    else if (cause == CAUSE_ZONES)
        remark(e,
               "Copies go to distinct zones. Zone '%s' has %s of the weight, and holds %s of "
               "the copies.",
               c->zone.name, SHARE(c->zone.weight), SHARE(c->zone.copies));
    else if (cause == CAUSE_KEY_CLUSTERS)
        remark(e,
               "The hash %s puts these keys in clusters: the fullest of %s equal arcs has %s "
               "keys, where %s are expected.",
               hash, COUNT(c->arcs.arcs), COUNT(c->arcs.fullest), COUNT(round(c->arcs.expected)));
    else if (cause == CAUSE_KEY_HASH)
        remark(e,
               "Under the hash %s, the keys stray from the nodes' shares by more than chance "
               "allows. Under a strong hash they do not.",
               hash);
    else if (cause == CAUSE_EQUAL_HASHES)
        remark(e, "Up to %s keys have the very same hash, such as '%.*s' and '%.*s'.",
               COUNT(c->equal_hashes.most_keys), shown_length(equal[0]), equal[0].bytes,
               shown_length(equal[1]), equal[1].bytes);
    else if (cause == CAUSE_HASH_TAG)
        remark(e, "%s keys share the hash tag %s, which puts %s of the %s on one node.",
               COUNT(c->tags.heaviest.keys), c->tags.tag, SHARE(c->tags.heaviest.load),
               measures[measure].noun);
    else if (cause == CAUSE_FEW_KEYS && c->cv[cause] > 0.02)
        remark(e, "There are too few keys for chance to even out: %s a node.",
               format_quantity(UNIT_COUNT, w->key_count / (double)w->today->live_count).text);
    else if (cause == CAUSE_POPULARITY || cause == CAUSE_BIG_KEYS)
        explain_heaviest(e, c, measure);
    else
        explain_points(e, w, c, cause);
}

void explain_other_measures(struct explanation *e, const struct tuning *tuning, double peak)
{
    const struct causes *judged = &tuning->causes[tuning->measure];
    for (enum measure m = 0; m < MEASURE_COUNT; m++) {
        const struct causes *c = &tuning->causes[m];
        if (m != tuning->measure && c->peak > peak && !has_part(judged, c->main, 0))
            remark(e, "%s has %s its share of the %s; the main cause is %s. See --measure %s.",
                   tuning->what_if.today->nodes[c->busiest].name, MULTIPLE(c->peak),
                   measures[m].noun, name_of_cause(c->main), measures[m].name);
    }
}

static const char *name_of_setting(const struct remedy *r)
{
    if (r->mends & PROBLEM_HASH_TAG)
        return "no hash tag";
    if (r->mends & PROBLEM_LABELS)
        return "labels with a separator";
    if (r->mends & PROBLEM_SHARES)
        return strchr(r->sets, '=') + 1;
    return r->mends & PROBLEM_KEY_HASH ? "a stronger hash" : "more of the key hashed";
}

const char *name_of_remedy(struct explanation *e, const struct proposal *proposal)
{
    static const char *const names[] = {[REMEDY_OPTIONS] = "",
                                        [REMEDY_REPLICA_COUNT] = "allocated tokens",
                                        [REMEDY_BOUND] = "a load bound",
                                        [REMEDY_SCALE_WEIGHTS] = "larger weights",
                                        [REMEDY_TUNE_WEIGHTS] = "tuned weights",
                                        [REMEDY_REBALANCE] = "a rebalance",
                                        [REMEDY_ADD_NODES] = "equal zones",
                                        [REMEDY_UNTAG_KEYS] = "keys without hash tags",
                                        [REMEDY_UNSIMULATED] = ""};
    const struct remedy *r = proposal->remedy;
    const char *name = names[r->kind];
    if (r->kind == REMEDY_COUNT) {
        const struct hs_option *option = hs_option_find(proposal->variant.spec.scheme, r->option);
        const char *caption = hs_option_details(option).caption;
        name =
            pool_printf(&e->pool, "%s %s", COUNT(proposal->value), caption ? caption : r->option);
    } else if (r->kind == REMEDY_OPTIONS && (r->becomes || r->sets)) {
        name = r->becomes ? r->becomes : name_of_setting(r);
    }
    if (!proposal->follows_capacity || r->kind == REMEDY_TUNE_WEIGHTS)
        return name;
    return r->kind == REMEDY_SCALE_WEIGHTS ? "larger " BY_CAPACITY
                                           : pool_join(&e->pool, BY_CAPACITY, " and ", name);
}

/*
 * Picks one node for each of today's weights, and returns how many that is. Returns 0 if the new
 * weights need a table instead, because they were tuned one by one or are too many for a sentence.
 */
static size_t pick_examples(const struct proposal *proposal, const struct node_set *today,
                            size_t examples[MOST_WEIGHTS_IN_WORDS])
{
    const bool is_scaled =
        proposal->remedy->kind == REMEDY_SCALE_WEIGHTS && !proposal->follows_capacity;
    size_t count = 0;
    for (size_t i = 0; is_scaled && i < today->count; i++) {
        bool is_known = false;
        for (size_t k = 0; k < count; k++)
            is_known |= today->nodes[examples[k]].weight == today->nodes[i].weight;
        if (!is_known && count == MOST_WEIGHTS_IN_WORDS)
            return 0;
        if (!is_known)
            examples[count++] = i;
    }
    return count;
}

static const char *describe_weights(struct text_pool *pool, const struct proposal *proposal,
                                    const struct node_set *today, bool lists_weights)
{
    const struct hs_node *nodes = proposal->variant.nodes;
    const char *word = proposal->remedy->weight ? proposal->remedy->weight : "weight ";
    size_t examples[MOST_WEIGHTS_IN_WORDS];
    const size_t count = pick_examples(proposal, today, examples);
    if (count == 1)
        return pool_printf(pool, "%s%" PRIu64 " on every server", word, (uint64_t)nodes[0].weight);
    if (count == 0 && !lists_weights)
        return "the servers' weights as in the table below";

    const size_t items = count ? count : today->count;
    size_t room = 1;
    for (size_t i = 0; i < today->count; i++)
        room += strlen(word) + strlen(nodes[i].name) + 2 * sizeof(struct short_text);
    char *text = pool_alloc(pool, room, 1);
    for (size_t i = 0, at = 0; text && i < items; i++) {
        const size_t node = count ? examples[i] : i;
        at += (size_t)snprintf(text + at, room - at, "%s%s%" PRIu64 " ", i ? ", " : "", word,
                               (uint64_t)nodes[node].weight);
        at += (size_t)(count ? snprintf(text + at, room - at, "where the weight is now %" PRIu64,
                                        (uint64_t)today->nodes[node].weight)
                             : snprintf(text + at, room - at, "for %s", nodes[node].name));
    }
    return text ? text : "";
}

/* Says how many nodes each zone gets. The new nodes of one zone are adjacent in the list. */
static const char *describe_new_nodes(struct text_pool *pool, const struct variant *variant,
                                      const struct node_set *today)
{
    const struct hs_node *const end = variant->nodes + variant->node_count;
    const char *text = "";
    for (const struct hs_node *node = variant->nodes + today->count, *next = node; node < end;
         node = next) {
        while (next < end && next->zone == node->zone)
            next++;
        const size_t count = (size_t)(next - node);
        const char *item = pool_printf(
            pool, "%zu node%s%s%s %s", count, plural(count), node->weight != 1 ? " of weight " : "",
            node->weight != 1 ? COUNT(node->weight) : "",
            node->zone ? pool_printf(pool, "to zone '%s'", node->zone) : "without a zone");
        text = pool_join(pool, text, next == end ? " and " : ", ", item);
    }
    return text;
}

static bool drops_tokens(const struct variant *variant, const struct node_set *today)
{
    for (size_t i = 0; i < today->count; i++)
        if (today->nodes[i].token_count > variant->nodes[i].token_count)
            return true;
    return false;
}

const char *describe_action(struct text_pool *pool, const struct proposal *proposal,
                            const struct cell *cell, bool lists_weights)
{
    const struct variant *variant = &proposal->variant;
    const char *text = "";
    for (struct hs_key rest = span_of(proposal->remedy->action); rest.length > 0;) {
        const char *part = NULL;
        if (span_skip(&rest, "{value}")) {
            part = pool_printf(pool, "%" PRIu64, proposal->value);
        } else if (span_skip(&rest, "{spec}")) {
            part = pool_join(pool, variant->spec.text, " ",
                             drops_tokens(variant, cell->nodes) ? "in place of the tokens" : "");
        } else if (span_skip(&rest, "{weights}")) {
            part = describe_weights(pool, proposal, cell->nodes, lists_weights);
        } else if (span_skip(&rest, "{nodes}")) {
            part = describe_new_nodes(pool, variant, cell->nodes);
        } else {
            const size_t length = 1 + strcspn(rest.bytes + 1, "{");
            part = pool_printf(pool, "%.*s", (int)length, rest.bytes);
            rest = span_after(rest, length);
        }
        text = pool_join(pool, text, "", part);
    }
    if (!proposal->follows_capacity || proposal->remedy->weight)
        return text;
    return pool_join(pool, text, ", and set ",
                     describe_weights(pool, proposal, cell->nodes, lists_weights));
}

const char *describe_luck(struct explanation *e, const struct proposal *proposal)
{
    if (!proposal->is_lucky)
        return "";
    struct text_pool *pool = &e->pool;
    const double usual = proposal->usual_peak;
    const double grown = proposal->grown_peak;
    return pool_printf(
        pool, "That is by luck, on these very nodes: %s.",
        pool_join(pool,
                  grown > proposal->outcome.peak
                      ? pool_printf(pool, "one more node makes it %s", MULTIPLE(grown))
                      : "",
                  ", and ",
                  usual > proposal->outcome.peak
                      ? pool_printf(pool, "other names give about %s", MULTIPLE(usual))
                      : ""));
}

const char *describe_caveats(struct explanation *e, const struct proposal *proposal)
{
    return pool_join(
        &e->pool, proposal->remedy->note ? proposal->remedy->note : "", " ",
        hs_bounds_requests(&proposal->variant.spec)
            ? "A hot key is split over several nodes, which must all be able to serve it."
            : "");
}

void explain_remedy(struct explanation *e, const struct tuning *tuning,
                    const struct proposal *proposal, const char *lead)
{
    struct text_pool *pool = &e->pool;
    const char *action = "";
    const bool is_in_table = proposal->follows_capacity && proposal->remedy->weight;
    if (lead && !(*lead && is_in_table))
        action = pool_printf(pool, "%s%s.", lead,
                             describe_action(pool, proposal, tuning->what_if.cell, false));
    remark(e, "%s",
           pool_join(pool, pool_join(pool, action, " ", describe_luck(e, proposal)), " ",
                     describe_caveats(e, proposal)));
}

void explain_unmet_goal(struct explanation *e, const struct tuning *tuning)
{
    const struct causes *c = &tuning->causes[tuning->measure];
    const char *text = cause_words[c->main].last_resort ? cause_words[c->main].last_resort : "";
    /* Scores that are uneven for these names stay so whatever the keys are. */
    if (c->main == CAUSE_KEY_HASH && hs_is_described_rendezvous(&tuning->what_if.cell->spec))
        text = "Score the nodes with a stronger hash; other keys will not help.";
    if (tuning->remedies.count > 0 && (tuning->remedies.items->remedy->mends & problem_of(c->main) &
                                       ~(unsigned)(PROBLEM_HOT_KEYS | PROBLEM_FEW_KEYS)))
        text = "";
    if (is_one_key_too_heavy(tuning))
        text = pool_join(&e->pool, "No placement of whole keys meets the target.", " ",
                         cause_words[cause_of_weights(tuning->measure)].last_resort);
    else if (tuning->remedies.was_cut_short)
        text = pool_join(&e->pool,
                         tuning->is_thorough
                             ? "Larger rings would take too long to try."
                             : "Not every setting was tried; 'hashsim advise' searches for longer.",
                         " ", text);
    remark(e, "%s",
           *text || tuning->remedies.count > 0 || tuning->is_thorough
               ? text
               : "No setting that was tried lowers the peak.");
    for (const struct remedy *r = NULL; (r = next_remedy(&tuning->what_if.cell->spec, r));)
        if (r->kind == REMEDY_UNSIMULATED && (r->mends & problems_of(c, LARGE_PART)))
            remark(e, "Not simulated: %s.", r->action);
}

/* The column that puts a peak in the user's units, with the factor for that; 0 if there is none. */
static double find_unit_column(const struct tuning *t, struct answer_column *column)
{
    const struct what_if *w = &t->what_if;
    const struct cell *cell = w->cell;
    const bool is_size = cell->demand.unit == UNIT_BYTES;
    const double demand =
        cell->demand.total *
        (is_size ? fmin((double)cell_copies(cell), (double)w->today->live_count) : 1);
    const hs_node_id first = w->today->live[0];
    if (fills_capacity(cell, t->measure)) {
        *column =
            (struct answer_column){"utilisation", "fullest node", UNIT_FRACTION, .limit = NAN};
        return demand * w->fair[first] / w->sizes[first];
    }
    double largest = 0;
    for (size_t i = 0; i < w->today->node_count; i++)
        largest = fmax(largest, w->fair[i]);
    *column = (struct answer_column){"max_load", "load, at most", cell->demand.unit, .limit = NAN};
    return t->measure == judged_measure(&step_metrics[METRIC_MAX_LOAD], counted_measures(cell),
                                        MEASURE_COUNT)
               ? demand * largest
               : 0;
}

double fullest_node(const struct tuning *tuning, double peak)
{
    struct answer_column column;
    const double factor = find_unit_column(tuning, &column);
    return fills_capacity(tuning->what_if.cell, tuning->measure) ? factor * peak : 0;
}

void tabulate_remedies(struct explanation *e, const struct tuning *tuning)
{
    const struct tuning *t = tuning;
    const struct proposal *first = t->remedies.items;
    struct answer_column columns[3] = {
        {"peak", "peak", UNIT_MULTIPLE, .limit = t->goal.peak},
        {"moved", cell_copies(t->what_if.cell) > 1 ? "copies moved" : "keys moved", UNIT_FRACTION,
         .limit = NAN}};
    const double unit = find_unit_column(t, &columns[2]);
    const double today[] = {t->today.peak, 0, unit * t->today.peak};
    const bool stays = can_stay(t);
    start_table(e, "option", columns, t->has_random_names ? 1 : 2 + (unit > 0),
                t->remedies.count + 1);
    if (stays)
        add_option(e, "today", today, true, true);
    for (const struct proposal *p = first; p < first + t->remedies.count; p++) {
        const char *name = name_of_remedy(e, p);
        const bool has_more_nodes = p->variant.node_count > t->what_if.cell->nodes->count;
        if (p->outcome.measure == MEASURE_SPACE && t->today.measure != MEASURE_SPACE)
            name = pool_printf(&e->pool, "%s (hash space)", name);
        add_option(e, pool_join(&e->pool, name, " ", p->is_lucky ? "(by luck)" : ""),
                   (double[]){p->outcome.peak, p->outcome.moved,
                              has_more_nodes ? NAN : unit * p->outcome.peak},
                   true, !stays && p == first && p->meets_target);
    }
    if (!stays && !t->has_random_names)
        add_option(e, "today", today, true, false);
}

void write_details(FILE *out, enum format format, const struct explanation *e)
{
    for (size_t i = 0; i < e->details.count; i++) {
        fputs(i == 0 ? "\n" : "", out);
        if (format == FORMAT_MARKDOWN)
            write_markdown_line(out, "- ", e->details.items[i]);
        else
            write_prose(out, "- ", e->details.items[i]);
    }
}

bool write_weight_table(FILE *out, enum format format, struct explanation *e,
                        const struct tuning *tuning, size_t most_rows)
{
    const struct node_set *today = tuning->what_if.cell->nodes;
    struct table_writer writer = {.out = out, .format = format};
    table_writer_columns(&writer, (const char *const[]){"server", "weight today", NULL});
    const struct hs_node *weighted[MOST_PROPOSALS];
    bool has_plain = false; /* weights by capacity, which several remedies may start from */
    size_t count = 0;
    for (size_t i = 0; i < tuning->remedies.count; i++) {
        const struct proposal *p = &tuning->remedies.items[i];
        size_t examples[MOST_WEIGHTS_IN_WORDS];
        const bool is_plain =
            p->follows_capacity && (!p->remedy->weight || p->remedy->kind == REMEDY_OPTIONS);
        if (is_plain ? !has_plain : p->remedy->weight && !pick_examples(p, today, examples)) {
            has_plain |= is_plain;
            table_writer_column(&writer, is_plain ? BY_CAPACITY : name_of_remedy(e, p));
            weighted[count++] = p->variant.nodes;
        }
    }
    if (count > 0 && today->count > most_rows)
        fputs("\nThe table of weights is long; 'hashsim advise' prints it.\n", out);
    if (count == 0 || today->count > most_rows)
        return true;
    for (size_t i = 0; i < today->count; i++) {
        table_writer_text(&writer, today->nodes[i].name);
        table_writer_number(&writer, today->nodes[i].weight);
        for (size_t k = 0; k < count; k++)
            table_writer_count(&writer, (uint64_t)weighted[k][i].weight);
    }
    fputc('\n', out);
    return table_writer_finish(&writer, e->pool.error);
}
