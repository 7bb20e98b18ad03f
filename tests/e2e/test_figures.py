"""Figures that are easy to get plausibly wrong, each against a value worked out by hand."""
import itertools

import pytest

from harness import hashsim, only, read, run, table, where, write


def column(rows, name):
    return [float(row[name]) for row in rows]


def test_failed_writes_are_not_reads():
    out = run("""
        schemes: modulo
        nodes: 2
        keys: 1000
        trials: 1
        traffic: {rate: 10000, duration: 20s, warmup: 5s, cache: 1000, writes: [0, 0.5]}
        damping: 1h
        events: [{at: 10s, fail: node-0}]""")
    share = float(only(read(out / "loads.csv"), step=0, node="node-0",
                       **{"traffic.writes": 0})["keys"]) / 1000
    # Half the time, that share of 100,000 reads or more fails: the standard error is 0.0014.
    assert column(read(out / "traffic.csv"), "hit_rate") == pytest.approx([1 - share / 2] * 2,
                                                                          abs=0.006)
    assert column(where(read(out / "timeline.csv"), time=15), "hit_rate") == pytest.approx(
        [1 - share] * 2, abs=0.03)


def test_the_cost_of_an_outage_rises_with_its_length():
    text = ("schemes: vnodes\nnodes: 10\nkeys: 10000\npopularity: {zipf: 0.9}\ntrials: 1\n"
            "traffic: {rate: 1000, duration: 120s, warmup: 60s, cache: 500}\n")
    calm = sum(column(read(run(text, out="calm") / "timeline.csv"), "misses"))
    out = run(text + "damping: [0s, 30s, 100s]\nevents: [{at: 30s, fail: node-1}]")
    extra = column(read(out / "traffic.csv"), "extra_origin")
    assert 0 < extra[0] < extra[1] < extra[2]
    for damping, value in zip(["0s", "30s", "100s"], extra):
        windows = where(read(out / "timeline.csv"), damping=damping)
        assert value == sum(column(windows, "misses") + column(windows, "failed")) - calm


@pytest.mark.parametrize("events", [
    "events: [{at: [1s, 1.5s, 1.001s, 1.999s], leave: last, count: 5}]",
    "events: [{at: [1.5s, 1.999s], join: 10}]",
    "events: [{at: 1.2s, leave: last, count: 5}]\npropagation: 1s",
    "events: [{at: 1.1s, flap: last, count: 5, times: 4, down: 0.1s, up: 0.1s}]",
])
def test_an_even_load_has_no_peak_in_the_window_of_a_change(events):
    out = run("schemes: modulo\nnodes: 10\nkeys: 100000\ntrials: 1\n"
              "traffic: {rate: 40000, duration: 3s, cache: 10}\n" + events)
    # A node has 1,000 requests or more to be judged on, so the standard error is at most 0.035.
    assert all(1 <= peak < 1.14 for peak in column(read(out / "timeline.csv"), "peak"))


def test_a_hot_node_is_the_peak_even_if_it_leaves_in_mid_window():
    write("keys.txt", "hot\n" * 100)
    out = run("schemes: rendezvous\nnodes: a,b,c,d\nkeys: keys.txt\n"
              "traffic: {rate: 100, cache: 1}\nevents: [{at: 0.6s, leave: busiest}]")
    assert column(read(out / "timeline.csv"), "peak") == pytest.approx([4])


def test_a_short_last_window_is_judged_by_its_own_length():
    out = run("""
        schemes: modulo
        nodes: 10
        keys: 10000
        trials: 1
        traffic: {rate: 1000, duration: [120s, 75s], warmup: 60s, window: 60s, cache: 500}
        damping: 1h
        events: [{at: 60s, fail: first, count: 9}]""")
    # Half of all reads missed; now nine in ten fail, and half of the rest miss.
    rows = read(out / "traffic.csv")
    assert column(rows, "origin_peak") == pytest.approx([1.9, 1.9], abs=0.04)
    assert column(rows, "origin") == pytest.approx([950, 950], abs=10)


def test_a_last_window_of_one_request_is_not_the_worst():
    out = run("schemes: jump\nnodes: 10\nkeys: 100000\ntrials: 1\n"
              "traffic: {rate: 1000, duration: 3.0001s, cache: 0}")
    assert column(read(out / "timeline.csv"), "origin") == [1000] * 4
    assert column(read(out / "timeline.csv"), "peak")[-1] == pytest.approx(10)
    assert float(read(out / "traffic.csv")[0]["worst_peak"]) < 1.5


def test_one_lucky_request_at_the_end_is_no_recovery():
    write("keys.txt", "a\n" * 20 + "".join(f"k{i}\n" for i in range(30)) + "k29\n")
    out = run("schemes: jump\nnodes: 1\nkeys: keys.txt\ntraffic: {rate: 10, cache: 9}\n"
              "events: [{at: 2s, join: 1}]")
    assert column(read(out / "timeline.csv"), "hit_rate")[2:] == [0, 0, 0, 1]
    assert read(out / "traffic.csv")[0]["recovery_seconds"] == ""


