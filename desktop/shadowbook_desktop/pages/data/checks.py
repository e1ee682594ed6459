"""Checks on the data itself: the revenue meter, posted prices, and reactive capability tests."""

import pandas as pd
from PySide6.QtWidgets import QVBoxLayout

from shadowbook.model.market_time import Grain, Span
from shadowbook.reconcile.data_check import Anomaly
from shadowbook.rules.services.reactive_test import ReactiveTest
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Label, button, column, holding, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.table import Record, Table


def _show_anomalies(table: Table, anomalies: list[Anomaly], subject: str, periods: str) -> None:
    shown = (
        Field(subject, "subject"),
        Field("Check", "kind"),
        fields.time("From", "start", Grain.HOUR),
        fields.tally(periods, "periods"),
        Field("What was found", "text"),
    )
    table.show_rows(pd.DataFrame(anomalies), shown)


def _headed(text: str, table: Table) -> QVBoxLayout:
    about = Label(text, "muted", wrap=True)
    return column(row(about, table.filter_box(), grow=about), table)


class MeterChecksTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = Table(
            "Meter checks",
            "No meter value on file is stuck or impossible. Where the book has dispatch or "
            "telemetry, none is far from it.",
        )
        self.table.opened.connect(self._open)
        self.set_body(
            _headed(
                "The revenue meter against telemetry. Open a row to see it in Traces.", self.table
            )
        )

    def refresh(self) -> None:
        span, chosen = self.session.span, self.session.resource
        if span is None or not self.session.resources:
            self.show_empty("Import resources, meter data, and dispatch or telemetry.")
            return
        names = [chosen] if chosen else list(self.session.resources)
        self.load(
            lambda book, progress: book.review.meter_anomalies(span, names, progress),
            lambda found: _show_anomalies(self.table, found, "Resource", "Hours"),
        )

    def _open(self, row: Record) -> None:
        self.session.go(
            "Traces", resource=row["subject"], span=Span.around(row["start"], Grain.HOUR)
        )


class PriceChecksTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = Table("Price checks", "The posted ancillary prices pass every check.")
        self.worked = Table(
            "Reserve prices", "Import reserve shadow prices to work the nine prices out."
        )
        checks = _headed(
            "Posted ancillary prices: cascading, pickups, demand curves and shadow prices.",
            self.table,
        )
        worked = column(
            Label(
                "The nine reserve prices, from shadow prices and scarcity rules A and B", "heading"
            ),
            self.worked,
        )
        self.set_body(split("prices", {holding(checks): 300, holding(worked): 250}, stacked=True))

    def refresh(self) -> None:
        if (span := self.session.span) is None:
            self.show_empty("Import NYISO's damasp and rtasp files.")
            return
        self.load(
            lambda book, _: (book.review.price_anomalies(span), book.review.reserve_prices(span)),
            lambda r: self._show(*r),
        )

    def _show(self, anomalies: list[Anomaly], worked: pd.DataFrame) -> None:
        _show_anomalies(self.table, anomalies, "Report", "Periods")
        prices = (fields.number(name, name, 2) for name in worked.columns[2:])
        self.worked.show_rows(
            worked, (Field("Market", "market"), fields.time("Time", "time", Grain.HOUR), *prices)
        )


_TESTS = (
    Field("Resource", "resource"),
    Field("Test", "test"),
    fields.time("From", "start", Grain.HOUR),
    fields.tally("Readings", "readings"),
    fields.number("Gross MW", "gross_mw", 1),
    fields.number("Gross MVAr", "gross_mvar", 1),
    fields.number("Net MVAr", "net_mvar", 1),
    Field("Report by", "due"),
    Field("Conditions", "faults"),
)


class ReactiveTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table, self._tests = Table("Reactive tests"), list[ReactiveTest]()
        about = Label(
            "The annual reactive capability test, averaged from its 5-minute readings (ASM 3.5).",
            "muted",
        )
        self.set_body(
            column(row(about, None, button("Export the report…", self.export)), self.table)
        )

    def refresh(self) -> None:
        self.load(lambda book, _: book.charts.reactive_tests(), self._show)

    def _show(self, tests: list[ReactiveTest]) -> None:
        self._tests = [test for test in tests if self.session.resource in (None, test.resource)]
        if not self._tests:
            self.show_empty(
                "Import a test's readings: resource, time, gross_mw and gross_mvar, every five "
                "minutes."
            )
        rows = [
            {
                "resource": test.resource,
                "test": "Lagging" if test.is_lagging else "Leading",
                "start": test.readings.times[0],
                "readings": len(test.readings),
                **test.averages,
                "due": str(test.report_by),
                "faults": " ".join(test.faults) or "Met",
            }
            for test in self._tests
        ]
        self.table.show_rows(pd.DataFrame(rows), _TESTS)

    def export(self) -> None:
        tests = self._tests
        if path := prompts.save_path(
            self, "Export the report", "Reactive capability test", prompts.WORKBOOK
        ):
            self.session.save(
                path, lambda book, _: book.charts.write_reactive_report(path, tests, book.title)
            )
