"""The shared files that were once misread, each with its right result."""

import numpy as np
import pytest

from shadowbook.model.market_time import Span
from tests.support import SHARED, book_of, needs_shared

pytestmark = needs_shared
FILES = SHARED / "faults" / "files"
JUNE_5 = Span.parse("2024-06-05").start


@pytest.mark.parametrize(
    ("name", "column", "first"),
    [
        ("title-utc.csv", "injection_mwh", 1),
        ("heading-standard-time.csv", "injection_mwh", 1),
        ("title-kwh.csv", "injection_mwh", 0.1),
        ("cents-damlbmp.csv", "lbmp", 20),
        ("mmddyy.csv", "injection_mwh", 1),
        ("quarter-hours.csv", "injection_mwh", 1),
        ("quarter-hours-numbered.csv", "injection_mwh", 20),
        ("he01.csv", "injection_mwh", 1),
        ("start-and-end.csv", "injection_mwh", 1),
        ("html-table.xls", "injection_mwh", 1),
        ("hidden-sheet.xlsx", "amount", 100),
    ],
)
def test_the_first_hour(read, name, column, first):
    rows = read.rows(FILES / name)
    assert rows[column][rows.times == JUNE_5].tolist() == [first] and rows.times.min() == JUNE_5


@pytest.mark.parametrize(
    ("name", "gaps"),
    [
        *((name, 20) for name in ("opc-quality.csv", "quality-216.csv", "minus-9999.csv")),
        *((name, 0) for name in ("t-stamp.csv", "sub-second.csv", "one-tag-a-row.csv")),
    ],
)
def test_telemetry(read, name, gaps):
    assert np.isnan(read.rows(FILES / name)["actual_mw"]).sum() == gaps


def test_the_others(read):
    assert "cell E2 holds the error #REF!" in read.refusal(FILES / "error-cell.xlsx")
    assert "split at its comma" in read.refusal(FILES / "unquoted-thousands.csv")
    assert read.rows(FILES / "percent.csv")["efficiency"].tolist() == [0.85]
    assert read.rows(FILES / "dst-flag.csv")["injection_mwh"][:4].tolist() == [1, 2, 3, 4]
    assert read.rows(FILES / "march-placeholder.csv")["injection_mwh"].tolist() == [*range(1, 24)]
    assert read.rows(FILES / "realtime_hourly_lbmp.csv").table.kind == "rt_hourly_lbmp"
    assert read.rows(FILES / "gridstatus-day-ahead.csv").table.kind == "da_lbmp"
    statement = SHARED / "cases" / "2024-04-13" / "input" / "statement.csv"
    assert read.values(FILES / "merged-cells.xlsx") == read.values(statement)


def test_prices_stamped_at_their_start(tmp_path):
    book = book_of(tmp_path)
    book.import_files(FILES / "interval-start.csv")
    assert book.prices("2024-04-13", "rt")["lbmp"].iloc[0] == pytest.approx(17.618333)
