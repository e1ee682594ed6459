"""Faults that show only across cells or rows."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.files.faults import Faults
from shadowbook.files.mappings.mapping import PRICE_VERSION, KnownCharges
from shadowbook.model.arrays import Ints, same
from shadowbook.model.columns import Column
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import DAY_SECONDS, Grain, floor_to, spoken
from shadowbook.model.parameters import parameter
from shadowbook.model.rows import Rows
from shadowbook.model.tables.bids import STEPS
from shadowbook.model.words import count, figure

_LONGEST_LINE_DAYS = 366
_LONGEST_INVOICE = 60
_SECONDS_LOST = (
    "its stamps have no seconds, so {}. Excel drops seconds when it saves a CSV: use the original "
    "file, or format the column as yyyy-mm-dd hh:mm:ss before saving."
)


def _in_key_order(rows: Rows) -> tuple[Rows, Ints]:
    """The rows with equal keys side by side, and a number for each one's key."""
    table = rows.table
    if not table.series:
        keys = rows.key_codes(table.identity)
    else:
        owners = rows.columns[table.series]
        if isinstance(owners, pd.Categorical):
            codes = owners.codes
        else:
            codes = pd.factorize(owners, sort=True)[0]
        keys = codes.astype(np.int64) << 32 | rows.times
        if (keys[1:] < keys[:-1]).any() and codes.max() < 2**15:
            # A report in time order needs only this fast sort on small numbers.
            order = np.argsort(codes.astype(np.int16), kind="stable")
            rows, keys = rows.take(order), keys[order]
    if (keys[1:] < keys[:-1]).any():
        order = np.argsort(keys, kind="stable")
        rows, keys = rows.take(order), keys[order]
    return rows, keys


def without_repeats(rows: Rows, faults: Faults, *, has_seconds: bool) -> Rows:
    """One row for each key. Rows that share a key must agree."""
    table = rows.table
    if PRICE_VERSION in rows:
        rows = rows.take(np.argsort(-np.nan_to_num(rows[PRICE_VERSION]), kind="stable"))
    rows, keys = _in_key_order(rows)
    again = np.append(False, keys[1:] == keys[:-1])
    if table.ends_intervals and not has_seconds:
        faults.first(rows["row"], again, table.time, _SECONDS_LOST.format("rows share a stamp"))
        if table.public and not again.any():
            cause = _SECONDS_LOST.format("this short interval's length is lost")
            faults.first(rows["row"], rows.times % 300 != 0, table.time, cause)
        again[:] = False
    first = np.arange(len(rows))
    if again.any():
        first = np.maximum.accumulate(np.where(again, 0, first))
    if table.repeats:
        if again.any():
            cause = f"{count(int(again.sum()), 'row')} with an earlier row's line added to it."
            faults.remark(cause, int(rows["row"][again].min()))
        return rows.with_columns(occurrence=(np.arange(len(rows)) - first).astype(np.float64))
    if again.any():
        _report_conflicts(rows.take(again), rows.take(first[again]), faults)
        rows = rows.take(~again)
    return Rows(table, {name: v for name, v in rows.columns.items() if name != PRICE_VERSION})


def _spelled(column: Column, value: Any) -> str:
    if value is None or value != value:
        return "blank"
    if column.type.is_time:
        return spoken(int(value), Grain.INTERVAL)
    return figure(value) if isinstance(value, float) else str(value)


def _report_conflicts(later: Rows, earlier: Rows, faults: Faults) -> None:
    undecided = np.ones(len(later), dtype=bool)
    if PRICE_VERSION in later:
        undecided = same(later[PRICE_VERSION], earlier[PRICE_VERSION])
    for name in later.table.values:
        differs = undecided & ~same(later[name], earlier[name])
        undecided &= ~differs

        def cause(n: int, name: str = name) -> str:
            here, there = (_spelled(later.table[name], rows[name][n]) for rows in (later, earlier))
            return f"it conflicts with row {earlier['row'][n]}: {here} here, {there} there."

        faults.at(later["row"], differs, name, cause)
    if undecided.any():
        faults.remark(f"{count(int(undecided.sum()), 'exact repeat')} counted once.")


