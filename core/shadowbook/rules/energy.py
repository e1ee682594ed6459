"""Day-Ahead energy, and its balancing in real time."""

import numpy as np

from shadowbook.model.arrays import Flags, Floats
from shadowbook.model.market_time import Grain
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import BUYERS, RESOURCE_TYPES
from shadowbook.rules.catalogue import charge
from shadowbook.rules.facts import YES_NO, Facts, shared
from shadowbook.rules.inputs.bids import rt_bid
from shadowbook.rules.inputs.classes import LOAD_MODIFIER, must_take
from shadowbook.rules.inputs.energy_range import UNLIMITED_MW, Reader, energy_bounds
from shadowbook.rules.inputs.events import during, in_pickup
from shadowbook.rules.inputs.output import actual, agc, compensable, compensable_limit
from shadowbook.rules.inputs.prices import da_lbmp, hours_long, rt_lbmp
from shadowbook.rules.inputs.schedules import (
    TRANSACTIONS,
    base_point,
    bilateral_change,
    da_bilateral,
    das,
    regulating,
)
from shadowbook.terms.term import (
    FALSE,
    TRUE,
    Bounds,
    Label,
    Provision,
    Term,
    first_of,
    given,
    least,
    total,
    unless,
    where,
    worked,
)

# A demand-side ancillary resource is not paid for energy, even when its reserve is activated.
_DAY_AHEAD = [t for t in RESOURCE_TYPES if t not in ("condenser", "demand_ancillary")]
_BALANCED = [t for t in _DAY_AHEAD if t != "demand_reduction"]


def _signed(facts: Facts, mwh: Term) -> Term:
    """Buyers give positive MW and pay."""
    return where(facts.is_a(*BUYERS), -mwh, mwh)


def hub_hours_twice(facts: Facts) -> Flags:
    """A hub's MW are a bilateral already, so that giving them as one as well cancels them."""
    sold = da_bilateral(facts).on(facts.hours) != 0
    return np.asarray(sold & (facts.resource.type == "trading_hub"))


def _bilateral_once(facts: Facts) -> Term:
    why = "a hub's MW are also given as bilateral, which takes them off its own"
    supply = "a hub's schedule with no bilateral_mw (schedules file)"
    return da_bilateral(facts).assuming(why, supply, hub_hours_twice(facts))


@shared
def da_mwh(facts: Facts) -> Term:
    mwh = _signed(facts, das(facts) - _bilateral_once(facts))
    elsewhere = facts.is_a("demand_reduction") & ~facts.is_marked("own_lse")
    mwh = unless(
        elsewhere, "a demand reduction's energy is paid to the load's LSE", mwh, "MST 4.2.6"
    )
    return mwh.named("DA energy", "MWh")


def _da_parts(facts: Facts) -> tuple[Term, Term]:
    return da_mwh(facts) * da_lbmp(facts, "losses"), -da_mwh(facts) * da_lbmp(facts, "congestion")


@charge(
    "Day-Ahead energy",
    "MST 4.2.6",
    Standing.TARIFF,
    Grain.HOUR,
    "Energy",
    _DAY_AHEAD,
    quantity=da_mwh,
    parts=_da_parts,
)
def da_energy(facts: Facts) -> Term:
    """Scheduled energy, less what was sold bilaterally, at the Day-Ahead price."""
    bilateral = Provision(
        "Energy sold bilaterally is not paid by NYISO",
        "MST 4.2.6",
        Standing.INTERPRETED,
        when=da_bilateral(facts).on(facts.hours) != 0,
    )
    return (da_mwh(facts) * da_lbmp(facts)).citing(bilateral)


def following(flags: Flags, counts: Floats | int) -> Flags:
    """The periods that come within `counts` periods after a marked one."""
    position = np.arange(len(flags))
    last = np.maximum.accumulate(np.where(flags, position, -(2**40)))
    return np.asarray(~flags & (position - last <= counts))


def _in_grace(facts: Facts) -> Term:
    counts, pickup = facts.setting("pickup_grace_intervals"), in_pickup(facts)
    if not counts.values.any() and not facts.describing:
        return FALSE
    after = following(pickup.holds(facts.intervals), counts.on(facts.intervals))
    label = Label("‹just after a pickup›", YES_NO, "Within the grace intervals that follow it")
    return worked(label, facts.intervals, after, pickup, counts)


