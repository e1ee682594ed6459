"""The year behind the sample's month: hourly data of three resources, billed in monthly totals."""

from collections import defaultdict
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from shadowbook.book.book import Book
from shadowbook.model.arrays import Floats
from shadowbook.model.company import Company
from shadowbook.model.market_time import Grain, Span, floor_to, hours_of_day, iso
from shadowbook.model.money import rounded
from shadowbook.reports.lines import plain_amounts
from shadowbook.sample.extras.services import BLACK_START
from shadowbook.sample.market import Market, wander
from shadowbook.sample.resources import COMBINED_CYCLE, HYDRO, PEAKER, WIND
from shadowbook.sample.supplier import Supplier, write_table

YEAR = Span.of_days(date(2025, 11, 1), date(2026, 10, 31))
#: The made-up price level of each calendar month, against November's.
_SEASON = np.array([1.65, 1.5, 1.0, 0.8, 0.8, 1.0, 1.4, 1.25, 0.92, 0.86, 1.0, 1.3])
#: Month, resource and cents: what version 1.0 pays too little for Day-Ahead energy, and whether
#: a version 2.0 has put it right.
_ERRORS = (
    ("2026-01", COMBINED_CYCLE, 1_842_060, True),
    ("2026-04", WIND, 391_275, True),
    ("2026-06", HYDRO, 726_450, False),
    ("2026-07", COMBINED_CYCLE, 1_150_400, True),
)
_KEY, _OUTPUT = ["resource", "hour_beginning"], ["energy_mw", "injection_mwh"]
_COMPANY = Company(
    "Sample Supplier LLC",
    "SAMPLE",
    "1 Made-Up Way\nAnytown, NY 00000",
    "Billing desk",
    "Settlements",
    "settlements@example.com",
)


class _Year:
    def __init__(self, market: Market) -> None:
        self.random, self.hours = np.random.default_rng(20), YEAR.hours()
        self.hour_of_day, self.months = hours_of_day(self.hours), floor_to(self.hours, Grain.MONTH)
        self._market = market
        middles = [(month.start + month.end) / 2 for month in YEAR.months()]
        levels = [_SEASON[month.first_day.month - 1] for month in YEAR.months()]
        self.season = np.interp(self.hours, middles, levels)
        self._level = self.season * np.exp(0.15 * self.noise(60))
        self._swing = np.exp(0.2 * self.noise(3))

    def noise(self, memory: float) -> Floats:
        return wander(self.random, len(self.hours), memory)

    def prices(self, ptid: int) -> tuple[Floats, Floats]:
        """Day-Ahead and real-time, with the place's daily shape in the detailed month."""
        clock = self._market.hour_of_day
        shape = np.bincount(clock, self._market.da(ptid)) / np.bincount(clock)
        ahead = shape[self.hour_of_day] * self._level
        return np.round(ahead, 2), np.round(ahead * self._swing, 2)

    def operation(self, name: str, price: Floats) -> pd.DataFrame:
        """Each hour's bid, its award and its meter value."""
        if name == WIND:
            top, cost = 110, np.full(len(price), -8.0)
            output = top / (1 + np.exp(1.6 - self.season - 1.3 * self.noise(13)))
            ahead = np.round(0.85 * output)
        else:
            top, cost = (
                (100, np.full(len(price), 8.0))
                if name == HYDRO
                else (200, np.round(36 * self.season))
            )
            output = ahead = np.where(price > cost, float(top), 0)
        return pd.DataFrame(
            {
                "resource": name,
                "hour_beginning": self.hours,
                "market": "DA",
                "mode": "iso_flexible" if name == WIND else "iso_fixed",
                "uol_normal_mw": top,
                "mw_1": top,
                "price_1": cost,
                "energy_mw": ahead,
                "injection_mwh": np.round(output * (1 - 0.003 * np.abs(self.noise(1))), 1),
            }
        )

    def billed(self, name: str, charges: dict[str, Floats]) -> pd.DataFrame:
        """Each month's cents. An hourly charge is rounded by the hour, and Schedule 1 once."""
        hourly = {c: v if c == "schedule_1" else rounded(v) / 100 for c, v in charges.items()}
        sums = pd.DataFrame(hourly).groupby(self.months).sum()
        periods = [iso(start, Grain.MONTH) for start in sums.index]
        lines = sums.assign(period=periods).melt("period", var_name="charge")
        cents = rounded(lines["value"].to_numpy())
        return lines[["charge", "period"]].assign(resource=name, cents=cents)


def _statements(right: pd.DataFrame) -> pd.DataFrame:
    first = right.assign(version="1.0")
    for month, name, cents, _ in _ERRORS:
        wrong = (first["period"] == month) & (first["resource"] == name)
        first.loc[wrong & (first["charge"] == "da_energy"), "cents"] -= cents
    mended = right[right["period"].isin([month for month, *_, is_paid in _ERRORS if is_paid])]
    both = pd.concat([first, mended.assign(version="2.0")])
    return both.assign(amount=plain_amounts(both["cents"])).drop(columns="cents")


def _missed_chances(supplier: Supplier) -> None:
    """Two real-time bids of the detailed month, which cost a guarantee and margin assurance."""
    bids, time = supplier.table("bids"), supplier.market.time
    for name, hour in ((PEAKER, time(10, 3)), (COMBINED_CYCLE, time(6, 7))):
        (bid,) = bids[(bids["resource"] == name) & (bids["hour_beginning"] == hour)][:1].to_dict(
            "records"
        )
        change = (
            {"mode": "self_fixed"} if name == PEAKER else {"price_1": round(bid["price_1"] + 2, 2)}
        )
        supplier.add("bids", **{str(n): v for n, v in bid.items()} | change | {"market": "RT"})


def write(supplier: Supplier, folder: Path) -> None:
    year, tables = _Year(supplier.market), defaultdict[str, list[pd.DataFrame]](list)
    resources = supplier.table("resources").set_index("resource")["ptid"]
    rate = float(
        supplier.table("settings").set_index("setting")["value"]["schedule_1_injection_rate"]
    )
    billed = []
    for name in (COMBINED_CYCLE, HYDRO, WIND):
        ptid = int(resources[name])
        prices = year.prices(ptid)
        own = year.operation(name, prices[0])
        ahead, metered = (own[column].to_numpy() for column in _OUTPUT)
        for report, price in zip(("damlbmp", "rtlbmp"), prices, strict=True):
            posted = {"hour_beginning": year.hours, "ptid": ptid, "lbmp": price}
            tables[f"made_up_year_{report}"].append(pd.DataFrame(posted))
        tables["year-bids"].append(own.drop(columns=_OUTPUT))
        tables["year-schedules"].append(own.loc[ahead > 0, [*_KEY, "energy_mw"]])
        tables["year-meter"].append(own[[*_KEY, "injection_mwh"]])
        energy = {"da_energy": ahead * prices[0], "rt_energy": (metered - ahead) * prices[1]}
        billed.append(year.billed(name, {**energy, "schedule_1": -rate * metered}))
    last = {"resource": COMBINED_CYCLE, "charge": "black_start", "period": str(YEAR.months()[-1])}
    billed.append(pd.DataFrame([last]).assign(cents=BLACK_START * 100))
    tables["year-statements"] = [_statements(pd.concat(billed, ignore_index=True))]
    for name, parts in tables.items():
        write_table(folder / f"{name}.csv", pd.concat(parts))
    _missed_chances(supplier)


def finish(book: Book) -> None:
    book.setup.set_company(_COMPANY)
