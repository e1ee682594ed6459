"""Capability Periods: summer is May to October, and winter November to April (MST 2.3)."""

from dataclasses import dataclass
from datetime import date
from functools import cache

from shadowbook.model.market_time import Span, add_months, clock, midnight

MAY, NOVEMBER = 5, 11


@dataclass(frozen=True, order=True)
class Season:
    first_day: date

    @staticmethod
    @cache
    def of(day: date) -> "Season":
        return Season(add_months(day, -((day.month - MAY) % 6)))

    @classmethod
    def at(cls, time: int) -> "Season":
        return cls.of(clock(time).date())

    @classmethod
    def named(cls, name: str) -> "Season":
        """From `Summer 2025` or `Winter 2025-26`."""
        word, years = name.split()
        return cls(date(int(years[:4]), MAY if word == "Summer" else NOVEMBER, 1))

    @property
    def is_summer(self) -> bool:
        return self.first_day.month == MAY

    @property
    def capability_year(self) -> int:
        """The calendar year in which its Capability Year begins."""
        return self.first_day.year

    @property
    def span(self) -> Span:
        return Span(midnight(self.first_day), midnight(add_months(self.first_day, 6)))

    def months(self) -> list[Span]:
        return [Span.of_month(add_months(self.first_day, n)) for n in range(6)]

    def shifted(self, seasons: int) -> "Season":
        return Season(add_months(self.first_day, 6 * seasons))

    def years_before(self, years: int) -> "Season":
        """An earlier like Capability Period."""
        return self.shifted(-2 * years)

    def __str__(self) -> str:
        year = self.first_day.year
        return f"Summer {year}" if self.is_summer else f"Winter {year}-{(year + 1) % 100:02}"
