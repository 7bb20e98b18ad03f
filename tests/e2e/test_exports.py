"""Lists of nodes and keys as other programs print them are read right, or never in silence."""
import json
import re

import pytest

from harness import hashsim, parse, read, run, write

A, B, C = "10.0.0.1", "10.0.0.2", "10.0.0.3"
PODS = """\
NAME          READY   STATUS    RESTARTS      AGE   IP           NODE       NOMINATED NODE
memcached-0   1/1     Running   2 (3d ago)    12d   10.244.1.5   worker-1   <none>
memcached-1   1/1     Running   0             12d   10.244.2.7   worker-2   <none>
memcached-2   0/1     Pending   0             3m    <none>       <none>     <none>
"""
UP_PODS = "memcached-0 memcached-1"
INVENTORY = "[cache]\nc-a\nc-[09:10].x port=1\n\n[db]\nd-1\n[all:vars]\nx=1\n[both:children]\ndb\n"
POOLS = '[{"name": "cache", "servers": ["a", "b"]}, {"name": "db", "servers": ["c"]}]'
GROUPS = ("all:\n  children:\n    cache:\n      hosts:\n        a:\n        b: {weight: 2}\n"
          "    db:\n      hosts:\n        c:\n")


def pod(name, phase):
    return {"kind": "Pod", "metadata": {"name": name, "labels": {"app": "m"}},
            "spec": {"containers": [{"name": "m"}]}, "status": {"phase": phase}}


def instance(address, state):
    return {"InstanceId": "i-" + address[-1], "PrivateIpAddress": address, "State": {"Name": state},
            "SecurityGroups": [{"GroupName": "g"}], "Placement": {"AvailabilityZone": "z"}}


