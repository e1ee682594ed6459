"""A line across a month's end is compared whole, and each month takes its share of it.

A month's share is what its own detailed lines say, or else our figure for its days. Whatever is
left over is the line's difference, and goes to the month whose adjustment pays it, or else to the
month that has most of its days.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.model.certainty import Certainty
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.money import money
from shadowbook.reconcile.certainty.evidence import AWARDS, LEAST_OF_A_DAY, usual_day
from shadowbook.reconcile.matching import match
from shadowbook.reconcile.moves import owners
from shadowbook.reconcile.statement import added_up, overlapping, with_ends, within
from shadowbook.rules.catalogue import all_charges
from shadowbook.settlement.ledger import Ledger

Line = dict[Any, Any]


@dataclass(frozen=True)
class _Part:
    span: Span
    #: NaN when the book cannot say.
    cents: float
    is_exact: bool
    #: The cents of each adjustment that its month has for these days.
    adjustments: tuple[float, ...] = ()


def _covered_by(line: Line, lines: pd.DataFrame, span: Span) -> pd.DataFrame:
    names = set(line["charge"].split("+"))
    charges = [text for text in lines["charge"].unique() if set(text.split("+")) <= names]
    whose = (lines["resource"] == line["resource"]) | (not line["resource"])
    covered: pd.DataFrame = lines[whose & lines["charge"].isin(charges) & within(lines, span)]
    return covered


def _has_data(ledger: Ledger, line: Line, whole: Span, month: Span, part: Span) -> bool:
    """Whether each resource that has data on any of the line's months has it on these days."""
    charges = [all_charges()[name] for name in line["charge"].split("+")]
    if not any(charge.needs_data for charge in charges):
        return part == month
    days = slice(part.first_day.day - 1, part.last_day.day)
    names = [
        name
        for name, resource in ledger.resources.items()
        if line["resource"] in ("", name) and any(resource.type in c.types for c in charges)
    ]
    active = [
        name
        for name in names
        if any(any(ledger.settled(each)[name].coverage["any"]) for each in whole.months())
    ]
    return bool(active) and all(all(ledger.settled(month)[n].coverage["any"][days]) for n in active)


def _part(ledger: Ledger, line: Line, month: Span, span: Span, billed: pd.DataFrame) -> _Part:
    whole = Span(line["start"], line["end"])
    if not line["is_ours"] or (line["finest"] == Grain.MONTH and span != month):
        return _Part(span, np.nan, False)
    ours = _covered_by(line, with_ends(ledger.lines(month)), span)
    rows = match(ours, _covered_by(line, billed[~billed["is_adjustment"]], span)).rows
    if rows["billed"].notna().any():
        return _Part(span, rows["billed"].sum(), True)
    known = _has_data(ledger, line, whole, month, span)
    is_exact = bool((ours["certainty"] == Certainty.EXACT).all())
    adjustments = billed[billed["is_adjustment"] & overlapping(billed, span)]
    paid = tuple(_covered_by(line, adjustments, month)["billed"])
    return _Part(span, ours["cents"].sum(skipna=False) if known else np.nan, is_exact, paid)


def _unscheduled(ledger: Ledger, line: Line, parts: list[_Part]) -> Iterator[tuple[str, Span]]:
    """Each resource and part with days that have no schedule rows, under awards beyond ours."""
    beyond = abs(line["billed"]) - abs(sum(part.cents for part in parts))
    for part in parts if beyond > 0 and AWARDS & {*line["charge"].split("+")} else ():
        (month,), span = part.span.months(), part.span
        for name in owners(line, ledger):
            settled = ledger.settled(month)[name]
            scheduled = settled.coverage["schedules"][span.first_day.day - 1 : span.last_day.day]
            least = LEAST_OF_A_DAY * usual_day(settled, line["charge"], month)
            if beyond > least and not all(scheduled):
                yield name, span


def _share(line: Line, parts: list[_Part], own: _Part, tolerance: int) -> Line:
    whole, days = Span(line["start"], line["end"]), np.array([len(p.span.days()) for p in parts])
    cents = np.array([part.cents for part in parts])
    unknown, left = np.isnan(cents), line["billed"] - np.nansum(cents)
    paying = [p for p in parts if any(abs(cents + left) <= tolerance for cents in p.adjustments)]
    home = max(reversed(paying or parts), key=lambda part: len(part.span.days()))
    remark = f"This month's share of a line of {money(line['billed'])} for {whole.title}."
    doubt, elsewhere = "", False
    if unknown.any():
        by_days = np.round(left * np.cumsum(days[unknown]) / days[unknown].sum())
        cents[unknown] = np.diff(by_days, prepend=0)
        lacking = parts[int(unknown.argmax())].span.title
        doubt, elsewhere = f"We have no figure for {lacking}.", line["is_ours"]
    else:
        cents[parts.index(home)] += left
        if own is not home and abs(left) > tolerance and not paying:
            where = home.span.months()[0].title
            doubt, elsewhere = f"The whole line is {money(abs(left))} off: see {where}.", True
        elif not all(part.is_exact for part in parts if part is not own):
            doubt = "Our figure for the line's other days is not exact."
    return line | {
        "billed": cents[parts.index(own)],
        "adjusted": line["adjusted"] * (own is home),
        "remark": remark,
        "doubt": doubt,
        "elsewhere": elsewhere,
    }


def cut_to_month(
    lines: pd.DataFrame,
    ledger: Ledger,
    month: Span,
    uncut_lines_of: Callable[[Span], pd.DataFrame],
    tolerance: int,
) -> pd.DataFrame:
    """`uncut_lines_of` gives the billed lines that lie wholly inside any month."""
    crossing = lines[~within(lines, month)]
    if not len(crossing):
        return lines
    shares, wholes, lost = [], [], set[tuple[str, Span]]()
    for _, same in crossing.groupby(["resource", "charge", "start", "end"], sort=False):
        (line,) = added_up(same.sort_values("is_adjustment")).to_dict("records")
        months = [] if line["is_adjustment"] else Span(line["start"], line["end"]).by_month()
        parts = [_part(ledger, line, m, s, uncut_lines_of(m)) for m, s in months]
        lost.update(_unscheduled(ledger, line, parts))
        wholes.append((line, same[same["is_adjustment"]], parts))
    for line, adjustments, parts in wholes:
        whole = Span(line["start"], line["end"])
        (span,) = (part for each, part in whole.by_month() if each == month)
        if line["is_adjustment"]:
            home = max(reversed(whole.by_month()), key=lambda pair: len(pair[1].days()))[0]
            line["doubt"] = f"It adjusts {whole.title}, and may belong to either month."
            if home != month:
                continue
        else:
            line["adjusted"] = adjustments["billed"].sum()
            line["adjusted_by"] = "\n".join(adjustments["invoice"].unique())
            unknown = {days for name, days in lost if line["resource"] in ("", name)}
            parts = [replace(p, cents=np.nan) if p.span in unknown else p for p in parts]
            line = _share(line, parts, next(p for p in parts if p.span == span), tolerance)
        cut = {"start": span.start, "end": span.end, "grain": int(span.grain), "whole": str(whole)}
        shares.append(line | cut | {"mwh": np.nan, "price": np.nan})
    kept = lines[within(lines, month)]
    return pd.concat([kept, pd.DataFrame(shares)], ignore_index=True) if shares else kept
