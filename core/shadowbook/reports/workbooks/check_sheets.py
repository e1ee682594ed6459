"""The sheets of findings and of differences, for the workbook and the dispute pack."""

import pandas as pd

from shadowbook.model.market_time import Grain, clock
from shadowbook.reconcile.causes import CAUSE_TITLES
from shadowbook.reconcile.findings import Finding
from shadowbook.reconcile.statuses import STATUS_TITLES
from shadowbook.reports.excel import CLOCK, HOUR, MONEY, WHOLE, Excel, Heading, dollars, local
from shadowbook.reports.tables import full_notes
from shadowbook.rules.catalogue import title_of

RESOURCE, CHARGE = Heading("Resource", width=22), Heading("Charge", width=32)
COMPARED = tuple(
    Heading(title, MONEY, totalled=True) for title in ("Shadow", "Billed", "Difference")
)


def add_findings(excel: Excel, findings: list[Finding]) -> None:
    headings = (
        Heading("Finding", width=90, style="wrap"),
        Heading("Amount", MONEY),
        Heading("Lines", WHOLE),
        Heading("Cause", width=26),
        Heading("State", width=11),
        Heading("Note", width=40, style="wrap"),
    )
    rows = (
        (
            f.sentence,
            dollars(f.cents),
            len(f.rows),
            CAUSE_TITLES[f.cause],
            f.state.capitalize(),
            f.note,
        )
        for f in findings
    )
    excel.table("Findings", headings, rows)


def add_differences(excel: Excel, title: str, rows: pd.DataFrame) -> None:
    headings = (
        RESOURCE,
        CHARGE,
        Heading("Period beginning", HOUR),
        CLOCK,
        Heading("Length", width=10),
        *COMPARED,
        Heading("Status", width=16),
        Heading("Cause", width=26),
        Heading("Note", width=70),
    )
    excel.table(
        title,
        headings,
        (
            (
                row["resource"] or "All resources",
                title_of(row["charge"]),
                local(row["start"]),
                clock(row["start"]).tzname(),
                Grain(row["grain"]).name.lower(),
                *(dollars(row[name]) for name in ("shadow", "billed", "difference")),
                STATUS_TITLES[row["status"]],
                CAUSE_TITLES[row["cause"]],
                row["note"],
            )
            for row in rows.assign(note=full_notes(rows)).to_dict("records")
        ),
    )
