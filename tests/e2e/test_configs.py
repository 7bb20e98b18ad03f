"""Configs as people keep them. Each must place keys as the plain table that it boils down to."""
import json
import re
from pathlib import Path

import pytest

from harness import contents, hashsim, only, read, run, table, write

NGINX = r"""
include /nowhere/modules/*.conf;
http {
    include mime.types;
    log_format main '$remote_addr { "upstream x {" '
                    'a;b # c';
    # upstream commented { server a; }
    include conf.d/*.conf;
    upstream plain { server 10.0.0.9; }
    server { location ~ "^/a{2}" { proxy_pass http://cache; set $a ${host}x; } }
}
"""
NGINX_CACHE = """upstream cache
{
    zone cache 64k; keepalive 8;
    server 10.0.0.1:80   # the big one
        weight=3 max_fails=2;
    server "unix:/run/a.sock" down; server 10.0.0.8 backup;
    include servers.inc;
    hash "${scheme}$request_uri" consistent;
}
"""
HAPROXY = """
global
    .if defined(DEBUG)
    log stdout local0
    .endif
peers mesh
    server peer1 10.0.0.9:1
defaults hashing
    mode http
    balance uri whole
    hash-type consistent sdbm
    default-server weight 4 check
defaults
    balance roundrobin
listen stats
    bind :8404
backend other
    server x 10.0.0.9:80 weight lots
backend cache from hashing   # comment
    http-request set-header X "a # b"
    server a 10.0.0.1:80 cookie backup
    server spare 10.0.0.2:80 backup
    default-server weight 2 disabled
    server b 10.0.0.3:80 id 5 enabled #weight 9
    server c 10.0.0.4:80
    server-template t 3-4 cache.example:80 enabled weight 7
"""
TWEMPROXY = """
sessions:
  listen: 127.0.0.1:22121
  distribution: modula
  servers: [10.0.0.9:11211:1]
cache:   # comment
  listen: 127.0.0.1:22122
  hash: md5
  servers:
   - 10.0.0.1:11211:2
   - 10.0.0.2:11211:1 beta
"""
REDIS = """
{0} 10.0.0.2:7000@17000,b.example,shard-id=1 master - 0 1 2 connected 1-8191 [0-<-{1}]
{1} 10.0.0.1:7000@17000 myself,master - 0 0 1 connected 0 8192-16383 [0->-{0}]
{2} 10.0.0.3:7000@17000 slave {1} 0 1 1 connected
{3} 10.0.0.4:7000 master,fail - 0 1 1 disconnected
{4} 10.0.0.5:7000@17000 master - 0 1 0 connected
vars currentEpoch 2 lastVoteEpoch 0
""".format(*(digit * 40 for digit in "01234"))
RING = """
Datacenter: east
==========
Address   Rack        Status State   Load            Owns                Token
                                                                         4611686018427387904
10.0.0.1  r1          Up     Normal  1.5 GiB         50.00%              -4611686018427387904
10.0.0.2  us-central1-aUp     Leaving 12 KiB          ?                   0
10.0.0.3  r1          Down   Normal  ?               ?                   17
10.0.0.4  r1          Up     Joining 1 KiB           ?                   2305843009213693952
10.0.0.1  r1          Up     Normal  1.5 GiB         50.00%              4611686018427387904

Datacenter: west
==========
Address   Rack        Status State   Load            Owns                Token

10.0.1.1  r1          Up     Normal  1 GiB           100.00%             5

  Warning: "nodetool ring" is used to output all the tokens of a node.
"""
ENVOY = """
static_resources:
  listeners:
  - filter_chains:
    - filters:
      - typed_config:
          route_config:
            virtual_hosts:
            - routes:
              - route: {cluster: cache, hash_policy: [{header: {header_name: x-key}}]}
  clusters:
  - name: plain
  - name: cache
    lb_policy: RING_HASH
    ring_hash_lb_config: {minimum_ring_size: 64}
    load_assignment:
      endpoints:
      - lb_endpoints:
        - endpoint: {address: {socket_address: {address: 10.0.0.1, port_value: 80}}}
          load_balancing_weight: 3
        - endpoint: {address: {socket_address: {address: "2001:DB8:0::1", port_value: 80}}}
        - endpoint: {address: {socket_address: {address: 10.0.0.3, port_value: 80}}}
          metadata: {filter_metadata: {envoy.lb: {hash_key: third}}}
        - endpoint: {address: {socket_address: {address: 10.0.0.4, port_value: 80}}}
          health_status: DRAINING
      - priority: 1
        lb_endpoints:
        - endpoint: {address: {socket_address: {address: 10.0.0.5, port_value: 80}}}
"""
ENVOY_JSON = json.dumps({
    "name": "cache", "type": "STRICT_DNS",
    "loadBalancingPolicy": {"policies": [{"typedExtensionConfig": {"typedConfig": {
        "@type": "type.googleapis.com/envoy.extensions.load_balancing_policies.maglev.v3.Maglev",
        "tableSize": 251, "consistentHashingLbConfig": {"useHostnameForHashing": True}}}}]},
    "loadAssignment": {"endpoints": [{"lbEndpoints": [
        {"endpoint": {"address": {"socketAddress": {"address": name, "portValue": 80}}}}
        for name in ("a.example", "b.example")]}]}})


