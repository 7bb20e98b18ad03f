"""An answer's fields against the CSV rows, who is chosen, and one headline of each kind."""
import json
import math
import random
import statistics

import pytest

from answers import answer, assert_is_well_formed, by_trial, figures, names, shows, svg_texts
from drawn_experiments import SEEDS, draw, play
from harness import SHIPPED, hashsim, only, read, run, where, write

NAMED = "nodes: {names: [a, b, c, d, e, f]}\nkeys: 0\n"
JOIN = "schemes: [modulo, vnodes]\nnodes: 10\nkeys: 20000\nevents: [join: 1]\n"
TRAFFIC = "traffic: {rate: 1000, duration: 8s, warmup: 15s, cache: 400, writes: 0.1}\n"


@pytest.mark.parametrize("experiment, headline", [
    ("schemes: [vnodes: {points: [10, 50, 400]}]\n" + NAMED + "limits: {peak: 1.2}",
     "Choose {best}, the fewest that pass: the busiest node has {peak:.2f}× its share, within the "
     "limit of 1.2×."),
    ("schemes: [vnodes: {points: [5, 50, 900]}]\nnodes: [2, 30]\nkeys: 0\ntrials: 60\n"
     "limits: {peak: 1.3}",
     "To keep peak load within 1.3×, use 50 virtual nodes with 2 nodes, and 900 virtual nodes with "
     "30 nodes."),
    ("schemes: [ring, vnodes]\n" + NAMED + "limits: {peak: 1.001}",
     "No scheme meets the limit; vnodes comes closest: the busiest node has {peak:.2f}× its share, "
     "over the limit of 1.001×."),
    ("schemes: jump\n" + NAMED + "events: [fail: each]\nlimits: {peak_vs_start: 1.25}",
     "Yes: after the worst single loss, the busiest node has 1.20× its original share, within the "
     "limit of 1.25×."),
    ("schemes: jump\nnodes: 10\nkeys: 2000\npopularity: {zipf: [0, 0.2, 2]}\nlimits: {peak: 2}",
     "Only in 2 of 3 cases: with Zipf 2, the busiest node has {last_peak:.2f}× its share, over the "
     "limit of 2×."),
    ("schemes: [modulo, jump]\nnodes: 10\nkeys: 0\nevents: [join: 1]",
     "jump moves the least: 9.09% of the hash space, against 90.9% for modulo."),
    ("schemes: jump\nnodes: 3\nkeys: 0\nplans: {one: [join: 1], both: [join: 1, join: 1]}",
     "one moves the least: 25.0% of the hash space, against 45.0% for both."),
    ("schemes: [ring, modulo]\n" + NAMED + "events: [leave: c]",
     "A trade-off: ring wins on hash space moved ({moved:.1%} against {last_moved:.1%}), and modulo"
     " on peak over original share (1.20× against {peak_vs_start:.2f}×)."),
    ("schemes: [vnodes: {points: [100, 1, 10]}]\nnodes: 8\nkeys: 0\ntrials: 30",
     "Going from 1 to 100 virtual nodes lowers peak load ({last_peak:.2f}× to {peak:.2f}×)."),
    ("schemes: [jump, rendezvous]\nnodes: 10\nkeys: 0\nevents: [join: 1]",
     "jump and rendezvous tie on hash space moved, at 9.09%."),
    ("schemes: jump\nnodes: 4\nkeys: 0\nevents: [join: 1]",
     "The change moves 20.0% of the hash space, and the busiest node has 1.00× its share.")],
    ids=["choice", "choice-by-case", "nothing-passes", "yes", "some-cases", "winner", "plans",
         "trade-off", "trend", "tie", "result"])
def test_a_kind_of_headline(experiment, headline):
    found = answer(run(experiment, status=3 if headline.startswith("No ") else 0))
    first, last = found["options"][0], found["options"][-1]
    assert found["headline"] == headline.format(
        best=first["name"], **first["figures"],
        **{f"last_{metric}": value for metric, value in last["figures"].items()})


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_a_shipped_experiment_has_one_answer_everywhere(path, shipped):
    out = shipped(path.stem)
    assert_is_well_formed(out)
    found, drawn = answer(out), "".join(svg_texts(out / "answer.svg")).replace(" ", "")
    assert drawn.count(found["headline"].replace(" ", "")) == 1
    assert found["scenario"].replace(" ", "") in drawn
    assert (out / "answer.png").read_bytes().startswith(b"\x89PNG")
    assert (out / "report.html").read_text().count("<img") == len(list(out.glob("*.svg"))) <= 4


