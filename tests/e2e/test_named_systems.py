"""dskit, Thanos, Elasticsearch, mcrouter, Varnish and described rendezvous, beyond the recorded
cases that test_systems.py and test_described_rings.py place."""
import json
import zlib
from collections import Counter

import pytest

from harness import contents, hashsim, only, parse, read, run, table, where, write
from test_identify import identify
from test_systems import GOLDEN, movement, owners, space, steps, weighted

KEYS = [f"user:{i * i}é" for i in range(200)] + ["key:7", "key:07", "key:-7", "key:", "a{b}c"]
UPSTREAMS = ",".join(f"127.0.0.1:2410{i}" for i in range(1, 6))


def replicas(scheme, nodes, count, *flags, keys=KEYS):
    done = hashsim("place", "--scheme", scheme, "--nodes", nodes, "--replicas", count, *flags,
                   stdin="".join(f"{key}\n" for key in keys))
    return [row["node"].split(";") for row in parse(done.stdout)]


def zoned(*sizes, name="zones.csv"):
    return write(name, "name,zone\n" + "".join(
        f"{zone}-{i},{zone}\n" for zone, size in zip("abcdefghi", sizes) for i in range(size)))


def test_described_rendezvous_ranks_the_nodes_as_a_model_does():
    names = ["web-c", "web-a", "web-d", "web-b"]
    assert replicas("rendezvous:hash=crc32,text=<{key}{x00}{name}>", ",".join(names), 4) == [
        sorted(names, key=lambda name: -zlib.crc32(f"<{key}\0{name}>".encode())) for key in KEYS]


@pytest.mark.parametrize("tie, order", [
    ("name", ["buckeroo", "plumless"]), ("greater-name", ["plumless", "buckeroo"]),
    ("first", ["plumless", "buckeroo"])])
def test_a_tie_of_scores(tie, order):
    """The two names have one CRC-32, so they tie on every key."""
    scheme = f"rendezvous:hash=crc32,tie={tie},text={{name}}{{key}}"
    assert replicas(scheme, "plumless,buckeroo", 2, keys=["x"]) == [order]


@pytest.mark.parametrize("scheme", ["caddy", "dskit-shard"])
def test_a_generated_key_is_placed_as_its_text_is(scheme):
    rows = parse(hashsim("place", "--scheme", scheme, "--nodes", 7, "--keys", 1500).stdout)
    assert owners(scheme, 7, [row["key"] for row in rows]) == [row["node"] for row in rows]


def test_described_rendezvous_ignores_weights_and_says_so():
    nodes = weighted({"a": 1, "b": 3})
    assert space("caddy", nodes) == {"a": 0.5, "b": 0.5}
    assert "caddy ignores weights" in hashsim("balance", "--scheme=caddy", "--nodes", nodes,
                                              "--keys=0").stderr
    row = only(table("diff", "--scheme=caddy", "--nodes", nodes, "--keys=0",
                     "--to", weighted({"a": 2, "b": 3, "c": 9}, "to.csv")))
    assert float(row["moved"]) == pytest.approx(1 / 3)


def test_keys_by_reference_give_the_same_bytes_by_either_method():
    write("keys.txt", "\n".join(KEYS))
    churn = ("schemes: [pymemcache]\nnodes: 6\nkeys: keys.txt\ntrials: 2\n"
             "replicas: 2\nevents: [fail: first, join: 1, leave: last]")
    assert (contents(run(churn, out="a", env={"HASHSIM_STEPS": "scan"}))
            == contents(run(churn, out="b", env={"HASHSIM_STEPS": "incremental"})))


def test_hot_copies_of_keys_by_reference_are_the_same_in_each_run():
    write("keys.txt", "\n".join(KEYS))
    hot = ("schemes: [pymemcache]\nnodes: 6\nkeys: keys.txt\ntrials: 2\n"
           "traffic: {rate: 500, cache: 9, duration: 2s, hot_copies: {top: 50, copies: 2}}")
    assert contents(run(hot, out="a")) == contents(run(hot, out="b"))


