"""The commands in a release's manual, run by it and by today's program in folders alike."""
import os
import re
import shutil
import subprocess
from pathlib import Path

from harness import BINARY, hashsim, parse, table
from release import each_release

# What `bench` prints are timings.
COMMAND = re.compile(r"^    (?:\$ )?(?:build/)?((?:hashsim (?!bench)|cc |seq |sed )"
                     r"(?:.*\\\n)*.*)$", re.M)
FILE = re.compile(r"```\w*\n((?:#|/\*) ([\w-]+\.\w+)\b.*?)```", re.S)
PRINTS_A_TABLE = re.compile(r"hashsim (balance|diff|advise|check|identify) ")

POOL = "--scheme vnodes:points=20 --nodes 6"
FOLDER_COMMANDS = {
    "balance": f"balance {POOL} --scheme jump --keys 5k --zipf 0.9",
    "balance-space": f"balance {POOL} --keys 0",
    "diff": f"diff {POOL} --to 7 --keys 5k --max-moved 50% --max-peak 3",
    "diff-broken": f"diff {POOL} --to-scheme jump --keys 5k --max-moved 1%",
    "advise": f"advise {POOL} --peak 1.1"}


def pages(release):
    return [page for pattern in ("README.md", "docs/*.md")
            for page in sorted(release.folder.glob(pattern)) if COMMAND.search(page.read_text())]


def is_compared_elsewhere(release, command):
    """Whether it runs shipped experiments as they are."""
    run = re.fullmatch(r"hashsim run (?:experiments/)?(\S+)(?: --no-plots| --out \S+)* *(#.*)?",
                       command)
    return bool(run and any(release.folder.glob(f"experiments/{run[1]}")))


def as_a_script_would(command):
    """The command with CSV for a table, two trials and no charts, on the release's files."""
    command = re.sub(r"hashsim init ([\w-]+)", r"cat experiments/\1.yaml", command)
    command = re.sub(r" +# .*", "", command)
    if PRINTS_A_TABLE.match(command):
        return re.sub(r" [|>] .*|--format \w+", "", command) + " --format csv"
    if command.startswith("hashsim run ") and "trials=" not in command:
        command += " --set trials=2"
    if re.match(r"hashsim (run|merge) ", command) and not re.search("--shard|--no-plots", command):
        command += " --no-plots"
    return command


def run_page(release, page, binary, folder):
    """Runs the page's commands in a copy of the examples. Returns each with how it ended."""
    shutil.copytree(release.folder / "examples", folder)
    for name in ("examples", "experiments", "schemes"):
        Path(folder, name).symlink_to(release.folder / name)
    text = page.read_text()
    for content, name in FILE.findall(text):
        Path(folder, name).write_text(content)
    endings = []
    for match in COMMAND.finditer(text):
        if is_compared_elsewhere(release, match[1]):
            continue
        command = as_a_script_would(match[1])
        if (source := re.search(r" (\w+\.c) ", command)) and not Path(folder, source[1]).exists():
            Path(folder, source[1]).write_text(re.search(r"```c\n(.*?)```", text, re.S)[1])
        path = f"{Path(binary).parent}:{os.environ['PATH']}"
        done = subprocess.run(["bash", "-c", command], cwd=folder, text=True, capture_output=True,
                              env={**os.environ, "PATH": path}, timeout=300)
        may_fail = (1,) if "check --plugin careless" in command else ()
        assert done.returncode in (0, 3, *may_fail), (command, done.stderr)
        endings.append((command, done))
    return endings


@each_release("page", pages)
def test_a_page_gives_the_same_values(release, page):
    for (command, old), (_, new) in zip(run_page(release, page, release.binary, "old"),
                                        run_page(release, page, BINARY, "new")):
        release.assert_same_status(page.name, old.returncode, new.returncode)
        if match := PRINTS_A_TABLE.match(command):
            release.assert_same_rows(page.name, match[1], parse(old.stdout), parse(new.stdout))
    release.assert_same_results(page.name, "old", "new")


def folder_commands(release):
    """Those whose flags the release has."""
    return [name for name, command in FOLDER_COMMANDS.items()
            if set(re.findall(r"--[\w-]+", f"{command} --out"))
            <= set(release.output(command.split()[0], "--help").split())]


@each_release("name", folder_commands)
def test_a_command_writes_the_same_folder(release, name):
    release.assert_same_folder(name, *FOLDER_COMMANDS[name].split())


@each_release()
def test_every_scheme_keeps_its_options_and_places_keys_alike(release):
    for row in parse(release.output("schemes", "--format", "csv")):
        name = row["scheme"]
        defaults = {option["option"]: option["default"] for option in table("schemes", name)}
        for option in parse(release.output("schemes", name, "--format", "csv")):
            assert defaults[option["option"]] == option["default"], name
        keys = "".join(f"10.{i % 200}.{i // 2}.7\n" if "ip-hash" in name else f"user:{i}\n"
                       for i in range(300))
        place = ["place", "--scheme", name, "--nodes", 7]
        assert hashsim(*place, stdin=keys).stdout == release.output(*place, stdin=keys), name


@each_release()
def test_every_command_keeps_its_flags(release):
    commands = re.findall(r"^  (\w+)  ", release.output("--help"), re.M)
    assert "balance" in commands
    for command in commands:
        helps = release.output(command, "--help"), hashsim(command, "--help").stdout
        old, new = (set(re.findall(r"^ +(--[\w-]+)", text, re.M)) for text in helps)
        assert old and old - new == set(), command


@each_release()
def test_bench_keeps_its_columns(release):
    bench = ["bench", "--scheme", "jump", "--nodes", 10]
    old = list(parse(release.output(*bench, "--format", "csv"))[0])
    assert list(table(*bench)[0])[:len(old)] == old
