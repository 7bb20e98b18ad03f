"""Small random experiments, drawn from what `hashsim settings` lists.

A new event or setting is drawn without a change here, as long as its kind of value is known.
HASHSIM_DRAWS says how many experiments each property is tried on, and HASHSIM_FIRST_DRAW the seed
of the first.
"""
import copy
import functools
import json
import os
import random
import re
import subprocess
from pathlib import Path

from harness import BINARY, SANITIZERS, table, write

FIRST = int(os.environ.get("HASHSIM_FIRST_DRAW", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("HASHSIM_DRAWS", 12)))
MINIMAL = ["vnodes:points=8", "ring", "rendezvous", "vnodes:points=30"]
SCHEMES = MINIMAL + ["ketama", "cassandra:tokens=4", "modulo", "jump", "maglev:size=251", "anchor",
                     "redis-cluster", "bounded:epsilon=0.2,by=requests"]
SECONDS = 40

# These name files, or only shape the output.
LEFT_OUT = re.compile(r"(title|schemes|nodes|keys|trials|seed|detail|measure|events|plans|limits"
                      r"|charts|draw)(\.(?!capacity).*)?$")

# Where any value of the right kind would make a run large or dull.
SMALL = {
    "traffic.rate": [300, 1000], "traffic.duration": [f"{SECONDS}s"], "duration": [f"{SECONDS}s"],
    "traffic.window": ["1s", "2s"], "traffic.warmup": ["5s", "auto"], "traffic.cache": [30, 1000],
    "churn.mtbf": ["40s", "200s"], "transfer.rate": ["2KB/s", "30KB/s", "1GB/s"],
    "sizes.p99": ["50KB"], "popularity.zipf": [0.6, 1.1], "replicas": [1, 2, 2, 3],
    "demand": ["5000/s", "1MB"], "nodes.capacity": ["equal", "900/s", "1MB"],
    "events.N.capacity": ["1800/s", "2MB"], "events.N.zone": ["zone-0", "zone-1"],
    "by": ["zone"], "events.N.to": ["renamed"],
    "events.N.key": ["key:3"], "events.N.weight": [0.5, 2],
}
BY_KIND = [("a time", ["1s", "3s", "8s", "15s"]), ("a size", ["1KB", "2KB"]),
           ("a count", [1, 2, 3]), ("a number", [1, 2]), ("a share", ["10%", "40%"]),
           ("a target", ["first", "last", "middle", "random", "busiest", "all", "each", "node-1",
                         "owners"]),
           ("a spec", SCHEMES), ("0 to 1$", [0.1, 0.5]), (r"\d+ to ", [2, 3, 10])]
LIKELY = {"traffic": 0.5, "replicas": 0.6, "transfer": 0.5, "transfer.size": 0.7,
          "traffic.rate": 1, "traffic.duration": 1, "traffic.warmup": 0.8, "popularity.zipf": 1,
          "on_failure": 0.5, "popularity": 0.5, "consumers": 0.1, "events.N.key": 0.1,
          "events.N.down": 1, "events.N.up": 1, "events.N.every": 0.8,
          "events.N.to": 1, "events.N.weight": 0.6, "events.N.over": 0.7, "events.N.for": 0.7}


@functools.cache
def settings():
    return {row["setting"]: row for row in table("settings")}


def items_of(section):
    return [path for path in settings()
            if path.rpartition(".")[0] == section and not LEFT_OUT.match(path)]


def draw_value(rng, path):
    kind = settings()[path]["values"]
    if path in SMALL:
        return rng.choice(SMALL[path])
    if items_of(path):
        return draw_section(rng, path)
    if "|" in kind:
        return rng.choice(kind.split("|"))
    if kind.endswith("or random") and rng.random() < 0.3:
        return {"min": "1s", "max": "4s"}
    choices = [values for pattern, values in BY_KIND if re.match(pattern, kind)]
    assert choices, f"add small values for {path}, which takes {kind}"
    return rng.choice(choices[0])


def is_drawn(rng, path):
    return settings()[path]["default"] == "required" or rng.random() < LIKELY.get(path, 0.2)


def draw_section(rng, section):
    return {path.rpartition(".")[2]: draw_value(rng, path) for path in items_of(section)
            if is_drawn(rng, path)}


def draw_event(rng):
    rows = {path.split(".")[2]: row for path, row in settings().items() if "events.N." in path}
    name = rng.choice([name for name, row in rows.items() if ", as in {" in row["meaning"]]
                      + ["fail", "restart"])
    event = {name: draw_value(rng, f"events.N.{name}")}
    for option, row in rows.items():
        if name in row["meaning"].split(": ")[0].split(", ") and is_drawn(rng, row["setting"]):
            event[option] = draw_value(rng, row["setting"])
    return event


def start(experiment, *arguments, env=None):
    write("e.yaml", json.dumps(experiment, indent=1))
    done = subprocess.run([BINARY, *arguments[:1], "e.yaml", *arguments[1:]], timeout=300,
                          capture_output=True, env={**os.environ, **SANITIZERS, **(env or {})})
    assert done.returncode in (0, 2, 3), (done.stderr, experiment)
    return done.returncode != 2


def play(experiment, *arguments, out="out", env=None):
    """The experiment's result folder, or None if it is refused as bad input."""
    ran = start(experiment, "run", "--out", out, "--no-plots", *arguments, env=env)
    return Path(out) if ran else None


def draw(seed, shape=lambda rng, experiment: None):
    """An experiment that `check` accepts. `shape` may change each draft before events are added.

    Settings and events are added one by one, and those that do not fit the rest are left out.
    """
    rng = random.Random(seed)
    experiment = {"schemes": [rng.choice(SCHEMES[:4] + SCHEMES)], "keys": 400, "trials": 2,
                  "nodes": {"count": rng.randint(3, 8), "zones": rng.randint(2, 3)}, "seed": seed}
    shape(rng, experiment)
    additions = [{key: value} for key, value in draw_section(rng, "").items()]
    additions.append({"nodes": {**experiment["nodes"], **draw_section(rng, "nodes")}})
    for addition in additions:
        draft = {**copy.deepcopy(experiment), **addition}
        shape(random.Random(seed), draft)
        experiment = draft if start(draft, "check") else experiment
    if "events" not in experiment:
        experiment["events"] = []
        for time in sorted(rng.sample(range(2, SECONDS - 2), rng.randint(3, 9))):
            experiment["events"].append({"at": f"{time}s", **draw_event(rng)})
            if not start(experiment, "check"):
                experiment["events"].pop()
    print(json.dumps(experiment))  # which pytest shows if the test fails
    return experiment
