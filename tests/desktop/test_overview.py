"""The Overview's answer, and what it leads to."""

import pytest

from shadowbook import Book
from shadowbook.model.market_time import Span
from tests.reconcile.suppliers import billed_correctly, supplier
from tests.support import texts

DAY = Span.parse("2025-06-02")


def cents(text):
    return int("".join(filter(str.isdigit, text)) or 0) * (-1 if "−" in text else 1)


@pytest.fixture
def started(driver, tmp_path):
    """A day whose start-up period is billed, but not on file."""
    unit = billed_correctly(supplier(tmp_path, "generator", 1, days=1, services=False))
    return driver.open(unit.drop("events").book.path).choose(DAY)


def test_the_banner_the_cards_and_the_findings_tie(driver, sample_path):
    page = driver.open(sample_path).page("Overview")
    shadow, billed, found, apart = (cents(a.text()) for a, _ in page.figures.cards.values())
    rows = texts(page.findings)
    assert shadow - billed == found + apart
    claims = [cents(amount) for amount, state, _ in rows if state not in ("Set apart", "Recovered")]
    little, much = sum(c for c in claims if c > 0), -sum(c for c in claims if c < 0)
    assert found == little - much
    assert f"${little / 100:,.2f} too little and ${much / 100:,.2f} too much" in page.verdict.text()
    shares = [label.text().split("%")[0].split()[-1] for label in page.shares.labels.values()]
    assert sum(map(float, shares)) == pytest.approx(100)
    assert page.findings.rowHeight(0) > 2 * page.findings.fontMetrics().height()
    page.surer.buttons["A map for each label"].click()
    invoice = driver.wait().window.pages["Invoice check"]
    assert invoice.isVisible() and invoice.tabs.currentWidget() is invoice.labels


def test_the_calendar_has_only_the_tables_with_gaps(driver, sample_path):
    page = driver.open(sample_path).page("Overview")
    coverage, calendar = page.coverage, page.coverage.calendar

    def shown():
        rows = (n for n in range(calendar.cells.rowCount()) if not calendar.isRowHidden(n))
        return [calendar.cells.verticalHeaderItem(n).text() for n in rows]

    assert shown() == ["Real-time dispatch"] and "Revenue meter" in coverage.words.text()
    assert "7 May 2027 (158 days left)" in page.deadline.text()  # from the sample's 30 November
    coverage.every.click()
    assert "Revenue meter" in shown()


def test_a_state_is_set_for_every_selected_finding(driver, sample_path):
    view = driver.open(sample_path).page("Invoice check").findings
    view.table.selectAll()
    view.state.pick("disputed")
    view.track()
    states = {row[-1] for row in driver.wait() and texts(view.table)}
    assert states == {"Disputed", "Set apart", "Recovered"}


def test_what_waits_on_an_event_is_not_shown_as_owed(started):
    lines = started.page("Invoices").invoices.lines.rows.frame
    assert len(lines) and lines["still_owed"].isna().all()


def test_one_click_records_the_event(started):
    started.page("Overview").surer.buttons["Events not on file"].click()
    view = started.wait().window.pages["Invoice check"].findings
    assert view.events.record.text() == "Record this event"
    view.events.record.click()
    assert "The invoice matches" in started.wait().page("Overview").verdict.text()


def test_one_click_says_that_there_was_none(started):
    view = started.page("Invoice check").findings
    view.events.deny.click()
    assert started.wait() and view.current.is_claim and view.events.again.isVisible()
    assert "too much" in started.page("Overview").verdict.text()


def test_a_note_is_kept_when_the_window_closes_before_enter(started):
    path = started.session.book.path
    started.qtbot.keyClicks(started.page("Invoice check").findings.note, "Ask the plant")
    started.window.close()
    with Book.open(path) as book:
        assert [f.note for f in book.review.findings(book.check(DAY))] == ["Ask the plant"]


def test_the_threshold_is_set_beside_the_findings(driver, sample_path):
    view = driver.open(sample_path).page("Invoice check").findings
    before = view.table.rows.frame["cents"]
    view.threshold.setValue(500)
    view.set_threshold()
    after = driver.wait() and view.table.rows.frame
    assert len(after) < len(before) and after["cents"].sum() == before.sum()
    assert after["cause"].tolist().count("Small findings") == 1


def test_the_working_keeps_its_width_through_a_visit_to_a_wide_tab(started):
    page = started.page("Invoice check")
    width = page.working.width()
    page.versions.setMinimumWidth(1100)
    started.tab(page, page.versions)
    started.tab(page, page.findings)
    assert page.working.width() == width
