from datetime import date, datetime

import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtWidgets import QApplication

from shadowbook import Book
from shadowbook.book.desks.bid_desk import BidDesk
from shadowbook.book.desks.capacity_desk import CapacityDesk
from shadowbook.model.market_time import Span
from shadowbook_desktop.pages.bids.bid_grid import NAMES
from shadowbook_desktop.pages.bids.draft_forms import NewDraftForm
from tests.support import read_rows, write

DAY = date(2025, 6, 2)
STATED = {"uol_emergency_mw": 100, "min_gen_mw": 20, "min_gen_cost": 500, "startup_cost": 100}


@pytest.fixture
def page(driver, scene):
    """The page on a two-day book, with one new draft copied from the $25 bid of its first day."""
    unit = scene(days=2).drop("realtime").drop("rtasp").drop("dispatch")
    unit.bid(range(24), **STATED).bid(range(24, 48), **STATED, price_1=27)
    driver.open(unit.book.file.path).choose(Span.of_day(DAY), "Unit")
    opened = driver.page("Bids")
    assert opened.editor.invitation.isVisible()
    dialog = opened.new_draft()
    dialog.name.setText("<b>Mine</b>")
    dialog.submit()
    driver.wait()
    return opened


def cell(page, hour, name):
    return page.editor.grid.sheet.index(hour, NAMES.index(name))


def select(page, first, last):
    flags = QItemSelectionModel.SelectionFlag.ClearAndSelect
    page.editor.grid.selectionModel().select(QItemSelection(first, last), flags)


def saved(driver):
    with Book.open(driver.wait().session.book.file.path) as book:
        return {draft.name: draft for draft in BidDesk(book.file).drafts()}


def test_typing_is_validated_saved_and_undone(driver, page):
    editor, price = page.editor, cell(page, 7, "price_1")
    assert "0 errors and 0 warnings" in editor.verdict.text()
    editor.grid.setCurrentIndex(price)
    editor.grid.edit(price)
    box = editor.grid.indexWidget(price)
    driver.qtbot.keyClicks(box, "2500")
    driver.qtbot.keyClick(box, Qt.Key.Key_Return)
    driver.wait().wait()
    assert saved(driver)["<b>Mine</b>"].hours[7]["price_1"] == "2500"
    assert "would reject" in editor.verdict.text() and price.data() == "✕ 2500"
    assert editor.messages.record(0)["hours"] == "07:00"
    editor.grid.setCurrentIndex(cell(page, 0, "mode"))
    editor.messages.select_where(rule="price_cap")
    assert editor.grid.currentIndex() == price
    driver.window.set_theme("light")  # a redraw must not lose what can be undone
    driver.wait()
    editor.grid.sheet.undo()
    assert saved(driver)["<b>Mine</b>"].hours[7]["price_1"] == "25.00"
    assert "0 errors" in editor.verdict.text()


def test_pasting_filling_and_copying_from_another_day(driver, page):
    grid = page.editor.grid
    select(page, cell(page, 1, "uol_emergency_mw"), cell(page, 1, "uol_emergency_mw"))
    QApplication.clipboard().setText("110\t30\r\n120\t40\r\n")
    grid.paste()
    assert [grid.draft.hours[2].get(n) for n in ("lower_limit_mw", "min_gen_mw")] == [None, "40"]
    QApplication.clipboard().setText("resource\tprice_5\tMW 5\nUnit\t$1,000.00\t105")
    grid.paste()
    assert (grid.draft.hours[1]["mw_5"], grid.draft.hours[1]["price_5"]) == ("105", "$1,000.00")
    assert not grid.isColumnHidden(NAMES.index("price_5"))
    grid.setCurrentIndex(cell(page, 1, "mode"))
    grid.fill_day()
    assert {hour["mw_5"] for hour in saved(driver)["<b>Mine</b>"].hours} == {"105"}

    dialog = page.editor.copy_from()
    dialog.submit()
    driver.wait()
    assert "no DA bid for Unit on 2025-06-01" in dialog.banner.text()
    dialog.day.day = date(2025, 6, 3)
    dialog.submit()
    driver.wait()
    assert cell(page, 23, "price_1").data() == "27.00"


