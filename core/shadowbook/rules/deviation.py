"""Charges for straying from the base point (MST 15.3A), and the manual's charges in reserve."""

import numpy as np

from shadowbook.model.arrays import Flags, Floats, Ints
from shadowbook.model.market_time import HOUR_SECONDS, Grain
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import PRODUCERS
from shadowbook.model.timeline import Axis
from shadowbook.rules.agc import performance
from shadowbook.rules.agc.signal import SCAN_SECONDS
from shadowbook.rules.catalogue import charge
from shadowbook.rules.facts import YES_NO, Facts, shared
from shadowbook.rules.inputs import telemetry
from shadowbook.rules.inputs.bids import lol, rt_bid, uol
from shadowbook.rules.inputs.classes import must_take
from shadowbook.rules.inputs.events import authorised, during
from shadowbook.rules.inputs.output import actual, delivered
from shadowbook.rules.inputs.prices import da_price, hours_long, rt_price
from shadowbook.rules.inputs.readings import NYISO_READINGS, stray
from shadowbook.rules.inputs.schedules import base_point, rebuilt, regulating, rt_mw
from shadowbook.terms.term import ZERO, Label, Provision, Term, greatest, unless, where, worked

_GROUP = "Deviation charges"
_REMEMBERED_SECONDS = 6 * HOUR_SECONDS
_NO_BOUND, _FORGOTTEN = 1e9, 1e-18
_RECURSION = Provision(
    "The limit follows its target with a lag", "MST 15.3A.1", Standing.RECONSTRUCTED
)


def _lagged(targets: Floats, pull: Floats, lowest: float) -> Floats:
    """limit = max(lowest, min(target, the last limit + pull × (target − the last limit))).

    A step is a line held between two bounds, and so is any run of steps. Runs are therefore joined
    in pairs, doubling each time, until the limit before a run no longer counts.
    """
    slope, offset = 1 - pull, pull * targets
    low, high = np.full(len(targets), max(lowest, -_NO_BOUND)), np.maximum(targets, lowest)
    steps = 1
    while steps < len(targets) and slope.max() > _FORGOTTEN:
        now, before = slice(steps, None), slice(None, -steps)
        low[now], high[now] = [
            np.minimum(np.maximum(slope[now] * bound[before] + offset[now], low[now]), high[now])
            for bound in (low, high)
        ]
        offset[now] += slope[now] * offset[before]
        slope[now] = slope[now] * slope[before]
        steps *= 2
    return np.asarray(np.minimum(np.maximum(offset, low), high))


def lagging_limit(targets: Floats, seconds: Ints, constants: Floats, *, is_floor: bool) -> Floats:
    """A limit that loosens at once and tightens slowly. After an hour's gap it starts afresh."""
    known = ~np.isnan(targets)
    silence = np.diff(np.cumsum(seconds * ~known)[known], prepend=-np.inf)
    pull = np.where(silence > HOUR_SECONDS, 1.0, (seconds / (constants + seconds))[known])
    # A ceiling is a floor upside down.
    sign, lowest = (1, 0.0) if is_floor else (-1, -np.inf)
    limits = np.full(len(targets), np.nan)
    limits[known] = sign * _lagged(sign * targets[known], pull, lowest)
    return limits


def _after_gap(axis: Axis, targets: Floats) -> Flags:
    """The intervals whose limit still remembers one that has no base point."""
    last = np.maximum.accumulate(np.where(np.isnan(targets), axis.ends, 0))
    return ~np.isnan(targets) & (axis.starts - last < _REMEMBERED_SECONDS)


def _limit(facts: Facts, name: str, target: Term, loosest: Term, output: Term) -> Term:
    """`loosest` is the easiest target that an interval with no base point may have had."""
    axis, constant = facts.intervals, facts.setting("deviation_time_constant")
    is_floor, seconds = name == "floor", axis.ends - axis.starts
    limits = lagging_limit(target.values, seconds, constant.on(axis), is_floor=is_floor)
    about = "(time constant × the last limit + seconds × target) / (time constant + seconds), "
    about += "from 0 up to the target" if is_floor else "and at least the target"
    named = target.named(f"{name} target", "MW")
    limit = worked(Label(name, "MW", about), axis, limits, named, constant, minds_gaps=True)
    sign = 1 if is_floor else -1
    on_file = np.where(rebuilt(facts), np.nan, target.values)
    unsure = _after_gap(axis, on_file) & (sign * (limits - output.values) > 0)
    if unsure.any():
        targets = np.where(np.isnan(on_file), loosest.on(axis), on_file)
        eased = lagging_limit(targets, seconds, constant.on(axis), is_floor=is_floor)
        why = "the base points just before are not on file, so the limit starts at its target"
        supply = "the base points of the hours before (dispatch file)"
        unsure &= (sign * (eased - output.values) <= 0) | (
            ~facts.chosen("deviation_basis", "whole").holds(axis) & (np.abs(eased - limits) > 1e-4)
        )
        limit = limit.assuming(why, supply, unsure)
    return limit.citing(_RECURSION)


@shared
def tolerance(facts: Facts) -> Term:
    return facts.setting("deviation_tolerance") * uol(facts)


@shared
def floor(facts: Facts) -> Term:
    return _limit(facts, "floor", base_point(facts) - tolerance(facts), ZERO, delivered(facts))


@shared
def ceiling(facts: Facts) -> Term:
    allowed = facts.setting("deviation_tolerance") * abs(lol(facts))
    target = greatest(-base_point(facts), 0) + allowed
    return _limit(facts, "ceiling", target, abs(lol(facts)) + allowed, -actual(facts))


