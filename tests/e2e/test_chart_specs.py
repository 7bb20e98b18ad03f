"""Charts that users ask for, and what the default ones must get right.

Most tests read the exported script and its data, which costs no gnuplot."""
import json
import os
import random
import re
import shutil
import statistics
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from harness import contents, hashsim, only, read, run, where, write

SWEEP = """schemes: [vnodes: {points: [4, 16, 64]}]
nodes: [5, 10]
keys: 500
trials: 3
"""
TRAFFIC = """nodes: 4
keys: 300
trials: 2
traffic: {rate: 100, duration: 130s, warmup: 5s, cache: 100}
"""
TAIL = ["--y", "peak", "--x", "points", "--series", "nodes", "--name", "tail"]
HOSTILE = "`touch x` 'q' \"r\" @a $b \\n %s {/=9 c_d} <e>&amp; '; system('touch x') #"


def export(*flags, out="out"):
    hashsim("plot", out, "--image", "gp", *flags)


def words(name, out="out"):
    """The texts that a script draws."""
    found = re.findall(r"(?:set label|title) '((?:[^']|'')*)'", Path(out, f"{name}.gp").read_text())
    return [text.replace("''", "'") for text in found]


def blocks(name, out="out"):
    """The data of a script: each block's rows of numbers, by its heading."""
    found = {}
    for line in Path(out, f"{name}.dat").read_text().splitlines()[1:]:
        if line.startswith("# index"):
            rows = found.setdefault(line.partition(": ")[2], [])
        elif line:
            rows.append([float(number) for number in line.split("\t")[:4]])
    return found


def drawn(svg):
    return ["".join(node.itertext()).strip() for node in ElementTree.parse(svg).iter()
            if node.tag.endswith("}text")]


def mean(out="out", **wanted):
    return float(only(read(Path(out, "summary.csv")), **wanted)["mean"])


def test_an_experiments_chart_is_drawn_as_asked_and_leads_the_report():
    out = run(SWEEP + """charts:
      - {name: tail, x: points, y: peak, series: nodes, where: {measure: keys},
         title: Our peak, y_label: Busiest server, log: x, limit: 1.2}""", plots=True)
    assert {"Our peak", "Busiest server", "5 nodes", "10 nodes", "limit 1.2"} <= set(
        drawn(out / "tail.svg"))
    assert (out / "tail.png").read_bytes().startswith(b"\x89PNG")
    for page, image in [("report.html", "<img"), ("report.md", "![")]:
        assert "Our peak" in (out / page).read_text().split(image)[2][:20]


def test_plot_adds_one_chart_whose_data_are_the_summarys():
    before = contents(run(SWEEP), "*")
    export(*TAIL, "--log", "x", "--limit", "1.2", "--where", "measure=space")
    after = contents("out", "*")
    assert before.items() <= after.items() and after.keys() - before == {"tail.gp", "tail.dat"}
    for nodes in (5, 10):
        assert [row[:2] for row in blocks("tail")[f"{nodes} nodes"]] == [
            [points, mean(nodes=nodes, points=points, measure="space", metric="peak")]
            for points in (4, 16, 64)]
    script = after["tail.gp"].decode()
    assert "logscale x" in script and "logscale y" not in script and "1.2 with lines" in script
    assert len(script.splitlines()) < 60


def test_the_script_draws_by_itself_and_users_text_stays_text():
    run(json.dumps({"schemes": [{"vnodes": {"as": HOSTILE[:29]}}, "jump"], "keys": 50, "trials": 1,
                    "nodes": {"names": ["END", "a\nEND", "'`b`"]}}))
    export("--y", "load", "--name", "a b", "--title", HOSTILE, "--y-label", "x\\")
    os.mkdir("elsewhere")
    for name in ("a b.gp", "a b.dat"):
        shutil.copy(Path("out", name), "elsewhere")
    done = subprocess.run(["gnuplot", "a b.gp"], cwd="elsewhere", capture_output=True, check=True)
    assert done.stderr == b""
    assert sorted(os.listdir("elsewhere")) == ["a b.dat", "a b.gp", "a b.svg"]
    assert {HOSTILE, HOSTILE[:29], "x\\", "a END", "'`b`"} <= set(drawn("elsewhere/a b.svg"))

    shutil.copy("elsewhere/a b.svg", "out")
    hashsim("plot", "out", "--y", "load", "--name", "a b", "--image", "svg")
    assert HOSTILE not in drawn("out/a b.svg")


