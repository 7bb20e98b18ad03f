"""The further modes of the deployed systems, against recordings and published values."""
import statistics
import struct
import uuid
from collections import Counter

import pytest

from harness import ROOT, hashsim, only, parse, read, run, table, where, write

MODES = ROOT / "tests/golden/modes"


def place(*flags, keys=()):
    done = hashsim("place", *flags, stdin="".join(f"{key}\n" for key in keys))
    return [row["node"] for row in parse(done.stdout)]


def config_of(case):
    return next(path for path in case.iterdir() if path.suffix in (".cfg", ".conf", ".yml"))


@pytest.mark.parametrize("case", sorted(MODES.iterdir()), ids=lambda path: path.name)
def test_recorded_mode(case):
    flags = ["--nodes", config_of(case)]
    if (case / "case.txt").exists():
        flags += ["--scheme", "haproxy:" + (case / "case.txt").read_text().strip()]
    if (case / "access.log").exists():
        assert Counter(place(*flags, "--keys", case / "access.log")) == Counter(
            {row["node"]: int(row["requests"]) for row in read(case / "counts.csv")})
    else:
        done = hashsim("place", *flags, "--keys", case / "expected.csv")
        assert parse(done.stdout) == read(case / "expected.csv")


@pytest.mark.parametrize("scheme", ["haproxy-map", "haproxy-map:key=source", "nginx-hash",
                                    "nginx-ip-hash", "twemproxy-modula:hash=murmur"])
def test_exact_shares_agree_with_counted_keys(scheme):
    """Counts are binomial, and 5 standard deviations leave no room for chance."""
    nodes = write("nodes.csv", "name,weight\na,3\nb,1\nc,7\n")
    for row in table("balance", "--scheme", scheme, "--nodes", nodes, "--keys", 40000):
        expected = 40000 * float(row["space"])
        assert abs(int(row["keys"]) - expected) < 5 * expected ** 0.5
        assert float(row["space"]) == pytest.approx(int(row["weight"]) / 11, abs=1e-3)


def log(*requests):
    return write("access.log", "".join(
        f'{client} - - [01/Jan/2024:00:00:00 +0000] "GET {target} HTTP/1.1" 200 5 "-" "curl/8"\n'
        for client, target in requests))


def hashing(key):
    return write("n.conf", f"upstream u {{ hash {key} consistent; server 10.0.0.1; }}")


@pytest.mark.parametrize("key, target, expected", [
    ("$uri", "/a//b/./c/../%64%2Fe%3f+/..?x=1", "/a/b/d/"),
    ("$uri", "/../a%zz#b", "/a%zz"),
    ("$arg_id", "/?xid=1&ID=2&id=3", "2"),
    ("${remote_addr}-$args", "/p?a=1", "192.0.2.1-a=1"),
    ("$request_method$http_user_agent", "/", "GETcurl/8"),
])
def test_a_log_gives_what_the_config_hashes(key, target, expected):
    done = hashsim("place", "--nodes", hashing(key), "--keys", log(("192.0.2.1", target)))
    assert only(parse(done.stdout))["key"] == expected


def test_a_log_that_lacks_the_value():
    flags = ["--keys", log(("192.0.2.1", "/a?id=1"), ("192.0.2.1", "/b"))]
    refusal = hashsim("place", "--nodes", hashing("$cookie_sid"), *flags, status=2).stderr
    assert "$cookie_sid" in refusal and "--key-column" in refusal
    done = hashsim("place", "--nodes", "n.conf", *flags, "--key-column", "path")
    assert [row["key"] for row in parse(done.stdout)] == ["/a", "/b"]
    assert "lacks $host" in hashsim("place", "--nodes", hashing("$host$uri"), *flags).stderr
    assert "50.0% of the requests" in hashsim("place", "--nodes", hashing("$arg_id"),
                                              *flags).stderr


def test_an_experiment_and_another_scheme_take_the_same_key_from_a_log():
    case = MODES / "nginx-log-remote-addr"
    clients = {line.split()[0] for line in (case / "access.log").read_text().splitlines()}
    out = run(f"schemes: [nginx, jump]\nnodes: {config_of(case)}\nkeys: {case / 'access.log'}")
    for scheme in ("nginx", "jump"):
        rows = where(read(out / "loads.csv"), scheme=scheme)
        assert sum(int(row["keys"]) for row in rows) == len(clients)


