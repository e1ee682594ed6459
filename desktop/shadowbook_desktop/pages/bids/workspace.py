"""What the Bids page's tabs share: the drafts on hand, the one that is open, and its resource."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Signal

from shadowbook.book.book import Book
from shadowbook.book.desks.bid_desk import BidDesk
from shadowbook.commitment.offers import PLANNED_TYPES
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain
from shadowbook.model.running.progress import Progress
from shadowbook.planning.drafts import Draft
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.page import Page

T = TypeVar("T")
_NO_RESOURCES = (
    "Import your resources file to write and check bids.\nPlans and back-tests also need "
    "NYISO's Day-Ahead prices, and a reference or Day-Ahead bid for the costs."
)


@dataclass(frozen=True)
class Contents:
    drafts: list[Draft]
    today: date
    open_day: date
    is_sample: bool


def contents_of(book: Book, resource: str | None) -> Contents:
    desk = book.bids
    return Contents(desk.drafts(resource), desk.today, desk.next_open_day, book.is_sample)


def identity(draft: Draft) -> tuple[str, str]:
    return draft.resource, draft.name


class Workspace(QObject):
    #: Another draft or resource is in view, or the book has changed. Not sent for a typed cell.
    changed = Signal()
    #: The open draft has been typed in.
    edited = Signal()
    #: Something that the user should know about what was just done.
    remarked = Signal(str)
    #: A draft is to be shown in the editor.
    edit_requested = Signal(object)
    #: A draft is to be started, for this resource and day.
    draft_requested = Signal(str, object)

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self.session = session
        self.drafts: list[Draft] = []
        self.draft: Draft | None = None
        self.today, self.is_sample = date.today(), False
        self._open_day = self.today
        #: Counts edits, so that a list fetched before one is known to be out of date.
        self.edits = 0

    @property
    def resource(self) -> str | None:
        """The picker's; else the open draft's; else the first that can be planned."""
        session = self.session
        if session.resource or self.draft:
            return session.resource or (self.draft.resource if self.draft else None)
        planned = (name for name, kind in session.resources.items() if kind in PLANNED_TYPES)
        return next(planned, next(iter(session.resources), None))

    @property
    def day(self) -> date:
        """The day in the picker, else the next whose Day-Ahead market is open."""
        span = self.session.span
        return span.first_day if span and span.grain == Grain.DAY else self._open_day

    def adopt(self, contents: Contents, wanted: Draft | None = None) -> None:
        self.drafts = [d for d in contents.drafts if d.resource in self.session.resources]
        self.today, self.is_sample = contents.today, contents.is_sample
        self._open_day = contents.open_day
        self.open(wanted or self.draft)

    def open(self, wanted: Draft | None) -> None:
        same = (d for d in self.drafts if wanted and identity(d) == identity(wanted))
        self.draft = next(same, next(iter(self.drafts), None))
        self.changed.emit()

    def keep(self, draft: Draft) -> None:
        """Save an edit of the open draft."""
        self.drafts = [draft if identity(d) == identity(draft) else d for d in self.drafts]
        self.draft, self.edits = draft, self.edits + 1
        self.run(lambda desk, _: desk.save(draft))
        self.edited.emit()

    def run(
        self,
        work: Callable[[BidDesk, Progress], T],
        done: Callable[[T], object] | None = None,
        *,
        key: object = None,
        failed: Callable[[ShadowbookError], object] | None = None,
    ) -> None:
        self.session.run(
            lambda book, progress: work(book.bids, progress), done, key=key, failed=failed
        )

    def write(self, path: Path, work: Callable[[BidDesk], list[str] | None]) -> None:
        """Write a file, and pass on what the desk says of it."""

        def done(notes: list[str] | None) -> None:
            self.session.said.emit(f"Wrote {path}.")
            self.session.saved.emit(path)
            self.remarked.emit(" ".join(notes or ()))

        self.run(lambda desk, _: work(desk), done)

    def alter(
        self,
        work: Callable[[BidDesk], Draft | None],
        done: Callable[[], object] | None = None,
        failed: Callable[[ShadowbookError], object] | None = None,
    ) -> None:
        """Add, rename or delete a draft, then open the one that `work` returns."""
        resource = self.session.resource

        def finished(found: tuple[Draft | None, Contents]) -> None:
            self.adopt(found[1], found[0])
            if done:
                done()

        self.session.run(
            lambda book, _: (work(book.bids), contents_of(book, resource)),
            finished,
            failed=failed,
        )


class BenchTab(Page):
    """A tab that redraws when the workspace changes."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.session)
        self.workspace = workspace
        workspace.session.changed.disconnect(self.invalidate)
        workspace.changed.connect(self.invalidate)

    def lacks_resources(self) -> bool:
        """If so, it says what to import."""
        if not self.session.resources:
            self.show_empty(_NO_RESOURCES)
        return not self.session.resources
