"""Two versions of a statement side by side, and its totals against its own detail."""

import pandas as pd

from shadowbook.book.book import Book
from shadowbook.book.desks.invoice_desk import InvoiceDesk
from shadowbook.model.money import money
from shadowbook.model.running.progress import Progress
from shadowbook.model.words import count
from shadowbook.reconcile.check import Check
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Choice, Label, column, holding, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.table import Table

_LINE = (
    Field("Resource", "resource", lambda name: name or "All resources"),
    Field("Charge", "title"),
    Field("Period", "period", sort_key="start"),
)
CHANGES = (
    *_LINE,
    fields.money("Before", "before"),
    fields.money("After", "after"),
    fields.money("Change", "change"),
)
_TIES = (
    *_LINE,
    fields.money("Total", "billed"),
    fields.money("Its detail", "detail"),
    fields.tally("Lines", "lines"),
    fields.money("Left over", "gap", alarming=True),
)
_ONE_VERSION = "It takes two versions to compare. Import a later one when NYISO issues it."
_UNCHANGED = "No line changed between these versions."


def with_periods(lines: pd.DataFrame, resource: str | None) -> pd.DataFrame:
    lines = lines[lines["resource"] == resource] if resource else lines
    return InvoiceDesk.described(lines)


class VersionsTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.first, self.second = (
            Choice("From version", self._compare),
            Choice("To version", self._compare),
        )
        self.summary = Label("", "heading")
        self.changes = Table("Changes")
        self.ties = Table("Tie-outs", "The statement has no total that also covers detailed lines.")
        controls = row(
            "From",
            self.first,
            "to",
            self.second,
            self.summary,
            self.changes.filter_box(),
            grow=self.summary,
        )
        ties = column(
            Label("The latest version's totals, tied to its own detailed lines", "heading"),
            self.ties,
        )
        self.set_body(
            split(
                "versions",
                {holding(column(controls, self.changes)): 380, holding(ties): 180},
                stacked=True,
            )
        )

    def refresh(self) -> None:
        if month := self.session.month:
            self.load(lambda book, progress: book.check(month, progress=progress), self._offer)

    def _offer(self, check: Check) -> None:
        if not check.versions:
            self.show_empty(
                "Import a statement for this month. A later version of it can then be compared "
                "here."
            )
            return
        options = [(f"Version {version:.1f}", version) for version in check.versions]
        self.first.offer(options, check.versions[-2:][0])
        self.second.offer(options, check.versions[-1])
        ties = check.tie_outs.assign(gap=check.tie_outs["billed"] - check.tie_outs["detail"])
        self.ties.show_rows(with_periods(ties, self.session.resource), _TIES)
        self._compare()

    def _compare(self) -> None:
        month, resource, first, second = (
            self.session.month,
            self.session.resource,
            self.first.value,
            self.second.value,
        )

        def work(book: Book, progress: Progress) -> pd.DataFrame:
            assert month
            return with_periods(book.review.version_changes(month, first, second), resource)

        def show(changes: pd.DataFrame) -> None:
            changed = f"{count(len(changes), 'line')} changed, by {money(changes['change'].sum())}."
            self.summary.setText("" if first == second else changed)
            self.changes.empty = _ONE_VERSION if first == second else _UNCHANGED
            self.changes.show_rows(changes, CHANGES)

        self.load(work, show)
