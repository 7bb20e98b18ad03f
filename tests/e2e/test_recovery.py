"""The time to a steady recovery, against a formula, where windows are too small to show it."""
import math
import statistics

import pytest

from harness import read, run

KEYS, RATE, TRIALS = 20000, 200, 20
REFILL = KEYS / RATE  # a moved key is still missing after t seconds with the chance e^(-t/REFILL)


def recoveries(events, duration, window="1s", metric="steady_recovery_seconds"):
    """With room for every key and a long warm-up, all reads hit before the first event."""
    out = run(f"""
        schemes: modulo
        nodes: 10
        keys: {KEYS}
        trials: {TRIALS}
        traffic: {{rate: {RATE}, duration: {duration}s, warmup: 1200s, cache: {KEYS},
                  window: {window}}}
        events: {events}""")
    return [float(row[metric] or "inf") for row in read(out / "traffic.csv")]


# A window has two misses at the level, so they scatter with a variance of 2 a second, and their
# rate falls by 2 / REFILL a second. The maximum of their sum then follows Chernoff's distribution,
# whose standard deviation is 0.513.
DEVIATION = 0.513 * (2 * math.sqrt(2) / (2 / REFILL)) ** (2 / 3)
TOLERANCE = 4 * DEVIATION / math.sqrt(TRIALS)
AFTER_A_JOIN = REFILL * math.log(10 / 11 / 0.01)


@pytest.mark.parametrize("window", ["200ms", "1s", "5s"])
@pytest.mark.heavy
def test_lucky_windows_do_not_end_a_dip(window):
    found = recoveries("[{at: 10s, join: 1}]", 800, window)
    assert statistics.mean(found) == pytest.approx(AFTER_A_JOIN, abs=TOLERANCE)


def test_a_gradual_switch_is_one_dip():
    """The misses rise towards `plateau`, and fall from it when the switch is over."""
    plateau = 0.9 * KEYS / 1000 / RATE
    end = 1000 + REFILL * math.log(plateau / 0.01)
    start = -REFILL * math.log(1 - 0.01 / plateau)
    found = recoveries("[{at: 10s, switch: vnodes, over: 1000s}]", 1600)
    assert statistics.mean(found) == pytest.approx(end - start, abs=TOLERANCE)


def after_a_second_join(gap):
    """A key misses unless it is back on its first node, or stays on its second and was read."""
    missing = statistics.mean(
        0 if h % 12 == h % 10 else math.exp(-gap / REFILL) if h % 12 == h % 11 else 1
        for h in range(660))
    return REFILL * math.log(missing / 0.01)


def test_dips_that_overlap_are_one():
    found = recoveries("[{at: 10s, join: 1}, {at: 310s, join: 1}]", 1100)
    assert statistics.mean(found) == pytest.approx(300 + after_a_second_join(300), abs=TOLERANCE)


def test_of_dips_that_lie_apart_the_longer_counts():
    """The mean of the larger of two figures exceeds the larger mean by less than a deviation."""
    assert after_a_second_join(690) < AFTER_A_JOIN
    found = recoveries("[{at: 10s, join: 1}, {at: 700s, join: 1}]", 1500)
    assert -TOLERANCE < statistics.mean(found) - AFTER_A_JOIN < DEVIATION + TOLERANCE


def test_a_run_that_ends_in_the_dip_has_no_recovery():
    assert set(recoveries("[{at: 10s, join: 1}]", 350)) == {math.inf}


def test_both_recoveries_agree_where_windows_are_large():
    """The second window after the join misses 5.3% of the reads, and the third 0.7%."""
    arguments = "[{at: 200s, join: 1}]", 1000, "200s"
    assert recoveries(*arguments) == recoveries(*arguments, "recovery_seconds") == [400] * TRIALS
