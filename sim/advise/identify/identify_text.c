/* Puts an identification into words, and weighs it against chance. */
#include "sim/advise/identify/identify_text.h"

#include <math.h>
#include <string.h>

#include "sim/advise/peak_probability.h"
#include "sim/base/quantity.h"
#include "sim/output/terminal.h"

#define FALSE_ALARMS 0.01 /* that any of the specs tried does so well by chance */
enum { LISTED_KEYS = 10, SHOWN_KEY_BYTES = 100 };

/* By node: its keys in the sample and under the best spec, and those on which the two differ. */
struct node_tally {
    double seen, placed, missed, misplaced;
};

struct identification_writer {
    FILE *out;
    const struct identification *result;
    const struct identify_request *request;
    const struct observed_keys *sample;
    const struct node_set *nodes;
    struct node_tally *tallies;
    double chance; /* that an unrelated spec with the best one's shares gets a key right */
};

static const char *name_of(const struct identification_writer *w, hs_node_id node)
{
    return w->nodes->nodes[node].name;
}

static void tally_nodes(struct identification_writer *w)
{
    const double keys = (double)w->sample->count;
    for (size_t i = 0; i < w->sample->count; i++) {
        const hs_node_id seen = w->sample->nodes[i];
        const hs_node_id placed = w->result->owners[i];
        w->tallies[seen].seen++;
        w->tallies[placed].placed++;
        w->tallies[seen].missed += seen != placed;
        w->tallies[placed].misplaced += seen != placed;
    }
    for (size_t node = 0; node < w->nodes->count; node++)
        w->chance += w->tallies[node].seen / keys * (w->tallies[node].placed / keys);
    w->chance = fmin(1, fmax(w->chance, 1 / (double)w->nodes->count));
}

