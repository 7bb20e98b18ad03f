"""Remedies are written as the system writes them, and applying one gives the stated figures."""
import hashlib
import re

import pytest

from harness import hashsim, parse, table, write

SERVERS = [f"10.0.0.{i}:11211" for i in range(1, 9)]
NAMES = ",".join(SERVERS)


def diagnose(*arguments):
    return hashsim("balance", *arguments).stdout


def stated(text):
    """Today's peak, the peak under the first remedy, and what that moves."""
    today = re.search(r"(?:has|from) ([\d.]+)×", text)[1]
    remedy = (re.search(r"falls to ([\d.]+)×, and ([\d.]+)% of the (?:keys|copies) move", text)
              or re.search(r"([\d.]+)× +([\d.]+)%", text))
    return float(today), float(remedy[1]), float(remedy[2]) / 100


def agrees(text, *change):
    """The figures in the text are those of `diff`, on its last measure, to three digits."""
    row = table("diff", *change)[-1]
    assert stated(text) == pytest.approx(
        [float(row[column]) for column in ("peak_before", "peak_after", "moved")], rel=0.005)
    assert stated(text)[1] < stated(text)[0]


def nginx(name, weight):
    servers = "".join(f"  server {server} weight={weight};\n" for server in SERVERS)
    return write(name, f"upstream cache {{\n  hash $uri consistent;\n{servers}}}\n")


def haproxy(name, weight):
    servers = "".join(f"  server s{i} {s} weight {weight}\n" for i, s in enumerate(SERVERS))
    return write(name, f"backend b\n  mode http\n  balance uri\n  hash-type consistent\n{servers}")


@pytest.mark.parametrize("config, pattern", [(nginx, r"weight=(\d+) on every server"),
                                             (haproxy, r"weight (\d+) on every server")])
def test_the_weight_is_the_lowest_that_does(config, pattern):
    text = hashsim("advise", "--nodes", config("old.conf", 1), "--peak", 1.06).stdout
    weight = int(re.search(pattern, text)[1])
    assert "vnodes" not in text
    agrees(text, "--nodes", "old.conf", "--to", config("new.conf", weight), "--keys", 0)
    peaks = [float(table("balance", "--nodes", config("try.conf", w), "--keys", 0,
                         "--summary")[0]["peak"]) for w in range(1, weight + 1)]
    assert min(peaks[:-1]) > 1.06 >= peaks[-1]


def test_the_diagnosis_speaks_envoy():
    text = diagnose("--scheme", "envoy-ring", "--nodes", NAMES, "--keys", 0)
    size = re.search(r"minimum_ring_size: (\d+)", text)[1]
    assert "vnodes" not in text and "lb_policy: MAGLEV" in text
    agrees(text, "--scheme", "envoy-ring", "--nodes", NAMES, "--keys", 0,
           "--to-scheme", f"envoy-ring:min_size={size}")


def test_cassandra_gets_num_tokens_over_many_draws():
    text = hashsim("advise", "--scheme", "cassandra:tokens=2", "--nodes", 6, "--replicas", 3,
                   "--peak", 1.25).stdout
    assert re.match(r"Set num_tokens: \d+ .* copies moved.* new datacenter.* 95% of all draws",
                    text, re.S)


@pytest.mark.parametrize("scheme", ["ketama", "twemproxy"])
def test_tuned_weights_give_equal_servers_equal_shares(scheme):
    row = table("advise", "--scheme", scheme, "--nodes", NAMES, "--peak", 1.04)[0]
    weights = re.findall(r"weight (\d+) for ([\d.:]+\d)", row["remedy"])
    write("tuned.csv", "weight,name\n" + "".join(f"{w},{name}\n" for w, name in weights))
    shares = [float(node["space"]) for node in
              table("balance", "--scheme", scheme, "--nodes", "tuned.csv", "--keys", 0)]
    assert len(shares) == 8 and row["passed"] == "yes"
    assert float(row["peak_after"]) == pytest.approx(8 * max(shares)) and 8 * max(shares) <= 1.04


def test_a_rebalance_moves_only_the_surplus_slots():
    slots = [range(0, 10000), range(10000, 14000), range(14000, 16384)]
    write("slots.csv", "name,tokens\n" + "".join(
        f"m{i},{' '.join(map(str, held))}\n" for i, held in enumerate(slots)))
    text = diagnose("--scheme", "redis-cluster", "--nodes", "slots.csv", "--keys", 0)
    assert "redis-cli --cluster rebalance" in text
    assert stated(text) == pytest.approx((1.83, 1, 10000 / 16384 - 1 / 3), abs=5e-4)


def md5_peak(names, points):
    ring = sorted((int.from_bytes(hashlib.md5(f"{name}-{i}".encode()).digest()[:8], "big"), name)
                  for name in names for i in range(points))
    shares = dict.fromkeys(names, 0)
    for (before, _), (position, name) in zip(ring[-1:] + ring, ring):
        shares[name] += (position - before) % 2**64
    return max(shares.values()) / 2**64 * len(names)