# The text, the live nodes as name or name*weight, and any flags.
NODES = {
    "host:port:weight": (f"{A}:11211:1\n{B}:11211:4\n", f"{A}:11211 {B}:11211*4"),
    "twemproxy's lines": (f" - {A}:6379:2 one\n - {B}:6379:1 two\n", "one*2 two"),
    "host and weight": (f"{A}:11211 1\n{B}:11211\t4\n", f"{A}:11211 {B}:11211*4"),
    "hostname column": ("hostname,ip,rack,capacity\nc-a,1.1.1.1,r1,1\nc-b,1.1.1.2,r2,4\n",
                        "c-a c-b"),
    "lone heading": ("hostname\nc-a\nc-b\n", "c-a c-b"),
    "bars": ("name|weight\na|1\nb|4\n", "a b*4"),
    "fence": ("Our pool:\n\n```csv\nname,weight,state\na,2.5,up\nb,1,down\n```\n", "a*2.5"),
    "kubectl": (PODS, UP_PODS),
    "kubectl, by address": (PODS, "10.244.1.5 10.244.2.7", "--node-column=IP"),
    "kubectl with prompts": (f"me@box:~$ kubectl get pods\n{PODS}me@box:~$ \n", UP_PODS),
    "kubectl --no-headers": (PODS.split("\n", 1)[1], UP_PODS),
    "kubectl get nodes": ("NAME  STATUS                    ROLES   AGE\n"
                          "w-1   Ready,SchedulingDisabled  <none>  9d\n"
                          "w-2   NotReady                  <none>  9d\n", "w-1"),
    "kubectl -o name": ("pod/m-0\npod/m-1\n", "m-0 m-1"),
    "kubectl -o jsonpath": (f"{A} {B} {C}", f"{A} {B} {C}"),
    "kubectl -o json": (json.dumps({"items": [pod("a", "Running"), pod("b", "Pending")],
                                    "kind": "List", "metadata": {}}, indent=4), "a"),
    "kubectl -o yaml": ("apiVersion: v1\nitems:\n- metadata:\n    name: a\n  status:\n"
                        "    conditions:\n    - {type: Ready, status: 'False'}\n"
                        "- metadata:\n    name: b\nkind: List\n", "b"),
    "endpoints": (json.dumps({"metadata": {"name": "svc"}, "subsets": [
        {"addresses": [{"ip": A}, {"ip": B}], "ports": [{"name": "m", "port": 1}]}]}), f"{A} {B}"),
    "endpoints of pods": (json.dumps({"subsets": [{"addresses": [
        {"ip": ip, "nodeName": "w", "targetRef": {"name": "p"}} for ip in (A, B)]}]}), f"{A} {B}"),
    "endpoint slice": (json.dumps({"endpoints": [
        {"addresses": [ip], "conditions": {"ready": ip == A}, "nodeName": "w" + ip}
        for ip in (A, B)]}), A),
    "documents": ("---\nmetadata:\n  name: a\n---\n# b\nmetadata:\n  name: b\n---\n", "a b"),
    "zsh": (f"me@mac ~ % kubectl get pods\nWarning: v1 Pod is old\n{PODS}me@mac ~ % ", UP_PODS),
    "closing prompt": (f"{A}\n{B}\nme@box:~$ \n", f"{A} {B}"),
    "some weights": (f"{A}:11211\n{B}:11211 4\n", f"{A}:11211 {B}:11211*4"),
    "some weights after ports": (f"{A}:11211\n{B}:11211:4\n", f"{A}:11211 {B}:11211*4"),
    "terraform output": (f'ips = tolist([\n  "{A}",\n  "{B}",\n])\n', f"{A} {B}"),
    "a slice of Go": (f"[{A} {B}]\n", f"{A} {B}"),
    "aws json": (json.dumps({"Reservations": [{"Instances": [instance(A, "running")]}, {
        "Instances": [instance(B, "running"), instance(C, "stopped")]}]}), f"{A} {B}"),
    "aws --query": (json.dumps([[A], [B]], indent=4), f"{A} {B}"),
    "aws table": ("-------------------\n|DescribeInstances|\n+-----------------+\n"
                  f"|  {A}       |\n|  {B}       |\n+-----------------+\n", f"{A} {B}"),
    "aws console": (f'"Instance ID","Instance state","Private IP address"\n"i-1","Running","{A}"\n'
                    f'"i-2","Stopped","{B}"\n', A),
    "gcloud": ("NAME  ZONE   PREEMPTIBLE  INTERNAL_IP  STATUS\n"
               f"c-1   eu-b                {A}     RUNNING\n"
               f"c-2   eu-c   true         {B}     TERMINATED\n", "c-1"),
    "az": ("Name    ResourceGroup    PowerState\n------  ---------------  --------------\n"
           "c-1     rg               VM running\nc-2     rg               VM deallocated\n", "c-1"),
    "docker ps": ("CONTAINER ID   IMAGE   STATUS                 NAMES\n"
                  "3f2a           redis   Up 3 hours             r-1\n"
                  "9bc1           redis   Exited (0) 1 day ago   r-2\n", "r-1"),
    "consul members": (f"Node  Address        Status  Type\nc-1   {A}:8301  alive   client\n"
                       f"c-2   {B}:8301  failed  client\n", "c-1"),
    "terraform": (json.dumps({"ips": {"sensitive": False, "type": ["list", "string"],
                                      "value": [A, B]}}, indent=2), f"{A} {B}"),
    "psql": ("shop=# select * from pool;\n host | weight \n------+--------\n a    |      1\n"
             " b    |      3\n(2 rows)\n\nshop=# ", "a b*3"),
    "psql, one column": (" cache_host \n------------\n a\n b\n(2 rows)\n", "a b"),
    "mysql": ("+------+------+\n| host | port |\n+------+------+\n| a    |   11 |\n"
              "| a    |   12 |\n+------+------+\n2 rows in set (0.00 sec)\n", "a:11 a:12",
              "--node-column=host:port"),
    "duckdb": ("┌──────┬────────┐\n│ name │ weight │\n├──────┼────────┤\n│ é    │ 2      │\n"
               "└──────┴────────┘\n", "é*2"),
    "markdown": ("| Name | Weight |\n| :-- | --: |\n| `a` | 1 |\n| `b` | 2 |\n", "a b*2"),
    "typed by hand": ("name weight\na 1\nb 2\n", "a b*2"),
    "json map": ('{"a": 1, "b": 2.5}', "a b*2.5"),
    "json lists": ('{"cache": ["a", "b"], "db": ["c"]}', "c", "--pool=db"),
    "jq": (f'"{A}"\n"{B}"\n', f"{A} {B}"),
    "jq objects": ('{\n  "host": "a"\n}\n{\n  "host": "b"\n}\n', "a b"),
    "elasticache": (json.dumps({"CacheClusters": [{
        "ConfigurationEndpoint": {"Address": "cfg"},
        "CacheNodes": [{"Endpoint": {"Address": name}} for name in "ab"]}]}), "a b"),
    "named pools": (POOLS, "c", "--pool=db"),
    "yaml inventory": (GROUPS, "a b*2", "--pool=cache"),
    "yaml map": ("c-a: 1\nc-b: 2\n", "c-a c-b*2"),
    "commented json": ('// pool\n["a", "b"]', "a b"),
    "colours": (PODS.replace("NAME", "\x1b[1mNAME\x1b[0m"), UP_PODS),
    "from a web page": (PODS.replace("  ", "\xa0\xa0"), UP_PODS),
    "bullets": ("- a\n- b\n", "a b"),
    "yaml": ("servers:\n  - name: a\n    weight: 2\n  - name: b\n", "a*2 b"),
    "srv": ("0 50 11211 m-0.svc.\n0 50 11211 m-1.svc.\n", "m-0.svc:11211 m-1.svc:11211"),
    "variable": (f'export SERVERS="{A}:1,{B}:1"\n', f"{A}:1 {B}:1"),
    "python": ("['a:1', 'b:1']\n", "a:1 b:1"),
    "no header": (f"{A}:1,1\n{B}:1,2\n", f"{A}:1 {B}:1*2"),
    "commas": (f"{A}:1,{B}:1\n", f"{A}:1 {B}:1"),
    "/etc/hosts": (f"{A}  c-1\n{B}  c-2 alias\n", "c-1 c-2", "--node-column=2"),
    "inventory": (INVENTORY, "c-a c-09.x c-10.x", "--pool=cache"),
    "inventory's children": (INVENTORY, "d-1", "--pool=both"),
}


