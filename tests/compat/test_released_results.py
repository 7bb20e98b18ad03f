"""A release's experiments give the same values and files today, and what it stored still opens."""
import re
import shutil
from pathlib import Path

from additions import assert_same_table
from harness import ROOT, SHIPPED, contents, hashsim, read
from release import CORRECTIONS, each_release

# Between them they have every result file, and times, replicas, transfers, sweeps and plans.
SAMPLES = ["takeover", "replica-loss", "handoff", "virtual-nodes", "grow-cassandra", "node-loss"]


def shipped(release):
    return sorted(release.folder.glob("experiments/*.yaml"))


def experiments(release):
    return shipped(release) + sorted(release.folder.glob("examples/*.yaml"))


def samples(release):
    return [path for path in shipped(release) if path.stem in SAMPLES]


def fewer_trials(experiment):
    """A tenth of the trials, each of which is compared. The reference covers all of them."""
    trials = re.search(r"^trials: (\d+)", experiment.read_text(), re.M)
    return ["--set", f"trials={max(1, int(trials[1]) // 10)}"] if trials else []


@each_release("experiment", experiments)
def test_an_experiment_gives_the_same_values_and_files(release, experiment):
    release.assert_same_folder(experiment.stem, "run", experiment, *fewer_trials(experiment))


def simulated(experiment):
    """The lines of an experiment, without comments, its title, and which charts to draw."""
    return re.sub(r"(?m)^(title|draw|charts):.*(\n .*)*|#.*", "", experiment.read_text()).split()


def still_shipped(release):
    today = {path.name: simulated(path) for path in SHIPPED}
    return [path for path in shipped(release) if simulated(path) == today.get(path.name)]


@each_release("experiment", still_shipped)
def test_the_reference_has_the_same_values_for_all_trials(release, experiment):
    """tests/e2e checks that today's program gives today's reference."""
    summary = Path("results", "reference", experiment.stem, "summary.csv")
    release.assert_same_rows(experiment.stem, summary.name, read(release.folder / summary),
                             read(ROOT / summary))


@each_release("experiment", samples)
def test_shards_merge(release, experiment):
    for shard in range(3):
        release.output("run", experiment, "--set", "trials=3", "--shard", f"{shard}/3",
                       "--out", "shards")
    release.assert_same_folder(experiment.stem, "merge", "shards", "--no-plots")
    assert_same_table("stored loads", read("old/loads.csv"), read("new/loads.csv"))


@each_release("experiment", samples)
def test_a_result_folder_is_plotted_under_the_same_file_names(release, experiment):
    release.output("run", experiment, "--set", "trials=3", "--out", "old", "--no-plots")
    shutil.copytree("old", "new")
    release.output("plot", "old", "--image", "svg")
    hashsim("plot", "new", "--image", "svg")
    assert contents("new") == contents("old")
    drawn = set(contents("old", "*.svg"))
    assert drawn and drawn - set(contents("new", "*.svg")) == set()
    assert release.version in Path("new/report.md").read_text()


def test_the_upgrade_notes_tell_of_every_correction_under_its_release():
    parts = (ROOT / "docs" / "upgrading.md").read_text().split("\n## From ")[1:]
    notes = {part.split()[0]: part for part in parts}
    assert [c["title"] for c in CORRECTIONS
            if f"### {c['title']}\n" not in notes[c["release"]] or not c["reason"]] == []
