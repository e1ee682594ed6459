"""What stands in the way of calling a mismatch a difference: missing is never zero."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, Span
from shadowbook.model.resource import Resource
from shadowbook.model.tables.resources import ALWAYS_REPORTING
from shadowbook.model.words import count
from shadowbook.rules.catalogue import Charge, all_charges
from shadowbook.settlement.ledger import Ledger

Row = dict[Any, Any]


class MissingData:
    def __init__(self, ledger: Ledger, month: Span, rows: pd.DataFrame) -> None:
        self._ledger, self._month, self._rows = ledger, month, rows
        self._resources, self._settled = ledger.resources, ledger.settled(month)
        self._days = np.array([Span.of_day(day).start for day in month.days()])

    def _owed(self, row: Row) -> Iterator[tuple[Resource, Charge]]:
        """Each resource and charge that a line covers."""
        for name in [row["resource"]] if row["resource"] else self._resources:
            for charge in map(all_charges().__getitem__, row["charge"].split("+")):
                if name in self._resources and self._resources[name].type in charge.types:
                    yield self._resources[name], charge

    def as_billed(self, row: Row) -> str:
        for owner, charge in self._owed(row):
            if why := self._settled[owner.name].as_billed.get(charge.name):
                whose = "" if row["resource"] else f"for {owner.name}, "
                return f"Taken as billed: {whose}{why}."
        return ""

    @cached_property
    def _strangers(self) -> list[str]:
        return self._ledger.strangers(self._month)

    @cached_property
    def _unscheduled(self) -> set[str]:
        """Those billed for Day-Ahead energy whose schedules seem never to have been imported."""
        billed = self._rows[(self._rows["charge"] == "da_energy") & self._rows["billed"].notna()]
        lines = billed["resource"].value_counts().to_dict()
        held = {name for name, one in self._settled.items() if any(one.coverage["schedules"])}
        return {
            str(name)
            for name, n in lines.items()
            if not held or (name not in (*held, "") and n > 1)
        }

    def lacking(self, row: Row) -> str:
        """What the book would need before this line could be compared."""
        resource = row["resource"]
        if not self._resources:
            return "The book has no resources file."
        if (
            unknown := [resource] * (resource not in self._resources)
            if resource
            else self._strangers
        ):
            return f"{unknown[0]} is in no resources file."
        owed = [(owner, charge) for owner, charge in self._owed(row) if charge.needs_data]
        if owed and not any(any(self._settled[owner.name].coverage["any"]) for owner, _ in owed):
            return f"The book has no data for {resource or 'any resource'} in this month."
        if owed and resource in self._unscheduled:
            return f"The book has no Day-Ahead schedules for {resource or 'this month'}."
        return next(filter(None, (self._gap(row, owner, charge) for owner, charge in owed)), "")

    def _gap(self, row: Row, owner: Resource, charge: Charge) -> str:
        if owner.type not in ALWAYS_REPORTING:
            return ""
        period, settled = Span.around(row["start"], Grain(row["grain"])), self._settled[owner.name]
        days = (self._days >= period.padded(0, 0).start) & (self._days < period.end)
        active = np.array(settled.coverage["any"])[days] > 0
        # No schedule row is no award, so a Day-Ahead line survives a gap unless it looks like the
        # gap's own awards: billed beyond ours by half a day's worth or more.
        if charge.name.startswith("da_") and active.any():
            excess = abs(row["billed"]) - abs(row["shadow"])
            if excess < abs(row["shadow"]) / active.sum() / 2 or active.all():
                return ""
        if not active.all():
            return f"The book has no data for {owner.name} on {count(int((~active).sum()), 'day')}."
        blind = sum(period.start <= hour < period.end for hour in settled.blind_hours)
        return f"The book has no data or prices for {owner.name} in {count(blind, 'hour')}." * bool(
            blind
        )
