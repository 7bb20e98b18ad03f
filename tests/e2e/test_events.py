"""The event table, and each, restart, switch and repeats without traffic."""
import math
import random
import statistics
from fractions import Fraction

import pytest

import model
from harness import ROOT, contents, hashsim, only, read, run, table, where, write
from test_against_model import assert_row, place

TRAFFIC = "traffic: {rate: 20, duration: 100s, cache: 9}\n"
FIGURES = ["moved", "ideal", "between_survivors", "moved_total", "displaced", "donors", "receivers"]


def labels(out, file="movement.csv", **wanted):
    return [row["event"] for row in where(read(out / file), measure="keys", **wanted)]


def test_the_example_of_every_event_runs():
    rows = table("settings", "events")[1:]
    examples = [row["meaning"].partition(", as in ")[2] for row in rows]
    assert len([example for example in examples if example]) >= 10
    for example in examples:
        if example:
            timed = example if "at:" in example else example.replace("{", "{at: 60s, ", 1)
            out = run("schemes: jump\nnodes: 4\nkeys: 50\ntrials: 1\n"
                      + TRAFFIC.replace("100", "200")
                      + f"events: [{{at: 0s, fail: node-1}}, {timed}]")
            assert read(out / "traffic.csv")


class History:
    """Writes random events, and notes the label, the state and the base of each step."""

    def __init__(self, rng):
        self.rng, self.events, self.scheme = rng, [], "vnodes:points=7"
        self.weights = {f"web{i}": Fraction(rng.choice([1, 2, 3]), 2) for i in range(6)}
        self.zones = {name: rng.choice("xy") for name in self.weights} | {"web0": "y", "web1": "x"}
        self.identities = {name: name for name in self.weights}
        self.generated, self.renewed, self.base, self.steps = 6, 0, 0, []
        write("nodes.csv", "name,weight,zone\n" + "".join(
            f"{name},{float(w)},{self.zones[name]}\n" for name, w in self.weights.items()))
        self.step("start")

    def step(self, label, away=(), lasts=True):
        nodes = {name: weight for name, weight in self.weights.items() if name not in away}
        self.steps.append((label, self.scheme, nodes, dict(self.identities), self.base))
        self.base = len(self.steps) - 1 if lasts else self.base

    def each(self):
        verb = self.rng.choice(["fail", "leave"])
        self.events.append(f"{verb}: each")
        for name in self.weights:
            self.step(f"{verb} {name}", [name], lasts=False)

    def each_zone(self):
        self.events.append("{fail: each, by: zone}")
        for zone in dict.fromkeys(self.zones[name] for name in self.weights):
            away = [name for name in self.weights if self.zones[name] == zone]
            self.step(f"fail zone {zone}", away, lasts=False)

    def restart(self, identity="same"):
        size, names = self.rng.choice([1, 2, 3]), list(self.weights)
        self.events.append(f"{{restart: all, batch: {size}, identity: {identity}}}")
        for batch in (names[i:i + size] for i in range(0, len(names), size)):
            self.step(f"restart {';'.join(batch)} down", batch)
            for name in batch if identity == "new" else []:
                self.identities[name] = f"restarted-{self.renewed}"
                self.renewed += 1
            self.step(f"restart {';'.join(batch)} up")

    def renew(self):
        self.restart("new")

    def join(self):
        self.events.append("{join: 1, times: 2, zone: z}")
        for _ in range(2):
            name = f"node-{self.generated}"
            self.generated += 1
            self.weights[name], self.zones[name], self.identities[name] = 1, "z", name
            self.step(f"join {name}")

    def leave(self):
        self.events.append("{leave: last, times: 2}")
        for _ in range(2):
            self.step(f"leave {self.weights.popitem()[0]}")

    def switch(self):
        self.scheme = self.rng.choice(["modulo", "jump", "ring", "bounded:points=3,epsilon=0.1"])
        self.events.append(f"switch: '{self.scheme}'")
        self.step(f"switch {self.scheme}")


