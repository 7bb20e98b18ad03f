"""Configs as people paste them: wrapped in something else, cut short, or from an admin page."""
import json
import shlex
import shutil
import textwrap
from pathlib import Path

import pytest

from harness import ROOT, hashsim, only, read, run, table, write

CASES = ROOT / "tests/cases/systems"


def case(name):
    return (CASES / name).read_text()


def balance(nodes, *flags):
    return table("balance", "--nodes", nodes, *flags, "--keys", 300)


def weights(nodes, *flags):
    return {row["node"]: int(row["weight"]) for row in balance(nodes, *flags)}


def said(nodes, *flags, status=0):
    return hashsim("balance", "--nodes", nodes, *flags, "--keys", 0, status=status).stderr


def moved(old, new, *flags):
    return float(only(table("diff", "--nodes", old, "--to", new, "--keys", 0, *flags))["moved"])


@pytest.mark.parametrize("name, flags, scheme, nodes", [
    ("envoy-resources.yaml", [], "envoy-ring", "192.0.2.1:80,192.0.2.2:80"),
    ("envoy-redis.yaml", [], "envoy-maglev:hash=murmur2,hashtagging=yes",
     "10.0.0.1:6379,10.0.0.2:6379"),
    ("envoy-number-key.yaml", [], "envoy-ring", ",".join(f"10.0.0.{i}:6379" for i in "1234")),
    ("configmap-nginx.yaml", ["--pool", "cache"], "nginx", "a:80,b:80"),
    ("configmap-nginx.yaml", ["--pool", "api"], "nginx", "c:80,d:80"),
    ("configmap-twemproxy.yaml", [], "twemproxy", ",".join(f"127.77.0.1:1821{i}" for i in "012")),
    ("redis-prompt.txt", [], "redis-cluster", ",".join(f"192.0.2.{i}:6379" for i in "123")),
    ("kafka-describe.txt", [], "kafka", "0,1,2"),
    ("mcrouter.json", ["--scheme", "jump"], "jump", "192.0.2.1:11211,192.0.2.2:11211"),
], ids=lambda value: value if "." in value[-6:] else "")
def test_a_case_is_its_list_of_nodes(name, flags, scheme, nodes):
    assert balance(CASES / name, *flags) == balance(nodes, "--scheme", scheme)


def test_line_ends_and_escapes_change_nothing():
    assert balance(CASES / "haproxy-cr.cfg") == balance(write("lf", case("haproxy-cr.cfg")))
    plain = json.dumps(json.loads(case("envoy-escapes.json")), ensure_ascii=False, indent="\t")
    assert balance(CASES / "envoy-escapes.json") == balance(write("plain", plain))


CONFIGS = {
    "haproxy": case("haproxy-a.cfg"),
    "nginx": "upstream u {\n  ip_hash;\n  server 10.0.0.1;\n  server 10.0.0.2 weight=2;\n}\n",
    "twemproxy": case("no-eject.yml"),
    "envoy": case("envoy-resources.yaml"),
    "redis": case("redis-before.txt"),
    "cassandra": case("ring-up.txt"),
}
WRAPPINGS = {
    "fence": lambda text: f"Here's ours:\n\n```text\n{text}```\n\nWhat's wrong with it?\n",
    "prompt": lambda text: f"[me@lb ~]$ cat it\n{text}me@lb:~$ \n",
    "sentences": lambda text: f"This is what we've got\n{text}\nAny ideas?\n",
    "mail": lambda text: "".join(f"> {line}\n" for line in text.replace(" ", "\xa0").splitlines()),
    "manifests": lambda text: (
        "kind: Service\n---\nkind: ConfigMap\ndata:\n  note: |\n    hello\n  it: |-\n"
        f"{textwrap.indent(text, '    ')}---\nkind: Pod\n"),
    "echo": lambda text: "echo '" + text.rstrip().replace("'", '"') + "' | sudo tee it\n",
    "here-document": lambda text: f"sudo tee it <<'EOT'\n{text}EOT\n",
    "cat -n": lambda text: "".join(f"{i + 1:6}\t{s}\n" for i, s in enumerate(text.splitlines())),
    "zsh": lambda text: f"(venv) me@mac ~ % cat it\n{text}bash-5.1$ \n",
    "jsonpath": lambda text: json.dumps({"it.conf": text}),
    "kubectl-json": lambda text: json.dumps({"kind": "ConfigMap", "data": {"it": text}}),
}


