"""A shard's header names its fields, so that releases with other metrics can read it."""
import shutil
from pathlib import Path

import pytest

from harness import ROOT, hashsim, read, run
from model import xxh3

EXPERIMENT = ("schemes: jump\nnodes: 3\nkeys: 50\ntrials: 2\nevents: [{at: 1s, fail: last}]\n"
              "traffic: {rate: 20, duration: 2s, cache: 9}")


def shard_with_header(*changes, name="shard-0-of-1.trials"):
    """Rewrites the header and the hash at the end, as another release would have written them."""
    path = Path("shards", name)
    body = path.read_bytes()[:-16]
    for old, new in changes:
        assert old in body
        body = body.replace(old, new, 1)
    path.write_bytes(body + b"%016x" % xxh3(body))


def test_fields_are_matched_by_name():
    whole = run(EXPERIMENT)
    hashsim("run", "e.yaml", "--shard", "0/1", "--out", "shards")
    shard_with_header((b" cv:n peak:n low:n", b" cv:n low:n peak:n"), (b" noise:n", b" novel:n"),
                      (b" stale:w", b" fresh:w"))
    hashsim("merge", "shards", "--out", "merged", "--no-plots")
    assert read("merged/balance.csv") == [
        {**row, "peak": row["low"], "low": row["peak"], "noise": ""}
        for row in read(whole / "balance.csv")]
    assert read("merged/timeline.csv") == read(whole / "timeline.csv")


def test_measures_are_matched_by_name():
    whole = run(EXPERIMENT)
    hashsim("run", "e.yaml", "--shard", "0/1", "--out", "shards")
    shard_with_header((b"measures space:n keys:n requests:n", b"measures novel:n space:n keys:n"))
    hashsim("merge", "shards", "--out", "merged", "--no-plots")
    assert read("merged/balance.csv") == [
        {**row, "measure": "space"} for row in read(whole / "balance.csv")
        if row["measure"] == "keys"]
    assert read("merged/loads.csv") == [
        {**row, "space": row["keys"], "keys": ""} for row in read(whole / "loads.csv")]


@pytest.mark.parametrize("change, fault", [
    ((b" noise:n", b" novel:n"), "another version"), ((b" noise:n", b" noise:?"), "damaged")])
def test_shards_with_unlike_fields_do_not_merge(change, fault):
    for index in range(3):
        run(EXPERIMENT, "--shard", f"{index}/3", out="shards")
    shard_with_header(change, name="shard-1-of-3.trials")
    assert fault in hashsim("merge", "shards", "--out", "merged", status=2).stderr


def test_what_format_1_lacks_is_derived_or_left_empty():
    shutil.copytree(ROOT / "tests" / "stored" / "format-1", ".", dirs_exist_ok=True)
    hashsim("merge", "shards", "--out", "merged", "--no-plots")
    hashsim("run", "experiment.yaml", "--out", "again", "--no-plots")
    for metric in ("extra_origin", "origin", "worst_peak"):
        merged, again = ([row[metric] for row in read(f"{folder}/traffic.csv")]
                         for folder in ("merged", "again"))
        assert merged == again and all(merged)
    assert {row["peak_vs_start"] for row in read("merged/balance.csv")} == {""}
