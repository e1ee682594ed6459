"""The optimiser: the best schedule for a day, what it assumed, and the draft that it makes."""

from collections.abc import Callable
from datetime import date

import numpy as np
import pandas as pd
import pyqtgraph as pg

from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain
from shadowbook.model.tables.resources import STORES
from shadowbook.planning.plan import PLAN_QUANTITIES, Plan
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.pages.bids.inputs import Notes, hidden_in_place, price
from shadowbook_desktop.pages.bids.plan_form import PlanForm
from shadowbook_desktop.pages.bids.workspace import BenchTab, Workspace
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import (
    STRETCH,
    Label,
    button,
    column,
    holding,
    row,
    split,
    tabs,
)
from shadowbook_desktop.widgets.plots import Plot, brush, pen
from shadowbook_desktop.widgets.table import Table

_FORM_WIDTH = 290
_TONES = ("blue", "orange", "green", "purple", "muted")
_ERRORS = (
    fields.time("Day", "day", Grain.DAY),
    price("Mean miss, $/MWh", "miss"),
    price("Worst hour", "worst"),
    price("Too low by", "bias"),
    price("Similar days' mean miss", "similar_miss"),
)


class PlanTab(BenchTab):
    def __init__(self, workspace: Workspace, show_draft: Callable[[], object]) -> None:
        super().__init__(workspace)
        self.plan: Plan | None = None
        self._show_draft = show_draft
        self._subject: tuple[object, str | None] = (None, None)
        self._day: date | None = None
        self.form, self.heading = PlanForm(self.optimise), Label("", "heading", wrap=True)
        self.verdict, self.notes = Label(wrap=True), Notes("What the plan assumes")
        self.hours = Table("The plan, hour by hour")
        self.errors = Table("The forecast's past errors", "These prices have no record of errors.")
        self.costs = Label("", "muted", wrap=True)
        self.output = Plot("The schedule", "MW")
        self.prices = Plot("The prices expected", "LBMP, $/MWh")
        self._actions = (
            button("Make a draft", self.make_draft, "Bid at cost, for NYISO to commit"),
            button(
                "Locked draft",
                lambda: self.make_draft(locked=True),
                "Self-commit the plan's output, whatever the price. It forfeits the guarantees.",
            ),
            button("Export the plan…", self.export),
        )
        go = button("Find the best schedule", self.optimise)
        side = holding(column(self.heading, self.form, go, STRETCH))
        side.setFixedWidth(_FORM_WIDTH)
        plots = split("bids/plan plots", {self.output: 56, self.prices: 44})
        below = tabs({"Hours": self.hours, "Assumptions": self.notes, "Past errors": self.errors})
        panes = split("bids/plan", {plots: 42, below: 58}, stacked=True)
        self._panes = hidden_in_place(panes)
        result = column(
            self.verdict, row(self.costs, *self._actions, grow=self.costs), panes, grow=panes
        )
        body = row(side, result, grow=result)
        body.setSpacing(14)
        self.set_body(body)

    def refresh(self) -> None:
        if self.lacks_resources():
            return
        resource = self.workspace.resource
        self.heading.setText(resource or "")
        if (self.session.book, resource) != self._subject:
            self._subject = (self.session.book, resource)
            self.form.start_afresh(self.session.resources.get(resource or "") in STORES)
        if self._day != self.workspace.day:
            self._day = self.form.day.day = self.workspace.day
        self.optimise()

    def optimise(self) -> None:
        resource, day, from_draft = (
            self.workspace.resource,
            self.form.day.day,
            self.form.costs.value,
        )
        draft = self.workspace.draft if from_draft else None
        self.session.forget(self)
        try:
            request = self.form.request()
            if resource is None or (from_draft and draft is None):
                raise ShadowbookError("There is no open draft to take costs from.")
        except ShadowbookError as error:
            self._refused(error)
            return
        self.workspace.run(
            lambda desk, _: desk.plan(resource, day, request, draft),
            self._draw,
            key=self,
            failed=self._refused,
        )

    def _clear(self, plan: Plan | None) -> None:
        self.plan = plan
        self._panes.setVisible(plan is not None)
        for action in self._actions:
            action.setEnabled(plan is not None)
        self.output.clear()
        self.prices.clear()
        self.notes.show_notes(plan.notes if plan else [])
        draft, said = self.workspace.draft, f"Costs: {plan.costs.source}." if plan else ""
        if plan and draft and not self.form.costs.value:
            said = f"Not planned on the open draft. {said}"
        self.costs.setText(said)

    def _refused(self, error: ShadowbookError) -> None:
        self._clear(None)
        self.verdict.announce(str(error), "bad")

    def _draw(self, plan: Plan) -> None:
        self._clear(plan)
        table = plan.table.assign(hour=plan.hour_labels)
        stale = plan.expected.warning
        self.verdict.announce(f"{plan.verdict} {stale}".strip(), "warn" if stale else "good")
        self.errors.show_rows(plan.accuracy.table if plan.accuracy else pd.DataFrame(), _ERRORS)
        sold = {k: t for k, t in PLAN_QUANTITIES.items() if k == "energy_mw" or table[k].any()}
        self.hours.show_rows(
            table,
            (
                fields.Field("Hour", "hour", sort_key="start", is_never_cut=True),
                price("LBMP", "lbmp"),
                *(fields.number(title.removesuffix(" MW"), key, 1) for key, title in sold.items()),
                *([fields.number("Stored", "level_mwh", 1)] if plan.offer.reservoir else []),
                *(
                    fields.money(name.title(), f"{name}_cents")
                    for name in ("profit", "revenue", "cost")
                ),
            ),
        )
        self._plot(plan, table, sold)

    def _plot(self, plan: Plan, table: pd.DataFrame, sold: dict[str, str]) -> None:
        starts, base = np.arange(len(table)), np.zeros(len(table))
        for (key, title), tone in zip(PLAN_QUANTITIES.items(), _TONES, strict=True):
            if key in sold:
                mw = table[key].to_numpy()
                self.output.addItem(
                    pg.BarGraphItem(
                        x=starts + 0.5,
                        width=0.86,
                        y0=base,
                        height=mw,
                        brush=brush(tone),
                        pen=pg.mkPen(None),
                        name=title.removesuffix(" MW"),
                    )
                )
                base = base + mw.clip(0)
        self.output.show_span([*base, *table["energy_mw"]])
        edges = np.arange(len(table) + 1)
        if len(band := table.dropna(subset="lbmp_low")):
            shade = {"brush": brush("blue", 50), "pen": pg.mkPen(None), "name": "Likely range"}
            low, high = band["lbmp_low"].to_numpy(), band["lbmp_high"].to_numpy()
            self.prices.addItem(
                pg.BarGraphItem(x0=starts[: len(band)], width=1, y0=low, y1=high, **shade)
            )
        self.prices.plot(edges, table["lbmp"].to_numpy(), stepMode="center", pen=pen("blue", 2))
        self.prices.show_span([*table["lbmp"], *table["lbmp_low"], *table["lbmp_high"]])
        marks = ("00:00",) if plan.days > 1 else ("00:00", "06:00", "12:00", "18:00")
        ticks = [
            (n, text.split()[0]) for n, text in enumerate(table["hour"]) if text.endswith(marks)
        ]
        for plot in (self.output, self.prices):
            plot.getAxis("bottom").setTicks([ticks])
            plot.setXRange(edges[0], edges[-1])

    def make_draft(self, *, locked: bool = False) -> None:
        if plan := self.plan:
            self.workspace.alter(
                lambda desk: desk.draft_plan(plan, locked=locked), self._show_draft
            )

    def export(self) -> None:
        if plan := self.plan:
            name = f"Plan for {plan.resource.name} {plan.day}"
            if path := prompts.save_path(
                self, "Export the plan", name, prompts.WORKBOOK, prompts.CSV
            ):
                self.workspace.write(path, lambda desk: desk.save_plan(path, plan))
