"""A demand reduction, a load that sells reserve, an OATT-only load, and an export that fails."""

from pathlib import Path
from typing import Any

import numpy as np

from shadowbook.model.market_time import HOUR_SECONDS
from shadowbook.model.zones import ZONES
from shadowbook.sample.market import IMPORT_PTID
from shadowbook.sample.supplier import Supplier

REDUCTION, RESERVE, EXPORT = "Plaza Reduction", "Forge Works Reserve", "Export 3140"
BILATERAL = "Tannery Load"
_DAY = 18


def _dispatch(supplier: Supplier, name: str, hourly: dict[str, list[float]]) -> None:
    """The whole day, with these figures from hour 16 and zero in the other hours."""
    market = supplier.market
    today = (market.ends > market.time(_DAY, 0)) & (market.ends <= market.time(_DAY + 1, 0))
    hour = market.hour_of_day[market.hour[today]]
    columns = {n: np.pad(mw, (16, 8 - len(mw)))[hour] for n, mw in hourly.items()}
    supplier.add("dispatch", resource=name, interval_ending=market.ends[today], **columns)


def write(supplier: Supplier, folder: Path) -> None:
    hours = supplier.market.time(_DAY, 16) + HOUR_SECONDS * np.arange(3)
    supplier.add(
        "resources",
        resource=[REDUCTION, RESERVE, EXPORT],
        type=["demand_reduction", "demand_ancillary", "export"],
        ptid=[ZONES[9].ptid, ZONES[0].ptid, IMPORT_PTID],
        uol_mw=[5, 12, 40],
    )
    rates: dict[str, Any] = {"normal_rate": 5, "emergency_rate": 5}

    supplier.bids(REDUCTION, {5.0: 140}, hour_beginning=hours, startup_cost=400, **rates)
    supplier.add("schedules", resource=REDUCTION, hour_beginning=hours, energy_mw=5)
    supplier.add("meter", resource=REDUCTION, hour_beginning=hours, injection_mwh=[5, 4.2, 3.6])

    supplier.bids(RESERVE, {12.0: 300}, hour_beginning=hours, reserve30_price=[12, 0, 12], **rates)
    supplier.add("schedules", resource=RESERVE, hour_beginning=hours, energy_mw=0, reserve30_mw=12)
    called: dict[str, list[float]] = {"base_point_mw": [0, 12], "actual_mw": [0, 9]}
    _dispatch(supplier, RESERVE, called | {"reserve30_mw": [12, 0, 12]})

    month = supplier.market.hours
    supplier.add("resources", resource=BILATERAL, type="load", ptid=ZONES[0].ptid, oatt_only="yes")
    supplier.add("schedules", resource=BILATERAL, hour_beginning=month, energy_mw=2, bilateral_mw=2)
    taken = np.where(month == hours[1], 3.5, 2)
    supplier.add("meter", resource=BILATERAL, hour_beginning=month, injection_mwh=taken)

    supplier.add("schedules", resource=EXPORT, hour_beginning=hours, energy_mw=40)
    _dispatch(supplier, EXPORT, {"base_point_mw": [40, 0, 40]})
    supplier.add(
        "events", event="failed_checkout", start=hours[1], end=hours[2], resource=EXPORT, mw=40
    )
