/* Pairs the node names of an observed table with those of the node list. */
#include "sim/advise/identify/observed_keys.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "sim/base/span.h"
#include "sim/base/text.h"

struct address {
    struct hs_key host, port;
};

/* Takes "host", "host:port", "[v6]:port" and "scheme://host:port/path". */
static struct address address_in(struct hs_key name)
{
    for (size_t i = 0; i + 3 <= name.length; i++) {
        if (memcmp(name.bytes + i, "://", 3) == 0) {
            name = span_after(name, i + 3);
            name = span_cut(&name, '/');
            break;
        }
    }
    struct hs_key host = name;
    const struct hs_key port = span_cut_last(&host, ':');
    const bool has_port = host.length > 0 && span_number(port, &(uint64_t){0}) &&
                          (!span_has(host, ':') || host.bytes[0] == '[');
    return has_port ? (struct address){host, port} : (struct address){name, {"", 0}};
}

/* In any case, and with or without a domain. */
static bool is_same_host(struct hs_key a, struct hs_key b)
{
    if (a.length > b.length)
        return is_same_host(b, a);
    return a.length > 0 && strncasecmp(a.bytes, b.bytes, a.length) == 0 &&
           (a.length == b.length ||
            (b.bytes[a.length] == '.' && !isdigit((unsigned char)*a.bytes)));
}

static bool is_same_address(struct address a, const char *name)
{
    const struct address b = address_in(span_of(name));
    const bool same_port =
        a.port.length == b.port.length && memcmp(a.port.bytes, b.port.bytes, a.port.length) == 0;
    return is_same_host(a.host, b.host) && (same_port || a.port.length == 0 || b.port.length == 0);
}

/* A generated node may also be named by its number, as partitions are. */
static bool may_be_node(struct hs_key name, const struct node_set *set, hs_node_id node)
{
    uint64_t number = 0;
    if (set->generated && span_number(name, &number))
        return number == node;
    const struct address address = address_in(name);
    const char *known = set->addresses ? set->addresses[node] : NULL;
    return is_same_address(address, set->nodes[node].name) ||
           (known && is_same_address(address, known));
}

static bool guess_node(struct hs_key name, const struct node_set *set, hs_node_id *node,
                       struct hs_error *error)
{
    *node = HS_NO_NODE;
    for (hs_node_id i = 0; i < set->count; i++) {
        if (!may_be_node(name, set, i))
            continue;
        if (*node != HS_NO_NODE)
            return hs_reject(error,
                             "the node '%.*s' could be '%.200s' or '%.200s'; write it as in "
                             "--nodes, with its port",
                             (int)name.length, name.bytes, set->nodes[*node].name,
                             set->nodes[i].name);
        *node = i;
    }
    return *node != HS_NO_NODE ||
           hs_reject(error,
                     "the node '%.*s' is not among --nodes, which has names such as '%.200s'; "
                     "list every node, and write the names alike in both",
                     (int)(name.length < 200 ? name.length : 200), name.bytes, set->nodes[0].name);
}

struct pairing {
    const struct node_set *set;
    struct dictionary listed; /* numbered as the nodes are */
    const char **observed;    /* by node: its name in the file, where that differs */
    size_t respelt;
    hs_node_id example; /* the first node that is respelt */
    struct hs_arena *memory;
};

/* Of replicas, which `hashsim place` joins with semicolons, the first is the key's own node. */
static bool find_node(struct pairing *pairing, struct hs_key name, hs_node_id *node,
                      struct hs_error *error)
{
    if (!dictionary_add(&pairing->listed, name, node, error))
        return false;
    if (*node < pairing->set->count)
        return true;
    if (span_has(name, ';'))
        return find_node(pairing, trimmed(span_cut(&name, ';')), node, error);
    if (!guess_node(name, pairing->set, node, error))
        return false;
    if (pairing->observed[*node])
        return true;
    if (pairing->respelt++ == 0)
        pairing->example = *node;
    pairing->observed[*node] =
        hs_arena_printf(pairing->memory, error, "%.*s", (int)name.length, name.bytes);
    return pairing->observed[*node] != NULL;
}

static bool allocate(struct observed_keys *sample, size_t count, struct hs_arena *memory,
                     struct hs_error *error)
{
    *sample = (struct observed_keys){
        .count = count,
        .keys = hs_arena_alloc(memory, count, sizeof *sample->keys, error),
        .nodes = hs_arena_alloc(memory, count, sizeof *sample->nodes, error),
        .rows = hs_arena_alloc(memory, count, sizeof *sample->rows, error),
    };
    return sample->keys && sample->nodes && sample->rows;
}

