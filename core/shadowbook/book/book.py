"""The one door to a book. The manual's page on the Python API is its promise."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self

from shadowbook.book import backups
from shadowbook.book.bookfile import BookFile, Period
from shadowbook.book.desks.desk import Lazy
from shadowbook.model.market_time import Span
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.running.progress import Progress, silent
from shadowbook.store.history import ImportRecord

if TYPE_CHECKING:
    import pandas as pd

    from shadowbook.book.desks.bid_desk import BidDesk
    from shadowbook.book.desks.capacity_desk import CapacityDesk
    from shadowbook.book.desks.data_desk import DataDesk
    from shadowbook.book.desks.import_desk import ImportDesk
    from shadowbook.book.desks.invoice_desk import InvoiceDesk
    from shadowbook.book.desks.line_desk import LineDesk
    from shadowbook.book.desks.market_desk import MarketDesk
    from shadowbook.book.desks.paper_desk import PaperDesk
    from shadowbook.book.desks.review_desk import ReviewDesk
    from shadowbook.book.desks.setup_desk import SetupDesk
    from shadowbook.book.desks.summary_desk import SummaryDesk
    from shadowbook.book.desks.trace_desk import TraceDesk
    from shadowbook.book.desks.working_desk import WorkingDesk
    from shadowbook.book.importing import ImportReport
    from shadowbook.reconcile.check import Check
    from shadowbook.reconcile.findings import Finding
    from shadowbook.settlement.explanation import Explanation


class Book:
    """A Supplier's book: one SQLite file. Use it from one thread at a time."""

    data: Lazy[DataDesk] = Lazy("DataDesk")
    imports: Lazy[ImportDesk] = Lazy("ImportDesk")
    setup: Lazy[SetupDesk] = Lazy("SetupDesk")
    lines: Lazy[LineDesk] = Lazy("LineDesk")
    working: Lazy[WorkingDesk] = Lazy("WorkingDesk")
    review: Lazy[ReviewDesk] = Lazy("ReviewDesk")
    invoices: Lazy[InvoiceDesk] = Lazy("InvoiceDesk")
    summary: Lazy[SummaryDesk] = Lazy("SummaryDesk")
    papers: Lazy[PaperDesk] = Lazy("PaperDesk")
    charts: Lazy[TraceDesk] = Lazy("TraceDesk")
    icap: Lazy[CapacityDesk] = Lazy("CapacityDesk")
    bids: Lazy[BidDesk] = Lazy("BidDesk")
    market: Lazy[MarketDesk] = Lazy("MarketDesk")

    def __init__(self, file: BookFile) -> None:
        self.file = file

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
        **choices: Any,
    ) -> ImportReport:
        """Import files, folders and zips: all of them or, raising Refused, none."""
        return self.imports.files(
            paths,
            market=market,
            day_first=day_first,
            decimal_comma=decimal_comma,
            reopen=reopen,
            progress=progress,
            **choices,
        )

    def prices(self, period: Period, market: Literal["da", "rt"]) -> pd.DataFrame:
        """ptid, hour_beginning and lbmp. An hour that lacks any of its prices is left out."""
        return self.working.price_table(period, market)[0]

    def settle(self, period: Period, *, progress: Progress = silent) -> pd.DataFrame:
        """resource, charge, period, amount and note, for each line that is not zero."""
        return self.working.table(period, progress=progress)

    def check(
        self, period: Period, version: float | None = None, *, progress: Progress = silent
    ) -> Check:
        """Compare with a version of the statement; by default, the latest."""
        return self.review.check(Span.parse(period), version, progress)

    def differences(self, period: Period, version: float | None = None) -> pd.DataFrame:
        """The lines that do not match, with the columns of `shadowbook check --csv`."""
        return self.review.differences(Span.parse(period), version)

    def explain(
        self, resource: str, charge: str, period: Period, *, interval: bool = False
    ) -> Explanation:
        """The working of a line, of a part of it, or of the lines in a longer period."""
        return self.working.explain(resource, charge, period, interval=interval)

    def capacity(self, period: Period) -> pd.DataFrame:
        """The days on which capacity sold was not offered, with the most that each may cost."""
        return self.icap.sanctions(period)

    def plan(self, resource: str, day: str | date, like: Iterable[str | date] = ()) -> pd.DataFrame:
        """A day's most profitable schedule, with what it assumes in `attrs["notes"]`."""
        return self.bids.plan_table(resource, day, like)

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
        return self.papers.export(period, path, version, live=live, progress=progress)

    def write_dispute_pack(
        self, path: Path, check: Check, findings: list[Finding], progress: Progress = silent
    ) -> None:
        self.papers.write_dispute_pack(path, check, findings, progress)

    def history(self) -> list[ImportRecord]:
        return self.file.imports()

    def set_undone(self, number: int, undone: bool, *, reopen: bool = False) -> None:
        """Undo an import, or bring it back."""
        self.file.set_undone(number, undone, reopen=reopen)

    def back_up(self, target: str | Path) -> None:
        self.file.back_up(Path(target))

    def restore(self, backup: str | Path) -> Path:
        """Replace the book by a backup. Returns where the replaced book was put aside."""
        return self.file.restore(Path(backup))

    @staticmethod
    def restore_file(path: str | Path, backup: str | Path) -> Path | None:
        """The same for a book that is not open, however damaged."""
        return backups.restore(Path(path), Path(backup))

    def keep_dated_backup(self) -> None:
        """Unless there is one of today. The last few are kept in a folder beside the book."""
        self.file.keep_dated_backup()

    def resource(self, spelling: str) -> Resource:
        return self.file.ledger.resource(spelling)

    @property
    def resources(self) -> dict[str, Resource]:
        return self.file.ledger.resources

    @property
    def settings(self) -> Settings:
        return self.file.ledger.settings

    @property
    def path(self) -> Path:
        return self.file.path

    @property
    def is_read_only(self) -> bool:
        return self.file.connection.read_only

    @property
    def is_sample(self) -> bool:
        return self.file.is_sample

    @property
    def title(self) -> str:
        return self.file.title
