"""What the window shows while no book is open."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from shadowbook_desktop import theme
from shadowbook_desktop.books import Books
from shadowbook_desktop.widgets.basics import STRETCH, Label, button, column, row


class Welcome(QWidget):
    def __init__(self, books: Books) -> None:
        super().__init__()
        logo = Label()
        logo.setPixmap(theme.icon("shadowbook").pixmap(72, 72))
        texts = (
            logo,
            Label("Is this invoice right?", "title"),
            Label(
                "Shadowbook recomputes what NYISO owes you, and shows where the invoice differs "
                "and why.",
                "muted",
            ),
            Label(
                "Drop a month's files on this window, or begin with the made-up sample.", "muted"
            ),
        )
        for label in texts:
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.sample = button("Open the sample book", books.open_sample)
        buttons = (
            self.sample,
            button("New book…", books.new),
            button("Open a book…", books.browse),
        )
        for each in buttons:
            each.setMinimumSize(170, 34)
        self.setLayout(column(STRETCH, *texts, Label(), row(STRETCH, *buttons, STRETCH), STRETCH))
