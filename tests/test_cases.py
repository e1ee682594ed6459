"""The worked cases, whose amounts come from a separate exact-decimal implementation."""

import pytest

from shadowbook import Book
from tests.support import SHARED, needs_shared, read_rows

pytestmark = needs_shared
LINE = ("resource", "charge", "period")


def imported(case, folder):
    book = Book.open(folder / "case.shadowbook", create=True)
    book.import_files(SHARED / "cases" / case / "input")
    return book


@pytest.mark.parametrize("case", ["2024-11", "2024-04-13", "2019-05-30", "2012-03-11"])
def test_every_line_matches_to_the_cent(case, tmp_path):
    book = imported(case, tmp_path)
    assert book.import_files(SHARED / "cases" / case / "input").number is None
    lines = book.settle(case).to_dict("records")
    ours = {tuple(map(line.get, LINE)): str(line["amount"] or "") for line in lines}
    expected = read_rows(SHARED / "cases" / case / "expected.csv")
    assert ours == {tuple(map(row.get, LINE)): row["amount"] for row in expected}
    assert all("regulation price" in line["note"] for line in lines if line["amount"] is None)


@pytest.mark.parametrize("case", ["2024-11", "2024-04-13"])
def test_exactly_the_planted_errors_are_found_with_their_causes(case, tmp_path):
    rows = imported(case, tmp_path).differences(case)
    rows = rows[~rows["status"].isin(["incomplete", "as_billed"])][[*LINE, "status", "cause"]]
    expected = read_rows(SHARED / "cases" / case / "expected-differences.csv")
    assert sorted(map(tuple, rows.to_numpy())) == sorted(tuple(row.values()) for row in expected)
