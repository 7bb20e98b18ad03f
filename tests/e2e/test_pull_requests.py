"""What scripts and pull requests use: Markdown, --summary, and the limits of balance and diff."""
import re
from pathlib import Path

import pytest

from answers import shows
from harness import hashsim, only, read, table, write

WEIGHTS = [1, 1, 1, 2, 2, 2, 4, 1]


def upstream(name, weights):
    servers = "".join(f"server 10.0.0.{11 + i}:8080 weight={w};\n" for i, w in enumerate(weights))
    return write(name, f"upstream cache {{\nhash $request_uri consistent;\n{servers}}}\n")


def pull_request():
    return ["diff", "--nodes", upstream("old.conf", WEIGHTS),
            "--to", upstream("new.conf", WEIGHTS + [1]), "--keys", 100000]


def markdown_rows(text):
    """The rows of the last table."""
    header, rule, *rows = [re.split(r"(?<!\\)\|", line)[1:-1]
                           for line in re.findall(r"(?:^\|.*\n)+", text, re.M)[-1].splitlines()]
    assert all(re.fullmatch(" ---:? ", cell) for cell in rule) and len(rule) == len(header)
    return [dict(zip(map(str.strip, header), map(str.strip, row), strict=True)) for row in rows]


def peak_of(nodes, *more):
    """The peak, worked out from each node's count of keys."""
    rows = table("balance", "--nodes", nodes, "--keys", 100000, *more)
    weight = sum(float(row["weight"]) for row in rows)
    return max(int(row["keys"]) / 100000 / (float(row["weight"]) / weight) for row in rows)


def test_diff_gives_the_peak_of_each_side():
    row = only(table(*pull_request()), measure="keys")
    assert list(row)[:7] == ["scheme", "measure", "moved", "ideal", "between_survivors",
                             "peak_before", "peak_after"]
    assert float(row["peak_before"]) == pytest.approx(peak_of("old.conf"))
    assert float(row["peak_after"]) == pytest.approx(peak_of("new.conf"))


def test_the_comment_has_before_after_the_change_and_the_limit_that_failed():
    done = hashsim(*pull_request(), "--max-moved", "5%", "--max-peak", 1.3, "--format", "markdown",
                   "--out", "pr", "--no-plots", status=3)
    moved = float(only(table(*pull_request()), measure="keys")["moved"])
    assert done.stdout.startswith("### Key placement: a limit failed\n")
    assert shows(done.stdout.splitlines()[2], moved) and "\n| ✗ | nginx |" in done.stdout
    assert "- 1 server was added: 10.0.0.19:8080.\n" in done.stdout
    assert shows(done.stderr, moved) and "--max-moved 5%" in done.stderr
    assert "--max-peak" not in done.stderr
    row = only(markdown_rows(done.stdout), measure="keys")
    assert shows(row["moved"], moved) and shows(row["peak_before"], peak_of("old.conf"))
    assert shows(row["peak_after"], peak_of("new.conf"))
    assert [(row["limit"], row["threshold"], row["passed"]) for row in read("pr/verdicts.csv")] == [
        ("moved", "0.05", "no"), ("peak", "1.3", "yes")]


def test_the_plain_table_has_the_verdict_too():
    for limit, status, mark in (("5%", 3, "fail"), ("15%", 0, "pass")):
        done = hashsim(*pull_request(), "--max-moved", limit, status=status, env={"LC_ALL": "C"})
        assert f"\n{mark}  nginx " in done.stdout


def test_max_peak_of_diff_bounds_the_peak_after_the_change():
    command = pull_request()
    between = (peak_of("old.conf") + peak_of("new.conf")) / 2
    hashsim(*command, "--max-peak", between, status=3)
    hashsim("diff", "--nodes", "new.conf", "--to", "old.conf", "--keys", 100000,
            "--max-peak", between)


