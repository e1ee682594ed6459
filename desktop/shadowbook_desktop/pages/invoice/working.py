"""The working of one amount: its formula, its parts down to the interval, and its charts."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QTextBrowser, QWidget

from shadowbook.book.book import Book
from shadowbook.book.rulebook import charges
from shadowbook.model.market_time import Grain, Span, clock
from shadowbook.model.running.progress import Progress
from shadowbook.settlement.explanation import Explanation
from shadowbook.traces.guarantee_chart import GuaranteeChart
from shadowbook_desktop.pages.invoice.guarantee_plots import GuaranteePlots
from shadowbook_desktop.pages.invoice.working_text import muted, rule_text, section, working_text
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Label, button, column, holding, named, row, tabs
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.table import Record, Table, action


def _fields(found: Explanation) -> list[Field]:
    grain = found.breakdown_grain
    first = fields.time("Period", "start", grain)
    if found.grain <= Grain.DAY:
        title, key, form = (
            ("Ending", "end", "%H:%M:%S")
            if grain == Grain.INTERVAL
            else ("Hour", "start", "%H:%M %Z")
        )
        first = Field(title, key, lambda time: clock(time).strftime(form))
    terms = found.breakdown.columns[2:]
    return [
        first,
        *(replace(fields.number(name, name), shown=partial(found.cell, name)) for name in terms),
    ]


class WorkingPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        #: The line that was asked for, then each part of it that was opened.
        self._trail: list[Explanation] = []
        self.title, self.period = Label("", "heading", wrap=True), Label("", "muted", wrap=True)
        self.amount = Label("", "figure")
        self.caption, self.range = Label("", "muted"), Label("", "muted")
        figure = column(self.caption, self.amount, self.range)
        figure.setSpacing(0)
        for label in (self.caption, self.amount, self.range):
            label.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.text = named(QTextBrowser(openLinks=False), "Working")
        self.text.document().setDocumentMargin(10)
        self.text.anchorClicked.connect(self._open_source)
        self.parts, self.plots = Table("Parts"), GuaranteePlots()
        self.parts.opened.connect(self._open_part)
        action(self.parts, "Back", "Backspace", self._go_back)
        hint = Label("Open a row to see its own working.", "muted")
        self.tabs = tabs(
            {"Working": self.text, "Parts": holding(column(self.parts, hint)), "Chart": self.plots}
        )
        self.back = button("‹ Back", self._go_back)
        self.traces = button("Open in Traces", self._open_traces)
        self.tabs.setCornerWidget(holding(row(self.back, self.traces)))
        names = column(self.title, self.period)
        names.setSpacing(1)
        self.setLayout(column(row(names, figure, grow=names), self.tabs, grow=self.tabs))
        self.clear()

    @property
    def shown(self) -> Explanation | None:
        return self._trail[-1] if self._trail else None

    def clear(self, title: str = "", html: str = "") -> None:
        self._session.forget(self)
        self._trail = []
        self.title.setText(title)
        for label in (self.period, self.caption, self.amount, self.range):
            label.setText("")
        self.text.setHtml(html or muted("Select an amount to see how it was worked out."))
        for n in (1, 2):
            self.tabs.setTabVisible(n, False)
        self.back.hide()
        self.traces.hide()

    def explain(self, resource: str | None, charge: str, span: Span) -> None:
        known = {each.name: each for each in charges()}
        if resource and resource in self._session.resources and charge in known:
            self._fetch(resource, charge, span, False, [])
            return
        rules = [known[name] for name in charge.split("+") if name in known]
        advice = "On the All lines tab, open it down to one resource to see its numbers."
        if not rules:
            advice = (
                "This label maps to no charge, so it is taken as billed. The Labels tab can map it."
            )
        title = " + ".join(rule.title for rule in rules) or charge
        self.clear(title, "<br>".join(map(rule_text, rules)) + section("Next", [advice]))

    def _fetch(
        self, resource: str, charge: str, span: Span, interval: bool, trail: list[Explanation]
    ) -> None:
        def work(book: Book, progress: Progress) -> tuple[Explanation, GuaranteeChart | None]:
            found = book.explain(resource, charge, span, interval=interval)
            return found, book.charts.guarantee_chart(resource, charge, span)

        self._session.run(work, lambda result: self._show([*trail, result[0]], result[1]), key=self)

    def _show(self, trail: list[Explanation], chart: GuaranteeChart | None) -> None:
        self._trail, found = trail, trail[-1]
        self.title.setText(f"{found.charge.title}: {found.resource}")
        is_part = found.grain < found.charge.grain
        self.period.setText(f"Part of this line: {found.period}" if is_part else found.period)
        self.amount.setText(found.amount)
        self.caption.setText(found.caption)
        self.range.setText(found.range)
        self.range.setVisible(bool(found.range))
        self.text.setHtml(working_text(found))
        has_parts = len(found.breakdown) > 0
        self.parts.show_rows(found.breakdown, _fields(found) if has_parts else ())
        self.tabs.setTabText(1, found.breakdown_grain.name.capitalize() + "s")
        self.tabs.setTabVisible(1, has_parts)
        self.tabs.setTabVisible(2, chart is not None)
        if chart is not None:
            self.plots.show_chart(chart)
        if not self.tabs.isTabVisible(self.tabs.currentIndex()):
            self.tabs.setCurrentIndex(0)
        self.back.setVisible(len(trail) > 1)
        self.traces.setVisible(found.grain <= Grain.DAY)

    def show_parts(self) -> None:
        if self.tabs.isTabVisible(1):
            self.tabs.setCurrentIndex(1)
            self.parts.setFocus()
            self.parts.select_where()

    def _open_part(self, row: Record) -> None:
        if found := self.shown:
            span, interval = (
                Span(int(row["start"]), int(row["end"])),
                found.breakdown_grain == Grain.INTERVAL,
            )
            self.tabs.setCurrentIndex(0)
            self._fetch(found.resource, found.charge.name, span, interval, self._trail)

    def _go_back(self) -> None:
        if len(self._trail) > 1:
            found = self._trail[-2]
            self._fetch(found.resource, found.charge.name, found.span, False, self._trail[:-2])

    def _open_traces(self) -> None:
        if found := self.shown:
            self._session.go("Traces", resource=found.resource, span=found.span)

    def _open_source(self, link: QUrl) -> None:
        if found := self.shown:
            source = found.sources[int(link.toString())]
            self._session.go(
                "Data",
                kind=source.kind,
                resource=found.resource,
                span=found.span,
                row=source.rows[0],
            )
