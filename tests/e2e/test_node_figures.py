"""A figure for each node: its capacity, or the load that it was seen to have."""
import json

import pytest

from harness import ROOT, hashsim, parse, write


@pytest.mark.parametrize("cells, cause", [
    (["4TB", "3000/s"], "different units"), (["4", "4TB"], "different units"),
    (["4TB", ""], "must be a number"), (["4TB", "0"], "above 0"), (["1", "big"], "not 'big'")])
def test_capacities_that_do_not_fit(cells, cause):
    write("n.csv", "name,capacity\n" + "".join(f"n{i},{cell}\n" for i, cell in enumerate(cells)))
    said = hashsim("balance", "--scheme=jump", "--nodes=n.csv", status=2).stderr
    assert "n.csv:3: " in said and cause in said


def observed(*flags, status=0):
    done = hashsim("balance", "--scheme=jump", "--keys=0", "--format=csv", "--strict", *flags,
                   status=status)
    return done.stderr if status else {row["node"]: float(row["observed"])
                                       for row in parse(done.stdout)}


@pytest.mark.parametrize("text, unit", [
    ("a 1500\nb 3000\n", 1), ("b,3000\na,1500\n", 1), ("a: 1,500\nb: 3,000\n", 1),
    ("a\t1.5 KiB\nb\t3 KiB\n", 1.024), ("a=1500/s\nb=3k/s\n", 1), ("   3000 b\n   1500 a\n", 1),
    ('{"a": 1500, "b": "3 KB"}', None), ('{"a": "1.5KB", "b": "3 KB"}', 1),
    ("Knoten;Schlüssel\na;1.500\nb;3.000\nSumme;4.500\n", 1),
    ("NAME   ZONE   USED\na      x      1.5 KB\nb      y      3 KB\n", 1),
    ("| node | rps |\n|---|---|\n| a | 1500 |\n| b | 3000 |\n", 1),
    ('items{instance="a:9150"} 1500\nitems{instance="b:9150"} 3e+03\n', 1),
    (json.dumps({"data": {"result": [{"metric": {"instance": name}, "value": [1.7e9, value]}
                                     for name, value in [("a", "1500"), ("b", "3000")]]}}), 1)])
def test_forms_of_a_file_of_loads(text, unit):
    if unit:
        assert observed("--nodes=a,b", "--loads", write("l", text)) == pytest.approx(
            {"a": 1500 * unit, "b": 3000 * unit})
    else:
        assert "different units" in observed("--nodes=a,b", "--loads", write("l", text), status=2)


def test_loads_are_matched_by_name_or_address():
    write("h", "backend b\n balance source\n server a 10.0.0.1:80\n server b 10.0.0.2:80\n")
    assert observed("--nodes=h", "--loads", write("l", "10.0.0.2 7\na 0\n")) == {"a": 0, "b": 7}
    assert observed("--loads=l") == {"10.0.0.2": 7, "a": 0}
    assert "'c' is an unknown" in observed("--nodes=h", "--loads", write("l", "a 1\nc 2\n"),
                                           status=2)
    assert "no figure for the node 'b'" in observed("--nodes=h", "--loads", write("l", "a 1\n"),
                                                    status=2)


@pytest.mark.parametrize("name, loads", [
    ("redis-key-counts.txt", [900000, 150000, 150000]),
    ("status-token-counts.txt", [n * 2**30 for n in (470, 469, 31, 29)])])
def test_pastes_carry_their_loads(name, loads):
    found = observed("--nodes", ROOT / "tests/cases/systems" / name)
    assert list(found.values()) == pytest.approx(loads)
