"""What NYISO's Marketplace asks of a bid's fields (Market Participants User's Guide, section 7)."""

import numpy as np

from shadowbook.model.parameters import Standing
from shadowbook.model.tables.bids import BIDS, QUARTERS, STEPS
from shadowbook.model.words import figure
from shadowbook.planning.validation.rule import Verdicts, bid_rule, error, mw, usd, warning
from shadowbook.planning.validation.submission import Submission, exceeds

#: The digits, and how many of them are decimals, of each kind of field (8.2.1).
_WIDTHS = {"MW": (5, 1), "MWh": (7, 1), "$/MWh": (6, 2), "$/MW": (6, 2), "$/MMBtu": (6, 4)}
_WIDTHS |= {"$": (8, 2), "$/h": (8, 2), "h": (5, 2)}
_QUARTER_MINUTES = 15


def field_width(unit: str) -> tuple[float, int]:
    """The largest number that a field of this unit holds, and its decimals."""
    digits, decimals = _WIDTHS.get(unit, (4, 0))
    return 10.0 ** (digits - decimals) - 10.0**-decimals, decimals


@bid_rule("Field widths", "User's Guide 8.2.1", Standing.TARIFF)
def field_widths(bids: Submission) -> Verdicts:
    """No number has more digits than its field."""
    for column in BIDS.columns:
        # The price caps are tighter, and say more.
        if column.unit in _WIDTHS and column.name in bids.bids and "price_" not in column.name:
            most = field_width(column.unit)[0]
            text = f"{column.name} is too large for NYISO's field. Enter {figure(most)} or less."
            yield error(exceeds(np.abs(bids[column.name]), most), column.name, text)


@bid_rule("Fields that must be filled", "User's Guide 7.4.1", Standing.TARIFF, of_form=True)
def required_fields(bids: Submission) -> Verdicts:
    """Regulation has a movement bid, and storage says who manages its energy level."""
    yield error(
        (bids["regulation_mw"] > 0)
        & bids.asked_for("movement_price")
        & ~bids.given("movement_price"),
        "movement_price",
        "Regulation needs a movement bid too. Enter movement_price, even if it is zero.",
    )
    yield warning(
        bids.is_a("storage")
        & bids.asked_for("energy_management")
        & ~bids.given("energy_management"),
        "energy_management",
        "An upload must say who manages the energy level, and ours will say self-managed. "
        "Choose ISO managed or Self managed.",
    )


@bid_rule("Fields that must be blank", "User's Guide 7.4.1, 8.2.1", Standing.TARIFF)
def barred_fields(bids: Submission) -> Verdicts:
    """A self-committed bid has no start-up cost. Storage and aggregations have no minimum."""
    own = bids.in_mode("self_fixed", "self_flexible")
    exempt = bids.is_a("storage", "der_aggregation") | bids.given("host_load_mw")
    yield warning(
        own & ~exempt & (bids["startup_cost"] > 0),
        "startup_cost",
        "A self-committed bid has no start-up cost, and our upload leaves it out. Clear it.",
    )
    for column in ("min_gen_mw", "min_gen_cost", "startup_cost"):
        text = f"Storage, aggregations and behind-the-meter units do not bid {column}. Clear it."
        yield warning(exempt & (bids[column] > 0), column, text)
    yield error(
        bids.given("host_load_mw") & ~own & (bids["host_load_mw"] > 0),
        "mode",
        "A behind-the-meter resource may only commit itself. Change the mode, or clear the load.",
    )
    text = "Only a Day-Ahead bid expires. Clear the expiration."
    yield warning(bids.real_time & bids.given("expiration"), "expiration", text)


@bid_rule("A curve over the whole range", "User's Guide 7.4.1", Standing.TARIFF)
def emergency_range(bids: Submission) -> Verdicts:
    """A curve reaches the emergency UOL, and a flexible unit with no range has none."""
    top, normal = np.fmax.reduce(bids.tops, axis=1), bids["uol_normal_mw"]
    yield warning(
        exceeds(bids["uol_emergency_mw"], top) & ~exceeds(normal, top),
        "uol_emergency_mw",
        lambda n: (
            f"The curve ends at {mw(top[n])}, short of the emergency UOL of "
            f"{mw(bids['uol_emergency_mw'][n])}. Extend its last step."
        ),
    )
    yield warning(
        bids.flexible & bids.has_curve & (bids["min_gen_mw"] == normal) & (normal > 0),
        "min_gen_mw",
        "Minimum generation equals the UOL, so the guide allows no curve. Clear the steps.",
    )


@bid_rule("Fuel type and price", "User's Guide 7.4.1", Standing.TARIFF, of_form=True)
def fuel_information(bids: Submission) -> Verdicts:
    """A fuel price is not negative, and a bid above the cap names its fuel or its price."""
    yield error(bids["fuel_price"] < 0, "fuel_price", "The fuel price is below zero. Correct it.")
    cap, level = bids.setting("bid_price_cap"), bids["min_gen_mw"]
    dear = exceeds(bids.highest_price, cap) | (
        (level > 0) & exceeds(bids["min_gen_cost"], cap * level)
    )
    asked = bids.asked_for("fuel_type") | bids.asked_for("fuel_price")
    yield error(
        dear & asked & ~bids.given("fuel_type") & ~bids.given("fuel_price"),
        "fuel_type",
        lambda n: f"A bid above {usd(cap[n])} must state its fuel. Enter fuel_type or fuel_price.",
    )


@bid_rule("Opportunity costs", "User's Guide 7.4.1", Standing.TARIFF)
def opportunity_costs(bids: Submission) -> Verdicts:
    """They never fall from one step to the next."""
    highest = np.full(len(bids), np.nan)
    for column in (f"opportunity_{n}" for n in range(1, STEPS + 1)):
        if column in bids.bids:
            text = f"{column} is below an earlier step's. Raise it, or lower the earlier one."
            yield error(exceeds(highest, bids[column]), column, text)
            highest = np.fmax(highest, bids[column])


@bid_rule("Quarter-hour schedules", "User's Guide 7.4.1", Standing.TARIFF)
def quarter_hours(bids: Submission) -> Verdicts:
    """They are for real time, come in fours, and keep to the unit's rate."""
    if not any(column in bids.bids for column in QUARTERS[1:]):
        return
    levels = np.column_stack([bids[column] for column in QUARTERS])
    given, column = ~np.isnan(levels), QUARTERS[1]
    split = np.asarray(given[:, 1:].any(axis=1))
    yield error(
        split & ~given.all(axis=1),
        column,
        "Some quarters are blank. Fill all four, or only the first.",
    )
    change = np.fmax.reduce(np.abs(np.diff(levels, axis=1)), axis=1)
    text = "Only a real-time schedule may change within the hour. Make the four quarters equal."
    yield error(bids.day_ahead & exceeds(change, 0), column, text)
    yield warning(
        bids.real_time & exceeds(change, bids["normal_rate"] * _QUARTER_MINUTES),
        column,
        lambda n: (
            f"A change of {mw(change[n])} in 15 minutes is beyond the normal rate. Spread it."
        ),
    )
    text = "A later quarter is above the UOL. Lower it, or raise the UOL."
    yield warning(
        exceeds(np.fmax.reduce(levels[:, 1:], axis=1), bids["uol_normal_mw"]), column, text
    )
