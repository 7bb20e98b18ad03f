"""Which charts are drawn, and that users' text in them stays text."""
import json
import os
from pathlib import Path

import pytest

from answers import svg_texts as texts
from harness import contents, hashsim, run, write

SMALL = "schemes: [jump, vnodes]\nnodes: 4\nkeys: 100\ntrials: 2\n"


@pytest.mark.threads
@pytest.mark.parametrize("settings, chart, words", [
    (["nodes=1", "trials=1"], "cv-keys", ["jump", "vnodes", "One trial."]),
    (["keys=0", "events=[fail: last]"], "moved-space", ["vnodes", "fail last"]),
    (["keys=0", "schemes.0=bounded"], "loads-space", ["vnodes"]),
    (["keys=[10, 1k, 100k]"], "cv-keys", ["100,000", "number of keys, log scale", "theory"]),
    (["schemes.1={vnodes: {points: [1, 2, 3]}}"], "peak-keys",
     ["jump", "virtual nodes"]),
    (["events=[join: [1, 2, 3]]"], "moved-keys", ["join", "ideal"]),
    (["popularity=[uniform, {zipf: 1}]"], "peak-requests", ["zipf 1"]),
    (["seed=[1, 2]", "nodes=[2, 3, 4]"], "cv-keys", ["seed 1", "seed 2"]),
])
def test_charts_follow_the_sweep(settings, chart, words):
    out = run(SMALL, *(f"--set={setting}" for setting in settings), plots=True)
    assert set(words) <= set(texts(out / f"{chart}.svg"))


def test_users_text_appears_as_typed():
    names = ['`touch x`', '";system "touch x', "@a_b^c", "<b>&amp;", "%s%n\\n", "{/=40 é}", "=1'"]
    title = " ".join(names)
    out = run(json.dumps({"title": title, "schemes": ["vnodes:label=`{name}_{i}`"], "keys": 50,
                          "nodes": {"names": names}, "events": [{"fail": names[0]}]}), plots=True)
    shown = texts(out / "takeover-keys.svg")
    assert set(names) <= set(shown) and "vnodes (label `{name}_{i}`)" in shown
    assert any(text.startswith(title) for text in shown)
    assert sorted(os.listdir()) == ["e.yaml", "out"]


def test_plot_redraws_from_the_csv_files():
    drawn = contents(run(SMALL + "events: [fail: first]", plots=True), "*")
    assert not contents(run(SMALL + "events: [fail: first]"), "*.svg")
    hashsim("plot", "out")
    assert contents("out", "*") == drawn


def test_without_gnuplot_the_csv_files_are_still_written():
    done = hashsim("run", write("e.yaml", SMALL), "--out", "out", env={"PATH": "/nonexistent"})
    assert "gnuplot-nox" in done.stderr and len(contents("out")) == 5


def test_a_failing_gnuplot_keeps_the_figures_and_leaves_no_stale_chart():
    run(SMALL, plots=True)
    Path(write("bin/gnuplot", "#!/bin/sh\necho broken >&2\nexit 1\n")).chmod(0o755)
    done = hashsim("run", "e.yaml", "--out", "out", env={"PATH": os.path.abspath("bin")}, status=1)
    assert "broken" in done.stderr and len(contents("out")) == 5 and not contents("out", "*.png")
