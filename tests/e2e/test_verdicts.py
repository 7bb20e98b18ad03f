"""An experiment's limits: verdicts.csv, the exit status, and what the answer makes of them."""
import math
from pathlib import Path

import pytest

from answers import answer, by_trial, figures, names, quantile, shows
from drawn_experiments import SECONDS, SEEDS, draw, play
from harness import contents, hashsim, only, read, run, where, write

SWEEP = "schemes: [vnodes: {points: [10, 400, 50, 150]}]\nnodes: 8\nkeys: 0\ntrials: 40\n"
TRAFFIC = ("schemes: [modulo, vnodes]\nnodes: 4\nkeys: 2000\ntrials: 5\n"
           "traffic: {rate: 1000, duration: 9s, warmup: 12s, cache: 600, window: 2s}\n"
           "events: [{at: 4s, join: 1}]\n")


def value(out, **wanted):
    return float(only(read(out / "verdicts.csv"), **wanted)["value"])


@pytest.mark.parametrize("more, measure", [
    ("keys: 0", "space"), ("keys: 900", "keys"), ("keys: 900\npopularity: {zipf: 1}", "requests")])
def test_the_value_is_a_quantile_of_each_trials_worst_step(more, measure):
    out = run(f"schemes: vnodes:points=20\nnodes: 6\ntrials: 15\n{more}\n"
              "events: [fail: random, join: 2]\n"
              "limits: {peak: 9, moved: 90%, low: 0.01, confidence: 0.8}")
    rows = read(out / "verdicts.csv")
    assert list(rows[0]) == ["scheme", "nodes", "limit", "threshold", "value", "passed", "settled",
                             "reason", "measure"]
    assert {row["measure"] for row in rows} == {measure}
    assert [(row["limit"], row["threshold"], row["passed"]) for row in rows] == [
        ("peak", "9", "yes"), ("moved", "0.9", "yes"), ("low", "0.01", "yes")]
    for file, limit, worst, share in [("balance", "peak", max, 0.8), ("balance", "low", min, 0.2),
                                      ("movement", "moved", max, 0.8)]:
        worsts = by_trial(where(read(out / f"{file}.csv"), measure=measure), limit, worst)
        assert value(out, limit=limit) == pytest.approx(quantile(worsts, share))


def test_under_traffic_the_worst_window_counts():
    out = run(TRAFFIC + "limits: {origin: 5000/s, peak: 3, hit_rate: 10%, confidence: 1}")
    for scheme in ("modulo", "vnodes"):
        rows = where(read(out / "timeline.csv"), scheme=scheme)
        rates = [int(row["misses"]) / min(2, 9 - float(row["time"])) for row in rows]
        assert value(out, scheme=scheme, limit="origin") == max(rates)
        assert value(out, scheme=scheme, limit="peak") == max(float(row["peak"]) for row in rows)
        assert value(out, scheme=scheme, limit="hit_rate") == min(
            float(row["hit_rate"]) for row in where(read(out / "traffic.csv"), scheme=scheme))


def test_a_hit_rate_that_never_comes_back_breaks_a_limit_on_recovery():
    out = run(TRAFFIC.replace("join: 1", "fail: first").replace("cache: 600", "cache: 500") +
              "limits: {recovery_seconds: 1h}", status=3)
    assert {row["passed"] for row in read(out / "verdicts.csv")} == {"no"}
    assert set(figures(out, "recovery_seconds").values()) == {None}


def test_a_plan_without_events_moves_nothing():
    out = run("schemes: ring\nnodes: 4\nkeys: 0\nplans: {wait: [], grow: [join: 4]}\n"
              "limits: {moved: 1%}")
    assert value(out, plan="wait") == 0
    assert names(out, passed=True) == ["wait"]


def test_the_answer_is_the_least_costly_that_passes():
    out = run(SWEEP + "limits: {peak: 1.25}")
    peak = {points: quantile(by_trial(where(read(out / "balance.csv"), points=points), "peak", max),
                             0.95) for points in (10, 50, 150, 400)}
    assert peak[50] > 1.25 > peak[150]
    assert names(out, chosen=True) == ["150 virtual nodes"]
    assert list(figures(out, "peak").values()) == pytest.approx(
        [peak[points] for points in (150, 400, 50, 10)])


