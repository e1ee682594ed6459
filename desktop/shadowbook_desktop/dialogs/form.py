"""A dialog with the product's margins, which frees itself when it closes."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLayout, QPushButton, QWidget

from shadowbook_desktop import tab_order
from shadowbook_desktop.widgets.basics import column
from shadowbook_desktop.widgets.fitting import take_size


class Form(QDialog):
    def __init__(self, parent: QWidget, title: str, width: int, height: int) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        take_size(self, width, height)
        self.buttons = QDialogButtonBox()
        self.buttons.rejected.connect(self.reject)

    def set_body(self, body: QLayout, dismissal: str = "Cancel") -> None:
        self.buttons.addButton(dismissal, QDialogButtonBox.ButtonRole.RejectRole)
        self.setLayout(layout := column(body, self.buttons, grow=body))
        layout.setContentsMargins(14, 14, 14, 14)

    def add_button(self, text: str, action: Callable[[], object]) -> QPushButton:
        """It leaves the dialog open: `action` calls `accept` when it has succeeded."""
        made = self.buttons.addButton(text, QDialogButtonBox.ButtonRole.AcceptRole)
        made.clicked.connect(lambda: action())
        return made

    def focusNextPrevChild(self, forward: bool) -> bool:
        return tab_order.step(self, forward) or super().focusNextPrevChild(forward)
