"""Sweeps, trials, events, and the files that a run writes."""
import os
import statistics
from pathlib import Path

import pytest

from harness import ROOT, SHIPPED, contents, hashsim, only, read, run, table, where, write

RICH = """
title: "Rich: {in} 'text'"
schemes:
  - modulo:hash=universal
  - jump: {removal: [swap, rehash]}
  - vnodes: {points: [5, 50], label: "{i}-{name}"}
  - bounded:epsilon=0.1,by=requests
nodes: [6, 9]
keys: 2500
popularity: {zipf: [0.5, 1.1]}
trials: 3
seed: 5
events:
  - join: 2
  - fail: busiest
  - {flap: random, times: 7, count: 2}
  - recover: all
  - {rename: first, to: renamed}
"""


def test_columns():
    out = run(RICH)
    cell = ["scheme", "nodes", "removal", "popularity.zipf", "points"]
    for name, columns in {
        "balance.csv": "trial,step,event,live,measure,cv,peak,low,noise,floor,peak_vs_start",
        "movement.csv": "trial,step,event,measure,moved,ideal,between_survivors,moved_total,"
                        "displaced,donors,receivers",
        "loads.csv": "step,node,weight,space,keys,requests",
        "summary.csv": "step,event,measure,metric,trials,mean,ci_low,ci_high,median,p99,theory,"
                       "p5,p95",
    }.items():
        header = list(read(out / name)[0])
        assert header[:2] == cell[:2] and set(header[:5]) == set(cell)
        assert header[5:] == columns.split(",")
    rows = read(out / "loads.csv")
    assert len({tuple(row[c] for c in cell) for row in rows}) == 6 * 2 * 2
    assert where(rows, scheme="vnodes:points=50,label={i}-{name}", points=50, removal="")


@pytest.mark.threads
@pytest.mark.parametrize("settings", [[], ["trials=1", "keys=350k", "schemes=jump", "nodes=9"]])
def test_bytes_do_not_depend_on_threads(settings):
    options = [f"--set={setting}" for setting in settings]
    expected = contents(run(RICH, *options, "--threads", 1))
    assert contents(run(RICH, *options, "--threads", 5, out="more")) == expected


@pytest.mark.parametrize("level, flag", [("avx2", "avx2"), ("avx512", "avx512dq")])
def test_bytes_do_not_depend_on_the_instruction_set(level, flag):
    if flag not in Path("/proc/cpuinfo").read_text().split():
        pytest.skip(f"this processor lacks {level}")
    expected = contents(run(RICH, env={"HASHSIM_SIMD": "scalar"}))
    assert contents(run(RICH, out="vector", env={"HASHSIM_SIMD": level})) == expected


def test_run_yaml_gives_the_same_files():
    write("old/pool.txt", "a\nb\nc\n")
    write("new/pool.txt", "a\nb\nd\n")
    write("data/t.csv", "id\n1\n2\n2\n")
    first = run(RICH, "--set", "nodes=[old/pool.txt, new/pool.txt, 4, {names: [x, 'y,z', w]}]",
                "--set", "keys=[{file: data/t.csv, column: id}, 10]", "--seed", 9, out="deep/er")
    hashsim("run", first / "run.yaml", "--out", "again", "--no-plots")
    assert contents("again") == contents(first)
    rows = read(first / "loads.csv")
    assert {row["node_set"] for row in rows} == {"pool.txt", "new/pool.txt", "", "x,y,z,w"}
    assert {row["key_set"] for row in rows} == {"t.csv", "10"}
    assert "../../data/t.csv" in (first / "run.yaml").read_text()


def test_paths_are_relative_to_the_experiment():
    write("a/n.txt", "x\ny\n")
    hashsim("run", write("a/e.yaml", "schemes: jump\nnodes: n.txt\nkeys: 0"), "--no-plots")
    assert [row["node"] for row in read("results/e/loads.csv")] == ["x", "y"]


def test_trial_0_of_seed_0_agrees_with_diff_and_no_other_does():
    text = "schemes: [vnodes]\nnodes: 10\nkeys: 5000\ntrials: 4\nevents: [join: 1]"
    plain = table("diff", "--scheme", "vnodes", "--nodes", 10, "--to", 11, "--keys", 5000)
    rows = read(run(text) / "movement.csv")
    assert [row["moved"] for row in where(rows, trial=0)] == [row["moved"] for row in plain]
    assert {row["event"] for row in rows} == {"join node-10"}
    rows += read(run(text, "--seed", 1) / "movement.csv")
    assert len({row["moved"] for row in where(rows, measure="space")}) == 8


def test_schemes_meet_the_same_trials():
    rows = read(run("schemes: [vnodes, 'bounded:epsilon=100', jump]\nnodes: 30\nkeys: 1000\n"
                    "events: [fail: random]") / "movement.csv")
    of = {s: where(rows, scheme=s, measure="keys")
          for s in ("vnodes", "bounded:epsilon=100", "jump")}
    assert [row["event"] for row in of["jump"]] == [row["event"] for row in of["vnodes"]]
    assert len({row["event"] for row in of["jump"]}) > 1
    assert [r["moved"] for r in of["vnodes"]] == [r["moved"] for r in of["bounded:epsilon=100"]]


def test_one_trial_runs_if_nothing_varies():
    write("k.txt", "a\nb\n")
    rows = read(run("schemes: [vnodes]\nnodes: {names: [a, b]}\nkeys: k.txt") / "summary.csv")
    assert {(row["trials"], row["ci_low"], row["ci_high"]) for row in rows} == {("1", "", "")}