def test_the_fewest_virtual_nodes_on_these_very_names():
    names = [f"cache-{i:02}" for i in range(1, 25)]
    fewest = next(points for points in range(1, 400) if md5_peak(names, points) <= 1.2)
    spec = "vnodes:hash=md5,label={name}-{i},points="
    arguments = ("--scheme", spec + "10", "--nodes", ",".join(names))
    text = hashsim("advise", *arguments, "--peak", 1.2).stdout
    assert text.startswith(f"Use {fewest} virtual nodes, the fewest")
    agrees(text, *arguments, "--to-scheme", f"{spec}{fewest}", "--keys", 0)
    row = table("advise", *arguments, "--peak", 1.2)[0]
    assert int(row["points"]) == fewest
    assert float(row["peak_after"]) == pytest.approx(md5_peak(names, fewest))


@pytest.mark.parametrize("more", [["--keys", 0], ["--keys", "20k", "--replicas", 2]])
def test_counts_that_are_passed_over_do_miss_the_target(more):
    nodes, peak = (200, 1.2) if more[1] == 0 else (10, 1.1)
    fewest = int(table("advise", "--scheme", "vnodes", "--nodes", nodes, "--peak", peak,
                       *more)[0]["points"])
    rows = table("balance", "--nodes", nodes, "--summary", *more,
                 *(f"--scheme=vnodes:points={points}" for points in range(1, fewest + 1)))
    peaks = list({row["scheme"]: float(row["peak"]) for row in rows}.values())
    assert min(peaks[:-1]) > peak >= peaks[-1]


@pytest.mark.parametrize("spec, answer", [
    ("vnodes:hash=md5.le32,weights=relative,per_label=4,points=8", r"Use [\d,]+ virtual nodes"),
    ("uhashring", r"Pass vnodes=\d+ to HashRing"), ("dalli", "Use tuned weights"),
    ("bounded:points=2", "Use a load bound"), ("envoy-maglev:size=11", "Set table_size: ")])
def test_each_scheme_gets_its_own_setting(spec, answer):
    assert re.match(answer, hashsim("advise", "--scheme", spec, "--nodes", NAMES,
                                    "--peak", 1.05).stdout)


def test_advise_gives_up_on_points_where_zones_are_the_cause():
    write("four.csv", "name,zone\na,1\nb,2\nc,3\nd,1\n")
    assert hashsim("advise", "--scheme=vnodes", "--nodes=four.csv", "--replicas=3", "--spread=zone",
                   "--peak=1.15").stdout.startswith("Make the zones equal")


def test_a_config_keeps_the_columns_of_a_random_ring():
    row = table("advise", "--nodes", nginx("old.conf", 1), "--peak", 1.05)[0]
    plain = table("advise", "--nodes", 8, "--peak", 1.05)[0]
    assert list(row.items())[:4] == list(plain.items()) and "weight=" in row["remedy"]


def test_a_target_that_is_met_or_out_of_reach():
    arguments = ("advise", "--scheme", "haproxy", "--nodes", 4)
    assert hashsim(*arguments, "--peak", 3).stdout.startswith("No change is needed")
    row = table("advise", "--scheme", "kafka", "--nodes", 50, "--keys", 100, "--peak", 1.1)[0]
    assert (row["passed"], row["remedy"]) == ("no", "")


def test_replicas_need_fewer_virtual_nodes():
    one, three = (int(table("advise", "--nodes", 12, "--peak", 1.3, "--replicas", n)[0]["points"])
                  for n in (1, 3))
    assert one / 8 < three < one / 2


@pytest.mark.parametrize("scheme", ["vnodes", "rendezvous"])
def test_unequal_zones(scheme):
    arguments = ("--scheme", scheme, "--replicas", 3, "--keys", "20k", "--nodes")
    write("four.csv", "name,zone\na,1\nb,2\nc,3\nd,1\n")
    write("six.csv", "name,zone\na,1\nb,2\nc,3\nd,1\nnew-1,2\nnew-2,3\n")
    text = diagnose("--spread", "zone", *arguments, "four.csv")
    assert "the main cause is unequal zones." in text and "tokens" not in text
    assert "25.0% of the weight, and holds 33.3% of the copies" in text
    assert "add 1 node to zone '2' and 1 node to zone '3'" in text
    assert stated(text)[2] == pytest.approx(1 / 3, abs=0.04)
    assert "unequal zones" not in diagnose("--spread", "zone", *arguments, "six.csv")
    assert "zones" not in diagnose(*arguments, "four.csv")


@pytest.mark.parametrize("scheme, key, cause, words", [
    ("redis-cluster", "jobs:{{main}}:{}", "one hash tag on many keys",
     ["3,000 keys share the hash tag {main}", "Drop the hash tags"]),
    ("twemproxy:hash=md5,hash_tag=[]", "a[x]{}", "one hash tag on many keys",
     ["hash tag [x]", "Remove hash_tag"]),
    ("twemproxy", "user:{}", "keys whose hashes cluster", ["equal arcs", "set hash: md5"]),
    ("haproxy:avalanche=no", "user:{}", "keys whose hashes cluster", ["'avalanche'"]),
    ("haproxy:key=uri", "/item?id={}", "keys with equal hashes", ["balance uri whole"]),
])
def test_causes_in_the_keys(scheme, key, cause, words):
    write("keys.txt", "".join(key.format(i) + "\n" for i in range(3000)))
    text = diagnose("--scheme", scheme, "--nodes", NAMES, "--keys", "keys.txt")
    assert f"the main cause is {cause}." in text and all(word in text for word in words)
    assert "weak hash" not in text and stated(text)[1] < stated(text)[0]


