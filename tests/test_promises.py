"""What version 1.0 offered, and a book that it saved, keep working."""

import gzip
import inspect
import json
from datetime import date
from functools import reduce
from pathlib import Path

import pytest

from shadowbook import Book, MonthClosed
from shadowbook.model.market_time import Span
from shadowbook.model.parameters import all_parameters
from shadowbook.model.tables import all_tables
from tests.command_line import shadowbook as commands
from tests.support import write

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "released.json").read_text(encoding="utf-8"))
JUNE = Span.parse("2025-06")


@pytest.fixture
def book(tmp_path):
    """Saved by commit 7de2142: 50 MW at $30 billed $100 short, then 58 MWh at $40."""
    packed = HERE / "store" / "books" / "released-1.0.shadowbook.gz"
    (tmp_path / "old.shadowbook").write_bytes(gzip.decompress(packed.read_bytes()))
    with Book.open(tmp_path / "old.shadowbook") as opened:
        yield opened


def test_every_public_name_of_the_book_takes_its_arguments(book):
    for name, arguments in RELEASED["book"].items():
        found = reduce(getattr, name.split("."), book)
        if arguments is not None:
            taken, given = inspect.signature(found).parameters, arguments.split()
            by_position = [n for n in given if taken[n].kind != taken[n].KEYWORD_ONLY]
            assert list(taken)[: len(by_position)] == by_position, name


def test_every_command_flag_column_and_setting_is_still_there():
    for name, flags in RELEASED["commands"].items():
        taken = {flag for option in commands.commands[name].params for flag in option.opts}
        assert set(flags.split()) <= taken, name
    for kind, columns in RELEASED["tables"].items():
        assert [name for name in columns.split() if name not in all_tables()[kind]] == []
    assert set(RELEASED["settings"].split()) <= set(all_parameters())


def test_a_released_book_keeps_its_figures_history_and_settings(book):
    lines = book.settle("2025-06").set_index("charge")["amount"]
    assert (lines["da_energy"], lines["rt_energy"]) == (1500, 320)
    assert [record.undone for record in book.history()] == [False, False, True]
    assert book.settings.on("deviation_basis", date(2025, 6, 2)) == "beyond_limit"
    assert len(list(book.path.parent.glob("*before upgrade*"))) == 1


def test_it_keeps_its_labels_findings_and_closed_month(book, tmp_path):
    (finding,) = book.review.findings(book.check("2025-06"))
    assert (finding.cents, finding.state, finding.note) == (10_000, "disputed", "Sent on Monday")
    assert book.review.month_state(JUNE).invoiced_on == date(2025, 7, 8)
    text = "resource,hour_beginning,injection_mwh\nUnit,2025-06-02 09:00,1\n"
    with pytest.raises(MonthClosed):
        book.import_files(write(tmp_path / "late.csv", text))


def test_it_keeps_its_drafts_and_costs(book):
    (draft,) = book.bids.drafts()
    assert (draft.name, len(draft.hours)) == ("Monday's bid", 24)
    assert draft.hours[9]["price_1"] == "20.00"
    assert book.bids.cost_inputs("Unit").fuel_price == 3


def test_its_mappings_still_read_their_files(book, tmp_path):
    book.import_files(write(tmp_path / "a.csv", "Plant,When,Out\nUnit,2025-07-01 05:00,7000\n"))
    book.import_files(write(tmp_path / "b.csv", "Read at,Delivered\n2025-07-01 06:00,8\n"))
    rows = book.file.ledger.records.rows("meter", Span.parse("2025-07"), "Unit")
    assert rows["injection_mwh"].tolist() == [7, 8]