@pytest.mark.parametrize("system", CONFIGS)
def test_a_config_is_found_within_a_paste(system):
    expected = balance(write("bare", CONFIGS[system]))
    for name, wrap in WRAPPINGS.items():
        assert balance(write(name, wrap(CONFIGS[system]))) == expected, name


@pytest.mark.parametrize("system, after_line", [("haproxy", 6), ("haproxy", 7), ("nginx", 3),
                                                ("twemproxy", 8), ("envoy", 10), ("cassandra", 6)])
@pytest.mark.parametrize("gap, cause", [("...", "cut short"), ("{% endfor %}", "template")])
def test_a_gap_among_the_servers_is_refused(system, after_line, gap, cause):
    lines = CONFIGS[system].splitlines(keepends=True)
    lines.insert(after_line, f"    {gap}\n")
    refusal = said(write("c", "".join(lines)), status=2)
    assert f"c:{after_line + 1}: " in refusal and cause in refusal


@pytest.mark.parametrize("text, words", [
    (CONFIGS["haproxy"] + "+    server s3 192.0.2.3:8080\n", "if this is a diff"),
    ("num_tokens: 16\ndata_file_directories:\n  - /a\n  - /b\n", "nodetool ring"),
    ("p:\n  listen: a:1\n  servers:\n   - {{ . }}:11211:1\n", "render it first")])
def test_what_is_not_the_deployed_list_is_refused(text, words):
    assert words in said(write("c", text), "--scheme=ring", status=2)


def test_racks_and_datacenters_may_have_spaces():
    ring = CONFIGS["cassandra"].replace("dc1", "US East").replace("rack1", "east a", 1)
    status = "--  Address Load Tokens Owns Host ID Rack\n" + "".join(
        f"UN 10.0.0.{i} 1 GiB 16 50% {'a' * 36} {'west' if i > 1 else 'east'} a\n"
        for i in range(1, 5))
    for text, flags in (ring.replace("rack1", "west a"), ["--pool=US East"]), (status, []):
        rows = balance(write("c", text), *flags, "--scheme=cassandra", "--replicas=2",
                       "--spread=zone")
        assert int(rows[0]["keys"]) == 300  # the only node of its rack has a copy of every key


def test_a_gap_elsewhere_does_no_harm():
    text = f"http {{\n  ...\n{CONFIGS['nginx']}  ...\n}}\n"
    assert weights(write("c", text)) == {"10.0.0.1": 1, "10.0.0.2": 2}


@pytest.mark.parametrize("text", [
    case("ring-cut.txt"), case("ring-cut.txt").replace("...", ""),
    "".join(case("ring-up.txt").splitlines(keepends=True)[6:]),
    "".join(case("redis-before.txt").splitlines(keepends=True)[1:]),
    case("kafka-describe.txt").split("\n", 1)[1], CONFIGS["nginx"][:-2],
], ids=["ellipsis", "ring-end", "ring-start", "redis", "kafka", "nginx"])
def test_a_listing_that_is_cut_short(text):
    assert "cut short" in said(write("c", text), status=2)


@pytest.mark.parametrize("system, first, last", [("haproxy", 3, 7), ("nginx", 1, 4)])
def test_a_block_without_its_heading(system, first, last):
    body = "".join(CONFIGS[system].splitlines(keepends=True)[first:last])
    assert balance(write("body", body)) == balance(write("whole", CONFIGS[system]))


def test_a_dump_of_nginx_includes_its_own_files():
    dump = write("dump", textwrap.dedent("""\
        nginx: configuration file /etc/nginx/nginx.conf test is successful
        # configuration file /etc/nginx/nginx.conf:
        http { include conf.d/*.conf; }
        # configuration file /etc/nginx/conf.d/a.conf:
        upstream u { ip_hash; include /etc/nginx/servers; }
        # configuration file /etc/nginx/servers:
        server 10.0.0.1; server 10.0.0.2 weight=2;
        """))
    assert weights(dump) == {"10.0.0.1": 1, "10.0.0.2": 2}


