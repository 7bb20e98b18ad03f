"""Advice on points, against formulas and against real rings."""
import math
import re
from fractions import Fraction

import pytest

from harness import hashsim, read, run, table, where, write

WEIGHTED = [1, 1, 2, 2, 0.5, 4]


def advise(nodes, peak, *more):
    return table("advise", "--nodes", nodes, "--peak", peak, *more)[0]


def weighted_nodes(weights):
    rows = "".join(f"n{i},{weight}\n" for i, weight in enumerate(weights))
    return write("nodes.csv", "name,weight\n" + rows)


def chance_of(nodes, peak, *more):
    text = hashsim("advise", "--nodes", nodes, "--peak", peak, *more).stdout
    return float(re.search(r"virtual nodes? +([\d.]+)%", text)[1]) / 100


def exact_chance(points, caps):
    """P(every Dirichlet share <= its cap), by inclusion and exclusion in rational numbers.

    A set of nodes is over its caps if each has fewer than its points among the T - 1 other points
    that fall in a stretch as long as its cap. A term is that of a multinomial distribution.
    """
    others = sum(points) - 1
    terms = {(0, Fraction(0)): Fraction(1)}
    for count, cap in zip(points, caps):
        for (used, length), weight in list(terms.items()):
            for j in range(count if length + cap < 1 else 0):
                key = (used + j, length + cap)
                terms[key] = terms.get(key, 0) - weight * cap**j / math.factorial(j)
    return float(sum(weight * math.perm(others, used) * (1 - length)**(others - used)
                     for (used, length), weight in terms.items()))


@pytest.mark.parametrize("weights, peak, confidence", [
    ([1] * 2, "1.2", 0.95), ([1] * 3, "1.3", 0.5), ([1] * 10, "1.8", 0.95), ([1] * 12, "1.5", 0.3),
    ([1] * 30, "3", 0.2), (WEIGHTED, "1.7", 0.9), ([1, 0.1, 0.26], "1.5", 0.6)])
def test_the_answer_is_the_fewest_by_the_exact_formula(weights, peak, confidence):
    arguments = (weighted_nodes(weights), peak, "--confidence", confidence)
    shares = [Fraction(str(w)) for w in weights]
    caps = [Fraction(peak) * share / sum(shares) for share in shares]
    answer = int(advise(*arguments)["points"])
    chances = [exact_chance([max(1, int(v * w + Fraction(1, 2))) for w in shares], caps)
               for v in range(1, answer + 1)]
    assert [chance >= confidence for chance in chances] == [False] * (answer - 1) + [True]
    assert chance_of(*arguments) == pytest.approx(chances[-1], abs=5.01e-4)


@pytest.mark.parametrize("nodes, peak, keys, zipf, trials", [
    (10, 1.25, 0, None, 3000), (200, 1.6, 0, None, 1000), (10, 1.3, 1500, None, 3000),
    (8, 1.5, 3000, 0.8, 3000)])
@pytest.mark.heavy
def test_real_rings_keep_the_promise(nodes, peak, keys, zipf, trials):
    more = ["--keys", keys, "--confidence", 0.8, *(["--zipf", zipf] if zipf else [])]
    points = advise(nodes, peak, *more)["points"]
    out = run(f"schemes: vnodes:points={points}\nnodes: {nodes}\nkeys: {keys}\ntrials: {trials}\n"
              + (f"popularity: {{zipf: {zipf}}}" if zipf else ""))
    measure = "requests" if zipf else "keys" if keys else "space"
    peaks = [float(row["peak"]) for row in where(read(out / "balance.csv"), measure=measure)]
    promised = chance_of(nodes, peak, *more)
    assert 0.8 <= promised < 0.84
    assert sum(p <= peak for p in peaks) / trials == pytest.approx(
        promised, abs=4 * math.sqrt(0.8 * 0.2 / trials))


