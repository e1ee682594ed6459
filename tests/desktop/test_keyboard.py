"""The window by keyboard alone, and text that must be read whole."""

from collections import Counter

import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QMenu

from shadowbook_desktop.pages import PAGES
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.grid import Grid
from shadowbook_desktop.widgets.table import Table


def press(driver, key, modifier=Qt.KeyboardModifier.NoModifier):
    driver.qtbot.keyClick(driver.window.focusWidget(), key, modifier)
    return driver.window.focusWidget()


def repeated(keys):
    return [key for key, times in Counter(k.toString() for k in keys).items() if key and times > 1]


def mnemonics(parts):
    return [QKeySequence.mnemonic(part.text()) for part in parts]


def test_tab_goes_as_the_page_is_read_and_ctrl_tab_turns_its_own_tabs(driver, sample_path):
    page, window = driver.open(sample_path).page("Invoice check"), driver.window
    window.side.pages.setFocus()
    visited = [press(driver, Qt.Key.Key_Tab)]
    while visited[-1] is not window.side.pages and len(visited) < 40:
        visited.append(press(driver, Qt.Key.Key_Tab))
    view = page.findings
    expected = [window.pickers.month, page.tabs.tabBar(), page.version, view.letter, view.table]
    expected += [view.note, view.lines, window.side.pages]
    assert [widget for widget in visited if widget in expected] == expected
    assert press(driver, Qt.Key.Key_Tab, Qt.KeyboardModifier.ShiftModifier) is visited[-2]
    window.step_tab(1)
    assert page.tabs.currentWidget() is page.lines
    buttons = [*window.findChildren(QAbstractButton), *window.menuBar().actions()]
    buddies = [label for label in window.findChildren(QLabel) if label.buddy()]
    assert repeated(mnemonics([*buttons, *buddies])) == []
    driver.wait()


def test_arrows_pass_over_the_side_bars_headings(driver, tmp_path):
    window = driver.open(tmp_path / "empty.shadowbook").window
    driver.page("Home")
    for title, entry in list(PAGES.items())[1:]:
        driver.qtbot.keyClick(window.side.pages, Qt.Key.Key_Down)
        assert window.pages[title].isVisible() and window.purpose.text() == entry.purpose
    assert driver.page("Invoice check").isVisible()
    window.show_page("Rules")
    window.show_page("invoice")
    assert window.pages["Invoice check"].isVisible()
    driver.wait()


def test_no_key_of_the_menus_has_two_meanings(driver):
    bar = driver.window.menuBar()
    assert repeated(action.shortcut() for action in bar.findChildren(QAction)) == []
    for menu in bar.findChildren(QMenu):
        assert repeated(mnemonics(menu.actions())) == []


def test_a_small_screen_scrolls_the_page_and_keeps_the_status_bar(driver, sample_path):
    driver.open(sample_path).page("Overview")
    driver.window.resize(900, 470)
    assert driver.wait().window.size().toTuple() == (900, 470)


@pytest.fixture
def grid(light_theme, qtbot):
    qtbot.addWidget(grid := Grid("Rows"))
    grid.sheet.load(["MW", "Price"], [["", ""]] * 3, row_titles=["A", "B", "C"])
    grid.setCurrentIndex(grid.sheet.index(0, 0))
    with qtbot.waitActive(grid):
        grid.show()
        grid.activateWindow()
    return grid


def test_enter_goes_to_the_start_of_the_next_row_as_in_excel(grid, qtbot):
    for key in "1\t2\r3\r4\r":
        qtbot.keyClick(QApplication.focusWidget(), key)
        qtbot.wait(1)
    assert grid.sheet.cells == [["1", "2"], ["3", ""], ["4", ""]]


def test_a_paste_that_does_not_fit_says_what_was_left_out(grid, driver):
    QApplication.clipboard().setText("1\t2\t3\n" * 4)
    grid.paste()
    assert "the last 1 row, or column 3" in driver.warnings.pop()


def test_the_widest_text_is_not_cut_for_one_with_more_letters(light_theme, qtbot):
    qtbot.addWidget(table := Table("Names"))
    names = pd.DataFrame({"name": ["illicit illicit", "MW MW MW MW MW"]})
    table.show_rows(names, [Field("A", "name"), Field("B", "name")])
    table.resize(900, 300)
    table.show()
    assert table.columnWidth(0) > table.fontMetrics().horizontalAdvance("MW MW MW MW MW")


def test_a_short_table_wraps_long_text_wherever_it_is_sorted(light_theme, qtbot):
    qtbot.addWidget(table := Table("Notes"))
    table.resize(300, 300)
    table.show()
    table.show_rows(pd.DataFrame({"note": ["Why so? " * 12, "Brief"]}), [Field("Note", "note")])
    usual = table.verticalHeader().defaultSectionSize()
    qtbot.waitUntil(lambda: table.rowHeight(0) > usual == table.rowHeight(1))
    table.rows.sort(0)
    qtbot.waitUntil(lambda: table.rowHeight(1) > usual == table.rowHeight(0))
