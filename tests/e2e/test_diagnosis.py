"""`balance` names the right cause of an uneven load, and raises no alarm without one."""
import math
import re

import pytest

from harness import hashsim, table, write

MEMCACHED = "10.0.16.69:11211,10.0.22.188:11211,10.0.26.214:11211"
WEB = ",".join(f"web{i}" for i in range(1, 13))


def diagnose(scheme, nodes, *more):
    return hashsim("balance", "--scheme", scheme, "--nodes", nodes, *more).stdout


def parts(text):
    return {cause: float(cv) / 100
            for cause, cv in re.findall(r"^(\S.*?) +([\d.]+)% +[\d.]+%$", text, re.M)}


@pytest.mark.parametrize("arguments, cause, words", [
    (["vnodes:hash=crc32,points=20,label={i}{name}", MEMCACHED], "a weak hash (of the points)",
     ["worse than nearly all random rings of 20 virtual nodes", "Choose a stronger hash"]),
    (["vnodes:points=3", 2], "the luck of the ring", ["ordinary luck", "Use vnodes:points="]),
    (["twemproxy:hash=crc32", 4], "a weak hash (too narrow)", ["sliver", "another key hash"]),
    (["vnodes:label={name}{i}", WEB], "points that collide", ["'web11'", "'web1'", "separator"]),
    (["jump", 50, "--keys", 500], "sampling noise", ["too few keys", "Bound the load"]),
    (["vnodes", 100, "--zipf", 1.2], "popularity", ["key:0", "key:2", "hot key is split"]),
    (["modulo:hash=none", 10, "--keys", "even.txt"], "a weak hash (of the keys)", ["stray"]),
    (["jump", "weights.csv"], "weights not followed", ["follows weights"]),
    (["vnodes", "tokens.csv"], "the scheme's own shares", ["tokens"]),
])
def test_the_cause_is_found(arguments, cause, words):
    write("even.txt", "".join(f"{2 * i}\n" for i in range(5000)))
    write("weights.csv", "name,weight\na,1\nb,3\n")
    write("tokens.csv", "name,tokens\na,1000\nb,2000\n")
    text = diagnose(*arguments)
    assert f"the main cause is {cause}." in text and all(word in text for word in words)
    assert {name for name in parts(text) if re.search("weak|collide", name)} <= {cause}


def test_the_reported_ring_has_the_reported_shares():
    rows = table("balance", "--scheme", "vnodes:hash=crc32,points=20,label={i}{name}",
                 "--nodes", MEMCACHED, "--keys", 0)
    assert [float(row["space"]) for row in rows] == pytest.approx([.5855, .1843, .2301], abs=1e-4)


def test_collisions_are_counted_and_weighed():
    labels = {}
    for name in sorted(WEB.split(",")):
        for i in range(200):
            labels.setdefault(f"{name}{i}", name)
    ratios = [list(labels.values()).count(name) / len(labels) * 12 for name in WEB.split(",")]
    text = diagnose("vnodes:label={name}{i}", WEB, "--keys", 0)
    assert f"{2400 - len(labels)} of 2,400 points" in text
    assert parts(text)["points that collide"] == pytest.approx(
        math.sqrt(sum((r - 1)**2 for r in ratios) / 12), rel=0.005)


def test_the_rank_of_two_nodes_follows_the_beta_distribution():
    share = max(float(row["space"]) for row in table(
        "balance", "--scheme", "vnodes:points=3", "--nodes", 2, "--keys", 0))
    below = 10 * share**3 - 15 * share**4 + 6 * share**5
    assert f"that of {100 * (2 * below - 1):.1f}% of" in diagnose("vnodes:points=3", 2)


def test_the_hottest_keys_of_a_file_are_named():
    cold = "".join(f"k{i},1\n" for i in range(2000))
    write("keys.csv", f"key,count\n{cold}b,1000\na,7000\n")
    text = diagnose("jump", 10, "--keys", "keys.csv")
    assert "'a', has 70.0% of the requests, or 7.00× a node's share. Next: 'b' (10.0%)." in text


