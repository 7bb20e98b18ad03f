"""Sizes, capacities and the demand, and sweeps that are written as ranges."""
from collections import Counter

import pytest

from harness import contents, hashsim, only, read, run, table, where, write
from model import Ring, xxh3

SIZES = {f"k{i}": 100 + i * i for i in range(300)}
SIZED = "schemes: vnodes:points=5\nnodes: {names: [a, b, c, d]%s}\nkeys: sizes.csv\n"


def write_sizes():
    write("sizes.csv", "key,size\n" + "".join(f"{key},{size}\n" for key, size in SIZES.items()))


def holders(names, key, replicas=1):
    return list(dict.fromkeys(Ring(dict.fromkeys(names, 1), 5).walk(xxh3(key))))[:replicas]


def stored(names, replicas):
    held = Counter()
    for key, size in SIZES.items():
        held.update(dict.fromkeys(holders(names, key, replicas), size))
    return held


def test_loads_flows_and_transfers_go_by_each_keys_size():
    write_sizes()
    out = run(SIZED % "" + "transfer: {rate: 1KB/s}\nevents: [{leave: d}]")
    held, flows = stored("abcd", 1), stored("abc", 1) - stored("abcd", 1)
    loads = where(read(out / "loads.csv"), step=0)
    assert {row["node"]: int(row["bytes"]) for row in loads} == held
    assert {row["to"]: int(row["bytes"]) for row in read(out / "flows.csv")} == flows
    row = only(read(out / "movement.csv"), measure="bytes")
    assert [float(row[name]) for name in ("moved", "bytes", "seconds")] == pytest.approx(
        [held["d"] / sum(SIZES.values()), held["d"], held["d"] / 1000])
    assert list(read(out / "loads.csv")[0])[-4:] == ["space", "keys", "requests", "bytes"]


def test_a_run_without_sizes_has_no_column_of_bytes():
    assert "bytes" not in read(run("schemes: jump\nnodes: 2\nkeys: 9") / "loads.csv")[0]


def test_a_bound_on_requests_divides_no_bytes():
    out = run("schemes: ['bounded:by=requests']\nnodes: 4\nkeys: 99\nsizes: 1KB\n"
              "popularity: {hot: 1, share: 90%}")
    assert all(int(row["bytes"]) == 1000 * int(row["keys"]) for row in read(out / "loads.csv"))


def test_generated_sizes_have_their_median_and_p99():
    out = run("schemes: modulo:hash=none\nnodes: 2000\nkeys: 2000\ntrials: 1\n"
              "sizes: {median: 2KB, p99: 1MB}")
    sizes = sorted(int(row["bytes"]) for row in read(out / "loads.csv"))
    assert [sizes[1000], sizes[1980]] == pytest.approx([2e3, 1e6], rel=0.1)


def test_a_size_is_stored_once_for_each_copy():
    write_sizes()
    capacities = {"a": 4e6, "b": 4e6, "c": 8e6, "d": 16e6}
    out = run(SIZED % ", capacity: [4MB, 4MB, 8MB, 16MB]" + "replicas: 2")
    held = stored("abcd", 2)
    fullest = max(held[node] / capacities[node] for node in held)
    row = only(read(out / "balance.csv"), measure="bytes")
    assert [float(row[name]) for name in ("max_load", "utilisation", "headroom", "peak")] == (
        pytest.approx([max(held.values()), fullest, sum(SIZES.values()) / fullest,
                       fullest * 32e6 / sum(held.values())]))
    assert row["load_unit"] == "bytes"
    assert {row["node"]: float(row["capacity"]) for row in read(out / "loads.csv")} == capacities


@pytest.mark.parametrize("rule", ["remap", "hold"])
def test_a_rate_is_shared_by_the_copies_that_are_up(rule):
    out = run("schemes: vnodes\nnodes: {count: 3, capacity: 800/s}\nkeys: 0\ntrials: 1\n"
              f"replicas: 3\ndemand: 1200/s\non_failure: {rule}\nevents: [{{fail: each}}]")
    assert [(row["max_load"], row["utilisation"], row["headroom"], row["load_unit"])
            for row in read(out / "balance.csv")] == (
        [("400", "0.5", "2400", "requests/s")] + [("600", "0.75", "1600", "requests/s")] * 3)


def test_under_traffic_requests_go_to_the_first_copy():
    out = run("schemes: ring\nnodes: {count: 3, capacity: 1M/s}\nkeys: 1\ntrials: 1\nreplicas: 3\n"
              "traffic: {rate: 100, duration: 3s, cache: 5}\ndemand: 500k/s")
    for row in only(read(out / "balance.csv"), measure="keys"), read(out / "traffic.csv")[0]:
        assert [float(row[name]) for name in ("max_load", "utilisation", "headroom")] == [
            5e5, 0.5, 1e6]


def test_headroom_needs_no_demand_and_the_fair_share_no_unit():
    text = "schemes: rendezvous\nnodes: {names: [a, b], weights: [1, 3], capacity: %s}\nkeys: 0"
    row = read(run(text % "3TB") / "balance.csv")[0]
    assert float(row["headroom"]) == 4e12 and "utilisation" not in row
    row = read(run(text % "equal") / "balance.csv")[0]
    assert row["peak"] == "1.5" and "headroom" not in row


