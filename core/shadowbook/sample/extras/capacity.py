"""The sample's capacity sales, and a fault of each kind in how they were met. All is made up."""

from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.book.book import Book
from shadowbook.book.desks.capacity_desk import CapacityDesk
from shadowbook.model.arrays import Floats
from shadowbook.model.market_time import HOUR_SECONDS, Span
from shadowbook.model.zones import ZONES
from shadowbook.rules.capacity.seasons import Season
from shadowbook.sample.capacity_history import (
    BARRENS_SOLAR,
    BARRENS_STORAGE,
    COGEN,
    DER,
    RIVER,
    STANDBY,
    add_history,
)
from shadowbook.sample.market import IMPORT_PTID
from shadowbook.sample.resources import BATTERY, COMBINED_CYCLE, HYDRO, IMPORT, PEAKER, SCR, WIND
from shadowbook.sample.supplier import Supplier

#: The sample's today. Its tomorrow has bids on file, and one hour of them is missing.
TODAY = date(2026, 11, 30)
WINTER, SITE = Season.of(TODAY), "Barrens"
_TOMORROW = Span.of_day(date(2026, 12, 1)).hours()
_SPOT = {"NYCA": 3.40, "G-J": 3.40, "NYC": 8.75, "LI": 4.10}
_FIRM = {"firm_factor": 1, "nonfirm_factor": 0.88}
#: DMNC, the rest of the rating, the locality, and the UCAP sold in the strip and the spot auction.
_SELLERS: dict[str, tuple[float, dict[str, Any], str, float, float]] = {
    COMBINED_CYCLE: (244, {"cris_mw": 240, "accreditation_factor": 1}, "NYCA", 150, 70),
    STANDBY: (
        205,
        {"cris_mw": 200, "derating_factor": 0.05, "duct_firing_mw": 20, "firm_mw": 150, **_FIRM},
        "G-J",
        140,
        44,
    ),
    HYDRO: (
        130,
        {"derating_factor": 0.02, "accreditation_factor": 0.94, "duration_hours": 6},
        "NYCA",
        90,
        25,
    ),
    PEAKER: (
        48,
        {"derating_factor": 0.09, "accreditation_factor": 1, "ten_minute_mw": 48},
        "NYC",
        30,
        13,
    ),
    WIND: (110, {"derating_factor": 0.04, "accreditation_factor": 0.17}, "NYCA", 15, 3.6),
    BATTERY: (25, {"accreditation_factor": 0.8, "duration_hours": 4}, "LI", 12, 7),
    IMPORT: (100, {"derating_factor": 0.05, "accreditation_factor": 1}, "NYCA", 60, 25),
    SCR: (4, {"derating_factor": 0.06, "accreditation_factor": 0.78}, "NYC", 2, 0.9),
    BARRENS_SOLAR: (20, {"derating_factor": 0, "accreditation_factor": 0.1}, "LI", 1.5, 0),
    BARRENS_STORAGE: (
        10,
        {"derating_factor": 0.02, "accreditation_factor": 0.8, "duration_hours": 4},
        "LI",
        7.5,
        0,
    ),
    COGEN: (
        30,
        {
            "cris_mw": 15,
            "injection_limit_mw": 18,
            "derating_factor": 0.04,
            "accreditation_factor": 1,
            "host_load_adjustment": 1.02,
        },
        "NYCA",
        10,
        0,
    ),
    RIVER: (12, {"derating_factor": 0.05, "accreditation_factor": 0.4}, "NYCA", 4.5, 0),
    DER: (
        6,
        {"derating_factor": 0.03, "accreditation_factor": 0.78, "duration_hours": 4},
        "NYCA",
        2.5,
        0,
    ),
}


def _steady(supplier: Supplier, name: str, kind: str, zone: int, mw: Floats, **row: Any) -> None:
    """A resource that does just what it was scheduled to."""
    market = supplier.market
    supplier.add("resources", resource=name, type=kind, ptid=ZONES[zone].ptid, **row)
    if mw.any():
        supplier.schedules(name, mw)
    supplier.dispatch(name, mw[market.hour], actual_mw=mw[market.hour])
    supplier.add("meter", resource=name, hour_beginning=market.hours, injection_mwh=mw)


