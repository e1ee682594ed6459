"""One month's work, inside a process."""

import pandas as pd

from shadowbook import Book
from shadowbook.model.market_time import Grain, Span
from shadowbook.reconcile.check import compare
from shadowbook.reconcile.drill import Place, level
from shadowbook.reconcile.statuses import DIFFERENCES
from shadowbook.sample.build import MONTH as SAMPLE_MONTH
from shadowbook.sample.build import build_sample
from tests.benchmarks.fleet import MONTH, write_fleet
from tests.benchmarks.harness import Result, timed
from tests.reconcile.planting import plant, score
from tests.support import SHARED


def worked_case(folder):
    if not SHARED.is_dir():
        yield Result(
            "Settle the worked November month", "skipped: its files are absent", "1 s", None
        )
        return
    with Book.open(folder / "case.shadowbook", create=True) as book:
        book.import_files(SHARED / "cases" / "2024-11" / "input")
        seconds = timed(lambda: book.settle("2024-11"))
    yield Result("Settle the worked November month", f"{seconds:.2f} s", "1 s", seconds < 1)


def telemetry(folder, path):
    def ours(n):
        with Book.open(folder / f"unit {n}.shadowbook", create=True) as book:
            return timed(lambda: book.import_files(path))

    seconds = min(map(ours, range(3)))
    theirs = min(
        timed(lambda: pd.to_datetime(pd.read_csv(path)["time"], format="%m/%d/%Y %H:%M:%S"))
        for _ in range(3)
    )
    measured = f"{seconds:.2f} s: {seconds / theirs:.2f} of pandas' {theirs:.2f} s"
    yield Result(
        "Import a unit-month of telemetry", measured, "Half of pandas' time", seconds < theirs / 2
    )


def causes_and_drilling(folder, files):
    with Book.open(folder / "fleet.shadowbook", create=True) as book:
        book.import_files(files)
        plant(book, MONTH, Grain.HOUR, 400, 0, folder / "statement.csv")
        ledger = book.file.ledger
        ledger.lines(MONTH)
        comparing, checking = (
            timed(lambda: compare(ledger, MONTH, None)),
            timed(lambda: book.check(MONTH)),
        )
        check, seconds = book.check(MONTH), checking - comparing
        measured = f"{seconds:.1f} s for {len(check.having(*DIFFERENCES))} differences"
        yield Result("Causes for 20 resources with telemetry", measured, "5 s", seconds < 5)
        steps = []
        for n, charge in enumerate(check.rows["charge"].unique()):
            name, day = f"Hydro {n}", Span.of_day(MONTH.days()[n])
            for place in (Place(), Place(charge), Place(charge, name), Place(charge, name, day)):
                steps.append(timed(lambda place=place: level(check, place)))
            for span in (MONTH, day, Span.around(day.start + 9 * 3600, Grain.HOUR)):
                steps.append(timed(lambda asked=(name, charge, span): book.explain(*asked)))
    measured = f"{max(steps) * 1000:.0f} ms at worst, of {len(steps)} steps"
    yield Result("Open a drill-down in that book", measured, "100 ms", max(steps) < 0.1)


def planted_errors(folder):
    for grain, count in ((Grain.HOUR, 480), (Grain.DAY, 280), (Grain.MONTH, 48)):
        with Book.open(build_sample(folder / grain.name)) as book:
            earlier = book.file.ledger_through(1).records
            planted = plant(
                book, SAMPLE_MONTH, grain, count, int(grain), folder / "planted.csv", earlier
            )
            tally = score(book.check(SAMPLE_MONTH), planted)
        counts = ", ".join(
            f"{tally[key]} {key.replace('_', ' ')}"
            for key in ("right", "no_cause", "wrong", "missed", "unscheduled", "false_alarm")
        )
        met = not (tally["wrong"] or tally["missed"])
        yield Result(
            f"{len(planted)} errors planted by {grain.name.lower()}",
            counts,
            "None missed or wrong",
            met,
        )


def run(folder):
    yield from worked_case(folder)
    files = write_fleet(folder / "fleet", 20, with_telemetry=True)
    yield from telemetry(folder, files / "telemetry Hydro 0.csv")
    yield from causes_and_drilling(folder, files)
    yield from planted_errors(folder)