def test_braces_are_no_tag_where_the_whole_key_is_hashed():
    write("keys.txt", "".join(f"jobs:{{main}}:{i}\n" for i in range(3000)))
    assert "tag" not in diagnose("--scheme", "twemproxy", "--nodes", NAMES, "--keys", "keys.txt")


def test_balance_finds_what_advise_finds_under_skew():
    arguments = ("--scheme", "vnodes:points=50", "--nodes", 10, "--keys", 100000, "--zipf", 0.7)
    text = diagnose(*arguments)
    assert "Use vnodes:points=256;" in text
    assert stated(text)[1] == 1.08 and table("advise", *arguments, "--peak", 1.1)[0]["remedy"]


def test_a_tag_on_few_but_busy_keys_is_the_cause_for_both_commands():
    write("keys.csv", "key,count\n" + "".join(f"item:{i},10\n" for i in range(1500))
          + "".join(f"{{shop:7}}:cart:{i},200\n" for i in range(40)))
    arguments = ("--scheme", "redis-cluster", "--nodes", 6, "--keys", "keys.csv")
    for text in (diagnose(*arguments), hashsim("advise", *arguments, "--peak", 1.01).stdout):
        assert "main cause is one hash tag on many keys" in text and "Drop the hash tags" in text
        assert "40 keys share the hash tag {shop:7}, which puts 34.8% of the requests" in text


def test_tags_on_pairs_of_keys_are_no_fault():
    write("keys.txt", "".join(f"{{user{i // 2}}}:{i % 2}\n" for i in range(60000)))
    assert "healthy" in diagnose("--scheme", "redis-cluster", "--nodes", 6, "--keys", "keys.txt")


@pytest.mark.parametrize("scheme", ["redis-cluster", "gomemcache", "kafka", "sarama-reference"])
def test_a_product_is_offered_no_other_scheme(scheme):
    write("keys.csv", "key,count\nfront,4000\n" + "".join(f"k{i},10\n" for i in range(600)))
    arguments = ("--scheme", scheme, "--nodes", NAMES, "--keys", "keys.csv")
    for text in (diagnose(*arguments), hashsim("advise", *arguments, "--peak", 1.1).stdout):
        assert "bounded" not in text and "No placement of whole keys" in text


def test_cassandra_allocates_no_tokens_for_fewer_racks_than_copies():
    for racks, is_offered in ((1, True), (2, False), (3, True)):
        write("racks.csv", "name,zone\n" + "".join(f"n{i},r{i % racks}\n" for i in range(6)))
        text = diagnose("--scheme", "cassandra:tokens=1", "--nodes", "racks.csv", "--keys", 0,
                        "--replicas", 3)
        assert ("allocate" in text) == is_offered


def test_luck_is_called_luck():
    write("two.csv", "name,tokens\ncache-31,0\ncache-32,17000000000000000000\n")
    grown = table("balance", "--scheme", "vnodes:points=2", "--nodes", "cache-31,cache-32,cache-33",
                  "--keys", 0, "--summary")[0]["peak"]
    arguments = ("--scheme", "ring", "--nodes", "two.csv", "--keys", 0)
    for text in (diagnose(*arguments), hashsim("advise", *arguments, "--peak", 1.1).stdout):
        assert "by luck" in text and f"one more node makes it {float(grown):.2f}×" in text
    text = hashsim("advise", "--scheme", "maglev:size=11", "--nodes", 2, "--peak", 1.07).stdout
    assert "17 table slots" in text and "by luck" not in text  # 9 of 17 for two, and 6 for three


@pytest.mark.heavy
@pytest.mark.parametrize("scheme", ["vnodes:points=5", "ring", "nginx", "haproxy", "twemproxy",
                                    "envoy-ring", "multiprobe:probes=2", "kafka"])
def test_balance_and_advise_agree_on_the_cause_and_on_what_helps(scheme):
    for keys in (["--keys", 0], ["--keys", 300], ["--keys", 3000, "--zipf", 1]):
        arguments = ("--scheme", scheme, "--nodes", NAMES, *keys)
        text = diagnose(*arguments)
        done = hashsim("advise", *arguments, "--peak", 1.1, "--format", "csv")
        row = parse(done.stdout)[0]
        assert len(set(re.findall(r"main cause is (.*?)\.", text + done.stderr))) <= 1
        if "falls to" in text:
            assert float(row["peak_after"]) <= max(1.1, stated(text)[1] + 0.005)
        elif row["remedy"] and float(row["peak_before"]) > 1.1:
            assert "'hashsim advise' searches for longer" in text
