"""The shipped experiments for planned operations: the answer is true to the rows."""
import statistics

import pytest

from answers import answer, by_trial, figures, names, quantile, shows
from harness import only, read, run, table, where


def values(out, column, **wanted):
    return [float(row[column]) for row in where(read(out / "traffic.csv"), **wanted)]


def mean(out, column, **wanted):
    return statistics.mean(values(out, column, **wanted))


@pytest.mark.heavy
def test_growing_a_cache_names_the_plans_that_stay_under_the_limit(shipped):
    out = shipped("grow-cache")
    worst = {plan: quantile(by_trial(where(read(out / "timeline.csv"), plan=plan), "misses", max),
                            1) for plan in ("at-once", "stepwise")}
    assert worst["stepwise"] < 300 < worst["at-once"]
    assert figures(out, "origin") == worst
    assert names(out, chosen=True) == names(out, passed=True) == ["stepwise"]


@pytest.mark.heavy
def test_a_migration_gives_both_sides_of_the_trade(shipped):
    out = shipped("migration")
    assert names(out, chosen=True) == []
    assert all(shows(answer(out)["headline"], mean(out, column, plan=plan))
               for column in ("origin", "extra_origin") for plan in ("at-once", "over-an-hour"))
    # Two unrelated schemes agree on one key in ten.
    assert list(figures(out, "moved").values()) == pytest.approx([0.9, 0.9], abs=0.002)


@pytest.mark.heavy
def test_a_stable_name_costs_a_rolling_restart_the_least(shipped):
    out = shipped("rolling-restart")
    assert names(out, chosen=True) == ["stable-name"]
    assert figures(out, "extra_origin") == pytest.approx(
        {plan: mean(out, "extra_origin", plan=plan) for plan in ("stable-name", "new-address")})


@pytest.mark.heavy
def test_the_timeout_with_the_most_room_under_both_limits_is_chosen(shipped):
    out = shipped("timeout")
    usage = {f"timeout {timeout}s": max(
        quantile(values(out, column, damping=f"{timeout}s"), 0.95) / limit
        for column, limit in (("failed", 1500), ("extra_origin", 15000)))
        for timeout in (0, 5, 10, 15, 20, 30, 45)}
    assert set(names(out, passed=True)) == {name for name in usage if usage[name] <= 1}
    assert names(out, chosen=True) == [min(usage, key=usage.get)] == ["timeout 15s"]


@pytest.mark.heavy
def test_a_viral_key_gets_the_loosest_bound(shipped):
    out = shipped("viral-key")
    loosest = max(epsilon for epsilon in (0.1, 0.25, 0.4, 0.6, 1)
                  if quantile(values(out, "worst_peak", epsilon=epsilon), 0.95) <= 1.5)
    assert names(out, chosen=True) == [f"bounded (by requests, epsilon {loosest})"]


def test_two_more_cassandra_nodes_leave_the_third_rack_unrelieved(shipped):
    """Its two nodes still hold half of the data each, where 3 / 8 would be fair."""
    out = shipped("grow-cassandra")
    assert names(out) == ["add-three", "add-two"] and shows(answer(out)["notes"][0], 4 / 3)
    assert figures(out, "peak") == pytest.approx({"add-three": 1, "add-two": 4 / 3}, abs=0.03)


def test_no_splitting_relieves_one_hot_key(shipped):
    """It has 30% of the requests, on one of ten nodes."""
    out = shipped("splitting")
    assert [(option["cell"]["popularity.hot"], option["passed"], option["figures"]["peak"] >= 3)
            for option in answer(out)["options"][:5]] == [("1", False, True)] * 5


def shares_without(weights, lost):
    """Each node's share of the space, from `balance` on a list in which `lost` is down."""
    with open("nodes.csv", "w") as file:
        file.write("name,weight,state\n" + "".join(
            f"{name},{weight},{'down' if name == lost else 'up'}\n"
            for name, weight in weights.items()))
    return {row["node"]: float(row["space"])
            for row in table("balance", "--scheme", "ketama", "--nodes", "nodes.csv", "--keys", 0)}


def test_the_loss_of_any_node_names_the_worst_and_the_mildest(shipped):
    out = shipped("node-loss")
    weights = dict(zip((f"cache-{letter}" for letter in "abcdefgh"), [1] * 5 + [2] * 3))
    after = {lost: shares_without(weights, lost) for lost in weights}
    load = {lost: {name: share * 11 / weights[name] for name, share in after[lost].items()}
            for lost in weights}
    peak = {lost: max(load[lost].values()) for lost in weights}
    assert figures(out, "peak_vs_start") == {"ketama": pytest.approx(max(peak.values()))}
    [note] = answer(out)["notes"]
    assert [name for name in sorted(weights, key=note.find) if name in note] == [
        pick(peak, key=peak.get) for pick in (max, min)]


def test_on_generated_nodes_the_worst_loss_is_each_trials_own_and_has_no_name():
    out = run("schemes: ring\nnodes: {count: 6, zones: 3}\nkeys: 0\n"
              "events: [{leave: each, by: zone}]")
    worsts = by_trial(read(out / "balance.csv"), "peak_vs_start", max)
    assert figures(out, "peak_vs_start") == {"ring": pytest.approx(statistics.mean(worsts))}
    assert answer(out)["notes"] == []


def test_of_several_schemes_the_one_with_the_mildest_worst_loss_leads():
    out = run("schemes: [ring, vnodes]\nnodes: 6\nkeys: 0\nevents: [fail: each]")
    assert names(out, chosen=True) == ["vnodes"]
    assert answer(out)["columns"][0]["metric"] == "peak_vs_start"


def test_where_nodes_keep_their_keys_the_worst_loss_leaves_the_most_unserved():
    out = run("schemes: ketama\nnodes: {names: [a, b, c], weights: [2, 5, 1]}\nkeys: 0\n"
              "on_failure: hold\nevents: [fail: each]")
    share = shares_without({"a": 2, "b": 5, "c": 1}, None)
    assert shows(answer(out)["headline"], share["b"]) and shows(answer(out)["notes"][0], share["c"])


def test_a_single_loss_is_told_by_who_takes_its_keys(shipped):
    """A plain ring gives all to one neighbour, and 200 points reach all nine survivors."""
    out = shipped("takeover")
    assert answer(out)["columns"][0]["metric"] == "receivers"
    assert list(figures(out, "receivers").values())[::2] == [9, 1]


def test_the_fewest_virtual_nodes_on_given_names():
    hosts = [f"10.0.0.{i}:11211" for i in range(1, 25)]
    ring = 'vnodes: {hash: md5.le32, label: "{name}-{i}", points: [40, 80, 160, 240, 320, 480]}'
    out = run(f"schemes: [{ring}]\nnodes: {{names: {hosts}}}\nkeys: 0\nlimits: {{peak: 1.15}}")

    def peak(points):
        return float(only(table("balance", "--summary", "--nodes", ",".join(hosts), "--keys", 0,
                                "--scheme", "vnodes:hash=md5.le32,label={name}-{i},"
                                f"points={points}"))["peak"])
    fewest = next(points for points in (40, 80, 160, 240, 320, 480) if peak(points) <= 1.15)
    assert names(out, chosen=True) == [f"{fewest} virtual nodes"]
