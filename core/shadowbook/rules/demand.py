"""Energy settlements of the demand side: DER, Day-Ahead demand reduction and SCRs."""

import numpy as np

from shadowbook.model.arrays import locate, pick
from shadowbook.model.market_time import HOUR_SECONDS, Grain
from shadowbook.model.parameters import Standing
from shadowbook.rules.catalogue import charge
from shadowbook.rules.energy import all_output_counts
from shadowbook.rules.facts import YES_NO, Facts, from_rows, shared
from shadowbook.rules.inputs.events import NO_ZONE, during, events
from shadowbook.rules.inputs.output import actual, compensable_limit, hourly_mwh, metered, reduction
from shadowbook.rules.inputs.prices import (
    da_lbmp,
    hours_long,
    market_figure,
    real_time_rows,
    rt_lbmp,
)
from shadowbook.rules.inputs.schedules import das
from shadowbook.rules.unknowns import hours_touched
from shadowbook.terms.term import (
    FALSE,
    Label,
    Term,
    given,
    greatest,
    least,
    total,
    unless,
    where,
    worked,
)


@shared
def hourly_rt_lbmp(facts: Facts) -> Term:
    return total(rt_lbmp(facts) * hours_long(facts), facts.hours).named("hourly RT LBMP", "$/MWh")


@shared
def zonal_rt_lbmp(facts: Facts) -> Term:
    """The hourly real-time price of its zone, which need not be that of its own PTID."""
    zone = facts.resource.zone
    if zone is None:
        why = "its zone is not known, so its own price stands for the zone's"
        return hourly_rt_lbmp(facts).assuming(why, NO_ZONE)
    if zone.ptid == facts.resource.ptid:
        return hourly_rt_lbmp(facts)
    rows, positions = real_time_rows(facts.records, facts.timeline, zone.ptid)
    lack = f"the real-time LBMP of zone {zone.letter}, PTID {zone.ptid} (realtime file)"
    price = from_rows(
        rows, "lbmp", positions, facts.intervals, Label("zonal LBMP", "$/MWh", lack=lack)
    )
    rows = facts.records.rows("rt_hourly_lbmp", facts.reach, zone.ptid)
    at, label = locate(rows.times, facts.hours.starts), Label("posted hourly LBMP", "$/MWh")
    posted = from_rows(rows, "lbmp", at, facts.hours, label)
    hourly = total(price * hours_long(facts), facts.hours)
    return (hourly.otherwise(posted) if len(rows) else hourly).named("hourly zonal LBMP", "$/MWh")


@shared
def verified_reduction(facts: Facts) -> Term:
    """From its meter; else, for an SCR, from its site loads; else from its dispatch."""
    reduced = metered(facts, "injection_mwh")
    if facts.resource.type == "scr":
        rows = facts.own("site_loads")
        rows = rows.take(np.argsort(rows["hour_beginning"]))
        at = locate(rows["hour_beginning"], facts.hours.starts)
        label = Label("called reduction", "MW")
        reduced = reduced.otherwise(from_rows(rows, "called_reduction_mw", at, facts.hours, label))
    return reduced.otherwise(hourly_mwh(facts)).named("verified", "MWh")


def below_threshold(facts: Facts) -> Term:
    """Below the Net Benefit Threshold, and not dispatched for reliability."""
    threshold = market_figure(
        facts, "monthly_figures", "net_benefit_threshold", "Net Benefit Threshold"
    )
    return (rt_lbmp(facts) < threshold) & ~during(facts, "out_of_merit", "sre")


@shared
def _der_mwh(facts: Facts) -> Term:
    room = greatest(compensable_limit(facts) - actual(facts), 0)
    within = where(reduction(facts) > 0, least(reduction(facts), room), 0)
    mwh = where(all_output_counts(facts), reduction(facts), within) * hours_long(facts)
    why = "the price was below the Net Benefit Threshold"
    return unless(below_threshold(facts), why, mwh, "MST 4.5.7.2").named("paid", "MWh")


@charge(
    "DER demand reduction",
    "MST 4.5.2.1, 4.5.7.2",
    Standing.TARIFF,
    Grain.HOUR,
    "Energy",
    ("der_aggregation",),
    quantity=_der_mwh,
)
def demand_reduction(facts: Facts) -> Term:
    """An aggregation's demand reduction, as far as its injections leave room under its schedule."""
    return _der_mwh(facts) * rt_lbmp(facts)