@pytest.mark.heavy
@pytest.mark.parametrize("scheme, nodes, replicas, peak, confidence, most", [
    (None, 20, 3, 1.3, 0.99, 0.997), (None, 6, 3, 1.3, 0.8, 0.87), (None, 5, 3, 1.3, 0.95, 0.995),
    ("cassandra:tokens=4", 12, 3, 1.1, 0.99, 1), ("cassandra:tokens=8", 30, 1, 3, 0.95, 0.995)])
def test_a_confidence_holds_on_independent_rings(scheme, nodes, replicas, peak, confidence, most):
    row = advise(nodes, peak, "--replicas", replicas, "--confidence", confidence,
                 *(["--scheme", scheme] if scheme else []))
    spec = row["scheme"] if scheme else f"vnodes:points={row['points']}"
    promised, trials = float(row.get("peak_after", peak)), 400 if "allocate" in spec else 3000
    out = run(f"schemes: ['{spec}']\nnodes: {nodes}\nreplicas: {replicas}\nkeys: 0\n"
              f"trials: {trials}\nseed: 7")
    held = sum(float(row["peak"]) <= promised for row in read(out / "balance.csv")) / trials
    assert confidence - 3 * math.sqrt(confidence * (1 - confidence) / trials) <= held <= most


def test_twenty_five_rings_do_not_stand_for_a_99th_percentile():
    """Of 2,000 real rings, 328 points held on 93%, and 452 on 99.05%."""
    assert 440 <= int(advise(60, 1.1, "--replicas", 3, "--confidence", 0.99)["points"]) <= 470


def test_the_bytes_are_those_of_the_real_ring():
    row = advise(20, 1.2)
    real = table("bench", "--scheme", f"vnodes:points={row['points']}", "--nodes", 20)[0]
    assert list(row) == ["points", "peak", "confidence", "bytes"]
    assert int(row["bytes"]) == pytest.approx(int(real["bytes"]), rel=0.005)


def test_one_node_needs_one_point():
    assert advise(1, 1.01)["points"] == "1"


@pytest.mark.parametrize("arguments, words", [
    ([50, 1.1, "--keys", 500], ["too few", "bounded"]),
    ([100, 1.2, "--keys", "10k", "--zipf", 1.2], ["one key is too hot", "bounded:by=requests"]),
    ([10, 1.1, "--keys", "10k", "--zipf", 0.9], ["popular keys", "bounded:by=requests"]),
    ([1000, 1.0001], ["more than a ring holds"])])
def test_an_impossible_target_is_explained(arguments, words):
    nodes, peak, *more = arguments
    done = hashsim("advise", "--nodes", nodes, "--peak", peak, *more, "--format", "csv")
    assert done.stdout.splitlines()[1] == f",{peak},0.95,"
    assert all(word in done.stderr for word in ["No number of virtual nodes", *words])


def test_the_schemes_that_are_listed_meet_the_target():
    arguments = ("--nodes", weighted_nodes([1, 1, 2, 4]), "--keys", "20k")
    text = hashsim("advise", *arguments, "--peak", 1.05).stdout
    listed = [line.split()[0] for line in text.split("\nscheme ")[-1].splitlines()[1:]]
    assert "rendezvous" in listed and "jump" not in listed
    for row in table("balance", *arguments, *(f"--scheme={spec}" for spec in listed)):
        assert int(row["keys"]) <= 1.05 * 20000 * float(row["weight"]) / 8


@pytest.mark.parametrize("arguments, cause", [
    (["--nodes", 5], "--peak P is missing"), (["--nodes", 5, "--peak", 1], "above 1"),
    (["--peak", 2], "--nodes"), (["--nodes", 5, "--peak", 2, "--confidence", 95], "--confidence"),
    (["--nodes", "tokens.csv", "--peak", 2], "has tokens")])
def test_bad_input(arguments, cause):
    write("tokens.csv", "name,tokens\na,1\nb,2\n")
    assert cause in hashsim("advise", *arguments, status=2).stderr


def test_an_even_cluster_that_is_too_small_is_not_left_as_it_is():
    text = hashsim("advise", "--scheme", "jump", "--nodes", 4, "--capacity", "1TB",
                   "--demand", "6TB", "--peak", 1.2).stdout
    assert text.startswith("Add capacity") and "150%" in text