def test_the_builder_puts_a_curve_in_the_selected_hours_and_remembers(driver, page):
    select(page, cell(page, 3, "mode"), cell(page, 4, "mode"))
    builder = page.editor.build_curve()
    driver.wait()
    builder.points.sheet.put({(0, 0): "20", (0, 1): "10", (1, 0): "100", (1, 1): "8"})
    builder.submit()
    assert "fuel price" in builder.banner.text()
    builder.figures["fuel_price"].setText("4")
    builder.submit()
    driver.wait()
    assert [cell(page, h, "price_1").data() for h in (2, 3, 4)] == ["25.00", "32.00", "32.00"]
    again = page.editor.build_curve()
    driver.wait()
    assert "$800.00" in again.working.toPlainText()
    again.reject()


def test_drafts_are_duplicated_moved_exported_and_deleted(driver, page, tmp_path):
    dialog = page.rename(duplicate=True)
    dialog.name.setText("<b>mine</b>")
    dialog.submit()
    driver.wait()
    assert "already has" in dialog.banner.text()
    dialog.name.setText("Autumn")
    dialog.day.day = date(2025, 11, 2)
    dialog.submit()
    driver.wait()
    assert page.editor.grid.sheet.row_titles[1:3] == ["01:00 EDT", "01:00 EST"]
    driver.paths.append(tmp_path / "autumn.csv")
    page.export()
    driver.wait()
    assert [row["mode"] for row in read_rows(tmp_path / "autumn.csv")] == ["iso_flexible"] * 25
    driver.answers.append("Delete it")
    page.delete()
    assert list(saved(driver)) == ["<b>Mine</b>"] and page.workspace.draft.day == DAY


def test_a_plan_names_a_conflict_and_becomes_a_draft_in_one_click(driver, page, tmp_path):
    tab = driver.tab(page, page.plan)
    # 24 hours of 100 MW at $30, less $500 and 80 MW at $25, and one $100 start.
    assert "$11,900.00" in tab.verdict.text() and "not to move prices" in tab.notes.toPlainText()
    tab.form.must_run.setText("5")
    tab.form.most.setText("10")
    tab.optimise()
    driver.wait()
    assert "must run and the most energy of 10 MWh" in tab.verdict.text() and tab.plan is None
    tab.form.most.clear()
    tab.optimise()
    driver.wait().paths.append(tmp_path / "plan.csv")
    tab.export()
    tab.make_draft()
    driver.wait().wait()
    assert len(read_rows(tmp_path / "plan.csv")) == 24
    assert page.tabs.currentWidget() is page.editor and "0 errors" in page.editor.verdict.text()
    assert [cell(page, h, "mode").data() for h in (4, 5)] == ["ISO flexible", "Self flexible"]


def test_a_back_test_can_be_cancelled_and_shows_its_days(driver, page):
    tab = driver.tab(page, page.backtest)
    tab.run()
    driver.session.cancel()
    driver.wait()
    assert (tab.verdict.text(), tab.result) == ("Cancelled.", None)
    tab.run()
    driver.wait()
    assert "2 days settled, and 28 left out" in tab.verdict.text()
    # On the second day it is already running, and its steps cost $27.
    assert [tab.days.record(n)["profit"] for n in (0, 1)] == [24 * 340 * 100, 1_190_000]
    assert tab.summary.record(0)["scenario"] == "<b>Mine</b>"


def test_an_empty_book_says_what_to_import_and_still_validates_a_file(driver, tmp_path):
    page = driver.open(tmp_path / "new.shadowbook").page("Bids")
    for tab in (page.editor, page.plan, page.backtest):
        assert "resources file" in driver.tab(page, tab).advice
    assert "biddata_genbids" in driver.tab(page, page.market).advice
    text = "resource,market,hour_beginning,mode,uol_normal_mw,price_1\n"
    driver.paths.append(
        write(tmp_path / "b.csv", f"{text}Unit,DA,2025-07-01 00:00,iso_fixed,9,-2000")
    )
    driver.tab(page, page.files).browse()
    driver.wait()
    assert "1 error" in page.files.verdict.text()
    assert page.files.messages.record(0)["rule"] == "price_cap"
    assert driver.session.months == []


def test_the_sample_shows_errors_dollars_at_risk_and_the_stack(driver, sample_path):
    page = driver.open(sample_path).page("Bids")
    assert "0 errors" in page.editor.verdict.text()
    page.workspace.open(
        next(draft for draft in page.workspace.drafts if draft.name == "Three slips")
    )
    driver.wait()
    messages = page.editor.review.validation.messages
    assert [m.rule for m in messages] == ["rising_prices", "emergency_limit", "capacity_obligation"]
    assert "is at risk" in messages[2].text
    assert "the imported forecast" in driver.tab(page, page.plan).notes.toPlainText()
    market = driver.tab(page, page.market)
    assert "made up" in market.caption.text() and market.steps.rows.rowCount() == 3


