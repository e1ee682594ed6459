"""What the charts need: traces, trials of a unit's response, guarantees and reactive tests."""

from functools import partial
from pathlib import Path

import numpy as np

from shadowbook.book.desks.desk import Desk
from shadowbook.market.area.response_trial import Trial, try_response
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.resource import Resource
from shadowbook.model.running.progress import Progress, silent
from shadowbook.model.tables.resources import PRODUCERS
from shadowbook.reports.reactive_report import write_reactive_report
from shadowbook.reports.saving import replacing
from shadowbook.rules.agc.units import Response
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.catalogue import charge_named
from shadowbook.rules.services.reactive_test import ReactiveTest, reactive_tests
from shadowbook.traces.guarantee_chart import GuaranteeChart, guarantee_chart
from shadowbook.traces.series import Traces, traces_of


class TraceDesk(Desk):
    def best_traced(self, month: Span) -> str | None:
        """The resource with most to show: telemetry first, then dispatch."""
        ledger = self._book.ledger

        def richness(name: str) -> tuple[bool, bool, bool]:
            coverage = ledger.settled(month)[name].coverage
            is_producer = ledger.resources[name].type in PRODUCERS
            return any(coverage["telemetry"]), any(coverage["dispatch"]), is_producer

        return max(ledger.resources, key=richness, default=None)

    def traces(self, resource: str, month: Span) -> Traces:
        return traces_of(self._book.ledger.facts(resource, month))

    def trial(
        self, resource: str, span: Span, rate: float, lag: float, progress: Progress = silent
    ) -> Trial:
        return try_response(self._book.ledger.facts(resource, span), Response(rate, lag), progress)

    def guarantee_chart(self, resource: str, charge: str, span: Span) -> GuaranteeChart | None:
        declared = charge_named(charge)
        if declared.group not in ("Guarantees", "Margin assurance") or span.grain == Grain.MONTH:
            return None
        return guarantee_chart(self._book.ledger.facts(resource, span.padded(0, 0)), declared, span)

    def write_picture(self, path: Path, picture: bytes) -> None:
        with replacing(path) as draft:
            draft.write_bytes(picture)

    def write_reactive_report(self, path: Path, tests: list[ReactiveTest], title: str) -> None:
        write_reactive_report(path, tests, title)

    def _dmnc(self, name: str, time: int) -> float:
        """The season's rating or, with none, the resource's upper limit."""
        ledger = self._book.ledger
        for rating in ledger.records.rows("ratings", of=name).records():
            if Season.named(rating["capability_period"]) == Season.at(time):
                return float(rating["dmnc_mw"])
        resource = ledger.resources.get(name)
        return (resource.row.get("uol_mw") if resource else None) or np.nan

    def reactive_tests(self) -> list[ReactiveTest]:
        readings, tests = self._book.ledger.records.rows("reactive_readings"), []
        for name in dict.fromkeys(readings["resource"]):
            unknown = Resource({"resource": name, "type": "generator"})
            resource = self._book.ledger.resources.get(name, unknown)
            tests += reactive_tests(
                resource, readings.where(resource=name), partial(self._dmnc, name)
            )
        return tests
