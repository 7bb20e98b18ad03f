"""`--by` and `by:`: groups in place of nodes, against sums over the node of every single key."""
import json
import math
import random
from collections import Counter

import pytest

from drawn_experiments import SEEDS, draw, play
from harness import ROOT, contents, hashsim, only, read, run, table, where, write

KEYS = {f"user:{i}": (1 + 3000 // (i + 1), 10 + i * 37 % 900) for i in range(1500)}
WEIGHS = {"keys": lambda key: 1, "requests": lambda key: KEYS[key][0],
          "bytes": lambda key: KEYS[key][1]}
BY_NODE = ["lost", "any_lost", "bytes", "seconds", "repair_seconds", "unserved",
           "under_replicated"]


def exactly(value):
    return pytest.approx(value, rel=1e-7, abs=1e-8)


def key_file():
    return write("keys.csv", "key,count,size\n"
                 + "".join(f"{key},{count},{size}\n" for key, (count, size) in KEYS.items()))


def node_file(name, nodes):
    """Each node is (name, weight, zone, host, capacity)."""
    return write(name, "name,weight,zone,host,capacity\n" + "".join(
        f"{name},{weight},{zone},{host},{capacity}MB\n"
        for name, weight, zone, host, capacity in nodes))


def holders(*arguments):
    """Each key's nodes, as `place` gives them."""
    rows = table("place", "--keys", write("plain.txt", "\n".join(KEYS) + "\n"), *arguments)
    return {row["key"]: row["node"].split(";") for row in rows}


def regroup(nodes, groups_of):
    return {key: Counter(group for node in held for group in groups_of[node])
            for key, held in nodes.items()}


def loads(groups, measure):
    sums = Counter()
    for key, held in groups.items():
        for group, copies in held.items():
            sums[group] += copies * WEIGHS[measure](key)
    return sums


def ratios(sums, sizes):
    return [sums[group] / sum(sums.values()) / (size / sum(sizes.values()))
            for group, size in sizes.items()]


def moved(before, after, measure):
    came = sum(sum((after[key] - before[key]).values()) * WEIGHS[measure](key) for key in KEYS)
    went = sum(sum((before[key] - after[key]).values()) * WEIGHS[measure](key) for key in KEYS)
    return max(came, went) / max(sum(loads(side, measure).values()) for side in (before, after))


def sum_over(nodes, group, field):
    sums = Counter()
    for node in nodes:
        sums[node[group]] += node[field]
    return sums


NODES = [(f"n{i}", 1 + i % 3, "abc"[i % 3 if i < 7 else 0], f"h{i // 2}", 1 + i % 2)
         for i in range(9)]
# One node leaves, one joins a new host, and one is carried to another host and zone.
CHANGED = [*NODES[1:4], ("n4", 2, "c", "h0", 1), *NODES[5:], ("n9", 2, "b", "h9", 2)]
COPIES = [(), ("--replicas", 2), ("--replicas", 3, "--spread", "zone")]


@pytest.mark.parametrize("copies", COPIES)
@pytest.mark.parametrize("by, field", [("zone", 2), ("host", 3)])
def test_loads_and_movement_are_those_of_every_key(by, field, copies):
    sides = [node_file("old.csv", NODES), node_file("new.csv", CHANGED)]
    common = ("--scheme", "vnodes:points=7", *copies)
    before, after = (regroup(holders("--nodes", path, *common), {n[0]: [n[field]] for n in nodes})
                     for path, nodes in zip(sides, (NODES, CHANGED)))
    query = (*common, "--nodes", sides[0], "--keys", key_file(), "--by", by)
    rows = table("balance", *query)
    summary = table("balance", *query, "--summary")
    totals = table("diff", *query, "--to", sides[1])
    flows = table("diff", *query, "--to", sides[1], "--flows")
    assert {row["node"]: float(row["weight"]) for row in rows} == sum_over(NODES, field, 1)
    for measure in WEIGHS:
        sums, later = loads(before, measure), loads(after, measure)
        unit = sum(sums.values()) if measure == "requests" else 1
        assert {row["node"]: float(row[measure]) * unit for row in rows} == exactly(dict(sums))
        shares = ratios(sums, sum_over(NODES, field, 4))
        figures = only(summary, measure=measure)
        assert float(figures["peak"]) == exactly(max(shares))
        assert float(figures["low"]) == exactly(min(shares))
        assert float(figures["cv"]) == exactly(
            math.sqrt(sum((share - 1) ** 2 for share in shares) / len(shares)))
        change = only(totals, measure=measure)
        assert float(change["moved"]) == exactly(moved(before, after, measure))
        assert float(change["peak_after"]) == exactly(
            max(ratios(later, sum_over(CHANGED, field, 4))))
        assert all(row["from"] != row["to"] for row in flows)
        for group in {*sums, *later}:
            net = sum(float(row[measure]) * ((row["to"] == group) - (row["from"] == group))
                      for row in flows)
            assert net == exactly((later[group] - sums[group]) / unit)
    stored = loads(before, "bytes")
    assert float(only(summary, measure="bytes")["max_load"]) == max(stored.values())
    assert float(only(summary, measure="bytes")["utilisation"]) == exactly(
        max(stored[group] / (size * 1e6) for group, size in sum_over(NODES, field, 4).items()))


def test_what_must_move_between_zones():
    """With a copy in each zone, nothing. With one copy, what the zone's share grows by."""
    text = ("{schemes: [rendezvous], nodes: {count: 6, zones: 3}, keys: 20000, trials: 1, by: zone,"
            " events: [{join: 2, zone: zone-0}]%s}")
    one = only(read(run(text % "") / "movement.csv"), measure="keys")
    assert float(one["ideal"]) == exactly(4 / 8 - 2 / 6)
    assert float(one["moved"]) == pytest.approx(1 / 6, abs=4 * math.sqrt(5 / 36 / 20000))
    assert (one["between_survivors"], one["donors"], one["receivers"]) == ("0", "2", "1")
    out = run(text % ", replicas: 3, spread: zone", out="spread")
    three = only(read(out / "movement.csv"), measure="keys")
    assert (three["moved"], three["ideal"]) == ("0", "0")
    last = only(read(out / "balance.csv"), measure="keys", step=1)
    assert (last["live"], last["noise"]) == ("3", "0")
    assert float(last["peak"]) == float(last["floor"]) == exactly((1 / 3) / (2 / 8))


def test_each_loss_is_judged_on_the_nodes_that_are_left():
    """Under hold, a zone's requests fall on those of its nodes that are up."""
    nodes = [(f"n{i}", 1, "ab"[i % 2], "h", 1) for i in range(4)]
    path = write("nodes.csv", "name,zone\n" + "".join(f"{n[0]},{n[2]}\n" for n in nodes))
    held = holders("--nodes", path, "--scheme", "rendezvous", "--replicas", 2)
    out = run(f"{{schemes: [rendezvous], nodes: {{file: {path}, capacity: 100/s}}, demand: 200/s,"
              f" keys: {key_file()}, replicas: 2, on_failure: hold, by: zone,"
              " events: [{fail: each}]}")
    for step, (down, _, zone, _, _) in enumerate(nodes, 1):
        served = Counter()
        for key, names in held.items():
            up = [name for name in names if name != down]
            for name in up:
                served["ab"[int(name[1]) % 2]] += 200 * KEYS[key][0] / len(up)
        total = sum(count for count, _ in KEYS.values())
        row = only(read(out / "balance.csv"), measure="requests", step=step)
        assert float(row["max_load"]) == exactly(max(served.values()) / total)
        assert float(row["utilisation"]) == exactly(
            max(load / total / (100 if name == zone else 200) for name, load in served.items()))


def test_a_bound_that_splits_keys():
    query = ("--scheme", "bounded:epsilon=0.05,by=requests", "--keys", key_file(),
             "--nodes", node_file("old.csv", NODES))
    sums = Counter()
    for row in table("balance", *query):
        sums[NODES[int(row["node"][1])][3]] += float(row["requests"])
    assert {row["node"]: float(row["requests"])
            for row in table("balance", *query, "--by", "host")} == exactly(dict(sums))


def test_traffic_is_counted_by_group():
    trace = random.Random(1).choices(list(KEYS), [count for count, _ in KEYS.values()], k=3000)
    write("trace.csv", "time,key\n" + "".join(f"{i / 1000},{key}\n" for i, key in enumerate(trace)))
    path = write("nodes.csv", "name,host\n" + "".join(f"{n[0]},{n[3]}\n" for n in NODES))
    held = holders("--nodes", path, "--scheme", "ketama")
    out = run(f"{{schemes: [ketama], nodes: {path}, keys: trace.csv, by: host,"
              " traffic: {cache: 50, duration: 3s, rate: 1000}}")
    sizes = Counter(node[3] for node in NODES)
    for second, row in enumerate(read(out / "timeline.csv")):
        sums = Counter(NODES[int(held[key][0][1])][3]
                       for key in trace[1000 * second:1000 * second + 1000])
        assert (float(row["peak"]), row["live"]) == (exactly(max(ratios(sums, sizes))), "5")
    assert second == 2


def without(rows, *columns):
    return [{name: value for name, value in row.items() if name not in columns} for row in rows]


@pytest.mark.parametrize("seed", SEEDS)
def test_grouping_changes_the_report_and_never_what_happens(seed):
    def shape(rng, experiment):
        experiment.pop("consumers", None)
        experiment["by"] = "zone"
    experiment = draw(seed, shape)
    zones = play(experiment, out="zones")
    nodes = play({**experiment, "by": "none"}, out="nodes")
    assert bool(zones) == bool(nodes)
    for name in contents(zones) if zones else []:
        kept = {"balance.csv": ["event", *BY_NODE], "movement.csv": ["event", *BY_NODE],
                "timeline.csv": ["hits", "misses", "failed", "origin"]}.get(name, [])
        assert not kept or [[row.get(column) for column in kept] for row in read(zones / name)] == [
            [row.get(column) for column in kept] for row in read(nodes / name)]
    totals = [Counter(), Counter()]
    for total, out in zip(totals, (zones, nodes) if zones else ()):
        for row in read(out / "loads.csv"):
            total[row["step"]] += int(row["keys"])
    assert totals[0] == totals[1]


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_groups_of_one_node_are_the_nodes(seed):
    def shape(rng, experiment):
        experiment["nodes"] = {**experiment["nodes"], "count": 5, "zones": 5}
        for name in ("by", "consumers", "assignor"):
            experiment.pop(name, None)
    experiment = draw(seed, shape)
    experiment["events"] = [event for event in experiment["events"] if "join" not in event]
    nodes, zones = play(experiment, out="nodes"), play({**experiment, "by": "zone"}, out="zones")
    if not zones:
        assert not nodes or (experiment.get("on_failure") == "hold" and "traffic" in experiment)
        return
    for name in {"balance.csv", "movement.csv", "timeline.csv", "traffic.csv"} & {*contents(nodes)}:
        for ours, theirs in zip(read(zones / name), read(nodes / name), strict=True):
            for column, value in without([ours], "event", "noise", "floor")[0].items():
                if value != theirs[column] and "theory" not in column:
                    assert float(value) == exactly(float(theirs[column])), (name, column, ours)


def test_shards_merge_to_the_same_bytes():
    text = ("{schemes: [vnodes], nodes: {count: 6, zones: 2}, keys: 2000, trials: 3, replicas: 2,"
            " by: [zone, none], events: [{fail: owners}, {join: 1}]}")
    whole = run(text)
    for index in (0, 1):
        run(text, "--shard", f"{index}/2", out="parts")
    hashsim("merge", "parts", "--out", "merged", "--no-plots")
    assert contents("merged") == contents(whole)
    assert {row["node"] for row in where(read(whole / "loads.csv"), by="zone")} == {
        "zone-0", "zone-1"}


def test_a_limit_is_on_the_groups():
    text = ("{schemes: [ring], nodes: {count: 400, zones: 2}, keys: 0, trials: 1, by: %s,"
            " limits: {peak: 1.5}}")
    run(text % "zone")
    run(text % "none", out="nodes", status=3)
    hashsim("balance", "--nodes", topic(SKEWED), "--by", "leader", "--max-peak", 2.4, status=3)
    hashsim("balance", "--nodes", topic(SKEWED), "--by", "leader", "--max-peak", 2.6)


def test_a_column_that_could_be_the_names():
    pods = write("pods.csv", "pod,node\np1,vm1\np2,vm1\np3,vm2\n")
    rows = table("balance", "--scheme", "modulo", "--nodes", pods, "--by", "node", "--keys", 0)
    assert [(row["node"], row["weight"]) for row in rows] == [("vm1", "2"), ("vm2", "1")]


def test_nodes_without_a_group_are_together_and_said_to_be():
    path = write("nodes.csv", "name,shelf\na,1\nb,\nc,\n")
    done = hashsim("balance", "--scheme", "jump", "--nodes", path, "--by", "shelf", "--keys", 0,
                   "--format", "json")
    assert [(row["node"], row["weight"]) for row in json.loads(done.stdout)] == [
        ("1", 1), ("(none)", 2)]
    assert "nodes that have no shelf" in done.stderr


# Kafka

SKEWED = [(1, "1,2"), (1, "2,1"), (1, "3,1"), (1, "1,3"), (1, "2,1"), (3, "3,2")]
EVEN = [(1, "1,2"), (2, "2,3"), (3, "3,1"), (1, "1,3"), (2, "2,1"), (3, "3,2")]


def topic(partitions, name="topic.txt"):
    return write(name, f"Topic: t\tPartitionCount: {len(partitions)}\tReplicationFactor: 2\n"
                 + "".join(f"\tTopic: t\tPartition: {i}\tLeader: {leader}\tReplicas: {replicas}"
                           f"\tIsr: {replicas}\n"
                           for i, (leader, replicas) in enumerate(partitions)))


def test_balance_says_that_the_leaders_are_uneven():
    first = hashsim("balance", "--nodes", topic(SKEWED), "--keys", 0).stdout.splitlines()[0]
    assert first.startswith("Uneven: broker 1 leads 5 of the 6 partitions, and has 2.50")
    assert "2.50" in hashsim("balance", "--nodes", topic(SKEWED), "--format", "csv").stderr
    assert "healthy" in hashsim("balance", "--nodes", topic(EVEN), "--keys", 0).stdout
    rows = table("balance", "--nodes", topic(SKEWED), "--keys", 0, "--by", "leader")
    assert [(row["node"], float(row["space"])) for row in rows] == [
        ("1", exactly(5 / 6)), ("2", 0), ("3", exactly(1 / 6))]


@pytest.mark.parametrize("by, field", [("leader", 0), ("broker", 1)])
@pytest.mark.parametrize("later", [EVEN, [*EVEN[:5], (4, "4,2,3"), (4, "4,1")]])
def test_a_reassignment(by, field, later):
    sides = [topic(SKEWED), topic(later, "later.txt")]
    before, after = (regroup(holders("--nodes", path),
                             {str(i): str(row[field]).split(",") for i, row in enumerate(rows)})
                     for path, rows in zip(sides, (SKEWED, later)))
    query = ("--nodes", sides[0], "--to", sides[1], "--keys", key_file())
    brokers = dict.fromkeys("123" if later == EVEN else "1234", 1)
    for measure in WEIGHS:
        row = only(table("diff", *query, "--by", by), measure=measure)
        assert float(row["moved"]) == exactly(moved(before, after, measure))
        assert float(row["peak_after"]) == exactly(max(ratios(loads(after, measure), brokers)))
    if by == "leader":
        assert float(row["ideal"]) == exactly(1 - 3 / len(brokers))
    assert f"another {by}. --by {by}" in " ".join(hashsim("diff", *query).stdout.split())


def test_a_broker_stores_every_replica_and_has_a_capacity_of_its_own():
    row = only(table("balance", "--nodes", topic(SKEWED), "--by", "broker", "--keys", 0,
                     "--capacity", "1TB", "--demand", "600GB", "--summary"), measure="space")
    assert float(row["max_load"]) == exactly(500e9)
    assert float(row["utilisation"]) == exactly(0.5)


def test_a_partition_without_a_leader_loads_no_broker():
    query = ("--nodes", topic([*EVEN[:5], ("none", "3,2")]), "--by", "leader", "--keys", 0)
    row = only(table("balance", *query, "--summary"), measure="space")
    assert [float(row[name]) for name in ("peak", "low", "unserved")] == [
        exactly(1), exactly(0.5), exactly(1 / 6)]
    assert hashsim("balance", *query).stdout.startswith("Degraded")
    flows = table("diff", *query[:4], "--keys", 600, "--to", topic(SKEWED, "later.txt"), "--flows")
    assert [(row["from"], row["to"]) for row in flows] == [("2", "1"), ("3", "1")]


def by_range(partitions, consumers):
    """As RangeAssignor.assign() is documented."""
    each, extra = divmod(partitions, consumers)
    return [i for i in range(consumers) for _ in range(each + (i < extra))]


def round_robin(partitions, consumers):
    return [i % consumers for i in range(partitions)]


@pytest.mark.parametrize("assignor, assign", [("range", by_range), ("roundrobin", round_robin)])
@pytest.mark.parametrize("old, new, consumers", [(12, 18, 6), (12, 24, 6), (6, 11, 4), (3, 7, 5)])
def test_consumers(assignor, assign, old, new, consumers):
    before, after = (regroup(holders("--scheme", "kafka", "--nodes", count),
                             {f"node-{i}": [f"consumer-{consumer}"]
                              for i, consumer in enumerate(assign(count, consumers))})
                     for count in (old, new))
    group = ("--keys", key_file(), "--consumers", consumers, "--assignor", assignor)
    rows = table("balance", "--scheme", "kafka", "--nodes", old, *group)
    assert len(rows) == consumers
    assert +Counter({row["node"]: int(row["keys"]) for row in rows}) == loads(before, "keys")
    pasted = topic([(1, "1")] * old)
    for nodes in (("--scheme", "kafka", "--nodes", old), ("--nodes", pasted)):
        row = only(table("diff", *nodes, "--to", new, *group), measure="keys")
        assert float(row["moved"]) == exactly(moved(before, after, "keys"))
    out = run(f"{{schemes: [kafka], nodes: {old}, keys: keys.csv, consumers: {consumers},"
              f" assignor: {assignor}, events: [{{join: {new - old}}}]}}")
    assert only(read(out / "movement.csv"), measure="keys")["moved"] == row["moved"]


def test_more_partitions_of_a_pasted_topic_keep_their_numbers():
    row = only(table("diff", "--nodes", topic(EVEN), "--to", 12, "--keys", 40000), measure="keys")
    assert float(row["moved"]) == pytest.approx(0.5, abs=4 * 0.5 / 200)


def test_the_guides_topic():
    """A key keeps its number modulo 6, so round-robin keeps it with its consumer."""
    hashsim("run", ROOT / "examples" / "kafka-partitions.yaml", "--out", "out", "--no-plots",
            "--set", "keys=40000")
    rows = where(read("out/movement.csv"), measure="keys", trial=0)
    assert [row["moved"] for row in where(rows, assignor="roundrobin")] == ["0", "0"]
    for plan, count in (("18 partitions", 18), ("24 partitions", 24)):
        old, new = by_range(12, 6), by_range(count, 6)
        share = sum(old[hash % 12] != new[hash % count] for hash in range(72)) / 72
        assert float(only(rows, assignor="range", plan=plan)["moved"]) == pytest.approx(
            share, abs=4 * 0.5 / 200)


# Elasticsearch

SHARDS = """\
index shard prirep state         docs  store ip       node
logs  2     r      STARTED       1000  1.1mb 10.0.0.2 es two
other 0     p      STARTED          5    1kb 10.0.0.3 es3
logs  0     p      STARTED       1010  1.1mb 10.0.0.1 es1
logs  0     r      INITIALIZING              10.0.0.2 es two
logs  1     p      RELOCATING     990  1.1mb 10.0.0.1 es1 -> 10.0.0.3 8LmCAv3ZQ1W0 es3
logs  1     r      UNASSIGNED
logs  2     p      STARTED       1000  1.1mb 10.0.0.1 es1
logs  3     p      STARTED       1000  1.1mb 10.0.0.1 es1
logs  3     r      UNASSIGNED
"""
CHOSEN = """\
node   shard prirep index state
es1    0     p      logs  STARTED
es1    1     p      logs  STARTED
es2    1     r      logs  STARTED
"""


@pytest.mark.parametrize("text", [SHARDS, SHARDS.split("\n", 1)[1],
                                  "$ curl localhost:9200/_cat/shards?v\n" + SHARDS])
def test_shards_by_host(text):
    query = ("--nodes", write("shards.txt", text), "--pool", "logs", "--keys", 0)
    rows = table("balance", *query)
    assert [(row["scheme"], row["node"], row["observed"]) for row in rows[:2]] == [
        ("elasticsearch", "0", "1010"), ("elasticsearch", "1", "990")]
    hosts = {row["node"]: (float(row["space"]), row["observed"])
             for row in table("balance", *query, "--by", "host")}
    assert hosts == {"es1": (exactly(4 / 6), "4000"), "es two": (exactly(2 / 6), "2010"),
                     "es3": (0, "0")}
    assert hashsim("balance", *query).stdout.startswith(
        "Uneven: host es1 holds 4 of the 4 shards, and has 2.00")
    assert only(table("balance", *query, "--by", "primary", "--summary"),
                measure="space")["peak"] == "3"


@pytest.mark.parametrize("text", [
    CHOSEN, "logs 0 p STARTED es1\nlogs 1 p STARTED es1\nlogs 1 r STARTED es2\n"])
def test_shards_with_chosen_columns(text):
    rows = table("balance", "--nodes", write("shards.txt", text), "--keys", 0, "--by", "host")
    assert [(row["node"], float(row["space"])) for row in rows] == [
        ("es1", exactly(2 / 3)), ("es2", exactly(1 / 3))]


@pytest.mark.parametrize("text, message", [
    (SHARDS.replace("logs  0     p", "logs  7     p"), "shard 0 has no primary"),
    (SHARDS + "logs 3 r STARTED 1000 1.1mb 10.0.0.2", "names no node"),
    ("logs 0 p STARTED 1000 1.1mb", "names no node"),
    (SHARDS + SHARDS, "second primary"),
    ('[{"index":"logs","shard":"0","prirep":"p","node":"es1"}]', "plain form"),
])
def test_shards_that_are_refused(text, message):
    assert message in hashsim("balance", "--nodes", write("shards.txt", text), "--pool", "logs",
                              status=2).stderr


# Refusals

@pytest.mark.parametrize("arguments, message", [
    (("balance", "--scheme", "ring", "--nodes", 4, "--by", "zone"), "no 'zone' to group"),
    (("balance", "--scheme", "ring", "--nodes", "old.csv", "--by", "rack"), "rack"),
    (("balance", "--nodes", "topic.txt", "--by", "host"), "they have leader, broker"),
    (("balance", "--nodes", "topic.txt", "--by", "leader", "--consumers", 2), "not by both"),
    (("balance", "--nodes", "topic.txt", "--assignor", "range"), "number of consumers"),
    (("balance", "--nodes", "topic.txt", "--consumers", 2, "--assignor", "sticky"), "sticky"),
    (("balance", "--nodes", "topic.txt", "--by", "leader", "--capacity", "1,2,1,1,1,1"),
     "one for all"),
    (("balance", "--scheme", "ring", "--nodes", 4, "--consumers", 2, "--replicas", 2),
     "leave out replicas"),
    (("balance", "--nodes", "topic.txt", "--by", "broker", "--scheme", "bounded"), "load bound"),
    (("diff", "--nodes", "topic.txt", "--to", 9, "--by", "leader"), "after the change have no"),
    (("diff", "--scheme", "kafka", "--nodes", 4, "--to", 5, "--consumers", 2, "--keys", 0),
     "give some --keys"),
])
def test_flags_that_are_refused(arguments, message):
    topic(SKEWED)
    node_file("old.csv", NODES)
    assert message in hashsim(*arguments, status=2).stderr


@pytest.mark.parametrize("settings, message", [
    ("nodes: topic.txt, by: leader, events: [{join: 1}]", "which broker gets a partition"),
    ("nodes: topic.txt, by: broker, traffic: {rate: 9, duration: 2s, cache: 5}", "one broker"),
    ("schemes: [ring], nodes: {count: 4, zones: 2}, by: zone, on_failure: hold,"
     " traffic: {rate: 9, duration: 2s, cache: 5}", "on_failure: remap"),
])
def test_experiments_that_are_refused(settings, message):
    topic(SKEWED)
    assert message in hashsim("check", write("e.yaml", f"{{{settings}}}"), status=2).stderr


def test_a_tables_leaders_are_seen_without_the_flag():
    nodes = write("topic.csv", "name,leader\n0,1\n1,1\n2,1\n3,2\n")
    text = hashsim("balance", "--scheme", "kafka", "--nodes", nodes, "--keys", 0, "--strict").stdout
    assert text.startswith("Uneven") and "1.50×" in text


@pytest.mark.parametrize("listing, said", [
    ("Topic: t\tPartitionCount: 1\tReplicationFactor: 2\n"
     "\tTopic: t\tPartition: 0\tLeader: 1\tReplicas: 1,2\tIsr: 1\n", "Isr lacks"),
    ("index shard prirep state docs store ip node\nl 0 p STARTED 10 1kb 10.0.0.1 es1\n"
     "l 0 r UNASSIGNED\n", "on no host")])
def test_a_replica_that_is_not_in_place_is_a_doubt(listing, said):
    nodes = write("listing.txt", listing)
    assert said in hashsim("balance", "--nodes", nodes, "--keys", 0, "--strict", status=2).stderr
    assert "(input in doubt)" in hashsim("diff", "--nodes", nodes, "--to", 2, "--keys", 99).stdout
