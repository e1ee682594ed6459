"""The book's figures at one moment: its resources, its settings and its settled months."""

import hashlib
import sys
import time
from collections import OrderedDict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import shadowbook_resources
from shadowbook.model.certainty import NO_EVIDENCE, Evidence
from shadowbook.model.derived.renaming import present_names
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span, clock
from shadowbook.model.parameters import Settings, all_parameters
from shadowbook.model.resource import Resource, resources_in
from shadowbook.model.running.progress import Progress, portion, silent
from shadowbook.model.words import fold, listed
from shadowbook.rules.facts import Facts
from shadowbook.settlement.engine import settle
from shadowbook.settlement.second_core import SecondCore
from shadowbook.settlement.settled import Settled, inside, joined, lines_frame
from shadowbook.store import results
from shadowbook.store.view import View, meter_alias

if TYPE_CHECKING:
    import pandas as pd

_KEPT_FACTS, _KEPT_MONTHS = 4, 3
#: A second process takes about half a second to start.
WORTH_HELP_SECONDS, WORTH_HELP_RESOURCES = 1.0, 16


@cache
def release() -> str:
    """Differs whenever the rules may: results kept by another release are worked out again."""
    folders = (Path(__file__).parents[1], Path(shadowbook_resources.__file__).parent)
    files = [f for folder in folders for kind in ("*.py", "*.toml") for f in folder.rglob(kind)]
    stats = (file.stat() for file in sorted([*files, Path(sys.executable)]))
    return hashlib.sha256(repr([(s.st_size, s.st_mtime_ns) for s in stats]).encode()).hexdigest()