def test_summary_follows_from_the_rows():
    out = run("schemes: [ring]\nnodes: 5\nkeys: 0")
    values = [float(row["peak"]) for row in read(out / "balance.csv")]
    mean, margin = statistics.mean(values), 2.262157 * statistics.stdev(values) / 10 ** 0.5
    cuts = statistics.quantiles(values, n=100, method="inclusive")
    row = only(read(out / "summary.csv"), metric="peak")
    assert [float(row[c]) for c in ("mean", "ci_low", "ci_high", "p5", "median", "p95", "p99")] == (
        pytest.approx([mean, mean - margin, mean + margin, cuts[4], cuts[49], cuts[94], cuts[98]]))


def events_of(events, nodes="n.csv"):
    write("n.csv", "name,zone,weight\na,x,1\nb,y,1\nc,x,1\nd,y,1\ne,y,0.1\n")
    out = run(f"schemes: [modulo]\nnodes: {nodes}\nkeys: 999\ntrials: 1\nevents: [{events}]")
    return [row["event"] for row in read(out / "movement.csv")]


@pytest.mark.parametrize("events, expected", [
    ("fail: first, fail: last, fail: middle", ["fail a", "fail e", "fail c"]),
    ("{fail: all, zone: y}, recover: first", ["fail b;d;e", "recover b"]),
    ("{leave: last, count: 2, zone: y}, join: d", ["leave d;e", "join d"]),
    ("fail: busiest", ["fail e"]),
    ("{join: 2, zone: z}, {fail: all, zone: z}", ["join node-5;node-6", "fail node-5;node-6"]),
    ("{flap: b, times: 2}", ["flap b down", "flap b up"] * 2),
    ("{rename: a, to: last}, fail: last", ["rename a to last", "fail last"]),
])
def test_targets(events, expected):
    assert events_of(events) == expected


def test_numbers_are_never_used_twice():
    assert events_of("leave: last, join: 1", nodes=3) == ["leave node-2", "join node-3"]


def test_rename_moves_keys_only_where_names_are_hashed():
    rows = read(run("schemes: [jump, vnodes]\nnodes: 10\ntrials: 1\n"
                    "events: [{rename: node-3, to: 10.0.0.9}]") / "movement.csv")
    assert float(only(rows, scheme="jump")["moved"]) == 0
    row = only(rows, scheme="vnodes", measure="space")
    assert float(row["ideal"]) == 0 < float(row["moved"])


@pytest.mark.parametrize("removal", ["shift", "swap", "rehash", "next"])
def test_nodes_that_return_in_another_order_get_their_keys_back(removal):
    rows = read(run(f"schemes: jump:removal={removal}\nnodes: 8\nkeys: 5000\ntrials: 1\nevents: "
                    "[fail: node-2, fail: node-7, fail: node-4, recover: node-2, recover: all]")
                / "movement.csv")
    assert [float(row["displaced"]) > 0 for row in rows] == [True] * 4 + [False]


def test_cv_is_near_10_percent_at_100_points_and_5_at_400():
    rows = read(run("schemes: [vnodes: {points: [100, 400]}]\nnodes: 200\nkeys: 0") / "summary.csv")
    for points, cv in ((100, 0.1), (400, 0.05)):
        mean = float(only(rows, points=points, metric="cv")["mean"])
        assert mean == pytest.approx(cv * (199 / 200) ** 0.5, rel=4 * (2 * 200 * 10) ** -0.5)


def assert_mean(values, expected):
    error = statistics.stdev(values) / len(values) ** 0.5
    assert statistics.mean(values) == pytest.approx(expected, abs=4.5 * error + 1e-9)


@pytest.mark.parametrize("scheme", [
    "modulo", "jump", "jump:removal=swap", "ring", "vnodes:points=4"])
@pytest.mark.heavy
def test_theory_matches_many_trials(scheme):
    out = run(f"schemes: {scheme}\nnodes: 6\nkeys: 300\npopularity: {{zipf: 0.7}}\ntrials: 1000\n"
              "events: [join: 2, fail: node-2, {reweight: node-1, weight: 3}, leave: last,"
              " {rename: first, to: x}]")
    trials = {"cv": read(out / "balance.csv"), "moved": read(out / "movement.csv")}
    for metric, power in (("cv", 2), ("moved", 1)):
        for row in where(read(out / "summary.csv"), metric=metric):
            rows = where(trials[metric], step=row["step"], measure=row["measure"])
            assert_mean([float(r[metric]) ** power for r in rows], float(row["theory"]) ** power)


def test_noise_is_what_a_perfect_scheme_shows():
    rows = read(run("schemes: jump\nnodes: 8\nkeys: 200\npopularity: {hot: 20, share: 0.5}\n"
                    "trials: 2000") / "balance.csv")
    for measure in ("keys", "requests"):
        counted = where(rows, measure=measure)
        assert_mean([float(row["cv"]) ** 2 for row in counted], float(counted[0]["noise"]) ** 2)


def test_floor_is_the_hottest_key_over_a_fair_share():
    rows = read(run("schemes: jump\nnodes: 50\nkeys: 1000\npopularity: {zipf: 1}") / "balance.csv")
    for row in where(rows, measure="requests"):
        assert float(row["floor"]) == pytest.approx(50 / sum(1 / i for i in range(1, 1001)))
        assert float(row["peak"]) >= float(row["floor"])


@pytest.mark.heavy
@pytest.mark.parametrize("path", SHIPPED, ids=lambda p: p.stem)
def test_reference_is_current(path, shipped):
    reference = ROOT / "results" / "reference" / path.stem / "summary.csv"
    summary = shipped(path.stem) / "summary.csv"
    assert summary.read_bytes() == reference.read_bytes(), "run 'make reference'"


def test_reference_has_only_shipped_experiments():
    assert set(os.listdir(ROOT / "results" / "reference")) == {path.stem for path in SHIPPED}
