"""Special Case Resources: their coincident loads, and the peak hours behind them."""

from dataclasses import asdict

import pandas as pd

from shadowbook.book.desks.capacity_desk import Checked
from shadowbook.model.market_time import Grain
from shadowbook_desktop.pages.capacity.parts import NOTE, RESOURCE, ReviewTab, WorkingTable
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import split
from shadowbook_desktop.widgets.table import Record, Table

_FIELDS = (
    RESOURCE,
    fields.titled("Basis", "basis", str.capitalize),
    fields.number("ACL (MW)", "acl_mw"),
    fields.number("Net ACL (MW)", "net_acl_mw"),
    fields.number("Verified ACL (MW)", "verified_acl_mw"),
    NOTE,
)
_HOURS = (
    fields.time("Peak hour, by NYCA load", "start", Grain.HOUR),
    fields.number("Metered", "metered_mw"),
    fields.number("With add-backs", "counted_mw"),
)


class ScrTab(ReviewTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.loads, self.working = Table("SCR loads"), WorkingTable()
        self.peaks = Table("Peak hours, in MW", "Import NYCA peak loads to find its peak hours.")
        below = split("capacity-scr-hours", {self.peaks: 38, self.working: 62})
        self.set_body(split("capacity-scr", {self.loads: 30, below: 70}, stacked=True))
        self.loads.picked.connect(self._explain)

    def draw(self, checked: Checked) -> None:
        if not checked.review.scr:
            self.show_empty(
                "For Special Case Resources, import this month's SCR enrollments, with site loads "
                "and NYCA peak loads."
            )
            return
        self.loads.show_rows(checked.scr_loads, _FIELDS)
        self.loads.selectRow(0)

    def _explain(self, picked: Record) -> None:
        assert self.checked
        scr = next(one for one in self.checked.review.scr if one.resource == picked["resource"])
        self.peaks.show_rows(pd.DataFrame([asdict(hour) for hour in scr.peak_hours]), _HOURS)
        self.working.explain(scr.net_acl, scr.verified_acl)
