"""The README and the manual against the program: commands, output, tables, pictures and links."""
import re
import sys
from pathlib import Path

import pytest

from harness import BINARY, ROOT, hashsim, table, write

sys.path.append(str(ROOT / "tools"))
import manual  # noqa: E402

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def text_of(name):
    return (ROOT / "docs" / name).read_text()


def first_column(text):
    """The names in code that open the rows of a text's tables."""
    return {name for cell in re.findall(r"^\| (`.*?) \|", text, re.M)
            for name in re.findall(r"`([^`]+)`", cell)}


def section(name, heading):
    return re.search(rf"^#+ {heading}\n(.*?)(?=^#|\Z)", text_of(name), re.M | re.S)[1]


@every_page
def test_commands_work_and_output_and_tables_are_current(page, tmp_path):
    text = page.read_text()
    assert text == manual.renewed(page, Path(BINARY), tmp_path), "run tools/manual.py on the page"
    assert [source for _, source in manual.PICTURE.findall(text)
            if not (tmp_path / source).exists()] == []


def test_each_job_of_the_guide_has_an_answer_and_a_chart():
    jobs = text_of("guide.md").split("\n## ")[1:]
    assert len(jobs) == 15
    for job in jobs:
        assert any(match["shown"] for match in manual.COMMAND.finditer(job)
                   if re.match("hashsim (run|advise|balance|diff)", match["prompted"]))
        assert manual.PICTURE.search(job)


def test_every_generated_table_is_shown_once():
    shown = [name for page in PAGES for name in manual.GENERATED.findall(page.read_text())]
    assert sorted(shown) == sorted(manual.TABLES)


@pytest.mark.parametrize("file, heading", [
    ("BALANCE", "Balance"), ("MOVEMENT", "Movement"), ("TIMELINE", "Traffic over time"),
    ("TRAFFIC", "Traffic in the whole run")])
def test_the_metrics_are_those_of_the_code(file, heading):
    source = "".join(path.read_text() for path in ROOT.glob("sim/measure/*_metrics.c"))
    names = set(re.findall(rf'"(\w+)", IN_{file},', source))
    assert names and first_column(section("measures.md", heading)) == names


def test_every_scheme_has_its_rule():
    described = first_column(text_of("schemes.md") + section("systems.md", "Rules")
                             + section("rings.md", "Naming a library"))
    models = set(re.findall(r"\*\*`(\w+)`\*\*", text_of("schemes.md")))
    assert {row["scheme"] for row in table("schemes")} - described - models == set()


def test_the_options_of_rings_and_the_hashes_are_those_of_the_code():
    options = {row["option"]: row["values"] for row in table("schemes", "vnodes")}
    assert first_column(section("rings.md", "Describing a ring")) == options.keys() - {"search"}
    options.update((row["option"], row["values"]) for row in table("schemes", "modulo"))
    for option, page, heading in [
            ("hash", "schemes.md", "Hashes"), ("removal", "schemes.md", "Removal"),
            ("weights", "rings.md", "Weights"), ("collision", "rings.md", "Shared points"),
            ("sign", "rings.md", "Signed modulo")]:
        assert first_column(section(page, heading)) - {option} == set(options[option].split("|"))


@pytest.mark.parametrize("flag, heading", [("--node-format", "Nodes"),
                                           ("--key-format", "Keys and traces")])
def test_the_file_formats_are_those_of_the_code(flag, heading):
    file = write("names.txt", "a\nb\n")
    refusal = hashsim("place", "--scheme", "ring", "--nodes", file, "--keys", file, flag, "?",
                      status=2).stderr
    own = re.search(rf"^\| `{flag}`.*\n((?:\|.*\n)+)", section("input.md", heading), re.M)[1]
    listed = first_column(section("input.md", "How a file is recognised") + own)
    assert listed == set(refusal.partition("accepted: ")[2].strip().split(", "))


def test_experiments():
    blocks = [block for page in PAGES
              for block in re.findall(r"```yaml\n(.*?)```", page.read_text(), re.S)]
    whole = [block for block in blocks if "schemes:" in block and "nodes:" in block]
    assert whole
    for block in whole:
        hashsim("check", write("e.yaml", block))


@every_page
def test_links(page):
    assert page.name in PAGES[0].read_text() or page == PAGES[0]
    for path, anchor in re.findall(r'\]\(([^)#: ]*)#?([^): ]*)(?: "[^"]*")?\)', page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