static bool fill_sample(struct observed_keys *sample, struct pairing *pairing,
                        const struct observed_file *file, struct hs_error *error)
{
    hs_node_id *node_of =
        hs_arena_alloc(pairing->memory, file->names.count, sizeof *node_of, error);
    if (!node_of || !allocate(sample, file->count, pairing->memory, error))
        return false;
    for (hs_node_id node = 0; node < pairing->set->count; node++)
        if (!dictionary_add_text(&pairing->listed, node_label(pairing->set, node), &(uint32_t){0},
                                 error))
            return false;

    uint32_t names_found = 0; /* names are numbered in the order in which they first appear */
    for (size_t i = 0; i < file->count; i++) {
        const struct observation *seen = &file->observations[i];
        if (seen->name == names_found &&
            !find_node(pairing, file->names.entries[seen->name], &node_of[names_found++], error))
            return hs_fail_within(error, "%s:%" PRIu64 ": ", file->name, seen->line);
        sample->keys[i] = seen->key;
        sample->nodes[i] = node_of[seen->name];
        sample->rows[i] = seen->rows;
    }
    sample->all_rows = file->rows;
    return true;
}

static bool are_same_names(const char **a, const char **b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(a[i], b[i]) != 0)
            return false;
    return true;
}

static bool list_spellings(struct spellings *spellings, const struct pairing *pairing,
                           struct hs_error *error)
{
    const size_t count = pairing->set->count;
    const char **names =
        hs_arena_alloc(pairing->memory, SPELLING_COUNT * count, sizeof *names, error);
    for (size_t i = 0; names && i < count; i++) {
        const char *name = pairing->set->nodes[i].name;
        const struct hs_key host = address_in(span_of(name)).host;
        const char *bare =
            hs_arena_printf(pairing->memory, error, "%.*s", (int)host.length, host.bytes);
        if (!bare)
            return false;
        names[SPELT_AS_LISTED * count + i] = name;
        names[SPELT_AS_OBSERVED * count + i] = pairing->observed[i] ? pairing->observed[i] : name;
        names[SPELT_WITHOUT_PORTS * count + i] = bare;
    }
    for (size_t spelling = 0; names && spelling < SPELLING_COUNT; spelling++) {
        spellings->names[spelling] = names + spelling * count;
        for (size_t earlier = 0; earlier < spelling; earlier++)
            if (are_same_names(names + earlier * count, names + spelling * count, count))
                spellings->names[spelling] = NULL;
    }
    return names != NULL;
}

bool pair_observed_keys(struct observed_keys *sample, struct spellings *spellings,
                        const struct observed_file *file, const struct node_set *nodes,
                        notice_fn *notice, struct hs_arena *memory, struct hs_error *error)
{
    struct pairing pairing = {nodes, .memory = memory};
    pairing.observed = hs_arena_alloc(memory, nodes->count, sizeof *pairing.observed, error);
    const bool ok = pairing.observed && fill_sample(sample, &pairing, file, error) &&
                    list_spellings(spellings, &pairing, error);
    if (ok && pairing.respelt > 0) {
        const char *listed = nodes->nodes[pairing.example].name;
        const char *observed = pairing.observed[pairing.example];
        const bool port_differs =
            address_in(span_of(listed)).port.length != address_in(span_of(observed)).port.length;
        notice(NOTICE_WARNING,
               "%s writes %zu node name%s differently from --nodes%s: its '%.200s' is taken for "
               "'%.200s'",
               file->name, pairing.respelt, plural(pairing.respelt),
               port_differs ? " (one of the two lacks the port)" : "", observed, listed);
    }
    dictionary_free(&pairing.listed);
    return ok;
}

bool thin_sample(struct observed_keys *thinned, const struct observed_keys *sample, size_t most,
                 struct hs_arena *memory, struct hs_error *error)
{
    if (!allocate(thinned, sample->count < most ? sample->count : most, memory, error))
        return false;
    for (size_t i = 0; i < thinned->count; i++) {
        const size_t from = i * sample->count / thinned->count;
        thinned->keys[i] = sample->keys[from];
        thinned->nodes[i] = sample->nodes[from];
        thinned->rows[i] = sample->rows[from];
        thinned->all_rows += sample->rows[from];
    }
    return true;
}
