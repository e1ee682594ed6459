"""Validations, plans and back-tests as scripts read them."""

from collections.abc import Iterable
from decimal import Decimal

import pandas as pd

from shadowbook.model.market_time import Grain, iso
from shadowbook.model.money import to_decimal
from shadowbook.planning.backtest.results import AMOUNTS, Backtest
from shadowbook.planning.fleet import FleetDay
from shadowbook.planning.plan import Plan
from shadowbook.planning.validation.report import Validation

VALIDATION_COLUMNS = (
    "resource",
    "market",
    "hour_beginning",
    "severity",
    "rule",
    "message",
    "file",
    "row",
)


def _amounts(cents: Iterable[int]) -> list[Decimal]:
    return [*map(to_decimal, cents)]


def validation_table(validation: Validation) -> pd.DataFrame:
    """A rule that was not checked is one warning, with no resource or hour."""
    rows = (
        (
            *(m.resource, m.market, "" if m.hour is None else iso(m.hour, Grain.HOUR)),
            *(m.severity, m.rule, m.text, m.file, "" if m.row is None else m.row),
        )
        for m in (*validation.messages, *validation.unchecked)
    )
    return pd.DataFrame(rows, columns=list(VALIDATION_COLUMNS), dtype=object)


def plan_table(plan: Plan) -> pd.DataFrame:
    hours = plan.table
    return pd.DataFrame(
        {
            "hour_beginning": [iso(start, Grain.HOUR) for start in hours["start"].tolist()],
            **{name: hours[name] for name in ("energy_mw", "regulation_mw", "spin_mw")},
            "profit": _amounts(hours["profit_cents"]),
            **{name: hours[name] for name in ("nonsync_mw", "reserve30_mw", "starts", "level_mwh")},
            "lbmp": hours["lbmp"].round(6),
            "revenue": _amounts(hours["revenue_cents"]),
            "cost": _amounts(hours["cost_cents"]),
            **{name: hours[name].round(2) for name in ("lbmp_low", "lbmp_high")},
        }
    )


def fleet_table(fleet: FleetDay) -> pd.DataFrame:
    table = fleet.table.astype({"errors": "Int64", "warnings": "Int64"}).astype(object)
    for name in ("profit", "low", "high", "capacity_risk"):
        table[name] = table[name].map(to_decimal, na_action="ignore")
    return table.where(table.notna(), None)


def backtest_table(backtest: Backtest) -> pd.DataFrame:
    days = backtest.days
    return pd.DataFrame(
        {
            "scenario": days["scenario"],
            "day": [iso(start, Grain.DAY) for start in days["day"].tolist()],
            "mwh": days["mwh"].round(3),
            "starts": days["starts"],
            **{name: _amounts(days[name]) for name in AMOUNTS},
        }
    )
