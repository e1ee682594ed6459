"""What each type of resource may bid."""

import numpy as np

from shadowbook.model.arrays import Flags, locate, pick
from shadowbook.model.market_time import Grain, Span, floor_to
from shadowbook.model.parameters import Standing
from shadowbook.planning.validation.rule import (
    NEEDS_TYPE,
    Unchecked,
    Verdicts,
    bid_rule,
    error,
    usd,
    warning,
)
from shadowbook.planning.validation.submission import Submission, exceeds

_COMMITMENT_COLUMNS = ("min_gen_mw", "min_gen_cost", "startup_cost")


def _must_be_zero(bids: Submission, these: Flags, who: str) -> Verdicts:
    for column in _COMMITMENT_COLUMNS:
        text = f"{who} may not bid minimum generation or a start-up cost. Set {column} to zero."
        yield error(these & (np.nan_to_num(bids[column]) != 0), column, text)


@bid_rule("A known resource", "", Standing.INTERPRETED)
def known_resource(bids: Submission) -> Verdicts:
    """The bid names a resource in the resources table, if there is one."""
    first = np.zeros(len(bids), dtype=bool)
    sent = np.flatnonzero(bids.submitted)
    first[sent[np.unique(bids.owner[sent], return_index=True)[1]]] = True
    # NYISO's masked IDs are nobody's resources.
    masked = np.array([name.isdigit() for name in bids.names])[bids.owner]
    yield warning(
        first & bids.untyped & ~masked & bool(bids.known),
        "resource",
        "The resources table has no such name, so the rules for its type were not applied. "
        "Correct the spelling, or add the resource.",
    )


@bid_rule("Modes by resource type", "MST 4.2.1.3, 4.2.1.5; DSR 4.2.2, 4.4.2", Standing.INTERPRETED)
def bid_mode(bids: Submission) -> Verdicts:
    """Each type of resource keeps to its own modes and markets."""
    by_iso = bids.in_mode("iso_flexible", "iso_fixed")
    yield error(
        bids.is_a("demand_ancillary") & ~bids.in_mode("iso_flexible"),
        "mode",
        "A demand-side resource offers reserves or regulation only as ISO-committed flexible. "
        "Change the mode to iso_flexible.",
    )
    yield error(
        bids.is_a("demand_reduction") & ~by_iso,
        "mode",
        "A demand reduction cannot commit itself. Change the mode to iso_flexible or iso_fixed.",
    )
    yield error(
        bids.is_a("demand_reduction", "virtual_supply", "virtual_load") & bids.real_time,
        "market",
        "This type of resource bids only Day-Ahead. Remove the real-time bid.",
    )
    yield warning(
        bids.real_time & bids.in_mode("iso_fixed"),
        "mode",
        "ISO-committed fixed needs NYISO's approval in real time. Without it, choose another mode.",
    )
    withdraws = (bids["lower_limit_mw"] < 0) | (bids.tops[:, 0] < 0)
    yield warning(
        bids.is_a("der_aggregation") & bids.day_ahead & withdraws & by_iso,
        "mode",
        "The tariff provides for a DER aggregation's withdrawals only in self-committed bids. "
        "Change the mode, or raise the lower limit to zero.",
    )
    yield Unchecked(bids.untyped, NEEDS_TYPE)


@bid_rule("Wind and solar", "MST 4.2.1.3.2", Standing.TARIFF)
def wind_and_solar(bids: Submission) -> Verdicts:
    """Day-Ahead they are ISO-committed flexible, with no minimum generation or start-up cost."""
    these = bids.is_a("wind", "solar") & bids.day_ahead
    yield error(
        these & ~bids.in_mode("iso_flexible"),
        "mode",
        "Wind and solar must bid ISO-committed flexible. Change the mode to iso_flexible.",
    )
    yield from _must_be_zero(bids, these, "Wind and solar")
    yield Unchecked(bids.untyped & bids.day_ahead, NEEDS_TYPE)


@bid_rule("Demand-side offer floor", "MST 4.2.1.3.2, 4.2.1.9; DSR 4.2.2", Standing.TARIFF)
def demand_floor(bids: Submission) -> Verdicts:
    """A demand-side energy price is no lower than the Monthly Net Benefit Offer Floor."""
    these, low = bids.is_a("demand_reduction", "demand_ancillary"), bids.lowest_price
    yield Unchecked(bids.untyped, NEEDS_TYPE)
    if not these.any():
        return
    months = floor_to(bids.bids.times, Grain.MONTH)
    posted = bids.records.rows("monthly_figures", Span(int(months.min()), bids.span.end))
    monthly = pick(posted["net_benefit_threshold"], locate(posted.times, months))
    fixed = bids.setting("fixed_demand_floor")
    floor = np.where(bids.chosen("demand_floor_basis", "fixed"), fixed, monthly)
    yield error(
        these & exceeds(floor, low),
        "price_1",
        lambda n: f"{usd(low[n])} is below the offer floor. Raise it to {usd(floor[n])} or more.",
    )
    unknown = these & np.isnan(floor)
    yield warning(
        unknown & exceeds(fixed, low),
        "price_1",
        lambda n: (
            f"{usd(low[n])} is below {usd(fixed[n])}, the floor in the 2007 text, and this "
            "month's floor is not on file. Import it as net_benefit_threshold, or raise the price."
        ),
    )
    yield Unchecked(unknown, "the month's floor (net_benefit_threshold in monthly figures)")


@bid_rule("Demand-side commitment costs", "DSR 4.2.2", Standing.TARIFF)
def demand_commitment(bids: Submission) -> Verdicts:
    """A demand-side offer of regulation or spinning reserve has no commitment costs."""
    synchronized = bids.given("spin_price") | (bids["regulation_mw"] > 0)
    these = bids.is_a("demand_ancillary") & bids.day_ahead & synchronized
    yield from _must_be_zero(bids, these, "A demand-side offer of a synchronized service")
