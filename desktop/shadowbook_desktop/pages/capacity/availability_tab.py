"""The heat map, the hour that was picked in it, and the days that failed."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QFrame, QScrollArea

from shadowbook.book.desks.capacity_desk import Checked
from shadowbook.capacity.hours import Cover, HourDetail
from shadowbook.model.market_time import Grain, spoken
from shadowbook_desktop.pages.capacity.heat_map import HeatMap
from shadowbook_desktop.pages.capacity.parts import RESOURCE, ReviewTab
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import STRETCH, Label, column, holding, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.table import Record, Table

_FIELDS = (
    RESOURCE,
    fields.time("Day", "day", Grain.DAY),
    fields.number("Short (MW)", "short_mw"),
    fields.money("Sanction, at most", "cents", alarming=True),
    Field("What failed, and what would have cured it", "note"),
)
_TONES = {Cover.SHORT: "bad", Cover.FAILED: "warn", Cover.UNKNOWN: "warn"}


class AvailabilityTab(ReviewTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.map, self.findings = HeatMap(), Table("Days that failed", "No duty failed.")
        self.heading, self.cure = Label("", "heading", wrap=True), Label(wrap=True)
        self.detail: HourDetail | None = None
        self._facts = QFormLayout()
        self._facts.setVerticalSpacing(3)
        inside = column(self.heading, self.cure, self._facts, STRETCH)
        inside.setContentsMargins(4, 0, 4, 0)
        pane = QScrollArea(widgetResizable=True)
        pane.setAccessibleName("The hour")
        pane.setFrameShape(QFrame.Shape.NoFrame)
        pane.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        pane.setWidget(holding(inside))
        pane.setFixedWidth(410)
        top = holding(row(self.map, pane, grow=self.map))
        self.set_body(split("capacity-availability", {top: 66, self.findings: 34}, stacked=True))
        self.map.picked.connect(self.show_hour)
        self.findings.picked.connect(self._show_finding)

    def draw(self, checked: Checked) -> None:
        hours, span = checked.hours, self.session.span
        if hours is None or span is None:
            self.show_empty(
                "To check availability, import this month's capacity sales, with ratings, "
                "capacity prices, Day-Ahead bids and outages."
            )
            return
        self.map.show_hours(hours)
        self.findings.show_rows(checked.findings, _FIELDS)
        self.show_hour(hours.worst_in(span))

    def _show_finding(self, finding: Record) -> None:
        if self.map.hours:
            self.show_hour(
                int(np.searchsorted(self.map.hours.hours, finding["hour"])), finding["resource"]
            )

    def show_hour(self, position: int, resource: str | None = None) -> None:
        """By default, for the resource that stands worst in that hour."""
        if self.checked is None or self.map.hours is None:
            return
        review, hours = self.checked.review, self.map.hours
        name, hour = resource or hours.worst[position], int(hours.hours[position])
        self.map.mark(position)
        self.load(lambda book, _: book.icap.hour(review, name, hour), self._show)

    def _show(self, detail: HourDetail) -> None:
        self.detail = detail
        self.heading.setText(f"{detail.resource}: {spoken(detail.hour, Grain.HOUR)}")
        tone = _TONES.get(detail.cover, "good" if detail.cover >= Cover.COVERED else "muted")
        self.cure.announce(f"{detail.cover.title}. {detail.advice}", tone)
        while self._facts.rowCount():
            self._facts.removeRow(0)
        for name, text in detail.facts:
            self._facts.addRow(Label(name, "muted"), Label(text, wrap=True))
