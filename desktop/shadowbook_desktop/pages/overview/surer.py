"""What would make this surer: each input that is lacking, and a button that leads to it."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea, QWidget

from shadowbook.model.money import money
from shadowbook.reconcile.answer.surer import Want
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import STRETCH, Label, button, card, column, holding, row
from shadowbook_desktop.widgets.frame_model import tip

_BUTTONS = {
    "import": "Import…",
    "enter": "Enter it",
    "map": "Map them",
    "set": "Set it",
    "review": "Review",
    "list": "Checklist",
}
#: The checklist has the links to these.
_PUBLIC = ("da_lbmp", "rt_lbmp", "da_ancillary", "rt_ancillary")
_MOST = 6


class SurerList(QScrollArea):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        #: Each row's button, by the row's title.
        self.buttons: dict[str, QPushButton] = {}
        self.setAccessibleName("What would make this surer")
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_wants(self, wants: list[Want]) -> None:
        self.buttons = {}
        rows = [self._row(want) for want in wants[:_MOST]]
        nothing = Label("The book lacks nothing that this check needs.", "muted", wrap=True)
        self.setWidget(holding(layout := column(*(rows or [nothing]), STRETCH)))
        layout.setSpacing(4)

    def _row(self, want: Want) -> QWidget:
        act = button(
            "Get them" if want.kind in _PUBLIC else _BUTTONS[want.action],
            partial(self._follow, want),
        )
        act.setAccessibleName(f"{act.text()} {want.title}")
        self.buttons[want.title] = act
        worth = Label("" if want.cents is None else f"would settle {money(want.cents)}")
        title = Label(want.title, "heading", wrap=True)
        layout = column(row(title, worth, act, grow=title), Label(want.brief, "muted", wrap=True))
        layout.setSpacing(0)
        made = card(layout)
        layout.setContentsMargins(10, 5, 8, 5)
        made.setToolTip(tip(want.about))
        return made

    def _follow(self, want: Want) -> None:
        go = self._session.go
        match want.action:
            case "import" if want.kind in _PUBLIC:
                go("Data", checklist=True)
            case "import":
                go("Import")
            case "map":
                go("Invoice check", tab="Labels")
            case "review":
                go("Invoice check", waiting=True)
            case "list":
                go("Data", checklist=True)
            case "set":
                go("Rules", tab="Settings", named_in=want.about)
            case _:
                go("Data", kind=want.kind or "resources")
