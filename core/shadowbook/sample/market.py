"""Made-up prices with the shape of a New York month."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from shadowbook.model.arrays import Array, Flags, Floats, Ints
from shadowbook.model.market_time import DAY_SECONDS, HOUR_SECONDS, Span, hours_of_day, utc_offsets
from shadowbook.model.zones import ZONES

IMPORT_PTID = 61844
_DAILY_SHAPE = np.array(
    [
        0.80,
        0.76,
        0.74,
        0.74,
        0.78,
        0.90,
        1.12,
        1.26,
        1.14,
        1.02,
        0.96,
        0.92,
        0.90,
        0.90,
        0.94,
        1.04,
        1.28,
        1.48,
        1.38,
        1.24,
        1.12,
        1.02,
        0.92,
        0.84,
    ]
)
_PLACES = {**{zone.ptid: zone.name for zone in ZONES}, IMPORT_PTID: "H Q"}
_LOSS_SHARES = (-0.02, -0.015, -0.005, -0.03, 0.01, 0.04, 0.055, 0.06, 0.06, 0.068, 0.075, -0.02)
_CONGESTION_SHARES = (0, 0, 0.05, -0.1, 0.05, 1, 0.75, 0.75, 0.75, 0.95, 1.3, -0.1)


def wander(random: np.random.Generator, length: int, memory: float) -> Floats:
    """Noise of unit size that remembers about `memory` steps."""
    kernel = np.exp(-np.arange(int(memory * 5) + 1) / memory)
    noise = np.convolve(random.normal(size=length + len(kernel)), kernel, "valid")[:length]
    return noise / float(np.sqrt((kernel**2).sum()))


def stamps(times: Ints) -> Array:
    """`2026-11-01 01:00:00-05:00`."""
    times, places = np.unique(times, return_inverse=True)
    offsets = utc_offsets(times)
    wall = np.char.replace((times + offsets).astype("datetime64[s]").astype(str), "T", " ")
    return np.char.add(wall, np.where(offsets == -4 * HOUR_SECONDS, "-04:00", "-05:00"))[places]


def report_stamps(times: Ints, *, seconds: bool = True) -> Array:
    """`11/01/2026 01:00:00`, as NYISO's reports have them."""
    wall = (times + utc_offsets(times)).astype("datetime64[s]").astype("S19")
    letters = wall.view(np.uint8).reshape(-1, 19)[:, [5, 6, 4, 8, 9, 4, 0, 1, 2, 3, *range(10, 19)]]
    letters[:, [2, 5]], letters[:, 10] = ord("/"), ord(" ")
    width = 19 if seconds else 16
    return np.ascontiguousarray(letters[:, :width]).view(f"S{width}").ravel().astype(str)


