"""The capacity calendar: what falls due in the year from a given day."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from shadowbook.model.market_time import Span, clock, midnight
from shadowbook.model.parameters import Standing, all_parameters
from shadowbook.model.words import listed
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Market, Seller
from shadowbook.rules.capacity.ucap.scr_loads import calls_on

_YEAR = timedelta(days=365)


@dataclass(frozen=True, order=True)
class Deadline:
    day: date
    what: str
    #: The resources that it is known to bear on; empty if it may bear on any.
    who: str
    source: str
    standing: Standing


def _yearly(market: Market, today: date, name: str) -> date:
    """The next day, from today, that a setting of the form month × 100 + day names."""
    month, day = divmod(int(market.settings.number(name, today)), 100)
    years = (today.year, today.year + 1)
    days = (date(year, month, 1) + timedelta(days=day - 1) for year in years)
    return next(found for found in days if found >= today)


def _dated(name: str, day: date, what: str, who: str = "") -> Deadline:
    known = all_parameters()[name]
    return Deadline(day, what, who, known.source, known.standing)


def _year_from(year: int) -> str:
    return f"{year}-{(year + 1) % 100:02}"


def _elections(market: Market, today: date) -> Iterator[Deadline]:
    day = _yearly(market, today, "capacity_election_day")
    choices = ["duration", "aggregation", "behind-the-meter status"]
    if market.settings.on("firm_fuel_rules", date(day.year + 1, 5, 1)) == "on":
        choices.append("firm fuel")
    what = f"Elect {listed(choices)} for {_year_from(day.year + 1)}"
    yield _dated("capacity_election_day", day, what)
    day = _yearly(market, today, "fuel_validation_day")
    if market.settings.on("firm_fuel_rules", day) == "on":
        winter = Season.of(day)
        seasons = (winter, winter.shifted(-1))
        firm = (s.name for s in market.sellers if any(s.rated(x, "firm_mw") for x in seasons))
        what = f"Validate firm fuel for {_year_from(day.year)}; test alternate fuel before this day"
        yield _dated("fuel_validation_day", day, what, listed(firm))


def _tests_and_auctions(market: Market, today: date) -> Iterator[Deadline]:
    for word in ("summer", "winter"):
        for name, what in (
            (f"{word}_early_test", f"New or added capacity may test for {word} after this day"),
            (f"{word}_test_opens", f"The {word} DMNC Test Period opens"),
            (f"{word}_test_closes", f"The {word} DMNC Test Period closes"),
        ):
            yield _dated(name, _yearly(market, today, name), what)
    notice = timedelta(days=market.settings.number("strip_auction_days", today))
    for season in map(Season.of(today).shifted, (1, 2, 3)):
        what = f"The strip auction for {season} is held by this day"
        yield _dated("strip_auction_days", season.first_day - notice, what)


def _scr_data(seller: Seller, today: date) -> Iterator[Deadline]:
    allowed = timedelta(days=seller.settings.number("scr_data_days", today))
    span = Span(midnight(today - allowed), midnight(today + _YEAR))
    sent = {clock(row["called_on"]).date() for row in seller.own("scr_reports")}
    for day in {clock(call[0]).date() for call in calls_on(seller, span)} - sent:
        what = f"Submit SCR performance data for the call of {day}"
        yield _dated("scr_data_days", day + allowed, what, seller.name)


def deadlines(market: Market, today: date) -> list[Deadline]:
    found = [*_elections(market, today), *_tests_and_auctions(market, today)]
    for seller in market.sellers:
        if seller.resource.type == "scr":
            found += _scr_data(seller, today)
    return sorted(deadline for deadline in found if today <= deadline.day <= today + _YEAR)
