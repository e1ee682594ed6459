"""What a back-test found: each day of each scenario, and their spread."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Span

#: A day's amounts, in whole cents. Profit is the first four, less cost.
AMOUNTS = {
    "energy": "Day-Ahead energy",
    "services": "Day-Ahead services",
    "real_time": "Real-time",
    "guarantees": "Guarantees",
    "cost": "Cost",
    "profit": "Profit",
    "hindsight": "Best in hindsight",
    "gap": "Gap to hindsight",
    "foresight": "Perfect foresight",
}
#: The figures by which scenarios are compared, in whole cents.
MEASURES = {
    "profit": "Total profit",
    "mean": "Mean day",
    "worst": "Worst day",
    "low": "5th percentile",
    "median": "Median day",
    "high": "95th percentile",
    "best": "Best day",
    "guarantees": "Guarantees",
    "gap": "Gap to hindsight",
    "foresight": "Perfect foresight",
}
_QUANTILES = {"worst": 0, "low": 0.05, "median": 0.5, "high": 0.95, "best": 1}


@dataclass(frozen=True)
class Backtest:
    resource: str
    span: Span
    scenarios: list[str]
    #: scenario, day (its start), mwh, starts and AMOUNTS. Only days that every scenario has.
    days: pd.DataFrame
    #: scenario, day, charge and cents: what the invoice would have shown.
    charges: pd.DataFrame
    #: day and reason, for each day that is left out.
    skipped: pd.DataFrame
    notes: list[str]
    #: By scenario, those of the notes that say how its result may mislead.
    cautions: dict[str, list[str]] = field(default_factory=dict)

    @property
    def warnings(self) -> list[str]:
        return [text for texts in self.cautions.values() for text in texts]

    def of(self, scenario: str) -> pd.DataFrame:
        return self.days[self.days["scenario"] == scenario]

    def worst_days(self, scenario: str, most: int = 10) -> pd.DataFrame:
        return self.of(scenario).sort_values(["profit", "day"]).head(most)

    def summary(self) -> pd.DataFrame:
        """scenario, days, losing_days, MEASURES, and the share of perfect foresight."""
        rows = []
        for scenario in self.scenarios:
            days = self.of(scenario)
            profit = days["profit"].to_numpy()
            spread = {name: np.quantile(profit, share) for name, share in _QUANTILES.items()}
            amounts = {
                name: days[name].sum() for name in ("profit", "guarantees", "gap", "foresight")
            }
            cents = {**amounts, "mean": profit.mean(), **spread}
            counts = {"days": len(days), "losing_days": int((profit < 0).sum())}
            share = cents["profit"] / cents["foresight"] if cents["foresight"] > 0 else np.nan
            figures = {measure: round(cents[measure]) for measure in MEASURES}
            rows.append({"scenario": scenario, **counts, **figures, "share": share})
        return pd.DataFrame(rows)

    def spread(self, bins: int = 20) -> tuple[list[float], dict[str, list[int]]]:
        """Edges in dollars, and how many of each scenario's days lie between them."""
        profit = self.days["profit"].to_numpy() / 100
        width = np.ptp(profit) / bins or max(abs(profit[0]) / bins, 1)
        # Zero is always on an edge, so that no bar mixes losses with gains.
        first = np.floor(profit.min() / width)
        edges = width * np.arange(first, max(np.ceil(profit.max() / width), first + 1) + 1)
        edges[0], edges[-1] = min(edges[0], profit.min()), max(edges[-1], profit.max())
        counts = {s: np.histogram(self.of(s)["profit"] / 100, edges)[0] for s in self.scenarios}
        return edges.tolist(), {scenario: found.tolist() for scenario, found in counts.items()}
