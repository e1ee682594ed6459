"""Second by second: what NYISO asked for, what the unit did, and what the gap cost."""

from typing import Any

from shadowbook.book.book import Book
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span, clock
from shadowbook.model.progress import Progress
from shadowbook.reports.frames import save_frames
from shadowbook.reports.saving import replacing
from shadowbook.traces.series import Traces
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.pages.traces.chart import TraceChart, series_of
from shadowbook_desktop.pages.traces.legend import Legend
from shadowbook_desktop.pages.traces.series import Series
from shadowbook_desktop.pages.traces.trial import TrialDialog
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Label, button, column, holding, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.table import Table

_NOTHING = (
    "Import dispatch or telemetry for this resource and month, with NYISO's real-time prices."
)
_COSTLIEST = (
    Field("Ending", "end", lambda time: f"{clock(time).day} {clock(time):%b %H:%M}"),
    fields.money("Lost", "cents"),
    Field("Mostly", "why"),
)
_MARGIN_SECONDS = 600


class TracesPage(Page):
    manual = "traces"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.traces: Traces | None = None
        #: What another page asked to see: it holds until the pickers change.
        self._asked: tuple[object, str, Span] | None = None
        self._drawn_for: object = None
        self.chart, self.title = TraceChart(), Label("", "heading")
        self.legend, self.costliest = (
            Legend(self.chart),
            Table("Costliest intervals", "Nothing was lost."),
        )
        self.costliest.picked.connect(lambda row: self._jump(Span(row["start"], row["end"])))
        hint = Label("Drag to pan, scroll to zoom.", "muted")
        controls = row(
            self.title,
            hint,
            button("Whole month", self._show_month),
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

    def refresh(self) -> None:
        resource, span = self.session.resource, self.session.span
        if self._asked and self._asked[0] == self._pickers:
            _, resource, span = self._asked
        if span is None or not self.session.resources:
            self.show_empty(_NOTHING)
            return
        month = span.months()[0]

        def work(book: Book, progress: Progress) -> tuple[Traces, dict[str, list[Series]]]:
            traces = book.charts.traces(resource or book.charts.best_traced(month) or "", month)
            return traces, series_of(traces)

        self.load(work, lambda result: self._show(*result, span))

    def _show(self, traces: Traces, series: dict[str, list[Series]], span: Span) -> None:
        self.traces = traces
        if traces.intervals[["base_point_mw", "actual_mw"]].isna().all(axis=None) and not len(
            traces.samples
        ):
            self.show_empty(f"{traces.resource} has nothing to trace. {_NOTHING}")
            return
        self.title.setText(traces.resource)
        self.chart.show_traces(traces, series)
        self.legend.describe(traces)
        worst = traces.costliest(span if span.end - span.start > 3600 else traces.span)
        self.costliest.show_rows(worst.assign(cents=(worst["lost"] * 100).round()), _COSTLIEST)
        if self._drawn_for == self._pickers:
            self.chart.look_at(*self.chart.view)
        else:
            self._jump(span)
        self._drawn_for = self._pickers

    def _jump(self, span: Span) -> None:
        margin = _MARGIN_SECONDS if span.end - span.start <= 3600 else 0
        self.chart.look_at(span.start - margin, span.end + margin)
        self.chart.point_at((span.start + span.end) / 2)

    def _show_month(self) -> None:
        if self.traces:
            self._jump(self.traces.span)

    def try_response(self) -> TrialDialog:
        assert self.traces
        dialog = TrialDialog(
            self.session, self.traces.resource, self.session.span or self.traces.span
        )
        dialog.open()
        return dialog

    def save_picture(self) -> None:
        if path := prompts.save_path(self, "Save the chart", self.title.text(), prompts.PICTURE):
            picture = self.grab().toImage()

            def write(*_: object) -> None:
                with replacing(path) as draft:
                    if not picture.save(str(draft)):
                        raise ShadowbookError(f"{path.name} could not be written.")

            self.session.save(path, write)

    def export(self) -> None:
        path = prompts.save_path(
            self, "Export the data in view", self.title.text(), prompts.CSV, prompts.WORKBOOK
        )
        if path and (traces := self.traces):
            view = self.chart.view
            self.session.save(
                path, lambda *_: save_frames(path, traces.between(*view), ("time", "start", "end"))
            )
