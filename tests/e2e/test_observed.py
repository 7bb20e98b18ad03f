"""balance --loads: the split of a measured imbalance, against simulations with known parts."""
import collections
import math
import random
import re

import pytest

from answers import answer, svg_texts
from harness import hashsim, only, read, table, write

RING = ("--scheme", "vnodes:points=100", "--keys", 0)


def shares(nodes, *more):
    return [float(row["space"]) for row in table("balance", *RING, "--nodes", nodes, *more)]


def balance(loads, *more, unit="", **options):
    rows = "".join(f"node-{i},{load}{unit}\n" for i, load in enumerate(loads))
    return hashsim("balance", *RING, "--nodes", len(loads), "--loads", write("loads.csv", rows),
                   *more, **options).stdout


def draw(rng, weights, keys):
    counts = collections.Counter(rng.choices(range(len(weights)), weights, k=keys))
    return [counts[i] for i in range(len(weights))]


def parts(text):
    return [int(part) / 100 for part in re.findall(
        r"(\d+)%", re.search(r"placement explains (.*) for the data", text)[1])]


@pytest.mark.parametrize("each, spread", [(100, 0), (100, 0.1), (25, 0.1), (400, 0.2)])
def test_the_parts_are_those_that_were_put_in(each, spread):
    nodes, rng = 1000, random.Random(each)
    placed = shares(nodes)
    factors = [1 + spread * rng.choice((-1, 1)) for _ in placed]
    text = balance(draw(rng, [p * f for p, f in zip(placed, factors)], each * nodes))
    placement = sum((p * nodes - 1)**2 for p in placed) / nodes
    known = [placement, 1 / each, spread**2 * (1 + placement)]
    # No part of a sum of n squares has a standard error above sqrt(2 / n) of the whole.
    assert parts(text) == pytest.approx([part / sum(known) for part in known],
                                        abs=2.5 * math.sqrt(2 / nodes))
    assert spread > 0 or parts(text)[2] == 0


@pytest.mark.heavy
def test_chance_is_not_taken_for_data():
    """Each cluster has a risk of 1 in 20,000."""
    rng = random.Random(1)
    for nodes in (2, 3, 8, 40):
        placed = shares(nodes)
        for _ in range(10):
            text = balance(draw(rng, placed, 60 * nodes))
            assert not re.search(r"leaves [1-9]|stands? out", text) and "observed" in text


def test_copies_of_real_keys_leave_nothing_for_the_data():
    keys = write("keys.txt", "".join(f"user:{i}\n" for i in range(3000)))
    rows = table("balance", *RING[:2], "--nodes", 12, "--replicas", 3, "--keys", keys)
    assert parts(balance([row["keys"] for row in rows], "--replicas", 3))[2] == 0


def test_the_nodes_that_stand_out_are_the_ones_that_were_changed():
    placed = shares(20)
    factors = {3: 2, 11: 0.5}
    text = balance(draw(random.Random(2), [p * factors.get(i, 1) for i, p in enumerate(placed)],
                        200000))
    named = {int(node): float(ratio) for node, ratio in re.findall(r"node-(\d+) \((.*?)×", text)}
    assert named == pytest.approx(factors, rel=0.06)
    assert "main cause is the data" in text and "healthy" not in text


def test_sizes_and_rates_have_no_known_sampling_error():
    for unit in ("GB", "/s"):
        text = balance([round(1000 * p) for p in shares(10)], unit=unit)
        assert "Only counts have a known sampling error" in text and parts(text) == [1, 0]


def test_loads_that_do_not_follow_the_placement_are_not_put_down_to_it():
    text = balance([50000] * 10)
    assert "do not follow this placement" in text


def test_the_columns():
    loads = [900, 150, 150]
    rows = balance(loads, "--format", "csv").splitlines()
    assert rows[0].endswith(",observed") and [row.split(",")[-1] for row in rows[1:]] == [
        str(load) for load in loads]
    row = only(table("balance", *RING, "--nodes", 3, "--loads", "loads.csv", "--summary"),
               measure="observed")
    assert [float(row[name]) for name in ("peak", "low", "cv", "noise")] == pytest.approx(
        [2.25, 0.375, math.sqrt((1.25**2 + 2 * 0.625**2) / 3), math.sqrt(2 / 1200)])


def test_a_paste_needs_no_flag():
    write("check.txt", "".join(
        f"192.0.2.{i}:6379 (e7ac7ec{i}...) -> {keys} keys | {slots} slots | 0 slaves.\n"
        for i, (keys, slots) in enumerate([(900000, 5461), (150000, 5462), (150000, 5461)])))
    headline = hashsim("balance", "--nodes", "check.txt").stdout.splitlines()[0]
    assert "192.0.2.0:6379, has 2.25× its share of the observed load" in headline


def test_the_file_can_stand_for_the_nodes():
    write("loads.txt", "a 120\nb 100\nc 310\n")
    rows = table("balance", "--scheme", "ketama", "--loads", "loads.txt")
    assert rows == table("balance", "--scheme=ketama", "--loads=loads.txt", "--nodes=a,b,c")
    assert "'c'" in hashsim("balance", "--scheme", "ketama", "--loads", "loads.txt",
                            "--nodes", "a,b", status=2).stderr


def test_a_limit_and_a_folder_can_be_of_the_observed_loads():
    loads = "--scheme", "jump", "--keys", 0, "--loads", write("l.txt", "a 600\nb 100\nc 200\n")
    hashsim("balance", *loads, "--max-peak", 1.5)
    hashsim("balance", *loads, "--max-peak", 1.5, "--measure", "observed", status=3)
    hashsim("balance", *loads, "--out", "out")
    assert answer("out")["options"][0]["figures"]["peak"] == pytest.approx(2)
    assert [row["observed"] for row in read("out/loads.csv")] == ["600", "100", "200"]
    assert "observed load (× fair share)" in svg_texts("out/answer.svg")
    refusal = hashsim("balance", *RING, "--nodes", 3, "--measure", "observed", status=2)
    assert "--loads" in refusal.stderr


def test_even_loads_beyond_the_capacities_are_not_healthy():
    text = hashsim("balance", "--scheme", "jump", "--keys", 0, "--capacity", "400GB",
                   "--loads", write("l.txt", "a 500GB\nb 500GB\n")).stdout
    assert text.startswith("Over capacity") and "125%" in text
