/* The list of built-in schemes. */
#include "schemes/registry.h"

#include <string.h>

#include "schemes/extension.h"
#include "schemes/libraries.h"

/*
 * One line a scheme: PLAIN(x) for hs_x_scheme, or EXTENDED(x) if hs_x_extension goes with it. Add
 * at the end, since a scheme's place here sets its colour in charts.
 */
#define EACH_SCHEME(PLAIN, EXTENDED) \
    PLAIN(modulo)                    \
    EXTENDED(ring)                   \
    EXTENDED(vnodes)                 \
    EXTENDED(bounded)                \
    PLAIN(jump)                      \
    EXTENDED(rendezvous)             \
    PLAIN(maglev)                    \
    PLAIN(multiprobe)                \
    PLAIN(anchor)                    \
    PLAIN(memento)                   \
    PLAIN(jumpback)                  \
    PLAIN(flip)                      \
    EXTENDED(ketama)                 \
    EXTENDED(twemproxy)              \
    EXTENDED(nginx)                  \
    EXTENDED(haproxy)                \
    PLAIN(redis_cluster)             \
    EXTENDED(cassandra)              \
    EXTENDED(kafka)                  \
    PLAIN(envoy_ring)                \
    PLAIN(envoy_maglev)              \
    PLAIN(partitions)                \
    PLAIN(split)                     \
    PLAIN(regions)                   \
    PLAIN(dx)                        \
    PLAIN(binomial)                  \
    PLAIN(power)                     \
    EXTENDED(haproxy_map)            \
    EXTENDED(nginx_hash)             \
    EXTENDED(nginx_ip_hash)          \
    PLAIN(twemproxy_modula)          \
    EXTENDED(dskit)                  \
    EXTENDED(dskit_shard)            \
    EXTENDED(elasticsearch)          \
    EXTENDED(mcrouter)               \
    EXTENDED(thanos)                 \
    EXTENDED(crush)

/* The schemes of release 0.1.0, which lead the list. No plug-in can have taken their names. */
enum { RESERVED_NAMES = 24 };

#define DECLARE_PLAIN(name) extern const struct hs_scheme hs_##name##_scheme;
#define DECLARE_EXTENDED(name) \
    DECLARE_PLAIN(name) extern const struct hs_extension hs_##name##_extension;
EACH_SCHEME(DECLARE_PLAIN, DECLARE_EXTENDED)

static const struct hs_extension no_extension;

#define PLAIN_ROW(name) {&hs_##name##_scheme, &no_extension},
#define EXTENDED_ROW(name) {&hs_##name##_scheme, &hs_##name##_extension},
static const struct {
    const struct hs_scheme *scheme;
    const struct hs_extension *extension;
} built_in[] = {EACH_SCHEME(PLAIN_ROW, EXTENDED_ROW)};

enum { SCHEME_COUNT = sizeof built_in / sizeof built_in[0] };
enum { MOST_OFFERED = SCHEME_COUNT + 40 }; /* names in the message for an unknown one */

const struct hs_scheme *hs_scheme_at(size_t index)
{
    return index < SCHEME_COUNT ? built_in[index].scheme : NULL;
}

/* It goes by the address of the name, so that the variants of one scheme can share that. */
const struct hs_extension *hs_extension_of(const struct hs_scheme *scheme)
{
    for (size_t i = 0; i < SCHEME_COUNT; i++)
        if (built_in[i].scheme->name == scheme->name)
            return built_in[i].extension;
    return &no_extension;
}

bool hs_scheme_name_is_reserved(const char *name)
{
    for (size_t i = 0; i < RESERVED_NAMES; i++)
        if (strcmp(name, built_in[i].scheme->name) == 0)
            return true;
    return false;
}

const struct hs_scheme *hs_scheme_among(const char *name, const struct hs_scheme *const *schemes)
{
    for (; schemes && *schemes; schemes++)
        if (strcmp(name, (*schemes)->name) == 0)
            return *schemes;
    return NULL;
}

const struct hs_scheme *hs_scheme_find(const char *name, const struct hs_scheme *const *extra,
                                       struct hs_error *error)
{
    const struct hs_scheme *plugin = hs_scheme_among(name, extra);
    if (plugin)
        return plugin;

    for (size_t i = 0; i < SCHEME_COUNT; i++)
        if (strcmp(name, built_in[i].scheme->name) == 0)
            return built_in[i].scheme;

    const char *names[MOST_OFFERED + 1] = {NULL};
    size_t count = 0;
    for (size_t i = 0; i < SCHEME_COUNT; i++)
        names[count++] = built_in[i].scheme->name;
    for (size_t i = 0; hs_library_at(i) && count < MOST_OFFERED; i++)
        names[count++] = hs_library_at(i)->name;
    for (size_t i = 0; extra && extra[i] && count < MOST_OFFERED; i++)
        names[count++] = extra[i]->name;
    hs_error_unknown(error, "scheme", name, names);
    return NULL;
}
