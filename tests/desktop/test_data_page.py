import pandas as pd
from PySide6.QtWidgets import QApplication
from shadowbook_desktop.dialogs.problems import ProblemsDialog

from shadowbook_desktop.dialogs.intake.mapping import MappingDialog
from shadowbook_desktop.widgets import slices
from shadowbook_desktop.widgets.fields import money
from shadowbook_desktop.widgets.table import Table
from tests.support import texts, write


def opened(driver, unit, kind):
    driver.open(unit.book.file.path).session.go("Data", kind=kind)
    return driver.wait().window.pages["Data"]


def test_an_edit_is_checked_saved_and_undone(driver, scene):
    unit = scene().run(9, 60).meter(9, 58)
    page = opened(driver, unit, "meter")
    page.tables.table.select_where()
    editor = page.tables.edit()
    editor.grid.setCurrentIndex(editor.grid.sheet.index(0, 2))
    QApplication.clipboard().setText("fifty\t\n")
    editor.grid.paste()
    editor.save()
    driver.wait()
    assert "Row 1, injection_mwh: 'fifty' is not a number" in editor.banner.text()
    editor.grid.sheet.undo()
    assert editor.grid.sheet.cells[0][2] == "58"
    editor.grid.sheet.put({(0, 2): "50"})
    editor.save()
    assert texts(driver.wait().window.pages["Data"].tables.table)[0][2:] == [
        "50",
        "2",
        "Edit of revenue meter",
    ]
    page.tabs.setCurrentWidget(page.imports)
    page.imports.tabs.setCurrentIndex(1)
    assert texts(driver.wait().window.pages["Data"].imports.lines)[0][-3:] == [
        "2,320.00",
        "2,000.00",
        "−320.00",
    ]
    driver.answers.append("Undo it")
    page.imports.undo.click()
    driver.wait()
    assert unit.lines("rt_energy") == {9: 58 * 40}


def test_a_table_sorts_filters_and_copies_for_excel(driver, scene):
    table = opened(driver, scene().meter(1, 1200.5).meter(2, 7).meter(3, 30), "meter").tables.table
    table.rows.sort(2)
    assert [row[2] for row in texts(table)] == ["7", "30", "1,200.5"]
    table.rows.filter("unit 01:00")
    table.selectAll()
    table.copy()
    assert QApplication.clipboard().text().splitlines()[1].split("\t")[:3] == [
        "Unit",
        "2025-06-02 01:00-04:00",
        "1200.5",
    ]


def test_a_long_table_is_filtered_and_copied_in_slices(driver, monkeypatch):
    monkeypatch.setattr(slices, "SLICE_SECONDS", 0)
    table = Table("Amounts")
    driver.qtbot.addWidget(table)
    table.show_rows(pd.DataFrame({"cents": range(0, -2_500_000, -100)}), [money("Amount", "cents")])
    table.rows.filter("-9")
    table.rows.filter("-24999")
    assert table.rows.is_searching
    driver.qtbot.waitUntil(lambda: not table.rows.is_searching)
    assert texts(table) == [["−24,999.00"]]
    table.selectAll()
    table.copy()
    driver.qtbot.waitUntil(lambda: QApplication.clipboard().text() == "Amount\n-24999.00")


def test_a_refusal_lists_each_problem(driver, tmp_path):
    driver.open(tmp_path / "new.shadowbook")
    driver.window.transfers.take(
        [
            write(
                tmp_path / "m.csv",
                "resource,hour_beginning,injection_mwh\nA,soon,1\nA,2025-07-01 01:00,x\n",
            )
        ]
    )
    dialog = driver.wait().window.findChild(ProblemsDialog)
    assert [row[:3] for row in texts(dialog.table)] == [
        ["m.csv", "2", "hour_beginning"],
        ["m.csv", "3", "injection_mwh"],
    ]


def test_hourly_prices_with_no_telling_name_are_asked_about(driver, tmp_path):
    driver.open(tmp_path / "new.shadowbook").answers.append("Day-Ahead")
    driver.window.transfers.take(
        [write(tmp_path / "p.csv", "Time Stamp,PTID,LBMP\n07/18/2022 00:00,61757,72\n")]
    )
    assert driver.wait().session.book.prices("2022-07-18", "da")["lbmp"].tolist() == [72]


def test_the_window_moves_to_a_month_that_has_just_come_in(driver, scene, tmp_path):
    driver.open(scene().book.file.path)
    text = "resource,interval_ending,base_point_mw\nUnit,2025-07-01 00:05:00,0\n"
    driver.window.transfers.take([write(tmp_path / "july.csv", text)])
    assert str(driver.wait().session.span) == "2025-07"


def test_mapping_an_unknown_export(driver, tmp_path):
    driver.open(tmp_path / "new.shadowbook")
    driver.window.transfers.map(
        [write(tmp_path / "x.csv", "Plant report\nWhen,North,South\n2025-07-01 05:00,1500,2500\n")]
    )
    dialog = driver.wait().window.findChild(MappingDialog)
    dialog.kind.pick("meter")
    dialog.shape.pick("resource_columns")
    dialog.rebuild()
    assert "Still to match: hour beginning" in dialog.banner.text()
    dialog.fields.sources["hour_beginning"].setCurrentText("When")
    dialog.fields.value_scale.pick(0.001)
    dialog.hours.pick(True)
    dialog.try_it()
    driver.wait()
    assert texts(dialog.result_rows) == [
        [name, "2025-07-01 04:00-04:00", mwh] for name, mwh in (("North", "1.5"), ("South", "2.5"))
    ]
    dialog.save()
    book = driver.wait().session.book
    assert (
        book.file.ledger.records.rows("meter")["injection_mwh"].tolist() == [1.5, 2.5]
        and len(book.data.mappings()) == 1
    )


def test_back_up_and_restore_from_the_menu(driver, scene, tmp_path):
    unit = scene().meter(9, 58)
    page = opened(driver, unit, "meter")
    driver.paths += [tmp_path / "copy.shadowbook"] * 2
    driver.answers += ["Withdraw", "Restore"]
    driver.window.books.back_up()
    page.tables.table.select_where()
    page.tables.remove()
    assert texts(driver.wait().window.pages["Data"].tables.table) == []
    driver.window.books.restore()
    assert len(texts(driver.wait().window.pages["Data"].tables.table)) == 1