def test_if_none_passes_all_is_written_and_the_closest_is_named():
    done = hashsim("run", write("e.yaml", SWEEP + "limits: {peak: 1.05}"), "--out", "out",
                   "--no-plots", status=3)
    assert "verdicts.csv" in done.stderr and Path("out/report.md").exists()
    assert answer("out")["status"] == "fail" and names("out", chosen=True) == []
    assert names("out")[0] == "400 virtual nodes"
    assert shows(answer("out")["headline"], value(Path("out"), points=400))


def test_one_cell_must_meet_all_the_limits():
    text = "schemes: [modulo, ring]\nnodes: 8\nkeys: 5000\nevents: [join: 1]\nlimits: "
    out = run(text + "{peak: 1.3, moved: 50%}", status=3)
    assert sorted(row["passed"] for row in read(out / "verdicts.csv")) == ["no", "no", "yes", "yes"]
    run(text + "{peak: 1.3, moved: 95%}")


def test_on_given_names_a_costlier_setting_that_fails_is_pointed_out():
    out = run("schemes: [vnodes: {points: [" + ", ".join(map(str, range(20, 60, 2))) + "]}]\n"
              "nodes: {names: [a, b, c, d, e]}\nkeys: 0\nlimits: {peak: 1.15}")
    passed = {int(row["points"]): float(row["peak"]) <= 1.15 for row in read(out / "balance.csv")}
    fewest = min(points for points in passed if passed[points])
    later = [points for points in passed if points > fewest and not passed[points]]
    assert names(out, chosen=True) == [f"{fewest} virtual nodes"]
    assert any(f"with {points} virtual" in answer(out)["notes"][0] for points in later)


def test_each_size_of_cluster_gets_its_own_answer():
    out = run(SWEEP.replace("nodes: 8", "nodes: [2, 8]") + "limits: {peak: 1.25}")
    assert set(names(out, chosen=True)) == {"50 virtual nodes, 2 nodes",
                                            "150 virtual nodes, 8 nodes"}


def test_of_circumstances_none_is_chosen():
    out = run("schemes: jump\nnodes: 10\nkeys: 2000\npopularity: {zipf: [0, 0.2, 0.4, 1.5]}\n"
              "limits: {peak: 1.5}")
    assert names(out, passed=False) == ["Zipf 1.5"] and names(out, chosen=True) == []


def test_a_cell_that_breaks_a_limit_is_never_the_best():
    out = run("schemes: [modulo, vnodes]\nnodes: 8\nkeys: 9000\nevents: [join: 1]\n"
              "limits: {moved: 20%, confidence: 0.9}")
    assert figures(out, "peak")["modulo"] < figures(out, "peak")["vnodes"]
    assert names(out) == ["vnodes", "modulo"] and names(out, chosen=True) == ["vnodes"]


def test_remapping_leaves_nothing_unserved():
    out = run("schemes: ring\nnodes: 3\nkeys: 0\non_failure: [hold, remap]\n"
              "events: [fail: first]\nlimits: {unserved: 0}")
    assert [row["passed"] for row in read(out / "verdicts.csv")] == ["no", "yes"]


# Costs add up, and what was not seen has not passed

def test_losses_add_up_over_the_steps():
    """Five of ten nodes hold both copies of a key with the chance C(5, 2) / C(10, 2)."""
    events = ", ".join(f"fail: node-{i}" for i in range(5))
    out = run("schemes: vnodes:points=2000\nnodes: 10\nkeys: 0\nreplicas: 2\non_failure: hold\n"
              f"trials: 1\nevents: [{events}]\nlimits: {{lost: 12%}}", status=3)
    assert max(float(row["lost"]) for row in read(out / "movement.csv")) < 0.12
    assert value(out) == pytest.approx(10 / 45, abs=4 * math.sqrt(0.22 * 0.78 * 2 / 20000))