def test_any_mix_of_gnuplots_special_characters_stays_text():
    pick = random.Random(1).choices
    names = sorted({"".join(pick("'''\"`\\@#;$%{}a", k=1 + i % 6)) for i in range(60)})[:48]
    run(json.dumps({"schemes": "jump", "nodes": 2, "keys": 9, "trials": 1,
                    "plans": dict.fromkeys(names, [])}))
    hashsim("plot", "out", "--y", "peak", "--x", "plan", "--name", "bars", "--image", "svg")
    hashsim("plot", "out", "--y", "peak", "--x", "step", "--series", "plan", "--name", "lines",
            "--image", "svg")
    assert set(names) <= set(drawn("out/bars.svg")) & set(drawn("out/lines.svg"))


@pytest.mark.parametrize("chart, message", [
    ("{y: peek}", "did you mean 'peak'"),
    ("{y: hit_rate}", "accepted: cv, peak"),
    ("{y: moved}", "unknown metric 'moved'"),
    ("{y: peak, x: time}", "accepted: scheme, nodes, points, step, node, cv"),
    ("{y: peak, series: zone}", "accepted: scheme, nodes, points"),
    ("{y: peak, where: {colour: red}}", "unknown column in 'where'"),
    ("{y: peak, where: {nodes: 7}}", "there are: 5, 10"),
    ("{y: peak, where: {step: 1}}", "no row has '1' as its step"),
    ("{y: peak, where: {measure: requests}}", "accepted: space, keys"),
    ("{y: peak, x: points, series: scheme}", "differ in 'nodes'"),
    ("{y: peak, x: nodes, series: nodes}", "only one of"),
    ("{y: peak, log: z}", "accepted: x, y, xy"),
    ("{y: peak, limit: high}", "a number"),
    ("{y: peak, limit: 0, log: y}", "no place for the limit 0"),
    ("{y: peak, tilte: a}", "did you mean 'title'"),
    ("{y: [peak]}", "plain value"),
    ("{x: nodes}", "needs the metric"),
    ("{y: peak}, {y: cv, name: Peak}", "two charts"),
    *[(f"{{y: peak, name: '{name}'}}", "plain file name")
      for name in ("../a", "/tmp/a", "a/b", "..", ".hashsim", "|a", "<a", "")],
])
def test_a_bad_spec_is_refused_before_any_work(chart, message):
    file = write("e.yaml", f"{SWEEP}charts: [{chart}]")
    stderr = hashsim("run", file, "--out", "out", status=2).stderr
    assert message in stderr and "e.yaml:5" in stderr and not Path("out").exists()


def test_plot_refuses_the_same_and_changes_nothing():
    before = contents(run(SWEEP, "--set", "seed=[1, 2]"), "*")
    for flags, message in [(TAIL, "--where seed="), (["--y", "nope"], "accepted: cv"),
                           (["--title", "a"], "--y peak"),
                           (["--y=cv", "--where=a"], "COLUMN=VALUE"),
                           (["--y", "cv", "--name", "../a"], "plain file name")]:
        assert message in hashsim("plot", "out", *flags, status=2).stderr
    assert contents("out", "*") == before
    export(*TAIL, "--panels", "seed")
    assert len(blocks("tail")) == 4


def test_a_chart_that_only_the_results_rule_out_costs_no_other():
    file = write("e.yaml", SWEEP + "events: [join: 1]\ncharts: [{y: moved, where: {event: x}}]")
    hashsim("run", file, "--out", "out", "--no-plots")
    assert "there are: join 1" in hashsim("plot", "out", "--image", "gp").stderr
    assert Path("out/moved-keys.gp").exists()


def test_the_measure_defaults_as_for_limits():
    for settings, measure in [("keys: 0", "space"), ("keys: 99", "keys"),
                              ("keys: 99\npopularity: {zipf: 1}", "requests")]:
        run(f"schemes: [ring, vnodes]\nnodes: 4\ntrials: 1\n{settings}")
        export("--y", "peak")
        assert {row[1] for row in blocks("peak")[""]} == {
            mean(scheme=scheme, measure=measure, metric="peak") for scheme in ("ring", "vnodes")}


def test_a_scheme_that_lacks_the_figure_is_not_dropped_silently():
    run("schemes: [ring, vnodes, bounded]\nnodes: 4\nkeys: 99\ntrials: 1")
    export("--y", "peak", "--where", "measure=space")
    assert any("1 of the run's cases lack" in text for text in words("peak"))


def test_steps_get_panels_or_else_the_worst_one_counts():
    run(SWEEP + "events: [join: 1, fail: first]")
    export(*TAIL)
    assert {"at the start", "step 1: join 1", "step 2: fail first"} <= set(words("tail"))
    export(*TAIL, "--where", "step=worst")
    assert blocks("tail")["5 nodes"][0][1] == max(
        mean(nodes=5, points=4, step=step, measure="keys", metric="peak") for step in range(3))


