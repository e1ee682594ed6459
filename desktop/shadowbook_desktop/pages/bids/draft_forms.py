"""The dialogs that start a draft, rename or move it, and copy into it."""

from dataclasses import replace
from datetime import date, timedelta

from shiboken6 import isValid

from shadowbook.book.desks.bid_desk import BidDesk
from shadowbook.model.errors import ShadowbookError
from shadowbook.planning.drafts import Draft
from shadowbook_desktop.dialogs.form import Form
from shadowbook_desktop.pages.bids.bid_grid import BidGrid
from shadowbook_desktop.pages.bids.inputs import DayBox, Entry, form
from shadowbook_desktop.pages.bids.workspace import Workspace, identity
from shadowbook_desktop.widgets.basics import STRETCH, Choice, Label, column

_MARKETS = (("Day-Ahead", "DA"), ("Real-time", "RT"))


class BenchForm(Form):
    """It stays open, with the reason, if the book refuses what it asks."""

    def __init__(
        self, workspace: Workspace, title: str, width: int = 430, height: int = 120
    ) -> None:
        super().__init__(workspace.session.window, title, width, height)
        self.workspace, self.banner = workspace, Label(wrap=True)
        self.banner.hide()

    def refused(self, error: ShadowbookError) -> None:
        if isValid(self):
            self.banner.announce(str(error), "bad")

    def succeeded(self) -> None:
        if isValid(self):
            self.accept()


class NewDraftForm(BenchForm):
    def __init__(self, workspace: Workspace, resource: str | None, day: date | None) -> None:
        super().__init__(workspace, "New draft")
        picked = workspace.session.resource
        names = [picked] if picked else workspace.session.resources
        self.name = Entry("Name", "Named after its day")
        self.day = DayBox("Day", day or workspace.day)
        self.resource = Choice("Resource").offer(
            ((n, n) for n in names), resource or workspace.resource
        )
        self.market = Choice("Market").offer(_MARKETS)
        self.source = Choice("Start from").offer(
            (("The latest submitted bid", True), ("An empty grid", False))
        )
        self.add_button("Create", self.submit)
        parts = form(self.name, self.resource, self.day, self.market, self.source)
        self.set_body(column(parts, self.banner, STRETCH))

    def submit(self) -> None:
        name, resource, day = self.name.text().strip(), self.resource.value, self.day.day
        market, copied = self.market.value, self.source.value

        def create(desk: BidDesk) -> Draft:
            draft = Draft.blank("", resource, day, market)
            draft = desk.starting_point(resource, day, market) if copied else draft
            return desk.add(
                replace(draft, name=name or desk.unused_name(resource, f"Bid for {day}"))
            )

        self.workspace.alter(create, self.succeeded, self.refused)


class NamingForm(BenchForm):
    """Gives the open draft, or a duplicate of it, another name or day."""

    def __init__(self, workspace: Workspace, draft: Draft, *, duplicate: bool) -> None:
        super().__init__(
            workspace, "Duplicate the draft" if duplicate else "Rename or move the draft"
        )
        self._draft, self._duplicate = draft, duplicate
        self.name, self.day = Entry("Name"), DayBox("Day", draft.day)
        self.name.setText(f"{draft.name} copy" if duplicate else draft.name)
        self.name.selectAll()
        self.add_button("Duplicate" if duplicate else "Save", self.submit)
        self.set_body(column(form(self.name, self.day), self.banner, STRETCH))

    def submit(self) -> None:
        draft = replace(self._draft.on(self.day.day), name=self.name.text())
        old = None if self._duplicate else self._draft.name
        self.workspace.alter(
            lambda desk: desk.add(draft, renaming=old), self.succeeded, self.refused
        )


class CopyForm(BenchForm):
    def __init__(self, workspace: Workspace, grid: BidGrid) -> None:
        super().__init__(workspace, "Copy into this draft")
        self._grid, own = grid, grid.draft
        filed = (("Day-Ahead", "DA"), ("Real-time", "RT"), ("Reference", "reference"))
        others = (
            d
            for d in workspace.drafts
            if d.resource == own.resource and identity(d) != identity(own)
        )
        self.day = DayBox("Of the day", own.day - timedelta(days=1))
        self.source = Choice(
            "Copy", lambda: self.day.setEnabled(isinstance(self.source.value, str))
        )
        self.source.offer(
            [
                *((f"{t} bid in the book", m) for t, m in filed),
                *((f"Draft: {d.name}", d) for d in others),
            ]
        )
        self.add_button("Copy", self.submit)
        note = Label(
            "Every hour is replaced, matched by the clock. Undo brings them back.", "muted"
        )
        self.set_body(column(form(self.source, self.day), note, self.banner, STRETCH))

    def submit(self) -> None:
        source, day, own = self.source.value, self.day.day, self._grid.draft

        def copy(found: Draft) -> None:
            if isValid(self):
                self._grid.replace_hours(found.on(own.day).hours)
                self.accept()

        if isinstance(source, Draft):
            copy(source)
        else:
            self.workspace.run(
                lambda desk, _: desk.submitted(own.resource, day, source), copy, failed=self.refused
            )
