"""Fleet scale, as whole processes side by side."""

import shutil

from tests.benchmarks.harness import Result, process, shadowbook

MONTH = "2026-07"
PANDAS = """
import sys, pathlib, pandas
for path in pathlib.Path(sys.argv[1]).glob("telemetry*"):
    pandas.to_datetime(pandas.read_csv(path)["time"], format="%m/%d/%Y %H:%M:%S")
"""
ARROW = """
import sys, pathlib, pyarrow.csv

for path in pathlib.Path(sys.argv[1]).glob(sys.argv[2]):
    pyarrow.csv.read_csv(path)
"""
AGAIN = """
import sys, pathlib, time, shadowbook
book, meter, seconds = shadowbook.Book.open(sys.argv[1]), pathlib.Path(sys.argv[2]), []
for mwh in (64, 65, 66):
    meter.write_text(meter.read_text().rpartition(",")[0] + f",{mwh}")
    started = time.perf_counter()
    book.import_files(meter)
    book.settle(sys.argv[3])
    seconds.append(time.perf_counter() - started)
print(min(seconds))
"""


def made(what, folder, *count):
    process("-m", "tests.benchmarks.fleet", what, folder, *count)
    return folder


def best(work, times=3):
    return min((work() for _ in range(times)), key=lambda cost: cost.seconds)


def imported(folder):
    folder.with_suffix(".shadowbook").unlink(missing_ok=True)
    return shadowbook("import", folder.with_suffix(".shadowbook"), folder)


def whole_job(folder):
    """`check` settles the month and then compares it."""
    return imported(folder) + shadowbook("check", folder.with_suffix(".shadowbook"), MONTH, "--csv")


def usual_size(folder):
    files = made("telemetry", folder / "usual", 20)
    # In turns, and the middle ratio, since the machine's speed drifts.
    pairs = [(whole_job(files), process("-c", PANDAS, files)) for _ in range(3)]
    ours, theirs = sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[1]
    limit = best(lambda: process("-c", ARROW, files, "telemetry*"))
    ratio = ours.seconds / theirs.seconds
    yield Result(
        "Import, settle and check 20 resources with telemetry",
        f"{ours.seconds:.1f} s and {ours.megabytes:.0f} MB: {ratio:.2f} of pandas' "
        f"{theirs.seconds:.1f} s, "
        f"and {ours.seconds / limit.seconds:.1f} times pyarrow's bare parse",
        "0.18 of pandas' time; 1 GB",
        ratio <= 0.18 and ours.megabytes < 1024,
    )
    book, corrected, seconds = files.with_suffix(".shadowbook"), folder / "corrected.csv", []
    for mwh in (61, 62, 63):
        corrected.write_text(
            f"resource,hour_beginning,injection_mwh\nHydro 3,2026-07-09 09:00,{mwh}\n"
        )
        importing = shadowbook("import", book, corrected).seconds
        seconds.append(importing + shadowbook("settle", book, MONTH, "--csv").seconds)
    within = float(process("-c", AGAIN, book, corrected, MONTH).output)
    measured = f"{within:.2f} s in an open book; {min(seconds):.2f} s as two commands"
    yield Result("Import a corrected meter file and settle again", measured, "1 s", within < 1)
    shutil.rmtree(files)
    large = whole_job(files := made("telemetry", folder / "large", 200))
    ratio = large.seconds / ours.seconds
    measured = f"{large.seconds:.1f} s and {large.megabytes:.0f} MB: {ratio:.1f} times"
    yield Result(
        "Ten times that", measured, "Eleven times; 2 GB", ratio <= 11 and large.megabytes < 2048
    )
    shutil.rmtree(files)


def run(folder):
    yield from usual_size(folder)
    files = made("prices", folder / "prices")
    ours, limit = best(lambda: imported(files)), best(lambda: process("-c", ARROW, files, "*"))
    ratio = ours.seconds / limit.seconds
    yield Result(
        "Import a 700-location real-time month",
        f"{ours.seconds:.1f} s and {ours.megabytes:.0f} MB: {ratio:.1f} times pyarrow's "
        f"{limit.seconds:.1f} s",
        "Three times; 1.5 GB",
        ratio <= 3 and ours.megabytes < 1536,
    )
    importing = imported(files := made("plain", folder / "state", 700))
    cost = shadowbook("settle", files.with_suffix(".shadowbook"), MONTH, "--csv")
    measured = (
        f"{cost.seconds:.0f} s and {cost.megabytes:.0f} MB, "
        f"after {importing.seconds:.0f} s to import them"
    )
    yield Result("Settle 700 resources without telemetry", measured, "12 s", cost.seconds < 12)
