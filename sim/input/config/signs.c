/* The list of config formats, and the searches by which they are recognised. */
#include <stdlib.h>
#include <string.h>

#include "sim/base/array.h"
#include "sim/input/config/format.h"

/* The first that fits is taken, so the most distinctive come first. */
static const struct config_format *const formats[] = {
    &redis_format,         &cassandra_format,     &ceph_format,           &kafka_format,
    &haproxy_state_format, &envoy_format,         &envoy_clusters_format, &mcrouter_format,
    &twemproxy_format,     &elasticsearch_format, &nginx_format,          &haproxy_format,
};

const struct config_format *recognise_format(const char *text)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i]->shows ? has_line(text, formats[i]->shows) : formats[i]->recognise(text))
            return formats[i];
    return NULL;
}

#define NO_RING "It lists no nodes. Give the output of: nodetool ring"
#define NO_CRUSH_MAP \
    "Give all that this prints: ceph osd getcrushmap | crushtool -d -; ceph osd dump"
#define LIST_THEM "; to try a scheme on its servers, list them one a line"

/* Known by two pieces of text that each has. */
static const struct {
    const char *signs[2], *name, *advice;
} unread_formats[] = {
    {{"dyn_listen:", "servers:"}, "Dynomite's config", "Its token ring is not modelled" LIST_THEM},
    {{"consistentHash", "trafficPolicy"},
     "Istio's DestinationRule",
     "It lists no hosts. Give the pods as --nodes, named ip:port"},
    {{"\"prirep\"", "\"shard\""}, "_cat/shards as JSON", "Give its plain form: GET _cat/shards?v"},
    {{"cluster_name:", "seed_provider:"}, "cassandra.yaml", NO_RING},
    {{"num_tokens:", ":"}, "cassandra.yaml", NO_RING},

    {{"backend ", ".host ="},
     "Varnish's VCL",
     "For its shard director, list the backends one a line and use --scheme varnish"},
    {{"REWEIGHT", " osd."}, "a tree of Ceph's OSDs", NO_CRUSH_MAP},
    {{"\"straw2\"", "\"buckets\""}, "Ceph's CRUSH map as JSON", NO_CRUSH_MAP},
    {{"BalancerMember", "<Proxy"}, "Apache httpd's config", "Its balancers do not hash" LIST_THEM},
    {{"reverse_proxy ", "{"},
     "a Caddyfile",
     "For a hashing lb_policy, list the upstreams one a line and use --scheme caddy"},
    {{"partitions, ", "replicas, "},
     "the listing of a Swift ring",
     "Its builder is not modelled" LIST_THEM},
};

/* The spec that a DestinationRule has Envoy use. */
static void append_istio_spec(const char *text, struct hs_error *error)
{
    const bool is_maglev = has_field(text, "maglev");
    const char *size = strstr(text, is_maglev ? "tableSize" : "minimumRingSize");
    hs_error_append(error, ", with --scheme envoy-%s", is_maglev ? "maglev" : "ring");
    if (size)
        hs_error_append(error, ":%s=%lu", is_maglev ? "size" : "min_size",
                        strtoul(size + strcspn(size, DIGITS), NULL, 10));
}

bool refuse_unread_format(const char *text, struct hs_error *error)
{
    for (size_t i = 0; i < COUNT_OF(unread_formats); i++) {
        if (!strstr(text, unread_formats[i].signs[0]) || !strstr(text, unread_formats[i].signs[1]))
            continue;
        hs_error_set(error, HS_ERROR_INPUT, "this is %s, which is not read. %s",
                     unread_formats[i].name, unread_formats[i].advice);
        if (strstr(text, "consistentHash"))
            append_istio_spec(text, error);
        return false;
    }
    return true;
}

bool has_line(const char *text, bool (*test)(struct hs_key line))
{
    for (struct hs_key rest = span_of(text); rest.length > 0;)
        if (test(without_comment(span_cut(&rest, '\n'))))
            return true;
    return false;
}

/* The word that ends the text before a colon. */
static struct hs_key field_name(struct hs_key before)
{
    size_t start = before.length;
    while (start > 0 && !is_one_of(before.bytes[start - 1], " \t{,\""))
        start--;
    return span_after(before, start);
}

bool has_field(const char *text, const char *names)
{
    for (struct hs_key rest = span_of(text); rest.length > 0;) {
        for (struct hs_key line = without_comment(span_cut(&rest, '\n')); span_has(line, ':');) {
            struct hs_key before = trimmed(span_cut(&line, ':'));
            const bool is_field = span_skip_suffix(&before, "\"") || line.length == 0 ||
                                  starts_with_one_of(line, " \t[{");
            if (is_field && span_is_among(field_name(before), names))
                return true;
        }
    }
    return false;
}
