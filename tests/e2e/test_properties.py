"""Relations that hold whatever features meet, tried on experiments that are drawn at random."""
import math
from collections import defaultdict

import pytest

from drawn_experiments import MINIMAL, SECONDS, SEEDS, draw, play
from harness import contents, hashsim, read, where

every_draw = pytest.mark.parametrize("seed", SEEDS)
ROUNDING = 1e-7
SIGNED = {"extra_origin", "extra_misses", "extra_origin_of_changes", "drift"}
SHARES = {"moved", "ideal", "between_survivors", "displaced", "lost", "any_lost", "unserved",
          "under_replicated", "hit_rate", "misrouted_share", "low"}


def totals(out, metric):
    """By trial and measure, the sum over the steps that are no what-ifs."""
    sums = defaultdict(float)
    for row in read(out / "movement.csv"):
        if row.get(metric) and not row.get("base_step"):
            sums[row["trial"], row["measure"]] += float(row[metric])
    return sums


def with_traffic(rng, experiment):
    experiment.setdefault("traffic", {"rate": 1000, "duration": f"{SECONDS}s", "cache": 100})


def with_repairs(rng, experiment):
    experiment["schemes"] = [MINIMAL[experiment["seed"] % len(MINIMAL)]]
    experiment.setdefault("replicas", 2)
    experiment["transfer"] = {"size": "1KB", "rate": "10KB/s"}


@every_draw
def test_figures_are_in_range_and_the_same_however_they_are_computed(seed):
    experiment = draw(seed)
    out = play(experiment, env={"HASHSIM_STEPS": "scan"})
    if not out:
        return  # a later trial chose other nodes, and made an event impossible
    for row in read(out / "summary.csv"):
        for value in (float(row[name]) for name in ("mean", "ci_low", "ci_high") if row[name]):
            assert value >= 0 or row["metric"] in SIGNED, row
            assert value <= 1 + ROUNDING or row["metric"] not in SHARES, row
    assert all(lost <= 1 + ROUNDING for lost in totals(out, "lost").values())

    for index in (0, 1):
        play(experiment, "--shard", f"{index}/2", out="parts", env={"HASHSIM_STEPS": "incremental"})
    hashsim("merge", "parts", "--out", "merged", "--no-plots")
    assert contents("merged") == contents(out)


@pytest.mark.heavy
@every_draw
def test_a_run_with_nothing_pending_has_shown_every_change(seed):
    def shape(rng, experiment):
        with_traffic(rng, experiment)
        experiment.pop("churn", None)
        if "on_failure" not in experiment:
            experiment.setdefault("damping", "15s")

    def lasting(seconds, out):
        return play({**experiment, "traffic": {**experiment["traffic"], "duration": seconds}},
                    out=out)

    experiment = {**draw(seed, shape), "trials": 1}
    for event in experiment["events"]:  # random flaps fill a run of any length
        event.update({name: "1s" for name in ("down", "up") if isinstance(event.get(name), dict)})
    seconds = SECONDS
    for _ in range(4):  # a timeout can lead to a handoff that ends later still
        out = lasting(f"{seconds:.6f}s", "enough")
        pending = float(read(out / "traffic.csv")[0]["pending_seconds"]) if out else 0
        seconds += pending + 1e-3 * (pending > 0)
        if pending == 0 or seconds > 1000:
            break
    if not out or seconds > 1000:
        return
    longer = lasting(f"{seconds + 30:.6f}s", "longer")
    assert pending == 0 and read(longer / "movement.csv") == read(out / "movement.csv")
    windows = read(longer / "timeline.csv")[len(read(out / "timeline.csv")):]
    assert len({row["live"] for row in windows}) == 1
    assert all(row.get("misrouted", "0") == "0" for row in windows)


