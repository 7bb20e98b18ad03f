"""Caches, the origin, damping, split views, churn and transfers."""
import lzma
import math
import random
import struct
import subprocess
from fractions import Fraction

import pytest

import traffic_model
from harness import BINARY, contents, hashsim, only, public_trace, read, run, where, write

COUNTS = ["requests", "hits", "misses", "failed", "writes", "stale", "misrouted"]
ZIPF = "nodes: 10\nkeys: 20000\npopularity: {zipf: 0.9}\ntrials: 1\n"


def total(rows, column):
    return sum(int(row[column]) for row in rows)


def verdict(out, metric, **cell):
    return float(only(read(out / "summary.csv"), measure="traffic", metric=metric, **cell)["mean"])


def random_changes(rng, names, seconds):
    """The events as written, and as (time, what, node). No two overlap on one node."""
    events, changes, busy_until, failed = [], [], dict.fromkeys(names, -1), set()
    for tick in sorted(rng.sample(range(10, 10 * seconds - 70), 14)):
        time = Fraction(tick, 10) + Fraction(rng.randrange(7), 1000)
        name = rng.choice([n for n, until in busy_until.items() if until < time] + [f"n{tick}"])
        what = ("join" if name not in busy_until else "recover" if name in failed
                else rng.choice(["fail", "flap", "flap"] + ["leave"] * (name != names[0])))
        failed ^= {name} if what in ("fail", "recover") else set()
        busy_until[name] = math.inf if what == "leave" else time + 6 * (what == "flap")
        details = ", times: 2, down: 1500ms, up: 0.7s" if what == "flap" else ""
        events.append(f"{{at: {float(time)}s, {what}: {name}{details}}}")
        changes += [(time, what, name)] if what != "flap" else [
            (time + Fraction(offset, 10), turn, name)
            for offset, turn in [(0, "down"), (15, "up"), (22, "down"), (37, "up")]]
    return events, sorted(changes)


@pytest.mark.parametrize("seed", range(24))
def test_agrees_with_the_slow_model(seed):
    rng = random.Random(seed)
    scheme = ["modulo", "vnodes:points=5", "bounded:points=5,by=requests"][seed % 3]
    s = {"rate": 150, "warmup": 3, "cache": rng.choice([0, 12, 40, 40]), "concurrency": 9, "top": 3,
         "writes": rng.choice([0, 0.125, 0.125]), "client_cache": rng.choice([0, 0, 4]),
         "copies": rng.choice([1, 1, 3]), "damping": rng.choice([0, 1, Fraction(3, 2), 4]),
         "propagation": rng.choice([0, 0, 3]), "replicas": 2 if seed % 6 == 1 else 1}
    names = ["a", "b", "c"]
    events, changes = random_changes(rng, names, 30)
    trace = [f"k{int(300 ** rng.random())}" for _ in range(33 * 150 - 40)]
    write("trace.txt", "\n".join(trace))
    out = run(f"""
        schemes: {scheme}
        nodes: {{names: {names}}}
        keys: trace.txt
        trials: 1
        replicas: {s['replicas']}
        damping: {float(s['damping'])}s
        propagation: {s['propagation']}s
        traffic: {{rate: 150, warmup: 3s, cache: {s['cache']}, writes: {s['writes']},
                  concurrency: 9, client_cache: {s['client_cache']},
                  hot_copies: {{top: 3, copies: {s['copies']}}}}}
        events: [{', '.join(events)}]""")
    rows = read(out / "timeline.csv")
    expected = traffic_model.simulate(scheme, names, changes, trace, s)
    assert [[int(row[c]) for c in COUNTS] for row in rows] == [
        [window[c] for c in COUNTS] for window in expected]
    assert all(int(row["requests"]) == sum(int(row[c]) for c in COUNTS[1:5]) for row in rows)


@pytest.mark.parametrize("name, hits", [
    ("cloudPhysicsIO.csv", [19049, 34434]), ("web07.trace.xz", [38368, 52519]),
    pytest.param("orm-busy.trace.xz", [3938943, 4474313], marks=pytest.mark.heavy)])
