"""Writes Marketplace files by the positions in the User's Guide, not by the product's lists."""

from datetime import datetime

from tests.support import write


def line(width, **cells):
    """`f6=90` is the guide's sixth field."""
    return ",".join(str(cells.get(f"f{n}", "")) for n in range(1, width + 1))


def schedule(
    time, market="DAM", name="Unit", ptid=23000, status="BID ACCEPTED", advisory="N", **cells
):
    """A 100 MW unit, ISO-committed flexible, with one step at $20."""
    bid = {"f6": 100, "f7": 100, "f11": 3, "f16": 0, "f17": 0, "f18": 100, "f30": 20, "f49": 7}
    named = {"f1": f'" {name}"', "f2": ptid, "f3": f'"{time}"', "f4": f'"{market}"'}
    return line(63, **named, **(bid | cells), f61=f'"{status}"', f62='""', f63=f'"{advisory}"')


def download(path, template, rows, at="06/03/2025 09:00", promised=None):
    count = len(rows) if promised is None else promised
    return write(
        path, "\n".join([f"TIME_STAMP={at}", f"BID_TYPE={template}", f"DATA_ROWS={count}", *rows])
    )


def stamp(text, seconds=False):
    return datetime.fromisoformat(text).strftime("%m/%d/%Y %H:%M" + ":%S" * seconds)
