"""Finds why a line differs. A cause is named only if it reproduces the billed amount, and alone."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Floats
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span
from shadowbook.model.money import money, unit_price
from shadowbook.model.progress import Progress
from shadowbook.model.words import figure, listed
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.scenarios import corrections, reading_in_words, reading_of, scenarios
from shadowbook.rules.catalogue import all_charges
from shadowbook.rules.facts import Facts
from shadowbook.settlement.engine import settle
from shadowbook.settlement.ledger import Ledger
from shadowbook.settlement.settled import Settled

UNEXPLAINED, AMBIGUOUS = "unexplained", "more than one cause fits"
CAUSE_TITLES = {
    "meter_not_applied": "Meter not applied",
    "other_reading": "Another reading",
    "hour_shift": "Hours shifted",
    "sign": "Wrong sign",
    "earlier_version": "Superseded file",
    "quantity": "Quantity",
    "price": "Price",
    "nyiso_input": "NYISO's own data",
    "missing_event": "Event not on file",
    "leaning": "Leans one way",
    "small": "Small findings",
    UNEXPLAINED: "Unexplained",
    "": "",
}
#: A lone hour that equals its neighbour counts as shifted only above this many cents.
_LEAST_LONE_SHIFT = 1000
Row = dict[Any, Any]
Cause = tuple[str, str]


def _period(row: Row) -> Span:
    return Span.around(row["start"], Grain(row["grain"]))


def _by_hour(settled: Settled, joined: str, month: Span) -> Floats:
    """Cents in each hour of the month; a daily or monthly line stands in its first hour."""
    codes = [n for n, name in enumerate(settled.charges) if name in joined.split("+")]
    lines = settled.lines[np.isin(settled.lines[:, 0], codes)]
    hours = ((lines[:, 1] - month.start) // HOUR_SECONDS).astype(np.int64)
    return np.bincount(hours, lines[:, 2], len(month.hours())).astype(np.float64)


def _hours(period: Span, month: Span, shift: int = 0) -> slice:
    return slice(
        *((edge - month.start) // HOUR_SECONDS + shift for edge in (period.start, period.end))
    )


def _owners(row: Row, ledger: Ledger) -> list[str]:
    return [row["resource"]] if row["resource"] else list(ledger.resources)


def _settling_again(
    wrong: dict[int, Row], ledger: Ledger, month: Span, tolerance: int, progress: Progress
) -> dict[int, list[Cause]]:
    """For each line, the scenarios whose amount is the billed one."""
    lines_of: dict[str, list[int]] = defaultdict(list)
    files = corrections(ledger)
    billed = {row["resource"] for row in wrong.values() if row["status"] != status.NOT_BILLED}
    for n, row in wrong.items():
        if not row["is_remainder"] and (files or row["resource"] in billed):
            for owner in _owners(row, ledger):
                lines_of[owner].append(n)
    moves: dict[int, dict[Cause, float]] = defaultdict(lambda: defaultdict(float))
    for done, (owner, numbers) in enumerate(lines_of.items()):
        progress(done / len(lines_of), f"Looking for causes: {owner}")
        periods = {n: _period(wrong[n]) for n in numbers}
        span = Span(min(p.start for p in periods.values()), max(p.end for p in periods.values()))
        facts = Facts(ledger.resources[owner], span.padded(0, 0), ledger.records, ledger.settings)
        groups = {wrong[n]["charge"] for n in numbers}
        charges = sorted({name for joined in groups for name in joined.split("+")})
        before = {g: _by_hour(ledger.settled(month)[owner], g, month) for g in groups}
        for scenario in scenarios(facts, charges, ledger, files):
            settled = settle(scenario.facts, charges)
            moved = {g: _by_hour(settled, g, month) - before[g] for g in groups}
            for n in numbers:
                move = moved[wrong[n]["charge"]][_hours(periods[n], month)].sum()
                moves[n][scenario.cause, scenario.detail] += move
            scenario.facts.memo.clear()
        facts.memo.clear()
    return {
        n: [
            cause
            for cause, move in tried.items()
            if abs(wrong[n]["difference"] + move) <= tolerance
        ]
        for n, tried in moves.items()
    }


def _shifts(
    wrong: dict[int, Row], ledger: Ledger, month: Span, tolerance: int
) -> tuple[dict[int, Cause], set[int]]:
    """The lines billed at the amount of an hour earlier or later, and those that come in runs."""
    series: dict[tuple[str, str], Floats] = {}
    found: dict[int, Cause] = {}
    places: dict[tuple[str, str, int], int] = {}
    for n, row in wrong.items():
        key = (row["resource"], row["charge"])
        if row["is_remainder"] or any(
            all_charges()[c].grain > Grain.HOUR for c in key[1].split("+")
        ):
            continue
        if key not in series:
            each = [_by_hour(ledger.settled(month)[o], key[1], month) for o in _owners(row, ledger)]
            series[key] = np.concatenate([[np.nan], np.sum(each, axis=0), [np.nan]])
        for shift, words in ((-1, "the hour before"), (1, "the hour after")):
            amount = series[key][_hours(_period(row), month, shift + 1)].sum()
            if abs(amount - np.nan_to_num(row["billed"])) <= tolerance:
                found.setdefault(n, ("hour_shift", words))
                places[*key, row["start"]] = n
    in_runs = set()
    for (resource, charge, start), n in places.items():
        neighbours = [places.get((resource, charge, start + s * HOUR_SECONDS)) for s in (-1, 1)]
        # Two zeros side by side prove nothing, so a run needs an amount in it.
        if any(
            m is not None and np.nan_to_num([wrong[k]["billed"] for k in (n, m)]).any()
            for m in neighbours
        ):
            in_runs.add(n)
    strong = {
        n: c
        for n, c in found.items()
        if n in in_runs or abs(wrong[n]["billed"]) >= _LEAST_LONE_SHIFT
    }
    return strong, in_runs


def _quantity_or_price(row: Row, tolerance: int) -> Cause | None:
    """From the statement's own MWh and price. The difference is split between the two."""
    ours, billed = row["our_mwh"], row["billed"]
    if not abs(ours) > 1e-9 or (np.isnan(row["mwh"]) and np.isnan(row["price"])):
        return None
    our_price = row["shadow"] / 100 / ours
    price = our_price if np.isnan(row["price"]) else row["price"]
    mwh = ours if np.isnan(row["mwh"]) else row["mwh"]
    if mwh * price * billed < 0:  # a statement may show a purchase as positive MWh
        mwh = -mwh
    if abs(mwh * our_price * 100 - billed) <= tolerance:
        price = our_price
    if abs(mwh * price * 100 - billed) > tolerance + 0.5:
        return None
    by_quantity = round((ours - mwh) * our_price * 100)
    by_price = row["difference"] - by_quantity
    parts = {
        "quantity": (by_quantity, f"{figure(mwh, 3)} MWh against our {figure(ours, 3)}"),
        "price": (by_price, f"{unit_price(price)} against our {unit_price(our_price)}"),
    }
    words = (f"{text} ({money(cents)})" for cents, text in parts.values() if abs(cents) > tolerance)
    return max(parts, key=lambda name: abs(parts[name][0])), f"billed at {listed(words)}"


