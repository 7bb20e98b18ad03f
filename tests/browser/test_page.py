"""report.html as a browser shows it: on a laptop, on a phone and in print."""
import base64
import json

import pytest

from chromium import Chromium
from harness import hashsim, write

TITLE = "<script>alert(1)</script> `a` \"b\" &amp; _c_\n" + "long" * 40
NAMES = [f"<img src=x>cache-{i}.eu-west-1.storage.internal.example:11211" for i in range(5)]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    hashsim("run", write(folder / "e.yaml", json.dumps({
        "title": TITLE, "schemes": ["modulo", "ring", "bounded:epsilon=0.1,points=100,hash=md5"],
        "nodes": {"names": NAMES}, "keys": 5000, "trials": 3,
        "events": [{"fail": NAMES[1]}, {"join": 1}, {"leave": "last"}]})), "--out", folder / "out")
    return folder / "out" / "report.html"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    browser = Chromium(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


def each(browser, selector, expression):
    return browser.value(f"[...document.querySelectorAll('{selector}')].map(e => {expression})")


@pytest.mark.parametrize("width", [1280, 390])
def test_the_page_fits_and_every_chart_shows(browser, report, width):
    browser.open(report, width)
    assert not any(each(browser, "details", "e.open"))
    each(browser, "summary", "e.click()")
    assert browser.value("document.documentElement.scrollWidth") == width
    charts = each(browser, "img", "e.naturalWidth > 0 && e.height > 100 && e.width")
    assert 1 < len(charts) <= 4 and min(charts) >= min(width, 700)


def test_the_answer_is_on_the_first_screen(browser, report):
    browser.open(report, 1280, 720)
    bottoms = each(browser, ".headline, .answer table, .answer img",
                   "e.getBoundingClientRect().bottom")
    assert len(bottoms) == 3 and max(bottoms) <= 720


def test_the_page_loads_nothing_and_shows_text_as_typed(browser, report):
    browser.open(report, 1366)
    fetched = [event["request"]["url"] for event in browser.seen("Network.requestWillBeSent")]
    assert [url for url in fetched if not url.startswith("data:")] == [report.as_uri()]
    assert browser.value("document.scripts.length") == 0
    assert each(browser, "h1", "e.innerText") == [TITLE]
    assert NAMES[1] in each(browser, ".muted", "e.innerText")[0]


def test_nothing_is_cut_off_in_print(browser, report):
    a4_within_margins = 718
    browser.open(report, a4_within_margins, media="print")
    each(browser, "summary", "e.click()")
    assert max(each(browser, "img, table, pre", "e.getBoundingClientRect().right")) <= (
        a4_within_margins)
    assert base64.b64decode(browser.call("Page.printToPDF")["data"]).startswith(b"%PDF")
