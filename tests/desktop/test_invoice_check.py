"""The real window, from dropped files to the workbook."""

import shutil

import openpyxl
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from shadowbook.model.market_time import Span
from shadowbook.sample.build import MONTH
from shadowbook_desktop.dialogs.letter import LetterDialog
from tests.desktop.test_data_page import confirm
from tests.support import SHARED, needs_shared, read_rows, texts


def drop(driver, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    event = QDropEvent(
        QPointF(300, 300),
        Qt.DropAction.CopyAction,
        data,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    driver.window.dropEvent(event)
    driver.wait().wait()


def press(driver, table, key=Qt.Key.Key_Return, **where):
    assert table.select_where(**where)
    driver.wait().qtbot.keyClick(table, key)
    driver.wait()


@needs_shared
def test_the_november_case_from_drop_to_export(driver, tmp_path):
    case = SHARED / "cases" / "2024-11"
    driver.paths += [tmp_path / "new.shadowbook", tmp_path / "november.xlsx"]
    drop(driver, shutil.copytree(case / "input", tmp_path / "input"))
    confirm(driver)
    overview = driver.page("Overview")
    assert (
        "differs on 10 lines" in overview.verdict.text()
        and "could not be computed" in overview.verdict.text()
    )
    press(driver, overview.findings, cents=-20_345)
    page, found = driver.window.pages["Invoice check"], []
    assert page.isVisible() and page.working.amount.text() == "$6,444.58"
    press(driver, page.working.parts)
    assert "interval ending Wed 6 Nov 2024, 15:05:00" in page.working.period.text()
    assert "meter.csv" in page.working.text.toPlainText()
    for number in range(page.findings.table.rows.rowCount()):
        page.findings.table.select_where(number=number)
        found += [
            (row.resource, row.charge, row.start, row.cause)
            for row in page.findings.lines.rows.frame.itertuples()
        ]
    planted = read_rows(case / "expected-differences.csv")
    assert sorted(found) == sorted(
        (r["resource"], r["charge"], Span.parse(r["period"]).start, r["cause"]) for r in planted
    )
    driver.session.go("Export")
    driver.wait()
    assert (
        len(
            list(
                openpyxl.load_workbook(tmp_path / "november.xlsx", read_only=True)[
                    "Differences"
                ].values
            )
        )
        == 1 + 10 + 1
    )


def test_drilling_from_a_charge_to_its_hour_in_traces_and_its_source_row(driver, sample_path):
    page = driver.open(sample_path).page("Invoice check")
    page.tabs.setCurrentWidget(page.lines)
    for title in ("Real-time energy", "Otter Creek CC", "Thu 12 Nov 2026"):
        press(driver, page.lines.table, title=title)
    press(driver, page.lines.table, title="Thu 12 Nov 2026, 09:00 EST")
    assert page.lines.crumbs.text() == "Real-time energy › Otter Creek CC › Thu 12 Nov 2026"
    assert (
        page.working.parts.isVisible()
        and page.working.amount.text()[1:] == texts(page.lines.table)[3][1]
    )
    page.working.traces.click()
    hour, traces = Span.parse("2026-11-12T09:00"), driver.wait().window.pages["Traces"]
    assert (traces.title.text(), traces.chart.view) == (
        "Otter Creek CC",
        (hour.start - 600, hour.end + 600),
    )
    driver.page("Invoice check")
    link = next(n for n, source in enumerate(page.working.shown.sources) if source.kind == "meter")
    page.working.text.anchorClicked.emit(QUrl(str(link)))
    row = driver.wait().window.pages["Data"].tables.table.current()
    assert (row["resource"], row["hour_beginning"]) == ("Otter Creek CC", hour.start)


def test_a_guarantee_draws_its_cost_against_its_revenue(driver, sample_path):
    page = driver.open(sample_path).page("Invoice check")
    page.findings.table.select_where(charges="Real-time guarantee")
    driver.wait()
    page.working.tabs.setCurrentWidget(page.working.plots)
    revenue, cost = (item.yData.sum() for item in page.working.plots.day.listDataItems())
    assert round((cost - revenue) * 100) == page.working.shown.cents > 0
    assert "from 20 to 48 MW" in page.working.plots.caption.text()


def test_tracking_a_finding_adopting_a_reading_and_the_letter(driver, sample_path):
    view = driver.open(sample_path).page("Invoice check").findings
    view.table.select_where(cause="Wrong sign")
    view.note.setText("<b>Rang them</b>")
    view.state.pick("disputed")
    view.track()
    driver.wait()
    assert (view.current.cause, view.current.state, view.note.text()) == (
        "sign",
        "disputed",
        "<b>Rang them</b>",
    )
    view.letter.click()
    letter = driver.wait().window.findChild(LetterDialog)
    words = " ".join(box.toPlainText() for box in letter.words.values())
    letter.reject()
    view.table.select_where(cause="Another reading")
    driver.answers.append("Adopt it")
    view.adopt.click()
    driver.wait()
    left = driver.session.book.review.findings(driver.session.book.check(MONTH))
    assert "beyond_limit" not in [finding.reading[1] for finding in left]
    assert "sign reversed" in words and "Rang them" not in words


def test_versions_and_labels(driver, sample_path):
    page = driver.open(sample_path).page("Invoice check")
    for tab in (page.versions, page.labels):
        page.tabs.setCurrentWidget(tab)
        driver.wait()
    book = driver.session.book
    (paid,) = (f for f in book.review.findings(book.check(MONTH)) if f.state == "recovered")
    assert f"changed, by ${paid.cents / 100:,.2f}" in page.versions.summary.text()
    assert texts(page.versions.ties)[0][-1] == "0.00"
    assert (page.labels.summary.text(), page.labels.table.current()["label"]) == (
        "1 label with no map yet",
        "Working capital interest",
    )
    page.labels.save()
    driver.wait()
    assert page.labels.summary.text() == "Every label has a map"


def test_closing_a_month_makes_a_change_ask_first(driver, sample_path):
    overview = driver.open(sample_path).page("Overview")
    overview.closing.click()
    assert "This month is closed" in driver.wait().window.pages["Overview"].deadline.text()
    page = driver.page("Rules")
    page.tabs.setCurrentWidget(page.settings)
    for answer, value in ((None, 0.01), ("Change it anyway", 70)):
        driver.wait().answers.append(answer)
        page.settings.table.select_where(name="match_tolerance")
        page.settings.value.setCurrentText("70")
        page.settings.save()
        assert (
            driver.wait().session.book.file.ledger.settings.number(
                "match_tolerance", MONTH.first_day
            )
            == value
        )
    assert len(driver.questions) == 2
    page.settings.reset.click()
    driver.answers.append("Change it anyway")
    assert (
        driver.wait().session.book.file.ledger.settings.number("match_tolerance", MONTH.first_day)
        == 0.01
    )


def test_a_book_with_data_but_no_resources_asks_for_them(driver, scene):
    driver.open(scene().drop("resources").book.file.path)
    for title in ("Overview", "Invoice check"):
        assert "no resources yet" in driver.page(title).advice


def test_all_lines_opens_on_the_first_charge_that_differs(driver, scene):
    unit = scene().bid().schedule([9, 10], 50).run([9, 10], 60)
    unit.add("statement", resource="Unit", charge="da_energy", period=unit.day, amount=3000)
    for hour in (9, 10):
        unit.add("statement", resource="Unit", charge="rt_energy", period=unit.at(hour), amount=1)
    page = driver.open(unit.book.file.path).page("Invoice check")
    page.tabs.setCurrentWidget(page.lines)
    assert page.lines.table.current()["title"] == "Real-time energy"
    driver.choose(Span.parse("2025-06-20"))
    assert texts(page.lines.table) == []


def test_an_earlier_version_shows_what_was_since_paid_as_still_open(driver, sample_path):
    page = driver.open(sample_path).page("Invoice check")
    assert page.findings.table.select_where(state="recovered")
    page.version.pick(1.0)
    page.version.activated.emit(page.version.currentIndex())
    driver.wait()
    assert page.version.value == 1.0 and not page.findings.table.select_where(state="recovered")
    assert page.findings.table.select_where(charges="Day-Ahead non-synchronized reserve")


def test_a_guarantee_of_zero_can_be_opened_and_says_why(driver, sample_path):
    page = driver.open(sample_path).page("Invoice check")
    lines = driver.tab(page, page.lines)
    press(driver, lines.table, title="Aborted start guarantee")
    assert not lines.table.select_where(title="Stone Falls Hydro")
    lines.zeros.setChecked(True)
    press(driver.wait(), lines.table, title="Stone Falls Hydro")
    assert [row[1:] for row in texts(lines.table)] == [["–", "–", "–", "No line"]] * 30
    assert "No start was aborted" in page.working.text.toPlainText()
    for _ in range(2):
        lines.go_up()
        driver.wait()
    for title in ("Day-Ahead guarantee", "Otter Creek CC"):
        press(driver, lines.table, title=title)
    assert [row[0].split()[1] for row in texts(lines.table)] == [str(n) for n in range(1, 31)]
    assert lines.table.select_where(summary="No line")
    driver.wait()
    assert page.working.amount.text() == "$0.00"
    assert "Revenue exceeded cost by $" in page.working.text.toPlainText()


def test_a_resource_with_no_award_is_not_shown_as_missing_its_schedules(driver, sample_path):
    page = driver.open(sample_path).choose(MONTH, "Ledge Rock CC").page("Overview")
    cells = page.coverage.calendar.cells
    titles = [cells.verticalHeaderItem(n).text() for n in range(cells.rowCount())]
    row = titles.index("Day-Ahead schedules")
    assert [cells.item(row, day).text() for day in range(30)] == ["–"] * 30