def owners(scheme, nodes, identities, keys):
    """Nodes are hashed by their identities, and reported by their names."""
    names = {identities[name]: name for name in nodes}
    parts = place(scheme, {identities[name]: w for name, w in nodes.items()}, keys)["keys"]
    return {key: {names[identity]: 1 for identity in parts[key]} for key in parts}


@pytest.mark.parametrize("seed", range(4))
def test_every_figure_agrees_with_the_slow_model(seed):
    rng = random.Random(seed)
    history = History(rng)
    kinds = "each each each_zone restart renew join leave switch".split()
    for kind in rng.sample(kinds, len(kinds)):
        getattr(history, kind)()
    out = run("schemes: vnodes:points=7\nnodes: nodes.csv\nkeys: 200\ntrials: 1\nevents:\n"
              + "".join(f"  - {event}\n" for event in history.events))
    assert labels(out, "balance.csv") == [step[0] for step in history.steps]

    keys = {f"key:{i}": 1 for i in range(200)}
    balance, movement = (where(read(out / name), measure="keys")
                         for name in ("balance.csv", "movement.csv"))
    placed = [(owners(scheme, nodes, identities, keys), nodes)
              for _, scheme, nodes, identities, _ in history.steps]
    totals = [0]
    for step, (parts, nodes) in list(enumerate(placed))[1:]:
        base = history.steps[step][-1]
        moves = model.movement(placed[base][0], parts, placed[base][1], nodes)
        totals.append(totals[base] + moves["moved"])
        displaced = model.movement(placed[0][0], parts, placed[0][1], nodes)["moved"]
        assert_row(balance[step], {"live": len(nodes), **model.balance(parts, nodes)})
        assert_row(movement[step - 1], {**moves, "moved_total": totals[-1], "displaced": displaced})


@pytest.mark.parametrize("verb", ["fail", "leave"])
@pytest.mark.parametrize("settings", [
    "schemes: [anchor, 'jump:removal=swap', maglev, redis-cluster, partitions]",
    "schemes: [cassandra:tokens=4, rendezvous]\nreplicas: 3\ntransfer: {size: 1KB, rate: 1MB/s}"])
def test_a_step_of_each_equals_a_run_with_that_loss_alone(verb, settings):
    names = [f"node-{i}" for i in range(14) if i != 2]
    text = (f"{settings}\nnodes: 14\nkeys: 500\npopularity: {{zipf: 1}}\ntrials: 2\n"
            "events: [fail: node-2, %s, fail: busiest]")
    together = run(text % f"{verb}: each", out="each")
    alone = run(text % f"{verb}: {names}", out="alone")
    for file in ("balance.csv", "movement.csv"):
        rows = {(r["scheme"], r["trial"], r["event"], r["measure"]): r
                for r in read(together / file) if r["step"] != "15"}
        expected = where(read(alone / file), step=2)
        assert len(expected) >= 100
        for row in expected:
            found = rows[row["scheme"], row["trial"], row["event"], row["measure"]]
            assert all(found[c] == row[c] for c in row if c not in ("step", f"events.1.{verb}"))

    # What follows goes on as if nothing had been tried.
    without = run(text.replace("%s, ", ""), out="without")
    after, expected = ([[row[c] for c in ["event", *FIGURES]] for row in rows] for rows in (
        where(read(together / "movement.csv"), step=15),
        where(read(without / "movement.csv"), step=2)))
    assert after == expected


def test_the_summary_names_each_loss_and_its_base():
    out = run("schemes: vnodes\nnodes: {names: [a, b, c], zones: [x, y, x]}\nkeys: 100\n"
              "damping: 9s\nevents: [{at: 1s, join: d, zone: y}, {at: 2s, leave: each, zone: y},"
              " {at: 2s, fail: each, by: zone}]")
    rows = where(read(out / "summary.csv"), measure="keys", metric="moved")
    assert [(row["event"], row["base_step"]) for row in rows] == [
        ("join d", ""), ("leave b", "1"), ("leave d", "1"), ("fail zone x", "1"),
        ("fail zone y", "1")]
    assert only(table("check", "e.yaml"))["steps"] == "60"


