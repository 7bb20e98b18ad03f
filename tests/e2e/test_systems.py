"""Deployed systems, against recordings of the real programs and their published values."""
import os
import zlib
from collections import Counter
from pathlib import Path

import pytest

from harness import ROOT, hashsim, only, parse, read, run, table, where, write

GOLDEN = Path(os.environ.get("HASHSIM_GOLDEN", ROOT / "tests/golden"))
CASES = sorted(path.parent for path in GOLDEN.glob("*/*/case.txt")
               if path.parent.parent.name not in ("worked-example", "modes"))
CONFIGS = sorted(path for case in CASES for path in case.iterdir()
                 if path.suffix != ".csv" and path.name != "case.txt")
SYSTEMS = ["ketama", "twemproxy", "nginx", "haproxy", "redis-cluster", "cassandra", "kafka",
           "envoy-ring", "envoy-maglev", "jump:variant=guava", "dskit", "elasticsearch", "mcrouter",
           "thanos", "varnish", "caddy", "go-redis-9"]


def short(path):
    return str(path.relative_to(GOLDEN))


def owners(scheme, nodes, keys):
    done = hashsim("place", "--scheme", scheme, "--nodes", nodes,
                   stdin="".join(f"{key}\n" for key in keys))
    return [row["node"] for row in parse(done.stdout)]


def space(scheme, nodes):
    rows = table("balance", "--scheme", scheme, "--nodes", nodes, "--keys", 0)
    return {row["node"]: float(row["space"]) for row in rows}


def movement(scheme, nodes, to):
    row = only(table("diff", "--scheme", scheme, "--nodes", nodes, "--to", to, "--keys", 0))
    return float(row["moved"]), float(row["between_survivors"])


def weighted(weights, name="nodes.csv"):
    return write(name, "name,weight\n" + "".join(f"{n},{w}\n" for n, w in weights.items()))


def steps(scheme, nodes, events, column="moved"):
    out = run(f"schemes: ['{scheme}']\nnodes: {nodes}\nkeys: 0\ntrials: 1\nevents: {events}")
    return [float(row[column]) for row in read(out / "movement.csv")]


@pytest.mark.parametrize("case", CASES, ids=short)
def test_recorded_case(case):
    options = dict(line.split("=", 1) for line in (case / "case.txt").read_text().split())
    flags = [f"--{name}={options.pop(name)}" for name in ("replicas", "spread") if name in options]
    if case.parent.name == "jump":
        options["hash"] = "none"
    spec = case.parent.name + ":" + ",".join(f"{k}={v}" for k, v in options.items())
    spec = spec.rstrip(":")
    done = hashsim("place", "--scheme", spec, "--nodes", case / "nodes.csv",
                   "--keys", case / "expected.csv", *flags)
    assert parse(done.stdout) == read(case / "expected.csv")


@pytest.mark.parametrize("config", CONFIGS, ids=short)
def test_recorded_config(config):
    done = hashsim("place", "--nodes", config, "--keys", config.parent / "expected.csv")
    assert parse(done.stdout) == read(config.parent / "expected.csv")


@pytest.mark.parametrize("scheme", SYSTEMS)
def test_space_agrees_with_counted_keys(scheme):
    """Counts are binomial, and 5 standard deviations leave no room for chance."""
    keys = [f"{zlib.crc32(str(i).encode()):x}/{i * i}" for i in range(40000)]
    counts = Counter(owners(scheme, 7, keys))
    for node, share in space(scheme, 7).items():
        assert abs(counts[node] - len(keys) * share) < 5 * (len(keys) * share) ** 0.5


@pytest.mark.parametrize("scheme", ["ketama", "twemproxy"])
def test_ketama_recounts_everyones_points(scheme):
    """24 and 26 equal servers have 160 points each, and 25 have 156."""
    assert movement(scheme, 23, 24)[1] == 0
    assert 0.01 < movement(scheme, 24, 25)[1] < 0.04
    assert steps(scheme, 26, "[fail: last]", "between_survivors")[0] > 0.01


def test_ketama_counts_weight_0_as_1():
    zero, one = (space("ketama", weighted({"a": weight, "b": 2})) for weight in (0, 1))
    assert zero == one


