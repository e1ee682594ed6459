"""The back-test: drafts side by side over past days."""

import html
from datetime import timedelta

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem

from shadowbook.model.errors import Cancelled, ShadowbookError
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.words import count
from shadowbook.planning.backtest.results import AMOUNTS, MEASURES, Backtest
from shadowbook.planning.backtest.trial import REPLANNED, TrialOptions
from shadowbook.planning.drafts import Draft
from shadowbook.planning.plan import PRICE_TAKER
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.pages.bids.inputs import DayBox, Notes, form, hidden_in_place
from shadowbook_desktop.pages.bids.workspace import BenchTab, Workspace
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import (
    Choice,
    Label,
    button,
    column,
    holding,
    named,
    row,
    split,
    tabs,
)
from shadowbook_desktop.widgets.plots import SERIES_TONES, Plot, brush, pen
from shadowbook_desktop.widgets.table import Record, Table

_FORM_WIDTH = 250
_SHORT = {
    "profit": "Total profit",
    "mean": "Mean",
    "worst": "Worst",
    "low": "5%",
    "median": "Median",
    "high": "95%",
    "best": "Best",
    "gap": "Gap to hindsight",
}
_SUMMARY = (
    fields.Field("Scenario", "scenario"),
    fields.number("Loss days", "losing_days"),
    *(fields.money(_SHORT[key], key) for key in MEASURES if key in _SHORT),
)
_DAY = fields.time("Day", "day", Grain.DAY)
_FIRST = ("profit", "gap")
_DAYS = (
    _DAY,
    *(fields.money(AMOUNTS[key], key) for key in dict.fromkeys([*_FIRST, *AMOUNTS])),
    fields.number("MWh", "mwh", 1),
    fields.tally("Starts", "starts"),
)
_ADVICE = f"Tick the scenarios to compare, and choose Run. {PRICE_TAKER}"