def mean_of(out, metric, scheme, column):
    """What the answer should have for a metric without a limit, from the files of trials."""
    if column["measure"] == "traffic":
        return statistics.mean(float(row[metric] or math.inf)
                               for row in where(read(out / "traffic.csv"), scheme=scheme))
    balance, movement = (where(read(out / file), scheme=scheme, measure=column["measure"])
                         for file in ("balance.csv", "movement.csv"))
    if metric in balance[0]:
        return max(statistics.mean(float(row[metric]) for row in where(balance, step=step))
                   for step in {row["step"] for row in balance})
    return statistics.mean(by_trial(movement, metric, sum if metric in ("lost", "bytes") else max))


@pytest.mark.parametrize("experiment", [
    "schemes: [modulo, vnodes, ring]\nnodes: 6",
    "schemes: [modulo, vnodes, rendezvous]\nnodes: 6\nevents: [join: 1]",
    "schemes: [modulo, ring, ketama]\nnodes: 6\nevents: [{fail: random, count: 3}, recover: all]",
    "schemes: [vnodes, ring]\nnodes: 8\nreplicas: 2\nevents: [{fail: random, count: 2}, join: 1]",
    "schemes: [modulo, vnodes]\nnodes: 4\ndamping: 1s\n" + TRAFFIC +
    "events: [{at: 2s, flap: first, down: 2s, up: 2s}]"])
def test_every_figure_is_that_of_the_rows(experiment):
    out = run(experiment + "\nkeys: 2000\ntrials: 6")
    assert_is_well_formed(out)
    found = answer(out)
    for option in found["options"]:
        for column in found["columns"]:
            expected = mean_of(out, column["metric"], option["cell"]["scheme"], column)
            shown = option["figures"][column["metric"]]
            assert (math.inf if shown is None else shown) == pytest.approx(expected), column


def test_a_total_under_churn_is_the_mean_of_each_trials_own():
    out = run("schemes: vnodes\nnodes: 10\nkeys: 2000\ntrials: 30\n"
              "churn: {mtbf: 1000s, mttr: 20s}\n"
              "traffic: {rate: 10, duration: 300s, cache: 500, window: 10s}")
    totals = by_trial(where(read(out / "movement.csv"), measure="keys"), "moved", sum)
    assert len(totals) < 30, "some trial should have no step, and count as 0"
    assert figures(out, "moved_total") == {"vnodes": pytest.approx(sum(totals) / 30)}


# Who is chosen

def test_a_winner_is_named_just_when_the_paired_trials_bear_it_out():
    """There is one comparison, so Student's t for nine degrees of freedom is at the 5% level."""
    outcomes = set()
    for seed in range(30):
        out = run('schemes: ["vnodes:points=40", "vnodes:points=80,hash=md5"]\nnodes: 8\nkeys: 0',
                  "--seed", seed)
        rows = read(out / "balance.csv")
        a, b = ([float(row["peak"]) for row in half] for half in (rows[:10], rows[10:]))
        gaps = [x - y for x, y in zip(a, b)]
        t = abs(statistics.mean(gaps)) / statistics.stdev(gaps) * math.sqrt(10)
        matters = abs(statistics.mean(gaps)) > 0.02 * max(statistics.mean(a), statistics.mean(b))
        assert bool(names(out, chosen=True)) == (t > 2.262157 and matters)
        outcomes.add(len(names(out, chosen=True)))
    assert outcomes == {0, 1}


@pytest.mark.heavy
def test_equal_schemes_seldom_get_a_winner():
    """The rings differ only in their labels. With a chance of 5% an answer, more than 12 false
    winners in 120 answers have a chance under 1%."""
    rings = ", ".join(f'"vnodes:points=3,label={{name}}{mark}{{i}}"' for mark in "_+")
    text = f"schemes: [{rings}]\nnodes: 6\nkeys: 0\ntrials: 8\nevents: [join: 1]"
    assert sum(len(names(run(text, "--seed", seed), chosen=True)) for seed in range(1, 121)) <= 12