def test_max_peak_of_balance_counts_requests_if_they_are_skewed():
    command = ["balance", "--scheme", "modulo", "--nodes", 10, "--max-peak"]
    hashsim(*command, 1, "--keys", 0)
    hashsim(*command, 1.2, "--keys", 10000)
    skewed = hashsim(*command, 1.2, "--keys", 10000, "--zipf", 1.2, status=3)
    assert "of the requests" in skewed.stderr
    assert "--max-peak" in hashsim(*command, 0.9, status=2).stderr


def test_a_figure_just_over_its_limit_is_not_rounded_onto_it():
    upstream("old.conf", WEIGHTS)
    limit = round(peak_of("old.conf") - 0.00006, 4)
    message = hashsim("balance", "--nodes", "old.conf", "--keys", 100000, "--max-peak", limit,
                      status=3).stderr
    assert float(re.search(r"peak load ([\d.]+)", message)[1]) > limit


@pytest.mark.parametrize("after, more, sentence", [
    ("a,1,x\nb,1,x", [], "1 server was removed: c (weight 2)."),
    ("a,3,x\nb,0.5,x\nc,2,y", [],
     "2 servers have new weights: a (from 1 to 3), b (from 1 to 0.5)."),
    ("a,1,y\nb,1,x\nc,2,y", [], "1 server is in another zone: a (from x to y)."),
    ("b,1,x\na,1,x\nc,2,y", [], "The servers are listed in another order."),
    ("a,1,x\nb,1,x\nc,2,y", ["--to-scheme", "ring"], "The scheme changed from vnodes to ring."),
    ("a,1,x\nb,1,x\nc,2,y", [], "The servers and the scheme are the same.")])
def test_each_kind_of_change_is_named(after, more, sentence):
    before = write("before.csv", "name,weight,zone\na,1,x\nb,1,x\nc,2,y\n")
    comment = hashsim("diff", "--scheme", "vnodes", "--nodes", before, "--keys", 100, *more, "--to",
                      write("after.csv", f"name,weight,zone\n{after}\n"),
                      "--format=markdown").stdout
    assert re.findall("^- (.*)", comment.partition("What changed")[2], re.M) == [sentence]
    assert ("--capacity" in comment) == ("weights" in sentence)


def test_summary_has_a_row_for_each_scheme_and_measure():
    upstream("old.conf", WEIGHTS)
    rows = table("balance", "--summary", "--nodes", "old.conf", "--keys", 100000,
                 "--scheme", "nginx", "--scheme", "vnodes")
    assert list(rows[0]) == ["scheme", "measure", "cv", "peak", "low", "noise", "floor"]
    assert [(row["scheme"], row["measure"]) for row in rows] == [
        (scheme, measure) for scheme in ("nginx", "vnodes") for measure in ("space", "keys")]
    assert float(rows[1]["peak"]) == pytest.approx(peak_of("old.conf"))


@pytest.mark.parametrize("command", [
    ["schemes"], ["schemes", "vnodes"], ["check", "e.yaml"], ["init", "--list"], ["settings"],
    ["balance", "--summary", "--scheme", "jump", "--nodes", 3, "--keys", 99],
    ["diff", "--scheme", "jump", "--nodes", 3, "--to", 4, "--keys", 99]])
def test_markdown_has_the_rows_and_columns_of_csv(command):
    write("e.yaml", "schemes: jump\nnodes: 3")
    rows, expected = markdown_rows(hashsim(*command, "--format=markdown").stdout), table(*command)
    assert len(rows) == len(expected) and list(rows[0]) == list(expected[0])


def test_names_stay_text_in_markdown():
    text = hashsim("diff", "--scheme", "ring", "--nodes", "a|b,<i>c", "--to", "a|b,@all", "--flows",
                   "--keys", 99, "--format", "markdown").stdout
    assert not re.search(r"<|@|a\|b", text) and "a\\|b" in text
    text = hashsim("balance", "--scheme", "ring", "--nodes", "```,b", "--keys", 99,
                   "--format", "markdown").stdout
    assert r"\`\`\`" in text and "```" not in text
    assert not list(Path().iterdir())
