"""How much the book's events say. Where they are silent, an event may well be missing."""

import numpy as np

from shadowbook.model.market_time import Span
from shadowbook.reconcile.certainty.event_kinds import Kind
from shadowbook.rules.inputs.events import PICKUPS
from shadowbook.settlement.ledger import Ledger
from shadowbook.store import history


class EventLog:
    """The imported events of a month. One that was typed in is no sign that the others were."""

    def __init__(self, ledger: Ledger, month: Span) -> None:
        self._month, records = month, ledger.records
        imports, events = history.imports(records.connection), records.filed("events", month)
        imported = [file.id for record in imports for file in record.files if file.path]
        self._events = events.take(np.isin(events["file_id"], imported))
        self._is_pickup = np.isin(self._events["event"], PICKUPS)
        self._logged_pickups = records.rows("pickup_log", month).times
        self._silences: dict[tuple[Span, bool], bool] = {}

    def is_silent(self, span: Span, *, of_pickups: bool = False) -> bool:
        """Whether it has no pickups, or else no other events, in these days for any resource."""
        if (span, of_pickups) not in self._silences:
            events, times = self._events, self._logged_pickups
            near = (events["start"] < span.end) & (events["end"] > span.start)
            is_logged = of_pickups and ((times >= span.start) & (times < span.end)).any()
            is_filed = (near & (self._is_pickup == of_pickups)).any()
            self._silences[span, of_pickups] = not (is_logged or is_filed)
        return self._silences[span, of_pickups]

    def lacks(self, kind: Kind, span: Span | None = None) -> bool:
        """Whether nothing on file for these days, or the month, speaks against such an event."""
        span = span or self._month
        is_pickup = kind.event in PICKUPS
        return self.is_silent(span) and (not is_pickup or self.is_silent(span, of_pickups=True))

    def takes_any_fit(self, kind: Kind, period: Span, *, is_hour: bool) -> bool:
        """Whether it says so little that a fit need be no better than luck's."""
        no_pickups = kind.event in PICKUPS and self.is_silent(self._month, of_pickups=True)
        if self.lacks(kind) or (is_hour and no_pickups):
            return True
        return (kind.evident or is_hour) and self.lacks(kind, period.padded(0, 0))