@pytest.mark.parametrize("limit, metric", [("seconds: 1h", "seconds"), ("bytes: 1TB", "bytes")])
def test_copying_adds_up_and_a_what_if_comes_on_top(limit, metric):
    out = run("schemes: vnodes\nnodes: 4\nkeys: 900\ntrials: 1\ntransfer: {size: 1MB, rate: 1MB}\n"
              f"events: [join: 1, join: 1, fail: each]\nlimits: {{{limit}, moved: 50%}}")
    steps = [float(row[metric]) for row in where(read(out / "movement.csv"), measure="keys")]
    assert value(out, limit=metric) == pytest.approx(sum(steps[:2]) + max(steps[2:]))
    assert value(out, limit="moved") == max(
        float(row["moved"]) for row in where(read(out / "movement.csv"), measure="keys"))
    assert "in one step" in answer(out)["columns"][1]["heading"]


@pytest.mark.parametrize("scheme, measure, notes", [("vnodes", "space", 0),
                                                    ("rendezvous", "keys", 1)])
def test_a_chance_of_loss_does_not_shrink_with_the_keys(scheme, measure, notes):
    """Three of 30 nodes hold some arc together almost surely, but hardly one of five keys."""
    out = run(f"schemes: {scheme}\nnodes: 30\nkeys: 5\nreplicas: 3\ntrials: 9\n"
              "events: [{fail: random, count: 3}]\nlimits: {any_lost: 0}", status=3 - 3 * notes)
    assert only(read(out / "verdicts.csv"))["measure"] == measure
    assert sum("sample" in note for note in answer(out)["notes"]) == notes


@pytest.mark.parametrize("setting, event, needed", [
    ("damping: 20s", "fail: first", 15), ("propagation: 30s", "join: 1", 25)])
def test_a_change_that_the_run_did_not_see_meets_no_limit(setting, event, needed):
    text = (f"schemes: modulo\nnodes: 4\nkeys: 500\ntrials: 3\n{setting}\n"
            f"events: [{{at: 4s, {event}}}]\nlimits: {{origin: 5000}}\n"
            "traffic: {rate: 200, warmup: 9s, cache: 600, duration: ")
    out = run(text + "9s}", status=3)
    verdict = only(read(out / "verdicts.csv"))
    assert float(verdict["value"]) < 5000 and verdict["passed"] == verdict["settled"] == "no"
    assert any(shows(answer(out)["headline"], seconds) for seconds in (needed, needed + 1))
    assert answer(run(text + f"{9 + needed + 2}s}}"))["status"] == "pass"


def test_a_yes_on_losing_a_node_says_what_is_unserved():
    out = run("schemes: ring\nnodes: {names: [a, b, c]}\nkeys: 0\non_failure: hold\n"
              "events: [fail: each]\nlimits: {peak_vs_start: 9}")
    assert shows(answer(out)["headline"], max(
        float(row["space"]) for row in where(read(out / "loads.csv"), step=0)))


# How sure

def settled(out):
    [verdict] = read(out / "verdicts.csv")
    assert answer(out)["settled"] == verdict["settled"] and answer(out)["reason"]
    return verdict["settled"] == "yes"


@pytest.mark.parametrize("trials, expected", [(20, False), (58, False), (59, True)])
def test_a_pass_on_a_yes_or_no_metric_takes_59_clean_trials(trials, expected):
    out = run(f"schemes: ring\nnodes: 5\nkeys: 0\nreplicas: 2\ntrials: {trials}\n"
              "events: [fail: random]\nlimits: {any_lost: 0}")
    assert settled(out) == expected
    assert f"held in {trials} of {trials} trials" in answer(out)["reason"]


