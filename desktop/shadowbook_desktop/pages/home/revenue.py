"""Revenue by charge, resource and month, and for each MWh and kW."""

from shadowbook.model.money import money, unit_price
from shadowbook.model.words import count
from shadowbook.reports.year.summary import Summary
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.pages.home.bars import RankedBars
from shadowbook_desktop.pages.home.tab import YearTab
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Choice, Label, button, column, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.table import Table

_WAYS = ("charge", "resource", "month")


def _rate(title: str, key: str) -> Field:
    return Field(title, key, lambda v: unit_price(v, 2), "{:.2f}".format, right=True, blank="–")


class RevenueTab(YearTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.by = Choice("Rows", self._draw).offer((f"By {way}", way) for way in _WAYS)
        self.months = Choice("Months", self.invalidate).offer(
            [("The whole year", True), ("The period in view", False)]
        )
        self.total, self.plot = Label("", "heading", wrap=True), RankedBars("Revenue")
        self.table = Table("Revenue", "Nothing was settled in these months.")
        self._summary: Summary | None = None
        exporter = button("Export revenue…", self.export, "Each month, resource and charge")
        body = split("earnings", {self.table: 640, self.plot: 520})
        controls = row(self.by, self.months, self.total, exporter, grow=self.total)
        self.set_body(column(controls, body, grow=body))

    def refresh(self) -> None:
        span = None if self.months.value else self.session.span
        self.load_year(
            lambda book, year, name, step: book.summary.of(span or year, name, progress=step),
            self._adopt,
        )

    def _adopt(self, summary: Summary) -> None:
        self._summary = summary
        self._draw()

    def _draw(self) -> None:
        if (summary := self._summary) is None:
            return
        by = self.by.value
        revenue = summary.revenue(by)
        missing = int(revenue["missing"].sum())
        columns = (
            Field(by.title(), "title", sort_key="month" if by == "month" else ""),
            fields.money("Revenue", "cents"),
            *[fields.number("MWh sold", "mwh", 0)] * (by != "charge"),
            _rate("Per MWh", "per_mwh"),
            _rate("Per kW-month", "per_kw_month"),
            *[fields.tally("Lines missing", "missing")] * bool(missing),
        )
        self.table.show_rows(revenue, columns)
        lacking = f", without {count(missing, 'line')} that could not be computed" * bool(missing)
        cents = int(revenue["cents"].sum())
        beyond = cents - summary.total.shadow
        estimated = f", with {money(beyond)} on lines that could not be checked" * bool(beyond)
        total = f"our figures come to {money(cents)}{estimated}{lacking}"
        self.total.setText(f"{summary.span.title}: {total}." * bool(len(revenue)))
        self.plot.draw(revenue["title"].tolist(), revenue["cents"].to_numpy(float))

    def export(self) -> None:
        kinds = (prompts.WORKBOOK, prompts.CSV)
        if (summary := self._summary) and (
            path := prompts.save_path(self, "Export revenue", "Revenue", *kinds)
        ):
            self.session.save(path, lambda book, _: book.papers.write_revenue(path, summary))