def test_a_significant_lead_that_is_too_small_to_matter_is_a_tie():
    out = run("schemes: [jump, redis-cluster]\nnodes: 4\nkeys: 40000\ntrials: 20")
    first, second = figures(out, "peak").values()
    assert 0 < second - first < 0.02 and names(out, chosen=True) == []


def test_one_trial_names_a_winner_only_if_it_is_far_ahead():
    assert names(run(JOIN + "trials: 1"), chosen=True) == ["vnodes"]
    out = run("schemes: [vnodes, ketama, jump]\nnodes: 10\nkeys: 2000\ntrials: 1")
    assert max(figures(out, "peak").values()) > 1.05 * min(figures(out, "peak").values())
    assert names(out, chosen=True) == []


def test_what_avoids_the_change_is_no_winner():
    out = run("schemes: [jump, vnodes]\nnodes: 4\nkeys: 999\nevents: [{reweight: last, weight: 2}]")
    assert figures(out, "moved")["jump"] == 0 and names(out) == ["vnodes", "jump"]
    assert any("jump" in note for note in answer(out)["notes"])
    out = run("schemes: jump\nnodes: 8\nkeys: 0\nplans: {wait: [], one: [join: 1], two: [join: 2]}")
    assert names(out) == ["one", "two", "wait"] and names(out, chosen=True) == ["one"]


def test_where_goals_conflict_nothing_is_chosen_and_both_are_told():
    out = run("schemes: [vnodes, bounded: {by: requests, epsilon: [0.05, 0.5]}]\nnodes: 16\n"
              "keys: 5000\npopularity: {zipf: 1.1}\ntrials: 3\ntraffic: {rate: 100, duration: 2m, "
              "warmup: 2m, cache: 100, concurrency: 128, window: 30s}")
    tight = "bounded (by requests, epsilon 0.05)"
    assert names(out, chosen=True) == []
    assert all(shows(answer(out)["headline"], figures(out, metric)[name])
               for metric in ("worst_peak", "hit_rate") for name in (tight, "vnodes"))


def test_the_hardest_case_leads():
    out = run("schemes: [jump, 'bounded:by=requests']\nnodes: 20\nkeys: 900\n"
              "popularity: {zipf: [0, 1.5, 0.5]}")
    assert names(out)[:2] == ["bounded (by requests), Zipf 1.5", "jump, Zipf 1.5"]
    floor = only(read(out / "summary.csv"), scheme="jump", metric="floor", measure="requests",
                 **{"popularity.zipf": 1.5})
    assert shows(answer(out)["notes"][0], float(floor["mean"]))


def test_a_loss_in_every_trial_is_no_tie():
    out = run("schemes: vnodes\nnodes: 4\nkeys: 500\ntrials: 4\nreplicas: [2, 3]\n"
              "events: [{fail: first, count: 2}]")
    assert list(figures(out, "any_lost").items()) == [("3 replicas", 0), ("2 replicas", 1)]
    assert "100%" in answer(out)["headline"] and " tie" not in answer(out)["headline"]


# Names, scenario and notes

@pytest.mark.parametrize("schemes, expected", [
    ('["vnodes:hash=md5,points=2", "vnodes:hash=md5,points=90"]',
     {"2 virtual nodes", "90 virtual nodes"}),
    ('[jump, "jump:removal=rehash", "jumpback:removal=rehash"]',
     {"jump", "jump (removal rehash)", "jumpback (removal rehash)"}),
    ('[vnodes, "vnodes:points=9", ring]',
     {"vnodes (200 virtual nodes)", "vnodes (9 virtual nodes)", "ring"}),
    ('["vnodes:points=2,as=Today", "vnodes:as=Next"]', {"Today", "Next"}),
    ('["ring:as=Same", "jump:as=Same"]', {"Same", "Same #2"})])
def test_a_name_has_what_sets_an_option_apart(schemes, expected):
    out = run(f"schemes: {schemes}\nnodes: 8\nkeys: 0\ntrials: 2")
    assert set(names(out)) == expected
    assert {option["cell"]["scheme"] for option in answer(out)["options"]} == {
        row["scheme"] for row in read(out / "summary.csv")}


def test_a_headline_stays_short_whatever_the_names():
    plans = {" ".join([word] * 30): [{"join": count}] for word, count in (("a", 1), ("b", 3))}
    for limits, status in (({}, 0), ({"moved": "30%"}, 0), ({"moved": "1%"}, 3)):
        assert_is_well_formed(run(json.dumps({
            "schemes": "ring", "nodes": [4, 5], "keys": 0, "plans": plans, "limits": limits}),
            status=status))


