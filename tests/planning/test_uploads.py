"""Bids out in NYISO's layouts, and the fleet's day."""

from dataclasses import replace
from datetime import date

import pytest

from shadowbook.model.errors import ShadowbookError
from shadowbook.model.tables.bids import QUARTERS
from shadowbook.planning.drafts import Draft
from tests.planning.test_commands import run
from tests.support import CAPITL, SHARED, needs_shared

DAY = date(2025, 6, 2)
FULL = {
    "mode": "ISO flexible",
    "uol_normal_mw": "90",
    "uol_emergency_mw": "91",
    "min_gen_mw": "0",
    "min_gen_cost": "0.00",
    "mw_1": "50",
    "mw_2": "60",
    "mw_3": "91",
    "price_1": "17.24",
    "price_2": "23.22",
    "price_3": "24.22",
    **{f"opportunity_{n}": "6.64" for n in (1, 2, 3)},
    "csr_outage": "Normal",
    "csr_injection_mw": "50",
    "csr_withdrawal_mw": "-15",
}
SERVICES = {"spin_price": "1.00", "nonsync_price": "2.00", "reserve30_price": "3.00"}
SERVICES |= {"reserve30_nonsync_price": "4.00", "regulation_mw": "5", "regulation_price": "6.00"}
SERVICES |= {"movement_price": "0.07", "fuel_type": "12", "fuel_price": "3.4567"}
SERVICES |= {"startup_cost": "900.00", "expiration": "2025-11-01T22:00-04:00"}
STORE = {"mode": "Self fixed", "uol_normal_mw": "20", "uol_emergency_mw": "20", "mw_1": "20"}
STORE |= {"price_1": "-5.00", "lower_limit_mw": "-20", "energy_management": "Self managed"}
STORE |= {"beginning_mwh": "10", "lower_storage_mwh": "1", "upper_storage_mwh": "80"}
STORE |= dict(zip(QUARTERS, ("-1", "-2", "3", "4.5"), strict=True))


@pytest.fixture
def unit(scene):
    made = scene(min_run_hours=5, min_down_hours=2, startup_minutes=90)
    return made.add("resources", resource="Cell, East", type="storage", ptid=CAPITL, uol_mw=20)


def lines_of(unit, path, *drafts):
    unit.book.bids.export(path, drafts, upload=True)
    return path.read_text().splitlines()


@needs_shared
def test_the_guide_s_example_is_written_field_for_field(unit, tmp_path):
    example = (SHARED / "nyiso" / "mis" / "GEN_BID-upload-row-example.txt").read_text().strip()
    draft = Draft("a", "Unit", date(2020, 5, 5), (FULL, *[{}] * 23))
    row = lines_of(unit, tmp_path / "bid.txt", draft)[4]
    assert row == example.replace("UNIT_1,5/5/", "Unit,05/05/")


@pytest.mark.parametrize("fields", [67, 66])
def test_an_upload_reads_back_as_the_same_bids(unit, tmp_path, fields):
    long_day, unit = date(2025, 11, 2), unit.setting("upload_fields", fields)
    hours = tuple({**FULL, **SERVICES, "price_1": f"{n / 2:.2f}"} for n in range(25))
    drafts = [
        Draft("a", "Unit", long_day, hours),
        Draft("b", "Cell, East", DAY, (STORE,) * 24, "RT"),
    ]
    lines = lines_of(unit, path := tmp_path / "bid.txt", *drafts)
    assert lines[:4] == ["BID_TYPE=GEN_BID&", "USERID=&", "PASSWORD=&", "DATA_ROWS=49&"]
    assert len(lines[4].split(",")) == fields and "11/02/2025 25:00" in lines[6]
    assert unit.book.bids.validate_files([path])[0].bids == 49
    unit.book.import_files(path)
    for draft in drafts:
        assert (
            unit.book.bids.submitted(draft.resource, draft.day, draft.market).hours == draft.hours
        )


