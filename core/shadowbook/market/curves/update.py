"""One locality's demand curve for a Capability Year, from its inputs (MST 5.14.1.2.2)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from shadowbook.market.curves.escalation import SECTION as ESCALATION
from shadowbook.market.curves.escalation import index_change, review_year
from shadowbook.market.curves.seasons import seasonal_ratios
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.parameters import Standing, all_parameters
from shadowbook.model.tables.market_curves import COMPONENTS, CURVE_INPUTS
from shadowbook.model.words import figure, slug
from shadowbook.rules.capacity.demand_curve import curve_row
from shadowbook.rules.capacity.sales import PER_KW_MONTH
from shadowbook.rules.capacity.seller import Market
from shadowbook.rules.capacity.working import (
    Record,
    added,
    cell,
    cents,
    derived,
    setting,
    stated,
    under,
    value,
)
from shadowbook.terms.term import Label, Term, clamp, greatest, term

SECTION = "MST 5.14.1.2.2.3"
PER_KW_YEAR = "$/kW-year"
#: From this Capability Year, each Capability Period has a curve of its own.
FIRST_SEASONAL_YEAR = 2025
_SEASON_MONTHS = 6
#: The net revenue model's result for a locality and a Capability Year.
Offsets = Callable[[str, int], Term]


def year_title(capability_year: int) -> str:
    return f"{capability_year}-{(capability_year + 1) % 100:02}"


def _to_cent(price: Term, name: str) -> Term:
    exact = price.named(f"{name}, unrounded", PER_KW_MONTH)
    return derived(name, cents(exact) / 100, PER_KW_MONTH, "To the cent", exact)


@dataclass
class Update:
    market: Market
    row: Record
    modelled: Offsets

    @property
    def year(self) -> int:
        return int(self.row["capability_year"])

    @property
    def locality(self) -> str:
        return str(self.row["locality"])

    @property
    def first_day(self) -> date:
        return date(self.year, 5, 1)

    def _held(self, name: str, day: date) -> Term:
        """One of our own figures for the locality; missing where we hold none."""
        name = name.format(slug(self.locality))
        known = all_parameters()[name]
        held = setting(self.market.settings, name, day)
        return under(held, "It is a figure that we hold", known.source, known.standing)

    def given(self, column: str, name: str, *stand_ins: Term) -> Term:
        """The row's figure; where it is blank, the first stand-in that is known."""
        known = next((each for each in stand_ins if not math.isnan(value(each))), None)
        unit = CURVE_INPUTS[column].unit.replace("share", "")
        if self.row[column] is None and known is not None:
            return known.named(name, unit)
        lack = f"the {column} of {self.locality} (curve_inputs file)"
        return cell("curve_inputs", self.row, column, Label(name, unit, lack=lack))

    @cached_property
    def escalation(self) -> Term:
        if self.year == review_year(self.year):
            return stated("escalation", 0, about="The first year of a review is not escalated")
        weights = {name: self.given(f"{name}_weight", f"{name} weight") for name in COMPONENTS}
        if abs((whole := sum(map(value, weights.values()))) - 1) > 0.011:
            raise ShadowbookError(
                f"The four weights of {self.locality} for {year_title(self.year)} add up to "
                f"{figure(whole)}, not 1. Correct them under Demand curve inputs."
            )
        parts = [w * index_change(self.market.records, n, self.year) for n, w in weights.items()]
        return under(added(parts), "Each index's change, weighted", ESCALATION).named("escalation")

    @cached_property
    def gross_cost(self) -> Term:
        held = (
            self._held("review_{}_gross_cost", self.first_day),
            self._held("curve_{}_gross_cost", date(review_year(self.year), 5, 1)),
        )
        first = self.given("first_gross_cost", "gross cost in the first year", *held)
        return (first * (1 + self.escalation)).named("gross cost", PER_KW_YEAR)

    @cached_property
    def offset(self) -> Term:
        """The row's, else the model's, else the one that NYISO posted."""
        gross, net = (self._held(f"curve_{{}}_{n}_cost", self.first_day) for n in ("gross", "net"))
        held = (self._held("review_{}_net_revenue", self.first_day), gross - net)
        if self.row["revenue_offset"] is not None:
            return self.given("revenue_offset", "net revenue")
        modelled = self.modelled(self.locality, self.year)
        offset = self.given("revenue_offset", "net revenue", modelled, *held)
        return modelled if math.isnan(value(offset)) else offset

    @cached_property
    def ratios(self) -> dict[str, Term]:
        """Each season's capacity over the other's."""
        if self.row["winter_ratio"] is None:
            winter, summer = seasonal_ratios(self.market.records, self.locality, self.year)
        else:
            winter = self.given("winter_ratio", "winter-to-summer ratio")
            summer = (term(1) / winter).named("summer-to-winter ratio")
        return {"summer": summer, "winter": winter}

    @cached_property
    def zero_crossing(self) -> Term:
        """It is fixed for the whole of a review."""
        held = self._held("curve_{}_zero_crossing", date(review_year(self.year), 5, 1))
        return self.given("zero_crossing", "zero crossing", held)

    def _paid_mw(self, season: str) -> Term:
        """The plant's rating, times the share of the reference price that the curve then pays."""
        plant = self.given("plant_mw", "plant's capacity")
        this_years = self.given("peak_load_mw", "peak load") * self.given(
            "requirement", "requirement"
        )
        excess = plant / self.given("review_requirement_mw", "ICAP requirement", this_years)
        text = "A ratio below one adds nothing to the season's excess"
        more = under(greatest(self.ratios[season] - 1, 0), text, SECTION, Standing.INTERPRETED)
        surplus = (excess.named("prescribed excess") + more).named(f"{season} excess")
        height = greatest(1 - surplus / (self.zero_crossing - 1), 0).named(f"{season} height")
        if value(height) == 0 and (season == "summer" or self.year >= FIRST_SEASONAL_YEAR):
            raise ShadowbookError(
                f"The {season} excess of {self.locality}, {figure(value(surplus) * 100, 1)}%, lies "
                "beyond the curve's zero crossing, so no price would pay for the plant."
            )
        return self.given(f"plant_{season}_mw", f"plant's {season} rating") * height

    def share(self, season: str) -> Term:
        """Of the year's revenue, to be earned in this season."""
        risk = self.given("summer_risk", "summer's share of the risk")
        least, most = (
            setting(self.market.settings, f"{end}_seasonal_share", self.first_day)
            for end in ("least", "most")
        )
        bounded = clamp(risk if season == "summer" else 1 - risk, least, most)
        text = "A season earns its share of the loss-of-load risk, kept within bounds"
        return under(bounded, text, "MST 5.14.1.2.2").named(f"{season} share")

    def _monthly(self, yearly: Term, season: str) -> Term:
        """The price at 100% at which the plant earns this much, with supply at its excess."""
        needed = yearly * self.given("plant_mw", "plant's capacity")
        if self.year >= FIRST_SEASONAL_YEAR:
            price = needed * self.share(season) / (_SEASON_MONTHS * self._paid_mw(season))
        else:
            price = needed / (_SEASON_MONTHS * (self._paid_mw("summer") + self._paid_mw("winter")))
        text = "At the prescribed excess, the plant earns just what it needs from the curve"
        return under(price, text, SECTION, Standing.RECONSTRUCTED)

    def _last_reference(self) -> Term:
        """Last year's, as the collar left it."""
        posted = curve_row(self.market, Span.of_month(date(self.year - 1, 5, 1)), self.locality)
        label = Label("posted reference price", PER_KW_MONTH)
        known = [cell("demand_curves", posted, "reference_price", label)]
        rows = self.market.records.rows("curve_inputs")
        for row in rows.where(capability_year=self.year - 1, locality=self.locality).records():
            worked = value(Update(self.market, row, self.modelled).reference_price("summer"))
            known.append(stated("last year's update", worked, PER_KW_MONTH))
        return self.given("last_reference_price", "last reference price", *known)

    def before_collar(self, season: str) -> Term:
        net = greatest(self.gross_cost - self.offset, 0).named("net cost", PER_KW_YEAR)
        return self._monthly(net, season)

    def reference_price(self, season: str) -> Term:
        price, settings = self.before_collar(season), self.market.settings
        if settings.on("collar_rise", self.first_day) is not None:
            last = self._last_reference()
            fall, rise = (
                setting(settings, f"collar_{way}", self.first_day) for way in ("fall", "rise")
            )
            price = price.named("price before the collar", PER_KW_MONTH)
            text = "From 2018 to 2021 it could rise 12% in a year, or fall 8%"
            price = under(clamp(price, last * (1 - fall), last * (1 + rise)), text, SECTION)
        return _to_cent(price, "reference price")

    def maximum_price(self, season: str) -> Term:
        multiple = setting(self.market.settings, "maximum_price_multiple", self.first_day)
        if self.year >= FIRST_SEASONAL_YEAR:
            monthly = self._monthly(self.gross_cost, season)
        else:
            text = "A twelfth of gross cost. The maxima printed for 2021-22 are 5% to 14% higher"
            monthly = under(self.gross_cost / 12, text, SECTION, Standing.INTERPRETED)
        return _to_cent(multiple * monthly, "maximum price")
