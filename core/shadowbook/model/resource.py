"""One thing that NYISO settles, and how it changes over time."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np

from shadowbook.model.market_time import Span, midnight
from shadowbook.model.rows import Records, Rows
from shadowbook.model.words import fold
from shadowbook.model.zones import Zone, find_zone

Row = dict[str, Any]


def _since(row: Row) -> int:
    return int(row.get("from") or 0)


@dataclass(frozen=True)
class Resource:
    """One row of the resources table: its latest, unless `on` chose another. A blank is None."""

    row: Row
    #: All its rows, in the order in which they take effect.
    history: tuple[Row, ...] = field(default=(), compare=False, repr=False)

    @property
    def name(self) -> str:
        return str(self.row["resource"])

    @property
    def type(self) -> str:
        return str(self.row["type"])

    @property
    def ptid(self) -> int:
        return int(self.row["ptid"])

    @property
    def zone(self) -> Zone | None:
        return find_zone(self.row.get("zone") or self.ptid)

    def on(self, day: date) -> "Resource":
        """As it stands on a day. Before it starts, as it will then."""
        if len(self.history) < 2:
            return self
        begun = [row for row in self.history if _since(row) <= midnight(day)]
        return Resource(begun[-1] if begun else self.history[0], self.history)

    def in_service(self, day: date) -> bool:
        """Whether it has started, and has not retired."""
        row, time = self.on(day).row, midnight(day)
        return _since(row) <= time < (row.get("retired") or np.inf)

    def unchanged_parts(self, span: Span) -> list[Span]:
        """The span, cut at each day on which another row takes effect."""
        days = (_since(row) for row in self.history[1:])
        edges = [span.start, *(day for day in days if span.start < day < span.end), span.end]
        return [*map(Span, edges, edges[1:])]

    @property
    def stated_stray(self) -> float | None:
        """The share by which the user says that its readings stray; None if that is not said."""
        if self.row.get("readings") == "nyiso":
            return 0.0
        percent = self.row.get("stray_percent")
        return None if percent is None else percent / 100

    def is_at(self, site: str | None) -> bool:
        """Whether it is one of this site's co-located resources, in any spelling."""
        return bool(site) and fold(site or "") == fold(self.row.get("site") or "")

    def site_limits(self, records: Records, span: Span) -> Rows:
        rows = records.rows("site_limits", span)
        return rows.take(np.isin(rows["site"], [*filter(self.is_at, set(rows["site"]))]))


def continuing(records: Records, before: Row, row: Row) -> Row:
    """A change says nothing of the columns that its file does not have."""
    given = records.columns_of(row["file_id"]) if hasattr(records, "columns_of") else ()
    kept = {name: before[name] for name in row if given and name not in given and row[name] is None}
    return row | kept


def resources_in(records: Records) -> dict[str, Resource]:
    histories: dict[str, list[Row]] = {}
    for row in sorted(records.rows("resources").records(), key=_since):
        rows = histories.setdefault(row["resource"], [])
        rows.append(continuing(records, rows[-1] | {"retired": None}, row) if rows else row)
    names = sorted(histories, key=str.casefold)
    return {name: Resource(histories[name][-1], tuple(histories[name])) for name in names}
