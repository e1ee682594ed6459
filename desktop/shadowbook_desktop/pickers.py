"""The one period and resource picker that all pages share."""

from PySide6.QtWidgets import QWidget

from shadowbook.model.market_time import Grain, Span
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Choice, Label, row


class Pickers(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.month = Choice("Month", lambda: session.choose(self.month.value, session.resource))
        self.day = Choice("Day", lambda: session.choose(self.day.value, session.resource))
        self.resource = Choice(
            "Resource", lambda: session.choose(session.span, self.resource.value)
        )
        parts: list[QWidget] = []
        for text, choice in (
            ("&Month", self.month),
            ("Da&y", self.day),
            ("Res&ource", self.resource),
        ):
            parts += [label := Label(text, "muted"), choice]
            label.setBuddy(choice)
        self.setLayout(row(*parts))
        session.changed.connect(self._show)

    def _show(self) -> None:
        session, month = self._session, self._session.month
        months = sorted({*session.months, *([month] if month else [])}, reverse=True)
        self.month.offer([(m.title, m) for m in months] or [("None yet", None)], month)
        days = [(f"{day:%a} {day.day}", Span.of_day(day)) for day in month.days()] if month else []
        self.day.offer([("Whole month", month), *days], session.span)
        self.resource.offer(
            [("All resources", None), *((n, n) for n in session.resources)], session.resource
        )

    def step(self, by: int) -> None:
        """To the next or the last day, or month."""
        if span := self._session.span:
            time = span.end if by > 0 else span.start - 1
            self._session.choose(Span.around(time, Grain(span.grain)), self._session.resource)
