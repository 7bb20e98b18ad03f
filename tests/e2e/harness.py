"""Running the binary and reading what it writes. Every test starts in an empty folder."""
import csv
import io
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHIPPED = sorted((ROOT / "experiments").glob("*.yaml"))
BINARY = os.environ.get("HASHSIM", str(ROOT / "build" / "hashsim"))
SANITIZERS = {name: "exitcode=99" for name in ("ASAN_OPTIONS", "UBSAN_OPTIONS", "TSAN_OPTIONS")}
os.environ["LC_ALL"] = "C.UTF-8"
os.environ.pop("COLUMNS", None)


def hashsim(*arguments, stdin="", status=0, env=None):
    """With None for `status`, the limits may be met or not."""
    done = subprocess.run([BINARY, *map(str, arguments)], input=stdin.encode(), timeout=300,
                          capture_output=True, env={**os.environ, **SANITIZERS, **(env or {})})
    done.stdout = done.stdout.decode(errors="surrogateescape")
    done.stderr = done.stderr.decode(errors="replace")
    assert done.returncode in ((0, 3) if status is None else (status,)), done.stderr
    return done


def parse(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def table(*arguments, **options):
    return parse(hashsim(*arguments, "--format", "csv", **options).stdout)


def read(path):
    return parse(Path(path).read_bytes().decode())


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return name


def run(text, *arguments, out="out", plots=False, **options):
    """Runs an experiment, and returns its result folder."""
    hashsim("run", write("e.yaml", text), "--out", out, *([] if plots else ["--no-plots"]),
            *arguments, **options)
    return Path(out)


def where(rows, **wanted):
    return [row for row in rows if all(row[k] == str(v) for k, v in wanted.items())]


def only(rows, **wanted):
    found = where(rows, **wanted)
    assert len(found) == 1, (wanted, found)
    return found[0]


def contents(folder, pattern="*.csv"):
    return {path.name: path.read_bytes() for path in Path(folder).glob(pattern) if path.is_file()}


def public_trace(name):
    path = Path(os.environ.get("HASHSIM_TRACES", ROOT.parent / "shared" / "traces")) / name
    if not path.exists():
        pytest.skip(f"the public trace {name} is absent; HASHSIM_TRACES names its folder")
    return path
