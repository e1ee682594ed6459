"""A seller small enough to check on paper, built from files in the users' own layouts."""

from datetime import date, timedelta

from shadowbook.book.desks.capacity_desk import CapacityDesk
from shadowbook.capacity.months import spot_estimate
from shadowbook.capacity.review import review_capacity
from shadowbook.model.market_time import Grain, Span, iso
from shadowbook.model.tables.capacity import LOCALITIES
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Market
from shadowbook.rules.capacity.working import lacking, value
from shadowbook.settlement.ledger import Ledger
from tests.capacity.memory import Memory
from tests.support import CAPITL, book_of, write_rows

LATER = date(2099, 1, 1)


def stamp(day, hour):
    """`hour` counts from midnight, and may have a fraction."""
    start = Span.parse(day).start
    return iso(start + round(hour * 3600), Grain.INTERVAL)


class Plant:
    """A 100 MW unit in zone F that sold 100 MW at $4, and bid 100 MW all day.

    The spot price is $2, so in a month of 30 days each MW short costs 1.5 × 2,000 / 30 = $100.
    """

    def __init__(self, folder, day="2025-06-10", type="generator", sold=100, **resource):
        self.folder, self.day, self.month = folder, day, day[:7]
        self.season = str(Season.of(date.fromisoformat(day)))
        self.tables, self._book = {}, None
        self.add("resources", **{"type": type, "ptid": CAPITL, **resource})
        self.add(
            "ratings",
            capability_period=self.season,
            dmnc_mw=100,
            derating_factor=0,
            accreditation_factor=1,
        )
        self.add("capacity_sales", month=self.month, auction="strip", ucap_mw=sold, price=4)
        for locality in LOCALITIES:
            self.public("capacity_prices", month=self.month, locality=locality, spot_price=2)
        self._bids = {}
        self.bid(range(len(Span.parse(day).hours())))

    def public(self, kind, **row):
        self.tables.setdefault(kind, []).append(row)
        self._book = None
        return self

    def add(self, kind, **row):
        return self.public(kind, **{"resource": "Unit", **row})

    def change(self, kind, **cells):
        self.tables[kind][0].update(cells)
        self._book = None
        return self

    def rate(self, **cells):
        return self.change("ratings", **cells)

    def drop(self, kind):
        self.tables[kind], self._book = [], None
        return self

    def setting(self, setting, value, from_day=None):
        return self.public("settings", setting=setting, value=value, from_day=from_day)

    def bid(self, hours, normal=100, emergency=None, market="DA", **cells):
        for hour in hours:
            self._bids[hour, market] = {
                "resource": "Unit",
                "market": market,
                "hour_beginning": stamp(self.day, hour),
                "mode": "iso_flexible",
                "uol_normal_mw": normal,
                "uol_emergency_mw": emergency,
                **cells,
            }
        self._book = None
        return self

    def unbid(self, *hours):
        for hour in hours:
            del self._bids[hour, "DA"]
        self._book = None
        return self

    def outage(self, start, end, mw, day=None, **cells):
        times = {"start": stamp(day or self.day, start), "end": stamp(day or self.day, end)}
        return self.add("outages", **times, outage_mw=mw, **cells)

    def call(self, call, start, end, day=None, **cells):
        times = {"start": stamp(day or self.day, start), "end": stamp(day or self.day, end)}
        return self.add("capacity_calls", call=call, **times, **cells)

    def peak_hours(self, first_day, number, hours=range(14, 18)):
        """That many NYCA peak hours from a day on, each lower than the last. Returns them."""
        first = date.fromisoformat(first_day)
        days = (str(first + timedelta(days=n)) for n in range(number))
        stamps = [stamp(day, hour) for day in days for hour in hours][:number]
        for n, hour in enumerate(stamps):
            self.public("peak_loads", hour_beginning=hour, system_load_mw=30_000 - n)
        return stamps

    @property
    def _files(self):
        bids = [*self._bids.values(), *self.tables.get("bids", [])]
        return {kind: rows for kind, rows in {**self.tables, "bids": bids}.items() if rows}

    @property
    def market(self):
        records = Memory(self._files)
        return Market(records, Ledger(records).settings)

    def spot(self, supply_mw=None, period=None):
        market, month = self.market, Span.parse(period or self.month)
        return spot_estimate(market, market.sellers, month, supply_mw or {})

    @property
    def book(self):
        if self._book is None:
            folder = self.folder / f"plant {len(list(self.folder.glob('plant *')))}"
            for kind, rows in self._files.items():
                write_rows(folder / "input" / f"{kind}.csv", rows)
            self._book = book_of(folder)
            self._book.import_files(folder / "input")
        return self._book

    @property
    def desk(self):
        return CapacityDesk(self.book.file)

    def review(self, period=None, today=LATER):
        return review_capacity(self.market, Span.parse(period or self.day), today=today)

    @property
    def finding(self):
        (found,) = self.review().findings
        return found

    @property
    def sanction(self):
        """The day's MW short and dollars."""
        at_risk = [f for f in self.review().findings if f.short_mw]
        ((mw, cents),) = [(f.short_mw, f.cents) for f in at_risk] or [(0, 0)]
        return mw, cents / 100

    def exposure(self, period=None, today=LATER):
        """Dollars by the name of the risk. A missing amount is None."""
        found = {}
        for one in self.review(period, today).exposures:
            dollars = one.cents / 100 if one.cents == one.cents else None
            found[one.risk.name] = dollars and found.get(one.risk.name, 0) + dollars
        return found

    @property
    def qualified(self):
        (month,) = self.review().months
        return month.qualified

    @property
    def ucap(self):
        return value(self.qualified.ucap)

    @property
    def derating(self):
        return value(self.qualified.derating)

    @property
    def ucap_lacks(self):
        return " ".join(lacking(self.qualified.ucap))

    def lines(self):
        """The month's invoice lines, as text. A missing amount is its note."""
        lines = self.book.settle(self.month).itertuples()
        return {
            line.charge: line.note if line.amount is None else str(line.amount) for line in lines
        }
