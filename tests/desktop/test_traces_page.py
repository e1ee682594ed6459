import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from shadowbook.model.market_time import Span
from shadowbook_desktop.pages.traces.series import Series
from shadowbook_desktop.widgets.plots import tick_text, time_ticks
from tests.support import read_rows, texts


def test_a_one_sample_spike_and_a_gap_survive_thinning():
    values = np.full(446_400, 50.0)
    values[200_000], values[300_000:302_000] = 99, np.nan
    low, high = Series.of(np.arange(446_400) * 6, values).extremes(np.linspace(0, 446_399 * 6, 901))
    assert (high == 99).sum() == 1 and np.nanmin(low) == 50
    assert 2 <= np.isnan(high).sum() <= 4


def test_the_axis_is_new_york_time_through_the_repeated_hour():
    start = Span.parse("2025-11-02").start
    step, ticks = time_ticks(start, start + 3 * 3600, 400)
    assert [tick_text(tick, step) for tick in ticks] == [
        "Sun 2 Nov",
        "01:00 EDT",
        "01:00 EST",
        "02:00",
    ]


def test_from_the_costliest_interval_to_its_samples(driver, scene, tmp_path):
    """From 09:20 to 09:25 the unit is 6 MW low, so its index is zero: 1.1 × 15 MW × $12 / 12."""
    unit = (
        scene()
        .bid()
        .run([8, 9], 50)
        .dispatch(9, regulation_mw=15, movement_mw=0)
        .event("testing", 9.25, 9.5)
    )
    heard = [second for second in range(6, 3601, 6) if not 3000 < second < 3060]
    unit.telemetry(9, lambda second: (50, 44 if 1200 < second <= 1500 else 50), heard)
    page = driver.open(unit.book.file.path).page("Traces").recorded
    assert texts(page.costliest) == [["2 Jun 09:25", "16.50", "Regulation performance"]]
    page.costliest.select_where()
    values = {key: label.text() for key, label in page.legend.values.items()}
    assert [values[key] for key in ("actual_mw", "agc_mw", "regulation", "our_index", "lost")] == [
        "44",
        "50",
        "35 to 65",
        "0",
        "16.5",
    ]
    assert page.legend.remark.text() == "Testing"
    page.legend.boxes["agc_mw"].click()
    assert not page.chart.curves["agc_mw"].isVisible()
    driver.paths += [tmp_path / "view.csv", tmp_path / "view.png"]
    page.export()
    page.save_picture()
    driver.wait()
    rows = read_rows(tmp_path / "view.csv")
    assert (len(rows), rows[0]["time"], rows[125]["actual_mw"]) == (
        251,
        "2025-06-02 09:10:00-04:00",
        "44.0",
    )
    assert QImage(str(tmp_path / "view.png")).width() > 1000
    for _ in range(12):
        driver.qtbot.keyClick(page.chart, Qt.Key.Key_Up)
    assert np.ptp(page.chart.view) == 60
    page.chart.point_at(unit.start + 9 * 3600 + 3030)
    assert page.legend.values["actual_mw"].text() == "–"
    trial = page.try_response()
    trial.simulate()
    assert (
        "recorded AGC signal, its mean index would be 1."
        in driver.wait().window.findChild(type(trial)).summary.text()
    )


def test_it_opens_on_the_costliest_hour_of_any_period(driver, scene):
    """The unit is 10 MW low for an hour on 30 June, and 20 MW low for one on 1 July."""
    unit = scene(day="2025-06-30", days=2).bid().run(range(48), 50).run(9, 50, 40).run(38, 50, 30)
    page = driver.open(unit.book.file.path).page("Traces").recorded

    def opened_on(period):
        driver.choose(Span.parse(period))
        start, end = page.chart.view
        assert end - start == 3600 + 2 * 600
        return (start + 600 - unit.start) / 3600

    assert [opened_on(p) for p in ("2025-06", "2025-06-29/2025-07-02", "2025")] == [9, 38, 38]
    assert page.month.isVisible() and page.month.count() == 2
    page.month.pick(Span.parse("2025-06"))
    page.month.activated.emit(0)
    driver.wait()
    assert page.chart.view[0] == unit.start + 9 * 3600 - 600
    table = page.costliest
    assert table.horizontalHeader().length() <= table.viewport().width()
    assert table.columnWidth(2) > table.fontMetrics().horizontalAdvance(texts(table)[0][2])


def test_a_unit_with_hourly_data_only_is_traced(driver, scene):
    unit = scene().drop("dispatch").bid().schedule(range(8, 12), 60).meter(range(8, 12), 58)
    page = driver.open(unit.book.file.path).page("Traces").recorded
    page.chart.point_at(unit.start + 9.5 * 3600)
    values = [page.legend.values[key].text() for key in ("schedule_mw", "actual_mw")]
    assert values == ["60", "58"] and not page.advice
    assert "not known" in page.costliest.empty
    assert not any(
        page.legend.boxes[key].isVisible() for key in ("agc_mw", "base_point_mw", "lost")
    )
    assert page.chart.view[1] - page.chart.view[0] <= 24 * 3600
