from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from shadowbook.capacity.hours import Cover
from shadowbook.model.market_time import Grain, Span, iso
from shadowbook.model.money import money
from tests.capacity.plant import Plant


@pytest.fixture
def page(driver, sample_path):
    return driver.open(sample_path).page("Capacity")


def position(heat_map, hour):
    return heat_map.hours.hours.tolist().index(Span.parse(hour).start)


def click(driver, heat_map, hour):
    point = heat_map.box(position(heat_map, hour)).center().toPoint()
    driver.qtbot.mouseClick(heat_map, Qt.MouseButton.LeftButton, pos=point)
    driver.wait()


def test_a_click_on_the_map_shows_the_hours_bid_and_outage(driver, page):
    view = page.availability
    assert (view.detail.resource, view.detail.cover) == ("Ledge Rock CC", Cover.SHORT)
    click(driver, view.map, "2026-11-16T10:00")
    facts = dict(view.detail.facts)
    assert (facts["Normal limit"], facts["Emergency limit"]) == ("120 MW", "140 MW")
    assert facts["Outage"].startswith("60 MW forced")
    assert view.detail.cover == Cover.DECLARED_OUT
    driver.qtbot.keyClick(view.map, Qt.Key.Key_Right)
    driver.qtbot.keyClick(view.map, Qt.Key.Key_Down)
    driver.qtbot.keyClick(view.map, Qt.Key.Key_Down)
    driver.wait()
    assert "declare 59.6 MW out" in view.cure.text()
    for hour in ("2026-11-01T01:00-04:00", "2026-11-01T01:00-05:00"):
        click(driver, view.map, hour)
        assert iso(view.detail.hour, Grain.HOUR) == hour
    view.findings.select_where(resource="Barrens Storage")
    driver.wait()
    assert "scheduling limit by 4.5 MW" in view.cure.text()


def test_tomorrows_missed_hour_is_one_click_away(driver, page):
    # 199.6 MW × 1.5 × $3.75 × 1,000 / 31 days
    assert "$36,217.74 at risk" in page.tomorrow.text()
    page.open_tomorrow.click()
    driver.wait()
    view = page.availability
    assert iso(view.detail.hour, Grain.HOUR) == "2026-12-01T18:00-05:00"
    assert dict(view.detail.facts)["Day-Ahead bid"] == "none on file"
    assert view.map.hours.cover[position(view.map, "2026-12-02T18:00")] == Cover.NOT_DUE


def test_each_tab_shows_its_figures_and_their_working(driver, page):
    def terms(view):
        return " ".join(view.working.rows.frame["name"])

    ucap = driver.tab(page, page.ucap)
    for resource, term in (
        ("Otter Creek CC", "EFORd[2025]"),
        ("Campus Cogen", "Adjusted Host Load"),
        ("Valley DER", "stacked"),
    ):
        ucap.months.select_where(resource=resource)
        assert term in terms(ucap)
    ucap.months.select_where(resource="Mill Race Hydro", month=Span.parse("2023-11").start)
    assert "output in Winter 2018-19" in terms(ucap)
    assert len(ucap.plot.plotItem.items) == 2

    exposure = driver.tab(page, page.exposure)
    exposure.exposures.select_where(resource="Quarry GT")
    assert exposure.exposures.current()["cents"] == 3 * 500 * 100
    assert "days at the first rate" in terms(exposure)

    assert driver.tab(page, page.scr).peaks.rows.rowCount() == 40
    assert "Validate firm fuel" in driver.tab(page, page.deadlines).deadlines.record(0)["what"]


def test_edit_data_opens_the_table_on_the_data_page(driver, tmp_path):
    page = driver.open(tmp_path / "empty.shadowbook").page("Capacity")
    asked = []
    driver.session.navigated.connect(lambda *place: asked.append(place))
    page.edit.menu().actions()[0].trigger()
    driver.wait()
    assert asked == [("Data", {"kind": "ratings"})]
    assert driver.window.pages["Data"].isVisible()


def test_an_empty_book_says_what_to_import(driver, tmp_path):
    page = driver.open(tmp_path / "empty.shadowbook").page("Capacity")
    assert "nothing was checked" in page.verdict.text()
    assert "capacity sales" in page.availability.advice
    assert "ratings" in driver.tab(page, page.ucap).advice
    assert "SCR enrollments" in driver.tab(page, page.scr).advice


def test_a_missing_rating_is_named_and_a_users_text_stays_plain(driver, tmp_path):
    unit = Plant(tmp_path).drop("ratings").outage(0, 1, 5, "2025-06-01", outage_type="<b>x</b>")
    unit.desk.fix_today(date(2025, 8, 1))
    unit.book.close()
    page = driver.open(unit.book.file.path).page("Capacity")
    assert "the rating for Summer 2025" in page.missing.text()
    assert page.verdict.property("role") == "warn"
    assert set(page.availability.map.hours.cover) == {Cover.UNKNOWN}
    (label,) = (label for label in page.findChildren(QLabel) if "<b>x</b>" in label.text())
    assert label.textFormat() == Qt.TextFormat.PlainText
    assert driver.tab(page, page.ucap).months.current()["note"].startswith("Missing")


def test_the_sentences_agree_with_the_tables(driver, page):
    page.open_tomorrow.click()
    driver.wait()
    said = page.verdict.text()
    assert "was not met" not in said and "1 coming day" in said
    daily = page.availability.findings.rows.frame["cents"].sum()
    other = driver.tab(page, page.exposure).exposures.rows.frame["cents"].sum()
    assert f"{money(daily)} in daily sanctions and {money(other)} in other exposure" in said
    months = driver.tab(page, page.ucap).months
    months.select_where(resource="Pine Ridge Wind", month=Span.parse("2026-12").start)
    wind = months.current()
    assert wind["sold_mw"] - wind["bought_mw"] == pytest.approx(wind["ucap_mw"])
    assert "Bought" in [months.rows.headerData(n, Qt.Orientation.Horizontal) for n in range(9)]


def test_another_page_can_open_the_settings(driver, tmp_path):
    page = driver.open(tmp_path / "empty.shadowbook").page("Rules")
    driver.session.go("Rules", tab="Settings")
    driver.wait()
    assert page.tabs.currentWidget() is page.settings
