"""Reading a result folder's answer, and working out from the rows what it should hold."""
import json
import re
from pathlib import Path
from xml.etree import ElementTree

SCALES = {"%": 0.01, "×": 1, "/s": 1, " ms": 1e-3, " s": 1, " min": 60, " h": 3600, " days": 86400,
          " B": 1, " KB": 1e3, " MB": 1e6, " GB": 1e9, " TB": 1e12, "": 1}
QUANTITY = rf"(?<![\w.,-])(-?\d+(?:,\d{{3}})*(?:\.\d+)?)({'|'.join(SCALES)})(?![\w%])"


def answer(out):
    return json.loads((Path(out) / "answer.json").read_text())


def names(out, **wanted):
    """The names of the options that have these fields, best first."""
    return [option["name"] for option in answer(out)["options"]
            if all(option[field] == value for field, value in wanted.items())]


def figures(out, metric):
    return {option["name"]: option["figures"][metric] for option in answer(out)["options"]}


def shows(text, value):
    """Whether the text has this value, in any unit, to three significant digits or more."""
    shown = [float(number.replace(",", "")) * SCALES[unit]
             for number, unit in re.findall(QUANTITY, text)]
    return any(abs(number - value) <= 0.005001 * abs(value) for number in shown)


def svg_texts(path):
    return ["".join(node.itertext()).strip() for node in ElementTree.parse(path).iter()
            if node.tag.endswith("}text")]


def assert_is_well_formed(out):
    """What holds for every answer, whatever its kind."""
    found = answer(out)
    options = found["options"]
    assert 0 < len(found["headline"].split()) <= 25 and len(found["notes"]) <= 3
    assert "\n" not in found["scenario"] and not re.search(r"\w=\w", found["headline"])
    assert len({option["name"] for option in options}) == len(options) > 0
    assert all(option["passed"] is not False for option in options if option["chosen"])
    assert (found["status"] is None) == all(option["passed"] is None for option in options)
    assert (found["settled"] == "no") == ("unsettled" in found["headline"])
    values = [value for option in options for value in option["figures"].values()]
    limits = [column["limit"] for column in found["columns"]]
    assert (None in values or "ends" in found["headline"] or
            any(shows(found["headline"], value) for value in values + limits if value is not None))


def quantile(values, share):
    values = sorted(values)
    position = share * (len(values) - 1)
    below = int(position)
    above = min(below + 1, len(values) - 1)
    return values[below] + (position - below) * (values[above] - values[below])


def by_trial(rows, column, combine):
    """One value for each trial that has rows."""
    trials = {}
    for row in rows:
        trials.setdefault(row["trial"], []).append(float(row[column]))
    return [combine(values) for values in trials.values()]
