"""The one class that scripts use. The manual's page on the Python API is its promise."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Literal, Self

import pandas as pd

from shadowbook.book.bookfile import BookFile, Period
from shadowbook.book.data_desk import DataDesk
from shadowbook.book.importing import CHARGES, ImportReport, import_paths
from shadowbook.book.review_desk import ReviewDesk
from shadowbook.book.trace_desk import TraceDesk
from shadowbook.files.mappings.mapping import Answers
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.money import to_decimal
from shadowbook.model.progress import Progress, silent
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.findings import Finding
from shadowbook.reports.lines import line_table
from shadowbook.reports.tables import check_table, price_table
from shadowbook.rules.catalogue import charge_named
from shadowbook.settlement.explanation import Explanation, explain, summarise
from shadowbook.settlement.hourly_prices import hourly_prices


def _decimals(cents: "pd.Series[float]") -> list[Decimal | None]:
    return [None if value != value else to_decimal(int(value)) for value in cents.tolist()]


class Book:
    """A Supplier's book: one SQLite file. Use it from one thread at a time."""

    def __init__(self, file: BookFile) -> None:
        self.file = file
        self.data, self.review, self.charts = DataDesk(file), ReviewDesk(file), TraceDesk(file)

    @classmethod
    def open(cls, path: str | Path, *, create: bool = False) -> Self:
        return cls(BookFile(Path(path), create=create))

    def close(self) -> None:
        self.file.connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def import_files(
        self,
        paths: str | Path | Iterable[str | Path],
        *,
        market: Literal["da", "rt"] | None = None,
        day_first: bool | None = None,
        decimal_comma: bool | None = None,
        reopen: bool = False,
        progress: Progress = silent,
    ) -> ImportReport:
        """Import files, folders and zips: all of them or, raising Refused, none."""
        answers = Answers(market, day_first, decimal_comma, self.data.mappings(), charges=CHARGES)
        paths = [paths] if isinstance(paths, str | Path) else paths
        return import_paths(self.file, paths, answers, reopen, progress)

    def prices(self, period: Period, market: Literal["da", "rt"]) -> pd.DataFrame:
        """ptid, hour_beginning and lbmp. An hour that lacks any of its prices is left out."""
        if market not in ("da", "rt"):
            raise ShadowbookError(f"The market is da or rt, not '{market}'.")
        return price_table(
            hourly_prices(self.file.ledger.records, Span.parse(period), market).table
        )

    def settle(self, period: Period, *, progress: Progress = silent) -> pd.DataFrame:
        """resource, charge, period, amount and note, for each line that is not zero."""
        return pd.DataFrame(
            line_table(self.file.ledger.lines(Span.parse(period), progress), _decimals)
        )

    def check(
        self, period: Period, version: float | None = None, *, progress: Progress = silent
    ) -> Check:
        """Compare with a version of the statement; by default, the latest."""
        return self.review.check(Span.parse(period), version, progress)

    def differences(self, period: Period, version: float | None = None) -> pd.DataFrame:
        """The lines that do not match, with the columns of `shadowbook check --csv`."""
        return check_table(self.check(period, version), _decimals)

    def explain(
        self, resource: str, charge: str, period: Period, *, interval: bool = False
    ) -> Explanation:
        """The working of a line, of a part of it, or of the lines in a longer period."""
        span, declared = Span.parse(period), charge_named(charge)
        if span.grain == Grain.MONTH > declared.grain:
            name, lines = self.file.ledger.resource(resource).name, self.file.ledger.lines(span)
            if len(own := lines[(lines["resource"] == name) & (lines["charge"] == declared.name)]):
                return summarise(name, declared, span, own)
        days = span.months()[0] if declared.grain == Grain.MONTH else span.padded(0, 0)
        facts = self.file.ledger.facts(resource, days)
        grain = Grain.INTERVAL if interval else span.grain
        return explain(facts, declared, span, grain, self.file.file_names())

    def capacity(self, period: Period) -> pd.DataFrame:
        """The days on which capacity sold was not offered, with the most that each may cost."""
        from shadowbook.book.capacity_desk import CapacityDesk

        return CapacityDesk(self.file).sanctions(period)

    def plan(self, resource: str, day: str | date, like: Iterable[str | date] = ()) -> pd.DataFrame:
        """A day's most profitable schedule, with what it assumes in `attrs["notes"]`."""
        from shadowbook.book.bid_desk import BidDesk
        from shadowbook.planning.plan import PlanRequest
        from shadowbook.reports.bid_tables import plan_table

        first, *others = (Span.parse(each).first_day for each in (day, *like))
        plan = BidDesk(self.file).plan(resource, first, PlanRequest(like=tuple(others)))
        table = plan_table(plan)
        table.attrs["notes"] = list(plan.notes)
        return table

    def export(
        self,
        period: Period,
        path: str | Path,
        version: float | None = None,
        *,
        live: bool = False,
        progress: Progress = silent,
    ) -> Check:
        """Write the period's workbook. With `live`, its calculations are Excel formulas."""
        from shadowbook.book.capacity_desk import CapacityDesk
        from shadowbook.reports.month_workbook import write_month_workbook

        check = self.check(period, version, progress=progress)
        findings = self.review.findings(check)
        write_month_workbook(
            Path(path),
            check,
            findings,
            self.file.ledger,
            self.title,
            CapacityDesk(self.file).today,
            live,
            progress,
        )
        return check

    def write_dispute_pack(
        self, path: Path, check: Check, findings: list[Finding], progress: Progress = silent
    ) -> None:
        from shadowbook.reports.dispute_pack import write_dispute_pack

        if not findings:
            raise ShadowbookError("There is no finding to dispute.")
        ledger, files = self.file.ledger, self.file.file_names()
        write_dispute_pack(path, check, findings, ledger, self.title, files, progress)

    @property
    def is_sample(self) -> bool:
        return bool(self.file.documents("book").get("sample"))

    @property
    def title(self) -> str:
        made_up = " (made-up data, not NYISO's)" if self.is_sample else ""
        return self.file.path.stem + made_up