@pytest.mark.parametrize("scheme, nodes, words", [
    ("rendezvous:text={name}", 3, "{name} and {key}, once each"),
    ("rendezvous:text={key}{name}{key}", 3, "once each"),
    ("rendezvous:text={key}{name}{i}", 3, "once each"),
    ("caddy:mix=xorshift", 3, "give only one"), ("caddy:hash=none", 3, "takes only numbers"),
    ("caddy:hash_tag={", 3, "two characters"), ("caddy", "a," + "b" * 1000, "bytes at most"),
    ("varnish:side=after", 3, "wrap=no needs"),
    ("elasticsearch:routing_shards=640", 7, "a multiple of the 7 shards"),
    ("dskit:strategy=spread-minimizing,tokens=9", 3, "leave tokens out"),
    ("dskit:strategy=spread-minimizing", "nine.csv", "8 zones at most"),
    ("dskit", "wide.csv", "tokens have 32 bits")], ids=lambda value: str(value)[:30])
def test_a_refusal(scheme, nodes, words):
    zoned(*[1] * 9, name="nine.csv")
    write("wide.csv", f"name,tokens\na,{2**32}\n")
    assert words in hashsim("place", "--scheme", scheme, "--nodes", nodes, "--keys", 1,
                            status=2).stderr


def test_the_diagnosis_sees_the_weak_hash_of_caddy_2_6():
    old, new = (hashsim("balance", "--scheme", scheme, "--nodes", UPSTREAMS, "--keys=50k").stdout
                for scheme in ("caddy-2.6", "caddy"))
    assert "the main cause is a weak hash" in old and "Under the hash fnv1a" in old
    assert "Upgrade Caddy" in old and "before they get here" not in old
    assert "healthy" in new and "weak" not in new


@pytest.mark.parametrize("case, spec", [
    ("libraries/caddy-2.6", "caddy-2.6"), ("libraries/go-redis-9", "go-redis-9"),
    ("elasticsearch/routing-7", "elasticsearch:routing_shards=7")])
def test_identify_finds(case, spec):
    rows, _ = identify(GOLDEN / case / "nodes.csv", GOLDEN / case / "expected.csv")
    assert rows[0]["scheme"] == spec


@pytest.mark.parametrize("old, new", [("redis-rb", "redis-rb-5"), ("go-redis", "go-redis-9")])
def test_an_old_name_points_to_the_new(old, new):
    assert f"use {new}" in hashsim("place", "--nodes=2", "--scheme", old).stderr


@pytest.mark.parametrize("case, options", [
    ("random-3-zones", ""), ("spread-minimizing-3x4", ":strategy=spread-minimizing")])
def test_recorded_shuffle_shards(case, options):
    rows = read(GOLDEN / "dskit" / case / "shards.csv")
    for size in {row["size"] for row in rows}:
        wanted = where(rows, size=size)
        shards = replicas("dskit-shard" + options, GOLDEN / "dskit" / case / "nodes.csv", size,
                          "--spread=zone", keys=[row["key"] for row in wanted])
        assert [";".join(sorted(shard)) for shard in shards] == [row["nodes"] for row in wanted]


def test_a_shard_without_zones_grows_and_heals_by_one_instance():
    names = [f"i-{i}" for i in range(9)]
    four = replicas("dskit-shard", ",".join(names), 4)
    assert [shard[:3] for shard in four] == replicas("dskit-shard", ",".join(names), 3)
    for had, has in zip(four, replicas("dskit-shard", ",".join(names[1:]), 4)):
        assert len(set(has)) == 4 and set(had) - set(has) <= {names[0]}


def test_spread_minimizing_tokens_go_by_the_number_in_a_name():
    """Shares are even to within the range of one token."""
    scheme = "dskit:strategy=spread-minimizing"
    assert list(space(scheme, 30).values()) == pytest.approx([1 / 30] * 30, rel=1 / 512)
    assert owners(scheme, "i-2,i-0,i-1", KEYS) == owners(scheme, "i-0,i-1,i-2", KEYS)
    assert movement(scheme, "i-0,i-1,i-2,i-3", "i-0,i-2,i-3") == pytest.approx(
        (0.25, 0), rel=1 / 512)
    assert steps(scheme, 9, "[join: 1]") == pytest.approx([0.1], rel=1 / 512)


def test_thanos_fills_its_zones_in_rounds():
    """Thanos itself never ends its search if a zone runs out of endpoints, as c does here."""
    for nodes in replicas("thanos", zoned(4, 4, 1), 7):
        assert len(set(nodes)) == 7 and {node[0] for node in nodes[:3]} == set("abc")
        assert Counter(node[0] for node in nodes[3:5]) == {"a": 1, "b": 1}