def test_a_node_called_each_is_that_node():
    out = run("schemes: jump\nnodes: {names: [a, each, b]}\nkeys: 9\nevents: [fail: each]")
    assert labels(out, trial=0) == ["fail each"]


@pytest.mark.parametrize("nodes, before, after", [
    (9, "modulo", "vnodes:points=20"), (9, "vnodes:points=20", "vnodes:points=30"),
    (9, "ketama", "jump:hash=murmur3"), (ROOT / "examples/old/nginx.conf", "nginx", "ketama"),
    ("ring.txt", "cassandra", "vnodes"), ("ring.txt", "vnodes", "cassandra")])
def test_a_switch_moves_what_diff_says(nodes, before, after):
    write("ring.txt", "Datacenter: dc1\n==========\n"
          "Address Rack Status State Load Owns Token\n                    4000000000000000000\n"
          "10.0.0.1 r1 Up Normal 1.0 KiB 30.00% -7000000000000000000\n"
          "10.0.0.2 r1 Up Normal 1.0 KiB 30.00% 5\n"
          "10.0.0.3 r1 Up Normal 1.0 KiB 40.00% 4000000000000000000\n")
    out = run(f"schemes: '{before}'\nnodes: {nodes}\nkeys: 3000\ntrials: 1\n"
              f"events: [switch: '{after}']")
    expected = table("diff", "--scheme", before, "--to-scheme", after, "--nodes", nodes,
                     "--keys", 3000)
    assert ({row["measure"]: row["moved"] for row in read(out / "movement.csv")}
            == {row["measure"]: row["moved"] for row in expected})


def test_a_switch_counts_even_while_every_node_is_down():
    text = f"schemes: modulo\nnodes: 4\nkeys: 500\ntrials: 1\n{TRAFFIC}events: [%s]"
    switch = "{at: 2s, switch: jump}"
    alone = run(text % switch, out="alone")
    out = run(text % f"{{at: 1s, fail: all}}, {switch}, {{at: 3s, recover: all}}")
    assert read(out / "movement.csv")[-1]["moved"] == read(alone / "movement.csv")[-1]["moved"]


def test_the_options_of_a_switch_can_be_swept():
    out = run("schemes: vnodes:points=5\nnodes: 5\nkeys: 500\ntrials: 1\n"
              "events: [switch: {vnodes: {points: [5, 50]}}]")
    rows = where(read(out / "movement.csv"), measure="keys")
    assert [(row["events.0.switch.vnodes.points"], row["moved"] == "0") for row in rows] == [
        ("5", True), ("50", False)]


def test_a_new_identity_moves_keys_even_if_clients_never_drop_the_node():
    out = run("schemes: vnodes\nnodes: 8\nkeys: 0\ntrials: 1\ndamping: 30s\n"
              "events: [{at: 0s, restart: all, every: 9s, down: 5s, identity: [same, new]}]")
    same, new = (where(read(out / "movement.csv"), **{"events.0.identity": identity})
                 for identity in ("same", "new"))
    assert [row["time"] for row in new[:4]] == ["0", "5", "9", "14"]
    assert all(row["event"].endswith("(no change)") and row["moved"] == "0" for row in same)
    assert [row["event"] for row in new[:2]] == ["restart node-0 down (no change)",
                                                 "restart node-0 up"]
    # Two unrelated rings agree on one key in eight. With 1,600 arcs each, the error is about 0.01.
    assert float(new[-1]["displaced"]) == pytest.approx(7 / 8, abs=0.04)


