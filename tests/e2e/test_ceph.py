"""Ceph, against recordings of crushtool and osdmaptool, and events against edited maps."""
import re
from collections import Counter

import pytest

from harness import ROOT, hashsim, only, parse, read, run, table, where, write

GOLDEN = ROOT / "tests/golden/ceph"
POOL = GOLDEN / "pool-racks-pgp-behind"
FIVE, SIX = (ROOT / f"examples/ceph/{hosts}-hosts.txt" for hosts in (5, 6))
MAP = FIVE.read_text()
HOLE = "2147483647"


def cluster(case, more=""):
    """The case's map, with its pool and reweights as lines of `ceph osd dump`."""
    text = (case / "crushmap.txt").read_text()
    if (case / "pool.txt").exists():
        text += (case / "pool.txt").read_text()
    for row in read(case / "reweights.csv") if (case / "reweights.csv").exists() else []:
        state = "in " if float(row["reweight"]) else "out"
        text += f"osd.{row['osd']} up   {state} weight {row['reweight']} up_from 5\n"
    return write("cluster.txt", text + more)


def names(osds):
    return [f"osd.{osd}" for osd in osds.split(";") if osd != HOLE]


def placed(keys, *flags, **options):
    done = hashsim("place", *flags, stdin="".join(f"{key}\n" for key in keys), **options)
    return [row["node"].split(";") for row in parse(done.stdout)]


def shares(nodes, *flags):
    rows = table("balance", "--nodes", nodes, "--keys", 0, *flags)
    return {list(row.values())[1]: float(row["space"]) for row in rows}


def change(nodes, *flags):
    return only(table("diff", "--nodes", nodes, "--keys", 0, *flags))


def recorded_groups():
    return [names(row["osds"]) for row in read(POOL / "pgs.csv")]


def weighed(groups):
    """Each group with its share of the hashes: the 2,048 remainders fall on 1,216 groups."""
    return [(groups[v if v < len(groups) else v - 1024], 1 / 2048) for v in range(2048)]


def expected_shares(groups):
    total = Counter()
    for osds, share in weighed(groups):
        total.update({osd: share / len(osds) for osd in osds})
    return pytest.approx(total, rel=1e-5)


def upmapped():
    groups, lines = recorded_groups(), {}
    for row in read(POOL / "upmap-items.csv"):
        osds = groups[int(row["pg"].split(".")[1], 16)]
        osds[osds.index(f"osd.{row['from']}")] = f"osd.{row['to']}"
        lines.setdefault(row["pg"], []).extend((row["from"], row["to"]))
    return groups, "".join(f"pg_upmap_items {pg} [{','.join(v)}]\n" for pg, v in lines.items())


@pytest.mark.parametrize("simd", ["", "scalar"])
@pytest.mark.parametrize("case", sorted(path.parent for path in GOLDEN.glob("*/settings.txt")),
                         ids=lambda case: case.name)
def test_inputs_go_where_crushtool_put_them(case, simd):
    settings = dict(line.split("=") for line in (case / "settings.txt").read_text().split())
    rows = read(case / "expected.csv")
    assert placed([row["x"] for row in rows], "--nodes", cluster(case), "--scheme",
                  f"crush:hash=none,rule={settings['rule']}", "--replicas", settings["replicas"],
                  env={"HASHSIM_SIMD": simd}) == [names(row["osds"]) for row in rows]


def test_objects_go_where_osdmaptool_put_them():
    rows = read(POOL / "expected.csv")
    keys, expected = [row["key"] for row in rows], [names(row["osds"]) for row in rows]
    assert placed(keys, "--nodes", cluster(POOL)) == expected
    assert placed(keys, "--nodes", "cluster.txt", "--replicas", 1) == [e[:1] for e in expected]
    bare = write("bare.txt", (POOL / "crushmap.txt").read_text() + "osd.3 up out weight 0\n")
    assert placed(keys, "--nodes", bare, "--replicas", 2, "--scheme",
                  "crush:pool=1,pg_num=1216,pgp_num=608") == expected


def test_shares_are_exact():
    groups, lines = upmapped()
    assert shares(cluster(POOL)) == expected_shares(recorded_groups())
    assert shares(cluster(POOL, lines)) == expected_shares(groups)


def test_diff_is_exact():
    groups, lines = upmapped()
    after = write("after.txt", open(cluster(POOL)).read() + lines)
    moved = sum(share * len(set(old) - set(new)) / 2
                for (old, share), (new, _) in zip(weighed(recorded_groups()), weighed(groups)))
    assert float(change("cluster.txt", "--to", after)["moved"]) == pytest.approx(moved, rel=1e-5)


