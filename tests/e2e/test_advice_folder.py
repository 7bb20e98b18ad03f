"""advise --out: the result folder shows the same figures as the advice."""
import json
from pathlib import Path

import pytest

from harness import ROOT, hashsim, only, read, table, write

NAMES = ",".join(f"cache-{i}" for i in range(8))


def advise(*arguments):
    [advice] = table("advise", *arguments, "--out", "out", "--no-plots")
    return advice, read("out/verdicts.csv")


@pytest.mark.parametrize("peak", [1.15, 2.5])
def test_virtual_nodes_are_swept_up_to_the_advised_count(peak):
    advice, verdicts = advise("--scheme", "vnodes:hash=md5", "--nodes", NAMES, "--peak", peak)
    counts = [int(row["points"]) for row in verdicts]
    assert counts == sorted(set(counts)) and counts[0] >= 1 and counts[-1] == int(advice["points"])
    assert [row["passed"] for row in verdicts] == (len(counts) - 1) * ["no"] + ["yes"]
    assert float(verdicts[-1]["value"]) == pytest.approx(float(advice["peak_after"]))


def test_another_remedy_stands_beside_today():
    advice, verdicts = advise("--nodes", ROOT / "examples/old/nginx.conf", "--peak", 1.05)
    for plan, column in [("today", "peak_before"), ("advised", "peak_after")]:
        assert float(only(verdicts, plan=plan)["value"]) == pytest.approx(
            float(advice[column]))


def test_tuned_weights_are_not_taken_for_new_fair_shares():
    advice, verdicts = advise("--nodes", ROOT / "examples/nutcracker.yml", "--peak", 1.02)
    assert [row["passed"] for row in verdicts] == ["no", "yes"]
    assert float(verdicts[1]["value"]) == pytest.approx(float(advice["peak_after"]))
    assert "weight today" in Path("out/report.md").read_text()


def test_random_tokens_have_no_one_run():
    done = hashsim("advise", "--scheme", "cassandra:tokens=2", "--nodes", 4, "--peak", 1.2,
                   "--out", "out", "--no-plots")
    assert "the report shows today's cluster" in done.stderr
    assert [row["passed"] for row in read("out/verdicts.csv")] == ["no"]


@pytest.mark.parametrize("arguments", [
    ("advise", "--scheme", "vnodes", "--nodes", NAMES, "--peak", 1.05),
    ("advise", "--scheme", "nginx", "--nodes", NAMES, "--peak", 1.05, "--capacity", "4TB"),
    ("balance", "--scheme", "ring", "--nodes", NAMES, "--max-peak", 9),
    ("balance", "--scheme", "vnodes", "--nodes", NAMES, "--keys", "sizes.csv")])
def test_the_folder_says_what_the_terminal_says(arguments):
    write("sizes.csv", "key,size\nhuge,9000000\n" + "".join(f"k{i},10\n" for i in range(9000)))
    lines = hashsim(*arguments, "--out", "out", "--no-plots",
                    env={"LC_ALL": "C.UTF-8"}).stdout.splitlines()
    answer = json.loads(Path("out/answer.json").read_text())
    assert [answer["headline"], answer["scenario"]] == lines[:2]
    assert answer["notes"] == [line[2:] for line in lines if line.startswith("- ")][:3]
    assert (answer["columns"][0]["measure"] == "bytes") == ("sizes.csv" in arguments)


def test_random_rings_have_no_folder():
    done = hashsim("advise", "--nodes", 10, "--peak", 1.2, "--out", "out", status=2)
    assert "--out needs a --scheme" in done.stderr and done.stdout == ""
