"""The open draft against the market's supply stack."""

from datetime import date

import numpy as np
import pandas as pd

from shadowbook.book.desks.bid_desk import BidDesk
from shadowbook.model.clock_hours import day_title, hour_label
from shadowbook.model.market_time import Grain, Span, spoken
from shadowbook.model.running.progress import Progress
from shadowbook.model.words import count, figure
from shadowbook.planning.supply_stack import SupplyStack
from shadowbook_desktop.pages.bids.inputs import price
from shadowbook_desktop.pages.bids.workspace import BenchTab, Workspace
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import STRETCH, Choice, Label, column, row, split
from shadowbook_desktop.widgets.plots import Plot, brush, pen
from shadowbook_desktop.widgets.table import Table

_FIELDS = (
    fields.number("Our MW", "mw", 1),
    price("Price", "price"),
    fields.number("Cheaper MW", "cheaper_mw", 0),
    fields.Field("Of all", "share", lambda share: f"{share:.0%}", right=True, blank="–"),
)
_NO_BIDS = (
    "The book has none of the market's bids.\nDrop NYISO's public biddata_genbids zip on this "
    "window to see where a draft falls in the supply stack."
)
_EVENING_PEAK = 17
#: Near our curve, the plot reaches this far above our dearest step.
_HEADROOM = 2


class MarketTab(BenchTab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.stack: SupplyStack | None = None
        self._placed = pd.DataFrame()
        self.day, self.hour = Choice("Market day", self._fetch), Choice("Hour", self._fetch)
        self.scale = Choice("Prices shown", self._plot)
        self.scale.offer((("Prices near ours", True), ("All prices", False)))
        self.plot = Plot("The supply stack", "$/MWh", "MW offered, the cheapest first")
        self.steps = Table("Our steps in the stack", "Open a draft that bids this hour.")
        self.caption = Label("", "muted", wrap=True)
        panes = split("bids/market", {self.plot: 70, self.steps: 30})
        choices = row("Market day", self.day, "Hour", self.hour, self.scale, STRETCH)
        self.set_body(column(choices, panes, self.caption, grow=panes))
        workspace.edited.connect(self.invalidate)

    @property
    def _own_day(self) -> date:
        return self.workspace.draft.day if self.workspace.draft else self.workspace.day

    def refresh(self) -> None:
        self.workspace.run(lambda desk, _: desk.market_days(), self._offer, key=self)

    def _offer(self, days: list[date]) -> None:
        if not days:
            self.show_empty(_NO_BIDS)
            return
        nearest = min(days, key=lambda day: abs(day - self._own_day))
        chosen = self.day.value if self.day.value in days else nearest
        self.day.offer(((day_title(day), day) for day in days), chosen)
        hours, hour = Span.of_day(self._own_day).hours().tolist(), self.hour.value
        labels = ((hour_label(start), n) for n, start in enumerate(hours))
        self.hour.offer(labels, _EVENING_PEAK if hour is None else hour)
        self._fetch()

    def _fetch(self) -> None:
        draft, own, day, hour = self.workspace.draft, self._own_day, self.day.value, self.hour.value

        def fetch(desk: BidDesk, _: Progress) -> tuple[SupplyStack | None, pd.DataFrame]:
            stack = desk.supply_stack(day, own, hour, draft.market if draft else "DA")
            if stack is None or draft is None:
                return stack, pd.DataFrame()
            return stack, stack.place(draft.read()[0].take(slice(hour, hour + 1)))

        self.workspace.run(fetch, lambda found: self._draw(*found), key=self)

    def _draw(self, stack: SupplyStack | None, placed: pd.DataFrame) -> None:
        self.stack, self._placed = stack, placed
        self.steps.show_rows(placed, _FIELDS)
        self._plot()
        if stack is None:
            self.caption.setText("The book has no market bids for this hour.")
            return
        made_up = "The sample's own market bids are made up. " if self.workspace.is_sample else ""
        self.caption.setText(
            f"{made_up}{count(stack.generators, 'generator')} offered "
            f"{figure(stack.total_mw, 0)} MW for {spoken(stack.hour, Grain.HOUR)}. The first "
            f"{figure(stack.self_committed_mw, 0)} MW were self-committed. The stack leaves out "
            "start-up costs, imports and congestion, so it does not predict the LBMP. "
            "Whatever we bid on that day is in it too."
        )

    def _plot(self) -> None:
        self.plot.clear()
        stack, ours = self.stack, self._placed
        if stack is None or not len(stack.prices):
            return
        edges = np.append(stack.self_committed_mw, stack.tops_mw)
        self.plot.plot(
            edges, stack.prices, stepMode="center", pen=pen("blue", 2), name="The market"
        )
        self.plot.setXRange(0, stack.total_mw)
        if not len(ours):
            self.plot.show_span(stack.prices)
            return
        points = ours["cheaper_mw"].to_numpy(), ours["price"].to_numpy()
        marks = {"symbol": "o", "symbolBrush": brush("orange"), "symbolPen": pen("base")}
        self.plot.plot(*points, pen=None, name="Our steps", **marks)
        near = [*points[1] * _HEADROOM, np.median(stack.prices)]
        self.plot.show_span(near if self.scale.value else [*stack.prices, *points[1]])
