"""Deadlines, and what a Day-Ahead award forbids in real time."""

import numpy as np

from shadowbook.model.arrays import Flags, Floats, Ints, locate, pick
from shadowbook.model.curves import Curves
from shadowbook.model.market_time import DAY_SECONDS, Grain, spoken
from shadowbook.model.parameters import Standing
from shadowbook.model.rows import Rows
from shadowbook.planning.deadlines import closing_time
from shadowbook.planning.validation.rule import (
    Unchecked,
    Verdicts,
    bid_rule,
    error,
    mw,
    usd,
    warning,
)
from shadowbook.planning.validation.submission import RESERVES, Submission, exceeds

_NEEDS_AWARDS = "the Day-Ahead schedules and bids for those hours"


@bid_rule("Deadlines", "MST 4.2.1.1, 4.2.1.3.1; User's Guide 7.4.1", Standing.TARIFF)
def deadline(bids: Submission) -> Verdicts:
    """Day-Ahead bids are due at 5 a.m. the day before, and real-time bids 75 minutes ahead."""
    now = bids.sent_at
    if now is None:
        yield Unchecked(bids.submitted, "the time at which the bids will be sent")
        return

    def closing(setting: str, days_earlier: float = 0) -> Ints:
        times = [closing_time(bids.settings, day, setting, days_earlier) for day in bids.dates]
        return np.array(times)[bids.day]

    hourly = bids.bids.times - bids.setting("real_time_close_minutes") * 60
    close = np.where(bids.day_ahead, closing("day_ahead_close_minutes"), hourly)
    yield error(
        now > close,
        "hour_beginning",
        lambda n: (
            f"The market closed on {spoken(int(close[n]), Grain.HOUR)}. "
            + ("Bid the hour in real time." if bids.day_ahead[n] else "Bid a later hour.")
        ),
    )
    in_time = bids.day_ahead & (now <= close)
    yield warning(
        in_time & bids.is_a("import", "export") & (now > closing("scheduled_line_close_minutes")),
        "hour_beginning",
        "Bids on the Cross-Sound, Neptune, Linden VFT and HTP lines have closed. "
        "If this is one, bid it in real time.",
    )
    yield warning(
        in_time & bids.is_a("generator") & (now > closing("fuel_update_close_minutes")),
        "hour_beginning",
        "It is too late for revised fuel type or price information. Send the bid without it.",
    )
    furthest = bids.settings.number("furthest_bid_days", bids.dates[0])
    accepted = np.where(
        bids.day_ahead,
        closing("day_ahead_close_minutes", furthest),
        hourly - furthest * DAY_SECONDS,
    )
    early = (now < accepted) & ~bids.is_a("import", "export")
    yield error(
        early,
        "hour_beginning",
        lambda n: f"It is too early. Send it after {spoken(int(accepted[n]), Grain.HOUR)}.",
    )
    ahead = bids.settings.number("advance_bid_days", bids.dates[0])
    opens = np.where(
        bids.is_a("demand_reduction", "demand_ancillary"),
        closing("day_ahead_close_minutes", 1),
        closing("day_ahead_close_minutes", ahead + 1),
    )
    yield warning(
        bids.day_ahead & (now <= opens) & ~early,
        "hour_beginning",
        lambda n: (
            "The tariff does not provide for a bid this far ahead. "
            f"Send it after {spoken(int(opens[n]), Grain.HOUR)}."
        ),
    )


class _Awards:
    """For each real-time bid, its hour's Day-Ahead award and how it compares with that bid."""

    def __init__(self, bids: Submission) -> None:
        self.unknown = bids.real_time.copy()
        self.energy, self.reserves = np.zeros(len(bids)), np.zeros(len(bids))
        self.dearer_energy, self.dearer_reserve = np.zeros((2, len(bids)), dtype=bool)
        self.earlier = {c: np.full(len(bids), np.nan) for c in ("min_gen_cost", "startup_cost")}
        self.mode = np.full(len(bids), None, dtype=object)
        self.minimum_mw = np.full(len(bids), np.nan)
        for owner in np.unique(bids.owner[bids.real_time]).tolist():
            resource = bids.resources[owner]
            name = resource.name if resource else bids.names[owner]
            schedules = bids.records.rows("schedules", bids.span.padded(1, 1), name)
            if len(schedules):
                self._compare(bids, owner, schedules)

    def _compare(self, bids: Submission, owner: int, schedules: Rows) -> None:
        these = np.flatnonzero(bids.real_time & (bids.owner == owner))
        now, earlier = bids.bids.take(these), bids.day_ahead_bids(owner)
        award, at = locate(schedules.times, now.times), locate(earlier.times, now.times)

        def awarded(column: str) -> Floats:
            return np.nan_to_num(pick(schedules[column], award))

        energy, reserves = awarded("energy_mw"), sum(awarded(f"{p}_mw") for p in RESERVES)
        self.energy[these], self.reserves[these] = energy, reserves
        self.unknown[these] = (at < 0) & (energy + reserves > 0)
        if not len(earlier):
            return
        for column, values in self.earlier.items():
            values[these] = pick(np.nan_to_num(earlier[column]), at)
        self.mode[these] = pick(earlier["mode"], at, None)
        floor = np.maximum(np.nan_to_num(pick(earlier["min_gen_mw"], at)), 0)
        self.minimum_mw[these] = np.where(at < 0, np.nan, floor)
        curves, before = Curves.of(now), Curves.of(earlier).take(at)
        self.dearer_energy[these] = curves.above(before, floor, energy)
        self.dearer_reserve[these] = curves.above(before, np.fmax(floor, energy), energy + reserves)


