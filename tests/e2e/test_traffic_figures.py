"""What a run has not seen, what chance adds to its worst window, and what its steps leave out."""
import pytest

from harness import only, read, run, where


def figures(out, name, **cell):
    return [float(row[name] or "inf") for row in where(read(out / "traffic.csv"), **cell)]


@pytest.mark.parametrize("settings, pending", [
    ("damping: 30s\nevents: [{at: 20s, fail: last}]", 0),
    ("damping: 40s\nevents: [{at: 20s, fail: last}]", 1),  # a window, in which to see it
    ("damping: 60s\nevents: [{at: 20s, fail: last}]", 21),
    ("damping: 60s\npropagation: 5s\nevents: [{at: 20s, fail: last}]", 25),
    ("damping: 60s\nevents: [{at: 20s, fail: last}, {at: 30s, recover: all}]", 0),
    ("propagation: 50s\nevents: [{at: 20s, join: 1}]", 10),
    ("propagation: 5s\nevents: [{at: 20s, switch: ring, over: 40s}]", 5),
    ("events: [{at: 20s, switch: ring, over: 40s}]", 0),
    ("transfer: {size: 1KB, rate: 1KB/s, handoff: yes}\nevents: [{at: 20s, leave: last}]", 61),
    ("transfer: {size: 1KB, rate: 1KB/s}\nevents: [{at: 20s, leave: last}]", 0),
    ("damping: 50s\npropagation: 9s\nchurn: {mtbf: 20s, mttr: 100s}", 0),
    ("damping: 9s\nevents: [{at: 1s, flap: last, times: 99, down: {mean: 5s}, up: {mean: 1s}}]", 0),
])
def test_pending_seconds(settings, pending):
    out = run("schemes: modulo:hash=none\nnodes: 4\nkeys: 400\ntrials: 3\n"
              "traffic: {rate: 10, duration: 60s, cache: 50}\n"
              + settings)
    assert figures(out, "pending_seconds") == [pending] * 3


def test_the_peak_against_the_start_sees_surges_and_their_copies():
    out = run("schemes: jump\nnodes: 10\nkeys: 100000\ntrials: 1\n"
              "traffic: {rate: 10000, duration: 6s, cache: 50,"
              " hot_copies: {top: 1, copies: [1, 5]}}\nevents: [{at: 2s, surge: 50%, for: 2s}]")
    assert figures(out, "peak_vs_start") == pytest.approx([5.5, 1.5], abs=0.15)


@pytest.mark.parametrize("rule", ["remap", "hold"])
def test_five_nodes_serve_what_six_did(rule):
    out = run(f"schemes: rendezvous\nnodes: 6\nkeys: 60000\ntrials: 1\nreplicas: 3\n"
              f"on_failure: {rule}\nevents: [{{fail: each}}]")
    for row in read(out / "balance.csv")[1:]:
        assert 1.2 <= float(row["peak_vs_start"]) < 1.22


def test_two_nodes_hold_what_they_held_but_serve_the_requests_of_three():
    out = run("schemes: vnodes\nnodes: 3\nkeys: 99\ntrials: 1\nreplicas: 3\n"
              "popularity: {zipf: 1}\nevents: [{fail: last}]")
    assert {row["measure"]: row["peak_vs_start"] for row in read(out / "balance.csv")} == {
        "space": "1", "keys": "1", "requests": "1.5"}


def test_a_node_that_does_not_answer_serves_nothing():
    out = run("schemes: jump\nnodes: 4\nkeys: 40000\ntrials: 1\non_failure: hold\n"
              "popularity: {hot: 1, share: 60%}\ntraffic: {rate: 10000, duration: 2s, cache: 5}\n"
              "events: [{at: 0s, fail: busiest}]")
    step = only(read(out / "balance.csv"), step=1, measure="requests")
    assert [float(step["peak_vs_start"])] + figures(out, "peak_vs_start") == pytest.approx(
        [0.4, 0.4], abs=0.04)


