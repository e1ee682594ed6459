"""The manual, read from the product's own files."""

from importlib import resources
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QShortcut, QTextCursor, QTextTable
from PySide6.QtWidgets import QLineEdit, QListWidget, QTextBrowser, QWidget

from shadowbook.model.words import slug
from shadowbook_desktop import theme
from shadowbook_desktop.widgets.basics import column, row
from shadowbook_desktop.widgets.fitting import take_size

#: The tasks, in the order in which they are met. The other pages follow by name.
_FIRST = (
    *("first-month", "files", "checking", "certainty", "papers", "invoices", "year", "traces"),
    *("capacity", "planning", "market", "rules"),
)


def manual_folder() -> Path:
    """In an installed product it is among the resources; in a checkout it is `docs`."""
    package = Path(str(resources.files("shadowbook_resources")))
    return package / "manual" if (package / "manual").is_dir() else package.parents[1] / "docs"


class _Reader(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Screenshots are scaled to fit the page."""
        file = QUrl(name).fileName()
        if not file.endswith(".png"):
            return super().loadResource(kind, name)
        smooth = Qt.TransformationMode.SmoothTransformation
        ratio = self.devicePixelRatio()
        image = QImage(str(manual_folder() / file))
        image = image.scaledToWidth(
            min(int((self.width() - 70) * ratio), int(image.width() * ratio)), smooth
        )
        image.setDevicePixelRatio(ratio)
        return image

    def show_heading(self, anchor: str) -> None:
        """Qt makes no anchors of Markdown's headings."""
        block, wanted = self.document().begin(), slug(anchor).replace("_", "")
        while block.isValid():
            if block.blockFormat().headingLevel() and slug(block.text()).replace("_", "") == wanted:
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(int(top))
                return
            block = block.next()


class ManualWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Shadowbook manual")
        take_size(self, 1180, 640)
        found = {path.stem: path for path in sorted(manual_folder().glob("*.md"))}
        self._pages = [found[name] for name in dict.fromkeys([*_FIRST, *found]) if name in found]
        self._contents, self.text, search = QListWidget(), _Reader(), QLineEdit()
        for page in self._pages:
            self._contents.addItem(page.read_text(encoding="utf-8").partition("\n")[0].lstrip("# "))
        self._contents.setFixedWidth(240)
        self._contents.setWordWrap(True)
        self._contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._contents.currentRowChanged.connect(self._show)
        self.text.setOpenLinks(False)
        self.text.anchorClicked.connect(self.follow)
        QShortcut(Qt.Key.Key_Escape, self).activated.connect(self.close)
        search.setPlaceholderText("Find on this page")
        search.setFixedWidth(240)
        search.returnPressed.connect(lambda: self._find(search.text()))
        self.setLayout(layout := row(column(search, self._contents), self.text, grow=self.text))
        layout.setContentsMargins(10, 10, 10, 10)

    def follow(self, link: QUrl) -> None:
        self.open_page(Path(link.path()).stem)
        self.text.show_heading(link.fragment())

    def _find(self, words: str) -> None:
        if not self.text.find(words):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self.text.find(words)

    def _show(self, n: int) -> None:
        self.text.setSource(QUrl.fromLocalFile(self._pages[n]))
        self.text.document().setDocumentMargin(18)
        for frame in self.text.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                style = frame.format()
                style.setCellPadding(4)
                style.setBorderCollapse(False)
                style.setCellSpacing(0)
                style.setBorder(0.5)
                style.setBorderBrush(theme.colour("line"))
                frame.setFormat(style)
        # Restyling a table stops the layout part way, and the page's end would be out of reach.
        document = self.text.document()
        document.markContentsDirty(0, document.characterCount())
        document.size()

    def open_page(self, name: str) -> None:
        self.show()
        stems = [page.stem for page in self._pages]
        if name in stems:
            self._contents.setCurrentRow(stems.index(name))
        self.raise_()
        self.activateWindow()
