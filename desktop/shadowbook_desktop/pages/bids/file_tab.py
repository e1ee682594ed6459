"""Validating bid files without importing them, and the list of the rules."""

import time

import pandas as pd
from PySide6.QtWidgets import QCheckBox

from shadowbook.book.desks.bid_desk import BidDesk
from shadowbook.book.desks.draft_desk import bid_rules
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain
from shadowbook.model.running.progress import Progress
from shadowbook.planning.draft_review import NOT_CHECKED
from shadowbook.planning.validation.report import Message, Validation
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.pages.bids.inputs import RULE, SEVERITY, tone_of
from shadowbook_desktop.pages.bids.workspace import BenchTab, Workspace
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import STRETCH, Label, button, column, row
from shadowbook_desktop.widgets.fields import STANDING, Field
from shadowbook_desktop.widgets.table import Table

_FIELDS = (
    SEVERITY,
    Field("Resource", "resource"),
    Field("Market", "market"),
    fields.time("Hour", "hour", Grain.HOUR),
    fields.tally("Row", "row"),
    RULE,
    Field("What is wrong, and the fix", "text"),
)
_KINDS = "Bid files (*.csv *.txt *.xlsx *.xls *.zip)"
_LONGEST_REFUSAL = 600


class FileTab(BenchTab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.verdict, self.detail = Label(wrap=True), Label("", "muted", wrap=True)
        self.messages = Table("What the rules say", "Choose a file of bids. Nothing is imported.")
        self.messages.picked.connect(
            lambda m: self.detail.setText(f"{m['file']} {m['text']}".strip())
        )
        self.deadlines = QCheckBox("Check deadlines as if sent now")
        tools = row(
            button("Choose files…", self.browse),
            self.deadlines,
            STRETCH,
            self.messages.filter_box(),
        )
        self.verdict.hide()
        self.set_body(column(tools, self.verdict, self.messages, self.detail, grow=self.messages))

    def browse(self) -> None:
        paths = prompts.open_paths(self, "Validate bid files", _KINDS)
        sent_at = int(time.time()) if self.deadlines.isChecked() else None

        def check(desk: BidDesk, progress: Progress) -> tuple[Validation, pd.DataFrame]:
            found, _ = desk.validate_files(paths, sent_at, progress)
            unchecked = [message._replace(severity=NOT_CHECKED) for message in found.unchecked]
            return found, pd.DataFrame([*found.messages, *unchecked], columns=list(Message._fields))

        if paths:
            self.workspace.run(
                check, lambda found: self._draw(*found), key=self, failed=self._refused
            )

    def _draw(self, found: Validation, messages: pd.DataFrame) -> None:
        self.verdict.announce(found.summary, tone_of(found))
        self.messages.show_rows(messages, _FIELDS)
        self.detail.clear()

    def _refused(self, error: ShadowbookError) -> None:
        self.verdict.announce(str(error)[:_LONGEST_REFUSAL], "bad")
        self.messages.show_rows(pd.DataFrame(), ())
        self.detail.clear()


def rules_table() -> Table:
    rules = ((r.title, r.section, str(r.standing), r.about) for r in bid_rules().values())
    table = Table("The rules for bids")
    shown = (
        Field("Rule", "rule"),
        Field("Section", "section"),
        STANDING,
        Field("What it asks", "about"),
    )
    table.show_rows(pd.DataFrame(rules, columns=[field.key for field in shown]), shown)
    return table
