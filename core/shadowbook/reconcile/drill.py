"""From the month's total down to one line: by charge, resource, day and hour."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, Span
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.answer.sums import titles_in
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.statement import is_run, lifted
from shadowbook.rules.catalogue import all_charges


@dataclass(frozen=True)
class Place:
    """None is a choice not yet made. A resource of "" is a statement line for all of them."""

    charge: str | None = None
    resource: str | None = None
    span: Span | None = None

    @property
    def has_working(self) -> bool:
        """Whether it is one charge of one resource, which can be explained."""
        return bool(self.resource) and self.charge in all_charges()

    @property
    def can_open(self) -> bool:
        if self.charge is None or self.resource is None:
            return True
        names = self.charge.split("+")
        if names[0] not in all_charges():
            return False
        reached = self.span.grain if self.span else Grain.MONTH
        return not self.has_working or all_charges()[self.charge].grain < reached


def _as_rows(lines: pd.DataFrame) -> pd.DataFrame:
    """Our own lines, below the grain at which the statement can be compared."""
    statuses = np.where(lines["cents"].isna(), status.INCOMPLETE, "")
    return lines.assign(
        shadow=lines["cents"], billed=np.nan, difference=np.nan, status=statuses, cause=""
    )


def _under(rows: pd.DataFrame, place: Place) -> pd.DataFrame:
    assert place.charge is not None
    own = rows[rows["charge"].isin([place.charge, *place.charge.split("+")])]
    own = own[own["resource"] == place.resource] if place.resource else own
    span = place.span
    return own[(own["start"] >= span.start) & (own["start"] < span.end)] if span else own


def _summary(row: dict[Any, Any]) -> str:
    keys = ("differing", "within_range", "incomplete", "as_billed")
    counts = ", ".join(f"{int(row[key]):,} {key.replace('_', ' ')}" for key in keys if row[key])
    is_estimate = row["first_status"] == status.ESTIMATE and not counts
    if (row["lines"] == 1 or is_estimate) and row["first_status"]:
        return status.STATUS_TITLES[row["first_status"]]
    return counts or ("Matches" if row["difference"] == row["difference"] else "")


def grain_below(span: Span, place: Place) -> Grain:
    """The periods into which one resource's charge opens, in a check of `span`."""
    assert place.charge is not None
    above = place.span or span
    finer = Grain(max(above.grain - above.is_single, Grain.HOUR))
    return max(finer, all_charges()[place.charge].grain)


def level(check: Check, place: Place) -> pd.DataFrame:
    """What lies one step below: title, place, shadow, billed, difference and summary."""
    rows = check.rows
    if place.charge is None:
        by = ["charge"]
    elif place.resource is None:
        rows, by = rows[rows["charge"] == place.charge], ["resource"]
    elif not place.has_working:
        rows, by = _as_rows(_under(check.lines, place)), ["resource", "charge"]
    else:
        grain = grain_below(check.span, place)
        rows = _under(rows[rows["charge"] == place.charge], place)
        if not len(rows) or ((rows["grain"] > grain) | is_run(rows)).any():
            rows = _as_rows(_under(check.lines, place))
        rows, by = lifted(rows, int(grain)), ["start", "grain"]
    sums = check.summed(by, rows)
    if len(sums):  # pandas cannot join on an empty column of text
        first = rows.groupby(by, sort=False)["status"].first().rename("first_status")
        sums = sums.join(first, on=by).reset_index(drop=True)
    titles, places, named = [], [], titles_in(rows)
    for row in sums[by].to_dict("records"):
        if "start" in row:
            span = Span.around(row["start"], Grain(row["grain"]))
            titles.append(span.title)
            places.append(replace(place, span=span))
        else:
            resource, charge = row.get("resource", place.resource), row.get("charge", place.charge)
            words = {"resource": resource or "All resources", "charge": named.get(charge or "", "")}
            titles.append(": ".join(words[key] for key in by))
            places.append(Place(charge, resource, place.span))
    summaries = [_summary(row) for row in sums.to_dict("records")]
    return sums.assign(
        title=titles,
        place=pd.Series(places, dtype=object),
        summary=summaries,
        order=range(len(sums)),
    )
