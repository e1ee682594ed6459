"""Drafts as a GEN_BID upload, and commitment data as UC_DATA (User's Guide 8.2.1, 8.2.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise
from typing import Any

import numpy as np

from shadowbook.commitment.costs import own_row
from shadowbook.commitment.hourly import is_bid
from shadowbook.commitment.unit_costs import UnitCosts
from shadowbook.model import marketplace
from shadowbook.model.clock_hours import hour_label
from shadowbook.model.columns import Table
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span, clock
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource, resources_in
from shadowbook.model.rows import Records
from shadowbook.model.tables.bids import BIDS, COMMITMENT, QUARTERS, START_POINTS, STEPS
from shadowbook.model.tables.resources import PRODUCERS
from shadowbook.model.words import count, figure, fold, listed
from shadowbook.planning.drafts import Draft
from shadowbook.planning.validation.rules.marketplace import field_width
from shadowbook.rules.capacity.sites import site_limit_mw

NEVER_SENT = (
    "NYISO has never been sent a file from Shadowbook: it follows the User's Guide alone. Fill in "
    "the log-in lines, and check the response and the bids in the Marketplace before bids close."
)
#: Transactions, loads and virtual bids have templates of their own.
UPLOADED_TYPES = (*PRODUCERS, "demand_reduction", "demand_ancillary")
_CODES = {
    name: {ours: theirs for theirs, ours in codes.items()}
    for name, codes in (
        ("market", marketplace.MARKET_CODES),
        ("mode", marketplace.MODE_CODES),
        ("energy_management", marketplace.MANAGEMENT_CODES),
        ("csr_outage", marketplace.OUTAGE_CODES),
    )
}
_MOST_STOPS = 9
Row = dict[str, Any]


@dataclass(frozen=True)
class Upload:
    text: str
    notes: list[str]


def _stamp(time: float) -> str:
    """November's second 01:00 is 25:00 (Technical Bulletin 64)."""
    moment = clock(time)
    return f"{moment:%m/%d/%Y} {25 if moment.fold else moment.hour:02}:{moment:%M}"


class _Writer:
    def __init__(self, kind: str, table: Table, fields: Sequence[str]) -> None:
        self._kind, self._table, self._fields = kind, table, fields
        self._lines: list[str] = []
        self._rounded = 0

    def _cell(self, name: str, value: Any, place: str) -> str:
        if value is None or name in _CODES:
            return "" if value is None else _CODES[name][value]
        if isinstance(value, str):
            if any(mark in value for mark in '"&\r\n'):
                raise ShadowbookError(f"An upload cannot hold the name {value}. Use NYISO's own.")
            return f'"{value}"' if "," in value else value
        if name in ("time", "expiration"):
            return _stamp(value)
        most, decimals = field_width(self._table[name].unit if name in self._table else "")
        kept = Decimal(f"{value:.6f}").quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP)
        if abs(float(kept)) > most + 1e-9:
            raise ShadowbookError(f"{place}: NYISO's field holds no {name} above {figure(most)}.")
        self._rounded += abs(float(kept) - value) > 1e-6
        return f"{kept.normalize() + 0:f}"

    def add(self, row: Row, place: str) -> dict[str, str]:
        cells = {name: self._cell(name, row.get(name), place) for name in self._fields}
        self._lines.append(",".join(cells[name] for name in self._fields))
        return cells

    def finished(self, notes: Sequence[str]) -> Upload:
        head = (
            f"BID_TYPE={self._kind}&",
            "USERID=&",
            "PASSWORD=&",
            f"DATA_ROWS={len(self._lines)}&",
        )
        rounded = f"{count(self._rounded, 'number')} had to be rounded to NYISO's field widths."
        text = "".join(f"{line}\r\n" for line in (*head, *self._lines))
        return Upload(text, [*notes, *[rounded] * bool(self._rounded), NEVER_SENT])


def _as_nyiso_asks(hour: Row, resource: Resource, site: dict[str, float]) -> Row:
    """With what the guide requires and a draft leaves implied."""
    row = {**hour, "name": resource.name, "time": hour["hour_beginning"], "duration": 1}
    if hour["mode"] in ("self_fixed", "self_flexible"):
        first = hour["min_gen_mw"] if hour["self_commit_mw"] is None else hour["self_commit_mw"]
        row |= {name: first for name in QUARTERS if hour[name] is None} | {"startup_cost": None}
    if hour["price_1"] is not None and hour["mw_1"] is None:
        row["mw_1"] = hour["uol_normal_mw"]
    if resource.type == "storage":
        row["energy_management"] = hour["energy_management"] or "self_managed"
        stated = {"lower_storage_mwh": 0, "upper_storage_mwh": resource.row.get("storage_mwh")}
        row |= {name: value for name, value in stated.items() if hour[name] is None}
    if resource.row.get("site"):
        limits = {"csr_injection_mw": site["injection"], "csr_withdrawal_mw": -site["withdrawal"]}
        row |= {name: mw for name, mw in limits.items() if hour[name] is None and mw == mw}
        if hour["market"] == "DA":
            row["csr_outage"] = hour["csr_outage"] or "normal"
    return row