def _aggregation(supplier: Supplier) -> None:
    """It is dispatched once, for reliability, and answers mostly by reducing load."""
    market = supplier.market
    start, end = market.time(18, 16), market.time(18, 19)
    called = (market.hours >= start) & (market.hours < end)
    supplier.add("resources", resource=DER, type="der_aggregation", ptid=ZONES[1].ptid, uol_mw=4)
    asked = np.where(called[market.hour], 3.0, 0.0)
    supplier.dispatch(DER, asked, actual_mw=asked / 3, reduction_mw=asked * 2 / 3)
    supplier.add("meter", resource=DER, hour_beginning=market.hours, injection_mwh=1.0 * called)
    supplier.add("events", event="out_of_merit", start=start, end=end, resource=DER, mw=3)


def _resources(supplier: Supplier) -> None:
    market = supplier.market
    idle, hours = np.zeros(len(market.hours)), np.append(market.hours, _TOMORROW)
    sun = np.round(np.maximum(12 * np.sin((market.hour_of_day - 7) * np.pi / 9), 0), 1)
    sun *= (market.hour_of_day > 7) & (market.hour_of_day < 16)
    site = {"site": SITE, "site_injection_mw": 25}
    _steady(supplier, STANDBY, "generator", 6, idle, uol_mw=200, startup_minutes=30 * 60)
    _steady(supplier, BARRENS_SOLAR, "solar", 10, sun, uol_mw=20, **site)
    _steady(
        supplier,
        BARRENS_STORAGE,
        "storage",
        10,
        idle,
        uol_mw=10,
        lower_limit_mw=-10,
        storage_mwh=40,
        efficiency=0.86,
        site_withdrawal_mw=10,
        **site,
    )
    _steady(supplier, COGEN, "generator", 2, idle, uol_mw=15)
    _steady(supplier, RIVER, "run_of_river", 4, idle + 6, uol_mw=12)
    _aggregation(supplier)
    rates: dict[str, Any] = {"normal_rate": 5, "emergency_rate": 5}
    for name, mw, price in (
        (BARRENS_SOLAR, 20, 0),
        (COGEN, 15, 380),
        (RIVER, 12, 0),
        (DER, 4, 450),
    ):
        supplier.bids(name, {float(mw): price}, hour_beginning=hours, **rates)

    def on(day: int, first: int, last: int) -> Any:
        return (hours >= market.time(day, first)) & (hours <= market.time(day, last))

    lowest = np.where(on(24, 1, 3), -5, -10)
    supplier.bids(
        BARRENS_STORAGE,
        {-10.0: -20, 10.0: 400},
        hour_beginning=hours,
        lower_limit_mw=lowest,
        **rates,
    )
    # Its duct burners add 20 MW. On the 9th the gap is wider, so the emergency limit is lost.
    top = np.where(on(16, 6, 23) | on(17, 0, 14), 140, 200) * ~on(5, 2, 2)
    normal = np.maximum(top - np.where(on(9, 13, 17), 35, 20), 0)
    for level in np.unique(top).tolist():
        sent = (top == level) & (hours != _TOMORROW[18])
        supplier.bids(
            STANDBY,
            {float(level): 420},
            hour_beginning=hours[sent],
            uol_normal_mw=normal[sent],
            startup_cost=18_000,
            **rates,
        )
    start, end = market.time(21, 10), market.time(22, 6)
    supplier.add("events", event="aborted_start", start=start, end=end, resource=STANDBY)
    # The derate was declared to end three hours before the bids came back up.
    start, end = market.time(16, 6), market.time(17, 12)
    supplier.add(
        "outages", resource=STANDBY, start=start, end=end, outage_mw=60, outage_type="forced"
    )
    supplier.add(
        "site_limits",
        site=SITE,
        hour_beginning=hours[on(12, 15, 19)],
        injection_limit_mw=18,
        withdrawal_limit_mw=10,
        derate_mw=2,
    )


def _tomorrows_bids(supplier: Supplier) -> None:
    """The others bid tomorrow as they bid today."""
    bids, today = supplier.table("bids"), Span.of_day(TODAY)
    last = bids[bids["hour_beginning"].between(today.start, today.end - 1)]
    last = last[last["resource"].isin([COMBINED_CYCLE, HYDRO, PEAKER, WIND, BATTERY, IMPORT])]
    last = last.assign(hour_beginning=last["hour_beginning"] + 24 * HOUR_SECONDS)
    supplier.add("bids", **{str(name): column.to_numpy() for name, column in last.items()})


