"""Workbooks and dispute papers."""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path

import pandas as pd

from shadowbook.book.bookfile import Period
from shadowbook.book.desks.capacity_desk import CapacityDesk
from shadowbook.book.desks.desk import Desk
from shadowbook.book.desks.invoice_desk import InvoiceDesk
from shadowbook.book.desks.review_desk import ReviewDesk
from shadowbook.book.desks.setup_desk import SetupDesk
from shadowbook.book.desks.summary_desk import SummaryDesk
from shadowbook.model.clock_hours import day_title
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.running.progress import Progress, portion, silent
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.findings import Finding
from shadowbook.reports.capacity_sheets import add_capacity_sheets
from shadowbook.reports.disputes.claims import Claim
from shadowbook.reports.disputes.evidence import warnings_of
from shadowbook.reports.disputes.letter import Letter
from shadowbook.reports.disputes.letter_pdf import write_letter_pdf
from shadowbook.reports.disputes.pack import write_dispute_pack
from shadowbook.reports.excel import workbook
from shadowbook.reports.frames import save_frames
from shadowbook.reports.saving import replacing
from shadowbook.reports.workbooks.calculation import Ledgers, add_calculation
from shadowbook.reports.workbooks.check_sheets import add_check_sheets
from shadowbook.reports.workbooks.front_sheet import add_front_sheet, title_of_check
from shadowbook.reports.workbooks.line_sheets import add_line_sheets
from shadowbook.reports.year.sheets import add_forgone, add_months, add_revenue
from shadowbook.reports.year.summary import Summary


class PaperDesk(Desk):
    def _ledgers(self) -> Ledgers:
        ledger, review = self._book.ledger, self._desk(ReviewDesk)
        return cache(lambda month: ledger.knowing(review.evidence(month)))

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
        review, book, span = self._desk(ReviewDesk), self._book, Span.parse(period)
        check = review.check(span, version, portion(progress, 0, 0.2))
        findings = review.findings(check)
        with workbook(Path(path), title_of_check(check), book.title) as excel:
            add_front_sheet(excel, check, findings, book.title, live=live)
            if len(span.months()) > 1 and version is None:
                add_months(excel, self._desk(SummaryDesk).of(span), book.title)
            add_check_sheets(excel, check, findings)
            add_line_sheets(excel, check.lines, portion(progress, 0.2, 0.3 if live else 1))
            add_capacity_sheets(excel, book.ledger, span, self._desk(CapacityDesk).today)
            if live:
                add_calculation(excel, check.lines, self._ledgers(), portion(progress, 0.3, 1))
        return check

    def export_summary(
        self,
        period: Period,
        path: str | Path,
        resource: str | None = None,
        *,
        progress: Progress = silent,
    ) -> None:
        """Write the home page as a workbook: the months, the revenue and the money left."""
        desk, title = self._desk(SummaryDesk), self._book.title
        summary = desk.of(period, resource, progress=portion(progress, 0, 0.5))
        left = desk.left_on_table(period, resource, progress=portion(progress, 0.5, 1))
        with workbook(Path(path), summary.title, title) as excel:
            add_months(excel, summary, title)
            add_revenue(excel, summary)
            add_forgone(excel, left)

    def write_revenue(self, path: Path, summary: Summary) -> None:
        """A row for each month, resource and charge, as CSV or Excel."""
        self.write_frames(path, {"Revenue": summary.listing()})

    def write_frames(
        self, path: Path, frames: Mapping[str, pd.DataFrame], times: tuple[str, ...] = ()
    ) -> None:
        """A sheet for each frame; a CSV file takes the first. `times` are columns of seconds."""
        save_frames(path, frames, times, self._book.title)

    def _too_late(self, findings: list[Finding]) -> Iterator[str]:
        starts = {int(start) for finding in findings for start in finding.rows["start"].unique()}
        for month in sorted({Span.around(start, Grain.MONTH) for start in starts}):
            state = self._desk(ReviewDesk).month_state(month)
            if state.challenge_by < self._desk(CapacityDesk).today:
                unsure = " That date is reconstructed: check it against the tariff."
                yield (
                    f"The window to challenge {month.title} closed on "
                    f"{day_title(state.challenge_by)}, so NYISO may refuse this."
                    + unsure
                    * (not state.is_stated)
                )

    def letter(self, check: Check, findings: list[Finding]) -> Letter:
        """A draft, in the words that were last used for the same findings."""
        if not (findings := [finding for finding in findings if finding.is_claim]):
            raise ShadowbookError(
                "There is no finding to dispute. One that has been recovered, or that waits on "
                "an event, cannot be."
            )
        claims = [Claim(finding, self._book.ledger.resources) for finding in findings]
        tickets = dict.fromkeys(filter(None, map(self._desk(InvoiceDesk).ticket, findings)))
        letter = Letter(
            check,
            claims,
            self._desk(SetupDesk).company,
            self._desk(CapacityDesk).today,
            [*tickets],
            [*self._too_late(findings), *warnings_of(claims, check.lines, self._ledgers())],
            self._book.is_sample,
        )
        letter.reword(self._book.documents("letter").all())
        return letter

    def keep_words(self, letter: Letter) -> None:
        """Its rewordings, for the next letter about the same things."""
        texts = {p.key: None if p.text == p.usual else p.text for p in letter.passages}
        self._book.documents("letter").update(texts)

    @staticmethod
    def attachment_of(path: Path) -> Path | None:
        """Where the workbook of a PDF letter goes. It never takes the name of an export."""
        is_pdf = path.suffix.lower() == ".pdf"
        return path.with_name(f"{path.stem} attachment.xlsx") if is_pdf else None

    def write_letter(self, path: Path, letter: Letter, progress: Progress = silent) -> list[Path]:
        """A PDF with its workbook beside it; or, to any other name, a workbook that holds both."""
        pack = (letter, self._ledgers(), self._book.file_names(), progress)
        if (attachment := self.attachment_of(path)) is None:
            write_dispute_pack(path, *pack, is_attachment=False)
            return [path]
        with replacing(path) as draft:
            write_letter_pdf(draft, letter, attachment.name)
            write_dispute_pack(attachment, *pack, is_attachment=True)
        return [path, attachment]

    def write_dispute_pack(
        self, path: Path, check: Check, findings: list[Finding], progress: Progress = silent
    ) -> None:
        self.write_letter(Path(path), self.letter(check, findings), progress)
