"""Runs the rules for one resource, and rounds each line once."""

from collections.abc import Iterable

import numpy as np

from shadowbook.model.arrays import Array, Flags, Floats
from shadowbook.model.market_time import Grain
from shadowbook.model.money import rounded
from shadowbook.model.words import count
from shadowbook.rules.catalogue import AsBilled, Charge, all_charges
from shadowbook.rules.demand import scr_tested
from shadowbook.rules.energy import hub_hours_twice
from shadowbook.rules.facts import Facts, shared
from shadowbook.rules.inputs.events import during
from shadowbook.rules.inputs.output import metered
from shadowbook.rules.inputs.prices import da_lbmp, da_price, hours_long, rt_lbmp, rt_price
from shadowbook.rules.inputs.schedules import dispatch_rows
from shadowbook.settlement.settled import FIELDS, NO_REMARK, Remark, Settled
from shadowbook.settlement.sureness import Sureness, sureness
from shadowbook.terms.formulas import bare
from shadowbook.terms.ranges import Ranges
from shadowbook.terms.term import Term, any_in, total
from shadowbook.terms.tracing import carry

_ASKING_EVENTS = {"scr": "scr_call", "import": "failed_checkout", "export": "failed_checkout"}


@shared
def amount_of(facts: Facts, name: str) -> Term:
    """The charge on its own axis, unrounded. Raises AsBilled."""
    charge = all_charges()[name]
    axis, amount = facts.timeline.axis(charge.grain), charge.amount(facts)
    return amount if amount.axis is axis else Term("cite", [amount], axis, amount.on(axis))


@shared
def _reported_hours(facts: Facts) -> Flags:
    """The hours with any row of the resource's own, or in which something was asked of it."""
    asked = _ASKING_EVENTS.get(facts.resource.type)
    if asked is None:
        return facts.hours_with_data
    hours = facts.hours_with_data | any_in(during(facts, asked), facts.hours).holds(facts.hours)
    return hours | scr_tested(facts).holds(facts.hours) if facts.resource.type == "scr" else hours


@shared
def _active_hours(facts: Facts) -> Flags:
    return facts.whole_days(_reported_hours(facts))


@shared
def _blind_hours(facts: Facts) -> Flags:
    """Hours of an active day with neither data nor prices: the rest of an unfinished day."""
    priced = carry(~np.isnan(rt_lbmp(facts).values), facts.intervals, facts.hours)
    return _active_hours(facts) & ~_reported_hours(facts) & ~priced


@shared
def _in_service(facts: Facts) -> Flags:
    return np.asarray(facts.days_in_service & facts.days.inside(facts.span))


def periods_with_lines(facts: Facts, charge: Charge) -> Flags:
    """A day for which the resource has no data at all has no lines, rather than lines of zero."""
    axis = facts.timeline.axis(charge.grain)
    if not charge.needs_data:
        # Capacity that was sold is owed whether or not the resource is in service.
        serving = carry(_in_service(facts), facts.days, axis) | (charge.group == "Capacity")
        return axis.inside(facts.span) & serving
    hours = _active_hours(facts) & ~_blind_hours(facts) & facts.hours.inside(facts.span)
    return axis.inside(facts.span) & carry(hours, facts.hours, axis)


@shared
def ranges_of(facts: Facts) -> Ranges:
    return Ranges()


def sureness_of(facts: Facts, amount: Term, lines: Flags) -> Sureness:
    return sureness(amount, lines, ranges_of(facts))


def _coverage(facts: Facts) -> dict[str, list[float]]:
    day = facts.hours.within(facts.days)

    def of_hours(shares: Array) -> list[float]:
        daily = np.bincount(day, shares) / np.bincount(day)
        return np.round(daily[facts.days.inside(facts.span)], 4).tolist()  # type: ignore[no-any-return]

    def of_intervals(flags: Flags) -> list[float]:
        return of_hours(
            np.bincount(facts.intervals.within(facts.hours), flags * hours_long(facts).values)
        )

    meter = metered(facts, "injection_mwh").known | metered(facts, "withdrawal_mwh").known
    return {
        "any": of_hours(_reported_hours(facts)),
        "da_lbmp": of_hours(da_lbmp(facts).known.holds()),
        "rt_lbmp": of_intervals(rt_lbmp(facts).known.holds()),
        "da_ancillary": of_hours(da_price(facts, "regulation").known.holds()),
        "rt_ancillary": of_intervals(rt_price(facts, "regulation").known.holds()),
        "bids": of_hours(facts.has_rows("bids")),
        "schedules": of_hours(facts.has_rows("schedules")),
        "dispatch": of_intervals(dispatch_rows(facts) >= 0),
        "meter": of_hours(meter.holds()),
        "telemetry": of_hours(facts.has_rows("telemetry")),
    }


