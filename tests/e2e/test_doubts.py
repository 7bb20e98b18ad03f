"""Whatever in a list of nodes or keys bears on the answer is used, or is a doubt."""
import json
import re
from unittest.mock import ANY

import pytest

from harness import ROOT, hashsim, parse, write

CASES = ROOT / "tests/cases"
A, B, C = "10.0.0.1", "10.0.0.2", "10.0.0.3"


def nodes(file, *flags, status=0):
    done = hashsim("balance", "--scheme=rendezvous", "--keys=1", "--format=csv", "--strict",
                   "--nodes", file, *flags, status=status)
    return done.stderr if status else " ".join(
        row["node"] + ("*" + row["weight"]) * (row["weight"] != "1") for row in parse(done.stdout))


def requests(file, *flags, status=0):
    """Under hash=none and modulo, key i is on node i."""
    done = hashsim("balance", "--scheme=modulo:hash=none", "--nodes=3", "--format=csv", "--strict",
                   "--keys", file, *flags, status=status)
    return done.stderr if status else [float(row["requests"]) for row in parse(done.stdout)]


def keys(file, *flags, status=0):
    return hashsim("place", "--scheme=jump", "--nodes=3", "--strict", "--keys", file, *flags,
                   status=status).stderr


@pytest.mark.parametrize("name, flags, expected", [
    ("nodes-consul.json", [], f"{A} {B}"), ("nodes-trailing-comma.txt", [], f"{A} {B} {C}"),
    ("nodes-range.yml", [], "".join(f"cache-0{i}.example.com " for i in range(1, 7))
     + "big-1.example.com"),
    ("nodes-two-clusters.json", ["--pool=sess"], "s1 s2"),
    ("nodes-two-outputs.txt", ["--pool=db_ips"], "10.1.0.1"),
    ("nodes-ports.json", ["--node-column=1:2"], f"{A}:11211 {B}:11211 {C}:6379")])
def test_nodes_that_are_settled(name, flags, expected):
    assert nodes(CASES / "files" / name, *flags) == expected


@pytest.mark.parametrize("name, line, words", [
    ("nodes-cname.txt", 1, "unlike the other"), ("nodes-null.txt", 3, "'null'"),
    ("nodes-nested.json", 1, "2 lists"), ("nodes-ports.json", 2, "--node-column 1:2"),
    ("nodes-total.csv", 1, "'Gewicht'"), ("nodes-two-clusters.json", 1, "sess, page"),
    ("nodes-two-outputs.txt", 1, "cache_ips, db_ips"), ("keys-german.csv", 1, "'Anzahl'"),
    ("keys-rounded.csv", 1, "'Value'"), ("keys-mangled.csv", 2, "rounded"),
    ("keys-psql-bare.txt", 1, "--key-format key-count")])
def test_cases_in_doubt(name, line, words):
    said = (nodes if name.startswith("nodes") else keys)(CASES / "files" / name, status=2)
    assert re.search(f"{name}:{line}: .*{words}", said), said


@pytest.mark.parametrize("name, flags, counts", [
    ("keys-prometheus.json", [], "3 keys, 9,520"), ("keys-psql-timing.txt", [], "3 keys, 9,520"),
    ("keys-rollup.txt", [], "2 keys, 9,500"), ("keys-cr.txt", [], "3 keys, 3 req"),
    ("keys-psql-bare.txt", ["--key-format=key-count"], "3 keys, 9,520")])
def test_keys_that_are_settled(name, flags, counts):
    assert counts in keys(CASES / "files" / name, *flags)


@pytest.mark.parametrize("text, rates", [
    ("key,rps\n0,900.5\n1,5.25\n2,0.2\n", [900.5, 5.25, 0.2]),
    ("key;qps\n0;7\n1;1,250\n2;0,5\n", [7, 1.25, 0.5]),
    ("key,count\n0,1.2 K\n1,0.000004\n2,3/s\n", [1200, 0.000004, 3])])
def test_rates_are_popularity(text, rates):
    found = requests(write("k.csv", text))
    assert [x / found[0] for x in found] == pytest.approx([x / rates[0] for x in rates])


@pytest.mark.parametrize("text, words", [
    ("name,Zustand\na,aktiv\nb,aktiv\nc,inaktiv\n", "states in 'Zustand'"),
    ("name;вес\na;1 500,5\nb;2 000\n", "numbers in 'вес'"),
    ("name,ram\na,64 Go\nb,128 Go\n", "'ram'"),
    ("name,weight\na,30\nb,45\nc,20\nd,95\n", "n:5: this last row is the sum"),
    (f"{A}\n{B}\nlb.example\n", "n:3: 'lb.example'"), ("a\nb\nfoo();\n", "n:3: .*code"),
    ('["a", null, "b"]', "empty"), ('[{"name": "a"}, {"name": "b"}, {"ip": "c"}]', "no name"),
    ('{"servers": ["a", "b"], "spare_servers": ["c"]}', "only the list 'servers'"),
    (json.dumps([{"name": name, "Weights": {"Passing": n}} for name, n in ("a1", "b5")]),
     "'Weights.Passing'")])
