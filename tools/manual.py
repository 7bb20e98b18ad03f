#!/usr/bin/python3
"""Renews the parts of the manual that come from the program: output, pictures and tables.

Usage: manual.py HASHSIM PAGE...    docs/extending.md describes the markup.
"""
import csv
import os
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# Other commands are only shown: CI runs the make targets, and other tests have Slurm and Redis.
PROGRAMS = r"(?:build/)?hashsim |cc |parallel |printf |seq "
COMMAND = re.compile(rf"^    \$ (?P<prompted>(?:.*\\\n)*.*)\n(?P<shown>(?:\n*    (?!\$ ).*\n)*)"
                     rf"|^    (?P<plain>(?:{PROGRAMS})(?:.*\\\n)*.*)\n", re.M)
FILE = re.compile(r"```\w*\n((?:#|/\*) ([\w-]+\.\w+)\b.*?)```", re.S)
PICTURE = re.compile(r'!\[[^]]*\]\((\S+) "(\S+)"\)')
GENERATED = re.compile(r"^<!-- generated: ([\w-]+) -->\n(?:\|.*\n)*", re.M)
ELLIPSIS = "    ...\n"

Row = dict[str, str]


def ask(hashsim: Path, *arguments: str) -> str:
    return subprocess.run([hashsim, *arguments], capture_output=True, text=True, check=True).stdout


def rows_of(hashsim: Path, *arguments: str) -> list[Row]:
    return list(csv.DictReader(ask(hashsim, *arguments, "--format", "csv").splitlines()))


def table(headings: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [headings, ["---"] * len(headings), *rows])


def code(*words: str) -> str:
    return ", ".join(f"`{word}`" for word in words if word)


def choices(values: str) -> str:
    return code(*values.split("|")) if "|" in values else values


def settings_table(hashsim: Path) -> str:
    return table(["Setting", "Default", "Values", "Meaning"],
                 [[code(row["setting"]), row["default"], choices(row["values"]), row["meaning"]]
                  for row in rows_of(hashsim, "settings")
                  if not row["setting"].startswith("events.")])


def event_rows(hashsim: Path) -> list[Row]:
    """The events, which have an example, and then their settings."""
    return [{**row, "name": code(row["setting"].removeprefix("events.N.")),
             **dict(zip(("meaning", "_", "example"), row["meaning"].partition(", as in ")))}
            for row in rows_of(hashsim, "settings", "events")[1:]]


def events_table(hashsim: Path) -> str:
    return table(["Event", "Takes", "What it does", "Example"],
                 [[row["name"], row["values"], row["meaning"], code(row["example"])]
                  for row in event_rows(hashsim) if row["example"]])


def event_settings_table(hashsim: Path) -> str:
    rows = []
    for row in event_rows(hashsim):
        if not row["example"]:
            events, _, meaning = row["meaning"].partition(": ")
            rows.append([row["name"], code(*events.split(", ")) if meaning else "all",
                         row["default"], choices(row["values"]), meaning or events])
    return table(["Setting", "Events", "Default", "Values", "Meaning"], rows)


def checked_against(hashsim: Path, scheme: Row) -> str:
    """What a library was checked against; empty for a scheme that is not a library."""
    found = re.search(r"^Checked against: +(.*)", ask(hashsim, "schemes", scheme["scheme"]), re.M)
    return found[1] if found else ""


def libraries_table(hashsim: Path) -> str:
    rows = [[code(row["scheme"]), row["summary"], checked_against(hashsim, row)]
            for row in rows_of(hashsim, "schemes")]
    return table(["Name", "Library", "Checked against"], [row for row in rows if row[2]])


def schemes_with_options(hashsim: Path) -> list[tuple[Row, list[Row]]]:
    return [(row, rows_of(hashsim, "schemes", row["scheme"]))
            for row in rows_of(hashsim, "schemes") if not checked_against(hashsim, row)]