def _what_would_explain(row: Row) -> str:
    ours, shadow = row["our_mwh"], row["shadow"]
    if not (abs(ours) > 1e-9 and shadow):
        return ""
    price, ratio = shadow / 100 / ours, row["billed"] / shadow
    digits = 2 if abs(price * ratio - price) >= 0.1 else 4
    return (
        f"it would take {figure(ours * ratio, 3)} MWh in place of {figure(ours, 3)}, or "
        f"{unit_price(price * ratio, digits)} in place of {unit_price(price, digits)}"
    )


def _verdict(row: Row, candidates: list[Cause], tolerance: int) -> Cause:
    if abs(row["shadow"] + row["billed"]) <= tolerance:
        candidates = [*candidates, ("sign", "")]
    kinds = list(dict.fromkeys(cause for cause, _ in candidates))
    if len(kinds) == 1 and (len(candidates) == 1 or kinds == ["earlier_version"]):
        return candidates[0]
    if kinds:
        either = listed(
            (reading_in_words(detail) or CAUSE_TITLES[c].lower() for c, detail in candidates), "or"
        )
        return UNEXPLAINED, f"{AMBIGUOUS}: {either}"
    if row["status"] != status.DIFFERS:
        return "", ""
    return _quantity_or_price(row, tolerance) or (UNEXPLAINED, _what_would_explain(row))


def with_causes(
    rows: pd.DataFrame, ledger: Ledger, month: Span, tolerance: int, progress: Progress
) -> pd.DataFrame:
    positions = np.flatnonzero(rows["status"].isin(status.DIFFERENCES))
    wrong = dict(zip(positions.tolist(), rows.iloc[positions].to_dict("records"), strict=True))
    if not wrong:
        return rows
    reproduced = _settling_again(wrong, ledger, month, tolerance, progress)
    shifted, in_runs = _shifts(wrong, ledger, month, tolerance)
    matching = rows[(rows["status"] == status.MATCH) & (rows["billed"].abs() > 0)]
    paid_elsewhere = set(zip(matching["resource"], matching["charge"], strict=True))
    readings = {
        cause
        for n, found in reproduced.items()
        for cause in found
        if cause[0] == "other_reading" and abs(wrong[n]["billed"]) > 0
    }
    causes, details = np.full((2, len(rows)), "", dtype=object)
    for n, row in wrong.items():
        candidates = reproduced.get(n, [])
        if row["status"] == status.NOT_BILLED:
            # Many scenarios make a small line vanish, and it may simply have been dropped.
            is_absent = (row["resource"], row["charge"]) not in paid_elsewhere
            candidates = [
                c for c in candidates if c[0] == "earlier_version" or (is_absent and c in readings)
            ]
        # Equalling a neighbour is weak evidence by itself, so it gives way to any other.
        if not (candidates or _quantity_or_price(row, tolerance)) and n in shifted:
            candidates = [shifted[n]]
        if row["billed"] == 0 and (row["resource"], row["charge"]) in paid_elsewhere:
            # An edition without this charge cannot be the one that paid its other lines.
            candidates = [c for c in candidates if reading_of(c[1])[0] != "regulation_edition"]
        causes[n], details[n] = shifted[n] if n in in_runs else _verdict(row, candidates, tolerance)
    return rows.assign(cause=pd.array(causes, dtype="str"), detail=pd.array(details, dtype="str"))