def _raised_cost(bids: Submission, awards: _Awards, these: Flags, column: str) -> Verdicts:
    before = awards.earlier[column]
    yield error(
        these & exceeds(bids[column], before),
        column,
        lambda n: (
            f"{column} is raised to {usd(bids[column][n])} in an hour with a Day-Ahead schedule. "
            f"Lower it to the Day-Ahead {usd(before[n])} or less."
        ),
    )


@bid_rule("Modes after an award", "User's Guide 7.4, Figure 54", Standing.TARIFF)
def real_time_mode(bids: Submission) -> Verdicts:
    """In an hour with a Day-Ahead schedule, a generator's real-time mode is no freer."""
    these = bids.real_time & bids.is_a("generator", "run_of_river", "landfill_gas")
    if not these.any():
        return
    awards = _Awards(bids)
    these &= awards.energy > 0
    was_fixed = np.isin(awards.mode, ("iso_fixed", "self_fixed"))
    yield error(
        these & was_fixed & bids.flexible,
        "mode",
        "The hour was bid fixed Day-Ahead. Change the mode to self_fixed.",
    )
    yield error(
        these & (awards.mode == "self_flexible") & bids.in_mode("iso_flexible"),
        "mode",
        "The hour was self-committed Day-Ahead. Change the mode to self_flexible.",
    )
    yield warning(
        these
        & np.isin(awards.mode, ("iso_flexible", "self_flexible"))
        & bids.in_mode("self_fixed"),
        "mode",
        "The hour was bid flexible Day-Ahead, so NYISO takes a fixed bid only by exception. "
        "Ask for one, or bid flexible.",
    )


@bid_rule("No increase over an award", "DSR 4.4.2; User's Guide 7.4.1", Standing.INTERPRETED)
def real_time_increase(bids: Submission) -> Verdicts:
    """A real-time bid does not raise the cost of anything that was scheduled Day-Ahead."""
    if not bids.real_time.any():
        return
    awards = _Awards(bids)
    bound = bids.real_time & ~bids.in_mode("self_fixed") & ~bids.is_a("import", "export")

    def message(n: int) -> str:
        return (
            f"The curve is above the Day-Ahead curve within the {mw(awards.energy[n])} scheduled. "
            "The 2007 text forbids that, and where NYISO takes it, it forfeits margin assurance. "
            "Bid those MW at Day-Ahead prices or less."
        )

    accepted = bids.chosen("real_time_increases", "accepted")
    yield error(bound & awards.dearer_energy & ~accepted, "price_1", message)
    yield warning(bound & awards.dearer_energy & accepted, "price_1", message)
    for column in awards.earlier:
        yield from _raised_cost(bids, awards, bound & (awards.energy > 0), column)
    yield warning(
        bound & awards.dearer_reserve & ~awards.dearer_energy,
        "price_1",
        "The curve is above the Day-Ahead curve over MW scheduled as reserve. "
        "Bid those MW at Day-Ahead prices or less.",
    )
    changed = exceeds(np.abs(bids["min_gen_mw"].clip(0) - awards.minimum_mw), 0)
    yield error(
        bound & (awards.energy > 0) & changed,
        "min_gen_mw",
        lambda n: (
            "Minimum generation may not change in an hour with a Day-Ahead schedule. "
            f"Put it back to the Day-Ahead {mw(awards.minimum_mw[n])}."
        ),
    )
    held = awards.energy + awards.reserves
    yield warning(
        bids.real_time & (awards.reserves > 0) & exceeds(held, bids["uol_normal_mw"]),
        "uol_normal_mw",
        lambda n: (
            f"The UOL is below the {mw(held[n])} of energy and reserve scheduled Day-Ahead. "
            "Raise it, unless NYISO directed the reduction."
        ),
    )
    yield Unchecked(bound & awards.unknown, _NEEDS_AWARDS)