def _add_draft(writer: _Writer, records: Records, resource: Resource, draft: Draft) -> None:
    bids = draft.hourly_bids()
    bids = bids.take(is_bid(bids))
    site = {w: site_limit_mw(records, resource, bids.times, w) for w in ("injection", "withdrawal")}
    for n, hour in enumerate(bids.records()):
        place = f"{resource.name}, '{draft.name}', {hour_label(hour['hour_beginning'])}"
        limits = {way: float(mw[n]) for way, mw in site.items()}
        cells = writer.add(_as_nyiso_asks(hour, resource, limits), place)
        for part in ("mw", "price"):
            names = [f"{part}_{step}" for step in range(1, STEPS + 1) if cells[f"{part}_{step}"]]
            if any(cells[a] == cells[b] and hour[a] != hour[b] for a, b in pairwise(names)):
                raise ShadowbookError(
                    f"{place}: two steps become one at NYISO's tenth of a MW and whole cent. "
                    "Merge them."
                )


def bid_upload(records: Records, settings: Settings, drafts: Sequence[Draft]) -> Upload:
    """A row for each hour that is bid, under blank log-in lines."""
    known = {fold(name): resource for name, resource in resources_in(records).items()}
    owners = [known.get(fold(draft.resource)) for draft in drafts]
    kept = [(r, d) for r, d in zip(owners, drafts, strict=True) if r and r.type in UPLOADED_TYPES]
    others = listed(sorted({d.resource for d in drafts} - {d.resource for _, d in kept}))
    if not kept:
        reason = f"GEN_BID is for generators, not {others}" if others else "There is no draft"
        raise ShadowbookError(f"{reason}, so there is nothing to upload.")
    width = int(settings.number("upload_fields", kept[0][1].day))
    writer = _Writer("GEN_BID", BIDS, marketplace.GEN_BID_UPLOAD[width])
    for resource, draft in kept:
        _add_draft(writer, records, resource.on(draft.day), draft)
    notes = [f"It holds '{d.name}' of {r.name} for {d.day}." for r, d in kept]
    notes += [f"Left out, since GEN_BID is for generators: {others}."] * bool(others)
    return writer.finished(
        [*notes, "Each resource is named as in the book, which must be NYISO's name."]
    )


def _commitment(records: Records, settings: Settings, resource: Resource, day: date) -> Row:
    """The commitment table's row, filled out from the resources and heat rates tables."""
    minutes = resource.row.get("startup_minutes")
    row: Row = {name: resource.row.get(name) for name in ("min_run_hours", "min_down_hours")}
    row["notification_hours"] = None if minutes is None else round(minutes / 60, 2)
    own = {k: v for k, v in own_row(records, "commitment", resource).items() if v is not None}
    costs = UnitCosts(records, resource, settings, Span.of_day(day)).before_outages(day)
    if "start_cost_1" not in own and costs and costs.cooling.any():
        hot, cold_after = float(np.nanmax(costs.bids["startup_cost"])), len(costs.cooling) - 1
        points = {max(cold_after - 1, 0): hot, cold_after: round(hot + costs.cooling[-1], 2)}
        for n, (hours, cost) in enumerate(points.items(), 1):
            row |= {f"start_offline_{n}": hours, f"start_cost_{n}": cost}
    return row | own


def _check_commitment(name: str, row: Row) -> None:
    """User's Guide 7.3.1."""
    if not 1 <= (1 if row.get("max_stops") is None else row["max_stops"]) <= _MOST_STOPS:
        raise ShadowbookError(f"{name}: max_stops must be from 1 to {_MOST_STOPS}.")
    for hours, other in (("start_offline", "start_cost"), ("notice_offline", "notice_hours")):
        pairs = [(row.get(f"{hours}_{n}"), row.get(f"{other}_{n}")) for n in START_POINTS]
        whole = [(a, b) for a, b in pairs if a is not None and b is not None]
        if len(whole) + pairs.count((None, None)) < len(pairs):
            raise ShadowbookError(f"{name}: each {hours} needs its {other}, and the reverse.")
        if any(
            a[0] >= b[0] or (other == "notice_hours" and a[1] > b[1]) for a, b in pairwise(whole)
        ):
            raise ShadowbookError(f"{name}: the curve of {hours} and {other} must rise.")


def commitment_upload(
    records: Records, settings: Settings, resources: Sequence[Resource], day: date
) -> Upload:
    """An upload replaces what NYISO holds, so a resource with a figure missing is left out."""
    writer, notes = _Writer("UC_DATA", COMMITMENT, marketplace.UC_DATA_UPLOAD), []
    generators = [resource for resource in resources if resource.type == "generator"]
    for resource in generators:
        row = _commitment(records, settings, resource, day)
        if lacking := [name for name in ("min_run_hours", "min_down_hours") if row[name] is None]:
            notes.append(f"{resource.name} is left out: it has no {listed(lacking, 'or')}.")
            continue
        _check_commitment(resource.name, row)
        writer.add({**row, "name": resource.name}, resource.name)
    if len(notes) == len(generators):
        raise ShadowbookError(" ".join(["There is no generator with commitment data.", *notes]))
    return writer.finished([*notes, "A figure that the book lacks is left blank."])
