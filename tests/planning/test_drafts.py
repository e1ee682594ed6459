from dataclasses import replace
from datetime import date

import pytest

from shadowbook.book.desks.bid_desk import BidDesk
from shadowbook.commitment.cost_curve import CostInputs, build_curve
from shadowbook.model.errors import ShadowbookError
from shadowbook.planning.drafts import Draft
from shadowbook.reports.bid_files import save_drafts

DAY = date(2025, 6, 2)
NO_COMMITMENT = dict.fromkeys(("min_gen_mw", "min_gen_cost", "startup_cost"), "0")


@pytest.fixture
def unit(scene):
    return scene().bid(uol_emergency_mw=100, price_1=25.5, **NO_COMMITMENT).schedule(5, 50)


def test_drafts_are_named_and_kept_apart_from_submitted_bids(unit):
    desk, before = BidDesk(unit.book.file), unit.book.settle(DAY)
    copy = desk.submitted("unit", DAY)
    dear = desk.add(replace(copy, name="Dear", hours=({**copy.hours[0], "price_1": "99"},) * 24))
    assert unit.book.settle(DAY).equals(before)
    assert desk.submitted("Unit", DAY).hours[0]["price_1"] == "25.50"
    with pytest.raises(ShadowbookError, match="already has"):
        desk.add(replace(copy, name=" dear"))
    assert desk.unused_name("Unit", "Dear") == "Dear (2)"
    renamed = desk.add(replace(dear, name="Dearer"), renaming="Dear")
    assert desk.drafts() == [renamed]
    desk.delete(renamed)
    with pytest.raises(ShadowbookError, match="no draft named"):
        desk.draft("Unit", "Dearer")


def test_cells_are_read_as_excel_shows_them_and_bad_ones_are_named(unit):
    sound = {"mode": "ISO-Committed Flexible", "uol_normal_mw": "100", "uol_emergency_mw": "100"}
    sound |= NO_COMMITMENT
    hours = [{**sound, "price_1": "($1,000.00)"}, {**sound, "price_1": "ten"}, {"price_1": "5"}]
    draft = Draft("a", "Unit", DAY, (*hours, *[{}] * 21))
    assert draft.read()[0]["price_1"][0] == -1000
    found = BidDesk(unit.book.file).validate(draft)
    places = [((m.hour - unit.start) // 3600, m.column) for m in found.messages]
    assert (found.bids, places) == (3, [(1, "price_1"), (2, "mode"), (2, "uol_normal_mw")])
    with pytest.raises(ShadowbookError, match="Correct the draft"):
        draft.hourly_bids()


def test_a_draft_moves_between_days_by_the_clock():
    draft = Draft("a", "Unit", DAY, tuple({"mw_1": str(hour)} for hour in range(24)))
    spring = draft.on(date(2025, 3, 9))
    assert [cells["mw_1"] for cells in spring.hours[:4]] == ["0", "1", "3", "4"]
    assert [cells["mw_1"] for cells in spring.on(DAY).hours[:4]] == ["0", "1", "1", "3"]
    assert len(draft.on(date(2025, 11, 2)).hours) == 25


def test_an_hour_cleared_from_a_draft_is_short_although_the_book_has_a_bid(unit):
    rating = {"dmnc_mw": 100, "derating_factor": 0, "accreditation_factor": 1}
    unit.add("ratings", resource="Unit", capability_period="Summer 2025", **rating)
    unit.add("sales", resource="Unit", month="2025-06", auction="spot", ucap_mw=100)
    desk = BidDesk(unit.book.file)
    copy = desk.submitted("Unit", DAY)
    assert desk.validate(copy).messages == []
    (message,) = desk.validate(replace(copy, hours=({}, *copy.hours[1:]))).messages
    assert message.rule == "capacity_obligation" and "dollars at risk are not known" in message.text


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_an_exported_draft_imports_as_the_same_bid(unit, tmp_path, suffix):
    desk, autumn = BidDesk(unit.book.file), date(2025, 11, 2)
    draft = desk.submitted("Unit", DAY).on(autumn)
    save_drafts(path := tmp_path / f"bid.{suffix}", [draft])
    assert desk.validate_files([path])[0].messages == []
    unit.book.import_files(path)
    assert desk.submitted("Unit", autumn).hours == draft.hours


def test_a_curve_from_heat_rates_fuel_and_allowances(unit):
    inputs = CostInputs(
        ((50, 10), (80, 7), (100, 8)),
        fuel_price=3,
        variable_cost=2.5,
        co2_rate=120,
        co2_price=20,
        nox_rate=0.1,
        nox_price=1000,
        start_fuel_mmbtu=400,
        start_other_cost=1000,
    )
    curve = build_curve(inputs)
    # Heat costs 3 + 120 / 2000 × 20 + 0.1 / 2000 × 1000 = $4.25 a MMBtu.
    assert (curve.min_gen_cost, curve.startup_cost) == (50 * 45, 2700)
    assert curve.steps == [(80, 32.25), (100, 36.5)]
    cells = curve.applied_to({"uol_normal_mw": "95", "mw_3": "120"})
    assert [cells[name] for name in ("uol_normal_mw", "price_2", "mw_3")] == ["95", "36.50", ""]
    desk = BidDesk(unit.book.file)
    desk.save_cost_inputs("Unit", inputs)
    assert desk.cost_inputs("Unit") == inputs


def test_average_heat_rates_become_steps_and_a_dip_is_pooled():
    # 500, 740, 860 and 1,080 MMBtu an hour: steps of 8, 6 and 11. The first two pool at 7.2.
    points = ((50, 10), (80, 9.25), (100, 8.6), (120, 9))
    assert build_curve(CostInputs(points, True, 2)).steps == [(100, 14.4), (120, 22)]


@pytest.mark.parametrize(
    ("points", "cause"),
    [((), "Give minimum"), (((50, 10), (50, 9)), "must rise"), (((50, 7500),), "MMBtu/MWh")],
)
def test_heat_rates_that_make_no_sense_are_refused(points, cause):
    with pytest.raises(ShadowbookError, match=cause):
        build_curve(CostInputs(points))
