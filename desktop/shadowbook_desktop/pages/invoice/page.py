"""The invoice beside our own figures, from each finding down to its working."""

from functools import cached_property
from typing import Any

from PySide6.QtWidgets import QSizePolicy

from shadowbook.book.book import Book
from shadowbook.model.running.progress import Progress
from shadowbook.reconcile.check import Check
from shadowbook_desktop.pages.invoice.findings import FindingsView, Listed
from shadowbook_desktop.pages.invoice.labels import LabelsTab
from shadowbook_desktop.pages.invoice.lines import LinesView
from shadowbook_desktop.pages.invoice.versions import VersionsTab
from shadowbook_desktop.pages.invoice.working import WorkingPanel
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Choice, LazyTabs, button, holding, row, split
from shadowbook_desktop.widgets.page import FIRST_IMPORT, NO_RESOURCES, Page

_POLICIES = (QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)


class InvoicePage(Page):
    manual = "checking"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.working = WorkingPanel(session)
        self.findings, self.lines = (
            FindingsView(session, self.working),
            LinesView(session, self.working),
        )
        self.tabs = LazyTabs(
            {
                "Findings": lambda: self.findings,
                "All lines": lambda: self.lines,
                "Versions": lambda: self.versions,
                "Labels": lambda: self.labels,
            }
        )
        self.version = Choice("Statement version", self._pick_version)
        self._chosen: tuple[object, float | None] = (None, None)
        export = button(
            "Export…",
            lambda: session.go("Export", version=self.version.value),
            "Write the workbook (Ctrl+E)",
        )
        self.tabs.setCornerWidget(holding(row(self.version, export)))
        self.tabs.currentChanged.connect(self._show_tab)
        self._panes = split("invoice", {self.tabs: 780, self.working: 400})
        self.set_body(self._panes)
        self._sizes: list[int] = []
        self._wants_event = False
        self._wanted: int | None = None

    @cached_property
    def versions(self) -> VersionsTab:
        return VersionsTab(self.session)

    @cached_property
    def labels(self) -> LabelsTab:
        return LabelsTab(self.session)

    def _pick_version(self) -> None:
        self._chosen = (self._subject, self.version.value)
        self.invalidate()

    @property
    def _subject(self) -> object:
        return (self.session.book, self.session.span)

    def _show_tab(self) -> None:
        view = self.tabs.currentWidget()
        # A wide tab must not claim its room while it is out of sight.
        for n in range(self.tabs.count()):
            policy = _POLICIES[n == self.tabs.currentIndex()]
            if tab := self.tabs.widget(n):
                tab.setSizePolicy(policy, policy)
        if not self.working.isHidden():
            self._sizes = self._panes.sizes()
        self.working.setVisible(view in (self.findings, self.lines))
        self.tabs.updateGeometry()
        if not self.working.isHidden() and any(self._sizes):
            self._panes.setSizes(self._sizes)
        if isinstance(view, FindingsView | LinesView):
            view.explain_current()

    def refresh(self) -> None:
        span, resource = self.session.span, self.session.resource
        if span is None or not self.session.resources:
            self.show_empty(NO_RESOURCES if span else FIRST_IMPORT)
            return
        version = self._chosen[1] if self._chosen[0] == self._subject else None

        def work(book: Book, progress: Progress) -> tuple[Check, Listed]:
            is_earlier = version in book.review.versions(span)[:-1]
            check = book.check(span, version if is_earlier else None, progress=progress)
            shown = check.of_resource(resource) if resource else check
            return shown, Listed.of(shown, book.review.findings(check, resource))

        self.load(work, lambda result: self._show(*result))

    def _show(self, check: Check, listed: Listed) -> None:
        options = [(f"Version {version:.1f}", version) for version in reversed(check.versions)]
        self.version.offer(options or [("No statement", None)], check.version)
        self.working.clear()
        if check.version is None and self.tabs.currentWidget() is self.findings:
            self.tabs.setCurrentWidget(self.lines)
        self.lines.show_check(check)
        if self._wants_event:
            self._wanted = next((n for n, each in enumerate(listed.findings) if each.events), None)
        self.findings.show_findings(check, listed, self._wanted)
        self._wanted, self._wants_event = None, False

    def reveal(self, **what: Any) -> None:
        """A `finding` by its number, the first that is `waiting` on an event, or a `tab`."""
        self._wanted, self._chosen = what.get("finding"), (None, None)
        self._wants_event = bool(what.get("waiting"))
        titles = [self.tabs.tabText(n) for n in range(self.tabs.count())]
        self.tabs.setCurrentIndex(titles.index(what.get("tab", "Findings")))
        self.invalidate()