def test_a_scheme_keeps_its_name_and_its_colour():
    run("schemes: ['vnodes:points=9,hash=md5', 'vnodes:points=99,hash=md5', "
        "'vnodes:points=200,hash=md5,as=Today']\nnodes: 4\nkeys: 0\nevents: [join: 1]")
    export()
    names = {"vnodes (9 virtual nodes, hash md5)", "vnodes (99 virtual nodes, hash md5)", "Today"}
    assert names <= set(words("peak-space")) and names <= set(words("peak-space-by-step"))
    of_lines = re.findall(r"'#(\w+)'.* title '(.*)'", Path("out/peak-space-by-step.gp").read_text())
    of_bars = re.findall(r"0x(\w+)\t# (.*)", Path("out/peak-space.dat").read_text())
    assert set(of_lines) == set(of_bars) and len(dict(of_bars)) == 3


def test_equal_lines_all_show():
    run("schemes: [vnodes, 'vnodes:search=binary']\nnodes: [3, 4, 5]\nkeys: 0")
    export("--y", "peak")
    lower, upper = re.findall(r"using 1:2 .* linewidth ([\d.]+)", Path("out/peak.gp").read_text())
    assert float(lower) >= float(upper) + 2


def test_many_lines_get_a_panel_each_and_one_bar_gets_company():
    run("schemes: [vnodes: {label: [" + ",".join(f"'{{name}}{c}{{i}}'" for c in "abcdefghi")
        + "]}]\nnodes: [3, 4, 5]\nkeys: 0\ntrials: 1")
    export("--y", "peak")
    assert Path("out/peak.gp").read_text().count("set margins") == 9
    run("schemes: vnodes\nnodes: 4\nkeys: 0\nevents: [join: 1]")
    export()
    assert {"vnodes", "ideal", "1 trial in 20 is above"} <= set(words("moved-space"))


def test_a_timeline_is_the_mean_of_the_trials_and_its_events_stay_on_the_axis():
    out = run(TRAFFIC + "schemes: [modulo, vnodes]\n"
              "events: [{at: 5s, flap: node-1, times: 30, down: 2s, up: 2s}]")
    export()
    windows = where(read(out / "timeline.csv"), scheme="modulo")
    origin = [[int(row["misses"]) + int(row["failed"]) for row in where(windows, trial=trial)]
              for trial in (0, 1)]
    assert [row[1:] for row in blocks("origin-timeline")["modulo"]] == [
        [statistics.mean(both), min(both), max(both)] for both in zip(*origin)]
    script = (out / "origin-timeline.gp").read_text()
    assert len(re.findall(r"set arrow from first \S+ graph 1.000", script)) == 60
    assert "flap (60 steps)" in words("origin-timeline")


def test_limits_are_lines_and_only_the_answer_gives_a_verdict():
    out = run("schemes: [vnodes: {points: [1, 3, 2000, 4000]}]\nnodes: 8\nkeys: 0\ntrials: 20\n"
              "limits: {peak: 1.15}")
    assert [row["passed"] for row in read(out / "verdicts.csv")] == ["no", "no", "yes", "yes"]
    export()
    assert "1.15 with lines" in (out / "peak-space.gp").read_text()
    assert words("peak-space")[0] == "Peak load by virtual nodes"
    assert any(text.startswith("✓ 2,000 virtual nodes") for text in words("answer"))
    assert not any("limit" in text for text in words("cv-space"))


def test_each_loss_is_ranked_and_the_worst_is_pictured():
    out = run("schemes: vnodes:points=3\nnodes: {names: [a, b, c, d, e]}\nkeys: 0\n"
              "events: [fail: each]")
    export()
    peaks = {row["event"]: float(row["mean"])
             for row in where(read(out / "summary.csv"), metric="peak") if row["step"] != "0"}
    ranked = sorted(peaks, key=lambda event: -peaks[event])
    assert [text for text in words("peak-space-by-step") if text in peaks] == ranked
    assert words("takeover-space")[1].endswith(ranked[0])


def test_the_ring_and_ownership_show_who_gets_what():
    out = run("schemes: vnodes\nnodes: 4\nkeys: 0\ntrials: 1\nevents: [leave: node-1, join: 2]")
    export()
    flows = sorted((float(row["space"]) for row in where(read(out / "flows.csv"), step=1)),
                   reverse=True)
    assert [row[1] for row in blocks("ring-arcs")["goes to; vnodes"]] == pytest.approx(flows)
    for when, step in [("before", 0), ("after", 2)]:
        assert [row[1] for row in blocks("ownership-space")[f"{when}; vnodes"]] == pytest.approx(
            [float(row["space"]) for row in where(read(out / "loads.csv"), step=step)])


