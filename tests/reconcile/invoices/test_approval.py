"""May I approve this one?"""

from datetime import date

import pytest

from shadowbook import ShadowbookError
from shadowbook.model.market_time import Span
from tests.command_line import invoke
from tests.reconcile.invoices.fleet import (
    JUNE,
    WEEKS,
    adjustment,
    bill,
    findings,
    hourly,
    line,
    weeks,
)

SECOND, THIRD, MONTHLY = "2025-06-18", "2025-06-25", "2025-07-07"


def answers(book):
    approvals = book.invoices.approvals(book.invoices.listing())
    return {each.invoice.name: (each.answer, each.owed / 100) for each in approvals}


def sentence(book, name):
    return book.invoices.approvals([book.invoices.find(name)])[0].sentence


@pytest.mark.parametrize("detail", [[], hourly({("North", 15): 400})])
def test_each_invoice_answers_for_its_own_days(book, detail):
    found = answers(bill(book, *weeks(0, 0, 400), *detail))
    assert [found[name] for name in WEEKS] == [("Yes", 0)] * 2 + [("No", 400)] + [("Yes", 0)] * 2
    assert sentence(book, THIRD).startswith("No: it pays $400.00 too little, on 1 line.")


@pytest.mark.parametrize("version", [1, 2])
def test_an_invoice_that_was_made_good_says_so(book, version):
    bill(book, *weeks(0, 900), adjustment("2025-11-07", JUNE, 900, version=version))
    assert set(answers(book).values()) == {("Yes", 0)}
    assert "Later invoices have paid $900.00" in sentence(book, SECOND)


def test_one_invoice_carries_several_service_months(book):
    may = line("2025-06-06", "2025-05-26/2025-05-31", 6 * 1_170 - 50)
    bill(book, may, *weeks(), adjustment(MONTHLY, "2025-05", 50))
    invoice = book.invoices.find(MONTHLY)
    assert invoice.covers == "28 to 30 Jun 2025; adjustments to May 2025"
    assert (invoice.cents, invoice.cents_in([Span.parse("2025-05")])) == (451_700, 5_000)
    assert [each.name for each in book.invoices.listing("2025-05")] == ["2025-06-06", MONTHLY]


def test_an_accepted_difference_is_neither_owed_nor_accrued(book):
    book.review.track(findings(bill(book, *weeks(0, 3)))[0], "accepted", "")
    assert answers(book)[SECOND] == ("Yes", 0)
    assert "You have accepted 1 difference." in sentence(book, SECOND)
    assert book.invoices.journal(JUNE).lines.empty


def test_what_cannot_be_checked_is_no_yes(book):
    bill(book, *weeks(count=2), line(SECOND, "2025-06-07/2025-06-13", 12, charge="rt_energy"))
    assert answers(book)[SECOND] == ("Cannot say", 0)
    assert "$12.00 of it could not be checked" in sentence(book, SECOND)


def test_a_decision_lapses_when_the_amount_changes(book):
    desk = bill(book, *weeks(count=2)).invoices
    desk.decide(desk.find(SECOND), "approved")
    assert [invoice.name for invoice in desk.unchecked()] == ["2025-06-11"]
    bill(book, weeks(0, 5)[1])
    assert len(desk.unchecked()) == 2
    with pytest.raises(ShadowbookError, match=r"no invoice named 'X'. It has: 2025-06-18 and"):
        desk.find("X")


def test_an_invoice_with_no_date_in_its_name_takes_the_calendars(book):
    desk = bill(book, line("No. 77", "2025-06-07/2025-06-13", 8_960)).invoices
    assert (desk.find("No. 77").issued, desk.find("No. 77").is_dated) == (date(2025, 6, 18), False)
    desk.set_date(desk.find("No. 77"), date(2025, 6, 19))
    assert desk.find("No. 77").issued == date(2025, 6, 19)


def test_the_command(book):
    bill(book, *weeks(0, 0, 400))
    listed = invoke("invoices", book.path, JUNE, "--csv")
    assert listed.exit_code == 1
    assert f"{THIRD},{THIRD},14 to 20 Jun 2025,9099.00,400.00,no,," in listed.stdout
    one = invoke("invoices", book.path, "--invoice", SECOND, "--approve")
    assert one.exit_code == 0 and book.invoices.find(SECOND).decision == "approved"
    assert invoke("invoices", book.path, "--hold").exit_code == 2


def test_a_week_on_two_invoices_is_counted_once_and_pointed_out(book):
    bill(book, *weeks(), line(THIRD, "2025-06-07/2025-06-13", 8_960))
    said = f"Invoice {THIRD} bills 1 line of {SECOND} again, for $8,960.00."
    assert answers(book)[THIRD] == ("Cannot say", 0) and said in sentence(book, THIRD)
    assert any(said in text for _, text in book.check(JUNE).caveats)
