"""Short messages and questions. What they show is always plain text."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from shadowbook_desktop.preferences import Preferences

WORKBOOK, CSV, PICTURE = "Excel workbook (*.xlsx)", "CSV (*.csv)", "PNG picture (*.png)"
BOOK = "Shadowbook book (*.shadowbook)"


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "Shadowbook", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(text[:2000])
    return box


def warn(parent: QWidget, text: str) -> None:
    if not any(box.isVisible() and box.text() == text for box in parent.findChildren(QMessageBox)):
        box = _box(parent, QMessageBox.Icon.Warning, text)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()


def choose(parent: QWidget, question: str, *answers: str) -> str | None:
    """The answer chosen; None for Cancel."""
    box = _box(parent, QMessageBox.Icon.Question, question)
    for answer in answers:
        box.addButton(answer, QMessageBox.ButtonRole.AcceptRole).setProperty("answer", answer)
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.exec()
    box.deleteLater()
    return box.clickedButton().property("answer") if box.clickedButton() else None


def _folder() -> Path:
    return Path(Preferences().get("folder", str(Path.home())))


def _remembered(names: list[str]) -> list[Path]:
    paths = [Path(name) for name in names if name]
    if paths:
        Preferences().put("folder", str(paths[0].parent))
    return paths


def save_path(parent: QWidget, title: str, name: str, *kinds: str) -> Path | None:
    """`name` is the suggestion, without its suffix."""
    safe = "".join("-" if letter in '\\/:*?"<>|' else letter for letter in name)
    suffixes = {kind: kind[kind.rindex(".") : -1] for kind in kinds}
    start = str(_folder() / (safe + suffixes[kinds[0]]))
    chosen, kind = QFileDialog.getSaveFileName(parent, title, start, ";;".join(kinds))
    if chosen and Path(chosen).suffix.lower() not in suffixes.values():
        chosen += suffixes.get(kind, suffixes[kinds[0]])
        if Path(chosen).exists() and not choose(
            parent, f"{Path(chosen).name} exists.", "Replace it"
        ):
            return None
    return next(iter(_remembered([chosen])), None)


def open_paths(parent: QWidget, title: str, kind: str) -> list[Path]:
    return _remembered(
        QFileDialog.getOpenFileNames(parent, title, str(_folder()), f"{kind};;All files (*)")[0]
    )


def open_folder(parent: QWidget, title: str) -> list[Path]:
    return _remembered([QFileDialog.getExistingDirectory(parent, title, str(_folder()))])
