"""The energy curve: its steps and its prices."""

import numpy as np

from shadowbook.model.arrays import Flags, Floats
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import PRODUCERS
from shadowbook.planning.validation.rule import Verdicts, bid_rule, error, mw, usd, warning
from shadowbook.planning.validation.submission import RESERVES, Submission, exceeds


def _first_step(marked: Flags, bid: int) -> int:
    return int(marked[bid].argmax()) + 1


def _highest_before(values: Floats) -> Floats:
    """For each step, the greatest value of any earlier step."""
    before = np.full_like(values, np.nan)
    np.fmax.accumulate(values[:, :-1], axis=1, out=before[:, 1:])
    return before


@bid_rule("Eleven steps", "MST 4.2.1.3.2", Standing.TARIFF, any_market=True)
def step_count(bids: Submission) -> Verdicts:
    """A curve has at most eleven steps."""
    if bids.surplus_steps is not None:
        text = "The curve has more than eleven steps. Merge the steps that are closest in price."
        yield error(bids.surplus_steps, "mw_11", text)


@bid_rule("Whole steps", "MST 4.2.1.3.2", Standing.TARIFF, any_market=True)
def step_pairs(bids: Submission) -> Verdicts:
    """Each step has both its MW and its price. One price alone holds up to the UOL."""
    no_top, no_price = np.isnan(bids.tops), np.isnan(bids.prices)
    unpriced, unsized = no_price & ~no_top, no_top & ~no_price
    unsized[:, 0] &= ~no_price[:, 1:].all(axis=1)
    yield error(
        np.asarray(unpriced.any(axis=1)),
        lambda n: f"price_{_first_step(unpriced, n)}",
        lambda n: f"Step {_first_step(unpriced, n)} has no price. Price it, or clear its MW.",
    )
    yield error(
        np.asarray(unsized.any(axis=1)),
        lambda n: f"mw_{_first_step(unsized, n)}",
        lambda n: f"Step {_first_step(unsized, n)} has no MW. Give its MW, or clear its price.",
    )


@bid_rule("Rising MW", "MST 4.2.1.3.2", Standing.TARIFF, any_market=True)
def rising_mw(bids: Submission) -> Verdicts:
    """Each step ends at more MW than the one before."""
    before = _highest_before(bids.tops)
    flat = bids.tops <= before

    def message(n: int) -> str:
        step = _first_step(flat, n)
        return (
            f"Step {step} ends at {mw(bids.tops[n, step - 1])}, not above the "
            f"{mw(before[n, step - 1])} before it. Give each step's top, in rising order."
        )

    yield error(np.asarray(flat.any(axis=1)), lambda n: f"mw_{_first_step(flat, n)}", message)


@bid_rule("Rising prices", "MST 4.2.1.3.2", Standing.INTERPRETED)
def rising_prices(bids: Submission) -> Verdicts:
    """Each step is dearer than the one before. "Monotonically increasing" is read strictly."""
    before = _highest_before(bids.prices)
    flat = bids.prices <= before

    def message(n: int) -> str:
        step = _first_step(flat, n)
        return (
            f"Step {step} is priced at {usd(bids.prices[n, step - 1])}, not above the "
            f"{usd(before[n, step - 1])} before it. Raise it, or merge the two steps."
        )

    yield error(np.asarray(flat.any(axis=1)), lambda n: f"price_{_first_step(flat, n)}", message)


@bid_rule("The curve covers the range", "MST 4.2.1.3.1; User's Guide 7.4.1", Standing.INTERPRETED)
def curve_range(bids: Submission) -> Verdicts:
    """A bid prices all that it offers. A regulation-only bid needs no curve."""
    limit, top = bids["uol_normal_mw"], np.fmax.reduce(bids.tops, axis=1)
    yield warning(
        exceeds(limit, top),
        "uol_normal_mw",
        lambda n: (
            f"The curve ends at {mw(top[n])}, short of the UOL of {mw(limit[n])}. "
            "Extend its last step, or lower the UOL."
        ),
    )
    sells_energy = bids.untyped | bids.is_a(*PRODUCERS, "import", "demand_reduction")
    bare = ~bids.has_curve & ~(bids["regulation_mw"] > 0) & ~bids.is_a("limited_storage")
    yield warning(
        sells_energy & bare & exceeds(limit, bids.lowest_mw),
        "mw_1",
        "The bid has no energy curve and offers no regulation. Add a step up to the UOL.",
    )


@bid_rule("Price caps", "User's Guide 7.4.1", Standing.RECONSTRUCTED)
def price_cap(bids: Submission) -> Verdicts:
    """Energy prices lie within ±$1,000, or up to $2,000 where NYISO has verified the cost.

    The guide gives the caps. The floor is from general knowledge.
    """
    high, low = bids.highest_price, bids.lowest_price
    cap, floor = bids.setting("bid_price_cap"), bids.setting("bid_price_floor")
    hard_cap = np.maximum(bids.setting("verified_bid_price_cap"), cap)

    def dearest(n: int) -> str:
        return f"price_{int(np.nanargmax(bids.prices[n])) + 1}"

    yield error(
        exceeds(floor, low),
        lambda n: f"price_{int(np.nanargmin(bids.prices[n])) + 1}",
        lambda n: f"{usd(low[n])} is below the floor. Raise it to {usd(floor[n])} or more.",
    )
    yield error(
        exceeds(high, hard_cap),
        dearest,
        lambda n: (
            f"{usd(high[n])} is above the cap. Lower it to {usd(cap[n])}, "
            f"or to {usd(hard_cap[n])} with verified cost."
        ),
    )
    unverified = exceeds(high, cap) & ~exceeds(high, hard_cap) & (bids["verified_cost"] != 1)

    def needs_verifying(n: int) -> str:
        return (
            f"{usd(high[n])} is above {usd(cap[n])}, which NYISO takes only with verified cost. "
            "Lower it, or have the cost verified and put yes under verified_cost."
        )

    # A file with no such column cannot say whether the cost was verified.
    yield error(unverified & bids.asked_for("verified_cost"), dearest, needs_verifying)
    yield warning(unverified & ~bids.asked_for("verified_cost"), dearest, needs_verifying)
    level, limit = bids["min_gen_mw"], np.where(bids["verified_cost"] == 1, hard_cap, cap)
    yield warning(
        (level > 0) & exceeds(bids["min_gen_cost"], limit * level),
        "min_gen_cost",
        lambda n: (
            f"Minimum generation costs {usd(bids['min_gen_cost'][n] / level[n])} a MWh, above "
            f"the cap of {usd(limit[n])}. Check that it is in dollars an hour."
        ),
    )


@bid_rule("No negative costs", "", Standing.RECONSTRUCTED)
def negative_cost(bids: Submission) -> Verdicts:
    """Start-up and availability bids are not below zero."""
    for column in ("startup_cost", *(f"{p}_price" for p in ("regulation", "movement", *RESERVES))):
        yield warning(bids[column] < 0, column, f"{column} is below zero. Enter zero or more.")
