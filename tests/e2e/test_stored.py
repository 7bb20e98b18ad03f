"""What users stored with any release must open whole. The samples in tests/stored/ never change."""
import shutil
from pathlib import Path

import pytest

from additions import assert_same_table
from harness import ROOT, contents, hashsim, read

STORED = ROOT / "tests" / "stored"
FOLDERS = sorted(str(path.parent.relative_to(STORED)) for path in STORED.glob("*/*/version.txt"))
every_sample = pytest.mark.parametrize("sample", sorted(path.name for path in STORED.iterdir()))


def copy_here(sample):
    shutil.copytree(STORED / sample, ".", dirs_exist_ok=True)


def assert_holds_stored_figures(folder):
    tables = sorted(Path("results").glob("*.csv"))
    assert tables
    for path in tables:
        assert_same_table(path.name, read(path), read(Path(folder) / path.name))


@every_sample
@pytest.mark.parametrize("file", ["experiment.yaml", "results/run.yaml"])
def test_an_experiment_gives_the_same_figures(sample, file):
    copy_here(sample)
    hashsim("run", file, "--out", "again", "--no-plots")
    assert_holds_stored_figures("again")


@every_sample
def test_shards_merge(sample):
    copy_here(sample)
    hashsim("merge", "shards", "--out", "merged", "--no-plots")
    assert_holds_stored_figures("merged")
    assert contents("merged", "version.txt") == contents("results", "version.txt")


@pytest.mark.parametrize("path", FOLDERS)
def test_a_result_folder_is_plotted(path):
    sample, folder = path.split("/")
    copy_here(sample)
    tables = contents(folder)
    hashsim("plot", folder, "--image", "svg")
    assert contents(folder) == tables and contents(folder, "*.svg")
    version = Path(folder, "version.txt").read_text().strip()
    assert version in Path(folder, "report.md").read_text()


OLD = [{"measure": "keys", "metric": "cv", "mean": "1"},
       {"measure": "keys", "metric": "peak", "mean": "2"}]


def test_the_comparison_allows_additions():
    new = [OLD[0], {**OLD[0], "metric": "new"}, {**OLD[0], "measure": "bytes"}, OLD[1]]
    assert_same_table("table", OLD, [{**row, "added": "3"} for row in new])


@pytest.mark.parametrize("new", [
    OLD[:1], OLD[::-1], OLD + OLD[1:], [OLD[0], {**OLD[1], "mean": "2.0"}],
    [{"added": "3", **row} for row in OLD]], ids=["lost", "moved", "doubled", "changed", "shifted"])
def test_the_comparison_refuses_changes(new):
    with pytest.raises(AssertionError):
        assert_same_table("table", OLD, new)
