"""For the accounts: the month-end journal and the register of disputes, as CSV or a workbook."""

from pathlib import Path
from typing import Any

from shadowbook.reconcile.invoices.posting import Journal
from shadowbook.reports.excel.cells import DAY, MONEY, WHOLE, Heading, dollars
from shadowbook.reports.excel.document import workbook
from shadowbook.reports.lines import plain_amounts
from shadowbook.reports.saving import save_csv

_HEADINGS = {
    "date": Heading("Date", DAY),
    "entry": Heading("Entry", width=23),
    "month": Heading("Service month", width=11),
    "invoice": Heading("Invoice", width=20),
    "owner": Heading("Owner", width=22),
    "account": Heading("Account", width=12),
    "description": Heading("Description", width=30),
    "resource": Heading("Resource", width=22),
    "debit": Heading("Debit", MONEY, totalled=True),
    "credit": Heading("Credit", MONEY, totalled=True),
    "reverses_on": Heading("Reverses on", DAY, width=13),
}
_REGISTER = (
    Heading("No.", WHOLE, width=6),
    Heading("Month", width=9),
    *(Heading(title, width=18) for title in ("Resource", "Charge")),
    Heading("Period", width=23),
    Heading("State", width=10),
    Heading("Ticket", width=14),
    *(Heading(title, DAY, width=12) for title in ("Sent", "Answered", "Challenge by")),
    *(Heading(title, MONEY, 14, True) for title in ("Claimed", "Recovered", "Outstanding")),
    Heading("Note", width=16),
)
_SIDES = ("debit", "credit")


def journal_table(journal: Journal) -> dict[str, list[object]]:
    lines = journal.lines
    return {n: [*(plain_amounts(lines[n]) if n in _SIDES else lines[n])] for n in _HEADINGS}


def write_journal(target: Path, journal: Journal, source: str) -> None:
    if target.suffix.lower() != ".xlsx":
        save_csv(target, list(_HEADINGS), zip(*journal_table(journal).values(), strict=True))
        return
    end, lines = journal.end, journal.lines
    title = f"NYISO journal for {end.month.title}"
    with workbook(target, title, source) as excel:
        columns = ([*map(dollars, lines[n])] if n in _SIDES else lines[n] for n in _HEADINGS)
        excel.table("Journal", list(_HEADINGS.values()), zip(*columns, strict=True))
        sheet, pair = excel.sheet("Basis", [62, 18]), [Heading(""), Heading("", MONEY)]
        sheet.say(title, "title")
        sheet.say()
        for text, cents, style in (
            ("Our estimate", end.estimate, ""),
            (f"Billed by {end.closes_on.day} {end.closes_on:%b %Y}", end.billed, ""),
            ("Accrual", end.estimate - end.billed, "total"),
            ("Prior-period adjustments", end.prior["cents"].sum(), "bold"),
        ):
            sheet.record(pair, [text, dollars(cents)], style)
        sheet.say()
        for note in journal.notes:
            sheet.say(note, "note")


def write_register(target: Path, table: dict[str, list[Any]], source: str) -> None:
    if target.suffix.lower() != ".xlsx":
        save_csv(target, list(table), zip(*table.values(), strict=True))
        return
    pairs = zip(_REGISTER, table.values(), strict=True)
    columns = [[*map(float, cells)] if heading.totalled else cells for heading, cells in pairs]
    with workbook(target, "Register of disputes", source) as excel:
        excel.table("Disputes", _REGISTER, zip(*columns, strict=True))
