"""The Day-Ahead, real-time and supplemental event guarantees of a generator."""

from collections.abc import Callable

import numpy as np

from shadowbook.model.arrays import Flags
from shadowbook.model.market_time import Grain
from shadowbook.model.parameters import Standing
from shadowbook.rules.catalogue import charge
from shadowbook.rules.energy import following
from shadowbook.rules.facts import YES_NO, Facts, shared
from shadowbook.rules.guarantees.common import (
    GROUP,
    GUARANTEED,
    da_net_revenue,
    make_whole,
    naming_hours,
    total_net_revenue,
    unguaranteed_reduction,
    unless_next_bid_differs,
)
from shadowbook.rules.guarantees.scheduled_starts import carried_over, da_startup_cost
from shadowbook.rules.guarantees.starts import rt_startup_cost
from shadowbook.rules.inputs.bids import dispatch_bid, guaranteed_da_bid, guaranteed_rt_bid
from shadowbook.rules.inputs.events import AUTHORISED, NO_ZONE, during
from shadowbook.rules.inputs.output import (
    actual,
    agc,
    compensable,
    delivered,
    economic_point,
    reduction,
)
from shadowbook.rules.inputs.prices import da_lbmp, hours_long, rt_lbmp
from shadowbook.rules.inputs.schedules import base_point, bilateral_change, da_bilateral, das
from shadowbook.rules.regulation import adjustment
from shadowbook.rules.unknowns import either_way
from shadowbook.terms.term import (
    FALSE,
    ZERO,
    Bounds,
    Label,
    Term,
    any_in,
    clamp,
    greatest,
    least,
    total,
    unless,
    where,
    worked,
)

_INTERVALS_AFTER_EVENT = 3


@shared
def da_min_gen(facts: Facts) -> Term:
    energy = das(facts)
    level = where(energy > 0, least(energy, guaranteed_da_bid(facts)["min_gen_mw"]), 0)
    return level.named("MG", "MW", "The part of the schedule that is minimum generation")


def _da_net_cost(facts: Facts, energy: Term, minimum: Term, of: str = "") -> Term:
    bid, sold = guaranteed_da_bid(facts), da_bilateral(facts)
    start = minimum if sold is ZERO else greatest(sold, minimum)
    unsold = minimum if sold is ZERO else greatest(minimum - sold, 0)
    cost = bid.area(f"DA {of}energy cost", start, energy) + bid.min_gen_price * unsold
    cost = (cost + da_startup_cost(facts)).named(f"DA {of}bid cost", "$")
    revenue = da_lbmp(facts) * (energy - sold) + da_net_revenue(facts)
    net = cost - revenue.named(f"DA {of}revenue", "$")
    return net if sold is ZERO else where((sold > 0) & (sold >= energy), 0, net)


def _without_reduction(facts: Facts, net: Term) -> Term:
    """A loss on a reduction below the threshold is not made whole. Its profit still counts."""
    unguaranteed = unguaranteed_reduction(facts)
    unmet = clamp(das(facts) - greatest(actual(facts), 0), 0, reduction(facts))
    reduced = total(where(unguaranteed, unmet, 0) * hours_long(facts), facts.hours)
    injected = (das(facts) - reduced).named("DAS less the reduction", "MW")
    own = _da_net_cost(facts, injected, least(da_min_gen(facts), injected), "injection ")
    return where(reduced > 0, least(net, where(injected > 0, own, 0)), net)


@charge("Day-Ahead guarantee", "Att. C 2.2", Standing.INTERPRETED, Grain.DAY, GROUP, GUARANTEED)
def da_bpcg(facts: Facts) -> Term:
    """What the day's Day-Ahead bid cost exceeds its Day-Ahead revenue by.

    A day that only finishes a minimum run from the day before has none (Att. C 2.1).
    """
    net = _da_net_cost(facts, das(facts), da_min_gen(facts))
    if unguaranteed_reduction(facts) is not FALSE:
        net = _without_reduction(facts, net)
    paid = make_whole(net.named("DA net cost", "$"), facts.days)
    why = "not eligible: it only finished a minimum run from the day before"
    paid = unless(carried_over(facts), why, paid, "Att. C 2.1")
    self_committed = das(facts).differs(0) & guaranteed_da_bid(facts).self_committed
    hours = naming_hours(facts, "not eligible: self-committed", self_committed)
    return unless(any_in(self_committed, facts.days), hours, paid, "Att. C 2.1")


