import csv
import io
import subprocess
import sys

import pytest

import shadowbook
from shadowbook.rules.catalogue import all_charges
from tests.checkout import python_environment
from tests.command_line import invoke as run
from tests.support import write


def table(result):
    return list(csv.reader(io.StringIO(result.stdout)))


@pytest.fixture
def book(scene):
    return scene().bid().schedule(9, 50).run(9, 60).rt(9, ending=[5], lbmp=41).book.file.path


def statement(book, amount):
    text = (
        f"resource,charge,period,amount\nUnit,da_energy,2025-06-02,{amount}\n"
        "Unit,rt_energy,2025-06-02,400.83\n"
    )
    assert run("import", book, write(book.with_name("statement.csv"), text)).exit_code == 0


def test_settle(book):
    result = run("settle", book, "2025-06-02", "--csv")
    assert (result.exit_code, table(result)) == (
        0,
        [
            ["resource", "charge", "period", "amount", "note", "low", "high"],
            ["Unit", "da_energy", "2025-06-02T09:00-04:00", "1500.00", "", "1500.00", "1500.00"],
            ["Unit", "rt_energy", "2025-06-02T09:00-04:00", "400.83", "", "280.58", "521.08"],
        ],
    )
    assert "Total: $1,900.83" in run("settle", book, "2025-06-02").stdout


def test_prices(book):
    result = run("prices", book, "2025-06-02", "--market", "rt", "--csv")
    assert (result.exit_code, table(result)[0], table(result)[10]) == (
        0,
        ["ptid", "hour_beginning", "lbmp"],
        ["61757", "2025-06-02T09:00-04:00", "40.083333"],
    )
    assert run("prices", book, "2025-06", "--market", "da").exit_code == 1


def test_check_dispute_and_undo(book, tmp_path):
    assert run("check", book, "2025-06-02").exit_code == 1
    statement(book, 1500)
    assert run("check", book, "2025-06-02", "--xlsx", tmp_path / "out.xlsx").exit_code == 0
    statement(book, -1500)
    result = run("check", book, "2025-06-02", "--csv")
    assert result.exit_code == 1
    assert [row[:8] for row in table(result)] == [
        ["resource", "charge", "period", "shadow", "billed", "difference", "status", "cause"],
        ["Unit", "da_energy", "2025-06-02", "1500.00", "-1500.00", "3000.00", "differs", "sign"],
    ]
    assert run("dispute", book, "2025-06-02", tmp_path / "pack.xlsx", "--finding", 1).exit_code == 0
    assert (tmp_path / "out.xlsx").exists() and (tmp_path / "pack.xlsx").exists()
    assert run("undo", book, 3).exit_code == run("check", book, "2025-06-02").exit_code == 0
    assert run("history", book).stdout.splitlines()[3].endswith("undone")


def test_set_backup_and_template(book, tmp_path):
    statement(book, 1490)
    assert (
        run("set", book, "match_tolerance", 10).exit_code
        == run("backup", book, tmp_path / "copy").exit_code
        == 0
    )
    assert run("backup", book, tmp_path / "copy").exit_code == 2
    assert run("backup", book, tmp_path / "copy", "--replace").exit_code == 0
    assert run("check", tmp_path / "copy", "2025-06-02").exit_code == 0
    run("template", "meter", tmp_path / "blank.csv")
    assert (
        (tmp_path / "blank.csv")
        .read_text("utf-8-sig")
        .startswith("resource,hour_beginning,injection_mwh")
    )


def test_explain(book):
    text = run("explain", book, "unit", "rt_energy", "2025-06-02T09:00-04:00").stdout
    for part in (
        "$400.83",
        "MST 4.5. Standing: tariff",
        "(settled output − DAS) × h = (60 − 50) × 0.083333",
        "dispatch.csv, rows 110–121",
    ):
        assert part in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("settle", "BOOK", "June"), "not a period"),
        (("settle", "absent.shadowbook", "2025-06"), "no book"),
        (("explain", "BOOK", "Nobody", "da_energy", "2025-06"), "no resource named"),
        (("explain", "BOOK", "Unit", "tips", "2025-06"), "no charge named"),
        (("import", "BOOK", "absent.csv"), "no such file"),
        (("set", "BOOK", "deviation_tolerance", "7"), "at most 1"),
    ],
)
def test_refusals(book, arguments, message):
    result = run(*(book if argument == "BOOK" else argument for argument in arguments))
    assert (result.exit_code, result.stdout) == (2, "") and message in result.stderr


def test_a_refused_import_leaves_no_new_book_and_a_flag_answers_its_question(tmp_path):
    path, prices = (
        tmp_path / "new.shadowbook",
        write(tmp_path / "p.csv", "Time Stamp,PTID,LBMP\n07/18/2022 00:00,61757,72\n"),
    )
    assert run("import", path, prices).exit_code == 2 and not path.exists()
    assert run("import", path, prices, "--market", "da").exit_code == 0
    assert table(run("prices", path, "2022-07-18", "--market", "da", "--csv"))[1][2] == "72.00"


def test_the_pcs_own_time_zone_never_matters(book):
    command = [sys.executable, "-m", "shadowbook", "settle", book, "2025-06-02", "--csv"]
    abroad = subprocess.run(
        command, env=python_environment(TZ="Asia/Kolkata"), capture_output=True, text=True
    )
    assert abroad.stdout == run(*command[3:]).stdout


def test_settle_does_not_load_pandas(book):
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "shadowbook",
        "settle",
        book,
        "2025-06-02",
        "--csv",
    ]
    done = subprocess.run(command, env=python_environment(), capture_output=True, text=True)
    assert "1500.00" in done.stdout and "numpy" in done.stderr and "pandas" not in done.stderr


def test_the_sample_has_a_line_of_every_charge_in_force(sample):
    lines = sample.settle("2026-11").dropna(subset="amount")
    assert set(all_charges()) - set(lines["charge"]) == {"reserve_pickup", "performance_charge"}


def test_the_demo_is_labelled_and_finds_each_kind_of_cause(sample_path, sample):
    result = run("demo", sample_path.parent)
    assert result.exit_code == 0 and "made-up data" in result.stdout
    assert {finding.cause for finding in sample.review.findings(sample.check("2026-11"))} == {
        "",
        "earlier_version",
        "hour_shift",
        "leaning",
        "meter_not_applied",
        "missing_event",
        "nyiso_input",
        "other_reading",
        "price",
        "sign",
        "unexplained",
    }


def test_the_public_names_exist():
    assert all(getattr(shadowbook, name) for name in shadowbook.__all__)
