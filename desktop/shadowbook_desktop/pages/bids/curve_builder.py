"""The dialog that builds a curve from heat rates, fuel, variable cost and allowances."""

from typing import Any

from shiboken6 import isValid

from shadowbook.book.desks.draft_desk import number_typed
from shadowbook.commitment.cost_curve import CostCurve, CostInputs
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.tables.bids import STEPS
from shadowbook_desktop.pages.bids.bid_grid import BidGrid
from shadowbook_desktop.pages.bids.draft_forms import BenchForm
from shadowbook_desktop.pages.bids.inputs import Entry, Notes, form
from shadowbook_desktop.pages.bids.workspace import Workspace
from shadowbook_desktop.widgets.basics import STRETCH, Choice, Label, column, row
from shadowbook_desktop.widgets.grid import Grid

_FIGURES = {
    "fuel_price": "Fuel, $/MMBtu",
    "variable_cost": "Variable cost, $/MWh",
    **{
        f"{gas}_{part}": f"{title}{words}"
        for gas, title in (("co2", "CO₂"), ("nox", "NOx"), ("so2", "SO₂"))
        for part, words in (("rate", ", lb/MMBtu"), ("price", " allowance, $/short ton"))
    },
    "start_fuel_mmbtu": "Fuel for a start, MMBtu",
    "start_other_cost": "Other start cost, $",
}
_POINTS = ["Min gen", *(f"Step {n}" for n in range(1, STEPS + 1))]


class CurveBuilder(BenchForm):
    def __init__(self, workspace: Workspace, target: BidGrid, selected: list[int]) -> None:
        super().__init__(workspace, "Build a curve", 980, 480)
        self._target, self._resource = target, target.draft.resource
        self.points, self.working = Grid("Heat rates"), Notes("Working")
        self.points.horizontalHeader().setStretchLastSection(True)
        self.points.setFixedWidth(290)
        self.basis = Choice("Heat rates above minimum generation", self._preview)
        self.basis.offer(
            (("Each step's own (incremental)", False), ("Averages at each output", True))
        )
        self.figures = {
            name: Entry(title, "required" if name == "fuel_price" else "0")
            for name, title in _FIGURES.items()
        }
        choices = [
            ("Every hour", list(range(len(target.draft.hours)))),
            ("The selected hours", selected),
        ]
        self.hours = Choice("Put it in").offer(choices, selected if len(selected) > 1 else None)
        self._fill(CostInputs())
        for entry in self.figures.values():
            entry.textEdited.connect(self._preview)
        self.points.sheet.edited.connect(self._preview)
        self._apply = self.add_button("Put it in the draft", self.submit)
        rates = column(Label("Heat rates", "heading"), self.points, self.basis, grow=self.points)
        costs = column(Label("Costs", "heading"), form(*self.figures.values(), self.hours), STRETCH)
        result = column(Label("Working", "heading"), self.working, grow=self.working)
        body = row(rates, costs, result, grow=result)
        body.setSpacing(16)
        self.set_body(column(body, self.banner, grow=body))
        day = target.draft.day
        workspace.run(lambda desk, _: desk.cost_inputs(self._resource, day), self._fill)

    def _fill(self, inputs: CostInputs) -> None:
        if not isValid(self):
            return
        cells = [[f"{value:.10g}" for value in point] for point in inputs.heat_rates]
        cells += [["", ""]] * (len(_POINTS) - len(cells))
        guides = ("The output at the top of the step", "At minimum generation, always the average")
        self.points.sheet.load(("MW", "MMBtu/MWh"), cells, guides, _POINTS)
        self.basis.pick(inputs.averages)
        for name, entry in self.figures.items():
            entry.setText(f"{getattr(inputs, name):.10g}" if getattr(inputs, name) else "")
        self._preview()

    def _inputs(self) -> CostInputs:
        points = []
        for title, cells in zip(_POINTS, self.points.sheet.cells, strict=True):
            output, rate = (number_typed(text) for text in cells)
            if output is not None and rate is not None:
                points.append((output, rate))
            elif any(cells) or title == _POINTS[0]:
                raise ShadowbookError(f"{title} needs its MW and its heat rate, as numbers.")
        if self.figures["fuel_price"].number is None:
            raise ShadowbookError("Give the fuel price.")
        figures: dict[str, Any] = {name: e.number or 0.0 for name, e in self.figures.items()}
        return CostInputs(tuple(points), self.basis.value, **figures)

    def _preview(self) -> CostCurve | None:
        self.banner.hide()
        try:
            curve = self._inputs().curve()
        except ShadowbookError as error:
            self.working.setPlainText(str(error))
            return None
        self.working.show_notes(curve.working)
        return curve

    def submit(self) -> None:
        self._apply.setFocus()  # commits a cell that is still being typed in
        curve = self._preview()
        if curve is None:
            self.banner.announce(self.working.toPlainText(), "bad")
            return
        inputs, resource, hours = self._inputs(), self._resource, self._target.draft.hours
        self._target.put_hours({n: curve.applied_to(hours[n]) for n in self.hours.value})
        self.workspace.run(lambda desk, _: desk.save_cost_inputs(resource, inputs))
        self.accept()
