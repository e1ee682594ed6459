"""Takes one file, column or day away from a Supplier's inputs, and checks a correct statement."""

import csv
from typing import NamedTuple

from shadowbook import Book
from shadowbook.model.tables import all_tables
from shadowbook.reconcile.statuses import DIFFERENCES, MISSING_EVENT
from tests.support import read_rows, write_rows

_TIMES = ("hour_beginning", "interval_ending", "time", "start", "Time Stamp")


class Withheld(NamedTuple):
    """With neither a column nor a day, the whole file."""

    file: str
    column: str = ""
    day: str = ""


def _day(row):
    return next((row[name][:10] for name in _TIMES if name in row), "")


def everything_optional(folder):
    """Every way of holding less. A curve's steps are one value, and none of them is optional."""
    found = []
    for path in sorted(folder.glob("*.csv")):
        if "statement" in path.stem or not (rows := read_rows(path)):
            continue
        table = all_tables().get(path.stem)
        found += [Withheld(path.name)] * (path.stem != "resources")
        found += [
            Withheld(path.name, column)
            for column in (rows[0] if table else ())
            if column in table
            and not table[column].required
            and not column.startswith(("mw_", "price_"))
        ]
        days = sorted({_day(row) for row in rows} - {""})
        found += [Withheld(path.name, day=day) for day in days if len(days) > 1]
    return found


def correct_statement(inputs, period, folder, wrong=None):
    """What the whole inputs settle to, as a file. `wrong` may alter its rows."""
    with Book.open(folder / "whole.shadowbook", create=True) as book:
        book.import_files([path for path in inputs.iterdir() if "statement" not in path.stem])
        lines = book.settle(period).dropna(subset="amount")
    rows = lines[["resource", "charge", "period", "amount"]].to_dict("records")
    return write_rows(folder / "statement.csv", wrong(rows) if wrong else rows)


def book_without(withheld, inputs, statement, folder):
    folder.mkdir(parents=True)
    paths = [p for p in inputs.iterdir() if "statement" not in p.stem]
    paths.remove(source := inputs / withheld.file)
    if withheld.column or withheld.day:
        rows = [row for row in read_rows(source) if not withheld.day or _day(row) != withheld.day]
        paths.append(folder / withheld.file)
        with paths[-1].open("w", newline="", encoding="utf-8") as file:
            names = [name for name in rows[0] if name != withheld.column]
            writer = csv.DictWriter(file, names, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(rows)
    book = Book.open(folder / "less.shadowbook", create=True)
    book.import_files([*paths, statement])
    return book


def accusations(check):
    wrong = check.having(*DIFFERENCES)
    return wrong[wrong["cause"] != MISSING_EVENT]
