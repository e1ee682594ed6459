"""The Invoices page, on the small fleet: its second week is $900 short."""

from datetime import date

import pytest

from shadowbook import Book
from shadowbook_desktop.pages.invoices.approving import DateDialog
from shadowbook_desktop.pages.invoices.disputes import DisputeDialog
from tests.reconcile.invoices.fleet import bill, build, findings, weeks
from tests.support import read_rows, texts, write


@pytest.fixture
def page(driver, tmp_path):
    with Book.open(build(tmp_path)) as book:
        book.review.track(findings(bill(book, *weeks(0, 900, count=4)))[0], "disputed", "")
        text = "resource,hour_beginning,energy_mw\nNorth,2025-06-09 09:00,5\n"
        book.import_files(write(tmp_path / "theirs.csv", text), source="nyiso")
    return driver.open(book.path).page("Invoices")


def test_approving_an_invoice(driver, page):
    tab = page.invoices
    assert tab.summary.text().startswith("$34,848.00 has been billed for June 2025 so far")
    assert "monthly for 28 to 30 Jun 2025, about 7 Jul 2025" in tab.calendar.text()
    tab.approve.click()
    driver.session.go("Invoices", invoice="2025-06-18")
    driver.wait()
    assert "No: it pays $900.00 too little" in tab.answer.text()
    assert texts(tab.lines)[0][2:6] == ["7 to 13 Jun 2025", "8,960.00", "8,060.00", "900.00"]
    driver.answers.append(None)
    tab.approve.click()
    tab.hold.click()
    driver.wait()
    assert [row[-1].split(" ")[0] for row in texts(tab.invoices)] == ["Approved", "Held", "", ""]
    dialog = DateDialog(driver.session, tab.invoices.current()["approval"].invoice)
    dialog.day.box.setDate(date(2025, 6, 19))
    dialog.save()
    driver.wait()
    assert texts(tab.invoices)[1][1] == "19 Jun 2025"


def test_the_other_tabs(driver, page, tmp_path):
    records = driver.tab(page, page.records)
    # 5 MW less at $109.
    assert records.plot.bars == {"Schedule": 54_500, "The rule": 35_500, "Difference": 90_000}
    assert texts(records.values)[0][:4] == ["Energy MW", "Mon 9 Jun 2025, 09:00 EDT", "10", "5"]

    disputes = driver.tab(page, page.disputes)
    disputes.update_chosen()
    dialog = driver.window.findChild(DisputeDialog)
    dialog.ticket.setText("T-7")
    dialog.save()
    driver.wait().wait()
    assert texts(disputes.register)[0][3:5] == ["Disputed", "T-7"]
    assert texts(disputes.history)[-1][1] == "NYISO's ticket is T-7."

    end = driver.tab(page, page.month_end)
    assert end.figures["Accrual"].text() == "$5,367.00"
    end.closing_day.setValue(0)
    driver.wait().wait()
    assert end.figures["Accrual"].text() == "$15,405.00"
    driver.paths.append(tmp_path / "journal.csv")
    end.export.click()
    driver.wait()
    assert read_rows(tmp_path / "journal.csv")[0]["debit"] == "15405.00"


def test_an_empty_book_says_what_to_do(driver, tmp_path):
    page = driver.open(tmp_path / "new.shadowbook").page("Invoices")
    for tab in (page.invoices, page.records, page.disputes, page.month_end):
        assert driver.tab(page, tab).advice