def nodes(text, *flags, name="n.txt", status=0):
    done = hashsim("balance", "--scheme=rendezvous", "--keys=1", "--format=csv", "--nodes",
                   write(name, text), *flags, status=status)
    return [row["node"] + ("*" + row["weight"]) * (row["weight"] != "1")
            for row in parse(done.stdout)], done.stderr


@pytest.mark.parametrize("kind", NODES)
def test_nodes(kind):
    text, expected, *flags = NODES[kind]
    for saved in text, text.replace("\n", "\r\n"):
        found, said = nodes(saved, *flags)
        assert found == expected.split() and "the first is '" in said
        assert "warning" not in said or "address" in kind


def test_the_account_names_the_columns_and_the_first_node():
    assert ("a table, names from 'hostname', zones from 'rack', capacities from 'capacity'; "
            "ignored 'ip'; 2 nodes; the first is 'c-a', in zone 'r1'"
            ) in nodes(NODES["hostname column"][0])[1]
    assert "3 nodes, 1 of them down" in nodes(PODS)[1]


@pytest.mark.parametrize("text, status, words", [
    (INVENTORY, 2, ["Ansible inventory", "--pool", "cache, db"]),
    (POOLS, 2, ["several pools", "--pool", "cache, db"]), (GROUPS, 2, ["--pool", "cache, db"]),
    (f"NAME   ENDPOINTS   AGE\nsvc    {A}:1,{B}:1   3d\n", 2, ["-o json"]),
    ('{"cache": ["a"], "db": ["c"]}', 2, ["2 lists", "--pool", "cache, db"]),
    ('[{"box": "a", "x": 1}]', 2, ["'box'", "--node-column"]),
    ('[\n"a",\n"b', 2, ["n.txt:3: ", "cut short"]),
    ("[" * 65 + '"a"' + "]" * 65, 2, ["64 deep"]),
    ("[g]\nh[1:9999][1:9999]\n", 2, ["2,000,000 nodes"]),
    (f"{A}  c-1\n{B}  c-2\n", 0, ["warning", "--node-column", "--node-format list"]),
    (f"{A} 11211\n{B} 11211\n", 0, ["warning", "--node-format name-weight"]),
    (f"Caches\n{A}\n{B}\n", 0, ["'Caches' looks like a heading"]),
    (f"IPv4\n{A}\n", 0, ["'IPv4' looks like a heading"]),
    ("Servers:\nalpha\nbeta\n", 0, ["'Servers:' looks like a heading"]),
    (f"{A}\n...\n{B}\n", 0, ["'...' looks like shorthand"]),
    ("cache[01-10]\n", 0, ["looks like shorthand"]),
    (PODS + "\nNAME          TYPE\nservice/m     ClusterIP\n", 2, ["n.txt:6: ", "second table"]),
    (f"ip,port\n{A},1\n{A},2\n", 2, ["--node-column 1:2"]),
    (f"Name: svc\nSubsets:\n  Addresses: {A},{B}\n", 0, ["warning", "only one node"]),
    ("name,status\na,sleepy\n", 0, ["'sleepy', which is taken for up"]),
])
def test_doubtful_nodes(text, status, words):
    said = nodes(text, status=status)[1]
    assert all(word in said for word in words), said