@dataclass
class Market:
    month: Span
    seed: int = 0

    def __post_init__(self) -> None:
        random = np.random.default_rng(self.seed)
        self.hours = self.month.hours()
        self.hour_of_day = hours_of_day(self.hours)
        self.day = np.cumsum(self.hour_of_day == 0) - 1
        #: One large reserve pickup, on the evening of the 18th.
        start = int(self.hours[(self.day == 17) & (self.hour_of_day == 17)][0])
        self.pickup = Span(start + 600 + 84, start + 1200)
        regular = np.arange(self.month.start, self.month.end + 1, 300)
        odd = random.choice(regular[:-1], 40, replace=False) + random.integers(20, 280, 40)
        self.edges: Ints = np.union1d(regular, [*odd, self.pickup.start])
        self.ends = self.edges[1:]
        #: The position of each interval's hour.
        self.hour: Ints = (self.edges[:-1] - self.month.start) // HOUR_SECONDS
        weekend = ((self.hours + utc_offsets(self.hours)) // DAY_SECONDS + 3) % 7 >= 5
        level = 39 * np.exp(0.13 * wander(random, len(self.hours), 60)) * np.where(weekend, 0.88, 1)
        self._da_energy = level * _DAILY_SHAPE[self.hour_of_day] + random.normal(0, 0.8, len(level))
        self._da_congestion = np.maximum(5 * wander(random, len(level), 14) + 2, 0)
        spikes = np.maximum(wander(random, len(self.ends), 3) - 2.3, 0) * 170 + self.in_pickup * 140
        swing = np.exp(0.2 * wander(random, len(self.ends), 22))
        self._rt_energy = self._da_energy[self.hour] * swing + spikes
        self._rt_congestion = self._da_congestion[self.hour] * swing
        self.da_services = _services(
            np.maximum(self._da_energy / 9 - 0.6, 1), self._da_energy / 5 + 1
        )
        regulation = self.da_services["regulation"][self.hour] * swing * ~self.in_pickup
        self.rt_services = _services(spikes * 0.4, regulation)
        self.rt_services["movement"] = np.round(0.14 * swing, 2) * ~self.in_pickup

    @cached_property
    def in_pickup(self) -> Flags:
        return (self.ends > self.pickup.start) & (self.ends <= self.pickup.end)

    def time(self, day: int, hour: int, minute: int = 0) -> int:
        """`day` is the day of the month."""
        return int(self.hours[(self.day == day - 1) & (self.hour_of_day == hour)][0]) + minute * 60

    def lbmp_parts(self, ptid: int, *, real_time: bool) -> tuple[Floats, Floats, Floats]:
        """The LBMP, its losses, and its congestion in NYISO's sign."""
        n = list(_PLACES).index(ptid)
        energy = np.round(self._rt_energy if real_time else self._da_energy, 2)
        losses = np.round(energy * _LOSS_SHARES[n], 2)
        congestion = self._rt_congestion if real_time else self._da_congestion
        congestion = np.round(-congestion * _CONGESTION_SHARES[n], 2) + 0.0
        return np.round(energy + losses - congestion, 2), losses, congestion

    def da(self, ptid: int) -> Floats:
        return self.lbmp_parts(ptid, real_time=False)[0]

    def rt(self, ptid: int) -> Floats:
        return self.lbmp_parts(ptid, real_time=True)[0]

    def hourly_mean(self, values: Floats) -> Floats:
        return np.bincount(self.hour, values * np.diff(self.edges)) / HOUR_SECONDS

    def write(self, folder: Path) -> None:
        """The four reports, in NYISO's layouts and under names that say they are made up."""
        headings = [
            f"{name} ($/MWHr)"
            for name in ("LBMP", "Marginal Cost Losses", "Marginal Cost Congestion")
        ]
        for real_time, energy, services in (
            (False, "damlbmp_zone", "damasp"),
            (True, "realtime_zone", "rtasp"),
        ):
            times = self.ends if real_time else self.hours
            stamp = {"Time Stamp": report_stamps(times, seconds=real_time)}
            zone = {"Time Zone": np.where(utc_offsets(times) == -4 * HOUR_SECONDS, "EDT", "EST")}
            lbmps, others = [], []
            for ptid, name in _PLACES.items():
                place, parts = (
                    {"Name": name, "PTID": ptid},
                    self.lbmp_parts(ptid, real_time=real_time),
                )
                lbmps.append(
                    pd.DataFrame({**stamp, **place, **dict(zip(headings, parts, strict=True))})
                )
                if ptid != IMPORT_PTID:
                    prices = _posted(self.rt_services if real_time else self.da_services, ptid)
                    others.append(pd.DataFrame({**stamp, **zone, **place, **prices}))
            for report, frames in ((energy, lbmps), (services, others)):
                table = pd.concat(frames).sort_index(kind="stable")
                write_csv(folder / f"made_up_{report}.csv", table)


def write_csv(path: Path, table: pd.DataFrame) -> None:
    with path.open("wb") as file:
        file.write(",".join(table.columns).encode() + b"\n")
        options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
        pyarrow.csv.write_csv(pa.Table.from_pandas(table, preserve_index=False), file, options)


def _services(spin: Floats, regulation: Floats) -> dict[str, Floats]:
    prices = {
        "spin": spin,
        "nonsync": spin * 0.8,
        "reserve30": spin * 0.55,
        "regulation": regulation,
    }
    return {product: np.round(price, 2) for product, price in prices.items()}


def _posted(prices: dict[str, Floats], ptid: int) -> dict[str, Floats]:
    west = ptid < ZONES[5].ptid
    headings = {
        "spin": "10 Min Spinning Reserve ($/MWHr)",
        "nonsync": "10 Min Non-Synchronous Reserve ($/MWHr)",
        "reserve30": "30 Min Operating Reserve ($/MWHr)",
        "regulation": "NYCA Regulation Capacity ($/MWHr)",
        "movement": "NYCA Regulation Movement ($/MW)",
    }
    return {
        headings[product]: prices[
            "reserve30" if west and product in ("spin", "nonsync") else product
        ]
        for product in prices
    }
