"""The month's checklist: what is here, what is missing, and a button for each."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QGridLayout, QMenu, QPushButton, QScrollArea, QWidget

from shadowbook.book.book import Book
from shadowbook.book.intake.checklist import GENERATOR_LIST, HERE, PARTLY, Download, Item
from shadowbook.model.running.progress import Progress
from shadowbook.model.words import count, listed
from shadowbook_desktop import theme
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.dialogs.intake.setup import open_setup
from shadowbook_desktop.dialogs.intake.totals import TotalsDialog
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import STRETCH, Label, button, card, column, holding, row
from shadowbook_desktop.widgets.page import Page

Inbox = tuple[Path | None, list[Path]]


def _browse(download: Download) -> None:
    QDesktopServices.openUrl(QUrl(download.address))


def _download_button(downloads: tuple[Download, ...], text: str = "Download") -> QPushButton:
    """The user's browser does the fetching. Shadowbook itself never uses the network."""
    made = QPushButton(text)
    menu = QMenu(made)
    for download in downloads:
        menu.addAction(download.name, partial(_browse, download))
    links = "\n".join(download.address for download in downloads)
    menu.addSeparator()
    menu.addAction("Copy the links", lambda: QApplication.clipboard().setText(links))
    made.setMenu(menu)
    return made


class ChecklistTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.banner, self._scroll = Label(wrap=True), QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        self.items: list[Item] = []
        #: The buttons of each item, by its kind and their text.
        self.buttons: dict[tuple[str, str], QPushButton] = {}
        self._new: list[Path] = []
        self.inbox = Label("", wrap=True)
        self.take_new = button("Import them…", lambda: session.go("Import", paths=self._new))
        self._pass = button("Pass over", self._pass_over, "Offer them again only if they change")
        self._forget = button("Forget it", lambda: self._set_inbox(None))
        choose = button("Choose the folder…", self.choose_inbox)
        inbox = row(
            Label("Inbox", "heading"),
            self.inbox,
            self.take_new,
            self._pass,
            choose,
            self._forget,
            grow=self.inbox,
        )
        self.answer = button("Overview ›", lambda: session.go("Overview"), "See the answer")
        top = row(self.banner, self.answer, grow=self.banner)
        self.set_body(column(top, self._scroll, card(inbox), grow=self._scroll))

    def refresh(self) -> None:
        month = self.session.month

        def work(book: Book, _: Progress) -> tuple[list[Item], Inbox]:
            return book.setup.checklist(month), (book.imports.inbox, book.imports.new_in_inbox())

        self.load(work, lambda found: self._show(*found))

    def _actions(self, item: Item) -> list[QPushButton]:
        session = self.session
        if item.kind == "resources":
            return [
                button("Set up…", lambda: open_setup(session)),
                _download_button((GENERATOR_LIST,), "PTID list"),
            ]
        if item.state == HERE:
            return [button("See the rows", lambda: session.go("Data", kind=item.kind))]
        bring = button("Import…", lambda: session.go("Import"))
        if item.downloads:
            return [bring, _download_button(item.downloads)]
        if item.kind == "statement":
            return [bring, button("Type its totals…", lambda: TotalsDialog(session).open())]
        return [
            bring,
            button("Type or paste…", lambda: session.go("Data", kind=item.kind, add=True)),
        ]

    def _show(self, items: list[Item], inbox: Inbox) -> None:
        self.items, self.buttons, grid = items, {}, QGridLayout()
        grid.setHorizontalSpacing(14)
        for n, item in enumerate(items):
            if not n or item.is_essential != items[n - 1].is_essential:
                title = (
                    "To check energy" if item.is_essential else "To check more, and more closely"
                )
                grid.addWidget(Label(title, "heading"), grid.rowCount(), 0, 1, 3)
            self._add_item(grid, item)
        grid.setColumnStretch(2, 3)
        grid.setColumnStretch(3, 2)
        self._scroll.setWidget(holding(column(grid, STRETCH)))
        lacking = [item.title for item in items if item.is_essential and item.state != HERE]
        month = self.session.month.title if self.session.month else "Last month"
        self.answer.setVisible(not lacking)
        if lacking:
            self.banner.announce(
                f"{month} still needs: {listed(lacking)}. Drop files anywhere on this window.",
                "warn",
            )
        else:
            self.banner.announce(f"{month} has what it needs for its energy to be checked.", "good")
        self._show_inbox(*inbox)

    def _add_item(self, grid: QGridLayout, item: Item) -> None:
        absent = ("✕ Missing", "bad") if item.is_essential else ("– None", "muted")
        text, tone = {HERE: ("✓ Here", "good"), PARTLY: ("½ Partly", "warn")}.get(
            item.state, absent
        )
        state = Label(text)
        state.setStyleSheet(f"color: {theme.colour(tone).name()}")
        names = listed((download.name for download in item.downloads), most=2)
        detail = f"{item.detail} Get {names}" if names else item.detail
        actions = self._actions(item)
        self.buttons |= {(item.kind, action.text()): action for action in actions}
        cells: list[QWidget] = [state, Label(item.title), Label(detail, wrap=True)]
        cells += [Label(item.needed_for, "muted", wrap=True), *actions]
        at = grid.rowCount()
        for n, cell in enumerate(cells):
            grid.addWidget(cell, at, n)

    def _show_inbox(self, folder: Path | None, new: list[Path]) -> None:
        self._new = new
        names = listed((file.name for file in new), most=3)
        news = f"{count(len(new), 'new file')}: {names}." if new else "nothing new."
        unset = "Name the folder where your files arrive, and what is new in it is offered here."
        self.inbox.setText(f"{folder.name} has {news}" if folder else unset)
        for each, is_shown in ((self.take_new, new), (self._pass, new), (self._forget, folder)):
            each.setVisible(bool(is_shown))

    def _set_inbox(self, folder: Path | None) -> None:
        self.session.run(
            lambda book, _: book.imports.set_inbox(folder), lambda _: self.invalidate()
        )

    def choose_inbox(self) -> None:
        for folder in prompts.open_folder(self, "Choose the inbox folder"):
            self._set_inbox(folder)

    def _pass_over(self) -> None:
        new = self._new
        self.session.run(lambda book, _: book.imports.pass_over(new), lambda _: self.invalidate())
