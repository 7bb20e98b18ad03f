"""What crashes lose, when a key is lost only once and a repair takes time."""
import math
import random
from collections import Counter

import pytest

from harness import hashsim, only, read, run, where, write
from model import Ring, xxh3


def lost_in_all(out, measure="space", **cell):
    totals = Counter()
    for row in where(read(out / "movement.csv"), measure=measure, **cell):
        totals[row["trial"]] += 0 if row.get("base_step") else float(row["lost"])
    return list(totals.values())


def test_losses_under_hold_add_up_to_the_share_of_pairs():
    out = run("schemes: vnodes\nnodes: 10\nkeys: 0\ntrials: 20\nreplicas: 2\non_failure: hold\n"
              "events: [" + ", ".join(f"{{fail: node-{i}}}" for i in range(5)) + "]")
    # One ring has 2,000 arcs, which gives a deviation of 0.013.
    assert sum(lost_in_all(out)) / 20 == pytest.approx(10 / 45, abs=4 * 0.013 / math.sqrt(20))


@pytest.mark.parametrize("scheme, measure", [("vnodes", "space"), ("jump", "keys")])
def test_no_key_is_lost_twice(scheme, measure):
    out = run(f"schemes: {scheme}\nnodes: 4\nkeys: 500\ntrials: 2\nreplicas: 1\n"
              "events: [{restart: all}, {restart: all}, {fail: each}]")
    assert lost_in_all(out, measure) == pytest.approx([1, 1])
    assert {row["lost"] for row in read(out / "movement.csv") if int(row["step"]) > 8} == {"0"}


@pytest.mark.parametrize("scheme", ["vnodes", "rendezvous"])
def test_the_crash_of_every_node_loses_everything(scheme):
    out = run(f"schemes: {scheme}\nnodes: 5\nkeys: 100\ntrials: 3\nreplicas: 2\n"
              "traffic: {rate: 10, duration: 20s, cache: 5}\nevents: [{at: 10s, fail: all}]")
    assert lost_in_all(out, "keys") == [1, 1, 1]
    assert only(read(out / "summary.csv"), measure="keys", metric="any_lost")["mean"] == "1"


def test_a_restart_is_safe_only_if_it_waits_for_the_repair():
    # A node has 3 of the 10 GB, which take it 300 s.
    out = run("schemes: vnodes\nnodes: 10\nkeys: 0\ndemand: 10GB\ntrials: 2\nreplicas: 3\n"
              "transfer: {rate: 10MB/s}\non_failure: [remap, hold]\n"
              "events: [{at: 60s, restart: all, every: [2s, 400s], down: 1s}]")
    for rule in ("remap", "hold"):
        for every, lost in (("2s", 1), ("400s", 0)):
            cell = {"on_failure": rule, "events.0.every": every}
            assert lost_in_all(out, **cell) == pytest.approx([lost, lost])


def test_each_tries_a_loss_during_a_repair():
    out = run("schemes: vnodes\nnodes: 4\nkeys: 0\ndemand: 1GB\ntrials: 1\nreplicas: 2\n"
              "transfer: {rate: 1MB/s}\n"
              "events: [{at: 0s, fail: last}, {at: 1s, fail: each}, {at: 1h, fail: each}]")
    lost = [float(row["lost"]) for row in read(out / "movement.csv")]
    had = float(only(read(out / "loads.csv"), step=0, node="node-3")["space"])
    assert sum(lost[1:4]) == pytest.approx(2 * had) and lost[4:] == [0, 0, 0]


def follow_copies(names, keys, events, replicas, hold, rate):
    """The keys that each event loses, with a set of nodes for each key and a list of transfers."""
    def holders(key):
        ring = rings.setdefault(frozenset(listed), None) or Ring(dict.fromkeys(listed, 1), 5)
        rings[frozenset(listed)] = ring
        return list(dict.fromkeys(ring.walk(xxh3(key))))[:replicas]

    rings, listed, down, gone, losses = {}, set(names), set(), set(), []
    has = {key: set(holders(key)) for key in keys}
    arrives = {key: {} for key in keys}
    for time, kind, node in events:
        before = {key: holders(key) for key in keys}
        for key in keys:
            for receiver in [n for n, end in arrives[key].items() if end <= time]:
                has[key].add(receiver)
                del arrives[key][receiver]
            if has[key] >= set(before[key]):
                has[key] = set(before[key])
        if kind == "fail":
            down.add(node)
            listed -= set() if hold else {node}
            for key in keys:
                has[key].discard(node)
                arrives[key].pop(node, None)
        else:
            down.discard(node)
            listed.add(node)
        losses.append({key for key in keys if not has[key]} - gone)
        gone |= losses[-1]

        work = Counter()
        for key in keys:
            work.update(set(holders(key)) ^ set(before[key]) - down)
            work.update([node] if hold and kind == "recover" and node in before[key] else [])
        for key in keys:
            end = time + max(work.values(), default=0) / rate
            arrives[key] = {n: arrives[key].get(n, end) for n in holders(key)
                            if n not in has[key] | down}
    return [len(lost) for lost in losses]