def upstream(*lines):
    return "upstream u {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def backend(*lines):
    return "backend b\n" + "".join(f"  {line}\n" for line in lines) + "  server a 10.0.0.1:80\n"


def consistent(*names):
    return upstream("hash $uri consistent;", *(f"server {name};" for name in names))


def balance(*flags):
    return table("balance", *flags, "--keys", 2000)


@pytest.mark.parametrize("line_end", ["\n", "\r\n"], ids=["lf", "crlf"])
@pytest.mark.parametrize("text, pool, scheme, nodes", [
    (NGINX, "cache", "nginx",
     "name,weight,state\n10.0.0.1:80,3\nunix:/run/a.sock,1,down\n[::1]:81,1\n"),
    (HAPROXY, "cache", "haproxy:avalanche=no", "name,weight,id\na,4,1\nb,2,5\nt3,7,6\nt4,7,7\n"),
    (TWEMPROXY, "cache", "twemproxy:hash=md5", "name,weight\n10.0.0.1:11211,2\nbeta,1\n"),
    (RING, "east", "cassandra:tokens=1,strategy=NetworkTopologyStrategy",
     f"name,tokens\n10.0.0.1,{-2**62} {2**62}\n10.0.0.2,0\n"),
    (ENVOY, "cache", "envoy-ring:min_size=64",
     "name,weight\n10.0.0.1:80,3\n[2001:db8::1]:80,1\nthird,1\n"),
    (ENVOY_JSON, "cache", "envoy-maglev:size=251", "name\na.example\nb.example\n"),
], ids=["nginx", "haproxy", "twemproxy", "cassandra", "envoy", "envoy-json"])
def test_a_config_is_its_table(text, pool, scheme, nodes, line_end):
    write("etc/conf.d/cache.conf", NGINX_CACHE)
    write("etc/servers.inc", "server [::1]:81;")
    config = write("etc/anything", text.replace("\n", line_end))
    assert balance("--nodes", config, "--pool", pool, "--on-failure", "remap") == balance(
        "--scheme", scheme, "--nodes", write("nodes.csv", nodes))


def test_redis_slots_stay_with_their_masters():
    rows = table("balance", "--nodes", "-", "--keys", 0, stdin=REDIS)
    assert {row["node"]: round(float(row["space"]) * 16384) for row in rows} == {
        "10.0.0.1:7000": 8193, "10.0.0.2:7000": 8191, "10.0.0.5:7000": 0}


def test_two_redis_listings_differ_by_the_slots_that_moved():
    new = write("new", REDIS.replace("1-8191", "1-8091").replace("0 connected\n",
                                                                 "0 connected 8092-8191\n"))
    row = only(table("diff", "--nodes", write("old", REDIS), "--to", new, "--keys", 0))
    assert round(float(row["moved"]) * 16384) == 100