def test_a_split_index_keeps_half_of_each_shard_together():
    before, after = (owners("elasticsearch", ",".join(map(str, range(n))), KEYS) for n in (5, 10))
    assert [int(shard) // 2 for shard in after] == [int(shard) for shard in before]


def test_varnish_gives_the_end_of_the_ring_to_the_last_point_unless_that_is_sick():
    def owners_with(state):
        nodes = write("n.csv", f"name,tokens,state\na,10,up\nb,20,up\nc,30,{state}\n")
        return owners("vnodes:hash=none,wrap=no", nodes, [5, 15, 25, 35])
    assert owners_with("up") == list("abcc") and owners_with("down") == list("abaa")


def mcrouter(route):
    pool = {"servers": [f"192.0.2.{i}:11211" for i in range(5)]}
    return write("mcrouter.json", json.dumps({"pools": {"A": pool}, "route": route}))


@pytest.mark.parametrize("route", [
    "PoolRoute|A", "HashRoute|Pool|A", {"type": "HashRoute", "children": "Pool|A"},
    {"type": "PoolRoute", "pool": "A", "hash": {"hash_func": "Ch3"}}], ids=range(4))
def test_a_config_of_mcrouter_places_keys_by_ch3(route):
    recorded = GOLDEN / "mcrouter/ch3-5/expected.csv"
    done = hashsim("place", "--nodes", mcrouter(route), "--keys", recorded)
    assert [row["node"] for row in parse(done.stdout)] == [
        f"192.0.2.{row['node']}:11211" for row in read(recorded)]


@pytest.mark.parametrize("route, words", [
    ({"type": "PoolRoute", "pool": "A", "hash": "Crc32"}, "this hash is not"),
    ({"type": "PoolRoute", "pool": "A", "hash": {"salt": "x"}}, "this salt is not"),
    ({"type": "HashRoute", "children": "Pool|A", "hash_func": "Crc32"}, "this hash_func is not"),
    ({"type": "AllSyncRoute", "children": "Pool|A"}, "does not hash"),
    ("LatestRoute|Pool|A", "does not hash")], ids=range(5))
def test_another_route_of_mcrouter_is_refused(route, words):
    assert words in hashsim("balance", "--nodes", mcrouter(route), status=2).stderr


def test_mcrouter_moves_only_what_a_new_last_server_takes():
    """The count is binomial, with a deviation of 0.001."""
    row = only(table("diff", "--scheme=mcrouter", "--nodes=8", "--to=9", "--keys=100k"),
               measure="keys")
    assert float(row["between_survivors"]) == 0
    assert float(row["moved"]) == pytest.approx(1 / 9, abs=0.005)


@pytest.mark.parametrize("size, parts", [(1, [1, 1, 1]), (4, [2, 2, 2]), (13, [5, 5, 3])])
def test_a_shard_takes_an_equal_part_from_each_zone(size, parts):
    for shard in replicas("dskit-shard", zoned(6, 5, 3), size, "--spread=zone"):
        assert Counter(node[0] for node in set(shard)) == dict(zip("abc", parts))


def test_the_advice_for_given_tokens_is_spread_minimizing():
    text = hashsim("advise", "--scheme=dskit", "--nodes", GOLDEN / "dskit/random-3-zones/nodes.csv",
                   "--replicas=3", "--spread=zone", "--peak=1.6").stdout
    assert text.startswith("Set token_generation_strategy: spread-minimizing")


def test_an_ident_is_hashed_and_the_name_is_shown():
    case = GOLDEN / "varnish/weighted-ident-6"
    assert set(space("varnish", case / "nodes.csv")) == {f"web{i}" for i in range(1, 7)}
    identify(case / "nodes.csv", case / "expected.csv", "--scheme", "varnish:points=25")
    old, new = (write(f"{name}.csv", f"name,ident\n{name},x\nb,\n") for name in ("a", "c"))
    assert owners("varnish", new, KEYS) == [
        node.replace("a", "c") for node in owners("varnish", old, KEYS)]
    assert "two nodes are hashed as 'b'" in hashsim(
        "place", "--scheme=ring", "--nodes", write("n.csv", "name,ident\na,b\nb,\n"),
        status=2).stderr
