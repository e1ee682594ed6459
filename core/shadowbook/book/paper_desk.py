"""Workbooks and dispute papers."""

from pathlib import Path

from shadowbook.book.bookfile import Period
from shadowbook.book.capacity_desk import CapacityDesk
from shadowbook.book.desk import Desk
from shadowbook.book.review_desk import ReviewDesk
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.progress import Progress, silent
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.findings import Finding
from shadowbook.reports.disputes.pack import write_dispute_pack
from shadowbook.reports.workbooks.period import write_month_workbook


class PaperDesk(Desk):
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

        check = self._desk(ReviewDesk).check(Span.parse(period), version, progress)
        findings = self._desk(ReviewDesk).findings(check)
        write_month_workbook(
            Path(path),
            check,
            findings,
            self._book.ledger,
            self._book.title,
            self._desk(CapacityDesk).today,
            live,
            progress,
        )
        return check

    def write_dispute_pack(
        self, path: Path, check: Check, findings: list[Finding], progress: Progress = silent
    ) -> None:

        if not findings:
            raise ShadowbookError("There is no finding to dispute.")
        ledger, files = self._book.ledger, self._book.file_names()
        write_dispute_pack(path, check, findings, ledger, self._book.title, files, progress)
