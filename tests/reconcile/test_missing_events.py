"""An event that is not on file would explain the line, so it accuses nobody."""

from decimal import Decimal

import numpy as np
import pytest

from shadowbook import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.reconcile.certainty.event_effects import Trials
from shadowbook.reconcile.certainty.event_kinds import KINDS
from shadowbook.settlement.engine import settle
from tests.reconcile.suppliers import billed_correctly, supplier, with_own_historian

DAYS = "2025-06-02/2025-06-04"


def findings(unit, period=DAYS):
    return unit.book.review.findings(unit.book.check(period))


def hours(unit, finding):
    return [
        (e.event, *(round((t - unit.start) / 3600, 2) for t in (e.start, e.end)))
        for e in finding.events
    ]


@pytest.fixture
def started(tmp_path):
    """Billed for three start-up periods, from 05:30 to 06:00, that are not on file."""
    return billed_correctly(supplier(tmp_path, "generator", 1, services=False)).drop("events")


def test_the_event_is_named_with_its_hours_and_its_dollars_stand_apart(started):
    (finding,), check = findings(started), started.book.check(DAYS)
    assert hours(started, finding) == [("startup", d + 5.5, d + 6) for d in (0, 24, 48)]
    assert "A start-up period on Mon 2 Jun 2025, 05:30 to 06:00 EDT" in finding.sentence
    assert not finding.is_claim and not check.is_clean and "too " not in check.verdict
    totals = check.totals
    assert (totals.underpaid, totals.overpaid, totals.awaiting_event) == (0, 0, finding.cents)


def test_recording_it_settles_the_lines_and_can_be_undone(started):
    book = started.book
    book.review.record_events(*findings(started))
    assert book.check(DAYS).is_clean
    book.set_undone(book.history()[-1].id, True)
    assert [finding.cause for finding in findings(started)] == ["missing_event"]


def test_saying_that_there_was_none_makes_it_a_difference_until_that_is_taken_back(started):
    (waiting,), review = findings(started), started.book.review
    review.deny_events(waiting)
    found = findings(started)
    assert all(finding.is_claim and finding.is_denied for finding in found)
    assert sum(finding.cents for finding in found) == waiting.cents
    for finding in found:
        review.deny_events(finding, denied=False)
    assert [finding.cause for finding in findings(started)] == ["missing_event"]


def test_it_is_found_through_the_noise_of_an_own_historian(started):
    assert {finding.cause for finding in findings(with_own_historian(started))} == {"missing_event"}


def test_an_error_that_no_event_reproduces_is_still_a_finding(tmp_path):
    def change(row):
        is_planted = (row["charge"], row["period"]) == ("rt_energy", "2025-06-03T14:00-04:00")
        return row["amount"] - Decimal("7.77") * is_planted

    unit = billed_correctly(supplier(tmp_path, "generator", 1, services=False), change)
    claims = [f for f in findings(unit.drop("events")) if f.is_claim]
    assert [(finding.cause, finding.cents) for finding in claims] == [("unexplained", 777)]


@pytest.mark.parametrize("event", ["large_pickup", "out_of_merit"])
def test_one_event_lost_from_a_full_log_is_found(tmp_path, event):
    unit = billed_correctly(supplier(tmp_path, "generator", 1))
    (lost,) = (key for key, row in unit.tables["events"].items() if row["event"] == event)
    found = findings(unit.drop("events", lost))
    assert found and {finding.cause for finding in found} == {"missing_event"}
    start, end = {"large_pickup": (40.17, 40.33), "out_of_merit": (34, 35)}[event]
    assert any(a < end and b > start for f in found for _, a, b in hours(unit, f))


def test_a_monthly_line_is_set_apart_but_its_events_have_no_times_to_record(tmp_path):
    unit = supplier(tmp_path, "wind", 1)
    for charge, amounts in unit.book.settle(DAYS).groupby("charge")["amount"]:
        line = {"period": unit.day, "period_end": "2025-06-04", "amount": amounts.sum()}
        unit.add("statement", resource="Unit", charge=charge, **line)
    (finding,) = findings(unit.drop("events"))
    assert {event for event, *_ in hours(unit, finding)} == {"output_limit"}
    with pytest.raises(ShadowbookError, match="does not show when"):
        unit.book.review.record_events(finding)


def test_a_charge_that_only_an_event_gives_rise_to(scene):
    unit = scene("import").schedule(9, 50).run(9, 50)
    billed_correctly(unit).add(
        "statement", resource="Unit", charge="failed_transaction", period=unit.at(9), amount=-80
    )
    (finding,) = findings(unit, unit.day)
    assert hours(unit, finding) == [("failed_checkout", 9, 10)]


def test_a_dropped_payment_is_not_blamed_on_an_event_where_the_book_has_its_events(tmp_path):
    def change(row):
        return None if row["charge"] == "regulation_movement" else row["amount"]

    found = findings(billed_correctly(supplier(tmp_path, "generator", 1), change))
    assert [(finding.cause, finding.charges) for finding in found] == [("", "Regulation movement")]


def test_of_a_long_line_only_what_no_event_could_reach_is_claimed(tmp_path):
    unit = supplier(tmp_path, "wind", 1)
    for charge, amounts in unit.book.settle(DAYS).groupby("charge")["amount"]:
        amount = amounts.sum() - 60_000 * (charge == "rt_energy")
        unit.add(
            "statement", charge=charge, period=unit.day, period_end="2025-06-04", amount=amount
        )

    def claim():
        (finding,) = (f for f in findings(unit) if f.is_claim)
        return finding

    unit.drop("events")
    assert 0 < claim().at_least <= 6_000_000 < claim().cents
    assert "could explain a part" in claim().sentence
    unit.book.review.deny_events(claim())
    assert claim().at_least == claim().cents


@pytest.mark.parametrize("type", ["generator", "wind"])
def test_a_trial_that_keeps_terms_gives_what_settling_afresh_would(tmp_path, type):
    ledger = supplier(tmp_path, type, 1).drop("events").book.file.ledger
    trials = Trials(ledger.facts("Unit", Span.parse(DAYS)))
    settle(trials.facts)
    for kind in KINDS:
        kept = trials._trial(kind)[0]
        afresh = trials.facts.variant(kept.records, kept.settings)
        assert len(kept.memo) > len(afresh.memo)
        assert np.array_equal(settle(kept).lines, settle(afresh).lines, equal_nan=True), kind