def _sales(supplier: Supplier) -> None:
    months = [str(month) for month in WINTER.months()]
    for month, rise in zip(months, (0, 0.35), strict=False):
        prices = [round(price + rise, 2) for price in _SPOT.values()]
        supplier.add("capacity_prices", month=month, locality=list(_SPOT), spot_price=prices)
    for name, (dmnc, rating, locality, strip, spot) in _SELLERS.items():
        supplier.add(
            "ratings", resource=name, capability_period=str(WINTER), dmnc_mw=dmnc, **rating
        )
        sales: list[tuple[Any, ...]] = [
            (month, "strip", strip, round(_SPOT[locality] - 0.45, 2)) for month in months
        ]
        if spot:
            sales += [(month, "spot", spot, None) for month in months[:2]]
        table = pd.DataFrame(sales, columns=["month", "auction", "ucap_mw", "price"])
        supplier.add("capacity_sales", resource=name, **{str(n): c for n, c in table.items()})
    supplier.add("capacity_sales", resource=HYDRO, month=months, auction="bilateral", ucap_mw=4)
    supplier.add(
        "capacity_sales",
        resource=COMBINED_CYCLE,
        month=months[2],
        auction="monthly",
        ucap_mw=[30, 20],
        price=[3.1, 3.35],
        sold_on=["2026-10-12", "2026-11-10"],
    )
    retest = {"from": "2027-02-01", "dmnc_mw": 232, "cris_mw": 240, "accreditation_factor": 1}
    supplier.add("ratings", resource=COMBINED_CYCLE, capability_period=str(WINTER), **retest)
    supplier.add("capacity_purchases", resource=WIND, month=months[:2], purchased_mw=[0, 0.7])
    supplier.add(
        "demand_curves",
        month=months[0],
        locality=list(_SPOT),
        peak_load_mw=[32_000, 15_200, 11_000, 5_100],
        requirement=[1.24, 0.8, 0.79, 1.06],
        translation_factor=[0.13, 0.08, 0.06, 0.1],
        reference_price=[4.6, 5.4, 14.2, 8.1],
        maximum_price=[16.5, 20, 35, 26],
        zero_crossing=[1.12, 1.15, 1.18, 1.18],
        peaker_factor=[0.58, 0.58, 0.66, 0.55],
        peaker_derating=0.025,
        supply_mw=[36_940, 12_400, 9_050, 5_510],
    )
    figures = {"installed_reserve_margin": 0.24, "host_load_translation": 0.13}
    supplier.add("settings", setting=list(figures), value=list(figures.values()))


def _risks(supplier: Supplier) -> None:
    time, month = supplier.market.time, str(supplier.market.month)
    for call, day, first, end, more in (
        ("sre_request", 18, 16, 20, {"resource": IMPORT, "excused_mw": 10}),
        ("sre_request", 18, 16, 20, {"resource": PEAKER}),
        ("export_curtailment", 9, 16, 18, {"proxy_ptid": IMPORT_PTID}),
        ("delivery_failure", 26, 0, 6, {"resource": IMPORT}),
    ):
        supplier.add(
            "capacity_calls", call=call, start=time(day, first), end=time(day, end), **more
        )
    supplier.add(
        "late_filings",
        resource=PEAKER,
        filing="operating_data",
        due_on="2026-11-20",
        provided_on="2026-11-25",
    )
    supplier.add(
        "firm_fuel",
        resource=STANDBY,
        month="2026-12",
        fuel_failure="not_maintained",
        firm_held_mw=100,
        third_party="yes",
    )
    supplier.add(
        "scr_enrollments",
        resource=SCR,
        month=month,
        acl_basis="metered",
        status_change_mw=0.5,
        status_report="after_sale",
    )
    supplier.add(
        "scr_enrollments",
        resource=SCR,
        month="2026-12",
        acl_basis="metered",
        status_change_mw=0.5,
        status_report="before_sale",
    )


def write(supplier: Supplier, folder: Path) -> None:
    _tomorrows_bids(supplier)
    for add in (_resources, _sales, _risks, add_history):
        add(supplier)


def finish(book: Book) -> None:
    CapacityDesk(book.file).fix_today(TODAY)
