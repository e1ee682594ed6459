"""An invoice's totals, typed or pasted."""

from PySide6.QtWidgets import QLineEdit
from shiboken6 import isValid

from shadowbook.model.market_time import Span
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.dialogs.intake.typed_rows import TypingForm
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import STRETCH, Label, column, named, row

_USUAL = (
    "DAM Energy",
    "Balancing Energy",
    "Ancillary Services",
    "Bid Production Cost Guarantee",
    "Installed Capacity",
)
_ABOUT = (
    "Type each amount, positive when it is paid to you, or paste labels and amounts from Excel. "
    "A line with no amount is left out."
)


class TotalsDialog(TypingForm):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Type an invoice's totals", 560, 480, ["charge", "amount"])
        self.month = named(QLineEdit(str(session.month or ""), placeholderText="2025-05"), "Month")
        self.version = named(QLineEdit("1"), "Version")
        self.load(["Label on the invoice", "Amount ($)"], [[label, ""] for label in _USUAL])
        self.grid.setColumnWidth(0, 320)
        self.grid.horizontalHeader().setStretchLastSection(True)
        self.grid.setCurrentIndex(self.grid.sheet.index(0, 1))
        top = row("Month of service", self.month, "Version", self.version, STRETCH)
        about = Label(_ABOUT, "muted", wrap=True)
        self.set_body(column(self.banner, top, self.grid, about, grow=self.grid))

    def save(self) -> None:
        month, version, lines = self.month.text(), self.version.text().strip(), self.cells()
        if not any(amount for _, amount in lines):
            self.banner.announce("Type an amount first.", "warn")
            return

        def enter(held: list[float]) -> None:
            question = (
                f"The book has version {version or 1} of this month's statement. What you typed "
                "replaces its totals of the same labels. For a later invoice, give a later version."
            )
            is_held = any(f"{v:g}" == (version.removesuffix(".0") or "1") for v in held)
            if isValid(self) and (not is_held or prompts.choose(self, question, "Save it anyway")):
                self.submit(
                    lambda book, _, reopen: book.data.enter_totals(
                        month, version, lines, reopen=reopen
                    )
                )

        self.session.run(
            lambda book, _: book.review.versions(Span.parse(month)), enter, failed=self._refused
        )
