"""Errors planted in a correct statement, and checked from less than NYISO had.

The month is settled from whole inputs, and a seeded eighth of its lines are billed wrongly, by
$0.10 to $10,000, evenly on a logarithmic scale. The inputs are then replaced by what a Supplier
holds: readings with 0.2% of normal noise, or schedules, bids and the meter alone.
"""

import random
from collections import Counter
from decimal import Decimal

from shadowbook import Book
from shadowbook.reconcile.statement import period_texts
from shadowbook.reconcile.statuses import AGREEING, DIFFERENCES, MISSING_EVENT
from tests.benchmarks.harness import Result
from tests.reconcile.as_held import WHOLE
from tests.reconcile.withholding import correct_statement
from tests.support import SHARED, read_rows, write_rows

MONTH, LINE, SEEDS = "2024-11", ("resource", "charge", "period"), 3
SIZES = ("under $1", "$1 to $10", "$10 to $100", "$100 to $1,000", "over $1,000")


def own_historian(folder, draw):
    rows = read_rows(WHOLE / "dispatch.csv")
    for row in rows:
        row["actual_mw"] = round(float(row["actual_mw"]) * draw.gauss(1, 0.002), 2)
    return [write_rows(folder / "dispatch.csv", rows), WHOLE / "events.csv"]


def hourly_only(folder, draw):
    return []


def trial(folder, truth, held, seed):
    draw, rows, planted = random.Random(seed), [], {}
    for row in truth:
        error = 0
        if draw.random() < 1 / 8:
            power = draw.uniform(-1, 4)
            planted[*map(row.get, LINE)] = SIZES[int(power + 1)]
            error = draw.choice([-1, 1]) * Decimal(f"{10**power:.2f}")
        rows.append(row | {"amount": Decimal(row["amount"]) + error})
    apart = ("dispatch.csv", "events.csv", "statement.csv")
    files = [path for path in WHOLE.iterdir() if path.name not in apart]
    with Book.open(folder / "held.shadowbook", create=True) as book:
        book.import_files([*files, *held(folder, draw), write_rows(folder / apart[2], rows)])
        checked = book.check(MONTH).rows
    true = {(*map(row.get, LINE),): Decimal(row["amount"]) * 100 for row in truth}
    tally = Counter()
    for row in checked.assign(period=period_texts(checked)).itertuples():
        key, is_named = (row.resource, row.charge, row.period), row.status in DIFFERENCES
        if row.low < row.high:
            tally["ranged"] += 1
            tally["inside"] += row.low <= true.get(key, 0) <= row.high
        if key not in planted:
            tally["correct"] += 1
            tally["false alarms"] += is_named and row.cause != MISSING_EVENT
        elif row.charge != "da_energy":
            outcome = "missed" if row.status in AGREEING else "found" if is_named else "not checked"
            tally[planted[key], "set apart" if row.cause == MISSING_EVENT else outcome] += 1
        else:
            tally["Day-Ahead"] += 1
            tally["Day-Ahead found"] += is_named
    return tally


def run(folder):
    if not SHARED.is_dir():
        yield Result("Errors planted in a month as held", "skipped: its files are absent", "", None)
        return
    truth = read_rows(correct_statement(WHOLE, MONTH, folder))
    for title, held in (("Own historian", own_historian), ("Hourly only", hourly_only)):
        tally = Counter()
        for seed in range(SEEDS):
            (own := folder / f"{title} {seed}").mkdir()
            tally += trial(own, truth, held, seed)
        alarms, inside, ranged = tally["false alarms"], tally["inside"], tally["ranged"]
        measured = f"{alarms} in {tally['correct']:,} correct lines"
        yield Result(f"{title}: false alarms", measured, "None", not alarms)
        measured = f"{inside:,} of {ranged:,} ({inside / ranged:.2%})"
        yield Result(f"{title}: true amount in range", measured, "99%", inside >= 0.99 * ranged)
        found, every = tally["Day-Ahead found"], tally["Day-Ahead"]
        yield Result(
            f"{title}: Day-Ahead errors", f"{found} of {every} found", "All", found == every
        )
        for size in SIZES:
            outcomes = ("found", "set apart", "missed", "not checked")
            measured = ", ".join(f"{tally[size, outcome]} {outcome}" for outcome in outcomes)
            yield Result(f"{title}: other errors {size}", measured, "", None)
