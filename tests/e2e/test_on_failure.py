"""on_failure: hold. A down node keeps its keys, which are then unserved or a copy short."""
import random
from collections import Counter

import pytest

import traffic_model
from harness import contents, hashsim, only, parse, read, run, table, where, write
from test_traffic import COUNTS, random_changes, total

POOL = """pool:
  listen: 127.0.0.1:18080
  distribution: ketama
  %s
  servers: [127.0.0.1:18210:1, 127.0.0.1:18211:1, 127.0.0.1:18212:1]
"""


def ring(second):
    """What `nodetool ring` prints for four nodes that have a quarter of the ring each."""
    tokens = [-2**63 + 1, -2**62, 0, 2**62]
    rows = [f"10.0.0.{i + 1}  rack1  {second if i == 1 else 'Up'}  Normal  1.2 GiB  75.00%  {token}"
            for i, token in enumerate(tokens)]
    return write(f"ring-{second}.txt", "\n".join([
        "Datacenter: dc1", "==========", "Address  Rack  Status State  Load  Owns  Token",
        f"{' ' * 50}{tokens[-1]}", *rows, ""]))


def test_twemproxy_holds_unless_it_ejects_hosts():
    text = ("nodes: pool.yml\nkeys: 10000\ntrials: 1\n"
            "traffic: {rate: 1000, duration: 12s, cache: 10000}\nevents: [{at: 2s, fail: last}]")
    write("pool.yml", POOL % "auto_eject_hosts: true")
    ejected = run(text, out="ejected")
    share = float(only(read(ejected / "movement.csv"), measure="keys")["moved"])
    assert share > 0.2 and total(read(ejected / "timeline.csv"), "failed") == 0

    write("pool.yml", POOL % "")
    held = run(text)
    assert float(only(read(held / "movement.csv"), measure="keys")["moved"]) == 0
    steps = where(read(held / "balance.csv"), measure="keys")
    assert [float(row["unserved"]) for row in steps] == [0, share]
    assert total(read(held / "timeline.csv"), "failed") == pytest.approx(10000 * share, abs=4 * 46)
    assert contents(run(text, "--set", "on_failure=remap", out="told")) == contents(ejected)


def test_a_down_cassandra_node_keeps_its_tokens():
    change = ("diff", "--nodes", ring("Up"), "--to", ring("Down"), "--keys", 0, "--replicas")
    figures = ("moved", "ideal", "unserved", "under_replicated")
    held = table(*change, 3)[0]
    assert [float(held[name]) for name in figures] == pytest.approx([0, 0, 0, 0.75])
    assert float(table(*change, 1)[0]["unserved"]) == pytest.approx(0.25)
    assert "75.0% of the hash space a copy short" in hashsim(*change, 3).stdout.replace("\n", " ")
    remapped = table(*change, 3, "--on-failure", "remap")[0]
    assert float(remapped["moved"]) == pytest.approx(0.25) and "unserved" not in remapped


def test_balance_and_place_leave_a_held_node_its_keys():
    write("up.csv", "name,state\na,up\nb,up\nc,up\n")
    write("down.csv", "name,state\na,up\nb,down\nc,up\n")
    flags = ("--scheme", "modulo", "--keys", 900, "--nodes")
    held = (*flags, "down.csv", "--on-failure", "hold")
    assert hashsim("place", *held).stdout == hashsim("place", *flags, "up.csv").stdout
    keys_of_b = int(only(table("balance", *flags, "up.csv"), node="b")["keys"])
    summary = only(table("balance", *held, "--summary"), measure="keys")
    assert float(summary["unserved"]) == pytest.approx(keys_of_b / 900)
    assert "(1 down, whose keys stay)" in hashsim("balance", *held).stdout


