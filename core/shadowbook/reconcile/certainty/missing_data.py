"""What stands in the way of calling a mismatch a difference: missing is never zero."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from itertools import chain, compress
from typing import Any

import numpy as np

from shadowbook.model.arrays import Flags, is_blank
from shadowbook.model.certainty import Need
from shadowbook.model.market_time import Span
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Rows
from shadowbook.model.tables.resources import ALWAYS_REPORTING
from shadowbook.model.words import count, listed
from shadowbook.reconcile.certainty.evidence import AWARDS
from shadowbook.rules.catalogue import Charge, all_charges
from shadowbook.settlement.ledger import Ledger

Row = dict[Any, Any]
_OF_ONE_UNIT = ("startup", "shutdown", "testing", "output_limit", "out_of_merit", "uol_reduced")
_MOST_DAYS_NAMED = 3


class MissingData:
    def __init__(self, ledger: Ledger, month: Span) -> None:
        self._ledger, self._month, self._dates = ledger, month, month.days()
        self._resources, self._settled = ledger.resources, ledger.settled(month)
        self._day_starts = np.array([Span.of_day(day).start for day in self._dates])
        self._day_ends = np.append(self._day_starts[1:], month.end)

    def _owed(self, row: Row) -> Iterator[tuple[Resource, Charge]]:
        """Each resource and charge that a line covers."""
        for name in [row["resource"]] if row["resource"] else self._resources:
            for charge in map(all_charges().__getitem__, row["charge"].split("+")):
                if name in self._resources and self._resources[name].type in charge.types:
                    yield self._resources[name], charge

    def as_billed(self, row: Row) -> str:
        # What we cannot work out for one resource would only add to the others' amount.
        is_short = row["billed"] * row["shadow"] >= 0 and abs(row["billed"]) < abs(row["shadow"])
        if is_short and not row["resource"] and "+" not in row["charge"]:
            return ""
        for owner, charge in self._owed(row):
            if why := self._settled[owner.name].as_billed.get(charge.name):
                whose = "" if row["resource"] else f"for {owner.name}, "
                return f"Taken as billed: {whose}{why}."
        return ""

    @cached_property
    def _strangers(self) -> list[str]:
        return self._ledger.strangers(self._month)

    @cached_property
    def _ownerless(self) -> Rows:
        """Events of one unit that name none, in a book of several: they cannot be everyone's."""
        events = self._ledger.records.rows("events", self._month)
        several = sum(r.type in ALWAYS_REPORTING for r in self._resources.values()) > 1
        nameless = is_blank(events["resource"]) & is_blank(events["zone"])
        return events.take(nameless & np.isin(events["event"], _OF_ONE_UNIT) & several)

    def lacking(self, row: Row) -> Need | None:
        """What the book would need before this line could be compared, in a sentence."""
        resource, events = row["resource"], self._ownerless
        near = (events["start"] < row["end"]) & (events["end"] > row["start"])
        if near.any() and row["charge"] not in AWARDS:
            name = events["event"][near][0]
            return Need("events", f"An event ({name}) names no resource (events file).")
        if not self._resources:
            return Need("resources", "The book has no resources file.")
        if resource and resource not in self._resources:
            return Need("resources", f"{resource} is in no resources file.")
        is_billed = not np.isnan(row["billed"])
        if is_billed and not resource and self._strangers:
            return Need("resources", f"{self._strangers[0]} is in no resources file.")
        owed = [(owner, charge) for owner, charge in self._owed(row) if charge.needs_data]
        days = (self._day_ends > row["start"]) & (self._day_starts < row["end"])
        dates = list(compress(self._dates, days))
        owed = [each for each in owed if any(map(each[0].in_service, dates))]
        if owed and not any(any(self._settled[owner.name].coverage["any"]) for owner, _ in owed):
            whose = resource or "any resource"
            return Need("meter", f"The book has no data for {whose} in this month.")
        gaps = (self._gap(row, days, *each) for each in owed if is_billed)
        awards = (self._unscheduled(dates, owner) for owner, _ in owed)
        return next(filter(None, chain(gaps, awards)), None)

    def _unscheduled(self, dates: list[date], owner: Resource) -> Need | None:
        lost = self._ledger.evidence_of(owner.name).unscheduled
        under = sorted(lost.intersection(dates))
        if not under:
            return None
        when = "this month" if len(lost) > _MOST_DAYS_NAMED else listed(map(str, under))
        whose = f"{owner.name} on days for which it is billed Day-Ahead ({when})"
        return Need("schedules", f"The book has no Day-Ahead schedules for {whose}.")

    def _gap(self, row: Row, days: Flags, owner: Resource, charge: Charge) -> Need | None:
        settled = self._settled[owner.name]
        serving = np.array([*map(owner.in_service, self._dates)])
        active = np.array(settled.coverage["any"])[days & serving] > 0
        # No schedule row is no award, so such a line survives a gap unless it shows lost awards.
        if owner.type not in ALWAYS_REPORTING or (charge.name in AWARDS and active.any()):
            return None
        if not active.all():
            absent = count(int((~active).sum()), "day")
            return Need("meter", f"The book has no data for {owner.name} on {absent}.")
        if blind := sum(row["start"] <= hour < row["end"] for hour in settled.blind_hours):
            hours = count(blind, "hour")
            return Need("meter", f"The book has no data or prices for {owner.name} in {hours}.")
        return None