def test_a_continuous_metric_is_settled_beyond_its_tolerance_bounds():
    """For ten values and 95% of a normal population, the tables give 1.017 standard
    deviations for the lower bound. The upper is that for 99%, 3.981, less a hundredth."""
    text = "schemes: vnodes\nnodes: 10\nkeys: 0\n"
    peaks = [float(row["peak"]) for row in read(run(text) / "balance.csv")]
    mean = sum(peaks) / 10
    deviation = math.sqrt(sum((peak - mean) ** 2 for peak in peaks) / 9)
    for factor, expected in [(1.0, True), (1.035, False), (3.9, False), (3.98, True)]:
        limit = mean + factor * deviation
        status = 0 if quantile(peaks, 0.95) <= limit else 3
        assert settled(run(text + f"limits: {{peak: {limit}}}", status=status)) == expected


@pytest.mark.heavy
def test_a_design_on_its_limit_is_seldom_settled():
    """Each side has a chance of 5%. More than 19 in 100 at 10% have a chance under 0.3%."""
    text = "schemes: vnodes:points=30\nnodes: 8\nkeys: 0\n"
    peaks = [float(row["peak"]) for row in read(run(text + "trials: 4000") / "balance.csv")]
    text += f"limits: {{peak: {quantile(peaks, 0.95)}}}"
    assert sum(settled(run(text, "--seed", seed, status=None)) for seed in range(1, 101)) <= 19


@pytest.mark.parametrize("nodes, expected", [("{names: [a, b]}", True), ("2", False)])
def test_one_trial_is_settled_only_if_nothing_is_random(nodes, expected):
    out = run(f"schemes: ring\nnodes: {nodes}\nkeys: 0\ntrials: 1\nlimits: {{peak: 2}}")
    assert settled(out) == expected
    before = answer(out)
    hashsim("plot", out, "--image", "gp")
    assert answer(out) == before


@pytest.mark.parametrize("scheme, expected", [("jump", False), ("ring", True)])
def test_a_failure_that_the_noise_of_windows_explains_is_not_settled(scheme, expected):
    """A window has 20 requests a node, so an even scheme peaks near 1.8 by chance alone."""
    out = run(f"schemes: {scheme}\nnodes: 50\nkeys: 20000\nlimits: {{peak: 1.25}}\n"
              "traffic: {rate: 1000, duration: 9s, cache: 900}", status=3)
    assert settled(out) == expected and ("window" in answer(out)["headline"]) != expected


# Other commands

def test_merge_and_plot_keep_the_verdicts():
    whole = run(SWEEP + "limits: {peak: 1.05}", status=3)
    for shard in ("0/2", "1/2"):
        hashsim("run", "e.yaml", "--shard", shard, "--out", "shards")
    hashsim("merge", "shards", "--out", "merged", "--no-plots", status=3)
    assert contents("merged") == contents(whole)
    hashsim("plot", "merged", "--image", "svg")
    assert contents("merged") == contents(whole) and answer("merged") == answer(whole)


def test_plot_leaves_stored_verdicts_alone_and_says_if_it_judges_otherwise():
    out = run(SWEEP + "limits: {peak: 1.25}")
    path = out / "verdicts.csv"
    stored = write(path, path.read_text().replace(",no,", ",yes,"))
    before = contents(out)
    hashsim("plot", out, "--image", "gp")
    assert contents(out) == before and stored.name in answer(out)["notes"][0]


def test_a_batch_runs_to_its_end_before_it_fails():
    files = [write(f"{name}.yaml", SWEEP + f"limits: {{peak: {peak}}}")
             for name, peak in (("strict", 1), ("loose", 2))]
    assert hashsim("run", *files, "--no-plots", status=3).stderr.startswith("hashsim: strict: ")
    assert Path("results/loose/verdicts.csv").exists() and Path("results/index.html").exists()


def test_the_report_of_diff_has_the_verdict_and_the_change():
    weights = [1, 1, 1, 2, 2, 2, 4, 1, 1]
    for name, count in (("old.conf", 8), ("new.conf", 9)):
        write(name, "upstream cache {\nhash $request_uri consistent;\n" + "".join(
            f"server 10.0.0.{11 + i}:8080 weight={weights[i]};\n" for i in range(count)) + "}\n")
    hashsim("diff", "--nodes", "old.conf", "--to", "new.conf", "--max-moved", "5%", "--out", "pr",
            "--no-plots", status=3)
    assert answer("pr")["status"] == "fail" and figures("pr", "moved")["nginx"] == value(Path("pr"))
    assert "1 server was added: 10.0.0.19:8080." in Path("pr/report.html").read_text()


