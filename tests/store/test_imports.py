"""Imports only add."""

import itertools
import random

import numpy as np
import pytest

from shadowbook import Book, MonthClosed, Refused
from shadowbook.model.market_time import Span
from shadowbook.store import blocks
from tests.support import book_of, write

METER = "resource,hour_beginning,injection_mwh\nA,2025-07-01 01:00,{}\nA,2025-07-01 02:00,20\n"
TELEMETRY = (
    "resource,time,agc_mw,actual_mw\nA,2025-07-01 01:00:06,1,{}\nA,2025-07-01 01:00:12,1,20\n"
)


def held(book, kind, column):
    return book.file.ledger.records.rows(kind)[column].tolist()


def test_the_same_data_twice_changes_nothing(tmp_path):
    book = book_of(tmp_path, meter=METER.format(10), telemetry=TELEMETRY.format(10))
    before = book.file.path.read_bytes()
    assert (
        book.import_files(
            [write(tmp_path / "again.csv", METER.format("10.0")), tmp_path / "telemetry.csv"]
        ).number
        is None
    )
    assert book.file.path.read_bytes() == before


@pytest.mark.parametrize(
    ("kind", "text", "column"),
    [("meter", METER, "injection_mwh"), ("telemetry", TELEMETRY, "actual_mw")],
)
def test_a_correction_supersedes_and_can_be_undone(tmp_path, kind, text, column):
    book = book_of(tmp_path, first=text.format(10))
    report = book.import_files(write(tmp_path / "second.csv", "A title\n" + text.format(11)))
    assert (report.files[0].added, report.files[0].changed) == (0, 1)
    assert (held(book, kind, column), held(book, kind, "row")) == ([11, 20], [3, 4])
    book.file.set_undone(2, True)
    assert held(book, kind, column) == [10, 20]
    book.file.set_undone(2, False)
    book.file.set_undone(1, True)
    assert held(book, kind, column) == [11, 20]
    book.import_files(tmp_path / "first.csv")
    assert held(book, kind, column) == [10, 20]


def test_a_fault_in_one_file_refuses_them_all_and_lists_each(tmp_path):
    book = book_of(tmp_path)
    before = book.file.path.read_bytes()
    for name, text in {
        "a": METER.format("x"),
        "b": TELEMETRY.format(1),
        "c": TELEMETRY.format("y"),
    }.items():
        write(tmp_path / "in" / f"{name}.csv", text)
    with pytest.raises(Refused) as refused:
        book.import_files(tmp_path / "in")
    assert [(p.file, p.row) for p in refused.value.problems] == [("a.csv", 2), ("c.csv", 2)]
    assert book.file.path.read_bytes() == before


def test_two_files_of_one_import_may_not_disagree(tmp_path):
    with pytest.raises(Refused, match=r"conflicts with a\.csv, row 2"):
        book_of(tmp_path, a=METER.format(10), b=METER.format(11))


def test_a_reissued_file_withdraws_what_it_drops_but_a_patch_does_not(tmp_path):
    def schedules(hours):
        return "resource,hour_beginning,energy_mw\n" + "".join(
            f"A,2025-07-01 {h:02}:00,{h}\n" for h in hours
        )

    book = book_of(tmp_path, schedules=schedules(range(1, 9)))
    book.import_files(write(tmp_path / "schedules.csv", schedules([2, 4, 9])))
    assert held(book, "schedules", "energy_mw") == [*range(1, 10)]
    report = book.import_files(
        write(tmp_path / "schedules.csv", schedules([1, 2, 3, 4, 5, 6, 7, 9]))
    )
    assert held(book, "schedules", "energy_mw") == [1, 2, 3, 4, 5, 6, 7, 9]
    assert "withdrawn" in report.warnings[0].cause


def test_another_units_events_of_the_same_name_withdraw_nothing(tmp_path):
    text = "event,start,end,resource\nlarge_pickup,{0} 01:00,{0} 02:00,\n"
    text += "startup,{0} 05:00,{0} 06:00,{1}\n"
    book = book_of(tmp_path, events=text.format("2025-07-01", "A"))
    report = book.import_files(write(tmp_path / "events.csv", text.format("2025-07-01", "B")))
    assert held(book, "events", "resource") == [None, "A", "B"]
    assert "may still be in force" in report.warnings[0].cause


def test_import_order_never_matters(scene, tmp_path):
    unit = scene().bid().schedule(9, 50).run(9, 60).meter(9, 58)
    expected, files = (
        unit.book.settle(unit.day),
        sorted((unit.book.file.path.parent / "input").iterdir()),
    )
    for n, order in enumerate((files, files[::-1])):
        with Book.open(tmp_path / f"{n}.shadowbook", create=True) as book:
            for file in order:
                book.import_files(file)
                book.settle(unit.day)  # kept results must be dropped by each import
            assert book.settle(unit.day).equals(expected)


def test_meter_data_known_by_its_ptid_reaches_the_resource(scene, tmp_path):
    unit = scene().run(9, 60)
    assert unit.lines("rt_energy") == {9: 2400}
    entry = f'{{"genPtid": 61757, "dateHour": "{unit.at(9)}", "meterInjectionEnergyMwh": 50}}'
    assert not unit.book.import_files(
        write(tmp_path / "m.json", f'{{"generators": [{entry}]}}')
    ).warnings
    assert unit.lines("rt_energy") == {9: 2000}


