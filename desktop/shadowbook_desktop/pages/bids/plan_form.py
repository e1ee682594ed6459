"""What the user asks of a plan."""

import math
from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QWidget

from shadowbook.commitment.optimiser.terms import Conditions, State
from shadowbook.commitment.reservoirs import StorageChoices
from shadowbook.model.clock_hours import hours_named
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.planning.plan import PlanRequest
from shadowbook.planning.prices.expected import SOURCES
from shadowbook_desktop.pages.bids.inputs import DayBox, Entry, form, horizon
from shadowbook_desktop.widgets.basics import Choice

_FROM_BOOK = "as in the book"


class PlanForm(QWidget):
    def __init__(self, submit: Callable[[], object]) -> None:
        super().__init__()
        self._is_storage = False
        self.day, self.days = DayBox("Day"), horizon()
        self.prices = Choice("Prices", self._arrange).offer((t, s) for s, t in SOURCES.items())
        self.like = Entry("Past days", "2026-11-23, 2026-11-24")
        self.costs = Choice("Costs", submit).offer(
            (("The book's", False), ("The open draft's", True))
        )
        self.running = Choice("At midnight", self._arrange).offer((("Off", False), ("On", True)))
        self.held = Entry("Hours so far", "long enough")
        self.initial_mw = Entry("MW at midnight", "any")
        self.must_run, self.must_stop = (
            Entry("Must run", "as 7-10, 17"),
            Entry("Must be off", "as 0-5"),
        )
        self.starts = Entry("Most starts", "no limit")
        self.least, self.most = Entry("Least MWh", "no limit"), Entry("Most MWh", "no limit")
        self.finish_runs = QCheckBox("End each minimum run by midnight")
        self.capacity, self.efficiency = (
            Entry("Size, MWh", _FROM_BOOK),
            Entry("Efficiency", _FROM_BOOK),
        )
        self.beginning, self.end = (
            Entry("Begins, MWh", "the bid's, or empty"),
            Entry("Ends, MWh", "as it began"),
        )
        self.wear, self.cycles = Entry("Wear, $/MWh", _FROM_BOOK), Entry("Cycles a day", _FROM_BOOK)
        self._thermal = (self.running, self.held, self.must_run, self.starts, self.finish_runs)
        self._storage = (
            self.capacity,
            self.efficiency,
            self.beginning,
            self.end,
            self.wear,
            self.cycles,
        )
        self._rows = form(
            *(
                self.day,
                self.days,
                self.prices,
                self.like,
                self.costs,
                *self._storage,
                self.running,
                self.held,
            ),
            *(self.initial_mw, self.must_run, self.must_stop, self.starts, self.least, self.most),
            self.finish_runs,
        )
        self.setLayout(self._rows)
        for entry in self.findChildren(Entry):
            entry.returnPressed.connect(submit)
        self._arrange()

    def start_afresh(self, is_storage: bool) -> None:
        """One resource's limits must not linger into another's plan."""
        self._is_storage = is_storage
        for entry in self.findChildren(Entry):
            if entry is not self.like:
                entry.clear()
        self.running.pick(False)
        self.finish_runs.setChecked(False)
        self._arrange()

    def _arrange(self) -> None:
        for part in (*self._thermal, *self._storage):
            self._rows.setRowVisible(part, (part in self._storage) == self._is_storage)
        self._rows.setRowVisible(self.like, self.prices.value == "chosen")
        self._rows.setRowVisible(self.initial_mw, self.running.value)

    def request(self) -> PlanRequest:
        """Raises ShadowbookError for what cannot be read."""
        day, running, held, starts = (
            self.day.day,
            self.running.value,
            self.held.number,
            self.starts.number,
        )
        if starts is not None and starts % 1:
            raise ShadowbookError("Most starts: give a whole number.")
        named = self.like.text().replace(",", " ").split() if self.prices.value == "chosen" else []
        conditions = Conditions(
            State(
                running,
                math.inf if held is None else held,
                self.initial_mw.number if running else None,
            ),
            self.finish_runs.isChecked(),
            hours_named(self.must_run.text(), day),
            hours_named(self.must_stop.text(), day),
            None if starts is None else int(starts),
            self.least.number,
            self.most.number,
        )
        like = [other for text in named for other in Span.parse(text).days()]
        storage = StorageChoices(*(entry.number for entry in self._storage))
        return PlanRequest(self.prices.value, like, conditions, storage, days=self.days.value)
