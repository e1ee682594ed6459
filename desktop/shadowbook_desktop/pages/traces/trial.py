"""What index and revenue would this unit earn at another response rate and lag?"""

from PySide6.QtWidgets import QDoubleSpinBox

from shadowbook.market.area.response_trial import Trial
from shadowbook.model.market_time import Span
from shadowbook.model.words import figure
from shadowbook_desktop.dialogs.form import Form
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import STRETCH, Label, column, named, row
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.plots import Plot, pen
from shadowbook_desktop.widgets.table import Table

_FIELDS = (
    Field("Charge", "charge"),
    fields.money("As settled", "before"),
    fields.money("Simulated", "after"),
    fields.money("Change", "change"),
)
_PLOTTED_SAMPLES = 300


class TrialDialog(Form):
    def __init__(self, session: Session, resource: str, span: Span) -> None:
        super().__init__(session.window, f"Try a response: {resource}, {span.title}", 760, 580)
        self._session, self._resource, self._span = session, resource, span
        self.rate = named(
            QDoubleSpinBox(
                minimum=0.1,
                maximum=1000,
                value=4,
                decimals=1,
                suffix=" MW/min",
            ),
            "Response rate",
        )
        self.lag = named(
            QDoubleSpinBox(minimum=0, maximum=600, value=12, decimals=0, suffix=" s"), "Lag"
        )
        self.summary = Label(
            "A simulated unit follows the signal, and its regulation is settled again.", wrap=True
        )
        self.table, self.plot = Table("Revenue"), Plot("The busiest half hour", "MW", timed=True)
        self.table.setMinimumHeight(190)
        self.add_button("Simulate", self.simulate).setDefault(True)
        self.set_body(
            column(
                row("Response rate", self.rate, "Lag", self.lag, STRETCH),
                self.summary,
                self.table,
                self.plot,
            ),
            "Close",
        )
        self.finished.connect(lambda: session.forget(TrialDialog))

    def simulate(self) -> None:
        asked = (self._resource, self._span, self.rate.value(), self.lag.value())
        self._session.run(
            lambda book, progress: book.charts.trial(*asked, progress),
            self._show,
            key=TrialDialog,
            failed=lambda error: self.summary.setText(str(error)),
        )

    def _show(self, trial: Trial) -> None:
        before, after = (
            "not known" if index != index else figure(index, 3) for index in trial.index
        )
        signal = "a simulated signal" if trial.signal_is_simulated else "the recorded AGC signal"
        self.summary.setText(
            f"Following {signal}, its mean index would be {after}. As settled it is {before}."
        )
        self.table.show_rows(trial.charges, _FIELDS)
        busy = trial.samples["agc_mw"].diff().abs().rolling(_PLOTTED_SAMPLES, min_periods=1).sum()
        shown = trial.samples.iloc[: int(busy.argmax()) + 1].tail(_PLOTTED_SAMPLES)
        self.plot.clear()
        for key, name, tone in (
            ("agc_mw", "Signal", "orange"),
            ("actual_mw", "Simulated output", "blue"),
        ):
            self.plot.plot(
                shown["time"].to_numpy(), shown[key].to_numpy(), name=name, pen=pen(tone, 1.5)
            )