@pytest.mark.heavy
def test_healthy_clusters_get_no_alarm():
    """Three tests at 0.1% each make at most 1.8 alarms in 600 on average; 8 have odds of 0.06%."""
    specs = [f"--scheme={scheme},label={{name}}#{seed}#{{i}}" for seed in range(25)
             for scheme in ("vnodes:hash=xxh3", "vnodes:hash=md5")]
    text = "".join(
        hashsim("balance", *specs, "--scheme=ketama", "--scheme=jump", "--keys", "20k", "--nodes",
                ",".join(f"c{nodes}-{i}" for i in range(nodes))).stdout for nodes in range(4, 16))
    assert text.count(": the busiest node, ") == 624
    assert text.count("is healthy") > 624 - 8
    ranks = [float(rank) for rank in re.findall(r"that of ([\d.]+)% of random", text)]
    assert len(ranks) > 600
    for quantile in (10, 50, 90):
        p = quantile / 100
        assert sum(rank < quantile for rank in ranks) / len(ranks) == pytest.approx(
            p, abs=4 * math.sqrt(p * (1 - p) / len(ranks)))


def headline(*arguments, **options):
    line = hashsim(*arguments, **options).stdout.splitlines()[0]
    assert len(line.split()) <= 25 and "=" not in line.replace("weight=", "")
    return line


def test_one_big_key_is_not_healthy():
    write("sizes.csv", "key,size\nhuge,9000000000\n" + "".join(f"k{i},1000\n" for i in range(400)))
    cluster = ("--scheme", "vnodes", "--nodes", 4, "--keys", "sizes.csv")
    assert re.match(r"Uneven: .* has 9 GB, or 4.00. its share of the bytes; .* is big keys",
                    headline("balance", *cluster))
    rows = table("balance", *cluster)
    assert list(rows[0])[-1] == "bytes" and sum(int(row["bytes"]) for row in rows) == 9000400000
    assert "big keys" in hashsim("advise", *cluster, "--peak", 1.1).stdout
    for measure, passed, peak in (("keys", "yes", 1.07), ("bytes", "no", 4)):
        [row] = table("advise", *cluster, "--peak", 1.1, "--measure", measure)
        assert (row["passed"], round(float(row["peak_before"]), 2)) == (passed, peak)
    hashsim("balance", *cluster, "--max-peak", 1.1)
    hashsim("balance", *cluster, "--max-peak", 1.1, "--measure", "bytes", status=3)


@pytest.mark.parametrize("text, start", [
    ("Topic: mail\tPartitionCount: 2\tReplicationFactor: 1\tConfigs: \n"
     "\tTopic: mail\tPartition: 0\tLeader: none\tReplicas: 1\tIsr: \n"
     "\tTopic: mail\tPartition: 1\tLeader: 3\tReplicas: 3\tIsr: 3\n",
     "Degraded: 50.0% of the keys"),
    (f"{'a' * 40} 192.0.2.1:6379@16379 myself,master - 0 0 1 connected 0-8191\n"
     f"{'b' * 40} 192.0.2.2:6379@16379 master,fail - 0 0 2 disconnected 8192-16383\n",
     "Degraded: 50.0% of the keys"),
    ("name,zahl\na,17\nb,4\n", "In doubt: ")])
def test_an_even_load_is_not_enough_for_health(text, start):
    arguments = ("balance", "--nodes", write("nodes.txt", text),
                 *(["--scheme", "jump"] if "zahl" in text else []))
    assert headline(*arguments).startswith(start) and "healthy" not in hashsim(*arguments).stdout


def test_mixed_disks():
    """Maglev gives equal weights equal shares, so the smallest disk has a third of the data."""
    cluster = ("--scheme", "maglev", "--nodes", "a,b,c", "--capacity", "2TB,4TB,4TB", "--keys", 0)
    assert re.search(r"first disk, a, fills at 60.0% of the cluster's capacity; .* with capacity",
                     headline("balance", *cluster))
    assert "a, is at 50.0% of its capacity" in headline("balance", *cluster, "--demand", "3TB")
    assert headline("balance", *cluster, "--demand", "9TB").startswith("Over capacity")
    assert "too little capacity" in headline("balance", *cluster, "--demand", "11TB")
    assert "not 60.0%" in headline("advise", *cluster, "--peak", 1.05)
    [row] = table("advise", *cluster, "--peak", 1.05)
    assert row["remedy"] == "Set weight 1 for a, weight 2 for b, weight 2 for c"
    assert [float(row[name]) for name in ("peak_before", "peak_after")] == pytest.approx(
        [5 / 3, 1], abs=1e-3)


def test_a_large_cluster_shows_its_busiest_and_its_idlest_nodes():
    cluster = ("--scheme", "ring", "--nodes", 100, "--keys", 0)
    ranked = [row["node"] for row in sorted(table("balance", *cluster),
                                            key=lambda row: -float(row["space"]))]
    shown = re.findall(r"^node-\d+", hashsim("balance", *cluster).stdout, re.M)
    assert shown == ranked[:15] + ranked[-5:]
