"""What a month needs, what of it the book has, and where NYISO publishes what is missing."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from shadowbook.model.market_time import Grain, Span, floor_to, midnight
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records
from shadowbook.model.tables import table
from shadowbook.model.tables.resources import ALWAYS_REPORTING
from shadowbook.model.words import count, listed
from shadowbook.model.zones import find_zone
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

    @property
    def title(self) -> str:
        return table(self.kind).title

    @property
    def is_essential(self) -> bool:
        return self.kind in _ESSENTIAL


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


def _meter(ledger: Ledger, month: Span, days: list[date]) -> Item:
    def lacks(resource: Resource) -> list[date]:
        times = rows.times[rows["resource"] == resource.name]
        held = set(floor_to(times, Grain.DAY).tolist())
        return [day for day in days if midnight(day) not in held and resource.in_service(day)]

    rows = ledger.records.rows("meter", month, columns=["injection_mwh"])
    metered = [r for r in ledger.resources.values() if r.type in ALWAYS_REPORTING]
    short = {resource.name: own for resource in metered if (own := lacks(resource))}
    if not len(rows):
        is_needless = bool(ledger.resources) and not metered
        return Item(
            "meter",
            *((HERE, "None is needed.") if is_needless else (MISSING, "None yet.")),
            _OWN["meter"],
        )
    detail = listed((f"{name} lacks {_runs(own)}" for name, own in short.items()), most=2)
    return Item("meter", PARTLY if short else HERE, f"{detail or 'Every day'}.", _OWN["meter"])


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
        if kind == "meter":
            items.append(_meter(ledger, month, days))
        elif kind == "dispatch":
            items.append(
                Item(kind, *_by_days(days, [d for d in days if d not in held]), needed_for)
            )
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
