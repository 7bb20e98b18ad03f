"""The event target `owners`, and the blast radius of a poison tenant."""
import math
import statistics

import pytest

from harness import ROOT, contents, hashsim, only, read, run, table, where, write

TENANTS = [f"tenant-{i}" for i in range(2500)]


def holders(*arguments):
    rows = table("place", "--keys", write("keys.txt", "\n".join(TENANTS) + "\n"), *arguments)
    return {row["key"]: row["node"].split(";") for row in rows}


@pytest.mark.parametrize("scheme, replicas", [
    ("ring", 3), ("rendezvous", 2), ("dskit-shard", 3), ("jump", 1), ("bounded:epsilon=0.01", 1)])
@pytest.mark.parametrize("tenant", ["tenant-7", "tenant-2499"])
def test_it_takes_the_nodes_of_the_key(scheme, replicas, tenant):
    held = holders("--scheme", scheme, "--nodes", "a,b,c,d,e,f,g", "--replicas", replicas)
    out = run(f"{{schemes: ['{scheme}'], nodes: {{names: [a, b, c, d, e, f, g]}}, keys: keys.txt,"
              f" replicas: {replicas}, on_failure: hold, trials: 1,"
              f" events: [{{fail: owners, key: {tenant}}}]}}")
    row = only(read(out / "balance.csv"), step=1, measure="keys")
    assert row["event"] == "fail " + ";".join(held[tenant])
    sharing = [nodes for nodes in held.values() if {*nodes} == {*held[tenant]}]
    assert float(row["unserved"]) == pytest.approx(len(sharing) / len(TENANTS))


@pytest.mark.parametrize("method", ["scan", "incremental"])
def test_a_poison_key_goes_on_to_its_next_nodes(method):
    order = holders("--scheme", "vnodes", "--nodes", "a,b,c,d,e,f,g", "--replicas", 6)["tenant-3"]
    out = run("{schemes: [vnodes], nodes: {names: [a, b, c, d, e, f, g]}, keys: keys.txt, replicas:"
              " 2, events: [{leave: owners, key: tenant-3, times: 3}]}",
              env={"HASHSIM_STEPS": method})
    assert [row["event"] for row in where(read(out / "movement.csv"), measure="keys")] == [
        f"leave {order[i]};{order[i + 1]}" for i in (0, 2, 4)]


def test_the_random_key_is_one_of_the_keys_and_differs_between_trials():
    write("keys.txt", "x\ny\nz\n")
    nodes = {"fail " + row["node"]
             for row in table("place", "--scheme", "jump", "--nodes", 50, "--keys", "keys.txt")}
    text = "{schemes: [jump], nodes: 50, keys: keys.txt, trials: 40, events: [{fail: owners}]}"
    out = run(text)
    assert {row["event"] for row in read(out / "movement.csv")} == nodes
    assert contents(run(text, "--threads", 1, out="again")) == contents(out)


def test_a_gradual_switch_has_not_yet_moved_every_key():
    old, new = (holders("--scheme", scheme, "--nodes", "a,b,c,d,e,f,g")["tenant-1"]
                for scheme in ("ring", "rendezvous"))
    assert old != new
    for at, nodes in (("1001ms", old), ("1001s", new)):
        out = run("{schemes: [ring], nodes: {names: [a, b, c, d, e, f, g]}, keys: keys.txt, trials:"
                  " 1, traffic: {rate: 1, duration: 1100s, cache: 5}, events: [{at: 1s, switch:"
                  f" rendezvous, over: 1000s}}, {{at: {at}, fail: owners, key: tenant-1}}]}}",
                  out=at)
        row = only(read(out / "balance.csv"), step=2, measure="keys")
        assert row["event"] == "fail " + nodes[0]


def test_the_shipped_experiment_agrees_with_the_count_of_shards():
    """A tenant shares all k of n nodes with a given other one with the chance 1 / C(n, k)."""
    hashsim("run", ROOT / "experiments" / "shuffle-sharding.yaml", "--out", "out", "--no-plots",
            "--set", "keys=20000", "--set", "trials=8", "--set", "limits={}")
    rows = where(read("out/balance.csv"), step=1, measure="keys")
    for replicas in {int(row["replicas"]) for row in rows}:
        chance = 1 / math.comb(int(rows[0]["nodes"]), replicas)
        means = {scheme: statistics.mean(float(row["unserved"]) for row in rows
                                         if row["scheme"] == scheme
                                         and row["replicas"] == str(replicas))
                 for scheme in ("rendezvous", "ring")}
        assert means["rendezvous"] == pytest.approx(
            chance + (1 - chance) / 20000, abs=4 * math.sqrt(chance / 20000 / 8))
        assert replicas == 1 or means["ring"] > 3 * chance


@pytest.mark.parametrize("event, message", [
    ("{fail: random, key: a}", "'key' goes with owners"),
    ("{fail: owners, count: 2}", "no count or zone"),
    ("{at: 1s, restart: owners, down: 1s}", "needs 'down' and 'every'"),
])
def test_what_is_refused(event, message):
    text = f"{{schemes: [ring], nodes: 5, replicas: 2, events: [{event}]}}"
    assert message in hashsim("check", write("e.yaml", text), status=2).stderr