def test_the_capacities_of_nodes_that_join():
    write("disks.csv", "node,capacity\nb,6TB\na,2TB\n")
    out = run("schemes: ring\nnodes: {names: [a, b], capacity: [[3TB], [disks.csv]]}\nkeys: 0\n"
              "events: [{join: c, weight: 2}, {join: d, capacity: 1TB}]")
    assert [float(row["capacity"]) / 1e12 for row in where(read(out / "loads.csv"), step=2)] == [
        3, 3, 3, 1, 2, 6, 8, 1]


def test_the_measure_says_which_node_is_the_busiest():
    write_sizes()
    write("sizes.csv", open("sizes.csv").read() + "huge,9000000000\n")
    out = run(SIZED % "" + "measure: bytes\nevents: [{fail: busiest}]")
    assert read(out / "movement.csv")[0]["event"] == "fail " + holders("abcd", "huge")[0]


def test_a_flag_gives_capacities_to_both_sides_of_a_change():
    write("before.csv", "name,weight\na,1\nb,1\n")
    write("after.csv", "name,weight\na,1\nb,3\nc,4\n")
    write("disks.csv", "node,capacity\nc,4TB\nb,3TB\na,1TB\n")
    for capacity, peaks in (("equal", [1, 1.5]), ("disks.csv", [2, 1]), ("1TB,3TB,4TB", [2, 1]),
                            ("1,000GB,3,000GB", [2, 1.5]),  # c gets 2TB for each unit of weight
                            ("40,000/s", [1, 1.5])):
        row = table("diff", "--scheme", "rendezvous", "--nodes", "before.csv", "--to", "after.csv",
                    "--keys", 0, "--capacity", capacity)[0]
        assert [float(row["peak_before"]), float(row["peak_after"])] == peaks, capacity


def test_shards_know_the_file_of_capacities():
    write("disks.csv", "node,capacity\na,2TB\nb,6TB\n")
    text = "schemes: ring\nnodes: {names: [a, b], capacity: disks.csv}\nkeys: 9\nsizes: 1KB"
    whole = run(text)
    run(text, "--shard", "0/1", out="parts")
    hashsim("merge", "parts", "--out", "merged", "--no-plots")
    assert contents("merged") == contents(whole)
    hashsim("run", "out/run.yaml", "--out", "again", "--no-plots")
    assert contents("again") == contents(whole)


@pytest.mark.parametrize("settings, column, values", [
    ("nodes: {count: {from: 12, to: 20, step: 3}, zones: 3}", "nodes", "12 15 18"),
    ("nodes: {from: 2, to: 4}", "nodes", "2 3 4"),
    ("nodes: 3\npopularity: {zipf: {from: 0.7, to: 1, step: 0.1}}", "popularity.zipf",
     "0.7 0.8 0.9 1"),
    ("nodes: 3\ndamping: {from: 0, to: 1m, step: 30s}", "damping", "0s 30s 60s"),
    ("nodes: 3\ndemand: {from: 100k/s, to: 0.2M/s, step: 50k/s}", "demand", "100k/s 150k/s 200k/s"),
    ("nodes: {count: 2, capacity: {from: 500GB, to: 1TB, step: 500GB}}", "nodes.capacity",
     "500GB 1000GB"),
    ("nodes: 3\nevents: [{join: {from: 1, to: 2}}]", "events.0.join", "1 2")])
def test_a_range_is_a_sweep(settings, column, values):
    rows = read(run("schemes: ring\nkeys: 9\ntrials: 1\n" + settings) / "balance.csv")
    assert list(dict.fromkeys(row[column] for row in rows)) == values.split()


@pytest.mark.parametrize("settings, message", [
    ("nodes: {count: 3, capacity: 4TB}\ndemand: 5000/s", "in bytes and the demand in requests"),
    ("nodes: {count: 3, capacity: 0}", "above 0"),
    ("nodes: {count: 2, capacity: [4TB, 0TB]}", "above 0"),
    ("nodes: {count: 2, capacity: [4TB, 5/s]}", "different units"),
    ("nodes: {count: 3, capacity: [4TB, 8TB]}", "2 capacities are listed for 3 nodes"),
    ("nodes: {count: 3, capacity: 4 apples}", "such as 4TB or 40000/s"),
    ("nodes: {count: 3, capacity: 4TB}\ntraffic: {rate: 9, duration: 1s, cache: 1}",
     "in bytes and the traffic in requests"),
    ("nodes: 3\ndemand: 5000", "needs its unit"),
    ("nodes: 3\ndemand: [5TB, 5/s]", "run the two apart"),
    ("nodes: 3\ndemand: 5TB\nlimits: {max_load: 5/s}", "is in bytes here"),
    ("nodes: 3\ndemand: 5TB\nlimits: {utilization: 80%}", "nodes.capacity"),
    ("nodes: 3\nevents: [{join: 1, capacity: 4TB}]", "the other nodes need a capacity"),
    ("nodes: 3\nmeasure: bytes", "needs keys with sizes"),
    ("nodes: 3\nmeasure: byte", "bytes"),
    ("nodes: 3\nsizes: {median: 1MB, p99: 1KB}", "below the median"),
    ("nodes: {from: 9, to: 3}", "goes upwards"),
    ("nodes: {from: 3, to: 9, step: 0}", "goes upwards"),
    ("nodes: {from: 3, upto: 9}", "from, to and step"),
    ("nodes: {from: 3, to: 9s, step: 1}", "one kind of unit"),
    ("nodes: {from: 1, to: 1e9}", "larger step")])
def test_what_does_not_fit_is_refused(settings, message):
    file = write("e.yaml", "schemes: ring\nkeys: 9\n" + settings)
    assert message in hashsim("check", file, status=2).stderr