class Ledger:
    """With a `revision`, it keeps its results in the book. Without, it is a what-if."""

    def __init__(self, records: View, revision: tuple[object, ...] | None = None) -> None:
        self.records, self.revision = records, revision
        self._facts: OrderedDict[tuple[str, Span], Facts] = OrderedDict()
        self._months: OrderedDict[Span, dict[str, Settled]] = OrderedDict()
        self._frame: tuple[Span, pd.DataFrame] | None = None
        self._ahead: dict[Span, SecondCore] = {}
        #: One month's resources as settled on some evidence, which its versions mostly share.
        self._on_evidence: tuple[Span | None, dict[tuple[str, Evidence], Settled]] = (None, {})

    def knowing(self, evidence: Mapping[str, Evidence]) -> "Ledger":
        """The same book, read in the light of what a statement shows of each resource."""
        return _Informed(self, evidence)

    def evidence_of(self, name: str) -> Evidence:
        return NO_EVIDENCE

    def _new_facts(self, resource: Resource, span: Span) -> Facts:
        evidence = self.evidence_of(resource.name)
        return Facts(resource, span, self.records, self.settings, evidence=evidence)

    @cached_property
    def resources(self) -> dict[str, Resource]:
        return resources_in(self.records)

    @cached_property
    def settings(self) -> Settings:
        known = all_parameters()
        return Settings(
            (
                row["setting"],
                date.min if row["from_day"] is None else clock(row["from_day"]).date(),
                known[row["setting"]].parse(row["value"]),
            )
            for row in self.records.rows("settings").records()
            if row["setting"] in known
        )

    @cached_property
    def _present_names(self) -> dict[str, str]:
        return present_names(self.records.rows("resources"))

    def resource(self, spelling: str) -> Resource:
        present = self._present_names.get(fold(spelling), spelling)
        for name, resource in self.resources.items():
            if fold(name) == fold(present):
                return resource
        names = listed(self.resources, most=10) or "none yet"
        raise ShadowbookError(f"The book has no resource named '{spelling}'. It has: {names}.")

    def facts(self, spelling: str, span: Span) -> Facts:
        """The resource over these whole days. The last few are kept, with all their terms."""
        resource = self.resource(spelling)
        key = (resource.name, span)
        if key not in self._facts:
            self._facts[key] = self._new_facts(resource, span)
            while len(self._facts) > _KEPT_FACTS:
                self._facts.popitem(last=False)[1].let_go()
        self._facts.move_to_end(key)
        return self._facts[key]

    def settled(self, month: Span, progress: Progress = silent) -> dict[str, Settled]:
        if month not in self._months:
            self._months[month] = self._settle(month, progress)
            while len(self._months) > _KEPT_MONTHS:
                self._months.popitem(last=False)
        return self._months[month]

    def settle_one(self, name: str, month: Span) -> Settled:
        facts = self._new_facts(self.resources[name], month)
        settled = settle(facts)
        facts.let_go()
        return settled

    def _unsettled(self, kept: Iterable[str]) -> list[str]:
        """Neighbouring PTIDs share blocks of prices, which are then unpacked only once."""
        return sorted(self.resources.keys() - kept, key=lambda n: (self.resources[n].ptid, n))

    @contextmanager
    def settling_ahead(self, month: Span) -> Iterator[None]:
        """Sets the second core to work on a large month, while this one loads its libraries."""
        names = self._unsettled(results.resources(self.records.connection, month, release()))
        self._ahead[month] = helper = SecondCore()
        try:
            if len(names) >= WORTH_HELP_RESOURCES:
                self._start(helper, month, names)
            yield
        finally:
            self._ahead.pop(month, None)
            helper.stop()

    def _start(self, helper: SecondCore, month: Span, names: list[str]) -> None:
        helper.start(
            names[::-1],
            book=str(self.records.connection.path.resolve()),
            month=(month.start, month.end),
            revision=repr(self.revision),
            release=release(),
            excluded=[*self.records.excluded],
            preferred=self.records.preferred,
        )

    def _settle(self, month: Span, progress: Progress) -> dict[str, Settled]:
        connection, is_kept = self.records.connection, self.revision is not None
        kept = results.load(connection, month, release()) if is_kept else {}
        found = {name: Settled.from_bytes(kept[name]) for name in self.resources if name in kept}
        names, helper = self._unsettled(found), self._ahead.pop(month, None) or SecondCore()
        began, fresh = time.monotonic(), {}
        try:
            for n, name in enumerate(names):
                progress(min((n + len(helper.delivered)) / len(names), 1), f"Settling {name}")
                if name in helper.delivered:
                    fresh[name] = helper.delivered[name]
                    found[name] = Settled.from_bytes(fresh[name])
                    continue
                found[name] = self.settle_one(name, month)
                if not is_kept:
                    continue
                fresh[name] = found[name].to_bytes()
                # The first resource also pays for loading the rules, so it is not timed.
                began = began if n else time.monotonic()
                left = (time.monotonic() - began) / max(n, 1) * (len(names) - n - 1)
                if left > WORTH_HELP_SECONDS and not helper.is_started:
                    self._start(helper, month, names[n + 1 :])
        finally:
            helper.stop()
        if fresh and self.revision is not None:
            results.save(connection, month, release(), fresh, self.revision)
        return {name: found[name] for name in self.resources}

    def lines(self, span: Span, progress: Progress = silent) -> "pd.DataFrame":
        """The lines that lie wholly inside the period."""
        if len(parts := span.by_month()) > 1:
            share = 1 / len(parts)
            return joined(
                self.lines(part, portion(progress, n * share, (n + 1) * share))
                for n, (_, part) in enumerate(parts)
            )
        month = span.months()[0]
        if self._frame is None or self._frame[0] != month:
            self._frame = (month, lines_frame(self.settled(month, progress).values()))
        lines = self._frame[1]
        return lines if span == month else lines[inside(lines, span)]

    def strangers(self, span: Span) -> list[str]:
        """Names that have data in this period, but are in no resources file."""
        ptids = [p for each in self.resources.values() for p in {r["ptid"] for r in each.history}]
        known = {*self.resources, *(meter_alias(p) for p in ptids if ptids.count(p) == 1)}
        kinds = ("schedules", "meter", "dispatch", "telemetry")
        months = Span(span.months()[0].start, span.end)
        sellers = set(self.records.rows("capacity_sales", months)["resource"].tolist())
        return [
            name
            for name in self.records.names.all()
            if name not in known
            and fold(name) not in self._present_names
            and (name in sellers or any(len(self.records.rows(k, span, name)) for k in kinds))
        ]


class _Informed(Ledger):
    """Settles again only the resources for which the evidence changes something."""

    def __init__(self, plain: Ledger, evidence: Mapping[str, Evidence]) -> None:
        super().__init__(plain.records)
        self._plain, self._evidence = plain, evidence
        self.resources, self.settings = plain.resources, plain.settings

    def knowing(self, evidence: Mapping[str, Evidence]) -> Ledger:
        return self._plain.knowing(evidence)

    def evidence_of(self, name: str) -> Evidence:
        return self._evidence.get(name, NO_EVIDENCE)

    def _settle(self, month: Span, progress: Progress) -> dict[str, Settled]:
        found = dict(self._plain.settled(month, progress))
        if self._plain._on_evidence[0] != month:
            self._plain._on_evidence = (month, {})
        known = self._plain._on_evidence[1]
        for name, plain in found.items():
            shown = self.evidence_of(name)
            if shown.stray or shown.unscheduled or not shown.billed.isdisjoint(plain.telling):
                if (name, shown) not in known:
                    known[name, shown] = settle(self.facts(name, month))
                found[name] = known[name, shown]
        return found