def test_one_cache_gives_the_published_hits(name, hits):
    path = public_trace(name)
    keys = f"{{file: {path}, column: lbn}}"
    if path.suffix == ".xz":
        numbers = struct.iter_unpack(">I", lzma.decompress(path.read_bytes()))
        keys = write("trace.txt", "".join(f"{number}\n" for number, in numbers))
    rows = read(run(f"schemes: jump\nnodes: 1\nkeys: {keys}\n"
                    "traffic: {rate: 7000, cache: [1000, 10000]}") / "timeline.csv")
    assert [total(where(rows, **{"traffic.cache": size}), "hits") for size in (1000, 10000)] == hits


def che(shares, size):
    low, high = 0, 1e12
    for _ in range(60):
        time = (low + high) / 2
        if sum(-math.expm1(-share * time) for share in shares) < size:
            low = time
        else:
            high = time
    return sum(share * -math.expm1(-share * low) for share in shares)


@pytest.mark.parametrize("exponent", [0.6, 1, 1.3])
def test_steady_hit_rate_agrees_with_che(exponent):
    out = run(f"schemes: jump\nnodes: 4\nkeys: 10000\npopularity: {{zipf: {exponent}}}\ntrials: 1\n"
              "traffic: {rate: 10000, duration: 20s, warmup: 10s, cache: 250}")
    weights = [rank ** -exponent for rank in range(1, 10001)]
    scale = sum(weights)
    expected = che([weight / scale for weight in weights], 1000)
    assert verdict(out, "hit_rate") == pytest.approx(expected, abs=0.02)


def test_an_event_acts_before_the_first_request_at_or_after_it():
    rows = read(run("schemes: jump\nnodes: 1\nkeys: 5\ntrials: 1\n"
                    "traffic: {rate: 10, duration: 2.25s, cache: 9}\n"
                    "events: [{at: 0.3s, fail: all}, {at: 1.11s, recover: all}]") / "timeline.csv")
    assert [[row[c] for c in ("time", "live", "requests", "failed")] for row in rows] == [
        ["0", "0", "10", "7"], ["1", "1", "10", "2"], ["2", "1", "3", "0"]]


def test_verdicts_follow_from_the_timeline():
    text = ZIPF + "schemes: modulo\n"
    text += "traffic: {rate: 20000, duration: 30s, warmup: 10s, cache: 1000}\n"
    calm = read(run(text, out="calm") / "timeline.csv")
    out = run(text + "events: [{at: 10s, join: 1}]")
    rows = read(out / "timeline.csv")
    assert rows[:10] == calm[:10]
    assert verdict(out, "hit_rate") == pytest.approx(total(rows, "hits") / 600000)
    assert verdict(out, "extra_misses") == total(rows, "misses") - total(calm, "misses")
    assert verdict(out, "origin_peak") == pytest.approx(
        max(int(row["misses"]) for row in rows) / (total(rows[:10], "misses") / 10))
    good = total(rows[:10], "hits") / 200000 - 0.01
    back = next(i for i, row in enumerate(rows[10:]) if int(row["hits"]) / 20000 >= good)
    assert verdict(out, "recovery_seconds") == back > 0


def test_a_hit_rate_that_never_returns_has_no_recovery_time():
    out = run(ZIPF + "schemes: vnodes\n"
              "traffic: {rate: 9000, duration: 9s, warmup: 9s, cache: 500}\n"
              "events: [{at: 3s, fail: first, count: 8}]")
    assert only(read(out / "summary.csv"), metric="recovery_seconds")["mean"] == ""


def test_window_peak_is_that_of_its_requests():
    write("t.txt", "0\n0\n0\n1\n0\n1\n0\n1\n")
    rows = read(run("schemes: modulo:hash=none\nnodes: 2\nkeys: t.txt\n"
                    "traffic: {rate: 4, cache: 1}") / "timeline.csv")
    assert [row["peak"] for row in rows] == ["1.5", "1"]


def test_a_bound_on_all_requests_holds_in_traffic_too():
    out = run(ZIPF.replace("0.9", "1.4") + "schemes: [vnodes, 'bounded:by=requests']\n"
              "traffic: {rate: 100000, duration: 1s, cache: 100}")
    assert verdict(out, "peak", scheme="vnodes") > 3
    error = 10 * math.sqrt(0.125 * 0.875 / 100000)
    assert verdict(out, "peak", scheme="bounded:by=requests") == pytest.approx(1.25, abs=4 * error)


