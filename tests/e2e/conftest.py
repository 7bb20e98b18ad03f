import fcntl
import os
from pathlib import Path

import pytest

from harness import ROOT, hashsim


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def shipped(tmp_path_factory):
    """Gives the result folder of a shipped experiment, which is run once for all tests and workers.

    Do not write to it. HASHSIM_TRIALS cuts the trials, for builds too slow for the heavy tests.
    """
    top = tmp_path_factory.getbasetemp()
    top = top.parent if "PYTEST_XDIST_WORKER" in os.environ else top
    trials = os.environ.get("HASHSIM_TRIALS")

    def results(name):
        if "HASHSIM_SHIPPED" in os.environ:  # where `make run` has just put them
            return Path(os.environ["HASHSIM_SHIPPED"], name)
        out = top / f"shipped-{name}"
        with open(f"{out}.lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (out / "report.html").exists():
                hashsim("run", ROOT / "experiments" / f"{name}.yaml", "--out", out,
                        *(["--set", f"trials={trials}"] if trials else []))
        return out
    return results