def test_twemproxy_crc32_puts_every_key_on_one_server():
    rows = table("balance", "--scheme", "twemproxy:hash=crc32", "--nodes", 5, "--keys", 1000)
    assert sorted((float(r["space"]), int(r["keys"])) for r in rows) == [(0, 0)] * 4 + [(1, 1000)]


def test_a_hash_tag_is_part_of_the_key_hash():
    keys = write("keys.txt", "".join(f"{i}{{tag}}\n" for i in range(1000)))
    rows = table("diff", "--scheme", "twemproxy", "--to-scheme", "twemproxy:hash_tag={}",
                 "--nodes", 10, "--keys", keys)
    assert float(only(rows)["moved"]) > 0.5


def test_nginx_does_not_return_a_shared_point_while_its_holder_is_down():
    first, *others = [row["name"] for row in read(GOLDEN / "nginx/shared-point-3/nodes.csv")]
    down = write("down.csv", f"name,state\n{first},down\n" + "".join(f"{n},up\n" for n in others))
    assert 0 < movement("nginx", down, ",".join(others))[0] < 0.02


def test_haproxy_renumbers_after_a_deleted_line_but_not_after_a_failure():
    assert steps("haproxy", 10, "[fail: first]", "between_survivors") == [0]
    assert steps("haproxy", 10, "[leave: first]", "between_survivors")[0] > 0.7
    assert steps("haproxy", 10, "[{rename: first, to: other}]") == [0]


def test_a_haproxy_server_of_weight_0_is_not_live_until_it_has_a_weight():
    nodes = weighted({"a": 1, "b": 0, "c": 1})
    assert list(space("haproxy", nodes)) == ["a", "c"]
    moved = steps("haproxy", nodes, "[recover: b, {reweight: b, weight: 1}]")
    assert moved == [0, pytest.approx(space("haproxy", "a,b,c")["b"])]
    assert [row["live"] for row in read("out/balance.csv")] == ["2", "2", "3"]


def test_haproxy_numbers_servers_round_the_given_ids():
    some = write("some.csv", "name,id\na,\nb,3\nc,\nd,1\ne,\nf,7\ng,\n")
    every = write("every.csv", "name,id\na,2\nb,3\nc,4\nd,1\ne,6\nf,7\ng,8\n")
    assert space("haproxy", some) == space("haproxy", every)


@pytest.mark.parametrize("ends", [
    [5460, 10922, 16383],
    [3276, 6553, 9829, 13106, 16383],
    [2340, 4680, 7021, 9361, 11702, 14042, 16383],
])
def test_redis_creates_the_ranges_of_redis_cli(ends):
    sizes = [end - before for before, end in zip([-1] + ends, ends)]
    assert [round(share * 16384) for share in space("redis-cluster", len(ends)).values()] == sizes


def test_redis_hands_slots_over():
    events = "[join: 1, leave: first, {rename: last, to: x}, {reweight: x, weight: 2}]"
    slots = [round(moved * 16384) for moved in steps("redis-cluster", 3, events)]
    assert slots[:3] == [4096, 4096, 0] and slots[3] in (8192 - 5461, 8192 - 5462)
    assert steps("redis-cluster", 3, events, "between_survivors") == [0] * 4


def test_cassandra_draws_256_tokens_a_node():
    """Shares are Beta(256, 256 (n - 1)), so cv is near sqrt((n - 1) / 256 n); 5 standard errors."""
    out = run("schemes: [cassandra]\nnodes: 100\nkeys: 0\ntrials: 20")
    row = only(read(out / "summary.csv"), metric="cv")
    assert float(row["mean"]) == pytest.approx((0.99 / 256) ** 0.5, rel=5 / (2 * 100 * 20) ** 0.5)


def test_a_cassandra_node_keeps_its_tokens():
    assert steps("cassandra", 5, "[{rename: first, to: other}]") == [0]
    nodes = GOLDEN / "cassandra/simple-rf3/nodes.csv"
    names = [row["name"] for row in read(nodes)]
    moved, needless = movement("cassandra", nodes, ",".join([*names, "new"]))
    assert moved > 0 and needless == 0


def hosts(ports):
    return ",".join(f"127.0.0.1:{port}" for port in ports)


