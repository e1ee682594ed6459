"""Schedule 1, and the shares of the ancillary services that loads and exports pay."""

import numpy as np

from shadowbook.model.arrays import locate
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import PRODUCERS, STORES
from shadowbook.rules.catalogue import AsBilled, charge
from shadowbook.rules.facts import YES_NO, Facts, from_rows, shared
from shadowbook.rules.inputs.output import actual, hourly_mwh
from shadowbook.rules.inputs.prices import hours_long, market_figure
from shadowbook.rules.inputs.schedules import base_point, scheduled
from shadowbook.terms.term import ZERO, Label, Term, given, greatest, total, unless, where, worked

_GROUP = "Load shares"
_WITHDRAWING = ("load", "export")


def _while_in_service(facts: Facts, mwh: Term) -> Term:
    """A day before it starts, or once it has retired, is no gap in its data."""
    if (serving := facts.days_in_service).all():
        return mwh
    return where(given(Label("‹in service›", YES_NO), facts.days, serving) | mwh.known, mwh, 0)


@shared
def _flow(facts: Facts) -> Term:
    mw = where(facts.is_a("import", "export"), base_point(facts), actual(facts))
    return _while_in_service(facts, mw * hours_long(facts))


@shared
def _withdrawn(facts: Facts) -> Term:
    scheduled_mwh = total(base_point(facts) * hours_long(facts), facts.hours)
    mwh = where(facts.is_a("import", "export"), scheduled_mwh, hourly_mwh(facts))
    return _while_in_service(facts, mwh).named("MWh withdrawn", "MWh")


def _rate(facts: Facts, name: str) -> Term:
    rate = facts.setting(name)
    if np.isnan(rate.values[facts.days.inside(facts.span)]).all() and not facts.describing:
        raise AsBilled(f"supply the setting {name} (Rules page)")
    return rate


def _figure(facts: Facts, kind: str, column: str, name: str) -> Term:
    """A posted cost. The charge applies only once the book has some of it for the month."""
    if np.isnan(facts.records.rows(kind, facts.month)[column]).all() and not facts.describing:
        raise AsBilled(f"supply {column} ({kind} file)")
    return market_figure(facts, kind, column, name)


def _nyca_load(facts: Facts) -> Term:
    return market_figure(facts, "hourly_totals", "nyca_load_mwh", "New York's load")


@charge(
    "Schedule 1",
    "ASM 2.3",
    Standing.INTERPRETED,
    Grain.MONTH,
    "Services",
    (*PRODUCERS, "import", *_WITHDRAWING),
)
def schedule_1(facts: Facts) -> Term:
    """NYISO's running costs: the user's rates times the MWh injected and withdrawn."""
    if facts.resource.type in _WITHDRAWING:
        return -_rate(facts, "schedule_1_withdrawal_rate") * _withdrawn(facts)
    injected = _rate(facts, "schedule_1_injection_rate") * greatest(_flow(facts), 0)
    stores = facts.is_a(*STORES)
    withdrawn = facts.setting("schedule_1_withdrawal_rate") * greatest(-_flow(facts), 0)
    return -(injected + where(stores, withdrawn, ZERO))


@charge("Voltage support charge", "ASM 3.3.5", Standing.TARIFF, Grain.MONTH, _GROUP, _WITHDRAWING)
def voltage_charge(facts: Facts) -> Term:
    """The year's rate times the MWh withdrawn or exported."""
    return -_rate(facts, "voltage_load_rate") * _withdrawn(facts)


@charge("Reserve charge", "ASM 6.9, 6.10", Standing.TARIFF, Grain.HOUR, _GROUP, _WITHDRAWING)
def reserve_charge(facts: Facts) -> Term:
    """A share of the hour's cost of reserves by load and exports, less what was self-supplied."""
    cost = _figure(facts, "hourly_totals", "reserve_cost", "cost of reserves")
    exports = market_figure(facts, "hourly_totals", "nyca_exports_mwh", "all exports")
    rate = cost / (_nyca_load(facts) + exports)
    owed = rate * _withdrawn(facts) - scheduled(facts, "self_supply", "self-supply", "$")
    why = "it is a leg of a wheel through, which is not an Export"
    return unless(facts.is_marked("wheel_through"), why, -owed, "ASM 6.10")


def _after_surplus(facts: Facts, cost: Term) -> Term:
    """An hour's surplus is charged to nobody, and offsets the hours that follow."""
    rows = facts.records.rows(
        "hourly_totals", Span(facts.month.padded(31, 0).start, facts.reach.end)
    )
    net, surplus = [], 0.0
    follows = np.diff(rows.times, prepend=0) == HOUR_SECONDS
    for amount, is_next in zip(rows["regulation_cost"].tolist(), follows.tolist(), strict=True):
        surplus *= is_next
        net.append(amount if amount != amount else max(amount - surplus, 0))
        surplus = max(surplus - amount, 0) if amount == amount else 0.0
    values = np.append(net, np.nan)[locate(rows.times, facts.hours.starts)]
    label = Label("cost after surplus", "$", "The hour's cost, less any surplus carried into it")
    known = rows.times[~np.isnan(rows["regulation_cost"])]
    unsure = (locate(known, facts.hours.starts - HOUR_SECONDS) < 0) & (values > 0)
    why = "the hour before has no cost on file, so no surplus is carried from it"
    supply = "the hour before's regulation_cost (hourly_totals file)"
    return worked(label, facts.hours, values, cost).assuming(why, supply, unsure)


@charge("Regulation charge", "ASM 4.12", Standing.TARIFF, Grain.HOUR, _GROUP, ("load",))
def regulation_charge(facts: Facts) -> Term:
    """A load-ratio share of the hour's net cost of regulation."""
    cost = _figure(facts, "hourly_totals", "regulation_cost", "cost of regulation")
    return -_after_surplus(facts, cost) / _nyca_load(facts) * _withdrawn(facts)


@charge("Black start charge", "ASM 7.3", Standing.TARIFF, Grain.MONTH, _GROUP, ("load",))
def black_start_charge(facts: Facts) -> Term:
    """Load-ratio shares of NYISO's black start costs and of the Transmission Owner's."""
    kind = "monthly_figures"
    statewide = _figure(facts, kind, "black_start_cost", "NYISO's black start cost")
    statewide /= market_figure(facts, kind, "nyca_load_mwh", "New York's monthly load")
    owner = market_figure(facts, kind, "owner_black_start_cost", "the owner's black start cost")
    district = owner.otherwise(0) / market_figure(facts, kind, "district_load_mwh", "district load")
    district = where(owner.otherwise(0) > 0, district, 0)
    return -total(_withdrawn(facts), facts.months) * (statewide + district)


@charge("Local reliability charge", "ASM 2.3.3", Standing.TARIFF, Grain.HOUR, _GROUP, ("load",))
def local_reliability_charge(facts: Facts) -> Term:
    """A share, by load in the subzone, of the cost of a local reliability rule."""
    zone = facts.resource.zone
    rows = facts.records.rows("local_reliability", facts.reach).where(
        zone=zone.name if zone else ""
    )
    if not len(rows) and not facts.describing:
        raise AsBilled("supply the costs for its zone (local_reliability file)")
    at = locate(rows.times, facts.hours.starts)
    cost = from_rows(rows, "reliability_cost", at, facts.hours, Label("local cost", "$"), absent=0)
    load = from_rows(rows, "subzone_load_mwh", at, facts.hours, Label("subzone load", "MWh"))
    return -cost * (_withdrawn(facts) / load)