def test_haproxy_hashes_a_uri_only_in_mode_http():
    assert "round robin" in said(CASES / "haproxy-tcp.cfg", status=2)
    whole = case("haproxy-tcp.cfg").replace("mode tcp", "retries 3")
    assert "tcp, the default" in said(write("whole", whole), status=2)
    assert "warning: lone:1: no mode" in said(write("lone", whole[whole.index("backend"):]))
    assert "warning" not in said(write("source", whole.replace("uri", "source")))


@pytest.mark.parametrize("text, system, count", [
    (case("haproxy-tcp.cfg"), "HAProxy", 2), (case("mcrouter-weights.json"), "mcrouter", 2),
    (case("envoy-clusters.txt"), "Envoy", 3),
    (CONFIGS["nginx"].replace("ip_hash", "least_conn"), "nginx", 2),
    (CONFIGS["twemproxy"].replace("ketama", "random"), "twemproxy", 3),
    (CONFIGS["envoy"].replace("RING_HASH", "LEAST_REQUEST"), "Envoy", 2),
    ("Datacenter: a\n--  Address  Load  Tokens  Rack\nUN 10.0.0.1 1 GiB 16 r1\n", "Cassandra", 1),
], ids=lambda value: str(value)[:9])
def test_the_command_that_a_refusal_gives_works(text, system, count):
    refusal = said(write("my pool", text), status=2).splitlines()[-1]
    assert "my pool:" in refusal and f"read as {system}" in refusal
    assert len(table(*shlex.split(refusal.rsplit(": hashsim ", 1)[1]), "--keys", 9)) == count
    assert f"read as {system}" in hashsim("run", write("e.yaml", "nodes: my pool"),
                                          status=2).stderr


def test_envoy_warnings_and_admin_page():
    assert "hash_key: 1 is no string" in said(CASES / "envoy-number-key.yaml")
    quoted = case("envoy-number-key.yaml").replace("hash_key: 1", "hash_key: '1'")
    assert "1" in weights(write("quoted", quoted))
    assert "panic" in said(CASES / "panic.csv", "--scheme", "envoy-maglev")
    shown = hashsim("balance", "--nodes", CASES / "panic.csv", "--scheme", "envoy-maglev").stdout
    assert "so many nodes are down" in shown and "healthy" not in shown
    assert weights(CASES / "envoy-clusters.txt", "--scheme", "envoy-ring") == {
        f"192.0.2.{i}:80": i for i in (1, 2, 3)}


def endpoints(*hosts):
    return [{"lb_endpoints": [{"endpoint": {"address": {"socket_address": {
        "address": host, "port_value": 80}}}} for host in hosts]}]


def test_envoy_endpoints_from_eds():
    cluster = {"name": "c", "type": "EDS", "lb_policy": "MAGLEV"}
    assert "config_dump?include_eds" in said(write("alone", json.dumps(cluster)), status=2)
    prefix = "type.googleapis.com/envoy.admin.v3."
    dump = write("dump", json.dumps({"configs": [
        {"@type": prefix + "BootstrapConfigDump", "bootstrap": {"static_resources": {
            "clusters": [cluster]}}},
        {"@type": prefix + "ClustersConfigDump", "static_clusters": [{"cluster": cluster}]},
        {"@type": prefix + "EndpointsConfigDump", "dynamic_endpoint_configs": [{"endpoint_config": {
            "cluster_name": "c", "endpoints": endpoints("10.0.0.1", "10.0.0.2")}}]}]}))
    assert balance(dump) == balance("10.0.0.1:80,10.0.0.2:80", "--scheme", "envoy-maglev")


def test_host_names_stand_for_the_addresses_that_the_user_gives():
    envoy = write("envoy", json.dumps({
        "name": "c", "type": "STRICT_DNS", "lb_policy": "RING_HASH",
        "load_assignment": {"endpoints": endpoints("a.example", "b", "10.0.0.9")}}))
    nginx = write("n", "upstream u { ip_hash; server a.example; server b; server 10.0.0.9:80; }")
    resolve = ["--resolve", "a.example=10.0.0.1,10.0.0.2", "--resolve", "b=2001:DB8::1"]
    addresses = "10.0.0.1:80,10.0.0.2:80,[2001:db8::1]:80,10.0.0.9:80"
    for config, scheme in [(envoy, "envoy-ring"), (nginx, "nginx-ip-hash")]:
        assert "typical, not exact" in said(config) and "typical" not in said(config, *resolve)
        assert balance(config, *resolve) == balance(addresses, "--scheme", scheme)
    assert "NAME=ADDRESS" in said(envoy, "--resolve", "b=c.example", status=2)
    out = run("nodes: {file: envoy, resolve: 'b=10.0.0.3'}\nkeys: 0\ntrials: 1")
    assert "10.0.0.3:80" in {row["node"] for row in read(out / "loads.csv")}