@shared
def all_output_counts(facts: Facts) -> Term:
    """MST 4.5.2.1.2: at a negative price, or in these pickups, the base point is no cap."""
    return (rt_lbmp(facts) < 0) | during(facts, "large_pickup", "max_gen_pickup", "owner_pickup")


def _settling(facts: Facts, output: Term) -> Term:
    """The MW that settle, of this output: the first case that fits."""
    signal = agc(facts)
    net_mwh = total(output * hours_long(facts), facts.hours).named("the hour's net MWh", "MWh")
    exempt = must_take(facts) & ~rt_bid(facts).flexible
    directed = (
        facts.is_a("storage", "der_aggregation")
        & during(facts, "out_of_merit")
        & (actual(facts) < 0)
    )
    case = Provision
    return first_of(
        (
            facts.is_a("import", "export", "trading_hub"),
            base_point(facts),
            case(
                "A transaction settles on its real-time schedule", "MST 4.5.2.1.3, 4.5.3.1.1, 4.5.5"
            ),
        ),
        (
            facts.is_a("virtual_supply", "virtual_load"),
            0,
            case("A virtual position is closed out in real time", "MST 4.5.1, 4.5.4"),
        ),
        (facts.is_a("load"), output, case("A load settles on its withdrawals", "MST 4.5.3.1")),
        (
            facts.is_a("scr"),
            where(das(facts) > 0, least(output, das(facts)), 0),
            case(
                "Only capacity scheduled Day-Ahead is balanced",
                "MST 5.12.11.1",
                Standing.INTERPRETED,
            ),
        ),
        (
            facts.is_a("limited_storage"),
            net_mwh,
            case("Limited storage settles on the hour's net energy", "", Standing.RECONSTRUCTED),
        ),
        (exempt, output, case("An exempt unit is paid for all its output", "MST 4.5")),
        (
            regulating(facts),
            least(output, signal),
            case("A regulating unit is paid up to its AGC signal", "ASM 4.7.1"),
        ),
        (directed, output, case("Storage withdrawing out of merit", "MST 4.5.2.1.1")),
        (
            all_output_counts(facts) | _in_grace(facts),
            output,
            case("At a negative price or in a pickup, all output counts", "MST 4.5.2.1.2"),
        ),
        (
            TRUE,
            compensable(facts, output),
            case("Output is paid up to the base point and its allowance", "MST 4.5.2.1.1"),
        ),
    )


@shared
def settled_mw(facts: Facts) -> Term:
    """The tariff's quantity of each interval."""
    return _settling(facts, actual(facts)).named(
        "settled output", "MW", "The MW that settle in real time"
    )


@shared
def rt_mwh(facts: Facts) -> Term:
    imbalance = settled_mw(facts) - das(facts) - bilateral_change(facts)
    mwh = _signed(facts, imbalance) * hours_long(facts)
    mwh = unless(facts.is_marked("oatt_only"), "it pays OATT imbalance instead", mwh, "ASM 5.1")
    mwh = unless(facts.is_exempt_as("load_modifier"), LOAD_MODIFIER, mwh, "MST 4.5")
    return mwh.named("RT energy", "MWh")


def _bounds(facts: Facts, read: Reader, amount: Term) -> Bounds:
    axis, price = facts.intervals, rt_lbmp(facts)
    if facts.resource.type == "limited_storage":
        price = total(price * hours_long(facts), facts.hours)
    cap = given(Label("any output", "MW"), axis, np.full(len(axis), UNLIMITED_MW))
    if facts.resource.type not in TRANSACTIONS:
        cap = least(_settling(facts, cap).otherwise(compensable_limit(facts)), cap)
    return energy_bounds(facts, read, amount, cap, _signed(facts, price).on(axis))


def _rt_parts(facts: Facts) -> tuple[Term, Term]:
    return rt_mwh(facts) * rt_lbmp(facts, "losses"), -rt_mwh(facts) * rt_lbmp(facts, "congestion")


@charge(
    "Real-time energy",
    "MST 4.5",
    Standing.TARIFF,
    Grain.HOUR,
    "Energy",
    _BALANCED,
    quantity=rt_mwh,
    parts=_rt_parts,
)
def rt_energy(facts: Facts) -> Term:
    """The departure from the Day-Ahead schedule, at the real-time price.

    This is also the balancing of a capacity-limited resource (MST 4.5.2.3).
    """
    amount = total(rt_mwh(facts) * rt_lbmp(facts), facts.hours)
    return amount.limited(lambda read: _bounds(facts, read, amount)) if amount.ranged else amount
