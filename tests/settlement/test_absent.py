"""An absent column is zero only while nothing else shows that the resource has that product."""

from datetime import date

from shadowbook.model.certainty import Certainty, Evidence
from shadowbook.model.market_time import Span
from shadowbook.settlement.settled import lines_frame
from tests.command_line import invoke
from tests.support import write

JUNE = Span.parse("2025-06")


def doubtful(unit, **evidence):
    """For each charge with lines that are not exact, the kinds of file that they need."""
    ledger = unit.book.file.ledger.knowing({"Unit": Evidence(**evidence)})
    lines = lines_frame(ledger.settled(JUNE).values(), zeros=True)
    found = {}
    for line in lines[lines["certainty"] > Certainty.EXACT].itertuples():
        found.setdefault(line.charge, set()).update(need.kind for need in line.needs)
    return found


def running(scene, **bid):
    return scene().bid(range(25), **bid).schedule(9, 50).run(9, 50).meter(9, 50)


def test_an_absent_column_is_zero_until_the_statement_bills_its_product(scene):
    unit = running(scene)
    assert doubtful(unit) == {}
    found = doubtful(unit, billed=frozenset({"da_spin"}))
    assert found["da_spin"] == {"schedules"} and "dispatch" in found["rt_spin"]
    assert "rt_energy" not in found and "da_energy" not in found


def test_a_blank_cell_is_zero_whatever_is_billed(scene):
    unit = running(scene).schedule(9, 50, spin_mw="").dispatch(9, spin_mw="")
    assert doubtful(unit, billed=frozenset({"da_spin"})) == {}


def test_an_award_shows_that_the_dispatch_lacks_its_column(scene):
    unit = running(scene, spin_price=1).schedule(9, 50, spin_mw=10)
    assert unit.lines("rt_spin") == {}
    assert doubtful(unit)["rt_spin"] == {"dispatch"} and "da_spin" not in doubtful(unit)


def test_another_files_column_does_not_make_a_blank_of_an_absent_one(scene, tmp_path):
    unit = running(scene, spin_price=1).dispatch(9, spin_mw=10)
    text = "resource,hour_beginning,energy_mw,spin_mw\nUnit,2025-06-20 09:00,0,5\n"
    unit.book.import_files(write(tmp_path / "later.csv", text))
    assert unit.explain("da_spin", 9).certainty == Certainty.ASSUMED


def test_a_start_shows_that_the_bids_lack_its_cost(scene):
    unit = running(scene).schedule(9, 50, starts=1)
    assert "no startup_cost column" in unit.explain("da_bpcg").note


def test_a_day_that_is_billed_as_awarded_lacks_its_schedule(scene):
    unit = scene().bid().run(9, 50).meter(9, 50)
    found = doubtful(unit, unscheduled=frozenset({date(2025, 6, 2)}))
    assert found["da_energy"] == found["rt_energy"] == {"schedules"}


def test_the_first_floor_of_a_book_rests_on_base_points_that_it_lacks(scene):
    unit = scene().run(range(24), 50, 30).meter(range(24), 30)
    assert "just before are not on file" in unit.explain("undergeneration", 0).note
    assert unit.explain("undergeneration", 2).certainty == Certainty.EXACT


def test_a_hubs_mw_given_as_bilateral_too_are_warned_of(scene):
    unit = scene("trading_hub").schedule(9, 50, bilateral_mw=50)
    assert unit.explain("da_energy", 9).certainty == Certainty.ASSUMED
    assert "also given as bilateral in 1 hour" in invoke("settle", unit.book.path, "2025-06").stderr


def test_so_does_the_floor_after_an_hour_that_was_rebuilt_from_its_meter(scene):
    unit = scene().run(range(24), 50, 30).meter(range(24), 30).meter(8, 50)
    unit.drop("dispatch", *((8, minute) for minute in range(5, 61, 5)))
    assert "just before are not on file" in unit.explain("undergeneration", 9).note


def test_the_resources_own_limit_is_assumed_once_its_bids_are_seen_to_differ(scene):
    unit = scene().run(9, 50, 60).meter(9, 60).bid(20)
    assert unit.explain("rt_energy", 9).certainty == Certainty.EXACT
    found = unit.bid(20, uol_normal_mw=70).explain("rt_energy", 9)
    assert (found.cents, found.certainty) == (53 * 40 * 100, Certainty.ASSUMED)
