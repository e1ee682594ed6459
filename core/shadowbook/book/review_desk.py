"""From a difference to a dispute: findings, deadlines, versions and the checks of the data."""

from collections.abc import Iterable
from datetime import date

import numpy as np
import pandas as pd

from shadowbook.book.bookfile import BookFile
from shadowbook.book.desk import Desk
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.progress import Progress, portion, silent
from shadowbook.model.tables.resources import ALWAYS_REPORTING
from shadowbook.reconcile.changes import ImportEffect, import_effect, version_changes
from shadowbook.reconcile.check import Check, check_invoice, compare
from shadowbook.reconcile.data_check import Anomaly
from shadowbook.reconcile.data_check.meter import meter_anomalies
from shadowbook.reconcile.data_check.prices import price_anomalies, worked_reserve_prices
from shadowbook.reconcile.deadlines import MonthState, month_state
from shadowbook.reconcile.findings import STATES, Finding, findings_of
from shadowbook.reconcile.recovery import kept_rows, line_keys
from shadowbook.reconcile.statement import versions_in
from shadowbook.reports.lines import decimal_amounts
from shadowbook.reports.tables import check_table
from shadowbook.rules.inputs.prices import PRODUCTS


class ReviewDesk(Desk):
    def __init__(self, book: BookFile) -> None:
        super().__init__(book)
        self._last: tuple[object, tuple[Span, float | None], Check] | None = None

    def check(self, span: Span, version: float | None, progress: Progress = silent) -> Check:
        """The last one is kept, since several pages ask for it."""
        ledger = self._book.ledger
        if self._last is None or self._last[0] is not ledger or self._last[1] != (span, version):
            self._last = (ledger, (span, version), check_invoice(ledger, span, version, progress))
        return self._last[2]

    def differences(self, span: Span, version: float | None) -> pd.DataFrame:
        return check_table(self.check(span, version), decimal_amounts)

    def versions(self, span: Span) -> list[float]:
        return versions_in(self._book.ledger.records, span)

    def findings(self, check: Check, resource: str | None = None) -> list[Finding]:
        older = [version for version in check.versions if version < (check.version or 0)]
        earlier = [compare(self._book.ledger, check.span, version) for version in older]
        month = check.span.months()[0]
        tracking = self._book.documents(f"findings {month}").all()
        if resource:
            check, *earlier = (each.of_resource(resource) for each in (check, *earlier))
            tracking = {key: t for key, t in tracking.items() if t["row"]["resource"] == resource}
        return findings_of(check, earlier, tracking)

    def track(self, finding: Finding, state: str, note: str) -> None:
        if state not in STATES:
            raise ShadowbookError(f"A finding's state is one of: {', '.join(STATES)}.")
        start = int(finding.rows["start"].iloc[0])
        documents = self._book.documents(f"findings {Span.around(start, Grain.MONTH)}")
        kept = documents.all()
        rows, entries = finding.rows, {}
        for key, row, cents in zip(
            line_keys(rows), kept_rows(rows), rows["difference"], strict=True
        ):
            # The amount first disputed is kept, so that a later payment is measured from it.
            first = kept.get(key, {}).get("row", row)
            entries[key] = {"state": state, "note": note, "row": first, "difference": float(cents)}
        documents.update(entries)

    def month_state(self, month: Span) -> MonthState:
        saved = self._book.documents("months").get(str(month)) or {}
        return month_state(month, self._book.ledger.settings, saved)

    def set_month(self, month: Span, **values: date | bool | None) -> None:
        """Any of closed, invoiced_on, challenge_by and meter_by. None goes back to the default."""
        documents = self._book.documents("months")
        stated = {name: v.isoformat() if isinstance(v, date) else v for name, v in values.items()}
        documents.update({str(month): {**(documents.get(str(month)) or {}), **stated}})

    def version_changes(self, month: Span, first: float, second: float) -> pd.DataFrame:
        return version_changes(self._book.ledger.records, month, first, second)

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
        return list(price_anomalies(ledger.records, ledger.settings, span))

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
