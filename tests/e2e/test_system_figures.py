"""Pastes and configs give the figures that their systems have, or a doubt, or a refusal."""
import hashlib
import json
import shlex
import statistics

import pytest

from harness import ROOT, hashsim, parse, read, run, table, where, write

CASES = ROOT / "tests/cases/systems"
HOSTS = ",".join(f"10.0.0.{i}:6379" for i in "1234")


def case(name):
    return (CASES / name).read_text()


def shares(nodes, *flags):
    return [100 * float(row["space"]) for row in table("balance", "--nodes", nodes, "--keys=0",
                                                       *flags)]


def refusal(nodes, *flags):
    return hashsim("balance", "--nodes", nodes, "--keys=0", "--strict", *flags, status=2).stderr


def place(nodes, keys, *flags):
    done = hashsim("place", "--nodes", nodes, *flags, stdin="".join(f"{key}\n" for key in keys))
    return [row["node"] for row in parse(done.stdout)]


@pytest.mark.parametrize("name, flags, expected", [
    ("ring-racks.txt", ["--replicas=3"], [25, 25 / 3, 100 / 3, 100 / 3]),
    ("random-partitioner.txt", [], [25] * 4), ("redis-slots.txt", [], [50, 25, 25]),
    ("cassandra-status-one-token.txt", [], [100 / 6] * 6), ("redis-comment.txt", [], [33.33] * 3),
    ("haproxy-fragment.cfg", ["--scheme=haproxy-map"], [50, 50]),
    ("envoy-draining.yaml", ["--scheme=envoy-maglev"], [50, 50]),
    ("envoy-panic-disabled.yaml", ["--scheme=envoy-maglev"], [50, 50]),
    ("envoy-pending-removal.txt", ["--scheme=envoy-maglev"], [33.33] * 3)])
def test_shares_without_a_doubt(name, flags, expected):
    assert shares(CASES / name, *flags, "--strict") == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("name, flags, words", [
    ("status-token-counts.txt", ["--scheme=cassandra"], "can only be drawn"),
    ("cassandra-two-racks.csv", ["--scheme=cassandra:allocate=3"], "refuses to allocate"),
    ("mcrouter-weights.json", ["--scheme=mcrouter"], "not modelled"),
    ("envoy-two-routes.yaml", [], "envoy-two-routes.yaml:14: "),
    ("dynomite.yml", [], "Dynomite"), ("code-as-nodes.vcl", ["--scheme=ring"], "Varnish"),
    ("ceph-tree.txt", ["--node-column=TYPE NAME", "--scheme=ring"], "Ceph")])
def test_doubts_and_refusals(name, flags, words):
    assert words in refusal(CASES / name, *flags)


@pytest.mark.parametrize("text", [
    case("status-token-counts.txt"), case("mcrouter-weights.json"), case("haproxy-tcp.cfg"),
    case("ring-racks.txt").replace("  0\n", "  6b6579\n")], ids=lambda text: text[:12])
def test_the_scheme_that_a_refusal_suggests_comes_with_a_doubt(text):
    command = shlex.split(refusal(write("c", text)).rsplit(": hashsim ", 1)[1])
    assert "not this pool's own" in hashsim(*command, "--keys=9", "--strict", status=2).stderr


def test_the_spec_for_an_istio_rule():
    spec = refusal(CASES / "istio-rule.yaml").split("--scheme ")[1].strip()
    assert spec == "envoy-ring:min_size=4096" and len(shares(HOSTS, "--scheme", spec)) == 4


def test_weights_and_counts_that_the_file_has():
    """A share of 16 in 544 random tokens has a standard deviation of 0.72 points."""
    assert shares(CASES / "status-token-counts.txt", "--scheme=cassandra") == pytest.approx(
        [47.06, 47.06, 2.94, 2.94], abs=3)
    assert shares(CASES / "envoy-hostname-several-addresses.yaml", "--resolve",
                  "a.example=192.0.2.1,192.0.2.2,192.0.2.3,b.example=192.0.2.4"
                  ) == pytest.approx([75, 25], abs=0.01)
    rows = table("balance", "--nodes", CASES / "mcrouter-weights.json", "--scheme=jump", "--keys=0")
    assert [row["weight"] for row in rows] == ["1", "0.25"]


def test_owns_that_no_strategy_explains():
    ring = case("ring-racks.txt").replace("75.00%", "70.00%").replace("25.00%", "30.00%")
    assert "column Owns by up to 5.00%" in refusal(write("ring", ring))