@pytest.mark.parametrize("seed", range(8))
def test_losses_match_a_model_of_every_copy(seed):
    rng = random.Random(seed)
    names, keys, hold = list("abcdefg"), [f"key:{i}" for i in range(200)], seed % 2 == 1
    events, down = [], []
    for time in sorted(rng.sample(range(1, 300), 12)):
        if len(down) == 3 or down and rng.random() < 0.5:
            events.append((time, "recover", down.pop(rng.randrange(len(down)))))
        else:
            down.append(rng.choice([name for name in names if name not in down]))
            events.append((time, "fail", down[-1]))
    out = run(f"schemes: vnodes:points=5\nnodes: {{names: {names}}}\nkeys: 200\ntrials: 1\n"
              f"replicas: 2\non_failure: {'hold' if hold else 'remap'}\n"
              "transfer: {size: 1KB, rate: 1.001KB/s}\nevents:\n"
              + "".join(f"- {{at: {time}s, {kind}: {node}}}\n" for time, kind, node in events))
    expected = follow_copies(names, keys, events, 2, hold, 1.001)
    rows = where(read(out / "movement.csv"), measure="keys")
    assert [round(200 * float(row["lost"])) for row in rows] == expected and sum(expected) > 0


@pytest.mark.heavy
@pytest.mark.parametrize("settings, window", [
    ("churn: {mtbf: 365d, mttr: 30d}\ntransfer: {rate: 10MB/s}", None),
    ("churn: {mtbf: 365d, mttr: 4h}\ntransfer: {rate: 100MB/s}\non_failure: hold", 4 + 10)],
    ids=["remap", "hold"])
def test_the_chance_of_loss_in_a_year_follows_the_formula_for_two_copies(settings, window):
    """Each of N nodes crashes at the rate f, and any of the others within w then loses data.

    So losses come at the rate N f (1 - exp(-(N - 1) f w)). Under hold, w is the time to repair
    the node and then to fill it with 3.6 TB.
    """
    nodes, trials = 8, 1500
    out = run(f"schemes: vnodes:points=40\nnodes: {nodes}\nkeys: 0\ndemand: 14.4TB\nreplicas: 2\n"
              f"duration: 365d\ntrials: {trials}\ndetail: none\n{settings}")
    rows = read(out / "movement.csv")
    up = nodes
    if window is None:  # a node is down for 30 of 395 days, and 1 in 50 is back before the repair
        repairs = [float(row["seconds"]) for row in rows if row["event"].startswith("fail")]
        window = sum(repairs) / len(repairs) / 3600
        window += window / (30 * 24) * 100
        up = nodes * 365 / 395
    expected = 1 - math.exp(-up * -math.expm1(-up * (1 - 1 / nodes) * window / (365 * 24)))
    chance = len({row["trial"] for row in rows if row["any_lost"] == "1"}) / trials
    assert chance == pytest.approx(expected, abs=3 * math.sqrt(expected / trials))


@pytest.mark.parametrize("settings, message", [
    ("churn: {mtbf: 1d, mttr: 1h}", "needs traffic or a duration"),
    ("duration: 1h\ntraffic: {rate: 1, duration: 1s, cache: 1}", "belongs under traffic"),
    ("duration: 1h\nevents: [{at: 2h, fail: last}]", "make duration longer"),
    ("duration: 1h\nchurn: {mtbf: 1d, mttr: 1h}\nevents: [{at: 1s, fail: each}]", "with churn")])
def test_a_duration_must_fit(settings, message):
    file = write("e.yaml", "schemes: ring\nnodes: 3\nkeys: 9\n" + settings)
    assert message in hashsim("check", file, status=2).stderr
