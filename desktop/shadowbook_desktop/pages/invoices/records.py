"""Our record beside NYISO's: is a difference their data, or their arithmetic?"""

import numpy as np
import pandas as pd
import pyqtgraph as pg

from shadowbook.book.book import Book
from shadowbook.model.market_time import Grain, spoken
from shadowbook.model.money import money
from shadowbook.model.running.progress import Progress
from shadowbook.model.tables import table
from shadowbook.model.words import figure, sentence
from shadowbook.reconcile.records.comparing import Comparison
from shadowbook.reconcile.records.waterfall import Waterfall
from shadowbook_desktop import theme
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Label, column, holding, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import FIRST_IMPORT, Page
from shadowbook_desktop.widgets.plots import Plot, brush, pen
from shadowbook_desktop.widgets.table import Record, Table

_NO_RECORD = (
    "Import NYISO's own meter data, dispatch, schedules or bids, and mark them as NYISO's in the "
    "preview.\nThey are kept beside yours, and each difference is then split into what comes "
    "from their data and what is left for the rule."
)


def _value(title: str, key: str) -> Field:
    def shown(value: float | str) -> str:
        return value if isinstance(value, str) else figure(value, 4)

    return Field(title, key, shown, str, right=True, blank="–")


_LINES = (
    Field("Resource", "resource", lambda name: name or "All resources"),
    Field("Charge", "title"),
    Field("Period", "period", sort_key="start", is_never_cut=True),
    fields.money("Their data", "data"),
    fields.money("The rule", "rule", alarming=True),
)
_TALLY = (
    Field("Of", "of"),
    Field("Value", "what"),
    fields.tally("Compared", "compared"),
    fields.tally("Differ", "differing"),
    fields.tally("Filled", "filled"),
)
_VALUES = (
    Field("Value", "what"),
    Field("Time", "when", sort_key="time", is_never_cut=True),
    _value("Ours", "ours"),
    _value("NYISO's", "nyiso"),
    Field("Rows", "where"),
)


def _titled(rows: pd.DataFrame) -> pd.DataFrame:
    each = zip(rows["kind"], rows["column"], strict=True)
    return rows.assign(what=[table(kind)[name].title for kind, name in each])


class WaterfallPlot(Plot):
    """It shows the difference alone, so that a small step on a large line can be seen."""

    def __init__(self) -> None:
        super().__init__("The difference, input by input", "$ owed to you")

    def show_steps(self, waterfall: Waterfall | None) -> None:
        self.clear()
        self.bars: dict[str, float] = {}
        if waterfall:
            self.bars = {sentence(name)[:-1]: -cents for name, cents in waterfall.steps.items()}
            self.bars |= {"The rule": -waterfall.left}
            self.bars |= {"Difference": waterfall.shadow - waterfall.billed}
        self.getAxis("bottom").setTicks([list(enumerate(self.bars))])
        if not self.bars:
            return
        steps = np.nan_to_num([*self.bars.values()]) / 100
        bases = np.append(np.cumsum(steps[:-1]) - steps[:-1], 0)
        tones = [*["blue"] * (len(steps) - 2), "bad", "muted"]
        for n, (base, step, cents) in enumerate(zip(bases, steps, self.bars.values(), strict=True)):
            style = {"brush": brush(tones[n]), "pen": pen(tones[n])}
            self.addItem(pg.BarGraphItem(x=[n], y0=[base], height=[step], width=0.6, **style))
            said = money(cents) if cents == cents else "not known"
            text = pg.TextItem(said, theme.colour("text"), anchor=(0.5, 1))
            text.setPos(n, max(base, base + step))
            self.addItem(text)
        self.setXRange(-0.5, len(steps) - 0.5)
        self.show_span(bases + steps)


class RecordsTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.summary, self.said = Label("", "heading"), Label("", wrap=True)
        self.lines = Table("Differences", "No line differs for a resource that has two records.")
        self.tally = Table("Inputs", "NYISO's record has nothing for this period.")
        self.values = Table("Values that differ", "The records agree here.", most_lines=2)
        self.plot = WaterfallPlot()
        self.lines.picked.connect(self._pick_line)
        self.tally.picked.connect(self._pick_input)
        heading = Label("Is it their data, or their arithmetic?", "heading")
        chart = holding(column(self.said, self.plot, grow=self.plot))
        upper = split("waterfall", {holding(column(heading, self.lines)): 690, chart: 460})
        sides = split("records", {self.tally: 475, self.values: 675})
        lower = column(
            row(self.summary, self.values.filter_box(), grow=self.summary), sides, grow=sides
        )
        self.set_body(split("two records", {upper: 310, holding(lower): 300}, stacked=True))
        self._values = pd.DataFrame()

    def refresh(self) -> None:
        span, resource = self.session.span, self.session.resource
        if span is None:
            self.show_empty(FIRST_IMPORT)
            return

        def work(book: Book, progress: Progress) -> tuple[Comparison, pd.DataFrame] | None:
            desk = book.invoices
            if not desk.has_two_records:
                return None
            return desk.records(span, resource), desk.waterfalls(span, resource, progress)

        self.load(work, lambda found: self._show(*found) if found else self.show_empty(_NO_RECORD))

    def _show(self, comparison: Comparison, lines: pd.DataFrame) -> None:
        self._values = comparison.values
        self.summary.setText(comparison.sentence)
        self.said.clear()
        self.plot.show_steps(None)
        self._list(self._values.iloc[:0])
        self.tally.show_rows(_titled(comparison.tally), _TALLY)
        self.lines.show_rows(lines, _LINES)
        (self.lines if len(lines) else self.tally).selectRow(0)

    def _list(self, values: pd.DataFrame) -> None:
        each = zip(values["time"], values["grain"], strict=True)
        when = [spoken(time, Grain(grain)) for time, grain in each]
        self.values.show_rows(_titled(values).assign(when=when), _VALUES)

    def _pick_input(self, record: Record) -> None:
        same = [self._values[name] == record[name] for name in ("of", "kind", "column")]
        self._list(self._values[np.all(same, axis=0)])

    def _pick_line(self, record: Record) -> None:
        waterfall, values = record["waterfall"], self._values
        self.said.setText(waterfall.sentence)
        self.plot.show_steps(waterfall)
        # An interval is stamped at its end.
        times = values["time"] - (values["grain"] == Grain.INTERVAL)
        whose = values["of"].isin([record["resource"]]) | (values["input"] == "price")
        during = (times >= record["start"]) & (times < record["end"])
        self.tally.clearSelection()
        self._list(values[during & (whose | (not record["resource"]))])
