"""The one period and resource picker that all pages share."""

from collections import Counter
from datetime import date

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit, QFormLayout, QWidget

from shadowbook.model.market_time import FIRST_YEAR, LAST_YEAR, Span
from shadowbook_desktop.dialogs.form import Form
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Choice, Label, column, row

_OTHER_DAYS = "Other days…"


class DaysDialog(Form):
    """Chooses a run of days, such as the week of an invoice."""

    def __init__(self, session: Session, span: Span) -> None:
        super().__init__(session.window, "Choose the days", 320, 130)
        self._session, form = session, QFormLayout()
        self.first, self.last = (
            QDateEdit(QDate(day.year, day.month, day.day))
            for day in (span.first_day, span.last_day)
        )
        for title, box in (("&First day", self.first), ("&Last day", self.last)):
            box.setCalendarPopup(True)
            box.setDisplayFormat("d MMM yyyy")
            box.setDateRange(QDate(FIRST_YEAR, 1, 1), QDate(LAST_YEAR, 12, 31))
            form.addRow(title, box)
        self.add_button("Show", self.choose)
        self.set_body(column(form))

    def choose(self) -> None:
        days = (date(d.year(), d.month(), d.day()) for d in (self.first.date(), self.last.date()))
        self._session.choose(Span.of_days(*sorted(days)), self._session.resource)
        self.accept()


def _periods(months: list[Span], chosen: Span | None) -> list[tuple[str, Span]]:
    """Latest first, with each year that has several months above them."""
    years = Counter(month.first_day.year for month in months)
    spans = {*months, *(Span.of_year(year) for year, held in years.items() if held > 1)}
    ordered = sorted(spans | ({chosen} if chosen else set()), key=lambda s: (-s.end, s.start))
    return [(f"All of {span}" if span.is_year else span.title, span) for span in ordered]


class Pickers(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.month = Choice("Period", self._pick_period)
        self.day = Choice("Day", lambda: session.choose(self.day.value, session.resource))
        self.resource = Choice(
            "Resource", lambda: session.choose(session.span, self.resource.value)
        )
        parts: list[QWidget] = []
        for text, choice in (
            ("&Period", self.month),
            ("Da&y", self.day),
            ("Res&ource", self.resource),
        ):
            parts += [label := Label(text, "muted"), choice]
            label.setBuddy(choice)
        self.setLayout(row(*parts))
        session.changed.connect(self._show)

    def _pick_period(self) -> None:
        session = self._session
        if self.month.value != _OTHER_DAYS:
            session.choose(self.month.value, session.resource)
        elif session.span:
            self._show()
            DaysDialog(session, session.span).open()

    def _show(self) -> None:
        session, span = self._session, self._session.span
        # A day is shown under its month, and any other period by its own name.
        period = session.month if span and span.is_single else span
        other = (_OTHER_DAYS, _OTHER_DAYS) if span else ("None yet", None)
        self.month.offer([*_periods(session.months, period), other], period)
        has_days = period is not None and len(period.days()) <= 31
        days = period.days() if period and has_days else []
        whole = "Whole month" if period is None or period.is_single else "Every day"
        self.day.offer(
            [(whole, period), *((f"{day:%a} {day.day}", Span.of_day(day)) for day in days)], span
        )
        self.day.setEnabled(has_days)
        self.resource.offer(
            [("All resources", None), *((n, n) for n in session.resources)], session.resource
        )

    def step(self, by: int) -> None:
        """To the next or the last period of the same length."""
        if span := self._session.span:
            self._session.choose(span.shifted(by), self._session.resource)