@shared
def rt_schedule(facts: Facts) -> Term:
    """DAS, raised by any real-time increase in bilateral MW."""
    change = bilateral_change(facts)
    return (
        das(facts)
        if change is ZERO
        else (das(facts) + greatest(change, 0)).named("DAS raised", "MW")
    )


@shared
def guaranteed_energy(facts: Facts) -> Term:
    """EI."""
    paid, signal, point = compensable(facts, delivered(facts)), agc(facts), economic_point(facts)
    energy = where(
        point > paid, least(greatest(paid, signal), point), greatest(least(paid, signal), point)
    )
    return _injected_only(facts, energy).named("EI", "MW", "The energy that is guaranteed")


def _injected_only(facts: Facts, energy: Term) -> Term:
    """Below the threshold, a DER aggregation keeps the guarantee on its injections."""
    return where(unguaranteed_reduction(facts), least(energy, actual(facts)), energy)


@shared
def _did_not_answer(facts: Facts) -> Term:
    return (delivered(facts) <= 0) & (base_point(facts) > 0)


@shared
def _net_cost(facts: Facts, energy: Term) -> Term:
    """Each interval's bid cost less its revenue, beyond the Day-Ahead schedule."""
    bid, schedule = dispatch_bid(facts), rt_schedule(facts)
    level = bid["min_gen_mw"]
    paid = _injected_only(facts, compensable(facts, delivered(facts)))
    minimum = clamp(paid, 0, level).named("MGrt", "MW")
    start = where(level > 0, greatest(schedule, minimum), schedule).named("from", "MW")
    end = where(level > 0, greatest(energy, minimum), energy).named("to", "MW")
    raised = any_in(during(facts, "min_level_raised"), facts.hours)
    area = where(raised, 0, bid.area("RT energy cost", start, end))
    cost = (area + bid.min_gen_price * (minimum - da_min_gen(facts))) * hours_long(facts)
    cost = unless_next_bid_differs(facts, cost, (energy > schedule).holds(facts.intervals))
    services = total_net_revenue(facts) - da_net_revenue(facts)
    revenue = (rt_lbmp(facts) * (energy - schedule) + services) * hours_long(facts) + adjustment(
        facts
    )
    return (cost.named("RT bid cost", "$") - revenue.named("RT revenue", "$")).named(
        "RT net cost", "$"
    )


@shared
def _after(facts: Facts, *names: str) -> Term:
    """The intervals of these pickups, and the next three within the day."""
    event = during(facts, *names)
    if event is FALSE:
        return FALSE
    day = facts.intervals.within(facts.days)

    def covering(inside: Flags) -> Flags:
        same_day = np.maximum.accumulate(np.where(inside, day, -1)) == day
        return np.asarray(inside | (following(inside, _INTERVALS_AFTER_EVENT) & same_day))

    def limits(read: Callable[[Term], Bounds]) -> Bounds:
        low, high = read(event)
        return covering(low == 1).astype(np.float64), covering(high != 0).astype(np.float64)

    covered = np.where(covering(event.holds()), 1, np.where(covering(event.values != 0), np.nan, 0))
    name = "‹supplemental event›" if len(names) > 1 else "‹maximum generation event›"
    about = "The intervals of the pickup, and the next three within the day"
    label = Label(name, YES_NO, about, NO_ZONE)
    after = worked(label, facts.intervals, covered, event, minds_gaps=True)
    return after.limited(limits) if event.ranged else after


def _supplemental(facts: Facts) -> Term:
    return _after(facts, "large_pickup", "max_gen_pickup")


@shared
def _for_reliability(facts: Facts) -> Term:
    return any_in(during(facts, "sre", "out_of_merit"), facts.hours)


