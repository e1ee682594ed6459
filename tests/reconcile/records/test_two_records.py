"""In hour 9 the unit runs at 60 MW with no award, at $40: ours is $2,400.

Output is paid up to the base point and 3 MW, which is 3% of the unit's limit.
"""

import pytest

from tests.command_line import invoke
from tests.support import SHARED, book_of, needs_shared, read_rows, write

DAY, NINE = "2025-06-02", "2025-06-02 09:00"
METER = f"resource,hour_beginning,injection_mwh\nUnit,{NINE},55\nUnit,{DAY} 10:00,0\n"
BASE_POINTS = "resource,interval_ending,base_point_mw\n" + "".join(
    f"Unit,{DAY} {9 + minute // 60:02}:{minute % 60:02}:00,47\n" for minute in range(5, 61, 5)
)
PRICES = "ptid,interval_ending,lbmp\n" + BASE_POINTS.split("\n", 1)[1].replace("Unit", "61757")


@pytest.fixture
def unit(scene):
    return scene().bid().run(9, 60).meter(9, 60)


def billed(unit, amount, **theirs):
    text = f"resource,charge,period,amount\nUnit,rt_energy,{NINE},{amount}\n"
    unit.book.import_files(write(unit.folder / "statement.csv", text))
    files = [write(unit.folder / "nyiso" / f"{name}.csv", rows) for name, rows in theirs.items()]
    unit.book.import_files(files, source="nyiso")
    table = unit.book.differences(DAY)
    return table[table["charge"] == "rt_energy"].iloc[0]


def waterfall(unit):
    lines = unit.book.invoices.waterfalls(DAY)
    (found,) = lines["waterfall"][lines["charge"] == "rt_energy"]
    return {name: cents / 100 for name, cents in found.steps.items()}, found.left / 100


def test_their_data_explains_all_of_it(unit):
    line = billed(unit, 2_000, meter=METER, dispatch=BASE_POINTS)
    assert (line["shadow"], line["cause"]) == (2_400, "nyiso_input")
    assert "meter ($200.00) and base point ($200.00)" in line["note"]
    assert waterfall(unit) == ({"meter": -200, "base point": -200}, 0)


def test_what_their_data_does_not_explain_is_left_for_the_rule(unit):
    line = billed(unit, 2_150, meter=METER)
    assert line["cause"] == "unexplained" and "$200.00, and $50.00 is left" in line["note"]
    assert waterfall(unit) == ({"meter": -200}, -50)


def test_when_the_records_agree_it_is_all_the_rule(unit):
    assert billed(unit, 2_150, meter=METER.replace("55", "60"))["cause"] == "unexplained"
    assert waterfall(unit) == ({}, -250)


def test_their_price(unit):
    assert billed(unit, 60 * 47, realtime=PRICES)["cause"] == "nyiso_input"
    assert waterfall(unit) == ({"price": 420}, 0)


def test_the_records_side_by_side(unit):
    billed(unit, 2_000, meter=METER, dispatch=BASE_POINTS)
    comparison = unit.book.invoices.records(DAY, "unit")
    assert comparison.tally[["input", "compared", "differing", "filled"]].to_numpy().tolist() == [
        ["meter", 1, 1, 1],
        ["base point", 12, 12, 0],
    ]
    listed = invoke("records", unit.book.path, DAY, "--csv")
    assert listed.exit_code == 1
    assert "Unit,meter,injection_mwh,2025-06-02T09:00-04:00,60.0,55.0," in listed.stdout
    split = invoke("records", unit.book.path, DAY, "--split", "--csv").stdout
    assert "2400.00,-200.00,0.00,-200.00,0.00,0.00,0.00,0.00,2000.00" in split


def test_with_one_record_there_is_nothing_to_compare(unit):
    assert "--source nyiso" in invoke("records", unit.book.path, DAY).stderr


@needs_shared
@pytest.mark.parametrize("case", ["weekly", "both-records"])
def test_a_month_as_a_supplier_holds_it(tmp_path, case):
    held, whole = SHARED / "cases" / "as-held" / case, SHARED / "cases" / "2024-11" / "input"
    files = [path for path in whole.iterdir() if path.name != "statement.csv"]
    with book_of(tmp_path) as book:
        book.import_files([*files, held / "input" / "statement.csv"])
        if case == "both-records":
            book.import_files(held / "input" / "nyiso", source="nyiso")
        table = book.differences("2024-11")
    wrong = table[table["status"].isin(["differs", "not_billed", "not_expected"])]
    expected = read_rows(held / "expected-differences.csv")
    names = ["resource", "charge", "period", *["cause"] * bool(expected[0]["cause"])]
    assert wrong[names].to_numpy().tolist() == [[row[name] for name in names] for row in expected]


def test_a_small_step_of_their_meter_is_not_taken_for_noise(unit):
    unit.rt(9, [5, 10, 15], lbmp=80)  # the hour's mean price is $50
    line = billed(unit, 2_999.50, meter=METER.replace("55", "59.99"))
    assert (line["status"], line["cause"]) == ("differs", "nyiso_input")
