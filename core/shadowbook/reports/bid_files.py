"""Drafts, plans, validations and back-tests as files: Excel or CSV, by the target's suffix."""

import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from shadowbook.commitment.hourly import is_bid
from shadowbook.model.clock_hours import day_title
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.rows import Rows
from shadowbook.model.tables.bids import BIDS
from shadowbook.planning.backtest.results import AMOUNTS, MEASURES, Backtest
from shadowbook.planning.drafts import Draft
from shadowbook.planning.plan import PLAN_QUANTITIES, Plan
from shadowbook.reports.bid_tables import backtest_table, plan_table
from shadowbook.reports.data_files import save_rows
from shadowbook.reports.excel import (
    DAY,
    MONEY,
    NUMBER,
    TEXT,
    WHOLE,
    Excel,
    Heading,
    dollars,
    local,
    workbook,
)
from shadowbook.reports.saving import replacing, save_csv
from shadowbook.rules.catalogue import title_of

_NOTE_LETTERS = 110


def _saved_as_csv(target: Path, table: pd.DataFrame) -> bool:
    if target.suffix.lower() == ".xlsx":
        return False
    save_csv(target, list(table.columns), table.itertuples(index=False))
    return True


def _assumptions(excel: Excel, title: str, book: str, notes: Iterable[str]) -> None:
    sheet = excel.sheet("Assumptions", [120])
    sheet.say(title, "title")
    sheet.say(f"Book: {book}", "note")
    for note in notes:
        for line in textwrap.wrap(note, _NOTE_LETTERS, subsequent_indent="    "):
            sheet.say(line)


def save_drafts(target: Path, drafts: Sequence[Draft]) -> None:
    """In the bids layout, so that they can be imported once they have really been submitted."""
    bids = Rows.join(BIDS, [draft.hourly_bids() for draft in drafts])
    save_rows(target, BIDS, bids.take(is_bid(bids)))


def save_text(target: Path, text: str) -> None:
    if target.suffix.lower() == ".xlsx":
        raise ShadowbookError("An upload is plain text. Name a .txt or .csv file.")
    with replacing(target) as draft:
        draft.write_bytes(text.encode())


def save_plan(target: Path, plan: Plan, book: str) -> None:
    if _saved_as_csv(target, plan_table(plan)):
        return
    hours = plan.table
    columns = {
        Heading("Hour beginning"): plan.hour_labels,
        Heading("LBMP", MONEY): hours["lbmp"],
        **{Heading(t, NUMBER, totalled=True): hours[name] for name, t in PLAN_QUANTITIES.items()},
        **(
            {Heading("Stored MWh", NUMBER): hours["level_mwh"]}
            if plan.offer.reservoir
            else {Heading("Starts", WHOLE, totalled=True): hours["starts"]}
        ),
        **{
            Heading(name.title(), MONEY, totalled=True): map(dollars, hours[f"{name}_cents"])
            for name in ("revenue", "cost", "profit")
        },
        **{
            Heading(f"Likely {end} LBMP", MONEY): [
                p if p == p else None for p in hours[f"lbmp_{end}"]
            ]
            for end in ("low", "high")
            if plan.accuracy
        },
    }
    with workbook(target) as excel:
        excel.table("Plan", list(columns), zip(*columns.values(), strict=True))
        title = f"Plan for {plan.resource.name}, {day_title(plan.day)}"
        _assumptions(excel, title, book, plan.notes)


def save_backtest(target: Path, backtest: Backtest, book: str) -> None:
    if _saved_as_csv(target, backtest_table(backtest)):
        return
    scenario, day = Heading("Scenario", TEXT, 32), Heading("Day", DAY)
    # Scenarios are alternatives, so a total over several would mean nothing.
    alone = len(backtest.scenarios) == 1
    with workbook(target) as excel:
        counts = (Heading("Days", WHOLE), Heading("Days at a loss", WHOLE))
        excel.table(
            "Scenarios",
            [
                scenario,
                *counts,
                *(Heading(title, MONEY) for title in MEASURES.values()),
                Heading("Share of foresight", "0.0%"),
            ],
            (
                (
                    row["scenario"],
                    row["days"],
                    row["losing_days"],
                    *(dollars(row[m]) for m in MEASURES),
                    row["share"] if row["share"] == row["share"] else None,
                )
                for row in backtest.summary().to_dict("records")
            ),
        )
        amounts = [Heading(title, MONEY, totalled=alone) for title in AMOUNTS.values()]
        excel.table(
            "Days",
            [scenario, day, Heading("MWh", NUMBER), Heading("Starts", WHOLE), *amounts],
            (
                (
                    r["scenario"],
                    local(r["day"]),
                    r["mwh"],
                    r["starts"],
                    *(dollars(r[a]) for a in AMOUNTS),
                )
                for r in backtest.days.to_dict("records")
            ),
        )
        excel.table(
            "Charges",
            [scenario, day, Heading("Charge", TEXT, 36), Heading("Amount", MONEY, totalled=alone)],
            (
                (row["scenario"], local(row["day"]), title_of(row["charge"]), dollars(row["cents"]))
                for row in backtest.charges.to_dict("records")
            ),
        )
        if len(backtest.skipped):
            reasons = ((local(d), why) for d, why in backtest.skipped.itertuples(index=False))
            excel.table("Days left out", [day, Heading("Why", TEXT, 100)], reasons)
        days = backtest.span.days()
        title = f"Back-test of {backtest.resource}, {days[0]} to {days[-1]}"
        _assumptions(excel, title, book, backtest.notes)