def _lines(facts: Facts, charge: Charge, amount: Term, notes: dict[Remark, int] | None) -> Floats:
    """The charge's rows of FIELDS. Without `notes` to add to, only their amounts."""
    axis, periods = facts.timeline.axis(charge.grain), periods_with_lines(facts, charge)
    block = np.full((int(periods.sum()), len(FIELDS)), np.nan)
    block[:, 1], block[:, 2], block[:, 3] = axis.starts[periods], rounded(amount.values[periods]), 0
    if notes is not None:
        sure = sureness_of(facts, amount, periods)
        numbers = [notes.setdefault(remark, len(notes)) for remark in sure.remarks]
        block[:, 3], block[:, 7], block[:, 8] = np.array(numbers)[sure.which], sure.low, sure.high
        if charge.quantity:
            block[:, 4] = total(charge.quantity(facts), axis).on(axis)[periods]
        for n, part in enumerate(charge.parts(facts) if charge.parts else ()):
            block[:, 5 + n] = rounded(total(part, axis).on(axis))[periods]
    kept: Flags = (block[:, 2] != 0) | (block[:, 3] != 0) | (np.abs(block[:, 4]) > 1e-9)
    return block[kept]


def _warnings(facts: Facts) -> list[str]:
    name, inside, found = facts.resource.name, facts.hours.inside(facts.span), []
    if twice := int((hub_hours_twice(facts) & inside).sum()):
        found.append(
            f"{name} is a trading hub whose MW are also given as bilateral in "
            f"{count(twice, 'hour')}, which takes them off. Leave its bilateral_mw blank."
        )
    reported = carry(facts.hours_with_data & inside, facts.hours, facts.days)
    if days := int((reported & ~_in_service(facts)).sum()):
        found.append(f"{name} has data on {count(days, 'day')} before it starts or once retired.")
    return found


@shared
def _has_data(facts: Facts) -> bool:
    return bool((_reported_hours(facts) & facts.hours.inside(facts.span)).any())


def _settling(facts: Facts, charge: Charge) -> list[Facts]:
    """The facts that the charge's lines come from: a month's are of the month as it begins."""
    parts = [facts] if charge.grain == Grain.MONTH else facts.unchanged_parts()
    parts = [part for part in parts if part.resource.type in charge.types]
    return [part for part in parts if not charge.needs_data or _has_data(part)]


def settle(facts: Facts, names: Iterable[str] | None = None, *, whole: bool = False) -> Settled:
    """Every line of the period. With `names`, only those charges.

    Those have their amounts alone, which is quicker, unless they are asked for `whole`.
    """
    charges = all_charges()
    result = Settled(facts.resource.name, np.zeros((0, len(FIELDS))), [], [], {}, {}, [])
    blocks, notes = [result.lines], {NO_REMARK: 0}
    for charge in map(charges.__getitem__, charges if names is None else names):
        for part in _settling(facts, charge):
            try:
                amount = amount_of(part, charge.name)
            except AsBilled as reason:
                result.as_billed[charge.name] = str(reason)
                continue
            if bare(amount).op != "constant":
                result.charges += [charge.name] * (charge.name not in result.charges)
                blocks.append(
                    _lines(part, charge, amount, notes if whole or names is None else None)
                )
                blocks[-1][:, 0] = len(result.charges) - 1
    result.lines, result.remarks = np.concatenate(blocks), list(notes)
    for part in facts.unchanged_parts():
        facts.charges_asked |= part.charges_asked
        facts.settings_read |= part.settings_read
        facts.events_read |= part.events_read
        if names is None:
            for kind, shares in _coverage(part).items():
                result.coverage.setdefault(kind, []).extend(shares)
            blind = _blind_hours(part) & part.hours.inside(part.span)
            result.blind_hours += part.hours.starts[blind].tolist()
            result.warnings += _warnings(part)
    result.telling = sorted(facts.charges_asked)
    return result
