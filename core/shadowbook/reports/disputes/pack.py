"""A workbook to send to NYISO: a draft letter, the rules, the source rows and live formulas."""

import textwrap
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, Span
from shadowbook.model.money import money
from shadowbook.model.progress import Progress, portion
from shadowbook.model.words import count, listed
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.findings import Finding
from shadowbook.reports.excel import SECOND, WHOLE, Excel, Heading, local, workbook
from shadowbook.reports.workbooks.calculation import add_calculation
from shadowbook.reports.workbooks.check_sheets import (
    CHARGE,
    RESOURCE,
    add_differences,
    add_findings,
)
from shadowbook.reports.workbooks.live import LEGEND
from shadowbook.rules.catalogue import Charge, all_charges
from shadowbook.rules.description import describe
from shadowbook.settlement.engine import amount_of
from shadowbook.settlement.ledger import Ledger
from shadowbook.terms.tracing import trace

_LETTER_WIDTH = 105


def _charges(rows: pd.DataFrame) -> list[Charge]:
    names = {name for joined in rows["charge"].unique() for name in joined.split("+")}
    return [charge for name, charge in all_charges().items() if name in names]


def _letter(excel: Excel, check: Check, findings: list[Finding], book: str) -> None:
    sheet = excel.sheet("Letter", (_LETTER_WIDTH + 5,))
    sheet.sheet.sheet_view.showGridLines = False
    sheet.say("Draft settlement challenge", "title")
    sheet.say(f"From the book {book}. Check it, and fill in what is in brackets.", "note")
    net = sum(finding.cents for finding in findings)
    paragraphs = [
        "To: NYISO, Customer Settlements\nFrom: [company and customer name]\nDate: [date]",
        f"We challenge version {check.version or 0:.1f} of our statement for {check.span.title}. "
        "We have recomputed it from NYISO's posted prices and our own records, and ask you to "
        f"review {count(len(findings), 'item')}. Together they come to {money(abs(net))} "
        f"{'owed to us' if net >= 0 else 'paid to us in excess'}.",
        *(
            f"{n}. {finding.sentence} See {listed(c.section for c in _charges(finding.rows))}."
            for n, finding in enumerate(findings, 1)
        ),
        "The sheets that follow list each line, the rule that we applied, the rows of our files "
        "that it rests on, and the calculation as formulas. Please correct these lines in the next "
        "version, or tell us the inputs that you used.",
        "[name, title and contact details]",
    ]
    for paragraph in paragraphs:
        sheet.say()
        for line in paragraph.split("\n"):
            for wrapped in textwrap.wrap(line, _LETTER_WIDTH):
                sheet.say(wrapped)
    sheet.say()
    for wrapped in textwrap.wrap(LEGEND, _LETTER_WIDTH):
        sheet.say(wrapped, "note")


def _rules(excel: Excel, charges: list[Charge]) -> None:
    headings = (
        CHARGE,
        Heading("Section", width=24),
        Heading("Standing", width=40, style="wrap"),
        Heading("What it is", width=50, style="wrap"),
        Heading("Formula", width=60, style="wrap"),
    )
    rows = (
        (
            c.title,
            c.section,
            f"{str(c.standing).capitalize()}. {c.standing.meaning}",
            c.about,
            describe(c.name).formula,
        )
        for c in charges
    )
    excel.table("Rules", headings, rows)


def _our_lines(rows: pd.DataFrame, check: Check, ledger: Ledger) -> pd.DataFrame:
    """Every line of ours under these rows, with a zero where only NYISO has one."""
    lines, chosen, zeros = check.lines, np.zeros(len(check.lines), dtype=bool), []
    owners, charges, starts = (lines[name].to_numpy() for name in ("resource", "charge", "start"))
    for row in rows.to_dict("records"):
        span = Span.around(row["start"], Grain(row["grain"]))
        near = np.flatnonzero((starts >= span.start) & (starts < span.end))
        near = near[np.isin(charges[near], row["charge"].split("+"))]
        near = near[owners[near] == row["resource"]] if row["resource"] else near
        chosen[near] = True
        charge, resource = all_charges().get(row["charge"]), ledger.resources.get(row["resource"])
        if (
            not len(near)
            and charge
            and resource
            and charge.grain == row["grain"]
            and resource.type in charge.types
        ):
            zeros.append(
                {
                    **{key: row[key] for key in ("resource", "charge", "grain", "start")},
                    "cents": 0.0,
                }
            )
    return pd.concat([lines[chosen], pd.DataFrame(zeros)]) if zeros else lines[chosen]


def _source_rows(
    lines: pd.DataFrame, ledger: Ledger, month: Span, files: dict[int, str]
) -> Iterator[tuple[object, ...]]:
    for name, own in lines.groupby("resource", sort=False):
        facts, found = ledger.facts(str(name), month), set()
        for charge, starts in own.groupby("charge")["start"]:
            root = amount_of(facts, str(charge))
            assert root.axis
            for node, marked in trace(root, np.isin(root.axis.starts, starts)):
                if not (node.label and (origin := node.label.origin)):
                    continue
                values, axis = node.values.reshape(-1), node.axis
                for at in np.flatnonzero(
                    marked.reshape(-1) & (origin.positions >= 0) & ~np.isnan(values)
                ):
                    n = origin.positions[at]
                    time = (
                        0
                        if axis is None
                        else (axis.ends if axis is facts.intervals else axis.starts)[at]
                    )
                    place = (
                        files.get(int(origin.file_ids[n]), ""),
                        int(origin.rows[n]),
                        origin.column,
                    )
                    found.add((*place, node.label.name, int(time), float(values[at])))
        for *source, term, time, value in sorted(found):
            yield (name, *source, term, local(time) if time else None, value)


def write_dispute_pack(
    target: Path,
    check: Check,
    findings: list[Finding],
    ledger: Ledger,
    book: str,
    files: dict[int, str],
    progress: Progress,
) -> None:
    rows, month = pd.concat([finding.rows for finding in findings]), check.span.months()[0]
    lines = _our_lines(rows, check, ledger)
    headings = (
        RESOURCE,
        Heading("File", width=34),
        Heading("Row", WHOLE),
        Heading("Column", width=20),
        Heading("Term", width=26),
        Heading("Hour beginning or interval ending", SECOND),
        Heading("Value"),
    )
    with workbook(target) as excel:
        _letter(excel, check, findings, book)
        add_findings(
            excel, [replace(finding, note="") for finding in findings]
        )  # notes are private
        add_differences(excel, "Lines", rows)
        _rules(excel, _charges(rows))
        progress(0.1, "Listing the source rows")
        excel.table("Source rows", headings, _source_rows(lines, ledger, month, files))
        add_calculation(excel, lines, ledger, month, portion(progress, 0.3, 1))
