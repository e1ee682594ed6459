"""The availability check in words: what failed on each day, and what would have cured it."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from shadowbook.model.arrays import Flags, Ints, runs
from shadowbook.model.money import unit_price
from shadowbook.model.words import figure, listed
from shadowbook.rules.capacity.availability.check import Availability
from shadowbook.rules.capacity.availability.duties import Duty, Position, Test
from shadowbook.rules.capacity.availability.offers import firing_allowance_mw
from shadowbook.rules.capacity.working import missing_note


@dataclass(frozen=True)
class Breach:
    """One duty that was not met on one day."""

    duty: Duty
    hours: Ints
    #: The hour that was shortest.
    worst_hour: int
    short_mw: float
    #: Whether it counts toward the daily sanction.
    counts: bool
    what: str
    cure: str


@dataclass(frozen=True)
class DayFinding:
    resource: str
    day: date
    #: The MW that the sanction rests on, and the sanction. NaN where not known.
    short_mw: float
    cents: float
    breaches: list[Breach]
    lacks: list[str]
    working: str

    @property
    def is_at_risk(self) -> bool:
        """False for a failure that the daily sanction does not reach."""
        return self.short_mw != 0 or bool(self.lacks)

    @property
    def missing(self) -> str:
        return missing_note(self.lacks)

    @property
    def note(self) -> str:
        parts = (f"{breach.what} {breach.cure}" for breach in self.breaches)
        return " ".join(filter(None, (self.missing, *parts)))


def _mw(number: float) -> str:
    return f"{figure(float(number), 3)} MW"


def _hours_in_words(clock_hours: Ints, failed: Flags) -> str:
    if failed.all():
        return "every hour"
    ends = [(clock_hours[first], clock_hours[stop - 1]) for first, stop in runs(failed)]
    words = (str(a) if a == b else f"{a} to {b}" for a, b in ends)
    return f"{'hours' if failed.sum() > 1 else 'hour'} beginning {listed(words, most=4)}"


def _energy_cure(held: Position, n: int, owed: float, short: float) -> str:
    bid, needed = held.day_ahead, _mw(owed - held.outage_mw[n])
    which = "a normal" if held.calendar.counts_normal_limit[n] else "an emergency"
    cure = (
        f"Bid {which} upper limit of at least {needed}, schedule that much bilaterally, "
        f"or declare {_mw(short)} {'more ' if held.outage_mw[n] else ''}out."
    )
    if not bid.emergency_mw[n] > bid.limit_mw[n]:
        return cure
    month = held.calendar.month_of(int(held.calendar.day_of_hour[n]))
    seller, season = held.seller.during(month.span), month.season
    if allowance := firing_allowance_mw(seller, season):
        return (
            f"{cure} The emergency limit counts only if it is within {_mw(allowance)} of the "
            "normal one (MST 5.12.7.2)."
        )
    if seller.rated(season, "peak_firing_mw"):
        return f"{cure} Peak firing counts only for a fixed block unit (MST 5.12.7.2.2)."
    return f"{cure} The emergency limit no longer counts."


def cure_for(held: Position, test: Test, n: int) -> str:
    """What would have met the duty in the hour at this position."""
    owed, short = float(test.owed_mw[n]), float(test.short_mw[n])
    needed = _mw(owed - held.outage_mw[n])
    match test.duty:
        case Duty.ENERGY:
            return _energy_cure(held, n, owed, short)
        case Duty.WITHDRAWAL:
            return f"Bid a lower limit of −{needed} or below, or declare {_mw(short)} more out."
        case Duty.SITE_INJECTION | Duty.SITE_WITHDRAWAL:
            return f"Raise the site's scheduling limit by {_mw(short)}, or declare that derate."
        case Duty.SRE_BID:
            return f"Bid at least {needed} in real time, or declare {_mw(short)} more out."
        case Duty.SRE_DELIVERY:
            return (
                f"Deliver {_mw(owed)}, or show NYISO that the cause was beyond your control. "
                "The month's SRE charge is among the other exposure."
            )
        case Duty.SRE_PRICE:
            day = held.calendar.dates[held.calendar.day_of_hour[n]]
            price = unit_price(held.seller.settings.number("sre_import_price", day))
            return f"Bid {_mw(owed)} in real time at {price} or less."
        case Duty.RESERVE:
            return (
                f"Bid at least {needed} in a flexible mode in both markets, with a Day-Ahead "
                "non-synchronized reserve price."
            )


def _breach(checked: Availability, test: Test, hours: slice) -> Breach | None:
    short = np.nan_to_num(test.short_mw[hours])
    failed = short > 0
    if not failed.any():
        return None
    counting = failed & test.counts[hours] & ~checked.under_sre_charge[hours]
    n = hours.start + int(np.argmax(short * counting if counting.any() else short))
    held = checked.position
    when = _hours_in_words(checked.calendar.clock_hours[hours], failed)
    unbid = test.duty in (Duty.ENERGY, Duty.WITHDRAWAL) and not held.day_ahead.is_bid[n]
    what = (
        f"{test.duty.title}: {_mw(test.owed_mw[n])} owed and {_mw(test.covered_mw[n])} covered"
        f"{', with no Day-Ahead bid on file' if unbid else ''}; short in {when}."
    )
    return Breach(
        test.duty,
        checked.hours[hours][failed],
        int(checked.hours[n]),
        float(test.short_mw[n]),
        bool(counting.any()),
        what,
        cure_for(held, test, n),
    )


def findings_of(checked: Availability) -> list[DayFinding]:
    """One for each day on which a duty failed or could not be checked."""
    found = []
    edges = checked.calendar.day_edges.tolist()
    for day in checked.days_to_look_at.tolist():
        hours = slice(edges[day], edges[day + 1])
        breaches = filter(None, (_breach(checked, test, hours) for test in checked.tests.values()))
        # A duty that could not be checked may hide a sanction, so a zero is not known to be one.
        hidden = not checked.short_mw[day] and any(
            np.isnan(test.short_mw[hours][test.counts[hours]]).any()
            for test in checked.tests.values()
        )
        found.append(
            DayFinding(
                checked.position.seller.name,
                checked.calendar.dates[day],
                np.nan if hidden else float(checked.short_mw[day]),
                np.nan if hidden else float(checked.sanction_cents[day]),
                sorted(breaches, key=lambda breach: (not breach.counts, -breach.short_mw)),
                checked.lacks(day),
                checked.sanction_working(day),
            )
        )
    return found
