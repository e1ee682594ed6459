"""Schedule 1, and the shares of the ancillary services that loads and exports pay."""

import numpy as np

from shadowbook.model.arrays import locate
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import PRODUCERS, STORES
from shadowbook.rules.catalogue import AsBilled, charge
from shadowbook.rules.inputs.output import actual
from shadowbook.rules.inputs.prices import hours_long, market_figure
from shadowbook.rules.inputs.schedules import base_point, scheduled
from shadowbook.rules.unit import Unit, from_rows, shared
from shadowbook.terms.term import ZERO, Label, Term, greatest, total, where, worked

_GROUP = "Load shares"
_WITHDRAWING = ("load", "export")


@shared
def _flow(unit: Unit) -> Term:
    mw = where(unit.is_a("import", "export"), base_point(unit), actual(unit))
    return mw * hours_long(unit)


@shared
def _withdrawn(unit: Unit) -> Term:
    return total(_flow(unit), unit.hours).named("MWh withdrawn", "MWh")


def _rate(unit: Unit, name: str) -> Term:
    rate = unit.setting(name)
    if np.isnan(rate.values[unit.days.inside(unit.span)]).all() and not unit.describing:
        raise AsBilled(f"supply the setting {name} (Rules page)")
    return rate


def _figure(unit: Unit, kind: str, column: str, name: str) -> Term:
    """A posted cost. The charge applies only once the book has some of it for the month."""
    if np.isnan(unit.records.rows(kind, unit.month)[column]).all() and not unit.describing:
        raise AsBilled(f"supply {column} ({kind} file)")
    return market_figure(unit, kind, column, name)


def _nyca_load(unit: Unit) -> Term:
    return market_figure(unit, "hourly_totals", "nyca_load_mwh", "New York's load")


@charge(
    "Schedule 1", "ASM 2.3", Standing.INTERPRETED, Grain.MONTH, "Services",
    (*PRODUCERS, "import", *_WITHDRAWING),
)  # fmt: skip
def schedule_1(unit: Unit) -> Term:
    """NYISO's running costs: the user's rates times the MWh injected and withdrawn."""
    if unit.resource.type in _WITHDRAWING:
        return -_rate(unit, "schedule_1_withdrawal_rate") * _withdrawn(unit)
    injected = _rate(unit, "schedule_1_injection_rate") * greatest(_flow(unit), 0)
    stores = unit.is_a(*STORES)
    withdrawn = unit.setting("schedule_1_withdrawal_rate") * greatest(-_flow(unit), 0)
    return -(injected + where(stores, withdrawn, ZERO))


@charge("Voltage support charge", "ASM 3.3.5", Standing.TARIFF, Grain.MONTH, _GROUP, _WITHDRAWING)
def voltage_charge(unit: Unit) -> Term:
    """The year's rate times the MWh withdrawn or exported."""
    return -_rate(unit, "voltage_load_rate") * _withdrawn(unit)


@charge("Reserve charge", "ASM 6.9, 6.10", Standing.TARIFF, Grain.HOUR, _GROUP, _WITHDRAWING)
def reserve_charge(unit: Unit) -> Term:
    """A share of the hour's cost of reserves by load and exports, less what was self-supplied."""
    cost = _figure(unit, "hourly_totals", "reserve_cost", "cost of reserves")
    exports = market_figure(unit, "hourly_totals", "nyca_exports_mwh", "all exports")
    rate = cost / (_nyca_load(unit) + exports)
    return -(rate * _withdrawn(unit) - scheduled(unit, "self_supply", "self-supply", "$"))


def _after_surplus(unit: Unit, cost: Term) -> Term:
    """An hour's surplus is charged to nobody, and offsets the hours that follow."""
    rows = unit.records.rows("hourly_totals", Span(unit.month.padded(31, 0).start, unit.reach.end))
    net, surplus = [], 0.0
    for amount in rows["regulation_cost"].tolist():
        net.append(amount if amount != amount else max(amount - surplus, 0))
        surplus = max(surplus - amount, 0) if amount == amount else 0.0
    values = np.append(net, np.nan)[locate(rows.times, unit.hours.starts)]
    label = Label("cost after surplus", "$", "The hour's cost, less any surplus carried into it")
    return worked(label, unit.hours, values, cost)


@charge("Regulation charge", "ASM 4.12", Standing.TARIFF, Grain.HOUR, _GROUP, ("load",))
def regulation_charge(unit: Unit) -> Term:
    """A load-ratio share of the hour's net cost of regulation."""
    cost = _figure(unit, "hourly_totals", "regulation_cost", "cost of regulation")
    return -_after_surplus(unit, cost) / _nyca_load(unit) * _withdrawn(unit)


@charge("Black start charge", "ASM 7.3", Standing.TARIFF, Grain.MONTH, _GROUP, ("load",))
def black_start_charge(unit: Unit) -> Term:
    """Load-ratio shares of NYISO's black start costs and of the Transmission Owner's."""
    kind = "monthly_figures"
    statewide = _figure(unit, kind, "black_start_cost", "NYISO's black start cost")
    statewide /= market_figure(unit, kind, "nyca_load_mwh", "New York's monthly load")
    owner = market_figure(unit, kind, "owner_black_start_cost", "the owner's black start cost")
    district = where(
        owner.known, owner / market_figure(unit, kind, "district_load_mwh", "district load"), 0
    )
    return -total(_withdrawn(unit), unit.months) * (statewide + district)


@charge("Local reliability charge", "ASM 2.3.3", Standing.TARIFF, Grain.HOUR, _GROUP, ("load",))
def local_reliability_charge(unit: Unit) -> Term:
    """A share, by load in the subzone, of the cost of a local reliability rule."""
    zone = unit.resource.zone
    rows = unit.records.rows("local_reliability", unit.reach).where(zone=zone.name if zone else "")
    if not len(rows) and not unit.describing:
        raise AsBilled("supply the costs for its zone (local_reliability file)")
    at = locate(rows.times, unit.hours.starts)
    cost = from_rows(rows, "reliability_cost", at, unit.hours, Label("local cost", "$"), absent=0)
    load = from_rows(rows, "subzone_load_mwh", at, unit.hours, Label("subzone load", "MWh"))
    return -cost * (_withdrawn(unit) / load)
