"""A backup is whole or is not made, and any book can be restored from one."""

import gzip
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

import pytest

from shadowbook import Book, BookError
from shadowbook.book import backups
from shadowbook.store import connection
from tests.checkout import python_environment
from tests.command_line import invoke
from tests.support import book_of, write

METER = "resource,hour_beginning,injection_mwh\nA,2025-07-01 01:00,10\n"
TELEMETRY = "resource,time,agc_mw,actual_mw\nA,2025-07-01 01:00:06,1,2\n"


@pytest.fixture
def path(tmp_path):
    """A book whose meter says 12, and beside it a backup whose meter says 10."""
    with book_of(tmp_path, meter=METER, telemetry=TELEMETRY) as book:
        book.back_up(tmp_path / "copy.shadowbook")
        book.import_files(write(tmp_path / "new.csv", METER.replace("10", "12")))
        return book.path


def meter(path):
    with Book.open(path) as book:
        book.file.connection.require_whole()
        return book.file.ledger.records.rows("meter")["injection_mwh"].tolist()


def altered(path, statement):
    with closing(sqlite3.connect(path)) as sql:
        sql.executescript(statement)


SPOILERS = [
    lambda path: path.write_bytes(path.read_bytes()[:-8192] + b"\xaa" * 8192),
    lambda path: altered(path, "UPDATE blocks SET checksum = checksum + 1"),
    lambda path: os.truncate(path, path.stat().st_size // 2),
]


@pytest.mark.parametrize("spoil", SPOILERS)
def test_a_damaged_book_never_replaces_a_good_backup(path, spoil):
    spoil(path)
    result = invoke("backup", path, path.with_name("copy.shadowbook"), "--replace")
    assert (result.exit_code, "damaged" in result.output) == (2, True)
    assert meter(path.with_name("copy.shadowbook")) == [10] and not list(path.parent.glob(".*"))


@pytest.mark.parametrize(
    "spoil", [*SPOILERS, lambda p: p.write_bytes(b"\0" * 99), Path.unlink, Path.touch]
)
def test_any_book_is_restored_and_the_old_one_is_kept(path, spoil):
    spoil(path)
    existed = path.exists()
    assert invoke("restore", path, path.with_name("copy.shadowbook")).exit_code == 0
    assert meter(path) == [10]
    assert len(list(path.parent.glob("*before restore*"))) == existed


@pytest.mark.parametrize("spoil", SPOILERS)
def test_a_damaged_backup_is_not_restored(path, spoil):
    spoil(path.with_name("copy.shadowbook"))
    assert invoke("restore", path, path.with_name("copy.shadowbook")).exit_code == 2
    assert meter(path) == [12]


def test_a_busy_book_is_not_moved_from_under_its_writer(path, monkeypatch):
    monkeypatch.setattr(connection, "BUSY_SECONDS", 0.05)
    with Book.open(path) as book, book.file.connection.writing():
        assert "busy" in invoke("restore", path, path.with_name("copy.shadowbook")).output
    assert meter(path) == [12]


KILLED = """
import os, sqlite3, sys
sql = sqlite3.connect(sys.argv[1], isolation_level=None)
sql.executescript("PRAGMA cache_size = 2; BEGIN; UPDATE meter SET injection_mwh = 99")
for n in range(300):
    sql.execute("INSERT INTO documents VALUES ('t', ?, ?)", (n, "x" * 3000))
os._exit(1)
"""


@pytest.mark.parametrize(("is_replaced", "value"), [(True, 10), (False, 12)])
def test_a_killed_imports_journal_is_played_only_into_its_own_book(path, is_replaced, value):
    subprocess.run([sys.executable, "-c", KILLED, path], env=python_environment())
    assert Path(f"{path}-journal").exists()
    if is_replaced:
        shutil.copy(path.with_name("copy.shadowbook"), path)
    assert meter(path) == [value]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs /dev/full")
def test_a_full_target_is_not_blamed_on_the_book(path):
    with Book.open(path) as book, pytest.raises(BookError, match="itself is unharmed"):
        book.file.connection.copy_to(Path("/dev/full"))


def test_the_draft_of_a_killed_backup_is_swept_up(path):
    with subprocess.Popen([sys.executable, "-c", ""]) as ended:
        ended.wait()
    write(path.with_name(f".copy.{ended.pid}.shadowbook-part.shadowbook"), "half")
    kept = write(path.with_name(f".notes.{ended.pid}.part.csv"), "not ours")
    invoke("backup", path, path.with_name("copy.shadowbook"), "--replace")
    assert list(path.parent.glob(".*")) == [kept]


def test_each_days_first_change_follows_a_backup_and_five_are_kept(path):
    assert not backups.dated_backups(path)
    altered(path, "UPDATE imports SET at = at - 86400 * 30")
    with Book.open(path) as book:
        for days in range(1, 8):
            backups.keep_dated_backup(book.file.connection, date.today() - timedelta(days))
        for value in ("13", "14"):
            book.import_files(write(path.with_name("new.csv"), METER.replace("10", value)))
    kept = backups.dated_backups(path)
    assert (len(kept), kept[0].name) == (5, f"test {date.today()}.shadowbook")
    assert meter(kept[0]) == [12]


def test_a_read_only_book_of_an_older_format_is_read_without_being_touched(tmp_path):
    data = gzip.decompress(
        (Path(__file__).parent / "books" / "format-1.shadowbook.gz").read_bytes()
    )
    (path := tmp_path / "old.shadowbook").write_bytes(data)
    path.chmod(0o444)
    with Book.open(path) as book:
        assert book.is_read_only and 1500 in book.settle("2025-06-02")["amount"].tolist()
    assert path.read_bytes() == data and len(list(tmp_path.iterdir())) == 1
