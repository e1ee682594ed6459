"""The sample's statements: our own lines, with billing errors planted in them."""

import numpy as np
import pandas as pd

from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span
from shadowbook.model.rows import Records
from shadowbook.reports.lines import periods, plain_amounts
from shadowbook.rules.facts import Facts
from shadowbook.sample import resources as names
from shadowbook.sample.market import Market
from shadowbook.settlement.engine import settle
from shadowbook.settlement.ledger import Ledger
from shadowbook.settlement.overlay import without
from shadowbook.settlement.settled import lines_frame


class _Planter:
    def __init__(self, ledger: Ledger, market: Market) -> None:
        self.ledger, self.market = ledger, market
        self.lines = ledger.lines(market.month).dropna(subset="cents").copy()
        self.lines["price"] = np.nan

    def of(
        self, resource: str, charge: str, day: int, hour: int = 0, hours: int = 24
    ) -> "pd.Index[int]":
        start, lines = self.market.time(day, hour), self.lines
        inside = (lines["start"] >= start) & (lines["start"] < start + hours * HOUR_SECONDS)
        return lines.index[inside & (lines["resource"] == resource) & (lines["charge"] == charge)]

    def resettle(self, where: "pd.Index[int]", records: Records, basis: str = "whole") -> None:
        """Bill these lines as they would be from other records, or on another reading."""
        name, charge = self.lines.loc[where[0], "resource"], str(self.lines.loc[where[0], "charge"])
        settings = self.ledger.settings.forcing("deviation_basis", basis)
        facts = Facts(self.ledger.resources[str(name)], self.market.month, records, settings)
        other = lines_frame([settle(facts, [charge])]).set_index("start")["cents"]
        self.lines.loc[where, "cents"] = self.lines.loc[where, "start"].map(other).fillna(0)

    def table(self, version: str) -> pd.DataFrame:
        lines = self.lines
        stated = lines["price"].notna()
        table = pd.DataFrame(
            {
                "version": version,
                "resource": lines["resource"],
                "charge": lines["charge"].replace("rt_energy", "Balancing Market Energy"),
                "period": periods(lines),
                "amount": plain_amounts(lines["cents"]),
                "mwh": lines["mwh"].where(stated),
                "price": lines["price"],
            }
        )
        month = Span.around(self.market.month.start, Grain.MONTH)
        interest = {
            "version": version,
            "charge": "Working capital interest",
            "period": str(month),
            "amount": "86.14",
        }
        energy = plain_amounts(pd.Series([lines["cents"][lines["charge"] == "da_energy"].sum()]))[0]
        total = interest | {"charge": "Day-Ahead energy", "amount": energy}
        return pd.concat([table, pd.DataFrame([interest, total])])


def statements(
    ledger: Ledger, before_correction: Records, market: Market
) -> dict[str, pd.DataFrame]:
    """Version 1.0, and a version 2.0 that pays one of its errors."""
    plant, facts = _Planter(ledger, market), names.COMBINED_CYCLE
    lines = plant.lines
    unmetered = without(ledger.records, "meter")
    plant.resettle(plant.of(facts, "rt_energy", 12), unmetered)
    plant.resettle(plant.of(names.WIND, "rt_energy", 20), before_correction)
    deviations = lines["charge"].isin(("undergeneration", "overgeneration", "overwithdrawal"))
    for _, own in lines[deviations].groupby(["resource", "charge"]):
        plant.resettle(own.index, ledger.records, "beyond_limit")
    shifted = plant.of(names.WIND, "da_energy", 1, 1, 7)
    lines.loc[shifted[1:], "cents"] = lines.loc[shifted[:-1], "cents"].to_numpy()
    lines.loc[plant.of(names.BATTERY, "da_energy", 17, 17, 1), "cents"] *= -1
    lines.loc[plant.of(names.HYDRO, "da_regulation", 24, 9, 1), "cents"] -= 6_350
    cheap = plant.of(names.IMPORT, "da_energy", 10, 16, 3)
    lines.loc[cheap, "price"] = (
        lines.loc[cheap, "cents"] / lines.loc[cheap, "mwh"] / 100 - 4.2
    ).round(2)
    lines.loc[cheap, "cents"] = (lines.loc[cheap, "price"] * lines.loc[cheap, "mwh"] * 100).round()
    starts = lines[(lines["resource"] == names.PEAKER) & (lines["charge"] == "rt_bpcg")]
    plant.lines = lines.drop(starts["cents"].idxmax())
    second = plant.table("2.0")
    plant.lines = plant.lines.drop(plant.of(names.PEAKER, "da_nonsync", 7, 6, 12))
    return {"1.0": plant.table("1.0"), "2.0": second}
