"""From a difference to a dispute: findings, deadlines, versions and the checks of the data."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.book.bookfile import BookFile
from shadowbook.book.desks.data_desk import DataDesk
from shadowbook.book.desks.desk import Desk
from shadowbook.model.certainty import Evidence
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain, Span, iso
from shadowbook.model.running.progress import Progress, portion, silent
from shadowbook.model.tables.resources import ALWAYS_REPORTING
from shadowbook.reconcile.answer.grouping import Followed
from shadowbook.reconcile.answer.surer import Want, wants
from shadowbook.reconcile.certainty.price_notices import as_anomalies, price_notices
from shadowbook.reconcile.changes import ImportEffect, import_effect, version_changes
from shadowbook.reconcile.check import Check, check_invoice, compare, joined
from shadowbook.reconcile.data_check import Anomaly
from shadowbook.reconcile.data_check.meter import meter_anomalies
from shadowbook.reconcile.data_check.prices import price_anomalies, worked_reserve_prices
from shadowbook.reconcile.deadlines import MonthState, month_state
from shadowbook.reconcile.drill import Place, level
from shadowbook.reconcile.findings import SMALL, STATES, Finding, findings_of, ranked
from shadowbook.reconcile.recovery import kept_rows, line_keys
from shadowbook.reconcile.statement import versions_in
from shadowbook.reconcile.zeros import with_zeros
from shadowbook.reports.lines import decimal_amounts, plain_amounts
from shadowbook.reports.tables import check_table
from shadowbook.rules.inputs.prices import PRODUCTS
from shadowbook.store.documents import Documents

#: Checks are kept for a year and a little more, since several pages ask for the same ones.
_KEPT = 32


def _month_of(finding: Finding) -> Span:
    return Span.around(int(finding.rows["start"].iloc[0]), Grain.MONTH)


class ReviewDesk(Desk):
    def __init__(self, book: BookFile) -> None:
        super().__init__(book)
        self._kept: dict[Hashable, Check] = {}
        self._kept_for: object = None

    def _keeping(self, key: Hashable, work: Callable[[], Check]) -> Check:
        """The result of `work`, which is done once for as long as the book stays as it is."""
        if self._kept_for is not (ledger := self._book.ledger):
            self._kept, self._kept_for = {}, ledger
        found = self._kept.pop(key) if key in self._kept else work()
        self._kept[key] = found
        for stale in list(self._kept)[:-_KEPT]:
            del self._kept[stale]
        return found

    def _denials(self, month: Span) -> Documents:
        return self._book.documents(f"no events {month}")

    def _followed(self, month: Span) -> frozenset[Followed]:
        entries = self._book.documents(f"findings {month}").all().values()
        rows = (entry["row"] for entry in entries if entry.get("cause") != SMALL)
        return frozenset((row["resource"], row["charge"], row["start"]) for row in rows)

    def check(self, span: Span, version: float | None, progress: Progress = silent) -> Check:
        """Of any period. Each month is compared with this version, or else with its latest."""
        ledger, months = self._book.ledger, span.by_month()
        if len(months) == 1:
            denied = frozenset(map(tuple, self._denials(months[0][0]).all().values()))

            def keep(compared: Check) -> None:
                self._keeping((span, version), lambda: compared)

            check = self._keeping(
                (span, version, denied),
                lambda: check_invoice(ledger, span, version, progress, denied, keep),
            )
            followed = self._followed(months[0][0])
            return replace(check, followed=followed) if followed else check
        if version is not None and version not in self.versions(span):
            raise ShadowbookError(f"There is no statement version {version:.1f} for {span}.")
        held = set(self._desk(DataDesk).months())
        parts = [part for month, part in months if month in held] or [months[-1][1]]
        checks = [
            self.check(
                part,
                version if version in self.versions(part) else None,
                portion(progress, n / len(parts), (n + 1) / len(parts)),
            )
            for n, part in enumerate(parts)
        ]
        return joined(span, [c for c in checks if len(c.rows) or len(c.lines)] or checks)

    def compared(self, span: Span, version: float | None) -> Check:
        """The check of a month, or of a part of one, without its causes."""
        return self._keeping((span, version), lambda: compare(self._book.ledger, span, version))

    def evidence(self, month: Span) -> Mapping[str, Evidence]:
        """What the month's latest statement shows about each resource's own records."""
        if not (versions := self.versions(month)):
            return {}
        kept = self._kept.values() if self._kept_for is self._book.ledger else ()
        alike = (c for c in kept if c.span.months() == [month] and c.version == versions[-1])
        return (next(alike, None) or self.compared(month, None)).evidence

    def differences(self, span: Span, version: float | None) -> pd.DataFrame:
        return self.table(self.check(span, version))

    def table(self, check: Check, *, plain: bool = False) -> pd.DataFrame:
        """The lines that do not match, with amounts as decimals or as `plain` text."""
        return check_table(check, plain_amounts if plain else decimal_amounts)

    def versions(self, span: Span) -> list[float]:
        records = self._book.ledger.records
        return sorted({v for _, part in span.by_month() for v in versions_in(records, part)})

    def level(self, check: Check, place: Place, types: dict[str, str] | None) -> pd.DataFrame:
        """The amounts one step below a place. With each resource's type, those of zero too."""
        rows = level(check, place)
        return rows if types is None else with_zeros(rows, check.span, place, types)

    def wants(self, check: Check) -> list[Want]:
        """What would make this check surer."""
        return wants(check)

    def findings(self, check: Check, resource: str | None = None) -> list[Finding]:
        if check.parts:
            return ranked(f for part in check.parts for f in self.findings(part, resource))
        older = [version for version in check.versions if version < (check.version or 0)]
        earlier = [self.compared(check.span, version) for version in older]
        tracking = self._book.documents(f"findings {check.span.months()[0]}").all()
        if resource:
            check, *earlier = (each.of_resource(resource) for each in (check, *earlier))
            tracking = {key: t for key, t in tracking.items() if t["row"]["resource"] == resource}
        return findings_of(check, earlier, tracking)

    def track(self, finding: Finding, state: str | None = None, note: str | None = None) -> None:
        """What is not given stays as the book has it, whichever window last set it."""
        if state not in (*STATES, None):
            raise ShadowbookError(f"A finding's state is one of: {', '.join(STATES)}.")
        documents = self._book.documents(f"findings {_month_of(finding)}")
        kept, today = documents.all(), date.today().isoformat()
        rows, entries = finding.rows, {}
        keys = line_keys(rows)
        for key, row, cents in zip(keys, kept_rows(rows), rows["difference"], strict=True):
            # The amount first disputed is kept, so that a later payment is measured from it.
            entry: dict[str, Any] = {
                "state": STATES[0],
                "note": "",
                "row": row,
                "difference": float(cents),
            }
            entry |= {"on": today, "history": [], "cause": finding.cause, "finding": keys[0]}
            entry |= kept.get(key, {})
            if state is not None:
                if state != entry["state"]:
                    entry |= {"on": today, "history": [*entry["history"], [today, state]]}
                entry |= {"state": state, "difference": float(cents)}
            entries[key] = entry if note is None else entry | {"note": note}
        documents.update(entries)

    def record_events(self, finding: Finding, *, reopen: bool = False) -> None:
        """Add the events that reproduce this finding's lines. It is an edit, and can be undone."""
        written = [
            {
                "event": event.event,
                "resource": event.resource,
                "start": iso(event.start, Grain.INTERVAL),
                "end": iso(event.end, Grain.INTERVAL),
                "mw": "" if event.mw is None else str(event.mw),
            }
            for event in finding.events
            if event.fits
        ]
        if not written:
            raise ShadowbookError("The statement does not show when it was. Enter it as an event.")
        self._desk(DataDesk).edit("events", written, reopen=reopen)

    def deny_events(self, finding: Finding, *, denied: bool = True) -> None:
        """Say that there was no event, so that its lines are differences; or take that back."""
        lines = finding.rows[["resource", "charge", "start", "end"]].itertuples(index=False)
        each = ([owner, charge, int(start), int(end)] for owner, charge, start, end in lines)
        self._denials(_month_of(finding)).update(
            {"|".join(map(str, line)): line if denied else None for line in each}
        )

    def month_state(self, month: Span) -> MonthState:
        saved = self._book.documents("months").get(str(month)) or {}
        return month_state(month, self._book.ledger.settings, saved)

    def set_month(self, month: Span, **values: date | bool | None) -> None:
        """Any of closed, invoiced_on, challenge_by and meter_by. None goes back to the default."""
        documents = self._book.documents("months")
        stated = {name: v.isoformat() if isinstance(v, date) else v for name, v in values.items()}
        documents.update({str(month): {**(documents.get(str(month)) or {}), **stated}})

    def version_changes(self, month: Span, first: float, second: float) -> pd.DataFrame:
        return version_changes(self._book.ledger, month, first, second)

    def import_effect(
        self, import_id: int, span: Span, progress: Progress = silent
    ) -> ImportEffect:
        record = next(record for record in self._book.imports() if record.id == import_id)
        before, after = (self._book.ledger_through(n) for n in (import_id - 1, import_id))
        return import_effect(record, before, after, span, self._book.file_names(), progress)

    def meter_anomalies(
        self, span: Span, names: Iterable[str], progress: Progress = silent
    ) -> list[Anomaly]:
        found: list[Anomaly] = []
        names = list(names)
        for n, name in enumerate(names):
            progress(n / len(names), f"Checking the meter of {name}")
            found += meter_anomalies(self._book.ledger.facts(name, span))
        return found

    def price_anomalies(self, span: Span) -> list[Anomaly]:
        ledger = self._book.ledger
        posted = price_anomalies(ledger.records, ledger.settings, span)
        return [*as_anomalies(price_notices(ledger, span)), *posted]

    def reserve_prices(self, span: Span) -> pd.DataFrame:
        """The nine reserve prices, wherever the book has their shadow prices."""
        rows = self._book.ledger.records.rows("shadow_prices", span)
        regions = {"west": "West", "east": "East", "island": "Long Island"}
        prices = {
            f"{regions[region]} {PRODUCTS[product]}": price
            for (region, product), price in worked_reserve_prices(rows).items()
        }
        return pd.DataFrame({"market": rows["market"], "time": rows.times, **prices})

    def revenue(self, months: list[Span], progress: Progress = silent) -> pd.DataFrame:
        """month, resource, charge, cents, and how many lines are missing from that sum."""
        parts = []
        for n, month in enumerate(months):
            lines = self._book.ledger.lines(
                month, portion(progress, n / len(months), (n + 1) / len(months))
            )
            groups = lines.assign(missing=lines["cents"].isna()).groupby(
                ["resource", "charge"], sort=False
            )
            parts.append(groups[["cents", "missing"]].sum().reset_index().assign(month=month.start))
        columns = ["resource", "charge", "cents", "missing", "month"]
        return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=columns)

    def coverage(self, month: Span, names: list[str]) -> dict[str, list[float]]:
        """For each kind of input, the share of each day that it covers across these resources."""
        ledger = self._book.ledger
        settled = [ledger.settled(month)[name] for name in names]
        physical = [s for s in settled if ledger.resources[s.resource].type in ALWAYS_REPORTING]
        coverage = {}
        for kind in settled[0].coverage if settled else ():
            shares = np.array([one.coverage[kind] for one in physical or settled])
            if kind in ("telemetry", "bids"):  # not every resource has them
                shares = shares[shares.any(axis=1)] if shares.any() else shares
            # An hour with no schedule row is an hour with no award, not a gap.
            daily = shares.max(axis=0) > 0 if kind == "schedules" else shares.mean(axis=0)
            coverage[kind] = daily.astype(float).tolist()
        return coverage
