"""The list of exports, and what plug-ins can do with it. tests/install checks the library file."""
import re
import subprocess

from harness import BINARY, ROOT, hashsim, table, where, write
from test_plugins import EXAMPLE, build


def listed_exports():
    """Each name in the version script, with its version."""
    lists = re.findall(r"(HASHSIM_[\d.]+) \{(.*?)\}", (ROOT / "packaging/exports.map").read_text(),
                       re.S)
    return {name: version for version, body in lists for name in re.findall(r"hs_\w+", body)}


def declared_names(*compiler_arguments):
    """The functions and objects that the headers declare, and leave to the library to define."""
    text = subprocess.check_output(["cc", "-E", "-P", *compiler_arguments], text=True)
    bodies = 1
    while bodies:
        text, bodies = re.subn(r"\{[^{}]*\}", ";", text)
    statements = [s for s in text.split(";") if not re.search(r"\b(static|typedef)\b", s)]
    return {name for s in statements for name in re.findall(r"\b(hs_\w+) *[(\[]", s)[:1]}


def test_the_list_is_what_the_headers_declare_and_the_program_exports():
    declared = declared_names(f"-I{ROOT}", ROOT / "schemes/hashsim.h", ROOT / "schemes/plugin.h")
    exported = subprocess.check_output(["nm", "-Dj", "--defined-only", BINARY], text=True).split()
    assert set(listed_exports()) == declared
    assert {name for name in exported if name.startswith("hs_")} == declared
    assert list(listed_exports().values()).count("HASHSIM_0.1") == 39


def test_any_scheme_takes_a_display_name():
    build(write("p.c", EXAMPLE), "p.so")
    for scheme in ["shards:count=8", "vnodes:label={name}-{i}", "kafka"]:
        named = scheme + ("," if ":" in scheme else ":") + "as=Our own, today"
        rows = table("balance", "--plugin", "p.so", "--scheme", scheme, "--scheme", named,
                     "--nodes", 3, "--keys", "1k")
        plain = [{**row, "scheme": named} for row in where(rows, scheme=scheme)]
        assert len(plain) == 3 and plain == where(rows, scheme=named)


def test_the_version():
    assert hashsim("--version").stdout == "hashsim 0.3.0\n"
