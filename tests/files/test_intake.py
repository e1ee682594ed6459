"""The preview, mappings that must not misfire, labels, and the checklist."""

from datetime import date

import pytest

from shadowbook import Book, Refused
from shadowbook.book.intake.first_import import in_book
from shadowbook.files.mappings.mapping import Mapping, signature
from shadowbook.model.market_time import Span
from shadowbook.reconcile.statement import Labels
from tests.command_line import invoke
from tests.files.books import DAY, HOURS, RESOURCES, invoice, month_of_workbooks, wide, workbook
from tests.support import book_of, write

WIDE = ["Date", *HOURS, "Total"]


@pytest.fixture
def book(tmp_path):
    return book_of(tmp_path, resources=RESOURCES)


def sheet(tmp_path, name, title, share=1):
    values = [value * share for value in DAY["Ridge GT2"]]
    return workbook(tmp_path / name, {"Sheet1": wide(title, 4, values, 1)})


def as_released(book, kind, headings, columns, **fields):
    """Saved as the first release saved it: under its headings, with nothing that the file said."""
    body = {"kind": kind, "headings": headings, "columns": columns, **fields}
    book.file.documents("mappings").update({signature(headings): body})


def question(book, path, **answers):
    with pytest.raises(Refused) as refused:
        book.import_files(path, **answers)
    return refused.value.problems[0].question, str(refused.value)


def test_a_schedules_mapping_does_not_take_a_meter_file(book, tmp_path):
    fields = {"shape": "hour_columns", "value_field": "energy_mw", "hour_ending": True}
    as_released(
        book,
        "schedules",
        WIDE,
        {"hour_beginning": "Date"},
        constants={"resource": "Ridge GT2"},
        **fields,
    )
    assert book.import_files(sheet(tmp_path, "a.xlsx", "Hours")).files[0].kind == "schedules"
    report = book.import_files(sheet(tmp_path, "b.xlsx", "Ridge GT2 revenue meter", 0.9))
    assert report.files[0].kind == "meter" and not report.replaces
    report = book.import_files(sheet(tmp_path, "c.xlsx", "Pond BESS schedule", 0.1))
    assert not report.replaces and len(
        book.file.ledger.records.rows("schedules", None, "Pond BESS")
    )
    assert question(book, sheet(tmp_path, "d.xlsx", "Hours", 0.5))[0] == "resource"
    assert question(book, sheet(tmp_path, "e.xlsx", "Ridge GT2 regulation", 0.5))[0] == "kind"


def test_a_typed_period_is_not_reused(book, tmp_path):
    columns = {"charge": "Description", "amount": "Amount"}
    as_released(
        book, "statement", list(columns.values()), columns, constants={"period": "April 2024"}
    )
    book.import_files(invoice(tmp_path / "a.xlsx", "Thank you", 100))
    assert not book.import_files(invoice(tmp_path / "b.xlsx", "Period: May 2024", 200)).replaces
    june = invoice(tmp_path / "c.xlsx", "Thank you", 300)
    assert question(book, june)[0] == "period"
    assert not book.import_files(june, period="2024-06").replaces
    rows = book.file.ledger.records.rows("statement").where(charge="DAM Energy")
    assert rows["amount"].tolist() == [100, 200, 300]


def test_mappings_may_share_headings_and_in_doubt_the_user_chooses(book, tmp_path):
    for kind, field, name in (
        ("meter", "net_mwh", "north.xlsx"),
        ("schedules", "energy_mw", "south.xlsx"),
    ):
        sample = book.data.sample([sheet(tmp_path, name, "Ridge GT2")])
        mapping = sample.guessed(kind, sample.header)
        assert (mapping.value_field, mapping.constants) == (field, {"resource": "Ridge GT2"})
        book.data.save_mapping(sample.stamped(mapping))
    assert (
        book.import_files(sheet(tmp_path, "south 2.xlsx", "Ridge GT2")).files[0].kind == "schedules"
    )
    other = sheet(tmp_path, "west.xlsx", "Ridge GT2")
    asked, words = question(book, other)
    assert asked == "saved" and '"Revenue meter"' in words and '"Day-Ahead schedules"' in words
    assert book.import_files(other, mapping="revenue meter").files[0].kind == "meter"
    assert question(book, sheet(tmp_path, "north 2.xlsx", "Hours"))[0] == "resource"


def test_a_mapping_does_not_overrule_the_unit_that_a_file_states(book, tmp_path):
    columns = {"resource": "Who", "hour_beginning": "When", "injection_mwh": "Out"}
    book.data.save_mapping(
        Mapping("meter", ["Who", "When", "Out"], columns, scales={"injection_mwh": 0.001})
    )
    text = "Values in MWh\nWho,When,Out\nRidge GT2,2024-04-01 01:00,30\n"
    assert question(book, write(tmp_path / "m.csv", text))[0] == "unit"