@pytest.mark.parametrize("names", [
    ["node one", "node two"], ["cache 1", "cache 2"], ["[::1]:80", "[::2]:80"], ["my server"],
    ["fe80::11:2", "fe80::12:2"], ["db:6379:1", "db:6379:2"], ["a", "ip", "b"],
    ["[a]", "[b]"], ["node/1", "node/2"], ["$ 5", "b"], ["me@a:1", "me@b:2"], ["a:80", "b:80"]])
def test_plain_node_lists(names):
    assert nodes("\n".join(names))[0] == names


def test_files_that_are_longer_than_the_sample():
    names = " ".join(f"cache-{i}.example.internal" for i in range(9000))
    late = "kind: Service\n---\n" * 12000 + f"it: |\n  upstream u {{ ip_hash; server {A}; }}\n"
    for text, words in (names, "9,000 nodes"), (late, "nginx upstream 'u'"):
        assert words in hashsim("place", "--scheme=jump", "--keys=1", "--nodes",
                                write("n.txt", text)).stderr


def test_a_list_can_be_forced():
    text = f"hostname\n{A}:11211:2\n"
    found, said = nodes(text, "--node-format=list")
    assert found == text.split() and "warning" not in said
    out = run("schemes: [ring]\nkeys: 0\nnodes: {file: n.txt, format: list}")
    assert [row["node"] for row in read(out / "loads.csv")] == text.split()
    assert "'list'" in nodes(text, "--node-format=lst", status=2)[1]


def test_counts_with_commas():
    def balance(count):
        return hashsim("balance", "--scheme=jump", "--keys=1,000", "--format=csv", "--nodes", count)
    assert sum(int(row["keys"]) for row in parse(balance("1,000").stdout)) == 1000
    assert len(parse(balance("1,000").stdout)) == 1000
    assert [row["node"] for row in parse(balance("100,200").stdout)] == ["100", "200"]
    assert "names of 2 nodes" in balance("100,200").stderr


def thrice(line):
    return "".join(line.replace("PATH", path).replace("SEC", str(second)) + "\n"
                   for second, path in enumerate(["/a?u=1", "/a?u=1", "/b"]))