def test_a_character_that_no_font_has_covers_nothing():
    """It is drawn as the replacement character, and the SVG keeps it."""
    images = []
    for name in ("a\U000F0001", "a\uFFFD"):
        run("schemes: jump\nnodes: 2\nkeys: 9\ntrials: 1")
        hashsim("plot", "out", "--y", "peak", "--title", name)
        assert name in drawn("out/peak.svg")
        images.append(Path("out/peak.png").read_bytes())
    assert images[0] == images[1]


def test_plans_rank_the_same_losses_though_their_steps_differ():
    run("schemes: ring\nnodes: {names: [a, b, c]}\nkeys: 0\n"
        "plans: {now: [fail: each], grown: [join: 1, fail: each]}")
    export()
    assert words("peak-space-by-step").count("fail a") == 1
    for plan in ("now", "grown"):
        assert mean(plan=plan, event="fail a", metric="peak") in [
            row[1] for row in blocks("peak-space-by-step")[plan]]


def test_what_an_outage_leaves_unserved_is_drawn_at_its_worst():
    run("schemes: [ring, vnodes]\nnodes: 4\nkeys: 99\non_failure: hold\n"
        "events: [fail: first, recover: all]")
    export()
    assert {row[1] for row in blocks("unserved-keys")[""]} == {
        mean(scheme=scheme, step=1, measure="keys", metric="unserved")
        for scheme in ("ring", "vnodes")}


def test_each_of_many_schemes_keeps_a_colour_of_its_own():
    schemes = [f"'vnodes:points={n},as=S{n}'" for n in range(1, 12)]
    run(f"schemes: [{', '.join(schemes)}]\nnodes: 4\nkeys: 0\nevents: [join: 1, join: 1]")
    export()
    colours = [dict(re.findall(r"0x(\w+)\t# (S.*)", Path("out", f"{name}.dat").read_text()))
               for name in ["peak-space", "peak-space-worst", "moved_total-space"]]
    assert len(colours[0]) == 11 and colours[0] == colours[1] == colours[2]


def test_a_yardstick_names_the_line_that_it_does_not_bind():
    run("schemes: [jump, 'bounded:by=requests']\nnodes: 20\nkeys: 200\n"
        "popularity: {zipf: [0.5, 1, 1.5]}")
    export()
    assert any("does not apply to bounded (by requests)." in text
               for text in words("peak-requests"))


def test_a_charts_limit_is_read_in_its_metrics_unit():
    run(TRAFFIC + "schemes: [ring, vnodes]\nevents: [{at: 20s, join: 1}]")
    for metric, limit, legend, value in [("origin", "70/s", "limit 70/s", "70"),
                                         ("recovery_seconds", "2m", "limit 2 min", "120")]:
        export("--y", metric, "--limit", limit)
        assert legend in words(metric)
        assert f"from first {value}, graph 0" in Path("out", f"{metric}.gp").read_text()


def test_bars_of_schemes_keep_their_colours_when_they_have_series():
    run("schemes: [ring, vnodes]\nnodes: [4, 8]\nkeys: 0")
    export("--y", "peak", "--where", "nodes=4", "--name", "plain")
    export("--y", "peak", "--x", "scheme", "--series", "nodes", "--name", "both")
    plain, both = ({name: colour for colour, name in re.findall(r"0x(\w+)\t# (.*)", text)}
                   for text in (Path(f"out/{name}.dat").read_text() for name in ["plain", "both"]))
    assert all(both[f"{scheme}, 4 nodes"] == plain[scheme] for scheme in ["ring", "vnodes"])
    assert len(set(both.values())) == 4


def test_a_bar_says_that_a_scheme_never_recovers():
    run("schemes: [modulo, jump]\nnodes: 30\nkeys: 20000\n"
        "traffic: {rate: 5000, duration: 14s, warmup: 40s, cache: 20000}\n"
        "events: [{at: 4s, join: 1}]")
    assert only(read("out/summary.csv"), scheme="modulo", metric="recovery_seconds")["mean"] == ""
    export()
    assert "not within the run" in words("recovery_seconds-traffic")


def test_a_chart_can_be_of_the_bytes():
    run("schemes: jump\nnodes: 3\nkeys: 100\nsizes: 1KB\ntrials: 1\ndraw: report\n"
        "charts: [{name: own, y: peak, where: {measure: bytes}}]")
    hashsim("plot", "out", "--image", "gp")
    assert any("bytes" in text for text in words("own"))