/* The most keys that the best of all the specs tried is likely to match by chance. */
static uint64_t luckiest_count(const struct identification_writer *w)
{
    const double keys = (double)w->sample->count;
    uint64_t low = 0;
    for (uint64_t high = w->sample->count; low < high;) {
        const uint64_t middle = low + (high - low) / 2;
        /* More than `middle` right is the same as fewer than the rest wrong. */
        const double beyond = binomial_at_most(keys - (double)middle - 1, keys, 1 - w->chance);
        if (beyond * w->result->tried < FALSE_ALARMS)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static void write_chance(const struct identification_writer *w)
{
    const uint64_t keys = w->sample->count;
    const uint64_t luckiest = luckiest_count(w);
    fputc('\n', w->out);
    print_prose(
        w->out, "",
        "By chance alone a spec would match about %s of the %s%s key%s (%s), and %s up to %s.",
        grouped((uint64_t)round(w->chance * (double)keys)).text, grouped(keys).text,
        keys < w->sample->all_rows ? " distinct" : "", plural(keys),
        format_quantity(UNIT_FRACTION, w->chance).text,
        w->result->tried > 1 ? "the luckiest of those tried" : "with luck", grouped(luckiest).text);
}

static void write_ties(const struct identification_writer *w)
{
    const struct identification *r = w->result;
    const struct spec_match *farthest = NULL;
    double least = 1;
    size_t alike = 0;
    for (size_t i = 1; i < r->complete && i < SHOWN_MATCHES; i++) {
        const struct spec_match *match = &r->matches[i];
        /* Where only a few keys differ, they are keys that fall exactly on a point. */
        if (match->differing * COMPARED_KEYS < 10) {
            alike++;
            continue;
        }
        least = fmin(least, match->differing);
        farthest = !farthest || match->differing > farthest->differing ? match : farthest;
    }
    fputc('\n', w->out);
    print_prose(w->out, "",
                "%s other spec%s equally well; a named or the simplest one comes first.",
                grouped(r->complete - 1).text, r->complete == 2 ? " fits" : "s fit");
    if (farthest)
        print_prose(w->out, "",
                    "More keys would tell some apart: %s puts %s of keys elsewhere. About %s more "
                    "keys would settle it.",
                    farthest->spec, format_quantity(UNIT_FRACTION, farthest->differing).text,
                    grouped(100 * (uint64_t)ceil(3 / least / 100)).text);
    if (alike > 0)
        print_prose(w->out, "",
                    "More keys would hardly tell it from %s of those listed, which place%s over "
                    "99.99%% of keys as it does on these nodes. With other nodes or weights %s may "
                    "differ.",
                    grouped(alike).text, alike == 1 ? "s" : "", alike == 1 ? "it" : "they");
}

static void write_match(const struct identification_writer *w)
{
    const struct identification *r = w->result;
    const uint64_t rows = w->sample->all_rows;
    const bool is_proof = luckiest_count(w) < w->sample->count;
    print_prose(w->out, "", "%s matches %s %s row%s%s", r->matches[0].spec,
                rows == 1 ? "the" : "all", grouped(rows).text, plural(rows),
                is_proof ? "." : ", but that could be chance: sample more keys, on more nodes.");
    if (r->complete > 1)
        write_ties(w);
    write_chance(w);
}

static void write_order(const struct identification_writer *w)
{
    print_prose(w->out, "",
                "With the nodes in another order, %s would match every row. The order is:",
                w->result->reordered_spec);
    for (size_t place = 0; place < w->nodes->count; place++)
        write_prose(w->out, "  ", name_of(w, w->result->order[place]));
}

static void write_spelling(const struct identification_writer *w)
{
    const char **names = w->request->spellings.names[w->result->spelling];
    hs_node_id node = 0;
    while (node + 1 < w->nodes->count && strcmp(names[node], name_of(w, node)) == 0)
        node++;
    print_prose(w->out, "",
                "With the names written %s, such as '%s' for '%s', %s would match every row. "
                "Names are hashed, so write them that way in --nodes.",
                w->result->spelling == SPELT_AS_OBSERVED ? "as in the observed table"
                                                         : "as bare hosts, without ports",
                names[node], name_of(w, node), w->result->respelt_spec);
}

static void write_differing_keys(const struct identification_writer *w)
{
    fputs("\nThe first keys that differ:\n", w->out);
    for (size_t i = 0, listed = 0; i < w->sample->count && listed < LISTED_KEYS; i++) {
        if (w->result->owners[i] == w->sample->nodes[i])
            continue;
        const struct hs_key key = w->sample->keys[i];
        print_prose(w->out, "  ", "%.*s: observed on %s, placed on %s",
                    key.length < SHOWN_KEY_BYTES ? (int)key.length : SHOWN_KEY_BYTES, key.bytes,
                    name_of(w, w->sample->nodes[i]), name_of(w, w->result->owners[i]));
        listed++;
    }
}

/* Says so if one node gives or takes nearly all of the keys that differ. */
static bool write_suspect_node(const struct identification_writer *w)
{
    const double differing = (double)(w->sample->count - w->result->matches[0].matched_keys);
    for (hs_node_id node = 0; w->nodes->count > 2 && differing >= 5 && node < w->nodes->count;
         node++) {
        const struct node_tally *tally = &w->tallies[node];
        if (tally->missed + tally->misplaced < 0.95 * differing)
            continue;
        print_prose(w->out, "", "The keys that differ were %s '%s', so check %s.",
                    tally->misplaced == 0 ? "observed on"
                    : tally->missed == 0  ? "placed on"
                                          : "observed or placed on",
                    name_of(w, node),
                    tally->seen == 0 ? "whether that node was down"
                                     : "that node's name and weight");
        return true;
    }
    return false;
}

static void write_what_to_check(const struct identification_writer *w)
{
    const bool searched = w->request->spec_count == 0;
    if (w->result->matches[0].matched_keys <= luckiest_count(w))
        write_prose(w->out, "",
                    searched ? "So the closest spec tells nothing. Check that the names are the "
                               "very text that the client hashes, and the keys too, with any "
                               "prefix. The search tries neither size nor unusual labels; "
                               "describe such a ring and check it with --scheme."
                             : "So it does no better than chance. Check that the names and keys "
                               "are the very text that the client hashes, or leave out --scheme "
                               "to search.");
    else if (!write_suspect_node(w))
        print_prose(w->out, "",
                    "So it does better than chance, and its hash and label may well be right. "
                    "Check the count of virtual nodes%s, the weights, and that the nodes stayed "
                    "the same while the keys were sampled.",
                    searched ? " (the search stops at 1,000)" : "");
}

static void write_mismatch(const struct identification_writer *w)
{
    const struct identification *r = w->result;
    const struct spec_match *best = &r->matches[0];
    const uint64_t rows = w->sample->all_rows;
    if (r->tried > 1)
        print_prose(w->out, "",
                    "No spec matches every row. The closest, %s, matches %s of %s, so it is not "
                    "how these nodes are placed.",
                    best->spec, grouped(best->matched).text, grouped(rows).text);
    else
        print_prose(w->out, "", "%s does not match: it differs on %s of %s row%s.", best->spec,
                    grouped(rows - best->matched).text, grouped(rows).text, plural(rows));
    if (r->reordered_spec)
        write_order(w);
    if (r->respelt_spec)
        write_spelling(w);
    if (w->request->spec_count > 0)
        write_differing_keys(w);
    write_chance(w);
    if (!r->reordered_spec && !r->respelt_spec)
        write_what_to_check(w);
}

bool write_identification(FILE *out, const struct identification *result,
                          const struct identify_request *request, struct hs_error *error)
{
    struct hs_arena memory = {0};
    struct identification_writer w = {out, result, request, request->sample,
                                      .nodes = &request->nodes->nodes.set};
    w.tallies = hs_arena_alloc(&memory, w.nodes->count, sizeof *w.tallies, error);
    if (!w.tallies)
        return false;
    tally_nodes(&w);
    (result->complete > 0 ? write_match : write_mismatch)(&w);
    hs_arena_free(&memory);
    return true;
}