def test_numbers_keep_to_the_field_widths(unit, tmp_path):
    def written(**cells):
        draft = Draft("a", "Unit", DAY, ({**FULL, **cells}, *[{}] * 23))
        return unit.book.bids.export(tmp_path / "bid.txt", [draft], upload=True)

    notes = written(mode="self_fixed", self_commit_mw="33.35", startup_cost="5", price_1="1.005")
    assert ",,,,5,33.4,33.4,33.4,33.4,0,0," in (text := (tmp_path / "bid.txt").read_text())
    assert ",1.01," in text and "5 numbers had to be rounded" in notes[-2]
    assert "never been sent" in notes[-1]
    for cells, cause in (({"mw_1": "59.96"}, "become one"), ({"mw_3": "10000"}, "above 9,999.9")):
        with pytest.raises(ShadowbookError, match=cause):
            written(**cells)
    assert (tmp_path / "bid.txt").read_text() == text


def test_commitment_data_is_gathered_from_the_book_and_checked(unit, tmp_path):
    rates = {"min_gen_mw": 50, "min_gen_heat_rate": 10, "start_cost": 100, "cold_start_cost": 300}
    unit.add("rates", resource="Unit", cold_after_hours=8, **rates).add(
        "gas", date="2025-05-30", price=3
    )
    unit.add("commitment", resource="Unit", min_run_hours=6, max_stops=2)
    arguments = ("--day", "2025-06-02", "--out", path := tmp_path / "uc.txt", "--format", "uc")
    assert run("drafts", unit.book.file.path, *arguments)[0] == 0
    assert path.read_text().splitlines()[3:] == [
        "DATA_ROWS=1&",
        "Unit,6,2,2,1.5,7,8,,,,,100,300" + "," * 16,
    ]
    unit.tables["commitment"][0]["max_stops"] = 10
    code, _, said = run("drafts", unit.da(0, lbmp=1).book.file.path, *arguments)
    assert code == 2 and "1 to 9" in said


def test_the_fleet_shows_and_sends_one_draft_for_each_resource(unit, tmp_path):
    unit.bid(uol_emergency_mw=100, min_gen_mw=0, min_gen_cost=0, startup_cost=0)
    rating = {"dmnc_mw": 100, "derating_factor": 0, "accreditation_factor": 1}
    unit.add("ratings", resource="Unit", capability_period="Summer 2025", **rating)
    unit.add("sales", resource="Unit", month="2025-06", auction="spot", ucap_mw=100)
    unit.add("prices", month="2025-06", locality="NYCA", spot_price=6)
    path, tomorrow = unit.book.file.path, "2025-06-03"

    def fleet(*more):
        rows = run("fleet", path, tomorrow, *more, "--csv")[1]
        return [[row[c] for c in ("draft", "profit", "errors", "capacity_risk")] for row in rows]

    # 1.5 × $6 × 1000 / 30 days, for each MW short.
    assert fleet() == [["", "", "", "0.00"], ["", "", "", "30000.00"]]
    assert fleet("--fill")[1] == ["Plan for 2025-06-03", "12000.00", "0", "0.00"]
    (usual,) = unit.book.bids.drafts("Unit")
    short = tuple({**hour, "uol_normal_mw": "80"} for hour in usual.hours)
    unit.book.bids.add(replace(usual, name="Short", hours=short))
    run("drafts", path, "Unit", "short", "--choose")
    assert fleet()[1] == ["Short", "9600.00", "0", "6000.00"]
    said = run("drafts", path, "--out", tmp_path / "all.txt", "--format", "mis")[2]
    rows = (tmp_path / "all.txt").read_text().splitlines()[4:]
    assert len(rows) == 48 and rows[-1].startswith("Unit,06/03/2025 23:00,1,DAM,,80,100,")
    assert "'Short' is the one taken" in said and "never been sent" in said