@pytest.mark.parametrize("scheme", ["vnodes:points=3", "rendezvous"])
def test_the_shares_agree_with_a_count_over_the_placed_keys(scheme):
    requests = [f"k{int(400 ** random.Random(i).random())}" for i in range(1500)]
    write("keys.txt", "\n".join(requests))
    placed = hashsim("place", "--scheme", scheme, "--nodes", "a,b,c,d,e", "--replicas", 2,
                     "--keys", "keys.txt").stdout
    holders = {row["key"]: set(row["node"].split(";")) for row in parse(placed)}
    out = run(f"schemes: ['{scheme}']\nnodes: {{names: [a, b, c, d, e]}}\nkeys: keys.txt\n"
              "replicas: 2\non_failure: hold\n"
              "events: [{fail: a}, {fail: b}, {fail: d}, {recover: a}, {flap: c, times: 3}]")
    downs = ["", "a", "ab", "abd", "bd"] + ["bcd", "bd"] * 3
    for measure, weights in (("keys", Counter(holders.keys())), ("requests", Counter(requests))):
        def share(test):
            return sum(weights[key] for key in holders if test(holders[key])) / weights.total()
        rows = where(read(out / "balance.csv"), measure=measure)
        assert [float(row["unserved"]) for row in rows] == pytest.approx(
            [share(set(down).issuperset) for down in downs])
        assert [float(row["under_replicated"]) for row in rows] == pytest.approx(
            [share(set(down).intersection) for down in downs])
        steps = where(read(out / "movement.csv"), measure=measure)
        assert {float(row["moved"]) for row in steps} == {0}
        assert sum(float(row["lost"]) for row in steps[:3]) == pytest.approx(
            share(set("abd").issuperset))  # nothing is restored in between


def test_removing_a_held_node_moves_its_keys_at_last():
    out = run("schemes: [vnodes]\nnodes: 5\nkeys: 0\ntrials: 1\non_failure: hold\n"
              "events: [{fail: node-1}, {leave: node-1}]")
    unserved = [float(row["unserved"]) for row in read(out / "balance.csv")]
    assert unserved[0] == unserved[2] == 0 < unserved[1]
    assert [float(row["moved"]) for row in read(out / "movement.csv")] == [0, unserved[1]]


def test_the_loss_of_each_node_in_turn_leaves_its_own_share_unserved():
    out = run("schemes: [vnodes]\nnodes: 8\nkeys: 2000\ntrials: 1\non_failure: hold\n"
              "events: [{fail: each}]")
    rows = where(read(out / "balance.csv"), measure="keys")[1:]
    assert [round(2000 * float(row["unserved"])) for row in rows] == [
        int(row["keys"]) for row in where(read(out / "loads.csv"), step=0)]


@pytest.mark.parametrize("seed", range(4))
def test_traffic_agrees_with_the_slow_model(seed):
    rng = random.Random(seed)
    scheme = "vnodes:points=5" if seed else "modulo"
    s = {"rate": 100, "warmup": 1, "cache": 30, "writes": 0.125, "client_cache": 0, "copies": 1,
         "damping": 0, "propagation": 3 * (seed == 3), "replicas": 1 + seed // 2,
         "top": 0, "on_failure": "hold"}
    names = ["a", "b", "c"]
    events, changes = random_changes(rng, names, 20)
    trace = [f"k{int(200 ** rng.random())}" for _ in range(21 * 100)]
    write("trace.txt", "\n".join(trace))
    out = run(f"""
        schemes: {scheme}
        nodes: {{names: {names}}}
        keys: trace.txt
        trials: 1
        on_failure: hold
        replicas: {s['replicas']}
        propagation: {s['propagation']}s
        traffic: {{rate: 100, warmup: 1s, cache: 30, writes: 0.125}}
        events: [{', '.join(events)}]""")
    expected = traffic_model.simulate(scheme, names, changes, trace, s)
    assert [[int(row[c]) for c in COUNTS] for row in read(out / "timeline.csv")] == [
        [window[c] for c in COUNTS] for window in expected]


@pytest.mark.parametrize("method", ["scan", "incremental"])
def test_a_restart_moves_keys_only_by_a_new_identity(method):
    out = run("schemes: [vnodes]\nnodes: 4\nkeys: 2000\ntrials: 1\non_failure: hold\n"
              "events: [{restart: all, identity: [same, new]}]", env={"HASHSIM_STEPS": method})
    for identity in ("same", "new"):
        cell = {"events.0.identity": identity, "measure": "keys"}
        moved = [float(row["moved"]) > 0 for row in where(read(out / "movement.csv"), **cell)]
        down = [float(row["unserved"]) > 0 for row in where(read(out / "balance.csv"), **cell)]
        assert moved == [False, identity == "new"] * 4 and down[1:] == [True, False] * 4


def test_a_health_check_timeout_makes_no_sense_if_no_node_is_dropped():
    text = "schemes: [vnodes]\nnodes: 3\ndamping: 5s\non_failure: "
    assert "e.yaml:3: damping" in hashsim("check", write("e.yaml", text + "hold"), status=2).stderr
    assert "has no effect" in hashsim("check", write("e.yaml", text + "[remap, hold]")).stderr