def test_a_failure_during_a_switch_moves_the_keys_from_where_they_are():
    out = run("schemes: modulo\nnodes: 10\nkeys: 20000\ntrials: 1\n"
              "traffic: {rate: 10, duration: 120s, cache: 50}\n"
              "events: [{at: 10s, switch: vnodes, over: 100s}, {at: 15s, fail: node-3},"
              " {at: 60s, recover: all}, {at: 110s, fail: node-3}]")
    moved = [float(row["moved"]) for row in where(read(out / "movement.csv"), measure="keys")]
    assert moved[1:] == pytest.approx([0.95 * 0.9 + 0.05 * 0.1, 0.5, 0.1], abs=0.015)


def test_a_surge_is_kept_out_of_what_a_failure_costs():
    text = ("schemes: vnodes\nnodes: 5\nkeys: 500\ntrials: 2\n"
            "traffic: {rate: 500, duration: 10s, cache: 30}\nevents: [{at: 2s, surge: 50%}")
    both, surge = run(text + ", {at: 4s, fail: last}]"), run(text + "]", out="surge")
    assert figures(both, "extra_origin_of_changes") == [
        a - b for a, b in zip(figures(both, "extra_origin"), figures(surge, "extra_origin"))]
    assert "extra_origin_of_changes" not in read(surge / "traffic.csv")[0]


def least(out, name, noise):
    return [value - part for value, part in zip(figures(out, name), figures(out, noise))]


def test_noise_accounts_for_chance_and_for_no_more():
    """One key has a fifth of the requests, so its node has 0.2 * 20 + 0.8 times its share."""
    text = ("schemes: jump\nnodes: 20\nkeys: 200000\ntrials: 100\n"
            "traffic: {rate: 400, duration: 30s, cache: 1}\n")
    even, hot = run(text), run(text + "popularity: {hot: 1, share: 20%}", out="hot")
    assert min(figures(even, "worst_peak")) > 1.4
    assert sum(value > 1.02 for value in least(even, "worst_peak", "peak_noise")) <= 10
    bounds = least(hot, "worst_peak", "peak_noise")
    assert sum(value > 4.8 for value in bounds) <= 10 and min(bounds) > 4.3


def test_the_noise_of_the_database_load():
    """A cache of a quarter of the keys misses three quarters of 400 requests a second."""
    out = run("schemes: jump\nnodes: 1\nkeys: 400\ntrials: 100\n"
              "traffic: {rate: 400, duration: 60s, warmup: 2s, cache: 100}")
    bounds = least(out, "origin", "origin_noise")
    assert min(figures(out, "origin")) > 305
    assert sum(value > 300 for value in bounds) <= 10 and min(bounds) > 290


@pytest.mark.parametrize("ttl, recovers", [("30s", False), ("none", True)])
def test_waves_of_expiry_are_no_recovery(ttl, recovers):
    out = run("schemes: modulo\nnodes: 10\nkeys: 2000\ntrials: 3\nevents: [{at: 20s, join: 1}]\n"
              f"traffic: {{rate: 5000, duration: 140s, warmup: auto, cache: 5000, ttl: {ttl}}}")
    assert all(time <= 3 if recovers else time == float("inf")
               for time in figures(out, "steady_recovery_seconds"))


def test_the_warmup_goes_on_until_rare_misses_have_ended():
    out = run("schemes: jump\nnodes: 2\nkeys: 2000\ntrials: 1\n"
              "popularity: {hot: 10, share: 0.992}\n"
              "traffic: {rate: 20000, duration: 6s, warmup: auto, cache: 5000}\n"
              "events: [{at: 5s, join: 1}]")
    assert figures(out, "origin_before")[0] < 3  # of 160 a second at first


def test_intervals_stay_within_the_range():
    rows = read(run("schemes: ring\nnodes: 10\nkeys: 0\ntrials: 2\nevents: [{join: 1, times: 9}]")
                / "summary.csv")
    assert min(float(row["ci_low"]) for row in where(rows, metric="moved")) == 0
    assert min(float(row["ci_low"]) for row in where(rows, metric="peak")) == 1
    assert max(float(row["ci_high"]) for row in where(rows, metric="cv")) > 1