@pytest.mark.parametrize("events, words", [
    ("[{fail: random, count: 3}]", "3 random nodes fail at once"),
    ("[join: 1, leave: last]", "a node joins, then the last node leaves"),
    ("[{fail: each, by: zone}]", "each zone in turn fails"),
    ("[join: [2, 5]]", "2 or 5 nodes join at once"),
    ("[switch: 'vnodes:points=9']", "the scheme switches to vnodes (9 virtual nodes)")])
def test_the_scenario_has_the_events(events, words):
    out = run(f"schemes: ring\nnodes: {{count: 6, zones: 3}}\nkeys: 99\nevents: {events}")
    assert f"; {words}; " in answer(out)["scenario"]


def test_with_replicas_it_is_copies_that_move():
    out = run("schemes: vnodes\nnodes: 6\nkeys: 900\nreplicas: 3\nevents: [join: 1]")
    assert answer(out)["columns"][0]["heading"] == "copies moved"
    assert "of the copies" in answer(out)["headline"]


def test_where_every_node_has_every_key_nothing_is_received():
    out = run("schemes: vnodes\nnodes: {names: [a, b, c]}\nkeys: 900\nreplicas: 3\n"
              "events: [fail: each]")
    assert figures(out, "peak_vs_start") == {"vnodes": 1}
    assert "move" not in answer(out)["headline"] and "received" in answer(out)["notes"][0]


def test_what_a_surge_saves_is_not_put_down_to_a_failure():
    text = ("schemes: vnodes\nnodes: 10\nkeys: 5000\ntrials: 2\npopularity: {zipf: 0.9}\n"
            "traffic: {rate: 3000, duration: 20s, warmup: 3s, cache: 150}\n"
            "events: [{at: 5s, surge: 50%, for: 10s}")
    alone = figures(run(text + "]"), "extra_origin")["vnodes"]
    out = run(text + ", {at: 8s, fail: node-1}]")
    both = float(only(read(out / "summary.csv"), metric="extra_origin")["mean"])
    assert both < 0 < both - alone == figures(out, "extra_origin_of_changes")["vnodes"]
    assert any(shows(note, -alone) and shows(note, both - alone) for note in answer(out)["notes"])


