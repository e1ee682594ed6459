"""Voltage support: the monthly payment, lost opportunity cost and forfeits (ASM 3.3, 3.4)."""

from typing import Any

import numpy as np

from shadowbook.model.arrays import Ints
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span, add_months, clock
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import GENERATORS
from shadowbook.rules.catalogue import AsBilled, charge
from shadowbook.rules.facts import YES_NO, Facts, from_rows, shared
from shadowbook.rules.inputs.bids import guaranteed_rt_bid
from shadowbook.rules.inputs.events import during, event_mw, events
from shadowbook.rules.inputs.output import produced
from shadowbook.rules.inputs.prices import hours_long, rt_lbmp
from shadowbook.rules.inputs.schedules import base_point, das
from shadowbook.rules.services.voltage_record import VoltageRecord, has_failed, voltage_record
from shadowbook.rules.unknowns import either_way
from shadowbook.terms.term import (
    FALSE,
    ZERO,
    Label,
    Provision,
    Term,
    any_in,
    given,
    least,
    total,
    unless,
    where,
    worked,
)

_TYPES = (*GENERATORS, "condenser")
_LOOK_BACK_MONTHS = 12
_NO_TESTS = "a test's result, or its MVAr (service_tests file)"


def _row_for(facts: Facts, time: int) -> int:
    """The latest row of that year, up to that time; or -1."""
    months = facts.own("voltage")["month"]
    fits = [n for n, m in enumerate(months) if m <= time and clock(m).year == clock(time).year]
    return max(fits, key=lambda n: months[n], default=-1)


@shared
def _rows(facts: Facts) -> Ints:
    return np.array([_row_for(facts, start) for start in facts.months.starts])


def _column(facts: Facts, column: str, name: str, units: str) -> Term:
    label = Label(name, units, lack=f"{name} (voltage file, column {column})")
    return from_rows(facts.own("voltage"), column, _rows(facts), facts.months, label)


def _lacking(facts: Facts) -> str:
    """What must be supplied before this month's payment can be worked out."""
    rows, row, day = facts.own("voltage"), _row_for(facts, facts.month.start), facts.month.first_day
    if row < 0:
        return f"supply the tested MVAr for {day.year} (voltage file)"
    bases = {facts.settings.on("voltage_basis", d) for d in (day, clock(rows["month"][row]).date())}
    if "rule_of_2026" in bases and len(bases) > 1:
        return "the rule changed on 1 May 2026: supply a rate and MVAr from then (voltage file)"
    if np.isnan(rows["rate"][row]) and facts.settings.on("voltage_rate", day) is None:
        return f"supply the rate for {day.year} (voltage file, column rate)"
    return ""


def _require_set_up(facts: Facts) -> None:
    if not facts.describing and (lacking := _lacking(facts)):
        raise AsBilled(lacking)


def _monthly(facts: Facts, daily: Term) -> Term:
    """A setting as it stood on each month's first day."""
    first = np.maximum(facts.days.holding(facts.months.starts), 0)
    assert daily.label
    return given(daily.label, facts.months, daily.on(facts.days)[first])


@shared
def _annual(facts: Facts) -> Term:
    rate = _column(facts, "rate", "rate as given", "$/MVAr-year")
    rate = rate.otherwise(_monthly(facts, facts.setting("voltage_rate")))
    lagging = _column(facts, "lagging_mvar", "lagging capability", "MVAr")
    both = lagging + abs(_column(facts, "leading_mvar", "leading capability", "MVAr"))
    basis = facts.chosen("voltage_basis", "lagging")
    later = Provision("Leading capability is paid too", "FERC orders", Standing.RECONSTRUCTED)
    mvar = where(
        basis if basis.axis is None else _monthly(facts, basis), lagging, both.citing(later)
    )
    mvar = least(mvar, _column(facts, "contract_mvar", "contract MVAr", "MVAr").otherwise(mvar))
    return (rate * mvar).named("annual payment", "$")


@shared
def _sells_capacity(facts: Facts) -> Term:
    span = Span(int(facts.months.starts[0]), int(facts.months.ends[-1]))
    sales = facts.records.rows("capacity_sales", span, facts.resource.name)
    sold = np.isin(facts.months.starts, sales["month"][sales["ucap_mw"] > 0])
    stated = _column(facts, "icap_supplier", "ICAP supplier as given", YES_NO)
    inferred = given(Label("‹has capacity sales›", YES_NO), facts.months, sold)
    if facts.resource.type != "condenser":
        unseen = ~np.isin(facts.months.starts, facts.records.rows("capacity_sales", span)["month"])
        why = "there is no icap_supplier and no capacity sale on file, so it is paid by hours run"
        supply = "whether it sells capacity (voltage file, column icap_supplier)"
        inferred = inferred.assuming(why, supply, unseen)
    sells = stated.otherwise(inferred)
    return (sells & ~facts.is_a("condenser")).named("‹ICAP supplier›", YES_NO)


