"""Random CRUSH maps, against crushtool and osdmaptool. Neither needs a daemon."""
import re
import subprocess
from collections import Counter

import pytest

from harness import table, write
from lab import predicted

TYPES = ["osd", "host", "rack", "root"]
CHOICES = [["chooseleaf {} 0 type host"], ["chooseleaf {} 0 type rack"], ["choose {} 0 type osd"],
           ["choose {} 0 type host", "choose {} 1 type osd"],
           ["choose {} 2 type rack", "chooseleaf {} 3 type host"],
           ["choose {} 3 type host", "choose {} 2 type osd"],
           ["chooseleaf {} 1 type rack", "emit", "take default", "chooseleaf {} -1 type host"]]


def tool(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stderr
    return done.stdout


def random_map(random):
    """A map as someone might have edited it, with some ids and weights left to crushtool."""
    devices, buckets, free_ids = [], [], random.sample(range(-300, 0), 300)

    def item(level):
        if level == 0:
            devices.append(random.choice(["hdd", "hdd", "ssd"]) if devices else "ssd")
            weight = random.choice([0.873, 3.638, 7.277, 7.277, round(random.uniform(0.1, 20), 5)])
            return f"item osd.{len(devices) - 1} weight {weight}"
        lines = [item(level - 1) for _ in range(random.randint(2, 4))]
        ids = [f"id {free_ids.pop()}{suffix}" for suffix in ("", " class hdd", " class ssd")
               if random.random() < 0.8]
        name = "default" if level == 3 else f"b{len(buckets)}"
        buckets.append([f"{TYPES[level]} {name} {{", *ids, "alg straw2", "hash 0", *lines, "}"])
        return f"item {name}" + random.choice(["", f" weight {random.uniform(10, 60):.3f}"])

    item(3)
    tunables = {"choose_local_tries": 0, "choose_local_fallback_tries": 0,
                "choose_total_tries": random.choice([4, 19, 50]),
                "chooseleaf_descend_once": random.randint(0, 1),
                "chooseleaf_vary_r": random.randint(0, 2),
                "chooseleaf_stable": random.randint(0, 1)}
    lines = [f"tunable {name} {value}" for name, value in tunables.items()]
    lines += [f"device {i} osd.{i} class {kind}" for i, kind in enumerate(devices)]
    lines += [f"type {i} {name}" for i, name in enumerate(TYPES)] + sum(buckets, [])
    for number in range(2 * len(CHOICES)):
        mode = ["firstn", "indep"][number % 2]
        steps = random.choice([[], ["set_chooseleaf_tries 5", "set_choose_tries 100"]])
        steps += ["take default" + (random.choice(["", " class hdd"]) if number else "")]
        steps += [step.format(mode) for step in CHOICES[number // 2]] + ["emit"]
        lines += [f"rule r{number} {{", f"id {number}", "type replicated", "min_size 1",
                  "max_size 10", *(f"step {step}" for step in steps), "}"]
    return write("map.txt", "\n".join(lines) + "\n"), len(devices)


def names(osds):
    return ";".join(f"osd.{osd}" for osd in osds.split(",") if osd not in ("", "2147483647"))


@pytest.mark.parametrize("attempt", range(4))
def test_crushtool(lab, attempt):
    path, osds = random_map(lab.random)
    tool("crushtool", "-c", path, "-o", "map.bin")
    reweights = {osd: lab.random.choice([0, 0.3, 0.85])
                 for osd in lab.random.sample(range(osds), 3)}
    dump = "".join(f"osd.{osd} up {'in' if weight else 'out'} weight {weight}\n"
                   for osd, weight in reweights.items())
    write("cluster.txt", open(path).read() + dump)
    size, first = lab.random.randint(2, 4), lab.random.randrange(2**31 - 300)
    mappings = tool("crushtool", "-i", "map.bin", "--test", "--show-mappings", "--num-rep", size,
                    "--min-x", first, "--max-x", first + 299,
                    *(word for pair in reweights.items() for word in ("--weight", *pair)))
    for rule in range(2 * len(CHOICES)):
        found = {x: names(osds) for x, osds in re.findall(rf"rule {rule} x (\d+) \[(.*)]", mappings)
                 if names(osds)}
        assert len(found) > 100
        assert predicted(found, "--nodes", "cluster.txt", "--replicas", size, "--scheme",
                         f"crush:hash=none,rule=r{rule}") == list(found.values()), rule


@pytest.mark.parametrize("attempt", range(2))
def test_osdmaptool(lab, attempt):
    """From the texts that the tools print, once the balancer has added its upmaps."""
    path, osds = random_map(lab.random)
    tool("crushtool", "-c", path, "-o", "map.bin")
    text = tool("crushtool", "-d", "map.bin")
    tool("crushtool", "-c", write("printed.txt", text), "-o", "map.bin")
    osdmaptool = ["osdmaptool", "--no-mon-config", "osdmap"]
    tool(*osdmaptool, "--createsimple", osds, "--with-default-pool", "--pg-bits", 4,
         "--pgp-bits", 4 - attempt)
    tool(*osdmaptool, "--import-crush", "map.bin", "--mark-up-in", "--mark-out",
         lab.random.randrange(osds), "--save")
    tool(*osdmaptool, "--upmap", "upmaps.txt", "--upmap-deviation", 1, "--upmap-max", 30, "--save")
    dump = tool(*osdmaptool, "--print")
    assert "pg_upmap_items" in dump and " out " in dump
    nodes = write("cluster.txt", text + dump)

    groups = re.findall(r"^1\.\w+\t\[(.*)]", tool(*osdmaptool, "--test-map-pgs-dump"), re.M)
    span = 1 << (len(groups) - 1).bit_length()
    copies = Counter(osd for v in range(span)
                     for osd in names(groups[v if v < len(groups) else v - span // 2]).split(";"))
    rows = table("balance", "--nodes", nodes, "--keys", 0)
    assert {row["node"]: float(row["space"]) for row in rows if float(row["space"])} == \
        pytest.approx({osd: n / sum(copies.values()) for osd, n in copies.items()}, rel=1e-5)

    keys = lab.keys(8)
    assert predicted(keys, "--nodes", nodes) == [
        names(re.search(r"-> \[(.*)]", tool(*osdmaptool, "--test-map-object", key))[1])
        for key in keys]