def test_damping_trades_failed_requests_for_movement():
    out = run(ZIPF + "schemes: vnodes\ndamping: [0s, 5s]\n"
              "traffic: {rate: 2000, duration: 30s, warmup: 20s, cache: 2000, writes: 0.1}\n"
              "events: [{at: 5s, flap: node-5, times: 3, down: 2s, up: 3s}]")
    for metric in ("moved_total", "stale"):
        assert verdict(out, metric, damping="0s") > verdict(out, metric, damping="5s") == 0
    assert verdict(out, "failed", damping="5s") > verdict(out, "failed", damping="0s") == 0


@pytest.mark.heavy
def test_churn_keeps_nodes_down_for_their_share_of_the_time():
    out = run("schemes: vnodes:points=1\nnodes: 20\nkeys: 10\ntrials: 40\n"
              "churn: {mtbf: 9h, mttr: 1h}\n"
              "traffic: {rate: 0.01, duration: 4d, window: 12h, cache: 1}\n"
              "events: [{at: 1d, fail: node-1}, {at: 25h, recover: node-1}]")
    live = [int(row["live"]) for row in read(out / "timeline.csv")]
    assert sum(live) / len(live) == pytest.approx(18, abs=4 * math.sqrt(20 * 0.09 / len(live)))
    crashes = [row for row in where(read(out / "balance.csv"), measure="keys")
               if row["event"].startswith("fail")]
    assert len(crashes) == pytest.approx(40 * (20 * 9.6 + 1), abs=4 * math.sqrt(40 * 20 * 9.6))


@pytest.mark.heavy
def test_a_join_of_50_million_keys():
    rows = read(run("schemes: [vnodes, modulo]\nnodes: 10\nkeys: 50M\ntrials: 1\n"
                    "transfer: {size: 1KB, rate: 100MB/s}\nevents: [join: 1]") / "movement.csv")
    ring, modulo = (only(rows, scheme=s, measure="keys") for s in ("vnodes", "modulo"))
    assert float(ring["bytes"]) == pytest.approx(50e9 * 0.0936476, rel=4 / math.sqrt(4.7e6))
    assert float(ring["seconds"]) == pytest.approx(float(ring["bytes"]) / 100e6)
    assert (ring["donors"], round(float(ring["seconds"]))) == ("10", 47)
    assert float(modulo["bytes"]) == pytest.approx(50e9 * 10 / 11, rel=1e-3)


def test_the_busiest_donor_sets_the_time_unless_it_crashed():
    rows = read(run("schemes: modulo:hash=none,removal=next\nnodes: 4\nkeys: 400\n"
                    "transfer: {size: 1KiB, rate: 1KiB/s}\n"
                    "events: [[{leave: first, count: 2}, {fail: first, count: 2}]]")
                / "movement.csv")
    assert [(row["bytes"], row["seconds"]) for row in rows] == [("204800", "200")] * 2
    rows = read(run("schemes: vnodes\nnodes: 9\ntrials: 1\ntransfer: {size: 1B, rate: 1B/s}\n"
                    "events: [[leave: first, fail: first]]") / "movement.csv")
    left, failed = where(rows, measure="keys")
    assert float(left["seconds"]) == float(left["bytes"]) > 4 * float(failed["seconds"])


@pytest.mark.parametrize("scheme", ["modulo", "vnodes", "bounded:points=2"])
@pytest.mark.parametrize("event", ["join: 1", "leave: middle"])
def test_a_handoff_flips_late_and_loses_no_hit(scheme, event):
    out = run(ZIPF + f"schemes: {scheme}\nevents: [{{at: 2s, {event}}}]\n"
              "traffic: {rate: 5000, duration: 20s, warmup: 5s, cache: 20000, writes: 0.1}\n"
              "transfer: {size: 1KB, rate: 500KB/s, handoff: [no, yes]}")
    yes, no = {"transfer.handoff": "yes"}, {"transfer.handoff": "no"}
    assert verdict(out, "extra_misses", **no) > verdict(out, "extra_misses", **yes) == 0
    assert verdict(out, "stale", **yes) == 0
    seconds = float(only(read(out / "movement.csv"), measure="keys", **yes)["seconds"])
    live = [row["live"] for row in where(read(out / "timeline.csv"), **yes)]
    assert live.count("10") == int(2 + seconds) > 2


