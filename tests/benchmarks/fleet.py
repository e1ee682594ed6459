"""Made-up inputs at fleet scale."""

import shutil
from datetime import date

import numpy as np
import pandas as pd

from shadowbook import Book
from shadowbook.model.market_time import Span
from shadowbook.reports.lines import line_table, plain_amounts
from shadowbook.sample import resources
from shadowbook.sample.market import Market, report_stamps
from shadowbook.sample.supplier import Supplier, write_table

#: Thirty-one days, so that a unit's telemetry is 446,400 rows.
MONTH = Span.of_month(date(2026, 7, 1))


def _repeat(folder, names):
    """Each resource's rows again under each of its new names; telemetry in a file for each."""
    for path in [path for path in folder.glob("*.csv") if not path.name.startswith("made_up")]:
        header, _, body = path.read_bytes().partition(b"\n")
        path.unlink()
        for old, copies in names.items():
            own = b"".join(line for line in body.splitlines(True) if old.encode() in line)
            for new in copies if own else ():
                target = path.with_stem(f"telemetry {new}") if path.stem == "telemetry" else path
                is_new = not target.exists()
                with target.open("ab") as file:
                    file.write((header + b"\n") * is_new + own.replace(old.encode(), new.encode()))


def write_fleet(folder, count, *, with_telemetry):
    """With telemetry, every resource regulates. Without, they are of five kinds."""
    folder.mkdir()
    supplier = Supplier(Market(MONTH))
    supplier.market.write(folder)
    resources.hydro(supplier, "Hydro", with_telemetry=with_telemetry)
    kinds = ["Hydro"]
    if not with_telemetry:
        for add in (resources.combined_cycle, resources.peaker, resources.wind, resources.battery):
            kinds.append(f"Unit {add.__name__}")
            add(supplier, kinds[-1])
    supplier.write(folder)
    _repeat(folder, {kind: [f"{kind} {n}" for n in range(count // len(kinds))] for kind in kinds})
    return folder


def add_statement(folder):
    """Our own lines, as an hourly statement."""
    path = folder.with_suffix(".scratch")
    with Book.open(path, create=True) as book:
        book.import_files(folder)
        lines = line_table(book.file.ledger.lines(MONTH).dropna(subset="cents"), plain_amounts)
    pd.DataFrame(lines).drop(columns=["note", "low", "high"]).to_csv(
        folder / "statement.csv", index=False
    )
    path.unlink()


def write_bus_prices(folder, locations=700):
    """A generator-bus real-time month, a file a day."""
    folder.mkdir()
    random, ptids = np.random.default_rng(0), np.arange(23_500, 23_500 + locations)
    names = [f"MADE_UP___GENERATOR_{n}" for n in range(locations)]
    for day in map(Span.of_day, MONTH.days()):
        ends = np.arange(day.start, day.end, 300) + 300
        energy, size = np.repeat(random.normal(40, 9, len(ends)), locations), len(ends) * locations
        losses = np.round(energy * np.tile(random.normal(0, 0.04, locations), len(ends)), 2)
        congestion = np.round(random.normal(0, 4, size) * (random.random(size) < 0.3), 2) + 0.0
        table = {
            "Time Stamp": np.repeat(report_stamps(ends), locations),
            "Name": names * len(ends),
            "PTID": np.tile(ptids, len(ends)),
            "LBMP ($/MWHr)": np.round(energy + losses - congestion, 2),
            "Marginal Cost Losses ($/MWHr)": losses,
            "Marginal Cost Congestion ($/MWHr)": congestion,
        }
        write_table(folder / f"{day.first_day:%Y%m%d}realtime_gen.csv", pd.DataFrame(table))
    return folder


if __name__ == "__main__":
    # Run as a process of its own: a parent's memory would be counted in its children's peaks.
    import sys
    from pathlib import Path

    what, target, *count = sys.argv[1:]
    shutil.rmtree(target, ignore_errors=True)
    if what == "prices":
        write_bus_prices(Path(target))
    else:
        write_fleet(Path(target), int(count[0]), with_telemetry=what == "telemetry")
        if what == "telemetry":
            add_statement(Path(target))
