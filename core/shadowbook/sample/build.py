"""Writes the sample as ordinary files, and imports them the ordinary way."""

from datetime import date
from pathlib import Path

from shadowbook.book.book import Book
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.running.discovery import modules_of
from shadowbook.model.running.progress import Progress, portion, silent
from shadowbook.reports.saving import replacing
from shadowbook.sample.market import Market
from shadowbook.sample.resources import LOAD, WIND, populate
from shadowbook.sample.statement import statements
from shadowbook.sample.supplier import Supplier, write_table

MONTH = Span.of_month(date(2026, 11, 1))
BOOK_NAME = "Sample Supplier.shadowbook"
_NOTICE = """\
Everything in this folder is made up: the Supplier, its resources, the prices and the statements.
None of it is NYISO's. The statements have billing errors planted in them.

files/                 the month as it first arrived, its invoices, and a true-up;
                       and the year before it, hour by hour, in files named for the year
corrections/           a corrected meter file, imported afterwards
made-up NYISO record/  one unit's meter and base points, imported as NYISO's
"""


def _fill(book: Book, folder: Path, progress: Progress) -> None:
    files, corrections = folder / "files", folder / "corrections"
    for made in (files, corrections):
        made.mkdir(exist_ok=True)
    progress(0, "Making up a month")
    supplier, extras = Supplier(Market(MONTH)), modules_of("shadowbook.sample.extras")
    populate(supplier)
    for extra in extras:
        extra.write(supplier, files)
    supplier.market.write(files)
    supplier.write(files)
    meter = supplier.table("meter")
    stuck = meter["hour_beginning"].between(
        supplier.market.time(26, 9), supplier.market.time(26, 16)
    )
    stuck &= meter["resource"] == LOAD
    meter.loc[stuck, "injection_mwh"] = meter["injection_mwh"][stuck].iloc[0]
    day = meter["hour_beginning"].between(supplier.market.time(20, 8), supplier.market.time(20, 15))
    wrong = day & (meter["resource"] == WIND)
    write_table(corrections / "meter-corrected.csv", meter[wrong])
    meter.loc[wrong, "injection_mwh"] = (meter.loc[wrong, "injection_mwh"] * 0.82).round(3)
    write_table(files / "meter.csv", meter)
    for stale in files.glob("made_up_statement_*.csv"):
        stale.unlink()
    book.import_files(files, progress=portion(progress, 0.4, 0.7))
    book.import_files(corrections)
    uncorrected = book.file.ledger_through(1).records
    progress(0.75, "Making up its statements")
    for version, table in statements(book.file.ledger, uncorrected, supplier.market).items():
        write_table(path := files / f"made_up_statement_{version}.csv", table)
        book.import_files(path)
    book.file.documents("book").update({"sample": True})
    for extra in extras:
        if hasattr(extra, "finish"):
            extra.finish(book)


def build_sample(folder: Path, progress: Progress = silent) -> Path:
    """Returns the book. One that is there already is kept, since it may hold the user's notes."""
    path = folder / BOOK_NAME
    if path.exists():
        return path
    if (folder / "files").exists() and not (folder / "MADE UP.md").exists():
        raise ShadowbookError(f"{folder} already has a folder named files. Choose another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "MADE UP.md").write_text(_NOTICE, encoding="utf-8")
    except OSError as error:
        raise ShadowbookError(f"{folder} cannot be written ({error.strerror}).") from None
    with replacing(path) as draft, Book.open(draft, create=True) as book:
        _fill(book, folder, progress)
    return path
