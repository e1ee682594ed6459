"""NYISO's own record of one unit, two disputes, account codes and owners."""

from datetime import date
from pathlib import Path

import pandas as pd

from shadowbook.book.book import Book
from shadowbook.model.market_time import Span
from shadowbook.sample.resources import HYDRO, PEAKER, WIND
from shadowbook.sample.statement import TWO_RECORDS, as_nyiso_has
from shadowbook.sample.supplier import Supplier, write_table

_FOLDER = "made-up NYISO record"
_ACCOUNTS = {
    "accrued": "1250",
    "receivable": "1200",
    "revenue": "4190",
    "Energy": "4110",
    "Reserves": "4120",
    "Regulation": "4130",
    "prior_period": "4900",
}
_OWNERS = (
    ("Sample Supplier", 100, ""),
    ("Sample Supplier", 60, WIND),
    ("Ridge Partners", 40, WIND),
)
#: The day of each finding that is disputed, with its made-up ticket.
_DISPUTES = ((PEAKER, "da_nonsync", 7, "MADE-UP-101"), (HYDRO, "da_regulation", 24, "MADE-UP-102"))


def write(supplier: Supplier, folder: Path) -> None:
    (apart := folder.parent / _FOLDER).mkdir(exist_ok=True)
    for kind, columns in (
        ("meter", ["hour_beginning", "injection_mwh"]),
        ("dispatch", ["interval_ending", "base_point_mw"]),
    ):
        ours = supplier.table(kind)
        rows = ours[ours["resource"] == TWO_RECORDS][["resource", *columns]]
        rows[columns[1]] = as_nyiso_has(kind, *(rows[n].to_numpy() for n in columns), supplier.market)
        write_table(apart / f"{kind}.csv", rows)
    write_table(folder / "accounts.csv", pd.DataFrame(_ACCOUNTS.items(), columns=["item", "account"]))
    owners = pd.DataFrame(_OWNERS, columns=["owner", "share_percent", "resource"])
    write_table(folder / "owners.csv", owners)


def finish(book: Book) -> None:
    book.import_files(book.path.parent / _FOLDER, source="nyiso")