def _hours_in_month(facts: Facts) -> Term:
    hours = (facts.months.ends - facts.months.starts) / HOUR_SECONDS
    return given(Label("hours in the month", "h"), facts.months, hours)


@shared
def record_of(facts: Facts, *, at_worst: bool = False) -> VoltageRecord:
    """`at_worst`, a test whose result is not known was failed."""

    def failed(test: dict[str, Any]) -> bool | None:
        row, day = _row_for(facts, test["time"]), clock(test["time"]).date()
        lagging, leading = (
            np.nan if row < 0 else facts.own("voltage")[column][row]
            for column in ("lagging_mvar", "leading_mvar")
        )
        found = has_failed(test, lagging, leading, facts.settings.number("voltage_tolerance", day))
        return True if found is None and at_worst else found

    days = int(facts.settings.number("voltage_failure_days", facts.span.first_day))
    return voltage_record(list(facts.own("service_tests").records()), failed, days)


@shared
def _qualified(facts: Facts) -> Term:
    label = Label("‹qualified›", YES_NO, "Not disqualified by repeated failures (ASM 3.4)")
    known, worst = (
        np.array([record.is_qualified(day) for day in facts.timeline.dates])
        for record in (record_of(facts), record_of(facts, at_worst=True))
    )
    why = "a test with no result would have disqualified it, and is taken as passed"
    return either_way(given(label, facts.days, known), known != worst, why, _NO_TESTS)


@shared
def hourly_voltage_pay(facts: Facts) -> Term:
    """What a Supplier that sells no capacity earns for each hour that it runs."""
    if _lacking(facts):
        if not facts.is_billed("voltage_support"):
            return ZERO
        why = "it is billed for voltage support, which is not set up and so is not netted"
        unknown = ZERO.assuming(
            why, "the tested MVAr and the rate (voltage file)", axis=facts.hours
        )
        return where(_sells_capacity(facts), 0, unknown)
    hourly = (_annual(facts) / 12 / _hours_in_month(facts)).otherwise(0)
    return where(_sells_capacity(facts) | ~_qualified(facts), 0, hourly).named("voltage pay", "$/h")


def _untested(facts: Facts) -> bool:
    """Whether it is billed a forfeit, and the book has none of the month's tests."""
    tests = facts.own("service_tests")
    times = tests["time"][tests["test"] != "black_start"]
    has_tests = ((times >= facts.month.start) & (times < facts.month.end)).any()
    return not has_tests and facts.is_billed("voltage_forfeit")


def _if_tested(facts: Facts, paid: Term) -> Term:
    """ASM 3.5.1: payments are forfeited without the year's test. It does not say which."""
    if _untested(facts):
        return paid.assuming("it is billed a forfeit, so it may have been disqualified", _NO_TESTS)
    row, days = _row_for(facts, facts.month.start), facts.month.days()
    held = [(day, failed) for day, failed in record_of(facts).annual if day <= days[-1]]
    if row < 0 or not held or held[-1][1] is False:
        return paid
    day, failed = held[-1]
    if clock(facts.own("voltage")["month"][row]).date() > day:
        return paid
    outcome = "failed" if failed else "has no result"
    why = f"its capability test of {day} {outcome}, so NYISO may cut or withhold this (ASM 3.5.1)"
    return paid.assuming(why, "the MVAr that it has demonstrated since (voltage file)")


@charge(
    "Voltage support", "ASM 3.3", Standing.TARIFF, Grain.MONTH, "Services", _TYPES, needs_data=False
)
def voltage_support(facts: Facts) -> Term:
    """A twelfth of the rate times the tested MVAr; by hours run if it sells no capacity.

    Days of disqualification are not paid. It applies once the voltage table has the unit's MVAr.
    After a failed annual test it is only an estimate (ASM 3.5.1).
    """
    _require_set_up(facts)
    if facts.resource.type == "condenser" and not len(events(facts, "condensing")):
        raise AsBilled("supply the hours that it condensed (events file, condensing)")
    condensed = any_in(during(facts, "condensing"), facts.hours)
    ran = where(facts.is_a("condenser"), condensed, produced(facts))
    every_hour = given(Label("one hour", "h"), facts.hours, np.ones(len(facts.hours)))
    counted = where(_qualified(facts) & (_sells_capacity(facts) | ran), every_hour, 0)
    hours = total(counted, facts.months).named("hours paid", "h")
    return _if_tested(facts, _annual(facts) / 12 * hours / _hours_in_month(facts))


