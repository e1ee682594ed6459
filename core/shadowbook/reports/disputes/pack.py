"""The workbook that goes to NYISO: the findings, their lines, rules, source rows and formulas."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from shadowbook.model.running.progress import Progress, portion
from shadowbook.reconcile.causes import CAUSE_TITLES
from shadowbook.reconcile.statement import period_texts
from shadowbook.reports.disputes.claims import charges_in, cited
from shadowbook.reports.disputes.evidence import our_lines, source_rows
from shadowbook.reports.disputes.letter import Letter
from shadowbook.reports.excel import MONEY, SECOND, WHOLE, Excel, Heading, Sheet, dollars, workbook
from shadowbook.reports.workbooks.calculation import Ledgers, add_calculation
from shadowbook.reports.workbooks.check_sheets import FINDINGS, add_lines
from shadowbook.reports.workbooks.live import LEGEND
from shadowbook.rules.catalogue import Charge, title_of
from shadowbook.rules.description import describe

_ITEM, _RESOURCE = Heading("Item", WHOLE, 7), Heading("Resource", width=18)
_AMOUNTS = [Heading(name, MONEY, totalled=True) for name in ("Billed", "Expected", "Difference")]
_CLAIMED = Heading("Claimed", MONEY, totalled=True)
_PARTS = (
    Heading("Item", width=7),
    _RESOURCE,
    Heading("Charge and section", width=28),
    Heading("Period", width=20),
    *_AMOUNTS,
)
_SOURCES = (
    _RESOURCE,
    Heading("File", width=26),
    Heading("Row", WHOLE, 8),
    Heading("Column", width=18),
    Heading("Term", width=22),
    Heading("Hour beginning or interval ending", SECOND),
    Heading("Value", "General_)", 10),
)


def _items(sheet: Sheet, letter: Letter) -> None:
    sheet.say(letter.sums, "bold")
    sheet.say()
    sheet.header(_PARTS)
    for number, (claim, words) in enumerate(zip(letter.claims, letter.items, strict=True), 1):
        sheet.keep(2 * len(claim.parts) + 3)
        for n, part in enumerate(claim.parts):
            amounts = (part.billed, part.expected, part.difference)
            texts = (f"{part.resource}\n{part.ptids}", f"{part.charges}\n{part.sections}")
            cells = (*texts, part.period, *(None if c is None else c / 100 for c in amounts))
            sheet.record(_PARTS, (None if n else f"{number}.", *cells), "" if n else "ruled")
        sheet.record(_PARTS[:2], (None, words.text), "note", spans=(1, len(_PARTS) - 1))
    for side, cents in letter.totals.items():
        sheet.record(_PARTS, (None, f"{side} in all", *[None] * 4, cents / 100), "total")
    sheet.say()


def _first_sheet(excel: Excel, letter: Letter, *, is_attachment: bool) -> None:
    """A workbook that goes by itself holds the letter's words too."""
    sheet = excel.sheet("Findings" if is_attachment else "Letter", [h.room for h in _PARTS])
    if is_attachment:
        sheet.say(letter.subject.text, "title")
        sheet.say(f"Attached to the letter of {letter.dated} from {letter.sender}.", "note")
        _items(sheet, letter)
    else:
        sheet.say(letter.sender, "title")
        sheet.say(letter.letterhead, "note")
        sheet.say(f"{letter.dated}\n\n{letter.recipient.text}\n")
        sheet.say(letter.subject.text, "section")
        sheet.say(letter.opening.text)
        _items(sheet, letter)
        sheet.keep(11)
        sheet.say(f"{letter.closing.text}\n\nSincerely,\n\n{letter.signature}\n")
    sheet.say(LEGEND, "note")


def _lines(excel: Excel, letter: Letter, rows: pd.DataFrame) -> None:
    bounds = ("shadow", "low", "high") if any(claim.is_ranged for claim in letter.claims) else ()
    headings = (
        _ITEM,
        _RESOURCE,
        Heading("Charge", width=26),
        Heading("Period", width=28),
        *_AMOUNTS,
        *(
            Heading(title, MONEY)
            for title in ("Our estimate", "At least", "At most")[: len(bounds)]
        ),
    )

    def cells() -> Iterator[tuple[object, ...]]:
        # A line that is not on the statement pays nothing.
        shown = rows.assign(period=period_texts(rows, spoken=True), billed=rows["billed"].fillna(0))
        for row in shown.to_dict("records"):
            names = (row["resource"] or "All resources", title_of(row["charge"]), row["period"])
            cents = (row["billed"], row["expected"], row["expected"] - row["billed"])
            yield (row["item"], *names, *map(dollars, (*cents, *(row[end] for end in bounds))))

    excel.table("Lines", headings, cells())


def _as_checked(excel: Excel, letter: Letter, rows: pd.DataFrame) -> None:
    """The findings and lines in the columns of a period's workbook, which programs read.

    NYISO reads them too, so the words and amounts are the letter's, and our notes are left out.
    """
    items = []
    for claim, words in zip(letter.claims, letter.items, strict=True):
        found, amount = claim.finding, None if claim.is_question else dollars(claim.cents)
        text = f"{found.resources}, {found.charges} ({found.when}). {words.text}"
        cause = CAUSE_TITLES[found.cause]
        items.append((text, amount, len(found.rows), cause, found.state_title, None))
    excel.table("Findings", FINDINGS, items)
    claimed = {
        _ITEM: rows["item"].tolist(),
        _AMOUNTS[1]: [*map(dollars, rows["expected"])],
        _CLAIMED: [*map(dollars, rows["expected"] - rows["billed"].fillna(0))],
    }
    add_lines(excel, "Lines", rows.assign(note="", detail="", narrowed=""), claimed)


def _rules(excel: Excel, charges: list[Charge]) -> None:
    headings = (
        Heading("Charge", width=24),
        Heading("Section", width=20),
        Heading("Standing", width=24),
        Heading("What it is", width=40),
        Heading("Formula", width=48),
    )
    basis = ("The tariff's text", "Our reading of the text", "Our understanding of the rule")
    rows = (
        (c.title, cited(c), basis[c.standing], c.about, describe(c.name).formula) for c in charges
    )
    excel.table("Rules", headings, rows)


def write_dispute_pack(
    target: Path,
    letter: Letter,
    ledgers: Ledgers,
    files: dict[int, str],
    progress: Progress,
    *,
    is_attachment: bool,
) -> None:
    check = letter.check
    rows = pd.concat([claim.rows.assign(item=n) for n, claim in enumerate(letter.claims, 1)])
    lines = our_lines(rows, check.lines, ledgers)
    with workbook(target, letter.subject.text, letter.footer) as excel:
        _first_sheet(excel, letter, is_attachment=is_attachment)
        (_lines if is_attachment else _as_checked)(excel, letter, rows)
        _rules(excel, charges_in(rows))
        progress(0.1, "Listing the source rows")
        excel.table("Source rows", _SOURCES, source_rows(lines, ledgers, files))
        add_calculation(excel, lines, ledgers, portion(progress, 0.3, 1))