def test_a_split_moves_nothing_until_pgp_num_follows():
    assert float(change(FIVE, "--to-scheme", "crush:pg_num=1024,pgp_num=512")["moved"]) == 0
    rows = table("diff", "--nodes", FIVE, "--to-scheme", "crush:pg_num=1024", "--keys", "100k")
    space, keys = (float(only(rows, measure=m)["moved"]) for m in ("space", "keys"))
    assert space == pytest.approx(0.5 * 0.8, abs=0.04)  # half the objects; 1 in 5 OSDs is kept
    assert keys == pytest.approx(space, abs=4 * (0.25 / 100_000) ** 0.5)


def test_hosts_are_the_sums_of_their_osds():
    osds = shares(FIVE)
    assert shares(FIVE, "--by", "host") == pytest.approx(
        {f"ceph-{h + 1}": sum(osds[f"osd.{3 * h + k}"] for k in range(3)) for h in range(5)},
        rel=1e-4)


def lighter(text, weight):
    """The map with another weight for osd.4, and for its host the sum that Ceph would give it."""
    total = (2 * int(7.277 * 65536) + int(weight * 65536)) / 65536
    return text.replace("osd.4 weight 7.277", f"osd.4 weight {weight}").replace(
        "ceph-2 weight 21.831", f"ceph-2 weight {total}")


@pytest.mark.parametrize("event, edited", [
    ("{fail: osd.4}", MAP + "osd.4 down out weight 0\n"),
    ("{fail: all, zone: ceph-2}", MAP + "".join(f"osd.{i} up out weight 0\n" for i in (3, 4, 5))),
    ("{leave: osd.4}", lighter(MAP, 0)),
    ("{reweight: osd.4, weight: 2}", lighter(MAP, 2)),
    ("{rename: osd.4, to: spare}", MAP),
    ("{join: 1, zone: ceph-2, weight: 2}",
     MAP.replace("type 0", "device 15 osd.15\ntype 0")
     .replace("\titem osd.5 weight 7.277\n", "\titem osd.5 weight 7.277\n\titem osd.15 weight 2\n")
     .replace("ceph-2 weight 21.831", "ceph-2")),
    ("{join: 3, zone: ceph-6, weight: 7.277}", SIX.read_text())],
    ids=["out", "host-out", "purge", "reweight", "rename", "new-osd", "new-host"])
def test_an_event_does_what_editing_the_map_does(event, edited):
    out = run(f"nodes: {FIVE}\nkeys: 0\ntrials: 1\nevents: [{event}]")
    moved = only(where(read(out / "movement.csv"), step=1))["moved"]
    assert float(moved) == pytest.approx(
        float(change(FIVE, "--to", write("edited.txt", edited))["moved"]), rel=1e-5)


def test_a_held_host_leaves_keys_a_copy_short():
    out = run(f"nodes: {FIVE}\nkeys: 0\ntrials: 1\non_failure: hold\n"
              "events: [{fail: all, zone: ceph-2}]")
    row = only(read(out / "balance.csv"), step=1)
    assert float(row["unserved"]) == 0
    assert float(row["under_replicated"]) == pytest.approx(
        3 * shares(FIVE, "--by", "host")["ceph-2"], rel=1e-4)


def test_traffic_reaches_a_pool():
    out = run(f"nodes: {FIVE}\nkeys: 2000\ntrials: 1\n"
              "traffic: {rate: 2000, cache: 2000, duration: 4s}\nevents: [{at: 2s, fail: osd.1}]")
    assert 0.5 < float(only(read(out / "traffic.csv"))["hit_rate"]) < 1


def test_the_rule_decides_which_osds_take_part():
    text = (GOLDEN / "classes-ssd/crushmap.txt").read_text()
    rule = re.search(r"^rule .*?^}\n", text, re.S | re.M)[0]
    text += re.sub(r"rule \S+", "rule slow", rule).replace("id 0", "id 1").replace("ssd", "hdd")
    text += ("pool 1 '.mgr' replicated size 3 crush_rule 0 pg_num 1 pgp_num 1\n"
             "pool 2 'db' replicated size 3 crush_rule 0 pg_num 256 pgp_num 256\n"
             "pool 3 'logs' replicated size 2 crush_rule 1 pg_num 256 pgp_num 256\n")
    nodes = write("map.txt", text)
    ssd, hdd = (set(re.findall(rf"(osd\.\d+) class {kind}", text)) for kind in ("ssd", "hdd"))
    assert set(shares(nodes, "--pool", "db")) == ssd
    assert set(shares(nodes, "--scheme", "crush:pool=db,rule=slow")) == hdd
    assert shares(nodes, "--scheme", "crush:pool=3") == shares(nodes, "--pool", "logs")
    assert shares(nodes, "--scheme", "crush:rule=slow") == shares(nodes, "--pool", "logs")
    assert [len(placed("k", "--nodes", nodes, "--pool", p)[0]) for p in ("db", "logs")] == [3, 2]
    assert float(change(nodes, "--pool", "db", "--to-scheme", "crush:rule=slow")["moved"]) == 1
    assert ".mgr, db, logs" in hashsim("balance", "--nodes", nodes, status=2).stderr


