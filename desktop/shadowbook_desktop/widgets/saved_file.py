"""Beside the status bar's "Wrote …": a way to open the file, or its folder."""

from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QToolButton, QWidget

from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import row


class SavedFile(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._path = Path()
        self.open, self.folder = QToolButton(), QToolButton()
        self.open.setText("Open it")
        self.folder.setText("Show its folder")
        self.open.clicked.connect(lambda: self._show(self._path))
        self.folder.clicked.connect(lambda: self._show(self._path.parent))
        self.setLayout(row(self.open, self.folder))
        session.said.connect(self.hide)
        session.saved.connect(self._offer)

    def _offer(self, path: Path) -> None:
        self._path = path
        self.show()

    @staticmethod
    def _show(path: Path) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(path))