def test_random_partitioner_takes_the_absolute_value_of_md5():
    keys = [f"k{i}" for i in range(200)]
    tokens = [abs(int.from_bytes(hashlib.md5(key.encode()).digest(), "big", signed=True))
              for key in keys]
    assert place(CASES / "random-partitioner.txt", keys) == [
        f"192.0.2.{(token // 2**125 + 1) % 4 + 1}" for token in tokens]


def test_the_offsets_topic_goes_by_hash_code():
    """Java's own values: the second is Integer.MIN_VALUE, and the third 1772899."""
    assert place(CASES / "kafka-consumer-offsets.txt", ["my-group", "polygenelubricants", "😀"]
                 ) == ["12", "0", "49"]


def test_envoy_removes_the_prefix_before_it_hashes():
    keys = [str(i) for i in range(50)]
    assert place(CASES / "envoy-redis-remove-prefix.yaml", ["sess:" + key for key in keys]
                 ) == place(HOSTS, keys, "--scheme=envoy-maglev:hash=murmur2")


def node(port, role, health="online"):
    return ["id", f"{port}" * 10, "port", port, "ip", "10.0.0.1", "endpoint", "10.0.0.1", "role",
            role, "replication-offset", 7, "health", health]


SHARDS = [["slots", [0, 99, 4196, 12287], "nodes", [node(7004, "replica"), node(7001, "master")]],
          ["slots", [100, 4195], "nodes", [node(7005, "master", "fail"), node(7002, "master")]],
          ["slots", [12288, 16383], "nodes", [node(7003, "master")]]]
SLOTS = [[first, last, ["10.0.0.1", port, f"{port}" * 10, ["hostname", "h"]],
          ["10.0.0.1", 7009, "9" * 40, []]]
         for first, last, port in [(0, 99, 7001), (100, 4195, 7002), (4196, 12287, 7001),
                                   (12288, 16383, 7003)]]


def bare(reply):
    return "".join(map(bare, reply)) or "\n" if isinstance(reply, list) else f"{reply}\n"


def numbered(reply, indent=""):
    if not isinstance(reply, list):
        return f'"{reply}"\n' if isinstance(reply, str) else f"(integer) {reply}\n"
    return indent.join(f"{i + 1}) {numbered(item, indent + '   ')}"
                       for i, item in enumerate(reply)) or "(empty array)\n"


@pytest.mark.parametrize("reply", [SHARDS, SLOTS], ids=["shards", "slots"])
@pytest.mark.parametrize("form", [bare, numbered, json.dumps])
def test_redis_replies(reply, form):
    assert shares(write("r", form(reply)), "--strict") == [50, 25, 25]


def test_cluster_info_has_the_shares_but_not_the_slots():
    info = write("info", "".join(case("redis-key-counts.txt").splitlines(keepends=True)[:5]))
    assert shares(info, "--strict") == pytest.approx([33.33] * 3, abs=0.01)
    for command in ["place"], ["diff", "--keys=0", "--to", CASES / "redis-before.txt"]:
        assert "does not list them" in hashsim(*command, "--nodes=info", "--strict", stdin="k\n",
                                               status=2).stderr
    assert "as many as the line says" in refusal(
        write("check", case("redis-key-counts.txt").replace("(5462 slots)", "(5000 slots)")))


def test_a_failed_redis_master_serves_nothing():
    assert "unserved" in hashsim("balance", "--nodes", CASES / "redis-comment.txt").stdout


@pytest.mark.parametrize("name, version", [("redis-rb", "5.0"), ("go-redis", "8")])
def test_an_old_library_says_from_which_version_it_differs(name, version):
    assert f"From version {version} on" in hashsim("place", "--nodes=2", "--scheme", name).stderr


@pytest.mark.heavy
@pytest.mark.parametrize("tokens", [4, 16])
@pytest.mark.parametrize("racks", [1, 3])
def test_the_allocator_reaches_the_balance_of_cassandra(tokens, racks):
    """The recorded peaks are means of 20 runs of Cassandra 3.11.13's own allocator classes."""
    for row in where(read(CASES / "allocator-peaks.csv"), tokens=tokens, racks=racks):
        out = run(f"schemes: ['cassandra:tokens={tokens},allocate=3,strategy="
                  f"NetworkTopologyStrategy']\nnodes: {{count: {row['nodes']}, zones: {racks}}}\n"
                  f"replicas: 3\nkeys: 0\ntrials: {2400 // int(row['nodes'])}")
        peak = statistics.mean(float(row["peak"]) for row in read(out / "balance.csv"))
        assert peak == pytest.approx(float(row["peak"]), abs=0.02)


@pytest.mark.heavy
def test_the_allocator_takes_large_rings():
    found = shares(1100, "--scheme=cassandra:tokens=16,allocate=3", "--replicas=3")
    assert max(found) * 11 < 1.05
