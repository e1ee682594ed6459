import csv
import io

import pytest
from openpyxl import load_workbook

from tests.command_line import invoke
from tests.support import read_rows, write

HEADER = "resource,market,hour_beginning,mode,uol_normal_mw,mw_1,price_1\n"


def run(*arguments):
    result = invoke(*arguments)
    return result.exit_code, list(csv.DictReader(io.StringIO(result.stdout))), result.stderr


@pytest.fixture
def book(scene):
    unit = scene(day="2025-06-02", days=3).bid(range(72)).da(range(24, 48), lbmp=40)
    return unit.book.file.path


def test_validate_needs_no_book_and_its_status_says_what_it_found(tmp_path):
    def status(price):
        text = f"{HEADER}Unit,DA,2024-11-03 01:00 EST,iso_flexible,10,10,{price}"
        return run("validate", write(tmp_path / "bids.csv", text), "--csv")

    code, rows, _ = status(30)
    assert code == 0 and all(row["message"].startswith("Not checked") for row in rows)
    code, rows, said = status(2500)
    assert code == 1 and "1 error" in said
    assert list(rows[0].items())[:5] == [
        ("resource", "Unit"),
        ("market", "DA"),
        ("hour_beginning", "2024-11-03T01:00-05:00"),
        ("severity", "error"),
        ("rule", "price_cap"),
    ]
    assert status("dear")[:2] == (2, [])


def test_validate_takes_types_from_the_book_and_a_time_for_deadlines(scene, tmp_path):
    bids = write(tmp_path / "b.csv", f"{HEADER}unit,DA,2025-06-09 01:00,self_fixed,10,10,5")
    path = scene("wind").book.file.path
    _, rows, _ = run("validate", bids, "--book", path, "--at", "2025-06-08T06:00", "--csv")
    assert {r["rule"] for r in rows if r["severity"] == "error"} == {"wind_and_solar", "deadline"}


@pytest.mark.parametrize(
    "like",
    [("--like", "2025-06-02", "2025-06-03"), ("--like", "2025-06-02", "--like", "2025-06-03")],
)
def test_plan_prints_only_csv_and_says_what_it_assumed(book, like):
    code, rows, said = run("plan", book, "Unit", "2025-06-04", *like, "--csv")
    assert code == 0 and len(rows) == 24 and "min_run_hours" in said
    assert list(rows[0].items())[:5] == [
        ("hour_beginning", "2025-06-04T00:00-04:00"),
        ("energy_mw", "100.0"),
        ("regulation_mw", "0.0"),
        ("spin_mw", "0.0"),
        ("profit", "1000.00"),
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("2025-06",), "not a day"),
        (("2025-06-04", "2025-06-03"), "Put --like"),
        (("2025-06-04", "--must-run", "3", "--must-stop", "3"), "No schedule can meet"),
        (("2025-06-04", "--max-mwh", "nan"), "numbers from zero up"),
    ],
)
def test_plan_refuses_in_words(book, arguments, cause):
    code, rows, said = run("plan", book, "Unit", *arguments, "--csv")
    assert (code, rows) == (2, []) and cause in said


def test_a_plan_is_saved_exported_and_back_tested(book, tmp_path):
    plan, trial, bid = tmp_path / "plan.xlsx", tmp_path / "trial.xlsx", tmp_path / "bid.csv"
    assert run("plan", book, "Unit", "2025-06-04", "--save", "=Mine", "--out", plan)[0] == 0
    assert load_workbook(plan)["Plan"]["K2"].value == 500
    code, rows, _ = run("drafts", book, "Unit", "=mine", "--out", bid, "--csv")
    assert (code, rows[0]["draft"], len(read_rows(bid))) == (0, "'=Mine", 24)
    days = ("2025-06-02", "2025-06-04")
    code, rows, said = run(
        "backtest", book, "Unit", *days, "--draft", "=Mine", "--out", trial, "--csv"
    )
    assert code == 0 and "not to move prices" in said
    assert [row["profit"] for row in rows] == ["12000.00", "36000.00", "12000.00"]
    name, total = (load_workbook(trial)["Scenarios"][cell] for cell in ("A2", "D2"))
    assert (name.data_type, total.value) == ("s", 60_000)
    assert run("backtest", book, "Unit", "2025-06", "--replan")[0] == 1
