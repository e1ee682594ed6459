"""Two units with Day-Ahead awards from 26 May to 30 June 2025. Weeks end on Friday.

On day d of June the price is $(100 + d) at 09:00 and $7 at 10:00; in May it is $100 and $7. North
has 10 MW in both hours, and South 1 MW at 09:00. So a day of June pays 11 × (100 + d) + 70.
"""

from datetime import date, timedelta

from shadowbook import Book
from tests.support import CAPITL, write, write_rows

JUNE = "2025-06"
HEADER = "invoice,resource,charge,period,period_end,amount,adjustment,version"
#: Each invoice's days of June, and what they pay.
WEEKS = {
    "2025-06-11": (1, 6, 7_251),
    "2025-06-18": (7, 13, 8_960),
    "2025-06-25": (14, 20, 9_499),
    "2025-07-02": (21, 27, 10_038),
    "2025-07-07": (28, 30, 4_467),
}


def build(folder):
    days = [date(2025, 5, 26) + timedelta(n) for n in range(36)]
    hours = [(f"{day} {hour:02}:00", day, hour) for day in days for hour in range(24)]
    tables = {
        "resources": [
            {"resource": name, "type": "generator", "ptid": CAPITL, "uol_mw": 100}
            for name in ("North", "South")
        ],
        "damlbmp": [
            {
                "hour_beginning": at,
                "ptid": CAPITL,
                "lbmp": 7 if h != 9 else 100 + d.day * (d.month == 6),
            }
            for at, d, h in hours
        ],
        "schedules": [
            {"resource": name, "hour_beginning": at, "energy_mw": mw}
            for name, mw, awarded in (("North", 10, (9, 10)), ("South", 1, (9,)))
            for at, _, hour in hours
            if hour in awarded
        ],
    }
    with Book.open(folder / "fleet.shadowbook", create=True) as book:
        book.import_files([write_rows(folder / f"{name}.csv", r) for name, r in tables.items()])
        for month in ("2025-05", JUNE):
            book.settle(month)
        return book.path


def line(invoice, period, amount, resource="", *, adjusts=False, version=1, charge="da_energy"):
    """`period` is as the commands write it."""
    first, _, last = period.partition("/")
    return f"{invoice},{resource},{charge},{first},{last},{amount},{'yes' * adjusts},{version}"


def adjustment(invoice, period, amount, resource="", **more):
    return line(invoice, period, amount, resource, adjusts=True, **more)


def weeks(*short, count=5, **more):
    """The first weekly invoices, each short by so many dollars."""
    each = zip(list(WEEKS.items())[:count], [*short, *[0] * 5], strict=False)
    return [
        line(name, f"{JUNE}-{first:02}/{JUNE}-{last:02}", amount - less, **more)
        for (name, (first, last, amount)), less in each
    ]


def hourly(short, invoice=""):
    """June in detail. `short` has dollars for some (resource, day) at 09:00."""
    return [
        line(
            invoice,
            f"{JUNE}-{day:02} {hour}:00",
            amount - short.get((name, day), 0) * (hour == 9),
            name,
        )
        for day in range(1, 31)
        for name, hour, amount in (
            ("North", 9, 10 * (100 + day)),
            ("North", 10, 70),
            ("South", 9, 100 + day),
        )
    ]


def bill(book, *lines):
    name = f"invoice {len(book.history())}.csv"
    book.import_files(write(book.path.parent / name, "\n".join([HEADER, *lines]) + "\n"))
    return book


def differences(book, period=JUNE, *columns):
    """Of Day-Ahead energy: the units have no real-time data."""
    table = book.differences(period)
    shown = table[table["charge"] == "da_energy"][list(columns or ("period", "difference"))]
    return [tuple(row) for row in shown.to_numpy()]


def findings(book, period=JUNE):
    return book.review.findings(book.check(period))