def test_kinds_of_doubt_about_nodes(text, words):
    assert re.search(f"warning: .*{words}", nodes(write("n", text), status=2))


@pytest.mark.parametrize("text, expected", [
    ("name,weight\na,1\nb,1\nc,2\n", "a b c*2"), ("name,weight\na,10\nb,20\nc,30\n", None),
    ("name,weight\na,1\nb,1\nTotal,2\n", "a b"), ("name,weight\na,1.5\nb,3\n,4.5\n", "a*1.5 b*3"),
    ("#,name,port,owner,cpus\n1,a,80,ann,4\n2,b,81,bo,4\n", "a b"),
    ("[g]\na weight=2 ansible_port=22\nb[1:2]\n[h]\nb1\n", "a*2 b1 b2"),
    ("{'a': 1, 'b': 2}  # from Python", "a b*2"), ('["\\u00e9", "\\ud83d\\ude00"]', "é 😀"),
    ("     1\ta\n     2\tb\n", "a b"), ("> name,weight\n> a,2\n", "a*2")])
def test_clean_nodes_raise_no_doubt(text, expected):
    found = nodes(write("n", text), *["--pool=all"] * text.startswith("[g"))
    assert found == (expected or "a*10 b*20 c*30")


@pytest.mark.parametrize("text, expected", [
    (f"{A} 11211\n{B} 6379\n", f"{A}:11211 {B}:6379"), ("big 4\nsmall 1\n", "big*4 small"),
    (f'[["{A}", 80], ["{B}", 80]]', f"{A}:80 {B}:80"),
    (f"ip,port\n{A},1\n{A},2\n", f"{A}:1 {A}:2")])
def test_following_the_advice_ends_in_the_right_nodes(text, expected):
    flags = []
    while (done := hashsim("place", "--scheme=jump", "--keys=1", "--strict", "--nodes",
                           write("n", text), *flags, status=ANY)).returncode:
        advice = re.search(r"(?:with|use) (--node-\w+) ([\w:-]+)", done.stderr).groups()
        assert list(advice) != flags
        flags = list(advice)
    assert nodes("n", *flags) == expected


def test_the_numbers_in_a_log_are_its_own_affair():
    log = "time,key,upstream,{}\n1,0,17,5\n2,0,3,9\n3,1,8,1\n"
    assert requests(write("k.csv", log.format("retries"))) == pytest.approx([2 / 3, 1 / 3, 0])
    assert "'value'" in requests(write("k.csv", log.format("value")), status=2)


def test_records_whose_only_field_has_no_name():
    assert "names no nodes" in nodes(write("n", '[{"": "a"}]'), status=2)


def test_a_total_is_found_in_a_long_table():
    rows = "".join(f"{3 * i},2\n" for i in range(5000))
    assert "5,000 keys, 10,000 req" in keys(write("k.csv", f"key,count\n{rows}Total,10000\n"))


@pytest.mark.parametrize("path", sorted((CASES / "tools").iterdir()), ids=lambda path: path.name)
def test_what_other_tools_print_is_right_or_in_doubt(path):
    if path.name == "rdb-memory.csv":
        assert "3 keys, 3 requests" in keys(path) and "300 KB on average" in keys(path)
    elif path.name == "openstack-server-list.txt":
        assert nodes(path) == "cache-1 cache-2"
    else:
        assert path.name in (keys if path.name.startswith("keys-") else nodes)(path, status=2)


def test_identify_is_strict_about_the_observed_file():
    write("seen.csv", "key,node\nk,a\nk,b\n")
    said = hashsim("identify", "--nodes=a,b", "--observed=seen.csv", "--strict", status=2).stderr
    assert "seen.csv:3: " in said


@pytest.mark.parametrize("cells, cause", [
    (["4TB", "3000/s"], "different units"), (["4", "4TB"], "different units"),
    (["4TB", ""], "must be a number"), (["4TB", "0"], "above 0"), (["1", "big"], "not 'big'")])
def test_capacities_that_do_not_fit(cells, cause):
    write("n.csv", "name,capacity\n" + "".join(f"n{i},{cell}\n" for i, cell in enumerate(cells)))
    said = nodes("n.csv", status=2)
    assert "n.csv:3: " in said and cause in said