def test_redis_hands_over_from_the_real_slots():
    row = only(table("diff", "--nodes", write("old", REDIS), "--to", "10.0.0.1:7000,10.0.0.5:7000",
                     "--keys", 0))
    assert float(row["moved"]) == 0.5 and round(float(row["between_survivors"]) * 16384) == 1


def test_racks_are_zones():
    write("ring", RING)
    out = run("nodes: {file: ring, pool: east}\nkeys: 0\non_failure: remap\n"
              "events: [{fail: all, zone: us-central1-a}]")
    assert {row["moved"] for row in read(out / "movement.csv")} == {"0.25"}


@pytest.mark.parametrize("method, stop", [("hdr(host)", ","), ("uri", "?")])
def test_haproxy_hashes_part_of_a_key(method, stop):
    config = write("h", backend(f"balance {method}", "hash-type consistent", "server b [::1]:80"))
    keys = write("keys.txt", "".join(f"/a{stop}{i}\n" for i in range(100)))
    assert {r["keys"] for r in table("balance", "--nodes", config, "--keys", keys)} == {"0", "100"}


def test_diff_of_two_configs_with_a_limit():
    old, new = write("old/n.conf", consistent(*"abc")), write("new/n.conf", consistent(*"abcd"))
    assert table("diff", "--nodes", old, "--to", new, "--max-moved", 0.3) == table(
        "diff", "--scheme", "nginx", "--nodes", "a,b,c", "--to", "a,b,c,d")
    hashsim("diff", "--nodes", old, "--to", new, "--max-moved", 0.15, status=3)


def test_an_include_from_outside_a_copied_config_is_pointed_out():
    live = Path(write("live/pool.conf", consistent(*"ab"))).absolute()
    for folder, warned in [("copy", True), ("live", False)]:
        config = write(f"{folder}/nginx.conf", f"include {live};")
        done = hashsim("balance", "--nodes", config, "--keys", 0)
        assert ("outside this" in done.stderr) == warned


def test_nginx_with_most_servers_down_turns_to_round_robin():
    config = write("n", consistent("a weight=9 down", "b"))
    assert f"{0.9 ** 21:.1%}" in hashsim("balance", "--nodes", config, "--keys", 0).stderr


def test_each_side_of_a_diff_has_its_own_settings():
    old, new = write("old", TWEMPROXY), write("new", TWEMPROXY.replace("md5", "fnv1a_64"))
    for flags in ([], ["--scheme", "twemproxy"]):
        row = only(table("diff", "--nodes", old, "--to", new, "--pool", "cache", *flags))
        assert float(row["moved"]) > 0.3


def test_another_scheme_takes_only_the_servers():
    names = "10.0.0.1:7000,10.0.0.2:7000,10.0.0.5:7000"
    assert balance("--nodes", write("r", REDIS), "--scheme", "vnodes") == balance(
        "--nodes", names, "--scheme", "vnodes")
    rows = balance("--nodes", write("h", HAPROXY), "--pool", "cache", "--scheme", "ketama")
    assert [row["node"] for row in rows] == ["a", "b", "t3", "t4"]


def test_a_config_in_an_experiment():
    write("pool.conf", consistent(*"abc"))
    out = run("nodes: pool.conf\nkeys: 1000\nevents: [fail: b]")
    assert contents(out) == contents(run(
        "schemes: [nginx]\nnodes: {names: [a, b, c]}\nkeys: 1000\nevents: [fail: b]", out="names"))
    hashsim("run", out / "run.yaml", "--out", "again", "--no-plots")
    assert contents("again") == contents(out)


@pytest.mark.parametrize("text, pools", [
    (upstream() + "upstream v {}", "u, v"), (TWEMPROXY, "sessions, cache"), (RING, "east, west"),
    (HAPROXY.replace("roundrobin", "source"), "other, cache"),
    (ENVOY.replace("name: plain", "{name: plain, lb_policy: MAGLEV}"), "plain, cache"),
    (consistent("a") + consistent("b"), "u:1, u:5"),
], ids=["nginx", "twemproxy", "cassandra", "haproxy", "envoy", "same-name"])
def test_several_pools_are_listed(text, pools):
    message = hashsim("balance", "--nodes", write("c", text), status=2).stderr
    assert "--pool" in message and pools in message
    assert pools in hashsim("balance", "--nodes", "c", "--pool", "x", status=2).stderr