REQUEST_LOGS = {
    "haproxy": 'Mar  4 09:00:01 lb haproxy[77]: 192.0.2.7:5001 [04/Mar/2025:09:00:0SEC.120] web '
               'c/s1 0/0/1/4/5 200 512 - - ---- 3/3/0/0/0 0/0 {h} "GET PATH HTTP/1.1"',
    "envoy": '[2025-03-04T09:00:0SEC.120Z] "GET PATH HTTP/1.1" 200 - 0 512 5 4 "192.0.2.7" "curl" '
             '"r1" "shop" "192.0.2.1:80"',
    "istio": '[2025-03-04T09:00:0SEC.120Z] "GET PATH HTTP/2" 200 - via_upstream - "-" 0 512 5 - '
             '"192.0.2.9, 192.0.2.7" "curl" "r1" "shop" "192.0.2.1:80" inbound|80||',
    "alb": 'https 2025-03-04T09:00:0SEC.1Z app/lb/1 192.0.2.7:2817 10.0.0.1:80 0.0 0.0 0.0 200 200 '
           '0 57 "GET https://shop:443PATH HTTP/1.1" "curl" - -',
    "kubectl logs --prefix": '[pod/web/nginx] 192.0.2.7 - - [04/Mar/2025:09:00:0SEC +0000] '
                             '"GET PATH HTTP/1.1" 200 5',
    "docker compose": 'web-1  | 192.0.2.7 - - [04/Mar/2025:09:00:0SEC +0000] "GET PATH HTTP/1.1" '
                      '200 5',
    "nginx json": '{"time_local":"04/Mar/2025:09:00:0SEC +0000","remote_addr":"192.0.2.7",'
                  '"request":"GET PATH HTTP/1.1"}',
    "caddy": '{"ts":174107880SEC.5,"request":{"remote_ip":"192.0.2.7","uri":"PATH"}}',
    "logfmt": 'ts=174107880SEC000 msg="a request" client_ip=192.0.2.7 path="PATH"',
}
COUNTED = "3 keys, 9,042 requests"
KEYS = {
    "hits": ("key,hits\nuser:1,9000\nuser:2,35\nuser:3,7\n", COUNTED),
    "uniq -c": ("   9000 user:1\n     35 user:2\n      7 user:3\n", COUNTED),
    "uniq -c of BSD": ("9000 user:1\n  35 user:2\n   7 user:3\n", COUNTED),
    "uniq -c, pasted": ("9000 user:1\n        35 user:2\n         7 user:3\n", COUNTED),
    "group by": ("user_id | count\n--------+--\nuser:1 | 9000\nuser:2 | 35\nuser:3 | 7\n", COUNTED),
    "redis-cli -a": ("Warning: Using a password with '-a' may not be safe.\n"
                     '1) "user:1"\n2) "user:2"\n(0.52s)\n', "2 keys, 2 requests"),
    "kubectl logs --timestamps": ('2025-03-04T09:00:01Z {"key":"user:1"}\n' * 2, "1 key, 2 req"),
    "key, count": ("user:1 9000\nuser:2 35\nuser:3 7\n", COUNTED, "--key-format=key-count"),
    "psql": ("  key   | count \n--------+-------\n user:1 |  9000\n user:2 |    35\n"
             " user:3 |     7\n(3 rows)\n", COUNTED),
    "mysql -B": ("cache_key\tCOUNT(*)\nuser:1\t9000\nuser:2\t35\nuser:3\t7\n", COUNTED),
    "elasticsearch": (json.dumps({"took": 3, "hits": {"hits": []}, "aggregations": {"top": {
        "buckets": [{"key": f"user:{i + 1}", "doc_count": n}
                    for i, n in enumerate([9000, 35, 7])]}}}), COUNTED),
    "json map": ('{"user:1": 9000, "user:2": 35, "user:3": 7}', COUNTED),
    "json pairs": ('[["user:1", 9000], ["user:2", 35], ["user:3", 7]]', COUNTED),
    "json": ('["user:1","user:2","user:\\u0033"]\n', "3 keys, 3 requests"),
    "json lines": ('{"ts":1,"key":"user:1"}\nstarting\n{"key":"user:1"}\n{"key":"user:2"}\n{}\n',
                   "2 keys, 3 requests"),
    "json field": ('{"u":{"id":"user:1"}}\n{"u":{"id":"user:2"}}\n', "2 keys", "--key-column=u.id"),
    "redis-cli": ('1) "user:1"\n2) "user:2"\n3) "user:3"\n', "3 keys, 3 requests"),
    "redis-cli scan": ('127.0.0.1:6379> SCAN 0\n1) "17"\n2) 1) "user:1"\n   2) "a\\"b"\n'
                       "127.0.0.1:6379> \n", "2 keys, 2 requests"),
    "cachedump": ("ITEM user:1 [5 b; 0 s]\nITEM user:2 [7 b; 0 s]\nEND\n", "2 keys, 2 requests"),
    "words": ("GET user:1 200\nGET user:1 404\n", "1 key, 2 requests", "--key-column=2",
              "--no-header"),
    "sqlite": ("7|user:1\n8|user:2\n", "2 keys", "--key-column=2", "--no-header"),
}


def keys(text, *flags, status=0):
    done = hashsim("place", "--scheme=jump", "--nodes=3", "--keys", write("k.txt", text), *flags,
                   status=status)
    return [row["key"] for row in parse(done.stdout)], done.stderr


@pytest.mark.parametrize("kind", KEYS)
def test_keys(kind):
    text, counts, *flags = KEYS[kind]
    for saved in text, text.replace("\n", "\r\n"):
        said = keys(saved, *flags)[1]
        assert counts in said and "the first key is 'user:1'" in said