@pytest.mark.heavy
@every_draw
def test_splitting_an_event_lowers_no_cost(seed):
    def shape(rng, experiment):
        with_repairs(rng, experiment)
        experiment.pop("churn", None)
        experiment.pop("damping", None)
        experiment.update(events=[], on_failure="hold")

    def plan(events, out):
        return play({**experiment, "events": [{"at": f"{2 + 3 * i}s", **event}
                                              for i, event in enumerate(events)]}, out=out)

    experiment = draw(seed, shape)
    once, split = plan([{"join": 3}], "once"), plan([{"join": 1}] * 3, "split")
    for key, copied in totals(once, "bytes").items():
        assert totals(split, "bytes")[key] >= copied * (1 - ROUNDING) - 3
    once = plan([{"fail": "first", "count": 2}], "once")
    split = plan([{"fail": "first"}] * 2, "split")
    assert totals(split, "lost") == pytest.approx(totals(once, "lost"))


@pytest.mark.heavy
@every_draw
def test_keys_are_lost_as_the_space_is(seed):
    experiment = {**draw(seed, with_repairs), "keys": 3000}
    out = play(experiment)
    lost = totals(out, "lost") if out else {}
    for (trial, measure), share in lost.items():
        if measure == "space" and not any("switch" in event for event in experiment["events"]):
            error = 5 * math.sqrt(share / 3000) + 1e-3
            assert lost[trial, "keys"] == pytest.approx(share, abs=error)


@pytest.mark.heavy
@every_draw
def test_a_loss_lowers_no_survivors_load(seed):
    def shape(rng, experiment):
        experiment["schemes"] = [MINIMAL[seed % len(MINIMAL)]]
        for name in ("churn", "spread", "by", "consumers", "assignor"):
            experiment.pop(name, None)
        experiment["events"] = [{"at": "2s", "fail": "last"}]

    experiment = draw(seed, shape)
    out = play(experiment)
    start, after = ({row["node"]: int(row["keys"]) for row in where(read(out / "loads.csv"),
                                                                    step=step)} for step in (0, 1))
    assert all(keys >= start[node] for node, keys in after.items())

    capacity = 1 / experiment["nodes"]["count"]
    busiest = max(keys for node, keys in start.items() if node != list(start)[-1])
    if "traffic" not in experiment:  # whose requests go to the first copy alone
        row = where(read(out / "balance.csv"), trial=0, step=1, measure="keys")[0]
        assert float(row["peak_vs_start"]) >= busiest / sum(start.values()) / capacity - ROUNDING


@pytest.mark.heavy
@every_draw
def test_steps_and_timeline_agree(seed):
    def shape(rng, experiment):
        with_traffic(rng, experiment)
        for name in ("churn", "propagation", "damping", "handoff", "transfer"):
            experiment.pop(name, None)
        for name in ("hot_copies", "client_cache", "concurrency"):  # which steps know nothing of
            experiment["traffic"].pop(name, None)
        experiment["traffic"].update(window="1s", rate=4000, warmup="0s")

    experiment = {**draw(seed, shape), "trials": 1}
    experiment["events"] = [
        {name: "2s" if isinstance(value, dict) else value for name, value in event.items()
         if name != "over"} for event in experiment["events"] if "surge" not in event]
    out = play(experiment)
    if not out:
        return
    rows = read(out / "balance.csv")
    steps = where(rows, measure="requests") or where(rows, measure="keys")
    ends = [float(row["time"] or 0) for row in steps[1:]] + [SECONDS]
    numbers = [int(row["step"]) for row in steps]
    if numbers != list(range(len(steps))):
        return  # at some time no node is up
    peak = max(float(row["peak_vs_start"]) for row, end in zip(steps, ends)
               if end > float(row["time"]))
    traffic = read(out / "traffic.csv")[0]
    # A node of half the usual weight among 20 has 100 requests in a window.
    assert float(traffic["peak_vs_start"]) == pytest.approx(peak, abs=5 * math.sqrt(peak / 100))
    assert float(traffic["peak_vs_start"]) - 2 * float(traffic["peak_vs_start_noise"]) <= peak
