"""Finds why a line differs. A cause is named only if it reproduces the billed amount, and alone."""

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Floats
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span
from shadowbook.model.money import money, unit_price
from shadowbook.model.running.progress import Progress
from shadowbook.model.words import figure, listed
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.invoices.narrowing import LUCK, narrow_down
from shadowbook.reconcile.moves import Cause, Row, by_hour, hours_of, leeway, owners
from shadowbook.reconcile.records.waterfall import NYISO_INPUT, input_moves, waterfall_of
from shadowbook.reconcile.scenarios import reading_in_words, reading_of, scenario_moves
from shadowbook.reconcile.statement import with_ends
from shadowbook.rules.catalogue import all_charges
from shadowbook.settlement.ledger import Ledger

UNEXPLAINED, AMBIGUOUS = "unexplained", "more than one cause fits"
CAUSE_TITLES = {
    "meter_not_applied": "Meter not applied",
    "other_reading": "Another reading",
    "hour_shift": "Hours shifted",
    "sign": "Wrong sign",
    "earlier_version": "Superseded file",
    "quantity": "Quantity",
    "price": "Price",
    NYISO_INPUT: "NYISO's own data",
    "missing_event": "Event not on file",
    "leaning": "Leans one way",
    "small": "Small findings",
    UNEXPLAINED: "Unexplained",
    "": "",
}
#: A lone hour that equals its neighbour counts as shifted only above this many cents.
_LEAST_LONE_SHIFT = 1000
_ANSWER = ("cause", "detail", "narrowed")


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
            each = [by_hour(ledger.settled(month)[o], key[1], month) for o in owners(row, ledger)]
            series[key] = np.concatenate([[np.nan], np.sum(each, axis=0), [np.nan]])
        for shift, words in ((-1, "the hour before"), (1, "the hour after")):
            amount = series[key][hours_of(row, month, shift + 1)].sum()
            if abs(amount - np.nan_to_num(row["billed"])) <= leeway(row, tolerance):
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
    if abs(row["shadow"] + row["billed"]) <= leeway(row, tolerance):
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
    rows: pd.DataFrame,
    ledger: Ledger,
    month: Span,
    tolerance: int,
    progress: Progress,
    luck: float = LUCK,
) -> pd.DataFrame:
    """With `cause`, `detail` and `narrowed`. A row that already has a cause keeps it."""
    rows = with_ends(rows).assign(narrowed="")
    positions = np.flatnonzero(rows["status"].isin(status.DIFFERENCES) & (rows["cause"] == ""))
    wrong = dict(zip(positions.tolist(), rows.iloc[positions].to_dict("records"), strict=True))
    if not wrong:
        return rows
    by_input = input_moves(wrong.values(), ledger, month)
    splits = {n: waterfall_of(row, by_input) for n, row in wrong.items() if by_input.of(row)}
    theirs = {n: s for n, s in splits.items() if s.is_all_inputs(leeway(wrong[n], tolerance))}
    wrong = {n: row for n, row in wrong.items() if n not in theirs}
    moves = scenario_moves(wrong.values(), ledger, month, progress)
    reproduced = {n: moves.reproducing(row, tolerance) for n, row in wrong.items()}
    shifted, in_runs = _shifts(wrong, ledger, month, tolerance)
    matching = rows[(rows["status"] == status.MATCH) & (rows["billed"].abs() > 0)]
    paid_elsewhere = set(zip(matching["resource"], matching["charge"], strict=True))
    readings = {
        cause
        for n, found in reproduced.items()
        for cause in found
        if cause[0] == "other_reading" and abs(wrong[n]["billed"]) > 0
    }
    causes, details, narrowed = (rows[name].to_numpy(dtype=object, copy=True) for name in _ANSWER)
    for n, split in theirs.items():
        causes[n], details[n] = NYISO_INPUT, split.inputs_in_words
    for n, row in wrong.items():
        candidates = reproduced[n]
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
        if causes[n] == UNEXPLAINED and not details[n].startswith(AMBIGUOUS):
            if part := narrow_down(row, ledger, month, moves, by_input, tolerance, luck):
                narrowed[n] = part.sentence
                causes[n], details[n] = part.cause or (UNEXPLAINED, "")
            elif n in splits:
                narrowed[n] = splits[n].partly_in_words
    answer = zip(_ANSWER, (causes, details, narrowed), strict=True)
    return rows.assign(**{name: pd.array(texts, dtype="str") for name, texts in answer})
