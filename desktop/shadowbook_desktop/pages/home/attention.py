"""What needs attention now. Each matter opens its page."""

from functools import partial

from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from shadowbook.reports.year.attention import Attention
from shadowbook_desktop.pages.home.tab import YearTab
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Label, button, column, holding, row
from shadowbook_desktop.widgets.frame_model import tip

_PAGES = {
    "capacity": "Capacity",
    "challenge": "Overview",
    "offer": "Market",
    "invoice": "Invoices",
    "findings": "Invoice check",
    "data": "Overview",
}
_CALM = (
    "Nothing is due now. A month that is closed, or past its challenge date, is not listed here."
)


class AttentionPanel(YearTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        #: Each matter's words, and the button that opens its page.
        self.matters: list[tuple[Label, QPushButton]] = []
        self._rows, self._calm = (
            list[QWidget](),
            Label("Looking for what needs attention…", "muted"),
        )
        self._list = column(self._calm)
        self._list.setSpacing(4)
        self.set_body(self._list)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._fit(1)

    def _fit(self, rows: int) -> None:
        self.setFixedHeight(rows * (self.fontMetrics().height() + 16) - 4)

    def refresh(self) -> None:
        self.load_year(
            lambda book, _, __, progress: book.summary.attention(progress=progress), self._show
        )

    def _show(self, matters: list[Attention]) -> None:
        for old in self._rows:
            old.hide()
            old.deleteLater()
        self._rows, self.matters = [], []
        self._calm.announce(_CALM * (not matters), "heading")
        self._calm.setContentsMargins(0, 0, 0, 0)
        for matter in matters:
            label, page = Label(), _PAGES[matter.matter]
            opener = button(f"{page} ›", partial(self._open, matter), f"Open {matter.span.title}")
            opener.setFixedWidth(130)
            self._rows.append(holding(row(label, opener, grow=label)))
            self._list.addWidget(self._rows[-1])
            label.announce(matter.text, "bad" if matter.is_urgent else "warn")
            label.setContentsMargins(12, 0, 12, 0)
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            label.setToolTip(tip(matter.text))
            self.matters.append((label, opener))
        self._fit(len(matters) or 1)

    def _open(self, matter: Attention) -> None:
        tab = {"tab": "Withholding"} if matter.matter == "offer" else {}
        self.session.go(_PAGES[matter.matter], **tab)
        self.session.choose(matter.span, None)
