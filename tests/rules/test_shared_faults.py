"""The small inputs that an earlier version got wrong, with their right results."""

from decimal import Decimal

import pytest

from shadowbook import Book
from tests.support import SHARED, needs_shared, read_rows

pytestmark = needs_shared
FOLDER = SHARED / "faults" / "rules"
CASES = read_rows(FOLDER / "expected.csv") if FOLDER.is_dir() else []
#: It runs exactly to a Day-Ahead schedule, so its loss is the Day-Ahead guarantee's.
CORRECTED = {"der-injection-guarantee": "da_bpcg"}


def imported(case, folder):
    book = Book.open(folder / "case.shadowbook", create=True)
    book.import_files(FOLDER / case)
    return book


@pytest.mark.parametrize("row", CASES, ids=lambda row: row["case"])
def test_each_case_gives_its_right_result(row, tmp_path):
    book, period = imported(row["case"], tmp_path), row["period"]
    charge = CORRECTED.get(row["case"], row["charge"])
    if charge == "sanction":
        assert sum(book.capacity(period)["sanction"]) == Decimal(row["right"])
        return
    lines = book.settle(period).query("charge == @charge")
    if row["right"].endswith("marked"):
        (resource,) = book.resources
        notes = " ".join(lines["note"]) or book.explain(resource, charge, period).note
        assert "Missing" in notes or "Estimated" in notes
    elif row["right"] == "no amount":
        assert lines["amount"].tolist() == [None]
    else:
        assert sum(lines["amount"]) == Decimal(row["right"])


def test_a_correct_statement_with_no_starts_column_shows_no_difference(tmp_path):
    assert imported("no-starts-column", tmp_path).differences("2025-06").empty


def test_lost_firm_fuel_leaves_nothing_to_offer(tmp_path):
    desk = imported("firm-fuel-still-sellable", tmp_path).icap
    assert [month.ucap_mw for month in desk.review("2026-01").months] == [70]
    assert [offer.mw for offer in desk.spot("2026-01").offers] == [0]


def test_an_scr_with_no_enrollment_and_no_test_is_not_compliant(tmp_path):
    review = imported("scr-no-test-clean", tmp_path).icap.review("2025-07")
    assert not review.is_clean
    assert "the enrollment" in review.missing and "event or test" in review.missing