def test_the_preview_says_what_is_replaced_and_how_many_dollars_move(scene, tmp_path):
    unit = scene().run(9, 60).meter(9, 58)
    book = unit.book
    book.import_files(write(tmp_path / "s.csv", "charge,period,amount\nrt_energy,2025-06,2320\n"))
    path = write(
        tmp_path / "fix.csv", "resource,hour_beginning,injection_mwh\nUnit,2025-06-02 09:00,50\n"
    )
    history, preview = book.history(), book.imports.preview(path)
    assert "Injection MWh 58 becomes 50" in preview.sheets[0].replaced[1]
    assert book.history() == history and unit.lines("rt_energy") == {9: 58 * 40}
    before = book.settle("2025-06")["amount"].sum()
    book.import_files(path)
    (moved,) = preview.moved
    assert unit.lines("rt_energy") == {9: 50 * 40} and (str(moved.month), moved.billed) == (
        "2025-06",
        0,
    )
    assert moved.ours == round(100 * (book.settle("2025-06")["amount"].sum() - before)) < 0


def test_a_dry_run_says_how_each_thing_was_known_and_makes_no_book(tmp_path):
    files = month_of_workbooks(tmp_path / "april", 4)
    text = invoke("import", tmp_path / "new.shadowbook", *files, "--dry-run").output
    for part in (
        "Meter Apr 2024.xlsx [Pond BESS]: adds 720 rows",
        "Kind: Revenue meter (from its title)",
        "Days: 2024-04 (from its title)",
        "Time zone: New York clock time (assumed)",
        "Ridge GT2 is in no resources file.",
    ):
        assert part in text
    assert [path.name for path in tmp_path.iterdir()] == ["april"]


def test_a_refused_first_import_leaves_a_second_importers_book(tmp_path):
    path, good = tmp_path / "new.shadowbook", write(tmp_path / "r.csv", RESOURCES)

    def refused_after_another(first):
        in_book(path, lambda second: second.import_files(good))
        first.import_files(write(tmp_path / "bad.csv", "a,b\n1,2\n"))

    with pytest.raises(Refused):
        in_book(path, refused_after_another)
    with Book.open(path) as book:
        assert len(book.resources) == 2


@pytest.mark.parametrize(
    ("label", "charges"),
    [
        ("DAM Energy", {"da_energy"}),
        ("204 Day-Ahead Market Energy Settlement ($)", {"da_energy"}),
        ("Balancing Energy", {"rt_energy"}),
        ("Energy", {"da_energy", "rt_energy"}),
        ("DAM 10 Min Non-Sync Reserve", {"da_nonsync"}),
        ("DAM BPCG", {"da_bpcg", "da_import_bpcg"}),
        ("DAM Energy Losses", set()),
        ("Energy residual", set()),
        ("Working capital interest", set()),
    ],
)
def test_usual_wordings_are_suggestions(book, label, charges):
    labels = Labels(book.file.ledger.records)
    assert (set(labels.charges(label)), labels.is_suggested(label)) == (charges, bool(charges))


def test_the_users_map_outweighs_a_suggestion(book):
    book.data.edit("labels", [{"label": "dam energy", "charges": "as_billed"}])
    assert Labels(book.file.ledger.records).charges("DAM Energy") == ()


def test_the_checklist_names_the_files_for_the_missing_days(book, tmp_path):
    rows = "".join(
        f"04/01/2024 {hour:02}:00,{ptid},9\n" for hour in range(24) for ptid in (61757, 61758)
    )
    book.import_files(write(tmp_path / "damlbmp.csv", "Time Stamp,PTID,LBMP\n" + rows))
    book.import_files(sheet(tmp_path, "m.xlsx", "Ridge GT2 meter"))

    def items(today):
        return {item.kind: item for item in book.setup.checklist(Span.parse("2024-04"), today)}

    early = items(date(2024, 4, 4))
    assert early["da_lbmp"].detail == "Lacks 2 to 3 Apr."
    assert [d.name for d in early["da_lbmp"].downloads] == [
        f"2024040{n}damlbmp_zone.csv" for n in (2, 3)
    ]
    assert "Pond BESS lacks 1 to 3 Apr" in early["meter"].detail
    assert [early[kind].state for kind in ("resources", "meter", "statement")] == [
        "here",
        "partly",
        "missing",
    ]
    (month,) = items(date(2024, 6, 1))["rt_lbmp"].downloads
    assert month.address.endswith("/public/csv/realtime/20240401realtime_zone_csv.zip")


def test_a_ptid_is_found_by_the_name_in_a_price_file(book, tmp_path):
    assert book.setup.has_prices(24138) is None
    text = "Time Stamp,Name,PTID,LBMP\n04/01/2024 00:00,RIDGE_GT_2,24138,9\n"
    book.import_files(write(tmp_path / "damlbmp_gen.csv", text))
    assert (24138, "RIDGE_GT_2", "") in book.setup.locations()
    assert (book.setup.has_prices(24138), book.setup.has_prices(61757)) == (True, False)
    book.import_files(
        write(tmp_path / "g.csv", "Generator Name,Generator PTID,Zone\nRidge 2,24138,J\n")
    )
    assert (24138, "Ridge 2", "N.Y.C.") in book.setup.locations()
