"""The sample's statements: our own lines, with billing errors planted in them."""

from functools import partial

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span, clock, midnight
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables import table
from shadowbook.reconcile.invoices.calendar import (
    expected_invoices,
    monthly_invoice_date,
    true_up_date,
    usual_invoice_date,
)
from shadowbook.reconcile.statement import hull, with_ends
from shadowbook.reports.lines import periods, plain_amounts
from shadowbook.rules.facts import Facts
from shadowbook.sample import resources as names
from shadowbook.sample.extras.as_held import HOURLY_ONLY, OWN_HISTORIAN, billed_lines
from shadowbook.sample.market import Market
from shadowbook.settlement.engine import settle
from shadowbook.settlement.ledger import Ledger
from shadowbook.settlement.overlay import Overlay, without
from shadowbook.settlement.settled import lines_frame

TWO_RECORDS, BY_THE_WEEK = names.COMBINED_CYCLE, names.BATTERY
#: The two errors that are in dispute. The true-up pays the first.
UNPAID, UNDERPAID = (names.PEAKER, "da_nonsync", 7, 6, 12), (names.HYDRO, "da_regulation", 24, 9, 1)
UNDERPAID_CENTS = 6_350
_NYISO_DAY = 5
#: The days and hours in which NYISO's record is not ours, and its share of our value.
_NYISO_DIFFERS = {"meter": [(_NYISO_DAY, 10), (_NYISO_DAY, 17)], "dispatch": [(_NYISO_DAY, 17)]}
_NYISO_SHARE = {"meter": 0.97, "dispatch": 0.9}
_COLUMNS = (
    *("version", "invoice", "resource", "charge", "period", "period_end"),
    *("amount", "adjustment", "mwh", "price"),
)


def planted(
    lines: pd.DataFrame,
    month: Span,
    resource: str,
    charge: str,
    day: int,
    hour: int = 0,
    hours: int = 24,
) -> "pd.Index[int]":
    """The lines of so many hours, from one of a day of the month."""
    start = midnight(month.first_day.replace(day=day)) + hour * HOUR_SECONDS
    inside = (lines["start"] >= start) & (lines["start"] < start + hours * HOUR_SECONDS)
    return lines.index[inside & (lines["resource"] == resource) & (lines["charge"] == charge)]


class _Planter:
    def __init__(self, ledger: Ledger, market: Market) -> None:
        self.ledger, self.market = ledger, market
        theirs = ledger.settings.forcing("deviation_basis", "beyond_limit")
        self.lines = billed_lines(ledger, market, theirs).dropna(subset="cents").copy()
        self.lines["price"] = np.nan
        self.of = partial(planted, self.lines, market.month)

    def resettle(self, where: "pd.Index[int]", records: Records, basis: str = "whole") -> None:
        """Bill these lines as they would be from other records, or on another reading."""
        name, charge = self.lines.loc[where[0], "resource"], str(self.lines.loc[where[0], "charge"])
        settings = self.ledger.settings.forcing("deviation_basis", basis)
        days = hull(with_ends(self.lines.loc[where]))
        facts = Facts(self.ledger.resources[str(name)], days, records, settings)
        other = lines_frame([settle(facts, [charge])]).set_index("start")["cents"]
        self.lines.loc[where, "cents"] = self.lines.loc[where, "start"].map(other).fillna(0)

    def limit_output(self) -> None:
        """Bill the wind farm for an hour under an output limit that is not on file."""
        start, wind = self.market.time(*names.UNLOGGED_LIMIT), self.ledger.resources[names.WIND]
        event = {"event": "output_limit", "resource": wind.name, "row": 0}
        event |= {"start": start, "end": start + HOUR_SECONDS}
        columns = {
            n: np.array([v], object if isinstance(v, str) else None) for n, v in event.items()
        }
        records = Overlay(self.ledger.records, added={"events": Rows(table("events"), columns)})
        settings = self.ledger.settings.forcing("deviation_basis", "whole")
        facts = Facts(wind, Span(start, start + 1).padded(0, 0), records, settings)
        limited = lines_frame([settle(facts, ["rt_energy", "overgeneration"])])
        kept = self.lines.drop(self.of(wind.name, "rt_energy", *names.UNLOGGED_LIMIT, 1))
        self.lines = pd.concat([kept, limited[limited["start"] == start]], ignore_index=True)

    def detail(self) -> pd.DataFrame:
        """Each line on the invoice of its week. One unit's real-time energy comes by the week."""
        lines = with_ends(self.lines)
        days = {end: usual_invoice_date(clock(end - 1).date()) for end in lines["end"].unique()}
        monthly = monthly_invoice_date(self.market.month.first_day)
        invoices = lines["end"].map(days).where(lines["grain"] < Grain.MONTH, monthly).astype(str)
        lines = lines.assign(invoice=invoices, mwh=lines["mwh"].where(lines["price"].notna()))
        is_weekly = (lines["resource"] == BY_THE_WEEK) & (lines["charge"] == "rt_energy")
        totals = lines[lines["charge"] == "da_energy"].assign(
            resource="", charge="Day-Ahead energy"
        )
        weekly = pd.concat([lines[is_weekly], totals])
        weekly = weekly.groupby(["invoice", "resource", "charge"])[["cents"]].sum().reset_index()
        weeks = {str(week.on): week.span for week in expected_invoices(self.market.month, [])}
        return pd.concat(
            [
                lines[~is_weekly].assign(period=periods(lines[~is_weekly])),
                weekly.assign(
                    period=[str(weeks[name].first_day) for name in weekly["invoice"]],
                    period_end=[str(weeks[name].last_day) for name in weekly["invoice"]],
                ),
            ],
            ignore_index=True,
        )