def test_a_handful_of_requests_before_churn_strikes_is_no_level():
    out = run("schemes: jump\nnodes: 10\nkeys: 500\ntrials: 20\nchurn: {mtbf: 10s, mttr: 1s}\n"
              "traffic: {rate: 100, duration: 10s, cache: 20}")
    steps = where(read(out / "movement.csv"), step=1)
    early = [float(row["time"]) <= 0.99 for row in steps]
    assert [row["origin_peak"] == "" for row in read(out / "traffic.csv")] == early
    assert 0 < sum(early) < 20


def test_the_last_second_of_a_trace_is_a_whole_one():
    write("t.csv", "time,key\n" + "".join(f"{i // 50},k{i}\n" for i in range(150)))
    out = run("schemes: jump\nnodes: 2\nkeys: {file: t.csv, time: time}\ntraffic: {cache: 9}")
    assert column(read(out / "timeline.csv"), "origin") == [50, 50, 50]


def test_the_total_under_churn_is_the_mean_of_every_trials_own():
    out = run("schemes: jump\nnodes: 10\nkeys: 500\ntrials: 30\nchurn: {mtbf: 1500s, mttr: 20s}\n"
              "traffic: {rate: 1, duration: 300s, cache: 5, window: 100s}")
    totals = [sum(column(where(read(out / "movement.csv"), trial=trial), "moved"))
              for trial in range(30)]
    assert 0 in totals and len(set(totals)) > 10
    last = where(read(out / "summary.csv"), measure="keys", metric="moved_total")[-1]
    assert last["trials"] == "30" and float(last["mean"]) == pytest.approx(sum(totals) / 30)


def test_the_chance_of_a_loss_has_wilsons_interval():
    out = run("schemes: ring\nnodes: 100\nkeys: 0\nreplicas: 2\ntrials: 10\nseed: [0, 1]\n"
              "events: [{fail: random, count: 3}]")
    rows = where(read(out / "summary.csv"), metric="any_lost")
    assert column(rows, "mean") == [0, 0.1]
    assert column(rows, "ci_low") == pytest.approx([0, 0.0179], abs=1e-4)
    assert column(rows, "ci_high") == pytest.approx([0.2775, 0.4042], abs=1e-4)


def test_a_node_holds_at_most_one_copy_of_a_key():
    out = run("schemes: rendezvous\nnodes: 4\nkeys: 1000\nreplicas: 3\ntrials: 1\n"
              "events: [{reweight: node-0, weight: 5}]")
    assert float(read(out / "movement.csv")[0]["ideal"]) == pytest.approx(1 / 12)
    assert column(read(out / "balance.csv"), "floor") == pytest.approx([1, 16 / 9])


@pytest.mark.parametrize("before, after, ideal, floor", [
    ("123", "1231", 1 / 6, 4 / 3),  # each zone holds one copy, and so does each lone node
    ("1234", "1234111", 1 / 4 - 1 / 12 + 3 * (1 / 4 - 2 / 9), 14 / 9),  # zone 1 is held at one copy
    ("1112", "111211", 3 * (2 / 9 - 2 / 15), 2),  # with too few zones, zone 2 gets a copy of all
    ("1122", "112212", 1 / 3, 1),
])
def test_a_zone_holds_one_copy_of_a_key(before, after, ideal, floor):
    for name, zones in (("old.csv", before), ("new.csv", after)):
        write(name, "name,zone\n" + "".join(f"n{i},{zone}\n" for i, zone in enumerate(zones)))
    row = table("diff", "--scheme", "vnodes", "--nodes", "old.csv", "--to", "new.csv", "--keys", 0,
                "--replicas", 3, "--spread", "zone", "--out", "out", "--no-plots")[0]
    assert float(row["ideal"]) == pytest.approx(ideal)
    assert column(read("out/balance.csv"), "floor")[1] == pytest.approx(floor)


def test_the_hottest_key_needs_as_many_nodes_as_it_has_copies():
    write("nodes.csv", "name,weight\nbig,4\n" + "".join(f"n{i},1\n" for i in range(6)))
    out = run("schemes: rendezvous\nnodes: nodes.csv\nkeys: 1000\nreplicas: 2\ntrials: 1\n"
              "popularity: {hot: 1, share: 0.6}")
    row = only(read(out / "balance.csv"), measure="requests")
    assert float(row["floor"]) == pytest.approx(0.3 / 0.1)


