"""The Bids page: write tomorrow's bid, check it, improve it, and try it on past days."""

from datetime import date
from functools import cached_property
from typing import Any

from PySide6.QtWidgets import QWidget

from shadowbook.model.clock_hours import day_title
from shadowbook.planning.drafts import Draft
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.pages.bids.backtest_tab import BacktestTab
from shadowbook_desktop.pages.bids.draft_forms import NamingForm, NewDraftForm
from shadowbook_desktop.pages.bids.editor_tab import EditorTab
from shadowbook_desktop.pages.bids.exporting import UPLOAD, export_drafts
from shadowbook_desktop.pages.bids.file_tab import FileTab, rules_table
from shadowbook_desktop.pages.bids.fleet_tab import FleetTab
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
    holding,
    row,
)
from shadowbook_desktop.widgets.page import Page

_OF_A_DRAFT = ("Draft", "Plan", "Back-test", "The market's bids")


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
            button("Export…", self.export, "As CSV, Excel or NYISO's GEN_BID upload"),
        )
        self.editor = EditorTab(self.workspace, self.new_draft)
        self.tabs = LazyTabs(
            {
                "Draft": lambda: self.editor,
                "Plan": lambda: self.plan,
                "Back-test": lambda: self.backtest,
                "Fleet": lambda: self.fleet,
                "The market's bids": lambda: self.market,
                "Validate a file": lambda: self.files,
                "Bid rules": lambda: self.rules,
            }
        )
        self._new = button("New draft…", self.new_draft)
        self._bar = holding(row(self.drafts, self.about, STRETCH, self._new, *self._with_a_draft))
        self.banner = Label(wrap=True)
        self.banner.hide()
        self.workspace.remarked.connect(
            lambda text: self.banner.announce(text, "warn" * bool(text))
        )
        self.workspace.edit_requested.connect(self._edit)
        self.tabs.currentChanged.connect(self.banner.hide)
        self.workspace.draft_requested.connect(self.new_draft)
        self.tabs.currentChanged.connect(self._place_bar)
        self.set_body(column(self.tabs, self.banner, grow=self.tabs))
        self._place_bar()

    def _place_bar(self) -> None:
        """The open draft heads the tabs that work on it, and no others."""
        if self.tabs.tabText(self.tabs.currentIndex()) in _OF_A_DRAFT:
            self.tabs.put_above(self._bar)

    @cached_property
    def plan(self) -> PlanTab:
        return PlanTab(self.workspace, lambda: self.tabs.setCurrentWidget(self.editor))

    @cached_property
    def backtest(self) -> BacktestTab:
        return BacktestTab(self.workspace)

    @cached_property
    def fleet(self) -> FleetTab:
        return FleetTab(self.workspace)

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

    def _edit(self, draft: Draft) -> None:
        if identity(draft) in map(identity, self.workspace.drafts):
            self.workspace.open(draft)
            self.tabs.setCurrentWidget(self.editor)
        else:
            self.banner.announce(f"Pick {draft.resource} above to open its draft.", "warn")

    def new_draft(self, resource: str | None = None, day: date | None = None) -> NewDraftForm:
        dialog = NewDraftForm(self.workspace, resource, day)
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
        if draft := self.workspace.draft:
            name, kinds = f"{draft.resource} {draft.name}", (prompts.CSV, prompts.WORKBOOK, UPLOAD)
            export_drafts(self, self.workspace, name, lambda _: [draft], kinds)