def test_the_chart_of_diff_draws_the_measure_that_was_judged():
    hashsim("diff", "--scheme", "vnodes", "--scheme", "jump", "--nodes", 10, "--to", 11, "--keys",
            2000, "--zipf", 1.3, "--max-moved", "10%", "--out", "d", "--no-plots", status=None)
    hashsim("plot", "d", "--image", "gp")
    for row in where(read("d/movement.csv"), measure="keys"):
        assert value(Path("d"), scheme=row["scheme"]) == float(row["moved"])
        assert f"\t{row['moved']}\t" in Path("d/answer.dat").read_text()
    assert ["limit 10%" in Path(f"d/moved-{measure}.gp").read_text()
            for measure in ("keys", "requests")] == [True, False]


def test_a_share_near_the_whole_is_rounded_one_way():
    done = hashsim("diff", "--scheme", "modulo", "--nodes", 5000, "--to", 5001, "--keys", 0)
    assert done.stdout.count("99.98%") == 3 and "100" not in done.stdout


@pytest.mark.parametrize("limits, message", [
    ("{paek: 1.2}", "'peak'"), ("1.2", "mapping"), ("{peak: [1.1, 1.2]}", "cannot be swept"),
    ("{peak: high}", "limits.peak"), ("{peak: 25%}", "1 is perfect"), ("{cv: 12}", "write 12%"),
    ("{cv: -1}", "limits.cv"), ("{origin: 3000}", "only with traffic"),
    ("{moved: 12%}", "only with events"), ("{confidence: 0.9}", "no limit"),
    ("{peak: 2, confidence: 95}", "confidence"), ("{peak: 2, confidence: 0}", "above 0"),
    ("{lost: 0}\nevents: [fail: first]", "only with replicas"),
    ("{under_replicated: 0}\nreplicas: [1, 2]\non_failure: hold", "to every combination"),
    ("{misrouted_share: 1%}\ntraffic: {rate: 9, duration: 9s, cache: 9}", "with propagation"),
    ("{origin_peak: 2}\ntraffic: {rate: 9, duration: 9s, cache: 9}\nevents: [{at: 0s, join: 1}]",
     "time before the first event")])
def test_a_bad_limit_is_refused_before_any_work(limits, message):
    path = write("e.yaml", f"schemes: ring\nnodes: 3\nlimits: {limits}")
    for command in ("run", "check"):
        error = hashsim(command, path, status=2).stderr
        assert message in error and "e.yaml:3" in error
    assert not Path("results").exists()


@pytest.mark.parametrize("scheme, limit", [("bounded", "peak: 2"), ("jump", "displaced: 50%")])
def test_a_limit_that_takes_keys_is_refused_without_them(scheme, limit):
    path = write("e.yaml", f"schemes: [ring, {scheme}]\nnodes: 3\nkeys: 0\nevents: [join: 1]\n"
                           f"limits: {{{limit}}}")
    assert f"cannot be measured for {scheme} without keys" in hashsim("run", path, status=2).stderr


@pytest.mark.heavy
@pytest.mark.parametrize("seed", SEEDS)
def test_running_longer_keeps_a_pass_on_what_the_events_move(seed):
    def shape(rng, experiment):
        experiment["traffic"] = {"rate": 200, "duration": f"{SECONDS}s", "cache": 100}
        experiment.pop("churn", None)
        if "on_failure" not in experiment:
            experiment.setdefault("damping", "8s")

    experiment = draw(seed, shape)
    for event in experiment["events"]:  # random flaps fill a run of any length
        event.update({name: "1s" for name in ("down", "up") if isinstance(event.get(name), dict)})
    out = play({**experiment, "limits": {"moved_total": 100, "confidence": 1}})
    if not out or answer(out)["status"] != "pass":
        return
    experiment["limits"] = {"moved_total": float(only(read(out / "verdicts.csv"))["value"]) + 1e-6,
                            "confidence": 1}
    experiment["traffic"]["duration"] = f"{4 * SECONDS}s"
    assert answer(play(experiment, out="longer"))["status"] == "pass"


