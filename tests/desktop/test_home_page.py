from datetime import date

import openpyxl
import pytest
from PySide6.QtCore import QDate

from shadowbook.model.market_time import Span
from shadowbook_desktop.dialogs.letter import LetterDialog, draft_letter
from shadowbook_desktop.pages import PAGES
from shadowbook_desktop.pickers import DaysDialog
from tests.support import texts


@pytest.fixture
def opened(driver, scene):
    """June is billed $100 short. In July, 7 MW beyond the allowance go unpaid."""
    unit = scene(day="2025-06-30", days=2).bid().schedule([9, 33], 50).run(9, 50).run(33, 50, 60)
    unit.meter(unit.hours, 0).meter(9, 50).meter(33, 60)
    unit.add("statement", resource="Unit", charge="da_energy", period=unit.at(9), amount=1400)
    unit.book.icap.fix_today(date(2025, 7, 10))
    return driver.open(unit.book.path)


def pick(choice, text):
    choice.setCurrentText(text)
    choice.activated.emit(choice.currentIndex())


def test_an_empty_book_says_what_to_import(driver, tmp_path):
    assert "Drop" in driver.open(tmp_path / "new.shadowbook").page("Home").advice


def test_the_months_their_revenue_and_what_was_left(opened, tmp_path):
    home = opened.page("Home")
    assert [row[:7] for row in texts(home.months.table)] == [
        ["Jul 2025", "1,620.00", "–", "–", "–", "–", "–"],
        ["Jun 2025", "1,500.00", "1,400.00", "100.00", "0.00", "0.00", "100.0%"],
    ]
    assert home.months.figures["Open differences"][0].text() == "$100.00"
    assert texts(opened.tab(home, home.revenue).table)[0][:2] == ["Day-Ahead energy", "3,000.00"]
    left = opened.tab(home, home.forgone)
    assert texts(left.table) == [
        ["280.00", "Unit", "Output above the base point, unpaid", "Tue 1 Jul 2025"]
    ]
    assert texts(left.working)[0][1:] == ["Real-time energy", "120.00", "400.00", "280.00"]
    opened.paths += [tmp_path / "year.xlsx", tmp_path / "revenue.csv"]
    home.export()
    home.revenue.export()
    opened.wait()
    assert openpyxl.load_workbook(tmp_path / "year.xlsx").sheetnames == [
        "By month",
        "Revenue",
        "Left on the table",
    ]
    assert "July 2025,Unit,Real-time energy,120.0" in (tmp_path / "revenue.csv").read_text("utf-8")


def test_a_month_says_why_shadow_less_billed_is_not_what_is_open(driver, scene):
    """$1,500 of energy is billed at $1,400, beside $30 that cannot be compared."""
    unit = scene().bid().schedule(9, 50).run(9, 50).meter(9, 50)
    for charge, amount in (("da_energy", 1400), ("Interest", 30)):
        unit.add("statement", resource="Unit", charge=charge, period=unit.at(9), amount=amount)
    months = driver.open(unit.book.path).page("Home").months
    assert texts(months.table)[0][1:5] == ["1,500.00", "1,430.00", "100.00", "−30.00"]
    assert months.tie.text().endswith("Other is −$30.00 for billed lines that are not compared.")


def test_each_matter_opens_its_page(opened):
    pages = [button.text()[:-2] for _, button in opened.page("Home").attention.matters]
    assert pages == ["Invoices", "Invoice check", "Overview"]
    for n, title in enumerate(pages):
        opened.page("Home").attention.matters[n][1].click()
        assert opened.wait().window.pages[title].isVisible()
    assert str(opened.session.span) == "2025-07"


def test_the_picker_offers_a_year_and_any_days(opened):
    pickers, session = opened.window.pickers, opened.session
    pick(pickers.month, "All of 2025")
    assert (str(session.span), pickers.day.isEnabled()) == ("2025", False)
    pick(pickers.month, "Other days…")
    dialog = opened.window.findChild(DaysDialog)
    dialog.first.setDate(QDate(2025, 7, 4))
    dialog.last.setDate(QDate(2025, 6, 28))
    dialog.choose()
    assert (pickers.month.currentText(), pickers.day.count()) == ("28 Jun to 4 Jul 2025", 8)
    pickers.step(1)
    assert str(opened.wait().session.span) == "2025-07-05/2025-07-11"


@pytest.mark.parametrize("period", ["2025", "2025-06-28/2025-07-04"])
def test_every_page_shows_any_period(opened, period):
    opened.choose(Span.parse(period))
    for title in PAGES:
        assert "period" not in opened.page(title).advice


def test_a_letter_is_reworded_and_written_with_its_workbook(opened, tmp_path):
    book = opened.wait().session.book
    check = book.check("2025-06")
    draft_letter(opened.session, check, book.review.findings(check))
    dialog = opened.wait().window.findChild(LetterDialog)
    assert dialog.tabs.currentWidget() is dialog.company
    opened.answers.append(None)
    dialog.write()
    assert "brackets" in opened.questions[0]
    dialog.company.boxes["name"].setText("Troy Power")
    dialog.company.boxes["contact"].setText("Our desk")
    dialog.words["Item 1"].setPlainText("As we said by phone.")
    opened.paths.append(tmp_path / "June.pdf")
    dialog.write()
    opened.wait()
    assert (tmp_path / "June.pdf").read_bytes().startswith(b"%PDF")
    sheet = openpyxl.load_workbook(tmp_path / "June attachment.xlsx")["Findings"]
    assert "As we said by phone." in [row[1] for row in sheet.values]
    assert book.setup.company.name == "Troy Power"


def test_a_resource_billed_only_in_totals_is_not_said_to_lack_a_statement(driver, scene):
    unit = scene().bid().schedule(9, 50).run(9, 50).meter(9, 50)
    unit.add("statement", resource="", charge="da_energy", period="2025-06", amount=1500)
    home = driver.open(unit.book.path).choose(Span.parse("2025-06"), "Unit").page("Home")
    assert home.months.figures["Billed"][1].text() == "Only within the statement's totals"