def test_other_schemes_get_the_size_of_the_pool():
    assert len(placed("k", "--nodes", FIVE, "--scheme", "vnodes")[0]) == 3
    done = hashsim("balance", "--nodes", FIVE, "--scheme", "jump", "--strict", status=2)
    assert "jump cannot give the file's 3 replicas" in done.stderr


def test_zones_are_hosts():
    rows = "".join(f"{zone}{i},{zone}\n" for zone in "abcd" for i in "12")
    nodes = write("nodes.csv", "name,zone\n" + rows)
    flags = ["--nodes", nodes, "--scheme", "crush"]
    spread = placed(range(300), *flags, "--replicas", 3, "--spread", "zone")
    assert {len({name[0] for name in copies}) for copies in spread} == {3}
    assert [copies[:1] for copies in spread] == placed(range(300), *flags)


def test_other_nodes_are_one_bucket():
    case = GOLDEN / "flat-straw2"
    text = (case / "crushmap.txt").read_text()
    nodes = write("nodes.csv", "name,weight\n" + "".join(
        f"{name},{weight}\n" for name, weight in re.findall(r"item (osd\S+) weight (\S+)", text)))
    rows = read(case / "expected.csv")
    assert placed([row["x"] for row in rows], "--nodes", nodes, "--scheme", "crush:hash=none",
                  "--replicas", 3) == [names(row["osds"]) for row in rows]


def test_a_paste_with_prompts_and_the_dump_first_is_read():
    crush, dump = MAP.split("# end crush map\n")
    text = f"$ ceph osd dump\nepoch 9\n{dump}\n$ crushtool -d map.bin\n{crush}$\n"
    assert shares(write("paste.txt", text.replace("\n", "\r\n"))) == shares(FIVE)


@pytest.mark.parametrize("old, new, said", [
    *[("alg straw2", f"alg {alg}", f"'ceph-1' is a {alg} bucket")
      for alg in ("straw", "tree", "list", "uniform")],
    ("# end", "choose_args 0 {\n}\n#", "choose_args"),
    ("tunable choose_local_tries 0\n", "", "choose_local_tries"),
    ("chooseleaf firstn 0", "choosemsr 0", "choosemsr"),
    ("step chooseleaf", "step choose", "emits buckets"),
    ("0 type host", "0 type root", "no root to choose"),
    ("take default", "take default class nvme", "class 'nvme'"),
    pytest.param(MAP[MAP.index("\tstep emit"):], "", "cut short", id="no-end"),
    ("\titem osd.4 weight 7.277", "...", "cut short"),
    ("item osd.4 ", "item osd.40 ", "osd.40"),
    ("id -5\n", "id -3\n", "two buckets have the id -3"),
    ("crush_rule 0", "crush_rule 7", "no rule '7'"),
    ("rjenkins", "linux", "object_hash linux"),
    ("hashpspool", "hashpspool\npg_upmap_items 2.1 [3]", "pg_upmap_items"),
    pytest.param(MAP[:MAP.index("pool 2")], "", "no CRUSH map", id="dump-alone")])
def test_what_is_not_modelled_is_refused_by_name(old, new, said):
    nodes = write("map.txt", MAP.replace(old, new, 1))
    assert said in hashsim("balance", "--nodes", nodes, status=2).stderr


@pytest.mark.parametrize("old, new, said", [
    ("pool 2", "# pool 2", "4,096 are assumed"),
    ("size 3", "size 6", "fewer than 6 nodes for about 100%"),
    ("hashpspool", "hashpspool\nosd.4 down in weight 1", "osd.4 is down but in"),
    ("hashpspool", "hashpspool\npg_upmap 2.1 [0,3,6]", "pg_upmap is not used")])
def test_what_bears_on_the_answer_is_a_doubt(old, new, said):
    hashsim("balance", "--nodes", FIVE, "--keys", 0, "--strict")
    nodes = write("map.txt", MAP.replace(old, new, 1))
    assert said in hashsim("balance", "--nodes", nodes, "--keys", 0, "--strict", status=2).stderr


def test_a_pools_size_is_never_guessed_in_silence():
    smaller = write("two.txt", MAP.replace("size 3", "size 2", 1))
    change = "diff", "--nodes", smaller, "--to", FIVE, "--keys", 0
    assert "--replicas 3" in hashsim(*change, status=2).stderr
    assert only(table(*change, "--replicas", 3))["moved"] == "0"
    bare = "balance", "--nodes", write("map.txt", MAP.replace("pool 2", "# pool 2")), "--keys", 0
    bare += "--scheme", "crush:pg_num=128", "--strict"
    assert "the pool's size" in hashsim(*bare, status=2).stderr
    hashsim(*bare, "--replicas", 3)
