"""The sample's drafts for tomorrow, its price forecast and its market's bids. All is made up."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from shadowbook.book.book import Book
from shadowbook.commitment.cost_curve import CostInputs, build_curve
from shadowbook.model.market_time import HOUR_SECONDS, Span, clock
from shadowbook.model.zones import ZONES
from shadowbook.sample.market import wander
from shadowbook.sample.resources import BATTERY, COMBINED_CYCLE, HYDRO
from shadowbook.sample.supplier import Supplier, write_table

TOMORROW, MARKET_DAY = date(2026, 12, 1), date(2026, 11, 17)
_COSTS = CostInputs(
    ((90, 9.6), (140, 6.9), (200, 8.2), (240, 10.6)),
    fuel_price=3.45,
    variable_cost=2.75,
    co2_rate=117,
    co2_price=21,
    nox_rate=0.01,
    nox_price=900,
    start_fuel_mmbtu=1100,
    start_other_cost=4350,
)
#: For each class of generator: how many, their MW, their first price and NYISO's type number.
_FLEET = (
    (4, 900, -5, 5),
    (10, 190, -12, 3),
    (8, 480, 9, 4),
    (22, 430, 29, 3),
    (12, 480, 54, 3),
    (24, 110, 105, 6),
    (6, 120, 320, 3),
)


def _forecast(supplier: Supplier, folder: Path) -> None:
    """In the zones of two drafted units: the month's prices with errors, then a cold evening."""
    market, random, tables = supplier.market, np.random.default_rng(11), []
    hours = np.append(market.hours, Span.of_day(TOMORROW).hours())
    cold = 1.04 + 0.2 * np.exp(-(((np.arange(24) - 18) / 2.5) ** 2))
    off = np.append(1 + 0.09 * wander(random, len(market.hours), 8), cold)
    services = {"regulation": 9.5, "spin": 4.5, "nonsync": 3.5, "reserve30": 2.5}
    for zone in (ZONES[5], ZONES[10]):
        lbmp = market.da(zone.ptid)
        columns = {
            "ptid": zone.ptid,
            "hour_beginning": hours,
            "forecast_lbmp": np.round(np.append(lbmp, lbmp[-24:]) * off, 2),
            **{f"forecast_{name}": np.round(p * off, 2) for name, p in services.items()},
            "issued": [
                f"{clock(hour).date() - timedelta(days=2)} 16:00" for hour in hours.tolist()
            ],
        }
        tables.append(pd.DataFrame(columns))
    write_table(folder / "made_up_price_forecast.csv", pd.concat(tables))


def _costs(folder: Path) -> None:
    """Gas that drifts, on weekdays, to the price at which the combined cycle is drafted."""
    days = pd.bdate_range("2026-10-26", "2026-11-27")
    gas = _COSTS.fuel_price - 0.4 + 0.3 * np.sin(np.arange(1 - len(days), 1) / 3)
    prices = {"date": days.strftime("%Y-%m-%d"), "fuel": "Gas", "price": gas.round(2)}
    (least, average), *steps = _COSTS.heat_rates
    rates = {"min_gen_mw": least, "min_gen_heat_rate": average, "fuel": "Gas", "fuel_adder": 0.4}
    for n, (top, rate) in enumerate(steps, 1):
        rates |= {f"mw_{n}": top, f"heat_rate_{n}": rate}
    rates |= {
        name: getattr(_COSTS, name)
        for name in ("variable_cost", "co2_rate", "nox_rate", "start_fuel_mmbtu")
    }
    rates |= {
        "start_cost": _COSTS.start_other_cost,
        "cold_after_hours": 48,
        "cold_start_fuel_mmbtu": 1900,
    }
    allowances = {"pollutant": ["co2", "nox"], "price": [_COSTS.co2_price, _COSTS.nox_price]}
    tables = {
        "fuel_prices": pd.DataFrame(prices),
        "allowance_prices": pd.DataFrame({"date": "2026-10-01", **allowances}),
        "heat_rates": pd.DataFrame([{"resource": COMBINED_CYCLE, **rates}]),
        "storage_costs": pd.DataFrame([{"resource": BATTERY, "wear_cost": 4, "daily_cycles": 2}]),
    }
    for name, table in tables.items():
        write_table(folder / f"made_up_{name}.csv", table)


def _service_offers(n: int, first_price: float, kind: int) -> dict[str, float]:
    offers: dict[str, float] = {}
    if first_price >= 300:
        offers["10 Min Non-Synch Cost"] = 2.5 + n % 4
    elif kind in (3, 4):
        offers |= {"10 Min Spin Cost": 2 + n % 7, "30 Min Spin Cost": 1 + n % 5}
        if first_price < 50:
            offers |= {"Regulation MW": 15, "Regulation Cost": 5 + n % 9}
    return offers


def _market_bids(folder: Path) -> None:
    random, rows = np.random.default_rng(7), list[dict[str, object]]()
    span = Span.of_day(MARKET_DAY)
    times = (datetime.fromtimestamp(t, UTC) for t in range(span.start, span.end, HOUR_SECONDS))
    stamps = [f"{time.day:02}NOV{time:%Y:%H}:00:00" for time in times]
    for number, size, first, kind in _FLEET:
        for _ in range(number):
            top, price = round(size * random.uniform(0.6, 1.4)), first * random.uniform(0.8, 1.3)
            level = round(top * 0.3) * (first > 0)
            rows.append(
                {
                    "Masked Gen ID": 1000 + len(rows),
                    "Market": "DAM",
                    "Upper Oper Limit": top,
                    "Emer Oper Limit": top,
                    "Bid SCHD Type Id": kind,
                    "Fixed Min Gen MW": level,
                    "Fixed Min Gen Cost": round(level * price * 1.1, 2),
                    "Dispatch MW1": round(top * 0.7),
                    "Dispatch MW2": top,
                    "Dispatch $/MW1": round(price, 2),
                    "Dispatch $/MW2": round(price + abs(price) * 0.25, 2),
                    "Self Commit MW1": {5: top, 4: level}.get(kind),
                    **_service_offers(len(rows), first, kind),
                }
            )
    table = pd.DataFrame(rows).merge(pd.DataFrame({"Date Time": stamps}), how="cross")
    write_table(folder / "made_up_biddata_genbids.csv", table)


def write(supplier: Supplier, folder: Path) -> None:
    _forecast(supplier, folder)
    _costs(folder)
    _market_bids(folder)


def finish(book: Book) -> None:
    desk = book.bids
    usual = desk.submitted(COMBINED_CYCLE, date(2026, 11, 30)).on(TOMORROW)
    for name, fuel in (("At cost", _COSTS.fuel_price), ("Gas at $4.50", 4.5)):
        curve = build_curve(replace(_COSTS, fuel_price=fuel))
        hours = tuple({k: v for k, v in curve.applied_to(h).items() if v} for h in usual.hours)
        draft = desk.add(replace(usual, name=name, hours=hours))
    slips = {7: {"price_2": "33.10"}, 9: {"uol_emergency_mw": "230"}, 17: {"uol_normal_mw": "200"}}
    hours = tuple(hour | slips.get(n, {}) for n, hour in enumerate(draft.hours))
    desk.add(replace(draft, name="Three slips", hours=hours))
    stored = desk.plan(BATTERY, TOMORROW)
    desk.draft_plan(stored, "Planned, ISO-managed")
    desk.draft_plan(stored, "Planned, locked", locked=True)
    desk.draft_plan(desk.plan(HYDRO, TOMORROW), "Planned")
