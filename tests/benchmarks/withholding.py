"""Every optional file, column and day taken away in turn, against a correct statement."""

from tests.benchmarks.harness import Result
from tests.reconcile.suppliers import inputs_of, supplier
from tests.reconcile.withholding import (
    accusations,
    book_without,
    correct_statement,
    everything_optional,
)
from tests.support import SHARED


def _suppliers(folder):
    for type in ("generator", "wind", "storage"):
        yield f"a made-up {type} unit", inputs_of(supplier(folder / type, type, 1)), "2025-06"
    for day in ("2024-04-13", "2019-05-30", "2012-03-11") if SHARED.is_dir() else ():
        yield f"the worked case of {day}", SHARED / "cases" / day / "input", day


def run(folder):
    for title, inputs, period in _suppliers(folder):
        (own := folder / title).mkdir()
        statement, every = correct_statement(inputs, period, own), everything_optional(inputs)
        accusing = []
        for n, withheld in enumerate(every):
            with book_without(withheld, inputs, statement, own / str(n)) as book:
                accusing += [" ".join(withheld)] * (not accusations(book.check(period)).empty)
        measured = f"{len(accusing)} of {len(every)} accuse. {'; '.join(accusing)}"
        yield Result(f"Less data for {title}", measured, "None", not accusing)
