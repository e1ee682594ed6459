from datetime import date

import pandas as pd
from PySide6.QtWidgets import QApplication

from shadowbook_desktop.dialogs.intake.mapping import MappingDialog
from shadowbook_desktop.dialogs.intake.preview import PreviewDialog
from shadowbook_desktop.dialogs.intake.totals import TotalsDialog
from shadowbook_desktop.widgets import slices
from shadowbook_desktop.widgets.fields import money
from shadowbook_desktop.widgets.table import Table
from tests.support import texts, write


def opened(driver, unit, kind):
    driver.open(unit.book.file.path).session.go("Data", kind=kind)
    return driver.wait().window.pages["Data"]


def confirm(driver):
    driver.wait().window.findChildren(PreviewDialog)[-1].confirm.click()
    return driver.wait()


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
    dialog = driver.wait().window.findChild(PreviewDialog)
    assert [line.split(":")[0] for line in dialog.details.toPlainText().splitlines()] == [
        "Row 2, column hour_beginning",
        "Row 3, column injection_mwh",
    ]
    assert not dialog.confirm.isEnabled()


def test_hourly_prices_with_no_telling_name_are_asked_about(driver, tmp_path):
    driver.open(tmp_path / "new.shadowbook").answers.append("Day-Ahead")
    driver.window.transfers.take(
        [write(tmp_path / "p.csv", "Time Stamp,PTID,LBMP\n07/18/2022 00:00,61757,72\n")]
    )
    assert confirm(driver).session.book.prices("2022-07-18", "da")["lbmp"].tolist() == [72]


def test_the_window_moves_to_a_month_that_has_just_come_in(driver, scene, tmp_path):
    driver.open(scene().book.file.path)
    text = "resource,interval_ending,base_point_mw\nUnit,2025-07-01 00:05:00,0\n"
    driver.window.transfers.take([write(tmp_path / "july.csv", text)])
    assert str(confirm(driver).session.span) == "2025-07"


def test_mapping_an_unknown_export(driver, tmp_path):
    driver.open(tmp_path / "new.shadowbook")
    driver.window.transfers.map(
        [write(tmp_path / "x.csv", "Plant report\nWhen,North,South\n2025-07-01 05:00,1500,2500\n")]
    )
    dialog = driver.wait().window.findChild(MappingDialog)
    dialog.kind.pick("meter")
    dialog.shape.pick("resource_columns")
    dialog.rebuild()
    assert dialog.fields.sources["hour_beginning"].currentText() == "When"
    driver.wait()
    dialog.save()
    assert "beginning or ending" in dialog.banner.text() and dialog.isVisible()
    dialog.fields.value_scale.pick(0.001)
    dialog.hours.pick(True)
    dialog.try_it()
    driver.wait()
    assert texts(dialog.result_rows) == [
        [name, "2025-07-01 04:00-04:00", mwh, "0"]
        for name, mwh in (("North", "1.5"), ("South", "2.5"))
    ]
    dialog.save()
    book = confirm(driver).session.book
    assert (
        book.file.ledger.records.rows("meter")["injection_mwh"].tolist() == [1.5, 2.5]
        and len(book.data.mappings()) == 1
    )


def test_typed_rows_are_not_dropped_unasked(driver, scene):
    tables = opened(driver, scene().meter(9, 58), "meter").tables
    assert tables.edit() is None and "Select the rows" in driver.warnings.pop()
    editor = tables.add()
    editor.grid.sheet.put({(0, 0): "Unit"})
    driver.answers += [None, "Discard them"]
    editor.reject()
    assert editor.isVisible()
    editor.reject()
    assert not editor.isVisible()


def test_a_change_to_a_resource_asks_from_when(driver, scene):
    tables = opened(driver, scene().meter(9, 58), "resources").tables
    tables.table.select_where()
    editor = tables.edit()
    editor.grid.sheet.put({(0, editor.names.index("uol_mw")): "90"})
    editor.save()
    assert "from when" in editor.banner.text()
    editor.from_when.choice.pick(True)
    editor.from_when.day.setDate(date(2025, 7, 1))
    editor.save()
    unit = driver.wait().session.book.resource("Unit")
    assert [unit.on(date(2025, month, 1)).row["uol_mw"] for month in (6, 7)] == [100, 90]


def test_an_invoices_totals_are_typed_and_then_corrected(driver, scene):
    driver.open(scene().meter(9, 58).book.file.path)
    driver.answers.append("Save it anyway")
    for amount in ("$1,200.50", "1300"):
        driver.session.go("Data", totals=True)
        dialog = driver.wait().window.findChildren(TotalsDialog)[-1]
        dialog.grid.sheet.put({(0, 1): amount})
        dialog.save()
        driver.wait()
    (line,) = driver.session.book.file.ledger.records.rows("statement").records()
    assert (line["charge"], line["amount"], line["grain"]) == ("DAM Energy", 1300, 3)
    assert len(driver.questions) == 1 and "has version 1" in driver.questions[0]
    invoice = driver.page("Invoice check")
    labels = driver.tab(invoice, invoice.labels)
    assert texts(labels.table)[0][-2:] == ["Suggested", "Day-Ahead energy"]
    labels.groups["Reserves"].click()
    driver.wait()
    assert texts(labels.table)[0][-2:] == ["Mapped", "All reserves"]


def test_unused_tables_are_tucked_away(driver, scene):
    kinds = opened(driver, scene().meter(9, 58), "meter").tables.kinds

    def shown():
        items = map(kinds.list.item, range(kinds.list.count()))
        return [item.text().strip() for item in items if not item.isHidden()]

    assert "Revenue meter" in shown() and "Capacity" not in shown()
    kinds.unused.click()
    assert {"Capacity", "Outages (none)"} <= set(shown())


def test_back_up_and_restore_from_the_menu(driver, scene, tmp_path):
    unit = scene().meter(9, 58)
    page = opened(driver, unit, "meter")
    driver.paths += [tmp_path / "copy.shadowbook"] * 2
    driver.answers += ["Withdraw", "Choose a backup…"]
    driver.window.books.back_up()
    page.tables.table.select_where()
    page.tables.remove()
    assert texts(driver.wait().window.pages["Data"].tables.table) == []
    driver.window.books.restore()
    assert len(texts(driver.wait().window.pages["Data"].tables.table)) == 1