@shared
def opportunity_rate(facts: Facts) -> Term:
    """The margin lost while output is cut for voltage support, in $/h."""
    cut = during(facts, "voltage_redispatch")
    if cut is FALSE:
        return ZERO
    original = event_mw(facts, "voltage_redispatch", "original base point")
    directed = least(base_point(facts), original)
    saved = guaranteed_rt_bid(facts).area("cost saved", directed, original)
    lost = where(cut & _qualified(facts), rt_lbmp(facts) * (original - directed) - saved, 0)
    lost = lost.named("margin given up", "$/h")
    return where(total(lost * hours_long(facts), facts.hours) > 0, lost, 0).named(
        "opportunity cost", "$/h"
    )


def paid_once(facts: Facts, hourly: Term) -> Term:
    """A cut below the Day-Ahead schedule is a loss that margin assurance covers too."""
    if (rate := opportunity_rate(facts)) is ZERO:
        return hourly
    both = any_in((rate > 0) & (base_point(facts) < das(facts)), facts.hours).holds(facts.hours)
    why = "lost opportunity and margin assurance cover the same cut, which NYISO may pay only once"
    supply = "NYISO's margin assurance detail"
    return hourly.assuming(why, supply, both & (hourly.values > 0))


@charge(
    "Voltage lost opportunity", "ASM 3.3.4", Standing.TARIFF, Grain.HOUR, "Services", GENERATORS
)
def voltage_opportunity(facts: Facts) -> Term:
    """The revenue given up, less the bid cost saved, when NYISO cuts output for reactive power."""
    if opportunity_rate(facts) is not ZERO:
        return paid_once(facts, total(opportunity_rate(facts) * hours_long(facts), facts.hours))
    if not len(facts.own("voltage")):
        raise AsBilled("supply the voltage_redispatch events (events file)")
    return unless(1, "its output was not cut (events file, voltage_redispatch)", ZERO)


def _last_payments(facts: Facts, months: int) -> float:
    """The latest positive monthly payments before this month."""
    found: list[float] = []
    for back in range(1, _LOOK_BACK_MONTHS + 1):
        earlier = facts.over(Span.of_month(add_months(facts.month.first_day, -back)))
        if len(found) == months or _lacking(earlier):
            break
        paid = float(voltage_support(earlier).on(earlier.months)[1])
        found += [] if paid <= 0 else [round(paid, 2)]
    return sum(found) if len(found) == months else np.nan


@charge(
    "Voltage forfeit", "ASM 3.4", Standing.TARIFF, Grain.MONTH, "Services", _TYPES, needs_data=False
)
def voltage_forfeit(facts: Facts) -> Term:
    """A month's payment for each day of failure, and three for a second contingency failure.

    Steady-state failures add replacement costs. A Supplier that sells no capacity forfeits its
    latest payments.
    """
    _require_set_up(facts)
    record, own, days = record_of(facts), facts.months.inside(facts.month), facts.month.days()
    forfeits = [forfeit for forfeit in record.forfeits if forfeit.day in days]
    unknown = np.nan if set(record.undecided) & set(days) or _untested(facts) else 0.0
    about = (
        "One for each day of steady-state failure or first contingency failure; three for a second"
    )
    lost = sum(forfeit.months for forfeit in forfeits) + unknown
    months = given(
        Label("payments forfeited", "", about, _NO_TESTS), facts.months, np.where(own, lost, 0)
    )
    if any(forfeit.is_far_apart for forfeit in forfeits):
        why = (
            "a contingency failure counts as its second however long ago the first was (ASM 3.4.2)"
        )
        months = months.assuming(why, "NYISO's notice of the forfeit")
    worst = record_of(facts, at_worst=True).forfeits
    if [forfeit for forfeit in worst if forfeit.day in days] != forfeits:
        months = months.assuming("an earlier test with no result is taken as passed", _NO_TESTS)
    past = 0.0
    if not _sells_capacity(facts).holds(facts.months)[own].any():
        past = sum(_last_payments(facts, forfeit.months) for forfeit in forfeits) + unknown
    label = Label("latest payments", "$", lack="earlier months' voltage support and meter data")
    latest = worked(label, facts.months, np.where(own, past, 0), months)
    cost = np.where(own, sum(forfeit.replacement_cost or 0 for forfeit in forfeits), 0)
    replacement = given(Label("replacement cost", "$"), facts.months, cost)
    if any(forfeit.replacement_cost is None for forfeit in forfeits):
        supply = "the replacement cost, or 0 (service_tests file, column replacement_cost)"
        replacement = replacement.assuming(
            "no replacement cost is given, so none is counted", supply
        )
    return -(where(_sells_capacity(facts), months * _annual(facts) / 12, latest) + replacement)
