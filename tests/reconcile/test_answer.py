"""The banner, the totals, the shares and the findings add up to one another."""

import math

import pytest

from shadowbook import Book
from shadowbook.model.certainty import Need
from shadowbook.model.market_time import Span
from shadowbook.reconcile.answer.needs import in_words
from tests.reconcile.suppliers import billed_correctly, supplier
from tests.reconcile.test_check import DAY, NINE, RIGHT, TEN, bill
from tests.support import SHARED, needs_shared, write


@pytest.fixture
def unit(scene):
    return scene().bid().schedule([9, 10], 50).run(9, 60).run(10, 50).meter(9, 60).meter(10, 50)


def test_the_sample_ties_in_every_way(sample):
    whole = sample.check("2026-11")
    for name in (None, *sample.resources):
        check = whole.of_resource(name) if name else whole
        totals, found = check.totals, sample.review.findings(whole, name)
        claims = [finding.cents for finding in found if finding.is_claim]
        assert totals.underpaid == sum(cents for cents in claims if cents > 0)
        assert totals.overpaid == -sum(cents for cents in claims if cents < 0)
        listed = sum(finding.difference or 0 for finding in found)
        assert totals.shadow_compared - totals.billed_compared == listed + totals.tolerated
        assert totals.shadow - totals.billed == totals.difference == listed + totals.tolerated
        size = check.rows["billed"].abs().sum()
        assert sum(share.cents for share in totals.shares) == size
        assert sum(share.percent for share in totals.shares) == pytest.approx(100 * bool(size))
    assert whole.totals.exact and whole.totals.within_range and whole.totals.as_billed


def test_the_banner_nets_a_finding_as_the_finding_does(unit):
    unit.schedule(11, 20).schedule(12, 50).run(11, 20).run(12, 50).meter(11, 20).meter(12, 50)
    shifted = [f"Unit,da_energy,{DAY} 11:00,1500", f"Unit,da_energy,{DAY} 12:00,600"]
    assert bill(unit, *RIGHT, *shifted).verdict == (
        "The invoice differs on 2 lines, with no net effect."
    )


def test_what_is_not_computed_has_no_shadow_and_no_difference(unit):
    check = bill(unit.drop("realtime", (9, 5)), *RIGHT, f",Interest,{DAY},-7")
    sums = check.summed(["charge"]).set_index("charge")
    for charge, billed in (("rt_energy", 40_000), ("Interest", -700)):
        assert sums.loc[charge, ["billed", "unchecked"]].tolist() == [billed, billed]
        assert sums.loc[charge, ["shadow", "difference"]].isna().all()
    assert check.totals.shadow_compared == 300_000
    assert [share.percent for share in check.totals.shares] == [88.1, 0, 11.7, 0.2]


def test_a_share_that_is_there_never_shows_as_none(unit):
    shares = bill(unit, *RIGHT, f",Interest,{DAY},0.02").totals.shares
    assert [share.percent for share in shares] == [99.9, 0, 0, 0.1]


@pytest.mark.parametrize(
    ("threshold", "expected"),
    [(0, [("unexplained", 300), ("unexplained", -200)]), (5, [("small", 100)])],
)
def test_findings_under_the_users_threshold_are_folded_into_one(unit, threshold, expected):
    unit.setting("finding_threshold", threshold)
    check = bill(unit, f"Unit,da_energy,{NINE},1497", f"Unit,da_energy,{TEN},1502", RIGHT[2])
    assert [(f.cause, f.cents) for f in unit.book.review.findings(check)] == expected
    assert check.totals.underpaid == expected[0][1]


def test_what_hourly_data_cannot_check_is_said_once_for_each_charge(tmp_path):
    unit = billed_correctly(supplier(tmp_path, "generator", 1))
    billed = sum(
        row["amount"]
        for row in unit.tables["statement"].values()
        if row["charge"] == "regulation_movement"
    )
    table = unit.drop("dispatch").book.differences("2025-06")
    (row,) = table[table["charge"] == "regulation_movement"].itertuples()
    assert (row.period, row.status, row.billed, row.shadow) == (
        "2025-06",
        "incomplete",
        billed,
        None,
    )
    assert row.note.startswith("12 lines in all.") and row.difference is None


def test_what_would_make_it_surer_is_ranked_by_dollars(unit):
    check = bill(unit.drop("realtime", (9, 5)), *RIGHT, f",Interest,{DAY},-7")
    found = [(want.kind, want.cents, want.action) for want in unit.book.review.wants(check)]
    assert found == [("rt_lbmp", 40_000, "import"), ("labels", 700, "map")]


def test_with_no_statement_that_is_what_it_wants(unit):
    (want,) = unit.book.review.wants(unit.book.check(DAY))
    assert (want.kind, want.cents) == ("statement", 340_000)


def test_one_resources_caveats_are_its_own(sample):
    whole = sample.check("2026-11")
    assert any("Labels with no map" in text for _, text in whole.caveats)
    assert whole.of_resource("Otter Creek CC").caveats == []


