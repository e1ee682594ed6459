"""Rows that come in pieces, downloads that overlap, and NYISO's record beside ours."""

import math

import pytest

from shadowbook import Refused
from shadowbook.files.containers.sources import find_sources
from shadowbook.files.mappings.mapping import Answers
from shadowbook.files.reader import read_source
from shadowbook.store.history import NYISO, OURS, FileRecord
from shadowbook.store.writer import Writer
from tests.support import book_of, write

POINTS = "resource,interval_ending,base_point_mw,actual_mw\n"
METER = "resource,hour_beginning,injection_mwh\n"


def lines(header, *values, hourly=False):
    stamps = (f"0{n + 1}:00" if hourly else f"01:{5 * n + 5:02}:00" for n in range(len(values)))
    return header + "".join(
        f"A,2025-07-01 {at},{cells}\n" for at, cells in zip(stamps, values, strict=True)
    )


def held(view, kind, column):
    return [None if math.isnan(v) else v for v in view.rows(kind)[column].tolist()]


def store(book, path, text, source=OURS, issued=None):
    (reading,) = read_source(find_sources([write(path, text)]).sources[0], Answers())
    with book.file.connection.writing() as sql:
        writer = Writer(book.file.connection, sql, path.name, source)
        writer.add_file(FileRecord(path.name, reading.kind, issued=issued), reading.parts)
    return writer.files[0]


def test_a_later_file_leaves_the_columns_that_it_lacks(tmp_path):
    book = book_of(tmp_path, first=lines(POINTS, "50,49", "60,58"))
    alone = "resource,interval_ending,base_point_mw\n"
    report = book.import_files(write(tmp_path / "second.csv", lines(alone, 50, 61)))
    rows = book.file.ledger.records.rows("dispatch")
    assert (rows["base_point_mw"].tolist(), rows["actual_mw"].tolist()) == ([50, 61], [49, 58])
    assert report.files[0].changed == 1
    assert [rows.places(c)[0].tolist() for c in ("base_point_mw", "actual_mw")] == [[2, 2], [1, 1]]
    book.set_undone(1, True)
    assert held(book.file.ledger.records, "dispatch", "actual_mw") == [None, None]


@pytest.mark.parametrize("order", [1, -1])
def test_an_empty_column_of_readings_blanks_nothing_in_either_order(tmp_path, order):
    texts = [lines(POINTS, "50,", "60,"), lines(POINTS, "50,49", "60,58")][::order]
    book = book_of(tmp_path, a=texts[0], b=texts[1])
    assert held(book.file.ledger.records, "dispatch", "actual_mw") == [49, 58]


def test_two_values_in_one_import_still_conflict(tmp_path):
    with pytest.raises(Refused, match=r"conflicts with a\.csv, row 3: 57 here, 58 there"):
        book_of(tmp_path, a=lines(POINTS, "50,49", "60,58"), b=lines(POINTS, "50,49", "60,57"))


def test_ours_is_used_where_both_exist_and_nyisos_fills_the_gaps(tmp_path):
    book = book_of(tmp_path, ours=lines(METER, 10, "", hourly=True))
    theirs = store(book, tmp_path / "theirs.csv", lines(METER, 11, 21, 31, hourly=True), NYISO)
    assert (theirs.added, theirs.changed) == (3, 0)
    view = book.file.ledger.records
    assert held(view, "meter", "injection_mwh") == [10, 21, 31]
    assert held(view.only(OURS), "meter", "injection_mwh") == [10, None]
    assert held(view.preferring(NYISO), "meter", "injection_mwh") == [11, 21, 31]
    assert view.nyiso_kinds == {"meter"}


def test_nyisos_dispatch_gives_the_columns_that_ours_lacks(tmp_path):
    book = book_of(tmp_path, ours=lines(POINTS, "50,49"))
    header = "resource,interval_ending,base_point_mw,performance_index\n"
    store(book, tmp_path / "theirs.csv", lines(header, "52,0.9", "60,0.8"), NYISO)
    view = book.file.ledger.records
    columns = ("base_point_mw", "actual_mw", "performance_index")
    assert [held(view, "dispatch", c) for c in columns] == [[50, 60], [49, None], [0.9, 0.8]]


@pytest.mark.parametrize("order", [1, -1])
def test_the_later_download_holds_whichever_is_imported_first(tmp_path, order):
    book = book_of(tmp_path, ours=METER + "B,2025-07-01 01:00,1\n")
    for issued, values in [(100, ("1,", "2,", "3,")), (200, ("1,", "5,"))][::order]:
        store(book, tmp_path / "day.csv", lines(POINTS, *values), issued=issued)
    assert held(book.file.ledger.records, "dispatch", "base_point_mw") == [1, 5, 3]