def test_fewer_nodes_are_cheaper_under_any_scheme():
    """One point a node needs far more nodes than jump does, and then has the more room."""
    out = run("schemes: [ring, jump]\nnodes: {count: [10, 400], capacity: 110/s}\nkeys: 0\n"
              "demand: 1000/s\ntrials: 60\nlimits: {utilisation: 100%}")
    assert names(out, chosen=True) == ["jump, 10 nodes"]
    assert "ring, 400 nodes" in names(out, passed=True)


def test_under_traffic_a_limit_is_on_the_stored_measure_that_the_user_chose():
    out = run("schemes: vnodes\nnodes: 10\nkeys: 2000\nsizes: {median: 1KB, p99: 10MB}\ntrials: 1\n"
              "measure: bytes\ntraffic: {rate: 2000, duration: 4s, window: 4s, cache: 500}\n"
              "limits: {peak: 1.5}", status=3)
    assert only(read(out / "verdicts.csv"), measure="bytes")["value"] == only(
        read(out / "balance.csv"), measure="bytes")["peak"]


@pytest.mark.parametrize("event", ["surge: 50%", "leave: last, count: 5"])
def test_an_event_in_the_last_moments_is_not_seen_to_pass(event):
    text = ("schemes: vnodes\nnodes: {count: 10, capacity: 500/s}\nkeys: 2000\ntrials: 2\n"
            "traffic: {rate: 2000, duration: 30s, window: 10s, cache: 500}\n"
            f"events: [{{at: 29.5s, {event}}}]\nlimits: {{utilisation: 70%}}")
    unseen = only(read(run(text, status=3) / "verdicts.csv"))
    assert float(unseen["value"]) < 0.7 and unseen["settled"] == "no"
    seen = only(read(run(text, "--set", "traffic.duration=40s", status=3) / "verdicts.csv"))
    assert float(seen["value"]) > 0.8  # five nodes have 2,500 a second in all


@pytest.mark.parametrize("text, said", [
    ("nodes: 5\nkeys: 0\nduration: 1m\nevents: [{at: 1s, fail: all}]",
     "all goes unserved"),
    ("nodes: {count: [6, 9], zones: 3}\nkeys: 0\non_failure: hold\nevents: [fail: first]",
     "% goes unserved"),
    ("nodes: 5\nkeys: 0\nreplicas: 2\non_failure: hold\nevents: [fail: first]", "a copy short")])
def test_a_pass_says_what_is_left_without_service(text, said):
    out = run(f"schemes: vnodes\n{text}\nlimits: {{peak: 3}}")
    hashsim("plot", out, "--image", "gp")
    assert said in answer(out)["headline"]


@pytest.mark.parametrize("keys, settled", [(5, "no"), (2000, "yes")])
def test_a_pass_on_too_few_keys_to_see_a_loss_is_not_settled(keys, settled):
    """Two of 12 nodes can hold a key's copies in 66 ways, and one failure loses nothing."""
    out = run(f"schemes: rendezvous\nnodes: 12\nkeys: {keys}\nreplicas: 2\ntrials: 60\n"
              "events: [fail: random]\nlimits: {any_lost: 0}")
    assert only(read(out / "verdicts.csv"), passed="yes")["settled"] == settled


def test_transfers_copy_the_demand_however_few_keys_stand_for_it():
    out = run("schemes: jump\nnodes: 9\nkeys: 20000\ndemand: 5TB\nevents: [join: 1]\ntrials: 1\n"
              "transfer: {size: 1KB, rate: 100MB/s}\nlimits: {seconds: 1m}", status=3)
    error = 4 * math.sqrt(0.9 / 2000)
    assert figures(out, "seconds")["jump"] == pytest.approx(0.5e12 / 1e8, rel=error)