def test_a_note_leaves_the_state_that_another_window_set(unit):
    review = unit.book.review
    (finding,) = review.findings(bill(unit, *RIGHT[1:], f"Unit,da_energy,{NINE},1377"))
    review.track(finding, "disputed")
    review.track(finding, note="Rang them")
    review.track(finding, "resolved")
    review.track(finding, note="Rang them twice")
    (finding,) = review.findings(unit.book.check(DAY))
    assert (finding.state, finding.note) == ("resolved", "Rang them twice")


def test_an_earlier_version_is_compared_once(unit):
    bill(unit, *RIGHT[1:], f"Unit,da_energy,{NINE},1377")
    review, day = unit.book.review, Span.parse(DAY)
    assert review.findings(bill(unit, *RIGHT, version=2))[0].state == "recovered"
    assert review.compared(day, 1.0) is review.compared(day, 1.0)


def test_several_months_are_each_checked_against_their_own_statement(scene):
    unit = scene(day="2025-06-30", days=2).bid().schedule([9, 33], 50).run([9, 33], 50)
    unit.add("statement", resource="Unit", charge="da_energy", period=unit.at(9), amount=1400)
    check = unit.book.check("2025-06-30/2025-07-01")
    assert (check.totals.underpaid, check.totals.awaited) == (10_000, 150_000)
    assert check.gaps == [("", "No statement yet for Tue 1 Jul 2025.")]
    assert [finding.cents for finding in unit.book.review.findings(check)] == [10_000]
    assert unit.book.check("2025").totals.difference == 10_000


@pytest.mark.parametrize(
    ("notice", "announced", "status", "words"),
    [
        ("reserved", "2025-06-03 09:00", "differs", "may yet change"),
        ("corrected", "2025-06-05 09:00", "differs", "may be the older one"),
        ("corrected", "2099-01-01 09:00", "incomplete", "after the book's price file"),
    ],
)
def test_a_difference_in_an_hour_whose_price_is_in_doubt(unit, notice, announced, status, words):
    bill(unit, f"Unit,da_energy,{NINE},1400", RIGHT[1], f"Unit,rt_energy,{NINE},300")
    text = f"market,hour_beginning,notice,announced\nRT,{NINE},{notice},{announced}\n"
    unit.book.import_files(write(unit.folder / "price_notices.csv", text))
    ahead, now = unit.book.differences(DAY).itertuples()
    assert (ahead.status, now.status) == ("differs", status)
    assert words in now.note and "NYISO" not in ahead.note
    assert words in unit.book.review.price_anomalies(Span.parse(DAY))[0].text
    assert math.isnan(unit.book.check(DAY).rows["shadow"].iloc[-1]) == (status == "incomplete")


def test_words_lead_and_the_names_of_columns_follow():
    needs = [Need.of(f"Day-Ahead {name}_mw (schedules file)") for name in ("spin", "regulation")]
    assert in_words([*needs, Need.of("the setting schedule_1_injection_rate (Rules page)")]) == [
        "the setting “Schedule 1 rate on injections” (Rules page)",
        "Day-Ahead regulation capacity and 10-minute spinning reserve "
        "(schedules file, columns regulation_mw and spin_mw)",
    ]


@pytest.fixture(scope="module")
def workbooks(tmp_path_factory):
    with Book.open(tmp_path_factory.mktemp("held") / "April.shadowbook", create=True) as book:
        prices = (SHARED / "nyiso" / "prices").glob("20240401[dr][ae]*.zip")
        book.import_files([SHARED / "cases" / "as-held" / "workbooks" / "input", *prices])
        yield book


@needs_shared
def test_wants_go_by_the_invoices_labels_and_ties_by_title(workbooks):
    first, second, third, *_ = workbooks.review.wants(workbooks.check("2024-04"))
    assert first.cents == second.cents
    assert [first.title, second.title] == ["Day-Ahead schedules", "Real-time dispatch"]
    assert third.title == "Ancillary Services set-up" and "_" not in third.about


@needs_shared
def test_the_checklist_promises_no_more_than_the_check_does(workbooks):
    items = workbooks.setup.checklist(Span.parse("2024-04"))
    (short,) = (item for item in items if item.is_essential and item.state != "here")
    assert short.kind == "schedules" and "column regulation_mw" in short.detail


def test_home_and_the_overview_give_one_share(unit):
    shares = bill(unit, *RIGHT, f",Interest,{DAY},106").totals.shares
    # $3,400 of $3,506 is 96.98%.
    assert shares[0].percent == 97.0 == round(unit.book.summary.of(DAY).checked_share * 100, 1)


def test_the_checklist_looks_at_each_resources_dispatch(sample):
    (item,) = (i for i in sample.setup.checklist(Span.parse("2026-11")) if i.kind == "dispatch")
    assert (item.state, item.detail) == ("partly", "Cedar Mill Cogen lacks 1 to 30 Nov.")
