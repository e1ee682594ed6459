"""The Bids page: write tomorrow's bid, check it, improve it, and try it on past days."""

from functools import cached_property
from typing import Any

from PySide6.QtWidgets import QWidget

from shadowbook.commitment.hourly import day_title
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.pages.bids.backtest_tab import BacktestTab
from shadowbook_desktop.pages.bids.draft_forms import NamingForm, NewDraftForm
from shadowbook_desktop.pages.bids.editor_tab import EditorTab
from shadowbook_desktop.pages.bids.file_tab import FileTab, rules_table
from shadowbook_desktop.pages.bids.market_tab import MarketTab
from shadowbook_desktop.pages.bids.plan_tab import PlanTab
from shadowbook_desktop.pages.bids.workspace import Contents, Workspace, contents_of, identity
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import (
    STRETCH,
    Choice,
    Label,
    LazyTabs,
    button,
    column,
    row,
)
from shadowbook_desktop.widgets.page import Page


class BidsPage(Page):
    manual = "planning"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.workspace = Workspace(session, self)
        self.workspace.changed.connect(self._list_drafts)
        self.drafts, self.about = Choice("Draft", self._open_chosen), Label("", "muted")
        self.drafts.setMaximumWidth(380)
        self._with_a_draft = (
            button("Duplicate…", lambda: self.rename(duplicate=True)),
            button("Rename or move…", self.rename),
            button("Delete", self.delete),
            button("Export…", self.export, "As Excel or CSV, in the layout of a bids file"),
        )
        self.editor = EditorTab(self.workspace, self.new_draft)
        self.tabs = LazyTabs(
            {
                "Draft": lambda: self.editor,
                "Plan": lambda: self.plan,
                "Back-test": lambda: self.backtest,
                "Market": lambda: self.market,
                "Validate a file": lambda: self.files,
                "Bid rules": lambda: self.rules,
            }
        )
        self._new = button("New draft…", self.new_draft)
        top = row(self.drafts, self.about, STRETCH, self._new, *self._with_a_draft)
        self.set_body(column(top, self.tabs, grow=self.tabs))

    @cached_property
    def plan(self) -> PlanTab:
        return PlanTab(self.workspace, lambda: self.tabs.setCurrentWidget(self.editor))

    @cached_property
    def backtest(self) -> BacktestTab:
        return BacktestTab(self.workspace)

    @cached_property
    def market(self) -> MarketTab:
        return MarketTab(self.workspace)

    @cached_property
    def files(self) -> FileTab:
        return FileTab(self.workspace)

    @cached_property
    def rules(self) -> QWidget:
        return rules_table()

    def refresh(self) -> None:
        self._new.setEnabled(bool(self.session.resources))
        resource, edits = self.session.resource, self.workspace.edits

        def adopt(contents: Contents) -> None:
            if edits == self.workspace.edits:
                self.workspace.adopt(contents)
            else:
                self.refresh()

        self.load(lambda book, _: contents_of(book, resource), adopt)

    def reveal(self, **what: Any) -> None:
        """`tab` is the title of a tab."""
        for n in range(self.tabs.count()):
            if self.tabs.tabText(n) == what.get("tab"):
                self.tabs.setCurrentIndex(n)

    def _list_drafts(self) -> None:
        draft, everyone = self.workspace.draft, self.session.resource is None
        options = [
            (f"{d.resource}: {d.name}" if everyone else d.name, identity(d))
            for d in self.workspace.drafts
        ]
        self.drafts.offer([*options] or [("No drafts", ("", ""))], draft and identity(draft))
        market = "Day-Ahead" if draft and draft.market == "DA" else "Real-time"
        self.about.setText(f"{market}, {day_title(draft.day)}" if draft else "")
        for part in (self.drafts, *self._with_a_draft):
            part.setEnabled(draft is not None)

    def _open_chosen(self) -> None:
        self.workspace.open(self.workspace.drafts[self.drafts.currentIndex()])

    def new_draft(self) -> NewDraftForm:
        dialog = NewDraftForm(self.workspace)
        dialog.accepted.connect(lambda: self.tabs.setCurrentWidget(self.editor))
        dialog.open()
        return dialog

    def rename(self, *, duplicate: bool = False) -> NamingForm:
        assert self.workspace.draft is not None
        dialog = NamingForm(self.workspace, self.workspace.draft, duplicate=duplicate)
        dialog.open()
        return dialog

    def delete(self) -> None:
        draft = self.workspace.draft
        if draft and prompts.choose(self, f"Delete the draft '{draft.name}'?", "Delete it"):
            self.workspace.alter(lambda desk: desk.delete(draft))

    def export(self) -> None:
        draft = self.workspace.draft
        if draft is None:
            return

        def save(errors: int) -> None:
            from shadowbook.reports.bid_files import save_draft

            question = "NYISO would reject this bid as it stands."
            if errors and not prompts.choose(self, question, "Export it anyway"):
                return
            name, kinds = f"{draft.resource} {draft.name}", (prompts.CSV, prompts.WORKBOOK)
            if path := prompts.save_path(self, "Export the draft", name, *kinds):
                self.session.save(path, lambda book, _: save_draft(path, draft))

        self.workspace.run(lambda desk, _: len(desk.review(draft).validation.errors), save)