def test_an_edit_is_recorded_like_an_import(tmp_path):
    book = book_of(tmp_path, meter=METER.format(10))
    both = book.file.ledger.records.rows("meter")
    book.data.edit(
        "meter",
        [{"resource": "a", "hour_beginning": "2025-07-01 01:00", "injection_mwh": "12"}],
        both,
    )
    assert held(book, "meter", "injection_mwh") == [12]
    assert [(f.changed, f.withdrawn) for f in book.file.imports()[-1].files] == [(1, 1)]
    book.file.set_undone(2, True)
    assert held(book, "meter", "injection_mwh") == [10, 20]


def test_editing_one_of_two_like_rows_leaves_the_other(tmp_path):
    book = book_of(tmp_path, statement="charge,period,amount\nx,2025-07,1\nx,2025-07,2\n")
    second = book.file.ledger.records.rows("statement").take(slice(1, 2))
    book.data.edit("statement", [{"charge": "x", "period": "2025-07", "amount": "5"}], second)
    assert held(book, "statement", "amount") == [1, 5]


def test_a_closed_month_asks_first(tmp_path):
    book = book_of(tmp_path, meter=METER.format(10))
    book.review.set_month(Span.parse("2025-07"), closed=True)
    book.import_files(write(tmp_path / "august.csv", METER.format(9).replace("-07-", "-08-")))
    correction = write(tmp_path / "july.csv", METER.format(11))
    for change in (
        lambda: book.import_files(correction),
        lambda: book.file.set_undone(1, True),
        lambda: book.data.set_setting("deviation_basis", "whole"),
    ):
        with pytest.raises(MonthClosed, match="2025-07"):
            change()
    assert book.import_files(correction, reopen=True).files[0].changed == 1


def test_text_is_never_sql(tmp_path):
    name = "x'); DROP TABLE meter; --"
    book = book_of(tmp_path, meter=METER.format(10).replace("\nA,", f"\n{name},"))
    assert book.file.ledger.records.rows("meter", of=name)["resource"].tolist() == [name] * 2


def test_blocks_give_back_exactly_what_went_in():
    draw = np.random.default_rng(0)
    for values in (
        draw.normal(size=99),
        draw.normal(size=99).round(2),
        np.array([np.nan, 1.5]),
        np.array([3e9, 0.001]),
        draw.integers(2**40, size=9),
    ):
        np.testing.assert_array_equal(blocks.decode(blocks.encode({"x": values}))["x"], values)
    cuts = list(blocks.cuts(np.repeat([1, 2, 3], [10, 150_000, 10])))
    assert [cuts[0].start, cuts[-1].stop] == [0, 150_020] and all(
        a.stop == b.start for a, b in itertools.pairwise(cuts)
    )


@pytest.mark.parametrize(
    "header",
    [
        "resource,hour_beginning,injection_mwh",
        "resource,hour_beginning,energy_mw",
        "resource,interval_ending,base_point_mw",
    ],
)
def test_resources_that_share_a_file_are_told_apart(tmp_path, header):
    text = header + "\nA,2025-07-01 01:00:00,{}\nB,2025-07-01 01:00:00,20\n"
    book = book_of(tmp_path, first=text.format(10))
    assert book.import_files(tmp_path / "first.csv").number is None
    with pytest.raises(Refused, match="conflicts"):
        book.import_files([write(tmp_path / f"{mw}.csv", text.format(mw)) for mw in (11, 12)])


def test_undoing_one_reissue_brings_back_nothing_that_the_next_lacks(tmp_path):
    book = book_of(tmp_path)
    for first in (1, 2, 3):
        rows = "".join(f"A,2025-07-01 {h:02}:00,{h}\n" for h in range(first, 9))
        text = "resource,hour_beginning,energy_mw\n" + rows
        book.import_files(write(tmp_path / "schedules.csv", text))
    book.file.set_undone(2, True)
    assert held(book, "schedules", "energy_mw") == [*range(3, 9)]


def test_a_total_row_is_no_resource(tmp_path):
    book = book_of(tmp_path, resources="resource,type,ptid\nA,generator,61757\n")
    report = book.import_files(write(tmp_path / "m.csv", METER.format(1) + "Grand Total,,21\n"))
    assert "no resources file" not in str(report.warnings)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("kind", "header"),
    [
        ("meter", "resource,hour_beginning,injection_mwh"),
        ("telemetry", "resource,time,actual_mw,agc_mw"),
    ],
)
def test_any_run_of_imports_and_undos_leaves_the_latest_of_each_row(tmp_path, seed, kind, header):
    draw, book, counted = random.Random(seed), book_of(tmp_path), {}
    keys, column = list(itertools.product("ABC", range(3))), header.split(",")[2]

    def in_force():
        return {key: mw for number in sorted(counted) for key, mw in counted[number].items()}

    for step in range(12):
        rows = {key: draw.randrange(3) for key in draw.sample(keys, draw.randrange(1, 7))}
        rest, before = ",0" * (kind == "telemetry"), in_force()
        text = "".join(f"\n{a},2025-07-01 0{h}:00:00,{mw}{rest}" for (a, h), mw in rows.items())
        report = book.import_files(write(tmp_path / f"{step}.csv", header + text))
        assert (report.files[0].added, report.files[0].changed) == (
            sum(key not in before for key in rows),
            sum(before.get(key, mw) != mw for key, mw in rows.items()),
        )
        if report.number:
            counted[report.number] = rows
        if counted and draw.random() < 0.3:
            book.file.set_undone(undone := draw.choice(list(counted)), True)
            del counted[undone]
        found = book.file.ledger.records.rows(kind)
        hours = (found.times - Span.parse("2025-07-01").start) // 3600
        places = zip(found["resource"], hours, strict=True)
        assert dict(zip(places, found[column], strict=True)) == in_force()