def test_a_batch_as_large_as_the_replicas_loses_keys():
    out = run("schemes: rendezvous\nnodes: 6\nkeys: 20000\ntrials: 1\nreplicas: 2\n"
              "events: [{restart: all, batch: [1, 2]}]")
    lost = [float(row["lost"]) for row in where(read(out / "movement.csv"), step=1)]
    assert lost == [0, pytest.approx(1 / 15, abs=4 * math.sqrt(1 / 15 / 20000))]


def test_repeats_interleave_with_other_events_and_choose_anew():
    out = run("schemes: ring\nnodes: 6\nkeys: 1000\ntrials: 1\nevents:\n"
              "  - {at: 10s, leave: busiest, times: 3, every: 5s}\n  - {at: 15s, join: x}")
    rows = where(read(out / "movement.csv"), measure="keys")
    assert [row["time"] for row in rows] == ["10", "15", "15", "20"]
    for step in (1, 2, 4):
        busiest = max(where(read(out / "loads.csv"), step=step - 1), key=lambda r: int(r["keys"]))
        assert rows[step - 1]["event"] == f"leave {busiest['node']}"


def test_random_times_follow_their_laws_and_are_the_same_for_every_scheme():
    out = run("schemes: [modulo, jump]\nnodes: {names: [a, b]}\nkeys: 0\ntrials: 2\n"
              "damping: [0s, 20s]\n"
              "events: [{at: 0s, flap: a, times: 500, down: {min: 2s, max: 40s}, up: {mean: 5s}}]")
    times = {}
    for row in read(out / "balance.csv"):
        times.setdefault((row["trial"], row["scheme"], row["damping"]), []).append(row["time"])
    assert len(times) == 8 and len({tuple(series) for series in times.values()}) == 2
    series = [float(time) for time in times["0", "jump", "0s"][1:]]
    gaps = [later - earlier for earlier, later in zip(series, series[1:])]
    downs, ups = gaps[::2], gaps[1::2]
    assert len(downs) == 500 and 2 <= min(downs) and max(downs) <= 40
    assert statistics.mean(downs) == pytest.approx(21, abs=4 * 38 / math.sqrt(12 * 500))
    assert statistics.mean(ups) == pytest.approx(5, abs=4 * 5 / math.sqrt(499))
    assert statistics.mean(up > 10 for up in ups) == pytest.approx(
        math.exp(-2), abs=4 * math.sqrt(0.12 / 499))


def test_random_flaps_stop_with_the_traffic():
    out = run(f"schemes: jump\nnodes: 3\nkeys: 9\ntrials: 5\n{TRAFFIC}"
              "events: [{at: 0s, flap: first, times: 1000, down: {mean: 2s}, up: {mean: 2s}}]")
    for trial in range(5):
        rows = where(read(out / "balance.csv"), trial=trial)
        assert 70 < max(float(row["time"]) for row in rows) <= 100


@pytest.mark.parametrize("text", [
    "events: [{join: 1, times: 2}, fail: each, {restart: all, identity: new}, switch: maglev]",
    TRAFFIC + "damping: 3s\nevents:\n  - {at: 1s, switch: jump, over: 50s}\n"
    "  - {at: 2s, surge: 30%, for: 9s}\n  - {at: 3s, restart: all, every: 9s, down: 4s}\n"
    "  - {at: 4s, flap: last, times: 30, down: {mean: 3s}, up: {min: 1s, max: 3s}}"])
def test_shards_and_run_yaml_give_the_same_files(text):
    whole = contents(run(f"schemes: [modulo, ring]\nnodes: 4\nkeys: 99\ntrials: 3\n{text}"))
    for index in range(2):
        hashsim("run", "e.yaml", "--shard", f"{index}/2", "--out", f"part{index}")
    hashsim("merge", "part0", "part1", "--out", "merged", "--no-plots")
    hashsim("run", "out/run.yaml", "--out", "again", "--no-plots")
    assert contents("merged") == whole == contents("again")


