"""The invoice in shares that make 100%, from the surest to the least sure."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from shadowbook.model.money import money
from shadowbook.reconcile.answer.totals import Share
from shadowbook_desktop import theme
from shadowbook_desktop.widgets.basics import Label, column, named, row
from shadowbook_desktop.widgets.frame_model import tip

_SHARES = {
    "Exact": ("good", "Compared to the cent"),
    "Within range": ("blue", "Compared with a range, since our figure rests on a measurement"),
    "Not checked": ("orange", "An input is missing"),
    "As billed": ("muted", "It cannot be recomputed, or its label has no map"),
}
_ABOUT = "Payments and charges both count by their size."


class _Bar(QWidget):
    """Each part is a tone and its share of the width."""

    def __init__(self, parts: list[tuple[str, float]]) -> None:
        super().__init__()
        self.parts = parts
        self.setFixedHeight(9)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            left = 0.0
            for tone, share in self.parts:
                width = share * self.width()
                painter.fillRect(QRectF(left, 0, width, self.height()), theme.colour(tone))
                left += width


class Shares(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._bar = named(_Bar([]), "The invoice in shares")
        self.labels = {title: Label() for title in _SHARES}
        heading = Label("How it was checked", "muted")
        heading.setMinimumWidth(1)  # it gives way on a narrow screen
        legend = row(heading, grow=heading)
        for title, (tone, about) in _SHARES.items():
            (key := _Bar([(tone, 1)])).setFixedWidth(9)
            self.labels[title].setToolTip(tip(f"{about}. {_ABOUT}"))
            legend.addSpacing(14)
            legend.addWidget(key)
            legend.addWidget(self.labels[title])
        self.setLayout(layout := column(legend, self._bar))
        layout.setSpacing(3)

    def show_shares(self, shares: list[Share]) -> None:
        self.setVisible(any(share.cents for share in shares))
        self._bar.parts = [(_SHARES[share.title][0], share.percent / 100) for share in shares]
        self._bar.update()
        for title, cents, percent in shares:
            dollars = f", {money(cents)}" * bool(cents)
            self.labels[title].setText(f"{title} {percent:g}%{dollars}")
