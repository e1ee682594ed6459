"""NYISO's own record of one unit, two disputes, account codes and owners."""

from datetime import timedelta
from pathlib import Path

import pandas as pd

from shadowbook.book.book import Book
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
_DISPUTED = ((PEAKER, "da_nonsync"), (HYDRO, "da_regulation"))


def write(supplier: Supplier, folder: Path) -> None:
    (apart := folder.parent / _FOLDER).mkdir(exist_ok=True)
    for kind, time, value in (
        ("meter", "hour_beginning", "injection_mwh"),
        ("dispatch", "interval_ending", "base_point_mw"),
    ):
        ours = supplier.table(kind)
        rows = ours[ours["resource"] == TWO_RECORDS][["resource", time, value]]
        times, values = rows[time].to_numpy(), rows[value].to_numpy()
        rows[value] = as_nyiso_has(kind, times, values, supplier.market)
        write_table(apart / f"{kind}.csv", rows)
    write_table(
        folder / "accounts.csv", pd.DataFrame(_ACCOUNTS.items(), columns=["item", "account"])
    )
    owners = pd.DataFrame(_OWNERS, columns=["owner", "share_percent", "resource"])
    write_table(folder / "owners.csv", owners)


def finish(book: Book) -> None:
    book.import_files(book.path.parent / _FOLDER, source="nyiso")
    month = book.invoices.listing()[-1].months[-1]
    findings = book.review.findings(book.check(month, 1.0))
    for finding in findings:
        if (finding.resources, finding.rows["charge"].iloc[0]) in _DISPUTED:
            book.review.track(finding, "disputed", "")
    sent = month.last_day + timedelta(days=10)
    for n, dispute in enumerate(book.invoices.disputes(), 101):
        book.invoices.file_dispute(dispute, ticket=f"MADE-UP-{n}", sent_on=sent)