def test_a_changed_identity_costs_a_ring_misses():
    out = run(ZIPF + "schemes: [vnodes, jump]\nevents: [{at: 1s, rename: node-3, to: 10.0.0.9}]\n"
              "traffic: {rate: 5000, duration: 5s, warmup: 9s, cache: 9000}")
    assert verdict(out, "extra_misses", scheme="vnodes") > 0
    assert verdict(out, "extra_misses", scheme="jump") == 0


BUSY = """
schemes: [jump, "bounded:by=requests"]
nodes: 4
keys: [3000, 5M]
popularity: {hot: 5, share: 0.5}
trials: 2
traffic: {rate: 500, duration: 20s, cache: 100, writes: 0.1, hot_copies: {top: 2, copies: 2}}
churn: {mtbf: 60s, mttr: 2s}
propagation: 1s
transfer: {size: 1KB, rate: 200KB/s}
handoff: yes
events: [{at: 2s, join: 2}, {at: 3s, fail: node-4}, {at: 9s, leave: busiest}]
"""


@pytest.mark.threads
def test_bytes_do_not_depend_on_threads_and_run_yaml_gives_them_again():
    first = run(BUSY, "--threads", 1, "--set", "keys=3000", plots=True)
    hashsim("run", first / "run.yaml", "--out", "again", "--threads", 3, "--no-plots")
    assert contents("again") == contents(first)
    assert "join 2" in (first / "hit_rate-timeline.svg").read_text()


def test_keys_too_many_to_remember_go_to_the_same_nodes():
    """The three hot keys are the same in both key sets, and take all the requests."""
    rows = read(run("schemes: jump\nnodes: 7\nkeys: [10, 5M]\npopularity: {hot: 3, share: 1}\n"
                    "trials: 1\ntraffic: {rate: 999, duration: 2s, cache: 1}") / "timeline.csv")
    few, many = ([(r["hits"], r["peak"]) for r in where(rows, key_set=k)] for k in ("10", "5M"))
    assert few == many


@pytest.mark.heavy
def test_memory_does_not_follow_the_length_of_the_run():
    write("e.yaml", ZIPF + "schemes: vnodes\n"
          "traffic: {rate: 100000, duration: 300s, cache: 1000, writes: 0.2}")
    subprocess.run(["prlimit", f"--data={32 << 20}", BINARY, "run", "e.yaml", "--no-plots",
                    "--threads=1"], check=True, capture_output=True)
    assert total(read("results/e/timeline.csv"), "requests") == 30_000_000


TRAFFIC = "traffic: {rate: 10, duration: 60s, cache: 5}\n"


@pytest.mark.parametrize("text, line, cause", [
    (TRAFFIC + "events:\n- {at: 9s, join: 1}\n- {at: 8s, join: 1}", 6, "order of time"),
    (TRAFFIC + "events:\n- {at: 1m, join: 1}", 5, "past the end"),
    (TRAFFIC + "events:\n- {at: 50s, flap: last, times: 2, down: 5s, up: 5s}", 5, "ends at 65s"),
    (TRAFFIC + "events:\n- {at: 5s, flap: last}", 5, "'down'"),
    (TRAFFIC + "events:\n- join: 1", 5, "needs a time"),
    (TRAFFIC + "damping: 5 parsecs", 4, "us, ms, s, m, h or d"),
    (TRAFFIC + "damping: 5M", 4, "not '5M'"),
    (TRAFFIC + "churn: {mtbf: 1us, mttr: 1us}", 4, "steps"),
    (TRAFFIC + "keys: 0", 3, "needs keys"),
    ("traffic: {rate: 10, cache: 5}", 3, "'duration' is missing"),
    ("traffic: {rate: 10, duration: 0s, cache: 5}", 3, "longer than"),
    ("traffic: {rate: 10, duration: 1s, cach: 5}", 3, "'cache'"),
    ("churn: {mtbf: 1d, mttr: 1h}", 3, "needs traffic"),
    ("handoff: yes", 3, "needs transfer"),
    ("transfer: {size: 1kg, rate: 1MB/s}", 3, "KiB"),
    ("replicas: 4", 1, "only 3 are up"),
    ("replicas: 2\nspread: rack", 4, "zone"),
])
def test_bad_input(text, line, cause):
    done = hashsim("check", write("e.yaml", "schemes: vnodes\nnodes: 3\n" + text), status=2)
    assert f"e.yaml:{line}: " in done.stderr and cause in done.stderr
