"""The sample's drafts for tomorrow, its price forecast and its market's bids. All is made up."""

from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path

import numpy as np
import pandas as pd

from shadowbook.book.bid_desk import BidDesk
from shadowbook.book.book import Book
from shadowbook.commitment.cost_curve import CostInputs, build_curve
from shadowbook.model.market_time import HOUR_SECONDS, Span
from shadowbook.model.zones import ZONES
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
    """Yesterday's prices and a cold evening, in the two zones of the units that are drafted."""
    market, hours = supplier.market, Span.of_day(TOMORROW).hours()
    cold = 1.04 + 0.2 * np.exp(-(((np.arange(24) - 18) / 2.5) ** 2))
    services = {"regulation": 9.5, "spin": 4.5, "nonsync": 3.5, "reserve30": 2.5}
    tables = [
        pd.DataFrame(
            {
                "ptid": zone.ptid,
                "hour_beginning": hours,
                "forecast_lbmp": np.round(market.da(zone.ptid)[-24:] * cold, 2),
                **{f"forecast_{name}": np.round(p * cold, 2) for name, p in services.items()},
                "issued": "2026-11-29 16:00",
            }
        )
        for zone in (ZONES[5], ZONES[10])
    ]
    write_table(folder / "made_up_price_forecast.csv", pd.concat(tables))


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
                }
            )
    table = pd.DataFrame(rows).merge(pd.DataFrame({"Date Time": stamps}), how="cross")
    write_table(folder / "made_up_biddata_genbids.csv", table)


def write(supplier: Supplier, folder: Path) -> None:
    _forecast(supplier, folder)
    _market_bids(folder)


def finish(book: Book) -> None:
    desk = BidDesk(book.file)
    desk.save_cost_inputs(COMBINED_CYCLE, _COSTS)
    usual = desk.submitted(COMBINED_CYCLE, date(2026, 11, 30)).on(TOMORROW)
    for name, fuel in (("At cost", _COSTS.fuel_price), ("Gas at $4.50", 4.5)):
        curve = build_curve(replace(_COSTS, fuel_price=fuel))
        hours = tuple({k: v for k, v in curve.applied_to(h).items() if v} for h in usual.hours)
        draft = desk.add(replace(usual, name=name, hours=hours))
    slips = {7: {"price_2": "33.10"}, 9: {"uol_emergency_mw": "230"}, 17: {"uol_normal_mw": "200"}}
    hours = tuple(hour | slips.get(n, {}) for n, hour in enumerate(draft.hours))
    desk.add(replace(draft, name="Three slips", hours=hours))
    desk.draft_plan(desk.plan(BATTERY, TOMORROW), "Planned, ISO-managed")
    desk.draft_plan(desk.plan(BATTERY, TOMORROW), "Planned, locked", locked=True)
    desk.draft_plan(desk.plan(HYDRO, TOMORROW), "Planned")
