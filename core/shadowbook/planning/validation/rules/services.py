"""Offers of regulation and operating reserves."""

import numpy as np

from shadowbook.model.parameters import Standing
from shadowbook.planning.validation.rule import (
    NEEDS_TYPE,
    Unchecked,
    Verdicts,
    bid_rule,
    error,
    mw,
    usd,
    warning,
)
from shadowbook.planning.validation.submission import RESERVES, Submission, exceeds

_NO_SERVICES = ("import", "export", "virtual_supply", "virtual_load", "trading_hub", "load")


@bid_rule("Reserve availability bids", "MST 4.2.1.3.1; ASM 6.3.1", Standing.TARIFF)
def availability_bid(bids: Submission) -> Verdicts:
    """A flexible Day-Ahead bid prices each reserve for which the resource is eligible."""
    owing = bids.day_ahead & bids.flexible & exceeds(bids["uol_normal_mw"], bids.lowest_mw)
    for product, title in RESERVES.items():
        column, eligible = f"{product}_price", bids.fact(f"{product}_eligible")
        yield error(
            owing & (eligible == 1) & ~bids.given(column),
            column,
            f"The resource is eligible for {title}, so without an availability bid the whole bid "
            f"is rejected. Enter {column}, even if it is zero.",
        )
        yield warning(
            bids.day_ahead & (eligible == 0) & bids.given(column),
            column,
            f"The resources table says that it is not eligible for {title}. "
            f"Clear {column}, or correct the table.",
        )
    stated = np.any([bids.has_fact(f"{product}_eligible") for product in RESERVES], axis=0)
    unable = bids.is_a(*_NO_SERVICES, "wind", "solar", "limited_storage", "demand_reduction", "scr")
    yield Unchecked(
        owing & bids.has_curve & ~stated & ~unable & ~bids.offers_reserve,
        "spin_eligible, nonsync_eligible or reserve30_eligible in the resources table",
    )


@bid_rule("Who may offer services", "MST 4.2.1.3.1; ASM 6.2.2, 6.2.3", Standing.TARIFF)
def service_eligibility(bids: Submission) -> Verdicts:
    """Only a flexible bid from a resource in New York offers regulation or reserves."""
    offers = {f"{product}_price": bids.given(f"{product}_price") for product in RESERVES}
    # In real time NYISO itself fills in a reserve bid of zero.
    offers = {c: given & (bids.day_ahead | (bids[c] != 0)) for c, given in offers.items()}
    offers["regulation_mw"] = bids["regulation_mw"] > 0
    for column, offered in offers.items():
        yield error(
            offered & ~bids.flexible,
            column,
            f"A fixed bid cannot offer regulation or reserves. Clear {column}, or bid flexible.",
        )
        yield error(
            offered & bids.flexible & bids.is_a(*_NO_SERVICES),
            column,
            f"This type of resource cannot supply regulation or reserves. Clear {column}.",
        )
        if column != "regulation_mw":
            yield warning(
                offered & bids.flexible & bids.is_a("limited_storage"),
                column,
                f"Limited storage supplies regulation alone. Clear {column}.",
            )
        yield Unchecked(offered & bids.flexible & ~bids.physical & bids.untyped, NEEDS_TYPE)


@bid_rule("Regulation offer", "ASM 4.2", Standing.INTERPRETED)
def regulation_offer(bids: Submission) -> Verdicts:
    """It has a price, fits the operating range, and can be delivered in five minutes."""
    offer, rate = bids["regulation_mw"], bids["regulation_rate"]
    offered = offer > 0
    yield error(offer < 0, "regulation_mw", "Regulation is below zero. Enter zero or more.")
    yield error(
        offered & ~bids.given("regulation_price"),
        "regulation_price",
        "Regulation is offered with no price. Enter regulation_price, even if it is zero.",
    )
    room = bids["uol_normal_mw"] - bids.lowest_mw
    # Storage's range reaches below zero, by an amount that only its lower limit tells.
    unsure = ~bids.given("min_gen_mw") & (bids.lowest_mw == 0) & ~bids.is_a("generator")
    room = np.where(unsure, 2 * room, room)
    yield error(
        offered & exceeds(offer, room),
        "regulation_mw",
        lambda n: (
            f"Regulation of {mw(offer[n])} is more than the whole operating range. "
            f"Lower it to {mw(max(room[n], 0))} or less."
        ),
    )
    least = bids.setting("least_regulation_rate")
    yield error(
        offered & exceeds(least, rate),
        "regulation_rate",
        lambda n: f"The regulation rate is too slow. Raise it to {mw(least[n])} a minute or more.",
    )
    fastest = np.where(np.isnan(rate), np.fmax(bids["emergency_rate"], bids["normal_rate"]), rate)
    reach = fastest * bids.setting("regulation_minutes")
    yield warning(
        exceeds(offer, reach) & offered,
        "regulation_mw",
        lambda n: (
            f"At {mw(fastest[n])} a minute the unit can regulate {mw(reach[n])}, not "
            f"{mw(offer[n])}. Lower the offer, or raise regulation_rate."
        ),
    )
    yield Unchecked(offered & np.isnan(fastest), "regulation_rate")


@bid_rule("Real-time reserve bids", "DSR 4.4.2; ASM 6.4.1", Standing.TARIFF)
def real_time_reserves(bids: Submission) -> Verdicts:
    """In real time NYISO assigns every availability bid for reserves a price of zero."""
    for column in (f"{product}_price" for product in RESERVES):
        prices = bids[column]

        def message(n: int, column: str = column) -> str:
            return f"NYISO will replace {usd(bids[column][n])} with zero. Clear {column}."

        yield warning(bids.real_time & (np.nan_to_num(prices) != 0), column, message)
