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


@pytest.mark.parametrize("text, words", [
    ("name,db_size_gb\na,1\nb,9\n", "'db_size_gb'"), ("name,no of cores\na,4\nb,9\n", "cores"),
    ("name,os_state\na,up\nb,down\n", "'os_state'"), ("name,状态\na,运行\nb,停止\nc,维护\n", "'状态'"),
    ("name,Zustand\na,an\nb,an\nc,aus\nd,n/a\n", "'Zustand'"),
    ("name,service\na,OK\nb,down since 14:02\n", "'service'"),
    ("name,lifecycle\na,active\nb,retired\nc,draining\n", "'lifecycle'"),
    ("name,weight\na,1\nb,1\n合计,2\n", "n:4: this last row"),
    ("name,weight\na,1\nb,1\nc,2\nAll nodes,4\n", "n:5: this last row"),
    ("prod:\nc-1\nc-2\n", "'prod:'"), ("name\na\nb\nTotal: 2\n", "'Total: 2'"),
    ("- c-1\n- c-2 (down)\n", "'c-2 .down.'"), (f"{A}\n10.0.0.\n{B}\n", "n:2: .*unlike"),
    ('{"servers": ["a", "b"], "w": [1, 4]}', "'w' is not used"),
    ('{"servers": ["a", "b"], "down": ["b"]}', "'down' is not used"),
    ("servers: [a, b]\nracks:\n  a: x\n  b: y\n", "'racks' is not used")])
def test_what_a_heading_or_an_odd_cell_does_not_hide(text, words):
    assert re.search(f"warning: .*{words}", nodes(write("n", text), status=2))


@pytest.mark.parametrize("text, expected", [
    ("NAME   STATUS   ROLES\na      Ready    control-plane\nb      Ready    worker\n", "a b"),
    ("name,vendor,created_at,latency_p99\na,Dell,17,3\nb,HP,19,4\n", "a b"),
    ("2001:db8::1\n2001:db8::2\n", "2001:db8::1 2001:db8::2"),
    ("name,weight\na,1\nb,3\nTotal weight (2 nodes),4\n", "a b*3"),
    ("name,weight\nc-1,1\nc-2,1\nBig,2\n", "c-1 c-2 Big*2"),
    ('{"servers": ["a", "b"], "ports": [80, 81], "retry": {"count": 2, "wait": 5}}', "a b")])
def test_what_only_looks_odd(text, expected):
    assert nodes(write("n", text)) == expected


@pytest.mark.parametrize("text, flags, words", [
    ("key,No. of GETs\na,900\nb,5\n", [], "'No. of GETs'"),
    ("key,row_cnt\na,9\nb,5\n", [], "'row_cnt'"),
    ("key,time,Aufrufe\na,1,900\na,2,5\n", [], "'Aufrufe'"),
    ("time,key,mean_load,p99\n1,a,900,1\n1,b,5,1\n", [], "'mean_load'"),
    ("key,count\na,900\nb,53\nall,953\nc,5\n", [], "'all' is read like any other"),
    ("key,count\n\033[1ma\033[0m,9\n", [], "colour"), ("90.5 a\n5.5 b\n", [], "uniq-c"),
    ('1) "a"\n2) "900"\n3) "b"\n4) "5"\n', ["--key-format=redis-cli"], "WITHSCORES")])
def test_kinds_of_doubt_about_keys(text, flags, words):
    assert re.search(f"warning: .*{words}", keys(write("k", text), *flags, status=2))


@pytest.mark.parametrize("text, name, counts", [
    ("a\t12,500\nb\t20\n", "key-count", "2 keys, 12,520 .* 'a'"),
    ("a 1,012,500\nb 20\n", "key-count", "2 keys, 1,012,520 .* 'a'"),
    ("user 1,500\nuser 2,300\n", "key-count", "2 keys, 800 .* 'user 1'"),
    ("90.5 a\n5.5 b\n", "uniq-c", "2 keys, 960 "),
    ("key,count\na,20\nb,20\nall,40\nc,5\n", "table", "4 keys, 85 ")])
