"""From no book to a finding, counting the clicks."""

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from shadowbook.files.mappings.mapping import Mapping
from shadowbook.model.market_time import Span
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.dialogs.intake.mapping_fields import FieldChoices
from shadowbook_desktop.dialogs.intake.preview import PreviewDialog
from shadowbook_desktop.dialogs.intake.setup import SetupDialog
from shadowbook_desktop.dialogs.letter import LetterDialog
from tests.files.books import DAY, RESOURCES, by_unit, month_of_workbooks, wide, workbook
from tests.support import SHARED, book_of, needs_shared, texts, write


def dialog(driver, kind):
    driver.wait()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    (found,) = [each for each in driver.window.findChildren(kind) if each.isVisible()]
    return found


def first_month(driver, tmp_path, files, amount):
    """Typing is not counted, but the click into each box is."""
    driver.paths.append(tmp_path / "new.shadowbook")
    driver.window.transfers.take(files)
    clicks = ["drop the files", "name the book"]
    preview = dialog(driver, PreviewDialog)
    assert "replaces nothing" in preview.banner.text()
    clicks.append(preview.confirm.click())
    setup = dialog(driver, SetupDialog)
    for _ in range(2):
        form = setup.forms[setup.steps.currentRow() - 1]
        is_battery = form.plant.value.type == "storage"
        assert is_battery == ("BESS" in form.name.text()) == form.boxes["efficiency"].isVisible()
        clicks.append(form.location.setCurrentText("capit" if is_battery else "hud v"))
        driver.wait()
        if is_battery:
            form.boxes["lower_limit_mw"].setText("10")
            assert form.row["lower_limit_mw"] == "-10"
        assert "has prices" in form.verdict.text() and form.zone.value in ("CAPITL", "HUD VL")
        clicks.append(setup.next.click())
    assert driver.wait().window.side.pages.currentItem().text() in ("Overview", "Data")
    clicks.append(driver.window.show_page("Invoice check"))
    shown = texts(driver.page("Invoice check").findings.table)
    assert any(amount in cell for line in shown for cell in line), shown
    assert len(clicks) <= 15
    driver.page("Invoice check").findings.letter.click()
    letter = dialog(driver, LetterDialog)
    assert "our guess at what an invoice label stands for" in letter.warning.text()
    letter.reject()
    book, april = driver.session.book, Span.parse("2024-04")
    before = book.differences(april).to_csv(), book.settle(april).to_csv()
    driver.window.transfers.take(month_of_workbooks(tmp_path / "may", 5))
    preview = dialog(driver, PreviewDialog)
    assert "replaces nothing" in preview.banner.text()
    preview.confirm.click()
    assert str(driver.wait().session.span) == "2024-05"
    assert (book.differences(april).to_csv(), book.settle(april).to_csv()) == before


@needs_shared
def test_with_aprils_real_prices(driver, tmp_path):
    files = [*(SHARED / "cases" / "as-held" / "workbooks" / "input").glob("*.xlsx")]
    files += (SHARED / "nyiso" / "prices").glob("20240401[dr][ae]*.zip")
    first_month(driver, tmp_path, files, "1,250.00")
    lines = driver.choose(Span.parse("2024-04")).page("Invoices").invoices.lines.rows.frame
    unknown = lines[lines["status"] == "incomplete"]
    assert len(unknown) and unknown["still_owed"].isna().all()


def test_with_made_up_prices(driver, tmp_path):
    hours = (f"04/{day:02}/2024 {hour:02}:00" for day in range(1, 31) for hour in range(24))
    rows = "".join(f"{hour},{ptid},20\n" for hour in hours for ptid in (61757, 61758))
    prices = write(tmp_path / "damlbmp.csv", "Time Stamp,PTID,LBMP\n" + rows)
    # 200 MWh less 10 MWh a day at $20 is $114,000.
    files = month_of_workbooks(tmp_path / "april", 4, 114_000 - 765.43)
    first_month(driver, tmp_path, [*files, prices], "765.43")


def test_the_preview_asks_and_takes_corrections(driver, tmp_path):
    driver.open(book_of(tmp_path, resources=RESOURCES).file.path)
    rows = wide("Readings", 4, [value * 1000 for value in DAY["Ridge GT2"]], 1)
    driver.window.transfers.take([workbook(tmp_path / "x.xlsx", {"Sheet1": rows})])
    preview = dialog(driver, PreviewDialog)
    for name, text in (("kind", "Revenue meter"), ("resource", "Ridge GT2"), ("unit", "kWh")):
        assert not preview.confirm.isEnabled()
        box = preview.corrections.boxes[name]
        box.setCurrentText(text)
        box.activated.emit(box.currentIndex())
        driver.wait()
    assert texts(preview.table)[0][1:5] == ["Revenue meter", "Ridge GT2", "2024-04-01", "kWh"]
    preview.confirm.click()
    assert driver.wait().session.book.file.ledger.records.rows("meter")["injection_mwh"].max() == 40


def test_the_inbox_offers_a_correction_which_is_no_green_tick(driver, tmp_path, monkeypatch):
    book = book_of(tmp_path, resources=RESOURCES)
    book.import_files(by_unit(tmp_path / "inbox" / "m.xlsx", "Meter", 4, days=1))
    by_unit(tmp_path / "inbox" / "again.xlsx", "Meter", 4, 0.5, days=1)
    monkeypatch.setattr(prompts, "open_folder", lambda *_: [tmp_path / "inbox"])
    checklist = driver.open(book.file.path).page("Data").checklist
    assert ("da_lbmp", "Download") in checklist.buttons
    checklist.choose_inbox()
    driver.wait()
    assert "again.xlsx" in checklist.inbox.text()
    checklist.take_new.click()
    preview = dialog(driver, PreviewDialog)
    assert preview.banner.property("role") == "warn"
    assert preview.confirm.text() == "Replace 12 rows and import"
    assert "40 becomes 20" in preview.details.toPlainText()
    preview.confirm.click()
    driver.wait()
    assert "nothing new" in checklist.inbox.text()


@pytest.mark.parametrize(("shape", "is_asked"), [("rows", True), ("period_columns", False)])
def test_the_period_is_not_asked_for_when_the_headings_give_it(qtbot, shape, is_asked):
    start = Mapping("statement", ["Charge", "Apr 2024", "May 2024"], {}, shape=shape)
    qtbot.addWidget(fields := FieldChoices(start, [], [], lambda: None))
    assert ("period" in fields.sources) == is_asked