def _incentive_mwh(facts: Facts) -> Term:
    return where(das(facts) > 0, least(verified_reduction(facts), das(facts)), 0)


@charge(
    "Demand reduction incentive",
    "MST 4.2.6",
    Standing.TARIFF,
    Grain.HOUR,
    "Energy",
    ("demand_reduction",),
    quantity=_incentive_mwh,
)
def demand_incentive(facts: Facts) -> Term:
    """The lesser of the actual and the scheduled reduction, at the Day-Ahead price."""
    return _incentive_mwh(facts) * da_lbmp(facts)


@charge(
    "Demand reduction imbalance",
    "MST 4.5.2.4, 4.5.3.1",
    Standing.TARIFF,
    Grain.HOUR,
    "Energy",
    ("demand_reduction",),
)
def demand_imbalance(facts: Facts) -> Term:
    """A scheduled reduction that was not delivered, at the higher of the two prices.

    The load's LSE bears the Day-Ahead price of that, and pays the zonal price for what was
    delivered. A provider that is its own LSE pays all of it.
    """
    asked, done, price = das(facts), verified_reduction(facts), hourly_rt_lbmp(facts)
    short = greatest(asked - done, 0).named("shortfall", "MWh")
    higher = greatest(da_lbmp(facts), price)
    owed = where(
        facts.is_marked("own_lse"),
        short * higher + done * zonal_rt_lbmp(facts),
        short * (higher - da_lbmp(facts)),
    )
    return unless(asked <= 0, "no reduction was scheduled", -owed)


def _reported_late(facts: Facts) -> Term:
    rows = facts.own("scr_reports")
    if not len(rows) and not facts.describing:
        return FALSE
    waited = np.round((rows["reported_on"] - rows["called_on"]) / (24 * HOUR_SECONDS))
    waited = pick(waited, locate(rows.times, facts.days.starts), 0)
    label = Label("days to report", "days", "From the call to its data (scr_reports file)")
    return given(label, facts.days, waited) > facts.setting("scr_data_days")


@shared
def _beyond_schedule(facts: Facts) -> Term:
    beyond = greatest(verified_reduction(facts) - das(facts), 0)
    return unless(_reported_late(facts), "its data reached NYISO late", beyond, "MST 5.12.11.1")


@shared
def called_reduction(facts: Facts) -> Term:
    """An SCR's verified reduction in the hours that are paid, beyond its Day-Ahead energy."""
    least_hours, calls = facts.setting("scr_least_hours"), events(facts, "scr_call")
    paid, hours = np.zeros(len(facts.hours), dtype=bool), facts.hours
    for start, end in zip(calls["start"], calls["end"], strict=True):
        until = np.maximum(end, start + least_hours.on(hours) * HOUR_SECONDS)
        paid |= (hours.ends > start) & (hours.starts < until)
    about = "The hours of NYISO's call, and at least four"
    called = worked(
        Label("‹called›", YES_NO, about), hours, paid, during(facts, "scr_call"), least_hours
    )
    why = "it was not called (events file, scr_call)"
    return unless(~called, why, _beyond_schedule(facts)).named("called", "MWh")


@shared
def scr_tested(facts: Facts) -> Term:
    tests = facts.records.rows("capacity_calls", facts.reach).where(call="scr_test")
    about = "The hours of a test that NYISO called (capacity_calls file)"
    return hours_touched(facts, tests, Label("‹tested›", YES_NO, about))


@shared
def _paid_reduction(facts: Facts) -> Term:
    if not scr_tested(facts).values.any() and not facts.describing:
        return called_reduction(facts)
    paid = where(scr_tested(facts), _beyond_schedule(facts), called_reduction(facts))
    return paid.named("called or tested", "MWh")


@charge(
    "Special Case Resource energy",
    "MST 5.12.11.1",
    Standing.TARIFF,
    Grain.HOUR,
    "Energy",
    ("scr",),
    quantity=_paid_reduction,
)
def scr_energy(facts: Facts) -> Term:
    """The verified load reduction, at the zonal price, over a test, or a call or four hours.

    Data that reaches NYISO after 75 days counts as no reduction.
    """
    return _paid_reduction(facts) * zonal_rt_lbmp(facts)