@pytest.mark.parametrize("kind", REQUEST_LOGS)
def test_request_logs(kind):
    log = thrice(REQUEST_LOGS[kind])
    assert keys(log)[0] == ["/a?u=1", "/a?u=1", "/b"]
    assert keys(log, "--key-column=client")[0] == ["192.0.2.7"] * 3
    write("n.conf", f"upstream c {{\n  hash $arg_u consistent;\n  server {A};\n}}\n")
    placed = hashsim("place", "--nodes=n.conf", "--keys=k.txt").stdout
    assert [row["key"] for row in parse(placed)] == ["1", "1"]
    out = run("schemes: [jump]\nnodes: 2\ntrials: 1\nkeys: k.txt\ntraffic: {cache: 9}")
    assert [row["requests"] for row in read(out / "timeline.csv")] == ["1", "1", "1"]


def test_a_w3c_log_joins_path_and_query():
    assert keys("#Version: 1.0\n#Fields: date cs-uri-stem cs-uri-query\n"
                "2025-03-04\t/a\tu=1\n2025-03-04\t/b\t-\n")[0] == ["/a?u=1", "/b"]


def test_numbers_beside_keys_that_never_repeat_may_be_counts():
    assert "numbers in 'load' are not used" in keys("key,kind,load\na,x,90\nb,x,3\n")[1]
    assert "warning" not in keys("key,kind,ttl\na,x,90\na,x,3\n")[1]


def test_json_numbers_keep_their_digits():
    assert keys("[18446744073709551615, 10]")[0] == ["18446744073709551615", "10"]


@pytest.mark.parametrize("text, flag", [
    ("user:1 9000\nuser:2 35\n", "--key-format key-count"), ("9 a\n3 b\n", "--key-format uniq-c"),
    ('"a"\n"b"\n', "--key-format quoted"), ("a\tx\nb\ty\n", "--key-column"),
    ("2025-03-04T09:00:00Z user:1\n2025-03-04T09:00:01Z user:2\n", "--key-format words"),
    ("<28 get a\n>28 END\n", "--key-format words"),
    ('1) "a"\n2) "90"\n3) "b"\n4) "35"\n', "--key-format redis-cli"),
    ("a=1 b=x\na=2 b=y\n", "--key-column"), ("user_id\n17\n18\n", "--key-column 1"),
    ("a\n\x1b[01;31m\x1b[Kuser\x1b[m\x1b[K:1\n", "without colour")])
def test_doubtful_keys_stay_a_list_with_a_warning(text, flag):
    found, said = keys(text)
    assert found == text.splitlines() and re.search(f"warning: .*{flag}.*--key-format list", said)
    assert "warning" not in keys(text, "--key-format=list")[1]


@pytest.mark.parametrize("lines", [
    ["how to cook", "where is it"],
    ["user 1", "user 2"], ["red shoes", "blue suede shoes", "hat"], ["{a}:1", "{a}:2"],
    ["[x]1", "[y]2"], ["/a?x=1&y=2", "/b"], ["key one", "key two"], ["#tag", "$5", "a|b"],
    ["1", "2", "3"], ["$ 5", "$ 6"], ["user:1:cart", "user:2:cart"]])
def test_plain_key_lists_raise_no_doubt(lines):
    found, said = keys("\n".join(lines))
    assert found == lines and "warning" not in said


@pytest.mark.parametrize("command, expected", [
    ("SORT a BY store LIMIT 0 9 STORE d", "a d"), ("SORT a GET store ALPHA", "a"),
    ("SORT store store d", "store d"), ("GEORADIUS a 1 2 3 km STOREDIST d", "a d"),
    ("GEORADIUSBYMEMBER a store 3 km ASC STORE d", "a d"), ("SORT a STORE", "a")])
def test_the_destination_of_store(command, expected):
    words = " ".join(f'"{word}"' for word in command.split())
    assert keys(f"1700000000.000000 [0 lua] {words}\n")[0] == expected.split()


def test_dates_across_a_leap_day_and_a_new_year():
    days = ["2023-12-31", "2024-01-01", "2024-02-29", "2024-03-01", "2025-03-01"]
    write("t.csv", "key,time\n" + "".join(f"k,{day}T00:00:00Z\n" for day in days))
    out = run("schemes: [jump]\nnodes: 1\ntrials: 1\nkeys: t.csv\ntraffic: {cache: 9, window: 1d}")
    busy = [i for i, row in enumerate(read(out / "timeline.csv")) if row["requests"] != "0"]
    assert busy == [0, 1, 60, 61, 426]
