"""A resource's PTID, zone, type and limits hold from a day. It can start, retire and be renamed."""

from datetime import date

from tests.command_line import invoke
from tests.support import CAPITL, write

WEST = 61752


def changing(unit, day, **columns):
    row = {"resource": "Unit", "type": "generator", "ptid": CAPITL, "uol_mw": 100, "from": day}
    return unit.add("resources", **row | columns)


def test_a_new_ptid_leaves_the_days_before_it_alone(scene):
    unit = changing(scene(days=2), "2025-06-03", ptid=WEST).schedule([9, 33], 10)
    unit.add("west damlbmp", hour_beginning=unit.at(33), ptid=WEST, lbmp=21)
    assert unit.lines("da_energy") == {9: 10 * 30, 33: 10 * 21}
    assert [unit.explain("da_energy", hour).cents for hour in (9, 33)] == [30_000, 21_000]
    assert unit.book.resource("Unit").on(date(2025, 6, 2)).ptid == CAPITL


def test_a_derate_narrows_the_allowance_only_from_its_day(scene):
    unit = changing(scene(days=2), "2025-06-03", uol_mw=50).run([9, 33], 20, 30)
    assert unit.lines("rt_energy") == {9: (20 + 3) * 40, 33: (20 + 1.5) * 40}


def test_a_type_holds_from_its_day(scene):
    unit = (
        changing(scene(days=2), "2025-06-03", type="wind").run(range(48), 20).run([9, 33], 20, 10)
    )
    assert unit.lines("undergeneration") == {9: -10 * 12}
    assert unit.lines("rt_energy")[33] == 400


def test_a_change_keeps_what_its_file_has_no_column_for(scene, tmp_path):
    book = scene(zone="J", exemption="district_steam").book
    text = "resource,type,ptid,uol_mw,from\nUnit,generator,24000,60,2025-07-01\n"
    book.import_files(write(tmp_path / "july.csv", text))
    row = book.resource("Unit").on(date(2025, 7, 1)).row
    assert (row["uol_mw"], row["exemption"], row["zone"]) == (60, "district_steam", "N.Y.C.")


def test_days_out_of_service_are_no_gap(scene):
    unit = scene(days=2, retired="2025-06-04", **{"from": "2025-06-02"}).bid().run(9, 10)
    result = invoke("settle", unit.book.path, "2025-06")
    assert (result.exit_code, result.stderr) == (0, "")


def test_data_after_retiring_is_settled_with_a_warning(scene):
    unit = scene(days=2, retired="2025-06-03").run(33, 10)
    assert unit.lines("rt_energy") == {33: 400}
    assert (
        "1 day before it starts or once retired"
        in invoke("settle", unit.book.path, "2025-06").stderr
    )


def test_a_year_and_a_run_of_days_are_settled_and_explained(scene):
    book = scene(day="2025-05-31", days=3).schedule([9, 33, 57], 10).book
    for period, lines in (("2025", 3), ("2025-05-31/2025-06-01", 2)):
        table = book.settle(period)
        assert (table["charge"] == "da_energy").sum() == lines
        assert book.explain("Unit", "da_energy", period).cents == lines * 30_000
        assert invoke("settle", book.path, period, "--csv").stdout.count("da_energy") == lines
    assert invoke("settle", book.path, "2025").stderr.count("no data in 10 months") == 1


def test_a_renamed_resource_is_one_resource(scene):
    unit = scene(days=2).schedule(9, 10).run(9, 12)
    changing(unit, "2025-06-03", resource="Unit 2", formerly="unit").schedule(
        33, 20, resource="Unit 2"
    )
    unit.add("statement", resource="Unit", charge="da_energy", period=unit.at(9), amount=300)
    assert list(unit.book.resources) == ["Unit 2"]
    assert unit.lines("da_energy") == {9: 300, 33: 600}
    assert unit.explain("rt_energy", 9).cents == 2 * 40 * 100
    rows = unit.book.check("2025-06").rows
    assert rows[rows["billed"].notna()][["resource", "status"]].values.tolist() == [
        ["Unit 2", "match"]
    ]
    assert not [gap for gap in unit.book.check("2025-06").gaps if "no resources file" in gap[1]]
