"""The book as the rules read it: the rows on file, and what follows from them."""

from collections.abc import Sequence
from functools import cached_property

from shadowbook.model.derived.bilaterals import with_bilaterals
from shadowbook.model.derived.pickups import with_logged_pickups
from shadowbook.model.derived.renaming import present_names, renamed
from shadowbook.model.market_time import Span
from shadowbook.model.rows import Rows
from shadowbook.model.tables import table as table_of
from shadowbook.model.zones import ZONES
from shadowbook.store.filed import ALL_TIME, FiledRows, meter_alias

__all__ = ["ALL_TIME", "View", "meter_alias"]


class View(FiledRows):
    """`rows` follows renamings, adds the logged pickups and sums bilaterals. `filed` does not."""

    def rows(
        self,
        kind: str,
        span: Span | None = None,
        of: str | int | None = None,
        columns: Sequence[str] | None = None,
    ) -> Rows:
        rows = self._under_present_names(kind, span, of, columns)
        if kind == "events" and "pickup_log" in self._given:
            return self._with_pickups(rows, span, of)
        if kind in ("schedules", "dispatch") and "transactions" in self._given:
            hubs = self.filed("resources").where(type="trading_hub")["resource"].tolist()
            return with_bilaterals(rows, self._under_present_names("transactions", span, of), hubs)
        return rows

    def _with_pickups(self, events: Rows, span: Span | None, of: str | int | None) -> Rows:
        if of is not None:
            return events
        if ("pickups", span, None) not in self._shared:
            log = self.filed("pickup_log", span and span.padded(1, 1))
            if len(log):
                days = Span(int(log.times[0]), int(log.times[-1]) + 1).padded(1, 1)
                reports = (self.filed("rt_lbmp", days, zone.ptid).times for zone in ZONES)
                events = with_logged_pickups(events, log, next(filter(len, reports), log.times[:0]))
            if span:
                events = events.take((events["end"] > span.start) & (events.times < span.end))
            self._shared["pickups", span, None] = events
        return self._shared["pickups", span, None]

    @cached_property
    def _present_names(self) -> dict[str, str]:
        return present_names(self.filed("resources"))

    def _under_present_names(
        self,
        kind: str,
        span: Span | None,
        of: str | int | None,
        columns: Sequence[str] | None = None,
    ) -> Rows:
        if isinstance(of, int) or "resource" not in table_of(kind) or not self._present_names:
            return self.filed(kind, span, of, columns)
        return renamed(lambda name: self.filed(kind, span, name, columns), of, self._present_names)
