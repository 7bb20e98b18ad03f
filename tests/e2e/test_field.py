"""How the newer schemes behave through membership changes."""
import math

import pytest

from harness import hashsim, only, parse, read, run, table, where, write

KEYS = 200000


def movement(spec, events, nodes="12"):
    out = run(f'schemes: ["{spec}"]\nnodes: {nodes}\nkeys: {KEYS}\ntrials: 1\nevents: {events}')
    return where(read(out / "summary.csv"), measure="keys")


def replicas(spec, nodes, count):
    keys = "".join(f"k{i}\n" for i in range(300))
    done = hashsim("place", "--scheme", spec, "--nodes", nodes, "--replicas", count, stdin=keys)
    return [row["node"].split(";") for row in parse(done.stdout)]


@pytest.mark.parametrize("spec", ["rendezvous", "anchor", "memento", "jumpback", "flip",
                                  "flip:removal=swap", "power", "dx"])
def test_movement_agrees_with_theory(spec):
    rows = movement(spec, "[join: 9, {fail: random, count: 4}, {reweight: first, weight: 3},"
                          " recover: all, leave: middle]")
    assert len(where(rows, metric="moved")) == 5
    for row in where(rows, metric="moved"):
        theory = float(row["theory"])
        error = math.sqrt(theory * (1 - theory) / KEYS)
        assert float(row["mean"]) == pytest.approx(theory, abs=4 * error + 1e-12)


@pytest.mark.parametrize("spec, restored", [
    ("rendezvous", True), ("maglev", True), ("multiprobe", True), ("bounded:overflow=rehash", True),
    ("jumpback:removal=rehash", True), ("anchor", False), ("memento", False),
    ("dx", False), ("binomial:removal=rehash", True), ("power:removal=rehash", True)])
def test_nodes_return_in_another_order(spec, restored):
    rows = movement(spec, "[fail: node-2, fail: node-7, recover: node-2, recover: node-7]")
    displaced = float(only(rows, metric="displaced", step=4)["mean"])
    assert displaced == (0 if restored else pytest.approx(2 / 12, abs=4 * math.sqrt(0.14 / KEYS)))


@pytest.mark.parametrize("spec", ["anchor", "memento", "dx"])
def test_nodes_that_fail_and_return_together_get_their_own_keys(spec):
    rows = movement(spec, "[{fail: random, count: 5}, recover: all]")
    assert only(rows, metric="displaced", step=2)["mean"] == "0"


@pytest.mark.parametrize("spec", ["anchor:capacity=2", "memento", "dx:capacity=2"])
def test_all_nodes_can_be_replaced_at_once(spec):
    row = only(table("diff", "--scheme", spec, "--nodes", "a,b", "--to", "c,d", "--keys", 100))
    assert row["moved"] == "1"


def test_a_return_after_a_join_moves_nothing_between_survivors():
    rows = movement("jump:removal=rehash", "[leave: last, join: 1, join: node-11, join: 1]")
    assert [row["mean"] for row in where(rows, metric="between_survivors")] == 4 * ["0"]


@pytest.mark.parametrize("spec", ["rendezvous", "multiprobe"])
def test_replicas_are_the_heirs_in_order(spec):
    weights = {"a": 1, "b": 1, "c": 2, "d": 2, "e": 0.5}

    def nodes(names):
        return write("n.csv", "name,weight\n" + "".join(f"{n},{weights[n]}\n" for n in names))

    orders = replicas(spec, nodes("abcde"), 5)
    assert all(sorted(order) == list("abcde") for order in orders)
    for rest in ["bcde", "ace", "bd", "de"]:
        assert replicas(spec, nodes(rest), 1) == [
            [next(node for node in order if node in rest)] for order in orders]


@pytest.mark.parametrize("spec", ["power", "dx", "binomial", "binomial:removal=rehash",
                                  "binomial:removal=next", "power:removal=rehash"])
@pytest.mark.heavy
def test_counted_keys_agree_with_the_exact_shares(spec):
    out = run(f'schemes: ["{spec}"]\nnodes: [1, 3, 9, 17]\nkeys: 2M\ntrials: 1\n'
              "events: [join: 1, fail: first]")
    for row in read(out / "loads.csv"):
        expected = 2e6 * float(row["space"])
        assert int(row["keys"]) == pytest.approx(expected, abs=4.5 * math.sqrt(expected))


def test_the_top_bucket_of_binomial_is_light():
    """Five tries in a row miss with the chance (15/32)^5, and then the key goes lower."""
    rows = read(run("schemes: binomial\nnodes: 17\nkeys: 0") / "loads.csv")
    assert 17 * float(rows[-1]["space"]) == pytest.approx(1 - (15 / 32) ** 5)


def test_the_replicas_of_dx_are_the_heirs_in_order():
    orders = replicas("dx:capacity=16", "a,b,c,d,e", 5)
    nodes = write("n.csv", "name,state\na,down\nb,up\nc,down\nd,up\ne,up\n")
    assert replicas("dx:capacity=16", nodes, 3) == [
        [node for node in order if node in "bde"] for order in orders]


def test_both_searches_give_the_same_nodes():
    assert replicas("vnodes:search=binary", 7, 1) == replicas("vnodes", 7, 1)


@pytest.mark.parametrize("arguments, cause", [
    ("--scheme anchor:capacity=10 --nodes 10 --to 11", "capacity=10"),
    ("--scheme dx:capacity=10 --nodes 10 --to 11", "capacity=10"),
    ("--scheme dx:capacity=1e9 --nodes 10 --to 11", "lower capacity"),
    ("--scheme maglev:size=65536 --nodes 10 --to 11", "65537"),
    ("--scheme maglev:size=7 --nodes 7 --to 8", "8 nodes"),
])
def test_a_table_that_does_not_fit_is_refused(arguments, cause):
    assert cause in hashsim("diff", *arguments.split(), status=2).stderr
