"""The made-up Supplier's tables, as they are gathered and written."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Array, Floats, Ints
from shadowbook.sample.market import Market, report_stamps, stamps, write_csv

_TIME_COLUMNS = ("hour_beginning", "interval_ending", "start", "end", "time")


class Supplier:
    def __init__(self, market: Market, seed: int = 1) -> None:
        self.market, self.random = market, np.random.default_rng(seed)
        self._parts: dict[str, list[pd.DataFrame]] = defaultdict(list)

    def add(self, kind: str, **columns: Any) -> None:
        """Rows of one table, from arrays and single values. Times are UTC seconds."""
        single = all(np.ndim(values) == 0 for values in columns.values())
        self._parts[kind].append(pd.DataFrame(columns, index=[0] if single else None))

    def table(self, kind: str) -> pd.DataFrame:
        self._parts[kind] = [pd.concat(self._parts[kind], ignore_index=True)]
        return self._parts[kind][0].copy()

    def bids(self, name: str, steps: dict[float, Any], market: str = "DA", **columns: Any) -> None:
        """A bid for every hour. `steps` gives the price up to each MW."""
        curve: dict[str, Any] = {}
        for n, (mw, price) in enumerate(steps.items(), 1):
            curve |= {f"mw_{n}": mw, f"price_{n}": np.round(price, 2)}
        limits = dict.fromkeys(("uol_normal_mw", "uol_emergency_mw"), max(steps))
        usual = {"hour_beginning": self.market.hours, "mode": "iso_flexible", **limits}
        self.add("bids", resource=name, market=market, **(usual | columns), **curve)

    def schedules(self, name: str, energy: Array, **columns: Any) -> None:
        """Only the hours with an award get a row."""
        table = pd.DataFrame({"hour_beginning": self.market.hours, "energy_mw": energy, **columns})
        awarded = table.iloc[:, 1:].abs().sum(axis=1) > 0
        self.add("schedules", resource=name, **{str(n): c for n, c in table[awarded].items()})

    def dispatch(self, name: str, base_point: Floats, **columns: Any) -> None:
        columns = {
            n: np.round(v, 3) + 0.0 for n, v in {"base_point_mw": base_point, **columns}.items()
        }
        self.add("dispatch", resource=name, interval_ending=self.market.ends, **columns)

    def meter(self, name: str, output: Floats, *, withdraws: bool = False) -> None:
        """The revenue meter reads a little under the telemetry, as most do."""
        ratio = 0.996 + 0.002 * self.random.normal(size=len(self.market.hours))
        channels = {"injection_mwh": np.maximum(output, 0)}
        if withdraws:
            channels["withdrawal_mwh"] = np.minimum(output, 0)
        energy = {
            n: np.round(self.market.hourly_mean(mw) * ratio, 3) + 0.0 for n, mw in channels.items()
        }
        self.add("meter", resource=name, hour_beginning=self.market.hours, **energy)

    def write(self, folder: Path) -> None:
        for kind in self._parts:
            write_table(folder / f"{kind.replace('_', '-')}.csv", self.table(kind))


def write_table(path: Path, table: pd.DataFrame) -> None:
    """Telemetry is stamped as historians stamp it. Every other time carries its offset."""
    write_time = report_stamps if "actual_mw" in table and "time" in table else stamps
    times: dict[str, Ints] = {n: table[n].to_numpy(np.int64) for n in _TIME_COLUMNS if n in table}
    write_csv(path, table.assign(**{name: write_time(values) for name, values in times.items()}))