def _bids(rows: Rows, faults: Faults) -> None:
    top = np.full(len(rows), -np.inf)
    for n in range(1, STEPS + 1):
        mw, price = rows[f"mw_{n}"], rows[f"price_{n}"]
        faults.at(
            rows["row"], ~np.isnan(mw) & np.isnan(price), f"price_{n}", "the step has no price."
        )
        if n > 1:
            faults.at(
                rows["row"], np.isnan(mw) & ~np.isnan(price), f"mw_{n}", "the step has no MW."
            )
        faults.at(rows["row"], mw < top, f"mw_{n}", "it is below the step before it.")
        top = np.fmax(top, mw)


def _settings(rows: Rows, faults: Faults) -> None:
    for n, record in enumerate(rows.records()):
        try:
            known = parameter(record["setting"])
            known.parse(record["value"])
            rows.columns["setting"][n] = known.name
        except (ValueError, ShadowbookError) as error:
            cause = str(error).rstrip(".") + "."
            faults.at(rows["row"], np.arange(len(rows)) == n, "setting", cause)


def _labels(rows: Rows, charges: KnownCharges, faults: Faults) -> None:
    for n, text in enumerate(rows["charges"]):
        try:
            charges.require(text)
        except ShadowbookError as error:
            faults.at(rows["row"], np.arange(len(rows)) == n, "charges", str(error))


def _service_tests(rows: Rows, faults: Faults) -> None:
    undecided = (rows["test"] == "black_start") & pd.isna(rows["result"])
    faults.at(rows["row"], undecided, "result", "a black start test needs one: pass or fail.")


def _statement(rows: Rows, faults: Faults) -> None:
    if "period_end" in rows:
        days = np.round((rows["period_end"] - floor_to(rows.times, Grain.DAY)) / DAY_SECONDS)
        for faulty, cause in (
            (days < 0, "it is before the period's first day."),
            (days > _LONGEST_LINE_DAYS, "it is more than a year after the period's first day."),
            (
                (days > 0) & (rows["grain"] == Grain.HOUR),
                "a line that begins at an hour cannot have a last day.",
            ),
        ):
            faults.at(rows["row"], faulty, "period_end", cause)
    if "resource" not in rows:
        return
    # A pivot table names each resource once, and leaves the rest of its lines blank.
    unnamed = np.asarray(pd.isna(rows["resource"]))
    names, charges = rows["resource"][~unnamed], rows.key_codes(["charge"])
    if unnamed[0] or len(set(names)) < len(names) or unnamed.sum() < len(names) + 2:
        return
    lines = pd.Index(rows.key_codes(["version", "charge", "period"])[unnamed])
    if lines.has_duplicates or np.isin(charges[unnamed], charges[~unnamed]).sum() > 2:
        cause = "it is blank, and may mean all resources or the one above. Name it on each line."
        faults.first(rows["row"], unnamed, "resource", cause)


def check_subtotals(rows: Rows, faults: Faults) -> None:
    """An invoice may head or close a group of lines with their sum, and not call it a total."""
    cents = np.round(rows["amount"][:_LONGEST_INVOICE] * 100)
    for order in (np.arange(len(cents)), np.arange(len(cents))[::-1]):
        for place, n in enumerate(order.tolist()):
            group = cents[order[place + 1 :]]
            # Round amounts may add up by chance, and so may a line and its reversal.
            is_sum = (np.cumsum(group) == cents[n]) & (np.cumsum(group == cents[n]) == 0)
            if cents[n] % 100 and is_sum.any():
                cause = "it is the sum of the lines beside it. Call it a total, or remove it."
                faults.at(rows["row"], np.arange(len(rows)) == n, "amount", cause)


_BY_KIND: dict[str, Callable[[Rows, Faults], None]] = {
    "bids": _bids,
    "statement": _statement,
    "settings": _settings,
    "service_tests": _service_tests,
}


def check_rows(rows: Rows, charges: KnownCharges, faults: Faults) -> None:
    table = rows.table
    if table.until:
        faults.at(
            rows["row"], rows[table.until] < rows.times, table.until, "it is before the start."
        )
        if (instant := rows[table.until] == rows.times).any():
            faults.remark(
                "it ends as it starts, so it covers nothing.", int(rows["row"][instant][0])
            )
    if table.kind == "labels":
        _labels(rows, charges, faults)
    if table.kind in _BY_KIND:
        _BY_KIND[table.kind](rows, faults)
