"""When the Day-Ahead Market closes."""

from datetime import date, datetime, time, timedelta

from shadowbook.model.market_time import NEW_YORK
from shadowbook.model.parameters import Settings


def closing_time(
    settings: Settings, day: date, setting: str = "day_ahead_close_minutes", days_earlier: float = 0
) -> int:
    """For this Dispatch Day. It is a clock time, so it holds when the clocks change."""
    eve = datetime.combine(day - timedelta(days=1 + int(days_earlier)), time(), NEW_YORK)
    return int((eve + timedelta(minutes=settings.number(setting, day))).timestamp())
