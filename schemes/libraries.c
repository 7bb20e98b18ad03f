/* One row a library. Each has recorded placements under its name in tests/golden/libraries/. */
#include "schemes/libraries.h"

#include "schemes/scheme.h"

static const struct hs_library libraries[] = {
    {
        "dalli",
        "Dalli, Ruby's memcached client",
        "vnodes:hash=sha1.be32,key_hash=crc32,points=160,weights=relative,side=at-or-before,"
        "collision=last,label={name}:{i}",
        "Dalli 3.0.6, Dalli::Ring#server_for_key",
        .caveats = "Name each node host:port, and give keys with their namespace. A server that is "
                   "down keeps its points, and its keys are hashed again with a number in front; "
                   "hashsim builds the ring without it. Ruby's sort settles a shared point, and "
                   "another C library than glibc 2.36 may settle it otherwise.",
    },
    {
        "redis-rb",
        "Redis::Distributed, the client-side ring of Ruby's Redis client",
        "vnodes:hash=crc32,points=160,side=at-or-before,collision=last,label={name}:{i}",
        "redis-rb 4.8.0, Redis::HashRing#get_node",
        .caveats =
            "Name each node by its id, which by default is redis://host:port/db. There is no "
            "failover. Of a key that starts with {tag}, only the tag is hashed. When a node "
            "is removed, a point that it shared is lost to the other node too.",
        .outdated = "From version 5.0 on it places keys otherwise; use redis-rb-5.",
        .unweighted = true,
    },
    {
        "uhashring",
        "Python's uhashring, with its default hash",
        "vnodes:hash=md5,points=160,side=after,label={name}-{i}",
        "uhashring 2.1, HashRing(nodes).get_node",
        .caveats = "Its ring has all 128 bits of MD5, whose order the first 64 all but always "
                   "decide. Weights are whole numbers, and it has no notion of a node being down.",
    },
    {
        "uhashring-ketama",
        "Python's uhashring, with hash_fn=\"ketama\"",
        "vnodes:hash=md5.le32,points=160,per_label=4,weights=relative,side=after,collision=last,"
        "label={name}-{i}",
        "uhashring 2.1, HashRing(nodes, hash_fn=\"ketama\").get_node",
        .caveats = "It is close to libmemcached (the scheme ketama) but not the same: it keeps "
                   ":11211 in labels, counts labels exactly, passes over a point that a key falls "
                   "on, and gives a shared point to the last server.",
    },
    {
        "carbon",
        "Graphite's carbon relay, with carbon_ch",
        "vnodes:hash=md5.be16,points=100,collision=probe,label=('{name}', None):{i}",
        "carbon 1.1.7, ConsistentHashRing.get_node",
        .caveats =
            "Name each node by its host, without the port. If every node has the instance a, "
            "write carbon:label=('{name}', 'a'):{i}. If instances differ, use names such as "
            "('host', 'a') with label={name}:{i}. Removing a node from a running relay "
            "leaves probed points where they are; hashsim builds the ring afresh.",
        .unweighted = true,
    },
    {
        "node-hashring",
        "the npm package hashring",
        "vnodes:hash=md5.le32,points=160,per_label=4,weights=relative-double,collision=first,"
        "label={name}-{i}",
        "hashring 3.2.0, new HashRing(servers, 'md5').get",
        .caveats = "It counts labels in double precision, so 7, 14, 28, 49, 56 or 98 equal servers "
                   "get 39 each and not 40; the spec does the same. A server's own vnodes setting "
                   "replaces its weight, and 'default port' takes that port out of labels. It has "
                   "no notion of a node being down.",
    },
    {
        "groupcache",
        "Go's groupcache",
        "vnodes:hash=crc32,points=50,collision=last,label={i}{name}",
        "groupcache at commit 8c9f03a of January 2020, consistenthash.New(50, nil)",
        .caveats = "Name each node by its base URL. The 50 points are the default of HTTPPool. "
                   "Nothing parts the index from the name, so names that start with a digit can "
                   "share points.",
        .unweighted = true,
    },
    {
        "sarama",
        "Sarama, a Kafka client for Go; each node is a partition",
        "modulo:hash=fnv1a,sign=abs",
        "Sarama 1.22.1, NewHashPartitioner",
        .caveats = "List the partitions in order. A message without a key goes to a random one. It "
                   "does not partition as the Java client does (the scheme kafka).",
    },
    {
        "librdkafka",
        "librdkafka and the Kafka clients built on it; each node is a partition",
        "modulo:hash=crc32",
        "librdkafka 2.0.2, rd_kafka_msg_partitioner_consistent",
        .caveats =
            "List the partitions in order. Its default, consistent_random, differs only in "
            "spreading messages with an empty key or none at random. It partitions as the "
            "Java client does (the scheme kafka) only when set to murmur2 or murmur2_random.",
    },
    {
        "sarama-reference",
        "Sarama's reference partitioner; each node is a partition",
        "modulo:hash=fnv1a,sign=mask",
        "Sarama 1.22.1, NewReferenceHashPartitioner",
        .caveats = "List the partitions in order. It treats the sign as the Java client does, but "
                   "still hashes with FNV-1a, so its partitions differ from the scheme kafka's.",
    },
    {
        "predis",
        "Predis, a Redis client for PHP, with its client-side cluster",
        "vnodes:hash=crc32,points=128,weights=relative,side=at-or-before,collision=last,"
        "label={name}:{i}",
        "Predis 1.1.10, HashRing::get with equal weights",
        .caveats =
            "Name each node host:port. With unequal weights it rounds a node's points to the "
            "nearest, where the spec rounds down, so a node may have one more. Of a key with "
            "a {tag}, only the tag is hashed.",
    },
    {
        "predis-ketama",
        "Predis, with its KetamaRing",
        "vnodes:hash=md5.le32,points=160,per_label=4,weights=relative,collision=last,"
        "label={name}-{i}",
        "Predis 1.1.10, KetamaRing::get",
        .caveats = "Name each node host:port. It counts labels in double precision, and can fall "
                   "one short: for 49 or 98 equal servers, give points=156. Of a key with a {tag}, "
                   "only the tag is hashed.",
    },
    {
        "go-redis",
        "the Ring of go-redis, version 5",
        "vnodes:hash=crc32,points=100,label={i}{name}",
        "go-redis 5.2.9, the consistenthash package that Ring uses",
        .caveats = "Name each node by its key in RingOptions.Addrs, not by its address. Of a key "
                   "with a {tag}, only the tag is hashed. Who has a shared point depends on the "
                   "order of a Go map.",
        .outdated = "From version 8 on it uses rendezvous hashing; use go-redis-9.",
        .unweighted = true,
    },
    {
        "gomemcache",
        "gomemcache, a memcached client for Go",
        "modulo:hash=crc32",
        "gomemcache of 9 November 2014, ServerList.PickServer",
        .caveats = "List the servers in the client's order. A server that is given twice gets two "
                   "buckets, so list it under two names. A server that is down keeps its keys.",
    },
    {
        "spymemcached",
        "spymemcached, a memcached client for Java, with its ketama locator",
        "vnodes:hash=md5.le32,points=160,per_label=4,collision=last,label={name}-{i}",
        "spymemcached 2.12.3, KetamaNodeLocator.getPrimary with KETAMA_HASH",
        .caveats = "Name each node as Java prints its socket address: ip:port, or host/ip:port if "
                   "it was given by name. The locator's constructor that takes weights, and its "
                   "libmemcached format of names, are not described.",
    },
    {
        "redis-rb-5",
        "Redis::Distributed, from version 5.0 of Ruby's Redis client",
        "vnodes:hash=md5.be32,key_hash=crc32,points=160,side=at-or-before,collision=last,"
        "label={name}:{i}",
        "redis-rb 6.0.0, Redis::HashRing#get_node",
        .caveats =
            "Name each node by its id, which by default is redis://host:port/db. There is no "
            "failover. Of a key that starts with {tag}, only the tag is hashed.",
        .unweighted = true,
    },
    {
        "go-redis-9",
        "the Ring of go-redis, version 9",
        "rendezvous:hash=xxh64,mix=xorshift,hash_tag={}",
        "go-redis 9.20.0, Ring.GetShardClientForKey",
        .caveats = "Name each node by its key in RingOptions.Addrs, not by its address.",
    },
    {
        "pymemcache",
        "pymemcache's HashClient",
        "rendezvous:hash=murmur3_32,tie=greater-name,encoding=low-bytes,text={name}-{key}",
        "pymemcache 3.5.2, HashClient._get_client with str keys",
        .caveats = "Name each node host:port. By its source, a key of the type bytes is hashed as "
                   "Python prints it, so write such a key as b'...'.",
    },
    {
        "caddy",
        "Caddy's reverse proxy, with a hashing lb_policy",
        "rendezvous:hash=xxh64,tie=first,text={name}{key}",
        "Caddy 2.11.2, running with lb_policy uri_hash",
        .caveats = "Name each node by its upstream address, host:port. Under uri_hash a key is the "
                   "path with its query. The releases between 2.6.2 and 2.11.2 were not tried; "
                   "identify tells whether yours is this or caddy-2.6.",
    },
    {
        "caddy-2.6",
        "the same in Caddy 2.6, whose hash is weak",
        "rendezvous:hash=fnv1a,tie=first,text={key}{name}",
        "Caddy 2.6.2, running with lb_policy uri_hash",
        .caveats =
            "Name each node by its upstream address, host:port. FNV-1a hardly mixes the last "
            "bytes, so upstreams whose addresses differ only at the end get uneven shares.",
    },
    {
        "varnish",
        "Varnish's shard director",
        "vnodes:hash=sha256.le32@28,points=67,weights=floor,wrap=no,label={name}{i}",
        "Varnish 7.1.1, running with by=URL, by=KEY and alt",
        .caveats =
            "Name each node as the backend is called, with any ident in that column. points is the "
            "director's replicas, and hashsim's replicas are its alt=0, 1 and so on. Its "
            "default, by=HASH, hashes more than the URL, which changes the node of a key but "
            "not the shares. Warm-up and ramp-up are not modelled.",
    },
    {
        "prometheus",
        "Prometheus's hashmod relabelling; each node is a shard",
        "modulo:hash=md5.be64@8",
        "Prometheus 2.42.0, running with 1,000 targets",
        .caveats = "List the shards in order, from 0. A key is the values of the source labels, "
                   "joined by semicolons. A shard that is down keeps its targets.",
    },
    {
        "opensearch",
        "OpenSearch, which routes as the scheme elasticsearch; each node is a shard",
        "elasticsearch",
        "OpenSearch 3.5.0, running with new and split indexes",
        .caveats = "List the shards in order, from 0. routing_partition_size is not modelled.",
    },
};

const struct hs_library *hs_library_at(size_t index)
{
    return index < sizeof libraries / sizeof *libraries ? &libraries[index] : NULL;
}

static const struct hs_library *find(const char *name, size_t length)
{
    for (size_t i = 0; hs_library_at(i); i++)
        if (strncmp(name, libraries[i].name, length) == 0 && !libraries[i].name[length])
            return &libraries[i];
    return NULL;
}

const struct hs_library *hs_library_find(const char *name)
{
    return find(name, strlen(name));
}

/* A plug-in that shadows a library has that name for its scheme too. */
const struct hs_library *hs_library_of(const struct hs_spec *spec)
{
    const struct hs_library *library = find(spec->text, strcspn(spec->text, ":"));
    return library && strcmp(library->name, spec->scheme->name) != 0 ? library : NULL;
}
