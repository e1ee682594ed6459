"""The tabs of the capacity market."""

from collections.abc import Mapping

from shadowbook.model.errors import ShadowbookError
from shadowbook.model.tables.capacity import LOCALITIES
from shadowbook.model.tables.market import MITIGATED
from shadowbook_desktop.pages.market.study_tab import Asking, Figure, StudyTab
from shadowbook_desktop.widgets.basics import Choice, Label, Part, button


def _labelled(boxes: Mapping[str, Figure]) -> list[Part]:
    return [part for name, box in boxes.items() for part in (Label(name, "muted"), box)]


def _typed(boxes: Mapping[str, Figure]) -> dict[str, float]:
    return {name: mw for name, box in boxes.items() if (mw := box.value) is not None}


class SpotTab(StudyTab):
    kinds = ("spot_offers", "demand_curves", "ratings", "capacity_sales")

    def inputs(self) -> list[Part]:
        self.offer = self.figure("Offer price, in $/kW-month", "as on file")
        self.supply = {
            name: self.figure(f"{name} supply in MW of UCAP, with the localities inside", "on file")
            for name in LOCALITIES
        }
        return ["Offer at ($/kW-month)", self.offer, "  Supply (MW)", *_labelled(self.supply)]

    def asking(self) -> Asking:
        period, resource = self.period(), self.session.resource
        price, supply = self.offer.value, _typed(self.supply)
        return lambda book, _: book.market.spot(
            period(book), resource, offer_price=price, supply_mw=supply
        )


class WithholdingTab(StudyTab):
    kinds = ("spot_offers", "capacity_exports", "demand_curves", "settings")

    def inputs(self) -> list[Part]:
        self.withheld = {z: self.figure(f"MW not offered in {z}", "as on file") for z in MITIGATED}
        return ["Suppose that I do not offer (MW)", *_labelled(self.withheld)]

    def asking(self) -> Asking:
        period, withheld = self.period(), _typed(self.withheld)
        return lambda book, _: book.market.withholding(period(book), withheld)


class CurvesTab(StudyTab):
    kinds = (
        *("curve_inputs", "cost_indices", "available_capacity", "capacity_changes"),
        *("peaking_plants", "duration_limited", "demand_curves"),
    )

    def inputs(self) -> list[Part]:
        self.year = Choice("Capability Year", super().refresh)
        tip = "Put them in the demand curves table, for the spot auction to use"
        return ["Capability Year from May", self.year, button("Save as its curves", self.save, tip)]

    def refresh(self) -> None:
        self.load(lambda book, _: book.market.curve_years(), self._offer)

    def _offer(self, years: list[int]) -> None:
        self.year.offer(((str(year), year) for year in years), self.year.value)
        super().refresh()

    def asking(self) -> Asking:
        year = self.year.value
        return lambda book, progress: book.market.curves(year, progress)

    def save(self) -> None:
        def refused(error: ShadowbookError) -> None:
            self.answer.announce(str(error), "bad")

        if year := self.year.value:
            self.session.change(
                lambda book, _, reopen: book.market.save_curves(year, reopen=reopen),
                self.session.said.emit,
                failed=refused,
            )


class ExternalTab(StudyTab):
    kinds = ("external_cris", "spot_offers", "cris_requests")

    def asking(self) -> Asking:
        period, resource = self.period(), self.session.resource
        return lambda book, _: book.market.external(period(book), resource)


class LoadTab(StudyTab):
    kinds = ("load_obligations", "capacity_prices", "service_costs")

    def asking(self) -> Asking:
        period = self.period()
        return lambda book, _: book.market.load(period(book))
