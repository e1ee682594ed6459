"""Operating limits, minimum generation and response rates."""

import numpy as np

from shadowbook.model.arrays import pick
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import RESOURCE_TYPES
from shadowbook.model.words import figure
from shadowbook.planning.validation.rule import (
    Unchecked,
    Verdicts,
    bid_rule,
    error,
    mw,
    warning,
)
from shadowbook.planning.validation.submission import Submission, exceeds

_MAY_WITHDRAW = ("generator", "storage", "limited_storage", "der_aggregation")


@bid_rule("Operating limits", "MST 4.2.1.3.3", Standing.INTERPRETED)
def operating_limits(bids: Submission) -> Verdicts:
    """The lower limit is not above the upper, and the upper is within the resource's size."""
    upper, lower, size = bids["uol_normal_mw"], bids["lower_limit_mw"], bids.fact("uol_mw")
    yield error(
        exceeds(lower, upper),
        "lower_limit_mw",
        lambda n: (
            f"The lower limit of {mw(lower[n])} is above the UOL of {mw(upper[n])}. Lower it."
        ),
    )
    withdraws = (lower < 0) | (bids["min_gen_mw"] < 0)
    cannot = bids.is_a(*(kind for kind in RESOURCE_TYPES if kind not in _MAY_WITHDRAW))
    yield error(
        (upper < 0) & (cannot | ~withdraws),
        "uol_normal_mw",
        "The UOL is below zero, and this is no bid to withdraw. Enter zero or more.",
    )
    yield warning(
        exceeds(upper, size),
        "uol_normal_mw",
        lambda n: (
            f"The UOL of {mw(upper[n])} is above the {mw(size[n])} in the resources table. "
            "Correct whichever is wrong."
        ),
    )


@bid_rule("Minimum generation", "MST 4.2.1.3.2", Standing.INTERPRETED)
def minimum_generation(bids: Submission) -> Verdicts:
    """It is within the UOL. An ISO-committed generator states its start-up bid."""
    level, upper = bids["min_gen_mw"], bids["uol_normal_mw"]
    yield error(
        exceeds(level, upper),
        "min_gen_mw",
        lambda n: (
            f"Minimum generation of {mw(level[n])} is above the UOL of {mw(upper[n])}. "
            "Lower it, or raise the UOL."
        ),
    )
    committed = (
        bids.is_a("generator")
        & bids.has_curve
        & bids.day_ahead
        & bids.in_mode("iso_flexible", "iso_fixed")
    )
    yield warning(
        committed & bids.asked_for("startup_cost") & ~bids.given("startup_cost"),
        "startup_cost",
        "With no start-up cost, NYISO takes the curve in its commitment data. If it has none, "
        "enter startup_cost, even if it is zero.",
    )


@bid_rule(
    "Stated commitment costs", "MST 4.2.1.3.2; User's Guide 7.4.1", Standing.TARIFF, of_form=True
)
def stated_minimum(bids: Submission) -> Verdicts:
    """A generator states its minimum generation and its cost."""
    these = bids.is_a("generator") & bids.has_curve & ~bids.given("host_load_mw")
    for column in ("min_gen_mw", "min_gen_cost"):
        yield error(
            these & bids.asked_for(column) & ~bids.given(column),
            column,
            f"A generator must state {column}. Enter it, even if it is zero.",
        )


@bid_rule("Emergency limit", "MST 4.2.1.3.3", Standing.TARIFF)
def emergency_limit(bids: Submission) -> Verdicts:
    """A bid to supply energy has an emergency UOL, no lower than its normal UOL."""
    normal, emergency = bids["uol_normal_mw"], bids["uol_emergency_mw"]
    yield error(
        exceeds(normal, emergency),
        "uol_emergency_mw",
        lambda n: (
            f"The emergency UOL of {mw(emergency[n])} is below the normal UOL. "
            f"Raise it to {mw(normal[n])} or more."
        ),
    )
    blank, asked = bids.has_curve & np.isnan(emergency), bids.asked_for("uol_emergency_mw")
    text = "The bid has no emergency UOL. Enter one, no lower than the normal UOL."
    yield error(blank & asked & bids.physical, "uol_emergency_mw", text)
    # With no type on file it may be a transaction, which has no such limit.
    yield warning(blank & asked & bids.untyped & ~bids.physical, "uol_emergency_mw", text)
    yield Unchecked(blank & ~asked & (bids.physical | bids.untyped), "the column uol_emergency_mw")


@bid_rule("Response rates", "MST 4.2.1.3.3", Standing.TARIFF)
def response_rates(bids: Submission) -> Verdicts:
    """The normal rate is at least 1% of capacity a minute, and the emergency rate no lower."""
    normal, emergency = bids["normal_rate"], bids["emergency_rate"]
    least = bids.setting("least_response_rate") * bids["uol_normal_mw"]
    yield error(
        exceeds(least, normal),
        "normal_rate",
        lambda n: (
            f"The normal rate of {mw(normal[n])} a minute is too slow for a UOL of "
            f"{mw(bids['uol_normal_mw'][n])}. Raise it to {mw(least[n])} a minute or more."
        ),
    )
    yield error(
        exceeds(normal, emergency),
        "emergency_rate",
        lambda n: (
            f"The emergency rate of {mw(emergency[n])} a minute is below the normal rate. "
            f"Raise it to {mw(normal[n])} a minute or more."
        ),
    )
    for column, other in (("normal_rate", "emergency_rate"), ("emergency_rate", "normal_rate")):
        blank = ~bids.given(column) & (bids.physical | bids.untyped)
        omitted = blank & bids.given(other) & bids.asked_for(column)
        yield error(omitted, column, f"The bid has {other} but no {column}. Enter both.")
        yield Unchecked(blank & ~omitted, "normal_rate and emergency_rate")


@bid_rule("Self-committed output", "MST 4.2.1.4", Standing.INTERPRETED)
def self_schedule(bids: Submission) -> Verdicts:
    """A self-committed output is within the limits, and changes no faster than the unit can."""
    level, upper = bids["self_commit_mw"], bids["uol_normal_mw"]
    own = bids.in_mode("self_fixed", "self_flexible")
    yield warning(
        own & exceeds(level, upper),
        "self_commit_mw",
        lambda n: (
            f"The self-committed {mw(level[n])} is above the UOL of {mw(upper[n])}. "
            "Lower it, or raise the UOL."
        ),
    )
    yield warning(
        ~own & (np.nan_to_num(level) != 0),
        "self_commit_mw",
        "An ISO-committed bid has no self-committed output. Clear it, or change the mode.",
    )
    fixed = np.where(bids.in_mode("self_fixed"), bids.self_committed_mw, np.nan)
    before, reach = pick(fixed, bids.previous_hour), bids["normal_rate"] * 60
    # A start or a stop passes through minimum generation, which the rate does not govern.
    jump = np.where(fixed * before == 0, np.fmax(bids["min_gen_mw"], 0), 0)
    change = np.abs(fixed - before)
    yield warning(
        exceeds(change, reach + jump),
        "self_commit_mw",
        lambda n: (
            f"The output changes by {mw(change[n])} from the hour before, and the unit moves "
            f"{figure(reach[n])} MW an hour. Spread the change over more hours."
        ),
    )
    yield Unchecked((change > 0) & np.isnan(reach), "normal_rate")
