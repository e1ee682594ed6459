"""A book is never lost, and a file that is not a sound book is never touched."""

import gzip
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from shadowbook import Book, BookError
from shadowbook.book.intake.first_import import in_book
from shadowbook.model.errors import Cancelled
from shadowbook.store import connection, schema
from tests.checkout import python_environment
from tests.support import book_of, write

METER = "resource,hour_beginning,injection_mwh\nA,2025-07-01 01:00,10\n"
KEPT_BOOKS = Path(__file__).parent / "books"


def contents(path):
    with closing(sqlite3.connect(path)) as sql:
        assert sql.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return list(sql.iterdump())


@pytest.fixture
def path(tmp_path):
    with book_of(tmp_path, meter=METER) as book:
        return book.file.path


@pytest.fixture
def large(tmp_path):
    """Enough rows that SQLite must write to the book itself before the import commits."""
    for n in range(4):
        rows = (
            f"Unit {n} of a long name {u},2025-07-{d:02} {h:02}:00,{u}.5\n"
            for u in range(30)
            for d in range(1, 31)
            for h in range(24)
        )
        write(tmp_path / "large" / f"{n}.csv", METER.splitlines()[0] + "\n" + "".join(rows))
    return tmp_path / "large"


@pytest.mark.parametrize("moment", ["Reading 1.csv", "Reading 3.csv", "Saving"])
def test_a_real_kill_leaves_the_book_as_it_was(path, large, moment):
    before, size = contents(path), path.stat().st_size
    script = (
        "import sys, time, shadowbook\n"
        "def wait(share, doing):\n"
        "    if doing == sys.argv[3]: print(flush=True); time.sleep(60)\n"
        "shadowbook.Book.open(sys.argv[1]).import_files(sys.argv[2], progress=wait)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script, path, large, moment],
        stdout=subprocess.PIPE,
        env=python_environment(),
    ) as child:
        assert child.stdout.readline()
        child.kill()
    assert moment != "Saving" or path.stat().st_size > size
    Book.open(path).close()
    assert contents(path) == before


def test_cancel_leaves_the_book_as_it_was(path, large):
    def cancel(share, doing):
        if share > 0.6:
            raise Cancelled

    before = contents(path)
    with Book.open(path) as book, pytest.raises(Cancelled):
        book.import_files(large, progress=cancel)
    assert contents(path) == before


def test_a_full_disk_leaves_the_book_as_it_was(path, large):
    before = contents(path)
    with Book.open(path) as book, pytest.raises(BookError, match="disk is full"):
        book.file.connection.fetch("PRAGMA max_page_count = 400")
        book.import_files(large)
    assert contents(path) == before


def test_a_second_writer_is_told_that_it_is_busy_and_a_reader_carries_on(
    path, tmp_path, monkeypatch
):
    monkeypatch.setattr(connection, "BUSY_SECONDS", 0.05)
    with Book.open(path) as first, Book.open(path) as second:
        with first.file.connection.writing():
            assert len(second.file.ledger.records.rows("meter")) == 1
            with pytest.raises(BookError, match="busy"):
                second.import_files(tmp_path / "meter.csv")
        first.import_files(write(tmp_path / "new.csv", METER.replace("10", "12")))
        assert second.file.ledger.records.rows("meter")["injection_mwh"].tolist() == [12]
        assert first.file.connection.fetch("PRAGMA journal_mode") == [("delete",)]


def altered(path, statement):
    with closing(sqlite3.connect(path)) as sql:
        sql.executescript(statement)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.chmod(0o444), "read-only"),
        (lambda path: path.write_text("Dear diary"), "not a Shadowbook book"),
        (lambda path: altered(path, "PRAGMA application_id = 7"), "not a Shadowbook book"),
        (lambda path: altered(path, "PRAGMA user_version = 99"), "newer Shadowbook"),
        (lambda path: os.truncate(path, path.stat().st_size // 2), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-8192] + b"\xaa" * 8192), "damaged"),
    ],
)
def test_an_unfit_file_gets_a_plain_message_and_is_not_touched(path, tmp_path, spoil, message):
    spoil(path)
    before = path.read_bytes()
    with pytest.raises(BookError, match=message), Book.open(path, create=True) as book:
        book.import_files(write(tmp_path / "new.csv", METER.replace("10", "12")))
    assert path.read_bytes() == before


def test_a_read_only_book_can_still_be_settled(scene):
    unit = scene().schedule(9, 10)
    unit.book.file.path.chmod(0o444)
    with Book.open(unit.book.file.path) as book:
        assert str(book.settle(unit.day)["amount"][0]) == "300.00"


def test_a_spoilt_block_is_noticed(scene):
    unit = scene().schedule(9, 10)
    altered(unit.book.file.path, "UPDATE blocks SET checksum = checksum + 1")
    with pytest.raises(BookError, match="damaged"):
        unit.book.settle(unit.day)


def test_back_up_and_restore(path, tmp_path):
    before = contents(path)
    with Book.open(path) as book:
        book.file.back_up(tmp_path / "copy.shadowbook")
        book.import_files(write(tmp_path / "new.csv", METER.replace("10", "12")))
        changed = contents(path)
        with pytest.raises(BookError):
            book.file.restore(tmp_path / "new.csv")
        aside = book.file.restore(tmp_path / "copy.shadowbook")
        assert book.file.ledger.records.rows("meter")["injection_mwh"].tolist() == [10]
    assert (contents(path), contents(aside)) == (before, changed)


def test_an_upgrade_backs_the_book_up_first(path):
    altered(path, "ALTER TABLE meter DROP COLUMN withdrawal_mwh; DROP TABLE events")
    older = contents(path)
    with Book.open(path) as book:
        assert book.file.ledger.records.rows("meter")["injection_mwh"].tolist() == [10]
        assert not schema.lacking(book.file.connection)
    (backup,) = path.parent.glob("*before upgrade*")
    assert contents(backup) == older


@pytest.mark.parametrize("version", range(1, schema.FORMAT_VERSION + 1))
def test_a_kept_book_of_each_format_opens_whole(tmp_path, version):
    """50 MW at $30, then 58 metered MWh at $40; a disputed line; and an undone correction."""
    path = tmp_path / "kept.shadowbook"
    path.write_bytes(gzip.decompress((KEPT_BOOKS / f"format-{version}.shadowbook.gz").read_bytes()))
    with Book.open(path) as book:
        lines = book.settle("2025-06-02").set_index("charge")["amount"]
        assert (lines["da_energy"], lines["rt_energy"]) == (1500, 320)
        (finding,) = book.review.findings(book.check("2025-06-02"))
        assert (finding.cents, finding.state, finding.note) == (
            10_000,
            "disputed",
            "Sent on Monday",
        )
        assert [record.undone for record in book.file.imports()] == [False, True]
        assert len(book.file.ledger.records.rows("telemetry")) == 600


def test_what_a_killed_first_import_left_is_removed_by_the_next(tmp_path):
    (tmp_path / ".importing-x").mkdir()
    (tmp_path / ".importing-x" / "new.shadowbook").write_bytes(b"half")
    (tmp_path / f".importing-x.{2**30}.shadowbook-part").touch()
    in_book(tmp_path / "new.shadowbook", lambda _: in_book(tmp_path / "other.shadowbook", id))
    assert sorted(path.stem for path in tmp_path.iterdir()) == ["new", "other"]
