"""The made-up past seasons from which the sample's UCAP and SCR loads are worked out."""

from datetime import date, timedelta

import numpy as np

from shadowbook.model.arrays import Ints
from shadowbook.model.market_time import HOUR_SECONDS, Span, hours_of_day, midnight
from shadowbook.rules.capacity.seasons import Season
from shadowbook.sample.resources import BATTERY, COMBINED_CYCLE, SCR, WIND
from shadowbook.sample.supplier import Supplier

STANDBY, COGEN, RIVER = "Ledge Rock CC", "Campus Cogen", "Mill Race Hydro"
BARRENS_SOLAR, BARRENS_STORAGE, DER = "Barrens Solar", "Barrens Storage", "Valley DER"
_WINTER = Season.named("Winter 2026-27")
#: Rated under the rules before May 2024, to show them.
_OLD_WINTER = Season.named("Winter 2023-24")


def _peak_hours(season: Season) -> Ints:
    """Hours 15 to 19 of ten days in the middle of July, or of January."""
    days = (season.first_day + timedelta(days=75 + n) for n in range(10))
    return np.array([midnight(day) + h * HOUR_SECONDS for day in days for h in range(15, 20)])


#: Each outage's resource, day, hours, MW, type and cause code.
_OUTAGES = (
    (COMBINED_CYCLE, date(2025, 1, 21), 46, 244, "U1", "1050"),
    (COMBINED_CYCLE, date(2025, 3, 4), 120, 60, "D1", "3410"),
    (COMBINED_CYCLE, date(2025, 12, 15), 40, 244, "U1", "5110"),
    (COMBINED_CYCLE, date(2026, 2, 2), 12, 244, "U1", "9300"),
    (COMBINED_CYCLE, date(2026, 4, 6), 48, 244, "PO", None),
    (BATTERY, date(2025, 2, 10), 48, 25, "U1", None),
    (BATTERY, date(2026, 1, 8), 300, 10, "D1", None),
)


def _available_hours(name: str, month: Span) -> float:
    full = (o for o in _OUTAGES if o[0] == name and o[4] != "D1" and o[1] in month.days())
    return len(month.hours()) - sum(hours for _, _, hours, *_ in full)


def _operating_record(supplier: Supplier) -> None:
    months = [month for n in (1, 2) for month in _WINTER.years_before(n).months()]
    for name, run, starts in ((COMBINED_CYCLE, 460, 28), (BATTERY, 400, 30)):
        supplier.add(
            "operating_hours",
            resource=name,
            month=[str(month) for month in months],
            service_hours=run,
            reserve_shutdown_hours=[_available_hours(name, month) - run for month in months],
            starts=starts,
        )
    for name, day, hours, mw, kind, code in _OUTAGES:
        start = midnight(day)
        supplier.add(
            "outages",
            resource=name,
            start=start,
            end=start + hours * HOUR_SECONDS,
            outage_mw=mw,
            outage_type=kind,
            cause_code=code,
        )


def add_history(supplier: Supplier) -> None:
    random = np.random.default_rng(512)

    def around(mean: float, spread: float, hours: Ints) -> list[float]:
        return [round(max(mw, 0), 2) for mw in random.normal(mean, spread, len(hours)).tolist()]

    _operating_record(supplier)
    river_years = [_OLD_WINTER.years_before(n) for n in range(1, 6)]
    host_year = [_WINTER.shifted(-4), _WINTER.shifted(-3)]
    for season in (*river_years, *host_year, _WINTER.years_before(1)):
        hours = _peak_hours(season)
        load = around(29_000 if season.is_summer else 23_000, 600, hours)
        supplier.add("peak_loads", hour_beginning=hours, system_load_mw=load)
        if season in river_years:
            kind, name, figures = "output_history", RIVER, {"net_output_mw": around(6, 1.5, hours)}
        elif season in host_year:
            kind, name, figures = "site_loads", COGEN, {"metered_load_mw": around(11, 0.8, hours)}
        else:
            kind, name = "site_loads", SCR
            reductions = [0.4 * (n % 10 < 2) for n in range(len(hours))]
            figures = {"metered_load_mw": around(4.6, 0.3, hours), "owner_reduction_mw": reductions}
        supplier.add(kind, resource=name, hour_beginning=hours, **figures)
    hours = np.concatenate([month.hours() for month in _OLD_WINTER.years_before(1).months()[1:4]])
    hours = hours[np.isin(hours_of_day(hours), range(16, 22))]
    output = [min(mw, 110) for mw in around(36, 24, hours)]
    supplier.add("output_history", resource=WIND, hour_beginning=hours, net_output_mw=output)
    supplier.add(
        "ratings", resource=[WIND, RIVER], capability_period=str(_OLD_WINTER), dmnc_mw=[110, 12]
    )
    supplier.add(
        "aggregation_members",
        resource=DER,
        capability_period=str(_WINTER),
        member=["Cold store", "School batteries", "Water works", "Office chillers"],
        member_mw=[2.5, 2, 1.5, 0.8],
        member_hours=[2.5, 2, 4, 1],
    )
