"""Second by second: what NYISO asked for, what the unit did, and what the gap cost."""

from typing import Any

from PySide6.QtCore import QBuffer

from shadowbook.book.book import Book
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span, clock
from shadowbook.model.running.progress import Progress
from shadowbook.traces.series import Traces
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.pages.traces.chart import TraceChart, series_of
from shadowbook_desktop.pages.traces.legend import Legend
from shadowbook_desktop.pages.traces.series import Series
from shadowbook_desktop.pages.traces.trial import TrialDialog
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Choice, Label, button, column, holding, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.table import Table

_NOTHING = "Import its schedules, meter data, dispatch or telemetry, with NYISO's real-time prices."
_NOT_KNOWN = "What was lost is not known without its dispatch and the real-time prices."
_COSTLIEST = (
    Field("Ending", "end", lambda time: f"{clock(time).day} {clock(time):%b %H:%M}"),
    fields.money("Lost", "cents"),
    Field("Mostly", "why", is_never_cut=True),
)
_MARGIN_SECONDS, _MOST_DAYS, _SCROLL_BAR = 600, 35, 20


def _opening(traces: Traces, span: Span) -> Span:
    """The hour in which most was lost or, with no loss, the day of most output."""
    table = traces.intervals[traces.intervals["start"].between(span.start, span.end - 1)]
    hourly = table.groupby(table["start"] // HOUR_SECONDS * HOUR_SECONDS)
    for figures, grain in (
        (hourly["lost"].sum(), Grain.HOUR),
        (hourly["actual_mw"].mean().fillna(hourly["schedule_mw"].mean()).abs(), Grain.DAY),
    ):
        if figures.max() >= 0.005:
            return Span.around(figures.index[int(figures.argmax())], grain)
    return span


def _no_loss(traces: Traces, span: Span) -> str:
    table = traces.intervals[traces.intervals["start"].between(span.start, span.end - 1)]
    if table["lost"].isna().all():
        return _NOT_KNOWN
    return "Nothing was lost" + " in the intervals that have data" * table["lost"].hasnans + "."


class RecordedTab(Page):
    """It holds a month, or a shorter run of days, and opens on the costliest hour."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.traces: Traces | None = None
        #: What another page asked to see: it holds until the pickers change.
        self._asked: tuple[object, str, Span] | None = None
        self._drawn_for: object = None
        #: The part of the picked period that is traced.
        self._within = Span(0, 0)
        self.month = Choice("Month", self.invalidate)
        self.month.hide()
        self.chart, self.title = TraceChart(), Label("", "heading")
        self.legend, self.costliest = (
            Legend(self.chart),
            Table("Costliest intervals", "Nothing was lost."),
        )
        self.costliest.picked.connect(lambda row: self._jump(Span(row["start"], row["end"])))
        hint = Label("Drag to pan, scroll to zoom.", "muted")
        controls = row(
            self.title,
            self.month,
            hint,
            button("Zoom out", self._show_all, "Show all of it (Home)"),
            button("Try a response…", self.try_response),
            button("Save PNG…", self.save_picture),
            button("Export…", self.export, "Export the data in view"),
            grow=hint,
        )
        side = column(
            self.legend,
            Label("Costliest intervals", "heading"),
            self.costliest,
            grow=self.costliest,
        )
        self.set_body(
            split("traces", {holding(column(controls, self.chart)): 870, holding(side): 300})
        )

    @property
    def _pickers(self) -> object:
        return (self.session.book, self.session.span, self.session.resource)

    def reveal(self, **what: Any) -> None:
        self._asked, self._drawn_for = (self._pickers, what["resource"], what["span"]), None
        self.invalidate()

    def _traced_span(self, span: Span) -> Span:
        """A long period is traced a month at a time."""
        months = span.months()
        is_long = len(span.days()) > _MOST_DAYS
        offered = [month for month in months if month in self.session.months] or months
        is_kept = not self.month.isHidden() and self.month.value in offered
        chosen = self.month.value if is_kept else offered[-1]
        self.month.offer(((month.title, month) for month in offered), chosen)
        self.month.setVisible(is_long)
        return chosen if is_long else span if months[1:] else months[0]

    def refresh(self) -> None:
        resource, span = self.session.resource, self.session.span
        if self._asked and self._asked[0] == self._pickers:
            _, resource, span = self._asked
        if span is None or not self.session.resources:
            self.show_empty(_NOTHING)
            return
        traced = self._traced_span(span)
        self._within = Span(max(span.start, traced.start), min(span.end, traced.end))

        def work(book: Book, progress: Progress) -> tuple[Traces, dict[str, list[Series]]]:
            name = resource or book.charts.best_traced(traced.months()[-1]) or ""
            traces = book.charts.traces(name, traced)
            return traces, series_of(traces)

        self.load(work, lambda result: self._show(*result))

    def _show(self, traces: Traces, series: dict[str, list[Series]]) -> None:
        self.traces, table, span = traces, traces.intervals, self._within
        known = table[["base_point_mw", "actual_mw", "schedule_mw"]].notna()
        is_blank = not known.any(axis=None) and not len(traces.samples)
        if is_blank and self.month.isHidden():
            self.show_empty(f"{traces.resource} has nothing to trace. {_NOTHING}")
            return
        self.title.setText(traces.resource)
        self.chart.show_traces(traces, series)
        self.legend.describe(traces)
        is_hour = span.end - span.start <= HOUR_SECONDS
        worst = traces.costliest(traces.span if is_hour else span)
        self.costliest.empty = _no_loss(traces, traces.span if is_hour else span)
        self.costliest.show_rows(worst.assign(cents=(worst["lost"] * 100).round()), _COSTLIEST)
        self.costliest.resizeColumnsToContents()
        self.costliest.setMinimumWidth(self.costliest.horizontalHeader().length() + _SCROLL_BAR)
        if self._drawn_for == (self._pickers, traces.span):
            self.chart.look_at(*self.chart.view)
        else:
            self._jump(span if is_hour else _opening(traces, span))
        self._drawn_for = (self._pickers, traces.span)

    def _jump(self, span: Span) -> None:
        margin = _MARGIN_SECONDS if span.end - span.start <= HOUR_SECONDS else 0
        self.chart.look_at(span.start - margin, span.end + margin)
        self.chart.point_at((span.start + span.end) / 2)

    def _show_all(self) -> None:
        if self.traces:
            self._jump(self.traces.span)

    def try_response(self) -> TrialDialog:
        assert self.traces
        dialog = TrialDialog(self.session, self.traces.resource, self._within.padded(0, 0))
        dialog.open()
        return dialog

    def save_picture(self) -> None:
        if path := prompts.save_path(self, "Save the chart", self.title.text(), prompts.PICTURE):
            picture = QBuffer()
            self.grab().save(picture, "PNG")
            data = bytes(picture.data().data())
            self.session.save(path, lambda book, _: book.charts.write_picture(path, data))

    def export(self) -> None:
        path = prompts.save_path(
            self, "Export the data in view", self.title.text(), prompts.CSV, prompts.WORKBOOK
        )
        if path and (traces := self.traces):
            view, times = self.chart.view, ("time", "start", "end")
            self.session.save(
                path, lambda book, _: book.papers.write_frames(path, traces.between(*view), times)
            )
