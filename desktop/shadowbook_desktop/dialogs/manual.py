"""The manual, read from the product's own files."""

from importlib import resources
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextTable
from PySide6.QtWidgets import QLineEdit, QListWidget, QTextBrowser, QWidget

from shadowbook_desktop import theme
from shadowbook_desktop.widgets.basics import column, row

_FIRST = ("first-month", "checking", "traces", "capacity", "planning", "files", "rules")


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
        return QImage(str(manual_folder() / file)).scaledToWidth(self.width() - 70, smooth)


class ManualWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Shadowbook manual")
        self.resize(1040, 680)
        found = {path.stem: path for path in sorted(manual_folder().glob("*.md"))}
        self._pages = [found[name] for name in dict.fromkeys([*_FIRST, *found]) if name in found]
        self._contents, self.text, search = QListWidget(), _Reader(), QLineEdit()
        for page in self._pages:
            self._contents.addItem(page.read_text(encoding="utf-8").partition("\n")[0].lstrip("# "))
        self._contents.setFixedWidth(200)
        self._contents.currentRowChanged.connect(self._show)
        self.text.setOpenLinks(False)
        self.text.anchorClicked.connect(lambda url: self.open_page(Path(url.path()).stem))
        search.setPlaceholderText("Find on this page")
        search.setFixedWidth(200)
        search.returnPressed.connect(lambda: self._find(search.text()))
        self.setLayout(layout := row(column(search, self._contents), self.text, grow=self.text))
        layout.setContentsMargins(10, 10, 10, 10)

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

    def open_page(self, name: str) -> None:
        self.show()
        stems = [page.stem for page in self._pages]
        if name in stems:
            self._contents.setCurrentRow(stems.index(name))
        self.raise_()
        self.activateWindow()
