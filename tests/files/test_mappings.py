import pytest

from shadowbook import Refused
from shadowbook.files.mappings.guesses import first_guess
from shadowbook.files.mappings.mapping import Mapping
from tests.support import book_of, write


def values(read, text, kind, columns, **options):
    mapping = Mapping(kind, text.splitlines()[0].split(","), columns, **options)
    return read.values(text, mappings=(mapping,))


def test_zone_hour_ending_units_sign_and_a_constant(read):
    options = {
        "constants": {"resource": "A"},
        "scales": {"injection_mwh": -0.001},
        "time_zone": "UTC",
        "hour_ending": True,
    }
    found = values(
        read,
        "When,Net\n2025-07-01 05:00,-2500\n",
        "meter",
        {"hour_beginning": "When", "injection_mwh": "Net"},
        **options,
    )
    assert found == read.values("resource,hour_beginning,injection_mwh\nA,2025-07-01 00:00,2.5\n")


def test_one_column_for_each_resource(read):
    text = "When,A,B,Total\n2025-07-01 05:00,1,2,3\n2025-07-01 06:00,4,,4\n"
    found = values(
        read,
        text,
        "meter",
        {"hour_beginning": "When"},
        shape="resource_columns",
        value_field="injection_mwh",
    )
    assert [(row["resource"], row["injection_mwh"]) for row in found] == [
        ("A", 1),
        ("A", 4),
        ("B", 2),
    ]


def test_one_column_for_each_hour(read):
    hours = [f"HE{n}" for n in range(1, 26)]
    text = (
        f"Unit,Day,{','.join(hours)}\nA,2025-11-02,{','.join(map(str, range(25)))}\n"
        f"A,2025-11-03,{','.join(map(str, range(25, 49)))},\n"
    )
    columns = {"resource": "Unit", "hour_beginning": "Day"}
    found = values(
        read,
        text,
        "meter",
        columns,
        shape="hour_columns",
        value_field="injection_mwh",
        hour_ending=True,
    )
    assert (
        [(row["hour_beginning"] - 1762056000) / 3600 for row in found]
        == [row["injection_mwh"] for row in found]
        == [*range(49)]
    )


def test_a_historians_tags_stored_on_change(read):
    rows = [
        "U1.AGC,00:00:00,50,Good",
        "U1.MW,00:00:00,49,Good",
        "U1.MW,00:00:40,51,Good",
        "U1.AGC,00:01:00,55,Good",
        "U1.MW,00:02:00,253,Bad",
        "U1.KV,00:02:00,18,Good",
    ]
    text = "Tag,Time,Value,Status\n" + "".join(
        row.replace(",", ",2025-07-01 ", 1) + "\n" for row in rows
    )
    columns = {"tag": "Tag", "time": "Time", "value": "Value", "status": "Status"}
    found = values(
        read,
        text,
        "telemetry",
        columns,
        shape="tags",
        tags={"U1.AGC": ["A", "agc_mw"], "U1.MW": ["A", "actual_mw"]},
    )
    assert [(row["agc_mw"], row.get("actual_mw")) for row in found] == [
        (50, 49),
        (50, 51),
        (55, 51),
        (55, None),
    ]
    assert "U1.KV" in read.remarks


def test_a_saved_mapping_is_applied_again_by_header(tmp_path):
    book = book_of(tmp_path)
    book.data.save_mapping(
        Mapping(
            "meter",
            ["Plant", "When", "Out"],
            {"resource": "Plant", "hour_beginning": "When", "injection_mwh": "Out"},
        )
    )
    (file,) = book.import_files(
        write(tmp_path / "export.csv", "OUT,when,Plant\n7,2025-07-01 05:00,A\n")
    ).files
    assert (file.kind, file.added) == ("meter", 1)


def test_a_mapping_for_one_meter_does_not_take_in_anothers_file(tmp_path):
    book = book_of(tmp_path, resources="resource,type,ptid\nMill 1,generator,1\nRidge,wind,2\n")
    columns = {"hour_beginning": "When", "injection_mwh": "Out"}
    book.data.save_mapping(Mapping("meter", ["When", "Out"], columns, {"resource": "Mill 1"}))
    text = "When,Out\n2025-07-01 05:00,7\n"
    with pytest.raises(Refused, match="its name says Ridge"):
        book.import_files(write(tmp_path / "ridge_july.csv", text))
    (warning,) = book.import_files(write(tmp_path / "cartridge.csv", text)).warnings
    assert "Mill 1's" in warning.cause


@pytest.mark.parametrize(
    ("headings", "kind", "shape"),
    [
        (["Tag", "Timestamp", "Value", "Status"], "telemetry", "tags"),
        (["Date", "mill 1", "Ridge"], "meter", "resource_columns"),
        (["Unit", "Day", *(f"HE{n}" for n in range(1, 25))], "meter", "hour_columns"),
        (["Read time", "Delivered"], "meter", "rows"),
        (["resource", "energy_mw", "When"], "schedules", "rows"),
    ],
)
def test_the_dialog_starts_from_the_likely_shape(headings, kind, shape):
    guess = first_guess(headings, ["Mill 1"])
    assert (guess.kind, guess.shape) == (kind, shape)


@pytest.mark.parametrize(
    ("name", "title"),
    [("A LBMP.csv", ""), ("A RT schedule.csv", ""), ("a.csv", "Actual generation\n")],
)
def test_an_older_mapping_of_schedules_takes_no_other_quantity(read, name, title):
    columns = {"hour_beginning": "When", "energy_mw": "Qty"}
    saved = (Mapping("schedules", ["When", "Qty"], columns, {"resource": "A"}),)
    text = "When,Qty\n2025-07-01 12:00,5\n"
    assert len(read.rows(text, "Bids and awards.csv", mappings=saved)) == 1
    assert read.refusal(title + text, name, mappings=saved)


def test_a_mapping_of_beginnings_asks_about_a_file_of_ends(read):
    columns = {"resource": "Who", "hour_beginning": "When", "injection_mwh": "Out"}
    said = dict.fromkeys(("kind", "stem", "title", "hours"), "")
    saved = (Mapping("meter", ["Who", "When", "Out"], columns, said=said),)
    text = "Hour ending\nWho,When,Out\nA,2025-07-01 12:00,5\n"
    assert "--hours" in read.refusal(text, mappings=saved)