@pytest.mark.parametrize("event, advice", [
    ("{fail: each, count: 2}", "write {fail: each}"),
    ("{leave: each, times: 2}", "write {leave: each}"),
    ("{flap: each}", "write {flap: all}"),
    ("{fail: first, by: zone}", "{fail: each, by: zone}"),
    ("{fail: each, by: zone}", "zones: 3"),
    ("{fail: each, by: rack}", "'rack'"),
    ("{fail: first, times: 2}", "goes with join, leave, flap"),
    ("{join: a, times: 2}", "only once"),
    ("{leave: node-1, times: 2}", "{leave: last}"),
    ("{leave: last, times: 3}", "no live node"),
    ("{at: 1s, join: 1, every: 5s}", "needs 'times'"),
    ("{at: 1s, join: 1, times: 2}", "needs 'every'"),
    ("{join: 1, times: 2, every: 5s}", "needs a time"),
    ("{restart: all, batch: 3}", "no live node"),
    ("{restart: all, identity: old}", "'old'"),
    ("{at: 1s, restart: all, down: 5s}", "'down' and 'every'"),
    ("{at: 1s, restart: all, every: 2s, down: 5s}", "write every: 5s or more"),
    ("{at: 1s, restart: all, every: 9s, down: {mean: 5s}}", "needs a limit"),
    ("{at: 1s, flap: first, down: {min: 9s, max: 2s}}", "write {min: 2s, max: 9s}"),
    ("{at: 1s, flap: first, down: {min: 2s}}", "{min: 2s, max: 40s}"),
    ("{at: 1s, flap: first, down: {min: 2s, mean: 5s}}", "{mean: 5s}"),
    ("{switch: vnodes:points=9,hash=md5}", '{switch: "vnodes:points=9,hash=md5"}'),
    ("{switch: vnode}", "'vnodes'"),
    ("{switch: 'maglev:size=2'}", "3 nodes"),
    ("{switch: jump}]\nreplicas: [2", "replicas"),
    ("{switch: jump, over: 1h}", "'over' needs traffic"),
    ("{at: 1s, surge: 20%}", "popularity: {hot: 1, share: 20%}"),
])
def test_nonsense_is_refused(event, advice):
    text = f"schemes: vnodes\nnodes: 3\nkeys: 10\nevents: [{event}]"
    message = hashsim("check", write("e.yaml", text), status=2).stderr
    assert "e.yaml:4: " in message and advice in message


@pytest.mark.parametrize("events, advice", [
    ("{at: 1s, fail: each}", "fail: [node-0, node-1]"),
    ("{at: 1s, restart: all, every: 50s, down: 5s}", "ends at 106s"),
    ("{at: 50s, join: 1, times: 2, every: 50s}", "traffic.duration"),
    ("{at: 1s, flap: first, times: 40, down: {min: 2s, max: 9s}, up: 1s}", "120s at the earliest"),
    ("{at: 1s, switch: jump, over: 1h}", "ends at 3601s"),
    ("{at: 1s, switch: jump, over: 9s}, {at: 5s, switch: ring}", "at: 10s or later"),
    ("{at: 1s, surge: 20}", "surge: 20%"),
    ("{at: 1s, surge: 0}", "surge: 20%"),
    ("{at: 1s, surge: 5%, key: 'key:3'}", "takes 10.0% of the requests as it is"),
    ("{at: 1s, surge: 60%}, {at: 5s, surge: 50%}", "110% of the requests"),
    ("{at: 1s, surge: 6%, key: a}, {at: 5s, surge: 9%, key: a}", "'a' is still surging"),
])
def test_nonsense_under_traffic_is_refused(events, advice):
    text = f"schemes: vnodes\nnodes: 3\nkeys: 10\n{TRAFFIC}events: [{events}]"
    message = hashsim("check", write("e.yaml", text), status=2).stderr
    assert "e.yaml:5: " in message and advice in message
