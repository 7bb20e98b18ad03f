"""What a later release may add to a table: columns at the end, measures, and metrics."""
RELEASED_MEASURES = {"space", "keys", "requests"}


def without_added_rows(old, new):
    """Today's rows, less those of a measure or a metric that the released table could not have."""
    columns = old[0] if old else {}
    if "measure" in columns:
        measures = RELEASED_MEASURES | {row["measure"] for row in old}
        new = [row for row in new if row["measure"] in measures]
    if "metric" in columns and "mean" in columns:
        metrics = {(row["measure"], row["metric"]) for row in old}
        new = [row for row in new if (row["measure"], row["metric"]) in metrics]
    return new


def is_cut_off(column, old, new):
    """Releases let an interval reach beyond its metric's range. It now ends at 0 or 1."""
    if column not in ("ci_low", "ci_high") or new not in ("0", "1") or not old:
        return False
    return float(old) < float(new) if column == "ci_low" else float(old) > float(new)


def assert_same_table(name, old, new, corrected=()):
    """Every released value is in today's table, in the same column and the same order of rows."""
    new = without_added_rows(old, new)
    assert len(new) == len(old), f"{name}: the number of rows"
    for old_row, new_row in zip(old, new):
        assert list(new_row)[:len(old_row)] == list(old_row), f"{name}: the columns"
        changed = {column: (value, new_row[column]) for column, value in old_row.items()
                   if value != new_row[column] and column not in corrected
                   and not is_cut_off(column, value, new_row[column])}
        assert not changed, f"{name}: (released, today) in the row {old_row}"
