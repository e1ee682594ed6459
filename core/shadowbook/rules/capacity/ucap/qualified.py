"""The UCAP that a resource is qualified to sell (MST 5.12.6.2, 5.12.14, 5.12.15)."""

from dataclasses import dataclass
from datetime import date

from shadowbook.model.market_time import Span, add_months
from shadowbook.model.parameters import Standing
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, once
from shadowbook.rules.capacity.ucap.eford import eford
from shadowbook.rules.capacity.ucap.factors import (
    blended_factor,
    elects_firm_fuel,
    factor_of,
    fuel_failure,
    fuel_last_lost,
)
from shadowbook.rules.capacity.ucap.host_load import is_behind_the_meter, net_capacity
from shadowbook.rules.capacity.ucap.installed import (
    for_whole_month,
    if_eligible,
    installed_capacity,
    rated_capacity,
)
from shadowbook.rules.capacity.ucap.outage_record import INELIGIBLE, outages_of
from shadowbook.rules.capacity.ucap.peak_output import intermittent_derating, run_of_river_derating
from shadowbook.rules.capacity.ucap.storage_record import unavailability
from shadowbook.rules.capacity.working import assumed, guarded, stepped, under
from shadowbook.terms.term import Term, least, where


@dataclass(frozen=True)
class Qualification:
    icap: Term
    factor: Term
    derating: Term
    #: What it may sell.
    ucap: Term
    #: The UCAP that one MW of installed capacity makes.
    ucap_share: Term
    #: Its UCAP with all the firm fuel that it elected, and with what it validated and kept.
    as_elected: Term
    as_fuelled: Term
    #: As elected, before it is cut to a step.
    unrounded: Term


@once
def derating_factor(seller: Seller, season: Season) -> Term:
    """As NYISO gave it; else worked out in the way that its type and the date call for."""
    given = seller.rating_term(season, "derating_factor", "derating factor")
    if seller.rating(season) is None or seller.rated(season, "derating_factor") is not None:
        return given
    kind = seller.kind(season)
    if kind in ("wind", "solar", "landfill_gas", "run_of_river"):
        if seller.settings.on("intermittent_basis", season.first_day) == "as_given":
            return given
        by_output = run_of_river_derating if kind == "run_of_river" else intermittent_derating
        figure = by_output(seller, season, rated_capacity(seller, season).named("rated", "MW"))
    elif kind in ("storage", "limited_storage", "der_aggregation"):
        figure = unavailability(seller, season)
    elif kind == "scr":
        return given
    else:
        figure = eford(seller, season)
    return guarded(figure.named("derating factor"), "a derating factor", 1)


def qualification(seller: Seller, day: date) -> Qualification:
    """For the month that holds `day`."""
    if _is_steady(seller):
        # The first month with the same settings stands for the others, so that work is shared.
        since = seller.market.unchanged_since(day.replace(day=1))
        day = add_months(since, since.day > 1)
    month = Span.of_month(day)
    return _qualification(seller.during(month), month)


@once
def _is_steady(seller: Seller) -> bool:
    """Whether nothing of its own can differ between two months of one Capability Period."""
    dated = (*seller.resource.history, *seller.own("ratings"))
    return not (
        seller.resource.type in ("scr", "der_aggregation")
        or any(row["from"] or row.get("retired") for row in dated)
        or any(outage.kind == INELIGIBLE for outage in outages_of(seller))
        or seller.own("firm_fuel")
        or seller.own("aggregation_members")
    )


def _is_past_validation(seller: Seller, month: Span) -> bool:
    number, day = divmod(int(seller.settings.number("fuel_validation_day", month.first_day)), 100)
    year = Season.at(month.start).capability_year
    return month.first_day >= date(year, number, min(day, 28))


@once
def _qualification(seller: Seller, month: Span) -> Qualification:
    day, season = month.first_day, Season.at(month.start)
    installed, derating = installed_capacity(seller, month), derating_factor(seller, season)

    def with_factor(factor: Term) -> tuple[Term, Term, Term]:
        """ICAP, the UCAP of each of its MW, and unrounded UCAP."""
        if is_behind_the_meter(seller, season):
            icap, ucap = net_capacity(seller, season, factor, derating)
            share, ucap = where(icap > 0, ucap / icap, 0), for_whole_month(seller, month, ucap)
        else:
            icap, share = installed, factor * (1 - derating)
            ucap = icap * share
        return icap, share, guarded(if_eligible(seller, month, ucap), "a UCAP")

    def rounded(name: str, ucap: Term) -> Term:
        ucap = under(ucap, "UCAP is rounded down to 0.1 MW", "MST 5.12.6.2", Standing.RECONSTRUCTED)
        return stepped(name, ucap.named(f"unrounded {name}", "MW"), step)

    step = seller.setting("capacity_step", day)
    factor = guarded(factor_of(seller, day, installed).named("factor"), "a factor", 1)
    icap, share, unrounded = with_factor(factor)
    if lost := fuel_last_lost(seller, month):
        text = f"the firm fuel that it lost in {lost} is taken to be restored"
        supply = f"whether it was restored by {month} (firm_fuel file)"
        unrounded = assumed(unrounded, text, "MST 5.12.15", supply)
    ucap = elected = fuelled = rounded("UCAP", unrounded)
    if (failure := fuel_failure(seller, month)) and elects_firm_fuel(seller, season):
        held = blended_factor(seller, season, installed, failure["firm_held_mw"])
        held = guarded(held.named("factor as fuelled"), "a factor", 1)
        fuelled = rounded("UCAP as fuelled", with_factor(held)[2])
        if failure["fuel_failure"] != "not_validated" or _is_past_validation(seller, month):
            text = "After a firm fuel failure, it may sell only what the fuel that it holds allows"
            ucap = under(least(elected, fuelled), text, "MST 5.12.15").named("UCAP for sale", "MW")
    return Qualification(icap, factor, derating, ucap, share, elected, fuelled, unrounded)
