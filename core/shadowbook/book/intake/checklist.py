"""What a month needs, what of it the book has, and where NYISO publishes what is missing."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from shadowbook.model.certainty import Need
from shadowbook.model.market_time import Grain, Span, floor_to, midnight
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables import table
from shadowbook.model.tables.resources import ALWAYS_REPORTING, PRODUCERS
from shadowbook.model.words import count, listed
from shadowbook.model.zones import find_zone
from shadowbook.reconcile.answer.needs import in_words
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.statuses import INCOMPLETE
from shadowbook.settlement.ledger import Ledger
from shadowbook.store.history import FileRecord

HERE, PARTLY, MISSING = "here", "partly", "missing"
_PUBLIC = "https://mis.nyiso.com/public/csv"
#: Older days are published only inside their month's zip.
_DAILY_FILES_KEPT = timedelta(days=7)
_PROXY_BUSES = range(61844, 61848)
_REPORTS = {
    "da_lbmp": ("damlbmp", "Day-Ahead energy"),
    "rt_lbmp": ("realtime", "Real-time energy"),
    "da_ancillary": ("damasp", "Reserves and regulation"),
    "rt_ancillary": ("rtasp", "Reserves, regulation and deviation charges"),
}
_OWN = {
    "schedules": "Day-Ahead energy, and every balance against it",
    "meter": "Real-time energy",
    "dispatch": "Real-time amounts to the cent; without it they are estimated",
    "bids": "Guarantees and margin assurance",
    "events": "Start-ups, output limits and pickups",
}
_ENERGY = {"da_energy", "rt_energy"}
_ESSENTIAL = ("resources", "da_lbmp", "rt_lbmp", "schedules", "meter", "statement")


class Download(NamedTuple):
    name: str
    address: str


GENERATOR_LIST = Download("generator.csv", f"{_PUBLIC}/generator/generator.csv")


@dataclass(frozen=True)
class Item:
    kind: str
    state: str
    #: What is here, or what is missing.
    detail: str
    needed_for: str
    downloads: tuple[Download, ...] = ()
    #: Whether some of this month's energy is not checked for want of it.
    holds_up_energy: bool = False

    @property
    def title(self) -> str:
        return table(self.kind).title

    @property
    def is_essential(self) -> bool:
        return self.kind in _ESSENTIAL or self.holds_up_energy


def _runs(days: list[date]) -> str:
    """`3 to 5 and 9 Apr`."""
    starts = [day for day in days if day - timedelta(days=1) not in days]
    ends = [day for day in days if day + timedelta(days=1) not in days]
    runs = (
        " to ".join(dict.fromkeys((str(a.day), str(b.day))))
        for a, b in zip(starts, ends, strict=True)
    )
    return f"{listed(runs, most=4)} {days[0]:%b}"


def _by_days(days: list[date], lacking: list[date]) -> tuple[str, str]:
    if not lacking:
        return HERE, f"All {count(len(days), 'day')}."
    return (MISSING, "None yet.") if lacking == days else (PARTLY, f"Lacks {_runs(lacking)}.")


def downloads(report: str, suffix: str, days: list[date], today: date) -> list[Download]:
    if days and days[0] < today - _DAILY_FILES_KEPT:
        names = [f"{days[0]:%Y%m}01{report}{suffix}_csv.zip"]
    else:
        names = [f"{day:%Y%m%d}{report}{suffix}.csv" for day in days]
    return [Download(name, f"{_PUBLIC}/{report}/{name}") for name in names]


def unpriced_days(
    records: Records, kind: str, ptid: int, month: Span, days: list[date]
) -> list[date]:
    times = records.rows(kind, month, ptid).times
    if table(kind).ends_intervals:
        return [day for day in days if Span.of_day(day).end not in times]
    return [day for day in days if not np.isin(Span.of_day(day).hours(), times).all()]


def _prices(ledger: Ledger, kind: str, month: Span, days: list[date], today: date) -> Item:
    report, needed_for = _REPORTS[kind]
    resources = [resource.on(month.first_day) for resource in ledger.resources.values()]
    is_lbmp = "lbmp" in kind
    ptids = {r.ptid if is_lbmp else r.zone.ptid if r.zone else 0 for r in resources} - {0}
    by_file: dict[str, set[date]] = {}
    absent = []
    for ptid in sorted(ptids) or [61757]:
        is_zonal = find_zone(ptid) or ptid in _PROXY_BUSES
        own = unpriced_days(ledger.records, kind, ptid, month, days)
        by_file.setdefault(("_zone" if is_zonal else "_gen") * is_lbmp, set()).update(own)
        absent += [str(ptid)] * (own == days)
    state, detail = _by_days(days, sorted(set().union(*by_file.values())))
    if 0 < len(absent) < len(ptids):
        state, detail = PARTLY, f"None for PTID {listed(absent, most=3)}."
    links = [
        d for suffix, own in by_file.items() for d in downloads(report, suffix, sorted(own), today)
    ]
    return Item(kind, state, detail, needed_for, tuple(links))


def _days_of(rows: Rows, resource: Resource) -> set[int]:
    times = rows.times[rows["resource"] == resource.name] - rows.table.ends_intervals
    return set(floor_to(times, Grain.DAY).tolist())


def _by_resource(ledger: Ledger, kind: str, month: Span, days: list[date]) -> Item:
    """The meter or the dispatch. A day that the meter shows as idle needs no dispatch."""

    def lacks(resource: Resource) -> list[date]:
        held = _days_of(rows, resource) | (_days_of(meter, resource) - _days_of(busy, resource))
        return [day for day in days if midnight(day) not in held and resource.in_service(day)]

    meter = ledger.records.rows("meter", month, columns=["injection_mwh", "withdrawal_mwh"])
    busy = meter.take((meter["injection_mwh"] != 0) | (np.abs(meter["withdrawal_mwh"]) > 0))
    rows = meter
    types: tuple[str, ...] = ALWAYS_REPORTING
    if kind == "dispatch":
        rows, types = ledger.records.rows(kind, month, columns=["actual_mw"]), PRODUCERS
    owing = [r for r in ledger.resources.values() if r.type in types]
    if not len(rows):
        is_needless = bool(ledger.resources) and not owing
        state, detail = (HERE, "None is needed.") if is_needless else (MISSING, "None yet.")
        return Item(kind, state, detail, _OWN[kind])
    short = {resource.name: own for resource in owing if (own := lacks(resource))}
    detail = listed((f"{name} lacks {_runs(own)}" for name, own in short.items()), most=2)
    return Item(kind, PARTLY if short else HERE, f"{detail or 'Every day'}.", _OWN[kind])


def _spanned(files: list[FileRecord], kinds: tuple[str, ...], days: list[date]) -> list[date]:
    """The days that some file of these kinds reaches over."""
    spans = [
        (f.first_time, f.last_time)
        for f in files
        if f.kind in kinds and f.first_time and f.last_time
    ]
    return [d for d in days if any(a < Span.of_day(d).end and b >= midnight(d) for a, b in spans)]


def month_items(ledger: Ledger, files: list[FileRecord], month: Span, today: date) -> list[Item]:
    """Days that have not ended are not asked for."""
    days = [day for day in month.days() if day < today] or month.days()
    strangers, resources = ledger.strangers(month), ledger.resources
    state = MISSING if not resources else PARTLY if strangers else HERE
    detail = (
        f"{listed(strangers, most=3)}: not set up."
        if strangers
        else f"{listed(resources, most=3) or 'None yet'}."
    )
    items = [Item("resources", state, detail, "Every amount")]
    items += [_prices(ledger, kind, month, days, today) for kind in _REPORTS]
    for kind, needed_for in _OWN.items():
        held = _spanned(files, (kind,), days)
        if kind in ("meter", "dispatch"):
            items.append(_by_resource(ledger, kind, month, days))
        else:
            # A day with no award, bid or event has no rows, so only the whole month can be missed.
            items.append(
                Item(
                    kind,
                    *((HERE, f"{_runs(held)}.") if held else (MISSING, "None yet.")),
                    needed_for,
                )
            )
    logged = _spanned(files, ("pickup_log",), days)
    links = [
        d for log in ("RealTimeEvents", "OperMessages") for d in downloads(log, "", days, today)
    ]
    state, detail = (HERE, f"{_runs(logged)}.") if logged else (MISSING, "None yet.")
    items.append(
        Item("pickup_log", state, detail, "Reserve pickups", () if logged else tuple(links))
    )
    lines = ledger.records.rows("statement", month, columns=["amount"])
    versions = listed(f"{version:.1f}" for version in sorted(set(lines["version"].tolist())))
    state, detail = (
        (HERE, f"{count(len(lines), 'line')}, in version {versions}.")
        if len(lines)
        else (MISSING, "None yet.")
    )
    items.append(Item("statement", state, detail, "The check. Without it you get an estimate"))
    return sorted(items, key=lambda item: not item.is_essential)


def as_checked(items: list[Item], check: Check) -> list[Item]:
    """A file may span every day and still lack what a line of energy needs. The check knows."""
    rows, kinds = check.having(INCOMPLETE), {item.kind for item in items}
    rows = rows.loc[[bool(_ENERGY & {*charge.split("+")}) for charge in rows["charge"]]]
    lacking: dict[str, list[list[Need]]] = defaultdict(list)
    for needs, note in zip(rows["needs"], rows["note"], strict=True):
        known = [need for need in needs if need.kind in kinds]
        # Where an essential is at fault, the rest may only narrow a range.
        known = [need for need in known if need.kind in _ESSENTIAL] or known
        known = known or [Need("statement", note)]
        for kind in {need.kind for need in known}:
            lacking[kind].append([need for need in known if need.kind == kind])

    def amended(item: Item) -> Item:
        if not (lines := lacking.get(item.kind)):
            return item
        what = in_words(need for line in lines for need in line)[0]
        what = what if what.endswith(".") else f"It lacks {what}."
        detail = f"Not enough to check {count(len(lines), 'line')} of energy. {what}"
        state = PARTLY if item.state == HERE else item.state
        return replace(item, state=state, detail=detail, holds_up_energy=True)

    return sorted(map(amended, items), key=lambda item: not item.is_essential)