def test_names_that_sound_like_a_config_are_names():
    nodes = write("n", "global\nbackend\nlisten 1\nserver 2\nupstream\nhttp\n")
    assert len(balance("--scheme", "ring", "--nodes", nodes)) == 6
    assert "--pool" in hashsim("balance", "--scheme", "ring", "--nodes", nodes, "--pool", "x",
                               status=2).stderr


@pytest.mark.parametrize("text, pool, line, cause", [
    (upstream("server a;"), "u", 1, "round robin"),
    (upstream("least_conn;", "server a;"), "u", 2, "least_conn"),
    (upstream("hash uri;", "server a;"), "u", 2, "one server"),
    (upstream("ip_hash", "server a;", "server b;"), "u", 2, "';'"),
    (upstream("ip_hash;", "keepalive 8", "server a;", "server b;"), "u", 3, "';'"),
    (consistent("{{ host }}:80"), "u", 3, "template"),
    (consistent("a weight=0"), "u", 3, "weight must be"),
    (consistent("a\nserver b"), "u", 3, "';'"),
    (consistent(), "u", 1, "no servers"),
    (consistent("a down"), "u", 1, "no node is up"),
    (consistent("a")[:-2], "u", 1, "closing"),
    (consistent("'a"), "u", 3, "quote"),
    (upstream("include absent;"), "u", 2, "absent"),
    ("include c;", "u", 1, "loop"),
    (backend(), "b", 1, "round robin"),
    (backend("balance leastconn"), "b", 2, "leastconn"),
    (backend("balance uri depth 16"), "b", 2, "up to 15"),
    (backend("balance uri", "hash-type consistent none"), "b", 3, "none"),
    (backend("balance uri", "server b b:1 track c", "server c c:1 track b"), "b", 3, "circle"),
    (backend("balance uri", "hash-balance-factor 150", "hash-type consistent"), "b", 3,
     "hash-balance-factor"),
    (backend("balance uri", "hash-type consistent", "server b 10.0.0.2:80 hash-key addr"), "b", 5,
     "hash-key id"),
    (backend(".if defined(A)", "server b 10.0.0.2:80", ".endif"), "b", 3, ".if"),
    (HAPROXY, "other", 18, "0 to 256"),
    (TWEMPROXY.replace("modula", "random"), "sessions", 4, "random"),
    (TWEMPROXY.replace("md5", "sha1"), "cache", 8, "sha1"),
    (TWEMPROXY.replace("11211:2", "11211"), "cache", 10, "host:port:weight"),
    (REDIS.replace("1-8191", "1-x"), None, 2, "'1-x'"),
    (REDIS.replace("1-8191", "2-8191"), None, 2, "no master for 1 slot"),
    (REDIS.replace("1-8191", "0-8191"), None, 2, "slot 0 belongs to both"),
    (RING.replace("  17", "  6b6579"), "east", 8, "others are not modelled"),
    ("Datacenter: a\n--  Address  Load  Tokens\nUN 10.0.0.1 1 GiB 16 r1\n", None, 1,
     "nodetool ring"),
    (ENVOY, "plain", 12, "ROUND_ROBIN"),
    (ENVOY.replace("load_balancing_weight: 3", "health_status: UNHEALTHY"), "cache", 13, "spill"),
    (ENVOY + "    type: EDS", "cache", 29, "EDS"),
    (ENVOY + "    common_lb_config: {locality_weighted_lb_config: {}}", "cache", 29, "locality"),
], ids=lambda value: str(value)[-12:])
def test_refusal(text, pool, line, cause):
    done = hashsim("balance", "--nodes", write("c", text), *(["--pool", pool] if pool else []),
                   status=2)
    refusal = done.stderr.splitlines()[-1]
    assert f"c:{line}: " in refusal and cause in refusal
    assert re.search(r"read as (nginx|HAProxy|twemproxy|Redis|Cassandra|Envoy)\). .*: \w", refusal)