def test_a_template_has_as_many_servers_as_its_name_has_addresses():
    config = write("h", "backend b\n balance source\n server-template s 5 cache:80\n")
    assert list(weights(config, "--resolve", "cache=10.0.0.1,10.0.0.2")) == ["s1", "s2"]


def test_servers_that_swap_addresses_lose_all_their_keys():
    old, new = CASES / "haproxy-a.cfg", CASES / "haproxy-swapped.cfg"
    assert moved(old, new) == 1 and moved(old, new, "--match", "name") == 0
    for flags, rule in [([], "address"), (["--match", "name"], "name")]:
        assert f"matched by {rule}" in hashsim("diff", "--nodes", old, "--to", new, "--keys", 0,
                                               *flags).stdout


def test_a_new_name_keeps_the_machine_and_a_new_address_does_not():
    old = CASES / "haproxy-a.cfg"
    assert moved(old, write("renamed", CONFIGS["haproxy"].replace("s1", "web"))) == 0
    share = float(only(balance(old), node="s1")["space"])
    assert moved(old, write("replaced", CONFIGS["haproxy"].replace(".2.1:", ".2.9:"))) == share


def test_a_redis_failover_moves_nothing():
    before, after = CASES / "redis-before.txt", case("redis-failed-over.txt")
    demoted = f"slave {'d' * 40}"
    for old_master in (demoted, "master,fail -", "master -"):
        assert moved(before, write("after", after.replace(demoted, old_master))) == 0
    assert moved(before, "after", "--match", "address") == pytest.approx(5461 / 16384)
    assert moved(before, write("stranger", after.replace("d" * 40, "e" * 40).replace(
        ".2.4:", ".2.5:"))) == pytest.approx(5461 / 16384)


def test_the_listing_of_redis_cli():
    listing = write("check", textwrap.dedent("""\
        \x1b[29;1m>>> Performing Cluster Check (using node 192.0.2.1:6379)
        \x1b[0mM: aaaa 192.0.2.1:6379
           slots:[0-99],[200] (101 slots) master
        S: cccc 192.0.2.3:6379
           slots: (0 slots) slave
           replicates aaaa
        M: bbbb 192.0.2.2:6379
           slots:[100-199],[201-16383] (16283 slots) master
        """))
    assert [round(float(row["space"]) * 16384) for row in balance(listing)] == [101, 16283]


def test_a_down_cassandra_node_keeps_its_tokens():
    assert moved(CASES / "ring-up.txt", CASES / "ring-down.txt", "--replicas", 3) == 0


def test_nodetool_status_gives_the_nodes_and_their_count_of_tokens():
    status = write("status", "Datacenter: a\n--  Address  Load  Tokens  Owns  Host ID  Rack\n"
                   "UN 10.0.0.1 1.5 GiB 16 ? 1f r1\nUN 10.0.0.2 ? 16 ? 2f r2\n")
    assert "allocate=3" in said(status, "--scheme", "cassandra")
    assert balance(status, "--scheme", "cassandra") == balance(
        "10.0.0.1,10.0.0.2", "--scheme", "cassandra:tokens=16")


def test_twemproxy_moves_keys_only_if_it_ejects():
    shutil.copy(CASES / "no-eject.yml", ".")
    held = only(read(run(case("no-eject.yaml")) / "movement.csv"), measure="keys")
    write("no-eject.yml", Path("no-eject.yml").read_text() + "  auto_eject_hosts: true\n")
    ejected = only(read(run(case("no-eject.yaml"), out="b") / "movement.csv"), measure="keys")
    assert float(held["moved"]) == 0 and float(ejected["moved"]) == pytest.approx(0.276, abs=0.01)


def test_growing_cassandra():
    """A rack of n nodes gives each 1/n of the data, which is 1/(3 n) of the copies."""
    hashsim("run", ROOT / "experiments/grow-cassandra.yaml", "--no-plots", "--out", "o")
    shares = {round(1 / float(row["space"]), 1) for row in read("o/loads.csv")}
    assert shares == {6, 9}
