"""One thing that NYISO settles."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from shadowbook.model.market_time import Span
from shadowbook.model.rows import Records, Rows
from shadowbook.model.words import fold
from shadowbook.model.zones import Zone, find_zone


@dataclass(frozen=True)
class Resource:
    """One row of the resources table. A blank is None."""

    row: dict[str, Any]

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


def resources_in(records: Records) -> dict[str, Resource]:
    found = (Resource(row) for row in records.rows("resources").records())
    return {r.name: r for r in sorted(found, key=lambda resource: resource.name.casefold())}