def ports(scheme, nodes, hashes):
    return [int(name.rpartition(":")[2]) for name in owners(scheme, nodes, hashes)]


@pytest.mark.parametrize("options, weights, ring", [
    ("min_size=12", dict.fromkeys(range(90, 96), 1), [
        (94, 833437586790550860), (92, 928266305478181108), (90, 1033482794131418490),
        (95, 3551244743356806947), (93, 3851675632748031481), (91, 5583722120771150861),
        (91, 6311230543546372928), (93, 7700377290971790572), (95, 13144177310400110813),
        (92, 13444792449719432967), (94, 15516499411664133160), (90, 16117243373044804889)]),
    ("min_size=3", {80: 1, 81: 1}, [
        (80, 5454692015285649509), (81, 7859399908942313493), (80, 13838424394637650569),
        (81, 16064866803292627174)]),
    ("min_size=6,max_size=6", {90: 1, 91: 2, 92: 3}, [
        (92, 928266305478181108), (92, 4443673547860492590), (91, 5583722120771150861),
        (91, 6311230543546372928), (92, 13444792449719432967), (90, 16117243373044804889)]),
])
def test_envoy_rings_of_its_unit_tests(options, weights, ring):
    nodes = weighted({hosts([port]): weight for port, weight in weights.items()})
    spec = f"envoy-ring:hash=none,{options}"
    expected = [port for port, _ in ring]
    assert ports(spec, nodes, [point for _, point in ring]) == expected
    assert ports(spec, nodes, [point + 1 for _, point in ring]) == expected[1:] + expected[:1]


def test_envoy_large_weighted_ring_of_its_unit_tests():
    nodes = weighted({hosts([90 + i]): 1 + i for i in range(3)})
    hashes = [i * ((2**64 - 1) // 6000) for i in range(6000)]
    assert Counter(ports("envoy-ring:hash=none,min_size=6144", nodes, hashes)) == {
        90: 987, 91: 1932, 92: 3081}


@pytest.mark.parametrize("weights, slots", [
    ({hosts([port]): 1 for port in range(90, 96)}, "92 94 90 91 95 90 93"),
    (dict.fromkeys(range(90, 96), 1), "92 95 90 93 94 91 90"),
    ({hosts([90]): 1, hosts([91]): 2}, "91 90 90 91 90 91 91 90 91 91 91 91 91 90 91 90 91"),
])
def test_envoy_maglev_tables_of_its_unit_tests(weights, slots):
    expected = [int(port) for port in slots.split()]
    spec = f"envoy-maglev:hash=none,size={len(expected)}"
    assert ports(spec, weighted(weights), range(2 * len(expected))) == 2 * expected


def test_envoy_rescales_when_a_host_is_lost():
    names = [f"10.0.0.{i}:80" for i in range(1, 11)]
    assert movement("envoy-ring", ",".join(names), ",".join(names[:-1])) == pytest.approx(
        (0.145, 0.063), abs=0.0005)


def test_a_change_of_system():
    rows = table("diff", "--nodes", 10, "--scheme", "ketama", "--to-scheme", "jump")
    assert float(only(rows, measure="keys")["moved"]) == pytest.approx(0.9, abs=0.002)
    assert not where(rows, measure="space")


@pytest.mark.parametrize("scheme, nodes, cause", [
    ("ketama", "name,weight\na,1.5", "whole numbers"),
    ("twemproxy", "name,weight\na,0\nb,1", "n.csv:2: "),
    ("twemproxy:hash_tag={", "name\na", "two characters"),
    ("haproxy", "name,weight\na,257", "up to 256"),
    ("haproxy", "name,id\na,1\nb,1048577", "same points"),
    ("redis-cluster", "name,tokens\na,0 1", "slot 2 has no master"),
    ("redis-cluster", "name,tokens\na,16384", "0 to 16383"),
    ("envoy-ring:min_size=9,max_size=8", "name\na", "above max_size"),
    ("envoy-maglev:size=100", "name\na", "such as 101"),
])
def test_what_the_system_would_refuse(scheme, nodes, cause):
    done = hashsim("balance", "--scheme", scheme, "--nodes", write("n.csv", nodes), status=2)
    assert cause in done.stderr
