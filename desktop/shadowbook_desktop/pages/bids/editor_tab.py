"""Writing a draft: the grid, the curve of the hour in hand, and what the rules say of it."""

import math
from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QStackedWidget

from shadowbook.model.tables.resources import STORES
from shadowbook.planning.draft_review import DraftReview
from shadowbook_desktop.pages.bids.bid_grid import NAMES, BidGrid
from shadowbook_desktop.pages.bids.curve_builder import CurveBuilder
from shadowbook_desktop.pages.bids.draft_forms import CopyForm
from shadowbook_desktop.pages.bids.inputs import RULE, SEVERITY, tone_of
from shadowbook_desktop.pages.bids.workspace import BenchTab, Workspace
from shadowbook_desktop.widgets.basics import STRETCH, Label, button, column, holding, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.plots import Plot, pen
from shadowbook_desktop.widgets.table import Record, Table

_FIELDS = (SEVERITY, Field("Hours", "hours"), RULE, Field("What is wrong, and the fix", "text"))
_NO_DRAFT = (
    "There is no draft here yet. Start one, or make one from a plan on the Plan tab.\n"
    "Drafts are kept apart from the bids that were submitted, and change no settled amount."
)


class EditorTab(BenchTab):
    def __init__(self, workspace: Workspace, new_draft: Callable[[], object]) -> None:
        super().__init__(workspace)
        self.review: DraftReview | None = None
        self.grid, self.plot = BidGrid(), Plot("The hour's curve", "$/MWh", "MW")
        self.verdict, self.detail = Label(), Label("", "muted", wrap=True)
        self.messages = Table("What the rules say", "Every rule is met.")
        self.all_columns = QCheckBox("All columns")
        self.all_columns.toggled.connect(self._show_all)
        sheet = self.grid.sheet
        sheet.edited.connect(self._edited)
        self.grid.selectionModel().currentRowChanged.connect(self._draw_curve)
        self.messages.picked.connect(self._show_message)
        self._build = button(
            "Build a curve…", self.build_curve, "From heat rates, fuel and allowances"
        )
        tools = row(
            self._build,
            button("Copy from…", self.copy_from, "Another day's bid, or another draft"),
            button("Fill the day", self.grid.fill_day, "Copy the cursor's hour to every hour"),
            button("Fill down", self.grid.fill_down, "Ctrl+D"),
            button("Undo", sheet.undo, "Ctrl+Z"),
            button("Redo", sheet.redo),
            STRETCH,
            self.all_columns,
        )
        above = split("bids/curve", {self.grid: 72, self.plot: 28})
        below = holding(column(self.verdict, self.messages, self.detail, grow=self.messages))
        panes = split("bids/messages", {above: 62, below: 38}, stacked=True)
        self.invitation = Label(_NO_DRAFT, "muted")
        self.invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        start = row(STRETCH, button("New draft…", new_draft), STRETCH)
        self._faces = QStackedWidget()
        self._faces.addWidget(holding(column(STRETCH, self.invitation, start, STRETCH)))
        self._faces.addWidget(holding(column(tools, panes, grow=panes)))
        self.set_body(self._faces)

    def refresh(self) -> None:
        draft = self.workspace.draft
        self._faces.setCurrentIndex(draft is not None)
        if self.lacks_resources() or draft is None:
            self.review = None
            self.session.forget(self)
            return
        is_storage = self.session.resources.get(draft.resource) in STORES
        self._build.setVisible(not is_storage)
        self.grid.show_draft(draft, is_storage)
        self._check()

    def _show_all(self, everything: bool) -> None:
        self.grid.shows_all = everything
        self.grid.arrange()

    def _edited(self) -> None:
        self.workspace.keep(self.grid.draft)
        self.grid.arrange()
        self._check()

    def _check(self) -> None:
        draft = self.grid.draft
        self.workspace.run(lambda desk, _: desk.review(draft), self._draw, key=self)

    def _draw(self, review: DraftReview) -> None:
        self.review, found = review, review.validation
        if found.bids:
            rejected = "NYISO would reject this bid. " if found.errors else ""
            self.verdict.announce(f"{rejected}{found.summary} {review.due}.", tone_of(found))
        else:
            self.verdict.announce("The draft is empty. Each hour needs a mode and a UOL.", "warn")
        self.messages.empty = "Every rule is met." if found.bids else ""
        self.grid.mark(review.marks)
        self.messages.show_rows(review.messages, _FIELDS)
        self.detail.hide()
        self._draw_curve()

    def _show_message(self, message: Record) -> None:
        self.detail.setText(message["text"])
        self.detail.show()
        if message["position"] >= 0:
            at = NAMES.index(message["column"]) if message["column"] in NAMES else 0
            self.grid.setCurrentIndex(self.grid.sheet.index(message["position"], at))

    def _draw_curve(self) -> None:
        self.plot.clear()
        hour = max(self.grid.currentIndex().row(), 0)
        if self.review is None or len(self.review.curves) != len(self.grid.sheet.cells):
            return
        curves, own = self.review.curves, self.review.curves[hour]
        distinct = {(c.mw.tobytes(), c.prices.tobytes()): c for c in curves if len(c.mw)}
        for n, other in enumerate(distinct.values()):
            name = "Other hours" if n == 0 and len(distinct) > 1 else None
            self.plot.plot(other.mw, other.prices, pen=pen("muted", alpha=110), name=name)
        self.plot.plot(
            own.mw, own.prices, pen=pen("blue", 2.5), name=self.grid.sheet.row_titles[hour]
        )
        if not math.isnan(own.min_gen_price):
            block = [0, own.min_gen_mw], [own.min_gen_price] * 2
            self.plot.plot(*block, pen=pen("orange", 2, dashed=True), name="Min gen")
        if not math.isnan(own.uol_mw):
            limit = pen("muted", dashed=True)
            words = {"position": 0.06, "color": limit.color(), "anchors": [(1, 0.5), (1, 0.5)]}
            self.plot.addItem(pg.InfiniteLine(own.uol_mw, pen=limit, label="UOL", labelOpts=words))
        self.plot.show_span(
            [*own.prices, own.min_gen_price, *(p for c in distinct.values() for p in c.prices)]
        )

    def build_curve(self) -> CurveBuilder:
        hours = sorted({hour for hour, _ in self.grid.chosen()})
        builder = CurveBuilder(self.workspace, self.grid, hours)
        builder.open()
        return builder

    def copy_from(self) -> CopyForm:
        copier = CopyForm(self.workspace, self.grid)
        copier.open()
        return copier
