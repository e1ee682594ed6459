"""The status bar's progress and Cancel."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import STRETCH, Label, button, row


class Activity(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._doing, self._bar = Label("", "muted"), QProgressBar(maximum=100, textVisible=False)
        self._bar.setFixedSize(180, 12)
        self.cancel = button("Cancel", session.cancel, "Stop this work (Esc)")
        self.cancel.setShortcut("Esc")
        self.cancel.setFixedHeight(20)
        self.setLayout(row(STRETCH, self._doing, self._bar, self.cancel))
        # Work that is over in a blink shows no bar.
        self._delay = QTimer(self, singleShot=True, interval=250)
        self._delay.timeout.connect(self.show)
        session.busy.connect(self._set_busy)
        session.progressed.connect(self._advance)

    def _set_busy(self, is_busy: bool) -> None:
        if not is_busy:
            self._delay.stop()
            self.hide()
        elif not self._delay.isActive():
            self._delay.start()

    def _advance(self, share: float, doing: str) -> None:
        self._bar.setValue(int(share * 100))
        self._doing.setText(doing[:80])
