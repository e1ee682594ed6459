"""Energy settlements of the demand side: DER, Day-Ahead demand reduction and SCRs."""

import numpy as np

from shadowbook.model.market_time import HOUR_SECONDS, Grain
from shadowbook.model.parameters import Standing
from shadowbook.rules.catalogue import charge
from shadowbook.rules.energy import all_output_counts
from shadowbook.rules.inputs.events import applying_to, during, events
from shadowbook.rules.inputs.output import actual, compensable_limit, metered, reduction
from shadowbook.rules.inputs.prices import da_lbmp, hours_long, market_figure, rt_lbmp
from shadowbook.rules.inputs.schedules import das
from shadowbook.rules.unit import YES_NO, Unit, shared
from shadowbook.terms.term import Label, Term, given, greatest, least, total, unless, where, worked


@shared
def hourly_rt_lbmp(unit: Unit) -> Term:
    return total(rt_lbmp(unit) * hours_long(unit), unit.hours).named("hourly RT LBMP", "$/MWh")


@shared
def hourly_energy(unit: Unit) -> Term:
    return total(actual(unit) * hours_long(unit), unit.hours).named("the hour's energy", "MWh")


@shared
def verified_reduction(unit: Unit) -> Term:
    return metered(unit, "injection_mwh").otherwise(hourly_energy(unit)).named("verified", "MWh")


def below_threshold(unit: Unit) -> Term:
    """Below the Net Benefit Threshold, and not dispatched for reliability."""
    threshold = market_figure(
        unit, "monthly_figures", "net_benefit_threshold", "Net Benefit Threshold"
    )
    return (rt_lbmp(unit) < threshold) & ~during(unit, "out_of_merit", "sre")


@shared
def _der_mwh(unit: Unit) -> Term:
    room = greatest(compensable_limit(unit) - actual(unit), 0)
    within = where(reduction(unit) > 0, least(reduction(unit), room), 0)
    mwh = where(all_output_counts(unit), reduction(unit), within) * hours_long(unit)
    why = "the price was below the Net Benefit Threshold"
    return unless(below_threshold(unit), why, mwh, "MST 4.5.7.2").named("paid", "MWh")


@charge(
    "DER demand reduction", "MST 4.5.2.1, 4.5.7.2", Standing.TARIFF, Grain.HOUR, "Energy",
    ("der_aggregation",), quantity=_der_mwh,
)  # fmt: skip
def demand_reduction(unit: Unit) -> Term:
    """An aggregation's demand reduction, as far as its injections leave room under its schedule."""
    return _der_mwh(unit) * rt_lbmp(unit)


def _incentive_mwh(unit: Unit) -> Term:
    return where(das(unit) > 0, least(verified_reduction(unit), das(unit)), 0)


@charge(
    "Demand reduction incentive", "MST 4.2.6", Standing.TARIFF, Grain.HOUR, "Energy",
    ("demand_reduction",), quantity=_incentive_mwh,
)  # fmt: skip
def demand_incentive(unit: Unit) -> Term:
    """The lesser of the actual and the scheduled reduction, at the Day-Ahead price."""
    return _incentive_mwh(unit) * da_lbmp(unit)


@charge(
    "Demand reduction imbalance", "MST 4.5.2.4, 4.5.3.1", Standing.TARIFF, Grain.HOUR, "Energy",
    ("demand_reduction",),
)  # fmt: skip
def demand_imbalance(unit: Unit) -> Term:
    """A scheduled reduction that was not delivered, at the higher of the two prices.

    The load's LSE bears the Day-Ahead price of that, and pays the real-time price for what was
    delivered. A provider that is its own LSE pays all of it.
    """
    asked, done, price = das(unit), verified_reduction(unit), hourly_rt_lbmp(unit)
    short = greatest(asked - done, 0).named("shortfall", "MWh")
    higher = greatest(da_lbmp(unit), price)
    owed = where(
        unit.is_marked("own_lse"), short * higher + done * price, short * (higher - da_lbmp(unit))
    )
    return unless(asked <= 0, "no reduction was scheduled", -owed)


@shared
def called_reduction(unit: Unit) -> Term:
    """An SCR's verified reduction in the hours that are paid, beyond its Day-Ahead energy."""
    least_hours, calls = unit.setting("scr_least_hours"), events(unit, "scr_call")
    paid, hours = np.zeros(len(unit.hours), dtype=bool), unit.hours
    for start, end in zip(calls["start"], calls["end"], strict=True):
        until = np.maximum(end, start + least_hours.on(hours) * HOUR_SECONDS)
        paid |= (hours.ends > start) & (hours.starts < until)
    about = "The hours of NYISO's call, and at least four"
    called = worked(
        Label("‹called›", YES_NO, about), hours, paid, during(unit, "scr_call"), least_hours
    )
    beyond = greatest(verified_reduction(unit) - das(unit), 0)
    return unless(~called, "it was not called (events file, scr_call)", beyond).named(
        "called", "MWh"
    )


@shared
def scr_tested(unit: Unit) -> Term:
    tests = unit.records.rows("capacity_calls", unit.reach).where(call="scr_test")
    tests, hours = applying_to(unit.resource, tests), unit.hours
    within = (hours.ends[:, None] > tests["start"]) & (hours.starts[:, None] < tests["end"])
    about = "The hours of a test that NYISO called (capacity_calls file)"
    return given(Label("‹tested›", YES_NO, about), hours, within.any(axis=1))


@shared
def _paid_reduction(unit: Unit) -> Term:
    if not scr_tested(unit).holds().any() and not unit.describing:
        return called_reduction(unit)
    beyond = greatest(verified_reduction(unit) - das(unit), 0)
    return where(scr_tested(unit), beyond, called_reduction(unit)).named("called or tested", "MWh")


@charge(
    "Special Case Resource energy",
    "MST 5.12.11.1",
    Standing.TARIFF,
    Grain.HOUR,
    "Energy",
    ("scr",),
    quantity=_paid_reduction,
)
def scr_energy(unit: Unit) -> Term:
    """The verified load reduction, at the real-time price, over a test, or a call or four hours."""
    return _paid_reduction(unit) * hourly_rt_lbmp(unit)
