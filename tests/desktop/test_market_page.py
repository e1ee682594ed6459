from datetime import date

from PySide6.QtCore import Qt

from shadowbook.model.market_time import Span
from tests.market.auctions import MONTH, market_of
from tests.support import texts

INPUTS = """
    capability_year,locality,peak_load_mw,requirement,plant_mw,plant_summer_mw,plant_winter_mw,zero_crossing,first_gross_cost,revenue_offset,winter_ratio
    2021,NYCA,10000,1,200,200,200,1.1,118,40,1.03
"""


def tab_of(driver, title):
    page = driver.page("Market")
    page.reveal(tab=title)
    driver.wait()
    return page.tabs.currentWidget()


def type_into(driver, box, text):
    box.selectAll()
    driver.qtbot.keyClicks(box, text)
    driver.qtbot.keyClick(box, Qt.Key.Key_Return)
    driver.wait()


def test_trying_an_offer_and_following_the_warning(driver, tmp_path):
    with market_of(tmp_path) as book:
        book.icap.fix_today(date(2025, 6, 20))
    driver.open(book.file.path).choose(Span.parse(MONTH))
    spot = tab_of(driver, "Spot auction")
    type_into(driver, spot.offer, "twelve")
    assert "'twelve' is not a number" in spot.answer.text() and spot.offer.isVisible()
    type_into(driver, spot.offer, "$12")
    assert texts(spot.tables["awards"])[0][4:7] == ["30", "12.00", "360,000.00"]
    spot.tables["prices"].select_where(locality="NYC")
    assert texts(spot.working)[0][:2] == ["NYC price", "12"]
    curve, offers, *_ = spot.charts.plots[0].plotItem.listDataItems()
    assert curve.yData.max() == 30 and offers.xData[1:4].tolist() == [2170, 2170, 2250]
    page = driver.page("Market")
    assert page.warning.isVisible() and "July 2025" in page.warning.text()
    page.show_risk.click()
    driver.wait()
    assert "$480,000.00 is at risk in July 2025" in page.tabs.currentWidget().answer.text()


def test_saving_a_years_curves(driver, tmp_path):
    market_of(tmp_path, inputs=INPUTS).close()
    driver.open(tmp_path / "test.shadowbook")
    curves = tab_of(driver, "Demand curves")
    assert "$10.00 in NYCA" in curves.answer.text()
    curves.save()
    saved = driver.wait().session.book.data.listing("demand_curves", Span.parse("2021"), None).rows
    assert saved.where(maximum_price=14.75)["reference_price"].tolist() == [10, 10]


def test_from_area_control_to_its_plots_and_a_units_worth(driver, scene):
    unit = scene().bid().run(range(3), 50, regulation_mw=10)
    driver.open(unit.book.file.path)
    assert "netted $12,000.00" in tab_of(driver, "Net revenue").answer.text()
    area = tab_of(driver, "Area control")
    type_into(driver, area.tried["regulation_mw"], "20")
    assert [row[1:3] for row in texts(area.tables["units"])] == [
        ["As offered", "30"],
        ["As tried", "60"],
    ]
    area.plot()
    traced = driver.wait().window.pages["Traces"].area
    assert traced.isVisible() and traced.answer.text() == area.answer.text()
    assert [len(plot.plotItem.listDataItems()) for plot in traced.charts.plots] == [4, 3]


def test_in_an_empty_book_every_tab_says_what_it_needs(driver, tmp_path):
    page = driver.open(tmp_path / "empty.shadowbook").page("Market")
    needs = ("demand_curves", "no rated resource", "Import a generator", "curve inputs")
    needs += ("No External CRIS", "obligations", "No resource has regulation", "no masked bids")
    for n, need in enumerate(needs):
        assert need in tab_of(driver, page.tabs.tabText(n)).answer.text()
