"""The two answers to a finding that waits on an event: it happened, or it did not."""

from PySide6.QtWidgets import QWidget

from shadowbook.model.words import count, sentence
from shadowbook.reconcile.findings import Finding
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import STRETCH, button, row

_MOST_IN_A_TIP = 31


class EventActions(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._finding: Finding
        self.record = button("", self._record)
        self.enter = button(
            "Enter the event…",
            lambda: session.go("Data", kind="events"),
            "Give its times from your own log",
        )
        self.deny = button(
            "There was none", lambda: self._deny(True), "Count these lines as differences"
        )
        self.again = button(
            "Look for an event again", lambda: self._deny(False), "You said that there was none"
        )
        self.setLayout(row(self.record, self.enter, self.deny, self.again, STRETCH))

    def show_finding(self, finding: Finding) -> None:
        self._finding = finding
        events = finding.events
        timed = [event for event in events if event.fits]
        these = "this event" if len(timed) == 1 else f"these {count(len(timed), 'event')}"
        self.record.setText(f"Record {these}")
        self.record.setToolTip("\n".join(sentence(e.words) for e in timed[:_MOST_IN_A_TIP]))
        self.record.setVisible(bool(timed))
        for each in (self.enter, self.deny):
            each.setVisible(finding.may_hold_events)
        self.again.setVisible(finding.is_denied)
        self.setVisible(finding.may_hold_events or finding.is_denied)

    def _record(self) -> None:
        finding, session = self._finding, self._session
        session.change(
            lambda book, _, reopen: book.review.record_events(finding, reopen=reopen),
            lambda _: session.said.emit("Recorded. The Imports tab of the Data page can undo it."),
        )

    def _deny(self, denied: bool) -> None:
        finding = self._finding
        self._session.change(lambda book, *_: book.review.deny_events(finding, denied=denied))