def _charged(facts: Facts, applies: Term, whole: Term, beyond_limit: Term) -> Term:
    difference = where(facts.chosen("deviation_basis", "whole"), whole, beyond_limit)
    mw = where(applies & ~regulating(facts), difference, 0).named("difference", "MW")
    price = greatest(da_price(facts, "regulation"), rt_price(facts, "regulation"))
    return -mw * price * hours_long(facts)


@shared
def _exempt(facts: Facts) -> Term:
    output, limit = actual(facts), uol(facts)
    limited = facts.is_exempt_as("energy_limited") | (
        facts.is_exempt_as("capacity_limited") & facts.chosen("capacity_limited_resources", "yes")
    )
    unsteered = facts.is_a("run_of_river", "landfill_gas") | must_take(facts)
    exempt = (
        authorised(facts)
        | facts.is_exempt_as("load_modifier")
        | (facts.is_marked("fixed_block") & (output >= facts.setting("fixed_block_share") * limit))
        | (limited & (output >= limit))
        | (unsteered & ~rt_bid(facts).flexible)
    )
    return exempt if exempt.op == "constant" else exempt.named("‹exempt›", YES_NO)


_DISPATCHED = [name for name in PRODUCERS if name not in ("wind", "solar")]


@charge(
    "Under-generation",
    "MST 15.3A.1, 15.3A.2",
    Standing.INTERPRETED,
    Grain.HOUR,
    _GROUP,
    _DISPATCHED,
)
def undergeneration(facts: Facts) -> Term:
    """A charge for staying below the base point by more than the tolerance."""
    asked, output, limit = base_point(facts), delivered(facts), floor(facts)
    applies = (asked > 0) & (output < limit) & ~_exempt(facts)
    amount = _charged(facts, applies, asked - output, limit - output)
    reinstated = facts.chosen("performance_charges", "on")
    return unless(reinstated, "the reinstated performance charge replaces it", amount, "ASM 4.11.2")


@charge(
    "Over-generation", "MST 15.3A.1.1", Standing.INTERPRETED, Grain.HOUR, _GROUP, ("wind", "solar")
)
def overgeneration(facts: Facts) -> Term:
    """A charge on wind and solar for exceeding an output limit by more than the tolerance."""
    excess = actual(facts) - base_point(facts)
    applies = during(facts, "output_limit") & (excess > tolerance(facts))
    return _charged(facts, applies, excess, excess - tolerance(facts))


@charge(
    "Over-withdrawal",
    "MST 15.3A.1.2",
    Standing.INTERPRETED,
    Grain.HOUR,
    _GROUP,
    ("storage", "der_aggregation"),
)
def overwithdrawal(facts: Facts) -> Term:
    """A charge on storage for withdrawing more than its base point by more than the tolerance."""
    asked, output, limit = base_point(facts), actual(facts), ceiling(facts)
    return _charged(facts, (asked < 0) & (-output > limit), asked - output, -output - limit)


def _control_error(facts: Facts) -> Term:
    axis = facts.intervals
    rate = rt_bid(facts)["regulation_rate"].otherwise(rt_mw(facts, "regulation") / 5)
    means = np.full(len(axis), np.nan)
    if len(facts.own("telemetry")):
        scans = np.arange(facts.reach.start, facts.reach.end, SCAN_SECONDS) + SCAN_SECONDS
        interval = axis.holding(scans - 1)
        sent, output = (telemetry.signal(facts, c).at(scans) for c in ("agc_mw", "actual_mw"))
        errors = performance.control_errors(sent, output, rate.on(axis)[interval])
        seen = np.bincount(interval, ~np.isnan(errors), minlength=len(axis))
        means = np.bincount(interval, np.nan_to_num(errors), len(axis)) / np.where(
            seen, seen, np.nan
        )
        means[axis.ends - axis.starts < SCAN_SECONDS] = 0
    about = "How far the output lay outside the modified signal's 30-second envelope, on average"
    label = Label("control error", "MW", about, "the signal and the output (telemetry file)")
    error = telemetry.from_telemetry(facts, "actual_mw", label, means)
    why = "the control error is worked out from its own readings"
    return error.assuming(why, NYISO_READINGS) if stray(facts) else error


@charge(
    "Reinstated performance charge",
    "ASM 4.9, 4.11.2",
    Standing.INTERPRETED,
    Grain.HOUR,
    _GROUP,
    _DISPATCHED,
)
def performance_charge(facts: Facts) -> Term:
    """A charge on control error, and on any deviation of a unit that is not regulating.

    The manual holds it in reserve, so it is off unless the setting performance_charges is on.
    """
    off, why = facts.chosen("performance_charges", "off"), "the setting performance_charges is off"
    if off.op == "constant" and off.holds():
        return unless(off, why, ZERO)
    index = facts.setting("control_area_index")
    allowed = (uol(facts) * facts.setting("performance_tolerance") * index * index).named(
        "tolerance", "MW"
    )
    strayed = abs(delivered(facts) - base_point(facts))
    beyond = where(facts.chosen("deviation_basis", "whole"), strayed, strayed - allowed)
    deviation = where((strayed > allowed) & ~_exempt(facts), beyond, 0)
    mw = where(regulating(facts), _control_error(facts), deviation).named("MW charged", "MW")
    return unless(off, why, -mw * rt_price(facts, "regulation") * hours_long(facts))
