"""Less data widens a range. It never accuses NYISO."""

import random
from decimal import Decimal

import pytest

from shadowbook import Book
from tests.reconcile.as_held import held_book
from tests.reconcile.suppliers import inputs_of, supplier
from tests.reconcile.withholding import (
    Withheld,
    accusations,
    book_without,
    correct_statement,
    everything_optional,
)
from tests.support import SHARED, needs_shared, read_rows

MONTH, LINE = "2025-06", ["resource", "charge", "period"]
#: The benchmark `withholding` tries every one.
DRAWN = 7


@pytest.mark.parametrize(("type", "seed"), [("generator", 1), ("wind", 2), ("storage", 3)])
def test_no_file_column_or_day_that_is_taken_away_accuses(tmp_path, type, seed):
    inputs = inputs_of(supplier(tmp_path, type, seed))
    statement, every = correct_statement(inputs, MONTH, tmp_path), everything_optional(inputs)
    own = ("bids.csv", "dispatch.csv", "events.csv", "meter.csv", "schedules.csv")
    files = [each for each in every if each == Withheld(each.file) and each.file in own]
    rest = [each for each in every if each not in files]
    for n, withheld in enumerate(files + random.Random(seed).sample(rest, DRAWN)):
        with book_without(withheld, inputs, statement, tmp_path / str(n)) as book:
            assert accusations(book.check(MONTH)).empty, withheld


@pytest.mark.parametrize("file", ["dispatch.csv", "events.csv", "meter.csv", "realtime.csv"])
def test_a_day_ahead_error_is_found_whatever_else_is_lacking(tmp_path, file):
    def short(rows):
        next(row for row in rows if row["charge"] == "da_energy")["amount"] -= Decimal("0.05")
        return rows

    inputs = inputs_of(supplier(tmp_path, "generator", 4, days=1, services=False))
    statement = correct_statement(inputs, MONTH, tmp_path, short)
    with book_without(Withheld(file), inputs, statement, tmp_path / "less") as book:
        found = accusations(book.check(MONTH))
    assert found[["charge", "difference"]].to_numpy().tolist() == [["da_energy", 5]]


def test_an_event_of_one_unit_that_names_none_proves_nothing(tmp_path):
    unit = supplier(tmp_path, "wind", 5, days=1)
    unit.add("resources", resource="Other", type="generator", ptid=61757)
    statement = correct_statement(inputs_of(unit), MONTH, tmp_path)
    inputs = inputs_of(unit.event("testing", 3, 4, resource=""))
    with book_without(Withheld("bids.csv", "lower"), inputs, statement, tmp_path / "less") as book:
        check = book.check(MONTH)
    assert accusations(check).empty
    assert "An event (testing) names no resource" in check.unchecked["note"].iloc[0]


@needs_shared
@pytest.mark.parametrize("case", ["hourly-only", "own-historian", "no-events"])
def test_a_month_as_it_is_held_gives_its_true_errors_and_no_other(tmp_path, case):
    with held_book(case, tmp_path) as book:
        table, totals = book.differences("2024-11"), book.check("2024-11").totals
    wrong = table[table["status"].isin(["differs", "not_billed", "not_expected"])]
    wrong = wrong[wrong["cause"] != "missing_event"]
    expected = read_rows(SHARED / "cases" / "as-held" / case / "expected-differences.csv")
    assert sorted(map(tuple, wrong[LINE].to_numpy())) == sorted(
        (row["resource"], row["charge"], row["period"].replace("the month", "2024-11"))
        for row in expected
    )
    assert totals.underpaid - totals.overpaid == wrong["difference"].sum() * 100
    assert case != "hourly-only" or (table["status"] == "incomplete").sum() < 12
    for leaning in wrong["difference"][wrong["cause"] == "leaning"]:
        assert abs(leaning - Decimal("3116.57")) < 5


@needs_shared
def test_the_planted_errors_keep_their_causes_on_an_own_historian(tmp_path):
    case = SHARED / "cases" / "2024-11"
    with held_book("own-historian", tmp_path, case / "input" / "statement.csv") as book:
        table = book.differences("2024-11")
    wrong = table[table["status"].isin(["differs", "not_billed", "not_expected"])]
    assert sorted(map(tuple, wrong[[*LINE, "status", "cause"]].to_numpy())) == sorted(
        tuple(row.values()) for row in read_rows(case / "expected-differences.csv")
    )


@needs_shared
def test_a_schedule_with_no_starts_column_accuses_nobody(tmp_path):
    with Book.open(tmp_path / "test.shadowbook", create=True) as book:
        book.import_files(SHARED / "faults" / "rules" / "no-starts-column")
        assert accusations(book.check("2025-06-10")).empty


def test_a_pickup_may_bring_a_charge_on_output_that_only_the_meter_shows(scene):
    """In the pickup it is not regulating, and 30 MW short for ten minutes at $10."""
    unit = scene().bid(regulation_mw=10).schedule(9, 80, regulation_mw=10).meter(9, 75)
    unit.run(9, 80, "", regulation_mw=10, agc_mw=80, movement_mw=0, performance_index=1)
    line = {"resource": "Unit", "charge": "undergeneration", "period": unit.at(9)}
    rows = unit.add("statement", **line, amount=-50).book.check(unit.day).rows
    assert rows["cause"][rows["charge"] == "undergeneration"].tolist() == ["missing_event"]
