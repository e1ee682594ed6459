"""The back-test: drafts side by side over past days."""

import html
from datetime import timedelta

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem

from shadowbook.book.desks.bid_desk import BidDesk
from shadowbook.model.errors import Cancelled, ShadowbookError
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.running.progress import Progress
from shadowbook.model.words import count
from shadowbook.planning.backtest.results import AMOUNTS, Backtest
from shadowbook.planning.backtest.strategies import REPLANNED, STRATEGIES, TrialOptions
from shadowbook.planning.drafts import Draft
from shadowbook.planning.plan_notes import PRICE_TAKER
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.pages.bids.inputs import DayBox, Notes, form, hidden_in_place, horizon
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
from shadowbook_desktop.widgets.plots import Plot, brush, pen
from shadowbook_desktop.widgets.table import Record, Table

_FORM_WIDTH = 280
_SPREAD = {"worst": "Worst day", "low": "5%", "median": "Median", "high": "95%"}
_SUMMARY = (
    fields.Field("Scenario", "scenario"),
    fields.money("Total profit", "profit"),
    fields.Field(
        "Of foresight", "share", lambda s: f"{s:.1%}".replace("-", "−"), right=True, blank="–"
    ),
    *(fields.money(title, key) for key, title in _SPREAD.items()),
    fields.number("Loss days", "losing_days"),
)
_WAYS = {name: way for way, (name, _) in STRATEGIES.items()}
#: Kept with each item of the list: its strategy, or nothing for a draft.
_WAY = Qt.ItemDataRole.UserRole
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
        self.horizon, self.with_bid, self.bid_of = (
            horizon(),
            QCheckBox("The bid of"),
            DayBox("Bid of"),
        )
        self.cautions = Label(wrap=True)
        self._export = button("Export…", self.export)
        options = form(self.first, self.last, self.costs, self.horizon, self.real_time)
        actions = row(
            button("Run", self.run),
            button("Compare all", self.compare, "Every strategy that the book has data for"),
            self._export,
        )
        side = holding(
            column(
                self.heading,
                self.scenarios,
                row(self.with_bid, self.bid_of),
                options,
                actions,
                grow=self.scenarios,
            )
        )
        side.setFixedWidth(_FORM_WIDTH)
        self.summary, self.days = Table("Scenarios side by side"), Table("Days, the worst first")
        self.summary.picked.connect(self._show_days)
        self.skipped = Table("Days left out", "No day was left out.")
        self.notes = Notes("What the back-test assumes")
        self.spread = Plot("The spread of daily profit", "Days", "Profit of a day, $")
        self.details = tabs(
            {"Worst days": self.days, "Days left out": self.skipped, "Assumptions": self.notes}
        )
        below = split("bids/spread", {self.spread: 50, self.details: 50})
        above = holding(column(self.summary, self.cautions, grow=self.summary))
        panes = split("bids/backtest", {above: 52, below: 48}, stacked=True)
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

    def _items(self) -> list[QListWidgetItem]:
        return [self.scenarios.item(n) for n in range(self.scenarios.count())]

    def ticked(self) -> list[tuple[str, str]]:
        """Each one's name and strategy."""
        ticked = (item for item in self._items() if item.checkState() == Qt.CheckState.Checked)
        return [(item.text(), item.data(_WAY)) for item in ticked]

    def refresh(self) -> None:
        if self.lacks_resources():
            return
        workspace, subject = self.workspace, (self.session.book, self.workspace.resource)
        ticked = self.ticked() if subject == self._subject else []
        names = [*((draft.name, "") for draft in self._drafts()), *_WAYS.items()]
        usual = (workspace.draft.name, "") if workspace.draft else (REPLANNED, "replan")
        ticked = [each for each in ticked if each in names] or [usual]
        self.heading.setText(workspace.resource or "")
        self.scenarios.clear()
        for name, way in names:
            item = QListWidgetItem(name, self.scenarios)
            item.setData(_WAY, way)
            item.setToolTip(f"It {STRATEGIES[way][1]}." if way else "A draft, bid every day")
            item.setCheckState(
                Qt.CheckState.Checked if (name, way) in ticked else Qt.CheckState.Unchecked
            )
        month = self.session.month or Span.of_month(workspace.today - timedelta(days=1))
        if month != self._month:
            self._month, self.first.day, self.last.day = month, month.first_day, month.days()[-1]
            self.bid_of.day = month.first_day
        if subject != self._subject:
            self._subject = subject
            self.session.forget(self)
            self._clear(_ADVICE, "muted")
        elif self.result:
            self._draw(self.result)
            self.verdict.announce(
                f"{self._summed_up(self.result)} Run it again after any change.", "muted"
            )

    def compare(self) -> None:
        resource, first, last = self.workspace.resource or "", self.first.day, self.last.day

        def tick(ways: list[str]) -> None:
            for item in self._items():
                if way := item.data(_WAY):
                    item.setCheckState(
                        Qt.CheckState.Checked if way in ways else Qt.CheckState.Unchecked
                    )
            self.run()

        self.workspace.run(
            lambda desk, _: desk.strategies(resource, first, last),
            tick,
            key=self,
            failed=self._refused,
        )

    def run(self) -> None:
        resource, ticked, days = (
            self.workspace.resource or "",
            self.ticked(),
            (self.first.day, self.last.day),
        )
        drafts = [draft for draft in self._drafts() if (draft.name, "") in ticked]
        ways, bid_days = (
            [way for _, way in ticked if way],
            [self.bid_of.day] * self.with_bid.isChecked(),
        )
        options = TrialOptions(self.real_time.isChecked(), self.costs.value, self.horizon.value)

        def work(desk: BidDesk, progress: Progress) -> Backtest:
            bids = [*drafts, *(desk.submitted(resource, day) for day in bid_days)]
            return desk.backtest(
                resource, bids, *days, strategies=ways, options=options, progress=progress
            )

        self._clear("Running. Cancel is in the status bar.", "muted")
        self.workspace.run(work, self._draw, key=self, failed=self._refused)

    def _refused(self, error: ShadowbookError) -> None:
        self._clear(
            *(("Cancelled.", "muted") if isinstance(error, Cancelled) else (str(error), "bad"))
        )

    def _clear(self, text: str, tone: str) -> None:
        self.result = None
        self._export.setEnabled(False)
        self.verdict.announce(text, tone)
        self._panes.hide()
        self.cautions.hide()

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

    def _plot(self, result: Backtest, scenario: str) -> None:
        """The picked scenario alone, on a scale that all share."""
        edges, counts = result.spread(12)
        self.spread.clear()
        bars = {"brush": brush("blue"), "pen": pen("base"), "name": html.escape(scenario[:32])}
        self.spread.addItem(
            pg.BarGraphItem(x0=edges[:-1], x1=edges[1:], height=counts[scenario], **bars)
        )
        self.spread.setXRange(edges[0], edges[-1])
        self.spread.show_span([days for found in counts.values() for days in found])

    def _show_days(self, summary: Record) -> None:
        if self.result:
            scenario = summary["scenario"]
            self.days.show_rows(self.result.worst_days(scenario, len(self.result.days)), _DAYS)
            self._plot(self.result, scenario)
            self.cautions.announce(" ".join(self.result.cautions[scenario]), "warn")
            self.cautions.setVisible(bool(self.result.cautions[scenario]))

    def export(self) -> None:
        if result := self.result:
            name, kinds = f"Back-test of {result.resource}", (prompts.WORKBOOK, prompts.CSV)
            if path := prompts.save_path(self, "Export the back-test", name, *kinds):
                self.workspace.write(path, lambda desk: desk.save_backtest(path, result))
