"""June is worth $40,215: $36,750 to North and $3,465 to South."""

import random

import pytest
from openpyxl import load_workbook

from shadowbook import ShadowbookError
from shadowbook.reconcile.invoices.posting import apportioned
from tests.command_line import invoke
from tests.reconcile.invoices.fleet import JUNE, adjustment, bill, line, weeks
from tests.support import read_rows, write

ACCOUNTS = """
    item,account,resource
    accrued,1250,
    receivable,1200,
    Energy,4100,
    Day-Ahead energy,0411,South
"""


def given(book, **files):
    book.import_files([write(book.path.parent / f"{n}.csv", text) for n, text in files.items()])
    return book


def posted(journal, *columns):
    lines = journal.lines.assign(
        net=journal.lines["debit"].fillna(0) - journal.lines["credit"].fillna(0)
    )
    return [(*row[:-1], row[-1] / 100) for row in lines[[*columns, "net"]].to_numpy().tolist()]


def test_with_no_invoice_the_whole_estimate_is_accrued(book):
    journal = book.invoices.journal(JUNE)
    assert posted(journal, "resource") == [("", 40_215), ("North", -36_750), ("South", -3_465)]
    assert any("could not be worked out" in note for note in journal.notes)
    assert any("No account code is set" in note for note in journal.notes)


def test_the_accrual_is_our_estimate_less_what_was_billed_by_the_closing_day(book):
    end = bill(book, *weeks(0, 900, count=4)).invoices.journal(JUNE).end
    assert (end.estimate, end.billed) == (4_021_500, (40_215 - 4_467 - 900) * 100)
    end = book.invoices.journal(JUNE, closing_day=0).end
    assert (end.estimate, end.billed) == (4_021_500, (7_251 + 8_060 + 9_499) * 100)


def test_a_true_up_is_posted_in_its_own_month_and_leaves_the_old_journal_alone(book):
    before = posted(bill(book, *weeks(0, 900)).invoices.journal(JUNE), "entry")
    bill(book, adjustment("2025-11-07", JUNE, 900, version=2))
    assert (
        posted(book.invoices.journal(JUNE), "entry")
        == before
        == [("Accrual", 900), ("Accrual", -900)]
    )
    assert posted(
        given(book, accounts=ACCOUNTS).invoices.journal("2025-10"), "month", "account"
    ) == [
        (JUNE, "1200", 900),
        (JUNE, "0411", -77.55),  # South has 3,465 of the 40,215
        (JUNE, "4100", -822.45),
    ]
    assert posted(book.invoices.journal("2025-11")) == []


def test_accounts_and_owners_shares(book):
    owners = "owner,share_percent,resource\nUs,100,\nUs,33.33,South\nThem,66.67,South\n"
    journal = given(book, accounts=ACCOUNTS, owners=owners).invoices.journal(JUNE)
    assert posted(journal, "owner", "account") == [
        ("Them", "1250", 2_310.12),
        ("Them", "0411", -2_310.12),
        ("Us", "1250", 37_904.88),
        ("Us", "0411", -1_154.88),
        ("Us", "4100", -36_750),
    ]


def test_shares_change_from_a_day_and_must_make_a_whole(book):
    owners = "owner,share_percent,from_day\nOld,100,\nNew,90,2025-06-01\n"
    assert set(given(book, owners=owners).invoices.journal("2025-05").lines["owner"]) == {"Old"}
    with pytest.raises(ShadowbookError, match="add up to 90%"):
        book.invoices.journal(JUNE)


def test_no_cent_is_lost_in_a_share():
    draw = random.Random(1)
    for _ in range(300):
        cents = draw.randint(-(10**10), 10**10)
        weights = {str(n): draw.uniform(0.1, 50) for n in range(draw.randint(1, 7))}
        shares = apportioned(cents, weights)
        assert sum(shares.values()) == cents
        assert all(
            abs(shares[n] - cents * w / sum(weights.values())) < 1 for n, w in weights.items()
        )


def test_the_files_balance(book, tmp_path):
    may = line("2025-06-06", "2025-05-26/2025-05-31", 7_020)
    bill(book, may, *weeks(count=4), adjustment("2025-07-02", "2025-05", -12.34))
    for name in ("journal.csv", "journal.xlsx"):
        assert invoke("journal", book.path, JUNE, tmp_path / name).exit_code == 0
    rows = read_rows(tmp_path / "journal.csv")
    sums = [round(sum(float(row[side] or 0) for row in rows), 2) for side in ("debit", "credit")]
    assert sums == [4_479.34] * 2
    assert [row["reverses_on"] for row in rows] == ["2025-07-01"] * 3 + [""] * 2
    total = list(load_workbook(tmp_path / "journal.xlsx", data_only=True)["Journal"].values)[-1]
    assert total[8:10] == (4_479.34, 4_479.34)
    assert invoke("journal", book.path, "2025").exit_code == 2