class BacktestTab(BenchTab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.result: Backtest | None = None
        self._subject: tuple[object, ...] = ()
        self._month: Span | None = None
        self.heading, self.verdict = Label("", "heading", wrap=True), Label(wrap=True)
        self.scenarios = named(QListWidget(), "Scenarios")
        self.first, self.last = DayBox("From"), DayBox("To")
        self.costs = Choice("Costs").offer(
            (("Each day's, in the book", True), ("The draft's own", False))
        )
        self.real_time = QCheckBox("Follow real-time prices")
        self._export = button("Export…", self.export)
        options = form(self.first, self.last, self.costs, self.real_time)
        actions = row(button("Run", self.run), self._export)
        side = holding(column(self.heading, self.scenarios, options, actions, grow=self.scenarios))
        side.setFixedWidth(_FORM_WIDTH)
        self.summary, self.days = Table("Scenarios side by side"), Table("Days, the worst first")
        self.summary.picked.connect(self._show_days)
        self.skipped = Table("Days left out", "No day was left out.")
        self.notes = Notes("What the back-test assumes")
        self.spread = Plot("The spread of daily profit", "Days", "Profit of a day, $")
        self.spread.plotItem.legend.setColumnCount(2)
        self.details = tabs(
            {"Worst days": self.days, "Days left out": self.skipped, "Assumptions": self.notes}
        )
        below = split("bids/spread", {self.spread: 50, self.details: 50})
        panes = split("bids/backtest", {self.summary: 28, below: 72}, stacked=True)
        self._panes = hidden_in_place(panes)
        result = column(self.verdict, panes, grow=panes)
        body = row(side, result, grow=result)
        body.setSpacing(14)
        self.set_body(body)

    def _drafts(self) -> list[Draft]:
        return [
            d
            for d in self.workspace.drafts
            if d.resource == self.workspace.resource and d.market == "DA"
        ]

    def ticked(self) -> list[str]:
        items = (self.scenarios.item(n) for n in range(self.scenarios.count()))
        return [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]

    def refresh(self) -> None:
        if self.lacks_resources():
            return
        workspace, subject = self.workspace, (self.session.book, self.workspace.resource)
        ticked = self.ticked() if subject == self._subject else []
        names = [*(draft.name for draft in self._drafts()), REPLANNED]
        ticked = [n for n in ticked if n in names] or [
            workspace.draft.name if workspace.draft else REPLANNED
        ]
        self.heading.setText(workspace.resource or "")
        self.scenarios.clear()
        for name in names:
            state = Qt.CheckState.Checked if name in ticked else Qt.CheckState.Unchecked
            QListWidgetItem(name, self.scenarios).setCheckState(state)
        month = self.session.month or Span.of_month(workspace.today - timedelta(days=1))
        if month != self._month:
            self._month, self.first.day, self.last.day = month, month.first_day, month.days()[-1]
        if subject != self._subject:
            self._subject = subject
            self.session.forget(self)
            self._clear(_ADVICE, "muted")
        elif self.result:
            self._draw(self.result)
            self.verdict.announce(
                f"{self._summed_up(self.result)} Run it again after any change.", "muted"
            )

    def run(self) -> None:
        resource, ticked, first, last = (
            self.workspace.resource or "",
            self.ticked(),
            self.first.day,
            self.last.day,
        )
        drafts = [draft for draft in self._drafts() if draft.name in ticked]
        options = TrialOptions(self.real_time.isChecked(), self.costs.value)
        self._clear("Running. Cancel is in the status bar.", "muted")
        self.workspace.run(
            lambda desk, progress: desk.backtest(
                resource,
                drafts,
                first,
                last,
                replanned=REPLANNED in ticked,
                options=options,
                progress=progress,
            ),
            self._draw,
            key=self,
            failed=self._refused,
        )

    def _refused(self, error: ShadowbookError) -> None:
        self._clear(
            *(("Cancelled.", "muted") if isinstance(error, Cancelled) else (str(error), "bad"))
        )

    def _clear(self, text: str, tone: str) -> None:
        self.result = None
        self._export.setEnabled(False)
        self.verdict.announce(text, tone)
        self._panes.hide()

    def _summed_up(self, result: Backtest) -> str:
        tried, left = len(result.of(result.scenarios[0])), len(result.skipped)
        rest = f", and {left:,} left out" if left else ""
        return f"{count(tried, 'day')} settled{rest}. {PRICE_TAKER}"

    def _draw(self, result: Backtest) -> None:
        self.result = result
        self._export.setEnabled(True)
        self._panes.show()
        self.verdict.announce(self._summed_up(result), "warn" if len(result.skipped) else "good")
        self.summary.show_rows(result.summary(), _SUMMARY)
        self.summary.select_where(scenario=result.scenarios[0])
        self.skipped.show_rows(result.skipped, (_DAY, fields.Field("Why", "reason")))
        self.notes.show_notes(result.notes)
        edges, counts = result.spread(12)
        width = (edges[1] - edges[0]) * 0.86 / len(counts)
        self.spread.clear()
        for n, (scenario, days) in enumerate(counts.items()):
            self.spread.addItem(
                pg.BarGraphItem(
                    x0=np.array(edges[:-1]) + n * width,
                    width=width,
                    height=days,
                    brush=brush(SERIES_TONES[n % len(SERIES_TONES)]),
                    pen=pen("base"),
                    name=html.escape(scenario[:32]),
                )
            )
        self.spread.setXRange(edges[0], edges[-1])
        self.spread.show_span([days for found in counts.values() for days in found])

    def _show_days(self, summary: Record) -> None:
        if self.result:
            scenario = summary["scenario"]
            self.days.show_rows(self.result.worst_days(scenario, len(self.result.days)), _DAYS)
            self.details.setTabText(0, f"Worst days: {scenario[:16].replace('&', '&&')}")

    def export(self) -> None:
        from shadowbook.reports.bid_files import save_backtest

        if result := self.result:
            name, kinds = f"Back-test of {result.resource}", (prompts.WORKBOOK, prompts.CSV)
            if path := prompts.save_path(self, "Export the back-test", name, *kinds):
                self.session.save(path, lambda book, _: save_backtest(path, result, book.title))