@pytest.mark.parametrize("damping, events, crashed", [
    ("0s", "{at: 60s, fail: b}, {at: 61s, fail: c}", ""),
    ("30s", "{at: 60s, fail: b}, {at: 61s, fail: c}", "bc"),
    ("30s", "{at: 60s, fail: b}, {at: 61s, fail: c}, {at: 62s, fail: d}", "bcd"),
    ("30s", "{at: 60s, fail: b}, {at: 61s, fail: c}, {at: 62s, recover: all}", "bc"),
    ("30s", "{at: 60s, fail: b}, {at: 61s, recover: b}, {at: 62s, fail: c}", ""),
    ("30s", "{at: 60s, fail: b}, {at: 91s, fail: c}", ""),
    ("30s", "{at: 60s, fail: b}, {at: 61s, flap: c, down: 60s, up: 1s}", ""),
])
def test_crashes_that_overlap_lose_the_keys_that_they_share(damping, events, crashed):
    """The loss is that of the same nodes crashing at once, which test_replicas.py checks."""
    write("nodes.csv", "name,zone\n" + "".join(
        f"{name},{'x' if name in crashed else 'y'}\n" for name in "abcdef"))
    text = "schemes: vnodes:points=20\nnodes: nodes.csv\nkeys: 2000\nreplicas: 2\ntrials: 1\n"
    rows = read(run(text + f"damping: {damping}\nevents: [{events}]\n"
                    "traffic: {rate: 1, duration: 200s, cache: 9, window: 100s}") / "movement.csv")
    lost = [sum(column(where(rows, measure=measure), "lost")) for measure in ("space", "keys")]
    expected = [0, 0]
    if crashed:
        at_once = run(text + "events: [{fail: all, zone: x}]")
        expected = column(read(at_once / "movement.csv"), "lost")
        assert expected[1] == pytest.approx(len(list(itertools.combinations(crashed, 2))) / 15,
                                            rel=0.6)
    assert lost == pytest.approx(expected)


def test_an_unreachable_node_sends_nothing():
    rows = read(run("schemes: rendezvous\nnodes: 10\nkeys: 5000\ntrials: 1\n"
                    "transfer: {size: 1MB, rate: 100MB/s}\n"
                    "events: [{flap: node-3}, {fail: node-3}, {recover: node-3}, {leave: node-3}]")
                / "movement.csv")
    down, up, crash, _, leave = column(rows, "seconds")
    assert down == crash < up / 5 and leave == up == pytest.approx(float(rows[0]["bytes"]) / 1e8)


def test_a_node_without_a_zone_gets_a_warning():
    text = ("schemes: vnodes\nnodes: {names: [a1, a2, b1, b2], zones: [a, a, b, b]}\nkeys: 10\n"
            "replicas: 3\nspread: zone\nevents: [{join: 1%s}]")
    assert "node-4 has no zone" in hashsim("check", write("e.yaml", text % "")).stderr
    assert "no zone" not in hashsim("check", write("e.yaml", text % ", zone: b")).stderr


@pytest.mark.parametrize("scheme, to, moved, between_survivors", [
    ("modulo", 11, 10 / 11, 9 / 11), ("modulo", 5, 1 / 2, 0), ("modulo", 9, 9 / 10, 8 / 10),
    ("jump", 11, 1 / 11, 0), ("rendezvous", 12, 1 / 6, 0)])
def test_diff_without_keys_is_exact(scheme, to, moved, between_survivors):
    row, = table("diff", "--scheme", scheme, "--nodes", 10, "--to", to, "--keys", 0)
    assert [float(row["moved"]), float(row["between_survivors"])] == pytest.approx(
        [moved, between_survivors])


@pytest.mark.parametrize("flags", [["--scheme", "multiprobe"], ["--scheme", "modulo:hash=none"],
                                   ["--scheme", "modulo", "--to-scheme", "jump"]])
def test_diff_without_keys_refuses_what_it_cannot_measure(flags):
    done = hashsim("diff", *flags, "--nodes", 10, "--to", 11, "--keys", 0, status=2)
    assert "give some --keys" in done.stderr and not done.stdout


@pytest.mark.parametrize("settings, expected", [
    ("nodes: 10\nevents: [{fail: last}, {join: 3}]", [1, 10 / 9, 10 / 12]),
    ("nodes: 4\nevents: [{join: 1, weight: 4}]", [1, 1 / 2]),
    ("nodes: 3\nreplicas: 3\nevents: [{fail: last}]", [1, 1]),  # the survivors hold what they held
])
def test_peak_vs_start_is_against_the_fair_share_at_step_0(settings, expected):
    rows = read(run("schemes: rendezvous\nkeys: 100\ntrials: 1\n" + settings) / "balance.csv")
    rows = where(rows, measure="space") or rows
    assert column(rows, "peak_vs_start") == pytest.approx(expected)


def test_new_columns_come_after_those_of_the_first_release():
    out = run("schemes: jump\nnodes: 2\nkeys: 9\ntrials: 1\n"
              "traffic: {rate: 1, duration: 2s, cache: 1}\nevents: [{at: 1s, join: 1}]")
    assert ",floor,time,peak_vs_start" in (out / "balance.csv").read_text()
