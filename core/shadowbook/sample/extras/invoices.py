"""NYISO's own record of one unit, two disputes, account codes and owners."""

from datetime import timedelta
from pathlib import Path

import pandas as pd

from shadowbook.book.book import Book
from shadowbook.reconcile.recovery import kept_rows, line_keys
from shadowbook.sample.resources import WIND
from shadowbook.sample.statement import (
    TWO_RECORDS,
    UNDERPAID,
    UNDERPAID_CENTS,
    UNPAID,
    as_nyiso_has,
    planted,
)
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
    # Written as a check would leave them, since checking the month would slow the build.
    month = book.data.latest_month()
    assert month
    lines, tracking, filed = book.file.ledger.lines(month), {}, {}
    sent = str(month.last_day + timedelta(days=10))
    for n, (place, short) in enumerate(((UNPAID, None), (UNDERPAID, UNDERPAID_CENTS)), 101):
        rows = lines.loc[planted(lines, month, *place)]
        rows = rows.assign(shadow=rows["cents"], billed=rows["cents"] - (short or rows["cents"]))
        keys = line_keys(rows)
        for key, row in zip(keys, kept_rows(rows), strict=True):
            state = {"state": "disputed", "note": "", "history": [[sent, "disputed"]]}
            tracking[key] = state | {"row": row, "difference": row["claim"], "finding": keys[0]}
            filed[key] = {"ticket": f"MADE-UP-{n}", "sent_on": sent}
    book.file.documents(f"findings {month}").update(tracking)
    book.file.documents(f"disputes {month}").update(filed)
