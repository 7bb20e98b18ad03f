"""The releases as `make releases` builds them, and the comparison of their results with today's."""
import os
import subprocess
import tomllib
from dataclasses import dataclass
from pathlib import Path

import pytest

from additions import assert_same_table
from harness import BINARY, ROOT, read

CORRECTIONS = tomllib.loads(Path(__file__).with_name("corrections.toml").read_text())["correction"]


def numbers(version):
    return tuple(map(int, version.split(".")))


def execute(binary, *arguments, stdin=""):
    """Runs a program, which may find that a limit is broken but must not fail."""
    done = subprocess.run([binary, *map(str, arguments)], input=stdin, text=True,
                          capture_output=True, timeout=300)
    assert done.returncode in (0, 3), done.stderr
    return done


@dataclass(frozen=True)
class Release:
    folder: Path

    @property
    def version(self):
        return self.folder.name.removeprefix("release-")

    @property
    def binary(self):
        return self.folder / "build" / "hashsim"

    @property
    def corrections(self):
        return [c for c in CORRECTIONS if numbers(self.version) <= numbers(c["release"])]

    def output(self, *arguments, stdin=""):
        return execute(self.binary, *arguments, stdin=stdin).stdout

    def corrected_columns(self, run, table):
        """The columns of a table that may differ. In the summary, any table's are metrics."""
        return {column for c in self.corrections for column in c["columns"]
                if run in c["runs"] and table in [*c["tables"], "summary.csv"]}

    def without_new_shares(self, rows):
        """Today's rows, less the shares of the space that the release did not know."""
        schemes = {name for c in self.corrections for name in c.get("new_shares", [])}
        return [{**row, "space": ""} if row.get("scheme") in schemes and "space" in row else row
                for row in rows
                if row.get("scheme") not in schemes or row.get("measure") != "space"]

    def without_corrected_placements(self, run, rows):
        parts = [c["placement"] for c in self.corrections if "placement" in c and run in c["runs"]]
        return [row for row in rows if not any(part in row.get("scheme", "") for part in parts)]

    def assert_same_rows(self, run, table, old, new):
        old, new = (self.without_corrected_placements(run, rows) for rows in (old, new))
        corrected = self.corrected_columns(run, table)
        if table == "summary.csv":
            old = [row for row in old if row["metric"] not in corrected]
        assert_same_table(f"{run}, {table}", old, self.without_new_shares(new), corrected)

    def assert_same_status(self, run, old, new):
        assert new == old or "status" in self.corrected_columns(run, "exit"), f"{run}: exit status"

    def assert_same_results(self, run, old_folder, new_folder):
        """Every file of the release is there, and every table agrees. Returns how many tables."""
        names = [path.relative_to(old_folder) for path in sorted(Path(old_folder).rglob("*"))
                 if ".hashsim" not in path.parts]
        assert [name for name in names if not Path(new_folder, name).exists()] == [], run
        tables = [name for name in names if name.suffix == ".csv"]
        for name in tables:
            self.assert_same_rows(run, name.name, read(old_folder / name), read(new_folder / name))
        return len(tables)

    def assert_same_folder(self, run, *command):
        """Runs a command that takes --out in the release and today, and compares what they do.

        Charts take long to draw, so their names are compared with the last release's alone.
        """
        if self != RELEASES[-1] and "--no-plots" not in command:
            command += ("--no-plots",)
        self.assert_same_status(run, execute(self.binary, *command, "--out", "old").returncode,
                                execute(BINARY, *command, "--out", "new").returncode)
        assert self.assert_same_results(run, "old", "new")


# Oldest first. tests/compat.mk has the table; by hand, those that are built.
RELEASES = [Release(Path(folder)) for folder in os.environ.get("HASHSIM_RELEASES", "").split()
            or sorted((ROOT / "build").glob("release-*"))]


def each_release(name=None, cases=None):
    """Runs a test for every `release`, or for every case, as `name`, that cases(release) gives."""
    parameters = []
    for release in RELEASES:
        is_built = (release.folder / "built").exists()
        skip = pytest.mark.skipif(not is_built, reason=f"the git history lacks {release.version}")
        if not name:
            parameters.append(pytest.param(release, id=release.version, marks=skip))
        else:
            parameters += [
                pytest.param(release, case, id=f"{release.version}-{Path(case).stem}", marks=skip)
                for case in (cases(release) if is_built else ["all"])]
    return pytest.mark.parametrize(f"release, {name}" if name else "release", parameters)