def schemes_table(hashsim: Path) -> str:
    return table(["Scheme", "What it is", "Options, with their defaults"],
                 [[code(scheme["scheme"]), scheme["summary"],
                   code(*(f"{row['option']}={row['default']}".rstrip("=") for row in options))]
                  for scheme, options in schemes_with_options(hashsim)])


def options_table(hashsim: Path) -> str:
    """Schemes whose option has the same name, values and meaning share a row."""
    users: dict[tuple[str, str, str], list[str]] = {}
    for scheme, options in schemes_with_options(hashsim):
        for row in options:
            key = (row["option"], row["values"], row["meaning"])
            users.setdefault(key, []).append(scheme["scheme"])
    return table(["Option", "Schemes", "Values", "Meaning"],
                 [[code(option), code(*schemes), choices(values), meaning]
                  for (option, values, meaning), schemes in sorted(users.items())])


TABLES: dict[str, Callable[[Path], str]] = {
    "settings": settings_table, "events": events_table, "event-settings": event_settings_table,
    "libraries": libraries_table, "schemes": schemes_table, "options": options_table}


def prepare(folder: Path, page: Path, hashsim: Path) -> None:
    """The guide must name examples by their folder, so that the rest works without the source."""
    (folder / "examples").symlink_to(ROOT / "examples")
    if page.name != "guide.md":
        shutil.copytree(ROOT / "examples", folder, dirs_exist_ok=True)
        for name in ("experiments", "schemes"):
            (folder / name).symlink_to(ROOT / name)
    (folder / "build").mkdir()
    (folder / "build" / "hashsim").symlink_to(hashsim)
    for content, name in FILE.findall(page.read_text()):
        (folder / name).write_text(content)


def as_shown(output: str, before: str) -> str:
    """The output as an indented block. If it was cut before, as many paragraphs are kept."""
    is_cut = before.endswith(ELLIPSIS)
    if is_cut:
        output = "\n\n".join(output.split("\n\n")[:before.count("\n\n") + 1])
    shown = [textwrap.fill(line, 104, initial_indent=4 * " ", subsequent_indent=8 * " ",
                           break_long_words=False, break_on_hyphens=False)
             for line in output.splitlines()]
    return "".join(f"{line}\n" for line in shown) + is_cut * ELLIPSIS


def renewed(page: Path, hashsim: Path, folder: Path) -> str:
    """Runs the page's commands in the empty folder, and returns the page as it should be."""
    prepare(folder, page, hashsim)
    environment = {**os.environ, "PATH": f"{folder}/build:{os.environ['PATH']}",
                   "PARALLEL_HOME": str(folder), "LC_ALL": "C.UTF-8"}
    status = 0

    def run(match: re.Match[str]) -> str:
        nonlocal status
        command = match["prompted"] or match["plain"]
        if command == "echo $?":
            return f"    $ {command}\n    {status}\n"
        if command.startswith("hashsim bench"):  # it would take long, and print only timings
            command = f"{command.partition('#')[0]} --help"
        environment["COLUMNS"] = "" if " | " in command else "100"
        done = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=folder, timeout=600,
                              env=environment, stdin=subprocess.DEVNULL, capture_output=True,
                              text=True)
        status = done.returncode
        if status != 0 and not match.string.startswith("    $ echo $?\n", match.end()):
            raise RuntimeError(f"{page.name}: '{command}' exits with {status}: {done.stderr}")
        if not match["shown"]:
            return match[0]
        return f"    $ {command}\n{as_shown(done.stdout or done.stderr, match['shown'])}"

    text = COMMAND.sub(run, page.read_text())
    return GENERATED.sub(lambda match: f"<!-- generated: {match[1]} -->\n"
                                       f"{TABLES[match[1]](hashsim)}", text)


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    for page in map(Path, sys.argv[2:]):
        with tempfile.TemporaryDirectory() as folder:
            text = renewed(page, Path(sys.argv[1]).resolve(), Path(folder))
            page.write_text(text)
            for picture, source in PICTURE.findall(text):
                shutil.copy(Path(folder, source), page.parent / picture)


if __name__ == "__main__":
    main()