def _table(version: str, lines: pd.DataFrame) -> pd.DataFrame:
    charges = lines["charge"].replace("rt_energy", "Balancing Market Energy")
    lines = lines.assign(version=version, charge=charges, amount=plain_amounts(lines["cents"]))
    return lines[[name for name in _COLUMNS if name in lines]]


def as_nyiso_has(kind: str, times: Ints, values: Floats, market: Market) -> Floats:
    """One unit's meter readings or base points, which NYISO has lower in a few hours."""
    starts = times - (kind == "dispatch")
    hours = [market.time(*hour) for hour in _NYISO_DIFFERS[kind]]
    differs = np.isin(starts // HOUR_SECONDS * HOUR_SECONDS, hours)
    return np.where(differs, np.round(values * _NYISO_SHARE[kind], 3), values)


def _nyiso_record(records: Records, market: Market) -> Records:
    def changed(rows: Rows, column: str) -> Rows:
        values = as_nyiso_has(rows.table.kind, rows.times, rows[column], market)
        return rows.with_columns(**{column: values})

    columns = {"meter": "injection_mwh", "dispatch": "base_point_mw"}
    return Overlay(records, changed={k: partial(changed, column=c) for k, c in columns.items()})


def statements(
    ledger: Ledger, before_correction: Records, market: Market
) -> dict[str, pd.DataFrame]:
    """The weekly and monthly invoices, and a true-up that pays one of their errors."""
    plant, facts = _Planter(ledger, market), names.COMBINED_CYCLE
    lines = plant.lines
    unmetered = without(ledger.records, "meter")
    plant.resettle(plant.of(facts, "rt_energy", 12), unmetered)
    plant.resettle(plant.of(names.WIND, "rt_energy", 20), before_correction)
    theirs = _nyiso_record(ledger.records, market)
    plant.resettle(plant.of(TWO_RECORDS, "rt_energy", _NYISO_DAY), theirs)
    deviations = lines["charge"].isin(("undergeneration", "overgeneration", "overwithdrawal"))
    deviations &= ~lines["resource"].isin((HOURLY_ONLY, OWN_HISTORIAN))
    for _, own in lines[deviations].groupby(["resource", "charge"]):
        plant.resettle(own.index, ledger.records, "beyond_limit")
    shifted = plant.of(names.WIND, "da_energy", 1, 1, 7)
    lines.loc[shifted[1:], "cents"] = lines.loc[shifted[:-1], "cents"].to_numpy()
    lines.loc[plant.of(names.BATTERY, "da_energy", 17, 17, 1), "cents"] *= -1
    lines.loc[plant.of(*UNDERPAID), "cents"] -= UNDERPAID_CENTS
    lines.loc[plant.of(HOURLY_ONLY, "rt_energy", 15, 11, 1), "cents"] -= 150_000
    cheap = plant.of(names.IMPORT, "da_energy", 10, 16, 3)
    lines.loc[cheap, "price"] = (
        lines.loc[cheap, "cents"] / lines.loc[cheap, "mwh"] / 100 - 4.2
    ).round(2)
    lines.loc[cheap, "cents"] = (lines.loc[cheap, "price"] * lines.loc[cheap, "mwh"] * 100).round()
    starts = lines[(lines["resource"] == names.PEAKER) & (lines["charge"] == "rt_bpcg")]
    unpaid = plant.of(*UNPAID)
    days = (plant.of(BY_THE_WEEK, "rt_energy", day) for day in range(14, 21))
    a_day = max(days, key=lambda hours: lines["cents"][hours].sum())
    plant.lines = lines.drop([starts["cents"].idxmax(), *unpaid, *a_day])
    plant.limit_output()
    first, whole = market.month.first_day, {"period": str(market.month)}
    interest = {"invoice": str(monthly_invoice_date(first)), "charge": "Working capital interest"}
    true_up = {"invoice": f"{true_up_date(first)} true-up", "adjustment": "yes"}
    true_up |= {"resource": names.PEAKER, "charge": "da_nonsync"}
    monthly = pd.DataFrame([interest | whole]).assign(cents=8_614)
    paid = pd.DataFrame([true_up | whole]).assign(cents=lines["cents"][unpaid].sum())
    return {"1.0": _table("1.0", pd.concat([plant.detail(), monthly])), "2.0": _table("2.0", paid)}