def test_the_plan_says_whose_costs_it_took_and_looks_over_days(driver, page):
    tab = driver.tab(page, page.plan)
    assert tab.costs.text().startswith("Not planned on the open draft")
    tab.form.costs.pick(True)
    tab.form.days.pick(2)
    tab.optimise()
    driver.wait()
    assert tab.costs.text() == "Costs: the draft '<b>Mine</b>'."
    assert "$23,900.00 over 2 days" in tab.verdict.text()
    assert tab.hours.record(24)["hour"] == "Tue 00:00"


def test_strategies_and_a_submitted_bid_are_compared(driver, page):
    tab = driver.tab(page, page.backtest)
    tab.last.day, tab.bid_of.day = date(2025, 6, 3), date(2025, 6, 3)
    tab.first.day = DAY
    tab.with_bid.setChecked(True)
    tab.compare()
    driver.wait().wait()
    assert {"<b>Mine</b>", "DA bid of 2025-06-03", "Yesterday's best hours"} < {
        *tab.result.scenarios
    }
    assert "only because NYISO optimises" in tab.cautions.text()


def test_the_fleet_is_drafted_chosen_among_and_exported(driver, page, tmp_path):
    tab = driver.tab(page, page.fleet)
    tab.day.day = date(2025, 6, 3)
    driver.wait()
    assert "0 of 1 resource drafted" in tab.verdict.text()
    tab.fill()
    driver.wait().wait()
    # The bid of that day costs $27 above its minimum.
    assert "Expected profit of $8,060.00" in tab.verdict.text()
    tab.choose()
    driver.wait().wait().paths.append(tmp_path / "bids.txt")
    tab.export()
    driver.wait().wait()
    assert "DATA_ROWS=24&" in (tmp_path / "bids.txt").read_text()
    assert "never been sent" in page.banner.text()


def test_the_fleet_shows_an_edit_and_starts_a_missing_draft(driver, page):
    tab = driver.tab(page, page.fleet)
    assert tab.table.current()["errors"] == 0 and not page.drafts.isVisible()
    driver.tab(page, page.editor).grid.sheet.put({(7, NAMES.index("price_1")): "5000"})
    assert driver.tab(page, tab).table.current()["errors"] > 0
    tab.day.day = date(2025, 6, 3)
    driver.wait()
    tab.edit.click()
    (dialog,) = [form for form in driver.window.findChildren(NewDraftForm) if form.isVisible()]
    dialog.submit()
    assert saved(driver)["Bid for 2025-06-03"].resource == "Unit"
    assert page.editor.isVisible() and page.drafts.isVisible()


@pytest.mark.parametrize(("now", "day"), [("04:59", 3), ("05:01", 4)])
def test_bids_are_for_the_next_market_that_is_open(scene, monkeypatch, now, day):
    desk = scene().book.bids
    instant = datetime.fromisoformat(f"{DAY}T{now}-04:00").timestamp()
    monkeypatch.setattr(CapacityDesk, "today", DAY)
    monkeypatch.setattr("shadowbook.book.desks.draft_desk.time.time", lambda: instant)
    assert desk.next_open_day == date(2025, 6, day)


def test_an_empty_draft_is_no_bid_and_the_export_says_who_has_none(driver, scene, tmp_path):
    unit = scene().bid(range(24), **STATED)
    unit.add("resources", resource="Idle", type="generator", ptid=61757, uol_mw=50)
    page = driver.open(unit.book.file.path).choose(Span.of_day(DAY)).page("Bids")
    for name in ("Unit", "Idle"):
        page.new_draft(name, DAY).submit()
        driver.wait()
    tab = driver.tab(page, page.fleet)
    assert "1 of 2 resources drafted" in tab.verdict.text()
    driver.answers.append("Export it anyway")
    driver.paths.append(tmp_path / "bids.txt")
    tab.export()
    assert driver.wait().wait().questions == ["The file will have no bid for Idle."]
    assert "DATA_ROWS=24&" in (tmp_path / "bids.txt").read_text()


def test_a_profit_from_stale_prices_comes_with_a_warning(driver, page):
    plan = driver.tab(page, page.plan)
    plan.form.day.day = date(2025, 7, 3)
    plan.optimise()
    driver.wait()
    assert "30 days older than the day bid" in plan.verdict.text()
    fleet = driver.tab(page, page.fleet)
    fleet.day.day = date(2025, 7, 3)
    driver.wait()
    fleet.fill()
    driver.wait().wait()
    assert "The prices are stale for 1 resource" in fleet.verdict.text()