@shared
def _barring_hours(facts: Facts) -> Term:
    """Att. C 4.1(a): the self-committed hours that cost the unit its guarantee for the day."""
    bid = guaranteed_rt_bid(facts)
    fixed = bid.mode("self-committed fixed", "self_fixed")
    level = greatest(bid["min_gen_mw"], bid["self_commit_mw"])
    barring = fixed | (bid.self_committed & (level > greatest(das(facts), 0)))
    # An idle hour with no bid on file had none. In any other, the mode is not known.
    unsure = np.isnan(barring.values) & any_in(base_point(facts) > 0, facts.hours).holds()
    why = "it ran in an hour with no bid on file, which is taken not to be self-committed"
    barring = barring.named("‹bid to run itself›", YES_NO).blank_as(0)
    barring = either_way(barring, unsure, why, "the hour's bid (bids file)")
    barring &= ~any_in(during(facts, *AUTHORISED), facts.hours) & ~_for_reliability(facts)
    return barring.named("‹self-committed hour›", YES_NO)


@shared
def _barred(facts: Facts) -> Term:
    barred = any_in(_barring_hours(facts), facts.days) & ~_for_reliability(facts)
    return barred.named("‹barred by bid mode›", YES_NO)


def _unless_barred(facts: Facts, amount: Term, excused: Term) -> Term:
    why = naming_hours(facts, "not eligible: self-committed", _barring_hours(facts))
    barred = any_in(_barring_hours(facts), facts.days) & ~any_in(excused, facts.days)
    return unless(barred, why, amount, "Att. C 4.1")


@charge(
    "Real-time guarantee", "Att. C 4.1 to 4.3", Standing.INTERPRETED, Grain.DAY, GROUP, GUARANTEED
)
def rt_bpcg(facts: Facts) -> Term:
    """What the day's bid cost exceeds its revenue by, for energy beyond the Day-Ahead schedule."""
    energy = guaranteed_energy(facts)
    # EI is never above both of these, so an idle interval needs no bid and no price.
    idle = greatest(compensable(facts, delivered(facts)), agc(facts)) <= rt_schedule(facts)
    left_out = (
        idle
        | (energy <= rt_schedule(facts))
        | _did_not_answer(facts)
        | during(facts, *AUTHORISED, "ramp_constrained")
        | _supplemental(facts)
    ).named("‹interval not eligible›", YES_NO)
    hourly = total(where(left_out, 0, _net_cost(facts, energy)), facts.hours) + rt_startup_cost(
        facts
    )
    hourly = where(_barred(facts), 0, hourly).named("net cost of the hour", "$")
    return _unless_barred(facts, make_whole(hourly, facts.days), _for_reliability(facts))


@charge(
    "Supplemental event guarantee", "Att. C 5.2", Standing.INTERPRETED, Grain.DAY, GROUP, GUARANTEED
)
def event_bpcg(facts: Facts) -> Term:
    """Each interval's loss on energy that a large or maximum generation pickup called for."""
    event, none = _supplemental(facts), "there was no large or maximum generation pickup"
    if event is FALSE:
        return unless(1, none, ZERO)
    energy, emergency = guaranteed_energy(facts), _after(facts, "max_gen_pickup")
    if emergency is not FALSE:
        output = _injected_only(facts, delivered(facts))
        energy = where(during(facts, "max_gen_pickup"), output, energy).named("event EI", "MW")
    eligible = (
        event
        & (energy > rt_schedule(facts))
        & (emergency | ~_barred(facts))
        & ~during(facts, "ramp_constrained")
        & ~_did_not_answer(facts)
    ).named("‹interval eligible›", YES_NO)
    losses = total(where(eligible, greatest(_net_cost(facts, energy), 0), 0), facts.days)
    paid = unless(losses <= 0, "no interval of the event ran at a loss above the schedule", losses)
    excused = any_in(emergency, facts.hours) | _for_reliability(facts)
    return unless(~any_in(event, facts.days), none, _unless_barred(facts, paid, excused))