@pytest.mark.parametrize("warmup, drifts", [("0s", True), ("30s", False)])
def test_a_level_that_still_drifts_gets_a_note(warmup, drifts):
    out = run("schemes: modulo\nnodes: 4\nkeys: 4000\ntrials: 1\nevents: [{at: 6s, join: 1}]\n"
              f"traffic: {{rate: 1000, duration: 9s, warmup: {warmup}, cache: 800}}")
    halves = [sum(int(row["misses"]) for row in read(out / "timeline.csv")
                  if float(row["time"]) // 3 == half) for half in (0, 1)]
    notes = [note for note in answer(out)["notes"] if "warmup" in note]
    assert [shows(note, 1 - halves[1] / halves[0]) for note in notes] == [True] * drifts


def test_a_doubt_is_in_the_answer_and_stays_there():
    write("nodes.csv", "name,sockets\na,4\nb,8\nc,16\n")
    out = run("schemes: ring\nnodes: nodes.csv\nkeys: 0")
    found = answer(out)
    assert "sockets" in found["doubts"][0] and found["doubts"][0] in found["notes"][0]
    hashsim("plot", out, "--image", "gp")
    assert answer(out) == found
    assert "--strict" in hashsim("run", "e.yaml", "--strict", status=2).stderr


# Real units

def test_a_limit_on_utilisation_gives_the_fewest_nodes():
    """Jump is even, so the nodes that are left after one loss each take demand / (n - 1)."""
    out = run("schemes: jump\nnodes: {count: {from: 4, to: 12, step: 1}, capacity: 1000/s}\n"
              "keys: 0\ndemand: 6000/s\nevents: [fail: each]\nlimits: {utilization: 80%}")
    assert names(out, chosen=True) == ["9 nodes"] and shows(answer(out)["headline"], 6 / 8)


@pytest.mark.parametrize("demand, shown", [("120TB", "30 TB"), ("500000/s", "125,000/s")])
def test_a_headline_is_in_the_units_of_the_demand(demand, shown):
    out = run(f"schemes: jump\nnodes: 4\nkeys: 0\ndemand: {demand}")
    assert shown in answer(out)["headline"]
    assert shown in hashsim("plot", out, "--image", "gp").stdout.replace("x", "×")


# On the terminal

LONG = ("schemes: jump\nnodes: 4\nkeys: 0\nlimits: {moved: 30%}\ntitle: Which?\nplans:\n"
        "  add-one-new-host-every-two-minutes-keep-the-old: [join: 1]\n"
        "  remove-the-old-hosts-first-then-add-the-new: [leave: last, join: 3]\n")


def printed(*more, **environment):
    return hashsim("run", write("e.yaml", LONG), "--no-plots", "--out", "out", *more,
                   env={"LC_ALL": "C.UTF-8", "COLUMNS": "", **environment}).stdout


def test_the_terminal_has_question_headline_scenario_and_table():
    lines = printed().splitlines()
    assert lines[:5] == ["Which?", "", answer("out")["headline"], answer("out")["scenario"], ""]
    assert [line.split()[:2] for line in lines[-5:-2]] == [
        ["✓", names("out")[0]], ["✗", names("out")[1]], ["limit", "30%"]]
    assert lines[-1] == "out/report.html" and max(map(len, lines[4:])) <= 80


def test_without_utf8_the_marks_are_words():
    text = printed(LC_ALL="C")
    assert text.isascii() and "\npass  add-one" in text and "\nfail  remove" in text


@pytest.mark.parametrize("columns", [40, 60])
def test_a_narrow_terminal_loses_no_name(columns):
    lines = printed(COLUMNS=str(columns)).splitlines()
    first = next(i for i, line in enumerate(lines) if line.startswith("✓"))
    assert max(map(len, lines[first - 3:])) <= columns
    assert "".join(line[3:].split()[0] for line in lines[first:-3]) == "".join(names("out"))


def test_json_and_markdown_are_the_same_answer():
    assert json.loads(printed("--format", "json")) == answer("out")
    markdown = printed("--format", "markdown").partition("\n")[2].strip()
    assert "| ✓ |" in markdown and markdown in open("out/report.md").read()
    assert "table, json or markdown" in hashsim("run", "e.yaml", "--format=csv", status=2).stderr


def test_several_experiments_end_with_one_line_each():
    files = [write(f"{name}.yaml", "schemes: [ring, jump]\nnodes: 5\nkeys: 0") for name in "ab"]
    assert hashsim("run", *files, "--no-plots").stdout.replace("x,", "×,").replace(
        "x for", "× for").splitlines()[-2:] == [
            f"{name}: {answer(f'results/{name}')['headline']}" for name in "ab"]
    assert json.loads(hashsim("run", *files, "--no-plots", "--format", "json").stdout) == [
        answer("results/a"), answer("results/b")]


@pytest.mark.parametrize("seed", SEEDS)
def test_any_experiment_has_an_answer_whose_figures_are_in_the_csv_files(seed):
    rng = random.Random(seed)
    experiment = draw(seed)
    experiment["schemes"] += rng.sample(["vnodes:points=5", "rendezvous:as=Other"], seed % 3)
    out = play(experiment)
    if not out:
        return  # a later trial or a further scheme made an event impossible
    assert_is_well_formed(out)
    rows = read(out / "summary.csv")
    known = {row["metric"]: abs(float(row["mean"])) for row in rows if row["mean"]}
    limits = {name: known[name] * rng.choice([0.9, 1, 1.5])
              for name in rng.sample(sorted(known), 1 + seed % 2)}
    out = play({**experiment, "limits": limits}, out="limited")
    if not out:
        return  # that figure cannot be measured in every cell, or takes no limit
    assert_is_well_formed(out)
    found, verdicts = answer(out), read(out / "verdicts.csv")
    for option in found["options"]:
        own = where(verdicts, scheme=option["cell"]["scheme"])
        assert option["passed"] == all(row["passed"] == "yes" for row in own)
        for row in own:
            if row["value"] and row["limit"] != "any_lost":  # whose figure is the chance
                assert option["figures"][row["limit"]] == pytest.approx(float(row["value"]))
    assert (found["status"] == "pass") == any(option["passed"] for option in found["options"])
    hashsim("plot", out, "--image", "gp")
    assert answer(out) == found
