"""The count of duration-limited MW that brings in Table 2 (MST 5.12.14.1)."""

from collections.abc import Iterator
from datetime import date

from shadowbook.market.curves.update import year_title
from shadowbook.market.study import Row
from shadowbook.model.market_time import midnight
from shadowbook.rules.capacity.seller import Market
from shadowbook.rules.capacity.working import Record, setting, stated, under, value

_SINCE = midnight(date(2019, 1, 1))
#: The tables began in May 2021, and accreditation factors replaced them in May 2024.
_FIRST_COUNT, _LAST_YEAR_OF_FACTORS = 2020, 2023
_UNLIMITED_HOURS = 8


def _counted(rows: list[Record], july: int) -> tuple[float, float, float]:
    """New CRIS, Demand Side Resources, and old CRIS that has retired."""
    new = demand = retired = 0.0
    for row in rows:
        began = row["in_service"] or 0
        if row["duration_hours"] >= _UNLIMITED_HOURS or began > july:
            continue
        has_left = row["retired"] is not None and row["retired"] <= july
        if row["demand_side"]:
            demand += row["counted_mw"] * (not has_left)
        elif began > _SINCE:
            new += row["counted_mw"]
        elif has_left:
            retired += row["counted_mw"]
    return new, demand, retired


def duration_rows(market: Market, last_year: int) -> Iterator[Row]:
    """Each July's count, up to the one that bears on this Capability Year."""
    rows, has_switched = list(market.records.rows("duration_limited").records()), False
    for year in range(_FIRST_COUNT, last_year) if rows else ():
        july, may = date(year, 7, 1), date(year + 1, 5, 1)
        names = ("new CRIS", "Demand Side Resources", "retired CRIS")
        new, demand, retired = (
            stated(name, mw, "MW")
            for name, mw in zip(names, _counted(rows, midnight(july)), strict=True)
        )
        count = new + demand - retired - setting(market.settings, "duration_count_base", july)
        text = "At 1,000 MW, Table 2 holds from the next May and for good"
        count = under(count, text, "MST 5.12.14.1").named("incremental penetration", "MW")
        threshold = setting(market.settings, "duration_count_threshold", july)
        has_switched = has_switched or value(count >= threshold) == 1
        table, note = 1 + has_switched, ""
        if year + 1 > _LAST_YEAR_OF_FACTORS:
            note = "Accreditation factors have replaced the tables' factors."
        elif market.settings.on("duration_table", may) != f"table_{table}":
            note = f"Set duration_table to table_{table} from {may} on the Rules page."
        yield {
            "counted_on": str(july),
            "new_mw": new,
            "demand_side_mw": demand,
            "retired_mw": retired,
            "count_mw": count,
            "table": f"Table {table} for {year_title(year + 1)}",
            "note": note,
            "working": (count,),
        }
