"""Plug-ins and programs that were built against a release run unchanged on today's code."""
import os
import re
import subprocess
from pathlib import Path

from harness import BINARY, parse, table, write
from release import each_release

pytestmark = each_release()
LIBRARY = "libhashsim.so.0"


def output_of(*command, **environment):
    return subprocess.run(list(map(str, command)), check=True, text=True, capture_output=True,
                          env={**os.environ, **environment}).stdout


def exported_by(path):
    names = output_of("nm", "-Dj", "--defined-only", path).split()
    return {name.partition("@")[0] for name in names}


def test_a_plugin_runs_unchanged(release):
    output_of("cc", "-O2", "-shared", "-fPIC", f"-I{release.folder}",
              release.folder / "examples/shards.c", "-o", "shards.so")
    for command in (["check", "--scheme", "shards"],
                    ["balance", "--scheme", "shards:count=64,hash=murmur3", "--nodes", 5],
                    ["diff", "--scheme", "shards", "--nodes", 5, "--to", 6]):
        command += ["--plugin", "shards.so"]
        old = parse(release.output(*command, "--format", "csv"))
        release.assert_same_rows("plug-in", command[0], old, table(*command))

    run = ["run", "--plugin", "shards.so", "--no-plots",
           write("e.yaml", "schemes: [{shards: {count: [8, 64]}}]\nnodes: 5\nkeys: 20k\n"
                           "events: [join: 1, {flap: random, times: 40}]")]
    release.assert_same_folder("plug-in", *run)


def test_a_program_runs_unchanged_on_the_library(release):
    page = (release.folder / "docs/library.md").read_text()
    write("route.c", re.search(r"```c\n(.*?)```", page, re.S)[1])
    output_of("cc", f"-I{release.folder}", f"-I{release.folder}/schemes", "route.c",
              release.folder / "build" / LIBRARY, "-o", "route")
    old, new = (output_of("./route", *range(2000), LD_LIBRARY_PATH=str(folder), LD_BIND_NOW="1")
                for folder in (release.folder / "build", Path(BINARY).parent))
    assert new == old and len(old.splitlines()) == 2000


def test_all_that_the_headers_declared_is_still_exported(release):
    headers = output_of("cc", "-E", f"-I{release.folder}", release.folder / "schemes/hashsim.h",
                        release.folder / "schemes/plugin.h")
    declared = set(re.findall(r"\bhs_\w+", headers))
    declared &= exported_by(release.folder / "build" / LIBRARY)
    assert "hs_route" in declared and "hs_spec_number" in declared
    assert declared - exported_by(Path(BINARY).with_name(LIBRARY)) == set()
    assert declared - exported_by(BINARY) == set()