def test_a_limit_is_not_checked_across_a_change_of_key():
    old = write("old", "upstream u { hash $uri consistent; server 10.0.0.1; server 10.0.0.2; }")
    new = write("new", "upstream u { hash $remote_addr consistent; server 10.0.0.1; }")
    flags = ["diff", "--nodes", old, "--to", new, "--keys", 0]
    assert "key changes" in hashsim(*flags).stderr
    assert "key changes" in hashsim(*flags, "--max-moved", 0.9, status=2).stderr


def tokens(*positions):
    return write("ring.csv", "name,tokens\n" + "".join(
        f"{name},{position}\n" for name, position in zip("abc", positions)))


@pytest.mark.parametrize("key, token", [(1, -4069959284402364209), (3, 9010454139840013625)])
def test_cassandra_int_keys_have_the_tokens_that_cqlsh_shows(key, token):
    nodes = tokens(token - 1, token, token + 1)
    assert place("--scheme", "cassandra:key=int", "--nodes", nodes, keys=[key]) == ["b"]


@pytest.mark.parametrize("kind, form", [
    ("int", lambda raw: struct.unpack(">i", raw[:4])[0]),
    ("bigint", lambda raw: struct.unpack(">q", raw[:8])[0]),
    ("uuid", lambda raw: uuid.UUID(bytes=raw))])
def test_cassandra_hashes_a_typed_key_as_its_bytes(kind, form):
    """These bytes are also text, which the recorded cases cover. The first makes them negative."""
    size = {"int": 4, "bigint": 8, "uuid": 16}[kind]
    texts = [f"{first}{i:02}-and-a-long-tail".encode()[:size] for i in range(40) for first in "ké"]
    assert place("--scheme", f"cassandra:key={kind}", "--nodes", 9, keys=map(form, texts)) == place(
        "--scheme", "cassandra", "--nodes", 9, keys=map(bytes.decode, texts))


@pytest.mark.parametrize("scheme, key", [("cassandra:key=int", 2 ** 31), ("nginx-ip-hash", "/a"),
                                         ("cassandra:key=uuid", "1-2"), ("haproxy:key=src", "x")])
def test_keys_of_the_wrong_type_are_refused(scheme, key):
    assert f"'{key}'" in hashsim("place", "--scheme", scheme, "--nodes", 3, stdin=f"{key}\n",
                                 status=2).stderr


def mean_peak(out, **wanted):
    return statistics.mean(float(row["peak"]) for row in where(read(out / "balance.csv"), **wanted))


def test_allocated_tokens_balance_the_replicas():
    out = run("schemes: ['cassandra:tokens=16,allocate=3', 'cassandra:tokens=16']\n"
              "nodes: [24, 30]\nreplicas: 3\nkeys: 0\ntrials: 10")
    for nodes in (24, 30):
        assert mean_peak(out, nodes=nodes, scheme="cassandra:tokens=16,allocate=3") <= 1.10
        assert mean_peak(out, nodes=nodes, scheme="cassandra:tokens=16") > 1.2


def racks(count):
    return write(f"{count}.csv", "name,zone\n" + "".join(f"n{i},r{i % 3}\n" for i in range(count)))


def test_a_joining_node_takes_its_share_of_its_rack_and_nothing_else_moves():
    """Each of 3 racks holds one copy. Two of them go from 2 nodes to 3, and one stays at 2."""
    flags = ["--scheme", "cassandra:tokens=16,allocate=3,strategy=NetworkTopologyStrategy",
             "--replicas", 3, "--keys", 0]
    row = only(table("diff", *flags, "--nodes", racks(6), "--to", racks(8)))
    assert float(row["between_survivors"]) == 0
    assert float(row["moved"]) == pytest.approx(2 / 9, rel=0.05)
    assert float(row["peak_after"]) == pytest.approx(8 / 6, rel=0.05)


@pytest.mark.parametrize("key, hash_value", [("foo", 9631199822919835226),
                                             ("a{lyft}b", 12847078931730529320)])
def test_envoy_murmur2_has_the_values_of_its_unit_tests(key, hash_value):
    for size in (251, 257, 263):
        flags = ["--nodes", 200, "--scheme"]
        assert place(*flags, f"envoy-maglev:size={size},hash=murmur2,hashtagging=yes",
                     keys=[key]) == place(*flags, f"envoy-maglev:size={size},hash=none",
                                          keys=[hash_value])