def test_counts_as_they_are_meant(text, name, counts):
    assert re.search(counts, keys(write("k", text), "--key-format", name))


def test_a_wrong_choice_in_a_document():
    write("n", "services:\n  s:\n    lb:\n      servers:\n        - url: a\n        - url: b\n")
    assert nodes("n", "--pool=servers") == "a b"
    assert "joined" in nodes("n", "--node-column=lb.servers.url", status=2)
    assert "no pool 'cahce'" in nodes(write("n", '{"cache": ["a"]}'), "--pool=cahce", status=2)


@pytest.mark.parametrize("heading, cells", [("Kapazität", "14"), ("weight", "14"),
                                            ("state", ["up", "down"])])
def test_a_file_of_loads_gives_only_loads(heading, cells):
    write("l.csv", f"node,load,{heading}\na,5,{cells[0]}\nb,6,{cells[1]}\n")
    assert f"in '{heading}' are not used" in nodes("a,b", "--loads=l.csv", status=2)


NGINX = ("upstream u {{ hash {} consistent; server 127.0.0.1:80; }}\n"
         "server {{ location / {{ {}; proxy_pass http://u; }} }}\n")
HAPROXY = "backend b\n mode http\n balance {}\n server a 127.0.0.1:80\n{}\n"


@pytest.mark.parametrize("config, key, rule, is_doubt", [
    (NGINX, "$uri", "rewrite ^/(.*) /v2/$1 break", True),
    (NGINX, "$arg_id", "set $args id=1", True),
    (NGINX, "$request_uri", "rewrite ^/(.*) /v2/$1 break", False),
    (NGINX, "$uri", "rewrite ^/old /new permanent", False),
    (HAPROXY, "uri", " http-request set-path /v2%[path]", True),
    (HAPROXY, "uri", "frontend f\n http-request replace-uri a b", True),
    (HAPROXY, "hdr(X-User)", " http-request set-header x-user %[src]", True),
    (HAPROXY, "hdr(X-User)", " http-request set-header X-Other 1", False),
    (HAPROXY, "source", " http-request set-path /v2", False),
    (HAPROXY, "uri", "backend other\n http-request set-path /v2", False)])
def test_rewrites_of_what_is_hashed(config, key, rule, is_doubt):
    said = hashsim("place", "--keys=1", "--strict", "--nodes", write("c", config.format(key, rule)),
                   status=2 * is_doubt).stderr
    assert ("before it is hashed" in said) == is_doubt


@pytest.mark.parametrize("slots, end, words", [
    (16384, "[OK] All 16384 slots covered.", None), (5461, "", "not the 16,384"),
    (16384, "[ERR] Nodes don't agree about configuration!", "reports an error")])
def test_a_cluster_check_is_checked(slots, end, words):
    write("c", f"{A}:6379 (aaaaaaaa...) -> 9 keys | {slots} slots | 0 slaves.\n"
               f"M: {'a' * 40} {A}:6379\n   slots:[0-16383] (16384 slots) master\n{end}\n")
    said = hashsim("balance", "--nodes=c", "--keys=0", "--strict", status=2 * bool(words)).stderr
    assert words in said if words else "warning" not in said


def test_identify_has_its_doubts_in_the_answer():
    write("n.csv", "name,Gewicht\na,1\nb,2\n")
    write("seen.csv", "key,node\nk,a\n")
    assert "- Doubt: n.csv:1: " in hashsim("identify", "--nodes=n.csv", "--observed=seen.csv",
                                           "--scheme=jump", status=ANY).stdout


@pytest.mark.parametrize("command", [["check"], ["bench", "--nodes=2"]])
def test_an_old_library_says_so_without_a_run(command):
    assert "redis-rb models an old version" in hashsim(*command, "--scheme=redis-rb").stderr
