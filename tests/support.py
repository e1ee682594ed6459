"""Builds small books from files in the users' own layouts."""

import csv
import textwrap
from datetime import date, timedelta

import pytest

from shadowbook import Book
from shadowbook.model.market_time import Grain, Span, clock, iso
from tests.checkout import ROOT

SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")
CAPITL = 61757


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
    return path


def write_rows(path, rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def read_rows(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def book_of(folder, **files):
    """A book with these files: each keyword is a file's name, and its value the CSV text."""
    book = Book.open(folder / "test.shadowbook", create=True)
    if files:
        book.import_files([write(folder / f"{name}.csv", text) for name, text in files.items()])
    return book


class Scene:
    """One 100 MW resource in zone F on one day, with flat prices, idle until told otherwise.

    LBMP is $30 Day-Ahead and $40 in real time. Day-Ahead, regulation is $10 and the reserves are
    $6, $4 and $2; in real time they are $12, $9, $5 and $3, and movement is $0.20.
    Hours count from midnight, and may run past 23 when the scene has more days.
    """

    def __init__(self, folder, type="generator", day="2025-06-02", days=1, **resource):
        self.folder, self.day, self._book = folder, day, None
        first = date.fromisoformat(day)
        self.start = Span.of_day(first).start
        self.hours = range((Span.of_day(first + timedelta(days - 1)).end - self.start) // 3600)
        self.tables = {"resources": {0: {"resource": "Unit", "type": type, "ptid": CAPITL}}}
        self.tables["resources"][0] |= {"uol_mw": 100, **resource}
        self.da(self.hours, lbmp=30).rt(self.hours, lbmp=40)
        self.da_ancillary(self.hours, spin=6, nonsync=4, reserve30=2, regulation=10)
        self.rt_ancillary(self.hours, spin=9, nonsync=5, reserve30=3, regulation=12, movement=0.2)
        self.dispatch(self.hours, base_point_mw=0, actual_mw=0)

    def at(self, hour, minute=0, second=0):
        return iso(self.start + int(hour * 3600) + minute * 60 + second, Grain.INTERVAL)

    def _set(self, name, key, values):
        self.tables.setdefault(name, {}).setdefault(key, {}).update(values)
        self._book = None
        return self

    def _hourly(self, name, hours, values, tag=""):
        for hour in [hours] if isinstance(hours, int) else hours:
            self._set(name, (hour, tag), {"hour_beginning": self.at(hour), **values})
        return self

    def _by_interval(self, name, hours, ending, values):
        """`ending` lists the minutes at which the intervals end; by default, all twelve."""
        for hour in [hours] if isinstance(hours, int) else hours:
            for minute in ending or range(5, 61, 5):
                self._set(
                    name, (hour, minute), {"interval_ending": self.at(hour, minute), **values}
                )
        return self

    def da(self, hours, **values):
        return self._hourly("damlbmp", hours, {"ptid": CAPITL, **values})

    def rt(self, hours, ending=None, **values):
        return self._by_interval("realtime", hours, ending, {"ptid": CAPITL, **values})

    def da_ancillary(self, hours, **values):
        return self._hourly("damasp", hours, {"ptid": CAPITL, **values})

    def rt_ancillary(self, hours, ending=None, **values):
        return self._by_interval("rtasp", hours, ending, {"ptid": CAPITL, **values})

    def bid(self, hours=None, market="DA", **values):
        """By default ISO-committed flexible up to 100 MW, at $25."""
        for hour in self.hours if hours is None else [hours] if isinstance(hours, int) else hours:
            if (hour, market) not in self.tables.get("bids", {}):
                usual = {"mode": "iso_flexible", "uol_normal_mw": 100, "mw_1": 100, "price_1": 25}
                self._hourly("bids", hour, {"resource": "Unit", "market": market, **usual}, market)
            self._hourly("bids", hour, values, market)
        return self

    def schedule(self, hours, energy_mw, **values):
        return self._hourly(
            "schedules", hours, {"resource": "Unit", "energy_mw": energy_mw, **values}
        )

    def dispatch(self, hours, ending=None, **values):
        return self._by_interval("dispatch", hours, ending, {"resource": "Unit", **values})

    def run(self, hours, base_point_mw, actual_mw=None, ending=None, **values):
        actual_mw = base_point_mw if actual_mw is None else actual_mw
        return self.dispatch(
            hours, ending, base_point_mw=base_point_mw, actual_mw=actual_mw, **values
        )

    def meter(self, hours, injection_mwh, **values):
        return self._hourly(
            "meter", hours, {"resource": "Unit", "injection_mwh": injection_mwh, **values}
        )

    def event(self, event, start, end, resource="Unit", **values):
        """`start` and `end` are hours, and may have fractions."""
        start, end = (self.at(0, second=round(hour * 3600)) for hour in (start, end))
        return self.add("events", event=event, start=start, end=end, resource=resource, **values)

    def telemetry(self, hour, sample, seconds=range(6, 3601, 6)):
        """`sample` gives the signal and the output at each second of the hour."""
        for second in seconds:
            agc, actual = sample(second)
            self.add(
                "telemetry",
                resource="Unit",
                time=self.at(hour, 0, second),
                agc_mw=agc,
                actual_mw=actual,
            )
        return self

    def setting(self, setting, value):
        return self.add("settings", setting=setting, value=value)

    def add(self, name, **row):
        return self._set(name, len(self.tables.get(name, {})), row)

    def drop(self, name, *keys):
        """Leave out a whole file, or its rows with these keys: (hour, minute) or (hour, "")."""
        for key in keys or list(self.tables[name]):
            del self.tables[name][key]
        self._book = None
        return self

    @property
    def book(self):
        if self._book is None:
            folder = self.folder / f"scene {len(list(self.folder.glob('scene *')))}"
            for name, rows in self.tables.items():
                if rows:
                    write_rows(folder / "input" / f"{name}.csv", list(rows.values()))
            self._book = Book.open(folder / "test.shadowbook", create=True)
            self._book.import_files(folder / "input")
        return self._book

    def lines(self, charge):
        """Dollars by hour number, day or month. A missing amount is None."""
        lines = self.book.file.ledger.lines(Span.parse(self.day[:7]))
        found = {}
        for line in lines[lines["charge"] == charge].itertuples():
            hourly = line.grain == Grain.HOUR
            period = (
                (line.start - self.start) // 3600 if hourly else iso(line.start, Grain(line.grain))
            )
            found[period] = line.cents / 100 if line.cents == line.cents else None
        return found

    def paid(self, charge):
        """The one daily or monthly line of a charge; 0 if there is none."""
        (amount,) = self.lines(charge).values() or [0]
        return amount

    def explain(self, charge, hour=None):
        period = self.day if hour is None else clock(self.start + hour * 3600).isoformat()
        return self.book.explain("Unit", charge, period)


def texts(table):
    """Every cell of a Table, as it is shown."""
    rows = table.rows
    return [[rows.text(r, c) for c in range(rows.columnCount())] for r in range(rows.rowCount())]
