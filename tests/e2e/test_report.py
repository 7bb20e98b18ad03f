"""The reports, and the files behind the pictures."""
import base64
import collections
import json
import os
import re
import shlex
import struct
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

from answers import answer, svg_texts
from harness import contents, hashsim, parse, read, run, table, where, write

JOIN = "title: Why?\nschemes: [modulo, vnodes]\nnodes: 10\nkeys: 20000\nevents: [join: 1]\n"
ODD = "`touch x` \"q\" 'r' <b>&amp; _a_ ^b @c *d* [e](f) | \\ $g$"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], collections.defaultdict(list)
        self.feed(Path(path).read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if data.strip():
            self.texts[self.tags[-1][0]].append(data)

    def values(self, tag, attribute):
        return [attributes[attribute] for name, attributes in self.tags if name == tag]


def test_a_report_has_the_answer_a_few_charts_and_the_method():
    run(JOIN + "charts: [{name: mine, y: low}]", plots=True)
    page, markdown = Page("out/report.html"), Path("out/report.md").read_text()
    assert page.texts["h1"] == ["Why?"] and page.texts["h2"] == ["More charts", "Method"]
    assert re.findall("^## (.*)", markdown, re.M) == page.texts["h2"]
    assert page.texts["p"][:2] == [answer("out")["headline"], answer("out")["scenario"]]

    shown = re.findall(r"\]\((.*)\.png\)", markdown)
    assert shown == ["answer", "mine", "loads-keys"]
    assert [base64.b64decode(source.split(",")[1]) for source in page.values("img", "src")] == [
        Path("out", f"{name}.svg").read_bytes() for name in shown]
    assert {"ring-arcs.png", "flows-keys.png", "cv-keys.png"} <= set(contents("out", "*.png"))
    assert all(Path("out", link).exists() for link in page.values("a", "href"))
    assert not {"script", "link"} & {tag for tag, _ in page.tags}
    fewer = run(JOIN + "charts: [{name: mine, y: low}]\ndraw: report", out="fewer", plots=True)
    assert set(contents(fewer, "*.png")) == {f"{name}.png" for name in shown}

    assert hashsim("--version").stdout.strip() in markdown
    first = contents("out")
    os.chdir("out")
    hashsim(*shlex.split(page.texts["pre"][0])[1:], "--no-plots")
    assert contents("again") == first


def test_a_chart_of_the_users_may_be_called_answer():
    out = run(JOIN + "charts: [{name: answer, y: low, title: Mine}]", plots=True)
    assert "Mine" in svg_texts(out / "answer.svg")


def test_the_loads_of_many_nodes_are_a_sorted_curve():
    out = run("schemes: [ring, jump]\nnodes: 60\nkeys: 0\ntrials: 1")
    hashsim("plot", out, "--image", "gp")
    curve = Path(out, "loads-space.dat").read_text().split("\n\n\n")[0].splitlines()[2:]
    assert [float(line.split()[1]) for line in curve] == pytest.approx(sorted(
        (60 * float(row["space"]) for row in where(read(out / "loads.csv"), scheme="ring")),
        reverse=True))


def test_lines_that_coincide_are_one_with_a_joint_name():
    out = run("schemes: [jump, rendezvous, modulo]\nnodes: [4, 8, 16]\nkeys: 0\n"
              "events: [join: 1]\ndraw: report", plots=True)
    assert {"jump, rendezvous", "modulo"} <= set(svg_texts(out / "answer.svg"))


def test_the_chart_has_the_judged_values_and_whole_names():
    plans = {f"{word}-the-old-hosts-first-and-only-then-add-the-new-ones-in-us-east-1": [
        {"join": count}] for word, count in (("remove", 1), ("replace", 3))}
    out = run(json.dumps({"schemes": "ring", "nodes": 6, "keys": 0, "plans": plans,
                          "limits": {"moved": "45%"}, "draw": "report"}), plots=True)
    drawn = "".join(svg_texts(out / "answer.svg"))
    assert "…" not in drawn and all(name in drawn for name in plans)
    assert all(f"{float(row['value']):.1%}" in drawn for row in read(out / "verdicts.csv"))


def test_users_text_stays_text():
    title, names = f"- {ODD}\n# </h1>", ["=1+1", "@a\nb", ODD[:20]]
    out = run(json.dumps({"title": title, "schemes": "vnodes:points=4", "keys": 99, "trials": 1,
                          "nodes": {"names": names}, "events": [{"fail": names[1]}]}), plots=True)
    page = Page(out / "report.html")
    assert page.texts["h1"] == [title] and f"{names[1]} fails" in page.texts["p"][1]
    assert answer(out)["question"] == title
    heading = (out / "report.md").read_text().splitlines()[0][2:]
    assert not re.search(r"[`*_\[\]<>|^@$]", re.sub(r"\\.|<br>", "", heading))
    plain = re.sub(r"\\(.)", r"\1", heading).replace("<br>", "\n")
    assert re.sub(r"&#(\d+);", lambda m: chr(int(m[1])), plain).replace("&lt;", "<").replace(
        "&amp;", "&") == title
    for chart in ("ring-arcs", "flows-keys"):
        shown = set(map(str.strip, ElementTree.parse(out / f"{chart}.svg").getroot().itertext()))
        assert {name.replace("\n", " ").strip() for name in names} <= shown
    assert {row["from"] for row in read(out / "flows.csv")} == {"'@a\nb"}
    assert "'=1+1" in {row["node"] for row in read(out / "arcs.csv")}
    assert sorted(os.listdir()) == ["e.yaml", "out"]


def test_several_experiments_get_an_index_that_replaces_no_foreign_file():
    files = [write(f"{name}.yaml", JOIN) for name in ("a b#", "c")]
    assert " results/index.html\n" in hashsim("run", *files, "--set", "draw=report").stdout
    page = Page("results/index.html")
    assert page.values("a", "href") == ["a%20b%23/report.html", "c/report.html"]
    assert page.values("img", "src") == ["a%20b%23/answer.svg", "c/answer.svg"]
    assert page.texts["p"] == [answer("results/c")["headline"]] * 2
    write("mine/index.html", "mine")
    assert "no index page" in hashsim("run", *files, "--no-plots", "--out", "mine").stderr
    assert Path("mine/index.html").read_text() == "mine"


@pytest.mark.parametrize("command, text", [
    (["balance", "--scheme", "vnodes:points=2", "--nodes", "it's,b c"], "the luck of the ring"),
    (["diff", "--scheme", "jump", "--nodes", "3", "--to", "4"], "1 server was added")])
def test_balance_and_diff_leave_a_report_too(command, text):
    command = [*command, "--keys", "1000"]
    assert hashsim(*command, "--out", "out").stdout == hashsim(*command).stdout
    assert text in Path("out/report.html").read_text()
    assert shlex.split(Page("out/report.html").texts["pre"][-1], comments=True) == [
        "hashsim", *command, "--out", "out"]
    before = contents("out", "*")
    hashsim("plot", "out")
    assert contents("out", "*") == before


def test_a_command_with_control_characters_gets_its_report():
    hashsim("balance", "--scheme=jump", "--nodes=a\rb,c\nd", "--keys=0", "--out=out", "--no-plots")
    assert b"a\rb,c\nd" in Path("out/report.html").read_bytes()


def test_plot_takes_a_size_and_image_types():
    out = run("schemes: jump\nnodes: 3\nkeys: 100")
    hashsim("plot", out, "--image", "pdf")
    assert (out / "cv-keys.pdf").read_bytes().startswith(b"%PDF") and not contents(out, "*.png")
    assert ".png" not in (out / "report.md").read_text()
    hashsim("plot", out, "--image", "png", "--image", "svg", "--size", "801x603")
    assert {struct.unpack(">II", png[16:24]) for png in contents(out, "*.png").values()} == {
        (801, 603)}
    assert ElementTree.parse(out / "cv-keys.svg").getroot().get("width") == "801"
    assert (out / "cv-keys.pdf").exists()
    for flag, value in [("--size", "800"), ("--size", "9x9"), ("--size", "x"), ("--image", "gif")]:
        assert flag[2:] in hashsim("plot", out, flag, value, status=2).stderr


def owners(scheme, nodes, *more):
    placed = hashsim("place", "--scheme", scheme, "--nodes", nodes, "--keys", 3000, *more)
    return [row["node"].split(";") for row in parse(placed.stdout)]


@pytest.mark.parametrize("scheme, more", [
    ("modulo", []), ("vnodes", []), ("bounded:epsilon=0.01", []), ("vnodes", ["--replicas", 2])])
def test_flows_are_those_of_the_keys(scheme, more):
    expected = collections.Counter()
    for old, new in zip(owners(scheme, "a,b,c,d", *more), owners(scheme, "a,c,d,e,f", *more)):
        expected.update(zip([n for n in old if n not in new], [n for n in new if n not in old]))
    rows = table("diff", "--flows", "--scheme", scheme, "--nodes", "a,b,c,d", "--to", "a,c,d,e,f",
                 "--keys", 3000, *more)
    assert {(row["from"], row["to"]): int(row["keys"]) for row in rows} == expected


@pytest.mark.threads
def test_flows_add_up_to_the_movement():
    out = run('schemes: [vnodes, "bounded:by=requests", modulo]\nnodes: 6\nkeys: 250000\n'
              "trials: 1\npopularity: {zipf: 1}\nevents: [join: 2, fail: first]", "--threads", 8)
    for row in read(out / "movement.csv"):
        flows = where(read(out / "flows.csv"), scheme=row["scheme"], step=row["step"])
        whole = 250000 if row["measure"] == "keys" else 1
        assert sum(float(flow[row["measure"]]) for flow in flows) / whole == pytest.approx(
            float(row["moved"]))


def test_a_run_leaves_out_flows_that_are_too_many_but_diff_does_not():
    out = run("schemes: modulo\nnodes: 300\nkeys: 200000\ntrials: 1\nevents: [join: 1]")
    assert read(out / "flows.csv") == []
    assert len(table("diff", "--flows", "--scheme", "modulo", "--nodes", 300, "--to", 301,
                     "--keys", 200000)) > 50000


def test_arcs_tile_the_ring_and_show_what_moved():
    out = run("schemes: vnodes:points=9\nnodes: 5\nkeys: 0\ntrials: 1\nevents: [leave: last]")
    arcs = where(read(out / "arcs.csv"), step=1)
    assert ["0"] + [arc["end"] for arc in arcs] == [arc["start"] for arc in arcs] + ["1"]
    for step, column in ((0, "previous"), (1, "node")):
        for load in where(read(out / "loads.csv"), step=step):
            assert sum(float(arc["end"]) - float(arc["start"]) for arc in arcs
                       if arc[column] == load["node"]) == pytest.approx(float(load["space"]))
